//! What the solver asks of whatever runs its trials.

mod compact;
mod progress;

use core::ops::Range;

pub(crate) use compact::{Dynamics, Trial};
pub(crate) use progress::{FULL_COOLING, Pass, Progress};

use crate::problem::Nudge;
use crate::solvable::Solvable;
use crate::{Error, Score, Shape, Simd};

/// A group's entry in the answer that trials start from.
#[derive(Clone, Copy)]
pub(crate) struct Start(pub(crate) u32);

impl Start {
    const FIXED: u32 = 1 << 31;

    /// The same with another choice, which lies in the bits of `mask`.
    pub(crate) fn with(self, choice: u32, mask: u32, fixed: bool) -> u32 {
        self.0 & !(mask | Self::FIXED) | choice | if fixed { Self::FIXED } else { 0 }
    }

    /// The choice, and whatever the engine keeps above it.
    #[inline(always)]
    pub(crate) fn choice(self) -> u32 {
        self.0 & !Self::FIXED
    }

    #[inline(always)]
    pub(crate) fn is_fixed(self) -> bool {
        self.0 & Self::FIXED != 0
    }
}

/// The caller's memory: a [`Start`] for each group, and the engine's own words.
#[doc(hidden)]
pub struct Memory<'w> {
    pub(crate) starts: &'w mut [u32],
    pub(crate) words: &'w mut [u32],
}

/// Which trials come next.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Series {
    pub(crate) seed: u64,
    /// The first trial that has not ended.
    pub(crate) next_trial: u64,
    /// Whether trials start from an answer.
    pub(crate) warm: bool,
}

impl Series {
    /// Whether the next trial is the one that goes on from the greedy answer.
    #[inline(always)]
    pub(crate) fn is_first(&self) -> bool {
        self.next_trial == 0 && !self.warm
    }

    /// How much of the cooling it goes through, in percent.
    #[inline(always)]
    pub(crate) fn cooling(&self, reheat: u8) -> u8 {
        if self.warm { reheat } else { 100 }
    }
}

/// An assignment that waits in [`Engine::outcome`].
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Outcome<T> {
    /// Its exact score, if the engine knows it.
    pub(crate) score: Option<Score<T>>,
    /// Whether it ends a trial.
    pub(crate) is_trial: bool,
}

/// A way to run trials on a `P`. Only the one that a program names is linked into it. It cannot be
/// implemented outside this crate.
///
/// | Problem | Engines |
/// | --- | --- |
/// | any [`Problem`](crate::Problem) | any [`Method`](crate::Method) |
/// | a [`Pairwise`](crate::Pairwise) one | also [`Integer`](crate::Integer) and [`Chain`](crate::Chain) |
/// | a [`Polynomial`](crate::Polynomial) with integer weights | also `Chain` |
/// | [`Compact`](crate::Compact) | `Integer` in two parts, and `Chain` in more |
/// | [`Allocation`](crate::Allocation) | `Integer` and [`IntegerSwaps`](crate::IntegerSwaps) |
pub trait Engine<P: Solvable>: Copy {
    /// How far its trials have come.
    #[doc(hidden)]
    type State: Copy;
    /// The bits of a [`Start`] that hold the choice.
    #[doc(hidden)]
    const CHOICE_MASK: u32 = (1 << 31) - 1;
    /// Whether every outcome has its score, so that the solver links no recount.
    #[doc(hidden)]
    const KEEPS_SCORE: bool = false;

    /// The length of the workspace.
    #[doc(hidden)]
    fn words(shape: Shape, simd: Simd) -> usize;

    /// The same, where the shape does not tell all.
    #[doc(hidden)]
    fn words_for(_problem: &P, shape: Shape, simd: Simd) -> usize {
        Self::words(shape, simd)
    }

    /// Checks the settings, and gives the state for words that are all 0.
    #[doc(hidden)]
    fn prepare(&self, problem: &P, shape: Shape, simd: Simd) -> Result<Self::State, Error>;

    /// The words that must be 0 at first, where the best answer is all choice 0.
    #[doc(hidden)]
    fn cleared(state: &Self::State, groups: usize) -> Range<usize>;

    /// The score of the best answer.
    #[doc(hidden)]
    fn score_best(state: &mut Self::State, problem: &P, memory: &mut Memory) -> Score<P::Value> {
        problem.score(memory.words.get(Self::best(state, memory.starts.len())).unwrap_or_default())
    }

    /// The same while that is choice 0 in every group.
    #[doc(hidden)]
    #[inline(always)]
    fn first_score(state: &mut Self::State, problem: &P, memory: &mut Memory) -> Score<P::Value> {
        Self::score_best(state, problem, memory)
    }

    /// Called before the weights of the terms within `groups` change.
    #[doc(hidden)]
    fn forget(_state: &mut Self::State, _problem: &P, _memory: &mut Memory, _groups: Range<usize>) {
    }

    /// Takes in the weights of `groups`, at first and after they have changed.
    #[doc(hidden)]
    fn learn(state: &mut Self::State, problem: &P, memory: &mut Memory, groups: Range<usize>);

    /// In place of those two, takes in one small change of a prepared problem, also into the `best` score.
    #[doc(hidden)]
    fn nudge(
        _state: &mut Self::State,
        _problem: &P,
        _memory: &mut Memory,
        _nudge: Nudge,
        _best: &mut Score<P::Value>,
    ) {
    }

    /// Drops the trials under way.
    #[doc(hidden)]
    fn restart(state: &mut Self::State);

    /// Whether no trial is under way.
    #[doc(hidden)]
    fn is_idle(state: &Self::State) -> bool;

    /// Makes visits, which it takes off `budget`, at most until that is 0 or an assignment is ready.
    #[doc(hidden)]
    fn advance(
        &self,
        state: &mut Self::State,
        problem: &P,
        series: Series,
        memory: &mut Memory,
        budget: &mut usize,
    ) -> Option<Outcome<P::Value>>;

    /// Turns the outcome of a trial into choices, if it is in another form.
    #[doc(hidden)]
    fn show(_state: &Self::State, _memory: &mut Memory) {}

    /// The words of the best answer.
    #[doc(hidden)]
    fn best(state: &Self::State, groups: usize) -> Range<usize>;

    /// The words of the assignment that is ready.
    #[doc(hidden)]
    fn outcome(state: &Self::State, groups: usize) -> Range<usize>;

    /// Makes the assignment that is ready the best answer.
    #[doc(hidden)]
    fn keep(state: &mut Self::State, memory: &mut Memory);
}

/// The next groups of a pass that has reached `cursor`, which `budget` pays for, and whether they
/// end it.
#[inline(always)]
pub(crate) fn next_visits(
    cursor: &mut usize,
    groups: usize,
    budget: &mut usize,
) -> (Range<usize>, bool) {
    let visits = *cursor..*cursor + (*budget).min(groups - *cursor);
    *budget -= visits.len();
    let pass_ends = visits.end == groups;
    *cursor = if pass_ends { 0 } else { visits.end };
    (visits, pass_ends)
}

/// The whole vectors that lie within `words`.
#[inline(always)]
pub(crate) fn aligned<V: bytemuck::Pod>(words: &mut [u32]) -> Option<&mut [V]> {
    let (misalignment, width) =
        (words.as_ptr().addr().wrapping_neg() % align_of::<V>(), size_of::<V>() / 4);
    let aligned = words.get_mut(misalignment / 4..)?;
    bytemuck::try_cast_slice_mut(aligned.get_mut(..aligned.len() / width * width)?).ok()
}
