//! The words that hold an allocation: layout version 1.
//!
//! Exported source holds these words, so every later release must read this layout. A *number* takes
//! one word, or beside `i32` weights two.
//!
//! | Words | Contents |
//! | --- | --- |
//! | 18 | the [`Header`] |
//! | groups + 1 | where each group's choices begin, and where the last ends |
//! | choices + 1 | the same for each choice's entries |
//! | 8 rows | the [`RowScale`] of each row |
//! | entries | twice a row, plus 1 in a choice's last entry; and the number that the choice adds to it. Every choice has one, if only of 0. |
//! | as the header says | the *first sums*: a number for each row, its sum at choice 0 in every group. They spare a new solver a pass over the entries. There are none beside links, or if one does not fit a number. |
//!
//! and with links:
//!
//! | Words | Contents |
//! | --- | --- |
//! | groups + 1 | where each group's links begin |
//! | 4 links | each [`LinkEnd`]. A link is listed at both ends. |
//! | the rest | the cells of the tables, as numbers |
//!
//! The weights are a cost for each choice, a factor for each listed link, and the lower and the
//! upper bound of each row in 32 bits, the lowest part first. Costs and factors are to be minimised:
//! in a problem that maximises, their signs are turned.

use bytemuck::{Pod, Zeroable};

use crate::Narrow;
use crate::problems::prepared::joined;

pub(super) const VERSION: u16 = 1;
/// No sum of a row, no cost of a choice and no sum of a group's links reaches this.
pub(crate) const REACH: i32 = 1 << 29;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub(super) checksum: [u16; 2],
    pub(super) version: u16,
    /// The bytes of a weight, and 8 more with links.
    pub(super) kind: u16,
    pub(super) maximize: u16,
    pub(super) groups: u16,
    pub(super) rows: u16,
    /// The words of the first sums.
    pub(super) sum_words: u16,
    /// A cost is halved `down` times and doubled `up` times, to the units of prices.
    pub(crate) down: u16,
    pub(crate) up: u16,
    /// What a group typically loses by another choice than its cheapest, in those units.
    pub(crate) regret: [u16; 2],
    pub(super) largest_factor: [u16; 2],
    pub(super) constant: [u16; 4],
}

/// The sizes that go with one row.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct RowScale {
    /// How often its amounts are halved before they are priced, and a typical one after that.
    pub(crate) shift: u16,
    pub(crate) unit: u16,
    /// The price at which a typical choice pays a regret, and the most that keeps sums in 32 bits.
    pub(crate) usual: [u16; 2],
    pub(crate) most: [u16; 2],
    /// The price that a solver starts from.
    pub(crate) first: [u16; 2],
}

impl RowScale {
    /// So many `sixteenths` of the usual price, up to the most.
    #[inline(never)]
    pub(crate) fn share(&self, sixteenths: u32) -> i32 {
        let share = (u64::from(joined(self.usual) as u32) * u64::from(sixteenths)) >> 4;
        share.min(u64::from(joined(self.most) as u32)) as i32
    }
}

/// A link, as one of its groups sees it.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LinkEnd {
    pub(super) other: u16,
    /// Its table's first cell, and the steps to that for the next choice of its own and of the other.
    pub(super) first: u16,
    pub(super) strides: [u16; 2],
}

/// The words of a number beside weights of type `W`.
pub(super) const fn number_words<W>() -> usize {
    size_of::<W>().div_ceil(2)
}

pub(super) const fn kind<W>(has_links: bool) -> u16 {
    size_of::<W>() as u16 + 8 * has_links as u16
}

/// The number at the start of `words`.
#[inline(always)]
pub(super) fn number<W: Narrow>(words: &[u16]) -> i32 {
    match (number_words::<W>(), words) {
        (1, &[word, ..]) => (word as i16).into(),
        (_, &[low, high, ..]) => joined([low, high]),
        _ => 0,
    }
}

/// What a choice adds to one row.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Entry<W>(W::Entry)
where
    W: Narrow;

impl<W: Narrow> Entry<W> {
    #[inline(always)]
    fn head(&self) -> u16 {
        self.0.as_ref().first().copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(crate) fn row(&self) -> usize {
        (self.head() >> 1).into()
    }

    #[inline(always)]
    pub(crate) fn is_last(&self) -> bool {
        self.head() & 1 == 1
    }

    #[inline(always)]
    pub(crate) fn amount(&self) -> i32 {
        number::<W>(self.0.as_ref().get(1..).unwrap_or_default())
    }
}
