//! The prices as an engine. Its words are the best answer, the choices of a trial, and the rows.

use core::ops::Range;

use super::ledger::{Ledger, Row, Tally};
use super::swaps::IntegerSwaps;
use super::tuning::{CAUTIOUS, FULL_SWEEP_PERIOD, PLAIN, SWAPPING, Tuning};
use crate::engine::{Engine, Memory, Outcome, Pass, Progress, Series, Start};
use crate::error::require;
use crate::flash::opaque;
use crate::problem::Nudge;
use crate::random::noise_bits;
use crate::{Allocation, Error, Integer, Narrow, Score, Shape, Simd, Weights};

impl Integer {
    /// The length of the workspace for an [`Allocation`] of so many `groups` and `rows`, in `u32` words.
    pub const fn allocation_words(groups: usize, rows: usize) -> usize {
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

const fn tuning<M: Pricing>() -> &'static Tuning {
    if M::SWAPS { &SWAPPING } else { &PLAIN }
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
    /// One more than the rows that the best answer broke when it was last scored in full; at first, 0.
    scored: u32,
    /// A bit for each of the latest trials that began while the best answer was infeasible.
    lost: u32,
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
        // Lending out the state itself would make a new solver move it, and link `memcpy` for that.
        let (mut tally, penalty) =
            (state.tally, (state.scored == 0).then_some(tuning::<M>().first));
        let (placed, is_idle) =
            (state.progress.placed(problem.groups()), state.progress.pass == Pass::Idle);
        let score =
            recount(problem, memory.words, &mut tally, penalty, (!is_idle).then_some(placed))
                .unwrap_or_default();
        (state.tally, state.fewest_broken, state.scored) = (tally, u32::MAX, score.violations + 1);
        score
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
        let Some(Ledger { rows, tally, .. }) = Ledger::new(problem, words, tally) else {
            return;
        };
        (*fewest_broken, tally.age) = (u32::MAX, 0);
        let Nudge::Bounds { row: number } = nudge else {
            let Nudge::Costs { group, rises: [for_best, for_trial] } = nudge else { return };
            let for_trial = if group < progress.placed(best.len()) { for_trial } else { 0 };
            tally.cost = tally.cost.wrapping_add(for_trial.into());
            score.value = score.value.wrapping_add(problem.signed(for_best.into()));
            return;
        };
        let Some(row) = rows.get_mut(number) else { return };
        let count = |broken: &mut u32, before: bool, after: bool| {
            *broken = broken.wrapping_add(after.into()).wrapping_sub(before.into());
        };
        let (was_broken, broke_best) = (row.excess != 0, row.breaks_best());
        row.bound(problem.bounds(number), row.sum(), Allocation::<S, LINKS>::IS_WIDE);
        if let (1.., Some(scale)) = (row.excess, problem.scales.get(number)) {
            row.penalty = row.penalty.max(scale.share(tuning::<M>().alarm));
        }
        count(&mut tally.broken, was_broken, row.excess != 0);
        count(&mut score.violations, broke_best, row.breaks_best());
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
        State { progress, tally, fewest_broken, least_cost, scored, lost }: &mut State,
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
        let is_cautious = series.is_first() && *scored > 1;
        let begins = progress.pass == Pass::Idle;
        if begins {
            *lost = *lost << 1 | u32::from(ledger.rows.iter().any(Row::breaks_best));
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
                ledger.set_prices(if is_cautious { CAUTIOUS } else { [1, tuning::<M>().first] });
            }
            ledger.tally.age = 0;
            ledger.read_bounds(true);
        }
        while *budget > 0 {
            let is_placing = progress.pass == Pass::Place;
            if progress.cursor == 0 {
                ledger.shake(
                    tuning::<M>(),
                    progress.remaining_after(ledger.tally.age, sweeps),
                    &series,
                    [is_placing, *fewest_broken > 0, is_stuck],
                );
            }
            // Each new record is copied, so infeasible ones wait for the end of the sweep.
            let bar = if *fewest_broken == 0 { *least_cost } else { i64::MAX };
            let (first, end) =
                (progress.cursor, starts.len().min(progress.cursor.saturating_add(*budget)));
            let is_focused = *fewest_broken > 0
                && ledger.tally.age % FULL_SWEEP_PERIOD != FULL_SWEEP_PERIOD - 1
                && ledger.rows.iter().any(Row::breaks_best);
            let visits = sweep::<S, LINKS, M>(
                &mut ledger,
                starts,
                first..end,
                [is_placing, series.warm, is_focused],
                bar,
            );
            (*budget, progress.cursor) = (*budget - visits, first + visits);
            let (pass_ends, mut is_trial) = (progress.cursor >= starts.len(), false);
            if pass_ends {
                match is_placing && is_cautious {
                    true => ledger.set_prices([1, tuning::<M>().first]),
                    false => ledger.adapt(tuning::<M>()),
                }
                (progress.cursor, ledger.tally.age) = (0, ledger.tally.age.saturating_add(1));
                progress.end_pass(sweeps);
                is_trial = progress.pass != Pass::Sweep;
                progress.pass = if is_trial { Pass::Idle } else { Pass::Sweep };
            }
            let Tally { broken, cost, .. } = *ledger.tally;
            let counts = pass_ends || broken == 0 && !is_placing;
            if is_trial || counts && (broken, cost) < (*fewest_broken, *least_cost) {
                (*fewest_broken, *least_cost) = (broken, cost);
                let score = Score { value: problem.value_at(cost), violations: broken };
                return Some(Outcome { score: Some(score), is_trial });
            }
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
    fn keep(_state: &mut State, memory: &mut Memory) {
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
/// A sweep that `is_focused` passes over those in no broken row.
#[inline(never)]
fn sweep<S: Weights<Exact: Narrow>, const LINKS: bool, M: Pricing>(
    ledger: &mut Ledger<S, LINKS>,
    starts: &[u32],
    groups: Range<usize>,
    [is_placing, is_warm, is_focused]: [bool; 3],
    bar: i64,
) -> usize {
    for group in groups.clone() {
        let start = Start(starts.get(group).copied().unwrap_or(0));
        if is_placing {
            ledger.place(group, (is_warm || start.is_fixed()).then_some(start.choice() as usize));
        } else if !start.is_fixed() && (!is_focused || ledger.is_in_conflict(group) != Some(false))
        {
            let has_moved =
                ledger.visit(group).is_some() || M::SWAPS && ledger.swap(group, starts).is_some();
            if has_moved && ledger.tally.broken == 0 && ledger.tally.cost < bar {
                return group + 1 - groups.start;
            }
        }
    }
    groups.len()
}

/// Scores the best answer, and the trial under way, if any, of which so many groups are `placed`.
#[inline(never)]
fn recount<S: Weights<Exact: Narrow>, const LINKS: bool>(
    problem: &Allocation<S, LINKS>,
    words: &mut [u32],
    tally: &mut Tally,
    penalty: Option<u32>,
    placed: Option<usize>,
) -> Option<Score<i64>> {
    let (best, words) = words.split_at_mut_checked(problem.groups())?;
    let mut ledger = Ledger::new(problem, words, tally)?;
    penalty.into_iter().for_each(|it| ledger.set_prices([1, it]));
    ledger.read_bounds(placed.is_none());
    ledger.rows.iter_mut().for_each(|row| row.best = 0);
    ledger.tally.cost = problem.cost(ledger.choices.get(..placed.unwrap_or(0))?, |_, _| {});
    let cost = problem.cost(best, |row, amount| {
        ledger
            .rows
            .get_mut(row)
            .into_iter()
            .for_each(|row| row.best = row.best.wrapping_add(amount));
    });
    let violations = ledger.rows.iter().filter(|row| row.breaks_best()).count() as u32;
    Some(Score { value: problem.value_at(cost), violations })
}
