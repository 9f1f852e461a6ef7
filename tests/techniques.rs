//! Each technique alone, and what a run shows of itself.

use std::ops::ControlFlow;

use polychoice::{Graph, Instance, Method, Model, Number, Options, Row, Sense, Solution};

use crate::support::*;

/// Whatever could prove a small instance before any search.
const SHORTCUTS: [&str; 2] = ["elimination", "lagrangian"];

fn cut(seed: u64, vertices: usize, parts: usize) -> Instance {
    let edges = random_edges(&mut random(seed), vertices, 6 * vertices);
    Instance::cut(Graph::from_edges(edges).unwrap(), parts).unwrap()
}

/// Ten groups of three choices with costs, and what `kind` names.
fn model(seed: u64, kind: &str) -> Instance {
    let (random, mut model) = (&mut random(seed), Model::new(Sense::Minimize));
    let groups =
        Vec::from_iter((0..10).map(|name| model.add_numbered(&name.to_string(), 3).unwrap()));
    let literals = |count: usize, random: &mut Random| {
        let first = random.random_range(0..10);
        Vec::from_iter(
            (0..count).map(|at| groups[(first + 3 * at) % 10].is(random.random_range(0..3))),
        )
    };
    for (degree, word, count) in [(1, "", 60), (2, "pairs", 60), (3, "clauses", 120)] {
        for _ in (0..count).filter(|_| kind.contains(word)) {
            model.add_term(random.random_range(1..20), literals(degree, random)).unwrap();
        }
    }
    for _ in (0..12).filter(|_| kind.contains("hard")) {
        model.forbid(literals(2, random)).unwrap();
    }
    for choice in (0..3).filter(|_| kind.contains("rows")) {
        let mut row = Row::new().at_most(15);
        groups.iter().for_each(|group| row.add_term(random.random_range(2..8), [group.is(choice)]));
        model.add_row(row).unwrap();
    }
    for _ in (0..3).filter(|_| kind.contains("budgets")) {
        let mut row = Row::new().at_most(95);
        for (group, choice) in groups.iter().flat_map(|it| [0, 1, 2].map(|choice| (it, choice))) {
            row.add_term(random.random_range(1..20), [group.is(choice)]);
        }
        model.add_row(row).unwrap();
    }
    model.into()
}

fn optimum(instance: &Instance, sizes: &[usize]) -> Number {
    let all = assignments(sizes).into_iter().map(|it| instance.evaluate(it).unwrap());
    let values = all.filter(|it| it.is_feasible()).map(|it| it.objective);
    values.reduce(|a, b| if instance.sense().prefers(b, a) { b } else { a }).unwrap()
}

fn only(instance: &Instance, names: &[&str], trials: u64) -> Solution {
    let options = Options::default().with_trials(trials).with_only(names.to_vec());
    instance.solve(&options.without(SHORTCUTS)).unwrap()
}

fn jobs(solution: &Solution, name: &str) -> u64 {
    solution.techniques.iter().find(|it| it.name == name).map_or(0, |it| it.jobs)
}

#[test]
fn each_lead_alone_finds_the_optimum() {
    let leads = [
        ("cut", "integer-ode resampling float-ode annealing tabu"),
        ("pairs", "float-ode annealing fading tabu"),
        ("clauses", "float-ode weighting fading annealing regions"),
        ("pairs, hard", "float-ode weighting undercutting fading regions"),
        ("rows", "weighting regions"),
        ("budgets", "ejections weighting"),
        ("pairs, rows", "swaps weighting regions"),
    ];
    for (seed, (kind, names)) in (0..2).flat_map(|seed| leads.map(|it| (seed, it))) {
        let instance = if kind == "cut" { cut(seed, 10, 3) } else { model(seed, kind) };
        let best = optimum(&instance, &[3; 10]);
        for name in names.split(' ') {
            let solution = only(&instance, &[name], 128);
            let found = (solution.best.objective, solution.improvements.last().unwrap().technique);
            assert!(
                solution.best.is_feasible() && found == (best, name),
                "{kind}: {found:?} for {best}"
            );
            assert!(
                solution
                    .techniques
                    .iter()
                    .all(|it| (it.jobs > 0) == [name, "presolve"].contains(&it.name)),
                "{name}"
            );
        }
    }
}

#[test]
fn each_exact_method_alone_proves_the_optimum() {
    let instance = cut(3, 12, 2);
    for name in ["enumeration", "russian-dolls"] {
        let solution = only(&instance, &[name], 1);
        assert_eq!((solution.best.objective, solution.exact), (optimum(&instance, &[2; 12]), true));
        assert_eq!((jobs(&solution, name), solution.trials), (1, 0));
        assert!(!solution.is_unsearched());
    }
}

#[test]
fn each_follower_improves_on_its_lead() {
    // Far too many vertices for one trial to get every part of the lattice right.
    let lattice = Instance::cut(
        polychoice::generate::torus(60, 60, polychoice::generate::EdgeWeights::Signed, 1).unwrap(),
        2,
    )
    .unwrap();
    let alone = only(&lattice, &["integer-ode"], 256).best.objective;
    for name in ["grafting", "merging"] {
        let solution = only(&lattice, &["integer-ode", name], 256);
        assert!(solution.best.objective > alone, "{name}");
        let finders = Vec::from_iter(solution.improvements.iter().map(|it| it.technique));
        assert!(finders.contains(&"integer-ode") && finders.ends_with(&[name]), "{finders:?}");
    }
    assert_eq!(jobs(&only(&lattice, &["annealing", "merging"], 128), "merging"), 0);
}

