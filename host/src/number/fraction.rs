//! Exact fractions, for values that rows define.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_rational::BigRational;
use num_traits::{Pow, ToPrimitive};

use super::{Decimal, Number};

/// Most are small and whole, and those take no allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fraction {
    Whole(i128),
    /// Any other.
    Long(Box<BigRational>),
}

impl Fraction {
    pub(crate) const ZERO: Self = Self::Whole(0);

    /// The decimal that prints `number`.
    pub(crate) fn of(number: Number) -> Self {
        let (digits, exponent) = Decimal::of(number).parts();
        Self::Whole(digits) * Self::power_of_ten(exponent)
    }

    pub(crate) fn power_of_ten(exponent: i32) -> Self {
        match u32::try_from(exponent).ok().and_then(|it| 10i128.checked_pow(it)) {
            Some(power) => Self::Whole(power),
            None => Self::shortened(Self::Whole(10).long().pow(exponent)),
        }
    }

    fn long(&self) -> BigRational {
        match self {
            Self::Whole(whole) => BigRational::from_integer((*whole).into()),
            Self::Long(ratio) => (**ratio).clone(),
        }
    }

    fn shortened(ratio: BigRational) -> Self {
        let whole = ratio.is_integer().then(|| ratio.numer().to_i128()).flatten();
        whole.map_or_else(|| Self::Long(Box::new(ratio)), Self::Whole)
    }

    #[inline]
    fn combine(
        self,
        other: Self,
        whole: fn(i128, i128) -> Option<i128>,
        long: fn(BigRational, BigRational) -> BigRational,
    ) -> Self {
        if let (&Self::Whole(a), &Self::Whole(b)) = (&self, &other)
            && let Some(result) = whole(a, b)
        {
            return Self::Whole(result);
        }
        Self::shortened(long(self.long(), other.long()))
    }

    pub(crate) fn ceil(self) -> Self {
        match self {
            Self::Whole(_) => self,
            Self::Long(ratio) => Self::shortened(ratio.ceil()),
        }
    }

    pub(crate) fn abs(self) -> Self {
        if self < Self::ZERO { -self } else { self }
    }

    /// The nearest number.
    pub(crate) fn number(&self) -> Number {
        match self {
            Self::Whole(whole) => Number::Integer(*whole),
            Self::Long(ratio) => {
                Number::Real(ratio.to_f64().unwrap_or(f64::MAX).clamp(f64::MIN, f64::MAX))
            }
        }
    }

    /// The same, where so many of its digits are after the point.
    pub(crate) fn with_places(self, places: u32) -> Number {
        match self {
            Self::Whole(digits) => Decimal::number(digits, places),
            long => (long / Self::power_of_ten(places as i32)).number(),
        }
    }
}

impl From<i128> for Fraction {
    fn from(whole: i128) -> Self {
        Self::Whole(whole)
    }
}

impl Add for Fraction {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.combine(other, i128::checked_add, Add::add)
    }
}

impl Sub for Fraction {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.combine(other, i128::checked_sub, Sub::sub)
    }
}

impl Mul for Fraction {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.combine(other, i128::checked_mul, Mul::mul)
    }
}

impl Div for Fraction {
    type Output = Self;

    /// `other` is not 0.
    fn div(self, other: Self) -> Self {
        self.combine(other, |a, b| (a.checked_rem(b)? == 0).then(|| a / b), Div::div)
    }
}

impl Neg for Fraction {
    type Output = Self;

    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Ord for Fraction {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Self::Whole(a), Self::Whole(b)) => a.cmp(b),
            _ => self.long().cmp(&other.long()),
        }
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
