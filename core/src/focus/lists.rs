//! Slices that never panic, and lists in borrowed memory.

/// Reading beyond the end gives the default, and writing there does nothing.
pub(super) trait Lenient<T> {
    fn at(&self, index: u32) -> T;
    fn put(&mut self, index: u32, value: T);
}

impl<T: Copy + Default> Lenient<T> for [T] {
    #[inline(always)]
    fn at(&self, index: u32) -> T {
        self.get(index as usize).copied().unwrap_or_default()
    }

    #[inline(always)]
    fn put(&mut self, index: u32, value: T) {
        if let Some(place) = self.get_mut(index as usize) {
            *place = value;
        }
    }
}

/// A list that has room for all that can enter it. Its owner keeps repeats out.
pub(super) struct List<'a> {
    pub(super) items: &'a mut [u32],
    pub(super) len: u32,
}

impl List<'_> {
    #[inline(always)]
    pub(super) fn push(&mut self, item: u32) {
        self.items.put(self.len, item);
        self.len = self.len.wrapping_add(1);
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<u32> {
        self.len = self.len.checked_sub(1)?;
        Some(self.items.at(self.len))
    }

    #[inline(always)]
    pub(super) fn at(&self, place: u32) -> u32 {
        self.items.at(place)
    }

    /// The last item takes its place.
    #[inline(always)]
    pub(super) fn remove(&mut self, place: u32) {
        let last = self.pop().unwrap_or(0);
        self.items.put(place, last);
    }
}
