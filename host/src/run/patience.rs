//! Ending a run on the clock, or when nothing has improved for long.

use std::time::Duration;

use super::options::Patience;
use super::solution::StopReason;
use super::{Record, Run};

impl Run {
    /// How long it may go on if nothing improves, and why it would then end.
    pub(crate) fn time_left(&self) -> Option<(Duration, StopReason)> {
        let limit = self.options.time_limit.map(|limit| (limit, StopReason::Time));
        let wait = match self.options.patience {
            Some(Patience::Time(wait)) => {
                Some((self.record().found_after.saturating_add(wait), StopReason::Patience))
            }
            _ => None,
        };
        let (end, reason) = limit.into_iter().chain(wait).min_by_key(|it| it.0)?;
        Some((end.saturating_sub(self.elapsed()), reason))
    }

    /// Ends the run if its time is up.
    pub(crate) fn check_clock(&self) {
        if let Some((Duration::ZERO, reason)) = self.time_left() {
            self.stop(Ok(reason));
        }
    }

    /// Ends the run if too many trials have improved nothing.
    pub(crate) fn check_patience(&self) {
        let idle = self.record().idle_trials();
        if matches!(self.options.patience, Some(Patience::Trials(most)) if idle >= most) {
            self.stop(Ok(StopReason::Patience));
        }
    }

    /// Counts the trials that improve nothing from now on.
    pub(crate) fn renew_patience(&self) {
        let mut record = self.record();
        record.found_by_trial = record.trials;
    }

    /// The share of its patience that has gone by; 0 if it has none.
    pub(super) fn patience_spent(&self, record: &Record) -> f64 {
        match self.options.patience {
            Some(Patience::Time(wait)) => {
                self.elapsed().saturating_sub(record.found_after).div_duration_f64(wait)
            }
            Some(Patience::Trials(most)) => record.idle_trials() as f64 / most as f64,
            None => 0.0,
        }
    }
}

impl Record {
    fn idle_trials(&self) -> u64 {
        self.trials - self.found_by_trial
    }
}
