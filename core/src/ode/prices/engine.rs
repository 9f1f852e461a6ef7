//! The prices as an engine. Its words are the best answer, the choices of a trial, and the rows.

use core::ops::Range;

use super::ledger::{Ledger, Tally, Visit};
use super::recount::recount;
use super::row::Row;
use super::swaps::IntegerSwaps;
use super::tuning::{CAUTIOUS, FULL_SWEEP_PERIOD, OPENING};
use crate::engine::{Engine, Memory, Outcome, Pass, Progress, Series, Start};
use crate::error::require;
use crate::flash::opaque;
use crate::problem::Nudge;
use crate::random::noise_bits;
use crate::{Allocation, Error, Integer, Narrow, Score, Shape, Simd, Weights};

impl Integer {
    /// The length of the workspace for an [`Allocation`] of so many `groups` and `rows`, in `u32` words.
    pub const fn allocation_words(groups: usize, rows: usize) -> usize {
        // Every choice has an entry, if only of 0 in row 0, so there is always that row.
        let rows = if rows == 0 { 1 } else { rows };
        groups.saturating_mul(3).saturating_add(rows.saturating_mul(size_of::<Row>() / 4))
    }
}

/// A method that solves an allocation.
#[doc(hidden)]
pub trait Pricing: Copy {
    const SWAPS: bool;

    fn plain(&self) -> &Integer;
}

impl Pricing for Integer {
    const SWAPS: bool = false;

    #[inline(always)]
    fn plain(&self) -> &Integer {
        self
    }
}

impl Pricing for IntegerSwaps {
    const SWAPS: bool = true;

    #[inline(always)]
    fn plain(&self) -> &Integer {
        &self.0
    }
}

#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct State {
    progress: Progress,
    tally: Tally,
    /// The broken rows and the cost of the best state of this trial since the last change; without one,
    /// the most rows.
    fewest_broken: u32,
    least_cost: i64,
    /// Whether the best answer broke a row when it was last scored in full.
    was_infeasible: bool,
    /// A bit for each of the latest trials that began while the best answer was infeasible.
    lost: u32,
}

impl State {
    /// Notes that the best answer has been counted in full, which voids the trial's record, and returns its score.
    #[inline(always)]
    fn take_count<S: Weights<Exact: Narrow>, const LINKS: bool>(
        &mut self,
        problem: &Allocation<S, LINKS>,
        cost: i64,
    ) -> Score<i64> {
        let violations = self.tally.best_broken;
        (self.fewest_broken, self.was_infeasible) = (u32::MAX, violations > 0);
        Score { value: problem.value_at(cost), violations }
    }
}

