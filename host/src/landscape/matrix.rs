//! The working copy of a dense model. It shares the model's matrix, and has no lists.

use std::sync::Arc;

use polychoice_core::{Score, Shape};
use polychoice_kernels::DenseSpins;

use super::cut::{IntegerForm, Layout};
use super::{Concrete, FloatForm, Landscape, Profile, Ties, TrialSizes, hamming_share};
use crate::error::Result;
use crate::instance::{DenseModel, Statement};
use crate::{Error, Sense};

pub(crate) struct MatrixLandscape {
    spins: Arc<DenseSpins>,
    form: IntegerForm,
}

impl MatrixLandscape {
    pub(crate) fn new(spins: DenseSpins) -> Self {
        let spins = Arc::new(spins);
        let layout = Layout::Matrix(Arc::clone(&spins));
        Self { spins, form: IntegerForm { layout, unit: Some(1.0), pinned: None } }
    }

    /// Its cost is the objective without its constant, negated if that is maximised.
    pub(crate) fn of(model: &DenseModel) -> Self {
        let sign = if model.sense() == Sense::Maximize { 1.0 } else { -1.0 };
        let (couplings, linear) =
            (&model.couplings, model.linear.iter().map(|&it| sign * it as f64));
        if model.has_spins {
            return Self::new(DenseSpins::new(Arc::clone(couplings), sign, linear.collect(), 0.0));
        }
        // A bit is half its spin, plus a half.
        let (ones, mut gain) = (vec![1; model.groups()], 0.0);
        let bias = |(bit, linear): (usize, f64)| {
            let row = sign * couplings.weighted_sum(bit, &ones) as f64;
            gain += linear / 2.0 + row / 8.0;
            linear / 2.0 + row / 4.0
        };
        let biases = linear.enumerate().map(bias).collect();
        Self::new(DenseSpins::new(Arc::clone(couplings), sign / 4.0, biases, -gain))
    }

    pub(crate) fn spins(&self) -> &DenseSpins {
        &self.spins
    }

    /// Whether the mirror image of `other` is as good, and nearer to `one`.
    pub(crate) fn is_mirrored(&self, one: &[u32], other: &[u32]) -> bool {
        self.spins.bias_share() == 0.0 && hamming_share(one, other) > 0.5
    }
}

impl Landscape for MatrixLandscape {
    fn profile(&self) -> Profile {
        let (groups, bytes) = (self.spins.couplings().order(), self.spins.couplings().bytes());
        let score_work = bytes as f64 / 16.0;
        Profile {
            groups,
            bytes: 64 * groups as u64,
            ties: Ties::None,
            is_local: false,
            trials: TrialSizes::USUAL,
            sweep_work: self.spins.sweep_work(),
            batch_overhead: 0.0,
            score_work,
            merge_work: 3.0 * score_work,
        }
    }

    fn shape(&self) -> Result<Shape> {
        Ok(Shape::cut(self.spins.couplings().order(), 2))
    }

    fn float_form(&self, _start: Option<&[u32]>) -> Result<FloatForm<'_>> {
        Err(Error::new("a matrix has no form in floats"))
    }

    fn integer_form(&self) -> Option<&IntegerForm> {
        Some(&self.form)
    }

    fn score(&self, assignment: &[u32]) -> Score<f64> {
        Score::feasible(self.spins.cost(assignment))
    }

    fn bound(&self) -> Result<Option<f64>> {
        Ok(Some(self.spins.bound()))
    }

    fn descend(&self, assignment: &mut [u32]) {
        if let Some(answer) = self.spins.descended(assignment) {
            assignment.copy_from_slice(&answer.assignment);
        }
    }

    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        let share = hamming_share(one, other);
        if self.is_mirrored(one, other) { 1.0 - share } else { share }
    }

    fn concrete(&self) -> Concrete<'_> {
        Concrete::Matrix(self)
    }
}
