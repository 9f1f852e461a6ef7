//! Making parts fit a limit that leaves less room than a vertex weighs. That is a subset sum over the
//! vertices that are cheapest to move. (Meet in the middle: Horowitz and Sahni, 1974.)

use super::Adjacency;
use super::rebalance::rebalance;
use crate::instance::Balance;
use crate::sort::SharedSort;

/// The most vertices whose subsets are tried, and how many more each attempt has.
const MOST_MOVERS: usize = 28;
const MORE_MOVERS: usize = 4;

/// A move between two parts: what it takes off the first one, and off the cut.
#[derive(Clone, Copy)]
struct Mover {
    vertex: usize,
    relief: i64,
    loss: f64,
}

/// As [`rebalance`], whose passes would give up any part of the cut to come nearer to a tight limit.
pub(super) fn fit(
    graph: &Adjacency,
    parts: usize,
    balance: &Balance,
    part: &mut [u32],
    patience: usize,
) {
    let heaviest = balance.weights.iter().copied().max().unwrap_or(0);
    let room =
        balance.most.saturating_mul(parts as u64).saturating_sub(balance.weights.iter().sum());
    if room < heaviest && balance.weights.iter().any(|&it| it != heaviest) {
        let (loose, before) =
            (Balance { most: balance.most + heaviest / 2, ..balance.clone() }, part.to_vec());
        rebalance(graph, parts, &loose, part, patience);
        (0..2 * parts).all(|_| exchange(graph, parts, balance, part));
        if balance.violations(&before) == 0
            && (balance.violations(part) > 0 || cut(graph, part) < cut(graph, &before))
        {
            part.copy_from_slice(&before);
        }
    }
    rebalance(graph, parts, balance, part, patience);
}

fn cut(graph: &Adjacency, part: &[u32]) -> f64 {
    let at = |vertex: usize| graph.edges_at(vertex).filter(move |it| part[it.0] != part[vertex]);
    (0..part.len()).flat_map(at).map(|it| it.1).sum()
}

/// Exchanges vertices between the fullest part and the emptiest, until one of them is at the limit
/// or both are within it. Returns whether it has.
fn exchange(graph: &Adjacency, parts: usize, balance: &Balance, part: &mut [u32]) -> bool {
    let mut loads = balance.loads(part);
    loads.resize(parts, 0);
    let over = |&number: &usize| loads[number] as i64 - balance.most as i64;
    let ends = [(0..parts).max_by_key(over), (0..parts).min_by_key(over)].map(|it| it.unwrap_or(0));
    let (excess, room) = (over(&ends[0]), -over(&ends[1]));
    if excess <= 0 {
        return false;
    }
    let ends = ends.map(|it| it as u32);
    let movers = movers(graph, balance, part, ends);
    let mut counts = (MORE_MOVERS..movers.len()).step_by(MORE_MOVERS).chain([movers.len()]);
    let Some(subset) =
        counts.find_map(|it| cheapest_subset(&movers[..it], [excess.min(room), excess.max(room)]))
    else {
        return false;
    };
    for (_, mover) in movers.iter().enumerate().filter(|it| subset >> it.0 & 1 == 1) {
        part[mover.vertex] ^= ends[0] ^ ends[1];
    }
    true
}

/// The cheapest of each part in turn. No two are neighbours, so their losses add up.
fn movers(graph: &Adjacency, balance: &Balance, part: &[u32], ends: [u32; 2]) -> Vec<Mover> {
    let mut sides = [(ends[0], ends[1], 1), (ends[1], ends[0], -1)].map(|(from, to, sign)| {
        let mover = |vertex: usize| {
            let into = |end: u32| {
                graph.edges_at(vertex).filter(|it| part[it.0] == end).map(|it| it.1).sum::<f64>()
            };
            Mover {
                vertex,
                relief: sign * balance.weights[vertex] as i64,
                loss: into(to) - into(from),
            }
        };
        let own = (0..part.len()).filter(|&it| part[it] == from && balance.weights[it] > 0);
        let mut movers: Vec<_> = own.map(mover).collect();
        movers.order_by(|a, b| a.loss.total_cmp(&b.loss));
        movers.into_iter()
    });
    let (mut movers, mut is_barred) = (Vec::new(), vec![false; part.len()]);
    for turn in 0..MOST_MOVERS {
        if let Some(mover) = sides[turn % 2].find(|it| !is_barred[it.vertex]) {
            graph.edges_at(mover.vertex).for_each(|(other, _)| is_barred[other] = true);
            movers.push(mover);
        }
    }
    movers
}

/// A bit for each of the `movers` that together bring a relief within `window`.
fn cheapest_subset(movers: &[Mover], window: [i64; 2]) -> Option<u32> {
    /// The most partners that are weighed for one subset.
    const MOST_PARTNERS: usize = 16;
    let subsets = |places: std::ops::Range<usize>| {
        let mut all = vec![(0, 0.0, 0u32)];
        for place in places {
            let Mover { relief, loss, .. } = movers[place];
            all.extend(
                all.clone().iter().map(|it| (it.0 + relief, it.1 + loss, it.2 | 1 << place)),
            );
        }
        all
    };
    let (early, mut late) = (subsets(0..movers.len() / 2), subsets(movers.len() / 2..movers.len()));
    late.order_by_key(|it| it.0);
    let pairs = early.iter().flat_map(|&(relief, loss, bits)| {
        let partners = late[late.partition_point(|it| relief + it.0 < window[0])..].iter();
        let fitting = partners.take_while(move |it| relief + it.0 <= window[1]).take(MOST_PARTNERS);
        fitting.map(move |it| (loss + it.1, bits | it.2))
    });
    pairs.min_by(|a, b| a.0.total_cmp(&b.0)).map(|it| it.1)
}
