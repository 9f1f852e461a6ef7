//! MAX-k-CUT of a graph.

use polychoice_core::Score;

use super::{Coding, Evaluation, Statement, Variable, counted};
use crate::error::{Result, ensure};
use crate::number::Precision;
use crate::{Graph, Number, Sense, limits};

#[derive(Debug)]
pub(crate) struct MaxCut {
    pub(crate) graph: Graph,
    pub(crate) parts: usize,
}

impl MaxCut {
    pub(super) fn new(graph: Graph, parts: usize) -> Result<Self> {
        ensure!(parts >= 2, "a cut needs at least 2 parts, not {parts}");
        Ok(Self { graph, parts: limits::check(parts, limits::CHOICES, "parts")? })
    }

    /// More parts than vertices are of no use.
    pub(crate) fn useful_parts(&self) -> usize {
        self.parts.min(self.graph.vertex_count()).max(2)
    }
}

impl Statement for MaxCut {
    fn sense(&self) -> Sense {
        Sense::Maximize
    }

    fn groups(&self) -> usize {
        self.graph.vertex_count()
    }

    fn choices(&self, _vertex: usize) -> u32 {
        self.parts as u32
    }

    fn evaluate(&self, part: &[u32]) -> Evaluation {
        if let Some(weights) = self.graph.weights.as_small() {
            let (mut value, mut ideal) = (0, 0);
            for (&[u, v], &weight) in self.graph.ends.iter().zip(weights) {
                value += i64::from(weight) * i64::from(part[u as usize] != part[v as usize]);
                ideal += i64::from(weight.max(0));
            }
            return Evaluation { score: Score::feasible(value.into()), is_ideal: value == ideal };
        }
        let (mut value, mut is_ideal) = (Number::ZERO, true);
        for (u, v, weight) in self.graph.edges() {
            let is_cut = part[u] != part[v];
            value = value + std::hint::select_unpredictable(is_cut, weight, Number::ZERO);
            is_ideal = is_ideal && (weight == Number::ZERO || is_cut == (weight > Number::ZERO));
        }
        Evaluation { score: Score::feasible(value), is_ideal }
    }

    fn evaluation_cost(&self) -> usize {
        self.graph.edge_count()
    }

    fn precision(&self) -> Precision {
        self.graph.weights.precision()
    }

    /// Each vertex is placed to suit the first edge that reaches it.
    fn first_guess(&self) -> Vec<u32> {
        let mut part = vec![None; self.groups()];
        for (u, v, weight) in self.graph.edges() {
            let (placed, other) = if part[v].is_some() { (v, u) } else { (u, v) };
            let side = *part[placed].get_or_insert(false);
            part[other].get_or_insert(side != (weight > Number::ZERO));
        }
        part.into_iter().map(|side| u32::from(side == Some(true))).collect()
    }

    /// Numbers the parts in the order in which they first occur.
    fn normalise(&self, assignment: &mut [u32]) {
        let (mut renamed, mut used) = (vec![None; self.parts], 0);
        for part in assignment {
            *part = *renamed[*part as usize].get_or_insert_with(|| {
                used += 1;
                used - 1
            });
        }
    }

    fn variables(&self) -> Box<dyn Iterator<Item = Variable<'_>> + '_> {
        Box::new((0..self.groups()).map(|vertex| Variable {
            name: self.graph.names.get(vertex),
            group: vertex,
            coding: &Coding::Index,
        }))
    }

    fn describe(&self) -> String {
        let vertices = counted(self.graph.vertex_count(), "vertex", "vertices");
        let edges = counted(self.graph.edge_count(), "edge", "edges");
        format!("MAX-{}-CUT of {vertices} and {edges}", self.parts)
    }
}
