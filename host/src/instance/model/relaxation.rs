//! Some of a model's constraints alone, as costs. They conflict if the least cost is above 0.

use std::collections::{HashMap, HashSet};

use super::row::Origin;
use super::{Amount, Bond, Definitions, Model, Point, WholeRow};
use crate::error::Result;
use crate::instance::{Coding, counted};
use crate::{Literal, Number, Sense};

/// A hard constraint, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Constraint {
    Row(usize),
    /// From the first to before the second.
    Products(usize, usize),
    Table(usize),
}

impl Model {
    pub(crate) fn hard_constraints(&self) -> impl Iterator<Item = Constraint> {
        let rows = (0..self.rows.len()).filter(|&it| self.rows[it].price.is_none());
        let tables = (0..self.tables.len()).filter(|&it| self.tables[it].cells.forbids());
        let run = |first: usize| self.run_of(first).map_or(first..first + 1, |it| it.0.clone());
        let runs = (0..self.forbidden.len())
            .map(move |it| (it, run(it)))
            .filter(|(number, run)| *number == run.start);
        let products = runs.map(|(_, run)| Constraint::Products(run.start, run.end));
        rows.map(Constraint::Row).chain(products).chain(tables.map(Constraint::Table))
    }

    pub(crate) fn broken_constraints(&self, assignment: &[u32]) -> Vec<Constraint> {
        let point = Point { assignment, derived: &self.derive(assignment) };
        let is_broken = |constraint: &Constraint| match *constraint {
            Constraint::Row(number) => self.rows[number].exact_excess(point).is_some(),
            Constraint::Products(first, end) => {
                (first..end).any(|it| self.forbidden.get(it).iter().all(|it| it.holds(assignment)))
            }
            Constraint::Table(number) => self.tables[number].cost(assignment).is_none(),
        };
        self.hard_constraints().filter(is_broken).collect()
    }

    /// Whether it may define a variable that is no group, so that it cannot turn soft.
    pub(crate) fn may_define(&self, constraint: Constraint) -> bool {
        let is_declared =
            |amount| matches!(amount, Amount::Derived(it) if !self.derived[it as usize].is_formula);
        matches!(constraint, Constraint::Row(number) if self.rows[number].amounts.all().any(is_declared))
    }

    /// Whether it can be loosened by degrees: it has a bound, or a reader has concluded it from rows.
    pub(crate) fn can_give(&self, constraint: Constraint) -> bool {
        match constraint {
            Constraint::Row(number) => !matches!(self.rows[number].origin, Origin::Logical),
            _ if self.narrowed.is_empty() => false,
            _ => {
                let title = self.title(constraint);
                self.narrowed.iter().any(|it| it.0 == title)
            }
        }
    }

    /// The model that costs how far `constraints` are broken, each row in its own mean weights; those
    /// that are `firm` stay hard. A group that they do not name has one choice. `None` if a derived
    /// variable needs a row that is left out.
    pub(crate) fn relaxed(
        &self,
        constraints: &[Constraint],
        is_firm: &dyn Fn(Constraint) -> bool,
    ) -> Result<Option<Self>> {
        let (sizes, variables) = (self.sizes.clone(), self.variables.clone());
        let (derived, formulas) = (self.derived.clone(), self.formulas.clone());
        let mut model = Self { sizes, variables, derived, formulas, ..Self::new(Sense::Minimize) };
        for &constraint in constraints {
            let is_firm = is_firm(constraint);
            match constraint {
                Constraint::Row(number) => {
                    let row = &self.rows[number];
                    let is_inverted =
                        row.lower.zip(row.upper).is_some_and(|(lower, upper)| lower > upper);
                    let is_hard = is_firm || is_inverted || self.may_define(constraint);
                    let price = (!is_hard).then(|| row.fair_price());
                    model.rows.push(WholeRow { price, name: None, ..row.clone() });
                }
                Constraint::Products(first, end) => (first..end).try_for_each(|it| {
                    let literals = self.forbidden.get(it).iter().copied();
                    if is_firm { model.forbid(literals) } else { model.add_term(1, literals) }
                })?,
                Constraint::Table(number) => {
                    let mut table = self.tables[number].clone();
                    let breach = (!is_firm).then_some(Number::ONE);
                    table.cells =
                        table.cells.map_cells(|cell| cell.map(|_| Number::ZERO).or(breach)).into();
                    model.tables.push(table);
                }
            }
        }
        let formulas =
            self.definitions.list.iter().filter(|it| matches!(it.bond, Bond::Formula(_)));
        model.definitions =
            Definitions { list: formulas.cloned().collect(), ..Definitions::default() };
        for derived in model.derived.iter_mut().filter(|it| !it.is_formula) {
            let ends = [f64::NEG_INFINITY, f64::INFINITY];
            derived.range = [0, 1].map(|end| {
                derived.bounds[end].as_ref().map_or(ends[end], |it| it.number().to_f64())
            });
        }
        if model.derived.iter().any(|it| !it.is_formula) && model.define().is_err() {
            return Ok(None);
        }
        let is_named = model.named_groups();
        model.sizes.iter_mut().zip(is_named).filter(|it| !it.1).for_each(|it| *it.0 = 1);
        Ok(Some(model))
    }

