//! Changing the forms for firmware while they are solved.

use core::ops::RangeInclusive;

use super::Solver;
use crate::engine::Engine;
use crate::packing::Packing;
use crate::problem::Nudge;
use crate::solvable::Solvable;
use crate::{Allocation, Compact, Error, Narrow};

impl<P: Solvable, M: Engine<P>> Solver<'_, P, M> {
    /// Lets `change` alter one weight or bound of a prepared problem, and carries on.
    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge(
        &mut self,
        change: impl FnOnce(&mut P) -> Result<Nudge, Error>,
    ) -> Result<(), Error> {
        let had_stopped = self.stop_reason().is_some();
        let nudge = change(&mut self.problem)?;
        M::nudge(&mut self.state, &self.problem, &mut self.memory, nudge, &mut self.best);
        (self.bound, self.starts_lag) = (self.problem.bound(), true);
        self.renew(had_stopped);
        Ok(())
    }
}

impl<'a, 'b, W: Narrow, F: Packing, M> Solver<'_, Compact<'a, &'b mut [W], F>, M>
where
    M: Engine<Compact<'a, &'b mut [W], F>>,
{
    /// Changes the weight of an edge, as [`Compact::set_weight`] does, and carries on.
    pub fn set_edge(&mut self, u: usize, v: usize, weight: W) -> Result<(), Error> {
        self.nudge(|cut| cut.nudge_link(u, v, weight))
    }
}

impl<'a, 'b, W: Narrow, F: Packing, M> Solver<'_, Compact<'a, &'b mut [W], F, false>, M>
where
    M: Engine<Compact<'a, &'b mut [W], F, false>>,
{
    /// Changes the factor of a link, as [`Compact::set_factor`] does, and carries on.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        self.nudge(|network| network.nudge_link(u, v, factor))
    }

    /// Changes the cost of a choice, as [`Compact::set_cost`] does, and carries on.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.nudge(|network| network.nudge_cost(group, choice, cost))
    }
}

/// The prices of the rows outlast each of these changes.
impl<'a, 'b, W: Narrow, const LINKS: bool, M> Solver<'_, Allocation<'a, &'b mut [W], LINKS>, M>
where
    M: Engine<Allocation<'a, &'b mut [W], LINKS>>,
{
    /// Changes the cost of a choice, as [`Allocation::set_cost`] does, and carries on.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.nudge(|problem| problem.nudge_cost(group, choice, cost))
    }

    /// Changes the factor of a link, as [`Allocation::set_factor`] does, and carries on.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        self.nudge(|problem| problem.nudge_link(u, v, factor))
    }

    /// Changes the bounds of a row, as [`Allocation::set_bounds`] does, and carries on. The best answer
    /// may then be infeasible for a while.
    pub fn set_bounds(&mut self, row: usize, bounds: RangeInclusive<i32>) -> Result<(), Error> {
        self.nudge(|problem| problem.nudge_bounds(row, bounds))
    }
}
