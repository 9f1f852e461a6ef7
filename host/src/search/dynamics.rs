//! The ways in which a job can run its trials, and what each costs.

use polychoice_core::focus::Policy;
use polychoice_core::{Inertial, Integer, IntegerTuning, Problem};

use super::chain;
use super::tuner::Offsets;
use super::walks::{Walks, by_levels};
use super::worker::Worker;
use crate::error::Result;
use crate::landscape::chain::ChainForm;
use crate::landscape::{Candidate, IntegerForm, Landscape, Ties};

/// The work of a batch that does not grow with the problem.
const OVERHEAD_WORK: f64 = 3e4;
/// Integer trials in a batch: the same for every back end, so that all run the same search.
const INTEGER_BATCH: u64 = 64;
/// With more slots, gathering a batch's views from memory is several times slower than pushing the
/// changes of one trial, and a longer trial gains more than a wider batch.
const MOST_SLOTS_A_FULL_BATCH: usize = 120_000;

/// The work of a cut from coarse to fine, in merges.
const LEVELS_WORK: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Dynamics {
    Float,
    Integer,
    Chain(Policy),
    /// Short walks from children that take whole parts of two answers.
    Breeding,
    /// No dynamics: connected sets of groups are solved exactly.
    Exact,
    /// No dynamics: a balanced cut is found from coarse to fine.
    Levels,
}

/// One batch of trials.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub(super) dynamics: Dynamics,
    pub(super) sweeps: u32,
    /// How much of the cooling a trial from a start goes through again.
    pub(super) reheat: f32,
    /// How far the constants are from the usual ones.
    pub(super) offsets: Offsets,
}

fn integer_batch(form: &IntegerForm) -> u64 {
    if form.tables.slots() <= MOST_SLOTS_A_FULL_BATCH { INTEGER_BATCH } else { 1 }
}

impl Dynamics {
    /// Those that can run on `landscape`, the likeliest to pay first.
    pub(super) fn suiting(landscape: &impl Landscape) -> Vec<Self> {
        if landscape.ties() == Ties::Partition {
            return vec![Self::Levels];
        }
        landscape.integer().map(|_| Self::Integer).into_iter().chain([Self::Float]).collect()
    }

    /// The chain's policies that suit `landscape`, which makes its form.
    pub(super) fn chains(landscape: &impl Landscape) -> Vec<Self> {
        let Some(form) = landscape.chain() else { return Vec::new() };
        let policies = chain::policies(form.traits).iter().copied().map(Self::Chain);
        let has_clauses = form.traits.has_constraints || form.traits.has_clauses;
        let has_clauses =
            form.traits.rows.map_or(has_clauses, |rows| rows.is_exact && !rows.is_permutation);
        (policies.chain(has_clauses.then_some(Self::Exact)))
            .chain(landscape.has_many_parts().then_some(Self::Breeding))
            .collect()
    }

    pub(super) fn is_chain(self) -> bool {
        matches!(self, Self::Chain(_) | Self::Breeding | Self::Exact)
    }

    fn chain_form(self, landscape: &impl Landscape) -> Option<&ChainForm> {
        self.is_chain().then(|| landscape.chain()).flatten()
    }

    fn form(self, landscape: &impl Landscape) -> Option<&IntegerForm> {
        (self == Self::Integer).then(|| landscape.integer()).flatten()
    }

    /// Whether its trials end at local optima of the landscape itself, and not of rounded weights.
    pub(super) fn is_exact(self, landscape: &impl Landscape) -> bool {
        landscape.ties() == Ties::None
            && self.form(landscape).is_some_and(|form| form.unit.is_some())
    }

    /// The length of the first trials, if there is time for them.
    pub(super) fn first_sweeps<L: Landscape>(self, landscape: &L) -> u32 {
        match self {
            Self::Float | Self::Chain(_) | Self::Breeding | Self::Exact | Self::Levels => {
                L::SHORTEST_SWEEPS
            }
            // Shorter ones would take less time than recombining them does.
            Self::Integer if landscape.is_local() => 112,
            Self::Integer => (landscape.groups() / 16).clamp(32, 128) as u32,
        }
    }

    /// The trials in a batch.
    pub(super) fn batch<L: Landscape>(self, landscape: &L) -> u64 {
        self.form(landscape).map_or(L::BATCH, integer_batch)
    }

