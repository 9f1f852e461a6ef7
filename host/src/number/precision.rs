//! Whether sums of an instance's coefficients can prove anything.

use super::{Number, WHOLE_DOUBLES};

/// The ratio of a sum to its last significant digit that leaves room for halving and rounding:
/// a restatement splits a weight in at most 2^6 shares, and a table's cells in differences of four.
const SAFE_RANGE: f64 = (1u64 << 44) as f64;
/// Where sums are too close for doubles to be sure of their order, a proof counts only if its
/// worst error is below this share of the value.
const NEGLIGIBLE: f64 = 1e-6;
/// Each of these is a double.
const POWERS_OF_TEN: [f64; 23] = {
    let (mut powers, mut exponent) = ([1.0; 23], 1);
    while exponent < powers.len() {
        powers[exponent] = 10.0 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// How far sums of some coefficients can be trusted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    all_integers: bool,
    /// The sum of the magnitudes.
    total: f64,
    smallest: f64,
    /// How many of them one sum can have.
    addends: f64,
    /// Every sum is a decimal with at most so many places, unless they are past `POWERS_OF_TEN`.
    places: usize,
    /// What soft rows can cost. It is kept out of `total`, since they are never added up term by
    /// term: each is its price times an exact excess, and so errs only as far as it is paid.
    priced: f64,
}

/// The fewest places, from `least` on, of a decimal that `real` is within two roundings of.
fn places_of(real: f64, least: usize) -> usize {
    let fits = |&places: &usize| {
        let digits = (real * POWERS_OF_TEN[places]).abs();
        (digits - libm::rint(digits)).abs() <= 2.0 * f64::EPSILON * digits
    };
    (least..POWERS_OF_TEN.len()).find(fits).unwrap_or(POWERS_OF_TEN.len())
}

impl Precision {
    pub(crate) fn of(coefficients: impl Iterator<Item = Number>) -> Self {
        let none = Self::of_integers(0, 0.0, None);
        coefficients.filter(|&number| number != Number::ZERO).fold(none, |so_far, number| Self {
            all_integers: so_far.all_integers && matches!(number, Number::Integer(_)),
            total: so_far.total + number.to_f64().abs(),
            smallest: so_far.smallest.min(number.to_f64().abs()),
            addends: so_far.addends + 1.0,
            places: places_of(number.to_f64(), so_far.places),
            priced: 0.0,
        })
    }

    /// That of `count` integers with this `total` of magnitudes, and the `smallest` that is not 0.
    pub(crate) fn of_integers(count: usize, total: f64, smallest: Option<f64>) -> Self {
        let (smallest, addends) = (smallest.unwrap_or(f64::MAX), count as f64);
        Self { all_integers: true, total, smallest, addends, places: 0, priced: 0.0 }
    }

    /// That of coefficients of which only one counts at a time, and none is above `largest`.
    pub(crate) fn one_at_a_time(self, largest: f64) -> Self {
        // The search takes differences of them.
        Self { total: self.total.min(2.0 * largest), addends: self.addends.min(2.0), ..self }
    }

    /// That of these coefficients times a value of at most this `size`, and of so many `places` if
    /// they are known.
    pub(crate) fn times(self, size: f64, places: Option<u32>) -> Self {
        let places = places.map_or(POWERS_OF_TEN.len(), |it| self.places + it as usize);
        let all_integers = self.all_integers && places == 0;
        Self { all_integers, total: self.total * size, priced: self.priced * size, places, ..self }
    }

    /// That of a soft row: these are the costs of its numbers, and it costs `price` times a decimal
    /// of so many `places`.
    pub(crate) fn of_price(self, price: Number, places: u32) -> Self {
        let places = places_of(price.to_f64(), 0) + places as usize;
        let all_integers = self.all_integers && places == 0;
        Self { all_integers, total: 0.0, addends: 1.0, places, priced: self.total, ..self }
    }

    /// That of both sets of coefficients together.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            all_integers: self.all_integers && other.all_integers,
            total: self.total + other.total,
            smallest: self.smallest.min(other.smallest),
            addends: self.addends + other.addends,
            places: self.places.max(other.places),
            priced: self.priced + other.priced,
        }
    }

    /// The same for any answer, however much it pays for soft rows.
    pub(crate) fn at_any_price(self) -> Self {
        Self { total: self.total + self.priced, priced: 0.0, ..self }
    }

    /// The same for the answers that are as good as `value`. No terms can make up for more than
    /// `total` of what soft rows cost, so those answers pay at most that and the value's magnitude.
    fn up_to(self, value: f64) -> Self {
        let paid = if self.priced > 0.0 { self.total + value.abs() } else { 0.0 };
        Self { total: self.total + paid, priced: 0.0, ..self }
    }

    pub(crate) fn is_whole(self) -> bool {
        self.all_integers
    }

    /// How far apart two orders of adding up to about `value` usually come out, at most.
    pub(crate) fn usual_error(self, value: f64) -> f64 {
        1e-14 * self.up_to(value).total
    }

    /// How far the value of an answer as good as `value` can be off, in doubles, in any working copy.
    ///
    /// Integers within `SAFE_RANGE` are exact. Otherwise, each operation errs by at most 2^-53 of
    /// its result, and no result is above the total. Reading a weight, restating it and adding up
    /// its shares take fewer than 32 operations for each addend. The constant covers the fields
    /// that the restatement as a cut takes for noise, which are below 10^-13 of the total.
    pub(crate) fn worst_error(self, value: f64) -> f64 {
        let near = self.up_to(value);
        match near.all_integers && near.suits_doubles() {
            true => 0.0,
            false => 16.0 * f64::EPSILON * (near.addends + 32.0) * near.total,
        }
    }

    /// The number of steps to 1 on the grid of all values, if no error near `value` is over a
    /// quarter of a step. Doubles then put unequal values in their true order.
    fn clear_grid(self, value: f64) -> Option<f64> {
        let steps = POWERS_OF_TEN.get(self.places).copied();
        steps.filter(|steps| 4.0 * steps * self.worst_error(value) <= 1.0)
    }

    /// Whether it proves `value` optimal that doubles show nothing better.
    pub(crate) fn trusts_doubles(self, value: f64) -> bool {
        let is_negligible = self.worst_error(value) <= NEGLIGIBLE * value.abs().max(self.smallest);
        self.up_to(value).suits_doubles() && (self.clear_grid(value).is_some() || is_negligible)
    }

    /// The same for sums of [`Number`]s, where integers are exact until they overflow, and all
    /// other answers come out worse by at least `lead`.
    pub(crate) fn trusts_numbers(self, value: Number, lead: f64) -> bool {
        const NO_OVERFLOW: f64 = 1e38;
        let value = value.to_f64();
        self.all_integers && self.up_to(value).total < NO_OVERFLOW
            || lead > 2.0 * self.worst_error(value)
            || self.trusts_doubles(value)
    }

    /// A true lower bound on all values, from a lower `bound` on those of a working copy.
    pub(crate) fn lower_bound(self, bound: f64) -> f64 {
        // The second share is for the rounding here, and in changing the bound's units.
        let least = bound - self.worst_error(bound) - 4.0 * f64::EPSILON * bound.abs();
        match self.clear_grid(bound) {
            Some(steps) => (least * steps).ceil() / steps,
            None if self.all_integers => least.ceil(),
            None => least,
        }
    }

    /// Whether a sum that comes out as `value` is a `bound` from [`lower_bound`](Self::lower_bound):
    /// truly where values lie on a clear grid, and otherwise as nearly as in any proof in doubles.
    pub(crate) fn is_at(self, value: Number, bound: Number) -> bool {
        let (real, gap) = (value.to_f64(), (value.to_f64() - bound.to_f64()).abs());
        match self.clear_grid(real) {
            _ if self.all_integers => matches!(value, Number::Integer(_)) && value == bound,
            Some(steps) => gap * steps < 0.5,
            // The bound was lowered by one such error, and it and the value have one each.
            None => gap <= 3.0 * self.worst_error(real) && self.trusts_doubles(real),
        }
    }

    /// Whether sums of [`Number`]s notice every coefficient.
    pub(crate) fn suits_numbers(self) -> bool {
        self.all_integers || self.suits_doubles()
    }

    /// Whether doubles hold every sum of these integers, or they are not all integers anyway.
    pub(crate) fn is_exportable(self) -> bool {
        !self.all_integers || self.at_any_price().total < WHOLE_DOUBLES
    }

    /// Whether sums of doubles are exact for integers, and notice every coefficient otherwise.
    pub(crate) fn suits_doubles(self) -> bool {
        self.total / SAFE_RANGE < if self.all_integers { 1.0 } else { self.smallest }
    }
}
