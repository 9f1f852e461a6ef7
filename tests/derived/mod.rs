//! Derived values and wide integers, against brute force over every variable.

mod bounds;
mod program;
mod sets;

use std::fmt::Write;

use polychoice::{
    Format, Input, Instance, Model, Number, Options, ReadOptions, Row, Sense, Solution,
};

use program::Program;

use crate::support::*;

fn read(text: &str) -> Result<Instance, polychoice::Error> {
    let mut options = ReadOptions::default();
    options.format = Some(Format::Lp);
    Input::parse("program.lp", text, &options).map(|input| input.instance)
}

#[test]
fn integers_that_are_derived_keep_the_optimum() {
    let (mut feasible, mut derived) = (0, 0);
    for seed in 0..400 {
        let program = Program::random(&mut random(seed));
        let text = program.lp(&mut random(seed + 1), false);
        let (value, has_derived) = program.solved(&read(&text).unwrap());
        assert_eq!(value, program.optimum(1), "seed {seed}\n{text}");
        (feasible, derived) =
            (feasible + u32::from(value.is_some()), derived + u32::from(has_derived));
    }
    assert!(feasible > 200 && derived > 250, "{feasible} {derived}");
}

#[test]
fn continuous_variables_are_at_their_best_or_refused_by_name() {
    let (mut solved, mut refused) = (0, 0);
    for seed in 1000..1200 {
        let program = Program::random(&mut random(seed));
        let text = program.lp(&mut random(seed + 1), true);
        match read(&text) {
            Ok(instance) => {
                // The answer is checked, and no point of a finer grid may beat it.
                let (value, on_grid) = (program.solved(&instance).0, program.optimum(2));
                assert!(
                    on_grid.is_none_or(|it| value.is_some_and(|own| own <= it + 1e-9)),
                    "{value:?} {on_grid:?}\n{text}"
                );
                solved += u32::from(value.is_some());
            }
            Err(error) => {
                assert!(
                    error.to_string().contains("the variable `x")
                        && error.to_string().contains("continuous"),
                    "{error}"
                );
                refused += 1;
            }
        }
    }
    assert!(solved > 60 && refused > 10, "{solved} {refused}");
}

#[test]
fn a_fraction_is_exact_and_survives_an_answer_file() {
    let text = "Minimize\n span\nSubject To\n 3 a + 4 b - 3 span <= 0\n 5 a + 6 b + 7 span >= 11\nBinary\n a b\nEnd\n";
    let folder = Folder::with("m.lp", text);
    let answer = folder.run("solve m.lp --json").json(0);
    assert_eq!(answer["assignment"], json!({"a": 1, "b": 0, "span": 1}));
    assert_eq!(answer["exact"], true);
    let folder = folder.and("m.lp", text.replace(">= 11", ">= 13"));
    for file in ["a.json", "a.csv"] {
        folder.run(&format!("solve m.lp -o {file}"));
        assert!(folder.read(file).contains(&(8.0 / 7.0).to_string()));
        assert_eq!(
            folder.run(&format!("check m.lp {file} --json")).json(0)["objective"],
            8.0 / 7.0
        );
    }
    folder.run("export m.lp --lang c").refused(1, &["`span`", "derived"]);
}

#[test]
fn integers_of_a_billion_values_are_solved_also_in_products() {
    let mut model = Model::new(Sense::Minimize);
    let [x, y] = ["x", "y"].map(|name| model.add_integer(name, 0..=1_000_000_000).unwrap());
    model.add_value_term(-1, &[x, y], &[]).unwrap();
    let mut row = Row::new().at_most(20_000);
    row.add_value_term(1, &[x], &[]);
    row.add_value_term(4, &[y], &[]);
    model.add_row(row).unwrap();
    model.forbid([y.is(2500)]).unwrap();
    let best = Instance::from(model).solve(&Options::default().with_trials(160)).unwrap().best;
    assert_eq!((best.objective, best.is_feasible()), (Number::from(-10_004 * 2499), true));
}

#[test]
fn sites_that_are_counted_may_be_open_without_users() {
    let mut text = String::from("Minimize\n 0 idle + 3 s0 + 1 s1 + 2 s2 + 9 s3");
    let users = || (0..6).flat_map(|user| (0..4).map(move |site| (user, site)));
    users().for_each(|(user, site)| write!(text, " + {} x{user}_{site}", 5 * (3 - site)).unwrap());
    text += "\nSubject To\n s0 + s1 + s2 + s3 = 3\n";
    (0..6).for_each(|it| writeln!(text, " x{it}_0 + x{it}_1 + x{it}_2 + x{it}_3 = 1").unwrap());
    users().for_each(|(user, site)| writeln!(text, " x{user}_{site} - s{site} <= 0").unwrap());
    text += "Bounds\n idle <= 2000000\nGenerals\n idle\nBinary\n s0 s1 s2 s3";
    users().for_each(|(user, site)| write!(text, " x{user}_{site}").unwrap());
    let solution =
        read(&(text + "\nEnd\n")).unwrap().solve(&Options::default().with_trials(32)).unwrap();
    assert_eq!((solution.best.objective, solution.best.is_feasible()), (12.into(), true));
    assert!(solution.plan.iter().any(|it| it.finding == "4 derived values"), "{:?}", solution.plan);
}

