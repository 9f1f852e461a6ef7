//! The working copy of a polynomial.

mod allocation;
mod chain;
pub(crate) mod factors;
mod from_model;
mod lower;
mod network;
pub(crate) mod permutation;
pub(crate) mod row;
pub(crate) mod substitute;

use std::sync::OnceLock;

pub(crate) use allocation::{AllocationTables, AllocationWeights, NO_SWAPS, allocation_of};
use factors::{Factor, Factors};
pub(crate) use from_model::factors_of;
use lower::lower;
pub(crate) use lower::{Lowered, Style};
pub(crate) use network::{is_constrained, is_pairwise, narrow_weight, network_of};
use polychoice_core::{Chain, Score, Simd};
use polychoice_kernels::{FloatPolynomial, FloatProblem, Objective, Trials, WholePolynomial};

use super::chain::{ChainForm, Traits};
use super::coefficients::common_divisor;
use super::{Concrete, FloatForm, Landscape, Profile, Ties, TrialSizes, hamming_share};
use crate::Model;
use crate::error::{Result, ensure};
use crate::instance::severity;
use crate::switches::{Switches, rewrite};

/// The cost of what a hard constraint rules out.
pub(crate) const FORBIDDEN: f64 = f64::INFINITY;

pub(crate) struct PolynomialLandscape {
    pub(crate) factors: Factors,
    /// The factors that each group is in.
    pub(crate) incidence: Vec<Vec<u32>>,
    pub(crate) float: FloatPolynomial,
    pub(crate) has_constraints: bool,
    /// Under the rows' multipliers, once they are known.
    pub(crate) reduced_costs: Option<ReducedCosts>,
    pub(crate) fixed: Vec<(usize, u32)>,
    /// The work of a pass that restates every factor.
    pub(crate) pass_work: f64,
    profile: Profile,
    chain: OnceLock<Option<(ChainForm, Traits)>>,
    grain: OnceLock<Grain>,
}

/// How much each choice must add to the Lagrangian bound.
pub(crate) struct ReducedCosts {
    /// For each group and choice.
    pub(crate) costs: Vec<Vec<f64>>,
    /// Those of all choices but each group's best, in order.
    pub(crate) ranked: Vec<f64>,
    /// How many of the limits have a multiplier.
    pub(crate) binding: usize,
}

/// The unit in which costs are whole numbers.
#[derive(Clone, Copy)]
pub(crate) struct Grain {
    pub(crate) unit: f64,
    /// Whether every cost is a multiple of it.
    pub(crate) is_exact: bool,
}

impl PolynomialLandscape {
    /// The factors in the form that sweeps fastest.
    pub(crate) fn new(factors: Factors, switches: Switches) -> Result<Self> {
        let shares_tables = switches.allows(rewrite::SHARED_TABLES);
        let tables = lower(&factors, 1.0, 0.0, Style::Fastest { shares_tables })?;
        Ok(Self::of_tables(factors, tables))
    }

    /// The factors and a `constant`, as firmware solves them.
    pub(crate) fn verbatim(factors: Factors, constant: f64) -> Result<Self> {
        let tables = lower(&factors, 1.0, constant, Style::Verbatim)?;
        Ok(Self::of_tables(factors, tables))
    }

    fn of_tables(factors: Factors, tables: Lowered) -> Self {
        let has_constraints = !factors.rows.is_empty() || factors.list.iter().any(Factor::is_hard);
        let Lowered { words, weights, sweep_work, extras } = tables;
        let float = FloatPolynomial::new(words, weights, factors.rows.len(), extras);
        let (score_work, pass_work) = (factors.score_work(), factors.pass_work());
        // Rounding goes on for long while constraints are broken.
        let passes = if has_constraints { 200.0 } else { 40.0 };
        let profile = Profile {
            groups: factors.sizes.len(),
            bytes: (0.5 * pass_work) as u64 + float.bytes(),
            ties: if factors.rows.is_empty() { Ties::None } else { Ties::Rows },
            is_local: true,
            trials: TrialSizes::USUAL,
            sweep_work,
            batch_overhead: passes * sweep_work + 80.0 * score_work,
            score_work,
            merge_work: 0.5 * pass_work,
        };
        Self {
            incidence: factors.incidence(),
            factors,
            float,
            has_constraints,
            reduced_costs: None,
            fixed: Vec::new(),
            pass_work,
            profile,
            chain: OnceLock::new(),
            grain: OnceLock::new(),
        }
    }

