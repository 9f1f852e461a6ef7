//! What the waiting thread sees of a run: its progress, and its result.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::PoisonError;
use std::time::Duration;

use super::Run;
use super::solution::{Progress, Solution, StopReason};
use super::statistics::Improvement;
use crate::instance::Kind;
use crate::recognise::FoundConstraints;
use crate::{Answer, Error, ErrorKind, Number};

impl Run {
    /// Does `work`, and ends the run if that fails or panics, so that no thread waits for it.
    pub(crate) fn guard(&self, work: impl FnOnce() -> Result<(), Error>) {
        let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
            Err(Error::of(ErrorKind::Internal, "the search failed: this is a bug"))
        });
        if let Err(error) = outcome {
            self.stop(Err(error));
        }
    }

    /// Does the whole `search`, and ends the run.
    pub(crate) fn finish(&self, search: impl FnOnce(&Self) -> Result<(), Error>) {
        self.guard(|| search(self));
        self.stop(Ok(StopReason::Budget));
    }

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
            spent: record.spent.max(time_spent).max(self.patience_spent(&record)).min(1.0),
            best: record
                .answers
                .first()
                .filter(|best| best.is_feasible())
                .map(|best| best.objective),
            bound: record.bound,
        })
    }

    /// The best answer, if it is feasible and has another objective than the one that is `known`.
    pub(crate) fn news(&self, known: Option<Number>) -> Option<Answer> {
        self.record()
            .answers
            .first()
            .filter(|it| it.is_feasible() && Some(it.objective) != known)
            .cloned()
    }

    /// The improvements after the first `known`. A stand-in is one only if the run has ended with it.
    pub(crate) fn improvements_after(&self, known: usize) -> Vec<Improvement> {
        let record = self.record();
        let guess = record.guess.filter(|_| record.outcome.is_some());
        record.statistics.improvements.iter().copied().chain(guess).skip(known).collect()
    }

    /// The result of a run that has ended.
    pub(crate) fn solution(&self, is_logged: bool) -> Result<Solution, Error> {
        let ((lower, upper), is_points) =
            (self.bounds(), matches!(*self.instance.0, Kind::Points(_)));
        let mut record = self.record();
        let upper_bound =
            if record.exact { Some(lower) } else { self.options.prove.then_some(upper) };
        let outcome = record.outcome.clone().unwrap_or(Ok(StopReason::Interrupted));
        let (stop_reason, failure) = match outcome {
            Ok(reason) => (reason, None),
            // This is a refusal of the request.
            Err(error) if error.kind() != ErrorKind::Internal && record.trials == 0 => {
                return Err(error);
            }
            Err(error) => (StopReason::Failed, Some(error)),
        };
        if let Some(guess) = record.guess.take() {
            record.statistics.improve(guess);
        }
        let mut answers = std::mem::take(&mut record.answers).into_iter();
        let best = answers.next().ok_or_else(|| Error::new("the run ended without an answer"))?;
        let broken = |found: &FoundConstraints| found.broken(&self.instance, &best.assignment);
        let solution = Solution {
            bound: if record.exact { Some(best.objective) } else { record.bound },
            impossible: record.impossible.take(),
            weak_penalties: record.penalties.as_ref().map(broken).unwrap_or_default(),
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
            diagnosis: None,
            work: record.statistics.work(),
            techniques: record.statistics.techniques(),
            plan: std::mem::take(&mut record.statistics.plan),
            improvements: std::mem::take(&mut record.statistics.improvements),
            is_logged,
            lacks_techniques: record.lacks_techniques,
            trial_values: std::mem::take(&mut record.trial_values),
        };
        match failure {
            Some(error) => Err(error.with_salvage(solution)),
            None => Ok(solution),
        }
    }
}
