//! A model's rows, in whole numbers, and their exact sums.

use super::{Amount, Amounts, Demand, Expression, Factors, Model, Origin, Point, Products};
use crate::error::{Result, ensure, quoted};
use crate::instance::BREACH;
use crate::number::{Decimal, Figure, Fraction, Precision, divisor};
use crate::{Error, Literal, Number, memory};

/// What a row's numbers may add up to, counted in its last decimal place.
const LARGEST_TOTAL: i128 = 10i128.pow(36);

/// A row whose numbers are all multiplied by 10 to the power of `places`.
#[derive(Clone, Debug, Default)]
pub(crate) struct WholeRow {
    pub(crate) name: Option<String>,
    pub(super) line: usize,
    pub(crate) products: Products,
    /// Further factors of the terms. A tabulated model has none.
    pub(crate) amounts: Amounts,
    pub(crate) weights: Vec<i128>,
    pub(crate) places: u32,
    pub(crate) lower: Option<i128>,
    pub(crate) upper: Option<i128>,
    /// For each unit of the user's.
    pub(crate) price: Option<Number>,
    pub(crate) is_squared: bool,
    /// `None` if all its numbers are exact.
    pub(crate) doubts: Option<Box<Doubts>>,
    /// Whether its numbers are the ends of what rounded ones stand for.
    pub(crate) was_rounded: bool,
    /// What 1 stands for, if its numbers count a unit that rounded ones shared.
    pub(super) shared_unit: Option<f64>,
    /// What it has been multiplied by besides. Only what is shown is divided again.
    pub(crate) divisor: Option<i128>,
    /// So many of its last terms only switch it off.
    pub(super) switch_terms: usize,
    pub(super) origin: Origin,
}

/// How far each number of a row may be off, in tenths of the row's last decimal place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    pub(crate) weights: Vec<i128>,
    pub(crate) lower: i128,
    pub(crate) upper: i128,
}

impl WholeRow {
    pub(crate) fn value_terms(&self) -> impl Iterator<Item = (i128, &[Literal], Factors<'_>)> {
        let terms = self.terms().zip(self.amounts.of_terms());
        terms.map(|((weight, literals), amounts)| (weight, literals, amounts))
    }

    pub(crate) fn bound(&self, is_upper: bool) -> Option<i128> {
        if is_upper { self.upper } else { self.lower }
    }

