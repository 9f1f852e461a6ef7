//! Cost tables and lists of allowed tuples in the ledger. A move takes their charges back, and
//! makes them anew.

use crate::chain::general::ledger::{Ledger, Term, add, mark};
use crate::chain::lists::Lenient;
use crate::loud::LoudArithmetic;
use crate::problems::polynomial::Factor;

impl Ledger<'_> {
    /// Whether a term is charged to `group`: to all once all are decided, and before that to the last.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn is_charged(&self, term: &Term, group: u32) -> bool {
        term.missing == 0 || term.missing == 1 && term.key == group
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn choice(&self, group: u32) -> u32 {
        self.chosen.at(group).loud_sub(self.slots(group).start)
    }

    /// The cell of the present choices in a table over `scope`.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn cell(&self, scope: &[u32]) -> u32 {
        scope.iter().fold(0, |index: u32, &group| {
            index.loud_mul(self.slots(group).len() as u32).loud_add(self.choice(group))
        })
    }

    /// Charges the groups that are `wanted` a line of the table each. `cell` gives a cell's cost and penalty.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub(crate) fn charge_table(
        &mut self,
        term: &Term,
        scope: &[u32],
        wanted: impl Fn(u32) -> bool,
        cell: impl Fn(u32) -> [i32; 2],
    ) {
        let present = self.cell(scope);
        let mut stride = 1u32;
        for &group in scope.iter().rev() {
            let slots = self.slots(group);
            if self.is_charged(term, group) && wanted(group) {
                let mut index = present.loud_sub(stride.loud_mul(self.choice(group)));
                for slot in slots.clone() {
                    let [cost, penalty] = cell(index);
                    add(self.costs, slot, cost);
                    add(self.penalties, slot, penalty);
                    index = index.loud_add(stride);
                }
                self.enlist(group, mark::RESTLESS | mark::WANTING);
                self.tally.work += 8 + 2 * slots.len() as u64;
            }
            stride = stride.loud_mul(slots.len() as u32);
        }
    }

    /// Rewards by `penalty` each choice that completes a tuple. Returns whether none is made.
    pub(crate) fn charge_allowed(&mut self, term: &Term, factor: &Factor, penalty: i32) -> bool {
        if term.missing > 1 {
            return false;
        }
        let mut is_broken = term.missing == 0;
        self.tally.work += 10 + 2 * factor.tuples.len() as u64;
        for tuple in factor.each_tuple() {
            let mut unmade = tuple.iter().zip(factor.items).filter(|&(&slot, &group)| {
                self.chosen.at(group) != slot || term.missing == 1 && group == term.key
            });
            let rewarded = match (unmade.next(), unmade.next()) {
                (None, _) => {
                    is_broken = false;
                    tuple
                }
                (Some((slot, _)), None) => core::slice::from_ref(slot),
                _ => &[],
            };
            rewarded.iter().for_each(|&slot| add(self.penalties, slot, penalty.loud_mul(-1)));
        }
        factor.items.iter().for_each(|&group| self.enlist(group, mark::RESTLESS));
        if term.missing == 1 && self.is_marked(term.key, mark::UNDECIDED) {
            self.enlist(term.key, mark::TRAILED);
        }
        is_broken
    }
}
