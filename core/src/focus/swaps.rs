//! The policy of annealing by swaps: two groups trade their choices, which keeps a permutation or a
//! balance as it is. Single moves are mixed in where the rows leave room for them.

use super::Walk;
use super::gauge::FINE;
use super::lists::Lenient;
use super::moves::Move;
use crate::Weights;

impl<S: Weights> Walk<'_, S> {
    pub(super) fn step_by_swaps(&mut self) {
        self.state.cursor += 1;
        if self.state.cursor >= self.ledger.groups().clamp(32, 256) {
            self.state.cursor = 0;
            self.cool();
            self.adapt_rows();
        }
        let heat = self.state.heat.wrapping_mul(self.state.rates.cost / FINE);
        let tolerance = self.state.random.exponential(heat);
        let keeps_rows = self.course.is_permutation && self.ledger.tally.violations == 0;
        if !keeps_rows && self.state.random.chance(512) {
            self.ledger.tally.work += 6 + self.row_work;
            if let Some(step) = self.any_move().filter(|step| step.loss <= tolerance) {
                self.shift(step.group, step.slot);
            }
            return;
        }
        let group = self.state.random.below(self.ledger.groups());
        let Some([forth, back]) = self.any_swap(group) else { return };
        let mut loss = self.swap_loss(forth, back);
        if !keeps_rows {
            loss = loss
                .wrapping_add(self.row_loss(Some(self.ledger.chosen.at(forth.group)), forth.slot));
            self.suppose(forth, 1);
            loss = loss
                .wrapping_add(self.row_loss(Some(self.ledger.chosen.at(back.group)), back.slot));
            self.suppose(forth, -1);
            self.ledger.tally.work += self.row_work;
        }
        if loss <= tolerance {
            self.shift(forth.group, forth.slot);
            self.shift(back.group, back.slot);
        }
    }

    /// The two moves by which `group` and a random other one trade choices, if they can.
    #[inline(always)]
    pub(super) fn any_swap(&mut self, group: u32) -> Option<[Move; 2]> {
        let (other, ledger) = (self.state.random.below(self.ledger.groups()), &self.ledger);
        let (own, theirs) = (ledger.slots(group), ledger.slots(other));
        let offset = theirs.start.wrapping_sub(own.start);
        let forth =
            Move { group, slot: ledger.chosen.at(other).wrapping_sub(offset), ..Move::NONE };
        let back =
            Move { group: other, slot: ledger.chosen.at(group).wrapping_add(offset), ..Move::NONE };
        let fits = own.contains(&forth.slot)
            && theirs.contains(&back.slot)
            && forth.slot != ledger.chosen.at(group);
        (fits && !self.is_held(group) && !self.is_held(other)).then_some([forth, back])
    }

    /// The loss of two moves together, but for their rows.
    #[inline(always)]
    pub(super) fn swap_loss(&mut self, forth: Move, back: Move) -> i64 {
        let shared = self.interplay(&[forth], back).wrapping_mul(self.state.rates.cost);
        let own = |step: Move| {
            self.price(step.slot).wrapping_sub(self.price(self.ledger.chosen.at(step.group)))
        };
        own(forth).wrapping_add(own(back)).wrapping_add(shared)
    }
}
