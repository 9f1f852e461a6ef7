//! The chain as the solver's engine on a polynomial. Its trials take the policies in turn.

use core::ops::Range;

use super::{ChainFor, Course, EVERY_KIND, Extent, LARGEST_LOAD, Policy, Progress, Walk};
use crate::engine::{Engine, Memory, Outcome, Series, next_visits};
use crate::error::require;
use crate::loud::{LoudArithmetic, LoudLookup};
use crate::{Chain, Error, Polynomial, Shape, Simd, Weight, Weights};

#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct State {
    extent: Extent,
    /// The elementary steps that a visit pays for.
    visit_work: u64,
    is_indexed: bool,
    trial: Option<Trial>,
}

/// Its course is not stored, so that a whole solver fits the room that the C interface promises.
#[derive(Clone, Copy)]
struct Trial {
    /// Its place in the round of policies, its work, and its heat in percent.
    turn: u8,
    work: u64,
    reheat: u8,
    progress: Progress,
    is_warm: bool,
    /// The visits of this sweep, and the work that all visits have paid for.
    cursor: usize,
    paid: u64,
    /// The last record that the solver has been shown.
    shown: (u32, i64),
}

impl Chain {
    /// The length of the workspace for a [`Polynomial`] of this `shape`, in `u32` words. Its hard
    /// constraints, its tables and its products of more than two choices or with a negation are
    /// at most `terms` in number, and have at most `literals` literals and groups in all. It
    /// has at most so many `rows`.
    pub const fn polynomial_words(
        shape: Shape,
        terms: usize,
        literals: usize,
        rows: usize,
    ) -> usize {
        let (groups, slots) = (shape.groups, shape.slots);
        // It saturates, to a length that no workspace has.
        let extent = Extent {
            groups,
            slots,
            terms: terms.saturating_add(rows),
            rows,
            entries: literals,
            pairs: 0,
        };
        extent.words().saturating_add(groups.saturating_mul(2))
    }

    /// The `terms`, `literals` and `rows` of [`polynomial_words`](Self::polynomial_words), for the
    /// polynomial whose structure is in `words`.
    #[doc(hidden)]
    pub fn polynomial_counts(words: &[u32]) -> Result<[usize; 3], Error> {
        let extent = Extent::of(&crate::problems::polynomial::Tables::parse(words)?.1);
        Ok([extent.terms - extent.rows, extent.entries, extent.rows])
    }

    // A trial is large, and would stay in its caller's frame.
    #[inline(never)]
    fn begin(&self, state: &mut State, series: Series) {
        let sweep = state.visit_work.loud_mul(state.extent.groups as u64);
        let progress = Progress::new(series.seed, series.next_trial);
        state.trial = Some(Trial {
            turn: (series.next_trial % 4) as u8,
            work: sweep.loud_mul(self.sweeps.into()),
            reheat: if series.warm { self.reheat } else { 100 },
            progress,
            is_warm: series.warm,
            cursor: 0,
            paid: 0,
            shown: progress.best,
        });
    }
}

impl Trial {
    fn course<S: Weights>(&self, problem: &Polynomial<S>) -> Course {
        use Policy::{Annealing, Ejections, Fading, Swaps, Undercutting, Weights};
        let policy = match (problem.is_unconstrained(), self.turn) {
            (_, 0 | 2) if problem.rows() > 0 => Ejections,
            (_, 1) if problem.rows() > 0 => Weights,
            _ if problem.rows() > 0 => Swaps,
            (false, 0) | (true, 3) => Weights,
            (false, 2) => Undercutting,
            (_, 1) => Fading,
            _ => Annealing,
        };
        let mut course = Course { reheat: self.reheat, ..Course::new(policy, self.work) };
        if policy == Ejections {
            // A narrow look keeps a step short.
            (course.breadth, course.softness) = (6, (self.turn == 2).then_some(10));
        }
        course
    }
}

impl State {
    /// Lets `act` go on with the trial under way, if there is one.
    #[inline(always)]
    fn resume<S: Weights, const KINDS: u8, R>(
        &mut self,
        problem: &Polynomial<S>,
        memory: &mut Memory,
        act: impl FnOnce(&mut Walk<S, KINDS>) -> R,
    ) -> Option<R> {
        let course = self.trial.as_ref()?.course(problem);
        let Trial { progress, is_warm, .. } = self.trial.as_mut()?;
        let words = memory.words.get_mut(self.extent.groups..).loud()?;
        let mut walk =
            Walk::resume(problem, self.extent, course, *progress, memory.starts, *is_warm, words);
        let result = act(&mut walk);
        *progress = walk.progress();
        Some(result)
    }

    fn new<S: Weights, const KINDS: u8>(
        chain: Chain,
        problem: &Polynomial<S>,
    ) -> Result<Self, Error> {
        let is_linked = Walk::<S, KINDS>::is_linked_for(problem);
        require(is_linked && chain.sweeps > 0 && chain.reheat <= 100, Error::BadSetting)?;
        let extent = Extent::of(&problem.tables);
        let fits = |group| Walk::<S>::load(problem, group).is_some_and(|load| load <= LARGEST_LOAD);
        require((0..extent.groups).all(fits), Error::BadWeight)?;
        let size = 2 * extent.slots
            + 4 * extent.entries
            + 8 * problem.tables.rows.entry_count()
            + problem.tables.links.len();
        let visit_work = 16 + size.checked_div(extent.groups).unwrap_or(0) as u64;
        Ok(Self { extent, visit_work, is_indexed: false, trial: None })
    }

