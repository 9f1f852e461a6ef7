//! Bringing derived values up to date.

use super::program::{Kind, greater, lesser};
use super::state::Mender;
use crate::chain::lists::Lenient;

/// The changes of one value of a ring after which it is taken to climb for ever: in a move, which
/// is then lost, and at the start of a trial, where it leaps to its top.
const MOST_CHANGES: u32 = 3;
const MOST_FINAL_CHANGES: u32 = 100;

impl Mender<'_> {
    /// What its rows make of a derived value.
    #[inline]
    fn wanted(&mut self, number: u32) -> f64 {
        let (program, derived) = (&self.program, self.program.derived.at(number));
        if derived.kind == Kind::Bit {
            return f64::from(self.values.at(self.notes(number)) > 0.0);
        }
        self.work += 4 + u64::from(derived.rows.count());
        let rows =
            program.list(derived.rows).iter().map(|&it| (program.rows.at(it), self.sums.at(it)));
        if derived.kind == Kind::Product {
            return rows.map(|(row, sum)| sum - row.room).product();
        }
        let needs =
            rows.map(|(row, sum)| if sum > 0.0 { row.need(sum, derived.is_whole) } else { 0.0 });
        lesser(needs.fold(0.0, greater), derived.most)
    }

    /// Updates those that are in no ring, in the order in which they depend on each other.
    #[inline]
    pub(super) fn settle(&mut self) {
        while let Some(number) = self.due.pop() {
            let (variable, value) = (self.program.first_derived() + number, self.wanted(number));
            if value != self.values.at(variable) {
                self.set(variable, value);
            }
        }
    }

    /// Updates the rings, lowest value first, which mostly follows their order.
    pub(super) fn settle_rings(&mut self) {
        let first = self.program.first_derived();
        loop {
            self.settle();
            for place in 0..core::mem::take(&mut self.tally.waiting) {
                let number = self.waiting.at(place);
                self.ring.push(number, self.values.at(first + number));
            }
            let Some(number) = self.ring.pop() else { break };
            self.work += 15;
            if self.tally.penalty == f64::INFINITY || !self.has_room(0) {
                continue;
            }
            self.write(self.notes(number) + 2, 0.0);
            let (old, new) = (self.values.at(first + number), self.wanted(number));
            if new == old {
                continue;
            }
            let changes = self.changes.at(number) + 1;
            self.changes.put(number, changes);
            if changes == 1 {
                self.changed.push(number);
            }
            if !self.is_final && changes > MOST_CHANGES {
                self.tally.penalty = f64::INFINITY;
            } else if changes <= MOST_FINAL_CHANGES {
                self.set(first + number, new);
            } else if new > old {
                self.set(first + number, self.program.derived.at(number).most);
            }
        }
        while let Some(number) = self.changed.pop() {
            self.changes.put(number, 0);
        }
    }
}
