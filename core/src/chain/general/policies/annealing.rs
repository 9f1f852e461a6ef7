//! The paper's policy: each group in turn draws its choice, at a temperature that falls.

use crate::Weights;
use crate::chain::general::Walk;
use crate::chain::general::gauge::FINE;
use crate::chain::general::scan::each_at_most;
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;
use crate::random::LARGEST_VARIATE;

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    pub(crate) fn step_by_annealing(&mut self) {
        let group = self.state.cursor;
        self.state.cursor = if group + 1 < self.ledger.groups() { group + 1 } else { 0 };
        if group == 0 {
            self.cool();
            self.raise_broken();
        }
        let (slots, own) = (self.ledger.slots(group), self.ledger.chosen.at(group));
        self.ledger.tally.work += 4 + slots.len() as u64 / 6;
        if self.is_held(group) {
            return;
        }
        let (heat, mut least, mut best) = (self.state.heat, self.price(own), own);
        let (reach, mut random, mut draws) = (LARGEST_VARIATE.loud_mul(heat), self.state.random, 0);
        let mut consider = |slot: u32, price: i64| {
            if price.loud_sub(reach) <= least && slot != own {
                let drawn = price.loud_sub(random.exponential(heat));
                (least, best) = if drawn <= least { (drawn, slot) } else { (least, best) };
                draws += 1;
            }
        };
        if self.problem.has_factors() {
            self.ledger.tally.work += slots.len() as u64;
            slots.for_each(|slot| consider(slot, self.price(slot)));
        } else {
            // A bound that saturates admits every choice, as it should.
            let bound =
                self.ledger.costs.at(own).saturating_add((reach / FINE).min(1 << 30) as i32);
            each_at_most(self.ledger.costs_of(slots.clone()), bound, |choice, cost| {
                consider(slots.start + choice, FINE * i64::from(cost));
                bound
            });
        }
        self.state.random = random;
        self.ledger.tally.work += 3 * draws;
        if best != own {
            self.shift(group, best);
        }
    }
}
