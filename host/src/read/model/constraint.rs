//! A row of a program, as its file states it.

use std::collections::BTreeMap;

use crate::Number;
use crate::instance::Demand;
use crate::number::Figure;

/// A weight times a product of variables, of which a binary one may be negated.
#[derive(Clone)]
pub(super) struct Term {
    pub(super) weight: Number,
    pub(super) factors: Vec<(usize, bool)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

#[derive(Default)]
pub(super) struct Constraint {
    pub(super) demand: Demand,
    pub(super) terms: Vec<Term>,
    /// It counts only while this binary variable has this value.
    pub(super) condition: Option<(usize, bool)>,
    /// Its factors count 1 wherever they are not 0.
    pub(super) counts_nonzeros: bool,
}

impl Constraint {
    pub(super) fn new(name: Option<String>, line: usize) -> Self {
        Self { demand: Demand { name, line, ..Demand::default() }, ..Self::default() }
    }

    pub(super) fn title(&self) -> String {
        match &self.demand.name {
            Some(name) => format!("row {}", crate::error::quoted(name)),
            None => format!("the row on line {}", self.demand.line),
        }
    }

    /// A set of which at most one member is not 0, still without members.
    pub(super) fn ordered_set(name: Option<String>, line: usize) -> Self {
        let mut set = Self { counts_nonzeros: true, ..Self::new(name, line) };
        set.set_figure(Relation::AtMost, Figure::exact(Number::ONE));
        set
    }

    pub(super) fn set_bound(&mut self, relation: Relation, bound: Number) {
        self.set_figure(relation, self.demand.figure(bound));
    }

    pub(super) fn set_figure(&mut self, relation: Relation, bound: Figure) {
        /// What solvers write for infinity.
        const INFINITE: f64 = 1e30;
        if relation != Relation::AtMost && bound.to_f64() > -INFINITE {
            self.demand.lower = Some(bound);
        }
        if relation != Relation::AtLeast && bound.to_f64() < INFINITE {
            self.demand.upper = Some(bound);
        }
    }

    /// The sum of the constants, and the coefficient of each variable; `None` if it is not linear
    /// or does not always count.
    pub(super) fn linear(&self) -> Option<(Figure, BTreeMap<usize, Figure>)> {
        (self.condition.is_none() && self.demand.price.is_none() && !self.counts_nonzeros)
            .then_some(())?;
        let (mut constant, mut coefficients) =
            (Figure::default(), BTreeMap::<usize, Figure>::new());
        for &Term { weight, ref factors } in &self.terms {
            let (variable, negated) = match factors[..] {
                [] => (None, true),
                [(variable, negated)] => (Some(variable), negated),
                _ => return None,
            };
            let weight = self.demand.figure(weight);
            constant = if negated { constant + weight } else { constant };
            if let Some(variable) = variable {
                let weight = if negated { -weight } else { weight };
                coefficients
                    .entry(variable)
                    .and_modify(|sum| *sum = *sum + weight)
                    .or_insert(weight);
            }
        }
        coefficients
            .retain(|_, coefficient| !coefficient.decimal.is_zero() || coefficient.doubt > 0.0);
        Some((constant, coefficients))
    }

    /// Its variables if it is, up to a factor, `sum = 1` or `sum <= 1`; and whether all may be 0.
    pub(super) fn one_hot(&self) -> Option<(Vec<usize>, bool)> {
        let (constant, coefficients) = self.linear()?;
        let weight = *coefficients.values().next()?;
        let is_positive = weight.number > Number::ZERO;
        let [near, far] = if is_positive {
            [self.demand.upper, self.demand.lower]
        } else {
            [self.demand.lower, self.demand.upper]
        };
        let near = near?;
        let doubts: f64 =
            coefficients.values().chain(&far).chain([&near, &constant]).map(|it| it.doubt).sum();
        // Doubts that are small beside the weight change no count.
        let fits = (near + -constant).is_written_as(weight)
            && far.is_none_or(|far| far.is_written_as(near))
            && 2.0 * doubts < weight.to_f64().abs();
        (fits && coefficients.values().all(|it| it.is_written_as(weight)))
            .then(|| (coefficients.into_keys().collect(), far.is_none()))
    }
}
