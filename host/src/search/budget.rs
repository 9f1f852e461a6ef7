//! Handing out trials until the budget is spent.

use std::ops::Range;

use crate::Options;
use crate::run::Run;
use crate::technique::{Harvest, Job};
use crate::tuning::{LEAST_SEARCH_SHARE, LONE_WORK};

/// What has been handed out, and what may be.
pub(crate) struct Budget {
    pub(super) trial_limit: Option<u64>,
    /// Whether trials decide when it ends, and whether it ends when it has converged.
    pub(super) counts_trials: bool,
    pub(super) may_converge: bool,
    work_limit: Option<f64>,
    trials: u64,
    work: f64,
}

impl Budget {
    /// A budget of `trials`; failing that, of time or patience; failing that, the default, less
    /// the work of the `set_up`.
    pub(crate) fn new(trials: Option<u64>, options: &Options, set_up: f64) -> Self {
        let work = options.default_work();
        let work_limit =
            (trials.is_none() && options.time_limit.is_none() && options.patience.is_none())
                .then_some((work - LONE_WORK * set_up).max(LEAST_SEARCH_SHARE * work));
        let may_converge = work_limit.is_some() && options.may_converge();
        let counts_trials = trials.is_some() || options.counts_trials();
        Self { trial_limit: trials, counts_trials, may_converge, work_limit, trials: 0, work: 0.0 }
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

    /// Corrects the work that `take` was told for a `job` that has ended, and has the `run` count it.
    pub(super) fn settle(&mut self, run: &Run, job: &Job, harvest: &Harvest) {
        self.work += harvest.work - job.estimate;
        run.count_trials(job.trials.end - job.trials.start + harvest.more_trials, self.spent());
        harvest.shifts.iter().for_each(|shift| run.count_job(shift.name, shift.work));
    }

    /// The share that is handed out; 0 if only time or patience is limited.
    pub(super) fn spent(&self) -> f64 {
        let of_trials = self.trial_limit.map(|limit| self.trials as f64 / limit as f64);
        of_trials.or(self.work_limit.map(|limit| self.work / limit)).unwrap_or(0.0)
    }

    /// The work that one thread can still do.
    pub(super) fn horizon(&self, run: &Run) -> f64 {
        let time_left = || Some(run.time_left()?.0.as_nanos() as f64);
        self.work_limit
            .map(|limit| (limit - self.work) / LONE_WORK)
            .or_else(time_left)
            .unwrap_or(f64::MAX)
    }

    /// Whether the answer must be independent of timing.
    pub(super) fn is_reproducible(&self) -> bool {
        self.counts_trials || self.work_limit.is_some()
    }
}
