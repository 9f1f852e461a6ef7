//! Steps along `dy/dt = softmax(-field) - y`, where the field is already divided by T.
//!
//! A spin `s = y1 - y0` stands for a group of two, and follows `ds/dt = tanh(-field / 2) - s`.

use super::exp::Exp;
use super::softmax::softmax;
use crate::Lanes;

/// Replaces `field` by `dy/dt`.
#[inline(always)]
pub(crate) fn slope<E: Exp, V: Lanes>(field: &mut [V], y: &[V], spin: bool) {
    softmax::<E, V>(field, spin);
    for (entry, &now) in field.iter_mut().zip(y) {
        *entry = *entry - now;
    }
}

/// A forward Euler step of length `step`.
#[inline(always)]
pub(crate) fn advance<V: Lanes>(y: &mut [V], slope: &[V], step: V) {
    for (entry, &slope) in y.iter_mut().zip(slope) {
        *entry = *entry + step * slope;
    }
}

/// An Euler step that keeps a share of the previous one, and may overshoot the simplex.
#[derive(Clone, Copy)]
pub(crate) struct Glide<V> {
    pub(crate) step: V,
    pub(crate) momentum: V,
}

impl<V: Lanes> Glide<V> {
    /// Moves `y` along `slope` (which is used up), projects it back and records its `change`.
    /// Probabilities below `negligible` become 0, which keeps their products normal numbers.
    #[inline(always)]
    pub(crate) fn apply(self, y: &mut [V], change: &mut [V], slope: &mut [V], negligible: V) {
        let mut total = V::splat(0.0);
        for ((moved, &chance), &change) in slope.iter_mut().zip(&*y).zip(&*change) {
            let free = self.unbounded(chance, change, *moved);
            *moved = negligible.if_below(free, free, V::splat(0.0));
            total = total + *moved;
        }
        let norm = V::splat(1.0) / total.group_sum();
        for ((&moved, chance), change) in slope.iter().zip(y).zip(change) {
            let next = moved * norm;
            (*change, *chance) = (next - *chance, next);
        }
    }

    /// The same step for a spin.
    #[inline(always)]
    pub(crate) fn apply_to_spin(self, spin: &mut V, change: &mut V, slope: V) {
        let next = self.unbounded(*spin, *change, slope).max(V::splat(-1.0)).min(V::splat(1.0));
        (*change, *spin) = (next - *spin, next);
    }

    #[inline(always)]
    fn unbounded(self, at: V, change: V, slope: V) -> V {
        at + self.momentum * change + self.step * slope
    }
}
