//! The sizes of a problem that decide how much memory solving it takes.

use crate::error::require;
use crate::lanes::ROW;
use crate::{Error, Problem};

/// Choices are numbered in `f32` lanes, which count exactly up to here.
const MAX_CHOICES: usize = 1 << 24;

/// The sizes of a problem that decide how much workspace it needs. A workspace that fits a shape
/// also fits every smaller problem of the same kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Shape {
    pub(crate) groups: usize,
    pub(crate) slots: usize,
    /// The most slots in one group.
    pub(crate) widest: usize,
    pub(crate) memory: usize,
    pub(crate) along_groups: bool,
}

impl Shape {
    /// `groups` groups that have `choices` choices together, and at most `widest` each.
    pub const fn new(groups: usize, choices: usize, widest: usize) -> Self {
        Self { groups, slots: choices, widest, memory: 0, along_groups: false }
    }

    /// The same with `memory` entries of [`Problem::memory`].
    pub const fn with_memory(self, memory: usize) -> Self {
        Self { memory, ..self }
    }

    /// A [`Cut`](crate::Cut) of `vertices` vertices into `parts` parts.
    pub const fn cut(vertices: usize, parts: usize) -> Self {
        let slots = if parts == 2 { 1 } else { parts };
        Self::new(vertices, vertices.saturating_mul(slots), slots)
    }

    /// The shape of `problem`, whose slots are checked.
    pub fn of<P: Problem>(problem: &P) -> Result<Self, Error> {
        let mut shape = Self::new(problem.groups(), 0, 0).with_memory(problem.memory());
        shape.along_groups = P::ALONG_GROUPS;
        for group in 0..shape.groups {
            let (slots, choices) = (problem.slots(group), problem.choices(group));
            require(choices > 0, Error::TooFewChoices)?;
            require(choices <= MAX_CHOICES, Error::TooLarge)?;
            let expected = match (P::ALONG_GROUPS, problem.has_spins()) {
                (true, _) => choices.div_ceil(ROW),
                (_, true) => 1,
                _ => choices,
            };
            require(slots.start == shape.slots && slots.len() == expected, Error::Malformed)?;
            shape.slots = slots.end;
            shape.widest = shape.widest.max(slots.len());
        }
        Ok(shape)
    }
}
