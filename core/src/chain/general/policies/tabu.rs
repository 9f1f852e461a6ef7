//! The policy of tabu memory: always make the best move, but not back to a choice just left.

use crate::Weights;
use crate::chain::general::Walk;
use crate::chain::general::ledger::mark;
use crate::chain::general::moves::Move;
use crate::chain::general::scan::each_at_most;
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    pub(crate) fn step_by_tabu(&mut self) {
        let (floor, clock) = (self.course.floor(), self.state.clock);
        // A move to a new record is never tabu. Bounds saturate, and then admit every choice.
        let to_record = self.state.best.1.loud_sub(self.ledger.tally.value);
        let to_record = to_record.clamp(i32::MIN.into(), 0) as i32;
        let (mut least, mut best, mut ties) = (i32::MAX, Move::NONE, 0);
        let mut place = self.state.random.below(self.ledger.restless.len);
        for _ in 0..self.ledger.restless.len.min(self.course.breadth) {
            let ledger = &mut self.ledger;
            place = if place < ledger.restless.len { place } else { 0 };
            let group = ledger.restless.at(place);
            let (own, slots) = (ledger.chosen.at(group), ledger.slots(group));
            let cost = ledger.costs.at(own);
            if cost <= floor || ledger.is_marked(group, mark::FIXED) {
                ledger.unmark(group, mark::RESTLESS);
                ledger.restless.remove(place);
                continue;
            }
            place += 1;
            ledger.tally.work += 3 + slots.len() as u64 / 6;
            each_at_most(
                ledger.costs_of(slots.clone()),
                cost.saturating_add(least),
                |choice, other| {
                    let (slot, loss) = (slots.start + choice, other.loud_sub(cost));
                    if slot != own && (ledger.stamps.at(slot) <= clock || loss < to_record) {
                        ties = if loss < least { 1 } else { ties + 1 };
                        if ties == 1 || self.state.random.below(ties) == 0 {
                            (least, best) =
                                (loss, Move { group, slot, loss: loss.into(), stamp: 0 });
                        }
                    }
                    cost.saturating_add(least)
                },
            );
        }
        // Where few groups have a reason to move, the more there are, the longer they must wait.
        let crowd = if floor == i32::MIN {
            0
        } else {
            self.ledger.restless.len.loud_mul(self.course.tenure) / 24
        };
        let tenure = self.course.tenure / 4 + self.state.random.below(self.course.tenure) + crowd;
        if let Some(step) = best.if_any().or_else(|| self.any_move()) {
            self.make(step, tenure);
        }
    }
}
