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
        let (rows, sums) = (program.list(derived.rows), &*self.sums);
        self.work += 4;
        if derived.kind == Kind::Product {
            self.work += rows.len() as u64;
            return rows.iter().map(|&it| sums.at(it) - program.rows.at(it).room).product();
        }
        let need = |row: u32| match sums.at(row) {
            sum if sum > 0.0 => program.rows.at(row).need(sum, derived.is_whole),
            _ => 0.0,
        };
        // No row asks for more than the present value, or than the one that has been noted.
        let (notes, value) = (self.notes(number), self.values.at(program.first_derived() + number));
        let (risen, asked) = (self.values.at(notes) as u32, self.values.at(notes + 1));
        let mut most = if asked > 0.0 { need(risen) } else { 0.0 };
        let enough =
            if derived.kind == Kind::Least { greater(value, asked) } else { f64::INFINITY };
        self.values.put(notes + 1, 0.0);
        for &row in rows {
            if most >= enough {
                break;
            }
            (most, self.work) = (greater(most, need(row)), self.work + 1);
        }
        lesser(most, derived.most)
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
