//! From C's pointers to checked references.

use core::ops::{Deref, DerefMut};

use polychoice_core::{Buffer, Error};

use crate::status::Status;

/// An empty array may be null.
pub(crate) fn checked<T>(pointer: *const T, len: usize) -> Result<*mut T, Status> {
    match len.checked_mul(size_of::<T>()) {
        Some(0) => Ok(core::ptr::dangling_mut()),
        _ if pointer.is_null() => Err(Status::NullPointer),
        _ if !pointer.is_aligned() => Err(Status::Misaligned),
        Some(bytes) if isize::try_from(bytes).is_ok() => Ok(pointer.cast_mut()),
        _ => Err(Status::TooLarge),
    }
}

/// # Safety
/// `pointer` is null, or valid for `len` items that nobody changes during `'a`.
pub(crate) unsafe fn items<'a, T>(pointer: *const T, len: usize) -> Result<&'a [T], Status> {
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    Ok(unsafe { core::slice::from_raw_parts(checked(pointer, len)?, len) })
}

/// # Safety
/// `pointer` is null, or valid for `len` items that nobody else uses during `'a`.
unsafe fn items_mut<'a, T>(pointer: *mut T, len: usize) -> Result<&'a mut [T], Status> {
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    Ok(unsafe { core::slice::from_raw_parts_mut(checked(pointer, len)?, len) })
}

/// Like [`items_mut`] for memory that need not be initialised: it is zeroed.
///
/// # Safety
/// As for [`items_mut`], and zero is a valid `T`.
pub(crate) unsafe fn zeroed<'a, T>(pointer: *mut T, len: usize) -> Result<&'a mut [T], Status> {
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    unsafe {
        let start = checked(pointer, len)?;
        match cfg!(target_os = "none") {
            // Plain writes would link `memset`. Four at a time take less than half as long.
            true => {
                let clear = |at: usize| start.add(at).write_volatile(core::mem::zeroed());
                (0..len % 4).for_each(clear);
                (0..len / 4)
                    .for_each(|block| (0..4).for_each(|at| clear(len % 4 + 4 * block + at)));
            }
            false => start.write_bytes(0, len),
        }
        items_mut(pointer, len)
    }
}

/// # Safety
/// `pointer` is null, or valid for reading.
pub(crate) unsafe fn read<T: Copy>(pointer: *const T) -> Result<T, Status> {
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    Ok(unsafe { checked(pointer, 1)?.read() })
}

/// # Safety
/// `pointer` is null, or valid for writing.
pub(crate) unsafe fn write<T>(pointer: *mut T, value: T) -> Result<(), Status> {
    let pointer = checked(pointer, 1)?;
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    unsafe { pointer.write(value) };
    Ok(())
}

/// The used start of a caller's array.
pub(crate) struct Lent<'a, T> {
    array: &'a mut [T],
    len: usize,
}

impl<'a, T> Lent<'a, T> {
    pub(crate) fn new(array: &'a mut [T]) -> Self {
        Self { array, len: 0 }
    }
}

impl<T> Deref for Lent<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.array.get(..self.len).unwrap_or_default()
    }
}

impl<T> DerefMut for Lent<'_, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        self.array.get_mut(..self.len).unwrap_or_default()
    }
}

impl<T: Copy + Default> Buffer for Lent<'_, T> {
    type Item = T;

    fn resize(&mut self, len: usize) -> Result<(), Error> {
        self.array.get_mut(self.len.min(len)..len).ok_or(Error::Full)?.fill(T::default());
        self.len = len;
        Ok(())
    }
}
