//! Eight lanes from `wide`, which picks SSE2, NEON or plain code when it is compiled.

use bytemuck::must_cast;
use wide::{f32x8, i8x16, i16x8, u16x8, u32x8};

use super::bytes::bytes;
use super::ints::ints;
use super::{Backend, Lanes, Register, arithmetic, transparent_pod};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Portable(f32x8);

transparent_pod!([] Portable);
arithmetic!([] Portable, |a, b| a + b, a - b, a * b, a / b);

impl Portable {
    #[inline(always)]
    fn bits(self) -> u32x8 {
        must_cast(self)
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn if_below(self, limit: Self, below: Self, otherwise: Self) -> Self {
        Self(self.0.simd_lt(limit.0).select(below.0, otherwise.0))
    }
}

impl Backend for Portable {
    #[inline(always)]
    fn splat_bits(bits: u32) -> Self {
        must_cast(u32x8::splat(bits))
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        must_cast(self.bits() + other.bits())
    }

    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        must_cast(self.bits() ^ other.bits())
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        must_cast(self.bits() << count)
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        must_cast(self.bits() >> count)
    }

    #[inline(always)]
    fn any_positive(self) -> bool {
        f32x8::ZERO.simd_lt(self.0).any()
    }
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct PortableInts(i16x8);

transparent_pod!([] PortableInts);
ints!([] PortableInts, |a, b| splat i16x8::splat(a as i16), add a + b, sub a - b, mul a * b, and a & b,
    min a.min(b), max a.max(b), high i16x8::mul_keep_high(a, b), left a << b, right a >> b);

impl Register for PortableInts {}

#[inline(always)]
fn as_bytes(lanes: i16x8) -> i8x16 {
    must_cast(lanes)
}

bytes!([] PortableInts, |a, b| word must_cast([a; 4]), add must_cast(as_bytes(a) + as_bytes(b)),
    sub must_cast(as_bytes(a) - as_bytes(b)), saturating must_cast(as_bytes(a).saturating_sub(as_bytes(b))),
    min must_cast(as_bytes(a).min(as_bytes(b))), max must_cast(as_bytes(a).max(as_bytes(b))),
    exceeds must_cast(as_bytes(a).simd_gt(as_bytes(b))), look_up must_cast(as_bytes(a).shuffle(must_cast(b))),
    down must_cast(must_cast::<_, u16x8>(a) >> b));
