//! A cut as the float dynamics see it: sparse or dense, with or without gains.

use std::ops::Range;
use std::sync::OnceLock;

use polychoice_core::terms::DenseCouplings;
use polychoice_core::{Cut, Lanes, Point, Problem, Scale, Score, Sense, Tuning};

use super::{Adjacency, CutGraph};
use crate::error::Result;
use crate::landscape::coefficients::rounded;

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

pub(super) fn is_dense(graph: &Adjacency) -> bool {
    graph.vertices() >= DENSE_VERTICES
        && graph.neighbours.len() as f64
            >= DENSE_SHARE * DenseCouplings::len(graph.vertices()) as f64
}

impl Kernel {
    pub(super) fn new(cut_graph: &CutGraph, is_dense: bool) -> Self {
        let (graph, vertices) = (&cut_graph.graph, cut_graph.graph.vertices());
        let (weights, gains) = (rounded(&graph.weights), rounded(&cut_graph.gains));
        let mut kernel = Self {
            weights,
            gains,
            matrix: Vec::new(),
            scales: OnceLock::new(),
            bound: OnceLock::new(),
        };
        if is_dense {
            kernel.matrix = vec![0.0; DenseCouplings::len(vertices)];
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

    fn is_dense(&self) -> bool {
        !self.matrix.is_empty()
    }

    pub(super) fn problem<'a>(&'a self, cut_graph: &'a CutGraph) -> Result<CutProblem<'a>> {
        let Adjacency { ends, neighbours, weights } = &cut_graph.graph;
        let cut = Cut::new(ends, neighbours, (&weights[..], &self.weights[..]), cut_graph.parts)?;
        Ok(CutProblem { cut, kernel: self, cut_graph })
    }
}

pub(crate) struct CutProblem<'a> {
    cut: Cut<'a, (&'a [f64], &'a [f32])>,
    kernel: &'a Kernel,
    cut_graph: &'a CutGraph,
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
            self.cut.score_share(vertex, part).value + self.cut_graph.gain(vertex, part[vertex]),
        )
    }

    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn bound(&self) -> Option<f64> {
        *self.kernel.bound.get_or_init(|| {
            if self.kernel.gains.is_empty() {
                self.cut.bound()
            } else {
                Some(self.cut_graph.bound())
            }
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
        self.cut_graph.parts
    }

    #[inline(always)]
    fn has_spins(&self) -> bool {
        self.cut.has_spins()
    }
}
