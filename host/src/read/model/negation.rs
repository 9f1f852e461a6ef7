//! Strict relations, and indicators that their row switches on, as ordinary rows.

use super::constraint::{Constraint, Relation, Term};
use super::program::{Program, unsupported};
use crate::error::Result;
use crate::instance::Demand;
use crate::number::{Decimal, Figure, Floats};
use crate::{Error, Number};

/// Which way an indicator and its row imply each other.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Implication {
    /// The row holds if the indicator has its value.
    Forward,
    /// The indicator has its value if the row holds.
    Backward,
    Both,
}

impl Constraint {
    /// Refuses rounded numbers, which leave open where a row ends and its negation begins.
    fn ensure_exact(&self, bounds: impl IntoIterator<Item = Figure>) -> Result<()> {
        let mut figures =
            self.terms.iter().map(|term| self.demand.figure(term.weight)).chain(bounds);
        match figures.all(|figure| figure.doubt == 0.0) {
            true => Ok(()),
            false => Err(self.too_long()),
        }
    }

    fn too_long(&self) -> Error {
        unsupported(
            "a strict or negated relation with decimals of so many digits",
            self.demand.line,
        )
    }

    /// Like `set_bound`, but the sum may not reach `bound`. Its variables must be whole, so that
    /// any other sum differs from it in the last decimal place at least.
    pub(super) fn set_strict_bound(&mut self, relation: Relation, bound: Number) -> Result<()> {
        self.ensure_exact([self.demand.figure(bound)])?;
        let numbers = self.terms.iter().map(|term| term.weight).chain([bound]);
        let places = numbers.map(|number| Decimal::of(number).places()).max().unwrap_or(0);
        let step = Figure::exact(Decimal::number(1, places));
        let inwards = if relation == Relation::AtMost { -step } else { step };
        self.set_figure(relation, Figure::exact(bound) + inwards);
        Ok(())
    }

    /// The row that holds just where this one fails, under the opposite condition.
    fn contrapositive(&self) -> Result<Self> {
        self.ensure_exact(self.demand.lower.into_iter().chain(self.demand.upper))?;
        let mut row = Self {
            demand: Demand {
                floats: Floats::None,
                lower: None,
                upper: None,
                ..self.demand.clone()
            },
            terms: self.terms.clone(),
            condition: self.condition.map(|(variable, value)| (variable, !value)),
            ..Self::default()
        };
        match (self.demand.lower.map(|it| it.number), self.demand.upper.map(|it| it.number)) {
            (Some(lower), None) => row.set_strict_bound(Relation::AtMost, lower)?,
            (None, Some(upper)) => row.set_strict_bound(Relation::AtLeast, upper)?,
            // A sum is outside its range where (sum - lower) (sum - upper) is above 0.
            (Some(lower), Some(upper)) => {
                row.terms = self.product_of_distances(lower, upper)?;
                row.set_strict_bound(Relation::AtLeast, Number::ZERO)?;
            }
            (None, None) => {
                row.terms.clear();
                row.set_bound(Relation::AtLeast, Number::ONE);
            }
        }
        Ok(row)
    }

    fn product_of_distances(&self, lower: Number, upper: Number) -> Result<Vec<Term>> {
        /// The product has the square of this number.
        const MOST_TERMS: usize = 300;
        if self.terms.len() > MOST_TERMS {
            let what = format!("`<-` or `<->` before an equation of over {MOST_TERMS} terms");
            return Err(unsupported(what, self.demand.line));
        }
        let distance = |bound: Number| {
            [&self.terms[..], &[Term { weight: -bound, factors: Vec::new() }]].concat()
        };
        let times = |one: &Term, other: &Term| {
            let product = Figure::exact(one.weight) * Figure::exact(other.weight);
            let is_exact =
                product.doubt == 0.0 && product.is_written_as(Figure::exact(product.number));
            let factors = [&one.factors[..], &other.factors].concat();
            is_exact
                .then_some(Term { weight: product.number, factors })
                .ok_or_else(|| self.too_long())
        };
        let (left, right) = (distance(lower), distance(upper));
        left.iter().flat_map(|one| right.iter().map(move |other| times(one, other))).collect()
    }
}

impl Program {
    /// Gives the rows with these numbers the meaning of their implication. It must be known by now
    /// which variables are whole.
    pub(super) fn apply(&mut self, implications: &[(usize, Implication)]) -> Result<()> {
        for &(number, implication) in implications.iter().filter(|it| it.1 != Implication::Forward)
        {
            let row = &self.constraints[number];
            let mut factors = row.terms.iter().flat_map(|term| &term.factors);
            if factors.any(|factor| !self.columns[factor.0].is_integer) {
                return Err(unsupported(
                    "a negated row with a continuous variable",
                    row.demand.line,
                ));
            }
            let contrapositive = row.contrapositive()?;
            match implication {
                Implication::Both => self.add_constraint(contrapositive)?,
                _ => self.constraints[number] = contrapositive,
            }
        }
        Ok(())
    }
}
