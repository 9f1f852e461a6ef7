//! Exact fractions, for values that rows define.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive};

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

/// The library's own takes quadratic time even if one number is small, or divides the other. Along a
/// chain of derived values that is the usual case, and a few of Euclid's steps end it.
fn divisor<T: Integer + Signed + Clone>(one: &T, other: &T) -> T {
    let (mut one, mut other) = (one.abs(), other.abs());
    for _ in 0..4 {
        if other.is_zero() {
            return one;
        }
        (one, other) = (other.clone(), one % other);
    }
    one.gcd(&other)
}

// These two reduce by divisors of the operands, as in Knuth's section 4.5.1.

fn sum(one: BigRational, other: BigRational) -> BigRational {
    let ((a, b), (c, d)) = (one.into_raw(), other.into_raw());
    let shared = divisor(&b, &d);
    let top = a * (&d / &shared) + c * (&b / &shared);
    let rest = divisor(&top, &shared);
    BigRational::new_raw(top / &rest, b / shared * (d / rest))
}

fn product(one: BigRational, other: BigRational) -> BigRational {
    let ((a, b), (c, d)) = (one.into_raw(), other.into_raw());
    let (first, second) = (divisor(&a, &d), divisor(&c, &b));
    BigRational::new_raw(a / &first * (c / &second), b / second * (d / first))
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
        self.combine(other, i128::checked_add, sum)
    }
}

impl Sub for Fraction {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.combine(other, i128::checked_sub, |a, b| sum(a, -b))
    }
}

impl Mul for Fraction {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        self.combine(other, i128::checked_mul, product)
    }
}

impl Div for Fraction {
    type Output = Self;

    /// `other` is not 0.
    fn div(self, other: Self) -> Self {
        self.combine(
            other,
            |a, b| (a.checked_rem(b)? == 0).then(|| a / b),
            |a, b| product(a, b.recip()),
        )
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_are_the_librarys_in_lowest_terms() {
        let parts = [-36, -7, 0, 1, 10, 21, 10i128.pow(30) + 5];
        let ratios = parts.iter().flat_map(|&top| {
            [1, 4, 35, 10i128.pow(30)].map(|it| BigRational::new(top.into(), it.into()))
        });
        for (a, b) in ratios.clone().flat_map(|a| ratios.clone().map(move |b| (a.clone(), b))) {
            assert_eq!(sum(a.clone(), b.clone()).into_raw(), (&a + &b).into_raw());
            assert_eq!(product(a.clone(), b.clone()).into_raw(), (a * b).into_raw());
        }
    }
}
