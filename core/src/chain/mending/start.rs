//! The first state of a trial: a given answer, or one that is constructed.
//!
//! Construction places one group after another where it breaks least and then costs least. A row
//! that is full, even if all undecided groups help it, rules out choices. A group that is down to
//! one goes next, which for clauses is unit propagation.

use super::program::{NONE, positive};
use super::state::Mender;
use crate::chain::lists::Lenient;

/// How much more a broken row counts for than in the search.
const STRICTNESS: f64 = 1e4;

impl Mender<'_> {
    /// Takes in the rows with all variables at 0.
    fn open_rows(&mut self) {
        self.climate.strictness = STRICTNESS * self.course.cost;
        self.climate.fill = self.course.fill;
        self.climate.aim = 1.0;
        for (number, &constant) in (0..).zip(self.program.constants) {
            self.sums.put(number, constant);
            if constant > 0.0 && self.has_room(1) {
                self.turn(number, 0.0, constant);
            }
            self.list_row(number);
        }
        (0..self.program.variables.len() as u32).for_each(|variable| self.relist(variable));
        self.settle_rings();
        self.commit();
    }

    /// Begins at an `answer` in the form of [`record`](Self::record).
    pub fn load(&mut self, answer: &[u32]) {
        self.open_rows();
        for (decision, &choice) in (0..).zip(answer) {
            match self.program.integer(decision) {
                Some(variable) => self.set(variable, choice.into()),
                None => self.choose(decision, choice),
            }
        }
        self.settle_rings();
        self.commit();
        self.begin_moves();
    }

    /// Begins at an answer of its own, with the integers at 0. It gives up if `is_stopped`.
    pub fn construct(&mut self, is_stopped: &dyn Fn() -> bool) -> Option<()> {
        self.open_rows();
        let program = self.program;
        // Until the moves begin, `weights` holds the most that undecided variables can take off
        // each row, and `stamps` the choices that each group has lost.
        self.weights.fill(0.0);
        for variable in 0..program.variables.len() as u32 {
            self.count_hope(variable, 1.0);
        }
        (0..program.rows.len() as u32).for_each(|row| self.propagate(row));
        for group in
            (0..program.groups.len() as u32).filter(|&it| program.groups.at(it).slots.count() == 1)
        {
            self.place(group);
        }
        for &next in program.order.iter().filter(|&&it| program.integer(it).is_none()) {
            while self.chosen.at(next) == NONE {
                (!is_stopped()).then_some(())?;
                let group = self.homeless.pop().unwrap_or(next);
                self.place(group);
            }
        }
        self.homeless.len = 0;
        self.stamps.fill(0);
        self.begin_moves();
        Some(())
    }

    fn count_hope(&mut self, variable: u32, sign: f64) {
        let most = self.program.most(variable);
        for entry in self.program.column(variable).iter().filter(|it| it.weight < 0.0) {
            self.weights
                .put(entry.index, self.weights.at(entry.index) + sign * most * entry.weight);
        }
    }

    /// How far `row` must end up broken, with so much `more` in its sum; negative if it has room.
    fn certain_excess(&self, row: u32, more: f64) -> f64 {
        self.sums.at(row) + self.weights.at(row) + more - self.program.rows.at(row).room
    }

    fn place(&mut self, group: u32) {
        let (program, slots) = (self.program, self.program.groups.at(group).slots);
        if self.chosen.at(group) != NONE {
            return;
        }
        (slots.0..slots.1).for_each(|slot| self.count_hope(slot, -1.0));
        // Hopes stand in the place of weights, so every row has the least weight.
        self.climate.least_weight = self.climate.strictness;
        let (mark, mut best) = (self.tally, ((f64::INFINITY, f64::INFINITY), slots.0));
        self.is_final = false;
        for slot in slots.0..slots.1 {
            let rows = program.column(slot).iter().map(|it| (it, program.rows.at(it.index)));
            let certain = rows.filter(|it| it.1.step != 0.0).map(|(entry, row)| {
                let [before, after] =
                    [0.0, entry.weight].map(|it| self.certain_excess(entry.index, it));
                row.scale * (positive(after) - positive(before))
            });
            let certain: f64 = certain.sum();
            let least = if program.groups.at(group).is_plain {
                program.variables.at(slot).cost
            } else {
                f64::MIN
            };
            self.work += 2 + program.column(slot).len() as u64;
            if (certain, least) >= best.0 {
                continue;
            }
            self.choose(group, slot);
            if (certain, self.loss()) < best.0 {
                self.settle_rings();
            }
            let rank = if self.loss() < f64::INFINITY {
                (certain, self.loss())
            } else {
                (f64::MAX, certain)
            };
            if rank < best.0 {
                best = (rank, slot);
            }
            self.undo(mark);
        }
        self.is_final = true;
        self.choose(group, best.1);
        self.settle_rings();
        self.commit();
        for entry in program.columns.part(
            program.variables.at(slots.0).column.0 as usize
                ..program.variables.at(slots.1 - 1).column.1 as usize,
        ) {
            self.propagate(entry.index);
        }
    }

    /// If `row` has just become full, takes choices from its undecided groups.
    fn propagate(&mut self, number: u32) {
        let (program, row) = (self.program, self.program.rows.at(number));
        // A price of 2 marks a row that has been here.
        if row.step == 0.0
            || self.prices.at(number) > 1.0
            || self.certain_excess(number, 0.5 / row.scale) <= 0.0
        {
            return;
        }
        self.prices.put(number, 2.0);
        for entry in
            program.entries_of(number).iter().take_while(|it| it.index < program.first_integer())
        {
            let group = program.variables.at(entry.index).decision;
            let (spare, lost) = (program.groups.at(group).slots.count() - 1, self.stamps.at(group));
            if self.chosen.at(group) == NONE && lost < spare {
                let lost = if entry.weight > 0.0 { lost + 1 } else { spare };
                self.stamps.put(group, lost);
                if lost == spare {
                    self.homeless.push(group);
                }
            }
        }
        self.work += u64::from(row.entries.count());
    }
}
