//! A model without its slacks. A derived variable that is in one row only is no more than that row's
//! bounds and prices, and the ODE, the walks and firmware take those.

use super::amounts::ValueTerms;
use super::{Amount, Definitions, Model, WholeRow};
use crate::number::Fraction;
use crate::sort::SharedSort;
use crate::{Number, Sense};

/// The most decimal places that the bounds of slacks may add to a row.
const MOST_PLACES: u32 = 9;
/// The largest bound that may result, in the row's last place.
const LARGEST_BOUND: i128 = 10i128.pow(26);

/// A slack's term in its row, in the row's last place.
struct Slack {
    /// Its least and its greatest value.
    range: [Option<Fraction>; 2],
    /// What each unit of it adds to the objective.
    rate: Fraction,
}

/// Bounds on a row's other terms, and their price if they are soft.
struct Limit {
    bounds: [Option<Fraction>; 2],
    rate: Option<Fraction>,
}

impl Model {
    /// Every feasible assignment keeps its value. `None` unless it has derived variables, and all are slacks.
    pub(crate) fn without_slacks(&self) -> Option<Self> {
        if !self.formulas.is_empty() {
            return self.without_formulas().ok();
        }
        let slacks = self.slacks()?;
        let mut model = Self {
            value_terms: ValueTerms::default(),
            derived: Vec::new(),
            definitions: Definitions::default(),
            ..self.clone()
        };
        for (weight, literals, amounts) in self.value_terms.iter() {
            let amounts: Vec<_> = amounts.iter().collect();
            if !matches!(amounts[..], [Amount::Derived(_)]) {
                model
                    .value_terms
                    .push(weight, literals.iter().copied(), &amounts, &self.sizes)
                    .ok()?;
            }
        }
        for (number, slacks) in slacks.into_iter().enumerate().filter(|it| !it.1.is_empty()) {
            let row = self.rows[number].without_derived(&self.sizes)?;
            let limits = model.take_over(&row, slacks)?;
            let mut rows = limits.into_iter().map(|limit| limit.on(&row));
            model.rows[number] = rows.next()??;
            model.rows.extend(rows.collect::<Option<Vec<_>>>()?);
        }
        Some(model)
    }

    /// Those of each row.
    fn slacks(&self) -> Option<Vec<Vec<Slack>>> {
        let is_derived = |amount: Amount| matches!(amount, Amount::Derived(_));
        let mut costs = vec![Some(Fraction::ZERO); self.derived.len()];
        costs.first()?;
        for (weight, literals, amounts) in self.value_terms.iter() {
            if let Some(Amount::Derived(number)) = amounts.iter().find(|&it| is_derived(it)) {
                (literals.is_empty() && amounts.len() == 1).then_some(())?;
                let cost = &mut costs[number as usize];
                *cost = Some(cost.take()? + Fraction::of(weight));
            }
        }
        let mut is_tight = vec![false; self.derived.len()];
        for definition in &self.definitions.list {
            if let Amount::Derived(number) = definition.amount {
                is_tight[number as usize] = definition.is_tight;
            }
        }
        let mut slacks: Vec<_> = self.rows.iter().map(|_| Vec::new()).collect();
        for (row, own) in self.rows.iter().zip(&mut slacks).filter(|it| !it.0.amounts.is_empty()) {
            for (weight, literals, amounts) in row.value_terms() {
                let Some(Amount::Derived(number)) = amounts.iter().find(|&it| is_derived(it))
                else {
                    continue;
                };
                let derived = &self.derived[number as usize];
                let is_plain = literals.is_empty() && amounts.len() == 1 && weight != 0;
                (is_plain && is_tight[number as usize] && row.price.is_none() && !row.is_rounded())
                    .then_some(())?;
                // A second row finds the cost gone.
                let rate = costs[number as usize].take()? / weight.into();
                // Whole values must stay whole sums.
                let per_unit = rate.clone() * Fraction::power_of_ten(row.places as i32);
                (!derived.is_integer || matches!(per_unit, Fraction::Whole(_))).then_some(())?;
                let mut range = derived.bounds.clone().map(|it| Some(it? * weight.into()));
                range.rotate_left(usize::from(weight < 0));
                own.push(Slack { range, rate });
            }
        }
        costs.iter().all(Option::is_none).then_some(slacks)
    }

