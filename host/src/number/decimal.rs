//! Numbers as the decimals that people write, for sums that must be exact.

use super::Number;

/// `digits` times 10 to the power of `exponent`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decimal {
    digits: i128,
    exponent: i32,
}

impl Decimal {
    /// A double stands for the shortest decimal that it is the nearest to.
    pub(crate) fn of(number: Number) -> Self {
        let real = match number {
            Number::Integer(digits) => return Self { digits, exponent: 0 },
            Number::Real(real) => format!("{real:e}"),
        };
        let (mantissa, exponent) = real.split_once('e').unwrap_or((&real, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        let digits = mantissa.replace('.', "").parse().unwrap_or(0);
        Self { digits, exponent: exponent.parse().unwrap_or(0) - places }
    }

    /// The number that has these `digits`, of which `places` are after the point.
    pub(crate) fn number(digits: i128, places: u32) -> Number {
        match 10i128.checked_pow(places).filter(|unit| digits % unit == 0) {
            Some(unit) => Number::Integer(digits / unit),
            None => format!("{digits}e-{places}").parse::<f64>().unwrap_or(0.0).into(),
        }
    }

    /// The digits after its point.
    pub(crate) fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// Its digits with so many `places`, which are at least its own; `None` if they are too many.
    pub(crate) fn digits(self, places: u32) -> Option<i128> {
        match self.digits {
            0 => Some(0),
            digits => {
                digits.checked_mul(10i128.checked_pow(places.checked_add_signed(self.exponent)?)?)
            }
        }
    }

    /// The sum as decimals add up, where 0.1 + 0.2 is 0.3.
    pub(crate) fn sum(one: Number, other: Number) -> Number {
        let (a, b) = (Self::of(one), Self::of(other));
        let places = a.places().max(b.places());
        let sum = a.digits(places).zip(b.digits(places)).and_then(|(a, b)| a.checked_add(b));
        sum.map_or(one + other, |sum| Self::number(sum, places))
    }

    /// The same for the product.
    pub(crate) fn product(one: Number, other: Number) -> Number {
        let (a, b) = (Self::of(one), Self::of(other));
        let product =
            a.digits(a.places()).zip(b.digits(b.places())).and_then(|(a, b)| a.checked_mul(b));
        product.map_or(one * other, |product| Self::number(product, a.places() + b.places()))
    }
}

/// The greatest common divisor, which is never negative.
pub(crate) fn divisor(a: i128, b: i128) -> i128 {
    match (u64::try_from(a.abs()), u64::try_from(b.abs())) {
        (Ok(mut a), Ok(mut b)) => {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a.into()
        }
        _ if b == 0 => a.abs(),
        _ => divisor(b, a % b),
    }
}
