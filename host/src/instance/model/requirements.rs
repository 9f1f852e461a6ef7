//! What a model demands, as plain rows and forbidden products: conditions, sets of choices, and rows
//! that hold only if others do.

use std::collections::BTreeMap;

use super::condition::Claim;
use super::{Condition, Demand, Expression, Group, Model, Origin, Row, WholeRow};
use crate::error::{Result, ensure, quoted};
use crate::number::Figure;
use crate::{Literal, memory};

/// A `!=` on two groups with so few combinations forbids those in which it fails.
const MOST_COMBINATIONS: u32 = 4096;

impl Model {
    /// Adds a row.
    pub fn add_row(&mut self, row: Row) -> Result<()> {
        let Row { mut demand, mut sum, statement, premises } = row;
        if let Some(condition) = statement {
            ensure!(
                sum.term_count() == 0 && demand.lower.or(demand.upper).is_none(),
                "a row that states a condition has no terms or bounds of its own"
            );
            if demand.price.is_none()
                && premises.is_empty()
                && let Some(products) = self.failures(&condition)?
            {
                return match (&demand.name, demand.line) {
                    (None, line @ 1..) => {
                        self.forbid_as(Some(format!("the row on line {line}")), products)
                    }
                    (name, _) => self.forbid_all(name.as_deref(), products),
                };
            }
            sum = self.as_bounds(condition, &mut demand)?;
        }
        if premises.is_empty() {
            return self.push_row(self.whole_row(&sum, &demand)?);
        }
        let lapses: Expression =
            premises.into_iter().map(|it| self.lapse(it)).sum::<Result<_>>()?;
        // While a premise fails, each side gets more room than its terms can take.
        let plain = self.whole_row(&sum, &demand)?;
        let reach = self.reach(&plain);
        for (side, bound) in [demand.lower, demand.upper].into_iter().enumerate() {
            let (Some(bound), sign) = (bound, [-1.0, 1.0][side]) else { continue };
            let error = 4.0 * f64::EPSILON * (reach.range[side].abs() + bound.to_f64().abs());
            let room = (sign * (reach.range[side] - bound.to_f64()) + error).max(0.0).floor() + 1.0;
            ensure!(room.is_finite(), "the sum of a row with a condition has no bound");
            let mut own = demand.clone();
            *(if side == 0 { &mut own.upper } else { &mut own.lower }) = None;
            let mut row = self.whole_row(&(sum.clone() + lapses.clone() * (-sign * room)), &own)?;
            row.switch_terms = row.weights.len() - plain.weights.len();
            self.push_row(row)?;
        }
        Ok(())
    }

    /// Demands that `condition` holds. [`Row::stating`] can also name it, or give it a price.
    pub fn require(&mut self, condition: impl Into<Condition>) -> Result<()> {
        self.add_row(Row::new().stating(condition))
    }

    /// Forbids each of `products`. Messages call them by `name`.
    #[doc(hidden)]
    pub fn forbid_all<P: IntoIterator<Item = Literal>>(
        &mut self,
        name: Option<&str>,
        products: impl IntoIterator<Item = P>,
    ) -> Result<()> {
        self.forbid_as(name.map(|name| format!("row {}", quoted(name))), products)
    }

    pub(crate) fn forbid_as<P: IntoIterator<Item = Literal>>(
        &mut self,
        title: Option<String>,
        products: impl IntoIterator<Item = P>,
    ) -> Result<()> {
        let first = self.forbidden.len();
        products.into_iter().try_for_each(|product| self.forbid(product))?;
        let all = first..self.forbidden.len();
        let title =
            title.or_else(|| (all.len() > 1).then(|| format!("hard constraint {}", first + 1)));
        self.forbidden_names.extend(title.filter(|_| !all.is_empty()).map(|title| (all, title)));
        Ok(())
    }

    /// Demands that exactly one of `literals` holds. Such sets may overlap.
    pub fn exactly_one(&mut self, literals: impl IntoIterator<Item = Literal>) -> Result<()> {
        self.add_row(Row::new().with_terms(literals.into_iter().map(|it| (1, it))).equal_to(1))
    }

    /// Demands that at most one of `literals` holds.
    pub fn at_most_one(&mut self, literals: impl IntoIterator<Item = Literal>) -> Result<()> {
        self.add_row(Row::new().with_terms(literals.into_iter().map(|it| (1, it))).at_most(1))
    }

