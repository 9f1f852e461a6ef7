//! The sums of one trial, and the visit that keeps them.
//!
//! All arithmetic wraps, since trusted tables may be damaged. Sound ones keep it within 32 bits.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::tuning::{MOST_DOUBLINGS, PATIENCE, SCATTERING, TURNS, Tuning};
use crate::engine::Series;
use crate::problems::allocation::RowScale;
use crate::problems::prepared::joined;
use crate::random::congruential;
use crate::{Allocation, Narrow, Weights};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Row {
    /// From its sum up to its upper bound, and from that down to its lower.
    pub(super) room: i32,
    pub(super) width: i32,
    /// How far its sum is out of bounds, in the units that are priced.
    pub(super) excess: i32,
    /// For each unit of its sum, and for each unit of excess. The lower bound makes a price negative.
    pub(super) price: i32,
    pub(super) penalty: i32,
    pub(super) shift: u32,
    pub(super) upper: i32,
    /// The sum of the best answer.
    pub(super) best: i32,
}

impl Row {
    /// The excess if the sum were `amount` more. Halving rounds up, so that none goes unseen.
    #[inline(always)]
    pub(super) fn excess_with(&self, amount: i32, is_wide: bool) -> i32 {
        let above = amount.wrapping_sub(self.room);
        let excess = above.max(above.wrapping_add(self.width).wrapping_neg()).max(0);
        if is_wide { excess.wrapping_neg().wrapping_shr(self.shift).wrapping_neg() } else { excess }
    }

    #[inline(always)]
    pub(super) fn breaks_best(&self) -> bool {
        self.upper.wrapping_sub(self.best) as u32 > self.width as u32
    }

    /// Takes other bounds, and keeps a `sum`.
    #[inline(always)]
    pub(super) fn bound(&mut self, [lower, upper]: [i32; 2], sum: i32, is_wide: bool) {
        (self.upper, self.room, self.width) =
            (upper, upper.wrapping_sub(sum), upper.wrapping_sub(lower));
        self.excess = self.excess_with(0, is_wide);
    }

    #[inline(always)]
    pub(super) fn sum(&self) -> i32 {
        self.upper.wrapping_sub(self.room)
    }

    #[inline(always)]
    pub(super) fn price_of(&self, amount: i32, is_wide: bool) -> i32 {
        self.price.wrapping_mul(if is_wide { amount.wrapping_shr(self.shift) } else { amount })
    }

    /// What it costs to add `amount` to the sum.
    #[inline(always)]
    pub(super) fn cost_of(&self, amount: i32, is_wide: bool) -> i32 {
        let rise = self.excess_with(amount, is_wide).wrapping_sub(self.excess);
        self.price_of(amount, is_wide).wrapping_add(rise.wrapping_mul(self.penalty))
    }

    /// Moves the price by the excess at a `rate` in 65536ths, and the penalty.
    #[inline(always)]
    fn adapt(&mut self, scale: &RowScale, rate: u32, all_hold: bool, tuning: &Tuning) {
        let (unit, most) = (i32::from(scale.unit), joined(scale.most));
        // An excess of one typical amount moves the price by `step`.
        let step = (i64::from(joined(scale.usual)) * i64::from(rate)) >> 8;
        let (reach, inverse) = (tuning.reach * unit, (1 << 20) / u32::from(scale.unit).max(1));
        let moved = |beyond: i32| {
            let share = beyond.wrapping_shr(self.shift).min(reach).max(-reach) * inverse as i32;
            self.price.wrapping_add(((step * i64::from(share >> 8) + (1 << 19)) >> 20) as i32)
        };
        let [for_upper, for_lower] = [0, self.width].map(|it| moved(it.wrapping_sub(self.room)));
        self.price =
            for_upper.max(0).min(most).wrapping_add(for_lower.min(0).max(most.wrapping_neg()));
        let share = match self.excess {
            0 if all_hold => -tuning.fading[0],
            0 => -tuning.fading[1],
            _ => tuning.growth,
        };
        let change = ((i64::from(self.penalty) * i64::from(share)) >> 6) as i32;
        self.penalty = self.penalty.wrapping_add(change).wrapping_add(1).min(most);
    }
}

