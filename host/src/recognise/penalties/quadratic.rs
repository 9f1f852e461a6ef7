//! A quadratic function of bits, to be minimised, as sorted lists of couplings.

use std::ops::Range;

use super::Penalty;
use crate::{descent, memory};

#[derive(Clone)]
pub(super) struct Quadratic {
    pub(super) linear: Vec<f64>,
    starts: Vec<usize>,
    /// Each coupling is listed at both of its bits.
    entries: Vec<(u32, f64)>,
}

/// Whether `rest` is no more than what rounding to six places, or in doubles, leaves of `whole`.
pub(super) fn is_noise(rest: f64, whole: f64) -> bool {
    rest.abs() <= (1e-3 * whole.abs()).min(3e-6) + 1e-13 * whole.abs()
}

impl Quadratic {
    /// Minus the weight of the `edges` that are cut, where the vertex after the `bits` is 0.
    pub(super) fn of(edges: &[(u32, u32, f64)], bits: usize) -> Option<Self> {
        memory::fits(120 * edges.len() as u64).then_some(())?;
        let (mut linear, mut next) = (vec![0.0; bits + 1], vec![0; bits + 2]);
        let couplings = || edges.iter().filter(|edge| (edge.0.max(edge.1) as usize) < bits);
        edges.iter().for_each(|&(u, v, weight)| {
            [u, v].into_iter().for_each(|end| linear[end as usize] -= weight)
        });
        couplings()
            .for_each(|&(u, v, _)| [u, v].into_iter().for_each(|end| next[end as usize + 2] += 1));
        (0..=bits).for_each(|bit| next[bit + 1] += next[bit]);
        let mut listed = vec![(0, 0.0); next[bits + 1]];
        for (own, other, weight) in
            couplings().flat_map(|&(u, v, weight)| [(u, v, weight), (v, u, weight)])
        {
            listed[next[own as usize + 1]] = (other, 2.0 * weight);
            next[own as usize + 1] += 1;
        }
        let (mut starts, mut entries) = (vec![0], Vec::with_capacity(listed.len()));
        for ends in next[..=bits].windows(2) {
            let own = &mut listed[ends[0]..ends[1]];
            own.sort_by_key(|entry| entry.0);
            entries.extend(
                own.chunk_by(|a, b| a.0 == b.0)
                    .map(|same| (same[0].0, same.iter().map(|it| it.1).sum::<f64>())),
            );
            starts.push(entries.len());
        }
        linear.pop();
        Some(Self { linear, starts, entries })
    }

    pub(super) fn bits(&self) -> usize {
        self.linear.len()
    }

    pub(super) fn entries(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn places(&self, bit: u32) -> Range<usize> {
        self.starts[bit as usize]..self.starts[bit as usize + 1]
    }

    pub(super) fn entry(&self, place: usize) -> (u32, f64) {
        self.entries[place]
    }

    pub(super) fn row(&self, bit: u32) -> &[(u32, f64)] {
        &self.entries[self.places(bit)]
    }

    pub(super) fn coupling(&self, bit: u32, other: u32) -> f64 {
        let row = self.row(bit);
        row.binary_search_by_key(&other, |entry| entry.0).map_or(0.0, |at| row[at].1)
    }

    /// The place of each coupling between two members, with the product of their weights.
    fn within<'a>(&'a self, penalty: &'a Penalty) -> impl Iterator<Item = (usize, f64)> {
        penalty.members.iter().flat_map(move |&(bit, weight)| {
            let mut others = penalty.members.iter().peekable();
            self.places(bit).filter_map(move |place| {
                while others.next_if(|other| other.0 < self.entries[place].0).is_some() {}
                others
                    .next_if(|other| other.0 == self.entries[place].0)
                    .map(|other| (place, weight as f64 * other.1 as f64))
            })
        })
    }

    pub(super) fn each_place_within(&self, penalty: &Penalty, visit: impl FnMut(usize)) {
        self.within(penalty).map(|it| it.0).for_each(visit);
    }

    /// Takes away the linear terms of `penalty`, and its share of the couplings that are listed.
    pub(super) fn subtract(&mut self, penalty: &Penalty) {
        for (place, product) in self.within(penalty).collect::<Vec<_>>() {
            let (coupling, share) = (&mut self.entries[place].1, penalty.strength * product);
            *coupling = if is_noise(*coupling - share, share) { 0.0 } else { *coupling - share };
        }
        penalty
            .members
            .iter()
            .for_each(|&(bit, weight)| self.linear[bit as usize] -= penalty.linear(weight));
    }

    /// Flips the bits in `order`, again and again, while that gains.
    pub(super) fn descend(&self, bits: &mut [u32], order: impl Iterator<Item = u32> + Clone) {
        let mut losses = Vec::from_iter(self.linear.iter().flat_map(|&linear| [0.0, linear]));
        let moved = |losses: &mut [f64], bit: usize, [old, new]: [usize; 2]| {
            for &(other, coupling) in self.row(bit as u32) {
                losses[2 * other as usize + 1] += (new as f64 - old as f64) * coupling;
            }
        };
        let order = order.map(|bit| bit as usize);
        order.clone().filter(|&bit| bits[bit] == 1).for_each(|bit| moved(&mut losses, bit, [0, 1]));
        descent::descend(bits, order, (&mut losses, 2), moved);
    }
}
