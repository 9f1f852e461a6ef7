//! The functions of expressions: `max`, `min`, `abs`, look-ups, and counts of conditions.

use std::collections::HashMap;

use super::condition::Claim;
use super::formula::{Formula, Operation};
use super::{
    Amount, Bond, Cells, Condition, Definition, Demand, Expression, Group, Model, Point, WholeRow,
};
use crate::error::{Result, ensure};
use crate::number::Figure;
use crate::{Literal, Number, limits, memory};

/// A range that doubles may have rounded is widened by this share of the numbers behind it.
const PADDING: f64 = 1e-9;
/// Doubles add whole numbers exactly up to this size.
const EXACT_SIZE: f64 = (1u64 << 52) as f64;
/// Products of a few values of this size are still finite.
const LARGEST: f64 = 1e30;
/// A comparison on one group of so few choices becomes a list of choices.
const MOST_LISTED: u32 = 256;

/// What is known of a row's sum.
pub(super) struct Reach {
    /// It is never outside this.
    pub(super) range: [f64; 2],
    /// Its decimal places, if they are known.
    pub(super) places: Option<u32>,
    /// How far rounded numbers may have moved it.
    pub(super) doubt: f64,
}

impl Reach {
    /// Whether it is a whole number, of a size that doubles hold exactly.
    pub(super) fn is_whole(&self) -> bool {
        self.places == Some(0)
            && self.doubt == 0.0
            && self.range.iter().all(|it| it.abs() < EXACT_SIZE)
    }
}

