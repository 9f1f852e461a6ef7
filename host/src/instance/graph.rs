//! A weighted graph, as a list of edges.

use super::Names;
use crate::error::{Result, ensure};
use crate::number::Numbers;
use crate::{Number, limits, memory};

/// An undirected graph with weighted edges. Its vertices are numbered from 0.
#[derive(Clone, Debug)]
pub struct Graph {
    vertices: usize,
    pub(crate) names: Names,
    pub(super) ends: Vec<[u32; 2]>,
    pub(crate) weights: Numbers,
    /// Empty if each weighs 1. An error says why a file's weights cannot be balanced.
    pub(crate) vertex_weights: Result<Vec<u32>>,
}

impl Graph {
    /// A graph with `vertices` vertices and no edges.
    pub fn new(vertices: usize) -> Result<Self> {
        /// What even the leanest way of solving keeps for each vertex.
        const BYTES_A_VERTEX: u64 = 64;
        limits::check(vertices, limits::GROUPS, "vertices")?;
        memory::ensure(vertices as u64 * BYTES_A_VERTEX, format_args!("{vertices} vertices"))?;
        Ok(Self {
            vertices,
            names: Names::From(0),
            ends: Vec::new(),
            weights: Numbers::default(),
            vertex_weights: Ok(Vec::new()),
        })
    }

    /// The graph of `(u, v, weight)` edges, with vertices up to the highest that they name.
    pub fn from_edges<W: Into<Number>>(
        edges: impl IntoIterator<Item = (usize, usize, W)>,
    ) -> Result<Self> {
        let mut graph = Self::new(0)?;
        for (u, v, weight) in edges {
            let needed = limits::check(u.max(v).saturating_add(1), limits::GROUPS, "vertices")?;
            graph.vertices = graph.vertices.max(needed);
            graph.add_edge(u, v, weight)?;
        }
        Ok(graph)
    }

    /// Adds an edge. The weights of repeated edges add up; a self loop is never cut, and is left out.
    pub fn add_edge(&mut self, u: usize, v: usize, weight: impl Into<Number>) -> Result<()> {
        let (highest, vertices) = (u.max(v), self.vertices);
        ensure!(highest < vertices, "there is no vertex {highest} in a graph of {vertices}");
        let weight = weight.into().checked()?;
        if u != v {
            limits::check(self.ends.len() + 1, limits::ENTRIES, "edges")?;
            memory::reserve(&mut self.ends, 1, "the edges")?;
            self.weights.push(weight)?;
            self.ends.push([u as u32, v as u32]);
        }
        Ok(())
    }

    /// Gives each vertex the name by which answers call it. The default is its number.
    pub fn set_vertex_names(&mut self, names: Vec<String>) -> Result<()> {
        let (given, vertices) = (names.len(), self.vertices);
        ensure!(given == vertices, "there are {given} names for {vertices} vertices");
        ensure!(
            names.iter().collect::<std::collections::HashSet<_>>().len() == given,
            "two vertices have the same name"
        );
        self.names = Names::Listed(names);
        Ok(())
    }

    /// Gives each vertex a weight, which counts in the balance of a partition. The default is 1.
    pub fn set_vertex_weights(&mut self, weights: Vec<u32>) -> Result<()> {
        let (given, vertices) = (weights.len(), self.vertices);
        ensure!(given == vertices, "there are {given} weights for {vertices} vertices");
        self.vertex_weights = Ok(weights);
        Ok(())
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.vertices
    }

    /// The number of edges, with repeats.
    pub fn edge_count(&self) -> usize {
        self.ends.len()
    }

    /// The same as [`edges`](Self::edges), and quicker, if all weights are small integers.
    pub(crate) fn small_edges(&self) -> Option<impl Iterator<Item = (usize, usize, i32)> + Clone> {
        let edges = self.ends.iter().zip(self.weights.as_small()?);
        Some(edges.map(|(&[u, v], &weight)| (u as usize, v as usize, weight)))
    }

    /// The edges as `(u, v, weight)`, in the order in which they were added.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, Number)> + Clone {
        let edges = self.ends.iter().zip(self.weights.iter());
        edges.map(|(&[u, v], weight)| (u as usize, v as usize, weight))
    }
}
