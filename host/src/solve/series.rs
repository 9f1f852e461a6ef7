//! Several runs on variants of an instance, which share one budget and look like one from outside.

use std::time::{Duration, Instant};

use super::supervisor::Observer;
use crate::error::Result;
use crate::{Answer, Improvement, Instance, Options, Progress, Solution, StopReason};

pub(super) type Solver = fn(&Instance, &Options, &mut Observer) -> Result<Solution>;

pub(super) struct Series<'a> {
    instance: &'a Instance,
    options: &'a Options,
    started: Instant,
    /// The share of the budget that has gone.
    spent: f64,
    /// The best so far, with the statistics of all.
    whole: Option<Solution>,
    was_interrupted: bool,
}

impl<'a> Series<'a> {
    pub(super) fn new(instance: &'a Instance, options: &'a Options) -> Self {
        Self {
            instance,
            options,
            started: Instant::now(),
            spent: 0.0,
            whole: None,
            was_interrupted: false,
        }
    }

    /// Why no further run may begin.
    pub(super) fn end(&self) -> Option<StopReason> {
        let is_late = self.options.time_limit.is_some_and(|limit| self.started.elapsed() >= limit);
        self.was_interrupted
            .then_some(StopReason::Interrupted)
            .or(is_late.then_some(StopReason::Time))
    }

    /// Solves a `variant` with the same groups, in one of so many even `shares` of the budget that is
    /// left. The answers are those that are feasible for it, or else its best, valued as the instance's.
    /// Returns whether there were any.
    pub(super) fn run(
        &mut self,
        solver: Solver,
        variant: &Instance,
        (mut options, shares): (Options, usize),
        observer: &mut Observer,
    ) -> Result<(Solution, bool)> {
        let (before, spent) = (self.started.elapsed(), self.spent);
        let share = (1.0 - spent) / shares as f64;
        options.time_limit =
            options.time_limit.map(|it| it.saturating_sub(before).div_f64(shares as f64));
        let used = self.whole.as_ref().map_or(0, |it| it.trials);
        options.trials =
            options.trials.map(|all| all.saturating_sub(used).div_ceil(shares as u64).max(1));
        let watch = &mut |it: &Progress| {
            (observer.watch)(&Progress {
                elapsed: before + it.elapsed,
                spent: spent + share * it.spent,
                bound: None,
                ..*it
            })
        };
        let mut log =
            observer.log.as_mut().map(|log| move |it: &Improvement| log(&it.after(before)));
        let log = log.as_mut().map(|it| it as &mut dyn FnMut(&Improvement));
        let mut solution = solver(variant, &options, &mut Observer { watch, log, found: None })
            .map_err(|error| {
                let own = error.best_so_far().and_then(|it| self.restated(it.clone(), before).ok());
                match self.whole.clone().or(own) {
                    Some(kept) => error.with_salvage(Solution {
                        stop_reason: StopReason::Failed,
                        exact: false,
                        bound: None,
                        ..kept
                    }),
                    None => error,
                }
            })?;
        let is_feasible = solution.best.is_feasible();
        solution.runners_up.retain(Answer::is_feasible);
        let mut solution = self.restated(solution, before)?;
        self.spent += share;
        self.was_interrupted |= solution.stop_reason == StopReason::Interrupted;
        if let Some(whole) = self.whole.take() {
            solution.count_in(&whole);
            let is_better = is_feasible && !self.instance.prefers(&whole.best, &solution.best);
            self.whole = Some(Solution {
                best: if is_better { solution.best.clone() } else { whole.best },
                ..solution.clone()
            });
        }
        self.whole.get_or_insert_with(|| solution.clone());
        Ok((solution, is_feasible))
    }

    fn restated(&self, mut solution: Solution, began: Duration) -> Result<Solution> {
        for answer in [&mut solution.best].into_iter().chain(&mut solution.runners_up) {
            *answer = self.instance.evaluate(std::mem::take(&mut answer.assignment))?;
        }
        solution.found_after += began;
        solution.improvements.iter_mut().for_each(|it| *it = it.after(began));
        Ok(solution)
    }

    /// One of the runs' solutions, with the time and the statistics of all.
    pub(super) fn finish(self, solution: Solution) -> Solution {
        let (elapsed, top) = (self.started.elapsed(), self.options.top);
        match self.whole {
            Some(Solution { trials, techniques, work, .. }) => {
                Solution { elapsed, top, trials, techniques, work, ..solution }
            }
            None => solution,
        }
    }
}
