//! One lane: the back end of microcontrollers.

use super::{Backend, Lanes, arithmetic, transparent_pod};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Scalar(f32);

transparent_pod!([] Scalar);
arithmetic!([] Scalar, |a, b| a + b, a - b, a * b, a / b);

impl Lanes for Scalar {
    #[inline(always)]
    fn if_below(self, limit: Self, below: Self, otherwise: Self) -> Self {
        core::hint::select_unpredictable(self.0 < limit.0, below, otherwise)
    }
}

impl Backend for Scalar {
    #[inline(always)]
    fn splat_bits(bits: u32) -> Self {
        Self(f32::from_bits(bits))
    }

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        Self::splat_bits(self.0.to_bits().wrapping_add(other.0.to_bits()))
    }

    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        Self::splat_bits(self.0.to_bits() ^ other.0.to_bits())
    }

    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        Self::splat_bits(self.0.to_bits() << count)
    }

    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        Self::splat_bits(self.0.to_bits() >> count)
    }

    #[inline(always)]
    fn any_positive(self) -> bool {
        self.0 > 0.0
    }
}