impl Model {
    /// The greatest of `values`. Like every value that the model derives, it is never searched.
    pub fn max(
        &mut self,
        values: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<Expression> {
        self.greatest("max", values.into_iter().map(Into::into).collect())
    }

    /// The least of `values`.
    pub fn min(
        &mut self,
        values: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<Expression> {
        Ok(-self.greatest("min", values.into_iter().map(|it| -it.into()).collect())?)
    }

    /// The magnitude of `value`.
    pub fn abs(&mut self, value: impl Into<Expression>) -> Result<Expression> {
        let value = value.into();
        Ok(self.excess("abs", value.clone())? + self.excess("abs", -value)?)
    }

    /// The one of `cells` that `groups` pick, the last group changing fastest.
    pub fn lookup(
        &self,
        groups: &[Group],
        cells: impl IntoIterator<Item = impl Into<Expression>>,
    ) -> Result<Expression> {
        let sizes = self.sizes_of(groups)?;
        let (expected, mut given, mut sum) = (Cells::count(&sizes)?, 0, Expression::default());
        for cell in cells {
            ensure!(given < expected, "the table has more than its {expected} cells");
            let mut rest = given;
            let choices = groups.iter().zip(&sizes).rev().map(|(group, &size)| {
                let choice = rest % size as usize;
                rest /= size as usize;
                group.is(choice as u32)
            });
            let (choices, cell): (Vec<_>, Expression) = (choices.collect(), cell.into());
            for (weight, values, literals) in cell.terms().filter(|it| !it.0.is_zero()) {
                sum.add_figure(
                    weight,
                    values,
                    literals.iter().chain(choices.iter().rev()).copied(),
                );
            }
            given += 1;
        }
        ensure!(given == expected, "the table has {given} of its {expected} cells");
        Ok(sum)
    }

    /// The condition that two groups make choices of the same name or value.
    pub fn same_choice(&self, one: Group, other: Group) -> Result<Condition> {
        let ((own, size), (theirs, other_size)) = (self.coding_of(one)?, self.coding_of(other)?);
        limits::check(size.max(other_size), limits::CHOICES, "choices to compare")?;
        let places: HashMap<_, _> =
            (0..other_size).map(|choice| (theirs.label(choice).to_string(), choice)).collect();
        let (mut holds, mut fails) = (Vec::new(), Vec::new());
        for choice in 0..size {
            let twin = places.get(&own.label(choice).to_string()).map(|&it| other.is(it));
            holds.extend(twin.map(|twin| vec![one.is(choice), twin]));
            fails.push([one.is(choice)].into_iter().chain(twin.map(|twin| !twin)).collect());
        }
        Ok(Condition::of_cases(holds, fails))
    }

    /// 1 where `condition` holds, and 0 where not.
    pub fn truth(&mut self, condition: impl Into<Condition>) -> Result<Expression> {
        let Condition { claim, is_negated, .. } = condition.into();
        let sum = |products: Vec<Vec<Literal>>| {
            let mut sum = Expression::default();
            products.into_iter().for_each(|product| sum.add_term(1, product));
            sum
        };
        let (value, is_opposite) = match claim {
            Claim::Within(sum, bounds) => (self.breaks(sum, *bounds)?, !is_negated),
            Claim::Cases([_, fails]) if is_negated && fails.len() == 1 => (sum(fails), false),
            Claim::Cases([holds, _]) => (sum(holds), is_negated),
        };
        Ok(if is_opposite { -value + 1 } else { value })
    }

    /// How many of `conditions` hold.
    pub fn count(
        &mut self,
        conditions: impl IntoIterator<Item = impl Into<Condition>>,
    ) -> Result<Expression> {
        conditions.into_iter().map(|it| self.truth(it)).sum()
    }

    /// The condition that at least one of `conditions` holds.
    pub fn any(
        &mut self,
        conditions: impl IntoIterator<Item = impl Into<Condition>>,
    ) -> Result<Condition> {
        Ok(self.count(conditions)?.at_least(1).logical())
    }

    /// The condition that each of `conditions` holds.
    pub fn all(
        &mut self,
        conditions: impl IntoIterator<Item = impl Into<Condition>>,
    ) -> Result<Condition> {
        Ok(!self.any(conditions.into_iter().map(|it| !it.into()))?)
    }

    fn greatest(&mut self, name: &str, mut values: Vec<Expression>) -> Result<Expression> {
        ensure!(!values.is_empty(), "`{name}` needs at least one value");
        let floor = values.iter().filter_map(Expression::constant).reduce(Figure::max);
        values.retain(|it| it.constant().is_none());
        match (values.len(), floor.map(Expression::of_figure)) {
            (0, Some(floor)) => Ok(floor),
            (1, None) => Ok(values.remove(0)),
            (1, Some(floor)) => Ok(self.excess(name, values.remove(0) - &floor)? + floor),
            (_, floor) => {
                let rows = values.iter().chain(&floor).map(|it| self.above_zero(it));
                let rows = rows.collect::<Result<Vec<_>>>()?;
                let reach = rows.iter().map(|row| self.reach(row)).reduce(|one, other| Reach {
                    range: [0, 1].map(|end| one.range[end].max(other.range[end])),
                    places: one.places.zip(other.places).map(|(one, other)| one.max(other)),
                    doubt: one.doubt.max(other.doubt),
                });
                let reach = reach.unwrap_or(Reach { range: [0.0; 2], places: Some(0), doubt: 0.0 });
                self.add_formula(name, Operation::Greatest, rows, reach)
            }
        }
    }

    /// How far `value` is above 0.
    fn excess(&mut self, name: &str, value: Expression) -> Result<Expression> {
        if let Some(constant) = value.constant() {
            return Ok(Expression::of_figure(constant.max(Figure::default())));
        }
        let row = self.above_zero(&value)?;
        match self.reach(&row) {
            reach if reach.range[0] >= 0.0 => Ok(value),
            reach if reach.range[1] <= 0.0 => Ok(Expression::default()),
            reach => {
                let reach = Reach { range: [0.0, reach.range[1]], ..reach };
                self.add_formula(name, Operation::Excess, vec![row], reach)
            }
        }
    }

    fn above_zero(&self, sum: &Expression) -> Result<WholeRow> {
        self.whole_row(sum, &Demand::between([None, Some(Figure::default())]))
    }

    /// 1 where `sum` is outside its `bounds`. Only what no polynomial says as briefly takes a formula.
    fn breaks(&mut self, sum: Expression, bounds: [Option<Figure>; 2]) -> Result<Expression> {
        let row = self.whole_row(&sum, &Demand::between(bounds))?;
        if let Some(scope) = self.small_scope(&sum, 1, MOST_LISTED) {
            let [holds, fails] = self.cases(&row, &scope);
            let (is_direct, mut listed) = (fails.len() <= holds.len(), Expression::default());
            (if is_direct { fails } else { holds })
                .into_iter()
                .for_each(|it| listed.add_term(1, it));
            return Ok(if is_direct { listed } else { -listed + 1 });
        }
        let reach = self.reach(&row);
        let [least, most] = reach.range;
        if reach.is_whole() && most - least <= 1.0 {
            let [low, high] = reach.range.map(|it| i32::from(!row.allows(it as i128)));
            return Ok((sum - least) * (high - low) + low);
        }
        let bit = Reach { range: [0.0, 1.0], places: Some(0), doubt: 0.0 };
        self.add_formula(
            "a condition on several variables, such as `any`,",
            Operation::Breaks,
            vec![row],
            bit,
        )
    }

    /// The groups of `sum`, if they are few, have few `combinations`, and nothing in it is derived.
    pub(super) fn small_scope(
        &self,
        sum: &Expression,
        most: usize,
        combinations: u32,
    ) -> Option<Vec<Group>> {
        let scope = Some(sum.scope()).filter(|it| it.len() <= most)?;
        let count = self.sizes_of(&scope).ok()?.into_iter().try_fold(1, u32::checked_mul)?;
        (count <= combinations).then_some(scope)
    }

    /// The combinations of the choices of its `scope` in which `row` holds, and those in which it fails.
    pub(super) fn cases(&self, row: &WholeRow, scope: &[Group]) -> [Vec<Vec<Literal>>; 2] {
        let mut assignment = vec![0; scope.last().map_or(0, |last| last.index() + 1)];
        let mut cases = [Vec::new(), Vec::new()];
        loop {
            let fails = row.exact_excess(Point { assignment: &assignment, derived: &[] }).is_some();
            cases[usize::from(fails)]
                .push(scope.iter().map(|it| it.is(assignment[it.index()])).collect());
            let has_next = |it: &Group| assignment[it.index()] + 1 < self.sizes[it.index()];
            let Some(place) = scope.iter().rposition(has_next) else { return cases };
            assignment[scope[place].index()] += 1;
            scope[place + 1..].iter().for_each(|it| assignment[it.index()] = 0);
        }
    }

    pub(super) fn reach(&self, row: &WholeRow) -> Reach {
        let (mut range, mut signs, mut size, mut places) = ([0.0; 2], [0.0; 2], 0.0, Some(0));
        let mut doubt = row.doubts.as_ref().map_or(0.0, |it| it.lower.max(it.upper) as f64);
        for (number, (weight, literals, amounts)) in row.value_terms().enumerate() {
            let ends = self.range_of_term(literals, amounts.iter());
            let [least, most] = super::product_of_ranges([weight as f64; 2], ends);
            (range, size) = ([range[0] + least, range[1] + most], size + most.max(-least));
            signs = [
                if least < 0.0 { f64::MIN } else { signs[0] },
                if most > 0.0 { f64::MAX } else { signs[1] },
            ];
            places = places.zip(self.places_of(amounts)).map(|(so_far, own)| own.max(so_far));
            doubt += row
                .doubts
                .as_ref()
                .map_or(0.0, |it| it.weights[number] as f64 * ends[1].max(-ends[0]));
        }
        let (unit, places) = (libm::exp10(row.places.into()), places.map(|it| it + row.places));
        let padding = if places == Some(0) && size < EXACT_SIZE { 0.0 } else { PADDING * size };
        // No sum of terms that all have one sign can have the other.
        let range = [(range[0] - padding).max(signs[0]), (range[1] + padding).min(signs[1])];
        Reach { range: range.map(|it| it / unit), places, doubt: doubt / unit / 10.0 }
    }

    fn add_formula(
        &mut self,
        name: &str,
        operation: Operation,
        rows: Vec<WholeRow>,
        reach: Reach,
    ) -> Result<Expression> {
        let Reach { range, places, doubt } = reach;
        ensure!(
            range.iter().all(|it| it.abs() <= LARGEST),
            "the value of `{name}` is too large: the limit is 1e30"
        );
        memory::reserve(&mut self.formulas, 1, "the derived values")?;
        let (number, value) = (self.derived.len() as u32, self.add_computed(name, range, places));
        self.definitions.list.push(Definition {
            amount: Amount::Derived(number),
            is_raised: false,
            sides: Vec::new(),
            bond: Bond::Formula(self.formulas.len()),
            is_tight: false,
        });
        self.formulas.push(Formula { number, operation, rows });
        let mut value = Expression::from(value);
        if doubt > 0.0 {
            // A row forgives as much in the value as it would have in the numbers behind it.
            value.add_figure(Figure { doubt, ..Figure::exact(Number::ZERO) }, &[], []);
        }
        Ok(value)
    }
}
