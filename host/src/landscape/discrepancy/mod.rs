//! The two landscapes of a point set, and the branch and bound that proves its discrepancy.

pub(crate) mod ascent;
pub(crate) mod branch;
pub(crate) mod grid;

use polychoice_core::{Boxes, Discrepancy, Problem, Score};

use super::Landscape;
use crate::error::Result;
use crate::{Points, Sense};

pub(crate) struct BoxLandscape<'a> {
    points: &'a Points,
    problem: Discrepancy<'a>,
    pub(crate) boxes: Boxes,
}

impl<'a> BoxLandscape<'a> {
    /// The landscapes of the open and of the closed boxes.
    pub(crate) fn both(points: &'a Points) -> Result<[Self; 2]> {
        let open = points.problem(Boxes::Open)?;
        Ok([Boxes::Open, Boxes::Closed].map(|boxes| Self {
            points,
            problem: open.with_boxes(boxes),
            boxes,
        }))
    }

    /// The ranks of the user's assignment, if it is a box of this kind.
    pub(crate) fn restrict(&self, assignment: &[u32]) -> Option<Vec<u32>> {
        let (&kind, ranks) = assignment.split_last()?;
        let highest = self.problem.choices(0) as u32 - 1;
        ((kind == 1) == (self.boxes == Boxes::Closed))
            .then(|| ranks.iter().map(|&rank| rank.min(highest)).collect())
    }
}

impl Landscape for BoxLandscape<'_> {
    type Core<'a>
        = Discrepancy<'a>
    where
        Self: 'a;

    const SENSE: Sense = Sense::Maximize;
    // Trials run one at a time here, and many short ones beat a few long ones.
    const BATCH: u64 = 4;
    const SHORTEST_SWEEPS: u32 = 2;
    const COUNTED_SWEEPS: u32 = 2;
    const LONGEST_SWEEPS: u32 = 16;
    const RECOMBINES: bool = false;

    fn core(&self) -> Result<Discrepancy<'_>> {
        Ok(self.problem)
    }

    fn groups(&self) -> usize {
        self.points.axes
    }

    fn sweep_work(&self) -> f64 {
        Self::BATCH as f64
            * (1.6 * self.points.coordinates.len() as f64 + 100.0 * self.groups() as f64)
    }

    fn batch_overhead(&self) -> f64 {
        10.0 * self.sweep_work()
    }

    fn bytes(&self) -> u64 {
        self.points.count() as u64
    }

    fn score(&self, assignment: &[u32]) -> Score<f64> {
        self.problem.score(assignment)
    }

    fn descend(&self, assignment: &mut [u32]) {
        ascent::ascend(self.points, self.boxes, assignment);
    }

    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        let ranks: u64 = one.iter().zip(other).map(|(a, &b)| u64::from(a.abs_diff(b))).sum();
        ranks as f64 / self.points.coordinates.len() as f64
    }

    fn initial_temperature(&self) -> Option<f32> {
        Some(1e-4)
    }
}

/// The user's assignment for these `ranks`.
pub(crate) fn with_kind(ranks: &[u32], boxes: Boxes) -> Vec<u32> {
    [ranks, &[(boxes == Boxes::Closed).into()]].concat()
}
