//! The integer method and the chain, as a device runs them.

use polychoice::*;
use rand::RngExt;

use crate::support::*;

#[test]
fn integer_trials_are_the_same_on_every_back_end_and_thread_count() {
    let edges = random_edges(&mut random(1), 70, 500);
    for parts in [2, 3, 6] {
        let cut = Instance::cut(Graph::from_edges(edges.clone()).unwrap(), parts).unwrap();
        assert_same_everywhere(&cut, Method::IntegerTrials { sweeps: 9 }, 150);
        assert_same_everywhere(&cut, Method::ChainTrials { sweeps: 9 }, 150);
    }
}

#[test]
fn integer_trials_find_the_optimum_of_small_pair_tables() {
    for seed in 0..8 {
        let mut random = random(seed);
        let sizes: Vec<usize> = (0..6).map(|_| random.random_range(2..5)).collect();
        let mut text = format!("poly 1\n{}\n", ["minimize", "maximize"][seed as usize % 2]);
        for (group, size) in sizes.iter().enumerate() {
            text += &format!("group g{group} : 1..{size}\n");
        }
        let mut tables = Vec::new();
        for (u, v) in (0..6).flat_map(|u| [(u, (u + 1) % 6), (u, (u + 2) % 6)]) {
            let cells: Vec<i64> =
                (0..sizes[u] * sizes[v]).map(|_| random.random_range(-20..20)).collect();
            let written: Vec<_> = cells.iter().map(i64::to_string).collect();
            text += &format!("table g{u} g{v} : {}\n", written.join(" "));
            tables.push((u, v, cells));
        }
        let value = |x: Vec<u32>| -> i64 {
            tables
                .iter()
                .map(|(u, v, cells)| cells[x[*u] as usize * sizes[*v] + x[*v] as usize])
                .sum()
        };
        let values = assignments(&sizes).into_iter().map(value);
        let optimum = if seed % 2 == 0 { values.min() } else { values.max() };
        let folder = Folder::with("m.poly", text);
        for method in ["integer", "chain"] {
            let answer =
                folder.answer(&format!("solve m.poly --method {method} --sweeps 20 --trials 200"));
            assert_eq!(
                (answer["objective"].as_i64(), &answer["method"]),
                (optimum, &method.into()),
                "{seed}"
            );
        }
    }
}

#[test]
fn what_the_integer_method_cannot_take_is_refused_with_its_cause() {
    let model = |rest: &str| format!("poly 1\ngroup a b c : 1..3\n{rest}\n");
    for (rest, cause) in [
        ("soft 2 : a=1 + b=1 <= 1", "a soft row"),
        ("row : 300000000 a=1 + 300000001 b=1 <= 5", "less than 2^29"),
        ("2 a=1 b=1 c=1", "3 groups"),
        ("0.5 a=1 b=1", "whole weights"),
    ] {
        let folder = Folder::with("m.poly", model(rest));
        for command in ["solve m.poly --sweeps 5", "export m.poly --lang c"] {
            folder.run(&format!("{command} --method integer")).refused(1, &["m.poly", cause]);
        }
    }
}

/// Six groups under rows of each relation, with a forbidden cell, a forbidden pair and a fixed group.
/// Costs and coefficients are multiples of `unit`, plus a little.
fn constrained(seed: u64, unit: i64) -> Instance {
    let mut random = random(seed);
    let sense = ["minimize", "maximize"][seed as usize % 2];
    let mut text =
        format!("poly 1\n{sense}\ngroup a b c d e f : 0..2\n7\nforbid b=1 c=1\nfix f=2\n");
    let mut number = || unit * random.random_range(1..9) + random.random_range(0..2);
    for group in ["a", "b", "c", "d", "e", "f"] {
        let last = if group == "a" { "x".into() } else { number().to_string() };
        text += &format!("table {group} : {} {} {last}\n", number(), -number());
    }
    text += &format!("{} a=0 d!=1\n", if seed % 4 < 2 { number() } else { 0 });
    for (choice, relation, bound) in [(0, "<=", 9), (1, ">=", 4), (2, "<=", 12)] {
        let terms = ["a", "b", "c", "d", "e"].map(|it| format!("{} {it}={choice}", number()));
        text += &format!("row : {} {relation} {}\n", terms.join(" + "), bound * unit);
    }
    text += "row : b=0 - c!=2 + d=1 + e=1 = 1\n";
    Input::parse("m.poly", text, &Default::default()).unwrap().instance
}

