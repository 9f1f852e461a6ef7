//! The files that earlier releases stored stay readable, and their exported source still runs.

use polychoice_core::solvable::Solvable;
use polychoice_core::{Allocation, Chain, Compact, Engine, Inertial, Integer, Settings, Solver};

use crate::support::*;

#[rustfmt::skip]
#[allow(dead_code)]
#[path = "fixtures/version1/exported.rs"]
mod exported;

/// These files were stored by the first release. Never write them again.
#[test]
fn files_of_format_version_1_open_whole() {
    let stored =
        |name: &str| std::fs::read(repository("tests/fixtures/version1").join(name)).unwrap();
    let folder =
        Folder::with("model.poly", stored("model.poly")).and("answer.json", stored("answer.json"));
    assert_eq!(
        folder.answer("check model.poly answer.json"),
        json!({"objective": 13.5, "feasible": true})
    );
    let answer: Value = serde_json::from_slice(&stored("answer.json")).unwrap();
    assert_eq!(
        folder.answer("solve model.poly --start answer.json")["assignment"],
        answer["assignment"]
    );

    let input =
        polychoice::Input::parse("model.poly", stored("model.poly"), &Default::default()).unwrap();
    for x in assignments(&[3, 3, 4, 2, 2, 2, 2]) {
        let (from_source, from_model) =
            (exported::problem().unwrap().score(&x), input.instance.evaluate(x).unwrap());
        assert_eq!(from_source.is_feasible(), from_model.is_feasible());
        assert!(!from_model.is_feasible() || from_source.value == from_model.objective.to_f64());
    }
}

#[rustfmt::skip]
#[allow(dead_code)]
#[path = "fixtures/layout2/exported.rs"]
mod exported_rows;

/// These files were stored by the release that brought rows. Never write them again.
#[test]
fn files_with_rows_open_whole() {
    let stored =
        |name: &str| std::fs::read(repository("tests/fixtures/layout2").join(name)).unwrap();
    let folder =
        Folder::with("model.poly", stored("model.poly")).and("answer.json", stored("answer.json"));
    let answer: Value = serde_json::from_slice(&stored("answer.json")).unwrap();
    assert_eq!(folder.answer("check model.poly answer.json")["objective"], answer["objective"]);

    let input =
        polychoice::Input::parse("model.poly", stored("model.poly"), &Default::default()).unwrap();
    let problem = exported_rows::problem().unwrap();
    for x in assignments(&[3, 3, 3, 2, 2, 4]) {
        // The product in a row has a group of its own, after the model's.
        let scores = [0, 1].map(|product| problem.score(&[&x[..], &[product]].concat()));
        let from_source = scores.iter().find(|it| it.is_feasible()).map(|it| it.value as f64);
        let from_model = input.instance.evaluate(x).unwrap();
        assert_eq!(from_source, from_model.is_feasible().then(|| from_model.objective.to_f64()));
    }
}

#[rustfmt::skip]
#[allow(dead_code)]
#[path = "fixtures/b378126/rust"]
mod b378126 {
    pub mod bits;
    pub mod chain_bits;
    pub mod chain_rows;
    pub mod chain_tables;
    pub mod rows;
    pub mod tables;
}

/// Checks a stored model against its answer, and its export against both.
fn assert_export_runs<P: Solvable<Value = i64>, M: Engine<P>>(
    [folder, name]: [&str; 2],
    problem: P,
    method: M,
    workspace_words: usize,
) {
    let stored = |extension: &str| {
        std::fs::read(repository(&format!("tests/fixtures/{folder}/models/{name}.{extension}")))
            .unwrap()
    };
    let answer: Value = serde_json::from_slice(&stored("json")).unwrap();
    let optimum = answer["objective"].clone();
    let folder = Folder::with("model.poly", stored("poly")).and("answer.json", stored("json"));
    assert_eq!(folder.answer("check model.poly answer.json")["objective"], optimum, "{name}");

    let input =
        polychoice::Input::parse("model.poly", stored("poly"), &Default::default()).unwrap();
    for x in assignments(&Vec::from_iter(
        (0..answer["assignment"].as_object().unwrap().len()).map(|it| problem.choices(it)),
    )) {
        let (from_source, from_model) = (problem.score(&x), input.instance.evaluate(x).unwrap());
        assert_eq!(from_source.is_feasible(), from_model.is_feasible(), "{name}");
        assert!(!from_model.is_feasible() || from_model.objective == from_source.value.into());
    }

    let workspace = &mut vec![0; workspace_words];
    let mut solver = Solver::new(problem, method, Settings::new(0, 64), workspace).unwrap();
    solver.step(usize::MAX);
    let best = solver.best().score;
    assert_eq!((Some(best.value), best.violations), (optimum.as_i64(), 0), "{name}");
}

/// These files were stored by b378126. Never write them again.
#[test]
fn exports_of_rows_and_networks_run_in_their_own_workspaces() {
    macro_rules! check {
        ($name:literal, $export:ident, $method:ty) => {{
            use b378126::$export::{WORKSPACE_WORDS, problem};
            assert_export_runs(
                ["b378126", $name],
                problem().unwrap(),
                <$method>::new(100),
                WORKSPACE_WORDS,
            )
        }};
    }
    check!("rows", rows, Inertial);
    check!("rows", chain_rows, Chain);
    check!("tables", tables, Integer);
    check!("tables", chain_tables, Chain);
    check!("bits", bits, Integer);
    check!("bits", chain_bits, Chain);
}

#[rustfmt::skip]
#[allow(dead_code)]
#[path = "fixtures/prepared/rust"]
mod prepared {
    pub mod jobs;
    pub mod linked;
    pub mod radios;
    pub mod ring;
}

/// These files were stored by the release that brought the prepared forms. Never write them again.
#[test]
fn prepared_forms_pass_their_check_and_run_in_their_own_workspaces() {
    macro_rules! check {
        ($name:literal, $($export:ident)::+, $form:ident, $method:expr) => {{
            use $($export)::+::{WEIGHTS, WORDS, WORKSPACE_WORDS, problem};
            for problem in [problem(), $form::new(&WORDS, &WEIGHTS)] {
                assert_export_runs(["prepared", $name], problem.unwrap(), $method, WORKSPACE_WORDS)
            }
        }};
    }
    check!("ring", prepared::ring::compact, Compact, Integer::new(100));
    check!("radios", prepared::radios::compact, Compact, Chain::new(100));
    check!("jobs", prepared::jobs, Allocation, Integer::new(100));
    check!("linked", prepared::linked, Allocation, Integer::new(100).with_swaps());
}
