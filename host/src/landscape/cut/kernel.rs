//! A cut as the float dynamics see it: sparse or dense, with or without gains.

use std::ops::Range;
use std::sync::OnceLock;

use polychoice_core::terms::DenseCouplings;
use polychoice_core::{Cut, Lanes, Point, Problem, Scale, Score, Sense, Tuning};

use super::{Adjacency, Network};
use crate::error::Result;
use crate::landscape::coefficients::rounded;
use crate::memory;

/// From this share of all pairs on, the dense kernel is the faster.
const DENSE_SHARE: f64 = 0.35;
/// A smaller matrix has too few blocks to gain from them.
const DENSE_VERTICES: usize = 48;

pub(super) struct Kernel {
    weights: Vec<f32>,
    gains: Vec<f32>,
    /// Empty for a sparse graph.
    matrix: Vec<f32>,
    /// Every batch asks for these.
    scales: OnceLock<Vec<Scale>>,
    bound: OnceLock<Option<f64>>,
}

impl Kernel {
    pub(super) fn sparse(network: &Network) -> Self {
        let (weights, gains) = (rounded(&network.graph.weights), rounded(&network.gains));
        Self { weights, gains, matrix: Vec::new(), scales: OnceLock::new(), bound: OnceLock::new() }
    }

    pub(super) fn fastest(network: &Network) -> Self {
        let (mut kernel, graph) = (Self::sparse(network), &network.graph);
        let (vertices, len) = (graph.vertices(), DenseCouplings::len(graph.vertices()));
        if vertices >= DENSE_VERTICES
            && graph.neighbours.len() as f64 >= DENSE_SHARE * len as f64
            && memory::fits(4 * len as u64)
        {
            kernel.matrix = vec![0.0; len];
            for row in 0..vertices {
                for entry in graph.list(row) {
                    let place =
                        DenseCouplings::place(vertices, row, graph.neighbours[entry] as usize);
                    kernel.matrix[place] = kernel.weights[entry];
                }
            }
        }
        kernel
    }

    pub(super) fn is_dense(&self) -> bool {
        !self.matrix.is_empty()
    }

    pub(super) fn problem<'a>(&'a self, network: &'a Network) -> Result<CutProblem<'a>> {
        let Adjacency { ends, neighbours, weights } = &network.graph;
        let cut = Cut::new(ends, neighbours, (&weights[..], &self.weights[..]), network.parts)?;
        Ok(CutProblem { cut, kernel: self, network })
    }
}

pub(crate) struct CutProblem<'a> {
    cut: Cut<'a, (&'a [f64], &'a [f32])>,
    kernel: &'a Kernel,
    network: &'a Network,
}

impl Problem for CutProblem<'_> {
    type Value = f64;

    #[inline(always)]
    fn groups(&self) -> usize {
        self.cut.groups()
    }

    #[inline(always)]
    fn slots(&self, vertex: usize) -> Range<usize> {
        self.cut.slots(vertex)
    }

    #[inline(always)]
    fn gradient<V: Lanes>(&self, vertex: usize, at: &mut Point<V>, field: &mut [V]) {
        if self.kernel.is_dense() {
            DenseCouplings::new(&self.kernel.matrix, self.groups()).gradient(vertex, at, field);
        } else {
            self.cut.gradient(vertex, at, field);
        }
        for (entry, &gain) in
            field.iter_mut().zip(self.kernel.gains.get(self.slots(vertex)).unwrap_or_default())
        {
            *entry = *entry - V::splat(gain);
        }
    }

    fn scale(&self, vertex: usize) -> Scale {
        let all = || (0..self.groups()).map(|vertex| self.cut.scale(vertex)).collect();
        self.kernel.scales.get_or_init(all)[vertex]
    }

    fn score(&self, part: &[u32]) -> Score<f64> {
        Score::feasible(
            (0..self.groups()).fold(0.0, |sum, vertex| sum + self.score_share(vertex, part).value),
        )
    }

    #[inline]
    fn score_share(&self, vertex: usize, part: &[u32]) -> Score<f64> {
        Score::feasible(
            self.cut.score_share(vertex, part).value + self.network.gain(vertex, part[vertex]),
        )
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn bound(&self) -> Option<f64> {
        *self.kernel.bound.get_or_init(|| {
            let best = |gains: &[f64]| gains.iter().copied().fold(f64::MIN, f64::max);
            Some(
                self.cut.bound()?
                    + self.network.gains.chunks(self.network.parts).map(best).sum::<f64>(),
            )
        })
    }

    fn memory(&self) -> usize {
        if self.kernel.is_dense() { DenseCouplings::memory(self.slots(0).len()) } else { 0 }
    }

    fn tuning(&self) -> Tuning {
        if self.kernel.gains.is_empty() { self.cut.tuning() } else { Tuning::POLYNOMIAL }
    }

    #[inline(always)]
    fn choices(&self, _vertex: usize) -> usize {
        self.network.parts
    }

    #[inline(always)]
    fn has_spins(&self) -> bool {
        self.cut.has_spins()
    }
}
