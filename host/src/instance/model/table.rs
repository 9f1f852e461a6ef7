//! Costs for the combinations of some groups' choices. A cost of `None` forbids.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use crate::error::{Result, ensure};
use crate::number::Precision;
use crate::{Error, Number, Sense, limits, memory};

#[derive(Clone, Debug)]
pub(crate) struct CostTable {
    /// A group may occur more than once.
    pub(crate) scope: Vec<u32>,
    pub(crate) cells: Arc<Cells>,
}

#[derive(Debug)]
pub(crate) struct Cells {
    pub(crate) sizes: Vec<u32>,
    pub(crate) costs: Costs,
    /// Many tables may share the cells, and every evaluation asks for their best.
    summary: OnceLock<Summary>,
}

#[derive(Debug)]
struct Summary {
    /// The least and the greatest cost, if any is allowed.
    range: Option<(Number, Number)>,
    precision: Precision,
}

#[derive(Debug)]
pub(crate) enum Costs {
    /// Every cell, the last group changing fastest.
    Dense(Vec<Option<Number>>),
    /// Some tuples, and the cost of all others.
    Sparse { listed: BTreeMap<Vec<u32>, Option<Number>>, default: Option<Number> },
}

impl CostTable {
    /// That of the cell which `assignment` picks.
    pub(super) fn cost(&self, assignment: &[u32]) -> Option<Number> {
        self.cells.cost(&Vec::from_iter(self.scope.iter().map(|&it| assignment[it as usize])))
    }
}

impl Cells {
    pub(crate) fn new(sizes: Vec<u32>, costs: Costs) -> Self {
        Self { sizes, costs, summary: OnceLock::new() }
    }

    /// The number of cells, if it is within the limit for a dense table.
    pub(crate) fn count(sizes: &[u32]) -> Result<usize> {
        let count = sizes.iter().try_fold(1u128, |count, &size| count.checked_mul(size.into()));
        limits::check(count.unwrap_or(u128::MAX), limits::ENTRIES, "cells in one table")
    }

    pub(crate) fn dense(
        sizes: Vec<u32>,
        costs: impl Iterator<Item = Option<Number>>,
    ) -> Result<Self> {
        let (expected, mut cells) = (Self::count(&sizes)?, Vec::new());
        for cost in costs.take(expected + 1) {
            memory::reserve(&mut cells, 1, "a table")?;
            cells.push(cost.map(Number::checked).transpose()?);
        }
        ensure!(cells.len() <= expected, "the table has more than its {expected} cells");
        match cells.len() {
            given if given < expected => {
                Err(Error::new(format!("the table has {given} of its {expected} cells")))
            }
            _ => Ok(Self::new(sizes, Costs::Dense(cells))),
        }
    }

    /// Whether any cell is forbidden.
    pub(crate) fn forbids(&self) -> bool {
        match &self.costs {
            Costs::Dense(cells) => cells.contains(&None),
            Costs::Sparse { listed, default } => {
                default.is_none() || listed.values().any(Option::is_none)
            }
        }
    }

    /// The place of `tuple` among all cells.
    pub(crate) fn index(&self, tuple: &[u32]) -> usize {
        tuple
            .iter()
            .zip(&self.sizes)
            .fold(0, |cell, (&choice, &size)| cell * size as usize + choice as usize)
    }

    pub(crate) fn cost(&self, tuple: &[u32]) -> Option<Number> {
        match &self.costs {
            Costs::Dense(cells) => cells[self.index(tuple)],
            Costs::Sparse { listed, default } => *listed.get(tuple).unwrap_or(default),
        }
    }

    /// Every cell, the last group changing fastest. They must be few enough.
    pub(crate) fn all(&self) -> Cow<'_, [Option<Number>]> {
        match &self.costs {
            Costs::Dense(cells) => Cow::Borrowed(cells),
            Costs::Sparse { listed, default } => {
                let mut cells = vec![*default; self.sizes.iter().map(|&it| it as usize).product()];
                listed.iter().for_each(|(tuple, &cost)| cells[self.index(tuple)] = cost);
                Cow::Owned(cells)
            }
        }
    }

    /// The costs that are stored, and allowed.
    pub(crate) fn values(&self) -> Box<dyn Iterator<Item = Number> + '_> {
        match &self.costs {
            Costs::Dense(cells) => Box::new(cells.iter().flatten().copied()),
            Costs::Sparse { listed, default } => {
                Box::new(listed.values().chain([default]).flatten().copied())
            }
        }
    }

    /// How many costs are stored.
    pub(crate) fn stored(&self) -> usize {
        match &self.costs {
            Costs::Dense(cells) => cells.len(),
            Costs::Sparse { listed, .. } => listed.len() + 1,
        }
    }

    /// The same table with each cost changed.
    pub(crate) fn map(&self, change: impl Fn(Number) -> Number) -> Self {
        self.map_cells(|cost| cost.map(&change))
    }

    /// The same, where a cell may become forbidden or allowed.
    pub(crate) fn map_cells(&self, change: impl Fn(Option<Number>) -> Option<Number>) -> Self {
        let cell = |cost: &Option<Number>| change(*cost);
        let costs = match &self.costs {
            Costs::Dense(cells) => Costs::Dense(cells.iter().map(cell).collect()),
            Costs::Sparse { listed, default } => Costs::Sparse {
                listed: listed.iter().map(|(tuple, cost)| (tuple.clone(), cell(cost))).collect(),
                default: cell(default),
            },
        };
        Self::new(self.sizes.clone(), costs)
    }

    fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| {
            let range = self.values().map(|cost| (cost, cost)).reduce(|(low, high), (cost, _)| {
                (if cost < low { cost } else { low }, if cost > high { cost } else { high })
            });
            let largest = range.map_or(0.0, |(low, high)| high.to_f64().max(-low.to_f64()));
            Summary { range, precision: Precision::of(self.values()).one_at_a_time(largest) }
        })
    }

    /// The least and the greatest cost that is stored.
    pub(crate) fn extremes(&self) -> impl Iterator<Item = Number> {
        self.summary().range.into_iter().flat_map(<[Number; 2]>::from)
    }

    pub(super) fn precision(&self) -> Precision {
        self.summary().precision
    }

    pub(super) fn has_better_than(&self, cost: Number, sense: Sense) -> bool {
        self.extremes().any(|other| sense.prefers(other, cost))
    }
}
