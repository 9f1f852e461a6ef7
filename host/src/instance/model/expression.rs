//! A polynomial as a user writes it.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use super::Group;
use crate::number::{Figure, Floats};
use crate::{Literal, Number};

/// A polynomial in literals, in the values of groups, and in what a [`Model`](crate::Model) derives
/// from them. Numbers, literals and groups convert into one, and `+`, `-`, `*` and `sum` make more.
/// Like a [`Group`], it means something only to the model that it was made for.
///
/// ```
/// use polychoice::{Expression, Instance, Model, Options, Sense};
///
/// let mut model = Model::new(Sense::Minimize);
/// let mut loads = [Expression::default(), Expression::default()];
/// for (name, hours) in [("cut", 4), ("weld", 3), ("paint", 2)] {
///     let machine = model.add_numbered(name, 2)?;
///     loads[0].add_term(hours, [machine.is(0)]);
///     loads[1].add_term(hours, [machine.is(1)]);
/// }
/// let end = model.max(loads)?;
/// model.add_cost("shift", end * 10)?;
/// assert_eq!(Instance::from(model).solve(&Options::default())?.best.objective, 50.into());
/// # Ok::<(), polychoice::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Expression {
    /// Each weight, and where its groups and its literals end.
    terms: Vec<(Figure, usize, usize)>,
    groups: Vec<Group>,
    literals: Vec<Literal>,
}

impl Expression {
    /// The sum of each weight times its literal.
    pub fn weighted<W: Into<Number>>(terms: impl IntoIterator<Item = (W, Literal)>) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|(weight, literal)| sum.add_term(weight, [literal]));
        sum
    }

    /// Adds `weight` times the product of `literals`; with none, a constant.
    pub fn add_term(
        &mut self,
        weight: impl Into<Number>,
        literals: impl IntoIterator<Item = Literal>,
    ) {
        self.add_figure(Figure::rounded(weight.into(), Floats::Unknown), &[], literals);
    }

    /// Adds a term with the values of `groups` too, whose weight may have been computed in `f32`.
    #[doc(hidden)]
    pub fn add_product(
        &mut self,
        weight: Number,
        may_be_single: bool,
        groups: &[Group],
        literals: &[Literal],
    ) {
        let floats = if may_be_single { Floats::Single } else { Floats::Unknown };
        self.add_figure(Figure::rounded(weight, floats), groups, literals.iter().copied());
    }

    pub(crate) fn add_figure(
        &mut self,
        weight: Figure,
        groups: &[Group],
        literals: impl IntoIterator<Item = Literal>,
    ) {
        self.groups.extend(groups);
        self.literals.extend(literals);
        self.terms.push((weight, self.groups.len(), self.literals.len()));
    }

    #[doc(hidden)]
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// Its terms and their factors.
    pub(crate) fn size(&self) -> usize {
        self.terms.len() + self.groups.len() + self.literals.len()
    }

    /// Its value, if it depends on nothing.
    #[doc(hidden)]
    pub fn as_number(&self) -> Option<Number> {
        self.constant().map(|it| it.number)
    }

    pub(crate) fn constant(&self) -> Option<Figure> {
        (self.groups.is_empty() && self.literals.is_empty())
            .then(|| self.terms.iter().map(|it| it.0).reduce(Add::add).unwrap_or_default())
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (Figure, &[Group], &[Literal])> {
        self.terms.iter().scan((0, 0), |starts, &(weight, groups, literals)| {
            let (first_group, first_literal) = std::mem::replace(starts, (groups, literals));
            Some((
                weight,
                &self.groups[first_group..groups],
                &self.literals[first_literal..literals],
            ))
        })
    }

    /// The groups that it names, in order.
    pub(super) fn scope(&self) -> Vec<Group> {
        let in_literals = self.literals.iter().map(|it| Group(it.group));
        let mut scope: Vec<_> = self.groups.iter().copied().chain(in_literals).collect();
        scope.sort_unstable();
        scope.dedup();
        scope
    }

    pub(crate) fn of_figure(figure: Figure) -> Self {
        let mut constant = Self::default();
        constant.add_figure(figure, &[], []);
        constant
    }
}

macro_rules! from_numbers {
    ($($number:ty),*) => {$(
        impl From<$number> for Expression {
            fn from(number: $number) -> Self {
                Self::of_figure(Figure::rounded(number.into(), Floats::Unknown))
            }
        }
    )*};
}
from_numbers!(Number, i32, i64, i128, u32, u64, usize, f64);

impl From<Literal> for Expression {
    /// 1 where it holds, and 0 where not.
    fn from(literal: Literal) -> Self {
        Self::weighted([(1, literal)])
    }
}

impl From<Group> for Expression {
    /// Its value, which must be a whole number, as those of integers, bits and spins are.
    fn from(group: Group) -> Self {
        let mut value = Self::default();
        value.add_figure(Figure::exact(Number::ONE), &[group], []);
        value
    }
}

impl From<&Expression> for Expression {
    fn from(expression: &Expression) -> Self {
        expression.clone()
    }
}

impl<T: Into<Expression>> Add<T> for Expression {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        let other: Self = other.into();
        if self.terms.is_empty() {
            return other;
        }
        for (weight, groups, literals) in other.terms() {
            self.add_figure(weight, groups, literals.iter().copied());
        }
        self
    }
}

impl<T: Into<Expression>> Sub<T> for Expression {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl<T: Into<Expression>> Mul<T> for Expression {
    type Output = Self;

    fn mul(self, other: T) -> Self {
        let (other, mut product): (Self, _) = (other.into(), Self::default());
        for (weight, groups, literals) in self.terms() {
            for (other_weight, other_groups, other_literals) in other.terms() {
                product.groups.extend(groups);
                let literals = literals.iter().chain(other_literals).copied();
                product.add_figure(weight * other_weight, other_groups, literals);
            }
        }
        product
    }
}

impl Neg for Expression {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
        self
    }
}

impl<T: Into<Expression>> Sum<T> for Expression {
    fn sum<I: Iterator<Item = T>>(addends: I) -> Self {
        addends.fold(Self::default(), Add::add)
    }
}
