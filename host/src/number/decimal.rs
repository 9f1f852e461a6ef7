//! Numbers as the decimals that people write, for sums that must be exact.

use std::ops::Neg;

use super::Number;

/// `digits` times 10 to the power of `exponent`. They end in no 0 after the point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decimal {
    digits: i128,
    exponent: i32,
}

impl Decimal {
    fn new(mut digits: i128, mut exponent: i32) -> Self {
        while exponent < 0 && digits % 10 == 0 {
            (digits, exponent) = (digits / 10, exponent + 1);
        }
        Self { digits, exponent }
    }

    /// A double stands for the shortest decimal that it is the nearest to.
    pub(crate) fn of(number: Number) -> Self {
        match number {
            Number::Integer(digits) => Self { digits, exponent: 0 },
            Number::Real(real) => Self::parse(&format!("{real:e}")).unwrap_or_default(),
        }
    }

    /// The value of the text of a number; `None` if it has too many digits.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
        let (mut digits, mut zeros) = (0i128, 0);
        for digit in mantissa.chars().filter_map(|it| it.to_digit(10)) {
            zeros += u32::from(digits != 0);
            if digit != 0 {
                let shifted =
                    digits.checked_mul(10i128.checked_pow(std::mem::take(&mut zeros))?)?;
                digits = shifted.checked_add(digit.into())?;
            }
        }
        if digits == 0 {
            return Some(Self::default());
        }
        let exponent = i64::from(exponent.parse::<i32>().ok()?) + i64::from(zeros) - places as i64;
        let sign = if mantissa.starts_with(['-', '\u{2212}']) { -1 } else { 1 };
        Some(Self { digits: sign * digits, exponent: i16::try_from(exponent).ok()?.into() })
    }

    /// The number that has these `digits`, of which `places` are after the point.
    pub(crate) fn number(digits: i128, places: u32) -> Number {
        if places == 0 {
            return Number::Integer(digits);
        }
        match 10i128.checked_pow(places).filter(|unit| digits % unit == 0) {
            Some(unit) => Number::Integer(digits / unit),
            None => format!("{digits}e-{places}").parse::<f64>().unwrap_or(0.0).into(),
        }
    }

    pub(crate) fn nearest(self) -> Number {
        match self.digits(self.places()) {
            Some(digits) => Self::number(digits, self.places()),
            None => Number::Real(self.digits as f64 * libm::exp10(self.exponent.into())),
        }
    }

    /// Its digits, and the power of ten that they are multiplied by.
    pub(super) fn parts(self) -> (i128, i32) {
        (self.digits, self.exponent)
    }

    pub(crate) fn is_zero(self) -> bool {
        self.digits == 0
    }

    pub(crate) fn is_negative(self) -> bool {
        self.digits < 0
    }

    /// The digits after its point.
    pub(crate) fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// Those from the first that is not 0, of a number that is not whole.
    pub(crate) fn significant_digits(self) -> u32 {
        self.digits.unsigned_abs().checked_ilog10().map_or(0, |power| power + 1)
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

    /// `None` if the sum has too many digits.
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        let places = self.places().max(other.places());
        let digits = self.digits(places)?.checked_add(other.digits(places)?)?;
        Some(Self::new(digits, -(places as i32)))
    }

    /// `None` if the product has too many digits.
    pub(crate) fn times(self, other: Self) -> Option<Self> {
        let exponent = i16::try_from(self.exponent + other.exponent).ok()?;
        Some(Self::new(self.digits.checked_mul(other.digits)?, exponent.into()))
    }

    /// The sum as decimals add up, where 0.1 + 0.2 is 0.3.
    pub(crate) fn sum(one: Number, other: Number) -> Number {
        Self::of(one).plus(Self::of(other)).map_or(one + other, Self::nearest)
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self { digits: self.digits.saturating_neg(), ..self }
    }
}

/// The greatest common divisor, which is never negative.
pub(crate) fn divisor(a: i128, b: i128) -> i128 {
    match (u64::try_from(a.abs()), u64::try_from(b.abs())) {
        (Ok(a), Ok(b)) => polychoice_kernels::divisor(a, b).into(),
        _ if b == 0 => a.abs(),
        _ => divisor(b, a % b),
    }
}
