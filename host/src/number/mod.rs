//! Coefficients and objective values: exact integers where the input has them, doubles otherwise.

mod decimal;
mod figure;
mod fraction;
mod list;
mod precision;

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg};
use std::str::FromStr;

pub(crate) use decimal::{Decimal, divisor};
pub(crate) use figure::{Figure, Floats, denominator};
pub(crate) use fraction::Fraction;
pub(crate) use list::Numbers;
pub(crate) use precision::Precision;

use crate::Error;
use crate::error::{Result, ensure, quoted};

/// Sums of a billion such integers still fit an `i128`.
const LARGEST_INTEGER: u128 = 10u128.pow(28);
/// Sums of such reals are still finite.
const LARGEST_REAL: f64 = 1e290;
/// Doubles hold every integer below this.
const WHOLE_DOUBLES: f64 = (1u64 << 53) as f64;

/// A coefficient or an objective value. Sums of integers stay exact.
#[derive(Clone, Copy, Debug, serde::Serialize)]
#[serde(untagged)]
pub enum Number {
    /// An exact value.
    Integer(i128),
    /// A value in double precision.
    Real(f64),
}

impl Number {
    pub(crate) const ZERO: Self = Self::Integer(0);
    pub(crate) const ONE: Self = Self::Integer(1);

    /// The nearest double.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self {
            // The conversion from 64 bits is an instruction; that from 128 is a library call.
            Self::Integer(value) => {
                i64::try_from(value).map_or_else(|_| value as f64, |small| small as f64)
            }
            Self::Real(value) => value,
        }
    }

    /// Refuses a coefficient that is not finite, or so large that sums could overflow.
    pub(crate) fn checked(self) -> Result<Self> {
        match self {
            Self::Integer(value) => ensure!(
                value.unsigned_abs() <= LARGEST_INTEGER,
                "{value} is too large to add up exactly: the limit for integers is 10^28"
            ),
            Self::Real(value) => {
                ensure!(value.is_finite(), "{value} is not a finite number");
                ensure!(value.abs() <= LARGEST_REAL, "{value:e} is too large: the limit is 1e290");
            }
        }
        Ok(self)
    }

    /// Half of this, which is an integer if this is an even one.
    pub(crate) fn halved(self) -> Self {
        match self {
            Self::Integer(even) if even % 2 == 0 => Self::Integer(even / 2),
            other => Self::Real(other.to_f64() / 2.0),
        }
    }

    fn combine(
        self,
        other: Self,
        exact: fn(i128, i128) -> Option<i128>,
        real: fn(f64, f64) -> f64,
    ) -> Self {
        if let (Self::Integer(a), Self::Integer(b)) = (self, other)
            && let Some(result) = exact(a, b)
        {
            return Self::Integer(result);
        }
        Self::Real(real(self.to_f64(), other.to_f64()))
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Number {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::Integer(value as i128)
            }
        }
    )*};
}
from_integers!(i32, i64, i128, u32, u64, usize);

impl From<f64> for Number {
    /// A whole number becomes an integer: programs often write 3 as `3.0`.
    fn from(value: f64) -> Self {
        match value.fract() == 0.0 && value.abs() < WHOLE_DOUBLES {
            true => Self::Integer((value as i64).into()),
            false => Self::Real(value),
        }
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Word processors and some locales turn a hyphen into a typographic minus.
        if let Some(digits) =
            text.strip_prefix('\u{2212}').filter(|rest| !rest.starts_with('\u{2212}'))
        {
            return format!("-{digits}").parse();
        }
        if let Ok(integer) = text.parse::<i128>() {
            return Ok(Self::Integer(integer));
        }
        match text.parse::<f64>() {
            Ok(real) if real.is_finite() => {
                let is_large = (WHOLE_DOUBLES..=LARGEST_INTEGER as f64).contains(&real.abs());
                Ok(is_large
                    .then(|| whole_decimal(text))
                    .flatten()
                    .map_or(real.into(), Self::Integer))
            }
            Ok(_) => Err(Error::new(format!("{} is not a finite number", quoted(text)))),
            Err(_) if text.replace(',', ".").parse::<f64>().is_ok() => {
                Err(Error::new(format!("{} is not a number", quoted(text)))
                    .help("write decimals with a point, and no thousands separators"))
            }
            Err(_) => Err(Error::new(format!("{} is not a number", quoted(text)))),
        }
    }
}

/// The exact value of a decimal such as `1e17` or `10000000000000001.0`, if it is whole.
fn whole_decimal(text: &str) -> Option<i128> {
    let whole = Decimal::parse(text).filter(|decimal| decimal.places() == 0)?;
    whole.digits(0).filter(|value| value.unsigned_abs() <= LARGEST_INTEGER)
}

impl Number {
    /// For people: a real to 15 digits, which hides what a short sum of decimals has lost.
    pub(crate) fn readable(self) -> Self {
        match self {
            Self::Real(value) => format!("{value:.14e}").parse().map_or(self, Self::Real),
            Self::Integer(_) => self,
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(value) => value.fmt(f),
            Self::Real(value) if value == 0.0 || (1e-5..1e16).contains(&value.abs()) => {
                value.fmt(f)
            }
            Self::Real(value) => fmt::LowerExp::fmt(&value, f),
        }
    }
}

impl Add for Number {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.combine(other, i128::checked_add, f64::add)
    }
}

impl Mul for Number {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.combine(other, i128::checked_mul, f64::mul)
    }
}

impl Neg for Number {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        match self {
            Self::Integer(value) => {
                value.checked_neg().map_or(Self::Real(-(value as f64)), Self::Integer)
            }
            Self::Real(value) => Self::Real(-value),
        }
    }
}

impl Sum for Number {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.partial_cmp(b),
            _ => match self.to_f64().partial_cmp(&other.to_f64())? {
                // An integer may have been rounded to the double, which is then whole.
                Ordering::Equal => Some(match (*self, *other) {
                    (Self::Integer(a), Self::Real(b)) => a.cmp(&(b as i128)),
                    (Self::Real(a), Self::Integer(b)) => (a as i128).cmp(&b),
                    _ => Ordering::Equal,
                }),
                order => Some(order),
            },
        }
    }
}
