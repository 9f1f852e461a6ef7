//! Finding the best single move of a group, a term or a list.

use super::Walk;
use super::ledger::mark;
use super::scan::each_at_most;
use crate::Weights;
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;

/// The penalty that is worth a mean gap, while weights fade.
pub(crate) const FADING_UNIT: i32 = 1 << 14;

/// What a unit of the objective and a unit of penalty count for in a move's loss.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rates {
    pub(crate) cost: i64,
    pub(crate) penalty: i64,
}

/// A change of the objective, at a `rate`. The prices of soft rows are not bounded by a group's load,
/// so it saturates, where several such losses still add up.
pub(crate) fn loss_of(cost: i64, rate: i64) -> i64 {
    cost.saturating_mul(rate).clamp(-1 << 60, 1 << 60)
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub(crate) group: u32,
    pub(crate) slot: u32,
    pub(crate) loss: i64,
    /// When the slot was last left. Of equal moves, the one that has waited longest is best.
    pub(crate) stamp: u32,
}

/// What a look for a move that gains has shown.
pub(crate) enum Gain {
    Found(Move),
    /// None among the groups that were looked at.
    Unseen,
    /// None that is not tabu.
    None,
}

impl Default for Move {
    fn default() -> Self {
        Self::NONE
    }
}

impl Move {
    pub(crate) const NONE: Self = Self { group: 0, slot: 0, loss: i64::MAX, stamp: 0 };

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn or_better(self, other: Self) -> Self {
        if (other.loss, other.stamp) < (self.loss, self.stamp) { other } else { self }
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn if_any(self) -> Option<Self> {
        (self.loss != i64::MAX).then_some(self)
    }
}

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn price(&self, slot: u32) -> i64 {
        let Rates { cost, penalty } = self.state.rates;
        let cost = cost.loud_mul(self.ledger.costs.at(slot).into());
        cost.loud_add(penalty.loud_mul(self.ledger.penalties.at(slot).into()))
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn move_to(&self, group: u32, slot: u32) -> Move {
        let own = self.ledger.chosen.at(group);
        let loss =
            self.price(slot).loud_sub(self.price(own)).loud_add(self.row_loss(Some(own), slot));
        Move { group, slot, loss, stamp: self.ledger.stamps.at(slot) }
    }

    /// A move that is tabu is made only for want of any other.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn unless_tabu(&self, step: Move) -> Move {
        let is_tabu = step.stamp >= self.state.clock && step.loss != i64::MAX;
        if is_tabu { Move { loss: i64::MAX - 1, ..step } } else { step }
    }

