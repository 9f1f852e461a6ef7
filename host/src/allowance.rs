//! The share of a run's budget that may go into preparing its search.

use std::sync::atomic::{AtomicBool, Ordering};

/// Work that may still be done, in units of about a nanosecond.
pub(crate) struct Allowance<'a> {
    left: f64,
    spent: f64,
    stopped: Option<&'a AtomicBool>,
}

impl<'a> Allowance<'a> {
    /// It also ends when `stopped` is set.
    pub(crate) fn new(work: f64, stopped: Option<&'a AtomicBool>) -> Self {
        Self { left: work, spent: 0.0, stopped }
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.stopped.is_some_and(|stopped| stopped.load(Ordering::Relaxed))
    }

    pub(crate) fn left(&self) -> f64 {
        if self.is_stopped() { 0.0 } else { self.left }
    }

    pub(crate) fn spent(&self) -> f64 {
        self.spent
    }

    /// Pays for optional `work`, if there is enough left.
    pub(crate) fn afford(&mut self, work: f64) -> bool {
        let is_affordable = work <= self.left();
        if is_affordable {
            self.left -= work;
            self.charge(work);
        }
        is_affordable
    }

    /// Lets `task` have a `share` of what is left.
    pub(crate) fn lend<T>(&mut self, share: f64, task: impl FnOnce(&mut Self) -> T) -> T {
        let kept = (1.0 - share) * self.left;
        self.left -= kept;
        let outcome = task(self);
        self.left += kept;
        outcome
    }

    /// Counts `work` that no search can do without.
    pub(crate) fn charge(&mut self, work: f64) {
        self.spent += work;
    }
}
