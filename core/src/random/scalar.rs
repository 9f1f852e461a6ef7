//! The chain's random numbers, one at a time.

use super::initial_state;
use crate::loud::LoudArithmetic;

/// The stream of one walk.
#[derive(Clone, Copy, Default)]
pub(crate) struct Random([u32; 4]);

impl Random {
    pub(crate) fn new(seed: u64, trial: u64) -> Self {
        Self(initial_state(seed, trial))
    }

    /// A step of xoshiro128+, whose sum wraps.
    #[inline(always)]
    pub(crate) fn bits(&mut self) -> u32 {
        let [a, b, c, d] = self.0;
        let (c, turned) = (c ^ a, d ^ b);
        self.0 = [a ^ turned, b ^ c, c ^ b << 9, turned.rotate_left(11)];
        a.wrapping_add(d)
    }

    #[inline(always)]
    pub(crate) fn wide_bits(&mut self) -> u64 {
        u64::from(self.bits()) << 32 | u64::from(self.bits())
    }

    /// Uniform in `0..count`, and 0 if that is empty.
    #[inline(always)]
    pub(crate) fn below(&mut self, count: u32) -> u32 {
        ((u64::from(self.bits()) * u64::from(count)) >> 32) as u32
    }

    /// True with a chance of `share` in 1024.
    #[inline(always)]
    pub(crate) fn chance(&mut self, share: u32) -> bool {
        self.bits() >> 22 < share
    }

    /// An exponential variate of mean about `mean`, from a piecewise linear logarithm.
    #[inline(always)]
    pub(crate) fn exponential(&mut self, mean: i64) -> i64 {
        let bits = self.bits() | 1 << 14;
        let zeros = bits.leading_zeros();
        let halvings = zeros << 8 | (!bits << zeros) >> 23 & 255;
        mean.loud_mul(i64::from(halvings * 171)) >> 16
    }
}

/// No [`Random::exponential`] exceeds this multiple of its mean.
pub(crate) const LARGEST_VARIATE: i64 = 12;

/// The midpoints of 32 equally likely ranges of an exponential variate, in 32nds.
pub(crate) const EXPONENTIAL: [u8; 32] = [
    0, 1, 3, 4, 5, 6, 7, 9, 10, 11, 13, 14, 16, 18, 19, 21, 23, 25, 28, 30, 33, 36, 39, 42, 46, 51,
    57, 63, 71, 82, 98, 133,
];

/// A linear congruential step, for where a few instructions count. Only the upper bits are used.
#[inline(always)]
pub(crate) fn congruential(random: &mut u32) -> u32 {
    *random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
    *random
}
