//! The objective by name, the goals that rank before it, and values that answers show.

use std::collections::HashMap;
use std::ops::Range;

use super::{Demand, Expression, Model, Point, Row, WholeRow};
use crate::error::{Result, ensure, quoted};
use crate::instance::{Coding, NamedValue};
use crate::number::Figure;
use crate::{Number, Sense};

/// What has no name of its own is listed under these.
const SOFT_ROWS: &str = "soft rows";
const OTHER: &str = "other";

#[derive(Clone, Debug)]
pub(crate) struct NamedCost {
    name: String,
    /// Its places among the terms, the value terms, the spin terms and the tables.
    places: [Range<usize>; 4],
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub(crate) name: String,
    pub(crate) sense: Sense,
    sum: Expression,
    exact: WholeRow,
}

impl Model {
    /// Adds `cost` to the objective.
    pub fn add_expression(&mut self, cost: impl Into<Expression>) -> Result<()> {
        for (weight, groups, literals) in
            cost.into().terms().filter(|it| it.0.number != Number::ZERO)
        {
            let is_spin = |&it: &_| self.coding_of(it).is_ok_and(|it| *it.0 == Coding::Spin);
            match groups.iter().all(is_spin) {
                true => self.add_spin_term(weight.number, groups, literals)?,
                false => self.add_value_term(weight.number, groups, literals)?,
            }
        }
        Ok(())
    }

    /// The same under a `name`, by which [`Instance::costs`](crate::Instance::costs) splits the objective.
    pub fn add_cost(&mut self, name: &str, cost: impl Into<Expression>) -> Result<()> {
        self.name_costs(name, |model| model.add_expression(cost))
    }

    /// Gives `name` to all terms and tables that `add` adds, but for those that it names itself.
    pub fn name_costs<E>(
        &mut self,
        name: &str,
        add: impl FnOnce(&mut Self) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        let counts = |it: &Self| {
            [it.terms.len(), it.value_terms.len(), it.spin_terms.factors.len(), it.tables.len()]
        };
        let (before, number) = (counts(self), self.named_costs.len());
        let outcome = add(self);
        let after = counts(self);
        let places = std::array::from_fn(|kind| before[kind]..after[kind]);
        self.named_costs.insert(number, NamedCost { name: name.into(), places });
        outcome
    }

    /// Adds a goal. Goals rank in the order in which they are added, and all before the objective:
    /// no gain in a later one makes up for a loss in an earlier one.
    pub fn add_goal(
        &mut self,
        name: &str,
        sense: Sense,
        value: impl Into<Expression>,
    ) -> Result<()> {
        self.add_divided_goal(name, sense, value.into(), None)
    }

    /// The same for a `sum` that has been multiplied by `divisor`.
    #[doc(hidden)]
    pub fn add_divided_goal(
        &mut self,
        name: &str,
        sense: Sense,
        sum: Expression,
        divisor: Option<i128>,
    ) -> Result<()> {
        ensure!(
            self.goals.iter().all(|it| it.name != name),
            "there is already a goal {}",
            quoted(name)
        );
        let exact = self.whole_row(&sum, &Demand { divisor, ..Demand::default() })?;
        self.goals.push(Goal { name: name.into(), sense, sum, exact });
        Ok(())
    }

    /// Has every answer list `value` under `name`, after the variables.
    pub fn show(&mut self, name: &str, value: impl Into<Expression>) -> Result<()> {
        ensure!(!self.has_name(name), "there is already a variable {}", quoted(name));
        let exact = self.whole_row(&value.into(), &Demand::default())?;
        self.shown_names.insert(name.into());
        self.shown.push((name.into(), exact));
        Ok(())
    }

    pub(crate) fn value_of(&self, value: &Expression, assignment: &[u32]) -> Result<Number> {
        let exact = self.whole_row(value, &Demand::default())?;
        Ok(exact.as_stated(exact.sum(Point { assignment, derived: &self.derive(assignment) })))
    }

    /// The names of what answers show beside the groups.
    pub(crate) fn further_names(&self) -> impl Iterator<Item = &str> {
        let declared = self.derived.iter().filter(|it| !it.is_formula).map(|it| &*it.name);
        declared.chain(self.shown.iter().map(|it| &*it.0))
    }

    /// Their values.
    pub(crate) fn further_values(&self, assignment: &[u32]) -> Vec<Number> {
        if self.further_names().next().is_none() {
            return Vec::new();
        }
        let derived = self.derive(assignment);
        let point = Point { assignment, derived: &derived };
        let declared = self.derived.iter().zip(&derived).filter(|it| !it.0.is_formula);
        let shown = self.shown.iter().map(|(_, row)| row.as_stated(row.sum(point)));
        declared.map(|it| it.1.number()).chain(shown).collect()
    }

    pub(crate) fn goal_values(&self, assignment: &[u32]) -> Vec<NamedValue> {
        let derived = if self.goals.is_empty() { Vec::new() } else { self.derive(assignment) };
        let point = Point { assignment, derived: &derived };
        let share = |Goal { name, exact, .. }: &Goal| {
            NamedValue::new(name, exact.as_stated(exact.sum(point)))
        };
        self.goals.iter().map(share).collect()
    }

