//! Changes that visit only the groups that they name leave every score exact.

use polychoice_core::*;

use crate::support::*;

fn every_back_end() -> impl Iterator<Item = Settings> {
    Simd::available().map(|simd| {
        let mut settings = Settings::new(0, 400);
        settings.simd = simd;
        settings
    })
}

fn hot() -> (Inertial, Integer) {
    let (mut float, mut integer) = (Inertial::new(6), Integer::new(6));
    (float.reheat, integer.reheat) = (1.0, 100);
    (float, integer)
}

#[test]
fn edges_change_under_every_method() {
    type Changing = Cut<'static, &'static mut [i32]>;
    fn check<M: Engine<Changing>>(method: M, settings: Settings, parts: usize, largest: i32) {
        let edges: Edges = (0..8).flat_map(|u| (0..u).map(move |v| (u, v, 1))).collect();
        let mut solver = solver(
            Box::leak(Box::new(graph(8, &edges, |w| w))).cut(parts).unwrap(),
            method,
            settings,
        );
        assert_eq!(
            [solver.set_edge(2, 2, 1), solver.set_edge(2, 99, 1)],
            [Err(Error::NoSuchTerm); 2]
        );
        let change =
            |solver: &mut Solver<'static, Changing, M>, edges: &mut Edges, random: &mut Random| {
                let edge = &mut edges[random.random_range(0..28)];
                edge.2 = random.random_range(-largest / 2..largest);
                solver.set_edge(edge.0, edge.1, edge.2).unwrap();
            };
        stays_exact(solver, edges, change, cut_value, &[parts; 8]);
    }
    for (settings, parts) in every_back_end().flat_map(|it| [(it, 2), (it, 3)]) {
        check(hot().0, settings, parts, 9);
        check(hot().1, settings, parts, 9);
        check(hot().1, settings, parts, 1 << 20);
    }
    let mut chain = Chain::new(6);
    chain.reheat = 100;
    for (parts, largest) in [(2, 9), (3, 9), (3, 1 << 20)] {
        check(chain, Settings::new(0, 400), parts, largest);
    }
}

#[test]
fn costs_factors_and_shared_cells_of_a_network_change() {
    type Running = Solver<'static, Network<'static, u16, &'static mut [i32]>, Integer>;
    for (settings, parts) in every_back_end().flat_map(|it| [(it, 0), (it, 2), (it, 3)]) {
        let pairs = Pairs::random(&mut random(2), 7, parts, 9);
        let ((words, weights), sizes) = (pairs.tables(), pairs.sizes.clone());
        let change = |solver: &mut Running, pairs: &mut Pairs, random: &mut Random| {
            let (weight, link) =
                (random.random_range(-9..10), random.random_range(0..pairs.links.len()));
            let (u, v, _, table) = pairs.links[link];
            match random.random_range(0..3) {
                0 => solver.set_cost(u, 1, weight).map(|()| pairs.costs[u][1] = weight),
                1 if parts == 0 => solver
                    .update(|it| it.set_cell((v, 0), (u, 1), weight))
                    .map(|()| pairs.tables[table][pairs.sizes[v]] = weight),
                _ => solver.set_factor(v, u, weight).map(|()| pairs.links[link].2 = weight),
            }
            .unwrap();
        };
        stays_exact(
            solver(Network::new(words, weights, 7).unwrap(), hot().1, settings),
            pairs,
            change,
            Pairs::value,
            &sizes,
        );
    }
}

#[test]
fn terms_and_cells_of_a_polynomial_change() {
    type Terms = Vec<(Vec<Literal>, i32)>;
    type Running = Solver<'static, Polynomial<'static, &'static mut [i32]>>;
    let (is, is_not) = (Literal::is, Literal::is_not);
    for settings in every_back_end() {
        let products = [
            vec![],
            vec![is(4, 1)],
            vec![is(0, 1), is(3, 2)],
            vec![is(5, 0), is(1, 1), is(2, 2)],
            vec![is_not(0, 0), is_not(0, 1), is(5, 1)],
        ];
        let mut terms: Terms = products.into_iter().map(|it| (it, 1)).collect();
        let model = Box::leak(Box::new(
            PolynomialBuilder::<i32, 400, 200>::new(Sense::Minimize, &[4, 3, 3, 3, 2, 2]).unwrap(),
        ));
        terms.iter().try_for_each(|(literals, weight)| model.add_term(*weight, literals)).unwrap();
        model.add_table(&[3, 1], &[0; 9]).and(model.forbid(&[is(1, 1), is(2, 1)])).unwrap();
        terms.extend((0..9).map(|cell| (vec![is(1, cell % 3), is(3, cell / 3)], 0)));
        let change = |solver: &mut Running, terms: &mut Terms, random: &mut Random| {
            let (literals, weight) = &mut terms[random.random_range(0..14)];
            *weight = random.random_range(-9..10);
            solver.set_term(literals, *weight).unwrap();
        };
        let value = |terms: &Terms, x: &[u32]| {
            terms
                .iter()
                .filter(|it| it.0.iter().all(|it| it.holds(x)))
                .map(|it| i64::from(it.1))
                .sum()
        };
        stays_exact(
            solver(model.build().unwrap(), hot().0, settings),
            terms,
            change,
            value,
            &[4, 3, 3, 3, 2, 2],
        );
    }
}

#[test]
fn a_huge_float_weight_leaves_no_trace() {
    let mut graph = graph(3, &vec![(0, 1, 1), (1, 2, 1), (2, 0, 1)], |w| w as f32);
    let mut solver = solver(graph.cut(2).unwrap(), Inertial::new(5), Settings::default());
    solver
        .warm_start(&[0, 1, 0])
        .and(solver.set_edge(0, 1, 1e20))
        .and(solver.set_edge(0, 1, 0.5))
        .unwrap();
    assert_eq!(solver.best().score.value, 1.5);
}

#[test]
fn the_bound_follows_the_weights() {
    let mut model = PolynomialBuilder::<i32, 80, 16>::new(Sense::Minimize, &[2, 2]).unwrap();
    let both = [Literal::is(0, 1), Literal::is(1, 1)];
    model.add_term(1, &both).unwrap();
    let mut solver = solver(model.build().unwrap(), Inertial::new(5), Settings::new(0, u64::MAX));
    assert_eq!(solver.stop_reason(), Some(StopReason::Optimal));
    solver.set_term(&both, -3).unwrap();
    assert_eq!(solver.stop_reason(), None);
    assert_eq!((solver.step(100_000), solver.best().score.value), (Some(StopReason::Optimal), -3));
}
