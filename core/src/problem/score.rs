//! Exact objective values, and how they compare.

use core::fmt::Debug;

/// Whether lower or higher values are better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Sense {
    /// Lower is better.
    #[default]
    Minimize,
    /// Higher is better.
    Maximize,
}

impl Sense {
    /// Whether `value` is strictly better than `other`.
    pub fn prefers<T: PartialOrd>(self, value: T, other: T) -> bool {
        match self {
            Self::Minimize => value < other,
            Self::Maximize => value > other,
        }
    }
}

/// A type of objective values, whose default is zero.
pub trait Value: Copy + Default + PartialOrd + Debug {
    /// The sum. It must not panic: integers wrap.
    fn plus(self, other: Self) -> Self;

    /// The difference, if it undoes a sum exactly.
    #[doc(hidden)]
    fn minus(self, _other: Self) -> Option<Self> {
        None
    }

    /// `integer`, if this is a type of integers.
    #[doc(hidden)]
    fn from_integer(_integer: i64) -> Option<Self> {
        None
    }
}

macro_rules! integer_values {
    ($($integer:ty),*) => {$(
        impl Value for $integer {
            #[inline]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline]
            fn minus(self, other: Self) -> Option<Self> {
                Some(self.wrapping_sub(other))
            }

            #[inline]
            fn from_integer(integer: i64) -> Option<Self> {
                Some(integer as Self)
            }
        }
    )*};
}
integer_values!(i32, i64);

impl Value for f32 {
    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }
}

impl Value for f64 {
    #[inline]
    fn plus(self, other: Self) -> Self {
        self + other
    }
}

/// How good an assignment is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Score<T> {
    /// The objective, without any penalty.
    pub value: T,
    /// How many hard constraints are broken.
    pub violations: u32,
}

impl<T> Score<T> {
    /// The score of an assignment that breaks no constraint.
    pub const fn feasible(value: T) -> Self {
        Self { value, violations: 0 }
    }

    /// Whether no hard constraint is broken.
    pub const fn is_feasible(&self) -> bool {
        self.violations == 0
    }
}

impl<T: PartialOrd> Score<T> {
    /// Whether this is strictly better than `other`: first by violations, then by value.
    pub fn beats(&self, other: &Self, sense: Sense) -> bool {
        self.violations < other.violations
            || self.violations == other.violations && sense.prefers(&self.value, &other.value)
    }

    /// Whether this is feasible and at least as good as `goal`.
    pub fn reaches(&self, goal: &T, sense: Sense) -> bool {
        self.is_feasible() && (self.value == *goal || sense.prefers(&self.value, goal))
    }
}

impl<T: Value> Score<T> {
    /// This score without a `part` of it; `None` if rounding would leave a trace of the part.
    pub(crate) fn minus(self, part: Self) -> Option<Self> {
        Some(Self {
            value: self.value.minus(part.value)?,
            violations: self.violations.wrapping_sub(part.violations),
        })
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let violations = self.violations.saturating_add(other.violations);
        Self { value: self.value.plus(other.value), violations }
    }
}
