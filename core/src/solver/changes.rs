//! Changing what a solver solves, while it runs.

use super::{Solver, Task};
use crate::engine::{Engine, Start};
use crate::error::require;
use crate::solvable::Solvable;
use crate::{Cut, Error, Index, Literal, Network, Polynomial, Score, Value, Weight};

impl<P: Solvable, M: Engine<P>> Solver<'_, P, M> {
    /// Makes `assignment` the best answer so far and the start of every trial, including those
    /// under way. Fixed groups keep their choices.
    pub fn warm_start(&mut self, assignment: &[u32]) -> Result<(), Error> {
        require(assignment.len() == self.groups(), Error::OutOfRange)?;
        assignment.iter().enumerate().try_for_each(|(group, &choice)| self.check(group, choice))?;
        let best =
            self.memory.words.get_mut(M::best(&self.state, assignment.len())).unwrap_or_default();
        for ((best, &start), &choice) in best.iter_mut().zip(&*self.memory.starts).zip(assignment) {
            *best = if Start(start).is_fixed() { *best } else { choice };
        }
        self.start_from_best(0..self.groups());
        self.score_best();
        self.starts_lag = false;
        self.restart();
        Ok(())
    }

    /// Holds each listed group at its choice, in the best answer too. The trials under way start
    /// again.
    pub fn fix(&mut self, choices: &[(usize, u32)]) -> Result<(), Error> {
        choices.iter().try_for_each(|&(group, choice)| self.check(group, choice))?;
        let mut score = Some(self.best);
        for &(group, choice) in choices {
            let around =
                |solver: &Self| solver.problem.score_around(group, solver.best().assignment);
            let rest = score.and_then(|score| score.minus(around(self)?));
            let place = M::best(&self.state, self.groups()).start + group;
            if let (Some(start), Some(best)) =
                (self.memory.starts.get_mut(group), self.memory.words.get_mut(place))
            {
                (*start, *best) = (Start(*start).with(choice, M::CHOICE_MASK, true), choice);
            }
            score = rest.and_then(|rest| Some(rest.plus(around(self)?)));
        }
        match score {
            Some(score) => self.best = score,
            None => self.score_best(),
        }
        self.restart();
        Ok(())
    }

    /// Lets a fixed `group` choose again. The trials under way start again.
    pub fn release(&mut self, group: usize) -> Result<(), Error> {
        let start = self.memory.starts.get_mut(group).ok_or(Error::OutOfRange)?;
        *start = Start(*start).choice();
        self.restart();
        Ok(())
    }

    /// Lets `change` alter any of the problem's weights, and carries on from the best answer.
    ///
    /// That answer is scored again, the trials under way continue under the new weights, and later
    /// trials start from it. Make all changes that are due in one call. The groups and their sizes must
    /// stay as they are. On a [`Compact`](crate::Compact) problem the trial under way starts again.
    pub fn update<R>(&mut self, change: impl FnOnce(&mut P) -> R) -> R {
        let (had_stopped, all) = (self.stop_reason().is_some(), 0..self.groups());
        M::forget(&mut self.state, &self.problem, &mut self.memory, all.clone());
        let result = change(&mut self.problem);
        self.problem.refresh();
        M::learn(&mut self.state, &self.problem, &mut self.memory, all.clone());
        self.bound = self.problem.bound();
        self.score_best();
        self.start_from_best(all);
        if let (Task::Score { is_trial, .. }, false) = (self.task, M::KEEPS_SCORE) {
            // Starting this pass again instead could starve under frequent updates.
            let sum = self.plus_shares(Score::default(), 0..self.cursor, self.outcome());
            self.task = Task::Score { sum, is_trial };
        }
        self.starts_lag = false;
        self.renew(had_stopped);
        result
    }

    /// Like [`update`](Self::update), for a `change` to terms that lie wholly within `groups`, none
    /// of which is listed twice. With integer weights it visits no others.
    #[doc(hidden)]
    pub fn update_within(
        &mut self,
        groups: impl Iterator<Item = usize> + Clone,
        change: impl FnOnce(&mut P) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if self.best.minus(self.best).is_none() {
            // Taking a float back out of a sum would leave some of it behind.
            return self.update(change);
        }
        let (had_stopped, count) = (self.stop_reason().is_some(), self.groups());
        let groups = groups.filter(|&group| group < count);
        groups.clone().for_each(|group| self.count_group(group, false));
        let result = change(&mut self.problem);
        groups.for_each(|group| self.count_group(group, true));
        if self.problem.bound_share(0).is_none() {
            self.bound = self.problem.bound();
        }
        if count == 0 {
            self.score_best();
        }
        self.starts_lag = true;
        self.renew(had_stopped);
        result
    }

    /// Takes all that follows from a group's weights out of the solver's sums, or puts it back.
    #[inline(never)]
    fn count_group(&mut self, group: usize, is_added: bool) {
        let counted = |sum: Score<P::Value>, assignment: &[u32]| {
            let share = self.plus_shares(Score::default(), group..group + 1, assignment);
            if is_added { sum.plus(share) } else { sum.minus(share).unwrap_or(sum) }
        };
        let best = counted(self.best, self.best().assignment);
        if let Task::Score { sum, is_trial } = self.task
            && group < self.cursor
        {
            self.task = Task::Score { sum: counted(sum, self.outcome()), is_trial };
        }
        self.best = best;
        if let Some((bound, share)) = self.bound.zip(self.problem.bound_share(group)) {
            self.bound = if is_added { Some(bound.plus(share)) } else { bound.minus(share) };
        }
        let weigh = if is_added { M::learn } else { M::forget };
        weigh(&mut self.state, &self.problem, &mut self.memory, group..group + 1);
    }

    #[inline(never)]
    fn score_best(&mut self) {
        self.best = M::score_best(&mut self.state, &self.problem, &mut self.memory);
    }

    /// What a change that changes nothing does.
    #[doc(hidden)]
    pub fn renew_budget(&mut self) {
        self.starts_lag = true;
        self.renew(self.stop_reason().is_some());
    }

    pub(super) fn renew(&mut self, had_stopped: bool) {
        if had_stopped {
            self.restart();
        }
        self.trials_done = 0;
    }

    /// Begins again with the first trial that has not ended, whatever the number of lanes.
    fn restart(&mut self) {
        M::restart(&mut self.state);
        self.starts_lag |= matches!(self.task, Task::Follow);
        (self.task, self.trials_done) = (Task::Trials, 0);
    }
}

