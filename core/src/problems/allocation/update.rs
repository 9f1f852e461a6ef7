//! Changing an allocation's costs and bounds in place.

use core::ops::RangeInclusive;

use super::Allocation;
use super::layout::REACH;
use crate::error::require;
use crate::problem::Nudge;
use crate::problems::prepared::{joined, list};
use crate::{Error, Narrow};

/// Prices keep the scales that the problem was made with, which suit costs of about the same sizes.
impl<W: Narrow, const LINKS: bool> Allocation<'_, &mut [W], LINKS> {
    const LARGEST: u32 = match size_of::<W>() {
        4 => REACH as u32 - 1,
        bytes => (1 << (8 * bytes - 1)) - 1,
    };

    /// Changes the cost of one choice. It must fit the type of the weights with either sign, and be below 2^29.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.nudge_costs(group, Some(choice), &[cost], &[]).map(drop)
    }

    /// Changes the costs of all choices of a group, or none if one of them is refused.
    pub fn set_costs(&mut self, group: usize, costs: &[W]) -> Result<(), Error> {
        self.nudge_costs(group, None, costs, &[]).map(drop)
    }

    /// Changes the factor of the link between `u` and `v`. The links of a group must be unable to
    /// add up to 2^29.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        self.nudge_link(u, v, factor, &[]).map(drop)
    }

    /// Changes the bounds of a row. `i32::MIN` and `i32::MAX` stand for none, and bounds that leave no
    /// sum between them are [`Error::BadWeight`].
    pub fn set_bounds(&mut self, row: usize, bounds: RangeInclusive<i32>) -> Result<(), Error> {
        self.nudge_bounds(row, bounds).map(drop)
    }

    /// Stores the one cost of a `first` choice, or else those of all. Two answers are `held`, one after the other.
    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge_costs<C: Narrow>(
        &mut self,
        group: usize,
        first: Option<u32>,
        costs: &[C],
        held: &[u32],
    ) -> Result<Nudge, Error> {
        let held =
            [group, group.wrapping_add(self.groups())].map(|it| held.get(it).map_or(0, |&it| it));
        let (slots, sign) = (list(self.first_choices, group), self.signed(1) as i32);
        let (count, is_all, first) =
            (slots.end.wrapping_sub(slots.start), first.is_none(), first.unwrap_or(0));
        require((first as usize) < count && (!is_all || costs.len() == count), Error::OutOfRange)?;
        let own = self.weights.get_mut(slots.start.wrapping_add(first as usize)..);
        let (own, mut rises) = (own.ok_or(Error::OutOfRange)?, [0; 2]);
        require(costs.iter().all(|it| it.get().unsigned_abs() <= Self::LARGEST), Error::BadWeight)?;
        for ((stored, cost), choice) in own.iter_mut().zip(costs).zip(first..) {
            let cost = cost.get().wrapping_mul(sign);
            let rise = cost.wrapping_sub(core::mem::replace(stored, W::wrapped(cost)).get());
            let ([best, trial], [for_best, for_trial]) = (held, rises);
            rises = [
                if best == choice { rise } else { for_best },
                if trial == choice { rise } else { for_trial },
            ];
        }
        Ok(Nudge::Costs { group, rises })
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge_link(
        &mut self,
        u: usize,
        v: usize,
        factor: impl Narrow,
        held: &[u32],
    ) -> Result<Nudge, Error> {
        let largest = Self::LARGEST.min(joined(self.header.largest_factor) as u32);
        require(factor.get().unsigned_abs() <= largest, Error::BadWeight)?;
        let stored = W::wrapped(factor.get().wrapping_mul(self.signed(1) as i32));
        // Each end of the link serves one of the two answers.
        let (links, trial) = (self.links, held.get(self.groups()..).unwrap_or_default());
        let (Some((near, for_best)), Some((far, for_trial))) =
            (links.find::<W>(u, v, held), links.find::<W>(v, u, trial))
        else {
            return Err(Error::NoSuchTerm);
        };
        let mut rise = 0;
        for end in [near, far] {
            let place = self.weights.get_mut(self.first_factor().wrapping_add(end));
            let old = core::mem::replace(place.ok_or(Error::NoSuchTerm)?, stored);
            rise = stored.get().wrapping_sub(old.get());
        }
        Ok(Nudge::Costs {
            group: u.max(v),
            rises: [for_best.wrapping_mul(rise), for_trial.wrapping_mul(rise)],
        })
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
}
