//! Steps, stops, warm starts, fixed groups and updates.

use polychoice_core::*;

use crate::support::*;

fn sample() -> (Edges, Graph<i32>) {
    let edges = random_edges(&mut random(7), 40, 300);
    let graph = graph(40, &edges, |w| w);
    (edges, graph)
}

#[test]
fn the_best_answer_is_valid_after_every_step_and_never_worsens() {
    let (edges, mut graph) = sample();
    let mut solver = solver(graph.cut(3).unwrap(), Inertial::new(5), Settings::new(0, 20));
    let (mut previous, mut steps) = (i64::MIN, 0);
    while solver.step(1).is_none() {
        let best = solver.best();
        assert_eq!(best.score.value, cut_value(&edges, best.assignment));
        assert!(best.score.value >= previous);
        (previous, steps) = (best.score.value, steps + 1);
    }
    assert!(steps >= 40 * (5 + 20));
    assert_eq!((solver.stop_reason(), solver.trials_done()), (Some(StopReason::Budget), 20));
}

#[test]
fn solvers_can_share_out_the_trials() {
    let (_, mut graph) = sample();
    let all =
        finish(&mut solver(graph.cut(2).unwrap(), Inertial::new(5), Settings::new(4, 25)), 99);
    let mut settings = Settings::new(4, 20);
    settings.first_trial = 5;
    assert_eq!(
        finish(&mut solver(graph.cut(2).unwrap(), Inertial::new(5), settings), 99),
        all[5..]
    );
}

#[test]
fn a_target_stops_the_solver() {
    let (_, mut graph) = sample();
    let mut solver = solver(graph.cut(2).unwrap(), Inertial::new(20), Settings::new(0, u64::MAX));
    solver.set_target(Some(300));
    assert_eq!(solver.step(usize::MAX), Some(StopReason::Target));
    assert!(solver.best().score.value >= 300);
}

#[test]
fn a_cold_warm_start_stays_at_a_good_answer() {
    let (_, mut graph) = sample();
    let (start, score) = best(graph.cut(3).unwrap(), Inertial::new(500), 16);
    let mut method = Inertial::new(1);
    method.reheat = 0.0;
    let cold = best(graph.cut(3).unwrap(), method, 4).1;
    let mut solver = solver(graph.cut(3).unwrap(), method, Settings::new(0, 4));
    assert_eq!(solver.warm_start(&start[1..]), Err(Error::OutOfRange));
    assert_eq!(solver.warm_start(&[3; 40]), Err(Error::OutOfRange));
    solver.warm_start(&start).unwrap();
    assert_eq!(solver.best().score, score);
    assert!(finish(&mut solver, 50).iter().all(|trial| trial.1.value > cold.value));
}

#[test]
fn fixed_groups_hold_and_the_rest_is_optimised() {
    fn check(method: impl Method, parts: usize) {
        let edges = random_edges(&mut random(8), 8, 30);
        let mut graph = graph(8, &edges, |w| w);
        let mut solver = solver(graph.cut(parts).unwrap(), method, Settings::new(0, 32));
        assert_eq!(solver.fix(&[(8, 0)]), Err(Error::OutOfRange));
        solver
            .fix(&[(0, 1), (3, 1), (5, 1), (2, 0)])
            .and(solver.fix(&[(6, 0)]))
            .and(solver.release(2))
            .unwrap();
        let holds = |x: &[u32]| [x[0], x[3], x[5], x[6]] == [1, 1, 1, 0];
        assert!(holds(solver.best().assignment));
        assert!(finish(&mut solver, 5).iter().all(|trial| holds(&trial.0)));
        let optimum =
            assignments(&[parts; 8]).filter(|x| holds(x)).map(|x| cut_value(&edges, &x)).max();
        assert_eq!(Some(solver.best().score.value), optimum);
    }
    for parts in [2, 3] {
        check(Inertial::new(50), parts);
        check(Reference::default(), parts);
    }
}

#[test]
fn weights_can_change_between_any_two_steps() {
    let mut random = random(9);
    let mut edges: Edges = (0..9).flat_map(|u| (0..u).map(move |v| (u, v, 1))).collect();
    let mut graph = graph(9, &edges, |w| w);
    let mut solver = solver(graph.cut(2).unwrap(), Inertial::new(30), Settings::new(0, 64));
    assert_eq!(solver.update(|cut| cut.set_weight(2, 2, 1)), Err(Error::NoSuchTerm));
    for _ in 0..400 {
        let edge = &mut edges[random.random_range(0..36)];
        edge.2 = random.random_range(-5..9);
        solver.update(|cut| cut.set_weight(edge.0, edge.1, edge.2)).unwrap();
        solver.step(random.random_range(0..40));
        assert_eq!(solver.best().score.value, cut_value(&edges, solver.best().assignment));
    }
    solver.step(usize::MAX);
    assert_eq!(
        Some(solver.best().score.value),
        assignments(&[2; 9]).map(|x| cut_value(&edges, &x)).max()
    );
}

#[test]
fn changes_after_a_stop_renew_the_budget_alike_on_every_back_end() {
    let run = |simd| {
        let (edges, mut graph) = sample();
        let mut settings = Settings::new(0, 3);
        settings.simd = simd;
        let mut solver = solver(graph.cut(3).unwrap(), Inertial::new(9), settings);
        let mut trials = finish(&mut solver, 50);
        solver.update(|cut| cut.set_weight(edges[0].0, edges[0].1, 99)).unwrap();
        trials.extend(finish(&mut solver, 50));
        solver.fix(&[(0, 1)]).unwrap();
        [trials, finish(&mut solver, 50)].concat()
    };
    let expected = run(Simd::Scalar);
    assert!(expected.len() == 9 && Simd::available().all(|simd| run(simd) == expected));
}

#[test]
fn a_short_workspace_and_bad_settings_are_refused() {
    const WORDS: usize = Inertial::workspace_words(Shape::cut(100, 3), Simd::Scalar);
    const { assert!(4 * WORDS <= 4096) };
    let mut graph = graph(100, &vec![], |w| w);
    let mut settings = Settings::default();
    settings.simd = Simd::Scalar;
    let mut refusal = |method, words| {
        Solver::new(graph.cut(3).unwrap(), method, settings, &mut vec![0; words]).err()
    };
    assert_eq!(refusal(Inertial::new(1), WORDS), None);
    assert_eq!(
        refusal(Inertial::new(1), WORDS - 1),
        Some(Error::WorkspaceTooSmall { needed: WORDS })
    );
    assert_eq!(refusal(Inertial::new(0), WORDS), Some(Error::BadSetting));
    let mut method = Reference::default();
    method.cooling = f32::NAN;
    assert_eq!(
        Solver::new(graph.cut(3).unwrap(), method, settings, &mut []).err(),
        Some(Error::BadSetting)
    );
}

#[test]
fn the_search_for_t1_ends_near_the_critical_temperature() {
    // A cycle's spins order when 2w / 2T exceeds 1, and a long odd one has many ordered states.
    let edges: Edges = (0..127).map(|u| (u, (u + 1) % 127, 1000)).collect();
    let mut graph = graph(127, &edges, |w| w);
    let mut solver = solver(graph.cut(2).unwrap(), Reference::default(), Settings::new(0, 1));
    assert_eq!(solver.initial_temperature(), None);
    solver.step(usize::MAX);
    assert!((850.0..1100.0).contains(&solver.initial_temperature().unwrap()));
}
