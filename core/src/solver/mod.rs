//! The resumable solver: trials, in bounded steps, in the caller's memory.

mod changes;
mod prepared;
mod settings;

pub use settings::{Answer, Settings, StopReason};

use crate::engine::{Engine, Memory, Series, Start, next_visits};
use crate::error::require;
use crate::flash::opaque;
use crate::solvable::Solvable;
use crate::{Error, Inertial, Reference, Score};

/// What the solver itself is busy with.
#[derive(Clone, Copy)]
enum Task<T> {
    /// Nothing: the engine has its turn.
    Trials,
    /// Adding up the exact score of the engine's outcome.
    Score { sum: Score<T>, is_trial: bool },
    /// Making the best answer the start of later trials.
    Follow,
}

/// Runs independent trials on a problem, and keeps the best answer.
///
/// It reads no clock and allocates nothing. The caller drives it by [`step`](Self::step), and how
/// the work is cut into steps does not change the answer.
///
/// Every change to what is solved renews the budget of trials, and leaves the score of the best
/// answer exact. [`warm_start`](Self::warm_start) and [`update`](Self::update) take a few passes
/// over the problem. With integer weights, [`fix`](Self::fix), [`release`](Self::release),
/// [`set_edge`](Self::set_edge) and its like take only a few visits to the groups that they name.
/// Before the first step and after a stop, what follows a change is the same on every back end; in
/// between, it depends on how far the trials in the lanes have come.
pub struct Solver<'w, P: Solvable, M: Engine<P> = Inertial> {
    problem: P,
    method: M,
    state: M::State,
    memory: Memory<'w>,
    series: Series,
    task: Task<P::Value>,
    /// The next group of the task.
    cursor: usize,
    /// Whether the starts are to follow the best answer before the next trial.
    starts_lag: bool,
    trials: u64,
    trials_done: u64,
    best: Score<P::Value>,
    bound: Option<P::Value>,
    target: Option<P::Value>,
}

impl<'w, P: Solvable, M: Engine<P>> Solver<'w, P, M> {
    /// A solver whose best answer so far is choice 0 in every group. The method's
    /// `workspace_words` gives the length of `workspace`, whose contents do not matter.
    #[cfg_attr(target_os = "none", inline(always))]
    pub fn new(
        problem: P,
        method: M,
        settings: Settings,
        workspace: &'w mut [u32],
    ) -> Result<Self, Error> {
        // A small solver takes less flash where it is made in place, and a large one less stack where it is not.
        match size_of::<M::State>() <= 256 {
            true => Self::in_place(problem, method, settings, workspace),
            false => Self::apart(problem, method, settings, workspace),
        }
    }

    #[inline(never)]
    fn apart(
        problem: P,
        method: M,
        settings: Settings,
        workspace: &'w mut [u32],
    ) -> Result<Self, Error> {
        Self::in_place(problem, method, settings, workspace)
    }

    #[inline(always)]
    fn in_place(
        problem: P,
        method: M,
        settings: Settings,
        workspace: &'w mut [u32],
    ) -> Result<Self, Error> {
        let simd = settings.simd.resolve().ok_or(Error::SimdUnavailable)?;
        let shape = problem.shape()?;
        let mut state = method.prepare(&problem, shape, simd)?;
        let (groups, needed) = (shape.groups, M::words_for(&problem, shape, simd));
        let parts =
            workspace.get_mut(..needed).and_then(|words| words.split_at_mut_checked(groups));
        let (starts, words) = parts.ok_or(Error::WorkspaceTooSmall { needed })?;
        let zero = opaque(0);
        starts.fill(zero);
        words.get_mut(M::cleared(&state, groups)).unwrap_or_default().fill(zero);
        let mut memory = Memory { starts, words };
        let best = M::first_score(&mut state, &problem, &mut memory);
        M::learn(&mut state, &problem, &mut memory, 0..groups);
        Ok(Self {
            bound: problem.bound(),
            problem,
            method,
            state,
            memory,
            series: Series { seed: settings.seed, next_trial: settings.first_trial, warm: false },
            task: Task::Trials,
            cursor: 0,
            starts_lag: false,
            trials: settings.trials,
            trials_done: 0,
            best,
            target: None,
        })
    }

    /// Does a bounded amount of work, and returns `None` while there is more.
    ///
    /// The work is `visits` visits to a group, each of which takes time in proportion to the
    /// terms that the group is in. A sweep is one visit to every group. (Once in a trial, the
    /// reference method makes a visit that is quadratic in the group's choices, and the integer
    /// method may copy an answer. On a polynomial, the chain's visit pays for the work of an average
    /// one, and a step may run ahead of that by one move.)
    pub fn step(&mut self, visits: usize) -> Option<StopReason> {
        self.run(visits, None::<fn(Answer<P::Value>)>)
    }

    /// Like [`step`](Self::step), and shows `on_trial` the answer of each trial that ends.
    pub fn step_with(
        &mut self,
        visits: usize,
        on_trial: impl FnMut(Answer<P::Value>),
    ) -> Option<StopReason> {
        self.run(visits, Some(on_trial))
    }

