//! Rows in the ledger. Only their sums are kept: charging a row to its slots would make each move
//! cost the row's length, so a move's effect on its rows is worked out when the move is weighed.

use crate::chain::general::Walk;
use crate::chain::general::ledger::{Ledger, Term};
use crate::chain::general::moves::{Move, loss_of};
use crate::chain::general::row::{LEAST_WEIGHT, MOST_WEIGHT, PLACES, Row};
use crate::chain::lists::Lenient;
use crate::loud::{LoudArithmetic, LoudLookup, narrow};
use crate::problems::polynomial::Demand;
use crate::{Weight, Weights};

impl Ledger<'_> {
    /// The number of a row among the terms.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn number_of(&self, row: usize) -> u32 {
        self.terms.len().loud_sub(self.rows.len()).loud_add(row) as u32
    }

    /// The row that has this number among the terms.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn row(&self, number: u32) -> Option<usize> {
        Some(number.checked_sub(self.number_of(0))? as usize).filter(|&row| row < self.rows.len())
    }

    pub(crate) fn turn_rows(&mut self, from: Option<u32>, to: u32) {
        let rows = self.tables.rows;
        rows.each_change(from, to, |row, change| self.add_to_row(row, change));
    }

    /// Changes the sum of a row, and all that follows from it.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn add_to_row(&mut self, row: usize, change: i64) {
        let Some(own) = self.rows.get_mut(row).loud() else { return };
        self.tally.value = self.tally.value.loud_add(own.rise(change));
        own.sum = own.sum.loud_add(change);
        let is_broken = own.distance(own.sum) > 0;
        self.tally.work += 6;
        self.set_broken(self.number_of(row), is_broken);
    }
}

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    /// Takes in a row all of whose groups are undecided.
    pub(crate) fn open_row(&mut self, row: usize) {
        let is_hard = self.problem.demand(row).price.is_none();
        let flags = if is_hard { Term::HARD | Term::GROWS } else { Term::GROWS };
        self.ledger
            .terms
            .put(self.ledger.number_of(row), Term { offset: u32::MAX, flags, ..Term::default() });
        let shift = (self.ledger.tables.rows.norm(row) | 1).ilog2();
        self.ledger.rows.put(row as u32, Row { weight: 1 << PLACES, shift, ..Row::default() });
        self.read_demand(row);
    }

    pub(crate) fn read_demand(&mut self, row: usize) {
        let Demand { lower, upper, price } = self.problem.demand(row);
        let price = narrow(price.and_then(Weight::to_integer).unwrap_or(0));
        self.ledger
            .rows
            .put(row as u32, Row { lower, upper, price, ..self.ledger.rows.at(row as u32) });
        self.ledger.add_to_row(row, 0);
    }

    /// What a hard `row` counts for at `sum`. With softness, it begins to count before its bound,
    /// along a parabola whose slope there is its weight.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn row_price(&self, row: &Row, sum: i64) -> i64 {
        let distance = row.in_norms(row.distance(sum));
        let size = match self.course.softness {
            None if distance > 0 => distance + i64::from(self.course.toll),
            None => 0,
            Some(width) => {
                let (reached, width) = ((distance + (1 << (width & 15))).max(0), width & 15);
                let curved = reached.min(4 << width);
                (curved * (2 * reached - curved)) >> (width + 1)
            }
        };
        (row.weight >> PLACES).loud_mul(size)
    }

    /// What going `from` one slot `to` another loses in rows.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn row_loss(&self, from: Option<u32>, to: u32) -> i64 {
        let (mut loss, mut cost) = (0i64, 0i64);
        if self.has_rows() {
            self.ledger.tables.rows.each_change(from, to, |row, change| {
                let Some(row) = self.ledger.rows.get(row).loud() else { return };
                if row.is_hard() {
                    let after = self.row_price(row, row.sum.loud_add(change));
                    loss = loss.loud_add(after.loud_sub(self.row_price(row, row.sum)));
                } else {
                    cost = cost.loud_add(row.rise(change));
                }
            });
        }
        if cost == 0 { loss } else { loss.loud_add(loss_of(cost, self.state.rates.cost)) }
    }

    /// Changes only the sums, as `step` would, or with a `sign` of -1 takes that back. Returns the
    /// changes in the number of broken hard rows, and in the cost of soft ones.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn suppose(&mut self, step: Move, sign: i64) -> (i32, i64) {
        let (ledger, mut broken, mut cost) = (&mut self.ledger, 0, 0i64);
        ledger.tables.rows.each_change(
            Some(ledger.chosen.at(step.group)),
            step.slot,
            |row, change| {
                let Some(row) = ledger.rows.get_mut(row).loud() else { return };
                let (old, new) = (row.sum, row.sum.loud_add(sign * change));
                broken += i32::from(row.is_hard())
                    * (i32::from(row.distance(new) > 0) - i32::from(row.distance(old) > 0));
                (row.sum, cost) = (new, cost.loud_add(row.rise(sign * change)));
            },
        );
        ledger.tally.work += self.row_work;
        (broken, cost)
    }

    /// Calls `visit` with up to `breadth` moves that raise the sum of `row`, or that lower it.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn each_row_move(
        &mut self,
        row: usize,
        raises: bool,
        breadth: u32,
        mut visit: impl FnMut(&mut Self, u32, u32),
    ) {
        let (rows, mut left) = (self.ledger.tables.rows, breadth);
        let entries = rows.entries(row);
        let (early, late) = entries
            .split_at_checked(self.state.random.below(entries.len() as u32) as usize)
            .loud()
            .unwrap_or_default();
        for &[slot, coefficient] in late.iter().chain(early).take(16 * breadth as usize) {
            let group = self.ledger.group_of(slot);
            let own = self.ledger.chosen.at(group);
            self.ledger.tally.work += 3;
            // From a slot in the row, the ways out of it; otherwise the way to this slot.
            let (change, targets) = match own == slot {
                true => (-i64::from(coefficient as i32), self.ledger.slots(group)),
                false => (
                    i64::from(coefficient as i32) - i64::from(rows.coefficient(own as usize, row)),
                    slot..slot + 1,
                ),
            };
            if change == 0 || (change > 0) != raises || self.is_held(group) {
                continue;
            }
            // A few moves more than are left may be visited, so both counts stop at 0.
            let spare = (targets.len() as u32).saturating_sub(left + 1);
            let first =
                targets.start + if spare > 0 { self.state.random.below(spare + 1) } else { 0 };
            for target in first..first + (targets.len() as u32 - spare) {
                if own != slot || target != own && rows.coefficient(target as usize, row) == 0 {
                    self.ledger.tally.work += 4 + self.row_work;
                    visit(self, group, target);
                    left = left.saturating_sub(1);
                }
            }
            if left == 0 {
                return;
            }
        }
    }

    /// The best of some moves towards the bounds of a broken row.
    pub(crate) fn best_row_mend(&mut self, row: usize, breadth: u32) -> Option<Move> {
        let (raises, mut best) = (self.ledger.rows.get(row).loud()?.is_low(), Move::NONE);
        self.each_row_move(row, raises, breadth, |walk, group, slot| {
            best = best.or_better(walk.unless_tabu(walk.move_to(group, slot)));
        });
        best.if_any()
    }

    /// Makes some broken rows dearer, and some others cheaper: quickly if there is nothing to mend
    /// or no record to win.
    pub(crate) fn adapt_rows(&mut self) {
        const MOST: u32 = 64;
        let (tally, count) = (self.ledger.tally, self.ledger.rows.len() as u32);
        let is_idle =
            tally.violations == 0 || self.state.best.0 == 0 && tally.value >= self.state.best.1;
        let (growth, first) = (i64::from(self.course.growth), self.state.random.below(count));
        let fading = if is_idle { growth } else { (growth * i64::from(self.course.fading)) >> 10 };
        let scaled = |row: &mut Row, share: i64| {
            row.weight =
                (row.weight + ((row.weight * share) >> 12)).clamp(LEAST_WEIGHT, MOST_WEIGHT);
        };
        for row in (first..count).chain(0..first).take(MOST as usize) {
            if let Some(row) =
                self.ledger.rows.get_mut(row as usize).loud().filter(|it| it.distance(it.sum) <= 0)
            {
                scaled(row, -fading);
            }
        }
        for place in (0..self.ledger.broken.len.min(MOST)).rev() {
            let Some(number) = self.ledger.broken_at(place) else { continue };
            match self.row(number).and_then(|row| self.ledger.rows.get_mut(row)) {
                Some(row) => scaled(row, growth),
                None => self.raise(number),
            }
        }
        self.ledger.tally.work += 3 * u64::from(count.min(MOST));
    }
}
