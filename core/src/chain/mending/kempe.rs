//! Kempe chains: a group takes another choice, its rivals there take the one that it left, and so on.
//!
//! Mending a conflict does the same, row by row. But where most choices are barred, chains are long
//! and nearly all lose, so they are priced before any row is touched.

use super::moves::LONGEST;
use super::program::NONE;
use super::state::Mender;
use crate::chain::lists::Lenient;

/// A chain of `n` groups is proposed by each of them, so it is followed with a chance of this over `n`.
const SURE_LENGTH: u32 = 2;

impl Mender<'_> {
    /// Plays a chain and mends what else it breaks, unless its slots and pairs alone lose more than
    /// `tolerance`. That loss is then the move's.
    pub(super) fn exchange_chain(&mut self, tolerance: f64) {
        let Some(choices) = self.gather_chain() else { return };
        let other = |choice: u32| choices[0] ^ choices[1] ^ choice;
        let (mut loss, mut priced) = (0.0, 0);
        while priced < self.homeless.len {
            let group = self.homeless.at(priced);
            let choice = other(self.lines.at(group));
            let Some(slot) = self.slot_for(group, choice) else { break };
            let [old, new] = [self.chosen.at(group), slot].map(|it| self.program.variables.at(it));
            loss += new.cost - old.cost + self.change_in_pairs(group, choice);
            self.lines.put(group, choice);
            priced += 1;
        }
        for group in (0..priced).map(|place| self.homeless.at(place)) {
            self.lines.put(group, other(self.lines.at(group)));
        }
        if priced < self.homeless.len || loss > tolerance {
            self.tally.loss = if priced < self.homeless.len { 0.0 } else { loss };
            self.homeless.len = 0;
            return;
        }
        while let Some(group) = self.homeless.pop() {
            let slot = self.slot_for(group, other(self.lines.at(group)));
            self.stamps.put(group, self.moves);
            self.choose(group, slot.unwrap_or(NONE));
        }
        self.mend_on(tolerance, LONGEST, self.course.tries);
    }

    /// Lists the groups of a random chain as homeless, and returns its two choices.
    fn gather_chain(&mut self) -> Option<[u32; 2]> {
        let program = self.program;
        let first = self.any_of(program.order).filter(|&it| program.integer(it).is_none())?;
        let choices = [self.lines.at(first), program.variables.at(self.other_slot(first)?).choice];
        choices.iter().all(|&it| it < program.widest).then_some(())?;
        let longest = (SURE_LENGTH << 10) / (1 + self.random.below(1 << 10));
        // A group leaves the takers of its choice while it is listed.
        self.homeless.push(first);
        self.toggle_taker(first);
        let mut place = 0;
        while place < self.homeless.len && self.homeless.len <= longest {
            let group = self.homeless.at(place);
            let taken = choices[0] ^ choices[1] ^ self.lines.at(group);
            let rivals = program.list(program.groups.at(group).rivals).as_chunks().0;
            for &[word, mask] in rivals {
                let at = word * program.widest + taken;
                let mut found = self.takers.at(at) & mask;
                self.takers.put(at, self.takers.at(at) ^ found);
                while found != 0 {
                    self.homeless.push(32 * word + found.trailing_zeros());
                    found &= found - 1;
                }
            }
            (place, self.work) = (place + 1, self.work + 6 + rivals.len() as u64 / 2);
        }
        (0..self.homeless.len).for_each(|it| self.toggle_taker(self.homeless.at(it)));
        let is_whole = self.homeless.len <= longest;
        self.homeless.len *= u32::from(is_whole);
        is_whole.then_some(choices)
    }

    /// Counts `group` among the takers of its present choice, or ceases to.
    #[inline(always)]
    pub(super) fn toggle_taker(&mut self, group: u32) {
        let (line, widest) = (self.lines.at(group), self.program.widest);
        if line < widest {
            let at = group / 32 * widest + line;
            self.takers.put(at, self.takers.at(at) ^ 1 << (group % 32));
        }
    }

    #[inline(always)]
    fn slot_for(&self, group: u32, choice: u32) -> Option<u32> {
        let slots = self.program.groups.at(group).slots;
        let is_it = |&slot: &u32| self.program.variables.at(slot).choice == choice;
        let in_order = Some(slots.0 + choice).filter(|it| *it < slots.1 && is_it(it));
        in_order.or_else(|| (slots.0..slots.1).find(is_it))
    }
}