    /// The work of making it from a model, presolve aside.
    pub(crate) fn set_up_work(&self) -> f64 {
        3.0 * self.pass_work
    }

    pub(crate) fn grain(&self) -> Grain {
        *self.grain.get_or_init(|| {
            let costs = || self.factors.list.iter().flat_map(chain::spread);
            let finest = costs().map(f64::abs).sum::<f64>() / (1u64 << 50) as f64;
            match common_divisor(costs(), finest) {
                Some(unit) => Grain { unit, is_exact: true },
                None if finest > 0.0 => Grain { unit: finest, is_exact: false },
                None => Grain { unit: 1.0, is_exact: true },
            }
        })
    }

    /// The factors that `group` is in, where there are no rows.
    pub(crate) fn factors_of(&self, group: usize) -> impl Iterator<Item = &Factor> + Clone {
        self.incidence[group].iter().map(|&number| &self.factors.list[number as usize])
    }

    fn chain(&self) -> Option<&(ChainForm, Traits)> {
        self.chain.get_or_init(|| self.factors.chain_form().ok()?).as_ref()
    }
}

impl Landscape for PolynomialLandscape {
    fn profile(&self) -> Profile {
        self.profile
    }

    fn float_form(&self, _start: Option<&[u32]>) -> Result<FloatForm<'_>> {
        let problem = FloatProblem::Polynomial(self.float.problem(&self.factors)?);
        Ok(FloatForm { problem, fixed: self.fixed.clone() })
    }

    fn chain_traits(&self) -> Option<Traits> {
        self.chain().map(|it| it.1)
    }

    fn chain_form(&self) -> Option<&ChainForm> {
        self.chain().map(|it| &it.0)
    }

    fn score(&self, assignment: &[u32]) -> Score<f64> {
        let (factors, mut score) = (&self.factors, self.factors.score(assignment));
        if !score.is_feasible() && !factors.rows.is_empty() {
            let excesses = factors.rows.iter().filter_map(|row| row.breach(assignment));
            let (rows, excess) = excesses.fold((0, 0.0), |sum, it| (sum.0 + 1, sum.1 + it));
            score.violations = severity(f64::from(score.violations - rows) + excess);
        }
        score
    }

    /// One pass: trials are local optima already, but for what `f32` cannot see.
    fn descend(&self, assignment: &mut [u32]) {
        for group in 0..assignment.len() {
            self.factors.place_best(group, self.factors_of(group), assignment);
        }
    }

    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        hamming_share(one, other)
    }

    fn concrete(&self) -> Concrete<'_> {
        Concrete::Polynomial(self)
    }
}

/// The tables of the model as it stands, in its own sense and units.
pub(crate) fn verbatim(model: &Model) -> Result<Lowered> {
    let (factors, unit) = factors_of(model, Style::Verbatim)?;
    lower(&factors, unit, factors.constant, Style::Verbatim)
}

/// The same, with the weights as whole numbers that the chain takes on a device.
pub(crate) fn verbatim_for_chain(model: &Model) -> Result<(Lowered, Vec<i64>)> {
    let tables = verbatim(model)?;
    let weights = tables.weights.iter().map(|&it| narrow_weight(it).map(i64::from));
    let weights = weights.collect::<Result<Vec<_>>>()?;
    let polynomial = WholePolynomial::new(&tables.words, &weights[..])?;
    ensure!(
        Trials::GeneralChain(polynomial, Chain::default()).check(Simd::Scalar).is_ok(),
        "for the chain, the weights of one group's terms must add up to at most 2^29"
    );
    Ok((tables, weights))
}
