//! Models that hard clauses, large domains or many parts dominate.

use polychoice::*;
use rand::seq::SliceRandom;

use crate::support::*;

fn wcnf(hard: &[Vec<i32>], soft: &[(i64, Vec<i32>)]) -> String {
    let line = |weight: String, clause: &[i32]| {
        clause.iter().fold(weight, |line, literal| format!("{line} {literal}")) + " 0\n"
    };
    let hard = hard.iter().map(|clause| line("h".into(), clause));
    hard.chain(soft.iter().map(|(weight, clause)| line(weight.to_string(), clause))).collect()
}

fn pairwise_exclusions(set: &[i32]) -> impl Iterator<Item = Vec<i32>> {
    (0..set.len()).flat_map(move |a| (0..a).map(move |b| vec![-set[a], -set[b]]))
}

#[test]
fn sets_among_hard_clauses_become_groups_and_keep_the_optimum() {
    const BITS: i32 = 18;
    for seed in 0..12 {
        let mut random = random(seed);
        let mut bits: Vec<i32> =
            (1..=BITS).map(|it| if random.random() { it } else { -it }).collect();
        bits.shuffle(&mut random);
        let mut hard = vec![bits[..5].to_vec()];
        hard.extend(
            [&bits[..5], &bits[5..9], &bits[7..12]].into_iter().flat_map(pairwise_exclusions),
        );
        let mut clause = |length| -> Vec<i32> {
            (0..length)
                .map(|_| random.random_range(1..=BITS) * [1, -1][random.random_range(0..2)])
                .collect()
        };
        hard.extend((0..4).map(|_| clause(4)));
        let soft: Vec<_> = (0..50).map(|it| (1 + it % 7, clause(1 + it % 3))).collect();
        let holds = |clause: &[i32], x: u32| {
            clause.iter().any(|&it| (x >> (it.abs() - 1) & 1 == 1) == (it > 0))
        };
        let feasible = (0..1 << BITS).filter(|&x| hard.iter().all(|it| holds(it, x)));
        let values =
            feasible.map(|x| soft.iter().filter(|it| !holds(&it.1, x)).map(|it| it.0).sum::<i64>());
        let folder = Folder::with("m.wcnf", wcnf(&hard, &soft));
        assert_eq!(folder.answer("solve m.wcnf --trials 160")["objective"].as_i64(), values.min());
        let summary = folder.run("solve m.wcnf --trials 16").stdout;
        assert!(
            summary.contains("1 exactly-one set") && summary.contains("at-most-one set"),
            "{summary}"
        );
    }
}

#[test]
fn a_latin_square_with_holes_is_completed() {
    const N: i32 = 14;
    let bit = |row: i32, column: i32, symbol: i32| 1 + (row * N + column) * N + symbol;
    let (mut hard, mut random) = (Vec::new(), random(1));
    for (a, b) in (0..N).flat_map(|a| (0..N).map(move |b| (a, b))) {
        for set in
            (0..3).map(|axis| (0..N).map(move |c| [bit(a, b, c), bit(a, c, b), bit(c, a, b)][axis]))
        {
            let set: Vec<_> = set.collect();
            hard.extend(pairwise_exclusions(&set));
            hard.push(set);
        }
        hard.extend(random.random_bool(0.4).then(|| vec![bit(a, b, (3 * a + b) % N)]));
    }
    let folder = Folder::with("m.wcnf", wcnf(&hard, &[]));
    for method in ["inertial", "chain --sweeps 300"] {
        assert_eq!(
            folder.answer(&format!("solve m.wcnf --trials 160 --method {method}"))["feasible"],
            true
        );
    }
}

#[test]
fn an_independent_set_with_weak_or_strong_penalties_gets_its_optimum() {
    const BITS: usize = 20;
    for (seed, penalty) in (0..12).zip([1, 5, 9].into_iter().cycle()) {
        let mut random = random(seed);
        let gains: Vec<i64> = (0..BITS).map(|_| random.random_range(1..=5)).collect();
        let edges = random_edges(&mut random, BITS, 70);
        let edges: Vec<_> = edges.iter().filter(|it| it.0 != it.1).map(|it| (it.0, it.1)).collect();
        let mut model = Model::new(Sense::Minimize);
        let x: Vec<_> =
            (0..BITS).map(|it| model.add_binary(&it.to_string()).unwrap().is(1)).collect();
        (0..BITS).for_each(|it| model.add_term(-gains[it], [x[it]]).unwrap());
        edges.iter().for_each(|&(u, v)| model.add_term(penalty, [x[u], x[v]]).unwrap());
        let value = |set: i64| {
            let own = (0..BITS).map(|it| gains[it] * (set >> it & 1)).sum::<i64>();
            edges.iter().map(|&(u, v)| penalty * (set >> u & set >> v & 1)).sum::<i64>() - own
        };
        let instance = Instance::from(model);
        let solution = instance.solve(&Options::default().with_trials(160)).unwrap();
        assert_eq!(
            Some(solution.best.objective),
            (0..1 << BITS).map(value).min().map(Number::from)
        );
    }
}

#[test]
fn a_dense_graph_gets_its_planted_colouring_alike_on_any_threads() {
    let (mut random, parts) = (random(2), 12);
    let pairs = (0..150).flat_map(|u| (0..u).map(move |v| (u, v, 1)));
    let edges: Vec<_> =
        pairs.filter(|it| it.0 % parts != it.1 % parts && random.random_bool(0.5)).collect();
    let cut = |parts| Instance::cut(Graph::from_edges(edges.clone()).unwrap(), parts).unwrap();
    let solution = cut(parts).solve(&Options::default().with_trials(3000)).unwrap();
    assert_eq!(solution.best.objective, Number::from(edges.len() as i64));
    assert_same_everywhere(&cut(9), Method::Inertial, 400);
}

#[test]
fn with_nothing_feasible_the_broken_constraints_are_named() {
    let text =
        "poly 1\ngroup a b : red blue\nbinary c\nforbid c\nforbid c=0\ntable a b : x x x x\n";
    let folder = Folder::with("m.poly", text);
    let outcome = folder.run("solve m.poly -o a.json");
    assert_eq!(outcome.status, Some(3));
    let checked = folder.run("check m.poly a.json").stdout;
    assert!(outcome.stderr.contains("no feasible answer was found, and none exists"));
    let unexamined = folder.run("solve m.poly --no-diagnosis").stderr;
    assert!(unexamined.contains("no feasible answer was found, though one may exist"));
    for name in ["hard constraint 2, which forbids c=0", "table 1, which forbids a=red b=red"] {
        assert!(outcome.stderr.contains(name) && checked.contains(name), "{outcome:?} {checked}");
    }
}
