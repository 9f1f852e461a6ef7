//! Changing an allocation's costs and bounds in place.

use core::ops::RangeInclusive;

use super::Allocation;
use super::layout::REACH;
use crate::error::require;
use crate::problem::Nudge;
use crate::problems::prepared::joined;
use crate::{Error, Narrow};

/// Prices keep the scales that the problem was made with, which suit costs of about the same sizes.
impl<W: Narrow, const LINKS: bool> Allocation<'_, &mut [W], LINKS> {
    /// Changes the cost of one choice. It must fit the type of the weights with either sign, and be below 2^29.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.nudge_cost(group, choice, cost).map(drop)
    }

    /// Changes the factor of the link between `u` and `v`. The links of a group must be unable to
    /// add up to 2^29.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        self.nudge_link(u, v, factor).map(drop)
    }

    /// Changes the bounds of a row. `i32::MIN` and `i32::MAX` stand for none, and bounds that leave no
    /// sum between them are [`Error::BadWeight`].
    pub fn set_bounds(&mut self, row: usize, bounds: RangeInclusive<i32>) -> Result<(), Error> {
        self.nudge_bounds(row, bounds).map(drop)
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<Nudge, Error> {
        let slot = self.slots(group).nth(choice as usize).filter(|_| group < self.groups());
        let rise = self.store(slot.ok_or(Error::OutOfRange)?, cost, REACH - 1)?;
        Ok(Nudge::Cost { group, choice: choice as usize, rise })
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge_link(&mut self, u: usize, v: usize, factor: W) -> Result<Nudge, Error> {
        let mut rise = 0;
        for (group, other) in [(u, v), (v, u)] {
            let entry = self.find_link(group, other).ok_or(Error::NoSuchTerm)?;
            rise = self.store(
                self.first_factor().wrapping_add(entry),
                factor,
                joined(self.header.largest_factor),
            )?;
        }
        Ok(Nudge::Link { groups: [u, v], rise })
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge_bounds(
        &mut self,
        row: usize,
        bounds: RangeInclusive<i32>,
    ) -> Result<Nudge, Error> {
        require(row < self.rows(), Error::OutOfRange)?;
        require(bounds.start() <= bounds.end(), Error::BadWeight)?;
        let places = self.bound_places(row);
        let (own, bits) =
            (self.weights.get_mut(places).ok_or(Error::Malformed)?, 8 * size_of::<W>());
        let bounds = [*bounds.start(), *bounds.end()].map(|bound| bound.clamp(-REACH, REACH));
        for (parts, bound) in own.chunks_exact_mut(Self::BOUND_WEIGHTS).zip(bounds) {
            for (place, part) in parts.iter_mut().enumerate() {
                *part = W::wrapped(bound >> (bits * place));
            }
        }
        Ok(Nudge::Bounds { row })
    }

    /// Returns how much the stored weight has grown.
    #[inline(never)]
    fn store(&mut self, place: usize, weight: W, largest: i32) -> Result<i32, Error> {
        require(weight.get().unsigned_abs() <= largest as u32, Error::BadWeight)?;
        let stored = W::of(self.signed(weight.to_whole()))?;
        let old = core::mem::replace(self.weights.get_mut(place).ok_or(Error::Malformed)?, stored);
        Ok(stored.get().wrapping_sub(old.get()))
    }
}
