//! Counting an answer in full: at first, and after a change that leaves no sum standing.

use super::ledger::{Ledger, Tally};
use super::row::Row;
use super::tuning::OPENING;
use crate::{Allocation, Narrow, Weights};

/// Counts the best answer, and the trial under way, if any, of which so many groups are `placed`.
/// Returns the cost of the best answer, which is choice 0 everywhere in a solver that `is_new`.
#[inline(never)]
pub(super) fn recount<S: Weights<Exact: Narrow>, const LINKS: bool>(
    problem: &Allocation<S, LINKS>,
    words: &mut [u32],
    tally: &mut Tally,
    is_new: bool,
    placed: Option<usize>,
) -> i64 {
    let Some((best, words)) = words.split_at_mut_checked(problem.groups()) else { return 0 };
    let Some(mut ledger) = Ledger::new(problem, words, tally) else { return 0 };
    if is_new {
        ledger.set_prices(OPENING);
    }
    if is_new && !LINKS && problem.first_sums().len() > 0 {
        ledger.rows.iter_mut().zip(problem.first_sums()).for_each(|(row, sum)| row.best = sum);
        ledger.read_bounds(true);
        return problem.first_cost();
    }
    ledger.rows.iter_mut().for_each(|row| row.best = 0);
    ledger.tally.cost =
        total(problem, ledger.choices.get(..placed.unwrap_or(0)).unwrap_or_default(), &mut []);
    let cost = total(problem, best, ledger.rows);
    ledger.read_bounds(placed.is_none());
    cost
}

/// The cost of the groups that `assignment` has a choice for. Their entries go into the best sums of `rows`.
#[inline(never)]
fn total<S: Weights<Exact: Narrow>, const LINKS: bool>(
    problem: &Allocation<S, LINKS>,
    assignment: &[u32],
    rows: &mut [Row],
) -> i64 {
    problem.cost(assignment, |row, amount| {
        rows.get_mut(row).into_iter().for_each(|row| row.best = row.best.wrapping_add(amount));
    })
}
