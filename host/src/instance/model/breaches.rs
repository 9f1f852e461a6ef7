//! What an assignment makes of a model's constraints, by their names.

use std::ops::Range;

use super::{Constraint, Model, Origin, Point, WholeRow};
use crate::instance::{Breach, Coding, Loosening, RowUse};
use crate::number::Fraction;
use crate::{Literal, Number};

/// A longer constraint is named by its number and its first literals.
const MOST_SHOWN: usize = 6;

impl Model {
    /// `literal` as the `poly` format writes it.
    fn written(&self, Literal { group, choice, negated }: Literal) -> String {
        let first = self.variables.partition_point(|it| it.group.0 < group);
        let own = || self.variables[first..].iter().take_while(|it| it.group.0 == group);
        let marks =
            |coding: &Coding| !matches!(coding, Coding::Indicator(other) if *other != choice);
        let relation = if negated { "!=" } else { "=" };
        match own().find(|it| marks(&it.coding)).or_else(|| own().next()) {
            Some(variable) => {
                format!("{}{relation}{}", variable.name, variable.coding.label(choice))
            }
            None => format!("{group}{relation}{choice}"),
        }
    }

    fn forbidding(&self, title: String, literals: &[Literal]) -> String {
        let shown: Vec<_> = literals.iter().take(MOST_SHOWN).map(|&it| self.written(it)).collect();
        let more = if literals.len() > MOST_SHOWN { " ..." } else { "" };
        let forbidden = if shown.is_empty() { "everything".into() } else { shown.join(" ") };
        format!("{title}, which forbids {forbidden}{more}")
    }

    /// The run of forbidden products that this one belongs to, if it has a title.
    pub(super) fn run_of(&self, number: usize) -> Option<&(Range<usize>, String)> {
        let place = self.forbidden_names.partition_point(|it| it.0.end <= number);
        self.forbidden_names.get(place).filter(|it| it.0.contains(&number))
    }

    /// What messages call the forbidden product that has this `number`.
    pub(super) fn product_title(&self, number: usize) -> String {
        let title = self
            .run_of(number)
            .map_or_else(|| format!("hard constraint {}", number + 1), |it| it.1.clone());
        self.forbidding(title, self.forbidden.get(number))
    }

    pub(super) fn each_row_use<'a>(
        &'a self,
        assignment: &'a [u32],
    ) -> impl Iterator<Item = RowUse> {
        let derived = self.derive(assignment);
        self.rows.iter().enumerate().map(move |(number, row)| {
            let point = Point { assignment, derived: &derived };
            let (sum, switch) = (row.sum(point), row.switch(point));
            let (excess, is_on) = (row.exact_excess(point), switch == Fraction::ZERO);
            let shown = |bound: Option<i128>| Some(row.as_stated(bound.filter(|_| is_on)?.into()));
            let scale = |price: Number| row.divisor.map_or(price, |it| row.cost(price, it.into()));
            RowUse {
                name: row.name.clone().unwrap_or_else(|| row.title(number)),
                is_tight: is_on && excess.is_none() && row.is_at_a_bound(&sum, point),
                sum: row.as_stated(sum - switch),
                lower: shown(row.lower),
                upper: shown(row.upper),
                excess: row.as_stated(excess.unwrap_or(Fraction::ZERO)),
                price: row.price.map(scale),
            }
        })
    }

    /// Each hard row that is broken, with its sum.
    fn broken_rows<'a>(
        &'a self,
        assignment: &'a [u32],
    ) -> impl Iterator<Item = (&'a WholeRow, Breach, Fraction)> {
        let hard = self.rows.iter().enumerate().filter(|(_, row)| row.price.is_none());
        let derived = self.derive(assignment);
        hard.filter_map(move |(number, row)| {
            let point = Point { assignment, derived: &derived };
            let excess = Some(row.as_stated(row.exact_excess(point)?));
            Some((row, Breach { constraint: row.title(number), excess }, row.sum(point)))
        })
    }

    /// The changes that would make `assignment` feasible.
    pub(crate) fn loosenings(&self, assignment: &[u32]) -> Vec<Loosening> {
        let moved = self.broken_rows(assignment).map(|(row, Breach { constraint, .. }, sum)| {
            let upper = row.upper.filter(|&it| sum > it.into());
            let step = match row.origin {
                Origin::Logical => return Loosening::Drop { constraint },
                Origin::Stated => Fraction::ZERO,
                Origin::Strict(places) => Fraction::power_of_ten(row.places as i32 - places as i32),
            };
            let written = |bound: Fraction| {
                row.as_stated(if upper.is_some() {
                    bound + step.clone()
                } else {
                    bound - step.clone()
                })
            };
            Loosening::Bound {
                constraint,
                from: written(upper.or(row.lower).unwrap_or(0).into()),
                to: written(sum),
            }
        });
        // What a reader has concluded from rows goes with them.
        let others = self
            .broken_constraints(assignment)
            .into_iter()
            .filter(|it| !matches!(it, Constraint::Row(_)));
        let titles = others
            .map(|it| self.title(it))
            .filter(|title| self.narrowed.iter().all(|it| it.0 != *title));
        moved.chain(titles.map(|constraint| Loosening::Drop { constraint })).collect()
    }

    pub(super) fn each_breach<'a>(&'a self, assignment: &'a [u32]) -> impl Iterator<Item = Breach> {
        let products = (self.forbidden.iter().enumerate())
            .filter(|(_, literals)| literals.iter().all(|it| it.holds(assignment)))
            .map(|(number, _)| Breach::of(self.product_title(number)));
        let tables = self.tables.iter().enumerate().filter_map(|(number, table)| {
            let tuple: Vec<_> = table.scope.iter().map(|&it| assignment[it as usize]).collect();
            table.cells.cost(&tuple).is_none().then(|| {
                let cell =
                    table.scope.iter().zip(&tuple).map(|(&group, &it)| Literal::is(group, it));
                Breach::of(
                    self.forbidding(format!("table {}", number + 1), &cell.collect::<Vec<_>>()),
                )
            })
        });
        let mut others =
            self.broken_rows(assignment).map(|it| it.1).chain(products).chain(tables).peekable();
        // The ceiling counts only where nothing else is broken.
        let ceiling = self.ceiling.filter(|_| others.peek().is_none());
        others.chain(
            ceiling
                .map(|it| Breach::of(format!("the file's bound, which asks for better than {it}"))),
        )
    }
}
