//! Some of a model's constraints alone, as costs. They conflict if the least cost is above 0.

use super::{Amount, Bond, Definitions, Model, Point, WholeRow};
use crate::error::{Result, quoted};
use crate::instance::{Coding, counted};
use crate::{Literal, Number, Sense};

/// A hard constraint, by its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Constraint {
    Row(usize),
    Product(usize),
    Table(usize),
}

impl Model {
    pub(crate) fn hard_constraints(&self) -> impl Iterator<Item = Constraint> {
        let rows = (0..self.rows.len()).filter(|&it| self.rows[it].price.is_none());
        let tables = (0..self.tables.len()).filter(|&it| self.tables[it].cells.forbids());
        let products = (0..self.forbidden.len()).map(Constraint::Product);
        rows.map(Constraint::Row).chain(products).chain(tables.map(Constraint::Table))
    }

    pub(crate) fn broken_constraints(&self, assignment: &[u32]) -> Vec<Constraint> {
        let point = Point { assignment, derived: &self.derive(assignment) };
        let is_broken = |constraint: &Constraint| match *constraint {
            Constraint::Row(number) => self.rows[number].exact_excess(point).is_some(),
            Constraint::Product(number) => {
                self.forbidden.get(number).iter().all(|it| it.holds(assignment))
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

    /// The model that costs how far `constraints` are broken, each row in its own mean weights. A group
    /// that they do not name has one choice. `None` if a derived variable needs a row that is left out.
    pub(crate) fn relaxed(&self, constraints: &[Constraint]) -> Result<Option<Self>> {
        let (sizes, variables) = (self.sizes.clone(), self.variables.clone());
        let (derived, formulas) = (self.derived.clone(), self.formulas.clone());
        let mut model = Self { sizes, variables, derived, formulas, ..Self::new(Sense::Minimize) };
        for &constraint in constraints {
            match constraint {
                Constraint::Row(number) => {
                    let row = &self.rows[number];
                    let is_inverted =
                        row.lower.zip(row.upper).is_some_and(|(lower, upper)| lower > upper);
                    let price =
                        (!is_inverted && !self.may_define(constraint)).then(|| row.fair_price());
                    model.rows.push(WholeRow { price, name: None, ..row.clone() });
                }
                Constraint::Product(number) => {
                    model.add_term(1, self.forbidden.get(number).iter().copied())?
                }
                Constraint::Table(number) => {
                    let mut table = self.tables[number].clone();
                    table.cells =
                        table.cells.map_cells(|cell| Some(i32::from(cell.is_none()).into())).into();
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

    /// For each group, whether a plain term, a table or a row names it.
    fn named_groups(&self) -> Vec<bool> {
        let mut is_named = vec![false; self.sizes.len()];
        let mut note = |literals: &[Literal]| {
            literals.iter().for_each(|it| is_named[it.group as usize] = true)
        };
        self.terms.iter().for_each(&mut note);
        self.all_rows().flat_map(|row| row.products.iter()).for_each(note);
        for amount in self.all_rows().flat_map(|row| row.amounts.all()) {
            if let Amount::Integer { group, .. } = amount {
                is_named[group as usize] = true;
            }
        }
        self.tables.iter().flat_map(|it| &it.scope).for_each(|&it| is_named[it as usize] = true);
        is_named
    }

    /// What messages call `constraints`, and then what the reader of a file has taken from its other
    /// rows, since a conflict may rest on that too.
    pub(crate) fn titles(&self, constraints: &[Constraint]) -> Result<Vec<String>> {
        let title = |constraint: &Constraint| match *constraint {
            Constraint::Row(number) => self.rows[number].title(number),
            Constraint::Product(number) => self.product_title(number),
            Constraint::Table(number) => format!("table {}", number + 1),
        };
        let mut titles: Vec<_> = constraints.iter().map(title).collect();
        titles.dedup();
        let Some(relaxed) = self.relaxed(constraints)? else { return Ok(titles) };
        let (is_named, mut sets) = (relaxed.named_groups(), 0);
        for variable in self.variables.iter().filter(|it| is_named[it.group.index()]) {
            sets += usize::from(variable.coding == Coding::Indicator(0));
            if let (&Coding::From(first), Some(declared)) =
                (&variable.coding, self.declared.get(&*variable.name))
            {
                let last = first + i64::from(self.sizes[variable.group.index()] - 1);
                if first as f64 > declared.start().ceil() || (last as f64) < declared.end().floor()
                {
                    titles.push(format!(
                        "the range {first}..{last} that the rows leave {}",
                        quoted(&variable.name)
                    ));
                }
            }
        }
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
