//! The mending move: one change, then a change in a row that this made worse, and so on.

use super::program::{Entry, Kind, NONE, Span, ceiling, greater, lesser};
use super::state::Mender;
use crate::chain::lists::Lenient;

/// The most changes in a move.
pub(super) const LONGEST: u32 = 200;
/// The rows that got worse last, of which one is mended.
const RECENT: u32 = 20;
/// The chance in 1024 that a group that must leave a row goes where another has just left.
const FOLLOWING: u32 = 970;
/// The most derived values through which the cause of a row's sum is traced.
const DEEPEST: u32 = 1000;

/// A slot to choose, or an integer and its value.
#[derive(Clone, Copy, PartialEq)]
struct Change {
    variable: u32,
    value: f64,
}

impl Change {
    fn slot(variable: u32) -> Self {
        Self { variable, value: 1.0 }
    }
}

/// The number after `place` among so many, in a circle.
#[inline(always)]
pub(super) fn next(place: u32, count: u32) -> u32 {
    if place + 1 < count { place + 1 } else { 0 }
}

impl<'a> Mender<'a> {
    /// Makes up to so many `changes`, and stops once they lose no more than `tolerance`.
    pub(super) fn mend(&mut self, tolerance: f64, is_focused: bool, changes: u32, tries: u32) {
        let Some(first) = (if is_focused { self.focused_change() } else { self.any_change() })
        else {
            return;
        };
        self.keep(first);
        self.mend_on(tolerance, changes, tries);
    }

    /// The same after the first change.
    #[inline]
    pub(super) fn mend_on(&mut self, tolerance: f64, changes: u32, tries: u32) {
        for made in 1..changes {
            if self.loss() <= tolerance || self.tally.penalty == f64::INFINITY {
                return;
            }
            let Some([row, left]) = self.most_urgent() else { return };
            let count = self.helper_counts.at(row);
            // A conflict leaves no choice, so a Kempe chain is followed to its end.
            let is_forced = count == 1 && self.program.rows.at(row).is_conflict;
            if made > 1 && !is_forced && !self.random.chance(self.course.persistence) {
                return;
            }
            let (mark, mut place) = (self.tally, self.random.below(count));
            let (mut best, mut least, mut tries_left) = (None, f64::INFINITY, tries);
            for _ in 0..count.min(tries + 2) {
                place = next(place, count);
                let Some(change) = self.change_by(row, place, left) else { continue };
                if tries == 1 || count == 1 {
                    best = Some(change);
                    break;
                }
                self.play(change);
                let loss = self.loss();
                if loss <= tolerance {
                    return;
                }
                self.undo(mark);
                if loss < least {
                    (best, least) = (Some(change), loss);
                }
                tries_left -= 1;
                if tries_left == 0 {
                    break;
                }
            }
            let Some(change) = best else { return };
            self.keep(change);
        }
    }

    #[inline(always)]
    fn play(&mut self, Change { variable, value }: Change) {
        if variable < self.program.first_integer() {
            return self.choose(self.program.variables.at(variable).decision, variable);
        }
        self.left = NONE;
        self.set(variable, value);
        self.settle();
    }

    /// Plays a change that the rest of the move may not reverse.
    fn keep(&mut self, change: Change) {
        self.stamps.put(self.program.variables.at(change.variable).decision, self.moves);
        self.play(change);
    }

    /// The sum above which a row is worth mending, short of being broken.
    #[inline(always)]
    fn threshold(&self, number: u32) -> f64 {
        let row = self.program.rows.at(number);
        self.aims.get(row.defines as usize).map_or(0.0, |aim| aim * row.step)
    }

