//! The words that hold a polynomial's structure: layout version 1, or with rows version 2.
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
//! | the rest | in version 2, the [`RowTables`] |
//!
//! The weights are those of the links, one for each slot, the constant, and those of the factors.

use bytemuck::{Pod, Zeroable};

use super::row_tables::RowTables;
use crate::Error;
use crate::error::require;
use crate::kernels::random::checksum;

pub(crate) const VERSION: u32 = 1;
pub(crate) const VERSION_WITH_ROWS: u32 = 2;
/// The most groups in a dense table.
pub(crate) const MAX_ARITY: usize = 8;

#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Header {
    pub(crate) version: u32,
    /// Of all words after this one. It stands in for checking that they fit together.
    pub(crate) checksum: u32,
    pub(crate) maximize: u32,
    pub(crate) groups: u32,
    pub(crate) slots: u32,
    pub(crate) links: u32,
    pub(crate) occurrences: u32,
    pub(crate) weights: u32,
    pub(crate) memory: u32,
    /// Hard constraints that no assignment can meet.
    pub(crate) always_broken: u32,
}

pub(crate) const HEADER_WORDS: usize = size_of::<Header>() / 4;

impl Header {
    /// The lengths of the sections before the factors.
    pub(crate) fn section_lengths(&self) -> [usize; 6] {
        let [groups, slots, links, occurrences] =
            [self.groups, self.slots, self.links, self.occurrences].map(|count| count as usize);
        [groups, slots, slots, links, groups, occurrences.saturating_mul(2)]
    }
}

pub(crate) fn checksum_of(words: &[u32]) -> u32 {
    let covered = words.iter().skip(2).zip(0..);
    covered.fold(0, |sum, (&word, place)| sum.wrapping_add(checksum([word, place, 0])))
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tables<'a> {
    pub(crate) group_ends: &'a [u32],
    pub(crate) slot_groups: &'a [u32],
    pub(crate) link_ends: &'a [u32],
    pub(crate) links: &'a [u32],
    pub(crate) occurrence_ends: &'a [u32],
    pub(crate) occurrences: &'a [[u32; 2]],
    pub(crate) factors: &'a [u32],
    pub(crate) rows: RowTables<'a>,
}

impl<'a> Tables<'a> {
    pub(crate) fn parse(words: &'a [u32]) -> Result<(Header, Self), Error> {
        let (header, mut rest) =
            words.split_first_chunk::<HEADER_WORDS>().ok_or(Error::Malformed)?;
        let header: Header = bytemuck::must_cast(*header);
        require(
            matches!(header.version, VERSION | VERSION_WITH_ROWS)
                && header.checksum == checksum_of(words),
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
        let rows = match header.version {
            VERSION => RowTables::default(),
            _ => RowTables::split_off(&mut rest, slot_groups.len()).ok_or(Error::Malformed)?,
        };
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
                rows,
            },
        ))
    }
}

#[derive(Clone, Copy, PartialEq)]
#[repr(u32)]
pub(crate) enum Kind {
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
pub(crate) struct Factor<'a> {
    pub(crate) kind: Kind,
    pub(crate) is_hard: bool,
    /// Of its first weight, or if it is hard, of its penalty in memory.
    pub(crate) index: usize,
    /// Where a long product's memory starts; a table's cells; the allowed tuples.
    pub(crate) extra: usize,
    /// The literals' codes for a product, and the groups otherwise.
    pub(crate) items: &'a [u32],
    pub(crate) tuples: &'a [u32],
}

impl<'a> Factor<'a> {
    pub(crate) const HEAD: usize = 4;
    pub(crate) const LONGEST_SHORT: usize = 4;
    const HARD: u32 = 4;

    #[inline(always)]
    pub(crate) fn at(words: &'a [u32], offset: usize) -> Option<Self> {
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
    pub(crate) fn all(words: &'a [u32]) -> impl Iterator<Item = (usize, Self)> + Clone {
        let first = Self::at(words, 0).map(|factor| (0, factor));
        core::iter::successors(first, move |(offset, factor)| {
            let next = offset + factor.words();
            Some((next, Self::at(words, next)?))
        })
    }

    pub(crate) fn head(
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

    pub(crate) fn words(&self) -> usize {
        Self::HEAD + self.items.len() + self.tuples.len()
    }

    /// A draft keeps a row as one tuple, its coefficients, over slots, and with weights.
    pub(super) fn is_row(&self) -> bool {
        self.kind == Kind::Allowed && !self.is_hard
    }

    pub(crate) fn is_product(&self) -> bool {
        matches!(self.kind, Kind::Short | Kind::Long)
    }

    /// How many weights it has, from `index` on.
    pub(crate) fn weights(&self) -> usize {
        if self.kind == Kind::Table { self.extra } else { usize::from(!self.is_hard) }
    }

    /// The allowed tuples.
    #[inline(always)]
    pub(crate) fn each_tuple(&self) -> impl Iterator<Item = &'a [u32]> + use<'a> {
        let (mut rest, arity) = (self.tuples, self.items.len().max(1));
        core::iter::from_fn(move || rest.split_off(..arity))
    }
}