impl<'a, 'b, W: Weight, M: Engine<Cut<'a, &'b mut [W]>>> Solver<'_, Cut<'a, &'b mut [W]>, M> {
    /// Changes the weight of an edge, as [`Cut::set_weight`] does, and carries on.
    pub fn set_edge(&mut self, u: usize, v: usize, weight: W) -> Result<(), Error> {
        require(u != v, Error::NoSuchTerm)?;
        self.update_within([u, v].into_iter(), |cut| cut.set_weight(u, v, weight))
    }
}

impl<'a, 'b, W: Weight, M: Engine<Polynomial<'a, &'b mut [W]>>>
    Solver<'_, Polynomial<'a, &'b mut [W]>, M>
{
    /// Changes the weight of a term or a table's cell, as [`Polynomial::set_weight`] does, and
    /// carries on.
    pub fn set_term(&mut self, literals: &[Literal], weight: W) -> Result<(), Error> {
        self.update_within(Literal::groups(literals), |model| model.set_weight(literals, weight))
    }

    /// Changes the bounds of a row, as [`Polynomial::set_bounds`] does, and carries on. The best
    /// answer may then be infeasible for a while.
    pub fn set_bounds(
        &mut self,
        row: usize,
        bounds: core::ops::RangeInclusive<W>,
    ) -> Result<(), Error> {
        self.update_within(self.problem.row_group(row).into_iter(), |model| {
            model.set_bounds(row, bounds)
        })
    }
}

impl<'a, 'b, I: Index, W: Weight<Sum = i64>, M: Engine<Network<'a, I, &'b mut [W]>>>
    Solver<'_, Network<'a, I, &'b mut [W]>, M>
{
    /// Changes the cost of a choice, as [`Network::set_cost`] does, and carries on.
    pub fn set_cost(&mut self, group: usize, choice: u32, cost: W) -> Result<(), Error> {
        self.update_within([group].into_iter(), |network| network.set_cost(group, choice, cost))
    }

    /// Changes the factor of a link, as [`Network::set_factor`] does, and carries on.
    pub fn set_factor(&mut self, u: usize, v: usize, factor: W) -> Result<(), Error> {
        require(u != v, Error::NoSuchTerm)?;
        self.update_within([u, v].into_iter(), |network| network.set_factor(u, v, factor))
    }
}
