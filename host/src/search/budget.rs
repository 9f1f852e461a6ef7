//! Handing out trials until the budget is spent.

use std::ops::Range;

use super::Run;
use crate::Options;

/// The work of a run with no budget: about a second on two cores. One unit of work is about a
/// nanosecond of one core with AVX-512.
const DEFAULT_WORK: f64 = 2.0e9;
/// Work on one thread keeps the other of those two cores waiting.
const LONE_WORK: f64 = 2.0;
/// The search keeps this share, however long the set-up was.
const LEAST_SHARE: f64 = 0.4;
/// The share of a budget that may go into enumeration and presolve.
const PRESOLVE_SHARE: f64 = 0.15;

/// The work that enumeration and presolve may take. Where the answer must be the same everywhere,
/// this does not depend on a time limit.
pub(crate) fn presolve_work(options: &Options) -> f64 {
    let limit = options.time_limit.filter(|_| options.trials.is_none());
    PRESOLVE_SHARE
        * limit.map_or(options.work_share * DEFAULT_WORK, |limit| limit.as_nanos() as f64)
}

/// What has been handed out, and what may be.
pub(super) struct Budget {
    pub(super) trial_limit: Option<u64>,
    work_limit: Option<f64>,
    trials: u64,
    work: f64,
}

impl Budget {
    /// A budget of `trials`; failing that, of the time limit; failing that, the default, less
    /// the work of the `set_up`.
    pub(super) fn new(trials: Option<u64>, options: &Options, set_up: f64) -> Self {
        let work = options.work_share * DEFAULT_WORK;
        let work_limit = (trials.is_none() && options.time_limit.is_none())
            .then_some((work - LONE_WORK * set_up).max(LEAST_SHARE * work));
        Self { trial_limit: trials, work_limit, trials: 0, work: 0.0 }
    }

    /// The numbers of up to `wanted` further trials, which will take about `work`.
    pub(super) fn take(&mut self, wanted: u64, work: f64) -> Option<Range<u64>> {
        if self.spent() >= 1.0 {
            return None;
        }
        let first = self.trials;
        self.trials = (first + wanted).min(self.trial_limit.unwrap_or(u64::MAX));
        self.work += work;
        Some(first..self.trials)
    }

    /// Corrects the work that `take` was told.
    pub(super) fn charge(&mut self, more_work: f64) {
        self.work += more_work;
    }

    /// The share that is handed out; 0 if only time is limited.
    pub(super) fn spent(&self) -> f64 {
        let of_trials = self.trial_limit.map(|limit| self.trials as f64 / limit as f64);
        of_trials.or(self.work_limit.map(|limit| self.work / limit)).unwrap_or(0.0)
    }

    /// The work that one thread can still do.
    pub(super) fn horizon(&self, run: &Run) -> f64 {
        let time_left =
            || Some(run.options.time_limit?.saturating_sub(run.elapsed()).as_nanos() as f64);
        self.work_limit
            .map(|limit| (limit - self.work) / LONE_WORK)
            .or_else(time_left)
            .unwrap_or(f64::MAX)
    }

    /// Whether the answer must be independent of timing.
    pub(super) fn is_reproducible(&self) -> bool {
        self.trial_limit.is_some() || self.work_limit.is_some()
    }
}
