//! Rebalancing, against brute force.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::fit::fit;
use super::{Adjacency, rebalance};
use crate::instance::Balance;
use crate::testing::cuts::CutSample;

#[test]
fn rebalancing_ends_within_the_limit_and_mostly_at_the_best_cut() {
    let mut optimal = 0;
    for round in 0..96 {
        let mut sample = CutSample::new(round, 3);
        let weights: Vec<u64> =
            (0..sample.vertices as u64).map(|it| 1 + u64::from(it < 2)).collect();
        let most = weights.iter().sum::<u64>().div_ceil(sample.parts as u64) + round / 48;
        let (balance, graph) =
            (Balance { imbalance: 0.0, weights, most }, sample.cut_graph().graph);
        let mut part = if round % 2 == 0 { sample.any() } else { vec![0; sample.vertices] };
        assert_eq!(rebalance(&graph, sample.parts, &balance, &mut part, 50), 0, "{round}");
        let fits = |part: &Vec<u32>| {
            let load = |own| {
                part.iter()
                    .zip(&balance.weights)
                    .filter(|it| *it.0 == own)
                    .map(|it| it.1)
                    .sum::<u64>()
            };
            (0..sample.parts as u32).all(|own| load(own) <= most)
        };
        assert!(fits(&part), "{round}");
        let (value, feasible) =
            (sample.value(&part), Vec::from_iter(sample.all().into_iter().filter(fits)));
        optimal += usize::from(feasible.iter().all(|other| sample.value(other) <= value));
        rebalance(&graph, sample.parts, &balance, &mut part, 50);
        assert!(fits(&part) && sample.value(&part) >= value, "{round}");
    }
    assert!(optimal >= 48, "{optimal}");
}

#[test]
fn heavy_vertices_fit_a_limit_without_room_and_the_cut_stays_whole() {
    for parts in 2..5 {
        // A path, and loose vertices. Some way of placing those gives every part the same load.
        let (path, mut random) = (60, Xoshiro256PlusPlus::seed_from_u64(parts as u64));
        let graph = Adjacency::new(4 * path, (1..path).map(|it| (it - 1, it, 1.0)));
        let mut weights: Vec<u64> = (0..4 * path).map(|_| random.random_range(1..30_000)).collect();
        weights[0] += parts as u64 - weights.iter().sum::<u64>() % parts as u64;
        let most = weights.iter().sum::<u64>() / parts as u64;
        let balance = Balance { imbalance: 0.0, weights, most };
        let mut part: Vec<_> = (0..4 * path).map(|it| (it % parts) as u32).collect();
        fit(&graph, parts, &balance, &mut part, 200);
        assert_eq!(balance.loads(&part), vec![most; parts]);
        assert!(part[..path].windows(2).all(|it| it[0] != it[1]), "{parts}");
    }
}
