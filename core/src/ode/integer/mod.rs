//! The ODE in integers: three levels a slot, exact fields, and no floating point.

mod engine;
mod passes;
mod schedule;
mod single;
mod spins;
mod state;
mod wide;

pub use schedule::IntegerTuning;
pub(crate) use schedule::Sizes;
pub(crate) use single::{Single, view};
pub(crate) use state::State;

use crate::{Shape, Simd};

/// The inertial method in small integers, for cuts and other [`Pairwise`](crate::Pairwise) problems.
///
/// A slot is chosen, not chosen or undecided, and its field is an exact 16-bit sum. So a desktop
/// runs up to 64 trials at once, a microcontroller works only where something changed, and both get
/// the same answer. Its first trial goes on from a greedy answer.
///
/// It also solves a [`Compact`](crate::Compact) problem in two parts, and an [`Allocation`](crate::Allocation) by prices
/// on its rows, for which trials of 20 to 100 sweeps suit.
///
/// If the weights around some group add up to more than 8,191 (half that with three choices or
/// more), all are halved until they fit, and rounded. That affects the search, never a score; where
/// it would lose weights that matter, use [`Inertial`](crate::Inertial). A group has at most 65,536
/// choices.
///
/// ```
/// use polychoice_core::{CutBuilder, Integer, Settings, Shape, Simd, Solver};
///
/// let mut ring = CutBuilder::<i8, 5, 10>::new(5)?;
/// (0..5).try_for_each(|u| ring.add_edge(u, (u + 1) % 5, 1))?;
/// let mut workspace = [0; Integer::workspace_words(Shape::cut(5, 2), Simd::Auto)];
/// let (method, trials) = Integer::for_budget(1000, 5);
/// let mut solver = Solver::new(ring.cut(2)?, method, Settings::new(0, trials), &mut workspace)?;
/// solver.step(1000);
/// assert_eq!(solver.best().score.value, 4);
/// # Ok::<(), polychoice_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Integer {
    /// Passes over the groups in one trial. More take longer and give better answers.
    pub sweeps: u32,
    /// How much of the cooling a warm-started trial goes through again, in percent.
    pub reheat: u8,
    /// Constants to use instead of those for the kind of problem.
    #[doc(hidden)]
    pub tuning: Option<IntegerTuning>,
}

impl Default for Integer {
    fn default() -> Self {
        Self::new(100)
    }
}

impl Integer {
    /// Trials of `sweeps` sweeps.
    pub const fn new(sweeps: u32) -> Self {
        Self { sweeps, reheat: 50, tuning: None }
    }

    /// The length and the number of trials that make the most of about `visits` visits to a problem
    /// of so many `groups`.
    pub const fn for_budget(visits: u32, groups: usize) -> (Self, u64) {
        /// The passes that a trial takes to start, to be rounded and to be read.
        const OVERHEAD: u32 = 6;
        let groups = if groups > u32::MAX as usize { u32::MAX } else { groups as u32 };
        let Some(passes) = visits.checked_div(groups) else { return (Self::new(1), 1) };
        // On a small problem, the best of several trials beats one that is as long as all of them.
        let trials = 1 + passes / groups.saturating_add(40);
        let sweeps = (passes / trials).saturating_sub(OVERHEAD);
        (Self::new(if sweeps > 0 { sweeps } else { 1 }), trials as u64)
    }

    /// The length of the workspace that this method needs, in `u32` words.
    pub const fn workspace_words(shape: Shape, simd: Simd) -> usize {
        let Shape { groups, slots, widest, .. } = shape;
        let lanes = simd.integer_lanes();
        if lanes == 1 {
            return groups.saturating_mul(2).saturating_add(slots);
        }
        // One more register makes room to align the others.
        let registers =
            groups.saturating_add(widest).saturating_mul(2).saturating_add(slots).saturating_add(1);
        groups.saturating_mul(3).saturating_add(registers.saturating_mul(lanes / 4))
    }
}
