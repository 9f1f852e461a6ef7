//! Whether sums of an instance's coefficients can prove anything.

use super::{Number, WHOLE_DOUBLES};

/// How far sums of some coefficients can be trusted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    all_integers: bool,
    /// The sum of the magnitudes.
    total: f64,
    smallest: f64,
}

impl Precision {
    /// The ratio of a sum to its last significant digit that leaves room for halving and rounding.
    const SAFE_RANGE: f64 = (1u64 << 44) as f64;

    pub(crate) fn of(coefficients: impl Iterator<Item = Number>) -> Self {
        let none = Self { all_integers: true, total: 0.0, smallest: f64::MAX };
        coefficients.filter(|&number| number != Number::ZERO).fold(none, |so_far, number| Self {
            all_integers: so_far.all_integers && matches!(number, Number::Integer(_)),
            total: so_far.total + number.to_f64().abs(),
            smallest: so_far.smallest.min(number.to_f64().abs()),
        })
    }

    /// That of integers with this `total` of magnitudes, and the `smallest` that is not 0.
    pub(super) fn of_integers(total: f64, smallest: Option<f64>) -> Self {
        Self { all_integers: true, total, smallest: smallest.unwrap_or(f64::MAX) }
    }

    /// That of coefficients of which only one counts at a time, and none is above `largest`.
    pub(crate) fn one_at_a_time(self, largest: f64) -> Self {
        // The search takes differences of them.
        Self { total: self.total.min(2.0 * largest), ..self }
    }

    /// That of both sets of coefficients together.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            all_integers: self.all_integers && other.all_integers,
            total: self.total + other.total,
            smallest: self.smallest.min(other.smallest),
        }
    }

    pub(crate) fn is_whole(self) -> bool {
        self.all_integers
    }

    /// How far apart two orders of adding up can come out.
    pub(crate) fn rounding_error(self) -> f64 {
        1e-14 * self.total
    }

    /// Whether sums of [`Number`]s notice every coefficient.
    pub(crate) fn suits_numbers(self) -> bool {
        self.all_integers || self.suits_doubles()
    }

    /// Whether doubles hold every sum of these integers, or they are not all integers anyway.
    pub(crate) fn is_exportable(self) -> bool {
        !self.all_integers || self.total < WHOLE_DOUBLES
    }

    /// Whether sums of doubles are exact for integers, and notice every coefficient otherwise.
    pub(crate) fn suits_doubles(self) -> bool {
        self.total / Self::SAFE_RANGE < if self.all_integers { 1.0 } else { self.smallest }
    }
}