    /// Whether `group` is fixed, or waits to be placed.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn is_held(&self, group: u32) -> bool {
        self.ledger.is_marked(group, mark::FIXED | mark::TRAILED)
    }

    /// The best move of `group` to another slot that is `wanted`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn best_move(&mut self, group: u32, wanted: impl Fn(&Self, u32) -> bool) -> Move {
        let (slots, own) = (self.ledger.slots(group), self.ledger.chosen.at(group));
        self.ledger.tally.work += 5 + (2 + self.row_work) * slots.len() as u64;
        if self.is_held(group) {
            return Move::NONE;
        }
        if slots.len() == 2 {
            let other = own ^ slots.start ^ (slots.start + 1);
            return if wanted(self, other) { self.move_to(group, other) } else { Move::NONE };
        }
        let others = slots.filter(|&slot| slot != own && wanted(self, slot));
        others.fold(Move::NONE, |best, slot| best.or_better(self.move_to(group, slot)))
    }

    /// The best move of `group` if any gains, where no penalty is negative: then only a choice that
    /// costs less than the present one and its penalty can.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn best_descent(&mut self, group: u32) -> Move {
        let (slots, own) = (self.ledger.slots(group), self.ledger.chosen.at(group));
        if slots.len() == 2 || self.is_held(group) {
            return self.best_move(group, |_, _| true);
        }
        self.ledger.tally.work += 5 + slots.len() as u64 / 4;
        let penalty = self.state.rates.penalty.loud_mul(self.ledger.penalties.at(own).into());
        let margin = (penalty >> FADING_UNIT.ilog2()).clamp(0, 1 << 30) as i32;
        // A bound that saturates admits every choice, as it should.
        let (bound, mut best) = (self.ledger.costs.at(own).saturating_add(margin), Move::NONE);
        each_at_most(self.ledger.costs_of(slots.clone()), bound, |choice, _| {
            if slots.start + choice != own {
                best = best.or_better(self.move_to(group, slots.start + choice));
            }
            bound
        });
        best
    }

    /// The best move that may mend a broken term. Of a long term, `breadth` items are tried.
    pub(crate) fn best_mend(&mut self, number: u32, breadth: u32) -> Option<Move> {
        if let Some(row) = self.row(number) {
            return self.best_row_mend(row, breadth.min(100));
        }
        let factor = self.ledger.factor(&self.ledger.terms.at(number))?;
        let (count, mut best) = (factor.items.len() as u32, Move::NONE);
        let mut place = self.state.random.below(count);
        for _ in 0..count.min(breadth) {
            let own = match self.member(&factor, factor.items.at(place)) {
                (group, None) => self.best_move(group, |_, _| true),
                (group, Some(_)) if self.is_held(group) => Move::NONE,
                (group, Some(slot)) => self.move_to(group, slot),
            };
            best = best.or_better(self.unless_tabu(own));
            place = if place + 1 == count { 0 } else { place + 1 };
        }
        best.if_any()
    }

    /// The best of up to `breadth` moves that gain.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn best_gain(&mut self, breadth: u32) -> Gain {
        let (mut best, mut found, mut is_waiting) = (Move::NONE, 0, false);
        let mut place = self.ledger.restless.len;
        for _ in 0..8 * breadth {
            let count = self.ledger.restless.len;
            place = match place.checked_sub(1) {
                _ if count > 2 * breadth => self.state.random.below(count),
                Some(next) if count > 0 => next.min(count - 1),
                _ => break,
            };
            let group = self.ledger.restless.at(place);
            let own = match self.course.has_floor && self.fades() {
                true => self.best_descent(group),
                false => self.best_move(group, |_, _| true),
            };
            if own.loss < 0 && own.stamp > self.state.clock {
                is_waiting = true;
            } else if own.loss < 0 {
                (best, found) = (best.or_better(own), found + 1);
                if found == breadth {
                    break;
                }
            } else {
                self.ledger.unmark(group, mark::RESTLESS);
                self.ledger.restless.remove(place);
            }
        }
        let left = self.ledger.restless.len;
        let is_stuck = left == 0 || is_waiting && left <= 2 * breadth + 8;
        best.if_any().map_or(if is_stuck { Gain::None } else { Gain::Unseen }, Gain::Found)
    }

    /// Of up to `breadth` groups, the best move that lowers the objective, whatever it breaks.
    pub(crate) fn best_wish(&mut self, breadth: u32) -> Option<Move> {
        let mut best = Move::NONE;
        for _ in 0..breadth {
            if self.ledger.wanting.len == 0 {
                break;
            }
            let place = self.state.random.below(self.ledger.wanting.len);
            let group = self.ledger.wanting.at(place);
            let cost = self.ledger.costs.at(self.ledger.chosen.at(group));
            let own = self.best_move(group, |walk, slot| walk.ledger.costs.at(slot) < cost);
            if own.if_any().is_none() {
                self.ledger.unmark(group, mark::WANTING);
                self.ledger.wanting.remove(place);
            }
            if own.stamp < self.state.clock {
                best = best.or_better(own);
            }
        }
        best.if_any()
    }

    /// A random move of a random group.
    pub(crate) fn any_move(&mut self) -> Option<Move> {
        let group = self.state.random.below(self.ledger.groups());
        let slots = self.ledger.slots(group);
        let slot = slots.start + self.state.random.below((slots.len() as u32).loud_sub(1));
        let slot = slot.loud_add(u32::from(slot >= self.ledger.chosen.at(group)));
        (slots.len() > 1 && !self.is_held(group)).then(|| self.move_to(group, slot))
    }

    /// Makes a move, and stamps the slot that it leaves with the time plus `tenure`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn make(&mut self, step: Move, tenure: u32) {
        // A long trial may wrap the clock, which only misjudges for a while what is tabu.
        self.state.clock = self.state.clock.wrapping_add(1);
        let stamp = self.state.clock.wrapping_add(tenure);
        self.ledger.stamps.put(self.ledger.chosen.at(step.group), stamp);
        self.shift(step.group, step.slot);
    }
}
