//! The little that a [`Solver`](crate::Solver) itself needs to know about a problem.
//!
//! It has a module of its own because its hidden methods share their names with those of [`Problem`].

use super::{Problem, Score, Sense, Shape, Value};
use crate::Error;

/// Whatever a [`Solver`](crate::Solver) takes: any [`Problem`], and the forms for firmware,
/// [`Compact`](crate::Compact) and [`Allocation`](crate::Allocation), which have no gradient in floats.
/// Name it only in code that is generic over all of these. A problem of your own implements
/// [`Problem`], never this trait, whose hidden items may change.
pub trait Solvable {
    /// The type of exact objective values.
    type Value: Value;

    /// Whether it can have a bound, so that the solver links a comparison with one.
    #[doc(hidden)]
    const IS_BOUNDED: bool = true;

    #[doc(hidden)]
    fn shape(&self) -> Result<Shape, Error>;

    #[doc(hidden)]
    fn choices(&self, group: usize) -> usize;

    #[doc(hidden)]
    fn sense(&self) -> Sense;

    #[doc(hidden)]
    fn score(&self, assignment: &[u32]) -> Score<Self::Value>;

    #[doc(hidden)]
    fn score_share(&self, group: usize, assignment: &[u32]) -> Score<Self::Value> {
        if group == 0 { self.score(assignment) } else { Score::default() }
    }

    #[doc(hidden)]
    fn score_around(&self, _group: usize, _assignment: &[u32]) -> Option<Score<Self::Value>> {
        None
    }

    #[doc(hidden)]
    fn bound(&self) -> Option<Self::Value> {
        None
    }

    #[doc(hidden)]
    fn bound_share(&self, _group: usize) -> Option<Self::Value> {
        None
    }

    #[doc(hidden)]
    fn refresh(&mut self) {}
}

impl<P: Problem> Solvable for P {
    type Value = P::Value;

    #[inline(always)]
    fn shape(&self) -> Result<Shape, Error> {
        Shape::of(self)
    }

    #[inline(always)]
    fn choices(&self, group: usize) -> usize {
        Problem::choices(self, group)
    }

    #[inline(always)]
    fn sense(&self) -> Sense {
        Problem::sense(self)
    }

    #[inline(always)]
    fn score(&self, assignment: &[u32]) -> Score<P::Value> {
        Problem::score(self, assignment)
    }

    #[inline(always)]
    fn score_share(&self, group: usize, assignment: &[u32]) -> Score<P::Value> {
        Problem::score_share(self, group, assignment)
    }

    #[inline(always)]
    fn score_around(&self, group: usize, assignment: &[u32]) -> Option<Score<P::Value>> {
        Problem::score_around(self, group, assignment)
    }

    #[inline(always)]
    fn bound(&self) -> Option<P::Value> {
        Problem::bound(self)
    }

    #[inline(always)]
    fn bound_share(&self, group: usize) -> Option<P::Value> {
        Problem::bound_share(self, group)
    }

    #[inline(always)]
    fn refresh(&mut self) {
        Problem::refresh(self);
    }
}
