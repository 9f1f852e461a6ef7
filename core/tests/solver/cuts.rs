use polychoice_core::*;

use crate::support::*;

#[test]
fn both_methods_reach_the_brute_force_optimum() {
    let mut random = random(1);
    let mut reference_hits = 0;
    for round in 0..60 {
        let (vertices, parts) = [(12, 2), (8, 3), (6, 4)][round % 3];
        let edges = random_edges(&mut random, vertices, 3 * vertices);
        let optimum =
            assignments(&vec![parts; vertices]).map(|x| cut_value(&edges, &x)).max().unwrap();
        let mut graph = graph(vertices, &edges, |w| w);
        let (assignment, score) = best(graph.cut(parts).unwrap(), Inertial::new(100), 32);
        assert_eq!((score.value, cut_value(&edges, &assignment)), (optimum, optimum));
        reference_hits += usize::from(
            best(graph.cut(parts).unwrap(), Reference::default(), 32).1.value == optimum,
        );
    }
    assert!(reference_hits >= 54, "{reference_hits}");
}

#[test]
fn every_trial_is_a_local_optimum_and_the_same_on_every_back_end() {
    for parts in [2, 3, 4, 5, 7, 13] {
        let edges = random_edges(&mut random(parts as u64), 30, 300);
        let unit_edges: Edges = (0..30)
            .flat_map(|u| (0..u).filter(move |v| (u * v + u) % 5 > 0).map(move |v| (u, v, 1)))
            .collect();
        for edges in [edges, unit_edges] {
            let cut = shared(30, &edges, parts);
            let mut trials = same_everywhere(cut, Inertial::new(30), 19);
            trials.extend(same_everywhere(cut, Reference::default(), 3));
            for (mut x, score) in trials {
                assert_eq!(score.value, cut_value(&edges, &x));
                for (vertex, part) in
                    (0..30).flat_map(|vertex| (0..parts as u32).map(move |part| (vertex, part)))
                {
                    let own = std::mem::replace(&mut x[vertex], part);
                    assert!(cut_value(&edges, &x) <= score.value);
                    x[vertex] = own;
                }
            }
        }
    }
}

#[test]
fn scaling_the_weights_by_a_power_of_two_changes_no_trial() {
    fn trials<W: Weight, M: Method>(
        edges: &Edges,
        parts: usize,
        method: M,
        weight: fn(i32) -> W,
    ) -> Vec<Vec<u32>> {
        let mut graph = graph(60, edges, weight);
        let mut solver = solver(graph.cut(parts).unwrap(), method, Settings::new(0, 16));
        finish(&mut solver, usize::MAX).into_iter().map(|trial| trial.0).collect()
    }
    fn check(method: impl Method, parts: usize) {
        let edges = random_edges(&mut random(3), 60, 400);
        let expected = trials(&edges, parts, method, |w| w);
        assert_eq!(trials(&edges, parts, method, |w| i64::from(w) << 40), expected);
        assert_eq!(trials(&edges, parts, method, |w| f64::from(w) / 2f64.powi(40)), expected);
    }
    for parts in [2, 3] {
        check(Inertial::new(40), parts);
        check(Reference::default(), parts);
    }
}

#[test]
fn degenerate_graphs_are_solved_to_proven_optimality() {
    let triangle = vec![(0, 1, 1), (1, 2, 1), (2, 0, 1)];
    for (vertices, edges, parts, optimum) in [
        (0, vec![], 2, 0),
        (5, vec![], 3, 0),
        (3, vec![(1, 1, 9), (0, 1, 0)], 2, 0),
        (9, vec![(0, 1, 2), (1, 0, 3), (1, 2, -4)], 2, 5),
        (3, triangle, 50, 3),
    ] {
        let mut graph = graph(vertices, &edges, |w| w);
        let mut inertial =
            solver(graph.cut(parts).unwrap(), Inertial::default(), Settings::default());
        assert_eq!(inertial.step(usize::MAX), Some(StopReason::Optimal));
        assert_eq!(
            (inertial.best().score.value, inertial.best().assignment.len()),
            (optimum, vertices)
        );
        assert_eq!(best(graph.cut(parts).unwrap(), Reference::default(), 4).1.value, optimum);
    }
}

#[test]
fn bad_tables_are_refused() {
    let error = |ends: &[u32], neighbours: &[u32], weights: &[f32], parts| {
        Cut::new(ends, neighbours, weights, parts).err()
    };
    assert_eq!(error(&[1, 2], &[1, 0], &[1.0, 1.0], 2), None);
    assert_eq!(error(&[1, 2], &[1, 0], &[1.0, 1.0], 1), Some(Error::TooFewChoices));
    assert_eq!(error(&[1, 2], &[1, 0], &[1.0, 1.0], usize::MAX), Some(Error::TooLarge));
    assert_eq!(error(&[1, 2], &[2, 0], &[1.0, 1.0], 2), Some(Error::OutOfRange));
    assert_eq!(error(&[1, 2], &[1, 0], &[f32::NAN; 2], 2), Some(Error::BadWeight));
    for (ends, neighbours, weights) in [
        (&[1, 2][..], &[1, 0][..], &[1.0, 2.0][..]),
        (&[1, 1], &[1], &[1.0]),
        (&[2, 1], &[1], &[1.0]),
        (&[1, 3], &[1, 0], &[1.0, 1.0]),
        (&[2, 4], &[1, 1, 0, 0], &[1.0; 4]),
        (&[1, 2], &[0, 1], &[1.0, 1.0]),
    ] {
        assert_eq!(error(ends, neighbours, weights, 2), Some(Error::Malformed));
    }
    let overflowing = Cut::new(&[2, 3, 4], &[1, 2, 0, 0], &[1i64 << 62; 4][..], 2);
    assert_eq!(overflowing.err(), Some(Error::BadWeight));
}

#[test]
fn a_full_builder_refuses_and_stays_usable() {
    assert_eq!(CutBuilder::<i8, 3, 3>::new(4).err(), Some(Error::Full));
    let mut graph = CutBuilder::<i8, 3, 3>::new(3).unwrap();
    assert_eq!(graph.add_edge(0, 1, 100), Ok(()));
    assert_eq!(graph.add_edge(1, 2, 1), Err(Error::Full));
    assert_eq!(graph.add_edge(0, 3, 1), Err(Error::OutOfRange));
    assert_eq!(graph.add_edge(1, 0, 100), Err(Error::BadWeight));
    assert_eq!(best(graph.cut(2).unwrap(), Inertial::new(10), 1).1.value, 100);
}
