//! Integers and derived values as factors of terms.

use super::{Group, Model, Products};
use crate::error::{Result, ensure, quoted};
use crate::number::Fraction;
use crate::{Literal, Number, memory};

/// A factor that counts as its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Amount {
    /// A group's choice, plus the value of its first one.
    Integer { group: u32, first: i64 },
    /// A variable that is no group, by its number.
    Derived(u32),
}

/// The amounts of a list of terms, each beside the number of its term, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Amounts(Vec<(u32, Amount)>);

/// The amounts of one term.
#[derive(Clone, Copy)]
pub(crate) struct Factors<'a>(&'a [(u32, Amount)]);

/// The terms of the objective that have amounts.
#[derive(Clone, Debug, Default)]
pub(crate) struct ValueTerms {
    weights: Vec<Number>,
    products: Products,
    amounts: Amounts,
}

/// A variable that no assignment holds, since the rows define it.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    /// For a formula, what messages call it.
    pub(crate) name: String,
    pub(crate) is_formula: bool,
    pub(crate) is_integer: bool,
    /// As they are declared.
    pub(crate) bounds: [Option<Fraction>; 2],
    /// What it stays within in any answer that meets its rows.
    pub(crate) range: [f64; 2],
    /// Its decimal places, if they are known to be few.
    pub(crate) places: Option<u32>,
}

/// An assignment, with the values that follow from it.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    pub(crate) assignment: &'a [u32],
    pub(crate) derived: &'a [Fraction],
}

impl Point<'_> {
    pub(crate) fn value(self, amount: Amount) -> Fraction {
        match amount {
            Amount::Integer { group, first } => {
                (i128::from(first) + i128::from(self.assignment[group as usize])).into()
            }
            Amount::Derived(number) => self.derived[number as usize].clone(),
        }
    }

    /// The value of a term of weight 1.
    pub(crate) fn product(self, literals: &[Literal], amounts: Factors) -> Fraction {
        match literals.iter().all(|it| it.holds(self.assignment)) {
            true => amounts.iter().fold(1.into(), |product, amount| product * self.value(amount)),
            false => Fraction::ZERO,
        }
    }
}

impl Amounts {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Amount> {
        self.0.iter().map(|it| it.1)
    }

    /// Gives the last term, which has this number, its `amounts`.
    pub(super) fn push(&mut self, term: usize, amounts: &[Amount]) -> Result<()> {
        memory::reserve(&mut self.0, amounts.len(), "the terms")?;
        self.0.extend(amounts.iter().map(|&amount| (term as u32, amount)));
        Ok(())
    }

    /// Those of each term in turn, without end.
    pub(crate) fn of_terms(&self) -> impl Iterator<Item = Factors<'_>> + Clone {
        (0..).scan(&self.0[..], |rest, term| {
            let count = rest.iter().take_while(|it| it.0 == term).count();
            rest.split_off(..count).map(Factors)
        })
    }
}

impl<'a> Factors<'a> {
    pub(crate) const NONE: Self = Self(&[]);

    pub(crate) fn len(self) -> usize {
        self.0.len()
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Amount> + Clone + use<'a> {
        self.0.iter().map(|it| it.1)
    }
}

impl ValueTerms {
    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Number, &[Literal], Factors<'_>)> {
        let terms = self.weights.iter().zip(self.products.iter()).zip(self.amounts.of_terms());
        terms.map(|((&weight, literals), amounts)| (weight, literals, amounts))
    }

    pub(super) fn push(
        &mut self,
        weight: Number,
        literals: impl IntoIterator<Item = Literal>,
        amounts: &[Amount],
        sizes: &[u32],
    ) -> Result<()> {
        memory::reserve(&mut self.weights, 1, "the terms")?;
        self.products.push(literals, sizes)?;
        self.amounts.push(self.weights.len(), amounts).inspect_err(|_| self.products.pop())?;
        self.weights.push(weight);
        Ok(())
    }
}

impl Model {
    /// Adds a variable that [`define`](Self::define) must find a definition for. What is returned
    /// stands for it among the groups of a value term, and nowhere else.
    pub(crate) fn add_derived(
        &mut self,
        name: &str,
        bounds: [f64; 2],
        is_integer: bool,
    ) -> Result<Group> {
        ensure!(!self.by_name.contains_key(name), "there is already a variable {}", quoted(name));
        let exact = bounds.map(|it| it.is_finite().then(|| Fraction::of(it.into())));
        let places = is_integer.then_some(0);
        self.derived.push(Derived {
            name: name.into(),
            is_formula: false,
            is_integer,
            bounds: exact,
            range: bounds,
            places,
        });
        Ok(Group(u32::MAX - (self.derived.len() as u32 - 1)))
    }

    /// The same for the value of a formula.
    pub(super) fn add_computed(
        &mut self,
        name: &str,
        range: [f64; 2],
        places: Option<u32>,
    ) -> Group {
        let is_integer = places == Some(0);
        let range = if is_integer { [range[0].ceil(), range[1].floor()] } else { range };
        let bounds = range.map(|it| Some(Fraction::of(it.into())));
        self.derived.push(Derived {
            name: name.into(),
            is_formula: true,
            is_integer,
            bounds,
            range,
            places,
        });
        Group(u32::MAX - (self.derived.len() as u32 - 1))
    }

    /// The least and the greatest value of an amount.
    pub(crate) fn range_of(&self, amount: Amount) -> [f64; 2] {
        match amount {
            Amount::Integer { group, first } => {
                [first as f64, first as f64 + f64::from(self.sizes[group as usize] - 1)]
            }
            Amount::Derived(number) => self.derived[number as usize].range,
        }
    }

    /// The same for a term of weight 1.
    pub(crate) fn range_of_term(
        &self,
        literals: &[Literal],
        amounts: impl Iterator<Item = Amount>,
    ) -> [f64; 2] {
        let switch = [f64::from(literals.is_empty()), 1.0];
        amounts.fold(switch, |range, amount| product_of_ranges(range, self.range_of(amount)))
    }

    /// The decimal places of a product of `amounts`, if they are known to be few.
    pub(crate) fn places_of(&self, amounts: Factors) -> Option<u32> {
        let places = |amount| match amount {
            Amount::Integer { .. } => Some(0),
            Amount::Derived(number) => self.derived[number as usize].places,
        };
        amounts.iter().map(places).sum()
    }
}

/// The range of a product, in which 0 times no bound is 0.
pub(crate) fn product_of_ranges([a, b]: [f64; 2], [c, d]: [f64; 2]) -> [f64; 2] {
    let corners = [a * c, a * d, b * c, b * d].map(|it| if it.is_nan() { 0.0 } else { it });
    [
        corners.into_iter().fold(f64::INFINITY, f64::min),
        corners.into_iter().fold(f64::NEG_INFINITY, f64::max),
    ]
}
