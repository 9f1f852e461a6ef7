//! The variables of a CP-SAT model in a `Model`: their values, and the functions of them.

use polychoice::{Condition, Expression, Group, Literal, Model, Placed};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::statement::{Domain, Function, Range, Sum, UNBOUNDED, is_magnitude};
use crate::convert::raise;

/// A condition on one variable is a sum of so few choices, and else a formula.
const MOST_CHOICES: i128 = 256;
/// A product is multiplied out into so many terms. One of bits becomes a condition far sooner.
const MOST_TERMS: usize = 1 << 20;
const MOST_TERMS_OF_BITS: usize = 16;

pub enum Value {
    Placed(Placed),
    /// A group with a choice for each of these values.
    Listed(Group, Vec<i128>),
    /// Also a constant, and until its turn comes, nothing.
    Defined(Expression),
}

/// Whether a sum has one value.
#[derive(Clone)]
pub enum Case {
    Never,
    Always,
    Literal(Literal),
    Formula(Expression),
}

impl From<Case> for Expression {
    fn from(case: Case) -> Self {
        match case {
            Case::Never => 0.into(),
            Case::Always => 1.into(),
            Case::Literal(literal) => literal.into(),
            Case::Formula(truth) => truth,
        }
    }
}

/// The sides of `range` that a sum within `reach` can pass.
pub fn needed(range: Range, reach: Range) -> [Option<polychoice::Number>; 2] {
    // An equation stays one, so that it is recognised.
    let is_equation = range[0] == range[1] && reach != range;
    let sides = [range[0] > reach[0], range[1] < reach[1]];
    [0, 1].map(|side| (sides[side] || is_equation).then(|| range[side].into()))
}

pub struct Values<'a> {
    pub model: Model,
    pub values: Vec<Value>,
    pub ranges: Vec<Range>,
    pub names: &'a [String],
}

