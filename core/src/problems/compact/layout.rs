//! The words that hold a compact problem: layout version 1.
//!
//! Exported source holds these words, so every later release must read this layout.
//!
//! | Words | Contents |
//! | --- | --- |
//! | 24 | the [`Header`] |
//! | groups + 1 | where each group's links begin, and where the last ends |
//! | groups | for spins only: the sum of the magnitudes of each group's factors |
//! | choices x lanes | if there is a table: its lines, each as long as the packing |
//! | links | the group at the other end, in increasing order. A link is listed at both ends. |
//!
//! The weights are a factor for each listed link and then, except in a cut, a cost for each choice.
//! They are costs to be minimised: those of a network that maximises have their signs turned.

use bytemuck::{Pod, Zeroable};

pub(super) const VERSION: u16 = 1;

/// The values of [`Header::goal`].
pub(super) const MINIMIZE: u16 = 0;
pub(super) const MAXIMIZE: u16 = 1;
pub(super) const CUT: u16 = 2;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub(super) checksum: [u16; 2],
    pub(super) version: u16,
    /// The choices that the packing holds.
    pub(super) lanes: u16,
    pub(super) goal: u16,
    pub(super) groups: u16,
    pub(crate) choices: u16,
    pub(super) table_words: u16,
    /// What a lane holds for a cost of 0.
    pub(crate) bias: u16,
    /// The table's largest cell and largest sum of a line; without one, 1.
    pub(super) largest_cell: u16,
    pub(super) heaviest_line: u16,
    /// The first in 256ths of the second.
    pub(crate) share: u16,
    /// The root of the mean degree, in 16ths.
    pub(crate) root: u16,
    pub(super) spare: u16,
    pub(super) constant: [u16; 2],
    /// The [`Totals`].
    pub(super) totals: [[u16; 2]; 4],
}

/// What follows from the weights, and changes with them.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Totals {
    /// The value at an energy of 0; for spins, twice that.
    pub(super) base: i32,
    /// The value when every group makes choice 0.
    pub(super) first_value: i32,
    /// The sums of the links' positive factors, and of their negative ones.
    pub(super) positive: i32,
    pub(super) negative: i32,
}
