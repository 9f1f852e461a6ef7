//! The tables on pairs of groups, as the words of an allocation list them.

use core::ops::Range;

use super::layout::{LinkEnd, number, number_words};
use crate::Narrow;
use crate::problems::prepared::list;

#[derive(Clone, Copy, Debug)]
pub(super) struct Links<'a> {
    /// Where each group's ends begin.
    pub(super) firsts: &'a [u16],
    /// The ends of all links, and then the cells. One list keeps an allocation small enough to be moved without `memcpy`.
    pub(super) words: &'a [u16],
}

impl<'a> Links<'a> {
    /// Twice the links.
    #[inline(always)]
    pub(super) fn end_count(&self) -> usize {
        self.firsts.last().map_or(0, |&end| end.into())
    }

    /// The numbers of a group's ends.
    #[inline(always)]
    pub(super) fn of(&self, group: usize) -> Range<usize> {
        list(self.firsts, group)
    }

    #[inline(always)]
    pub(super) fn ends_and_cells(&self) -> Option<(&'a [LinkEnd], &'a [u16])> {
        let (ends, cells) =
            self.words.split_at_checked(self.end_count() * size_of::<LinkEnd>() / 2)?;
        Some((bytemuck::try_cast_slice(ends).ok()?, cells))
    }

    /// The number of the end that leads from `group` to `other`, and its cell in an `answer`. Groups
    /// that a trial has not placed may hold any number there.
    #[inline(never)]
    pub(super) fn find<W: Narrow>(
        &self,
        group: usize,
        other: usize,
        answer: &[u32],
    ) -> Option<(usize, i32)> {
        let (ends, cells) = self.ends_and_cells()?;
        let choice = |group: usize| answer.get(group).map_or(0, |&it| it as usize);
        for number in self.of(group) {
            let end = ends.get(number)?;
            if usize::from(end.other) == other {
                return Some((
                    number,
                    end.cell::<W>(cells, choice(group), choice(other)).unwrap_or(0),
                ));
            }
        }
        None
    }
}

impl LinkEnd {
    /// Its cell, among all `cells`, for its own group's choice and the other's.
    #[inline(always)]
    pub(super) fn cell<W: Narrow>(&self, cells: &[u16], own: usize, other: usize) -> Option<i32> {
        let [own_step, other_step] = self.strides.map(usize::from);
        let cell = usize::from(self.first)
            .wrapping_add(own.wrapping_mul(own_step))
            .wrapping_add(other.wrapping_mul(other_step));
        cells.get(cell.wrapping_mul(number_words::<W>())..).map(number::<W>)
    }
}
