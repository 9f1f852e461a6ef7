//! The tables of a program. All numbers are doubles, which are exact for whole numbers below 2^53.

use core::ops::Range;

use crate::chain::lists::Lenient;
pub use crate::chain::lists::NONE;

/// Costs on variables, under rows whose sums should not be above 0.
///
/// The variables are the slots of the groups, which are 0 or 1; then the integers; then the derived
/// values, each after those that it depends on, but for rings. A *decision* is a group or an
/// integer, numbered in that order.
#[derive(Clone, Copy, Default)]
pub struct Program<'a> {
    /// All of them.
    pub variables: &'a [Variable],
    /// Each has its slots in order of their promise.
    pub groups: &'a [Group],
    /// The greatest value of each; the least is 0.
    pub integers: &'a [f64],
    /// The values that are never searched.
    pub derived: &'a [Derived],
    /// The rows.
    pub rows: &'a [Row],
    /// For each row, its sum where all variables are 0.
    pub constants: &'a [f64],
    /// The entries by variable, which name rows.
    pub columns: &'a [Entry],
    /// The entries by row, which name variables in order.
    pub entries: &'a [Entry],
    /// The rivals of groups, and what the spans of derived values list.
    pub lists: &'a [u32],
    /// Costs on two groups.
    pub pairs: &'a [Pair],
    /// The tables of the pairs.
    pub cells: &'a [f32],
    /// The decisions that have a choice, in the order in which a first answer takes them.
    pub order: &'a [u32],
    /// The derived bits that many groups turn on.
    pub switches: &'a [u32],
    /// The derived values that have a margin.
    pub maxima: &'a [u32],
    /// The most choices of a group that has rivals; 0 if none has any.
    pub widest: u32,
}

/// Where a list begins and ends.
#[derive(Clone, Copy, Default)]
pub struct Span(pub u32, pub u32);

impl Span {
    /// The length.
    #[inline(always)]
    pub fn count(self) -> u32 {
        self.1.wrapping_sub(self.0)
    }

    /// The same as indices.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// A slot, an integer or a derived value.
#[derive(Clone, Copy, Default)]
pub struct Variable {
    /// Of each unit.
    pub cost: f64,
    /// Its entries.
    pub column: Span,
    /// [`NONE`] for a derived value.
    pub decision: u32,
    /// For a slot, its choice, which is its line in the tables of pairs.
    pub choice: u32,
    /// For a slot, a switch that it turns on, or [`NONE`].
    pub switch: u32,
}

/// Slots of which exactly one is 1.
#[derive(Clone, Copy, Default)]
pub struct Group {
    /// Its variables.
    pub slots: Span,
    /// Its pairs.
    pub pairs: Span,
    /// Groups that may not make the same choice, as pairs of a number `n` and a bit for each of
    /// the groups from `32 n` on.
    pub rivals: Span,
    /// About how much of the rows it takes up.
    pub size: f32,
    /// Whether some slots promise more than others.
    pub is_ranked: bool,
    /// Whether its slots are in order of their costs, and nothing but those can make one gain.
    pub is_plain: bool,
}

/// The weight of a variable in a row.
#[derive(Clone, Copy, Default)]
pub struct Entry {
    /// The row or the variable.
    pub index: u32,
    /// In a column, its place among the entries by row.
    pub twin: u32,
    /// Never 0.
    pub weight: f64,
}

/// A sum that is free up to 0, is paid for or defines a value up to `room`, and is broken beyond.
#[derive(Clone, Copy, Default)]
pub struct Row {
    /// 0 for a plain hard row. A factor of a product is its sum less this, and is never broken.
    pub room: f64,
    /// Of each unit in the room. If it defines a value, this only says how urgent it is.
    pub price: f64,
    /// The inverse of a typical weight.
    pub scale: f64,
    /// What each unit of the value that it defines takes from it: 0 for a factor, and 1 if it defines none.
    pub step: f64,
    /// Its entries.
    pub entries: Span,
    /// That value's number among the derived ones, or [`NONE`].
    pub defines: u32,
    /// Whether it allows only one of some slots.
    pub is_conflict: bool,
}

/// How a value follows from its rows.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Kind {
    /// 1 if any of them is above 0.
    #[default]
    Bit,
    /// The least value from 0 to `most` that brings them all down to 0.
    Least,
    /// The same where such values depend on each other. They settle only if a move seems to gain.
    Ring,
    /// The product of their sums.
    Product,
}

