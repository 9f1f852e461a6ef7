//! The working copy of a cut. Its cost is the negated weight of the cut.

mod adjacency;
mod chain;
mod descent;
mod fit;
mod graph;
mod integer;
mod rebalance;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub(crate) use adjacency::Adjacency;
pub(crate) use descent::Placer;
pub(crate) use graph::CutGraph;
pub(crate) use integer::{IntegerForm, Layout, suits_matrix};
use polychoice_core::terms::DenseCouplings;
use polychoice_core::{Score, Shape};
use polychoice_kernels::{FloatCut, FloatProblem};
pub(crate) use rebalance::rebalance;

use super::chain::{ChainForm, Traits};
use super::{Concrete, FloatForm, Landscape, Profile, Ties, TrialSizes, hamming_share};
use crate::error::Result;
use crate::instance::{Balance, severity};
use crate::switches::{Switches, rewrite};
use crate::tuning::{
    ATTRACTION, DENSE_SHARE, DENSE_VERTICES, HUB_REACH, LOCAL_DEGREE, REBALANCE_PATIENCE,
};

pub(crate) struct CutLandscape {
    pub(crate) cut_graph: CutGraph,
    pub(crate) balance: Option<Balance>,
    /// Whether the floats take a matrix, and whether the integers do.
    is_dense: bool,
    suits_matrix: bool,
    ties: Ties,
    /// With two parts, a vertex next to much of the graph, such as the one that stands for linear
    /// terms. Holding it loses no cut, and lets the others feel it from the first sweep on.
    pinned: Option<usize>,
    /// Each form is made when it is first needed.
    float: OnceLock<FloatCut>,
    integer: OnceLock<Option<IntegerForm>>,
    traits: OnceLock<Traits>,
    chain: OnceLock<Option<ChainForm>>,
}

impl CutLandscape {
    /// The graph as firmware solves it.
    pub(crate) fn verbatim(cut_graph: CutGraph) -> Self {
        Self {
            cut_graph,
            balance: None,
            is_dense: false,
            suits_matrix: false,
            ties: Ties::None,
            pinned: None,
            float: OnceLock::new(),
            integer: OnceLock::new(),
            traits: OnceLock::new(),
            chain: OnceLock::new(),
        }
    }

    /// The graph in the form that sweeps fastest.
    pub(crate) fn new(cut_graph: CutGraph, switches: Switches) -> Self {
        let (graph, vertices) = (&cut_graph.graph, cut_graph.graph.vertices());
        let hub = (0..vertices).max_by_key(|&vertex| graph.degree(vertex));
        let pinned =
            hub.filter(|&hub| cut_graph.parts == 2 && HUB_REACH * graph.degree(hub) >= vertices);
        let is_dense = vertices >= DENSE_VERTICES
            && graph.neighbours.len() as f64 >= DENSE_SHARE * DenseCouplings::len(vertices) as f64
            && switches.allows(rewrite::DENSE_MATRIX);
        let may_be_matrix = cut_graph.parts == 2
            && cut_graph.gains.is_empty()
            && switches.allows(rewrite::DENSE_MATRIX);
        let suits = |is_uniform| suits_matrix(vertices, graph.neighbours.len(), is_uniform);
        let suits_matrix = may_be_matrix && suits(false) && {
            let mut sizes = graph
                .edges()
                .filter(|edge| pinned != Some(edge.0) && pinned != Some(edge.1))
                .map(|edge| edge.2.abs());
            suits(sizes.next().is_some_and(|first| sizes.all(|size| size == first)))
        };
        Self { is_dense, suits_matrix, pinned, ..Self::verbatim(cut_graph) }
    }

    /// Whether one of the ODE's forms may be a matrix.
    pub(crate) fn is_dense(&self) -> bool {
        self.is_dense || self.suits_matrix
    }

    /// The same, for a cut in two without gains.
    pub(crate) fn has_dense_spins(&self) -> bool {
        self.is_dense() && self.cut_graph.parts == 2 && self.cut_graph.gains.is_empty()
    }

    /// The same with a limit on its parts. It has no gains.
    pub(crate) fn balanced(self, balance: Balance) -> Self {
        let weights = || self.cut_graph.graph.weights.iter();
        let attracts =
            weights().sum::<f64>() < -ATTRACTION * weights().map(|it| it.abs()).sum::<f64>();
        let ties = if attracts { Ties::Partition } else { Ties::Balance };
        Self { balance: Some(balance), ties, ..self }
    }