    /// A row that is still worse, and the slot that was left then. It favours the rows that cost
    /// most and have the fewest helpers.
    fn most_urgent(&mut self) -> Option<[u32; 2]> {
        let (mut best, mut seen) = ((-1.0, None), 0);
        for place in (0..self.tally.worsened).rev() {
            let (number, left) = (self.worsened.at(2 * place), self.worsened.at(2 * place + 1));
            let (row, sum) = (self.program.rows.at(number), self.sums.at(number));
            let count = self.helper_counts.at(number);
            self.work += 3;
            let (rate, excess) = match sum > row.room {
                true => (self.weight(number, &row), sum - row.room),
                false if row.defines == NONE => (self.price(number, &row), sum),
                false => (row.price, sum - self.threshold(number)),
            };
            if excess <= 0.0 || count == 0 {
                self.tally.worsened -= 1;
                for half in 0..2 {
                    self.worsened
                        .put(2 * place + half, self.worsened.at(2 * self.tally.worsened + half));
                }
                continue;
            }
            let urgency = rate * lesser(excess * row.scale, 1.0) * f64::from(self.random.bits())
                / (row.scale * f64::from(count));
            if urgency > best.0 {
                best = (urgency, Some([number, left]));
            }
            seen += 1;
            if seen == RECENT || count == 1 && row.is_conflict {
                break;
            }
        }
        best.1
    }

    /// A change in a broken row, or else in a row that holds a maximum up.
    fn focused_change(&mut self) -> Option<Change> {
        let (program, broken) = (self.program, &self.broken.list);
        let row = if broken.len > 0 {
            broken.at(self.random.below(broken.len))
        } else {
            let maximum = program.derived.at(self.any_of(program.maxima)?);
            self.in_turn(program.list(maximum.rows))
                .take(32)
                .find(|&row| self.sums.at(row) > self.threshold(row))?
        };
        let count = self.helper_counts.at(row);
        let place = self.random.below(count);
        if count == 0 { None } else { self.change_by(row, place, NONE) }
    }