#[test]
fn the_statistics_add_up_and_do_not_depend_on_threads() {
    let solve = |threads| {
        let (options, mut log) =
            (Options::default().with_trials(600).with_threads(threads), Vec::new());
        let watch = |_: &_| ControlFlow::Continue(());
        let solution = cut(0, 300, 3).solve_with_log(&options, watch, |it| log.push(*it)).unwrap();
        assert_eq!(log, solution.improvements);
        solution
    };
    let (Solution { best, plan, techniques, improvements, found_after, .. }, other) =
        (solve(1), solve(3));
    assert_eq!((&plan, &techniques), (&other.plan, &other.techniques));
    assert!((techniques.iter().map(|it| it.share).sum::<f64>() - 1.0).abs() < 1e-9);
    assert_eq!(techniques.iter().map(|it| it.improvements).sum::<u64>(), improvements.len() as u64);
    assert!(improvements.is_sorted_by(|a, b| a.objective < b.objective && a.elapsed <= b.elapsed));
    let (first, last) = (improvements[0], improvements[improvements.len() - 1]);
    assert_eq!(
        (first.technique, last.objective, last.elapsed),
        ("greedy", best.objective, found_after)
    );
}

#[test]
fn a_rewrite_that_is_switched_off_leaves_the_plan_and_the_optimum() {
    let instance = model(1, "pairs");
    let solve = |options: Options| {
        instance.solve(&options.with_trials(64).without(["enumeration"])).unwrap()
    };
    let eliminates = |solution: &Solution| solution.plan.iter().any(|it| it.name == "elimination");
    let usual = solve(Options::default());
    assert!(eliminates(&usual) && usual.exact);
    for options in
        [Options::default().without(["elimination"]), Options::default().with_only(["cut"])]
    {
        let solution = solve(options);
        assert!(!eliminates(&solution) && solution.trials == 64);
        assert_eq!(solution.best.objective, usual.best.objective);
    }
}

#[test]
fn the_program_shows_its_run_on_standard_error() {
    let folder = Folder::with("g.rudy", hard_graph());
    let outcome = folder
        .run("cut g.rudy --trials 128 --stats --log --json --without tabu,merging --report r.html");
    let (answer, page) = (outcome.json(0), folder.read("r.html"));
    let (log, statistics) = outcome.stderr.split_once("plan\n").unwrap();
    assert_eq!(
        log.lines().filter(|it| !it.starts_with("warning")).count(),
        answer["log"].as_array().unwrap().len()
    );
    assert!(log.ends_with(&format!(" {}\n", answer["objective"])), "{log}");
    for technique in answer["techniques"].as_array().unwrap() {
        let (name, jobs) = (technique["name"].as_str().unwrap(), technique["jobs"].to_string());
        assert!(statistics.lines().any(|line| line.split_whitespace().take(2).eq([name, &jobs])));
        assert!(
            page.contains(&format!("<td>{name}<td>{jobs}<td>"))
                && name != "tabu"
                && name != "merging"
        );
    }
    let finding = answer["plan"][0]["finding"].as_str().unwrap();
    assert!(
        finding.contains("integer-ode") && statistics.contains(finding) && page.contains(finding)
    );

    for method in ["auto", "inertial"] {
        let quiet = folder.run(&format!("cut g.rudy --trials 128 --json --method {method}"));
        assert_eq!(
            (&quiet.json(0)["method"], quiet.json(0).get("log")),
            (&json!("inertial"), None)
        );
        assert!(quiet.stderr.lines().all(|it| it.starts_with("warning")), "{quiet:?}");
    }
}

#[test]
fn names_that_cannot_be_meant_are_refused() {
    let folder = Folder::with("g.rudy", hard_graph());
    folder
        .run("cut g.rudy --only tabu,taboo")
        .refused(2, &["\"taboo\"", "annealing", "elimination"]);
    folder.run("cut g.rudy --without tabu --method chain").refused(2, &["auto"]);
    let options = Options::default().with_method(Method::InertialTrials { sweeps: 9 });
    assert!(cut(0, 9, 2).solve(&options.with_only(["tabu"])).is_err());
    let idle = folder.run("cut g.rudy --only multilevel --json");
    assert!(
        idle.json(0)["trials"] == 0 && idle.stderr.contains("nothing was searched"),
        "{idle:?}"
    );
}

#[test]
fn a_run_without_techniques_says_so_unless_it_has_a_proof() {
    let mut model = Model::new(Sense::Minimize);
    let bits =
        Vec::from_iter((0..60).map(|name| model.add_binary(&name.to_string()).unwrap().is(1)));
    // Twelve sets of five bits, with a penalty of 100 unless exactly one is set.
    for (u, v) in (0..60).flat_map(|u| (0..=u).map(move |v| (u, v))) {
        let penalty = if u == v { -100 } else { 200 * i64::from(u / 5 == v / 5) };
        model.add_term(penalty + (u * v % 7) as i64, [bits[u], bits[v]]).unwrap();
    }
    let (qubo, limit) = (Instance::from(model), std::time::Duration::from_secs(60));
    let idle =
        qubo.solve(&Options::default().with_time_limit(limit).with_only(["greedy"])).unwrap();
    assert!(
        idle.plan.iter().any(|it| it.name == "turn")
            && idle.is_unsearched()
            && !idle.is_premature()
    );
    assert!(idle.techniques.iter().all(|it| it.name != "start"));

    let mut options = Options::default().without(["float-ode", "box-proof"]);
    options.prove = true;
    let proven =
        Instance::from(polychoice::generate::sobol(50, 3).unwrap()).solve(&options).unwrap();
    assert!(proven.exact && !proven.is_unsearched());
}