impl<'a, S: Weights<Exact: Narrow>, const LINKS: bool, M: Pricing> Engine<Allocation<'a, S, LINKS>>
    for M
{
    type State = State;
    const KEEPS_SCORE: bool = true;

    #[inline(always)]
    fn words(shape: Shape, _simd: Simd) -> usize {
        Integer::allocation_words(shape.groups, shape.memory)
    }

    #[inline(always)]
    fn prepare(&self, _: &Allocation<S, LINKS>, _: Shape, _: Simd) -> Result<State, Error> {
        let Integer { sweeps, reheat, .. } = *self.plain();
        require(sweeps > 0 && reheat <= 100, Error::BadSetting)
            .map(|()| State { fewest_broken: u32::MAX, ..State::default() })
    }

    #[inline(always)]
    fn cleared(_state: &State, groups: usize) -> Range<usize> {
        0..groups
    }

    /// It also takes in the bounds, which may have changed.
    #[inline(always)]
    fn score_best(
        state: &mut State,
        problem: &Allocation<S, LINKS>,
        memory: &mut Memory,
    ) -> Score<i64> {
        let (placed, is_idle) =
            (state.progress.placed(problem.groups()), state.progress.pass == Pass::Idle);
        let cost =
            recount(problem, memory.words, &mut state.tally, false, (!is_idle).then_some(placed));
        state.take_count(problem, cost)
    }

    #[inline(always)]
    fn first_score(
        state: &mut State,
        problem: &Allocation<S, LINKS>,
        memory: &mut Memory,
    ) -> Score<i64> {
        // Lending out the state itself would make a new solver move it, and link `memcpy` for that.
        let mut tally = Tally::default();
        let cost = recount(problem, memory.words, &mut tally, true, None);
        (state.tally.broken, state.tally.best_broken) = (tally.broken, tally.best_broken);
        state.take_count(problem, cost)
    }

    /// Scoring the best answer, which follows, takes in all.
    #[inline(always)]
    fn learn(_: &mut State, _: &Allocation<S, LINKS>, _: &mut Memory, _: Range<usize>) {}

    #[inline(always)]
    fn nudge(
        State { progress, tally, fewest_broken, .. }: &mut State,
        problem: &Allocation<S, LINKS>,
        memory: &mut Memory,
        nudge: Nudge,
        score: &mut Score<i64>,
    ) {
        let Some((best, words)) = memory.words.split_at_mut_checked(problem.groups()) else {
            return;
        };
        let Some(mut ledger) = Ledger::new(problem, words, tally) else { return };
        (*fewest_broken, ledger.tally.age) = (u32::MAX, 0);
        let Nudge::Bounds { row: number } = nudge else {
            let Nudge::Costs { group, rises: [for_best, for_trial] } = nudge else { return };
            let for_trial = if group < progress.placed(best.len()) { for_trial } else { 0 };
            tally.cost = tally.cost.wrapping_add(for_trial.into());
            score.value = score.value.wrapping_add(problem.signed(for_best.into()));
            return;
        };
        ledger.follow_bounds(number);
        score.violations = ledger.tally.best_broken;
    }

    #[inline(always)]
    fn restart(state: &mut State) {
        state.progress.pass = Pass::Idle;
    }

    #[inline(always)]
    fn is_idle(state: &State) -> bool {
        state.progress.pass == Pass::Idle
    }

    #[inline(always)]
    fn advance(
        &self,
        State { progress, tally, fewest_broken, least_cost, was_infeasible, lost }: &mut State,
        problem: &Allocation<S, LINKS>,
        mut series: Series,
        memory: &mut Memory,
        budget: &mut usize,
    ) -> Option<Outcome<i64>> {
        let (&Integer { sweeps, reheat, .. }, starts) = (self.plain(), &*memory.starts);
        let Some(mut ledger) = memory
            .words
            .get_mut(starts.len()..)
            .and_then(|words| Ledger::new(problem, words, tally))
        else {
            *budget = 0;
            return None;
        };
        let is_cautious = series.is_first() && *was_infeasible;
        let begins = progress.pass == Pass::Idle;
        if begins {
            *lost = *lost << 1 | u32::from(ledger.tally.best_broken > 0);
        }
        // After a whole trial in vain, the old answer and its high penalties would only hold the next.
        let is_stuck = series.warm && *lost & 3 == 3;
        series.warm &= !is_stuck;
        if begins {
            (*progress, *fewest_broken) =
                (Progress::begin(Pass::Place, sweeps, series.cooling(reheat)), u32::MAX);
            (ledger.tally.cost, ledger.tally.random) =
                (0, noise_bits(series.seed, series.next_trial, 0));
            if !series.warm {
                ledger.set_prices(if is_cautious { CAUTIOUS } else { OPENING });
            }
            ledger.tally.age = 0;
            ledger.read_bounds(true);
        }
        let is_placing = progress.pass == Pass::Place;
        if progress.cursor == 0 {
            ledger.shake(
                progress.remaining_after(ledger.tally.age, sweeps),
                &series,
                [is_placing, *fewest_broken > 0, is_stuck],
            );
        }
        // Each new record is copied, so infeasible ones wait for the end of the sweep.
        let bar = if is_placing {
            i64::MIN
        } else if *fewest_broken == 0 {
            *least_cost
        } else {
            i64::MAX
        };
        let first = progress.cursor;
        let end = first + starts.len().wrapping_sub(first).min(*budget);
        let is_focused = *fewest_broken > 0
            && ledger.tally.age % FULL_SWEEP_PERIOD != FULL_SWEEP_PERIOD - 1
            && ledger.tally.best_broken > 0;
        let kind = match (is_placing, is_focused) {
            (true, _) => Visit::Place,
            (_, true) => Visit::Mend,
            _ => Visit::Move,
        };
        let visits = sweep::<S, LINKS, M>(&mut ledger, starts, first..end, kind, series.warm, bar);
        (*budget, progress.cursor) = (*budget - visits, first + visits);
        let (pass_ends, mut is_trial) = (progress.cursor >= starts.len(), false);
        if pass_ends {
            match is_placing && is_cautious {
                true => ledger.set_prices(OPENING),
                false => ledger.adapt(),
            }
            (progress.cursor, ledger.tally.age) = (0, ledger.tally.age.wrapping_add(1));
            // `end_pass` also serves passes that prices do not have, at a cost in flash.
            (is_trial, progress.count) = (progress.count >= sweeps, progress.count.wrapping_add(1));
            progress.pass = if is_trial { Pass::Idle } else { Pass::Sweep };
        }
        let Tally { broken, cost, .. } = *ledger.tally;
        let counts = pass_ends || broken == 0 && !is_placing;
        if is_trial || counts && (broken, cost) < (*fewest_broken, *least_cost) {
            (*fewest_broken, *least_cost) = (broken, cost);
            let score = Score { value: problem.value_at(cost), violations: broken };
            return Some(Outcome { score: Some(score), is_trial });
        }
        None
    }

    #[inline(always)]
    fn best(_state: &State, groups: usize) -> Range<usize> {
        0..groups
    }

    #[inline(always)]
    fn outcome(_state: &State, groups: usize) -> Range<usize> {
        groups..2 * groups
    }

    #[inline(always)]
    fn keep(State { tally, .. }: &mut State, memory: &mut Memory) {
        tally.best_broken = tally.broken;
        let groups = memory.starts.len();
        let Some((best, rest)) = memory.words.split_at_mut_checked(groups) else { return };
        let Some((choices, rows)) = rest.split_at_mut_checked(groups) else { return };
        let mask = opaque(u32::MAX);
        best.iter_mut().zip(choices).for_each(|(best, choice)| *best = *choice & mask);
        let rows: &mut [Row] = bytemuck::try_cast_slice_mut(rows).unwrap_or_default();
        rows.iter_mut().for_each(|row| row.best = row.sum());
    }
}

/// Visits `groups`, until one leaves a feasible state that costs less than `bar`. Returns the visits.
#[inline(never)]
fn sweep<S: Weights<Exact: Narrow>, const LINKS: bool, M: Pricing>(
    ledger: &mut Ledger<S, LINKS>,
    starts: &[u32],
    groups: Range<usize>,
    kind: Visit,
    is_warm: bool,
    bar: i64,
) -> usize {
    for group in groups.clone() {
        let (start, is_placing) =
            (Start(starts.get(group).copied().unwrap_or(0)), kind == Visit::Place);
        if is_placing || !start.is_fixed() {
            let given =
                (is_placing && is_warm || start.is_fixed()).then_some(start.choice() as usize);
            if ledger.visit(group, kind, given) == Some(false) && M::SWAPS {
                ledger.swap(group, starts);
            }
        }
        // After a change, a state may be a record without a move. Where a step ends must not decide that.
        if ledger.tally.broken == 0 && ledger.tally.cost < bar {
            return group + 1 - groups.start;
        }
    }
    groups.len()
}
