//! Merging the vertices on whose relation several cuts agree.

use super::reduce::Reduction;
use super::{Adjacency, CutGraph, CutLandscape};
use crate::landscape::Merged;
use crate::landscape::sets::Sets;

pub(super) fn merge(
    whole: &CutGraph,
    parents: &[&[u32]],
    largest_share: f64,
) -> Option<Merged<CutLandscape>> {
    let (graph, parts, base) = (&whole.graph, whole.parts, parents[0]);
    // With two parts, "on different sides" is a relation too: the sides are taken relative to base.
    let flips: Vec<u32> = if parts == 2 { base.to_vec() } else { vec![0; base.len()] };
    let signature = |vertex: usize| {
        let parts = parents.iter().map(|parent| u64::from(parent[vertex] ^ flips[vertex]));
        parts.fold(0, |hash: u64, part| (hash ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    };
    let signatures: Vec<u64> = (0..base.len()).map(signature).collect();
    let mut sets = Sets::singletons(base.len());
    graph
        .edges()
        .filter(|&(u, v, _)| signatures[u] == signatures[v])
        .for_each(|(u, v, _)| sets.join(u, v));
    if sets.count() as f64 > largest_share * base.len() as f64 {
        return None;
    }

    let (cluster, firsts) = sets.numbered();
    let edges = graph.edges().map(|(u, v, weight)| {
        (
            cluster[u] as usize,
            cluster[v] as usize,
            if flips[u] == flips[v] { weight } else { -weight },
        )
    });
    let mut gains = vec![0.0; if whole.gains.is_empty() { 0 } else { firsts.len() * parts }];
    for (slot, gain) in whole.gains.iter().enumerate() {
        gains[cluster[slot / parts] as usize * parts + slot % parts] += gain;
    }
    let (smaller, reduction) =
        Reduction::new(CutGraph { graph: Adjacency::new(firsts.len(), edges), parts, gains }, true);
    let start: Vec<u32> = firsts.iter().map(|&first| base[first] ^ flips[first]).collect();
    Some(Merged {
        landscape: CutLandscape::new(smaller),
        work: 0.0,
        start: reduction.restrict(&start),
        lift: Box::new(move |reduced| {
            let part = reduction.lift(reduced);
            cluster
                .iter()
                .zip(&flips)
                .map(|(&cluster, flip)| part[cluster as usize] ^ flip)
                .collect()
        }),
    })
}
