//! A model's rows, in whole numbers, and their exact sums.

use std::collections::BTreeMap;

use super::{Group, Model, Products, Row};
use crate::error::{Result, ensure, quoted};
use crate::instance::{Breach, RowUse};
use crate::number::{Decimal, Precision, divisor};
use crate::{Error, Literal, Number, memory};

/// What a row's numbers may add up to, counted in its last decimal place.
const LARGEST_TOTAL: i128 = 10i128.pow(36);

/// A row whose numbers are all multiplied by 10 to the power of `places`.
#[derive(Clone, Debug, Default)]
pub(crate) struct WholeRow {
    name: Option<String>,
    line: Option<usize>,
    pub(crate) products: Products,
    pub(crate) weights: Vec<i128>,
    pub(crate) places: u32,
    pub(crate) lower: Option<i128>,
    pub(crate) upper: Option<i128>,
    /// For each unit of the user's.
    pub(crate) price: Option<Number>,
    pub(crate) is_squared: bool,
}

impl WholeRow {
    pub(crate) fn terms(&self) -> impl Iterator<Item = (i128, &[Literal])> {
        self.weights.iter().copied().zip(self.products.iter())
    }

    fn sum(&self, assignment: &[u32]) -> i128 {
        let holding = self.terms().filter(|term| term.1.iter().all(|it| it.holds(assignment)));
        holding.map(|term| term.0).sum()
    }

    pub(super) fn excess(&self, assignment: &[u32]) -> Number {
        let sum = self.sum(assignment);
        let beyond = [self.upper.map(|upper| sum - upper), self.lower.map(|lower| lower - sum)];
        Decimal::number(beyond.into_iter().flatten().fold(0, i128::max), self.places)
    }

    pub(super) fn cost(&self, price: Number, excess: Number) -> Number {
        price * excess * if self.is_squared { excess } else { Number::ONE }
    }

    /// That of what a soft row adds to the objective.
    pub(super) fn precision(&self) -> Precision {
        let numbers = self.weights.iter().chain(&self.lower).chain(&self.upper);
        Precision::of(self.price.iter().flat_map(|&price| {
            numbers.clone().map(move |&it| self.cost(price, Decimal::number(it, self.places)))
        }))
    }

    /// What messages call the row that has this `number`, counted from 0.
    fn title(&self, number: usize) -> String {
        match (&self.name, self.line) {
            (Some(name), _) => format!("row {}", quoted(name)),
            (None, Some(line)) => format!("the row on line {line}"),
            (None, None) => format!("row {}", number + 1),
        }
    }

    /// Whether its bounds are out of the reach of its terms, or between the multiples of them.
    fn is_impossible(&self, sizes: &[u32]) -> bool {
        let (mut constant, mut range, mut step) = (0, [0, 0], 0);
        let mut single = BTreeMap::<u32, BTreeMap<u32, i128>>::new();
        for (weight, literals) in self.terms() {
            match *literals {
                [] => constant += weight,
                [Literal { group, choice, negated }] => {
                    constant += if negated { weight } else { 0 };
                    *single.entry(group).or_default().entry(choice).or_default() +=
                        if negated { -weight } else { weight };
                }
                _ => {
                    (range, step) = (
                        [range[0] + weight.min(0), range[1] + weight.max(0)],
                        divisor(step, weight),
                    )
                }
            }
        }
        for (group, weights) in single {
            let unlisted = (weights.len() < sizes[group as usize] as usize).then_some(0);
            let values = || weights.values().copied().chain(unlisted);
            let (least, most) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
            (constant, range[1]) = (constant + least, range[1] + most - least);
            step = values().fold(step, |step, value| divisor(step, value - least));
        }
        let lowest = self.lower.map_or(range[0], |lower| range[0].max(lower - constant));
        let highest = self.upper.map_or(range[1], |upper| range[1].min(upper - constant));
        highest - highest.rem_euclid(step.max(1)) < lowest
    }
}

impl Model {
    /// Adds a row.
    pub fn add_row(&mut self, row: Row) -> Result<()> {
        let numbers = row.terms().map(|term| term.0).chain(row.lower).chain(row.upper);
        let decimals =
            numbers.map(|it| it.checked().map(Decimal::of)).collect::<Result<Vec<_>>>()?;
        let price = row.price.map(Number::checked).transpose()?;
        ensure!(price.is_none_or(|it| it > Number::ZERO), "the price of a row must be above 0");
        ensure!(
            price.is_none() || row.lower.zip(row.upper).is_none_or(|(lower, upper)| lower <= upper),
            "the lower bound of a soft row is above its upper bound"
        );
        let places = decimals.iter().map(|it| it.places()).max().unwrap_or(0);
        let mut total = 0i128;
        let mut whole = |number: Decimal, factor: i128| {
            let digits = number.digits(places).and_then(|digits| digits.checked_mul(factor));
            total = total.saturating_add(digits.map_or(i128::MAX, i128::saturating_abs));
            digits.filter(|_| total <= LARGEST_TOTAL).ok_or_else(|| {
                Error::new(
                    "the numbers of the row span more than 36 digits, too many to add up exactly",
                )
                .help("round its coefficients")
            })
        };
        let mut added = WholeRow {
            name: row.name.clone(),
            line: row.line,
            places,
            price,
            is_squared: row.is_squared,
            ..WholeRow::default()
        };
        added.lower = row.lower.map(|it| whole(Decimal::of(it), 1)).transpose()?;
        added.upper = row.upper.map(|it| whole(Decimal::of(it), 1)).transpose()?;
        for ((_, groups, literals), weight) in row.terms().zip(decimals) {
            for (factor, choices) in self.multiplied_out(groups)? {
                memory::reserve(&mut added.weights, 1, "a row")?;
                added.weights.push(whole(weight, factor)?);
                added.products.push(choices.iter().chain(literals).copied(), &self.sizes)?;
            }
        }
        memory::reserve(&mut self.rows, 1, "the rows")?;
        self.rows.push(added);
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

    /// The first hard row that no assignment meets, as far as each row alone shows.
    pub(crate) fn impossible_row(&self) -> Option<String> {
        let mut rows = self.rows.iter().enumerate();
        let (number, row) =
            rows.find(|(_, row)| row.price.is_none() && row.is_impossible(&self.sizes))?;
        Some(row.title(number))
    }

    pub(super) fn each_row_use<'a>(
        &'a self,
        assignment: &'a [u32],
    ) -> impl Iterator<Item = RowUse> {
        self.rows.iter().enumerate().map(|(number, row)| {
            let stated = |digits| Decimal::number(digits, row.places);
            RowUse {
                name: row.name.clone().unwrap_or_else(|| row.title(number)),
                sum: stated(row.sum(assignment)),
                lower: row.lower.map(stated),
                upper: row.upper.map(stated),
                excess: row.excess(assignment),
                price: row.price,
            }
        })
    }

    pub(super) fn broken_rows<'a>(&'a self, assignment: &'a [u32]) -> impl Iterator<Item = Breach> {
        let hard = self.rows.iter().enumerate().filter(|(_, row)| row.price.is_none());
        hard.filter_map(|(number, row)| {
            let excess = Some(row.excess(assignment)).filter(|&excess| excess != Number::ZERO)?;
            Some(Breach { constraint: row.title(number), excess: Some(excess) })
        })
    }
}
