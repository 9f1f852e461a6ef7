//! A graph as sorted adjacency lists.

use std::ops::Range;

/// The tables of [`polychoice_core::Cut::new`].
#[derive(Clone, Debug)]
pub(crate) struct Adjacency {
    pub(crate) ends: Vec<u32>,
    pub(crate) neighbours: Vec<u32>,
    pub(crate) weights: Vec<f64>,
}

impl Adjacency {
    /// Adds up repeated edges, in their order, and leaves out self loops.
    pub(crate) fn new(
        vertices: usize,
        edges: impl Iterator<Item = (usize, usize, f64)> + Clone,
    ) -> Self {
        let edges = edges.filter(|(u, v, _)| u != v);
        let mut next = vec![0u32; vertices + 1];
        edges.clone().for_each(|(u, v, _)| [u, v].into_iter().for_each(|end| next[end + 1] += 1));
        (0..vertices).for_each(|vertex| next[vertex + 1] += next[vertex]);
        let mut entries = vec![(0, 0.0); next[vertices] as usize];
        edges.for_each(|(u, v, weight)| {
            for (vertex, other) in [(u, v), (v, u)] {
                entries[next[vertex] as usize] = (other as u32, weight);
                next[vertex] += 1;
            }
        });

        let mut lists = Self {
            ends: Vec::with_capacity(vertices),
            neighbours: Vec::with_capacity(entries.len()),
            weights: Vec::with_capacity(entries.len()),
        };
        let mut start = 0;
        for &end in &next[..vertices] {
            let list = &mut entries[start..end as usize];
            list.sort_by_key(|entry| entry.0);
            for repeats in list.chunk_by(|a, b| a.0 == b.0) {
                lists.neighbours.push(repeats[0].0);
                lists
                    .weights
                    .push(repeats[1..].iter().fold(repeats[0].1, |sum, entry| sum + entry.1));
            }
            lists.ends.push(lists.neighbours.len() as u32);
            start = end as usize;
        }
        lists
    }

    pub(crate) fn vertices(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(super) fn list(&self, vertex: usize) -> Range<usize> {
        vertex.checked_sub(1).map_or(0, |before| self.ends[before]) as usize
            ..self.ends[vertex] as usize
    }

    pub(super) fn degree(&self, vertex: usize) -> usize {
        self.list(vertex).len()
    }

    /// The neighbours of `vertex` in increasing order, each with the weight of its edge.
    #[inline]
    pub(super) fn edges_at(&self, vertex: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let list = self.neighbours[self.list(vertex)].iter().zip(&self.weights[self.list(vertex)]);
        list.map(|(&other, &weight)| (other as usize, weight))
    }

    /// Each edge once.
    pub(super) fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> + Clone {
        (0..self.vertices()).flat_map(move |u| {
            self.edges_at(u).take_while(move |&(v, _)| v < u).map(move |(v, weight)| (u, v, weight))
        })
    }
}
