//! A number of a row, and how far from it the value that was meant may be.

use std::ops::{Add, Mul, Neg};

use super::{Decimal, Fraction, Number};
use crate::Error;
use crate::error::{Result, quoted};

/// A number with so many significant digits was rounded when it was written.
const ROUNDED_DIGITS: u32 = 12;
/// A single that was rounded takes at least so many digits to write out.
const SINGLE_DIGITS: u32 = 8;
/// The room for a few operations, as a share of the number: 45 units in the last place of a
/// double, since a difference such as 10.1 - 10 loses many, and 4 in that of a single.
const DOUBLE_ROOM: f64 = 1e-14;
const SINGLE_ROOM: f64 = 5e-7;
/// The most that numerator times denominator may be, for a shorter number to be taken for a rounded
/// fraction. A decimal that was meant as written is then so near one about once in a thousand.
const SIMPLE_AS_DOUBLE: f64 = 1e8;
const SIMPLE_AS_SINGLE: f64 = 1e3;

/// The floats in which numbers are known to have been computed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Floats {
    /// Any. A single then shows only by its value.
    #[default]
    Unknown,
    Single,
    /// None: a reader has derived them exactly.
    None,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Figure {
    /// The nearest to `decimal`.
    pub(crate) number: Number,
    pub(crate) decimal: Decimal,
    /// It stands for any value within this distance; 0 if it is exact.
    pub(crate) doubt: f64,
}

impl Figure {
    pub(crate) fn exact(number: Number) -> Self {
        Self { number, decimal: Decimal::of(number), doubt: 0.0 }
    }

    /// The exact value of `text`, with all its digits.
    pub(crate) fn written(text: &str) -> Result<Self> {
        let number = text.parse().and_then(Number::checked)?;
        let refusal =
            || Error::new(format!("{} has too many digits to add up exactly", quoted(text)));
        let decimal = Decimal::parse(text).ok_or_else(refusal)?;
        Ok(Self { number, decimal, doubt: 0.0 })
    }

    /// A number from another program. Whole numbers and short decimals are exact.
    pub(crate) fn rounded(number: Number, floats: Floats) -> Self {
        let exact = Self::exact(number);
        let (real, digits) = (number.to_f64().abs(), exact.decimal.significant_digits());
        if exact.decimal.places() == 0 || digits < SINGLE_DIGITS {
            return exact;
        }
        let half_unit = 0.5 * libm::exp10(-f64::from(exact.decimal.places()));
        let single = f64::from(real as f32);
        let from_single = (real - single).abs();
        let is_long = digits >= ROUNDED_DIGITS;
        let is_single = match floats {
            Floats::None => return exact,
            Floats::Single => is_long || from_single == 0.0,
            _ if is_long => from_single <= half_unit,
            // Written to twelve digits, the single 0.1 is 0.10000000149, without its last zero.
            _ => {
                let zeros = ROUNDED_DIGITS - digits;
                let shown = if zeros <= 2 { libm::exp10(zeros.into()) } else { 1.0 };
                from_single > 0.0
                    && from_single * shown <= half_unit
                    // A single's own eight or nine digits are too few to tell it by them alone.
                    && (zeros <= 2 || is_near_fraction(single, 6e-8 * single, SIMPLE_AS_SINGLE))
            }
        };
        // A twelfth digit of 0 is not written: 1/21 is 0.047619047619.
        let half_twelfth = half_unit / libm::exp10(ROUNDED_DIGITS.saturating_sub(digits).into());
        let is_long = is_long || is_near_fraction(real, half_twelfth, SIMPLE_AS_DOUBLE);
        match (is_single, is_long) {
            (true, _) => Self { doubt: half_unit + SINGLE_ROOM * real, ..exact },
            (_, true) => Self { doubt: half_twelfth + DOUBLE_ROOM * real, ..exact },
            _ => exact,
        }
    }

    /// `value`, in doubt only as far as its double is not that.
    pub(crate) fn of_fraction(value: &Fraction) -> Self {
        let nearest = Self::exact(value.number());
        let is_exact = Fraction::of(nearest.number) == *value;
        Self { doubt: if is_exact { 0.0 } else { DOUBLE_ROOM * nearest.to_f64().abs() }, ..nearest }
    }

    /// The decimal places that a row needs for it. A doubt is rounded up to a tenth of the last, so one
    /// that is far finer than the digits needs more.
    pub(crate) fn places(self) -> u32 {
        const FAR_FINER: u32 = 6;
        const MOST: f64 = 24.0;
        let own = self.decimal.places();
        let of_doubt =
            if self.doubt > 0.0 { (-libm::log10(self.doubt)).min(MOST) as u32 } else { 0 };
        if of_doubt > own + FAR_FINER { of_doubt } else { own }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.decimal.is_zero() && self.doubt == 0.0
    }

    /// The greater, with the greater doubt.
    pub(crate) fn max(self, other: Self) -> Self {
        let is_less = self
            .decimal
            .plus(-other.decimal)
            .map_or(self.number < other.number, Decimal::is_negative);
        Self { doubt: self.doubt.max(other.doubt), ..if is_less { other } else { self } }
    }

