//! A problem is solved alike in every form, and the summary says what it was taken for.

use polychoice::*;

use crate::support::*;

fn problem_line(folder: &Folder, arguments: &str) -> String {
    let outcome = folder.run(arguments);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    outcome.stdout.lines().nth(1).unwrap().to_owned()
}

/// Without self loops or repeats, and with no vertex left out.
fn simple_edges(vertices: usize, count: usize) -> Edges {
    let ring = (0..vertices).map(|u| (u, (u + 1) % vertices, 1));
    let drawn = random_edges(&mut random(4), vertices, count).into_iter().chain(ring);
    let mut edges: Edges =
        drawn.map(|(u, v, w)| (u.min(v), u.max(v), w)).filter(|it| it.0 != it.1).collect();
    edges.sort_unstable();
    edges.dedup_by_key(|edge| (edge.0, edge.1));
    edges
}

fn lines(edges: &Edges, line: impl Fn(usize, usize, i64) -> String) -> String {
    edges.iter().map(|&(u, v, w)| line(u, v, w)).collect()
}

#[test]
fn a_cut_written_as_spins_bits_opb_or_poly_gets_the_graphs_own_search() {
    for (vertices, count, is_dense) in [(400, 2400, false), (90, 4000, true)] {
        let edges = simple_edges(vertices, count);
        let names: String = (1..=vertices).map(|it| format!(" x{it}")).collect();
        let opb = lines(&edges, |u, v, w| {
            format!("{:+} x{u1} x{v1} {w:+} x{u1} {w:+} x{v1}\n", -2 * w, u1 = u + 1, v1 = v + 1)
        });
        let folder = Folder::with("g.rudy", rudy(vertices, &edges))
            .and(
                "s.coo",
                format!("# vartype=SPIN\n{}", lines(&edges, |u, v, w| format!("{u} {v} {w}\n"))),
            )
            .and(
                "b.coo",
                format!(
                    "# vartype=BINARY\n{}",
                    lines(&edges, |u, v, w| format!(
                        "{u} {v} {}\n{u} {u} {w}\n{v} {v} {w}\n",
                        -2 * w
                    ))
                ),
            )
            .and("m.opb", format!("* #variable= {vertices}\nmax: {opb};\n"))
            .and(
                "m.poly",
                format!(
                    "poly 1\nmaximize\nbinary{names}\n{}",
                    lines(&edges, |u, v, w| format!("table x{} x{} : 0 {w} {w} 0\n", u + 1, v + 1))
                ),
            );
        let cut = folder.answer("cut g.rudy --trials 32")["objective"].as_i64().unwrap();
        let total: i64 = edges.iter().map(|edge| edge.2).sum();
        for (file, value) in
            [("s.coo", total - 2 * cut), ("b.coo --maximize", cut), ("m.opb", cut), ("m.poly", cut)]
        {
            let command = format!("solve {file} --trials 32");
            assert_eq!(folder.answer(&command)["objective"], value, "{file}");
            let line = problem_line(&folder, &command);
            assert!(
                line.contains("recognised: quadratic in spins") && !line.contains("fields"),
                "{line}"
            );
            assert_eq!(line.ends_with("dense"), is_dense, "{line}");
        }
    }
}

#[test]
fn a_k_cut_with_costs_reaches_the_brute_force_optimum() {
    let mut random = random(6);
    for _ in 0..12 {
        let mut model = Model::new(Sense::Minimize);
        let groups: Vec<_> =
            (0..10).map(|it| model.add_numbered(&format!("g{it}"), 3).unwrap()).collect();
        for (u, v, weight) in random_edges(&mut random, 10, 40) {
            (0..3).for_each(|part| {
                model.add_term(weight, [groups[u].is(part), groups[v].is(part)]).unwrap()
            });
        }
        for group in &groups[..7] {
            model
                .add_term(random.random_range(1..20), [group.is(random.random_range(0..3))])
                .unwrap();
        }
        let instance = Instance::from(model);
        let values = assignments(&[3; 10])
            .into_iter()
            .map(|x| instance.evaluate(x).unwrap().objective.to_f64());
        let solution = instance.solve(&Options::default().with_trials(96).with_top(2)).unwrap();
        assert_eq!(solution.best.objective.to_f64(), values.fold(f64::MAX, f64::min));
        assert!(
            solution.trials > 0
                && solution.problem(&instance).ends_with("a 3-cut, with costs on single choices")
        );
    }
}