    /// Adds to the objective what the `slacks` of a `row` cost in any case, and returns the row's limits.
    fn take_over(&mut self, row: &WholeRow, mut slacks: Vec<Slack>) -> Option<Vec<Limit>> {
        let sign = Fraction::from(if self.sense == Sense::Maximize { -1 } else { 1 });
        // A slack rests at its cheaper end, and leaves it to relieve the bound on the same side.
        let side = |slack: &Slack| usize::from(sign.clone() * slack.rate.clone() < Fraction::ZERO);
        let mut bounds = [row.lower, row.upper].map(|it| it.map(Fraction::from));
        let widened = |bounds: &[Option<Fraction>; 2], range: &[Option<Fraction>; 2]| {
            [0, 1].map(|it| Some(bounds[it].clone()? - range[1 - it].clone()?))
        };
        if let [slack] = &slacks[..]
            && slack.rate != Fraction::ZERO
            && (row.lower == row.upper || slack.range[side(slack)].is_none())
        {
            // It always makes the row tight, so it is the bound less the other terms.
            let bound = bounds[side(slack)].clone()?;
            self.add_term((slack.rate.clone() * bound.clone()).number(), []).ok()?;
            for (weight, literals, amounts) in row.value_terms() {
                let (weight, amounts) = (
                    (-slack.rate.clone() * weight.into()).number(),
                    Vec::from_iter(amounts.iter()),
                );
                match amounts[..] {
                    [] => self.add_term(weight, literals.iter().copied()),
                    _ => self.value_terms.push(
                        weight,
                        literals.iter().copied(),
                        &amounts,
                        &self.sizes,
                    ),
                }
                .ok()?;
            }
            let bounds = widened(&[Some(bound.clone()), Some(bound)], &slack.range);
            return Some(vec![Limit { bounds, rate: None }]);
        }
        for slack in &slacks {
            let rest = slack.range[side(slack)].clone();
            if slack.rate == Fraction::ZERO {
                bounds = widened(&bounds, &slack.range);
            } else {
                self.add_term((slack.rate.clone() * rest.clone()?).number(), []).ok()?;
                bounds = widened(&bounds, &[rest.clone(), rest]);
            }
        }
        slacks.retain(|slack| slack.rate != Fraction::ZERO);
        slacks.order_by_key(|slack| slack.rate.clone().abs());
        let (mut limits, mut paid) = (Vec::new(), [Fraction::ZERO; 2]);
        for slack in &slacks {
            let (side, rate) = (side(slack), slack.rate.clone().abs());
            let Some(bound) = bounds[side].take() else { continue };
            bounds[side] = (|| {
                Some(bound.clone() + slack.range[side].clone()? - slack.range[1 - side].clone()?)
            })();
            let mut soft = [None, None];
            soft[side] = Some(bound);
            let more = rate.clone() - std::mem::replace(&mut paid[side], rate);
            limits.extend(
                (more != Fraction::ZERO).then_some(Limit { bounds: soft, rate: Some(more) }),
            );
        }
        if limits.is_empty() || bounds != [None, None] {
            limits.insert(0, Limit { bounds, rate: None });
        }
        Some(limits)
    }
}

impl Limit {
    /// `None` if a bound has too many digits.
    fn on(self, row: &WholeRow) -> Option<WholeRow> {
        let with_places = |more: u32| {
            let whole = |number: Fraction| match number * Fraction::power_of_ten(more as i32) {
                Fraction::Whole(digits) => Some(digits).filter(|it| it.abs() <= LARGEST_BOUND),
                Fraction::Long(_) => None,
            };
            let [lower, upper] =
                self.bounds.clone().map(|it| it.map_or(Some(None), |it| whole(it).map(Some)));
            let (lower, upper) = (lower?, upper?);
            let weights = row.weights.iter().map(|&it| whole(it.into())).collect::<Option<_>>()?;
            Some(WholeRow { weights, places: row.places + more, lower, upper, ..row.clone() })
        };
        let price = |rate: &Fraction| -> Number {
            (rate.clone() * Fraction::power_of_ten(row.places as i32)).number()
        };
        Some(WholeRow {
            price: self.rate.as_ref().map(price),
            ..(0..=MOST_PLACES).find_map(with_places)?
        })
    }
}

impl WholeRow {
    fn without_derived(&self, sizes: &[u32]) -> Option<Self> {
        let mut row = self.with_exact(Vec::new(), self.places, [self.lower, self.upper]);
        row.products = Default::default();
        for (weight, literals, amounts) in self.value_terms() {
            let amounts: Vec<_> = amounts.iter().collect();
            if !matches!(amounts[..], [Amount::Derived(_)]) {
                row.products.push(literals.iter().copied(), sizes).ok()?;
                row.amounts.push(row.weights.len(), &amounts).ok()?;
                row.weights.push(weight);
            }
        }
        Some(row)
    }
}
