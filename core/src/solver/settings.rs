//! What a run is asked to do, and what it gives back.

use crate::{Score, Simd};

/// Which trials to run, and on what. The answer depends on the seed and the trials alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Picks the random numbers of all trials. 0 by default.
    pub seed: u64,
    /// How many independent trials to run. 16 by default; `u64::MAX` never runs out.
    pub trials: u64,
    /// The number of the first trial. Solvers that share a seed can split the trials among them.
    pub first_trial: u64,
    /// The back end.
    pub simd: Simd,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(0, 16)
    }
}

impl Settings {
    /// `trials` trials of `seed`, on the fastest back end.
    pub const fn new(seed: u64, trials: u64) -> Self {
        Self { seed, trials, first_trial: 0, simd: Simd::Auto }
    }
}

/// Why a solver has nothing left to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum StopReason {
    /// All trials have run.
    Budget,
    /// The best answer reaches the target.
    Target,
    /// The best answer reaches the problem's bound, so none is better.
    Optimal,
}

/// An assignment and its exact score.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Answer<'a, T> {
    /// The choice of each group.
    pub assignment: &'a [u32],
    /// Its value, and the hard constraints it breaks.
    pub score: Score<T>,
}