#[test]
fn integer_trials_find_the_optimum_under_rows_alike_on_any_number_of_threads() {
    for (seed, unit) in (0..12).flat_map(|seed| [(seed, 1), (seed, 100_000)]) {
        let instance = constrained(seed, unit);
        let all = assignments(&[3; 6]).into_iter().map(|it| instance.evaluate(it).unwrap());
        let values = all.filter(Answer::is_feasible).map(|it| it.objective);
        let optimum = values.reduce(|a, b| if instance.sense().prefers(b, a) { b } else { a });
        for method in
            [Method::IntegerTrials { sweeps: 30 }, Method::IntegerSwapTrials { sweeps: 30 }]
        {
            let options = Options::default().with_method(method).with_trials(150);
            let [one, three] =
                [1, 3].map(|it| instance.solve(&options.clone().with_threads(it)).unwrap().best);
            assert_eq!(one.is_feasible().then_some(one.objective), optimum, "{seed} {unit}");
            assert_eq!(one.assignment, three.assignment);
        }
    }
}

fn parsed(text: &str) -> Instance {
    Input::parse("m.poly", format!("poly 1\n{text}"), &Default::default()).unwrap().instance
}

#[test]
fn integer_trials_take_products_in_rows_and_long_forbidden_ones() {
    let model =
        parsed("binary x y z w\n-5 x\n-4 y\n-3 z\n-2 w\nrow : 3 x y + z <= 2\nforbid x z w");
    let options = Options::default().with_method(Method::IntegerTrials { sweeps: 30 });
    assert_eq!(model.solve(&options.with_trials(64)).unwrap().best.assignment, [0, 1, 1, 1]);
}

/// The numbers of a table in a C header.
fn exported(text: &str, name: &str) -> Vec<i32> {
    let source = parsed(text).export_for(DeviceMethod::Integer, Language::C, "m").unwrap().source;
    let list = source.split(&format!(" m_{name}[] = {{")).nth(1).unwrap().split('}').next();
    list.unwrap().split(',').filter_map(|it| it.trim().parse().ok()).collect()
}

#[test]
fn the_factor_of_an_exported_product_is_its_weight() {
    let text = "binary x y\n-3 x y\nrow : x + y <= 2";
    let words = Vec::from_iter(exported(text, "words").into_iter().map(|it| it as u16));
    let weights = Vec::from_iter(exported(text, "weights").into_iter().map(|it| it as i16));
    let (problem, room) =
        (polychoice_core::Allocation::<_, true>::new(&words, &weights).unwrap(), &mut [0; 20]);
    let mut problem = problem.copied_to(room).unwrap();
    problem.set_factor(0, 1, -5).unwrap();
    assert_eq!(problem.score(&[1, 1]).value, -5);
}

#[test]
fn an_export_with_two_fixes_of_one_group_has_no_feasible_answer() {
    let text = "binary x y\n2 x\n-1 y\nfix x=1\nfix x=0";
    let words = Vec::from_iter(exported(text, "words").into_iter().map(|it| it as u16));
    let weights = Vec::from_iter(exported(text, "weights").into_iter().map(|it| it as i16));
    let problem = polychoice_core::Allocation::<_, false>::new(&words, &weights).unwrap();
    assert!(assignments(&[2, 2]).iter().all(|it| !problem.score(it).is_feasible()));
}

#[test]
fn an_export_has_the_narrowest_form_that_holds_it() {
    let source =
        |instance: &Instance, method| instance.export_for(method, Language::C, "m").unwrap().source;
    let star = |weight: i64, parts| {
        Instance::cut(Graph::from_edges((1..12).map(|it| (0, it, weight))).unwrap(), parts).unwrap()
    };
    for (instance, method, form) in [
        (star(1, 2), DeviceMethod::Integer, "form_cut_two,"),
        (star(46, 3), DeviceMethod::Chain, "form_cut_three,"),
        (star(47, 3), DeviceMethod::Chain, "form_cut_eight,"),
        (star(1, 6), DeviceMethod::Chain, "form_cut_six,"),
        (star(1, 9), DeviceMethod::Chain, "= polychoice_chain_cut_init("),
        (star(128, 2), DeviceMethod::Integer, "= polychoice_integer_cut_init("),
        (constrained(2, 1), DeviceMethod::Integer, "form_rows,"),
        (constrained(0, 1), DeviceMethod::Integer, "form_linked_rows,"),
        (constrained(2, 1000), DeviceMethod::Integer, "form_wide_rows,"),
    ] {
        assert_eq!(instance.device_method(), method);
        let text = source(&instance, method);
        let source = Vec::from_iter(text.split_whitespace()).join(" ");
        assert!(
            source.contains(form) && source.contains("_prepared") == form.starts_with("form"),
            "{form}"
        );
    }
    assert!(source(&constrained(2, 1), DeviceMethod::IntegerSwaps).contains("form_rows_swaps,"));
    assert!(star(1, 3).export_for(DeviceMethod::IntegerSwaps, Language::C, "m").is_err());
}
