//! The chain, on cuts and networks.

use polychoice_core::*;

use crate::support::*;

#[test]
fn it_reaches_the_brute_force_optimum_of_cuts_and_networks() {
    let mut random = random(1);
    for round in 0..60 {
        let (groups, parts) = [(12, 2), (8, 3), (6, 4), (9, 0)][round % 4];
        let pairs = Pairs::random(&mut random, groups, parts, 9);
        let (x, score) = best(pairs.network(), Chain::new(50), 200);
        assert_eq!((score.value, pairs.value(&x)), (pairs.optimum(), pairs.optimum()), "{round}");

        let (edges, parts) = (random_edges(&mut random, groups, 3 * groups), parts.max(2));
        let optimum =
            assignments(&vec![parts; groups]).map(|x| cut_value(&edges, &x)).max().unwrap();
        let (x, score) = best(shared(groups, &edges, parts), Chain::new(50), 64);
        assert_eq!((score.value, cut_value(&edges, &x)), (optimum, optimum), "{round}");
    }
}

#[test]
fn trials_end_at_local_optima_with_exact_scores_however_they_are_cut_into_steps() {
    for (parts, largest) in [0, 2, 5].into_iter().flat_map(|parts| [(parts, 9), (parts, 1 << 27)]) {
        let pairs = Pairs::random(&mut random(3), 20, parts, largest);
        let sign = if pairs.maximize { -1 } else { 1 };
        for (mut x, score) in same_everywhere(pairs.network(), Chain::new(8), 10) {
            assert_eq!(score.value, pairs.value(&x), "{parts} {largest}");
            // Large weights are rounded, and the optimum is that of the rounded ones.
            for group in (0..20).filter(|_| largest == 9) {
                let own = x[group];
                for choice in 0..pairs.sizes[group] as u32 {
                    x[group] = choice;
                    assert!(sign * pairs.value(&x) >= sign * score.value);
                }
                x[group] = own;
            }
        }
    }
}

#[test]
fn it_matches_the_float_method_and_has_a_greedy_answer_after_one_sweep() {
    let edges = random_edges(&mut random(2), 100, 600);
    for parts in [2, 3, 5] {
        let cut = shared(100, &edges, parts);
        let float = best(cut, Inertial::new(300), 16).1.value as f64;
        assert!(best(cut, Chain::new(300), 16).1.value as f64 >= 0.995 * float);
        let mut first = solver(cut, Chain::new(1000), Settings::new(0, 1));
        first.step(100);
        assert_eq!(first.best().score.value, cut_value(&edges, first.best().assignment));
        assert!(first.trials_done() == 0 && first.best().score.value as f64 > 0.7 * float);
    }
}

#[test]
fn fixed_groups_hold() {
    for parts in [0, 2] {
        let pairs = Pairs::random(&mut random(6), 8, parts, 9);
        let mut fixed = solver(pairs.network(), Chain::new(30), Settings::new(0, 64));
        fixed.fix(&[(0, 0), (3, 1)]).unwrap();
        assert!(finish(&mut fixed, 5).iter().all(|(x, _)| [x[0], x[3]] == [0, 1]));
        let values =
            assignments(&pairs.sizes).filter(|x| [x[0], x[3]] == [0, 1]).map(|x| pairs.value(&x));
        assert_eq!(
            Some(fixed.best().score.value),
            if pairs.maximize { values.max() } else { values.min() }
        );
    }
}
