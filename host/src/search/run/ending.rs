//! What the waiting thread sees of a run: its progress, and its result.

use std::sync::PoisonError;
use std::time::Duration;

use super::Run;
use crate::instance::Kind;
use crate::{Error, Instance, Progress, Solution, StopReason};

impl Run {
    /// Waits until the run ends or `timeout` passes; returns the progress if it goes on.
    pub(crate) fn wait(&self, timeout: Duration) -> Option<Progress> {
        let waited =
            self.ended.wait_timeout_while(self.record(), timeout, |it| it.outcome.is_none());
        let (record, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let elapsed = self.elapsed();
        let time_spent =
            self.options.time_limit.map_or(0.0, |limit| elapsed.div_duration_f64(limit));
        record.outcome.is_none().then(|| Progress {
            elapsed,
            spent: record.spent.max(time_spent).min(1.0),
            best: record
                .answers
                .first()
                .filter(|best| best.is_feasible())
                .map(|best| best.objective),
        })
    }

    /// The result of a run that has ended.
    pub(crate) fn solution(&self) -> Result<Solution, Error> {
        let ((lower, upper), is_points) =
            (self.bounds(), matches!(*self.instance.0, Kind::Points(_)));
        let mut record = self.record();
        let upper_bound =
            if record.exact { Some(lower) } else { self.options.prove.then_some(upper) };
        let stop_reason = record.outcome.clone().unwrap_or(Ok(StopReason::Interrupted))?;
        let mut answers = std::mem::take(&mut record.answers).into_iter();
        let best = answers.next().ok_or_else(|| Error::new("the run ended without an answer"))?;
        let broken = |constraints: &Instance| {
            Some(
                constraints
                    .breaches(&constraints.evaluate(best.assignment.clone()).ok()?)
                    .collect(),
            )
        };
        Ok(Solution {
            bound: if record.exact { Some(best.objective) } else { record.bound },
            impossible: record.impossible.take(),
            weak_penalties: record.penalties.as_ref().and_then(broken).unwrap_or_default(),
            best,
            runners_up: answers.collect(),
            exact: record.exact,
            upper_bound: upper_bound.filter(|_| is_points),
            stop_reason,
            elapsed: self.elapsed(),
            found_after: record.found_after,
            trials: record.trials,
            simd: record.simd,
            method: self.options.method,
            seed: self.options.seed,
            structure: std::mem::take(&mut record.structure),
            top: self.options.top,
            history: std::mem::take(&mut record.history),
            trial_values: std::mem::take(&mut record.trial_values),
        })
    }
}
