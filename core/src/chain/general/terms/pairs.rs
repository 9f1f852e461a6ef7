//! The host's pair terms in the ledger.

use crate::Weights;
use crate::chain::general::ledger::mark;
use crate::chain::general::{PairWeight, Turn, Walk};
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;

impl<S: Weights, const KINDS: u8> Walk<'_, S, KINDS> {
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn push_pairs(&mut self, turn: Turn) {
        let Some(pairs) = self.pairs() else { return };
        let (ledger, floor) = (&mut self.ledger, self.course.floor());
        let (neighbours, mut work) = pairs.push(turn, ledger.costs);
        if !ledger.pair_weights.is_empty() {
            let (first, list) = (ledger.terms.len() as u32, &mut ledger.broken);
            let broken = &mut |pair: u32, weight: &mut PairWeight| {
                if weight.0 & PairWeight::LISTED == 0 {
                    weight.0 |= PairWeight::LISTED;
                    list.push(first + pair);
                }
            };
            work += pairs.push_penalties(
                turn,
                ledger.chosen,
                ledger.pair_weights,
                ledger.penalties,
                broken,
            );
        }
        ledger.tally.work += u64::from(work);
        let listed = ledger.restless.len.min(ledger.wanting.len);
        if self.course.policy.keeps_lists() && listed < ledger.groups() {
            ledger.tally.work += neighbours.len() as u64;
            for &group in neighbours {
                if ledger.costs.at(ledger.chosen.at(group)) > floor {
                    ledger.enlist(group, mark::RESTLESS | mark::WANTING);
                }
            }
        }
    }

    pub(crate) fn reweigh_pair(&mut self, pair: u32, amount: i32) {
        let (Some(pairs), ledger) = (self.pairs(), &mut self.ledger) else { return };
        let weight = ledger.pair_weights.at(pair).0;
        ledger
            .pair_weights
            .put(pair, PairWeight((weight as i32).loud_add(amount.loud_mul(4)) as u32));
        for group in pairs.charge(pair, amount, ledger.chosen, ledger.penalties) {
            ledger.enlist(group, mark::RESTLESS);
        }
        ledger.tally.work += 25;
    }
}