    /// The numbers that the ODE keeps for a vertex.
    fn slots(&self) -> usize {
        if self.cut_graph.parts == 2 { 1 } else { self.cut_graph.parts }
    }
}

impl Landscape for CutLandscape {
    fn profile(&self) -> Profile {
        let CutGraph { graph, gains, .. } = &self.cut_graph;
        let (vertices, entries) = (graph.vertices() as f64, graph.neighbours.len() as f64);
        let couplings = if self.is_dense { 0.3 * vertices * vertices } else { 0.7 * entries };
        let sweep_work = self.slots() as f64 * (couplings + 10.0 * vertices);
        Profile {
            groups: graph.vertices(),
            bytes: 16 * entries as u64 + (4 * graph.vertices() + 12 * gains.len()) as u64,
            ties: self.ties,
            is_local: entries <= LOCAL_DEGREE * vertices,
            trials: TrialSizes::USUAL,
            sweep_work,
            batch_overhead: 20.0 * sweep_work + 56.0 * entries + 800.0 * vertices,
            score_work: entries + 10.0 * vertices,
            merge_work: 28.0 * entries + 400.0 * vertices,
        }
    }

    fn shape(&self) -> Result<Shape> {
        let memory = if self.is_dense { DenseCouplings::memory(self.slots()) } else { 0 };
        Ok(Shape::cut(self.cut_graph.graph.vertices(), self.cut_graph.parts).with_memory(memory))
    }

    fn float_form(&self, start: Option<&[u32]>) -> Result<FloatForm<'_>> {
        let tables = self.cut_graph.tables();
        let float = self.float.get_or_init(|| {
            let bound = (!tables.gains.is_empty()).then(|| self.cut_graph.bound());
            FloatCut::new(tables, bound, self.is_dense)
        });
        let fixed = self.pinned.iter().map(|&hub| (hub, start.map_or(0, |start| start[hub])));
        Ok(FloatForm { problem: FloatProblem::Cut(float.problem(tables)?), fixed: fixed.collect() })
    }

    fn integer_form(&self) -> Option<&IntegerForm> {
        let (cut, pinned) = (&self.cut_graph, self.pinned);
        let matrix = |is_wanted: bool| is_wanted.then(|| cut.matrix_form(pinned))?;
        // A matrix also holds weights that nibbles would round too much.
        let form = || {
            matrix(self.suits_matrix)
                .or_else(|| cut.integer_form(pinned))
                .or_else(|| matrix(self.has_dense_spins()))
        };
        self.integer.get_or_init(form).as_ref()
    }

    fn chain_traits(&self) -> Option<Traits> {
        // Under a balance, rebalancing the ODE's answers does better.
        self.balance.is_none().then(|| *self.traits.get_or_init(|| self.cut_graph.chain_traits()))
    }

    fn chain_form(&self) -> Option<&ChainForm> {
        self.chain.get_or_init(|| self.cut_graph.chain_form().ok()).as_ref()
    }

    fn score(&self, part: &[u32]) -> Score<f64> {
        let violations = self.balance.as_ref().map_or(0, |balance| severity(balance.excess(part)));
        Score { value: -self.cut_graph.value(part), violations }
    }

    fn bound(&self) -> Result<Option<f64>> {
        Ok(Some(-self.cut_graph.bound()))
    }

    fn descend(&self, part: &mut [u32]) {
        let CutGraph { graph, parts, .. } = &self.cut_graph;
        match &self.balance {
            Some(balance) => fit::fit(graph, *parts, balance, part, REBALANCE_PATIENCE),
            None => self.cut_graph.settle(part, true),
        }
    }

    /// The share of edges that one cuts and the other does not, in a sample of the vertices.
    fn distance(&self, one: &[u32], other: &[u32]) -> f64 {
        const SAMPLE: usize = 4000;
        let CutGraph { graph, gains, .. } = &self.cut_graph;
        if !gains.is_empty() {
            return hamming_share(one, other);
        }
        let (mut edges, mut differing) = (0, 0);
        for u in (0..graph.vertices()).step_by(1 + graph.neighbours.len() / SAMPLE) {
            for (v, _) in graph.edges_at(u) {
                edges += 1;
                differing += u32::from((one[u] == one[v]) != (other[u] == other[v]));
            }
        }
        f64::from(differing) / f64::from(edges.max(1))
    }

    fn concrete(&self) -> Concrete<'_> {
        Concrete::Cut(self)
    }
}