    pub(super) fn any_of<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.random.below(items.len() as u32) as usize).copied()
    }

    /// All `items`, from a random one on.
    #[inline(always)]
    fn in_turn<T: Copy>(&mut self, items: &'a [T]) -> impl Iterator<Item = T> + use<'a, T> {
        let first = self.random.below(items.len() as u32) as usize;
        let (early, late) = items.split_at_checked(first).unwrap_or_default();
        late.iter().chain(early).copied()
    }

    fn any_change(&mut self) -> Option<Change> {
        let decision = self.any_of(self.program.order)?;
        self.change_of(decision)
    }

    /// An integer jumps by a distance of any order of magnitude, or to where one of its rows is tight.
    fn change_of(&mut self, decision: u32) -> Option<Change> {
        let Some(variable) = self.program.integer(decision) else {
            return self.other_slot(decision).map(Change::slot);
        };
        let tight = self.any_of(self.program.column(variable)).filter(|_| self.random.chance(512));
        let distance = match tight {
            Some(entry) => Self::distance(self.sums.at(entry.index), entry.weight),
            None => {
                let length = 1 + self.log_uniform(self.program.most(variable) as u32);
                f64::from(length) * if self.random.chance(512) { 1.0 } else { -1.0 }
            }
        };
        self.jump(variable, distance)
    }

    /// How far an integer of this `weight` must move to take at least `excess` off a row.
    fn distance(excess: f64, weight: f64) -> f64 {
        if weight > 0.0 { -ceiling(excess / weight) } else { ceiling(excess / -weight) }
    }

    fn jump(&self, variable: u32, distance: f64) -> Option<Change> {
        let old = self.values.at(variable);
        let value = lesser(greater(old + distance, 0.0), self.program.most(variable));
        (value != old).then_some(Change { variable, value })
    }

    /// A number below `count`, in each octave equally often.
    #[inline(always)]
    fn log_uniform(&mut self, count: u32) -> u32 {
        let octave = 1 << self.random.below(32 - (count | 1).leading_zeros());
        let number = octave - 1 + self.random.below(octave);
        if number < count { number } else { self.random.below(count) }
    }

    /// Mostly one that promises much, or about as much as the present one.
    #[inline]
    pub(super) fn other_slot(&mut self, group: u32) -> Option<u32> {
        let own = self.program.groups.at(group);
        let (first, count) = (own.slots.0, own.slots.count());
        let present = self.chosen.at(group).wrapping_sub(first);
        if own.is_ranked && count > 4 {
            let rank = match self.random.below(8) {
                0 => present.wrapping_add(1 + self.log_uniform(count / 4)),
                1 => present.wrapping_sub(1 + self.log_uniform(count / 4)),
                _ => self.log_uniform(count),
            };
            if rank < count && rank != present {
                return Some(first + rank);
            }
        }
        let rank = self.random.below(count.saturating_sub(1));
        (count > 1).then(|| first + rank + u32::from(rank >= present))
    }

    /// The change by which a helper of `row` lowers it, unless the move has made that impossible.
    #[inline]
    fn change_by(&mut self, mut row: u32, place: u32, left: u32) -> Option<Change> {
        self.work += 8;
        let mut entry = self.helper(row, place);
        if entry.index >= self.program.first_derived() {
            (row, entry) = self.cause(entry.index)?;
        }
        let Entry { index: variable, weight, .. } = entry;
        let (decision, row_kind) =
            (self.program.variables.at(variable).decision, self.program.rows.at(row));
        if self.stamps.at(decision) == self.moves {
            return None;
        }
        if row_kind.step == 0.0 {
            return self.change_of(decision);
        }
        if !self.helps(variable, weight) {
            return None;
        }
        if variable >= self.program.first_integer() {
            let sum = self.sums.at(row);
            let excess = match sum > row_kind.room {
                true => sum - row_kind.room,
                false if self.random.chance(512) => sum - self.threshold(row),
                false => 1.0 + f64::from(self.log_uniform(sum as u32)),
            };
            return self.jump(variable, Self::distance(excess, weight));
        }
        if weight < 0.0 {
            return Some(Change::slot(variable));
        }
        let slots = self.program.groups.at(decision).slots;
        let follows = slots.count() > 2
            && left != NONE
            && (row_kind.is_conflict || self.random.chance(FOLLOWING));
        let vacant = if follows { self.vacant_slot(slots, variable, left) } else { None };
        vacant.or_else(|| self.other_slot(decision)).map(Change::slot)
    }

    /// One of `slots`, but not `own`, that is in a row with the slot that was `left`.
    fn vacant_slot(&mut self, slots: Span, own: u32, left: u32) -> Option<u32> {
        for entry in self.in_turn(self.program.column(left)).take(100).filter(|it| it.weight > 0.0)
        {
            let entries = self.program.entries_of(entry.index);
            let from_first = entries.iter().skip(entries.partition_point(|it| it.index < slots.0));
            let (mut found, mut count) = (None, 0);
            self.work += 8;
            for other in from_first.take_while(|it| it.index < slots.1) {
                if other.weight > 0.0 && other.index != own {
                    count += 1;
                    found = if count == 1 || self.random.below(count) == 0 {
                        Some(other.index)
                    } else {
                        found
                    };
                }
            }
            if found.is_some() {
                return found;
            }
        }
        None
    }

    /// A decision's entry, and its row, somewhere on a path of rows that hold a derived value up.
    fn cause(&mut self, mut variable: u32) -> Option<(u32, Entry)> {
        let (program, mut found, mut count) = (self.program, None, 0);
        for _ in 0..DEEPEST {
            let Some(number) = variable.checked_sub(program.first_derived()) else { break };
            let (derived, value) = (program.derived.at(number), self.values.at(variable));
            self.work += 8 + u64::from(derived.rows.count()) / 2;
            let is_product = derived.kind == Kind::Product;
            let Some(row) = self.in_turn(program.list(derived.rows)).find(|&row| {
                let sum = self.sums.at(row);
                is_product || sum > 0.0 && program.rows.at(row).need(sum, derived.is_whole) >= value
            }) else {
                break;
            };
            // Any entry of a factor may help.
            let helpers = if is_product {
                program.rows.at(row).entries.count()
            } else {
                self.helper_counts.at(row)
            };
            let mut place = self.random.below(helpers);
            variable = 0;
            for _ in 0..helpers.min(3) {
                place = next(place, helpers);
                let entry = self.helper(row, place);
                if entry.index >= program.first_derived() {
                    variable = entry.index;
                } else {
                    count += 1;
                    found = if self.random.below(count) == 0 { Some((row, entry)) } else { found };
                }
            }
        }
        found
    }
}
