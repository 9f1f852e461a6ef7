//! What a technique says of itself, what it is asked, and what it gives back.

use std::ops::Range;

use super::worker::Worker;
use crate::error::Result;
use crate::landscape::{Candidate, Landscape};
use crate::switches::Switches;

/// The work of a job, and of a sweep, that does not grow with the problem.
const JOB_WORK: f64 = 3e4;
const SWEEP_WORK: f64 = 100.0;

pub(crate) trait Technique: Sync {
    /// As `--stats`, `--only` and `--without` know it.
    fn name(&self) -> &'static str;

    /// `None` where it does not apply.
    fn role(&self, landscape: &dyn Landscape, switches: Switches) -> Option<Role>;

    /// What a job that it leads will take.
    fn cost(&self, landscape: &dyn Landscape) -> Cost {
        Cost::new(landscape, landscape.profile().sweep_work, landscape.profile().batch_overhead)
    }

    fn run(&self, task: &Task, worker: &mut Worker) -> Result<Outcome>;
}

pub(crate) enum Role {
    Leads(Prospect),
    Follows,
    /// It is costly, so it follows as often as it has lately paid.
    MayFollow(Chance),
}

/// What is expected of a lead before it has run.
#[derive(Clone, Copy)]
pub(crate) struct Prospect {
    /// Of two that are equally due, the lower goes first.
    pub(crate) rank: u8,
    /// Its share of the work, beside that of another which achieves as much.
    pub(crate) prior: f64,
    /// The work of the search before its first job, if another lead starts at once.
    pub(crate) delay: f64,
    /// Whether a job is one long walk, which may stay near its start.
    pub(crate) is_walk: bool,
    /// Whether one long job does more than several short ones, so that jobs grow to fill the budget.
    pub(crate) is_long: bool,
    /// Whether the length of its trials is learnt, and does not just grow.
    pub(crate) learns_length: bool,
    /// Whether it starts from two answers where there are any.
    pub(crate) takes_pairs: bool,
    /// Whether a job from nothing may prove the optimum, so that it needs the whole problem.
    pub(crate) may_prove: bool,
}

impl Default for Prospect {
    fn default() -> Self {
        Self {
            rank: u8::MAX,
            prior: 1.0,
            delay: 0.0,
            is_walk: false,
            is_long: false,
            learns_length: false,
            takes_pairs: false,
            may_prove: false,
        }
    }
}

/// The chance that a costly follower runs: at first, and at the least.
#[derive(Clone, Copy)]
pub(crate) struct Chance {
    pub(crate) first: f64,
    pub(crate) least: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    /// What a job counts for in a budget of trials.
    pub(crate) trials: u64,
    /// The work of one sweep of a job, and of all else in it.
    pub(crate) sweep: f64,
    pub(crate) overhead: f64,
    /// The length of its first job, if there is time for that.
    pub(crate) first_sweeps: u32,
}

impl Cost {
    pub(super) fn new(landscape: &dyn Landscape, sweep: f64, overhead: f64) -> Self {
        let sizes = landscape.profile().trials;
        Self {
            trials: sizes.batch,
            sweep: SWEEP_WORK + sweep,
            overhead,
            first_sweeps: sizes.shortest,
        }
    }

    /// The work of a job of this length.
    pub(crate) fn of(&self, sweeps: u32) -> f64 {
        f64::from(sweeps) * self.sweep + self.overhead + JOB_WORK
    }
}

pub(crate) struct Task<'a> {
    pub(super) landscape: &'a dyn Landscape,
    /// For a lead, the answers to start from, if any. For a follower, the job's answers, best first.
    pub(super) parents: &'a [&'a [u32]],
    /// Their numbers pick the random numbers.
    pub(super) trials: Range<u64>,
    pub(super) sweeps: u32,
    /// The work of those sweeps.
    pub(super) work: f64,
    /// How much of the cooling a trial from a parent goes through again.
    pub(super) reheat: f32,
}

impl<'a> Task<'a> {
    pub(super) fn start(&self) -> Option<&'a [u32]> {
        self.parents.first().copied()
    }
}

#[derive(Default)]
pub(crate) struct Outcome {
    /// A lead gives at least one. A follower gives at most one.
    pub(super) answers: Vec<Candidate>,
    /// The trials that a lead has run beyond the task's.
    pub(super) more_trials: u64,
    /// What a follower adds to the job's work, and what the lead's cost had foreseen for it.
    pub(super) work: f64,
    pub(super) prepaid: f64,
    /// Whether the first answer is proven optimal.
    pub(super) is_optimal: bool,
    /// Whether they are local optima of the landscape itself, and not of rounded weights.
    pub(super) is_descended: bool,
}

impl From<Candidate> for Outcome {
    fn from(answer: Candidate) -> Self {
        Self { answers: vec![answer], ..Self::default() }
    }
}
