//! MAX-k-CUT on a graph in compressed sparse rows.

mod builder;
mod pairwise;

use core::ops::Range;

pub use builder::{CutBuilder, CutDraft};

use crate::error::require;
use crate::kernels::sparse::{SparseRow, span};
use crate::problem::{Sum, check_weights, sum_of_shares};
use crate::random::mix;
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
    /// For integer weights: the total of all edges, and that of the positive ones.
    total: i64,
    positive: i64,
}

fn is_one(weight: impl Weight) -> bool {
    weight.to_integer().map_or_else(|| weight.to_f32() == 1.0, |integer| integer == 1)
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
        let unit_weights = weights.fast().iter().all(|&weight| is_one(weight));
        let mut cut =
            Self { ends, neighbours, weights, parts, unit_weights, total: 0, positive: 0 };
        cut.check_lists()?;
        Ok(cut)
    }

    /// The same cut with its weights, which are unchanged, in other storage.
    #[doc(hidden)]
    #[inline(always)]
    pub fn with_weights<T: Weights<Exact = S::Exact>>(&self, weights: T) -> Cut<'a, T> {
        let Self { ends, neighbours, parts, unit_weights, total, positive, .. } = *self;
        Cut { ends, neighbours, weights, parts, unit_weights, total, positive }
    }

    /// Checks the lists and the weights, and adds up the totals.
    fn check_lists(&mut self) -> Result<(), Error> {
        // The two entries of an edge cancel in this checksum, which takes linear time.
        let (mut unpaired, mut magnitudes, mut total) = (0, Some(0), 0i64);
        for vertex in 0..self.ends.len() {
            let mut lowest = 0;
            for (other, weight) in self.edges_at(vertex) {
                require(other < self.ends.len(), Error::OutOfRange)?;
                require(other >= lowest && other != vertex, Error::Malformed)?;
                lowest = other + 1;
                let pair = mix(vertex.min(other) as u32) ^ vertex.max(other) as u32;
                unpaired ^= mix(mix(pair) ^ weight.fingerprint());
                // Each edge belongs to its later vertex.
                if other < vertex {
                    magnitudes = magnitudes.and_then(|so_far| weight.add_magnitude(so_far));
                    total = total.wrapping_add(weight.to_integer().unwrap_or_default());
                }
            }
        }
        let magnitudes =
            magnitudes.and_then(|it| i64::try_from(it).ok()).ok_or(Error::BadWeight)?;
        (self.total, self.positive) = (total, magnitudes.midpoint(total));
        require(unpaired == 0, Error::Malformed)
    }

    #[inline(always)]
    fn list(&self, vertex: usize) -> Range<usize> {
        span(self.ends, vertex)
    }

    pub(crate) fn parts(&self) -> usize {
        self.parts
    }

    pub(crate) fn edges_at(&self, vertex: usize) -> impl Iterator<Item = (usize, S::Exact)> {
        let neighbours = self.neighbours.get(self.list(vertex)).unwrap_or_default();
        let weights = self.weights.exact().get(self.list(vertex)).unwrap_or_default();
        neighbours.iter().zip(weights).map(|(&other, &weight)| (other as usize, weight))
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
        let mut old = weight;
        for (vertex, other) in [(u, v), (v, u)] {
            let place = self.edges_at(vertex).position(|edge| edge.0 == other);
            let entry = self.list(vertex).start + place.ok_or(Error::NoSuchTerm)?;
            old = core::mem::replace(self.weights.get_mut(entry).ok_or(Error::Malformed)?, weight);
        }
        self.unit_weights &= is_one(weight);
        if let (Some(old), Some(new)) = (old.to_integer(), weight.to_integer()) {
            self.total = self.total.wrapping_sub(old).wrapping_add(new);
            self.positive = self.positive.wrapping_sub(old.max(0)).wrapping_add(new.max(0));
        }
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

    fn score_around(&self, vertex: usize, assignment: &[u32]) -> Option<Score<Sum<S>>> {
        let cut =
            self.edges_at(vertex).filter(|edge| assignment.get(edge.0) != assignment.get(vertex));
        Some(Score::feasible(cut.fold(Sum::<S>::default(), |sum, edge| sum.plus(edge.1.to_sum()))))
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    /// Every positive edge cut, and no other; summed in the order of a score.
    fn bound(&self) -> Option<Sum<S>> {
        let positive = |vertex| self.share(vertex, |_, weight| weight > S::Exact::default());
        let in_order =
            || Some((0..self.groups()).map(positive).fold(Sum::<S>::default(), Value::plus));
        Value::from_integer(self.positive).or_else(in_order)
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
