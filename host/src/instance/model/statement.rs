//! A model's exact value.

use polychoice_core::Score;

use super::{Model, Point};
use crate::instance::{Breach, Evaluation, Label, RowUse, Statement, Variable, counted};
use crate::number::Precision;
use crate::{Literal, Number, Sense};

impl Model {
    /// Whether `value` is strictly better than `ceiling`, and not only by the rounding of decimals.
    fn is_within(&self, ceiling: Number, value: Number) -> bool {
        let is_rounding =
            |real: f64| (real - ceiling.to_f64()).abs() <= self.precision().usual_error(real);
        self.sense.prefers(value, ceiling)
            && !matches!(value, Number::Real(real) if is_rounding(real))
    }
}

impl Statement for Model {
    fn sense(&self) -> Sense {
        self.sense
    }

    fn groups(&self) -> usize {
        self.sizes.len()
    }

    fn choices(&self, group: usize) -> u32 {
        self.sizes[group]
    }

    fn evaluate(&self, assignment: &[u32]) -> Evaluation {
        let all_hold =
            |literals: &[Literal]| literals.iter().all(|literal| literal.holds(assignment));
        let mut violations =
            self.forbidden.iter().filter(|literals| all_hold(literals)).count() as u32;
        let (mut value, mut is_ideal) = (Number::ZERO, true);
        let sign = if self.sense == Sense::Maximize { 1 } else { -1 };
        // Without a branch on an assignment, and in 64 bits, the usual small terms go far faster.
        let product = |literals: &[Literal]| match literals {
            [a, b] => a.holds(assignment) & b.holds(assignment),
            _ => all_hold(literals),
        };
        if let (Some(weights), Some(spin_weights)) =
            (self.weights.as_small(), self.spin_terms.weights.as_small())
        {
            let (mut sum, mut ideal) = (0, 0);
            for (literals, weight) in self.terms.iter().zip(weights.iter().map(|&it| i64::from(it)))
            {
                sum += weight * i64::from(product(literals));
                ideal += if literals.is_empty() { sign * weight } else { (sign * weight).max(0) };
            }
            for (term, &weight) in self.spin_terms.iter().zip(spin_weights) {
                sum += i64::from(weight) * term.product(assignment);
                ideal += i64::from(weight).abs();
            }
            (value, is_ideal) = (sum.into(), sign * sum == ideal);
        } else {
            for (literals, weight) in self.terms.iter().zip(self.weights.iter()) {
                let (taken, missed) =
                    if product(literals) { (weight, Number::ZERO) } else { (Number::ZERO, weight) };
                value = value + taken;
                is_ideal = is_ideal && (literals.is_empty() || !self.sense.prefers(missed, taken));
            }
            for term in self.spin_terms.iter().filter(|term| term.weight != Number::ZERO) {
                let taken = term.value(assignment);
                (value, is_ideal) = (value + taken, is_ideal && self.sense.prefers(taken, -taken));
            }
        }
        let mut tuple = Vec::new();
        for table in &self.tables {
            tuple.clear();
            tuple.extend(table.scope.iter().map(|&group| assignment[group as usize]));
            match table.cells.cost(&tuple) {
                Some(cost) => {
                    value = value + cost;
                    is_ideal = is_ideal && !table.cells.has_better_than(cost, self.sense);
                }
                None => violations += 1,
            }
        }
        let point = Point { assignment, derived: &self.derive(assignment) };
        for (weight, literals, amounts) in self.value_terms.iter() {
            let product = point.product(literals, amounts).number();
            let [least, most] = self.range_of_term(literals, amounts.iter());
            let best = if self.sense.prefers(weight, Number::ZERO) { most } else { least };
            // The range of a derived value is that of its definition, which loses no optimum.
            is_ideal &= weight == Number::ZERO
                || best.abs() < 1e15
                    && product == best.into()
                    && matches!(product, Number::Integer(_));
            value = value + weight * product;
        }
        if let (Number::Real(real), false) = (value, self.derived.is_empty()) {
            value = real.into();
        }
        let mut excess = f64::from(violations);
        for row in &self.rows {
            match (row.excess(point), row.price) {
                (None, _) => {}
                (Some(excess), Some(price)) => {
                    (value, is_ideal) =
                        (value + Number::from(-sign) * row.cost(price, excess), false)
                }
                (Some(own), None) => {
                    (violations, excess) = (violations + 1, excess + row.in_mean_weights(own))
                }
            }
        }
        violations += u32::from(
            violations == 0 && self.ceiling.is_some_and(|ceiling| !self.is_within(ceiling, value)),
        );
        // Only to miss the ceiling is the least of all breaches.
        let excess = if violations > 0 { excess.max(f64::MIN_POSITIVE) } else { 0.0 };
        Evaluation {
            score: Score { value, violations },
            is_ideal: is_ideal && violations == 0,
            excess,
        }
    }