#[test]
fn check_warns_of_a_derived_value_that_is_not_the_files() {
    let text = "Minimize\n span\nSubject To\n 3 a - 2 span <= 0\n a >= 1\nBinary\n a\nEnd\n";
    let answer = |span: f64| json!({"assignment": {"a": 1, "span": span}}).to_string();
    let folder =
        Folder::with("m.lp", text).and("low.json", answer(1.0)).and("same.json", answer(1.5));
    assert!(
        folder
            .run("check m.lp low.json")
            .stderr
            .contains("`span` is derived, and counts as 1.5, not `1")
    );
    assert_eq!(folder.run("check m.lp same.json").stderr, "");
}

#[test]
fn a_range_row_suits_every_method_and_firmware() {
    let text = "Maximize\n 3 a + 4 b + 5 c - 0.5 over\nSubject To\n 2 a + 3 b + 4 c - Rg = 5\n a + b + c - over <= 1\nBounds\n Rg <= 1.5\nBinary\n a b c\nEnd\n";
    let folder = Folder::with("m.lp", text);
    for method in ["--method auto", "--sweeps 100"] {
        let answer = folder.run(&format!("solve m.lp --json --trials 64 {method}")).json(0);
        assert_eq!(answer["assignment"], json!({"a": 1, "b": 0, "c": 1, "Rg": 1, "over": 1}));
        assert_eq!(answer["objective"], 7.5);
    }
    assert!(folder.run("export m.lp --lang c").stdout.contains("polychoice"));
}

#[test]
fn decimals_and_terms_that_cancel_change_no_claim() {
    let mut solved = 0;
    for seed in 2000..2300 {
        let program = Program::random(&mut random(seed));
        let text = program.lp_in_decimals(seed % 2 == 0);
        let (Ok(instance), Some(on_grid)) = (read(&text), program.optimum(1)) else { continue };
        let solution = instance.solve(&Options::default().with_trials(32).with_threads(1)).unwrap();
        let (value, bound) = (solution.best.objective.to_f64(), solution.bound.map(Number::to_f64));
        assert!(
            solution.best.is_feasible() && value <= on_grid + 1e-9,
            "{value} {on_grid}\n{text}"
        );
        assert!(bound.is_none_or(|it| it <= value + 1e-9), "{bound:?} {value}\n{text}");
        solved += 1;
    }
    assert!(solved > 80, "{solved}");
}

#[test]
fn awkward_numbers_keep_their_optima() {
    for (costs, rest, optimum) in [
        // A load that just meets a decimal cap.
        ("- 10 x + s", "0.29 x - s <= 0\n 0.1 x - s <= 0\nBounds\n s <= 0.29\nBinary\n x", -9.71),
        // A slack whose partner rests at a fraction.
        ("u", "- 3 x - 5 y + u - v = -2\n x + y >= 1\nBounds\n v >= 0.5\nBinary\n x y", 1.5),
        // A weight of 0 in a ring.
        ("a + b", "a + 0 b >= 2\n b - a - 20 x >= -17\n a - b + 20 x >= 9\nBinary\n x", 7.0),
        // The rows fix `d` at 0, by sums that doubles round.
        (
            "d",
            "- 0.7 d - u - v = 1\nBounds\n d >= -0.9\n -2 <= u <= 0\n 1 <= v <= 5\nGenerals\n u v",
            0.0,
        ),
        // Only its cost bounds `n`.
        ("n - m", "n + m >= 7\n n - 2 m >= 1\nBounds\n m <= 3\nGenerals\n n m", 3.0),
    ] {
        let instance = read(&format!("Minimize\n {costs}\nSubject To\n {rest}\nEnd\n")).unwrap();
        for without in [&[][..], &["enumeration"]] {
            let options = Options::default().with_trials(32).without(without.iter().copied());
            let Solution { best, bound, .. } = instance.solve(&options).unwrap();
            assert_eq!((best.objective.to_f64(), best.is_feasible()), (optimum, true), "{rest}");
            assert!(bound.is_none_or(|it| it.to_f64() <= optimum), "{rest}");
        }
    }
}

#[test]
fn a_long_cycle_of_precedences_is_infeasible() {
    let cycle: String =
        (0..30_000).map(|it| format!(" t{} - t{it} >= 1\n", (it + 1) % 30_000)).collect();
    let instance = read(&format!("Minimize\n t0\nSubject To\n{cycle}End\n")).unwrap();
    let answer = instance.evaluate(Vec::new()).unwrap();
    // It is seen at once, and not after a round for each of them.
    assert!(!answer.is_feasible() && answer.objective.to_f64() < 1e6, "{}", answer.objective);
}

#[test]
fn infeasible_answers_rank_by_their_excess() {
    // With x, one row is far off. Without it, two are off by a little.
    let text = "Minimize\n 0 x\nSubject To\n 10 x + y <= 1\n y >= 1\n x + 20 y >= 21\n x + 30 y >= 31\nBinary\n x y\nEnd\n";
    let options = Options::default().with_trials(16);
    for text in [text.into(), text.replace("10 x + y <= 1", "0.01 x + 0.001 y <= 0.001")] {
        let best = read(&text).unwrap().solve(&options).unwrap().best;
        assert_eq!((best.assignment, best.violations), (vec![0, 1], 2));
    }
}
