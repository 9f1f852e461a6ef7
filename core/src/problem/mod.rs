//! What the solver needs to know about a problem.

mod index;
mod nudge;
mod pairwise;
mod point;
mod scale;
mod score;
mod shape;
pub mod solvable;
mod tuning;
mod weight;

use core::ops::Range;

pub use index::Index;
pub use nudge::Nudge;
pub use pairwise::Pairwise;
pub(crate) use pairwise::{Change, Load};
pub use point::Point;
pub(crate) use point::Pressure;
pub use scale::Scale;
pub(crate) use scale::{Level, Levels};
pub use score::{Score, Sense, Value};
pub use shape::Shape;
pub use tuning::Tuning;
pub use weight::{Narrow, Weight, Weights};
pub(crate) use weight::{Sum, check_weights};

use crate::Lanes;

/// A function of one choice in each of several groups.
///
/// The solver relaxes each choice to a probability, and keeps these in numbered *slots*. The
/// function's extension to probabilities is its expected value when groups choose independently.
///
/// ```
/// use core::ops::Range;
/// use polychoice_core::{Lanes, Point, Problem, Scale, Score};
///
/// /// Five radios in a ring share three channels; neighbours on one channel cost 1.
/// struct Ring;
///
/// impl Problem for Ring {
///     type Value = i64;
///
///     fn groups(&self) -> usize {
///         5
///     }
///
///     fn slots(&self, radio: usize) -> Range<usize> {
///         3 * radio..3 * radio + 3
///     }
///
///     #[inline(always)]
///     fn gradient<V: Lanes>(&self, radio: usize, at: &mut Point<V>, field: &mut [V]) {
///         let (left, right) = (self.slots((radio + 4) % 5), self.slots((radio + 1) % 5));
///         for (cost, (left, right)) in field.iter_mut().zip(left.zip(right)) {
///             *cost = at.probability(left) + at.probability(right);
///         }
///     }
///
///     fn scale(&self, _radio: usize) -> Scale {
///         [1.0, 1.0].into_iter().collect()
///     }
///
///     fn score(&self, channels: &[u32]) -> Score<i64> {
///         Score::feasible((0..5).filter(|&i| channels[i] == channels[(i + 1) % 5]).count() as i64)
///     }
/// }
/// ```
///
/// # Hard constraints
///
/// Give each one an entry `i` of memory: count it in [`memory`](Self::memory), and in
/// [`Shape::with_memory`] for the workspace. Without that entry, its penalty never grows. In the
/// gradient of each of its groups, treat it as a term whose weight is [`Point::penalty`]`(i)` times
/// a typical coefficient. In the gradient of just one of them, pass the probability that it is
/// broken to [`Point::report_violation`]. In the score, count it in [`Score::violations`].
pub trait Problem {
    /// The type of exact objective values.
    type Value: Value;

    /// Whether a slot is a row of sixteen choices of one trial.
    #[doc(hidden)]
    const ALONG_GROUPS: bool = false;

    /// The number of groups.
    fn groups(&self) -> usize;

    /// The slots of `group`, one for each choice. Group 0 starts at slot 0, and each further
    /// group starts where the one before it ends.
    fn slots(&self, group: usize) -> Range<usize>;

    /// Writes into `field`, for each choice of `group`, the expected cost of making that choice
    /// while the other groups choose as `at` says. Lower is better whatever the [`sense`], and a
    /// constant may be added to all choices. `field` arrives with arbitrary contents.
    ///
    /// Each sweep calls this once for each group, in order, and may then change that group.
    /// Mark it `#[inline(always)]`, or it runs without the vector unit.
    ///
    /// [`sense`]: Self::sense
    fn gradient<V: Lanes>(&self, group: usize, at: &mut Point<V>, field: &mut [V]);

    /// The coefficients that tie `group` to other groups. They set its temperature.
    fn scale(&self, group: usize) -> Scale;

    /// The exact score of an assignment, which holds one choice for each group.
    fn score(&self, assignment: &[u32]) -> Score<Self::Value>;

    /// A part of the score, such that the parts of all groups add up to it. By default group 0
    /// has all of it; spread it to keep each [`step`](crate::Solver::step) short.
    fn score_share(&self, group: usize, assignment: &[u32]) -> Score<Self::Value> {
        if group == 0 { self.score(assignment) } else { Score::default() }
    }

    /// Whether lower or higher values are better.
    fn sense(&self) -> Sense {
        Sense::Minimize
    }

    /// A value that no assignment can beat. The solver stops when it reaches it.
    fn bound(&self) -> Option<Self::Value> {
        None
    }

    /// How many entries the gradient keeps, by [`Point::remember`] or as penalties.
    fn memory(&self) -> usize {
        0
    }

    /// The constants of the inertial method that suit this kind of problem.
    fn tuning(&self) -> Tuning {
        Tuning::default()
    }

    /// Brings up to date whatever the problem derives from its weights.
    /// [`Solver::update`](crate::Solver::update) calls it after each change.
    fn refresh(&mut self) {}

    /// The score of all terms that `group` is in, if that is quicker to find than the whole.
    #[doc(hidden)]
    fn score_around(&self, _group: usize, _assignment: &[u32]) -> Option<Score<Self::Value>> {
        None
    }

    /// The part of the bound that goes with [`score_share`](Self::score_share), if the bound takes
    /// longer to find than that.
    #[doc(hidden)]
    fn bound_share(&self, _group: usize) -> Option<Self::Value> {
        None
    }

    /// The number of choices in `group`.
    #[doc(hidden)]
    fn choices(&self, group: usize) -> usize {
        self.slots(group).len()
    }

    /// Whether every group has two choices and one slot, which holds the spin `y1 - y0`. The
    /// gradient is then the cost of choice 1 less the cost of choice 0.
    #[doc(hidden)]
    fn has_spins(&self) -> bool {
        false
    }

    /// The choice at which an inertial trial starts, given a number uniform in [0, 1).
    /// `None` starts it undecided.
    #[doc(hidden)]
    fn first_choice(&self, _group: usize, _uniform: f32) -> Option<u32> {
        None
    }
}

/// The score of a problem that spreads it over its groups.
pub(crate) fn sum_of_shares<P: Problem>(problem: &P, assignment: &[u32]) -> Score<P::Value> {
    (0..problem.groups())
        .fold(Score::default(), |sum, group| sum.plus(problem.score_share(group, assignment)))
}
