//! The order in which a sweep visits the vertices.

use crate::landscape::cut::Adjacency;

/// Vertices are sorted by degree only within stretches this long, which keeps neighbours close.
const STRETCH: usize = 512;
/// A graph that fits the cache, and has lists this long, gains less from an order than it takes.
const SMALL_GRAPH: usize = 4096;
const LONG_LIST: usize = 8;

/// Breadth first, so that neighbours share the cache; then by degree, so that the processor
/// predicts where each list ends. Leaves out the vertices that `keep` rejects.
pub(super) fn sweep_order(graph: &Adjacency, keep: impl Fn(usize) -> bool) -> Vec<u32> {
    if graph.vertices() <= SMALL_GRAPH && graph.neighbours.len() >= LONG_LIST * graph.vertices() {
        return (0..graph.vertices() as u32).filter(|&vertex| keep(vertex as usize)).collect();
    }
    let mut seen: Vec<bool> = (0..graph.vertices()).map(|vertex| !keep(vertex)).collect();
    let mut order = Vec::new();
    for root in 0..graph.vertices() {
        let mut next = order.len();
        if !std::mem::replace(&mut seen[root], true) {
            order.push(root as u32);
        }
        while let Some(&vertex) = order.get(next) {
            for (other, _) in graph.edges_at(vertex as usize) {
                if !std::mem::replace(&mut seen[other], true) {
                    order.push(other as u32);
                }
            }
            next += 1;
        }
    }
    for stretch in order.chunks_mut(STRETCH) {
        stretch.sort_by_key(|&vertex| graph.degree(vertex as usize));
    }
    order
}
