//! The working copy of a cut.

mod adjacency;
mod merge;
mod moves;
mod order;
mod reduce;

pub(crate) use adjacency::Adjacency;
use polychoice_core::{Cut, Score};
use reduce::Reduction;

use super::coefficients::{rounded, unit_of};
use super::{Landscape, Merged, View, hamming_share};
use crate::error::Result;
use crate::instance::{MaxCut, Statement};
use crate::search::{Run, run_method};
use crate::{Method, Sense, limits, memory};

pub(crate) struct CutLandscape {
    graph: Adjacency,
    fast_weights: Vec<f32>,
    parts: usize,
}

impl CutLandscape {
    fn new(graph: Adjacency, parts: usize) -> Self {
        Self { fast_weights: rounded(&graph.weights), graph, parts }
    }
}

impl Landscape for CutLandscape {
    type Core<'a> = Cut<'a, (&'a [f64], &'a [f32])>;
    const SENSE: Sense = Sense::Maximize;

    fn core(&self) -> Result<Self::Core<'_>> {
        let Adjacency { ends, neighbours, weights } = &self.graph;
        Ok(Cut::new(ends, neighbours, (&weights[..], &self.fast_weights[..]), self.parts)?)
    }

    fn groups(&self) -> usize {
        self.graph.vertices()
    }

    fn sweep_work(&self) -> f64 {
        let slots = if self.parts == 2 { 1.0 } else { self.parts as f64 };
        slots * (0.7 * self.graph.neighbours.len() as f64 + 10.0 * self.groups() as f64)
    }

    fn bytes(&self) -> u64 {
        (16 * self.graph.neighbours.len() + 4 * self.groups()) as u64
    }

    fn score(&self, part: &[u32]) -> Score<f64> {
        let cut_at = |u: usize| -> f64 {
            self.graph
                .edges_at(u)
                .map(|(v, weight)| weight * f64::from(u8::from((v < u) & (part[u] != part[v]))))
                .sum()
        };
        Score::feasible((0..self.groups()).map(cut_at).sum())
    }

    fn descend(&self, assignment: &mut [u32]) {
        moves::descend(&self.graph, self.parts, assignment);
    }

    fn graft(&self, base: &mut [u32], donor: &[u32]) {
        /// A donor that differs in more is mostly the base's mirror image.
        const NEARLY_ALL: f64 = 0.75;
        if self.parts > 2 {
            return moves::graft(&self.graph, base, donor.to_vec());
        }
        let differing = hamming_share(base, donor);
        for (mirror, differing) in [(0, differing), (1, 1.0 - differing)] {
            if differing < NEARLY_ALL {
                moves::graft(&self.graph, base, donor.iter().map(|side| side ^ mirror).collect());
            }
        }
    }

    fn merge(&self, parents: &[&[u32]], largest_share: f64) -> Result<Option<Merged<Self>>> {
        Ok(merge::merge(self, parents, largest_share))
    }

    /// The share of edges that one cuts and the other does not, in a sample of the vertices.
    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        const SAMPLE: usize = 4000;
        let (mut edges, mut differing) = (0, 0);
        for u in (0..self.groups()).step_by(1 + self.graph.neighbours.len() / SAMPLE) {
            for (v, _) in self.graph.edges_at(u) {
                edges += 1;
                differing += u32::from((one[u] == one[v]) != (other[u] == other[v]));
            }
        }
        f64::from(differing) / f64::from(edges.max(1))
    }
}

/// The lists of the user's graph, with its weights divided by `unit`.
pub(crate) fn adjacency(cut: &MaxCut, unit: f64) -> Result<Adjacency> {
    /// The edge list being sorted, and the lists that come of it.
    const BYTES_AN_EDGE: u64 = 64;
    let vertices = cut.graph.vertex_count();
    limits::check(
        vertices as u64 * cut.useful_parts() as u64,
        limits::ENTRIES,
        "vertices times parts",
    )?;
    memory::ensure(cut.graph.edge_count() as u64 * BYTES_AN_EDGE, "the adjacency lists")?;
    Ok(Adjacency::new(
        vertices,
        cut.graph.edges().map(|(u, v, weight)| (u, v, weight.to_f64() / unit)),
    ))
}

pub(crate) fn search(cut: &MaxCut, run: &Run) -> Result<()> {
    let unit = unit_of(cut.graph.weights.iter().map(|weight| weight.to_f64()));
    let (graph, parts) = (adjacency(cut, unit)?, cut.useful_parts());
    let mut starts = run.options.starts.clone();
    if parts < cut.parts {
        starts.iter_mut().for_each(|start| cut.normalise(start));
    }
    if run.options.method != Method::Inertial {
        let mut view = View::new(CutLandscape::new(graph, parts), unit, <[u32]>::to_vec);
        view.starts = starts;
        return run_method(run, &[view]);
    }
    // A removed vertex is always placed best, which would hide the next best answers.
    let (graph, reduction) = Reduction::new(graph, parts, run.options.top == 1);
    let mut view =
        View::new(CutLandscape::new(graph, parts), unit, |reduced| reduction.lift(reduced));
    view.starts = starts.iter().map(|start| reduction.restrict(start)).collect();
    view.offset = reduction.offset;
    run_method(run, &[view])
}
