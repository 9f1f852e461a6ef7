//! What a run claims beyond its answers: bounds, proofs, and constraints that can never hold.

use polychoice_core::Score;

use super::solution::StopReason;
use super::{PRESOLVE, Run};
use crate::{Answer, Number};

impl Run {
    /// The best discrepancy so far, and what it is proven not to exceed.
    pub(crate) fn bounds(&self) -> (f64, f64) {
        let record = self.record();
        (
            record.answers.first().map_or(0.0, |best| best.objective.to_f64()),
            record.upper_bound.unwrap_or(1.0),
        )
    }

    pub(super) fn meets(&self, score: Score<Number>, bound: Number) -> bool {
        score.is_feasible() && self.precision().is_at(score.value, bound)
    }

    /// Notes a value that no feasible answer beats, and ends the run if the best one meets it.
    pub(crate) fn set_bound(&self, bound: Number) {
        let mut record = self.record();
        record.bound = Some(bound);
        let is_out_of_reach = |target| self.instance.sense().prefers(target, bound);
        if self.options.refutes_target && self.options.target.is_some_and(is_out_of_reach) {
            drop(record);
            return self.stop(Ok(StopReason::Budget));
        }
        if let (Some(best), None) = (record.answers.first().cloned(), record.guess) {
            drop(record);
            self.accept(best, false, PRESOLVE);
        }
    }

    /// Ends the run, since this `constraint` can never hold.
    pub(crate) fn refute(&self, constraint: String) {
        self.record().impossible = Some(constraint);
        self.stop(Ok(StopReason::Infeasible));
    }

    pub(crate) fn set_upper_bound(&self, bound: f64) {
        self.record().upper_bound = Some(bound);
    }

    /// Ends the run if doubles can be trusted, which have shown no answer better than the best one
    /// offered. Returns whether it has ended.
    pub(crate) fn prove_in_doubles(&self) -> bool {
        self.prove_if(|value| self.precision().trusts_doubles(value.to_f64()))
    }

    /// The same, where every assignment has been ranked by its own evaluation, and the best is
    /// `lead` ahead of the next.
    pub(crate) fn prove_by_evaluation(&self, lead: f64) -> bool {
        self.prove_if(|value| self.precision().trusts_numbers(value, lead))
    }

    fn prove_if(&self, is_trusted: impl Fn(Number) -> bool) -> bool {
        let best = self.record().answers.first().map(Answer::score);
        if best.is_some_and(|best| !best.is_feasible() || is_trusted(best.value)) {
            self.prove_optimal();
        }
        self.is_stopped()
    }

    /// Ends the run: no answer is better than the best one offered.
    pub(crate) fn prove_optimal(&self) {
        let mut record = self.record();
        record.exact |= record.outcome.is_none();
        let feasible = record.answers.first().is_some_and(Answer::is_feasible);
        record.exact &= feasible;
        drop(record);
        self.stop(Ok(if feasible { StopReason::Optimal } else { StopReason::Exhausted }));
    }
}
