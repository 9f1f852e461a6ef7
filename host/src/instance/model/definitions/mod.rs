//! Values that are no decisions. A variable that nothing keeps from moving one way but some rows is
//! best at the tightest of their bounds, and one that an equation defines has no other value.

mod claims;
mod columns;
mod completion;
mod order;
mod ranges;

use claims::Claims;
use columns::Columns;

use super::{Amount, Model};

/// One of a row's two bounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side {
    pub(crate) row: u32,
    pub(crate) is_upper: bool,
}

/// How a value follows from the others. It starts at its bound, its *base*, and moves no further
/// from there than its sides demand, nor beyond its other bound.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    /// A bit is an integer here.
    pub(crate) amount: Amount,
    /// Whether its base is its upper bound.
    pub(crate) is_raised: bool,
    /// Each with its weight there.
    pub(crate) sides: Vec<(Side, i128)>,
    pub(crate) bond: Bond,
    /// Whether it has one side, which it makes tight unless it is at a bound.
    pub(crate) is_tight: bool,
}

/// What else there is to a definition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Bond {
    /// It is at its best.
    Best,
    /// It is one of several slacks of a row, which are used cheapest first.
    Slack,
    /// An equation leaves it no other value.
    Equation,
    /// A bit that other rows may want on though no side asks for it, so it starts at its own choice.
    Floor,
    /// It has no sides, but the formula with this number.
    Formula(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    /// Each after those that it depends on, but for the ring.
    pub(crate) list: Vec<Definition>,
    /// The places of those that depend on each other, and take the least values that meet their sides.
    pub(crate) ring: std::ops::Range<usize>,
    /// The sides of equations that hold by themselves once the other side defines a value.
    pub(crate) implied: Vec<Side>,
}

impl Side {
    pub(crate) fn opposite(self) -> Self {
        Self { is_upper: !self.is_upper, ..self }
    }

    /// The factor that makes it an upper bound.
    pub(crate) fn sign(self) -> i128 {
        if self.is_upper { 1 } else { -1 }
    }

    fn index(self) -> usize {
        2 * self.row as usize + usize::from(self.is_upper)
    }
}

impl Model {
    /// Finds a definition for every derived variable, or returns the number of one that is a true
    /// decision or has no bound.
    pub(crate) fn define(&mut self) -> Result<(), usize> {
        if !self.derived.is_empty() {
            self.definitions = self.find_definitions(&|_| false)?;
            self.measure_derived()?;
        }
        Ok(())
    }

    /// Those of the derived variables, and of as many as can be of the bits and integers that are
    /// `wanted`. Some optimum meets them all.
    pub(crate) fn find_definitions(
        &self,
        wanted: &dyn Fn(usize) -> bool,
    ) -> Result<Definitions, usize> {
        let columns = Columns::of(self, wanted);
        let mut claims = Claims::new(self, &columns);
        claims.settle()?;
        order::in_order(self, &columns, claims.finish())
    }
}
