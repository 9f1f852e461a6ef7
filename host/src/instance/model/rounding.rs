//! Rows with rounded numbers, restated as exact rows that hold for the same assignments.
//!
//! Such a row holds if its terms, each moved within its doubt, meet a bound that is moved within its
//! own. So its upper bound is a row of the least weights, and its lower bound one of the greatest.
//! But most are multiples of one unit, such as a third or a cent. Counted in that unit, they are one
//! row of small integers, which the dynamics, the proofs and firmware take as it is.

use std::collections::BTreeMap;

use super::rows::{Doubts, WholeRow};
use crate::number::denominator;
use crate::{Literal, Number};

/// A soft row is counted in units only if that changes its cost by less than this share.
const LARGEST_PRICE_ERROR: f64 = 1e-5;
/// A unit is of no use where a weight has more of them.
const MOST_UNITS: f64 = 1e9;

/// A value and its doubt, in those tenths.
#[derive(Clone, Copy, Default)]
struct Span {
    value: i128,
    doubt: i128,
}

/// A numerator and a denominator, which is above 0.
#[derive(Clone, Copy)]
struct Ratio(i128, i128);

/// The least and the greatest unit of which some spans are given multiples.
#[derive(Clone, Copy)]
struct Units([Ratio; 2]);

/// A row whose constants are moved into its bounds.
struct Spans<'a> {
    row: &'a WholeRow,
    weights: Vec<Span>,
    bounds: [Option<Span>; 2],
    /// The most that the doubts of one assignment's terms add up to.
    swing: i128,
}

impl WholeRow {
    /// One or two rows without doubts. If it is soft, they cost no more than it does, and nothing
    /// only where it holds.
    pub(crate) fn unrounded(&self) -> Vec<Self> {
        let Some(doubts) = &self.doubts else { return vec![self.clone()] };
        let spans = Spans::of(self, doubts);
        let counts = [spans.decimal_counts(), spans.fraction_counts()].into_iter().flatten();
        let counted = (counts.filter_map(|counts| spans.counted(counts)))
            .min_by_key(|row| row.weights.iter().map(|it| it.abs()).max());
        counted.map_or_else(|| spans.sides(), |row| vec![row])
    }
}

impl<'a> Spans<'a> {
    fn of(row: &'a WholeRow, doubts: &Doubts) -> Self {
        let (mut constant, mut weights, mut swing) = (Span::default(), Vec::new(), 0);
        let mut of_choices = BTreeMap::<u32, BTreeMap<u32, i128>>::new();
        for ((weight, literals), &doubt) in row.terms().zip(&doubts.weights) {
            match *literals {
                [] => {
                    constant =
                        Span { value: constant.value + 10 * weight, doubt: constant.doubt + doubt }
                }
                [Literal { group, choice, negated: false }] => {
                    *of_choices.entry(group).or_default().entry(choice).or_default() += doubt
                }
                _ => swing += doubt,
            }
            let own = Span { value: 10 * weight, doubt };
            weights.push(if literals.is_empty() { Span::default() } else { own });
        }
        swing += of_choices.values().filter_map(|own| own.values().max()).sum::<i128>();
        let bounds =
            [(row.lower, doubts.lower), (row.upper, doubts.upper)].map(|(bound, doubt)| {
                Some(Span { value: 10 * bound? - constant.value, doubt: doubt + constant.doubt })
            });
        Self { row, weights, bounds, swing }
    }

    /// What must be whole multiples of a unit. A soft row's excess must be so too.
    fn members(&self) -> impl Iterator<Item = Span> {
        let bounds = self.bounds.into_iter().flatten().filter(|_| self.row.price.is_some());
        self.weights.iter().copied().chain(bounds)
    }

    /// The members in the largest unit of 1, 0.1, 0.01 and so on that fits them.
    fn decimal_counts(&self) -> Option<Vec<i128>> {
        let units = (0..=self.row.places + 1).rev().filter_map(|power| 10i128.checked_pow(power));
        units.take_while(|&unit| unit > self.swing).find_map(|unit| {
            let count = |Span { value, doubt }| {
                let count = (value + unit / 2).div_euclid(unit);
                ((value - count * unit).abs() <= doubt).then_some(count)
            };
            self.members().map(count).collect()
        })
    }

    /// The members in the largest unit that is a fraction of the smallest of them. This is a guess.
    fn fraction_counts(&self) -> Option<Vec<i128>> {
        let others = || self.members().filter(|it| it.value != 0);
        let smallest = others().min_by_key(|it| it.value.abs())?;
        let ratio = |span: Span| span.value as f64 / smallest.value.abs() as f64;
        let share = |span: Span| span.doubt as f64 / span.value.abs() as f64 + 2.0 * f64::EPSILON;
        let mut parts = 1.0;
        for member in others() {
            let tolerance = share(member) + share(smallest);
            parts *= denominator(parts * ratio(member).abs(), tolerance, MOST_UNITS)?;
        }
        let count =
            |member| Some((parts * ratio(member)).round()).filter(|it| it.abs() <= MOST_UNITS);
        self.members().map(|member| count(member).map(|it| it as i128)).collect()
    }

