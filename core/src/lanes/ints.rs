//! Vectors of 16-bit integers, for the integer method. Every operation is exact, or wraps alike on
//! every back end.

use core::ops::{Add, BitAnd, Mul, Sub};

/// Integers of 16 bits, one in each lane. `+`, `-` and `*` wrap in a vector; the scalar back end
/// has more bits, so its callers stay within 16 or call [`wrapped`](Self::wrapped).
#[doc(hidden)]
pub trait Ints:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + BitAnd<Output = Self>
{
    fn splat(value: i32) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The upper 16 bits of the product.
    fn mul_high(self, other: Self) -> Self;
    fn shift_left(self, count: u32) -> Self;
    /// Rounds down.
    fn shift_right(self, count: u32) -> Self;

    #[inline(always)]
    fn wrapped(self) -> Self {
        self
    }

    /// -1 in the lanes that are negative, and 0 in the others.
    #[inline(always)]
    fn negative(self) -> Self {
        self.shift_right(15)
    }
}

/// One register of [`Ints`].
#[doc(hidden)]
pub trait Register: Ints + bytemuck::Pod {}

/// Code that is generic over the register.
pub(crate) trait IntTask {
    type Output;

    /// Must be `#[inline(always)]`, like all that it calls with vectors, to get the vector unit.
    fn run<R: Register>(self) -> Self::Output;
}

impl Ints for i32 {
    #[inline(always)]
    fn splat(value: i32) -> Self {
        value
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Ord::min(self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Ord::max(self, other)
    }

    #[inline(always)]
    fn mul_high(self, other: Self) -> Self {
        self.wrapping_mul(other) >> 16
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        self.wrapping_shl(count)
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        self.wrapping_shr(count)
    }

    #[inline(always)]
    fn wrapped(self) -> Self {
        (self as i16).into()
    }

    #[inline(always)]
    fn negative(self) -> Self {
        self >> 31
    }
}

/// Two registers, whose lanes are the even and the odd trials.
///
/// Small numbers are stored *packed*, as `even + 256 * odd` in one register. Sums and multiples of
/// packed numbers are packed too, so one addition serves twice as many trials as there are lanes.
#[doc(hidden)]
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Both<R>(pub(crate) [R; 2]);

super::transparent_pod!([R: Register] Both<R>);

impl<R: Register> Both<R> {
    /// Needs every number to be from -127 to 127.
    #[inline(always)]
    pub(crate) fn unpack(packed: R) -> Self {
        Self([packed.shift_left(8).shift_right(8), Self::odd(packed)])
    }

    #[inline(always)]
    pub(crate) fn odd(packed: R) -> R {
        (packed + R::splat(128)).shift_right(8)
    }

    #[inline(always)]
    pub(crate) fn pack(self) -> R {
        self.0[0] + self.0[1].shift_left(8)
    }
}

/// Implements [`Ints`] for a wrapper. Each body sees the operands as `$a` and `$b`.
macro_rules! ints {
    (
        [$($generics:tt)*] $vector:ty, |$a:ident, $b:ident| splat $splat:expr, add $add:expr, sub $sub:expr,
        mul $mul:expr, and $and:expr, min $min:expr, max $max:expr, high $high:expr, left $left:expr,
        right $right:expr
    ) => {
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, Add, add, $a, $b, $add);
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, Sub, sub, $a, $b, $sub);
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, Mul, mul, $a, $b, $mul);
        $crate::lanes::arithmetic!(@one [$($generics)*] $vector, BitAnd, bitand, $a, $b, $and);

        impl<$($generics)*> $crate::lanes::Ints for $vector {
            #[inline(always)]
            fn splat($a: i32) -> Self {
                Self($splat)
            }

            $crate::lanes::ints::ints!(@binary $a, $b, min $min, max $max, mul_high $high);
            $crate::lanes::ints::ints!(@shift $a, $b, shift_left $left, shift_right $right);
        }
    };
    (@binary $a:ident, $b:ident, $($method:ident $body:expr),*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            let ($a, $b) = (self.0, other.0);
            Self($body)
        }
    )*};
    (@shift $a:ident, $b:ident, $($method:ident $body:expr),*) => {$(
        #[inline(always)]
        fn $method(self, $b: u32) -> Self {
            let $a = self.0;
            Self($body)
        }
    )*};
}
pub(super) use ints;

macro_rules! both {
    ($a:ident.$method:ident($b:ident)) => {
        [$a[0].$method($b[0]), $a[1].$method($b[1])]
    };
}

ints!([R: Register] Both<R>, |a, b| splat [R::splat(a); 2], add both!(a.add(b)), sub both!(a.sub(b)),
    mul both!(a.mul(b)), and both!(a.bitand(b)), min both!(a.min(b)), max both!(a.max(b)),
    high both!(a.mul_high(b)), left [a[0].shift_left(b), a[1].shift_left(b)],
    right [a[0].shift_right(b), a[1].shift_right(b)]);
