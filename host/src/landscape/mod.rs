//! Working copies of a problem in the core's tables, and the moves that a search makes on them.

pub(crate) mod chain;
pub(crate) mod coefficients;
pub(crate) mod cut;
pub(crate) mod discrepancy;
mod growing;
pub(crate) mod network;
pub(crate) mod polynomial;
mod sets;

use polychoice_core::{Problem, Score, Shape};

use crate::Sense;
use crate::error::Result;

/// An assignment of a landscape, and its score there.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub(crate) assignment: Vec<u32>,
    pub(crate) score: Score<f64>,
}

impl Candidate {
    pub(crate) fn beats<L: Landscape>(&self, other: &Self) -> bool {
        self.score.beats(&other.score, L::SENSE)
    }

    /// Sorts the better first.
    pub(crate) fn rank<L: Landscape>(&self, other: &Self) -> std::cmp::Ordering {
        other.beats::<L>(self).cmp(&self.beats::<L>(other))
    }
}

/// A type of the core's values.
pub(crate) trait Real: Copy {
    fn real(self) -> f64;
}

impl Real for f64 {
    fn real(self) -> f64 {
        self
    }
}

impl Real for i64 {
    fn real(self) -> f64 {
        self as f64
    }
}

impl<T: Real> From<polychoice_core::Answer<'_, T>> for Candidate {
    fn from(answer: polychoice_core::Answer<'_, T>) -> Self {
        let score = Score { value: answer.score.value.real(), violations: answer.score.violations };
        Self { assignment: answer.assignment.to_vec(), score }
    }
}

/// A smaller problem that contains some answers to a larger one.
pub(crate) struct Merged<L> {
    pub(crate) landscape: L,
    /// What building it took, beyond [`Landscape::merge_work`].
    pub(crate) work: f64,
    pub(crate) start: Vec<u32>,
    pub(crate) lift: Lift<'static>,
}

/// A landscape as the integer method sees it, with the same groups.
pub(crate) struct IntegerForm {
    pub(crate) tables: network::NetworkTables,
    /// What one of its values is in the landscape; `None` if its weights are rounded.
    pub(crate) unit: Option<f64>,
    /// A vertex of a cut in two that must be in part 0.
    pub(crate) pinned: Option<usize>,
}

/// What holds the groups together beside their terms. It decides how answers are recombined.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    None,
    /// Only the chain mends them, so `descend`, `graft` and `merge` are not to be used.
    Rows,
    /// The parts of a cut are limited. `score` ignores that, and `descend` restores it.
    Balance,
    /// The same where the weights draw all vertices into one part, so that nothing may ignore it.
    Partition,
}

/// How to go about [`Landscape::solve_regions`].
pub(crate) struct Regions<'a> {
    /// The share of the groups in the first region.
    pub(crate) share: f64,
    /// Whether to ask first for an answer that pays next to nothing, which propagates strongly.
    pub(crate) is_hopeful: bool,
    pub(crate) work: u64,
    pub(crate) random: &'a mut rand_xoshiro::Xoshiro256PlusPlus,
    pub(crate) is_stopped: &'a dyn Fn() -> bool,
}

/// Turns an assignment of a landscape into one of the problem that it came from.
pub(crate) type Lift<'a> = Box<dyn Fn(&[u32]) -> Vec<u32> + Sync + 'a>;

/// A problem in double precision, in tables that the core can borrow.
pub(crate) trait Landscape: Sync + Sized {
    type Core<'a>: Problem<Value = f64>
    where
        Self: 'a;

    const SENSE: Sense;
    /// Trials that one job runs: the same for every back end, so that all run the same search.
    const BATCH: u64 = 16;
    /// The sweeps in a trial: at the least, when trials are counted, and at the most.
    const SHORTEST_SWEEPS: u32 = 32;
    const COUNTED_SWEEPS: u32 = 512;
    const LONGEST_SWEEPS: u32 = 1 << 24;
    /// Whether it has `graft` and `merge`.
    const RECOMBINES: bool = true;

    fn core(&self) -> Result<Self::Core<'_>>;
    /// The shape of the core's problem.
    fn shape(&self) -> Result<Shape> {
        Ok(Shape::of(&self.core()?)?)
    }

