//! A large and dense quadratic model with small whole weights, whose pair terms are a matrix.

use std::sync::{Arc, OnceLock};

use polychoice_core::Score;
use polychoice_kernels::{Couplings, CouplingsDraft};

use super::{Evaluation, Group, Model, Statement, Variable};
use crate::error::Result;
use crate::number::Precision;
use crate::{Number, Sense, memory};

#[derive(Debug)]
pub(crate) struct DenseModel {
    /// The variables, which are all bits or all spins, and any constant.
    pub(crate) frame: Model,
    pub(crate) has_spins: bool,
    pub(crate) linear: Vec<i64>,
    pub(crate) couplings: Arc<Couplings>,
    /// As the file counts them.
    pub(crate) terms: usize,
    /// The terms that are listed and may weigh nothing. Firmware can give them a weight later.
    zeros: Vec<[u32; 2]>,
    totals: OnceLock<Totals>,
}

/// Of the linear and the pair terms.
#[derive(Clone, Copy, Debug)]
struct Totals {
    weights: i64,
    magnitudes: i64,
}

/// A [`DenseModel`] while it is read.
pub(crate) struct DenseDraft {
    linear: Vec<i64>,
    couplings: CouplingsDraft,
    zeros: Vec<[u32; 2]>,
    terms: usize,
}

impl DenseDraft {
    /// `None` unless so many `terms` would take more memory than the matrix, and long to set up.
    pub(crate) fn new(variables: usize, terms: usize) -> Option<Self> {
        const FEWEST_TERMS: usize = 100_000;
        const BYTES_A_TERM: u64 = 64;
        let bytes = CouplingsDraft::bytes(variables);
        (terms >= FEWEST_TERMS && bytes <= BYTES_A_TERM * terms as u64 && memory::fits(bytes))
            .then_some(())?;
        let couplings = CouplingsDraft::new(variables)?;
        Some(Self { linear: vec![0; variables], couplings, zeros: Vec::new(), terms: 0 })
    }

    /// A variable paired with itself is a linear term. `None` if the weight does not fit.
    #[inline]
    pub(crate) fn add(&mut self, one: usize, other: usize, weight: Number) -> Option<()> {
        let Number::Integer(weight) = weight else { return None };
        let weight = i32::try_from(weight).ok()?;
        self.terms += 1;
        let sum = if one == other {
            self.linear[one] += i64::from(weight);
            i32::try_from(self.linear[one]).ok()?
        } else {
            self.couplings.add(one, other, weight)?.into()
        };
        self.zeros.extend((sum == 0).then_some([one as u32, other as u32]));
        Some(())
    }

    pub(crate) fn finish(self, frame: Model, has_spins: bool) -> DenseModel {
        let (couplings, totals) = (Arc::new(self.couplings.finish()), OnceLock::new());
        DenseModel {
            frame,
            has_spins,
            linear: self.linear,
            couplings,
            terms: self.terms,
            zeros: self.zeros,
            totals,
        }
    }
}

impl DenseModel {
    /// The same model, term by term.
    pub(crate) fn spelt_out(&self) -> Result<Model> {
        let mut model = self.frame.clone();
        let mut add = |weight: i64, groups: &[Group]| match self.has_spins {
            true => model.add_spin_term(weight, groups, &[]),
            false => model.add_term(weight, groups.iter().map(|bit| bit.is(1))),
        };
        for (own, &weight) in self.linear.iter().enumerate() {
            if weight != 0 {
                add(weight, &[Group(own as u32)])?;
            }
            for (other, weight) in self.couplings.of(own).filter(|it| it.0 > own) {
                add(weight.into(), &[own, other].map(|it| Group(it as u32)))?;
            }
        }
        for &[one, other] in &self.zeros {
            add(0, &[Group(one), Group(other)][usize::from(one == other)..])?;
        }
        Ok(model)
    }

    /// The value without the constant, where the variables have these `values`.
    fn sum_at(&self, values: &[i16]) -> i64 {
        let counted = values.iter().enumerate().filter(|it| *it.1 != 0);
        let share = |(own, &value): (usize, &i16)| {
            i64::from(value) * (self.linear[own] + self.couplings.weighted_sum(own, &values[..own]))
        };
        counted.map(share).sum()
    }

    fn totals(&self) -> Totals {
        *self.totals.get_or_init(|| {
            let rows = (0..self.groups()).map(|own| self.couplings.sizes(own).total as i64);
            Totals {
                weights: self.sum_at(&vec![1; self.groups()]),
                magnitudes: rows.sum::<i64>() / 2
                    + self.linear.iter().map(|it| it.abs()).sum::<i64>(),
            }
        })
    }
}

impl Statement for DenseModel {
    fn sense(&self) -> Sense {
        self.frame.sense
    }

    fn groups(&self) -> usize {
        self.linear.len()
    }

    fn choices(&self, _group: usize) -> u32 {
        2
    }

    fn evaluate(&self, assignment: &[u32]) -> Evaluation {
        let low = -i16::from(self.has_spins);
        let values = Vec::from_iter(assignment.iter().map(|&it| if it == 0 { low } else { 1 }));
        let (sum, Totals { weights, magnitudes }) = (self.sum_at(&values), self.totals());
        let sign = if self.sense() == Sense::Maximize { 1 } else { -1 };
        let ideal = if self.has_spins { magnitudes } else { (magnitudes + sign * weights) / 2 };
        Evaluation {
            score: Score::feasible(self.frame.evaluate(assignment).score.value + sum.into()),
            is_ideal: sign * sum == ideal,
            excess: 0.0,
        }
    }

    fn evaluation_cost(&self) -> usize {
        self.couplings.bytes() / 16
    }

    fn precision(&self) -> Precision {
        let total = self.totals().magnitudes as f64;
        Precision::of_integers(self.terms, total, Some(1.0)).and(self.frame.precision())
    }

    fn first_guess(&self) -> Vec<u32> {
        vec![0; self.groups()]
    }

    fn variables(&self) -> Box<dyn Iterator<Item = Variable<'_>> + '_> {
        self.frame.variables()
    }

    fn describe(&self) -> String {
        self.frame.described_with(self.terms)
    }
}