    /// For each group, whether a plain term, a forbidden product, a table or a row names it.
    fn named_groups(&self) -> Vec<bool> {
        let mut is_named = vec![false; self.sizes.len()];
        let mut note = |literals: &[Literal]| {
            literals.iter().for_each(|it| is_named[it.group as usize] = true)
        };
        self.terms.iter().chain(self.forbidden.iter()).for_each(&mut note);
        self.all_rows().flat_map(|row| row.products.iter()).for_each(note);
        for amount in self.all_rows().flat_map(|row| row.amounts.all()) {
            if let Amount::Integer { group, .. } = amount {
                is_named[group as usize] = true;
            }
        }
        self.tables.iter().flat_map(|it| &it.scope).for_each(|&it| is_named[it as usize] = true);
        is_named
    }

    /// What messages call a constraint.
    pub(super) fn title(&self, constraint: Constraint) -> String {
        match constraint {
            Constraint::Row(number) => self.rows[number].title(number),
            Constraint::Products(first, _) => {
                self.run_of(first).map_or_else(|| self.product_title(first), |it| it.1.clone())
            }
            Constraint::Table(number) => format!("table {}", number + 1),
        }
    }

    /// A number for each constraint, which those of one array share.
    pub(crate) fn families(&self, constraints: &[Constraint]) -> HashMap<Constraint, usize> {
        let mut numbers = HashMap::new();
        let mut number = |constraint: Constraint| {
            let (title, next) = (self.title(constraint), numbers.len());
            // Names without brackets, such as `cap_12`, differ only in their digits.
            let stem: String = title
                .chars()
                .take_while(|&it| it != '[' && it != ',')
                .filter(|it| !it.is_ascii_digit())
                .collect();
            *numbers.entry(stem).or_insert(next)
        };
        constraints.iter().map(|&it| (it, number(it))).collect()
    }

    /// Their titles, and then what the reader of a file has concluded from its rows, since a conflict may
    /// rest on that too.
    pub(crate) fn titles(&self, constraints: &[Constraint]) -> Result<Vec<String>> {
        let is_listed: HashSet<_> = constraints.iter().collect();
        let narrowed = self
            .narrowed
            .iter()
            .filter(|it| it.1.iter().any(|&row| is_listed.contains(&Constraint::Row(row))));
        let (all, mut seen) = (
            constraints.iter().map(|&it| self.title(it)).chain(narrowed.map(|it| it.0.clone())),
            HashSet::new(),
        );
        let mut titles: Vec<_> = all.filter(|it| seen.insert(it.clone())).collect();
        let is_named = self
            .relaxed(constraints, &|_| false)?
            .map_or_else(|| vec![true; self.sizes.len()], |it| it.named_groups());
        let sets = self
            .variables
            .iter()
            .filter(|it| is_named[it.group.index()] && it.coding == Coding::Indicator(0))
            .count();
        titles.extend((sets > 0).then(|| {
            format!("{} on their variables", counted(sets, "one-hot row", "one-hot rows"))
        }));
        Ok(titles)
    }
}

impl WholeRow {
    /// About 1 for an excess of its mean weight. Two digits keep sums of such prices provable.
    fn fair_price(&self) -> Number {
        let own = &self.weights[..self.weights.len() - self.switch_terms];
        let total: i128 = own.iter().map(|it| it.abs()).sum();
        let price = libm::exp10(self.places.into()) * own.len().max(1) as f64 / total.max(1) as f64;
        format!("{price:.1e}").parse::<f64>().unwrap_or(1.0).into()
    }
}
