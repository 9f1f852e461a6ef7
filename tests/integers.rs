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
        ("forbid a=1 b=1", "hard constraints"),
        ("2 a=1 b=1 c=1", "3 groups"),
        ("0.5 a=1 b=1", "whole weights"),
    ] {
        let folder = Folder::with("m.poly", model(rest));
        for command in ["solve m.poly --sweeps 5", "export m.poly --lang c"] {
            folder.run(&format!("{command} --method integer")).refused(1, &["m.poly", cause]);
        }
    }
}