    pub(super) fn sweep_work<L: Landscape>(self, landscape: &L) -> f64 {
        if self == Self::Levels {
            return 100.0 + LEVELS_WORK * landscape.merge_work() / f64::from(L::SHORTEST_SWEEPS);
        }
        if let Some(form) = self.chain_form(landscape) {
            return 100.0 + form.traits.sweep_work;
        }
        100.0
            + self.form(landscape).map_or_else(
                || landscape.sweep_work(),
                |form| form.tables.sweep_work(integer_batch(form)),
            )
    }

    /// The work of a batch of trials of this length.
    pub(super) fn batch_work(self, landscape: &impl Landscape, sweeps: u32) -> f64 {
        let overhead = match self.form(landscape) {
            Some(form) => {
                let sweeps = if integer_batch(form) == 1 { 3.0 } else { 15.0 };
                sweeps * self.sweep_work(landscape)
                    + 2.0 * (integer_batch(form) * form.tables.slots() as u64) as f64
                    + 0.5 * landscape.merge_work()
            }
            None if self == Self::Levels => landscape.merge_work(),
            None => self
                .chain_form(landscape)
                .map_or_else(|| landscape.batch_overhead(), |form| 3.0 * form.traits.start_work),
        };
        f64::from(sweeps) * self.sweep_work(landscape) + overhead + OVERHEAD_WORK
    }
}

impl Course {
    pub(super) fn plain(dynamics: Dynamics, sweeps: u32) -> Self {
        Self { dynamics, sweeps, reheat: 0.0, offsets: Offsets::default() }
    }

    /// The best [`Landscape::BATCH`] answers of `trials`. There is at least one.
    pub(super) fn run<L: Landscape>(
        &self,
        worker: &mut Worker,
        landscape: &L,
        trials: std::ops::Range<u64>,
        parents: &[&[u32]],
    ) -> Result<Vec<Candidate>> {
        let start = parents.first().copied();
        if self.dynamics == Dynamics::Levels {
            let count = self.sweeps / L::SHORTEST_SWEEPS;
            return Ok(vec![by_levels(worker, landscape, count, trials.start, parents)]);
        }
        if self.dynamics.is_chain() {
            let work = f64::from(self.sweeps) * self.dynamics.sweep_work(landscape);
            let walk = Walks {
                dynamics: self.dynamics,
                work,
                reheat: self.reheat,
                offsets: self.offsets,
                trial: trials.start,
            };
            return Ok(vec![walk.run(worker, landscape, parents)?]);
        }
        let [hot, cold, noise, push, hub, penalties] = self.offsets.map(libm::expf);
        let Some(form) = self.dynamics.form(landscape) else {
            let problem = landscape.core()?;
            let (mut tuning, mut method) = (problem.tuning(), Inertial::new(self.sweeps));
            let constants = [
                &mut tuning.hot,
                &mut tuning.cold,
                &mut tuning.noise,
                &mut tuning.restlessness,
                &mut tuning.hub_push,
                &mut tuning.penalty_growth,
            ];
            for (constant, factor) in
                constants.into_iter().zip([hot, cold, noise, push, hub, penalties])
            {
                *constant = (*constant * factor).min(100.0);
            }
            (method.tuning, method.reheat) = (Some(tuning), self.reheat);
            let (answers, best) = worker.trials(
                problem,
                method,
                landscape.sweep_work(),
                trials,
                &landscape.fixed(start),
                start,
            )?;
            return Ok(if answers.is_empty() { vec![best] } else { answers });
        };
        let mut method = Integer::new(self.sweeps);
        let mut tuning = IntegerTuning::suiting(form.tables.core()?.choices(0), self.sweeps);
        // All three parts of the heat are in one balance, so each moves less than a float constant.
        let scaled = |constant: u16, factor: f32| {
            (f32::from(constant) * libm::cbrtf(factor)).min(IntegerTuning::MOST.into()) as u16
        };
        for (part, factor) in [penalties.sqrt(), push.sqrt(), noise].into_iter().enumerate() {
            (tuning.hot[part], tuning.cold[part]) =
                (scaled(tuning.hot[part], hot * factor), scaled(tuning.cold[part], cold * factor));
        }
        tuning.hub = scaled(tuning.hub, hub).min(512);
        (method.tuning, method.reheat) = (Some(tuning), (100.0 * self.reheat) as u8);
        worker.best_integer_trials(landscape, form, method, integer_batch(form), trials, start)
    }
}
