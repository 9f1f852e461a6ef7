//! The limit on the weight of each part of a cut.

use super::{Breach, RowUse};
use crate::error::{Result, ensure};
use crate::number::{Figure, Floats};
use crate::sort::SharedSort;
use crate::{Graph, Number};

#[derive(Clone, Debug)]
pub(crate) struct Balance {
    pub(crate) imbalance: f64,
    /// Of each vertex.
    pub(crate) weights: Vec<u64>,
    /// Of a part.
    pub(crate) most: u64,
}

impl Balance {
    pub(super) fn new(graph: &Graph, parts: usize, imbalance: f64) -> Result<Self> {
        ensure!(
            imbalance >= 0.0 && imbalance.is_finite(),
            "the imbalance must be 0 or more, not {imbalance}"
        );
        let mut weights: Vec<u64> =
            graph.vertex_weights.clone()?.into_iter().map(u64::from).collect();
        weights.resize(graph.vertex_count(), 1);
        let total: u64 = weights.iter().sum();
        let even = total.div_ceil(parts as u64);
        let room = Figure::rounded(imbalance.into(), Floats::Unknown) * Figure::exact(even.into());
        let room = room.range()[1] as u64;
        Ok(Self { imbalance, weights, most: even.saturating_add(room).min(total) })
    }

    /// The weight of each part up to the last that is used.
    pub(crate) fn loads(&self, part: &[u32]) -> Vec<u64> {
        let mut loads = vec![0; part.iter().max().map_or(0, |&last| last as usize + 1)];
        part.iter().zip(&self.weights).for_each(|(&part, weight)| loads[part as usize] += weight);
        loads
    }

    pub(crate) fn violations(&self, part: &[u32]) -> u32 {
        self.loads(part).into_iter().filter(|&load| load > self.most).count() as u32
    }

    /// The overload of all parts, in mean weights of a vertex.
    pub(crate) fn excess(&self, part: &[u32]) -> f64 {
        let loads = self.loads(part);
        match loads.iter().map(|load| load.saturating_sub(self.most)).sum::<u64>() {
            0 => 0.0,
            overload => overload as f64 * part.len() as f64 / loads.iter().sum::<u64>() as f64,
        }
    }

    pub(super) fn uses(&self, part: &[u32]) -> impl Iterator<Item = RowUse> + use<'_> {
        self.loads(part).into_iter().enumerate().map(|(part, load)| RowUse {
            name: format!("part {part}"),
            sum: load.into(),
            lower: None,
            upper: Some(self.most.into()),
            excess: load.saturating_sub(self.most).into(),
            price: None,
            is_tight: load == self.most,
        })
    }

    pub(super) fn breaches(&self, part: &[u32]) -> impl Iterator<Item = Breach> + use<'_> {
        let broken = self.uses(part).filter(|it| it.excess != Number::ZERO);
        broken.map(|it| Breach {
            constraint: format!("the limit of {} on {}", self.most, it.name),
            excess: Some(it.excess),
        })
    }

    /// Each vertex in turn, the heaviest first, goes to the lightest of so many `parts`.
    pub(crate) fn even_split(&self, parts: usize) -> Vec<u32> {
        let mut order: Vec<_> = (0..self.weights.len()).collect();
        order.order_by_key(|&vertex| std::cmp::Reverse(self.weights[vertex]));
        let mut loads: std::collections::BinaryHeap<_> =
            (0..parts as u32).map(|it| std::cmp::Reverse((0, it))).collect();
        let mut part = vec![0; order.len()];
        for vertex in order {
            if let Some(mut lightest) = loads.peek_mut() {
                part[vertex] = lightest.0.1;
                lightest.0.0 += self.weights[vertex];
            }
        }
        part
    }
}
