//! The working copy of a cut.

mod adjacency;
mod kernel;
mod merge;
mod moves;
mod order;
mod reduce;

pub(crate) use adjacency::Adjacency;
use kernel::{CutProblem, Kernel};
use polychoice_core::Score;
pub(crate) use reduce::Reduction;

use super::{Landscape, Merged, hamming_share};
use crate::error::Result;
use crate::{Graph, Sense, limits, memory};

/// A graph, and what each vertex gains in each part.
pub(crate) struct Network {
    pub(crate) graph: Adjacency,
    pub(crate) parts: usize,
    /// Empty if all are 0.
    pub(crate) gains: Vec<f64>,
}

impl Network {
    /// The gains of `vertex`, or nothing.
    #[inline]
    fn gains_of(&self, vertex: usize) -> &[f64] {
        self.gains.get(vertex * self.parts..(vertex + 1) * self.parts).unwrap_or_default()
    }

    #[inline]
    fn gain(&self, vertex: usize, part: u32) -> f64 {
        self.gains.get(vertex * self.parts + part as usize).copied().unwrap_or(0.0)
    }
}

pub(crate) struct CutLandscape {
    network: Network,
    kernel: Kernel,
    /// With two parts, a vertex next to much of the graph, such as the one that stands for linear
    /// terms. Holding it loses no cut, and lets the others feel it from the first sweep on.
    pinned: Option<usize>,
}

impl CutLandscape {
    /// The graph as firmware solves it.
    pub(crate) fn verbatim(network: Network) -> Self {
        Self { kernel: Kernel::sparse(&network), network, pinned: None }
    }

    /// The graph in the form that sweeps fastest.
    pub(crate) fn new(network: Network) -> Self {
        let graph = &network.graph;
        let hub = (0..graph.vertices()).max_by_key(|&vertex| graph.degree(vertex));
        let pinned =
            hub.filter(|&hub| network.parts == 2 && 4 * graph.degree(hub) >= graph.vertices());
        Self { kernel: Kernel::fastest(&network), network, pinned }
    }

    pub(crate) fn is_dense(&self) -> bool {
        self.kernel.is_dense()
    }

    fn entries(&self) -> f64 {
        self.network.graph.neighbours.len() as f64
    }
}

impl Landscape for CutLandscape {
    type Core<'a> = CutProblem<'a>;
    const SENSE: Sense = Sense::Maximize;

    fn core(&self) -> Result<CutProblem<'_>> {
        self.kernel.problem(&self.network)
    }

    fn groups(&self) -> usize {
        self.network.graph.vertices()
    }

    fn sweep_work(&self) -> f64 {
        let slots = if self.network.parts == 2 { 1.0 } else { self.network.parts as f64 };
        let vertices = self.groups() as f64;
        let couplings =
            if self.is_dense() { 0.3 * vertices * vertices } else { 0.7 * self.entries() };
        slots * (couplings + 10.0 * vertices)
    }

    fn batch_overhead(&self) -> f64 {
        20.0 * self.sweep_work() + 56.0 * self.entries() + 800.0 * self.groups() as f64
    }

    fn merge_work(&self) -> f64 {
        28.0 * self.entries() + 400.0 * self.groups() as f64
    }

    fn bytes(&self) -> u64 {
        16 * self.entries() as u64 + (4 * self.groups() + 12 * self.network.gains.len()) as u64
    }

    fn fixed(&self, start: Option<&[u32]>) -> Vec<(usize, u32)> {
        self.pinned.iter().map(|&hub| (hub, start.map_or(0, |start| start[hub]))).collect()
    }

    fn score(&self, part: &[u32]) -> Score<f64> {
        let cut_at = |u: usize| -> f64 {
            let edges = self.network.graph.edges_at(u);
            let cut = edges
                .map(|(v, weight)| weight * f64::from(u8::from((v < u) & (part[u] != part[v]))));
            cut.sum::<f64>() + self.network.gain(u, part[u])
        };
        Score::feasible((0..self.groups()).map(cut_at).sum())
    }

    fn descend(&self, assignment: &mut [u32]) {
        self.network.descend(assignment);
    }

    fn graft(&self, base: &mut [u32], donor: &[u32]) {
        /// A donor that differs in more is mostly the base's mirror image.
        const NEARLY_ALL: f64 = 0.75;
        if self.network.parts > 2 {
            return self.network.graft(base, donor.to_vec());
        }
        let differing = hamming_share(base, donor);
        for (mirror, differing) in [(0, differing), (1, 1.0 - differing)] {
            if differing < NEARLY_ALL {
                self.network.graft(base, donor.iter().map(|side| side ^ mirror).collect());
            }
        }
    }

    fn merge(&self, parents: &[&[u32]], largest_share: f64) -> Result<Option<Merged<Self>>> {
        Ok(merge::merge(&self.network, parents, largest_share))
    }

    /// The share of edges that one cuts and the other does not, in a sample of the vertices.
    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        const SAMPLE: usize = 4000;
        if !self.network.gains.is_empty() {
            return hamming_share(one, other);
        }
        let (mut edges, mut differing) = (0, 0);
        for u in (0..self.groups()).step_by(1 + self.entries() as usize / SAMPLE) {
            for (v, _) in self.network.graph.edges_at(u) {
                edges += 1;
                differing += u32::from((one[u] == one[v]) != (other[u] == other[v]));
            }
        }
        f64::from(differing) / f64::from(edges.max(1))
    }
}

/// The lists of the user's graph, with its weights divided by `unit`.
pub(crate) fn adjacency(graph: &Graph, parts: usize, unit: f64) -> Result<Adjacency> {
    let vertices = graph.vertex_count();
    ensure_room(vertices, parts, graph.edge_count())?;
    Ok(Adjacency::new(vertices, graph.edges().map(|(u, v, weight)| (u, v, weight.to_f64() / unit))))
}

/// Refuses a graph whose lists cannot be held.
pub(crate) fn ensure_room(vertices: usize, parts: usize, edges: usize) -> Result<()> {
    /// The edge list being sorted, and the lists that come of it.
    const BYTES_AN_EDGE: u64 = 64;
    limits::check(vertices as u64 * parts as u64, limits::ENTRIES, "vertices times parts")?;
    memory::ensure(edges as u64 * BYTES_AN_EDGE, "the adjacency lists")
}
