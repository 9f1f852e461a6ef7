//! Compact storage for many coefficients.

use super::Number;
use crate::error::Result;
use crate::memory;

/// A list of coefficients, which takes four bytes each while all are small integers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    /// The leading small integers; from the first other number on, all go in `rest`.
    small: Vec<i32>,
    rest: Vec<Number>,
}

impl Numbers {
    pub(crate) fn push(&mut self, number: Number) -> Result<()> {
        if let (Number::Integer(integer), true) = (number.checked()?, self.rest.is_empty())
            && let Ok(small) = i32::try_from(integer)
        {
            memory::reserve(&mut self.small, 1, "the coefficients")?;
            self.small.push(small);
        } else {
            memory::reserve(&mut self.rest, 1, "the coefficients")?;
            self.rest.push(number);
        }
        Ok(())
    }

    pub(crate) fn get(&self, index: usize) -> Number {
        self.small.get(index).map_or_else(|| self.rest[index - self.small.len()], |&it| it.into())
    }

    pub(crate) fn map(&self, change: impl Fn(Number) -> Number) -> Result<Self> {
        let mut changed = Self::default();
        self.iter().try_for_each(|number| changed.push(change(number))).map(|()| changed)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Number> + Clone {
        self.small.iter().map(|&small| small.into()).chain(self.rest.iter().copied())
    }
}
