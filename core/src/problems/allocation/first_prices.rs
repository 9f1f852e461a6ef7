//! The prices from which a solver starts: subgradient steps on the Lagrangian bound without the links.
//! (Held, Wolfe and Crowder, 1974.)

use super::Allocation;
use super::layout::RowScale;
use crate::Narrow;
use crate::problems::prepared::joined;

/// Each is a pass over the entries.
pub(super) const ROUNDS: u32 = 48;
/// The 256ths of a step that the next one keeps.
const DECAY: u32 = 230;
/// An excess of so many typical amounts moves a price by a whole step.
const FULL_EXCESS: i64 = 4;

impl<W: Narrow, const LINKS: bool> Allocation<'_, &mut [W], LINKS> {
    /// Writes each row's sum in place of its bounds, with every group at its cheapest choice.
    pub(super) fn note_sums(&mut self) -> Option<()> {
        (0..self.rows()).try_for_each(|row| self.set_bounds(row, 0..=0).ok())?;
        for group in 0..self.groups() {
            let slot = self.slots(group).min_by_key(|&slot| self.at_first_prices(slot))?;
            for entry in 0..self.entries(slot).count() {
                let (row, amount) = self.entries(slot).nth(entry)?;
                let sum = self.bounds(row)[0].wrapping_add(amount);
                // A problem without rows has entries of 0 all the same.
                let _ = self.set_bounds(row, sum..=sum);
            }
        }
        Some(())
    }

    fn at_first_prices(&self, slot: usize) -> i64 {
        let own = i64::from(self.own_cost(slot)).wrapping_shl(self.header.up.into());
        let price = |(row, amount): (usize, i32)| {
            let scale = self.scales.get(row)?;
            Some(
                i64::from(joined(scale.first)) * i64::from(amount.wrapping_shr(scale.shift.into())),
            )
        };
        let own = own.wrapping_shr(self.header.down.into());
        self.entries(slot).filter_map(price).fold(own, i64::wrapping_add)
    }
}

impl RowScale {
    /// The first price after a `round` that has left the row with this `sum`.
    pub(super) fn stepped(&self, round: u32, sum: i32, [lower, upper]: [i32; 2]) -> i32 {
        let share = (0..round).fold(1 << 15, |share, _| (share * DECAY) >> 8);
        let step = (i64::from(joined(self.usual)) * i64::from(share)) >> 8;
        let (full, most) = (FULL_EXCESS * i64::from(self.unit), i64::from(joined(self.most)));
        let moved = |bound: i32| {
            let excess = (i64::from(sum) - i64::from(bound)).wrapping_shr(self.shift.into());
            let change = (step * excess.min(full).max(-full)).checked_div(full).unwrap_or(0);
            i64::from(joined(self.first)) + ((change + 128) >> 8)
        };
        (moved(upper).max(0).min(most) + moved(lower).min(0).max(-most)) as i32
    }
}
