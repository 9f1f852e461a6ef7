//! Growable storage that the caller supplies.

use core::ops::DerefMut;

use crate::Error;

/// A list that a builder can grow. `heapless::Vec` is one.
pub trait Buffer: DerefMut<Target = [Self::Item]> {
    /// What it holds.
    type Item: Copy + Default;

    /// Cuts the list to `len`, or extends it with default items; [`Error::Full`] if it cannot.
    fn resize(&mut self, len: usize) -> Result<(), Error>;
}

impl<T: Copy + Default, const N: usize> Buffer for heapless::Vec<T, N> {
    type Item = T;

    fn resize(&mut self, len: usize) -> Result<(), Error> {
        self.resize_default(len).map_err(|_| Error::Full)
    }
}
