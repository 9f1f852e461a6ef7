//! When a search has found what it is going to find. The rule is in work, and so the same everywhere.

use polychoice_core::Score;

use crate::Sense;
use crate::tuning::{CONVINCING_FACTOR, CONVINCING_FINDS, CONVINCING_TRIALS};

#[derive(Default)]
pub(super) struct Convergence {
    best: Option<Score<f64>>,
    /// The independent jobs that have ended at that value.
    finds: u32,
    independent_trials: u64,
    /// Of the jobs that have ended: all, and those up to the first with that value.
    work: f64,
    work_to_best: f64,
}

impl Convergence {
    /// Takes in a job, which has `independent_trials` if it began from nothing. Returns whether it has a record.
    pub(super) fn note(&mut self, score: Score<f64>, independent_trials: u64, work: f64) -> bool {
        /// What two orders of adding up may differ by.
        const ROUNDING: f64 = 1e-12;
        let ties = self.best.is_some_and(|best| {
            best.violations == score.violations
                && (best.value - score.value).abs() <= ROUNDING * best.value.abs()
        });
        let is_record = self.best.is_none_or(|best| score.beats(&best, Sense::Minimize));
        self.work += work;
        self.independent_trials += independent_trials;
        if is_record {
            self.best = Some(score);
        }
        if is_record && !ties {
            (self.finds, self.work_to_best) = (0, self.work);
        }
        self.finds +=
            u32::from(independent_trials > 0 && score.is_feasible() && (is_record || ties));
        is_record
    }

    /// Whether jobs keep finding the best value, long after the first did and after the `least_work`.
    pub(super) fn is_reached(&self, least_work: f64) -> bool {
        self.finds >= CONVINCING_FINDS
            && self.independent_trials >= CONVINCING_TRIALS
            && self.work >= least_work.max(CONVINCING_FACTOR * self.work_to_best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The jobs of one unit of work, which end at `cost(number)`, until it is reached.
    fn jobs(trials: u64, cost: impl Fn(u32) -> Score<f64>) -> Option<u32> {
        let mut convergence = Convergence::default();
        (1..1000).find(|&job| {
            convergence.note(cost(job), trials, 1.0);
            convergence.is_reached(5.0)
        })
    }

    #[test]
    fn it_takes_independent_feasible_finds_and_outlasts_a_late_record() {
        let at = Score::feasible;
        assert_eq!(jobs(1, |_| at(3.0)), Some(CONVINCING_TRIALS as u32));
        assert_eq!(jobs(64, |_| at(3.0)), Some(CONVINCING_FINDS));
        assert_eq!(jobs(64, |job| at(3.0 - 1e-15 * f64::from(job))), Some(CONVINCING_FINDS));
        assert_eq!(jobs(64, |job| at(f64::from(job % 3 != 1))), Some(3 * CONVINCING_FINDS - 2));
        assert_eq!(jobs(64, |job| at(f64::from(job < 10))), Some(10 * CONVINCING_FACTOR as u32));
        assert_eq!(jobs(0, |_| at(3.0)), None);
        assert_eq!(jobs(64, |_| Score { value: 3.0, violations: 1 }), None);
    }
}
