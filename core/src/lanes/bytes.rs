//! Registers of 32 or 64 bytes, for the integer method in nibbles. Every operation is exact, or wraps or
//! saturates alike on every back end.

use bytemuck::must_cast;

use super::ints::ints;
use super::{Both, Register, transparent_pod};

/// A register whose 16-bit lanes can also be taken as signed bytes.
pub(crate) trait Bytes: Register {
    /// The rows of 32 bytes in it.
    const ROWS: usize = size_of::<Self>() / 32;

    /// `row` in each of them.
    #[inline(always)]
    fn repeat(row: [u8; 32]) -> Self {
        let mut all = Self::zeroed();
        bytemuck::bytes_of_mut(&mut all).as_chunks_mut().0.fill(row);
        all
    }

    /// One of them, or zeros.
    #[inline(always)]
    fn row(&self, number: usize) -> [u8; 32] {
        bytemuck::bytes_of(self).as_chunks().0.get(number).copied().unwrap_or_default()
    }

    /// `word` in every four bytes.
    fn splat_word(word: u32) -> Self;
    fn add_bytes(self, other: Self) -> Self;
    fn sub_bytes(self, other: Self) -> Self;
    fn saturating_sub_bytes(self, other: Self) -> Self;
    fn min_bytes(self, other: Self) -> Self;
    fn max_bytes(self, other: Self) -> Self;
    /// -1 in each byte that is above the other's, and 0 in the rest.
    fn exceeds(self, other: Self) -> Self;
    /// For each of the `places`, which are below 16, that byte of the same 16 bytes of `self`.
    fn look_up(self, places: Self) -> Self;
    /// Shifts zeros into the 16-bit lanes.
    fn shift_down(self, count: u32) -> Self;
}

/// Code that is generic over such a register.
pub(crate) trait ByteTask {
    type Output;

    /// Must be `#[inline(always)]`, like all that it calls with vectors, to get the vector unit.
    fn run<R: Bytes>(self) -> Self::Output;
}

/// Implements [`Bytes`] for a wrapper. Each body sees the operands as `$a` and `$b`.
macro_rules! bytes {
    (
        [$($generics:tt)*] $vector:ty, |$a:ident, $b:ident| word $word:expr, add $add:expr, sub $sub:expr,
        saturating $saturating:expr, min $min:expr, max $max:expr, exceeds $exceeds:expr,
        look_up $look_up:expr, down $down:expr
    ) => {
        impl<$($generics)*> $crate::lanes::Bytes for $vector {
            #[inline(always)]
            fn splat_word($a: u32) -> Self {
                Self($word)
            }

            $crate::lanes::ints::ints!(@binary $a, $b, add_bytes $add, sub_bytes $sub,
                saturating_sub_bytes $saturating, min_bytes $min, max_bytes $max, exceeds $exceeds,
                look_up $look_up);
            $crate::lanes::ints::ints!(@shift $a, $b, shift_down $down);
        }
    };
}
pub(super) use bytes;

impl<R: Register> Register for Both<R> {}

bytes!([R: Bytes] Both<R>, |a, b| word [R::splat_word(a); 2],
    add [a[0].add_bytes(b[0]), a[1].add_bytes(b[1])], sub [a[0].sub_bytes(b[0]), a[1].sub_bytes(b[1])],
    saturating [a[0].saturating_sub_bytes(b[0]), a[1].saturating_sub_bytes(b[1])],
    min [a[0].min_bytes(b[0]), a[1].min_bytes(b[1])], max [a[0].max_bytes(b[0]), a[1].max_bytes(b[1])],
    exceeds [a[0].exceeds(b[0]), a[1].exceeds(b[1])], look_up [a[0].look_up(b[0]), a[1].look_up(b[1])],
    down [a[0].shift_down(b), a[1].shift_down(b)]);

/// The scalar back end: one lane after another.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct PlainBytes([i16; 16]);

transparent_pod!([] PlainBytes);

/// It stays a call, since a kernel with all such loops in line takes long to compile.
#[inline(never)]
fn each<T: Copy, const N: usize>(
    mut own: [T; N],
    other: [T; N],
    combine: impl Fn(T, T) -> T,
) -> [T; N] {
    own.iter_mut().zip(other).for_each(|(own, other)| *own = combine(*own, other));
    own
}

fn each_byte(own: [i16; 16], other: [i16; 16], combine: impl Fn(i8, i8) -> i8) -> [i16; 16] {
    must_cast(each::<i8, 32>(must_cast(own), must_cast(other), combine))
}

fn look_up(table: [i16; 16], places: [i16; 16]) -> [i16; 16] {
    let (tables, mut places): ([[i8; 16]; 2], [[i8; 16]; 2]) =
        (must_cast(table), must_cast(places));
    for (table, places) in tables.iter().zip(&mut places) {
        *places = places.map(|place| table.get(place as usize).copied().unwrap_or(0));
    }
    must_cast(places)
}

ints!([] PlainBytes, |a, b| splat [a as i16; 16], add each(a, b, i16::wrapping_add),
    sub each(a, b, i16::wrapping_sub), mul each(a, b, i16::wrapping_mul), and each(a, b, |a, b| a & b),
    min each(a, b, Ord::min), max each(a, b, Ord::max),
    high each(a, b, |a, b| ((i32::from(a) * i32::from(b)) >> 16) as i16),
    left each(a, a, |a, _| a.wrapping_shl(b)), right each(a, a, |a, _| a.wrapping_shr(b)));

impl Register for PlainBytes {}

bytes!([] PlainBytes, |a, b| word must_cast([a; 8]), add each_byte(a, b, i8::wrapping_add),
    sub each_byte(a, b, i8::wrapping_sub), saturating each_byte(a, b, i8::saturating_sub),
    min each_byte(a, b, Ord::min), max each_byte(a, b, Ord::max),
    exceeds each_byte(a, b, |a, b| -i8::from(a > b)), look_up look_up(a, b),
    down each(a, a, |a, _| (a as u16).wrapping_shr(b) as i16));
