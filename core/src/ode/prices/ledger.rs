//! The sums of one trial, and the visit that keeps them.
//!
//! All arithmetic wraps, since trusted tables may be damaged. Sound ones keep it within 32 bits.

use core::ops::Range;

use super::row::Row;
use super::tuning::{ALARM, LEAP, MOST_DOUBLINGS, NOISE, PATIENCE, SCATTERING, SLOWNESS, TURNS};
use crate::engine::Series;
use crate::problems::prepared::joined;
use crate::random::congruential;
use crate::{Allocation, Narrow, Weights};

/// What a trial keeps beside its words.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// Of the groups that are placed.
    pub(super) cost: i64,
    pub(super) broken: u32,
    /// The rows that the best answer breaks.
    pub(super) best_broken: u32,
    pub(super) random: u32,
    /// In 256ths of its width.
    pub(super) noise: u32,
    /// The sweeps since the trial began or the problem changed.
    pub(super) age: u32,
}

impl Tally {
    /// Counts a `row` among the broken ones with a `sign` of 1, or takes it out with -1.
    #[inline(always)]
    fn count(&mut self, row: &Row, sign: i32) {
        self.broken = self.broken.wrapping_add_signed(sign * i32::from(row.excess != 0));
        self.best_broken =
            self.best_broken.wrapping_add_signed(sign * i32::from(row.breaks_best()));
    }
}

/// What a sweep does with each group.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Visit {
    /// Gives it its first choice.
    Place,
    Move,
    /// Moves it only if it is in a broken row.
    Mend,
}

pub(super) struct Ledger<'a, S, const LINKS: bool> {
    pub(super) problem: &'a Allocation<'a, S, LINKS>,
    pub(super) choices: &'a mut [u32],
    pub(super) rows: &'a mut [Row],
    pub(super) tally: &'a mut Tally,
    /// The groups whose links count.
    pub(super) placed: usize,
}

impl<'a, S: Weights<Exact: Narrow>, const LINKS: bool> Ledger<'a, S, LINKS> {
    pub(super) const IS_WIDE: bool = Allocation::<S, LINKS>::IS_WIDE;

    /// In the `words` after the best answer.
    #[inline(always)]
    pub(super) fn new(
        problem: &'a Allocation<S, LINKS>,
        words: &'a mut [u32],
        tally: &'a mut Tally,
    ) -> Option<Self> {
        let (choices, rows) = words.split_at_mut_checked(problem.groups())?;
        Some(Self {
            problem,
            choices,
            rows: bytemuck::try_cast_slice_mut(rows).ok()?,
            tally,
            placed: problem.groups(),
        })
    }

    /// Adds a choice to its rows with a `sign` of 1, or takes it out with -1.
    #[inline(never)]
    pub(super) fn book(&mut self, slot: usize, sign: i32) {
        let mut broken = self.tally.broken;
        for (row, amount) in self.problem.entries(slot) {
            let Some(row) = self.rows.get_mut(row) else { break };
            let (amount, was_broken) = (amount.wrapping_mul(sign), row.excess != 0);
            (row.room, row.excess) =
                (row.room.wrapping_sub(amount), row.excess_with(amount, Self::IS_WIDE));
            broken = broken.wrapping_add((row.excess != 0).into()).wrapping_sub(was_broken.into());
        }
        self.tally.broken = broken;
    }

    /// The cost of the choice at a `slot` of a group, beside those of the groups that are placed.
    #[inline(always)]
    pub(super) fn cost(&self, group: usize, choice: usize, slot: usize) -> i32 {
        if LINKS { self.linked_cost(group, choice, slot) } else { self.problem.own_cost(slot) }
    }

    #[inline(never)]
    fn linked_cost(&self, group: usize, choice: usize, slot: usize) -> i32 {
        self.problem.own_cost(slot).wrapping_add(self.link_cost(group, choice))
    }

