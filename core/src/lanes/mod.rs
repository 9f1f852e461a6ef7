//! Vector back ends behind one small trait.
//!
//! Every operation is a single correctly rounded IEEE or integer operation a lane, so all back
//! ends give the same bits. The back end types are private: code meets one only as the type
//! parameter that [`Simd::dispatch`] picks after it has checked the processor.

#[cfg(not(target_os = "none"))]
mod bytes;
#[cfg(not(target_os = "none"))]
#[allow(unsafe_code)]
mod gather;
#[cfg(all(feature = "helium", target_arch = "arm", target_os = "none"))]
#[allow(unsafe_code)]
pub(crate) mod helium;
mod ints;
mod joined;
pub mod packing;
#[cfg(not(target_os = "none"))]
mod portable;
mod scalar;
mod simd;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

use core::ops::{Add, Div, Mul, Sub};

#[cfg(not(target_os = "none"))]
pub(crate) use bytes::{ByteTask, Bytes};
#[cfg(not(target_os = "none"))]
pub use gather::Row;
#[cfg(not(target_os = "none"))]
pub(crate) use gather::{LOW, Places};
pub(crate) use ints::{Both, IntTask, Ints, Register};
pub(crate) use joined::ROW;
pub use simd::Simd;

/// A vector of `f32` with one trial in each lane, in which a [`Problem`](crate::Problem) computes
/// its gradient. It has `+ - * /`, and cannot be implemented outside this crate.
pub trait Lanes:
    Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Backend
{
    /// `value` in every lane.
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self::splat_bits(value.to_bits())
    }

    /// In each lane, `if self < limit { below } else { otherwise }`.
    fn if_below(self, limit: Self, below: Self, otherwise: Self) -> Self;

    /// The smaller value in each lane.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.if_below(other, self, other)
    }

    /// The larger value in each lane.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        other.if_below(self, self, other)
    }

    /// The magnitude in each lane.
    #[inline(always)]
    fn abs(self) -> Self {
        self.shift_left(1).shift_right(1)
    }
}

/// The operations that only the kernels need. Those on bits treat each lane as a `u32`.
#[doc(hidden)]
pub trait Backend: bytemuck::Pod {
    /// Lanes in a vector.
    const WIDTH: usize = size_of::<Self>() / size_of::<f32>();
    /// Trials in a vector: one a lane, unless the lanes lie along a group.
    const TRIALS: usize = Self::WIDTH;
    /// Whether a vector is made of several, so that fewer fit the registers.
    const IS_JOINED: bool = false;

    fn splat_bits(bits: u32) -> Self;
    fn add_bits(self, other: Self) -> Self;
    fn xor_bits(self, other: Self) -> Self;
    fn shift_left(self, count: u32) -> Self;
    fn shift_right(self, count: u32) -> Self;
    fn any_positive(self) -> bool;

    /// Runs `work`, an `#[inline(always)]` closure, in a function of its own that has this back end's
    /// instructions. A large kernel is then compiled once, and not at each place that calls it.
    #[inline(always)]
    fn apart(work: impl FnOnce()) {
        #[cfg_attr(target_os = "none", inline(always))]
        #[cfg_attr(not(target_os = "none"), inline(never))]
        fn run(work: impl FnOnce()) {
            work();
        }
        run(work);
    }

    /// The choice that each lane of a group's `slot`th vector stands for.
    #[inline(always)]
    fn choice_at(slot: usize) -> Self {
        Self::splat_bits((slot as f32).to_bits())
    }

    /// Completes a sum over a group. Only lanes that lie along the group have work left.
    #[inline(always)]
    fn group_sum(self) -> Self {
        self
    }

    /// Completes a minimum over a group.
    #[inline(always)]
    fn group_min(self) -> Self {
        self
    }

    /// Completes a maximum over a group.
    #[inline(always)]
    fn group_max(self) -> Self {
        self
    }

    #[inline(always)]
    fn as_floats(&self) -> &[f32] {
        floats(core::slice::from_ref(self))
    }

    #[inline(always)]
    fn as_floats_mut(&mut self) -> &mut [f32] {
        floats_mut(core::slice::from_mut(self))
    }
}

/// Code that is generic over the back end.
pub(crate) trait Task: Sized {
    type Output;
    /// Whether the lanes lie along a group instead of holding one trial each.
    const ALONG_GROUPS: bool = false;

    /// Must be `#[inline(always)]`, like all that it calls with vectors, to get the vector unit.
    fn run<V: Lanes>(self) -> Self::Output;

    /// Runs on back end `V`, of which `PARTS` vectors make a row.
    #[inline(always)]
    fn run_on<V: Lanes, const PARTS: usize>(self) -> Self::Output {
        if Self::ALONG_GROUPS { self.run::<joined::Row<V, PARTS>>() } else { self.run::<V>() }
    }
}

/// The lanes of all `vectors`, one after another.
#[inline(always)]
pub(crate) fn floats<V: Backend>(vectors: &[V]) -> &[f32] {
    bytemuck::must_cast_slice(vectors)
}

/// The lanes of all `vectors`, one after another.
#[inline(always)]
pub(crate) fn floats_mut<V: Backend>(vectors: &mut [V]) -> &mut [f32] {
    bytemuck::must_cast_slice_mut(vectors)
}

/// Implements `+ - * /` for `$vector`; each `$body` sees the operands as `$a` and `$b`.
macro_rules! arithmetic {
    ([$($generics:tt)*] $vector:ty, |$a:ident, $b:ident| $add:expr, $sub:expr, $mul:expr, $div:expr) => {
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, Add, add, $a, $b, $add);
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, Sub, sub, $a, $b, $sub);
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, Mul, mul, $a, $b, $mul);
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, Div, div, $a, $b, $div);
    };
    (@one [$($generics:tt)*] $vector:ty, $operator:ident, $method:ident, $a:ident, $b:ident, $body:expr) => {
        impl<$($generics)*> core::ops::$operator for $vector {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                Self($body)
            }
        }
    };
}
use arithmetic;

/// Declares a `repr(transparent)` wrapper of a `Pod` type to be `Pod` itself.
macro_rules! transparent_pod {
    ([$($generics:tt)*] $vector:ty) => {
        #[allow(unsafe_code)]
        // SAFETY: the type is a transparent wrapper of numbers, for which all zeros is valid.
        unsafe impl<$($generics)*> bytemuck::Zeroable for $vector {}
        #[allow(unsafe_code)]
        // SAFETY: the type is a transparent wrapper of numbers: no padding, any bits are valid.
        unsafe impl<$($generics)*> bytemuck::Pod for $vector {}
    };
}
use transparent_pod;
