//! Annealing and tabu search by swaps: two groups trade their choices, which keeps a permutation or a
//! balance as it is. Single moves are mixed in where the rows leave room for them.

use crate::Weights;
use crate::chain::general::Walk;
use crate::chain::general::gauge::FINE;
use crate::chain::general::moves::{Move, loss_of};
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    pub(crate) fn step_by_swaps(&mut self) {
        self.state.cursor += 1;
        if self.state.cursor >= self.ledger.groups().clamp(32, 256) {
            self.state.cursor = 0;
            self.cool();
            self.adapt_rows();
        }
        let heat = self.state.heat.loud_mul(self.state.rates.cost / FINE);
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
            loss =
                loss.loud_add(self.row_loss(Some(self.ledger.chosen.at(forth.group)), forth.slot));
            self.suppose(forth, 1);
            loss = loss.loud_add(self.row_loss(Some(self.ledger.chosen.at(back.group)), back.slot));
            self.suppose(forth, -1);
            self.ledger.tally.work += self.row_work;
        }
        if loss <= tolerance {
            self.shift(forth.group, forth.slot);
            self.shift(back.group, back.slot);
        }
    }

    /// The best swap that does not go back: of all, or if they are many, of those with one good mover.
    pub(crate) fn step_by_best_swap(&mut self) {
        const MOST_GROUPS: u32 = 64;
        if self.ledger.tally.violations > 0 {
            return self.step_by_swaps();
        }
        let (groups, clock) = (self.ledger.groups(), self.state.clock);
        let has_few_choices = self.ledger.slots(0).len() < groups as usize;
        let firsts = if groups <= MOST_GROUPS { 1..groups } else { self.best_mover() };
        let record =
            loss_of(self.state.best.1.loud_sub(self.ledger.tally.value), self.state.rates.cost);
        let mut best = (i64::MAX, None);
        for group in firsts {
            for other in 0..if groups <= MOST_GROUPS { group } else { groups } {
                let Some([forth, back]) = self.swap_of(group, other) else { continue };
                let [one, two] = [forth, back].map(|it| self.ledger.stamps.at(it.slot) > clock);
                let loss = self.swap_loss(forth, back);
                if loss < best.0
                    && (loss < record && self.state.best.0 == 0
                        || !if has_few_choices { one | two } else { one & two })
                {
                    best = (loss, Some([forth, back]));
                }
            }
        }
        self.ledger.tally.work += u64::from(groups);
        let longest =
            self.course.tenure * if has_few_choices { 2 + groups / 200 } else { groups / 2 };
        for step in best.1.or_else(|| self.any_swap(clock % groups.max(1))).into_iter().flatten() {
            let reach = self.state.random.below(longest);
            let tenure = 2 + self.state.random.below(reach);
            self.make(step, tenure);
        }
    }

    /// Of the groups that make the same choice as a random one, the one that is keenest to leave it.
    fn best_mover(&mut self) -> core::ops::Range<u32> {
        let choice = |walk: &Self, group: u32| {
            walk.ledger.chosen.at(group).loud_sub(walk.ledger.slots(group).start)
        };
        let mut best = (i64::MAX, self.state.random.below(self.ledger.groups()));
        let wanted = choice(self, best.1);
        for group in (0..self.ledger.groups()).filter(|&group| choice(self, group) == wanted) {
            let own = self.ledger.chosen.at(group);
            let open = self
                .ledger
                .slots(group)
                .filter(|&slot| slot != own && self.ledger.stamps.at(slot) <= self.state.clock);
            best = open.fold(best, |best, slot| {
                best.min((self.price(slot).loud_sub(self.price(own)), group))
            });
        }
        self.ledger.tally.work += 3 * u64::from(self.ledger.groups());
        best.1..best.1 + 1
    }

    /// The two moves by which `group` and a random other one trade choices, if they can.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn any_swap(&mut self, group: u32) -> Option<[Move; 2]> {
        let other = self.state.random.below(self.ledger.groups());
        self.swap_of(group, other)
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn swap_of(&self, group: u32, other: u32) -> Option<[Move; 2]> {
        let ledger = &self.ledger;
        let (own, theirs) = (ledger.slots(group), ledger.slots(other));
        // It wraps if their slots come first, and using it wraps back.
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
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn swap_loss(&mut self, forth: Move, back: Move) -> i64 {
        let shared = self.interplay(&[forth], back).loud_mul(self.state.rates.cost);
        let own = |step: Move| {
            self.price(step.slot).loud_sub(self.price(self.ledger.chosen.at(step.group)))
        };
        own(forth).loud_add(own(back)).loud_add(shared)
    }
}
