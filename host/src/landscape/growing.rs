//! A `Vec` as a buffer for the core's builders, within the memory that is free.

use std::ops::{Deref, DerefMut};

use polychoice_core::Buffer;

use crate::memory;

#[derive(Default)]
pub(super) struct Growing<T>(Vec<T>);

impl<T> Deref for Growing<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Growing<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T: Copy + Default> Buffer for Growing<T> {
    type Item = T;

    fn resize(&mut self, len: usize) -> std::result::Result<(), polychoice_core::Error> {
        let more = len.saturating_sub(self.0.len());
        memory::reserve(&mut self.0, more, "tables").map_err(|_| polychoice_core::Error::Full)?;
        self.0.resize(len, T::default());
        Ok(())
    }
}
