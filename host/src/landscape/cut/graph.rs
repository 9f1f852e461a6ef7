//! A graph, and what each vertex gains in each part.

use polychoice_kernels::CutTables;

use super::Adjacency;

pub(crate) struct CutGraph {
    pub(crate) graph: Adjacency,
    pub(crate) parts: usize,
    /// Empty if all are 0.
    pub(crate) gains: Vec<f64>,
}

impl CutGraph {
    /// The weight of the edges that are cut, and the gains.
    pub(super) fn value(&self, part: &[u32]) -> f64 {
        let cut_at = |u: usize| -> f64 {
            let edges = self.graph.edges_at(u);
            let cut = edges
                .map(|(v, weight)| weight * f64::from(u8::from((v < u) & (part[u] != part[v]))));
            cut.sum::<f64>() + self.gain(u, part[u])
        };
        (0..self.graph.vertices()).map(cut_at).sum()
    }

    /// Every positive edge cut and no other, and every vertex in its best part.
    pub(super) fn bound(&self) -> f64 {
        let best = |gains: &[f64]| gains.iter().copied().fold(f64::MIN, f64::max);
        0.5 * self.graph.weights.iter().map(|weight| weight.max(0.0)).sum::<f64>()
            + self.gains.chunks(self.parts).map(best).sum::<f64>()
    }

    /// The gains of `vertex`, or nothing.
    #[inline]
    pub(in crate::landscape) fn gains_of(&self, vertex: usize) -> &[f64] {
        self.gains.get(vertex * self.parts..(vertex + 1) * self.parts).unwrap_or_default()
    }

    #[inline]
    pub(crate) fn gain(&self, vertex: usize, part: u32) -> f64 {
        self.gains.get(vertex * self.parts + part as usize).copied().unwrap_or(0.0)
    }

    pub(super) fn tables(&self) -> CutTables<'_> {
        let Self { graph: Adjacency { ends, neighbours, weights }, parts, gains } = self;
        CutTables { ends, neighbours, weights, parts: *parts, gains }
    }
}
