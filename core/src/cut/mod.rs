//! MAX-k-CUT on a graph in compressed sparse rows.

mod builder;

use core::ops::Range;

pub use builder::{CutBuilder, CutDraft};

use crate::error::require;
use crate::kernels::random::checksum;
use crate::kernels::sparse::{SparseRow, span};
use crate::problem::{Sum, check_weights, sum_of_shares};
use crate::{Error, Lanes, Point, Problem, Scale, Score, Sense, Tuning, Value, Weight, Weights};

/// MAX-k-CUT: put each vertex in one of k parts so that the edges between different parts weigh
/// most. Weights may be negative.
#[derive(Clone, Copy, Debug)]
pub struct Cut<'a, S> {
    ends: &'a [u32],
    neighbours: &'a [u32],
    weights: S,
    parts: usize,
    unit_weights: bool,
}

impl<'a, S: Weights> Cut<'a, S> {
    /// A cut into `parts` parts of a graph given as adjacency lists, laid end to end.
    ///
    /// The list of vertex `v` ends before entry `ends[v]` of `neighbours` and `weights`, and
    /// starts where the previous list ends. Each list is in increasing order, without repeats or
    /// self loops, and each edge is listed at both of its vertices with the same weight.
    /// [`CutBuilder`] makes such lists from edges.
    pub fn new(
        ends: &'a [u32],
        neighbours: &'a [u32],
        weights: S,
        parts: usize,
    ) -> Result<Self, Error> {
        require(parts >= 2, Error::TooFewChoices)?;
        let slots = ends.len().checked_mul(parts);
        require(slots.is_some_and(|slots| u32::try_from(slots).is_ok()), Error::TooLarge)?;
        let entries = ends.last().map_or(0, |&end| end as usize);
        let lengths = [neighbours.len(), weights.exact().len(), weights.fast().len()];
        require(
            ends.iter().is_sorted() && lengths.iter().all(|&len| len == entries),
            Error::Malformed,
        )?;
        let unit_weights = weights.fast().iter().all(|weight| weight.to_f32() == 1.0);
        let cut = Self { ends, neighbours, weights, parts, unit_weights };
        check_weights(cut.edge_weights())?;
        cut.check_lists()?;
        Ok(cut)
    }

    fn check_lists(&self) -> Result<(), Error> {
        // The two entries of an edge cancel in this checksum, which takes linear time.
        let mut unpaired = 0;
        for vertex in 0..self.ends.len() {
            let mut lowest = 0;
            for (other, weight) in self.edges_at(vertex) {
                require(other < self.ends.len(), Error::OutOfRange)?;
                require(other >= lowest && other != vertex, Error::Malformed)?;
                lowest = other + 1;
                let edge =
                    [vertex.min(other) as u32, vertex.max(other) as u32, weight.fingerprint()];
                unpaired ^= checksum(edge);
            }
        }
        require(unpaired == 0, Error::Malformed)
    }

    #[inline(always)]
    fn list(&self, vertex: usize) -> Range<usize> {
        span(self.ends, vertex)
    }

    fn edges_at(&self, vertex: usize) -> impl Iterator<Item = (usize, S::Exact)> {
        let neighbours = self.neighbours.get(self.list(vertex)).unwrap_or_default();
        let weights = self.weights.exact().get(self.list(vertex)).unwrap_or_default();
        neighbours.iter().zip(weights).map(|(&other, &weight)| (other as usize, weight))
    }

    /// Each edge belongs to its later vertex.
    fn edge_weights(&self) -> impl Iterator<Item = S::Exact> {
        let owned = |vertex| self.edges_at(vertex).filter(move |&(other, _)| other < vertex);
        (0..self.ends.len()).flat_map(owned).map(|edge| edge.1)
    }

