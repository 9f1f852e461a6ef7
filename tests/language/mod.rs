//! Derived values, conditions, goals and explanations, mostly against brute force.

mod explanations;
mod random;
mod ranks;

use polychoice::{
    Export, Expression, Input, Instance, Language, Model, Options, ReadOptions, Row, Sense,
};
use random::{SIZES, Sample};

use crate::support::*;

#[track_caller]
fn read(text: &str) -> Instance {
    Input::parse("m.poly", text.as_bytes(), &ReadOptions::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
        .instance
}

#[test]
fn every_assignment_has_the_value_and_the_costs_that_the_text_says() {
    for seed in 0..120 {
        let sample = Sample::new(seed, 2);
        let instance = read(&sample.text);
        for at in assignments(&SIZES).into_iter().step_by(7) {
            let (expected, answer) = (sample.value(&at), instance.evaluate(at.clone()).unwrap());
            assert_eq!(
                answer.is_feasible().then(|| answer.objective.to_f64()),
                expected,
                "{at:?}\n{}",
                sample.text
            );
            let costs: Vec<_> =
                instance.costs(&answer).iter().map(|it| it.value.to_f64()).collect();
            assert_eq!(
                costs,
                Vec::from_iter(sample.costs.iter().map(|it| (it.value)(&at))),
                "{}",
                sample.text
            );
            let (name, shown) = instance.values(&answer).last().unwrap();
            assert_eq!(
                (name.to_string(), shown.to_string()),
                ("v".into(), (costs[0] / 2.0 + 0.0).to_string())
            );
        }
    }
}

#[test]
fn the_search_mostly_finds_the_optimum_without_enumeration_and_claims_nothing_false() {
    let (mut feasible, mut found, mut bounded) = (0, 0, 0);
    for seed in 0..300 {
        let sample = Sample::new(seed, seed as usize % 4);
        let options = Options::default().without(["enumeration"]).with_trials(30).with_threads(1);
        let (solution, optimum) =
            (read(&sample.text).solve(&options).unwrap(), sample.optimum(|_| true));
        let value = sample.value(&solution.best.assignment);
        assert!(!solution.exact || value == optimum, "{}", sample.text);
        assert!(solution.impossible.is_none() || optimum.is_none(), "{}", sample.text);
        if let Some((bound, optimum)) = solution.bound.zip(optimum) {
            assert!(sample.sign * bound.to_f64() <= sample.sign * optimum, "{}", sample.text);
            bounded += 1;
        }
        feasible += u32::from(optimum.is_some());
        found += u32::from(optimum.is_some() && value == optimum);
    }
    assert!(
        feasible > 200 && bounded > 50 && found >= feasible * 9 / 10,
        "{found} {bounded} of {feasible}"
    );
}

#[test]
fn thirds_and_tenths_compare_as_they_were_meant() {
    let mut model = Model::new(Sense::Minimize);
    let bits = ["a", "b", "c"].map(|name| model.add_binary(name).unwrap().is(1));
    let thirds = Expression::weighted(bits.map(|it| (1.0 / 3.0, it)));
    let tenths = Expression::weighted([0.1, 0.2, 0.0].into_iter().zip(bits));
    let (most, gap) =
        (model.max([&thirds, &tenths]).unwrap(), model.abs(thirds.clone() - 1).unwrap());
    let conditions = [
        (most.clone().at_least(1), true),
        (most.less_than(1), false),
        (gap.clone().equal_to(0), true),
        ((gap + 0.001).at_most(0), false),
        (thirds.other_than(1), false),
        (tenths.clone().more_than(0.3), false),
        (tenths.more_than(0.29), true),
    ];
    for (number, (condition, holds)) in conditions.into_iter().enumerate() {
        let mut own = model.clone();
        let truth = own.truth(condition.clone()).unwrap();
        own.add_row(Row::new().stating(condition)).unwrap();
        let instance = Instance::from(own);
        let answer = instance.evaluate(vec![1; 3]).unwrap();
        assert_eq!(
            (answer.is_feasible(), instance.value_of(&truth, &answer).unwrap()),
            (holds, i32::from(holds).into()),
            "{number}"
        );
    }
}

#[test]
fn names_that_look_like_the_language_keep_their_meaning() {
    let text = "poly 1\nbinary max(a,b) x(1,2) if any(z) < 7\n-1 max(a,b)\n-2 x(1,2)\n-4 if\n-8 any(z)\n-16 <\n-32 7\n\
                row : any(z)\n+ if < + 2 7 <=\n2\nrow : max(x(1,2),max(a,b)) + x(1,2) <= 1\n";
    let solution = read(text).solve(&Options::default()).unwrap();
    assert_eq!((solution.best.objective, solution.exact), ((-49).into(), true));
}

#[test]
fn a_row_that_is_whole_ends_with_its_line() {
    for (rows, least) in [
        ("row : 2 <= m", 2),
        ("row : !(m + n <= 3)", 2),
        ("row : m=3", 3),
        ("let on : m > 0\nrow : on", 1),
        ("row : 0 <= <= 1", 0),
        ("row : 1 <= m\n-1 n <= 9\nfix n=2", 3),
    ] {
        let solution =
            read(&format!("{}{rows}\n+1 m\n", random::HEAD)).solve(&Options::default()).unwrap();
        assert_eq!(solution.best.objective, least.into(), "{rows}");
    }
    let outcome = Folder::with("m.poly", format!("{}goal minimize g : n\n  -2 m\n", random::HEAD))
        .run("solve m.poly");
    assert!(outcome.stderr.contains("line 9: this is a term of the objective"));
}

#[test]
fn faults_are_named_with_their_line() {
    let doubling: String = (0..40).map(|it| format!("let v{} : v{it} v{it}\n", it + 1)).collect();
    for (lines, parts) in [
        ("cost : max(n, m", &["line 8", "`)` should follow"][..]),
        ("cost : max(n, m\nrow : n <= 1", &["line 9", "bracket on line 8"]),
        ("cost : max (n, m)", &["line 8", "without a space"]),
        ("cost : mean(n, m)", &["line 8", "the functions are max"]),
        ("cost : abs(n, m)", &["one value, not 2"]),
        ("cost : max(n,)", &["a term should come before `)`"]),
        ("cost : 2*n", &["no `*`"]),
        ("cost : any(n)", &["where a condition should"]),
        ("cost : n, m", &["should end before `,`"]),
        ("cost : lookup(a : 1, 2)", &["2 of its 3 cells"]),
        ("cost : lookup(a : 1 2 3)", &["commas between the cells"]),
        ("cost : a + 1", &["needs a choice"]),
        ("cost : changes()", &["`earlier` line"]),
        ("row : a < c", &["needs a choice"]),
        ("row : n <= 1 if", &["a term should follow"]),
        ("row : 1 <= n\n+ m\nrow : n <= 1", &["line 10", "no group `row`"]),
        ("1 max(n, m) <= 5", &["line 8", "a comparison `row :`"]),
        ("cost : -max(n, m)", &["put spaces around each sign"]),
        ("earlier x\ncost : changes()\nearlier y", &["line 10", "before `changes()`"]),
        ("let n : m", &["already a variable `n`"]),
        ("let v : m\nbinary v", &["line 9", "already a variable `v`"]),
        ("goal late : n", &["`minimize` or `maximize`"]),
        ("goal minimize g : n\ngoal maximize g : m", &["line 9", "already a goal"]),
        ("earlier x\npin y", &["line 9", "`y` has no earlier choice"]),
        (&format!("cost : {}n", "(".repeat(500)), &["levels of brackets"]),
        (&format!("let v0 : x + y\n{doubling}"), &["too many"]),
    ] {
        Folder::with("m.poly", format!("{}{lines}\n", random::HEAD))
            .run("solve m.poly")
            .refused(1, parts);
    }
}

#[test]
fn export_takes_a_construct_or_names_it() {
    let export = |line: &str| {
        read(&format!("{}{line}\n", random::HEAD))
            .export(Language::C, "model")
            .map_err(|it| it.to_string())
    };
    let soft = "soft 2 : n - m <= 0\nsoft 2 : - n + m <= 0";
    let tables = |export: Export| {
        export.source.lines().filter(|it| !it.contains("Written by")).collect::<String>()
    };
    assert_eq!(export("cost : 2 abs(n - m)").map(tables), export(soft).map(tables));
    for line in [
        "row : n != m",
        "row : n < m if x",
        "cost : (a = c) + lookup(a : 1, n, 3) + (m > 1)",
        "let idle : max(n, m)",
        "row : any(x, y)",
    ] {
        assert!(export(line).is_ok(), "{line}");
    }
    for (line, name) in [
        ("cost : max(n, m)", "`max`"),
        ("row : min(n, m) <= 0", "`min`"),
        ("cost : - abs(n - m)", "`abs`"),
        ("cost : any(x, y)", "a condition"),
        ("goal minimize late : n", "the goal `late`"),
    ] {
        assert!(export(line).unwrap_err().contains(name), "{line}");
    }
}