    /// The model in which goal number `rank` is the objective, or after the last, the objective
    /// itself; and in which the earlier goals are as good as in `assignment`.
    pub(crate) fn at_rank(&self, rank: usize, assignment: &[u32]) -> Result<Self> {
        let mut model = Self { goals: Vec::new(), ..self.clone() };
        if let Some(goal) = self.goals.get(rank) {
            model.drop_objective();
            model.sense = goal.sense;
            model.add_expression(&goal.sum)?;
        }
        let derived = self.derive(assignment);
        for goal in &self.goals[..rank] {
            let reached =
                goal.exact.stated(goal.exact.sum(Point { assignment, derived: &derived }));
            let bound = Some(Figure::of_fraction(&reached));
            let bounds = if goal.sense == Sense::Minimize { [None, bound] } else { [bound, None] };
            let demand = Demand { name: Some(goal.name.clone()), ..Demand::between(bounds) };
            model.add_row(Row { sum: goal.sum.clone(), ..demand.into() })?;
        }
        Ok(model)
    }

    /// Whether the objective can tell any answers apart.
    pub(crate) fn has_objective(&self) -> bool {
        self.terms.literal_count()
            + self.value_terms.len()
            + self.spin_terms.factors.len()
            + self.tables.len()
            > 0
            || self.rows.iter().any(|row| row.price.is_some())
    }

    /// Leaves only what is hard. The rows keep their numbers.
    pub(super) fn drop_objective(&mut self) {
        (self.terms, self.weights, self.value_terms, self.spin_terms) = Default::default();
        (self.named_costs, self.ceiling) = (Vec::new(), None);
        self.tables.retain(|table| table.cells.forbids());
        for table in &mut self.tables {
            table.cells = table.cells.map(|_| Number::ZERO).into();
        }
        self.rows
            .iter_mut()
            .filter(|row| row.price.is_some())
            .for_each(|row| *row = WholeRow::default());
    }

    /// The objective by name; empty if no part of it has one. Soft rows count under their names, those
    /// of an array together.
    pub(crate) fn cost_shares(&self, assignment: &[u32]) -> Vec<NamedValue> {
        let soft = || self.rows.iter().filter_map(|row| Some((row, row.price?)));
        if self.named_costs.is_empty() && soft().all(|it| it.0.name.is_none()) {
            return Vec::new();
        }
        let (mut shares, mut places) = (Vec::<NamedValue>::new(), HashMap::new());
        let mut add = |name: &str, value: Number| {
            let place = places.get(name).copied().unwrap_or(shares.len());
            if place == shares.len() {
                places.insert(name.to_owned(), place);
                shares.push(NamedValue::new(name, Number::ZERO));
            }
            shares[place].value = shares[place].value + value;
        };
        let derived = self.derive(assignment);
        let point = Point { assignment, derived: &derived };
        let (mut sums, mut other) = (vec![Number::ZERO; self.named_costs.len()], None);
        for (kind, values) in self.term_values(point).into_iter().enumerate() {
            let mut owners = vec![None; values.len()];
            for (number, cost) in self.named_costs.iter().enumerate() {
                owners[cost.places[kind].clone()].fill(Some(number));
            }
            for (owner, value) in owners.into_iter().zip(values) {
                let sum =
                    owner.map_or_else(|| other.get_or_insert(Number::ZERO), |it| &mut sums[it]);
                *sum = *sum + value;
            }
        }
        self.named_costs.iter().zip(sums).for_each(|(cost, sum)| add(&cost.name, sum));
        let sign = Number::from(if self.sense == Sense::Maximize { -1 } else { 1 });
        for (row, price) in soft() {
            let cost =
                row.excess(point).map_or(Number::ZERO, |excess| sign * row.cost(price, excess));
            add(row.name.as_deref().map_or(SOFT_ROWS, family), cost);
        }
        other.into_iter().for_each(|sum| add(OTHER, sum));
        shares
    }

    /// What each term and table adds, by the kinds of a [`NamedCost`].
    fn term_values(&self, point: Point) -> [Vec<Number>; 4] {
        let assignment = point.assignment;
        let plain = self.terms.iter().zip(self.weights.iter()).map(|(literals, weight)| {
            if literals.iter().all(|it| it.holds(assignment)) { weight } else { Number::ZERO }
        });
        let valued = self.value_terms.iter().map(|it| it.0 * point.product(it.1, it.2).number());
        let tables = self.tables.iter().map(|table| table.cost(assignment).unwrap_or_default());
        let spins = self.spin_terms.iter().map(|it| it.value(assignment));
        [plain.collect(), valued.collect(), spins.collect(), tables.collect()]
    }
}

/// `cover` for `cover[3,night]`.
pub(crate) fn family(name: &str) -> &str {
    name.split_once('[')
        .filter(|it| !it.0.is_empty() && name.ends_with(']'))
        .map_or(name, |it| it.0)
}