impl Values<'_> {
    pub fn of(&self, variable: usize) -> PyResult<Expression> {
        Ok(match &self.values[variable] {
            Value::Placed(Placed::Bit(one)) => (*one).into(),
            Value::Placed(Placed::Integer(group, _)) => (*group).into(),
            Value::Placed(Placed::Settled) => {
                return Err(PyValueError::new_err(format!(
                    "the variable `{}` has 2^32 values or more, and nothing defines it: give it a narrower domain",
                    self.names[variable]
                )));
            }
            Value::Listed(group, values) => Expression::weighted(
                values.iter().zip(0..).map(|(&it, choice)| (it, group.is(choice))),
            ),
            Value::Defined(value) => value.clone(),
        })
    }

    pub fn sum(&self, sum: &Sum) -> PyResult<Expression> {
        // As one term, a negated bit does not double the terms of a product.
        if let ([(-1, variable)], 1) = (&sum.terms[..], sum.constant)
            && let Value::Placed(Placed::Bit(one)) = self.values[*variable]
        {
            return Ok((!one).into());
        }
        let terms = sum.terms.iter().map(|&(weight, variable)| Ok(self.of(variable)? * weight));
        let total = terms.sum::<PyResult<Expression>>()?;
        Ok(if sum.constant == 0 { total } else { total + sum.constant })
    }

    /// The values of a sum that depends on at most one decision, if there are at `most` so many.
    pub fn listing(&self, sum: &Sum, most: i128) -> Option<Vec<i128>> {
        let [(weight, variable)] = sum.terms[..] else {
            return sum.terms.is_empty().then(|| vec![sum.constant]);
        };
        let own = match &self.values[variable] {
            Value::Placed(Placed::Bit(_)) => vec![0, 1],
            Value::Placed(Placed::Integer(_, it)) if i128::from(it.end() - it.start()) < most => {
                it.clone().map(i128::from).collect()
            }
            Value::Listed(_, values) if values.len() as i128 <= most => values.clone(),
            _ => return None,
        };
        Some(own.into_iter().map(|it| weight * it + sum.constant).collect())
    }

    pub fn case(&mut self, sum: &Sum, value: i128) -> PyResult<Case> {
        let [least, most] = sum.range(&self.ranges);
        if value < least || value > most || sum.terms.is_empty() {
            return Ok(if value == least { Case::Always } else { Case::Never });
        }
        if let [(weight, variable)] = sum.terms[..] {
            let own = (value - sum.constant) / weight;
            let literal = match &self.values[variable] {
                _ if own * weight + sum.constant != value => Some(None),
                Value::Placed(Placed::Bit(one)) => {
                    Some([(0, !*one), (1, *one)].into_iter().find(|it| it.0 == own).map(|it| it.1))
                }
                Value::Placed(Placed::Integer(group, range)) => Some(
                    range
                        .contains(&(own as i64))
                        .then(|| group.is((own as i64 - range.start()) as u32)),
                ),
                Value::Listed(group, values) => {
                    Some(values.binary_search(&own).ok().map(|it| group.is(it as u32)))
                }
                _ => None,
            };
            if let Some(literal) = literal {
                return Ok(literal.map_or(Case::Never, Case::Literal));
            }
        }
        let equal = self.sum(sum)?.equal_to(value);
        self.model.truth(equal).map(Case::Formula).map_err(raise)
    }

    pub fn premise(&mut self, literal: &Sum) -> PyResult<Condition> {
        Ok(match self.case(literal, 1)? {
            Case::Literal(literal) => literal.into(),
            _ => self.sum(literal)?.at_least(1),
        })
    }

    /// 1 where `sum` is in `domain`, and else 0.
    pub fn truth(&mut self, sum: &Sum, domain: &Domain) -> PyResult<Expression> {
        let reach = sum.range(&self.ranges);
        let (inside, outside) = (domain.within(reach), domain.complement(reach));
        if outside.count() < inside.count() && outside.0.len() <= inside.0.len() {
            return Ok(-self.truth(sum, &outside)? + 1);
        }
        let is_listed = self.listing(sum, MOST_CHOICES).is_some();
        let part = |&[least, most]: &Range| -> PyResult<Expression> {
            if least == most || is_listed && most - least < MOST_CHOICES {
                return (least..=most).map(|it| self.case(sum, it)).sum();
            }
            let within = self.sum(sum)?.between(needed([least, most], reach), false);
            self.model.truth(within).map_err(raise)
        };
        inside.0.iter().map(part).sum()
    }

    fn product(&mut self, sums: &[Sum]) -> PyResult<Expression> {
        let factors = sums.iter().map(|it| self.sum(it)).collect::<PyResult<Vec<_>>>()?;
        let length = factors.iter().map(Expression::term_count).fold(1, usize::saturating_mul);
        let is_bit = |sum: &Sum| sum.range(&self.ranges).iter().all(|it| (0..=1).contains(it));
        if length > MOST_TERMS_OF_BITS && sums.iter().all(is_bit) {
            return self.truth(
                &Sum::total(sums.iter().cloned()),
                &Domain::between(sums.len() as i128, UNBOUNDED),
            );
        }
        if length > MOST_TERMS {
            let first =
                sums.iter().flat_map(Sum::variables).next().map_or("", |it| &self.names[it]);
            return Err(PyValueError::new_err(format!(
                "a product of `{first}` and others has over a million terms"
            )));
        }
        Ok(factors.into_iter().fold(1.into(), |product, it| product * it))
    }

    pub fn function(&mut self, function: &Function, sums: &[Sum]) -> PyResult<Expression> {
        match (function, sums) {
            (Function::Identity, _) => self.sum(&sums[0]),
            (Function::Truth(domain), _) => self.truth(&sums[0], domain),
            (Function::Max, _) if is_magnitude(sums) => {
                let value = self.sum(&sums[0])?;
                self.model.abs(value).map_err(raise)
            }
            (Function::Max, _) => {
                let values = sums.iter().map(|it| self.sum(it)).collect::<PyResult<Vec<_>>>()?;
                self.model.max(values).map_err(raise)
            }
            (Function::Product, _) => self.product(sums),
            (Function::Element, _) => {
                let cells = sums[1..].iter().zip(0..);
                cells.map(|(cell, place)| Ok(self.sum(cell)? * self.case(&sums[0], place)?)).sum()
            }
            (&Function::Position(value), _) => {
                let places = sums.iter().zip(0..).skip(1);
                places
                    .map(|(sum, place): (_, i128)| {
                        Ok(Expression::from(self.case(sum, value)?) * place)
                    })
                    .sum()
            }
        }
    }
}
