//! The resumable solver: trials, in bounded steps, in the caller's memory.

mod advance;
mod settings;
mod workspace;

use advance::Advance;
pub use settings::{Answer, Settings, StopReason};
use workspace::Workspace;

use crate::error::require;
use crate::method::{Batch, Start};
use crate::problem::Levels;
use crate::{Error, Inertial, Method, Problem, Reference, Score, Shape, Simd};

/// Where the current batch of trials stands.
#[derive(Clone, Copy)]
enum Phase<T> {
    Begin,
    Integrate,
    Round {
        pass: u32,
    },
    /// Adding up the exact score of the trial in `lane`.
    Score {
        lane: usize,
        sum: Score<T>,
    },
}

/// Runs independent trials on a problem, and keeps the best answer.
///
/// It reads no clock and allocates nothing. The caller drives it by [`step`](Self::step), and how
/// the work is cut into steps does not change the answer.
///
/// Changing what is solved, by [`warm_start`](Self::warm_start), [`fix`](Self::fix),
/// [`release`](Self::release) or [`update`](Self::update), takes a few passes over the problem and
/// renews the budget of trials. Before the first step and after a stop, what follows is the same on
/// every back end; in between, it depends on how far the trials in the lanes have come.
pub struct Solver<'w, P: Problem, M: Method = Inertial> {
    problem: P,
    method: M,
    simd: Simd,
    workspace: Workspace<'w>,
    batch: Batch,
    progress: M::Progress,
    phase: Phase<P::Value>,
    /// The next group of the current pass.
    cursor: usize,
    trials: u64,
    trials_done: u64,
    best: Score<P::Value>,
    bound: Option<P::Value>,
    target: Option<P::Value>,
}

impl<'w, P: Problem, M: Method> Solver<'w, P, M> {
    /// A solver whose best answer so far is choice 0 in every group. The method's
    /// `workspace_words` gives the length of `workspace`, whose contents do not matter.
    pub fn new(
        problem: P,
        method: M,
        settings: Settings,
        workspace: &'w mut [u32],
    ) -> Result<Self, Error> {
        method.check()?;
        require(problem.tuning().is_valid(), Error::BadSetting)?;
        let simd = settings.simd.resolve().ok_or(Error::SimdUnavailable)?;
        let workspace = Workspace::new::<M>(workspace, Shape::of(&problem)?, simd)?;
        let Settings { seed, first_trial, trials, .. } = settings;
        let mut solver = Self {
            problem,
            method,
            simd,
            workspace,
            batch: Batch { seed, first_trial, mean_levels: Levels::unpack(0), warm: false },
            progress: M::Progress::default(),
            phase: Phase::Begin,
            cursor: 0,
            trials,
            trials_done: 0,
            best: Score::default(),
            bound: None,
            target: None,
        };
        solver.measure();
        Ok(solver)
    }

    /// Does a bounded amount of work, and returns `None` while there is more.
    ///
    /// The work is `visits` visits to a group, each of which takes time in proportion to the
    /// terms that the group is in. A sweep is one visit to every group. (Once in a trial, the
    /// reference method makes a visit that is quadratic in the group's choices.)
    pub fn step(&mut self, visits: usize) -> Option<StopReason> {
        self.step_with(visits, |_| {})
    }

    /// Like [`step`](Self::step), and shows `on_trial` the answer of each trial that ends.
    pub fn step_with(
        &mut self,
        visits: usize,
        mut on_trial: impl FnMut(Answer<P::Value>),
    ) -> Option<StopReason> {
        let mut budget = visits;
        loop {
            let stop_reason = self.stop_reason();
            if stop_reason.is_some() || budget == 0 {
                return stop_reason;
            }
            budget = match self.phase {
                Phase::Score { lane, sum } => self.score_trial(lane, sum, budget, &mut on_trial),
                _ => self.simd.dispatch(Advance { solver: self, budget }).unwrap_or(0),
            };
        }
    }

