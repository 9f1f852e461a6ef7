//! What the forms for firmware share: 16-bit words under a checksum, and narrow weights.
//!
//! Their first two words are the checksum of all other words and of the weights.

use core::ops::Range;

use crate::Error;
use crate::error::require;
use crate::flash::opaque;
use crate::problem::Narrow;
use crate::random::mix;

/// The 32-bit number in two words, the lower half first.
#[inline(always)]
pub(crate) fn joined([low, high]: [u16; 2]) -> i32 {
    (u32::from(low) | u32::from(high) << 16) as i32
}

#[inline(always)]
pub(crate) fn halves(number: i32) -> [u16; 2] {
    [number as u16, (number >> 16) as u16]
}

/// The items of list number `index`, among lists that begin at `firsts`.
#[inline(always)]
pub(crate) fn list(firsts: &[u16], index: usize) -> Range<usize> {
    match firsts.get(index..) {
        Some(&[first, end, ..]) => first.into()..end.into(),
        _ => 0..0,
    }
}

fn checksum<W: Narrow>(words: &[u16], weights: &[W]) -> [u16; 2] {
    let words = words.iter().skip(2).map(|&word| u32::from(word));
    let all = words.chain(weights.iter().map(|&weight| weight.get() as u32));
    halves(all.fold(0, |sum, item| mix(sum ^ item)) as i32)
}

pub(crate) fn seal<W: Narrow>(words: &mut [u16], weights: &[W]) {
    let sum = checksum(words, weights);
    words.iter_mut().zip(sum).for_each(|(word, half)| *word = half);
}

/// Refuses tables that are not as they were sealed.
pub fn check<W: Narrow>(words: &[u16], weights: &[W]) -> Result<(), Error> {
    require(words.first_chunk() == Some(&checksum(words, weights)), Error::Malformed)
}

/// The start of `room`, filled with `weights`.
pub(crate) fn copied<'r, W: Narrow>(
    weights: &[W],
    room: &'r mut [W],
) -> Result<&'r mut [W], Error> {
    let room = room.get_mut(..weights.len()).ok_or(Error::Full)?;
    room.iter_mut().zip(weights).for_each(|(to, &from)| *to = opaque(from));
    Ok(room)
}

/// Appends to a caller's array.
pub(crate) struct Writer<'a, T> {
    room: &'a mut [T],
    len: usize,
}

impl<'a, T: Copy> Writer<'a, T> {
    pub(crate) fn new(room: &'a mut [T]) -> Self {
        Self { room, len: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn push(&mut self, item: T) -> Result<(), Error> {
        *self.room.get_mut(self.len).ok_or(Error::Full)? = item;
        self.len += 1;
        Ok(())
    }

    pub(crate) fn extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<(), Error> {
        items.into_iter().try_for_each(|item| self.push(item))
    }

    pub(crate) fn written(&mut self) -> &mut [T] {
        self.room.get_mut(..self.len).unwrap_or_default()
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub(crate) fn finish(self) -> &'a mut [T] {
        self.room.get_mut(..self.len).unwrap_or_default()
    }
}

/// A count or a position as a word.
pub(crate) fn word(number: usize) -> Result<u16, Error> {
    number.try_into().map_err(|_| Error::TooLarge)
}
