//! Exponentials without fused multiply-add, whose results are never subnormal.

use crate::Lanes;

/// A way to compute `e^x` for `x <= 0`, and the matching `tanh(x / 2)`.
pub(crate) trait Exp {
    fn exp<V: Lanes>(x: V) -> V;

    /// The difference of the two probabilities in a softmax whose inputs differ by `x`.
    fn tanh_half<V: Lanes>(x: V) -> V;
}

/// Accurate to a few units in the last place, down to `e^-25`.
pub(crate) struct Precise;

impl Precise {
    /// Products of three such values are still normal numbers.
    const LIMIT: f32 = 25.0;
}

impl Exp for Precise {
    #[inline(always)]
    fn exp<V: Lanes>(x: V) -> V {
        // Adding this leaves the nearest integer in the low bits of the mantissa.
        const ROUNDER: f32 = 12_582_912.0;
        // ln 2 in two parts; the first has so few bits that its multiples are exact.
        const LN2_HIGH: f32 = 355.0 / 512.0;
        const LN2_LOW: f32 = -2.121_944_4e-4;

        let x = x.max(V::splat(-Self::LIMIT));
        let shifted = x * V::splat(core::f32::consts::LOG2_E) + V::splat(ROUNDER);
        let twos = shifted - V::splat(ROUNDER);
        let rest = x - twos * V::splat(LN2_HIGH) - twos * V::splat(LN2_LOW);
        let mut series = V::splat(1.0 / 720.0);
        for coefficient in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
            series = series * rest + V::splat(coefficient);
        }
        series.add_bits(shifted.shift_left(23))
    }

    #[inline(always)]
    fn tanh_half<V: Lanes>(x: V) -> V {
        let growth = Self::exp(x.min(V::splat(Self::LIMIT)));
        (growth - V::splat(1.0)) / (growth + V::splat(1.0))
    }
}

/// Within 0.04 of the true value in a quarter of the operations: enough for a noisy trajectory.
pub(crate) struct Rough;

impl Exp for Rough {
    /// `(1 + x/8)^8`, held at 2^-64 or more.
    #[inline(always)]
    fn exp<V: Lanes>(x: V) -> V {
        let base = (x * V::splat(0.125) + V::splat(1.0)).max(V::splat(1.0 / 256.0));
        let square = base * base;
        let fourth = square * square;
        fourth * fourth
    }

    /// The parabola that leaves 0 with slope 0.55 and levels off at 1.
    #[inline(always)]
    fn tanh_half<V: Lanes>(x: V) -> V {
        let reach = (x * V::splat(0.275)).max(V::splat(-1.0)).min(V::splat(1.0));
        reach * (V::splat(2.0) - reach.abs())
    }
}