    /// The best answer so far. It is valid at any time.
    pub fn best(&self) -> Answer<'_, P::Value> {
        Answer { assignment: self.workspace.rows.best(), score: self.best }
    }

    /// Why there is nothing left to do, or `None` if there is.
    pub fn stop_reason(&self) -> Option<StopReason> {
        let reaches = |goal: Option<P::Value>| {
            goal.is_some_and(|goal| self.best.reaches(&goal, self.problem.sense()))
        };
        if reaches(self.bound) || self.workspace.starts.is_empty() {
            Some(StopReason::Optimal)
        } else if reaches(self.target) {
            Some(StopReason::Target)
        } else {
            (self.trials_done >= self.trials).then_some(StopReason::Budget)
        }
    }

    /// How many trials have ended since the budget was last renewed.
    pub fn trials_done(&self) -> u64 {
        self.trials_done
    }

    /// The problem.
    pub fn problem(&self) -> &P {
        &self.problem
    }

    /// Stops the solver once a feasible answer is at least as good as `target`.
    pub fn set_target(&mut self, target: Option<P::Value>) {
        self.target = target;
    }

    /// Makes `assignment` the best answer so far and the start of every trial, including those
    /// under way. Fixed groups keep their choices.
    pub fn warm_start(&mut self, assignment: &[u32]) -> Result<(), Error> {
        require(assignment.len() == self.problem.groups(), Error::OutOfRange)?;
        assignment.iter().enumerate().try_for_each(|(group, &choice)| self.check(group, choice))?;
        let Workspace { starts, rows, .. } = &mut self.workspace;
        for ((best, &start), &choice) in rows.best_mut().iter_mut().zip(&**starts).zip(assignment) {
            *best = if Start(start).is_fixed() { *best } else { choice };
        }
        self.start_from_best();
        self.restart();
        Ok(())
    }

    /// Holds each listed group at its choice, in the best answer too. The trials under way start
    /// again.
    pub fn fix(&mut self, choices: &[(usize, u32)]) -> Result<(), Error> {
        choices.iter().try_for_each(|&(group, choice)| self.check(group, choice))?;
        let Workspace { starts, rows, .. } = &mut self.workspace;
        for &(group, choice) in choices {
            if let (Some(start), Some(best)) =
                (starts.get_mut(group), rows.best_mut().get_mut(group))
            {
                (*start, *best) = (Start::new(choice, true).0, choice);
            }
        }
        self.restart();
        Ok(())
    }

    /// Lets a fixed `group` choose again. The trials under way start again.
    pub fn release(&mut self, group: usize) -> Result<(), Error> {
        let start = self.workspace.starts.get_mut(group).ok_or(Error::OutOfRange)?;
        *start = Start(*start).choice();
        self.restart();
        Ok(())
    }

    /// Lets `change` alter the problem's weights, and carries on from the best answer.
    ///
    /// That answer is scored again, the trials under way continue under the new weights, and later
    /// trials start from it. Make all changes that are due in one call. The groups and their sizes must
    /// stay as they are.
    pub fn update<R>(&mut self, change: impl FnOnce(&mut P) -> R) -> R {
        let had_stopped = self.stop_reason().is_some();
        let result = change(&mut self.problem);
        self.problem.refresh();
        self.measure();
        self.start_from_best();
        match self.phase {
            _ if had_stopped => self.restart(),
            Phase::Score { lane, .. } => {
                // Starting this pass again instead could starve under frequent updates.
                self.cursor = 0;
                self.score_trial(lane, Score::default(), usize::MAX, &mut |_| {});
            }
            _ => {}
        }
        self.trials_done = 0;
        result
    }

    fn check(&self, group: usize, choice: u32) -> Result<(), Error> {
        let exists =
            group < self.problem.groups() && (choice as usize) < self.problem.choices(group);
        require(exists, Error::OutOfRange)
    }

    /// Takes in all that depends on the weights.
    fn measure(&mut self) {
        self.batch.mean_levels = Levels::measure(&self.problem, self.workspace.levels);
        self.bound = self.problem.bound();
        self.best = self.problem.score(self.workspace.rows.best());
    }

    fn start_from_best(&mut self) {
        let Workspace { starts, rows, .. } = &mut self.workspace;
        for (start, &choice) in starts.iter_mut().zip(rows.best()) {
            *start = Start::new(choice, Start(*start).is_fixed()).0;
        }
        self.batch.warm = true;
    }

    /// Begins again with the first trial that has not ended, whatever the number of lanes.
    fn restart(&mut self) {
        if let Phase::Score { lane, .. } = self.phase {
            self.batch.first_trial = self.batch.first_trial.wrapping_add(lane as u64);
        }
        self.best = self.problem.score(self.workspace.rows.best());
        (self.phase, self.trials_done) = (Phase::Begin, 0);
    }

    /// Adds up to `budget` more shares to the score of the trial in `lane`, and returns what is
    /// left of the budget.
    fn score_trial(
        &mut self,
        lane: usize,
        sum: Score<P::Value>,
        budget: usize,
        on_trial: &mut impl FnMut(Answer<P::Value>),
    ) -> usize {
        let rows = &mut self.workspace.rows;
        let assignment = rows.trial(lane);
        let visits = self.cursor..self.cursor + budget.min(assignment.len() - self.cursor);
        let left = budget - visits.len();
        self.cursor = visits.end;
        let score =
            visits.fold(sum, |sum, group| sum.plus(self.problem.score_share(group, assignment)));
        if self.cursor < assignment.len() {
            self.phase = Phase::Score { lane, sum: score };
            return left;
        }
        on_trial(Answer { assignment, score });
        if score.beats(&self.best, self.problem.sense()) {
            self.best = score;
            rows.make_best(lane);
        }
        (self.cursor, self.trials_done) = (0, self.trials_done + 1);
        self.phase = Phase::Score { lane: lane + 1, sum: Score::default() };
        if lane + 1 == rows.trials {
            self.batch.first_trial = self.batch.first_trial.wrapping_add(rows.trials as u64);
            self.phase = Phase::Begin;
        }
        left
    }
}

impl<P: Problem> Solver<'_, P, Reference> {
    /// T1, once the doubling search has found it. Other solvers of the same problem and seed can
    /// be given it to skip the search.
    pub fn initial_temperature(&self) -> Option<f32> {
        self.progress.initial_temperature
    }
}
