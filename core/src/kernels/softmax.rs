//! The softmax of a group, and its limit as the temperature falls to zero.

use super::exp::Exp;
use crate::Lanes;

/// Replaces `field` by `softmax(-field)`, or by `tanh(-field / 2)` if it belongs to a spin.
#[inline(always)]
pub(crate) fn softmax<E: Exp, V: Lanes>(field: &mut [V], spin: bool) {
    if spin {
        for entry in field {
            *entry = V::splat(0.0) - E::tanh_half(*entry);
        }
        return;
    }
    let least = least(field);
    let mut total = V::splat(0.0);
    for entry in field.iter_mut() {
        *entry = E::exp(least - *entry);
        total = total + *entry;
    }
    let norm = V::splat(1.0) / total.group_sum();
    for entry in field {
        *entry = *entry * norm;
    }
}

#[inline(always)]
fn least<V: Lanes>(field: &[V]) -> V {
    let mut least = V::splat(f32::MAX);
    for &entry in field {
        least = entry.min(least);
    }
    least.group_min()
}

/// The largest entry of `y`, or 0 if none is positive.
#[inline(always)]
pub(crate) fn largest<V: Lanes>(y: &[V]) -> V {
    let mut largest = V::splat(0.0);
    for &entry in y {
        largest = entry.max(largest);
    }
    largest.group_max()
}

/// The choice with the least field. Ties go to the likeliest in `y`, then to the first.
#[inline(always)]
pub(crate) fn cheapest<V: Lanes>(field: &[V], y: &[V]) -> V {
    let least = least(field);
    let (mut likeliest, mut choice) = (V::splat(-1.0), V::splat(0.0));
    for (slot, (&entry, &chance)) in field.iter().zip(y).enumerate() {
        let claim = least.if_below(entry, V::splat(-1.0), chance);
        choice = likeliest.if_below(claim, V::choice_at(slot), choice);
        likeliest = claim.max(likeliest);
    }
    likeliest.if_below(likeliest.group_max(), V::splat(f32::MAX), choice).group_min()
}

/// `hit` in the lanes where `slot` stands for `choice`, and `miss` in the others.
#[inline(always)]
pub(crate) fn if_chosen<V: Lanes>(slot: usize, choice: V, hit: V, miss: V) -> V {
    (V::choice_at(slot) - choice).abs().if_below(V::splat(0.5), hit, miss)
}

/// Puts all of a group's probability on `choice`.
#[inline(always)]
pub(crate) fn one_hot<V: Lanes>(y: &mut [V], choice: V, spin: bool) {
    for (slot, entry) in y.iter_mut().enumerate() {
        *entry = match spin {
            true => choice + choice - V::splat(1.0),
            false => if_chosen(slot, choice, V::splat(1.0), V::splat(0.0)),
        };
    }
}
