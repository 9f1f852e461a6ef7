//! A cut in integers.

use std::sync::Arc;

use polychoice_kernels::{CouplingsDraft, DenseSpins, NibbleCut};

use super::CutGraph;
use crate::error::Result;
use crate::landscape::coefficients::common_divisor;
use crate::landscape::network::{NetworkTables, Sections};
use crate::memory;
use crate::tuning::{MATRIX_DEGREE, MATRIX_SHARES, MATRIX_VERTICES, MOST_SLOTS_A_BATCH};

/// What a vertex's weights may add up to before the core halves them.
const LARGEST_LOAD: f64 = 8191.0;
/// If rounding moves the weights by more than this share of their total, only floats will do.
const LARGEST_LOSS: f64 = 0.02;

/// A cut as the integer method sees it, with the same vertices.
pub(crate) struct IntegerForm {
    pub(crate) layout: Layout,
    /// What one of its values is in the landscape; `None` if its weights are rounded.
    pub(crate) unit: Option<f64>,
    /// A vertex of a cut in two that must be in part 0.
    pub(crate) pinned: Option<usize>,
}

pub(crate) enum Layout {
    /// For batches of trials.
    Nibbles(NibbleCut),
    /// For one trial at a time, where a batch would wait for memory.
    Single(NetworkTables),
    /// For one trial at a time, where most pairs are coupled.
    Matrix(Arc<DenseSpins>),
}

/// Whether a matrix beats nibbles on so many `spins` with so many `entries`, two for each pair. Their
/// magnitude `is_uniform` if it is always the same.
pub(crate) fn suits_matrix(spins: usize, entries: usize, is_uniform: bool) -> bool {
    spins >= MATRIX_VERTICES
        && entries >= MATRIX_DEGREE * spins
        && entries as f64 >= MATRIX_SHARES[usize::from(is_uniform)] * spins as f64 * spins as f64
}

/// Halves round away from zero, without a call into the maths library.
fn rounded(number: f64) -> i32 {
    (number + 0.5f64.copysign(number)) as i32
}

/// Whether `weights` keep enough of their sizes in whole `grain`s.
fn survive_rounding(weights: impl Iterator<Item = f64>, grain: f64) -> bool {
    let (loss, total) = weights.fold((0.0, 0.0), |(loss, total), weight| {
        (loss + (weight - grain * f64::from(rounded(weight / grain))).abs(), total + weight.abs())
    });
    loss <= LARGEST_LOSS * total
}

impl CutGraph {
    /// The cut with its weights in `grain`s, as the weight that is *not* cut, less the total. The
    /// edges of a `pinned` vertex, which stays in part 0, become costs of its neighbours.
    pub(crate) fn network(&self, grain: f64, pinned: Option<usize>) -> Result<NetworkTables> {
        let (graph, parts, scale) = (&self.graph, self.parts, 1.0 / grain);
        let whole = |weight: f64| rounded(weight * scale);
        let mut weights = Vec::with_capacity(graph.vertices() * parts + graph.weights.len());
        weights.extend(self.gains.iter().map(|&gain| -whole(gain)));
        weights.resize(graph.vertices() * parts, 0);
        let total = graph.weights.iter().map(|&weight| i64::from(whole(weight))).sum::<i64>() / 2;
        let Some(pinned) = pinned else {
            weights.extend(graph.weights.iter().map(|&weight| whole(weight)));
            let sections = Sections {
                parts,
                link_ends: &graph.ends,
                neighbours: &graph.neighbours,
                ..Sections::default()
            };
            return NetworkTables::new(sections, weights, -total);
        };
        let (mut link_ends, mut neighbours) =
            (Vec::new(), Vec::with_capacity(graph.neighbours.len()));
        for vertex in 0..graph.vertices() {
            for (other, weight) in graph.edges_at(vertex).filter(|_| vertex != pinned) {
                if other == pinned {
                    weights[vertex * parts] += whole(weight);
                } else {
                    neighbours.push(other as u32);
                    weights.push(whole(weight));
                }
            }
            link_ends.push(neighbours.len() as u32);
        }
        NetworkTables::new(
            Sections {
                parts,
                link_ends: &link_ends,
                neighbours: &neighbours,
                ..Sections::default()
            },
            weights,
            -total,
        )
    }