    fn groups(&self) -> usize;
    /// The work of one sweep of a batch, in units of about a nanosecond.
    fn sweep_work(&self) -> f64;
    /// The work of setting up a batch, rounding it, scoring it and grafting it.
    fn batch_overhead(&self) -> f64;
    /// Whether independent answers are likely to gain from being recombined.
    fn is_local(&self) -> bool {
        true
    }

    /// The work of restating the problem for a merge.
    fn merge_work(&self) -> f64 {
        0.0
    }

    /// A value that no assignment can beat.
    fn bound(&self) -> Result<Option<f64>> {
        Ok(self.core()?.bound())
    }

    /// `None` where the integer method cannot run, or would lose too much.
    fn integer(&self) -> Option<&IntegerForm> {
        None
    }

    /// `None` where the chain cannot run.
    fn chain(&self) -> Option<&chain::ChainForm> {
        None
    }

    /// The work for which the ODE runs alone, where it is the likelier to win; 0 where the chain is.
    fn chain_delay(&self) -> f64 {
        f64::INFINITY
    }

    /// Solves connected sets of groups exactly, where the chain's form has clauses or constraints.
    /// Returns whether `assignment` is then proven optimal.
    fn solve_regions(&self, _assignment: &mut [u32], _plan: Regions) -> bool {
        false
    }

    fn ties(&self) -> Ties {
        Ties::None
    }

    /// The smaller problem of the choices in `kept`, and of the others that are cheapest under the
    /// rows' multipliers: `breadth` for each binding row. `None` if there are no multipliers.
    fn narrow(&self, _kept: &[&[u32]], _breadth: f64) -> Result<Option<Merged<Self>>> {
        Ok(None)
    }

    /// A balanced answer from coarse to fine, which keeps all that any of `parents` cuts apart.
    fn by_levels(
        &self,
        parents: &[&[u32]],
        _random: &mut rand_xoshiro::Xoshiro256PlusPlus,
    ) -> Vec<u32> {
        parents.first().map_or_else(|| vec![0; self.groups()], |it| it.to_vec())
    }

    /// Whether [`cross`](Self::cross) gives children.
    fn has_many_parts(&self) -> bool {
        false
    }

    /// A child that takes whole parts from each of two parents. `draw` gives a number below its own.
    fn cross(&self, _parents: [&[u32]; 2], _draw: &mut dyn FnMut(u32) -> u32) -> Option<Vec<u32>> {
        None
    }

    /// About how much memory it takes.
    fn bytes(&self) -> u64;
    fn score(&self, assignment: &[u32]) -> Score<f64>;

    fn candidate(&self, assignment: Vec<u32>) -> Candidate {
        Candidate { score: self.score(&assignment), assignment }
    }

    /// The same, with all that `score` ignores.
    fn verdict(&self, assignment: Vec<u32>) -> Candidate {
        self.candidate(assignment)
    }

    /// Makes single changes until none helps, in double precision.
    fn descend(&self, assignment: &mut [u32]);

    /// Copies into `base` each connected region in which `donor` differs and is no worse.
    fn graft(&self, _base: &mut [u32], _donor: &[u32]) {}

    /// The smaller problem in which whatever `parents` agree on is settled, with the first parent
    /// as its start; `None` if that leaves more than `largest_share` of the groups.
    fn merge(&self, _parents: &[&[u32]], _largest_share: f64) -> Result<Option<Merged<Self>>> {
        Ok(None)
    }

    /// The share of the problem in which two assignments differ, symmetries aside.
    fn distance(&self, one: &[u32], other: &[u32]) -> f64;

    /// Groups that are held at one choice in trials from `start`.
    fn fixed(&self, _start: Option<&[u32]>) -> Vec<(usize, u32)> {
        Vec::new()
    }

    /// The T1 that the paper gives for this kind of problem, in place of the doubling search.
    fn initial_temperature(&self) -> Option<f32> {
        None
    }
}

/// The share of groups in which two assignments differ.
fn hamming_share(one: &[u32], other: &[u32]) -> f64 {
    one.iter().zip(other).filter(|(a, b)| a != b).count() as f64 / one.len().max(1) as f64
}
