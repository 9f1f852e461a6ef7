//! The working copy of a polynomial.

mod eliminate;
mod extras;
mod factors;
mod from_model;
mod gather;
mod kernel;
mod lower;
mod moves;
mod pairs;
mod presolve;
mod propagate;
mod shared_table;
mod substitute;

use factors::{Factor, Factors};
pub(crate) use from_model::factors_of;
use kernel::{Kernel, PolynomialProblem};
use lower::lower;
pub(crate) use lower::{Lowered, Style};
pub(crate) use pairs::{narrow_weight, network_of};
use polychoice_core::Score;
pub(crate) use presolve::Presolve;

use super::{Landscape, Merged, hamming_share};
use crate::allowance::Allowance;
use crate::error::Result;
use crate::instance::counted;
use crate::{Model, Sense};

/// The cells that elimination may fill in a merged problem, and the work that it may take beyond
/// some passes over that problem.
const MERGED_CELLS: usize = 100_000;
const MERGED_WORK: f64 = 1e7;

pub(crate) struct PolynomialLandscape {
    factors: Factors,
    /// The factors that each group is in.
    incidence: Vec<Vec<u32>>,
    kernel: Kernel,
    pub(crate) fixed: Vec<(usize, u32)>,
    score_work: f64,
    pass_work: f64,
}

impl PolynomialLandscape {
    pub(crate) fn new(factors: Factors, constant: f64, style: Style) -> Result<Self> {
        Ok(Self {
            kernel: Kernel::new(lower(&factors, 1.0, constant, style)?),
            incidence: factors.incidence(),
            fixed: Vec::new(),
            score_work: factors.score_work(),
            pass_work: factors.pass_work(),
            factors,
        })
    }

    /// The work of making it from a model, presolve aside.
    pub(crate) fn set_up_work(&self) -> f64 {
        3.0 * self.pass_work
    }

    /// The structure that its kernels exploit.
    pub(crate) fn findings(&self) -> impl Iterator<Item = String> {
        let extras = &self.kernel.tables.extras;
        let spins =
            self.factors.list.iter().filter(|it| matches!(it, Factor::Spins { .. })).count();
        let (uses, stored) = (extras.table_uses, extras.stored_tables());
        let shared = (stored < uses).then(|| format!("{uses} pair tables stored as {stored}"));
        shared
            .into_iter()
            .chain((spins > 0).then(|| counted(spins, "product of spins", "products of spins")))
    }
}

impl Landscape for PolynomialLandscape {
    type Core<'a> = PolynomialProblem<'a>;
    const SENSE: Sense = Sense::Minimize;

    fn core(&self) -> Result<Self::Core<'_>> {
        self.kernel.problem(&self.factors)
    }

    fn groups(&self) -> usize {
        self.factors.sizes.len()
    }

    fn sweep_work(&self) -> f64 {
        self.kernel.tables.work
    }

    fn batch_overhead(&self) -> f64 {
        // Rounding goes on for long while constraints are broken.
        let passes = if self.kernel.tables.has_constraints { 200.0 } else { 40.0 };
        passes * self.sweep_work() + 80.0 * self.score_work
    }

    fn merge_work(&self) -> f64 {
        0.5 * self.pass_work
    }

    fn bytes(&self) -> u64 {
        let tables = &self.kernel.tables;
        (0.5 * self.pass_work) as u64 + (12 * tables.weights.len() + 4 * tables.words.len()) as u64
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
        let mut allowance = Allowance::new(MERGED_WORK + 12.0 * merged.pass_work(), None);
        let landscape = Self::new(
            presolve.run(merged, Some(MERGED_CELLS), &mut allowance),
            0.0,
            Style::Fastest,
        )?;
        let work = allowance.spent() + landscape.set_up_work();
        let start = presolve.restrict(parents[0]);
        Ok(Some(Merged {
            landscape,
            work,
            start,
            lift: Box::new(move |merged| presolve.lift(merged)),
        }))
    }

    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        hamming_share(one, other)
    }

    fn fixed(&self, _start: Option<&[u32]>) -> Vec<(usize, u32)> {
        self.fixed.clone()
    }
}

/// The tables of the model as it stands, in its own sense and units.
pub(crate) fn verbatim(model: &Model) -> Result<Lowered> {
    let (factors, unit) = factors_of(model, Style::Verbatim)?;
    lower(&factors, unit, factors.constant, Style::Verbatim)
}
