//! Opening and closing. A switch is a bit that is on while any group uses it, as a depot or a bin is.

use super::moves::next;
use super::program::NONE;
use super::state::Mender;
use crate::chain::lists::Lenient;

/// The draws in which a switch that is on, or off, is looked for.
const DRAWS: u32 = 30;

impl Mender<'_> {
    /// Opens a switch and pulls in the groups that gain, or closes one and sends its groups to their
    /// cheapest other choices, or both.
    pub(super) fn open_and_close(&mut self) {
        let program = self.program;
        let (sort, group) = (self.random.below(4), self.random.below(program.groups.len() as u32));
        let switch_of =
            |slot: u32| Some(program.variables.at(slot).switch).filter(|&it| it != NONE);
        let is_on =
            |mender: &Self, switch: u32| mender.values.at(program.first_derived() + switch) > 0.0;
        let opened = (0..if sort == 0 { 0 } else { DRAWS })
            .find_map(|_| switch_of(self.other_slot(group)?).filter(|&it| !is_on(self, it)));
        let closed = match sort {
            1 => None,
            2 => switch_of(self.chosen.at(group)),
            _ => {
                (0..DRAWS).find_map(|_| self.any_of(program.switches).filter(|&it| is_on(self, it)))
            }
        };
        self.work += 30;
        opened.into_iter().for_each(|switch| self.hold(switch, 1.0));
        closed.into_iter().for_each(|switch| self.close(switch));
        if let Some(switch) = opened {
            self.pull(switch);
            self.hold(switch, -1.0);
        }
    }

    /// Counts one more row that asks for `switch`, or one fewer.
    fn hold(&mut self, switch: u32, change: f64) {
        if self.has_room(0) {
            let count = self.notes(switch);
            self.write(count, self.values.at(count) + change);
            self.due.push(switch, switch.into());
            self.settle();
        }
    }

    fn close(&mut self, switch: u32) {
        let (program, derived) = (self.program, self.program.derived.at(switch));
        let (rows, users) = (program.list(derived.rows), program.list(derived.users));
        let evict = |mender: &mut Self, slot: u32| {
            if slot < program.first_integer()
                && mender.values.at(slot) > 0.0
                && mender.loss() < f64::INFINITY
            {
                let group = program.variables.at(slot).decision;
                let place = mender.random.below(mender.homeless.len + 1);
                mender.homeless.push(group);
                let last = mender.homeless.at(place);
                mender.homeless.items.put(mender.homeless.len - 1, last);
                mender.homeless.items.put(place, group);
                mender.choose(group, NONE);
            }
        };
        if let [row] = *rows {
            (0..self.helper_counts.at(row))
                .for_each(|place| evict(self, self.helper(row, place).index));
        } else {
            self.work += users.len() as u64;
            users.iter().for_each(|&slot| evict(self, slot));
        }
        if self.random.chance(512) {
            let homeless =
                self.homeless.items.get_mut(..self.homeless.len as usize).unwrap_or_default();
            crate::sort::heapsort(homeless, |a, b| {
                program.groups.at(a).size < program.groups.at(b).size
            });
        }
        while let Some(group) = self.homeless.pop() {
            let slot = self.cheapest_slot(group, switch);
            self.choose(group, slot);
        }
    }

    /// For an undecided `group`, which is not to use the switch that is `closed`.
    fn cheapest_slot(&mut self, group: u32, closed: u32) -> u32 {
        let own = self.program.groups.at(group);
        let (first, count) = (own.slots.0, own.slots.count());
        let mut rank = if own.is_ranked { 0 } else { self.random.below(count) };
        let (mark, before, mut best) = (self.tally, self.loss(), (f64::INFINITY, first));
        for _ in 0..count {
            let slot = first + rank;
            let variable = self.program.variables.at(slot);
            rank = next(rank, count);
            if own.is_plain && variable.cost >= best.0 {
                break;
            }
            if variable.switch != closed {
                self.choose(group, slot);
                if self.loss() - before < best.0 {
                    best = (self.loss() - before, slot);
                }
                self.undo(mark);
            }
        }
        best.1
    }

    fn pull(&mut self, switch: u32) {
        let program = self.program;
        let users = program.list(program.derived.at(switch).users);
        self.work += 2 * users.len() as u64;
        for &slot in users {
            let group = program.variables.at(slot).decision;
            if slot < self.chosen.at(group) && program.groups.at(group).is_ranked {
                let (mark, before) = (self.tally, self.loss());
                self.choose(group, slot);
                if self.loss() >= before {
                    self.undo(mark);
                }
            }
        }
    }
}
