//! The sizes by which costs and amounts become prices in 32 bits.

use super::Allocation;
use super::layout::{Header, REACH, RowScale, number, number_words};
use crate::error::require;
use crate::problems::prepared::halves;
use crate::{Error, Narrow};

/// The bits of a regret in the units of prices, where the costs allow.
const REGRET_BITS: u32 = 18;
/// The bits of a regret that are kept where costs are halved. Differences of up to 2^15 then count.
const KEPT_BITS: u32 = 10;
/// Costs of 16 bits stay below [`REACH`] when they are doubled so often.
const MOST_UP: u32 = 14;
/// The bits of an amount that is priced.
const AMOUNT_BITS: u32 = 11;

/// A geometric mean, which one huge cost hardly moves. Its logarithm is linear between powers of two.
#[derive(Default)]
struct Typical {
    logarithms: u32,
    count: u32,
}

impl Typical {
    /// Takes in how far each of `numbers` is above the least.
    fn add_spread(&mut self, numbers: impl Iterator<Item = i32> + Clone) {
        let least = numbers.clone().min().unwrap_or(0);
        for gap in numbers.map(|it| it.abs_diff(least)).filter(|&gap| gap > 0) {
            // The first are sample enough, and keep the sum within 32 bits.
            if self.count < 1 << 18 {
                let fraction = (gap << gap.leading_zeros()) >> 23 & 255;
                self.logarithms += (31 - gap.leading_zeros()) << 8 | fraction;
                self.count += 1;
            }
        }
    }

    /// In 16ths; 0 if there is none.
    fn mean(&self) -> u64 {
        let logarithm = self.logarithms.checked_div(self.count);
        logarithm.map_or(0, |it| u64::from(256 | it & 255) << (it >> 8) >> 4)
    }
}

impl<W: Narrow, const LINKS: bool> Allocation<'_, &[W], LINKS> {
    /// Completes the `header`, or refuses links that could add up to [`REACH`].
    pub(super) fn scale_costs(&self, header: &mut Header) -> Result<(), Error> {
        let (mut own, mut linked) = (Typical::default(), Typical::default());
        let (mut largest_cell, mut largest_factor, mut most_links) = (1, 0, 1);
        let (ends, cells) = self.links.ends_and_cells().ok_or(Error::Malformed)?;
        for group in 0..self.groups() {
            own.add_spread(self.slots(group).map(|slot| self.own_cost(slot)));
            let links = self.links.of(group);
            most_links = most_links.max(links.len() as u32);
            for (link, entry) in ends.get(links.clone()).unwrap_or_default().iter().zip(links) {
                let factor = self.own_cost(self.first_factor() + entry);
                let count = self.slots(group).len() * self.slots(link.other.into()).len();
                let words = cells.get(usize::from(link.first) * number_words::<W>()..);
                let words = words.unwrap_or_default().chunks_exact(number_words::<W>());
                let cells = words.take(count).map(number::<W>);
                linked.add_spread(cells.clone().map(|cell| cell.wrapping_mul(factor)));
                largest_cell = cells.map(i32::unsigned_abs).fold(largest_cell, u32::max);
                largest_factor = largest_factor.max(factor.unsigned_abs());
            }
        }
        let allowed = (REACH as u32 - 1) / largest_cell.max(1) / most_links.max(1);
        require(largest_factor <= allowed, Error::BadWeight)?;

        // Links add up like a random walk.
        let degree = (ends.len() as u32 * 16).checked_div(self.groups() as u32).unwrap_or(0);
        let regret = (own.mean() + linked.mean() * u64::from(degree.isqrt()) / 4).max(16);
        let bits = 60 - regret.leading_zeros();
        let down = if LINKS || Self::IS_WIDE { bits.saturating_sub(KEPT_BITS) } else { 0 };
        let up = REGRET_BITS.saturating_sub(bits - down).min(MOST_UP);
        (header.down, header.up) = (down as u16, up as u16);
        header.regret = halves((regret >> down << up >> 4) as i32);
        header.largest_factor = halves(allowed as i32);
        Ok(())
    }

    /// The most rows that a choice adds to, and in 16ths the mean among the choices that add to any.
    pub(super) fn rows_a_choice(&self) -> [u32; 2] {
        let counts = (0..self.first_factor())
            .map(|slot| self.entries(slot).filter(|it| it.1 != 0).count() as u32);
        let (most, sum, used) = counts.fold((1, 0, 0), |(most, sum, used), count| {
            (count.max(most), sum + count, used + count.min(1))
        });
        [most, (16 * sum).checked_div(used).unwrap_or(16)]
    }
}

/// What a row's amounts come to.
#[derive(Default)]
pub(super) struct Amounts {
    pub(super) total: u64,
    pub(super) count: u32,
    pub(super) largest: u32,
}

impl Amounts {
    /// For a row beside weights of type `W`, among rows of which a choice adds to `most` and to a
    /// `mean`. One that only forbids choices is dear from the start.
    pub(super) fn scale<W>(
        &self,
        regret: u32,
        [most, mean]: [u32; 2],
        only_forbids: bool,
    ) -> Result<RowScale, Error> {
        let shift = (32 - self.largest.leading_zeros()).saturating_sub(AMOUNT_BITS);
        require(
            self.total < REACH as u64 && (shift == 0 || size_of::<W>() == 4),
            Error::BadWeight,
        )?;
        let unit = ((self.total as u32 / self.count.max(1)) >> shift).max(1);
        let most = (REACH as u32 / ((self.largest >> shift) + 2).max(1) / most.max(1)).max(1);
        let usual = match only_forbids {
            true => 64 * regret / unit,
            false => 16 * regret / unit.saturating_mul(mean).max(1),
        };
        let [usual, most] = [usual.max(1).min(most), most].map(|it| halves(it as i32));
        Ok(RowScale { shift: shift as u16, unit: unit as u16, usual, most, first: [0; 2] })
    }
}