/// What a trial keeps beside its words.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// Of the groups that are placed.
    pub(super) cost: i64,
    pub(super) broken: u32,
    pub(super) random: u32,
    /// In 256ths of its width.
    pub(super) noise: u32,
    /// The sweeps since the trial began or the problem changed.
    pub(super) age: u32,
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
        let (mut random, mut entries) = (congruential(&mut self.tally.random) | 1, entries.iter());
        let (rows, mut least, mut cheapest) = (&*self.rows, i32::MAX, 0);
        for (choice, cost) in costs.iter().enumerate() {
            let mut cost = cost.get();
            if LINKS || Self::IS_WIDE {
                cost = cost.wrapping_add(self.link_cost(group, choice)).wrapping_sub(floor);
            }
            // Multiples of 33 need no constant in a register, and are noise enough among a few choices.
            random = random.wrapping_mul(33);
            let mut key =
                Self::priced(shifts, cost).wrapping_add((random >> 24).wrapping_mul(noise) as i32);
            for entry in entries.by_ref() {
                let Some(row) = rows.get(entry.row()) else { break };
                key = key.wrapping_add(row.cost_of(entry.amount(), Self::IS_WIDE));
                if entry.is_last() {
                    break;
                }
            }
            if key < least {
                (least, cheapest) = (key, choice);
            }
        }
        Some(cheapest)
    }

    /// Gives a group its first choice: the one that is `given`, or else its cheapest.
    #[inline(always)]
    pub(super) fn place(&mut self, group: usize, given: Option<usize>) -> Option<()> {
        let slots = self.problem.slots(group);
        self.placed = group;
        let costs = slots.clone().enumerate().map(|(choice, slot)| self.cost(group, choice, slot));
        let floor = if LINKS || Self::IS_WIDE { costs.min()? } else { 0 };
        let to = given.or_else(|| self.cheapest(group, slots.clone(), floor))?;
        self.book(slots.start.wrapping_add(to), 1);
        self.tally.cost =
            self.tally.cost.wrapping_add(self.cost(group, to, slots.start.wrapping_add(to)).into());
        *self.choices.get_mut(group)? = to as u32;
        self.placed = self.choices.len();
        Some(())
    }

    /// Whether a group's choice is in a broken row.
    #[inline(always)]
    pub(super) fn is_in_conflict(&self, group: usize) -> Option<bool> {
        let slot = self.problem.slots(group).start.wrapping_add(*self.choices.get(group)? as usize);
        Some(
            self.problem
                .entries(slot)
                .any(|(row, _)| self.rows.get(row).is_some_and(|it| it.excess != 0)),
        )
    }

    /// Gives a group its cheapest choice. `None` if it has that already.
    #[inline(always)]
    pub(super) fn visit(&mut self, group: usize) -> Option<()> {
        let (slots, from) = (self.problem.slots(group), *self.choices.get(group)? as usize);
        let cost =
            |it: &Self, choice: usize| it.cost(group, choice, slots.start.wrapping_add(choice));
        let floor = if LINKS || Self::IS_WIDE { cost(self, from) } else { 0 };
        self.book(slots.start.wrapping_add(from), -1);
        let to = self.cheapest(group, slots.clone(), floor).unwrap_or(from);
        self.book(slots.start.wrapping_add(to), 1);
        (to != from).then_some(())?;
        self.tally.cost =
            self.tally.cost.wrapping_add(cost(self, to).wrapping_sub(cost(self, from)).into());
        *self.choices.get_mut(group)? = to as u32;
        Some(())
    }

    /// Sets the noise of a sweep, after which so much of the cooling is `remaining`. It `is_lost` while
    /// no state has been feasible, and if it `is_stuck` it places groups at random.
    #[inline(always)]
    pub(super) fn shake(
        &mut self,
        tuning: &Tuning,
        remaining: u32,
        series: &Series,
        [is_placing, is_lost, is_stuck]: [bool; 3],
    ) {
        let width = (joined(self.problem.header.regret) as u32 >> 8).wrapping_mul(tuning.noise);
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
    pub(super) fn adapt(&mut self, tuning: &Tuning) {
        let rate = (1 << 16)
            / (tuning.slowness[0] + tuning.slowness[1] * (self.tally.age & 0xffff)).max(1);
        for (row, scale) in self.rows.iter_mut().zip(self.problem.scales) {
            row.adapt(scale, rate, self.tally.broken == 0, tuning);
        }
    }

    /// Takes in the rows' bounds. If `clears`, it empties them too.
    #[inline(never)]
    pub(super) fn read_bounds(&mut self, clears: bool) {
        self.tally.broken = 0;
        for (number, row) in self.rows.iter_mut().enumerate() {
            row.bound(
                self.problem.bounds(number),
                if clears { 0 } else { row.sum() },
                Self::IS_WIDE,
            );
            self.tally.broken += u32::from(row.excess != 0);
        }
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
