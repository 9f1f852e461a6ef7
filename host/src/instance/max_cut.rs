//! The largest or the smallest cut of a graph, perhaps into balanced parts.

use polychoice_core::Score;

use super::{Balance, Breach, Coding, Evaluation, RowUse, Statement, Variable, counted};
use crate::error::{Result, ensure, quoted};
use crate::number::Precision;
use crate::{Graph, Model, Number, Row, Sense, limits};

#[derive(Debug)]
pub(crate) struct MaxCut {
    pub(crate) graph: Graph,
    pub(crate) parts: usize,
    pub(crate) sense: Sense,
    pub(crate) balance: Option<Balance>,
}

impl MaxCut {
    pub(super) fn new(
        graph: Graph,
        parts: usize,
        sense: Sense,
        imbalance: Option<f64>,
    ) -> Result<Self> {
        ensure!(parts >= 2, "a cut needs at least 2 parts, not {parts}");
        let parts = limits::check(parts, limits::CHOICES, "parts")?;
        let balance = imbalance.map(|it| Balance::new(&graph, parts, it)).transpose()?;
        Ok(Self { graph, parts, sense, balance })
    }

    /// Whether it is MAX-k-CUT and nothing more.
    pub(crate) fn is_plain(&self) -> bool {
        self.sense == Sense::Maximize && self.balance.is_none()
    }

    /// The same problem as a model, in so many `parts`.
    pub(crate) fn as_model(&self, parts: usize) -> Result<Model> {
        let (mut model, vertices) = (Model::new(self.sense), 0..self.graph.vertex_count());
        let groups = vertices
            .map(|it| model.add_numbered(&self.graph.names.get(it).to_string(), parts))
            .collect::<Result<Vec<_>>>()?;
        for (u, v, weight) in self.graph.edges() {
            model.add_term(weight, [])?;
            (0..parts as u32).try_for_each(|part| {
                model.add_term(-weight, [groups[u].is(part), groups[v].is(part)])
            })?;
        }
        for (balance, part) in
            self.balance.iter().flat_map(|it| (0..parts as u32).map(move |part| (it, part)))
        {
            let terms = balance
                .weights
                .iter()
                .zip(&groups)
                .map(|(&weight, group)| (weight, group.is(part)));
            model.add_row(
                Row::named(format!("part {part}")).with_terms(terms).at_most(balance.most),
            )?;
        }
        Ok(model)
    }

    /// More parts than vertices are of no use.
    pub(crate) fn useful_parts(&self) -> usize {
        self.parts.min(self.graph.vertex_count()).max(2)
    }
}

impl Statement for MaxCut {
    fn sense(&self) -> Sense {
        self.sense
    }

    fn groups(&self) -> usize {
        self.graph.vertex_count()
    }

    fn choices(&self, _vertex: usize) -> u32 {
        self.parts as u32
    }

    fn evaluate(&self, part: &[u32]) -> Evaluation {
        let violations = self.balance.as_ref().map_or(0, |balance| balance.violations(part));
        let verdict = |value, is_ideal| Evaluation {
            score: Score { value, violations },
            is_ideal: is_ideal && violations == 0,
            excess: self
                .balance
                .as_ref()
                .filter(|_| violations > 0)
                .map_or(0.0, |it| it.excess(part)),
        };
        let is_largest = self.sense == Sense::Maximize;
        if let Some(weights) = self.graph.weights.as_small() {
            let (mut value, mut ideal) = (0, 0);
            for (&[u, v], &weight) in self.graph.ends.iter().zip(weights) {
                value += i64::from(weight) * i64::from(part[u as usize] != part[v as usize]);
                ideal += i64::from(if is_largest { weight.max(0) } else { weight.min(0) });
            }
            return verdict(value.into(), value == ideal);
        }
        let (mut value, mut is_ideal) = (Number::ZERO, true);
        for (u, v, weight) in self.graph.edges() {
            let is_cut = part[u] != part[v];
            value = value + std::hint::select_unpredictable(is_cut, weight, Number::ZERO);
            is_ideal = is_ideal
                && (weight == Number::ZERO || is_cut == self.sense.prefers(weight, Number::ZERO));
        }
        verdict(value, is_ideal)
    }

    fn breaches<'a>(&'a self, part: &'a [u32]) -> Box<dyn Iterator<Item = Breach> + 'a> {
        Box::new(self.balance.iter().flat_map(|balance| balance.breaches(part)))
    }

    fn row_uses<'a>(&'a self, part: &'a [u32]) -> Box<dyn Iterator<Item = RowUse> + 'a> {
        Box::new(self.balance.iter().flat_map(|balance| balance.uses(part)))
    }

    fn impossibility(&self) -> Option<String> {
        let Balance { weights, most, .. } = self.balance.as_ref()?;
        let name = self.graph.names.get(weights.iter().position(|weight| weight > most)?);
        Some(format!("the limit of {most} on the part of vertex {}", quoted(&name.to_string())))
    }

    fn evaluation_cost(&self) -> usize {
        self.graph.edge_count()
    }

    fn precision(&self) -> Precision {
        self.graph.weights.precision()
    }

    /// Each vertex is placed to suit the first edge that reaches it.
    fn first_guess(&self) -> Vec<u32> {
        if let Some(balance) = &self.balance {
            return balance.even_split(self.useful_parts());
        }
        let mut part = vec![None; self.groups()];
        for (edge, &[u, v]) in self.graph.ends.iter().enumerate() {
            let (u, v) = (u as usize, v as usize);
            if part[u].is_some() & part[v].is_some() {
                continue;
            }
            let ((placed, other), weight) =
                (if part[v].is_some() { (v, u) } else { (u, v) }, self.graph.weights.get(edge));
            let side = *part[placed].get_or_insert(false);
            part[other].get_or_insert(side != self.sense.prefers(weight, Number::ZERO));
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
        let goal = if self.sense == Sense::Maximize { "MAX" } else { "MIN" };
        let limit = self.balance.as_ref().map(|it| format!(", with at most {} in a part", it.most));
        format!("{goal}-{}-CUT of {vertices} and {edges}{}", self.parts, limit.unwrap_or_default())
    }
}
