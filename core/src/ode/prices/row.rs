//! One row of a trial: its sum, its price and its penalty.
//!
//! All arithmetic wraps, since trusted tables may be damaged. Sound ones keep it within 32 bits.

use bytemuck::{Pod, Zeroable};

use super::tuning::{FADING, GROWTH, REACH};
use crate::problems::allocation::RowScale;
use crate::problems::prepared::joined;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Row {
    /// From its sum up to its upper bound, and from that down to its lower.
    pub(super) room: i32,
    pub(super) width: i32,
    /// How far its sum is out of bounds, in the units that are priced.
    pub(super) excess: i32,
    /// For each unit of its sum, and for each unit of excess. The lower bound makes a price negative.
    pub(super) price: i32,
    pub(super) penalty: i32,
    pub(super) shift: u32,
    pub(super) upper: i32,
    /// The sum of the best answer.
    pub(super) best: i32,
}

impl Row {
    /// The excess if the sum were `amount` more. Halving rounds up, so that none goes unseen.
    #[inline(always)]
    pub(super) fn excess_with(&self, amount: i32, is_wide: bool) -> i32 {
        let above = amount.wrapping_sub(self.room);
        let excess = above.max(above.wrapping_add(self.width).wrapping_neg()).max(0);
        if is_wide { excess.wrapping_neg().wrapping_shr(self.shift).wrapping_neg() } else { excess }
    }

    #[inline(always)]
    pub(super) fn breaks_best(&self) -> bool {
        self.upper.wrapping_sub(self.best) as u32 > self.width as u32
    }

    #[inline(always)]
    pub(super) fn sum(&self) -> i32 {
        self.upper.wrapping_sub(self.room)
    }

    #[inline(always)]
    pub(super) fn price_of(&self, amount: i32, is_wide: bool) -> i32 {
        self.price.wrapping_mul(if is_wide { amount.wrapping_shr(self.shift) } else { amount })
    }

    /// What it costs to add `amount` to the sum.
    #[inline(always)]
    pub(super) fn cost_of(&self, amount: i32, is_wide: bool) -> i32 {
        let rise = self.excess_with(amount, is_wide).wrapping_sub(self.excess);
        self.price_of(amount, is_wide).wrapping_add(rise.wrapping_mul(self.penalty))
    }

    /// Moves the price at a `rate` in 65536ths, by how far the sum is above its upper bound and its lower.
    #[inline(never)]
    pub(super) fn reprice(
        &mut self,
        scale: &RowScale,
        [above_upper, above_lower]: [i32; 2],
        rate: u32,
    ) {
        let (reach, most) = (REACH * i32::from(scale.unit), joined(scale.most));
        let inverse = (1 << 20) / u32::from(scale.unit).max(1);
        let moved = |above: i32| {
            // One typical amount moves the price by the usual one at the `rate`.
            let share =
                (above.wrapping_shr(self.shift).min(reach).max(-reach) * inverse as i32) >> 8;
            let change = i64::from(joined(scale.usual)) * i64::from(share * rate as i32);
            self.price.wrapping_add(((change + (1 << 27)) >> 28) as i32)
        };
        self.price = match moved(above_upper) {
            for_upper @ 1.. => for_upper.min(most),
            _ => moved(above_lower).min(0).max(most.wrapping_neg()),
        };
    }

    /// Lets the price and the penalty follow the excess.
    #[inline(always)]
    pub(super) fn adapt(&mut self, scale: &RowScale, rate: u32, all_hold: bool) {
        self.reprice(scale, [0, self.width].map(|it| it.wrapping_sub(self.room)), rate);
        let share = match self.excess {
            0 if all_hold => -FADING[0],
            0 => -FADING[1],
            _ => GROWTH,
        };
        let change = ((i64::from(self.penalty) * i64::from(share)) >> 6) as i32;
        self.penalty = self.penalty.wrapping_add(change).wrapping_add(1).min(joined(scale.most));
    }
}
