//! A graph as sorted adjacency lists.

use std::ops::Range;

use crate::error::Result;
use crate::{Graph, limits, memory};

/// The tables of [`polychoice_core::Cut::new`].
#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    pub(crate) ends: Vec<u32>,
    pub(crate) neighbours: Vec<u32>,
    pub(crate) weights: Vec<f64>,
}

impl Adjacency {
    /// The lists of the user's graph, with its weights divided by `unit`.
    pub(crate) fn of(graph: &Graph, parts: usize, unit: f64) -> Result<Self> {
        let vertices = graph.vertex_count();
        Self::ensure_room(vertices, parts, graph.edge_count())?;
        Ok(match graph.small_edges() {
            Some(edges) => {
                Self::new(vertices, edges.map(|(u, v, it)| (u, v, f64::from(it) / unit)))
            }
            None => Self::new(vertices, graph.edges().map(|(u, v, it)| (u, v, it.to_f64() / unit))),
        })
    }

    /// Refuses a graph whose lists cannot be held.
    pub(crate) fn ensure_room(vertices: usize, parts: usize, edges: usize) -> Result<()> {
        /// The edge list being sorted, and the lists that come of it.
        const BYTES_AN_EDGE: u64 = 64;
        limits::check(vertices as u64 * parts as u64, limits::ENTRIES, "vertices times parts")?;
        memory::ensure(edges as u64 * BYTES_AN_EDGE, "the adjacency lists")
    }

    /// Adds up repeated edges, in their order, and leaves out self loops.
    pub(crate) fn new(
        vertices: usize,
        edges: impl Iterator<Item = (usize, usize, f64)> + Clone,
    ) -> Self {
        let edges = edges.filter(|(u, v, _)| u != v);
        let mut starts = vec![0u32; vertices + 1];
        edges.clone().for_each(|(u, v, _)| [u, v].into_iter().for_each(|end| starts[end + 1] += 1));
        (0..vertices).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let (mut lists, mut next) =
            (Self::empty(starts[vertices] as usize), starts[..vertices].to_vec());
        // Entering each vertex in its neighbours' lists, in order, leaves those sorted. So the lower
        // neighbours give the higher ones, and if need be, those give the lower ones again.
        edges.for_each(|(u, v, weight)| lists.place(&mut next[u.max(v)], u.min(v), weight));
        let (middles, mut is_tidy) = (next.clone(), true);
        for vertex in 0..vertices {
            let lower = starts[vertex] as usize..middles[vertex] as usize;
            is_tidy &= lists.neighbours[lower.clone()].is_sorted_by(|a, b| a < b);
            lists.mirror(vertex, lower, &mut next);
        }
        lists.ends = next;
        if !is_tidy {
            for (vertex, &middle) in middles.iter().enumerate() {
                lists.mirror(vertex, middle as usize..lists.ends[vertex] as usize, &mut starts);
            }
            lists.add_up_repeats();
        }
        lists
    }

    /// Enters `vertex` in the list of the neighbour at each of its `entries`.
    #[inline]
    fn mirror(&mut self, vertex: usize, entries: Range<usize>, next: &mut [u32]) {
        for entry in entries {
            self.place(&mut next[self.neighbours[entry] as usize], vertex, self.weights[entry]);
        }
    }

    fn empty(entries: usize) -> Self {
        Self { ends: Vec::new(), neighbours: vec![0; entries], weights: vec![0.0; entries] }
    }

    #[inline]
    fn place(&mut self, next: &mut u32, neighbour: usize, weight: f64) {
        (self.neighbours[*next as usize], self.weights[*next as usize]) =
            (neighbour as u32, weight);
        *next += 1;
    }

    fn add_up_repeats(&mut self) {
        let Self { ends, neighbours, weights } = self;
        let (mut start, mut kept) = (0, 0);
        for end in ends {
            let mut last = None;
            for entry in std::mem::replace(&mut start, *end as usize)..*end as usize {
                if last.replace(neighbours[entry]) == last {
                    weights[kept - 1] += weights[entry];
                } else {
                    (neighbours[kept], weights[kept]) = (neighbours[entry], weights[entry]);
                    kept += 1;
                }
            }
            *end = kept as u32;
        }
        neighbours.truncate(kept);
        weights.truncate(kept);
    }

    /// The graph among the vertices of `order`, numbered by their places in it, without the edges of
    /// weight 0. `position` gives those places, and more for the other vertices.
    pub(crate) fn renumbered(&self, order: &[u32], position: &[u32]) -> Self {
        let kept = |vertex: u32| {
            let edges = self
                .edges_at(vertex as usize)
                .map(|(other, weight)| (position[other] as usize, weight));
            edges.filter(|&(other, weight)| other < order.len() && weight != 0.0)
        };
        let mut entries = 0;
        let mut next: Vec<u32> = order
            .iter()
            .map(|&vertex| {
                let start = entries;
                entries += kept(vertex).count() as u32;
                start
            })
            .collect();
        let mut lists = Self::empty(entries as usize);
        // Entering each vertex in its neighbours' lists, in order, leaves those sorted.
        for (new, &vertex) in order.iter().enumerate() {
            kept(vertex).for_each(|(other, weight)| lists.place(&mut next[other], new, weight));
        }
        Self { ends: next, ..lists }
    }

    pub(crate) fn vertices(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn list(&self, vertex: usize) -> Range<usize> {
        vertex.checked_sub(1).map_or(0, |before| self.ends[before]) as usize
            ..self.ends[vertex] as usize
    }

    pub(crate) fn degree(&self, vertex: usize) -> usize {
        self.list(vertex).len()
    }

    /// The neighbours of `vertex` in increasing order, each with the weight of its edge.
    #[inline]
    pub(crate) fn edges_at(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let list = self.neighbours[self.list(vertex)].iter().zip(&self.weights[self.list(vertex)]);
        list.map(|(&other, &weight)| (other as usize, weight))
    }

    /// Each edge once.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        (0..self.vertices()).flat_map(move |u| {
            self.edges_at(u).take_while(move |&(v, _)| v < u).map(move |(v, weight)| (u, v, weight))
        })
    }
}
