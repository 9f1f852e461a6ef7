//! The number types of coefficients, and where they are stored.

use super::Value;
use crate::Error;
use crate::error::require;

mod sealed {
    pub trait Sealed {}
}

/// A type of coefficients: `i8`, `i16`, `i32`, `i64`, `f32` or `f64`.
///
/// Integers add up exactly in `i64`. Floats add up in their own type, so only `f64` weights bring
/// double-precision code into firmware. The dynamics always run in `f32`, so floats must be
/// at most 2^80, and those below 2^-100 go unnoticed except in scores: scale them first.
pub trait Weight: Copy + Default + PartialOrd + sealed::Sealed {
    /// The type in which weights are added up.
    type Sum: Value;

    /// This weight as a term of a sum.
    #[doc(hidden)]
    fn to_sum(self) -> Self::Sum;

    /// This weight as the dynamics see it.
    #[doc(hidden)]
    fn to_f32(self) -> f32;

    /// This weight, if it is an integer.
    #[doc(hidden)]
    fn to_integer(self) -> Option<i64>;

    /// This weight without its fraction, held within 64 bits.
    #[doc(hidden)]
    fn to_whole(self) -> i64;

    /// So many times this weight.
    #[doc(hidden)]
    fn times(self, count: i64) -> Self::Sum;

    /// This weight if `keep`, and else 0, without a branch.
    #[doc(hidden)]
    fn or_zero(self, keep: bool) -> Self;

    /// The sum, unless it overflows.
    #[doc(hidden)]
    fn checked_plus(self, other: Self) -> Option<Self>;

    /// `total` plus this weight's magnitude, unless the weight or that sum is out of range.
    #[doc(hidden)]
    fn add_magnitude(self, total: u64) -> Option<u64>;

    /// Equal for equal weights, and nearly always different for others.
    #[doc(hidden)]
    fn fingerprint(self) -> u32;
}

macro_rules! integer_weights {
    ($($integer:ty),*) => {$(
        impl sealed::Sealed for $integer {}

        impl Weight for $integer {
            type Sum = i64;

            #[inline(always)]
            fn to_sum(self) -> i64 {
                self.into()
            }

            #[inline(always)]
            fn to_f32(self) -> f32 {
                self as f32
            }

            #[inline(always)]
            fn to_integer(self) -> Option<i64> {
                Some(self.into())
            }

            #[inline(always)]
            fn to_whole(self) -> i64 {
                self.into()
            }

            #[inline(always)]
            fn times(self, count: i64) -> i64 {
                count.wrapping_mul(self.into())
            }

            #[inline(always)]
            fn or_zero(self, keep: bool) -> Self {
                core::hint::select_unpredictable(keep, self, 0)
            }

            fn checked_plus(self, other: Self) -> Option<Self> {
                self.checked_add(other)
            }

            fn add_magnitude(self, total: u64) -> Option<u64> {
                total.checked_add(self.to_sum().unsigned_abs())
            }

            fn fingerprint(self) -> u32 {
                fold(self.to_sum() as u64)
            }
        }
    )*};
}
integer_weights!(i8, i16, i32, i64);

macro_rules! float_weights {
    ($($float:ty),*) => {$(
        impl sealed::Sealed for $float {}

        impl Weight for $float {
            type Sum = Self;

            #[inline(always)]
            fn to_sum(self) -> Self {
                self
            }

            #[inline(always)]
            fn to_f32(self) -> f32 {
                self as f32
            }

            #[inline(always)]
            fn to_integer(self) -> Option<i64> {
                None
            }

            #[inline(always)]
            fn to_whole(self) -> i64 {
                self as i64
            }

            #[inline(always)]
            fn times(self, count: i64) -> Self {
                self * count as Self
            }

            #[inline(always)]
            fn or_zero(self, keep: bool) -> Self {
                // A selection among floats would become a branch.
                self * Self::from(u8::from(keep))
            }

            fn checked_plus(self, other: Self) -> Option<Self> {
                Some(self + other)
            }

            fn add_magnitude(self, total: u64) -> Option<u64> {
                // Leaves room in an f32 for long sums and for grown penalties.
                (self.abs() <= (1u128 << 80) as Self).then_some(total)
            }

            fn fingerprint(self) -> u32 {
                // Adding zero turns -0 into +0.
                fold((self + 0.0).to_bits().into())
            }
        }
    )*};
}
float_weights!(f32, f64);

