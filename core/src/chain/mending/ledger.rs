//! Changing a variable, with all that follows for the rows, and taking changes back.

use super::layout::NOTES;
use super::program::{Kind, NONE, Row, greater, lesser, positive};
use super::state::{Mender, Tally};
use crate::chain::lists::Lenient;
use crate::loud::LoudLookup;

/// On the trail, this bit marks the choice of a group.
const CHOICE: u32 = 1 << 31;

impl Mender<'_> {
    /// What the move has lost so far.
    #[inline(always)]
    pub(super) fn loss(&self) -> f64 {
        self.tally.loss + self.tally.penalty
    }

    /// Where the notes on a derived value begin.
    #[inline(always)]
    pub(super) fn notes(&self, derived: u32) -> u32 {
        (self.program.variables.len() as u32).wrapping_add(NOTES.wrapping_mul(derived))
    }

    #[inline(always)]
    fn log(&mut self, what: u32, earlier: f64) {
        self.trail.put(self.tally.trail, what);
        self.earlier.put(self.tally.trail, earlier);
        self.tally.trail += 1;
    }

    #[inline(always)]
    pub(super) fn write(&mut self, place: u32, value: f64) {
        self.log(place, self.values.at(place));
        self.values.put(place, value);
    }

    /// Whether the trail has room for a change with so many `entries`. If not, the move is lost.
    #[inline(always)]
    pub(super) fn has_room(&mut self, entries: usize) -> bool {
        if self.tally.trail as usize + 2 * entries + 8 <= self.trail.len() {
            return true;
        }
        match self.is_final {
            true => self.commit(),
            false => self.tally.penalty = f64::INFINITY,
        }
        self.is_final
    }

    /// Derived values only become due.
    #[inline]
    pub(super) fn set(&mut self, variable: u32, value: f64) {
        let column = self.program.column(variable);
        if !self.has_room(column.len()) {
            return;
        }
        let change = value - self.values.at(variable);
        self.write(variable, value);
        self.pay(change * self.program.variables.at(variable).cost);
        self.work += 6 + column.len() as u64;
        for entry in column {
            let Some(sum) = self.sums.get_mut(entry.index as usize).loud() else { continue };
            let (old, new) = (*sum, *sum + change * entry.weight);
            *sum = new;
            if greater(old, new) > 0.0 {
                self.turn(entry.index, old, new);
            }
        }
    }

    #[inline(always)]
    fn pay(&mut self, cost: f64) {
        self.tally.cost += cost;
        self.tally.loss += cost;
    }

    /// What a unit beyond the room of a row counts for.
    #[inline(always)]
    pub(super) fn weight(&self, number: u32, row: &Row) -> f64 {
        let climate = &self.climate;
        greater(self.weights.at(number) * climate.strictness, climate.least_weight) * row.scale
    }

    /// The same for a unit within it. A price that is far above the other costs would wall the
    /// search in, so it too starts low and grows.
    #[inline(always)]
    pub(super) fn price(&self, number: u32, row: &Row) -> f64 {
        let climate = &self.climate;
        let grown = greater(self.prices.at(number) * climate.strictness, climate.least_price);
        lesser(grown * row.scale, row.price)
    }

    /// Follows the sum of a row from `old` to `new`.
    #[inline(always)]
    pub(super) fn turn(&mut self, number: u32, old: f64, new: f64) {
        let rows = self.program.rows;
        let Some(row) = rows.get(number as usize).loud() else { return };
        self.work += 3;
        if row.step == 0.0 {
            return self.due.push(row.defines, row.defines.into());
        }
        let (was_beyond, is_beyond) = (positive(old - row.room), positive(new - row.room));
        if was_beyond != is_beyond {
            self.tally.penalty += self.weight(number, row) * (is_beyond - was_beyond);
            self.tally.excess += row.scale * (is_beyond - was_beyond);
            self.tally.broken += i32::from(is_beyond > 0.0) - i32::from(was_beyond > 0.0);
            if is_beyond > was_beyond {
                self.worsen(number);
            }
        }
        if row.room == 0.0 {
            return;
        }
        let inside = lesser(positive(new), row.room) - lesser(positive(old), row.room);
        if row.defines != NONE {
            return self.turn_definition(number, row, [old, new], inside);
        }
        self.tally.cost += row.price * inside;
        self.tally.loss += self.price(number, row) * inside;
        if row.price * inside > 0.0 {
            self.worsen(number);
        }
    }

    /// The same for a row that defines a value, of whose room so much more is taken `inside`.
    #[inline(always)]
    fn turn_definition(&mut self, number: u32, row: &Row, [old, new]: [f64; 2], inside: f64) {
        let all = self.program.derived;
        let Some(derived) = all.get(row.defines as usize).loud() else { return };
        let value = self.values.at(self.program.first_derived() + row.defines);
        let notes = self.notes(row.defines);
        if derived.kind == Kind::Bit {
            if derived.fill > 0.0 && inside != 0.0 {
                // With a concave cost on the fill, emptying pays before it is complete.
                let load = self.values.at(notes + 1);
                self.write(notes + 1, load + inside);
                let (before, after) = (load * derived.fill, (load + inside) * derived.fill);
                self.tally.loss += self.climate.fill
                    * derived.pressure
                    * (after - before)
                    * (1.0 - before - after);
            }
            if (old > 0.0) != (new > 0.0) {
                let count = self.values.at(notes) + if new > 0.0 { 1.0 } else { -1.0 };
                self.write(notes, count);
                if (count > 0.0) != (value > 0.0) {
                    self.due.push(row.defines, row.defines.into());
                    if count > 0.0 {
                        self.worsen(number);
                    }
                }
            }
            return;
        }
        let need = row.need(new, derived.is_whole);
        let mut is_worse = need > value && derived.kind == Kind::Least;
        if derived.margin > 0.0 {
            // Each row above the aim is charged, which gives the plateaus of a maximum a slope.
            let aim = self.aims.at(row.defines) * row.step;
            let above = positive(new - aim) - positive(old - aim);
            self.tally.loss += self.climate.aim * row.price * above;
            is_worse = above > 0.0;
        }
        if is_worse {
            self.worsen(number);
        }
        if need > value || need < value && row.need(old, derived.is_whole) >= value {
            if derived.kind == Kind::Least {
                if need > greater(value, self.values.at(notes + 1)) {
                    self.values.put(notes, number.into());
                    self.values.put(notes + 1, need);
                }
                self.due.push(row.defines, row.defines.into());
            } else if self.values.at(notes + 2) == 0.0 {
                self.write(notes + 2, 1.0);
                self.waiting.put(self.tally.waiting, row.defines);
                self.tally.waiting += 1;
            }
        }
    }

    #[inline(always)]
    fn worsen(&mut self, row: u32) {
        if let Some([own, left, ..]) = self.worsened.get_mut(2 * self.tally.worsened as usize..) {
            (*own, *left) = (row, self.left);
            self.tally.worsened += 1;
        }
    }

    /// Gives `group` this `slot`, or leaves it undecided if that is [`NONE`].
    #[inline]
    pub(super) fn choose(&mut self, group: u32, slot: u32) {
        let old = self.chosen.at(group);
        self.left = old;
        if old != NONE {
            self.set(old, 0.0);
        }
        if slot != NONE {
            self.set(slot, 1.0);
        }
        if self.has_room(0) {
            if !self.program.pairs.is_empty() {
                let cost = self.change_in_pairs(group, self.line(slot));
                self.pay(cost);
            }
            self.log(CHOICE | group, old.into());
            self.seat(group, slot);
        }
        self.settle();
    }

    #[inline(always)]
    fn line(&self, slot: u32) -> u32 {
        self.program.variables.get(slot as usize).map_or(NONE, |it| it.choice)
    }

    #[inline(always)]
    fn seat(&mut self, group: u32, slot: u32) {
        self.chosen.put(group, slot);
        if self.has_lines {
            self.toggle_taker(group);
            self.lines.put(group, self.line(slot));
            self.toggle_taker(group);
        }
    }

    /// What its pairs would cost more if `group` took this `line`.
    #[inline]
    pub(super) fn change_in_pairs(&mut self, group: u32, line: u32) -> f64 {
        let pairs = self.program.pairs.part(self.program.groups.at(group).pairs.range());
        let (cells, mut cost) = (self.program.cells, 0.0);
        // Any line or column of an undecided group is beyond all cells.
        let [old, new] = [self.lines.at(group), line].map(u64::from);
        for pair in pairs {
            let column = u64::from(pair.first) + u64::from(self.lines.at(pair.group));
            let cell = |line: u64| {
                let place = usize::try_from(column + line * u64::from(pair.width));
                place.ok().and_then(|it| cells.get(it)).map_or(0.0, |&it| f64::from(it))
            };
            cost += pair.factor * (cell(new) - cell(old));
        }
        self.work += 4 + pairs.len() as u64 / 3;
        cost
    }

    /// Takes back all changes since the tally was `mark`.
    #[inline]
    pub(super) fn undo(&mut self, mark: Tally) {
        for place in (mark.trail..self.tally.trail).rev() {
            let (what, earlier) = (self.trail.at(place), self.earlier.at(place));
            if what >= CHOICE {
                self.seat(what ^ CHOICE, earlier as u32);
                continue;
            }
            let change = earlier - self.values.at(what);
            self.values.put(what, earlier);
            let Some(variable) = self.program.variables.get(what as usize) else { continue };
            for entry in self.program.columns.part(variable.column.range()) {
                self.sums.put(entry.index, self.sums.at(entry.index) + change * entry.weight);
            }
        }
        self.tally = mark;
    }

    /// Keeps the changes.
    pub(super) fn commit(&mut self) {
        for place in 0..self.tally.trail {
            let what = self.trail.at(place);
            let Some(variable) = self.program.variables.get(what as usize) else { continue };
            if variable.decision != NONE {
                self.unrecorded.include(variable.decision, true);
            }
            self.relist(what);
        }
        let Tally { cost, excess, broken, waiting, .. } = self.tally;
        let excess = if broken == 0 { 0.0 } else { greater(excess, f64::MIN_POSITIVE) };
        self.tally = Tally { cost, excess, broken, waiting, ..Tally::default() };
    }
}
