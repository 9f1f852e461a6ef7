//! Whatever the budget and the starts, the answer is real, and what is claimed of it is true.

use std::time::Duration;

use polychoice::*;

use crate::support::*;

fn with_starts(model: &str, worse: Value, best: Value) -> Folder {
    let start = |assignment| json!({ "assignment": assignment }).to_string();
    Folder::with("m.poly", model).and("worse.json", start(worse)).and("best.json", start(best))
}

#[test]
fn a_start_on_target_does_not_hide_a_better_one() {
    let folder = with_starts("poly 1\nbinary a\n1 a", json!({"a": 1}), json!({"a": 0}));
    let answer = folder.answer("solve m.poly --start worse.json --start best.json --target 1");
    assert_eq!((&answer["objective"], &answer["exact"]), (&json!(0), &json!(true)));
    let answer = folder.answer("solve m.poly --start worse.json --target 1");
    assert_eq!((&answer["objective"], &answer["exact"]), (&json!(1), &json!(false)));
}

#[test]
fn no_method_ends_worse_than_its_best_start() {
    let model = "poly 1\nbinary a b\n1e15 a !b\n1e15 !a b\n2.5 a\n-0.5 b";
    let folder = with_starts(model, json!({"a": 1, "b": 1}), json!({"a": 0, "b": 0}));
    for method in ["inertial", "reference", "inertial --sweeps 3"] {
        let command = format!(
            "solve m.poly --start worse.json --start best.json --trials 16 --method {method}"
        );
        assert_eq!(folder.answer(&command)["objective"], 0, "{method}");
    }
}

#[test]
fn each_box_is_listed_once_with_its_own_value() {
    for coordinates in [vec![0.5], vec![0.25, 0.25, 1.0, 0.0]] {
        let points = Points::new(coordinates, 1).unwrap();
        let instance = Instance::from(points.clone());
        let solution = instance.solve(&Options::default().with_top(20)).unwrap();
        let boxes: Vec<_> =
            solution.answers().map(|it| instance.anchored_box(it).unwrap()).collect();
        for (place, (region, answer)) in boxes.iter().zip(solution.answers()).enumerate() {
            assert!(!boxes[..place].contains(region), "{boxes:?}");
            assert_eq!(points.local_discrepancy(region), answer.objective.to_f64());
        }
    }
}

#[test]
fn small_weights_are_still_optimised_beside_huge_ones() {
    let edges = random_edges(&mut random(1), 60, 300);
    let clauses = |(u, v, w): &(usize, usize, i64)| {
        format!("{0} {1} -{2} 0\n{0} -{1} {2} 3 0\n", w + 5, u + 1, v + 1)
    };
    let small: String = edges
        .iter()
        .map(clauses)
        .chain((1..=60).map(|it| format!("2 {it} 0\n3 -{it} -{} 0\n", it % 60 + 1)))
        .collect();
    let value = |text: String| {
        Folder::with("m.wcnf", text).answer("solve m.wcnf --trials 160")["objective"]
            .as_u64()
            .unwrap()
    };
    let least = value(small.clone());
    for huge in [10u64.pow(17), 3u64.pow(37)] {
        assert_eq!(value(format!("{huge} 1 0\n{huge} -1 0\n{small}")), huge + least);
    }

    let value = |edges: &Edges| {
        Folder::with("g.rudy", rudy(63, edges)).answer("cut g.rudy --trials 160")["objective"]
            .as_i64()
            .unwrap()
    };
    let triangle = [(0, 60), (60, 61), (61, 0)].map(|(u, v)| (u, v, 10i64.pow(18)));
    assert_eq!(value(&[&edges[..], &triangle].concat()), 2 * 10i64.pow(18) + value(&edges));
}

#[test]
fn slow_proofs_leave_the_budget_to_the_search() {
    // Eliminating these twenty variables, or asking every cell for a better one, takes many seconds.
    let mut random = random(2);
    let mut clause = |_| {
        let [a, b, c] = [(); 3].map(|()| random.random_range(1..=20));
        format!("h {a} -{b} {} 0\n", if random.random() { c } else { -c })
    };
    let clauses: String =
        (0..3000).map(&mut clause).chain((1..=20).map(|it| format!("1 -{it} 0\n"))).collect();
    let cells = ["1 ".repeat(39_999), "0".into()].concat();
    let folder = Folder::with("m.wcnf", clauses)
        .and("m.poly", format!("poly 1\ngroup a b : 1..200\ntable a b : {cells}"));
    for file in ["m.wcnf", "m.poly"] {
        let answer = folder.answer(&format!("solve {file} --threads 1 --time-limit 3 --target 0"));
        assert_eq!(answer["objective"], 0, "{file}");
    }
}

#[test]
fn a_run_that_ends_before_any_trial_has_a_local_optimum_and_says_so() {
    let mut random = random(3);
    for size in [2, 3] {
        let mut model = Model::new(Sense::Minimize);
        let groups: Vec<_> =
            (0..60).map(|it| model.add_numbered(&format!("g{it}"), size).unwrap()).collect();
        for (u, v, weight) in random_edges(&mut random, 60, 400) {
            model
                .add_term(weight - 3, [groups[u].is(1), !groups[v].is(random.random_range(0..2))])
                .unwrap();
        }
        let instance = Instance::from(model);
        let endless = Options::default().with_method(Method::InertialTrials { sweeps: u32::MAX });
        let solution =
            instance.solve(&endless.with_time_limit(Duration::from_millis(400))).unwrap();
        assert!(solution.is_premature());
        for (group, choice) in
            (0..60).flat_map(|group| (0..size as u32).map(move |choice| (group, choice)))
        {
            let mut moved = solution.best.assignment.clone();
            moved[group] = choice;
            assert!(instance.evaluate(moved).unwrap().objective >= solution.best.objective);
        }
    }
    let folder = Folder::with("g.rudy", hard_graph());
    assert!(
        folder
            .run("cut g.rudy --sweeps 4000000000 --time-limit 50ms")
            .stderr
            .contains("ended before any trial")
    );
    assert_eq!(folder.run("cut g.rudy --trials 16").stderr.matches("before any trial").count(), 0);
}