#[inline]
fn fold(bits: u64) -> u32 {
    (bits as u32) ^ ((bits >> 32) as u32).wrapping_mul(0x9e37_79b1)
}

/// Checks that no sum of `weights` can overflow.
pub(crate) fn check_weights<W: Weight>(mut weights: impl Iterator<Item = W>) -> Result<(), Error> {
    let total = weights.try_fold(0, |total, weight| weight.add_magnitude(total));
    require(total.is_some_and(|total| total <= i64::MAX as u64), Error::BadWeight)
}

/// Where a problem's weights are stored: `&[W]`, which may be in flash; `&mut [W]`, which can be
/// changed while the solver runs; or `(&[W], &[f32])`, the weights and a copy of them as `f32`
/// that spares the dynamics a conversion.
pub trait Weights: sealed::Sealed {
    /// The type of the weights.
    type Exact: Weight;
    /// The type that the dynamics read.
    #[doc(hidden)]
    type Fast: Weight;

    /// The weights that scores are computed from.
    #[doc(hidden)]
    fn exact(&self) -> &[Self::Exact];

    /// The weights that gradients are computed from.
    #[doc(hidden)]
    fn fast(&self) -> &[Self::Fast];
}

/// The type in which the weights in `S` are added up.
pub(crate) type Sum<S> = <<S as Weights>::Exact as Weight>::Sum;

macro_rules! storage {
    ($storage:ty, $fast_type:ty, |$it:ident| $exact:expr, $fast:expr) => {
        impl<W: Weight> sealed::Sealed for $storage {}

        impl<W: Weight> Weights for $storage {
            type Exact = W;
            type Fast = $fast_type;

            #[inline(always)]
            fn exact(&self) -> &[W] {
                let $it = self;
                $exact
            }

            #[inline(always)]
            fn fast(&self) -> &[$fast_type] {
                let $it = self;
                $fast
            }
        }
    };
}
storage!(&[W], W, |weights| weights, weights);
storage!(&mut [W], W, |weights| weights, weights);
storage!((&[W], &[f32]), f32, |pair| pair.0, pair.1);

/// A type of the weights of a [`Compact`](crate::Compact) or an [`Allocation`](crate::Allocation):
/// `i8`, `i16` or `i32`.
pub trait Narrow: Weight<Sum = i64> + bytemuck::Pod {
    /// A row's number, and then an amount in one word or two.
    #[doc(hidden)]
    type Entry: bytemuck::Pod + AsRef<[u16]>;

    /// This weight in 32 bits.
    #[doc(hidden)]
    fn get(self) -> i32;

    /// The lowest bits of `number`.
    #[doc(hidden)]
    fn wrapped(number: i32) -> Self;

    /// `number`, if this type holds it.
    #[doc(hidden)]
    #[inline(always)]
    fn of(number: i64) -> Result<Self, Error> {
        let weight = Self::wrapped(number as i32);
        require(i64::from(weight.get()) == number, Error::BadWeight).map(|()| weight)
    }
}

macro_rules! narrow_weights {
    ($($integer:ty),*) => {$(
        impl Narrow for $integer {
            type Entry = [u16; 1 + size_of::<$integer>().div_ceil(2)];

            #[inline(always)]
            fn get(self) -> i32 {
                self.into()
            }

            #[inline(always)]
            fn wrapped(number: i32) -> Self {
                number as Self
            }
        }
    )*};
}
narrow_weights!(i8, i16, i32);
