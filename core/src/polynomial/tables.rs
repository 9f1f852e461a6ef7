//! The words that hold a polynomial's structure: layout version 1.
//!
//! Exported source holds these words, so every later release must read this layout.
//!
//! | Words | Contents |
//! | --- | --- |
//! | 10 | the [`Header`] |
//! | groups | where each group's slots end |
//! | slots | the group of each slot |
//! | slots | where each slot's links end |
//! | links | for each soft product of two choices, listed at both: the other slot |
//! | groups | where each group's occurrences end |
//! | 2 × occurrences | a factor's first word, and the group's position in that factor |
//! | factor words | the [`Factor`]s, which are all other terms, tables and constraints |
//!
//! The weights are those of the links, one for each slot, the constant, and those of the factors.

use bytemuck::{Pod, Zeroable};

use crate::Error;
use crate::error::require;
use crate::kernels::random::checksum;

pub(super) const VERSION: u32 = 1;
/// The most groups in a dense table.
pub(super) const MAX_ARITY: usize = 8;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    pub(super) version: u32,
    /// Of all words after this one. It stands in for checking that they fit together.
    pub(super) checksum: u32,
    pub(super) maximize: u32,
    pub(super) groups: u32,
    pub(super) slots: u32,
    pub(super) links: u32,
    pub(super) occurrences: u32,
    pub(super) weights: u32,
    pub(super) memory: u32,
    /// Hard constraints that no assignment can meet.
    pub(super) always_broken: u32,
}

pub(super) const HEADER_WORDS: usize = size_of::<Header>() / 4;

impl Header {
    /// The lengths of the sections before the factors.
    pub(super) fn section_lengths(&self) -> [usize; 6] {
        let [groups, slots, links, occurrences] =
            [self.groups, self.slots, self.links, self.occurrences].map(|count| count as usize);
        [groups, slots, slots, links, groups, occurrences.saturating_mul(2)]
    }
}

pub(super) fn checksum_of(words: &[u32]) -> u32 {
    let covered = words.iter().skip(2).zip(0..);
    covered.fold(0, |sum, (&word, place)| sum.wrapping_add(checksum([word, place, 0])))
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Tables<'a> {
    pub(super) group_ends: &'a [u32],
    pub(super) slot_groups: &'a [u32],
    pub(super) link_ends: &'a [u32],
    pub(super) links: &'a [u32],
    pub(super) occurrence_ends: &'a [u32],
    pub(super) occurrences: &'a [[u32; 2]],
    pub(super) factors: &'a [u32],
}

impl<'a> Tables<'a> {
    pub(super) fn parse(words: &'a [u32]) -> Result<(Header, Self), Error> {
        let (header, mut rest) =
            words.split_first_chunk::<HEADER_WORDS>().ok_or(Error::Malformed)?;
        let header: Header = bytemuck::must_cast(*header);
        require(
            header.version == VERSION && header.checksum == checksum_of(words),
            Error::Malformed,
        )?;
        let sections = header.section_lengths().map(|len| rest.split_off(..len));
        let [
            Some(group_ends),
            Some(slot_groups),
            Some(link_ends),
            Some(links),
            Some(occurrence_ends),
            Some(occurrences),
        ] = sections
        else {
            return Err(Error::Malformed);
        };
        let occurrences = occurrences.as_chunks().0;
        Ok((
            header,
            Self {
                group_ends,
                slot_groups,
                link_ends,
                links,
                occurrence_ends,
                occurrences,
                factors: rest,
            },
        ))
    }
}

#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(super) enum Kind {
    /// A product of up to four choices, multiplied out at each visit.
    Short = 0,
    /// Any other product of literals, kept in memory as prefix and suffix products.
    Long = 1,
    /// A weight for each combination of some groups' choices, the last group fastest.
    Table = 2,
    /// The only combinations of some groups' choices that are allowed.
    Allowed = 3,
}

/// A record of four words, `[kind | HARD, items, index, extra]`, then the items; for
/// [`Kind::Allowed`], then `extra` tuples of slots.
#[derive(Clone, Copy)]
pub(super) struct Factor<'a> {
    pub(super) kind: Kind,
    pub(super) is_hard: bool,
    /// Of its first weight, or if it is hard, of its penalty in memory.
    pub(super) index: usize,
    /// Where a long product's memory starts; a table's cells; the allowed tuples.
    pub(super) extra: usize,
    /// The literals' codes for a product, and the groups otherwise.
    pub(super) items: &'a [u32],
    pub(super) tuples: &'a [u32],
}

impl<'a> Factor<'a> {
    pub(super) const HEAD: usize = 4;
    pub(super) const LONGEST_SHORT: usize = 4;
    const HARD: u32 = 4;

    #[inline(always)]
    pub(super) fn at(words: &'a [u32], offset: usize) -> Option<Self> {
        let (&[tag, items, index, extra], rest) = words.get(offset..)?.split_first_chunk()?;
        let (items, rest) = rest.split_at_checked(items as usize)?;
        let kind = match tag & 3 {
            0 => Kind::Short,
            1 => Kind::Long,
            2 => Kind::Table,
            _ => Kind::Allowed,
        };
        let tuples = if kind == Kind::Allowed {
            rest.get(..items.len().checked_mul(extra as usize)?)?
        } else {
            &[]
        };
        Some(Self {
            kind,
            is_hard: tag & Self::HARD != 0,
            index: index as usize,
            extra: extra as usize,
            items,
            tuples,
        })
    }

    /// The records in `words`, each with its offset.
    pub(super) fn all(words: &'a [u32]) -> impl Iterator<Item = (usize, Self)> + Clone {
        let first = Self::at(words, 0).map(|factor| (0, factor));
        core::iter::successors(first, move |(offset, factor)| {
            let next = offset + factor.words();
            Some((next, Self::at(words, next)?))
        })
    }

    pub(super) fn head(
        kind: Kind,
        is_hard: bool,
        items: usize,
        index: usize,
        extra: usize,
    ) -> [u32; 4] {
        [
            kind as u32 | if is_hard { Self::HARD } else { 0 },
            items as u32,
            index as u32,
            extra as u32,
        ]
    }

    pub(super) fn words(&self) -> usize {
        Self::HEAD + self.items.len() + self.tuples.len()
    }

    pub(super) fn is_product(&self) -> bool {
        matches!(self.kind, Kind::Short | Kind::Long)
    }

    /// How many weights it has, from `index` on.
    pub(super) fn weights(&self) -> usize {
        if self.kind == Kind::Table { self.extra } else { usize::from(!self.is_hard) }
    }

    /// The allowed tuples.
    #[inline(always)]
    pub(super) fn each_tuple(&self) -> impl Iterator<Item = &'a [u32]> + use<'a> {
        let (mut rest, arity) = (self.tuples, self.items.len().max(1));
        core::iter::from_fn(move || rest.split_off(..arity))
    }
}
