//! The chain on any polynomial: it keeps the cost of every choice up to date, so that a move costs
//! only its neighbourhood, and it chooses its moves among what is broken or improving.
//!
//! `ledger` holds the costs, and `terms` tells it what each kind of term makes of a move. The
//! `policies` only decide which move comes next.
//!
//! Inlining is forced only where there is an operating system: on a device it would add half to the flash.

mod changes;
mod course;
mod engine;
mod gauge;
mod kinds;
mod layout;
mod ledger;
mod moves;
mod pairs;
mod policies;
mod row;
mod scan;
mod start;
mod terms;
#[cfg(test)]
mod tests;

pub use course::{Course, Policy};
use gauge::Gauge;
pub use kinds::{ChainFor, EVERY_KIND};
use layout::Extent;
use ledger::{Ledger, Tally};
use moves::Rates;
pub use pairs::{PairTerms, PairWeight, Turn};
use start::Pass;

use crate::random::Random;
use crate::{Polynomial, Weights};

/// What the terms of one group may add up to: the difference of two such sums fits 32 bits.
pub const LARGEST_LOAD: u64 = 1 << 29;

/// How far a change of weights has come.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Between,
    /// With the terms that are left.
    Raising(u32),
    Fading(u32),
}

/// How far a trial has come, beside what its workspace holds.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pass: Pass,
    cursor: u32,
    tally: Tally,
    random: Random,
    /// The number of moves.
    clock: u32,
    rates: Rates,
    gauge: Gauge,
    heat: i64,
    /// The work at which the trial ends, and at which a warm one forgets its start.
    end: u64,
    farewell: u64,
    stage: Stage,
    /// Whether weights have changed before all terms were taken in.
    is_stale: bool,
    /// The violations and the value of the record.
    pub(crate) best: (u32, i64),
}

impl Progress {
    /// A trial that has yet to begin.
    pub fn new(seed: u64, trial: u64) -> Self {
        Self { random: Random::new(seed, trial), best: (u32::MAX, 0), ..Self::default() }
    }
}

/// A trial, together with its problem and its workspace.
pub struct Walk<'a, S, const KINDS: u8 = EVERY_KIND> {
    problem: &'a Polynomial<'a, S>,
    pairs: Option<&'a dyn PairTerms>,
    course: Course,
    /// A `Start` for each group, or nothing.
    starts: &'a [u32],
    is_warm: bool,
    /// The elementary steps in which a move is weighed against its rows.
    row_work: u64,
    ledger: Ledger<'a>,
    state: Progress,
}

impl<'a, S: Weights> Walk<'a, S> {
    /// The length of the workspace.
    pub fn words(problem: &Polynomial<S>, pairs: Option<&dyn PairTerms>, policy: Policy) -> usize {
        Self::extent(problem, pairs, policy).words()
    }

    fn extent(problem: &Polynomial<S>, pairs: Option<&dyn PairTerms>, policy: Policy) -> Extent {
        let pairs = pairs.filter(|_| policy == Policy::Fading).map_or(0, PairTerms::count);
        Extent { pairs, ..Extent::of(&problem.tables) }
    }

    /// Begins a trial of `problem` plus `pairs`, from `start` unless that is empty.
    pub fn new(
        problem: &'a Polynomial<'a, S>,
        pairs: Option<&'a dyn PairTerms>,
        course: Course,
        state: Progress,
        start: &'a [u32],
        words: &'a mut [u32],
    ) -> Self {
        let extent = Self::extent(problem, pairs, course.policy);
        Self::index(problem, extent, words);
        let walk = Self::resume(problem, extent, course, state, start, !start.is_empty(), words);
        walk.ledger.pair_weights.fill(PairWeight::default());
        Self { pairs, ..walk }
    }
}

impl<'a, S: Weights, const KINDS: u8> Walk<'a, S, KINDS> {
    /// Prepares a workspace for any number of trials.
    pub(crate) fn index(problem: &Polynomial<S>, extent: Extent, words: &mut [u32]) {
        Ledger::new(problem, extent, Tally::default(), words).index();
    }

    /// A trial that has come as far as `state` in these `words`.
    #[cfg_attr(target_os = "none", inline(always))]
    pub(crate) fn resume(
        problem: &'a Polynomial<'a, S>,
        extent: Extent,
        course: Course,
        state: Progress,
        starts: &'a [u32],
        is_warm: bool,
        words: &'a mut [u32],
    ) -> Self {
        let ledger = Ledger::new(problem, extent, state.tally, words);
        let row_work =
            (6 * problem.tables.rows.entry_count()).checked_div(extent.slots).unwrap_or(0) as u64;
        Self { problem, pairs: None, course, starts, is_warm, row_work, ledger, state }
    }

    /// Called before the weights of the terms of `group` change.
    pub(crate) fn forget(&mut self, group: u32) {
        if self.state.pass == Pass::Moves {
            self.unweigh_tables(group);
        }
    }

    /// Called after they have.
    pub(crate) fn learn(&mut self, group: u32) {
        if matches!(self.state.pass, Pass::Groups | Pass::Terms) {
            self.state.is_stale = true;
        } else {
            self.recount(group);
            // Values from before the change no longer compare.
            self.state.best = (u32::MAX, 0);
        }
    }

    /// Goes on for about so much `work`, and returns whether the trial has ended. The most work
    /// stands for no pause.
    pub fn advance(&mut self, work: u64) -> bool {
        self.advance_to(self.ledger.tally.work.saturating_add(work))
    }

    /// Its steps do not depend on where it pauses.
    pub(crate) fn advance_to(&mut self, pause: u64) -> bool {
        while self.state.pass != Pass::Moves {
            if self.ledger.tally.work >= pause {
                return false;
            }
            self.step_to_start();
        }
        while self.ledger.tally.work < pause.min(self.state.end) {
            // A warm trial that has not beaten its start by now gives the best of the rest.
            if self.ledger.tally.work >= self.state.farewell {
                (self.state.farewell, self.state.best) = (u64::MAX, (u32::MAX, 0));
            }
            self.ledger.tally.work += 4;
            match self.course.policy {
                Policy::Annealing if Self::ROWLESS => self.step_by_annealing(),
                Policy::Tabu if Self::DESKTOP && self.course.is_permutation => {
                    self.step_by_best_swap()
                }
                Policy::Tabu if Self::DESKTOP => self.step_by_tabu(),
                Policy::Fading if Self::ROWLESS => self.step_by_fading(),
                Policy::Swaps if Self::ROWS => self.step_by_swaps(),
                Policy::Ejections if Self::ROWS => self.step_by_ejections(),
                // With or without undercutting. No course has a policy that is not linked.
                _ => self.step_by_weights(),
            }
            self.note_record();
        }
        self.ledger.tally.work >= self.state.end
    }

    #[cfg_attr(not(target_os = "none"), inline(always))]
    fn note_record(&mut self) {
        let present = (self.ledger.tally.violations, self.ledger.tally.value);
        if present < self.state.best {
            (self.state.best, self.state.farewell) = (present, u64::MAX);
            self.ledger.write_record();
        }
    }

    /// The best choices of the trial so far, once all groups are placed.
    pub fn record(&self) -> Option<&[u32]> {
        (self.state.pass == Pass::Moves).then_some(self.ledger.record)
    }

    /// What another walk in the same workspace goes on from.
    pub(crate) fn progress(&self) -> Progress {
        Progress { tally: self.ledger.close(), ..self.state }
    }
}
