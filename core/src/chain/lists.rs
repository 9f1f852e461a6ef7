//! Slices that never panic, and lists in borrowed memory.

use core::ops::Range;

use crate::kernels::sparse::span;
use crate::loud::{LoudArithmetic, LoudLookup, insist};

/// Reading beyond the end gives the default, and writing there does nothing. In tests, both panic.
pub(crate) trait Lenient<T> {
    fn at(&self, index: u32) -> T;
    fn put(&mut self, index: u32, value: T);
    fn part(&self, range: Range<usize>) -> &[T];
}

impl<T: Copy + Default> Lenient<T> for [T] {
    #[inline(always)]
    #[cfg_attr(feature = "_loud", track_caller)]
    fn at(&self, index: u32) -> T {
        self.get(index as usize).loud().copied().unwrap_or_default()
    }

    #[inline(always)]
    #[cfg_attr(feature = "_loud", track_caller)]
    fn put(&mut self, index: u32, value: T) {
        if let Some(place) = self.get_mut(index as usize).loud() {
            *place = value;
        }
    }

    #[inline(always)]
    #[cfg_attr(feature = "_loud", track_caller)]
    fn part(&self, range: Range<usize>) -> &[T] {
        self.get(range).loud().unwrap_or_default()
    }
}

/// The entries of a list that must exist, among lists that stop before `ends`.
#[inline(always)]
#[cfg_attr(feature = "_loud", track_caller)]
pub(crate) fn places(ends: &[u32], list: u32) -> Range<usize> {
    insist((list as usize) < ends.len(), "a bad index");
    span(ends, list as usize)
}

/// A list that has room for all that can enter it. Its owner keeps repeats out.
pub(crate) struct List<'a> {
    pub(crate) items: &'a mut [u32],
    pub(crate) len: u32,
}

impl List<'_> {
    #[inline(always)]
    pub(crate) fn push(&mut self, item: u32) {
        self.items.put(self.len, item);
        self.len = self.len.loud_add(1);
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        self.len = self.len.checked_sub(1)?;
        Some(self.items.at(self.len))
    }

    #[inline(always)]
    pub(crate) fn at(&self, place: u32) -> u32 {
        insist(place < self.len, "a bad index");
        self.items.at(place)
    }

    /// The last item takes its place.
    #[inline(always)]
    pub(crate) fn remove(&mut self, place: u32) {
        insist(place < self.len, "a bad index");
        let last = self.pop().unwrap_or(0);
        self.items.put(place, last);
    }
}

impl<'a> List<'a> {
    pub(crate) fn new(items: &'a mut [u32]) -> Self {
        Self { items, len: 0 }
    }
}

/// Stands for no item.
pub const NONE: u32 = u32::MAX;

/// A set of small numbers, in no order.
pub(crate) struct Set<'a> {
    pub(crate) list: List<'a>,
    /// For each number, its place in the list.
    places: &'a mut [u32],
}

impl<'a> Set<'a> {
    /// For the numbers below half the length of `words`.
    pub(crate) fn new(words: &'a mut [u32]) -> Self {
        let (items, places) = words.split_at_mut_checked(words.len() / 2).unwrap_or_default();
        places.fill(NONE);
        Self { list: List::new(items), places }
    }

    #[inline(always)]
    pub(crate) fn include(&mut self, item: u32, is_member: bool) {
        match (self.places.at(item), is_member) {
            (NONE, true) => {
                self.places.put(item, self.list.len);
                self.list.push(item);
            }
            (NONE, false) | (_, true) => {}
            (place, false) => {
                self.places.put(self.list.at(self.list.len.loud_sub(1)), place);
                self.places.put(item, NONE);
                self.list.remove(place);
            }
        }
    }

    pub(crate) fn pop(&mut self) -> Option<u32> {
        self.list.pop().inspect(|&item| self.places.put(item, NONE))
    }
}

/// A binary heap of small numbers, each at most once, which gives the one of least key first.
pub(crate) struct Heap<'a> {
    list: List<'a>,
    /// For each number; NaN if it is not in the heap.
    keys: &'a mut [f64],
}

impl<'a> Heap<'a> {
    pub(crate) fn new(items: &'a mut [u32], keys: &'a mut [f64]) -> Self {
        keys.fill(f64::NAN);
        Self { list: List::new(items), keys }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: u32, key: f64) {
        if !self.keys.at(item).is_nan() {
            return;
        }
        self.keys.put(item, key);
        let mut place = self.list.len;
        self.list.push(item);
        while place > 0 && self.keys.at(self.list.at((place - 1) / 2)) > key {
            self.list.items.put(place, self.list.at((place - 1) / 2));
            place = (place - 1) / 2;
        }
        self.list.items.put(place, item);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        let last = self.list.pop()?;
        let (first, mut place) = (self.list.items.at(0), 0);
        let key_at = |heap: &Self, place: u32| heap.keys.at(heap.list.at(place));
        while 2 * place + 1 < self.list.len {
            let mut child = 2 * place + 1;
            child += u32::from(
                child + 1 < self.list.len && key_at(self, child + 1) < key_at(self, child),
            );
            if self.keys.at(last) <= key_at(self, child) {
                break;
            }
            self.list.items.put(place, self.list.at(child));
            place = child;
        }
        self.list.items.put(place, last);
        self.keys.put(first, f64::NAN);
        Some(first)
    }
}