    #[inline(always)]
    fn link_cost(&self, group: usize, choice: usize) -> i32 {
        self.problem.link_cost(group, choice, self.choices.get(..self.placed).unwrap_or_default())
    }

    /// A cost in the units of prices. Where costs can be large, it must be a difference.
    #[inline(always)]
    pub(super) fn priced([down, up]: [u16; 2], cost: i32) -> i32 {
        let cost = match LINKS || Self::IS_WIDE {
            true => cost.wrapping_shr(down.into()).clamp(-1 << 15, (1 << 15) - 1),
            false => cost,
        };
        cost.wrapping_shl(up.into())
    }

    /// Of a group that is in no row, the choice that costs least with its rows and its noise. Large
    /// costs are priced as differences from a `floor`.
    #[inline(never)]
    fn cheapest(&mut self, group: usize, slots: Range<usize>, floor: i32) -> Option<usize> {
        let (entries, costs) =
            (self.problem.entries_of(slots.clone())?, self.problem.costs_of(slots)?);
        let (shifts, noise) =
            ([self.problem.header.down, self.problem.header.up], self.tally.noise);
        let (rows, mut random) = (&*self.rows, congruential(&mut self.tally.random) | 1);
        let (mut choice, mut key, mut least, mut cheapest) = (0, 0i32, i32::MAX, 0);
        for entry in entries {
            key = key.wrapping_add(rows.get(entry.row())?.cost_of(entry.amount(), Self::IS_WIDE));
            if !entry.is_last() {
                continue;
            }
            let mut cost = costs.get(choice)?.get();
            if LINKS || Self::IS_WIDE {
                cost = cost.wrapping_add(self.link_cost(group, choice)).wrapping_sub(floor);
            }
            // Multiples of 33 need no constant in a register, and are noise enough among a few choices.
            random = random.wrapping_mul(33);
            key = key
                .wrapping_add(Self::priced(shifts, cost))
                .wrapping_add((random >> 24).wrapping_mul(noise) as i32);
            if key < least {
                (least, cheapest) = (key, choice);
            }
            (choice, key) = (choice + 1, 0);
        }
        Some(cheapest)
    }

    /// Gives a group its cheapest choice, or the one that is `given`. Returns whether that is another
    /// than it had, or `None` if the group is passed over.
    #[inline(always)]
    pub(super) fn visit(
        &mut self,
        group: usize,
        kind: Visit,
        given: Option<usize>,
    ) -> Option<bool> {
        let (slots, from) = (self.problem.slots(group), *self.choices.get(group)? as usize);
        let slot = |choice: usize| slots.start.wrapping_add(choice);
        let (present, floor);
        if kind == Visit::Place {
            self.placed = group;
            let costs = (0..slots.len()).map(|choice| self.cost(group, choice, slot(choice)));
            (present, floor) =
                (0, if LINKS || Self::IS_WIDE { costs.fold(i32::MAX, i32::min) } else { 0 });
        } else {
            if kind == Visit::Mend && !self.is_in_conflict(slot(from)) {
                return None;
            }
            present = self.cost(group, from, slot(from));
            floor = if LINKS || Self::IS_WIDE { present } else { 0 };
            self.book(slot(from), -1);
        }
        let to = given.or_else(|| self.cheapest(group, slots.clone(), floor)).unwrap_or(from);
        self.book(slot(to), 1);
        if to == from && kind != Visit::Place {
            return Some(false);
        }
        let rise = self.cost(group, to, slot(to)).wrapping_sub(present);
        (self.tally.cost, self.placed) =
            (self.tally.cost.wrapping_add(rise.into()), self.choices.len());
        *self.choices.get_mut(group)? = to as u32;
        Some(true)
    }

    /// Whether the choice at a `slot` is in a broken row.
    #[inline(always)]
    fn is_in_conflict(&self, slot: usize) -> bool {
        let is_broken = |(row, _)| self.rows.get(row).is_some_and(|it: &Row| it.excess != 0);
        self.problem.entries(slot).any(is_broken)
    }