    /// Lets the trial under way learn or forget each of `groups`. A walk makes its frame large.
    #[inline(never)]
    fn tell<S: Weights, const KINDS: u8>(
        &mut self,
        problem: &Polynomial<S>,
        memory: &mut Memory,
        groups: Range<usize>,
        is_learning: bool,
    ) {
        self.resume::<S, KINDS, _>(problem, memory, |walk| {
            for group in groups {
                if is_learning { walk.learn(group as u32) } else { walk.forget(group as u32) }
            }
        });
    }

    fn learn<S: Weights, const KINDS: u8>(
        &mut self,
        problem: &Polynomial<S>,
        memory: &mut Memory,
        groups: Range<usize>,
    ) {
        if !core::mem::replace(&mut self.is_indexed, true) {
            let words = memory.words.get_mut(self.extent.groups..).loud().unwrap_or_default();
            Walk::<S>::index(problem, self.extent, words);
        }
        if self.trial.is_some() {
            self.tell::<S, KINDS>(problem, memory, groups, true);
        }
    }

    #[inline(never)]
    fn advance<S: Weights, const KINDS: u8>(
        &mut self,
        problem: &Polynomial<S>,
        memory: &mut Memory,
        budget: &mut usize,
    ) -> Option<Outcome<i64>> {
        let trial = self.trial.as_mut()?;
        let (visits, sweep_ends) = next_visits(&mut trial.cursor, self.extent.groups, budget);
        trial.paid += self.visit_work.loud_mul(visits.len() as u64);
        let paid = trial.paid;
        let has_ended =
            self.resume::<S, KINDS, _>(problem, memory, |walk| walk.advance_to(paid))?;
        // Only the end of a sweep falls at the same work however the steps are cut.
        let trial = self.trial.as_mut().filter(|_| sweep_ends)?;
        let is_new = core::mem::replace(&mut trial.shown, trial.progress.best) != trial.shown;
        if has_ended {
            self.trial = None;
        }
        (has_ended || is_new).then_some(Outcome { score: None, is_trial: has_ended })
    }

    fn keep(&self, memory: &mut Memory) {
        if let Some((best, record)) = memory.words.split_at_mut_checked(self.extent.groups).loud() {
            best.iter_mut().zip(record).for_each(|(best, choice)| *best = *choice);
        }
    }
}

/// Both forms of the chain are one engine. A blanket over them would clash with that of the float methods.
macro_rules! engine {
    ($method:ty, $kinds:ident $(, const $name:ident)?) => {
        impl<S, $(const $name: u8)?> Engine<Polynomial<'_, S>> for $method
        where
            S: Weights<Exact: Weight<Sum = i64>>,
        {
            type State = State;

            fn words(shape: Shape, _simd: Simd) -> usize {
                Chain::polynomial_words(shape, 0, 0, 0)
            }

            fn words_for(problem: &Polynomial<S>, shape: Shape, _simd: Simd) -> usize {
                let Extent { terms, rows, entries, .. } = Extent::of(&problem.tables);
                Chain::polynomial_words(shape, terms - rows, entries, rows)
            }

            fn prepare(&self, problem: &Polynomial<S>, _: Shape, _: Simd) -> Result<State, Error> {
                State::new::<S, $kinds>((*self).into(), problem)
            }

            fn cleared(_state: &State, groups: usize) -> Range<usize> {
                0..groups
            }

            fn forget(
                state: &mut State,
                problem: &Polynomial<S>,
                memory: &mut Memory,
                groups: Range<usize>,
            ) {
                state.tell::<S, $kinds>(problem, memory, groups, false);
            }

            fn learn(
                state: &mut State,
                problem: &Polynomial<S>,
                memory: &mut Memory,
                groups: Range<usize>,
            ) {
                state.learn::<S, $kinds>(problem, memory, groups);
            }

            fn restart(state: &mut State) {
                state.trial = None;
            }

            fn is_idle(state: &State) -> bool {
                state.trial.is_none()
            }

            fn advance(
                &self,
                state: &mut State,
                problem: &Polynomial<S>,
                series: Series,
                memory: &mut Memory,
                budget: &mut usize,
            ) -> Option<Outcome<i64>> {
                if state.trial.is_none() {
                    Chain::from(*self).begin(state, series);
                }
                state.advance::<S, $kinds>(problem, memory, budget)
            }

            fn best(_state: &State, groups: usize) -> Range<usize> {
                0..groups
            }

            fn outcome(_state: &State, groups: usize) -> Range<usize> {
                groups..2 * groups
            }

            fn keep(state: &mut State, memory: &mut Memory) {
                state.keep(memory);
            }
        }
    };
}

engine!(Chain, EVERY_KIND);
engine!(ChainFor<KINDS>, KINDS, const KINDS);
