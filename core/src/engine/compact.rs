//! Trials on a compact problem, by either dynamics. They keep their value up to date, and the first
//! goes on from the greedy answer.
//!
//! The words are the best answer, a cell for each group that tells its choice, and the method's own.

use core::ops::Range;

use super::progress::{Pass, Progress};
use super::{Engine, Memory, Outcome, Series, next_visits};
use crate::error::require;
use crate::packing::Packing;
use crate::problem::Nudge;
use crate::{Compact, Error, Narrow, Score, Shape, Simd, Weights};

/// A dynamics on compact problems of packing `F`.
#[doc(hidden)]
pub trait Dynamics<F: Packing>: Copy {
    /// What it keeps during a trial.
    type Heat: Copy + Default;

    /// Its `sweeps` and its `reheat`.
    fn length(&self) -> (u32, u8);

    /// The choice in the cell of a group that has settled. It leaves a choice as it is.
    fn choice(cell: u32) -> u32;

    /// Starts a trial.
    fn begin<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        &self,
        heat: &mut Self::Heat,
        problem: &Compact<S, F, IS_CUT>,
        series: &Series,
    );

    /// Leaves `groups` with their own costs alone.
    fn clear<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        problem: &Compact<S, F, IS_CUT>,
        words: &mut [u32],
        groups: Range<usize>,
    );

    fn nudge<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        trial: &mut Trial<Self::Heat>,
        problem: &Compact<S, F, IS_CUT>,
        memory: &mut Memory,
        nudge: Nudge,
    ) -> Option<()>;

    /// Makes the visits to `groups` in a pass that makes choices.
    fn visit<S: Weights<Exact: Narrow>, const IS_CUT: bool>(
        &self,
        trial: &mut Trial<Self::Heat>,
        problem: &Compact<S, F, IS_CUT>,
        series: &Series,
        memory: &mut Memory,
        groups: Range<usize>,
    );
}

#[doc(hidden)]
#[derive(Clone, Copy, Default)]
pub struct Trial<H> {
    pub(crate) progress: Progress,
    /// The sum of the costs of the groups that are placed.
    pub(crate) energy: i32,
    pub(crate) heat: H,
    /// Whether any trial has begun, so that the next must clear the groups.
    has_begun: bool,
}

impl<'a, S: Weights<Exact: Narrow>, F: Packing, const IS_CUT: bool, M: Dynamics<F>>
    Engine<Compact<'a, S, F, IS_CUT>> for M
{
    type State = Trial<M::Heat>;
    const CHOICE_MASK: u32 = 0xffff;
    const KEEPS_SCORE: bool = true;

    #[inline(always)]
    fn words(shape: Shape, _simd: Simd) -> usize {
        Compact::<S, F>::workspace_words(shape.groups)
    }

    #[inline(always)]
    fn prepare(&self, _: &Compact<S, F, IS_CUT>, _: Shape, _: Simd) -> Result<Self::State, Error> {
        let (sweeps, reheat) = self.length();
        require(sweeps > 0 && reheat <= 100, Error::BadSetting).map(|()| Trial::default())
    }

    #[inline(always)]
    fn cleared(_state: &Self::State, groups: usize) -> Range<usize> {
        0..groups
    }

    #[inline(always)]
    fn first_score(
        _: &mut Self::State,
        problem: &Compact<S, F, IS_CUT>,
        _: &mut Memory,
    ) -> Score<i64> {
        problem.first_score()
    }

    /// The trial under way starts again.
    #[inline(always)]
    fn learn(
        trial: &mut Self::State,
        problem: &Compact<S, F, IS_CUT>,
        memory: &mut Memory,
        _: Range<usize>,
    ) {
        M::clear(problem, memory.words, 0..problem.groups());
        (trial.progress.pass, trial.has_begun) = (Pass::Idle, false);
    }

    #[inline(always)]
    fn nudge(
        trial: &mut Self::State,
        problem: &Compact<S, F, IS_CUT>,
        memory: &mut Memory,
        nudge: Nudge,
        best: &mut Score<i64>,
    ) {
        best.value += i64::from(problem.worth(nudge, memory.words));
        <M as Dynamics<F>>::nudge(trial, problem, memory, nudge);
    }

    #[inline(always)]
    fn restart(trial: &mut Self::State) {
        trial.progress.pass = Pass::Idle;
    }

    #[inline(always)]
    fn is_idle(trial: &Self::State) -> bool {
        trial.progress.pass == Pass::Idle
    }

    #[inline(always)]
    fn advance(
        &self,
        trial: &mut Self::State,
        problem: &Compact<S, F, IS_CUT>,
        series: Series,
        memory: &mut Memory,
        budget: &mut usize,
    ) -> Option<Outcome<i64>> {
        let ((sweeps, reheat), count) = (self.length(), memory.starts.len());
        if trial.progress.pass == Pass::Idle {
            let pass = if trial.has_begun { Pass::Clear } else { Pass::Place };
            trial.progress = Progress::begin(pass, sweeps, series.cooling(reheat));
            (trial.energy, trial.has_begun) = (0, true);
            self.begin(&mut trial.heat, problem, &series);
        }
        while *budget > 0 {
            let (groups, pass_ends) = next_visits(&mut trial.progress.cursor, count, budget);
            let pass = trial.progress.pass;
            match pass {
                Pass::Clear => M::clear(problem, memory.words, groups),
                _ => self.visit(trial, problem, &series, memory, groups),
            }
            if pass_ends {
                trial.progress.end_pass(sweeps);
                let is_trial = trial.progress.pass == Pass::Collect;
                if is_trial {
                    trial.progress.pass = Pass::Idle;
                }
                if is_trial || pass == Pass::Place && series.is_first() {
                    return Some(Outcome { score: Some(problem.score_at(trial.energy)), is_trial });
                }
            }
        }
        None
    }

    #[inline(always)]
    fn show(_trial: &Self::State, memory: &mut Memory) {
        let groups = memory.starts.len();
        if F::IS_SPIN {
            memory.words.iter_mut().skip(groups).for_each(|cell| *cell = M::choice(*cell));
        }
    }

    #[inline(always)]
    fn best(_trial: &Self::State, groups: usize) -> Range<usize> {
        0..groups
    }

    #[inline(always)]
    fn outcome(_trial: &Self::State, groups: usize) -> Range<usize> {
        groups..2 * groups
    }

    #[inline(always)]
    fn keep(_trial: &mut Self::State, memory: &mut Memory) {
        if let Some((best, cells)) = memory.words.split_at_mut_checked(memory.starts.len()) {
            best.iter_mut().zip(cells).for_each(|(best, cell)| *best = M::choice(*cell));
        }
    }
}