#[test]
fn products_of_spins_reach_the_brute_force_optimum() {
    let mut random = random(7);
    for round in 0..16 {
        let mut model = Model::new(Sense::Minimize);
        let spins: Vec<_> = (0..13).map(|it| model.add_spin(&format!("s{it}")).unwrap()).collect();
        let (three, mut terms) = (model.add_numbered("three", 3).unwrap(), Vec::new());
        for term in 0..40 {
            let chosen: Vec<_> =
                (0..1 + term % 6).map(|_| spins[random.random_range(0..13)]).collect();
            let conditions = [!three.is(term as u32 % 3), spins[random.random_range(0..13)].is(0)];
            let (weight, conditions) =
                (random.random_range(-9..10), conditions[..term % 4 % 3].to_vec());
            model.add_spin_term(weight, &chosen, &conditions).unwrap();
            terms.push((weight, chosen, conditions));
        }
        model.fix(spins[0], round as u32 % 2).unwrap();
        let value = |x: &[u32]| -> i64 {
            let counting = terms.iter().filter(|term| term.2.iter().all(|it| it.holds(x)));
            counting
                .map(|term| {
                    term.1.iter().fold(term.0, |it, spin| it * (2 * i64::from(x[spin.index()]) - 1))
                })
                .sum()
        };
        let all = assignments(&[[2; 13].as_slice(), &[3]].concat());
        let optimum =
            all.iter().filter(|x| x[0] == round as u32 % 2).map(|x| value(x)).min().unwrap();
        let options = Options::default().with_trials(160).with_top(1 + round / 2 % 2);
        let best = Instance::from(model).solve(&options).unwrap().best;
        assert_eq!((value(&best.assignment), best.objective), (optimum, optimum.into()));
    }
}

#[test]
fn a_term_of_forty_spins_is_not_multiplied_out() {
    let names: String = (0..40).map(|it| format!(" s{it}")).collect();
    let fields: String = (0..40).map(|it| format!("-{} s{it}\n", it + 1)).collect();
    let folder = Folder::with("m.poly", format!("poly 1\nspin{names}\n100{names}\n{fields}"));
    assert_eq!(folder.answer("solve m.poly --trials 64")["objective"], -820 + 2 - 100);
    assert!(problem_line(&folder, "solve m.poly --trials 16").ends_with("1 product of spins"));
    folder.run("export m.poly --lang c").refused(1, &["40 spins in one term"]);
}

#[test]
fn proportional_tables_of_distances_are_stored_once_and_solved() {
    // Every radio can be at its planted channel, at no cost.
    let (mut random, mut model) = (random(8), Model::new(Sense::Minimize));
    let radios: Vec<_> =
        (0..40).map(|it| model.add_numbered(&format!("r{it}"), 24).unwrap()).collect();
    for (u, v, weight) in random_edges(&mut random, 40, 220) {
        if u % 5 != v % 5 {
            let cells =
                (0..576i64).map(|at| Some((weight + 5) * (5 - (at / 24 - at % 24).abs()).max(0)));
            model.add_table(&[radios[u], radios[v]], cells).unwrap();
        }
    }
    let instance = Instance::from(model);
    let solution = instance.solve(&Options::default().with_trials(320).with_top(2)).unwrap();
    assert!(
        solution.problem(&instance).ends_with("pair tables stored as 1"),
        "{}",
        solution.problem(&instance)
    );
    assert_eq!(solution.best.objective, 0.into());
}
