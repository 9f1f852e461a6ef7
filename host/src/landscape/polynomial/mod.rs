//! The working copy of a polynomial.

mod eliminate;
mod factors;
mod from_model;
mod gather;
mod lower;
mod moves;
mod presolve;
mod propagate;
mod substitute;

use factors::Factors;
pub(crate) use lower::Lowered;
use lower::{Style, lower};
use polychoice_core::{Polynomial, Score};
use presolve::Presolve;

use super::coefficients::rounded;
use super::{Landscape, Merged, View, hamming_share};
use crate::error::Result;
use crate::search::{Run, run_method};
use crate::{Method, Model, Sense};

/// The cells that elimination may fill: for the whole model, and for a merged one.
const MODEL_BUDGET: usize = 4_000_000;
const MERGED_BUDGET: usize = 100_000;

pub(crate) struct PolynomialLandscape {
    factors: Factors,
    /// The factors that each group is in.
    incidence: Vec<Vec<u32>>,
    tables: Lowered,
    fast_weights: Vec<f32>,
    fixed: Vec<(usize, u32)>,
}

impl PolynomialLandscape {
    fn new(factors: Factors, constant: f64, style: Style) -> Result<Self> {
        let tables = lower(&factors, 1.0, constant, style)?;
        let (incidence, fast_weights) = (factors.incidence(), rounded(&tables.weights));
        Ok(Self { factors, incidence, tables, fast_weights, fixed: Vec::new() })
    }
}

impl Landscape for PolynomialLandscape {
    type Core<'a> = Polynomial<'a, (&'a [f64], &'a [f32])>;
    const SENSE: Sense = Sense::Minimize;

    fn core(&self) -> Result<Self::Core<'_>> {
        Ok(Polynomial::new(&self.tables.words, (&self.tables.weights[..], &self.fast_weights[..]))?)
    }

    fn groups(&self) -> usize {
        self.factors.sizes.len()
    }

    fn sweep_work(&self) -> f64 {
        self.tables.work
    }

    fn bytes(&self) -> u64 {
        (100 * self.factors.list.len()
            + 20 * self.tables.weights.len()
            + 4 * self.tables.words.len()) as u64
    }

    fn score(&self, assignment: &[u32]) -> Score<f64> {
        self.factors.score_of(&self.factors.list, assignment)
    }

    fn descend(&self, assignment: &mut [u32]) {
        self.improve_each_group(assignment);
    }

    fn graft(&self, base: &mut [u32], donor: &[u32]) {
        self.copy_regions(base, donor);
    }

    fn merge(&self, parents: &[&[u32]], largest_share: f64) -> Result<Option<Merged<Self>>> {
        let merging = self.merging(parents);
        let choices = |sizes: &[u32]| sizes.iter().map(|&size| f64::from(size)).sum::<f64>();
        if choices(&merging.sizes) > largest_share * choices(&self.factors.sizes) {
            return Ok(None);
        }
        let mut presolve = Presolve::default();
        let merged = presolve.substitute(&self.factors, merging);
        let landscape = Self::new(presolve.run(merged, Some(MERGED_BUDGET)), 0.0, Style::Fastest)?;
        let start = presolve.restrict(parents[0]);
        Ok(Some(Merged { landscape, start, lift: Box::new(move |merged| presolve.lift(merged)) }))
    }

    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        hamming_share(one, other)
    }

    fn fixed(&self) -> &[(usize, u32)] {
        &self.fixed
    }
}

/// The tables of the model as it stands, in its own sense and units.
pub(crate) fn verbatim(model: &Model) -> Result<Lowered> {
    let (factors, unit) = from_model::factors_of(model)?;
    lower(&factors, unit, factors.constant, Style::Verbatim)
}

pub(crate) fn search(model: &Model, run: &Run) -> Result<()> {
    let (mut factors, unit) = from_model::factors_of(model)?;
    let (mut presolve, mut style) = (Presolve::default(), Style::Verbatim);
    if run.options.method == Method::Inertial {
        factors = presolve.run(factors, (run.options.top == 1).then_some(MODEL_BUDGET));
        style = Style::Fastest;
    }
    // Exported tables hold the constant, and sums of reals must round as theirs do.
    let constant = if style == Style::Verbatim && !run.precision().is_whole() {
        factors.constant
    } else {
        0.0
    };
    let (offset, mut landscape) =
        (factors.constant - constant, PolynomialLandscape::new(factors, constant, style)?);
    if style == Style::Verbatim {
        landscape.fixed =
            model.fixed.iter().map(|fixed| (fixed.group as usize, fixed.choice)).collect();
    }
    let mut view = View::new(landscape, unit, |simplified| presolve.lift(simplified));
    view.starts = run.options.starts.iter().map(|start| presolve.restrict(start)).collect();
    view.offset = offset;
    run_method(run, &[view])
}
