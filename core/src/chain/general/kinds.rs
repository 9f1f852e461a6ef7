//! Naming the kinds of term in a polynomial, so that a program links the chain for no others.

use core::ops::Range;

use super::{PairTerms, Policy, Walk};
use crate::problems::polynomial::Factor;
use crate::{Chain, Polynomial, Weights};

/// The policies that a model without rows takes turns with.
const ROWLESS: u8 = 1 << 6;
/// Tabu search, and pair terms beside the polynomial. Only the desktop's search has them.
const DESKTOP: u8 = 1 << 7;

/// What the plain chain links.
pub const EVERY_KIND: u8 = if cfg!(target_os = "none") { !DESKTOP } else { u8::MAX };

/// [`Chain`] on a [`Polynomial`] with products, and beyond those only the `KINDS` of term that it names.
/// It gives the same answers, and links neither the other kinds nor the policies that go with them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChainFor<const KINDS: u8>(Chain);

impl<const KINDS: u8> From<ChainFor<KINDS>> for Chain {
    fn from(method: ChainFor<KINDS>) -> Self {
        method.0
    }
}

impl Chain {
    /// A kind of term for [`only`](Self::only): rows. A model for which they are named must have one.
    pub const ROWS: u8 = 1;
    /// Another: tables of costs, and lists of allowed combinations.
    pub const TABLES: u8 = 2;

    /// The same method for products and these `KINDS` of term, which `polychoice export` writes with a
    /// model. A solver for any other model is [`Error::BadSetting`](crate::Error::BadSetting).
    pub const fn only<const KINDS: u8>(self) -> ChainFor<KINDS> {
        const { assert!(KINDS & !(Self::ROWS | Self::TABLES) == 0, "no such kind of term") };
        ChainFor(self)
    }

    /// The kinds of term that [`only`](Self::only) must name for `problem`.
    pub fn kinds_of<S: Weights>(problem: &Polynomial<S>) -> u8 {
        let has_tables = Factor::all(problem.tables.factors).any(|(_, it)| !it.is_product());
        u8::from(problem.rows() > 0) * Self::ROWS + u8::from(has_tables) * Self::TABLES
    }
}

impl<'a, S: Weights, const KINDS: u8> Walk<'a, S, KINDS> {
    pub(super) const ROWS: bool = KINDS & Chain::ROWS != 0;
    pub(super) const TABLES: bool = KINDS & Chain::TABLES != 0;
    pub(super) const ROWLESS: bool = !Self::ROWS || KINDS & ROWLESS != 0;
    pub(super) const DESKTOP: bool = KINDS & DESKTOP != 0;

    pub(super) fn is_linked_for(problem: &Polynomial<S>) -> bool {
        (Self::TABLES || Chain::kinds_of(problem) & Chain::TABLES == 0)
            && if problem.rows() > 0 { Self::ROWS } else { Self::ROWLESS }
    }

    #[inline(always)]
    pub(super) fn has_rows(&self) -> bool {
        Self::ROWS && !self.ledger.rows.is_empty()
    }

    /// The row that has this number among the terms.
    #[inline(always)]
    pub(super) fn row(&self, number: u32) -> Option<usize> {
        if Self::ROWS { self.ledger.row(number) } else { None }
    }

    /// The entries of a group's tables and lists of allowed combinations.
    #[inline(always)]
    pub(super) fn tables_of(&self, group: u32) -> Range<u32> {
        if Self::TABLES { self.ledger.others_of(group) } else { 0..0 }
    }

    #[inline(always)]
    pub(super) fn fades(&self) -> bool {
        Self::ROWLESS && self.course.policy == Policy::Fading
    }

    #[inline(always)]
    pub(super) fn pairs(&self) -> Option<&'a dyn PairTerms> {
        if Self::DESKTOP { self.pairs } else { None }
    }
}
