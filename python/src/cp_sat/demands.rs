//! The statements of a CP-SAT model that define nothing, as rows and forbidden products.

use std::collections::{BTreeMap, HashSet};

use polychoice::{Condition, Expression, Row};
use pyo3::prelude::*;

use super::statement::{Claim, Domain, Range, Statement, Sum};
use super::values::{Case, Values, needed};
use crate::convert::raise;

/// An all-different has a row for each value, which is searched far better than a comparison of each
/// pair. But one sum may have only so many values for each pair, and all only so many together.
const MOST_VALUES_FOR_A_PAIR: i128 = 32;
const MOST_VALUES: i128 = 2_000_000;
/// A table over so few combinations forbids those that it lacks.
const MOST_COMBINATIONS: usize = 4096;

/// Where the parts of one statement go.
pub struct Demands<'a, 'v> {
    values: &'a mut Values<'v>,
    name: &'a str,
    premises: &'a [Sum],
}

impl<'a, 'v> Demands<'a, 'v> {
    pub fn new(values: &'a mut Values<'v>, name: &'a str, premises: &'a [Sum]) -> Self {
        Self { values, name, premises }
    }

    pub fn state(&mut self, Statement { claim, sums, .. }: &Statement) -> PyResult<()> {
        match claim {
            Claim::Within(domain) => {
                self.within(&sums[0], domain, sums[0].range(&self.values.ranges))
            }
            Claim::Equal(target, function) => {
                let value = self.values.function(function, sums)?;
                self.require(value.equal_to(self.values.sum(target)?))
            }
            Claim::AllDifferent => self.all_different(sums),
            Claim::Allowed(_) | Claim::Forbidden(_) if sums.is_empty() => Ok(()),
            Claim::Allowed(tuples) => self.allow(sums, tuples),
            Claim::Forbidden(tuples) => tuples
                .chunks(sums.len())
                .try_for_each(|it| self.forbid(sums.iter().zip(it.iter().map(|&it| it.into())))),
            Claim::Odd => {
                let odd = Domain((1..=sums.len() as i128).step_by(2).map(|it| [it, it]).collect());
                let count = Sum::total(sums.iter().cloned());
                self.within(&count, &odd, count.range(&self.values.ranges))
            }
        }
    }

    fn require(&mut self, condition: Condition) -> PyResult<()> {
        let row = Row::named(self.name).stating(condition);
        let row = self
            .premises
            .iter()
            .try_fold(row, |row, it| self.values.premise(it).map(|it| row.only_if(it)))?;
        self.values.model.add_row(row).map_err(raise)
    }

    /// The sum is known to be within `reach`.
    pub fn within(&mut self, sum: &Sum, domain: &Domain, reach: Range) -> PyResult<()> {
        let domain = domain.within(reach);
        let Some(hull) = domain.hull() else { return self.forbid([]) };
        let is_decision = self.values.listing(sum, MOST_COMBINATIONS as i128).is_some();
        if is_decision && hull[0] == hull[1] {
            let case = self.values.case(sum, hull[0])?;
            return self.forbid_cases(vec![match case {
                Case::Literal(literal) => Case::Literal(!literal),
                Case::Always => Case::Never,
                _ => Case::Always,
            }]);
        }
        let bounds = needed(hull, reach);
        if bounds.iter().any(Option::is_some) {
            self.require(self.values.sum(sum)?.between(bounds, false))?;
        }
        domain.holes().try_for_each(|hole| match is_decision && hole[0] == hole[1] {
            true => self.forbid([(sum, hole[0])]),
            false => {
                self.require(!self.values.sum(sum)?.between(hole.map(|it| Some(it.into())), false))
            }
        })
    }

    /// Forbids that each sum has its value.
    fn forbid<'s>(&mut self, values: impl IntoIterator<Item = (&'s Sum, i128)>) -> PyResult<()> {
        let cases = values.into_iter().map(|(sum, value)| self.values.case(sum, value));
        let cases = cases.collect::<PyResult<_>>()?;
        self.forbid_cases(cases)
    }

    fn forbid_cases(&mut self, mut cases: Vec<Case>) -> PyResult<()> {
        for premise in self.premises {
            cases.push(self.values.case(premise, 1)?);
        }
        if cases.iter().any(|it| matches!(it, Case::Never)) {
            return Ok(());
        }
        cases.retain(|it| !matches!(it, Case::Always));
        let literals = cases
            .iter()
            .map(|it| if let &Case::Literal(literal) = it { Some(literal) } else { None });
        let (most, model) = (cases.len() as i128 - 1, &mut self.values.model);
        match literals.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) {
            Some(literals) => model.forbid_all(Some(self.name), [literals]),
            None => model.add_row(
                Row::named(self.name).with_sum(cases.into_iter().sum::<Expression>()).at_most(most),
            ),
        }
        .map_err(raise)
    }

    fn listings(&self, sums: &[Sum], most: i128) -> Option<Vec<Vec<i128>>> {
        sums.iter().map(|it| self.values.listing(it, most)).collect()
    }

    fn all_different(&mut self, sums: &[Sum]) -> PyResult<()> {
        let count = sums.len().max(1) as i128;
        let Some(listings) = self
            .listings(sums, (MOST_VALUES_FOR_A_PAIR * count * count / 2).min(MOST_VALUES / count))
        else {
            let mut pairs =
                (0..sums.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
            return pairs.try_for_each(|(earlier, later)| {
                let difference = Sum::total([sums[later].clone(), -sums[earlier].clone()]);
                let reach = difference.range(&self.values.ranges);
                self.within(&difference, &Domain::between(0, 0).complement(reach), reach)
            });
        };
        let mut takers = BTreeMap::<_, Vec<_>>::new();
        for (sum, listing) in sums.iter().zip(listings) {
            for value in listing {
                takers.entry(value).or_default().push(self.values.case(sum, value)?);
            }
        }
        let mut shared = takers.into_values().filter(|it| it.len() > 1);
        shared.try_for_each(|cases| self.require(cases.into_iter().sum::<Expression>().at_most(1)))
    }

    fn allow(&mut self, sums: &[Sum], tuples: &[i64]) -> PyResult<()> {
        let tuples = tuples
            .chunks(sums.len())
            .map(|tuple| Vec::from_iter(tuple.iter().map(|&it| i128::from(it))));
        let count = |listings: &Vec<Vec<i128>>| {
            listings.iter().map(Vec::len).fold(1, usize::saturating_mul)
        };
        let listings = self
            .listings(sums, MOST_COMBINATIONS as i128)
            .filter(|it| count(it) <= MOST_COMBINATIONS);
        let Some(listings) = listings else {
            let mut matches = Expression::default();
            for tuple in tuples {
                let mut cases =
                    sums.iter().zip(tuple).map(|(sum, value)| self.values.case(sum, value));
                matches = matches
                    + cases
                        .try_fold(Expression::from(1), |product, it| it.map(|it| product * it))?;
            }
            return self.require(matches.at_least(1).logical());
        };
        let allowed: HashSet<_> = tuples.collect();
        for mut rest in 0..count(&listings) {
            let tuple = Vec::from_iter(listings.iter().map(|listing| {
                let value = listing[rest % listing.len()];
                rest /= listing.len();
                value
            }));
            if !allowed.contains(&tuple) {
                self.forbid(sums.iter().zip(tuple))?;
            }
        }
        Ok(())
    }
}
