//! The integer method, on cuts and networks.

use polychoice_core::*;

use crate::support::*;

#[test]
fn it_reaches_the_brute_force_optimum_of_cuts_and_networks() {
    let mut random = random(1);
    for round in 0..60 {
        let (groups, parts) = [(12, 2), (8, 3), (6, 4), (9, 0)][round % 4];
        let pairs = Pairs::random(&mut random, groups, parts, 9);
        let (x, score) = best(pairs.network(), Integer::new(50), 200);
        assert_eq!((score.value, pairs.value(&x)), (pairs.optimum(), pairs.optimum()), "{round}");
        assert_eq!(
            best(pairs.network(), Inertial::new(50), 200).1.value,
            pairs.optimum(),
            "{round}"
        );

        let (edges, parts) = (random_edges(&mut random, groups, 3 * groups), parts.max(2));
        let optimum =
            assignments(&vec![parts; groups]).map(|x| cut_value(&edges, &x)).max().unwrap();
        let (x, score) = best(shared(groups, &edges, parts), Integer::new(50), 64);
        assert_eq!((score.value, cut_value(&edges, &x)), (optimum, optimum), "{round}");
    }
}

/// The factors take sums through a byte, 16 bits and beyond, and the hub through them all at once.
#[test]
fn pushing_and_gathering_agree_for_every_width_of_sums() {
    for parts in [2, 3, 4, 5, 6, 7, 13] {
        let random_graph = random_edges(&mut random(parts as u64), 200, 900);
        let star: Edges = (1..200).flat_map(|v| [(0, v, 1), (v, v % 199 + 1, 1)]).collect();
        for (edges, factor) in [
            (&star, 1),
            (&random_graph, 1),
            (&random_graph, 40),
            (&star, 1 << 22),
            (&random_graph, 50_000_000),
        ] {
            let edges: Edges = edges.iter().map(|&(u, v, w)| (u, v, w * factor)).collect();
            for (mut x, score) in same_everywhere(shared(200, &edges, parts), Integer::new(6), 70)
                .into_iter()
                .step_by(23)
            {
                assert_eq!(score.value, cut_value(&edges, &x), "{parts} {factor}");
                for (vertex, part) in
                    (0..200).step_by(7).zip((0..parts as u32).cycle()).filter(|_| factor <= 40)
                {
                    let own = std::mem::replace(&mut x[vertex], part);
                    assert!(cut_value(&edges, &x) <= score.value);
                    x[vertex] = own;
                }
            }
        }
    }
    for (parts, largest) in
        [0, 2, 3].into_iter().flat_map(|parts| [1, 30, 1 << 27].map(|largest| (parts, largest)))
    {
        let pairs = Pairs::random(&mut random(3), 20, parts, largest);
        for (x, score) in same_everywhere(pairs.network(), Integer::new(8), 70) {
            assert_eq!(score.value, pairs.value(&x), "{parts} {largest}");
        }
    }
}

#[test]
fn rounded_weights_still_find_good_cuts() {
    let edges = random_edges(&mut random(2), 100, 600);
    let heavy: Edges = edges.iter().map(|&(u, v, w)| (u, v, w * 1_000_003)).collect();
    for parts in [2, 3] {
        let exact = best(shared(100, &edges, parts), Inertial::new(300), 16).1.value;
        let rounded = best(shared(100, &heavy, parts), Integer::new(300), 16).1.value / 1_000_003;
        assert!(rounded as f64 >= 0.995 * exact as f64, "{rounded} of {exact}");
    }
}