    /// The terms without their amounts.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (i128, &[Literal])> {
        self.weights.iter().copied().zip(self.products.iter())
    }

    pub(crate) fn is_rounded(&self) -> bool {
        self.doubts.is_some()
    }

    /// The same products with exact `weights` and `bounds` of so many `places`.
    pub(super) fn with_exact(
        &self,
        weights: Vec<i128>,
        places: u32,
        bounds: [Option<i128>; 2],
    ) -> Self {
        let (name, products, [lower, upper]) = (self.name.clone(), self.products.clone(), bounds);
        Self {
            name,
            products,
            amounts: Amounts::default(),
            weights,
            places,
            lower,
            upper,
            doubts: None,
            ..*self
        }
    }

    /// The same row, with the amounts of each term replaced by their `combinations` of choices.
    pub(super) fn tabulated(
        &self,
        sizes: &[u32],
        combinations: impl Fn(Factors) -> Result<Vec<(i128, Vec<Literal>)>>,
    ) -> Result<Self> {
        let mut row = self.with_exact(Vec::new(), self.places, [self.lower, self.upper]);
        let (mut doubts, mut total) = (Vec::new(), 0i128);
        row.products = Products::default();
        for (number, (weight, literals, amounts)) in self.value_terms().enumerate() {
            for (factor, choices) in combinations(amounts)? {
                memory::reserve(&mut row.weights, 1, "a row")?;
                row.weights.push(weight * factor);
                row.products.push(choices.iter().chain(literals).copied(), sizes)?;
                doubts.extend(self.doubts.as_ref().map(|it| it.weights[number] * factor.abs()));
                total += (weight * factor).abs();
                (total <= LARGEST_TOTAL).then_some(()).ok_or_else(too_many_digits)?;
            }
        }
        row.doubts = self.doubts.as_ref().map(|it| Box::new(Doubts { weights: doubts, ..**it }));
        Ok(row)
    }

    /// A number that is counted in its last decimal place.
    pub(super) fn stated(&self, digits: Fraction) -> Fraction {
        digits / Fraction::power_of_ten(self.places as i32)
    }

    /// The same as the user wrote it.
    pub(crate) fn as_stated(&self, digits: Fraction) -> Number {
        match self.divisor {
            Some(divisor) => (self.stated(digits) / divisor.into()).number(),
            None => digits.with_places(self.places),
        }
    }

    /// What 1 in its weights and bounds is, as the user wrote them.
    pub(crate) fn unit(&self) -> f64 {
        self.shared_unit.unwrap_or_else(|| self.as_stated(1.into()).to_f64())
    }

    /// Whether a `sum` is within its bounds as they are written.
    pub(super) fn allows(&self, sum: i128) -> bool {
        self.lower.is_none_or(|it| it <= sum) && self.upper.is_none_or(|it| sum <= it)
    }

    /// What the terms that switch it off add up to.
    pub(super) fn switch(&self, point: Point) -> Fraction {
        if self.switch_terms == 0 {
            return Fraction::ZERO;
        }
        let terms = self.value_terms().skip(self.weights.len() - self.switch_terms);
        terms.fold(Fraction::ZERO, |sum, it| sum + point.product(it.1, it.2) * it.0.into())
    }

    #[inline]
    pub(super) fn sum(&self, point: Point) -> Fraction {
        if self.amounts.is_empty() {
            let holds = |literals: &[Literal]| literals.iter().all(|it| it.holds(point.assignment));
            return self
                .terms()
                .filter(|term| holds(term.1))
                .map(|term| term.0)
                .sum::<i128>()
                .into();
        }
        let terms = self.value_terms().map(|it| point.product(it.1, it.2) * it.0.into());
        terms.fold(Fraction::ZERO, |sum, term| sum + term)
    }

    /// How far the sum is beyond a bound, if there is one.
    pub(super) fn beyond(&self, is_upper: bool, point: Point) -> Option<Fraction> {
        let above = self.sum(point) - self.bound(is_upper)?.into();
        Some(if is_upper { above } else { -above })
    }

    /// What the doubts forgive beyond a bound, in tenths.
    fn leeway(&self, is_upper: bool, point: Point) -> Fraction {
        let Some(doubts) = &self.doubts else { return Fraction::ZERO };
        let terms = self.value_terms().zip(&doubts.weights).filter(|it| *it.1 != 0);
        let each = terms.map(|(term, &doubt)| point.product(term.1, term.2).abs() * doubt.into());
        each.fold(if is_upper { doubts.upper } else { doubts.lower }.into(), |sum, it| sum + it)
    }

    /// Whether the doubts forgive a sum that is so far `beyond` a bound.
    pub(super) fn forgives(&self, is_upper: bool, beyond: &Fraction, point: Point) -> bool {
        self.is_rounded() && beyond.clone() * 10.into() <= self.leeway(is_upper, point)
    }

    /// How far the stated sum is beyond the stated bounds; `None` if the row holds.
    #[inline]
    pub(super) fn excess(&self, point: Point) -> Option<Number> {
        self.exact_excess(point).map(|it| it.with_places(self.places))
    }

    /// The same in its last decimal place.
    #[inline]
    pub(super) fn exact_excess(&self, point: Point) -> Option<Fraction> {
        let sum = self.sum(point);
        if let Fraction::Whole(sum) = sum
            && self.allows(sum)
        {
            return None;
        }
        let beyond = [
            self.lower.map(|lower| (Fraction::from(lower) - sum.clone(), false)),
            self.upper.map(|upper| (sum - upper.into(), true)),
        ];
        let broken = beyond.into_iter().flatten().filter(|(excess, is_upper)| {
            *excess > Fraction::ZERO && !self.forgives(*is_upper, excess, point)
        });
        broken.max().map(|it| it.0)
    }

    /// Whether it is an inequality whose `sum` is at a bound, as nearly as its doubts can tell.
    pub(super) fn is_at_a_bound(&self, sum: &Fraction, point: Point) -> bool {
        let is_at = |is_upper: bool| {
            self.bound(is_upper).is_some_and(|bound| {
                let gap = (sum.clone() - bound.into()).abs();
                gap == Fraction::ZERO || self.forgives(is_upper, &gap, point)
            })
        };
        self.origin != Origin::Logical && self.lower != self.upper && (is_at(false) || is_at(true))
    }

    pub(super) fn in_mean_weights(&self, excess: Number) -> f64 {
        let total: i128 = self.weights.iter().map(|it| it.abs()).sum();
        let units = excess.to_f64() * libm::exp10(self.places.into());
        BREACH + units * self.weights.len().max(1) as f64 / total.max(1) as f64
    }

    pub(super) fn cost(&self, price: Number, excess: Number) -> Number {
        price * excess * if self.is_squared { excess } else { Number::ONE }
    }

    /// That of what a soft row adds to the objective.
    pub(super) fn precision(&self, model: &Model) -> Precision {
        let Some(price) = self.price else { return Precision::of(std::iter::empty()) };
        let sized = |(weight, _, amounts): (i128, _, Factors)| {
            let [least, most] = model.range_of_term(&[], amounts.iter());
            Decimal::number(weight, self.places) * most.max(-least).ceil().into()
        };
        let bounds =
            self.lower.iter().chain(&self.upper).map(|&it| Decimal::number(it, self.places));
        let numbers = self.value_terms().map(sized).chain(bounds);
        let places =
            self.value_terms().try_fold(0, |most, term| Some(model.places_of(term.2)?.max(most)));
        Precision::of(numbers.map(|it| self.cost(price, it)))
            .of_price(price, self.places << u32::from(self.is_squared))
            .times(1.0, places.map(|it| it << u32::from(self.is_squared)))
    }

    /// What messages call the row that has this `number`, counted from 0.
    pub(super) fn title(&self, number: usize) -> String {
        match (&self.name, self.line) {
            (Some(name), _) => format!("row {}", quoted(name)),
            (None, line @ 1..) => format!("the row on line {line}"),
            (None, 0) => format!("row {}", number + 1),
        }
    }

    /// Whether its bounds are out of the reach of its terms, or between the multiples of them.
    /// This is exact: every sum is `constant` and a multiple of `step` within `range`.
    fn is_impossible(&self, sizes: &[u32]) -> bool {
        if self.is_rounded() {
            return self.amounts.is_empty()
                && self.unrounded().iter().any(|side| side.is_impossible(sizes));
        }
        let (mut constant, mut range, mut step) = (0, [0, 0], 0);
        let mut single = Vec::new();
        for (weight, literals, amounts) in self.value_terms() {
            match *literals {
                _ if amounts.len() > 0 => {
                    let (Some(Amount::Integer { group, first }), 1, []) =
                        (amounts.iter().next(), amounts.len(), literals)
                    else {
                        return false;
                    };
                    let span = weight * i128::from(sizes[group as usize] - 1);
                    range = [range[0] + span.min(0), range[1] + span.max(0)];
                    (constant, step) =
                        (constant + weight * i128::from(first), divisor(step, weight));
                }
                [] => constant += weight,
                [Literal { group, choice, negated }] => {
                    constant += if negated { weight } else { 0 };
                    single.push((group, choice, if negated { -weight } else { weight }));
                }
                _ => {
                    (range, step) = (
                        [range[0] + weight.min(0), range[1] + weight.max(0)],
                        divisor(step, weight),
                    )
                }
            }
        }
        single.sort_unstable_by_key(|it| (it.0, it.1));
        for own in single.chunk_by(|a, b| a.0 == b.0) {
            let weights =
                || own.chunk_by(|a, b| a.1 == b.1).map(|same| same.iter().map(|it| it.2).sum());
            let unlisted = (weights().count() < sizes[own[0].0 as usize] as usize).then_some(0i128);
            let values = || weights().chain(unlisted);
            let (least, most) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
            (constant, range[1]) = (constant + least, range[1] + most - least);
            step = values().fold(step, |step, value| divisor(step, value - least));
        }
        let lowest = self.lower.map_or(range[0], |lower| range[0].max(lower - constant));
        let highest = self.upper.map_or(range[1], |upper| range[1].min(upper - constant));
        highest - highest.rem_euclid(step.max(1)) < lowest
    }
}