    /// Demands that no two of `groups` make choices of the same name or value. It adds a row for
    /// each value that several of them have.
    pub fn all_different(&mut self, groups: &[Group]) -> Result<()> {
        let (mut places, mut values) = (BTreeMap::new(), Vec::new());
        for &group in groups {
            let (coding, size) = self.coding_of(group)?;
            for choice in 0..size {
                let label = coding.label(choice).to_string();
                let place = *places.entry(label.clone()).or_insert(values.len());
                values.extend((place == values.len()).then(|| (label, Vec::new())));
                memory::reserve(&mut values[place].1, 1, "the rows")?;
                values[place].1.push((1, group.is(choice)));
            }
        }
        let mut shared = values.into_iter().filter(|(_, terms)| terms.len() > 1);
        shared.try_for_each(|(label, terms)| {
            self.add_row(Row::named(format!("different {label}")).with_terms(terms).at_most(1))
        })
    }

    fn push_row(&mut self, row: WholeRow) -> Result<()> {
        memory::reserve(&mut self.rows, 1, "the rows")?;
        self.rows.push(row);
        Ok(())
    }

    /// The products in which `condition` fails, if no row says that as well.
    fn failures(
        &self,
        Condition { claim, is_negated, .. }: &Condition,
    ) -> Result<Option<Vec<Vec<Literal>>>> {
        Ok(match claim {
            Claim::Cases(cases) => Some(cases[usize::from(!is_negated)].clone()),
            Claim::Within(sum, bounds) if *is_negated && bounds.iter().all(Option::is_some) => {
                let Some(scope) = self.small_scope(sum, 2, MOST_COMBINATIONS) else {
                    return Ok(None);
                };
                let [holds, _] =
                    self.cases(&self.whole_row(sum, &Demand::between(**bounds))?, &scope);
                Some(holds)
            }
            Claim::Within(..) => None,
        })
    }

    /// Gives `demand` the bounds on a sum that say that `condition` holds, and returns that sum.
    fn as_bounds(&mut self, condition: Condition, demand: &mut Demand) -> Result<Expression> {
        let bounds = match (&condition.claim, condition.is_negated) {
            (Claim::Within(_, bounds), false) => Some(**bounds),
            (Claim::Within(sum, bounds), true) if demand.price.is_none() => {
                self.opposite(sum, **bounds, &mut demand.origin)?
            }
            _ => None,
        };
        match (bounds, condition) {
            (Some([lower, upper]), Condition { claim: Claim::Within(sum, _), is_logical, .. }) => {
                (demand.lower, demand.upper) = (lower, upper);
                demand.origin = if is_logical { Origin::Logical } else { demand.origin };
                Ok(sum)
            }
            (_, condition) => {
                (demand.lower, demand.divisor) = (Some(Figure::exact(1.into())), None);
                demand.origin = Origin::Logical;
                self.truth(condition)
            }
        }
    }

    /// The bound of `<` or `>`, where all sums are multiples of a known step.
    fn opposite(
        &self,
        sum: &Expression,
        bounds: [Option<Figure>; 2],
        origin: &mut Origin,
    ) -> Result<Option<[Option<Figure>; 2]>> {
        let reach = self.reach(&self.whole_row(sum, &Demand::between(bounds))?);
        let Some(places) = reach.places.filter(|_| reach.doubt == 0.0) else { return Ok(None) };
        *origin = Origin::Strict(places);
        let step = Figure::written(&format!("1e-{places}"))?;
        Ok(match bounds {
            [None, Some(upper)] => Some([Some(upper + step), None]),
            [Some(lower), None] => Some([None, Some(lower + -step)]),
            _ => None,
        })
    }

    /// 0 where `premise` holds, and at least 1 where it fails.
    fn lapse(&mut self, premise: Condition) -> Result<Expression> {
        if let (Claim::Within(sum, bounds), false) = (&premise.claim, premise.is_negated) {
            let reach = self.reach(&self.whole_row(sum, &Demand::between(**bounds))?);
            match bounds.map(|it| it.map(Figure::to_f64)) {
                _ if !reach.is_whole() => {}
                [None, Some(upper)] if upper == reach.range[0] => return Ok(sum.clone() - upper),
                [Some(lower), None] if lower == reach.range[1] => return Ok(-sum.clone() + lower),
                _ => {}
            }
        }
        self.truth(!premise)
    }
}