    #[inline(always)]
    fn run(
        &mut self,
        mut budget: usize,
        mut on_trial: Option<impl FnMut(Answer<P::Value>)>,
    ) -> Option<StopReason> {
        loop {
            let stop_reason = self.stop_reason();
            if stop_reason.is_some() || budget == 0 {
                return stop_reason;
            }
            let ended = match self.task {
                Task::Score { sum, is_trial } if !M::KEEPS_SCORE => {
                    self.add_shares(sum, is_trial, &mut budget)
                }
                Task::Follow => self.follow_best(&mut budget),
                _ if self.starts_lag && M::is_idle(&self.state) => {
                    (self.task, self.cursor, self.starts_lag) = (Task::Follow, 0, false);
                    None
                }
                _ => self.run_trials(&mut budget),
            };
            if let Some((score, is_trial)) = ended {
                if let (true, Some(on_trial)) = (is_trial, &mut on_trial) {
                    M::show(&self.state, &mut self.memory);
                    on_trial(Answer { assignment: self.outcome(), score });
                }
                self.accept(score, is_trial);
            }
        }
    }

    /// The best answer so far. It is valid at any time.
    pub fn best(&self) -> Answer<'_, P::Value> {
        let row = self.memory.words.get(M::best(&self.state, self.groups()));
        Answer { assignment: row.unwrap_or_default(), score: self.best }
    }

    /// Why there is nothing left to do, or `None` if there is.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn stop_reason(&self) -> Option<StopReason> {
        let reaches = |goal: Option<P::Value>| {
            goal.is_some_and(|goal| self.best.reaches(&goal, self.problem.sense()))
        };
        if P::IS_BOUNDED && reaches(self.bound) || self.memory.starts.is_empty() {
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

    fn groups(&self) -> usize {
        self.memory.starts.len()
    }

    fn outcome(&self) -> &[u32] {
        self.memory.words.get(M::outcome(&self.state, self.groups())).unwrap_or_default()
    }

    /// Returns the score of an outcome if there is one already, and whether it ends a trial.
    fn run_trials(&mut self, budget: &mut usize) -> Option<(Score<P::Value>, bool)> {
        let outcome = self.method.advance(
            &mut self.state,
            &self.problem,
            self.series,
            &mut self.memory,
            budget,
        )?;
        if !M::KEEPS_SCORE {
            (self.task, self.cursor) =
                (Task::Score { sum: Score::default(), is_trial: outcome.is_trial }, 0);
        }
        Some((outcome.score?, outcome.is_trial))
    }

    /// Returns the score of the outcome once it is complete.
    fn add_shares(
        &mut self,
        sum: Score<P::Value>,
        is_trial: bool,
        budget: &mut usize,
    ) -> Option<(Score<P::Value>, bool)> {
        let (visits, is_complete) = next_visits(&mut self.cursor, self.memory.starts.len(), budget);
        let sum = self.plus_shares(sum, visits, self.outcome());
        self.task = Task::Score { sum, is_trial };
        is_complete.then_some((sum, is_trial))
    }

    #[inline(never)]
    fn plus_shares(
        &self,
        sum: Score<P::Value>,
        groups: core::ops::Range<usize>,
        assignment: &[u32],
    ) -> Score<P::Value> {
        groups.fold(sum, |sum, group| sum.plus(self.problem.score_share(group, assignment)))
    }

    fn accept(&mut self, score: Score<P::Value>, is_trial: bool) {
        if score.beats(&self.best, self.problem.sense()) {
            self.best = score;
            M::keep(&mut self.state, &mut self.memory);
        }
        self.task = Task::Trials;
        self.trials_done += u64::from(is_trial);
        self.series.next_trial = self.series.next_trial.wrapping_add(is_trial.into());
    }

    fn follow_best<T>(&mut self, budget: &mut usize) -> Option<T> {
        let (visits, is_complete) = next_visits(&mut self.cursor, self.memory.starts.len(), budget);
        self.start_from_best(visits);
        self.task = if is_complete { Task::Trials } else { Task::Follow };
        None
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn start_from_best(&mut self, groups: core::ops::Range<usize>) {
        let first = M::best(&self.state, self.memory.starts.len()).start;
        for group in groups {
            let best = self.memory.words.get(first.wrapping_add(group));
            let (Some(start), Some(&choice)) = (self.memory.starts.get_mut(group), best) else {
                break;
            };
            *start = Start(*start).with(choice, M::CHOICE_MASK, Start(*start).is_fixed());
        }
        self.series.warm = true;
    }

    fn check(&self, group: usize, choice: u32) -> Result<(), Error> {
        require(
            group < self.groups() && (choice as usize) < self.problem.choices(group),
            Error::OutOfRange,
        )
    }
}

impl<P: crate::Problem> Solver<'_, P, Reference> {
    /// T1, once the doubling search has found it. Other solvers of the same problem and seed can
    /// be given it to skip the search.
    pub fn initial_temperature(&self) -> Option<f32> {
        self.state.progress.initial_temperature
    }
}
