//! Changing a compact problem's weights in place.

use super::{Compact, room};
use crate::error::require;
use crate::packing::Packing;
use crate::problem::Nudge;
use crate::problems::prepared::list;
use crate::{Error, Narrow, Weights};

impl<S: Weights<Exact: Narrow>, F: Packing, const IS_CUT: bool> Compact<'_, S, F, IS_CUT> {
    /// Takes into the totals that a link's stored factor has gone from `old` to `new`.
    #[inline(always)]
    pub(super) fn count_link(&mut self, old: i32, new: i32) {
        let (rise, sign, first) = (new.wrapping_sub(old), self.sign(), self.cell(0, 0));
        let (totals, user) = (&mut self.totals, rise.wrapping_mul(sign));
        totals.base = totals.base.wrapping_add(if IS_CUT || F::IS_SPIN { user } else { 0 });
        totals.first_value = totals.first_value.wrapping_add(user.wrapping_mul(first));
        totals.positive = totals.positive.wrapping_add(new.max(0)).wrapping_sub(old.max(0));
        totals.negative = totals.negative.wrapping_add(new.min(0)).wrapping_sub(old.min(0));
    }

    /// The same for a `rise` of the stored cost of a `choice`.
    #[inline(always)]
    pub(super) fn count_cost(&mut self, choice: usize, rise: i32) {
        let (user, totals) = (rise.wrapping_mul(self.sign()), &mut self.totals);
        totals.base = totals.base.wrapping_add(if F::IS_SPIN { user } else { 0 });
        totals.first_value = totals.first_value.wrapping_add(if choice == 0 { user } else { 0 });
    }

    /// How much a change adds to the value of an `assignment`.
    #[inline(always)]
    pub(crate) fn worth(&self, nudge: Nudge, assignment: &[u32]) -> i32 {
        let choice = |group: usize| assignment.get(group).map_or(0, |&choice| choice as usize);
        let stored = match nudge {
            Nudge::Link { groups: [u, v], rise } => {
                rise.wrapping_mul(self.cell(choice(u), choice(v)))
            }
            Nudge::Cost { group, choice: own, rise } => rise * i32::from(choice(group) == own),
            Nudge::Costs { .. } | Nudge::Bounds { .. } => 0,
        };
        stored.wrapping_mul(self.sign())
    }
}

/// A change after which the magnitudes around a group would not fit the packing is refused, as
/// [`Error::BadWeight`].
impl<W: Narrow, F: Packing> Compact<'_, &mut [W], F> {
    /// Changes the weight of the edge between `u` and `v`. An edge that is to appear later needs a
    /// place from the start: give it weight 0.
    pub fn set_weight(&mut self, u: usize, v: usize, weight: W) -> Result<(), Error> {
        self.nudge_link(u, v, weight).map(drop)
    }
}

/// Changes are refused as they are for a cut.
impl<W: Narrow, F: Packing> Compact<'_, &mut [W], F, false> {
    /// Changes the factor of the link between `u` and `v`.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        self.nudge_link(u, v, factor).map(drop)
    }

    /// Changes the cost of one choice.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.nudge_cost(group, choice, cost).map(drop)
    }
}

impl<W: Narrow, F: Packing, const IS_CUT: bool> Compact<'_, &mut [W], F, IS_CUT> {
    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge_link(&mut self, u: usize, v: usize, factor: W) -> Result<Nudge, Error> {
        let new = self.stored(factor)?;
        let places = [self.admit_link(u, v, new.get())?, self.admit_link(v, u, new.get())?];
        let mut old = new;
        for place in places {
            self.weights
                .get_mut(place)
                .into_iter()
                .for_each(|it| old = core::mem::replace(it, new));
        }
        self.count_link(old.get(), new.get());
        self.loads = &[];
        Ok(Nudge::Link { groups: [u, v], rise: new.get().wrapping_sub(old.get()) })
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<Nudge, Error> {
        let (choices, choice) = (usize::from(self.header.choices), choice as usize);
        require(!IS_CUT, Error::NoSuchTerm)?;
        require(group < self.groups() && choice < choices, Error::OutOfRange)?;
        let (new, place) = (self.stored(cost)?, self.neighbours.len() + group * choices + choice);
        self.admit(group, place, new.get())?;
        let old = core::mem::replace(self.weights.get_mut(place).ok_or(Error::Malformed)?, new);
        let rise = new.get().wrapping_sub(old.get());
        self.count_cost(choice, rise);
        Ok(Nudge::Cost { group, choice, rise })
    }

    #[inline(always)]
    fn stored(&self, weight: W) -> Result<W, Error> {
        if self.sign() < 0 { W::of(-weight.to_whole()) } else { Ok(weight) }
    }

    /// The place of the link from `group` to `other`, if its factor may be `new`.
    #[inline(never)]
    fn admit_link(&self, group: usize, other: usize, new: i32) -> Result<usize, Error> {
        let is_there =
            |entry: &usize| self.neighbours.get(*entry).is_some_and(|&it| usize::from(it) == other);
        let place = list(self.first_links, group).find(is_there).ok_or(Error::NoSuchTerm)?;
        self.admit(group, place, new).map(|()| place)
    }

    /// Whether all costs that `group` can come to stay in their lanes if the weight at `place` is `new`.
    #[inline(always)]
    fn admit(&self, group: usize, place: usize, new: i32) -> Result<(), Error> {
        let [below, above] = self.reach(group, (place, new));
        let bias = if F::IS_SPIN { below } else { self.header.bias.into() };
        require(below <= bias && above.saturating_add(bias) <= room::<F>(), Error::BadWeight)
    }
}