    pub(crate) fn to_f64(self) -> f64 {
        self.number.to_f64()
    }

    /// The least and the greatest value that it stands for, to the precision of a double.
    pub(crate) fn range(self) -> [f64; 2] {
        [self.to_f64() - self.doubt, self.to_f64() + self.doubt]
    }

    /// Whether it is stated as the same number as `other`.
    pub(crate) fn is_written_as(self, other: Self) -> bool {
        self.decimal.plus(-other.decimal).is_some_and(Decimal::is_zero)
    }

    /// The `exact` result of an operation, or else the `nearest` double, which is in more doubt.
    fn result(exact: Option<Decimal>, nearest: Number, doubt: f64) -> Self {
        match exact {
            Some(decimal) => Self { number: decimal.nearest(), decimal, doubt },
            None => {
                Self { doubt: doubt + DOUBLE_ROOM * nearest.to_f64().abs(), ..Self::exact(nearest) }
            }
        }
    }
}

/// Whether `real` is within `distance` of a simple fraction, and is not that fraction itself.
fn is_near_fraction(real: f64, distance: f64, most_product: f64) -> bool {
    denominator(real, distance / real, most_product).is_some_and(|denominator| {
        let numerator = (real * denominator).round();
        numerator * denominator <= most_product && numerator / denominator != real
    })
}

/// The first denominator in the continued fraction of `ratio` that comes within a `share` of it,
/// unless its numerator is above `most`.
pub(crate) fn denominator(ratio: f64, share: f64, most: f64) -> Option<f64> {
    let (mut rest, mut previous, mut denominator) = (ratio, 0.0, 1.0);
    while ratio * denominator <= most {
        let multiple = ratio * denominator;
        if (multiple - multiple.round()).abs() <= share * multiple {
            return Some(denominator);
        }
        rest = 1.0 / rest.fract();
        (previous, denominator) = (denominator, rest.floor() * denominator + previous);
    }
    None
}

impl Neg for Figure {
    type Output = Self;

    fn neg(self) -> Self {
        Self { number: -self.number, decimal: -self.decimal, ..self }
    }
}

impl Add for Figure {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let doubt = self.doubt + other.doubt;
        Self::result(self.decimal.plus(other.decimal), self.number + other.number, doubt)
    }
}

impl Mul for Figure {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        /// The digits beyond a double's would use up those that a row may span.
        const MOST_DIGITS: u32 = 17;
        let [own, theirs] = [self, other].map(|it| it.to_f64().abs());
        let doubt = self.doubt * (theirs + other.doubt) + own * other.doubt;
        let exact = (self.decimal.times(other.decimal))
            .filter(|it| it.places() == 0 || it.significant_digits() <= MOST_DIGITS);
        Self::result(exact, self.number * other.number, doubt)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_and_singles_are_in_doubt_and_no_others() {
        let share = |real: f64, floats| Figure::rounded(real.into(), floats).doubt / real.abs();
        for exact in [0.1, 0.5, -1024.125, 0.333_333_333_33, 1e17, 1e-300, 123_456_789_012.0] {
            assert_eq!(share(exact, Floats::Unknown), 0.0, "{exact}");
        }
        for (real, floats, expected) in [
            (0.333_333_333_333, Floats::Unknown, 1.5e-12),
            (1.0 / 3.0, Floats::Unknown, 1e-14),
            (0.047_619_047_619, Floats::Unknown, 1.06e-12),
            (0.047_619_047_618, Floats::Unknown, 0.0),
            (12_345_678.91, Floats::Unknown, 0.0),
            (0.333_333_34, Floats::Unknown, 5.15e-7),
            (0.333_333_33, Floats::Unknown, 0.0),
            (1.000_000_1, Floats::Unknown, 0.0),
            (0.1f32.into(), Floats::Unknown, 5e-7),
            (0.100_000_001_49, Floats::Unknown, 5e-7),
            (0.333_333_343_267, Floats::Unknown, 5e-7),
            (1_000_000.125, Floats::Unknown, 0.0),
            (1_000_000.125, Floats::Single, 5e-7),
            (3.0 * f64::from(0.1f32), Floats::Single, 5e-7),
            (1_234_567.89, Floats::Single, 0.0),
            (0.25, Floats::Single, 0.0),
        ] {
            let found = share(real, floats);
            assert!((found - expected).abs() <= 0.02 * expected, "{real} {floats:?}: {found}");
        }
    }

    #[test]
    fn written_numbers_keep_all_their_digits() {
        for (text, digits, places) in [
            ("0.33333333333333333334", 33_333_333_333_333_333_334, 20),
            ("\u{2212}1.50e-3", -15, 4),
            ("+.5E1", 5, 0),
            ("9007199254740993.5", 90_071_992_547_409_935, 1),
            ("1e-400", 1, 400),
            ("0e-99999999999", 0, 0),
            ("1.00000000000000000000000000000000000000000000000", 1, 0),
            ("1200", 1200, 0),
        ] {
            let decimal = Figure::written(text).unwrap().decimal;
            assert_eq!(
                (decimal.digits(places), decimal.places()),
                (Some(digits), places),
                "{text}"
            );
        }
    }
}