    #[inline(always)]
    fn row(&self, vertex: usize) -> Option<SparseRow<'_, S::Fast>> {
        SparseRow::of(self.ends, self.neighbours, self.weights.fast(), vertex)
    }

    /// The weight of each part's neighbours, summed in blocks that fit the registers.
    #[inline(always)]
    fn fill_field<V: Lanes, const UNIT: bool>(&self, vertex: usize, y: &[V], field: &mut [V]) {
        let Some(row) = self.row(vertex) else { return };
        let (mut y, mut field) = (y, field);
        macro_rules! block {
            ($width:literal) => {{
                let Some((block, rest)) = field.split_first_chunk_mut::<$width>() else { return };
                *block = row.block::<V, UNIT, $width>(y, self.parts);
                (y, field) = (y.get($width..).unwrap_or_default(), rest);
            }};
        }
        if let [slope] = field {
            *slope = row.dot::<V, UNIT>(y);
            return;
        }
        loop {
            // One lane means a microcontroller, whose flash has no room for the wide blocks.
            match (field.len(), V::WIDTH > 1) {
                (0, _) => return,
                (1, _) | (2, false) => block!(1),
                (2, true) => block!(2),
                (3, _) | (_, false) => block!(3),
                (5, true) => block!(5),
                (4..8, true) => block!(4),
                (_, true) if V::IS_JOINED => block!(5),
                (_, true) => block!(8),
            }
        }
    }

    /// The total weight of those edges of `vertex` that belong to it and that `counts`.
    #[inline]
    fn share(&self, vertex: usize, counts: impl Fn(usize, S::Exact) -> bool) -> Sum<S> {
        // Walking the whole list without a branch is faster than stopping half way.
        self.edges_at(vertex).fold(Sum::<S>::default(), |sum, (other, weight)| {
            sum.plus(weight.or_zero((other < vertex) & counts(other, weight)).to_sum())
        })
    }
}

impl<W: Weight> Cut<'_, &mut [W]> {
    /// Changes the weight of the edge between `u` and `v`. An edge that is to appear later needs
    /// a place from the start: give it weight 0.
    ///
    /// The caller keeps the magnitudes of `i64` weights below 2^63 in total.
    pub fn set_weight(&mut self, u: usize, v: usize, weight: W) -> Result<(), Error> {
        check_weights([weight].into_iter())?;
        for (vertex, other) in [(u, v), (v, u)] {
            let place = self.edges_at(vertex).position(|edge| edge.0 == other);
            let entry = self.list(vertex).start + place.ok_or(Error::NoSuchTerm)?;
            *self.weights.get_mut(entry).ok_or(Error::Malformed)? = weight;
        }
        self.unit_weights &= weight.to_f32() == 1.0;
        Ok(())
    }
}

impl<S: Weights> Problem for Cut<'_, S> {
    type Value = Sum<S>;

    #[inline(always)]
    fn groups(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    fn slots(&self, vertex: usize) -> Range<usize> {
        let width = if self.has_spins() { 1 } else { self.parts };
        vertex.wrapping_mul(width)..vertex.wrapping_mul(width).wrapping_add(width)
    }

    #[inline(always)]
    fn gradient<V: Lanes>(&self, vertex: usize, at: &mut Point<V>, field: &mut [V]) {
        if self.unit_weights && V::WIDTH > 1 {
            self.fill_field::<V, true>(vertex, at.probabilities(), field);
        } else {
            self.fill_field::<V, false>(vertex, at.probabilities(), field);
        }
    }

    fn scale(&self, vertex: usize) -> Scale {
        self.row(vertex).iter().flat_map(|row| row.weights).map(|weight| weight.to_f32()).collect()
    }

    fn score(&self, assignment: &[u32]) -> Score<Sum<S>> {
        sum_of_shares(self, assignment)
    }

    #[inline]
    fn score_share(&self, vertex: usize, assignment: &[u32]) -> Score<Sum<S>> {
        let part = assignment.get(vertex);
        Score::feasible(self.share(vertex, |other, _| assignment.get(other) != part))
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    /// Every positive edge cut, and no other; summed in the order of a score.
    fn bound(&self) -> Option<Sum<S>> {
        let positive = |vertex| self.share(vertex, |_, weight| weight > S::Exact::default());
        Some((0..self.groups()).map(positive).fold(Sum::<S>::default(), Value::plus))
    }

    fn tuning(&self) -> Tuning {
        if self.has_spins() { Tuning::SPINS } else { Tuning::default() }
    }

    #[inline(always)]
    fn choices(&self, _vertex: usize) -> usize {
        self.parts
    }

    #[inline(always)]
    fn has_spins(&self) -> bool {
        self.parts == 2
    }
}
