//! Changing the forms for firmware while they are solved.

use core::ops::RangeInclusive;

use super::Solver;
use crate::engine::Engine;
use crate::packing::Packing;
use crate::problem::Nudge;
use crate::solvable::Solvable;
use crate::{Allocation, Compact, Error, Narrow};

impl<P: Solvable, M: Engine<P>> Solver<'_, P, M> {
    /// Lets `change` alter weights or a bound of a prepared problem, and carries on. It sees the engine's
    /// words, which for an allocation begin with the best answer and the trial.
    #[doc(hidden)]
    #[inline(always)]
    pub fn nudge(
        &mut self,
        change: impl FnOnce(&mut P, &[u32]) -> Result<Nudge, Error>,
    ) -> Result<(), Error> {
        let had_stopped = self.stop_reason().is_some();
        let nudge = change(&mut self.problem, self.memory.words)?;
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
        self.nudge(|cut, _| cut.nudge_link(u, v, weight))
    }
}

impl<'a, 'b, W: Narrow, F: Packing, M> Solver<'_, Compact<'a, &'b mut [W], F, false>, M>
where
    M: Engine<Compact<'a, &'b mut [W], F, false>>,
{
    /// Changes the factor of a link, as [`Compact::set_factor`] does, and carries on.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        self.nudge(|network, _| network.nudge_link(u, v, factor))
    }

    /// Changes the cost of a choice, as [`Compact::set_cost`] does, and carries on.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.nudge(|network, _| network.nudge_cost(group, choice, cost))
    }
}

/// The prices of the rows outlast each of these changes.
impl<'a, 'b, W: Narrow, const LINKS: bool, M> Solver<'_, Allocation<'a, &'b mut [W], LINKS>, M>
where
    M: Engine<Allocation<'a, &'b mut [W], LINKS>>,
{
    /// Changes the cost of a choice, as [`Allocation::set_cost`] does, and carries on.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.nudge(|problem, held| problem.nudge_costs(group, Some(choice), &[cost], held))
    }

    /// Changes the costs of all choices of a group, as [`Allocation::set_costs`] does, and carries on.
    /// It takes little longer than one.
    pub fn set_costs(&mut self, group: usize, costs: &[W]) -> Result<(), Error> {
        self.nudge(|problem, held| problem.nudge_costs(group, None, costs, held))
    }

    /// Changes the factor of a link, as [`Allocation::set_factor`] does, and carries on.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        self.nudge(|problem, held| problem.nudge_link(u, v, factor, held))
    }

    /// Changes the bounds of a row, as [`Allocation::set_bounds`] does, and carries on. The best answer
    /// may then be infeasible for a while.
    pub fn set_bounds(&mut self, row: usize, bounds: RangeInclusive<i32>) -> Result<(), Error> {
        self.nudge(|problem, _| problem.nudge_bounds(row, bounds))
    }
}
