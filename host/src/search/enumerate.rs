//! Trying every assignment, where that takes only milliseconds.

use super::Run;

/// Assignments times the cost of evaluating one.
const MOST_WORK: usize = 1 << 22;

/// Proves the optimum of a tiny instance, and leaves any other alone.
pub(super) fn if_tiny(run: &Run) {
    let statement = run.instance.statement();
    let cost = statement.evaluation_cost() + statement.groups() + 32;
    let work = (0..statement.groups()).try_fold(cost, |work, group| {
        work.checked_mul(statement.choices(group) as usize).filter(|&work| work <= MOST_WORK)
    });
    if work.is_none() || !run.precision().suits_numbers() {
        return;
    }
    let mut assignment = vec![0; statement.groups()];
    while !run.is_stopped() {
        run.rank(assignment.clone(), statement.evaluate(&assignment).score);
        let has_next = |&group: &usize| assignment[group] + 1 < statement.choices(group);
        let Some(group) = (0..assignment.len()).rev().find(has_next) else {
            return run.prove_optimal();
        };
        assignment[group] += 1;
        assignment[group + 1..].fill(0);
    }
}