fn too_many_digits() -> Error {
    Error::new("the numbers of the row span more than 36 digits, too many to add up exactly")
        .help("round its coefficients")
}

/// `doubt` in tenths of the last of so many `places`, rounded up.
fn tenths(doubt: f64, places: u32) -> i128 {
    if doubt == 0.0 {
        return 0;
    }
    // In two steps, since the whole power can be past the largest double.
    let [one, other] = [places / 2, places - places / 2 + 1].map(|it| libm::exp10(it.into()));
    (doubt * one * other).ceil() as i128
}

impl Model {
    pub(super) fn whole_row(&self, sum: &Expression, demand: &Demand) -> Result<WholeRow> {
        let figures = || sum.terms().map(|term| term.0).chain(demand.lower).chain(demand.upper);
        figures().try_for_each(|it| it.number.checked().map(drop))?;
        let price = demand.price.map(Number::checked).transpose()?;
        ensure!(price.is_none_or(|it| it > Number::ZERO), "the price of a row must be above 0");
        let places = figures().map(Figure::places).max().unwrap_or(0);
        let mut total = 0i128;
        let mut whole = |figure: Figure, factor: i128, reach: i128| {
            let digits = figure.decimal.digits(places).and_then(|it| it.checked_mul(factor));
            let doubt = tenths(figure.doubt, places).saturating_mul(factor.saturating_abs());
            let size = digits.map_or(i128::MAX, i128::saturating_abs);
            total = total.saturating_add(size.max(doubt / 10).saturating_mul(reach));
            digits.filter(|_| total <= LARGEST_TOTAL).zip(Some(doubt)).ok_or_else(too_many_digits)
        };
        let mut added = WholeRow {
            name: demand.name.clone(),
            line: demand.line,
            places,
            price: price.map(|price| match demand.divisor {
                Some(divisor) => (price.to_f64()
                    / (divisor as f64).powi(1 + i32::from(demand.is_squared)))
                .into(),
                None => price,
            }),
            is_squared: demand.is_squared,
            shared_unit: None,
            divisor: demand.divisor,
            origin: demand.origin,
            ..WholeRow::default()
        };
        let mut doubts = Doubts::default();
        for (stated, bound, doubt) in [
            (demand.lower, &mut added.lower, &mut doubts.lower),
            (demand.upper, &mut added.upper, &mut doubts.upper),
        ] {
            let both = stated.map(|it| whole(it, 1, 1)).transpose()?;
            (*bound, *doubt) = (both.map(|it| it.0), both.map_or(0, |it| it.1));
        }
        let is_inverted = (added.lower.zip(added.upper))
            .is_some_and(|(lower, upper)| 10 * (lower - upper) > doubts.lower + doubts.upper);
        ensure!(
            price.is_none() || !is_inverted,
            "the lower bound of a soft row is above its upper bound"
        );
        // No values of its terms meet bounds that are in the wrong order.
        let is_rounded = !is_inverted && figures().any(|it| it.doubt > 0.0);
        for (weight, groups, literals) in sum.terms() {
            let mut push = |factor: i128, amounts: &[Amount], choices: &[Literal]| {
                let (weight, doubt) = whole(weight, factor, self.size_of(amounts)?)?;
                added.amounts.push(added.weights.len(), amounts)?;
                memory::reserve(&mut added.weights, 1, "a row")?;
                added.weights.push(weight);
                doubts.weights.extend(is_rounded.then_some(doubt));
                added.products.push(choices.iter().chain(literals).copied(), &self.sizes)
            };
            if groups.is_empty() {
                push(1, &[], &[])?;
                continue;
            }
            let (amounts, others) = self.split(groups);
            self.multiplied_out(&others)?.iter().try_for_each(|it| push(it.0, &amounts, &it.1))?;
        }
        added.doubts = is_rounded.then(|| Box::new(doubts));
        Ok(added)
    }

    /// The first hard row that no assignment meets, as far as each row alone shows.
    pub(crate) fn impossible_row(&self) -> Option<String> {
        // Most rows hold at the first choices, which is far quicker to see.
        let first = Point { assignment: &vec![0; self.sizes.len()], derived: &[] };
        let is_open = |row: &WholeRow| !row.amounts.is_empty() || row.excess(first).is_some();
        let mut rows = self.rows.iter().enumerate().filter(|it| is_open(it.1));
        let (number, row) =
            rows.find(|(_, row)| row.price.is_none() && row.is_impossible(&self.sizes))?;
        Some(row.title(number))
    }
}
