//! Products of spins, kept as they are stated.

use super::Products;
use crate::error::Result;
use crate::number::Numbers;
use crate::{Literal, Number, memory};

/// A weight times spins and literals. No group is a spin twice, or both a spin and in a literal.
#[derive(Clone, Copy)]
pub(crate) struct SpinTerm<'a> {
    pub(crate) weight: Number,
    /// Each holds where its spin is 1.
    pub(crate) spins: &'a [Literal],
    pub(crate) literals: &'a [Literal],
}

impl SpinTerm<'_> {
    /// 1, -1 or 0.
    #[inline]
    pub(crate) fn product(&self, assignment: &[u32]) -> i64 {
        let is_odd =
            self.spins.iter().fold(0, |odd, spin| odd ^ 1 ^ assignment[spin.group as usize]);
        i64::from(self.literals.iter().all(|literal| literal.holds(assignment)))
            * (1 - 2 * i64::from(is_odd))
    }

    pub(crate) fn value(&self, assignment: &[u32]) -> Number {
        self.weight * self.product(assignment).into()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SpinTerms {
    /// The spins of each term, and then its literals.
    pub(crate) factors: Products,
    spin_counts: Vec<u32>,
    pub(crate) weights: Numbers,
}

impl SpinTerms {
    /// Adds a term over groups of these `sizes`, or changes nothing.
    pub(crate) fn push(&mut self, term: SpinTerm, sizes: &[u32]) -> Result<()> {
        memory::reserve(&mut self.spin_counts, 1, "the terms")?;
        self.factors.push(term.spins.iter().chain(term.literals).copied(), sizes)?;
        self.weights.push(term.weight).inspect_err(|_| self.factors.pop())?;
        self.spin_counts.push(term.spins.len() as u32);
        Ok(())
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> SpinTerm<'_> {
        let (spins, literals) = self.factors.get(index).split_at(self.spin_counts[index] as usize);
        SpinTerm { weight: self.weights.get(index), spins, literals }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = SpinTerm<'_>> + Clone {
        (0..self.spin_counts.len()).map(|index| self.get(index))
    }
}
