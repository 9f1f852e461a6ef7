//! What holds or fails in an answer.

use std::ops::Not;

use super::Expression;
use crate::number::{Figure, Floats};
use crate::{Literal, Number};

/// A literal, or a comparison of [`Expression`]s, which is decided as exactly as a [`Row`](crate::Row)
/// is. `!` negates it. A model can [`require`](crate::Model::require) it or
/// [`count`](crate::Model::count) it, and a row can hold [`only_if`](crate::Row::only_if) it does.
#[derive(Clone, Debug)]
pub struct Condition {
    pub(super) claim: Claim,
    pub(super) is_negated: bool,
    /// Whether its sum only counts other conditions.
    pub(super) is_logical: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Claim {
    /// A sum is within a lower and an upper bound.
    Within(Expression, Box<[Option<Figure>; 2]>),
    /// The products in which it holds, and those in which it fails. Any answer meets exactly one.
    Cases([Vec<Vec<Literal>>; 2]),
}

impl Condition {
    pub(crate) fn within(sum: Expression, bounds: [Option<Figure>; 2]) -> Self {
        Self { claim: Claim::Within(sum, Box::new(bounds)), is_negated: false, is_logical: false }
    }

    /// The same, where messages are not to show its sum and bounds.
    #[doc(hidden)]
    pub fn logical(self) -> Self {
        Self { is_logical: true, ..self }
    }

    pub(super) fn of_cases(holds: Vec<Vec<Literal>>, fails: Vec<Vec<Literal>>) -> Self {
        Self { claim: Claim::Cases([holds, fails]), is_negated: false, is_logical: true }
    }
}

impl From<Literal> for Condition {
    fn from(literal: Literal) -> Self {
        Self::of_cases(vec![vec![literal]], vec![vec![!literal]])
    }
}

impl Not for Condition {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

impl Expression {
    /// A constant stays the bound, which is how a row is shown.
    fn compared(self, other: Self, sides: [bool; 2]) -> Condition {
        let (sum, bound) = match other.constant() {
            Some(bound) => (self, bound),
            None => (self - other, Figure::default()),
        };
        Condition::within(sum, sides.map(|is_bounded| is_bounded.then_some(bound)))
    }

    /// It is at least `lower` and at most `upper`, as far as they are given.
    #[doc(hidden)]
    pub fn between(self, bounds: [Option<Number>; 2], may_be_single: bool) -> Condition {
        let floats = if may_be_single { Floats::Single } else { Floats::Unknown };
        Condition::within(self, bounds.map(|it| Some(Figure::rounded(it?, floats))))
    }

    /// `self <= other`
    pub fn at_most(self, other: impl Into<Self>) -> Condition {
        self.compared(other.into(), [false, true])
    }

    /// `self >= other`
    pub fn at_least(self, other: impl Into<Self>) -> Condition {
        self.compared(other.into(), [true, false])
    }

    /// `self == other`
    pub fn equal_to(self, other: impl Into<Self>) -> Condition {
        self.compared(other.into(), [true; 2])
    }

    /// `self < other`
    pub fn less_than(self, other: impl Into<Self>) -> Condition {
        !self.at_least(other)
    }

    /// `self > other`
    pub fn more_than(self, other: impl Into<Self>) -> Condition {
        !self.at_most(other)
    }

    /// `self != other`
    pub fn other_than(self, other: impl Into<Self>) -> Condition {
        !self.equal_to(other)
    }
}