    /// Sets the noise of a sweep, after which so much of the cooling is `remaining`. It `is_lost` while
    /// no state has been feasible, and if it `is_stuck` it places groups at random.
    #[inline(always)]
    pub(super) fn shake(
        &mut self,
        remaining: u32,
        series: &Series,
        [is_placing, is_lost, is_stuck]: [bool; 3],
    ) {
        let width = (joined(self.problem.header.regret) as u32 >> 8).wrapping_mul(NOISE);
        let turn = match is_placing && !series.is_first() {
            true => SCATTERING,
            false => TURNS.get(series.next_trial as usize % TURNS.len()).copied().unwrap_or(0),
        };
        let cooled = ((width >> 4).wrapping_mul(remaining) >> 14) + 1;
        // Penalties that grow for long would drown the noise, and the same moves would come again.
        let doublings = if is_placing && is_stuck { MOST_DOUBLINGS } else { self.tally.age / 2 };
        let desperate = ((width >> 8) << doublings.min(MOST_DOUBLINGS)) >> PATIENCE;
        self.tally.noise = (cooled << turn).max(if is_lost { desperate } else { 0 });
    }

    /// Lets the prices and the penalties follow the rows.
    #[inline(never)]
    pub(super) fn adapt(&mut self) {
        let rate = (1 << 16) / (SLOWNESS[0] + SLOWNESS[1] * (self.tally.age & 0xffff)).max(1);
        for (row, scale) in self.rows.iter_mut().zip(self.problem.scales) {
            row.adapt(scale, rate, self.tally.broken == 0);
        }
    }

    /// Takes in the rows' bounds, and counts those that the trial and the best sums break. If `clears`, it
    /// empties the trial's sums first.
    #[inline(never)]
    pub(super) fn read_bounds(&mut self, clears: bool) {
        (self.tally.broken, self.tally.best_broken) = (0, 0);
        (0..self.rows.len()).for_each(|row| self.count_row(row, clears));
    }

    /// The same for one row, which the tally does not count yet.
    #[inline(never)]
    fn count_row(&mut self, number: usize, clears: bool) {
        let [lower, upper] = self.problem.bounds(number);
        let Some(row) = self.rows.get_mut(number) else { return };
        let sum = if clears { 0 } else { row.sum() };
        (row.upper, row.room, row.width) =
            (upper, upper.wrapping_sub(sum), upper.wrapping_sub(lower));
        row.excess = row.excess_with(0, Self::IS_WIDE);
        self.tally.count(row, 1);
    }

    /// Takes in a change to one row's bounds.
    ///
    /// The penalty mends a row within a sweep, so its excess would hardly move the price. The price
    /// therefore follows the bound itself at once, unless the row is slack.
    #[inline(always)]
    pub(super) fn follow_bounds(&mut self, number: usize) -> Option<()> {
        let old = self.rows.get(number)?;
        self.tally.count(old, -1);
        let (upper, width) = (old.upper, old.width);
        self.count_row(number, false);
        let (row, scale) = (self.rows.get_mut(number)?, self.problem.scales.get(number)?);
        if row.excess != 0 {
            row.penalty = row.penalty.max(scale.share(ALARM));
        }
        if row.excess | row.price != 0 {
            let fall = upper.wrapping_sub(row.upper);
            row.reprice(scale, [fall, fall.wrapping_add(row.width).wrapping_sub(width)], LEAP);
        }
        Some(())
    }

    /// Gives each row a `multiple` of its first price, and a `penalty` in 16ths of its usual price.
    #[inline(never)]
    pub(super) fn set_prices(&mut self, [multiple, penalty]: [u32; 2]) {
        for (row, scale) in self.rows.iter_mut().zip(self.problem.scales) {
            let (price, most) =
                (joined(scale.first).saturating_mul(multiple as i32), joined(scale.most));
            (row.price, row.penalty, row.shift) = (
                price.min(most).max(most.wrapping_neg()),
                scale.share(penalty),
                scale.shift.into(),
            );
        }
    }
}