    fn nibbles(&self, grain: f64, pinned: Option<usize>) -> Option<Layout> {
        let slots = self.graph.vertices() * if self.parts == 2 { 1 } else { self.parts };
        (slots <= MOST_SLOTS_A_BATCH).then_some(())?;
        NibbleCut::new(self.tables(), grain, pinned).map(Layout::Nibbles)
    }

    /// For a cut in two without gains. The edges of the `pinned` vertex become biases, which need not
    /// fit a cell. `None` if the weights that do would lose too much.
    pub(super) fn matrix_form(&self, pinned: Option<usize>) -> Option<IntegerForm> {
        const LARGEST_CELL: f64 = i16::MAX as f64 - 1.0;
        let (graph, vertices) = (&self.graph, self.graph.vertices());
        let is_cell = |&(u, v, _): &(usize, usize, f64)| pinned.is_none_or(|it| it != u && it != v);
        let cells = || graph.edges().filter(is_cell).map(|edge| edge.2);
        let finest = cells().fold(0.0, |most, it| it.abs().max(most)) / LARGEST_CELL;
        (finest > 0.0 && memory::fits(CouplingsDraft::bytes(vertices))).then_some(())?;
        let exact = common_divisor(cells(), finest);
        let grain = exact.unwrap_or(finest);
        (exact.is_some() || survive_rounding(cells(), grain)).then_some(())?;
        let (mut draft, mut biases) = (CouplingsDraft::new(vertices)?, vec![0.0; vertices]);
        let (mut total, mut is_whole) = (0.0, true);
        for edge @ (u, v, weight) in graph.edges() {
            let weight = weight / grain;
            if is_cell(&edge) {
                draft.add(u, v, rounded(weight))?;
            } else {
                biases[if Some(u) == pinned { v } else { u }] = 0.5 * weight;
                is_whole &= f64::from(rounded(weight)) == weight;
            }
            total += weight;
        }
        // A bias of its own holds it, and is taken back by the constant.
        pinned.into_iter().for_each(|pinned| biases[pinned] = -1.0);
        let constant = f64::from(pinned.is_some()) - 0.5 * total;
        let spins = DenseSpins::new(Arc::new(draft.finish()), -0.5, biases, constant);
        Some(IntegerForm {
            layout: Layout::Matrix(Arc::new(spins)),
            unit: exact.filter(|_| is_whole),
            pinned,
        })
    }

    /// `None` if the weights that fit would lose too much.
    pub(super) fn integer_form(&self, pinned: Option<usize>) -> Option<IntegerForm> {
        let (graph, views) = (&self.graph, if self.parts == 2 { 1.0 } else { 2.0 });
        let load = |vertex: usize| {
            let gain =
                self.gains_of(vertex).iter().fold(0.0, |most: f64, gain| most.max(gain.abs()));
            views
                * (graph.weights[graph.list(vertex)].iter().map(|weight| weight.abs()).sum::<f64>()
                    + gain)
        };
        let size = graph.weights.first().map_or(0.0, |it| it.abs());
        if self.gains.is_empty()
            && size > 0.0
            && graph.weights.iter().fold(true, |all, it| all & (it.abs() == size))
            && let Some(layout) = self.nibbles(size, pinned)
        {
            return Some(IntegerForm { layout, unit: Some(size), pinned });
        }
        let largest =
            (0..graph.vertices()).filter(|&it| Some(it) != pinned).map(load).fold(0.0, f64::max);
        let all = || graph.weights.iter().chain(&self.gains).copied();
        let exact = common_divisor(all(), largest / LARGEST_LOAD);
        // Rounding adds a little to some loads.
        let grain = exact.unwrap_or(1.05 * largest / LARGEST_LOAD);
        (exact.is_some() || survive_rounding(all(), grain)).then_some(())?;
        (grain > 0.0 && self.parts <= 1 << 16).then_some(())?;
        let layout = match self.nibbles(grain, pinned) {
            Some(layout) => layout,
            None => Layout::Single(self.network(grain, pinned).ok()?),
        };
        Some(IntegerForm { layout, unit: exact, pinned })
    }
}
