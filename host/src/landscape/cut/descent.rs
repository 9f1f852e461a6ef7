//! Improving a cut vertex by vertex.

use super::CutGraph;
use crate::descent::{MOST_PASSES, descend, least};

/// Finds the best part for one vertex.
pub(crate) struct Placer {
    /// The weight of the edges into each part; all 0 between calls.
    attached: Vec<f64>,
}

impl Placer {
    pub(crate) fn new(parts: usize) -> Self {
        Self { attached: vec![0.0; parts] }
    }

    /// The part that cuts most of `edges`, which is `current` in a tie.
    pub(crate) fn best_part(
        &mut self,
        edges: impl Iterator<Item = (usize, f64)> + Clone,
        part: &[u32],
        current: u32,
    ) -> u32 {
        let attached = &mut self.attached;
        let degree = edges.clone().fold(0, |degree, (other, weight)| {
            attached[part[other] as usize] += weight;
            degree + 1
        });
        // One of the first `degree + 1` parts is empty, and the other empty ones are no better.
        let options = (0..attached.len().min(degree + 1) as u32)
            .chain(edges.clone().map(|edge| part[edge.0]));
        let best = options.fold(current, |best, option| {
            if attached[option as usize] < attached[best as usize] { option } else { best }
        });
        edges.for_each(|(other, _)| attached[part[other] as usize] = 0.0);
        best
    }
}

impl CutGraph {
    /// A local optimum near the cut that places each vertex to suit those before it.
    pub(crate) fn greedy(&self) -> Vec<u32> {
        let (graph, mut part) = (&self.graph, vec![0; self.graph.vertices()]);
        if !self.gains.is_empty()
            || self.parts * part.len() <= 4 * (graph.neighbours.len() + part.len())
        {
            self.settle(&mut part, false);
            return part;
        }
        // A table of losses would be far larger than the graph.
        let mut placer = Placer::new(self.parts);
        for pass in 0..MOST_PASSES {
            let mut moves = |vertex: usize| {
                let placed =
                    graph.edges_at(vertex).take_while(move |edge| pass > 0 || edge.0 < vertex);
                let best = placer.best_part(placed, &part, part[vertex]);
                best != std::mem::replace(&mut part[vertex], best)
            };
            if (0..graph.vertices()).filter(|&it| moves(it)).count() == 0 && pass > 0 {
                break;
            }
        }
        part
    }

    /// Moves single vertices until none gains. Unless they are `placed`, a first pass places them.
    pub(super) fn settle(&self, part: &mut [u32], placed: bool) {
        let (graph, parts) = (&self.graph, self.parts);
        // What each vertex loses in each part.
        let mut losses = vec![0.0; part.len() * parts];
        losses.iter_mut().zip(&self.gains).for_each(|(loss, gain)| *loss = -gain);
        for (vertex, own) in part.iter_mut().enumerate() {
            *own = if placed { *own } else { least(&losses[vertex * parts..][..parts], 0) as u32 };
            graph
                .edges_at(vertex)
                .for_each(|(other, weight)| losses[other * parts + *own as usize] += weight);
        }
        descend(part, 0..graph.vertices(), (&mut losses, parts), |losses, vertex, [old, new]| {
            for (other, weight) in graph.edges_at(vertex) {
                losses[other * parts + old] -= weight;
                losses[other * parts + new] += weight;
            }
        });
    }
}
