//! A row as a user states it.

use super::{Condition, Expression, Group};
use crate::number::{Figure, Floats};
use crate::{Literal, Number};

/// A weighted sum between bounds: a capacity, a budget, a balance. It is hard unless it has a price.
///
/// Whether it holds is decided exactly, with each double taken as the decimal that prints it. One
/// that is not whole and takes twelve digits or more, such as `1.0 / 3.0` or `f64::from(0.1f32)`,
/// stands for any value that rounds to it, and the row holds if such values make it hold.
///
/// ```
/// use polychoice::{Instance, Model, Options, Row, Sense};
///
/// let mut model = Model::new(Sense::Maximize);
/// let mut weight = Row::named("weight").at_most(0.3);
/// for (name, worth, kilos) in [("map", 4, 0.1), ("torch", 5, 0.2), ("rope", 7, 0.3)] {
///     let taken = model.add_binary(name)?.is(1);
///     model.add_term(worth, [taken])?;
///     weight.add_term(kilos, [taken]);
/// }
/// model.add_row(weight)?;
/// assert_eq!(Instance::from(model).solve(&Options::default())?.best.objective, 9.into());
/// # Ok::<(), polychoice::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub(crate) demand: Demand,
    pub(crate) sum: Expression,
    /// What it demands in place of a sum and bounds.
    pub(super) statement: Option<Condition>,
    /// It need hold only where all of these do.
    pub(super) premises: Vec<Condition>,
}

/// All of a stated row but its terms.
#[derive(Clone, Debug, Default)]
pub(crate) struct Demand {
    pub(crate) name: Option<String>,
    /// Where a file states it, and else 0.
    pub(crate) line: usize,
    pub(crate) lower: Option<Figure>,
    pub(crate) upper: Option<Figure>,
    /// What its excess costs if it is soft, and whether that is squared first.
    pub(crate) price: Option<Number>,
    pub(crate) is_squared: bool,
    pub(crate) floats: Floats,
    /// What its terms and bounds have been multiplied by, to make fractions whole.
    pub(crate) divisor: Option<i128>,
    pub(crate) origin: Origin,
}

/// What a row's bounds stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Origin {
    #[default]
    Stated,
    /// That of a `<` or a `>`, moved in by a step of so many decimal places.
    Strict(u32),
    /// They only say that a condition holds.
    Logical,
}

impl Demand {
    pub(crate) fn between([lower, upper]: [Option<Figure>; 2]) -> Self {
        Self { lower, upper, ..Self::default() }
    }

    pub(crate) fn figure(&self, number: impl Into<Number>) -> Figure {
        Figure::rounded(number.into(), self.floats)
    }
}

impl From<Demand> for Row {
    fn from(demand: Demand) -> Self {
        Self { demand, ..Self::default() }
    }
}

impl Row {
    /// A row without terms or bounds. Messages call it by its number.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same with a name.
    pub fn named(name: impl ToString) -> Self {
        Demand { name: Some(name.to_string()), ..Demand::default() }.into()
    }

    /// The same, where the numbers that are still to come may have been computed in `f32`.
    #[doc(hidden)]
    pub fn in_single_precision(self) -> Self {
        Self { demand: Demand { floats: Floats::Single, ..self.demand }, ..self }
    }

    /// The same with each of `terms` added.
    pub fn with_terms<W: Into<Number>>(
        mut self,
        terms: impl IntoIterator<Item = (W, Literal)>,
    ) -> Self {
        terms.into_iter().for_each(|(weight, literal)| self.add_term(weight, [literal]));
        self
    }

    /// Adds `weight` times the product of `literals`; with none, a constant.
    pub fn add_term(
        &mut self,
        weight: impl Into<Number>,
        literals: impl IntoIterator<Item = Literal>,
    ) {
        self.add_figure(self.demand.figure(weight), &[], literals);
    }

    /// Adds a term as [`Model::add_value_term`](crate::Model::add_value_term) takes it.
    pub fn add_value_term(
        &mut self,
        weight: impl Into<Number>,
        groups: &[Group],
        literals: &[Literal],
    ) {
        self.add_figure(self.demand.figure(weight), groups, literals.iter().copied());
    }

    pub(crate) fn add_figure(
        &mut self,
        weight: Figure,
        groups: &[Group],
        literals: impl IntoIterator<Item = Literal>,
    ) {
        self.sum.add_figure(weight, groups, literals);
    }

    /// The same with `sum` added.
    pub fn with_sum(self, sum: impl Into<Expression>) -> Self {
        Self { sum: self.sum + sum, ..self }
    }

    /// The same, demanding that `condition` holds, in place of terms and bounds. If the row is soft,
    /// `<=`, `==` and `>=` cost the price for each unit of excess, and any other condition costs it once.
    pub fn stating(self, condition: impl Into<Condition>) -> Self {
        Self { statement: Some(condition.into()), ..self }
    }

    /// The same, but it need hold only where `premise` does, and any earlier premises too.
    pub fn only_if(mut self, premise: impl Into<Condition>) -> Self {
        self.premises.push(premise.into());
        self
    }

    /// The same, where all its numbers but the price have been multiplied by `divisor`.
    #[doc(hidden)]
    pub fn divided_by(self, divisor: Option<i128>) -> Self {
        Self { demand: Demand { divisor, ..self.demand }, ..self }
    }

    /// The same with this upper bound.
    pub fn at_most(mut self, bound: impl Into<Number>) -> Self {
        self.demand.upper = Some(self.demand.figure(bound));
        self
    }

    /// The same with this lower bound.
    pub fn at_least(mut self, bound: impl Into<Number>) -> Self {
        self.demand.lower = Some(self.demand.figure(bound));
        self
    }

    /// The same with both bounds at `value`.
    pub fn equal_to(self, value: impl Into<Number>) -> Self {
        let value = value.into();
        self.at_least(value).at_most(value)
    }

    /// The same as a soft row: each unit beyond its bounds makes the objective worse by `price`.
    pub fn with_price(self, price: impl Into<Number>) -> Self {
        Self {
            demand: Demand { price: Some(price.into()), is_squared: false, ..self.demand },
            ..self
        }
    }

    /// The same, but what counts is `price` times the square of the excess. Firmware has no such rows.
    pub fn with_squared_price(self, price: impl Into<Number>) -> Self {
        Self {
            demand: Demand { price: Some(price.into()), is_squared: true, ..self.demand },
            ..self
        }
    }
}
