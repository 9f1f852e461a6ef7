//! Rows whose numbers other programs have rounded.

use polychoice::*;

use crate::support::*;

fn program(row: &str, bounds: &str) -> String {
    format!(
        "Maximize\n a + b + c\nSubject To\n r: {row}\nBounds\n{bounds}\nBinaries\n a b c\nEnd\n"
    )
}

#[test]
fn long_numbers_stand_for_what_rounds_to_them_and_others_are_exact() {
    let thirds = |third: &str, rest: &str| format!("{third} a + {third} b + {third} c {rest}");
    for (row, holds) in [
        (thirds("0.333333333333", "= 1"), true),
        (thirds("0.666666666667", "<= 2"), true),
        (thirds("0.3333333333333333", ">= 1"), true),
        (thirds("0.3333333432674408", "<= 1"), true),
        (thirds("0.333333343267", "= 1"), true),
        (thirds("0.1", "= 0.30000000000000004"), true),
        (thirds("1", "<= 2.9999999999999996"), true),
        (thirds("0.33333333333", "= 1"), false),
        (thirds("0.333333333332", "= 1"), false),
        (thirds("0.333333333333", "= 1.00000000001"), false),
        (thirds("0.3333333333333333", ">= 1.0000000001"), false),
        (thirds("0.3333333432674408", "<= 0.99999"), false),
        ("1000000000 a + b <= 1000000000".into(), false),
        ("1000000000000000 a + b <= 1000000000000000".into(), false),
        ("a + b + 1e-20 c <= 2".into(), false),
    ] {
        let folder = Folder::with("m.lp", program(&row, ""))
            .and("a.json", r#"{"assignment":{"a":1,"b":1,"c":1}}"#);
        let checked = folder.run("check m.lp a.json --json").json(if holds { 0 } else { 3 });
        let solved: Value = serde_json::from_str(&folder.run("solve m.lp --json").stdout).unwrap();
        let takes_all = solved["feasible"] == true && solved["objective"] == 3;
        assert_eq!((&checked["feasible"], takes_all), (&json!(holds), holds), "{row}");
    }
}

#[test]
fn any_number_of_equal_shares_makes_a_whole_though_a_last_zero_is_dropped() {
    for count in 2..=1000 {
        let share: f64 = format!("{:.11e}", 1.0 / f64::from(count)).parse().unwrap();
        let text = format!("Minimize\n n\nSubject To\n {share} n = 1\nGenerals\n n\nEnd\n");
        let instance = Input::parse("m.lp", text, &ReadOptions::default()).unwrap().instance;
        let best = instance.solve(&Options::default()).unwrap().best;
        assert!(best.is_feasible() && best.objective == count.into(), "{share}");
    }
}

/// Exported C without the unit of its one row, and that unit.
fn apart_from_unit(source: String) -> (String, f64) {
    let (head, rest) = source.split_once("m_row_units[] = {").unwrap();
    let (unit, tail) = rest.split_once(',').unwrap();
    (format!("{head}{tail}"), unit.trim().parse().unwrap())
}

#[test]
fn an_export_names_its_rows_and_their_units() {
    let text =
        "poly 1\nbinary a b\n1 a\nrow power : 0.25 a + 1.5 b <= 1.5\nrow : 20 a + 30 b >= 20\n";
    for method in ["inertial", "integer", "chain"] {
        let source = Folder::with("m.poly", text)
            .run(&format!("export m.poly --lang rust --method {method}"))
            .stdout;
        assert!(source.contains("ROW_NAMES: [&str; 2] = [\n    \"power\", \"\",\n"), "{source}");
        assert!(source.contains("ROW_UNITS: [f64; 2] = [\n    0.01, 1.0,\n"), "{source}");
    }
    let halves = Folder::with("m.poly", text.replace("1 a", "0.5 a"));
    halves.run("export m.poly --lang c --method integer").refused(1, &["not 0.5", "such as cents"]);
}

#[test]
fn a_third_beside_whole_numbers_is_exported_however_many_digits_it_has() {
    let source = |row: &str| {
        let input = Input::parse("m.lp", program(row, ""), &ReadOptions::default()).unwrap();
        apart_from_unit(input.instance.export(Language::C, "m").unwrap().source)
    };
    for third in ["0.333333333333", "0.333333333333333", "0.3333333333333333", "0.33333334"] {
        let (tables, unit) = source(&format!("{third} a + b + 2 c <= 2"));
        assert_eq!((tables, 1.0), source("a + 3 b + 6 c <= 6"));
        assert!((3.0 * unit - 1.0).abs() < 1e-7, "{unit}");
    }
}

#[test]
fn what_a_reader_derives_from_rounded_numbers_loses_no_answer() {
    let integer = |rows: &str, bounds: &str| {
        format!("Maximize\n n\nSubject To\n{rows}\nBounds\n{bounds}\nGenerals\n n\nEnd\n")
    };
    let ranged = "NAME\nOBJSENSE MAX\nROWS\n N v\n G r\nCOLUMNS\n n v 1 r 1\nRHS\n s r 0.666666666666\nRANGES\n s r 1.33333333333\nBOUNDS\n UI b n 9\nENDATA\n";
    for (name, text, value) in [
        ("m.lp", integer("0.3333333432674408 n <= 100", ""), 300),
        ("m.lp", integer("0.666666666667 n <= 2000", ""), 3000),
        ("m.lp", integer("-0.666666666667 n >= 2000", "n >= -3000"), -3000),
        ("m.lp", integer("n >= 0", "n <= 6.999999999999999"), 7),
        ("m.lp", integer("n >= 0", "n <= 6.9999"), 6),
        ("m.lp", integer("n - 21 t <= 0", "n <= 9\nt = 0.333333333333"), 7),
        ("m.lp", integer("3 t = 1\nn - 21 t <= 0", ""), 7),
        ("m.mps", ranged.into(), 2),
    ] {
        let answer = Folder::with(name, &text).answer(&format!("solve {name}"));
        assert_eq!(answer["objective"], value, "{text}");
    }
}

#[test]
fn poly_takes_every_digit_as_it_is_written() {
    let poly = |third: &str| {
        format!(
            "poly 1\nbinary a b c\n-1 a\n-1 b\n-1 c\nrow : {third} a + {third} b + {third} c <= 1\n"
        )
    };
    for (third, value) in
        [("0.333333333334", -2), ("0.33333333333333333334", -2), ("0.33333333333333333333", -3)]
    {
        let outcome = Folder::with("m.poly", poly(third)).run("solve m.poly --json");
        assert_eq!(
            (&outcome.json(0)["objective"], &*outcome.stderr),
            (&json!(value), ""),
            "{third}"
        );
    }
    let outcome =
        Folder::with("m.poly", poly(&format!("0.{}4", "3".repeat(50)))).run("solve m.poly --json");
    assert!(
        outcome.status == Some(0) && outcome.stderr.contains("line 6: the row has too many digits")
    );
    let tiny = Folder::with("m.poly", "poly 1\nbinary a\n-1 a\nrow : 1e-400 a <= 0\n");
    assert_eq!(tiny.answer("solve m.poly")["objective"], 0);
}

/// Sixty items, of which the best answer takes the twenty that exactly fill the row.
fn filled(size: impl Fn(u32) -> f64, with_bound: impl Fn(Row, f64) -> Row) -> Instance {
    let (mut model, mut row) = (Model::new(Sense::Maximize), Row::new());
    for item in 0..60 {
        let taken = model.add_binary(&item.to_string()).unwrap().is(1);
        model.add_term(if item % 3 == 0 { 50 } else { 1 }, [taken]).unwrap();
        row.add_term(size(item), [taken]);
    }
    let bound = (0..60).step_by(3).map(size).sum::<f64>();
    model.add_row(with_bound(row, format!("{bound:.11e}").parse().unwrap())).unwrap();
    model.into()
}

#[test]
fn the_search_finds_an_answer_that_lies_on_a_rounded_bound() {
    let sizes: [fn(u32) -> f64; 4] = [
        |item| f64::from(4 + item % 4) / 3.0,
        |item| f64::from((4 + item % 7) as f32 / 10.0),
        |item| f64::from(2 + item % 11).sqrt(),
        |item| f64::from(((2 + item % 11) as f32).sqrt()),
    ];
    let bounds: [fn(Row, f64) -> Row; 3] =
        [Row::at_most, Row::equal_to, |row, bound| row.at_most(bound).with_price(1e6)];
    for (size, bound) in (0..4).flat_map(|size| (0..3).map(move |bound| (size, bound))) {
        let instance = filled(sizes[size], bounds[bound]);
        let solution = instance.solve(&Options::default().with_trials(64)).unwrap();
        assert!(solution.best.is_feasible(), "{size} {bound}");
        assert_eq!(solution.best.objective, 1000.into(), "{size} {bound}");
        assert!(solution.bound.is_some_and(|bound| bound >= 1000.into()));
        assert!(instance.row_uses(&solution.best).all(|row| row.excess == 0.into()));
    }
}

#[test]
fn an_export_counts_in_the_fraction_or_is_refused() {
    let thirds = filled(|item| f64::from(4 + item % 4) / 3.0, Row::equal_to);
    let whole = filled(|item| f64::from(4 + item % 4), Row::equal_to);
    for method in [DeviceMethod::Inertial, DeviceMethod::Chain] {
        let source = |instance: &Instance| {
            instance.export_for(method, Language::C, "m").map(|it| apart_from_unit(it.source))
        };
        let (tables, unit) = source(&thirds).unwrap();
        assert_eq!((tables, 1.0), source(&whole).unwrap());
        assert!((3.0 * unit - 1.0).abs() < 1e-12, "{unit}");
        let roots = filled(|item| f64::from(2 + item % 11).sqrt(), Row::at_most);
        assert!(source(&roots).unwrap_err().to_string().contains("a row's coefficients"));
    }
}

#[test]
fn a_third_of_imbalance_is_a_third() {
    let graph = Graph::from_edges((0..3).map(|it| (it, it + 1, 1)).chain([(4, 5, 1)])).unwrap();
    let instance = Instance::partition(graph, 2, Sense::Minimize, Some(0.333_333_333_333)).unwrap();
    assert!(instance.evaluate(vec![0, 0, 0, 0, 1, 1]).unwrap().is_feasible());
}
