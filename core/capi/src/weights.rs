//! The two types of weights and values, and changes to weights.

use core::ffi::c_void;
use core::ops::Range;
use core::sync::atomic::{Ordering, compiler_fence};

use polychoice_core::{Literal, Weight};

use crate::pointers::checked;
use crate::status::Status;

/// An objective value of either type: `(integer, real)`, of which one is 0.
pub(crate) trait Either: Sized {
    fn split(self) -> (i64, f64);
    fn join(integer: Option<i64>, real: Option<f64>) -> Option<Self>;
}

impl Either for i64 {
    fn split(self) -> (i64, f64) {
        (self, 0.0)
    }

    fn join(integer: Option<i64>, _: Option<f64>) -> Option<Self> {
        integer
    }
}

impl Either for f64 {
    fn split(self) -> (i64, f64) {
        (0, self)
    }

    fn join(_: Option<i64>, real: Option<f64>) -> Option<Self> {
        real
    }
}

/// One new weight.
#[derive(Clone, Copy)]
pub(crate) enum Change<'a> {
    /// Of an edge, or the factor of a link.
    Pair(usize, usize),
    Term(&'a [Literal]),
    /// An empty list of edges or of terms, which still checks the solver and renews its budget.
    NoPair,
    NoTerm,
    /// The lower bound of a row; the new weight is its upper.
    Bounds(usize, NewWeight),
    Cost(usize, u32),
    /// Those of all choices of a group, in place of the new weight.
    Costs(usize, &'a [i32]),
    Cell((usize, u32), (usize, u32)),
}

impl Change<'_> {
    /// The two groups, or the one, of a change to a link or a cost.
    #[inline(always)]
    pub(crate) fn groups(self) -> Option<(usize, usize)> {
        match self {
            Self::Pair(u, v) => Some((u, v)),
            Self::Cost(group, _) => Some((group, group)),
            Self::NoPair => Some((0, 0)),
            _ => None,
        }
    }
}

/// A new weight of either type.
#[derive(Clone, Copy)]
pub(crate) enum NewWeight {
    Integer(i32),
    Real(f64),
}

/// A type of stored weights.
pub(crate) trait Stored: Weight<Sum: Either> + 'static {
    fn from_new(weight: NewWeight) -> Result<Self, Status>;
}

macro_rules! stored_integers {
    ($($integer:ty),*) => {$(
        impl Stored for $integer {
            fn from_new(weight: NewWeight) -> Result<Self, Status> {
                let NewWeight::Integer(weight) = weight else { return Err(Status::WrongSolver) };
                weight.try_into().map_err(|_| Status::BadWeight)
            }
        }
    )*};
}
stored_integers!(i8, i16, i32);

impl Stored for f64 {
    fn from_new(weight: NewWeight) -> Result<Self, Status> {
        if let NewWeight::Real(weight) = weight { Ok(weight) } else { Err(Status::WrongSolver) }
    }
}

/// The array of weights that a solver was started with.
#[derive(Clone, Copy)]
pub(crate) struct Array<W> {
    /// Aligned, and not null.
    start: *mut W,
    len: usize,
}

impl<W> Array<W> {
    pub(crate) fn new(start: *const W, len: usize) -> Result<Self, Status> {
        Ok(Self { start: checked(start, len)?, len })
    }

    /// The same array through the pointer with which the caller has `lent` it for writing.
    pub(crate) fn lent_as(self, lent: *mut c_void) -> Result<Self, Status> {
        let start = if self.len == 0 { self.start } else { lent.cast() };
        if start == self.start { Ok(Self { start, ..self }) } else { Err(Status::WrongSolver) }
    }

    /// # Safety
    /// The array keeps the contract, and `room` is valid for writing as many items.
    #[inline(always)]
    pub(crate) unsafe fn copied_to(self, room: *mut W) -> Result<Self, Status> {
        let copy = Self::new(room, self.len)?;
        // Bytes are left out: they belong to compact problems, for which flash counts more.
        let blocks = if size_of::<W>() > 1 { self.len / BLOCK } else { 0 };
        // SAFETY: the caller's promise, and the blocks and the rest lie within `len`.
        unsafe {
            copy_each(self.start.cast::<[W; BLOCK]>(), copy.start.cast(), 0..blocks);
            copy_each(self.start, copy.start, BLOCK * blocks..self.len);
        }
        Ok(copy)
    }

    /// # Safety
    /// The array keeps the contract.
    pub(crate) unsafe fn shared(self) -> &'static [W] {
        // SAFETY: `new` checked the pointer, and the caller vouches for the rest.
        unsafe { core::slice::from_raw_parts(self.start, self.len) }
    }

    /// # Safety
    /// The array was lent for writing, and no shared view of it is used until this one's last use.
    pub(crate) unsafe fn writable(self) -> &'static mut [W] {
        // SAFETY: `new` checked the pointer, and the caller vouches for the rest.
        unsafe { core::slice::from_raw_parts_mut(self.start, self.len) }
    }
}

/// The weights that are copied at once. More would be a call of `memcpy` on a Cortex-M0.
const BLOCK: usize = 4;

/// # Safety
/// The `items` are valid for reading at `from`, and for writing at `to`.
#[inline(always)]
unsafe fn copy_each<T>(from: *const T, to: *mut T, items: Range<usize>) {
    for at in items {
        // SAFETY: the caller's promise.
        unsafe { to.add(at).write(from.add(at).read()) };
        // Without this the loop would link `memcpy`, a kilobyte of flash.
        compiler_fence(Ordering::SeqCst);
    }
}