#[test]
fn one_lane_has_a_greedy_answer_after_its_first_sweep() {
    let edges: Edges = random_edges(&mut random(4), 60, 300)
        .into_iter()
        .filter(|it| it.0 != it.1)
        .map(|(u, v, _)| (u, v, 1))
        .collect();
    for parts in [2, 3] {
        let answers = Simd::available().map(|simd| {
            let mut settings = Settings::new(0, 1);
            settings.simd = simd;
            let mut solver = solver(shared(60, &edges, parts), Integer::new(1000), settings);
            solver.step(if simd == Simd::Scalar { 60 } else { 200 });
            assert_eq!(
                (solver.trials_done(), solver.best().score.value),
                (0, cut_value(&edges, solver.best().assignment))
            );
            solver.best().score.value
        });
        let answers: Vec<_> = answers.collect();
        // Placing each vertex best leaves at most one edge in k uncut.
        assert!(
            answers
                .iter()
                .all(|&it| it == answers[0] && it as usize * parts >= edges.len() * (parts - 1)),
            "{answers:?}"
        );
    }
}

#[test]
fn a_budget_of_visits_is_kept_and_used() {
    let edges = random_edges(&mut random(5), 100, 400);
    for visits in [3000, 20_000, 300_000] {
        let (method, trials) = Integer::for_budget(visits, 100);
        let mut settings = Settings::new(0, trials);
        settings.simd = Simd::Scalar;
        let mut solver = solver(shared(100, &edges, 3), method, settings);
        let used = (1..).find(|_| solver.step(100).is_some()).unwrap() * 100;
        assert!((0.85..1.1).contains(&(f64::from(used) / f64::from(visits))), "{used} of {visits}");
    }
}

#[test]
fn fixed_groups_hold_and_a_cold_warm_start_stays() {
    let pairs = Pairs::random(&mut random(6), 8, 0, 9);
    let mut method = Integer::new(30);
    let mut fixed = solver(pairs.network(), method, Settings::new(0, 64));
    fixed.fix(&[(0, 2), (3, 1), (4, 1)]).and(fixed.release(4)).unwrap();
    assert!(finish(&mut fixed, 5).iter().all(|(x, _)| [x[0], x[3]] == [2, 1]));
    let values =
        assignments(&pairs.sizes).filter(|x| [x[0], x[3]] == [2, 1]).map(|x| pairs.value(&x));
    assert_eq!(
        Some(fixed.best().score.value),
        if pairs.maximize { values.max() } else { values.min() }
    );

    let cut = shared(100, &random_edges(&mut random(7), 100, 700), 3);
    let start = best(cut, Integer::new(500), 16).0;
    (method.sweeps, method.reheat) = (1, 0);
    let mut warm = solver(cut, method, Settings::new(0, 4));
    warm.warm_start(&start).unwrap();
    assert!(finish(&mut warm, 50).iter().all(|trial| trial.1.value > best(cut, method, 4).1.value));
}

#[test]
fn a_hundred_vertices_in_three_parts_fit_two_kibibytes() {
    const WORDS: usize = Integer::workspace_words(Shape::cut(100, 3), Simd::Scalar);
    const { assert!(4 * WORDS <= 2048) };
    let mut settings = Settings::default();
    settings.simd = Simd::Scalar;
    let refusal = |method, words| {
        Solver::new(shared(100, &vec![], 3), method, settings, &mut vec![0; words]).err()
    };
    assert_eq!(refusal(Integer::new(1), WORDS), None);
    assert_eq!(
        refusal(Integer::new(1), WORDS - 1),
        Some(Error::WorkspaceTooSmall { needed: WORDS })
    );
    assert_eq!(refusal(Integer::new(0), WORDS), Some(Error::BadSetting));
}

#[test]
fn a_network_with_an_altered_word_is_refused_or_solved_without_a_panic() {
    let mut refused = 0;
    for parts in [0, 2] {
        let (words, weights) = Pairs::random(&mut random(8), 5, parts, 9).tables();
        for (place, word) in
            (0..words.len()).flat_map(|place| [0, 1, 3, 60_000].map(|word| (place, word)))
        {
            let mut altered = words.to_vec();
            altered[place] = word;
            match Network::new(&altered, &*weights, 0) {
                Ok(network) => {
                    let (x, score) = best(network, Integer::new(3), 2);
                    assert_eq!(network.score(&x), score);
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(refused > 150, "{refused}");
}
