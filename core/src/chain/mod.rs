//! The paper's Markov chain: one group moves at a time, and the cost of every choice is kept up to
//! date. `general` runs on any polynomial, and `pairwise` is a smaller form for pair terms.
//! `mending` runs on rows with integers and derived values, and makes several changes as one move.

pub mod general;
mod lists;
pub mod mending;
mod pairwise;

use crate::{Integer, Shape, Simd};

/// A discrete search in integers and one lane.
///
/// On a cut or another [`Pairwise`](crate::Pairwise) problem, a visit moves a group to the best of its other choices, unless that loses more than a random
/// threshold, which falls over a trial. On a microcontroller it is the fastest method for three
/// choices or more. It has the limits of [`Integer`], and a greedy first answer like it.
///
/// On a [`Polynomial`](crate::Polynomial) with integer weights, it works where something is broken
/// or can gain, which suits models with many hard constraints. The weights of one group's terms
/// must add up to at most 2^29. [`polynomial_words`](Self::polynomial_words) gives its workspace.
///
/// ```
/// use polychoice_core::{Chain, CutBuilder, Settings, Shape, Simd, Solver};
///
/// let mut ring = CutBuilder::<i8, 5, 10>::new(5)?;
/// (0..5).try_for_each(|u| ring.add_edge(u, (u + 1) % 5, 1))?;
/// let mut workspace = [0; Chain::workspace_words(Shape::cut(5, 3), Simd::Auto)];
/// let (method, trials) = Chain::for_budget(1000, 5);
/// let mut solver = Solver::new(ring.cut(3)?, method, Settings::new(0, trials), &mut workspace)?;
/// solver.step(1000);
/// assert_eq!(solver.best().score.value, 5);
/// # Ok::<(), polychoice_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chain {
    /// Passes over the groups in one trial. More take longer and give better answers.
    pub sweeps: u32,
    /// How much of the cooling a warm-started trial goes through again, in percent.
    pub reheat: u8,
}

impl Default for Chain {
    fn default() -> Self {
        Self::new(100)
    }
}

impl Chain {
    /// Trials of `sweeps` sweeps.
    pub const fn new(sweeps: u32) -> Self {
        Self { sweeps, reheat: 50 }
    }

    /// The length and the number of trials that make the most of about `visits` visits to a problem
    /// of so many `groups`.
    pub const fn for_budget(visits: u32, groups: usize) -> (Self, u64) {
        let (method, trials) = Integer::for_budget(visits, groups);
        (Self::new(method.sweeps), trials)
    }

    /// The length of the workspace for a [`Pairwise`](crate::Pairwise) problem, in `u32` words, on any back end.
    pub const fn workspace_words(shape: Shape, _simd: Simd) -> usize {
        Integer::workspace_words(shape, Simd::Scalar)
    }
}