    fn breaches<'a>(&'a self, assignment: &'a [u32]) -> Box<dyn Iterator<Item = Breach> + 'a> {
        Box::new(self.each_breach(assignment))
    }

    fn row_uses<'a>(&'a self, assignment: &'a [u32]) -> Box<dyn Iterator<Item = RowUse> + 'a> {
        Box::new(self.each_row_use(assignment))
    }

    fn impossibility(&self) -> Option<String> {
        self.impossible_row()
    }

    fn evaluation_cost(&self) -> usize {
        /// A look-up, compared with a literal.
        const TABLE_COST: usize = 24;
        const AMOUNT_COST: usize = 8;
        const DERIVED_COST: usize = 100;
        let products = [&self.terms, &self.forbidden, &self.spin_terms.factors]
            .map(|products| products.len() + products.literal_count());
        products.iter().sum::<usize>()
            + TABLE_COST * self.tables.len()
            + (self.rows.iter().chain(self.formulas.iter().flat_map(|it| &it.rows)))
                .map(|row| 8 + 2 * row.products.literal_count() + AMOUNT_COST * row.amounts.len())
                .sum::<usize>()
            + AMOUNT_COST * self.value_terms.len()
            + DERIVED_COST * self.derived.len()
    }

    fn precision(&self) -> Precision {
        let terms = self.weights.precision().and(self.spin_terms.weights.precision());
        let terms = self.rows.iter().fold(terms, |so_far, row| so_far.and(row.precision(self)));
        let terms = self.value_terms.iter().fold(terms, |so_far, (weight, _, amounts)| {
            let [least, most] = self.range_of_term(&[], amounts.iter());
            so_far.and(
                Precision::of([weight].into_iter())
                    .times(most.max(-least), self.places_of(amounts)),
            )
        });
        self.tables.iter().fold(terms, |so_far, table| so_far.and(table.cells.precision()))
    }

    fn first_guess(&self) -> Vec<u32> {
        let mut assignment: Vec<_> = self.earlier.iter().map(|it| it.unwrap_or(0)).collect();
        assignment.resize(self.groups(), 0);
        self.fixed.iter().for_each(|fixed| assignment[fixed.group as usize] = fixed.choice);
        assignment
    }

    fn variables(&self) -> Box<dyn Iterator<Item = Variable<'_>> + '_> {
        Box::new(self.variables.iter().map(|variable| Variable {
            name: Label::Text(&variable.name),
            group: variable.group.index(),
            coding: &variable.coding,
        }))
    }

    fn describe(&self) -> String {
        self.described_with(0)
    }
}

impl Model {
    /// The problem and its size, with so many `more_terms` that are kept elsewhere.
    pub(in crate::instance) fn described_with(&self, more_terms: usize) -> String {
        let goal = if self.sense == Sense::Minimize { "minimise" } else { "maximise" };
        let choices = self.sizes.iter().map(|&size| size as usize).sum();
        let parts = [
            (self.derived.len(), "derived value", "derived values"),
            (
                self.terms.len()
                    + self.value_terms.len()
                    + self.spin_terms.factors.len()
                    + more_terms,
                "term",
                "terms",
            ),
            (self.tables.len(), "table", "tables"),
            (self.forbidden.len(), "hard constraint", "hard constraints"),
            (self.rows.len(), "row", "rows"),
            (self.goals.len(), "goal", "goals"),
        ];
        let parts: String = parts
            .iter()
            .filter(|it| it.0 > 0)
            .map(|&(count, one, many)| format!(", {}", counted(count, one, many)))
            .collect();
        format!(
            "{goal} over {} with {}{parts}",
            counted(self.groups(), "group", "groups"),
            counted(choices, "choice", "choices")
        )
    }
}