    /// The row with these `counts` for its members, if it provably holds for the same assignments.
    ///
    /// With a unit q that is within every weight's doubt, terms that count K can be moved to add up
    /// to qK, and to no sum that is further from it than twice the swing. So every K with qK within
    /// the bounds holds, and none other does if the next one on each side is further out than that.
    fn counted(&self, mut counts: Vec<i128>) -> Option<WholeRow> {
        let mut members = self.members().zip(&counts).filter(|it| *it.1 != 0);
        let (first, &count) = members.next()?;
        let mut units = members.try_fold(Units::of(first, count), |units, (member, &count)| {
            units.and(Units::of(member, count))
        })?;
        self.members()
            .zip(&counts)
            .all(|(it, &count)| count != 0 || it.value.abs() <= it.doubt)
            .then_some(())?;
        for bound in self.bounds.into_iter().flatten() {
            // A bound that is itself a multiple fixes the unit more closely.
            let Ratio(size, scale) = units.0[0];
            let count =
                bound.value.checked_mul(scale)?.checked_add(size / 2)?.checked_div_euclid(size)?;
            units =
                (count != 0).then(|| units.and(Units::of(bound, count))).flatten().unwrap_or(units);
        }
        let Ratio(size, scale) = Some(units.0[0]).filter(|unit| unit.0 > 0)?;
        let most = |bound: Span, sign: i128| {
            let limit = (sign * bound.value + bound.doubt).checked_mul(scale)?;
            let to_next = size - limit.rem_euclid(size);
            (to_next > (2 * self.swing).checked_mul(scale)?).then(|| sign * limit.div_euclid(size))
        };
        let [lower, upper] = [(self.bounds[0], -1), (self.bounds[1], 1)]
            .map(|(bound, sign)| bound.map_or(Some(None), |bound| most(bound, sign).map(Some)));
        let price = match self.row.price {
            Some(price) => Some(self.price_of_unit(price, size as f64 / scale as f64)?),
            None => None,
        };
        counts.truncate(self.weights.len());
        let shared_unit =
            Some(self.row.as_stated((first.value / 10).into()).to_f64() / count as f64);
        Some(WholeRow { price, shared_unit, ..self.row.with_exact(counts, 0, [lower?, upper?]) })
    }

    /// Each unit of excess stands for at least a `unit` less all doubts.
    fn price_of_unit(&self, price: Number, unit: f64) -> Option<Number> {
        let doubt = self.bounds.iter().flatten().map(|it| it.doubt).max().unwrap_or(0) + self.swing;
        (doubt as f64 <= LARGEST_PRICE_ERROR * unit).then_some(())?;
        let least = (unit - doubt as f64) / libm::exp10(f64::from(self.row.places + 1));
        Some(self.row.cost(price, least.into())).filter(|&it| it > Number::ZERO)
    }

    /// A row for each bound, with every number at the end of its span that favours it.
    fn sides(&self) -> Vec<WholeRow> {
        let side = |sign: i128, [lower, upper]: [Option<Span>; 2]| {
            let weights = self.weights.iter().map(|it| it.value - sign * it.doubt).collect();
            let bounds = [lower.map(|it| it.value - it.doubt), upper.map(|it| it.value + it.doubt)];
            WholeRow {
                was_rounded: true,
                ..self.row.with_exact(weights, self.row.places + 1, bounds)
            }
        };
        match self.bounds {
            [Some(_), Some(_)] if self.swing > 0 => {
                vec![side(-1, [self.bounds[0], None]), side(1, [None, self.bounds[1]])]
            }
            [lower, _] => vec![side(if lower.is_some() { -1 } else { 1 }, self.bounds)],
        }
    }
}

impl Units {
    /// Those of which `span` is `count`, which is not 0.
    fn of(Span { value, doubt }: Span, count: i128) -> Self {
        Self([-doubt, doubt].map(|shift| Ratio(count.signum() * value + shift, count.abs())))
    }

    /// Those in both; `None` if there are none, or the numbers are too long to tell.
    fn and(self, other: Self) -> Option<Self> {
        let is_below = |a: Ratio, b: Ratio| Some(a.0.checked_mul(b.1)? < b.0.checked_mul(a.1)?);
        let least = if is_below(self.0[0], other.0[0])? { other.0[0] } else { self.0[0] };
        let most = if is_below(self.0[1], other.0[1])? { self.0[1] } else { other.0[1] };
        (!is_below(most, least)?).then_some(Self([least, most]))
    }
}