/// A value that is kept up to date.
#[derive(Clone, Copy, Default)]
pub struct Derived {
    /// How it follows.
    pub kind: Kind,
    /// Whether it takes only whole values.
    pub is_whole: bool,
    /// Its greatest value.
    pub most: f64,
    /// Its rows.
    pub rows: Span,
    /// For a switch, the slots that turn it on.
    pub users: Span,
    /// What a unit costs, also through the values that follow from it.
    pub pressure: f64,
    /// For a switch with a cost, the inverse of all the room in its rows; else 0.
    pub fill: f64,
    /// For a costly maximum of rows, how far below its record the next one is sought; else 0.
    pub margin: f64,
}

/// A multiple of a table whose lines are this group's choices.
#[derive(Clone, Copy, Default)]
pub struct Pair {
    /// The other group.
    pub group: u32,
    /// Where the table begins.
    pub first: u32,
    /// The length of its lines.
    pub width: u32,
    /// The multiple.
    pub factor: f64,
}

impl<'a> Program<'a> {
    /// The number of the first integer among the variables.
    #[inline(always)]
    pub fn first_integer(&self) -> u32 {
        self.first_derived().wrapping_sub(self.integers.len() as u32)
    }

    /// The number of the first derived value.
    #[inline(always)]
    pub fn first_derived(&self) -> u32 {
        self.variables.len().wrapping_sub(self.derived.len()) as u32
    }

    /// How many groups and integers there are.
    pub fn decisions(&self) -> usize {
        self.groups.len().wrapping_add(self.integers.len())
    }

    /// The entries of a variable.
    #[inline(always)]
    pub fn column(&self, variable: u32) -> &'a [Entry] {
        self.columns.part(self.variables.at(variable).column.range())
    }

    /// The entries of a row.
    #[inline(always)]
    pub fn entries_of(&self, row: u32) -> &'a [Entry] {
        self.entries.part(self.rows.at(row).entries.range())
    }

    /// The numbers that a group or a derived value lists.
    #[inline(always)]
    pub fn list(&self, span: Span) -> &'a [u32] {
        self.lists.part(span.range())
    }

    /// The greatest value of a variable.
    #[inline(always)]
    pub fn most(&self, variable: u32) -> f64 {
        match (
            variable.checked_sub(self.first_integer()),
            variable.checked_sub(self.first_derived()),
        ) {
            (_, Some(derived)) => self.derived.at(derived).most,
            (Some(integer), _) => self.integers.at(integer),
            _ => 1.0,
        }
    }

    /// The variable of a decision that is an integer.
    #[inline(always)]
    pub(crate) fn integer(&self, decision: u32) -> Option<u32> {
        Some(decision.checked_sub(self.groups.len() as u32)?.wrapping_add(self.first_integer()))
    }
}

impl Row {
    /// What `sum` asks of the value that this defines.
    #[inline(always)]
    pub(crate) fn need(&self, sum: f64, is_whole: bool) -> f64 {
        let inside = lesser(positive(sum), self.room);
        let units = if self.step == 1.0 { inside } else { inside / self.step };
        if is_whole { ceiling(units) } else { units }
    }
}

// These take one instruction or two, where those that mind NaN or huge numbers take a call.

#[inline(always)]
pub(crate) fn greater(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

#[inline(always)]
pub(crate) fn lesser(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

#[inline(always)]
pub(crate) fn positive(number: f64) -> f64 {
    greater(number, 0.0)
}

#[inline(always)]
pub(crate) fn ceiling(number: f64) -> f64 {
    let whole = number as i64 as f64;
    if whole < number { greater(whole + 1.0, number) } else { whole }
}
