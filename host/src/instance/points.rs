//! A point set, and the local discrepancy of its boxes.
//!
//! An assignment holds the rank of the corner's coordinate on each axis (N for a coordinate of 1),
//! and then 1 if the box is closed.

use polychoice_core::{Boxes, Discrepancy, Score};

use super::{Evaluation, Statement, Variable, counted};
use crate::error::{Result, ensure};
use crate::number::Precision;
use crate::{Error, Number, Sense, limits, memory};

/// Points in the unit cube, whose star discrepancy is wanted.
///
/// ```
/// use polychoice::{Instance, Options, Points};
///
/// let midpoints = Points::new(vec![0.125, 0.375, 0.625, 0.875], 1)?;
/// let solution = Instance::from(midpoints).solve(&Options::default())?;
/// assert_eq!((solution.best.objective.to_f64(), solution.exact), (0.125, true));
/// # Ok::<(), polychoice::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Points {
    pub(crate) coordinates: Vec<f64>,
    pub(crate) axes: usize,
    index: Vec<u32>,
}

/// A box with one corner at the origin.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct AnchoredBox {
    /// The opposite corner.
    pub corner: Vec<f64>,
    /// Whether it is `[0, corner]`, with too many points, or else `[0, corner)`, with too few.
    pub closed: bool,
}

impl AnchoredBox {
    /// Whether `point` lies in it.
    pub fn contains(&self, point: &[f64]) -> bool {
        point
            .iter()
            .zip(&self.corner)
            .all(|(x, edge)| if self.closed { x <= edge } else { x < edge })
    }
}

impl Points {
    /// `coordinates` holds one point after another, each with `dimensions` coordinates in [0, 1].
    pub fn new(coordinates: Vec<f64>, dimensions: usize) -> Result<Self> {
        let count = coordinates.len();
        ensure!(count > 0, "there are no points");
        ensure!(
            count.is_multiple_of(dimensions),
            "{count} coordinates do not make points of {dimensions} each"
        );
        limits::check(count / dimensions, limits::POINTS, "points")?;
        if let Some(at) = coordinates.iter().position(|x| !(0.0..=1.0).contains(x)) {
            let (point, x) = (at / dimensions + 1, coordinates[at]);
            return Err(Error::new(format!(
                "point {point} has the coordinate {x}, which is outside [0, 1]"
            )));
        }
        let words = Discrepancy::index_words(count / dimensions, dimensions);
        memory::ensure(4 * words as u64, "sorting the points")?;
        let mut index = vec![0; words];
        Discrepancy::sort(&coordinates, dimensions, &mut index)?;
        Ok(Self { coordinates, axes: dimensions, index })
    }

    /// Each point's coordinates.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> + Clone {
        self.coordinates.chunks_exact(self.axes)
    }

    /// By how much a closed box's share of the points exceeds its volume, or an open one's falls short.
    pub fn local_discrepancy(&self, region: &AnchoredBox) -> f64 {
        let inside = self.iter().filter(|point| region.contains(point)).count();
        let (share, volume) =
            (inside as f64 / self.count() as f64, region.corner.iter().product::<f64>());
        if region.closed { share - volume } else { volume - share }
    }

    pub(crate) fn count(&self) -> usize {
        self.iter().len()
    }

    pub(crate) fn problem(&self, boxes: Boxes) -> Result<Discrepancy<'_>> {
        Ok(Discrepancy::new(&self.coordinates, self.axes, &self.index, boxes)?)
    }

    /// The points in the order of their coordinates on `axis`.
    pub(crate) fn order(&self, axis: usize) -> &[u32] {
        &self.index[axis * self.count()..][..self.count()]
    }

    pub(crate) fn coordinate(&self, point: u32, axis: usize) -> f64 {
        self.coordinates[point as usize * self.axes + axis]
    }

    /// The `rank`th smallest coordinate on `axis`; 1 beyond the last.
    pub(crate) fn grid_line(&self, axis: usize, rank: usize) -> f64 {
        self.order(axis).get(rank).map_or(1.0, |&point| self.coordinate(point, axis))
    }

    pub(crate) fn box_of(&self, assignment: &[u32]) -> AnchoredBox {
        let corner = assignment
            .iter()
            .take(self.axes)
            .enumerate()
            .map(|(axis, &rank)| self.grid_line(axis, rank as usize));
        AnchoredBox { corner: corner.collect(), closed: assignment.get(self.axes) == Some(&1) }
    }

    /// The box on the grid that holds the same points, if there is one, and is at least as bad.
    pub(crate) fn assignment_of(&self, region: &AnchoredBox) -> Result<Vec<u32>> {
        let given = region.corner.len();
        ensure!(
            given == self.axes,
            "the corner has {given} coordinates, but the points have {}",
            self.axes
        );
        ensure!(
            region.corner.iter().all(|x| (0.0..=1.0).contains(x)),
            "the corner is outside the unit cube"
        );
        let ranks = region.corner.iter().enumerate().map(|(axis, &edge)| {
            let below = |closed: bool| {
                let is_below = |x: f64| x < edge || closed && x == edge;
                self.order(axis).partition_point(|&point| is_below(self.coordinate(point, axis)))
                    as u32
            };
            if region.closed { below(true).saturating_sub(1) } else { below(false) }
        });
        Ok(ranks.chain([region.closed.into()]).collect())
    }
}

impl Statement for Points {
    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn groups(&self) -> usize {
        self.axes + 1
    }

    fn choices(&self, group: usize) -> u32 {
        if group < self.axes { self.count() as u32 + 1 } else { 2 }
    }

    fn evaluate(&self, assignment: &[u32]) -> Evaluation {
        let value = self.local_discrepancy(&self.box_of(assignment));
        // A volume that underflows also gives 1, but nothing that doubles can tell is better.
        Evaluation {
            score: Score::feasible(Number::Real(value)),
            is_ideal: value == 1.0,
            excess: 0.0,
        }
    }

    fn evaluation_cost(&self) -> usize {
        self.coordinates.len()
    }

    fn precision(&self) -> Precision {
        Precision::of([Number::ONE].into_iter())
    }

    fn first_guess(&self) -> Vec<u32> {
        [vec![self.count() as u32 - 1; self.axes], vec![0]].concat()
    }

    fn normalise(&self, assignment: &mut [u32]) {
        if let Ok(same) = self.assignment_of(&self.box_of(assignment)) {
            assignment.copy_from_slice(&same);
        }
    }

    fn variables(&self) -> Box<dyn Iterator<Item = Variable<'_>> + '_> {
        Box::new(std::iter::empty())
    }

    fn describe(&self) -> String {
        format!(
            "star discrepancy of {} in {}",
            counted(self.count(), "point", "points"),
            counted(self.axes, "dimension", "dimensions")
        )
    }
}
