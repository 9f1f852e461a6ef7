//! Model formats: what each means, and what each refuses.

use polychoice::{Input, ReadOptions, SavedAnswer};

use crate::support::*;

/// 3a - 2b + c - 6ab + 4bc - 4ac, whose least value is -5, at a = b = 1 and c = 0. Formats without
/// negative costs state it plus 12.
#[test]
fn one_model_in_every_format_has_one_optimum() {
    let uai = |costs: &[f64]| {
        format!(
            "{} {}\n",
            costs.len(),
            costs.iter().map(|cost| (-cost).exp().to_string() + " ").collect::<String>()
        )
    };
    let uai = format!(
        "MARKOV\n3\n2 2 2\n3\n2 0 1\n2 2 1\n2 0 2\n{}{}{}",
        uai(&[0., -2., 3., -5.]),
        uai(&[0., 0., 1., 5.]),
        uai(&[0., 0., 0., -4.])
    );
    for (format, text, optimum) in [
        ("poly", "poly 1\nbinary a b c\n3 a\n-2 b\n1 c # comment\n-6 a b\n4 b c\n-4 a c a\n", -5),
        (
            "poly",
            "POLY 1\ngroup a b c : 0..1\ntable a b : 0 -2\n 3 -5\n1 c!=0\n4 b=1 c=1\n-4 a=1 c=1\n",
            -5,
        ),
        ("poly", "poly 1\nspin a b c\n-0.5\n-1 a\n-1.5 b\n0.5 c\n-1.5 a b\n1 b c\n-1 a c\n", -5),
        ("qubo", "c comment\np qubo 0 3 3 3\n0 0 3\n1 1 -2\n2 2 1\n0 1 -6\n1 2 4\n0 2 -4\n", -5),
        ("bqp", "3 6\n1 1 3\n2 2 -2\n3 3 1\n1 2 -3\n2 3 2\n3 1 -2\n", -5),
        ("coo", "# vartype=BINARY\n0 0 3\n5 5 -2.\n9 9 1\n0 5 -4\n5 0 -2\n5 9 4e0\n0 9 -4\n", -5),
        (
            "wcnf",
            "p wcnf 3 8 99\n3 -1 0\n2 2 0\n1 -3 0\n6 1 0\n6 -1 2 0\n4 -2 -3 0\n4 1 0\n4 -1 3 0\n",
            7,
        ),
        (
            "wcnf",
            "c no header\nh 1 -1 0\n3 -1 0\n2 2 0\n1 -3 0\n10 1 0\n6 -1 2 0\n4 -2 -3 0\n4 -1 3 0\n",
            7,
        ),
        (
            "opb",
            "* #variable= 3 #constraint= 0\nmin: +3 x1 -2 x2 +1 x3\n -6 x1 x2 +4 x2 x3 -4 x1 +4 x1 ~x3;\n",
            -5,
        ),
        (
            "lp",
            "\\ comment\nMINIMIZE\n obj: 3 a - 2b + c - [ 12 a * b - 8 b*c ]/2 + 2 [ -4 a * c ] / 2\nBinary\n a b c\nEnd\n",
            -5,
        ),
        (
            "wcsp",
            "name 3 2 4 99\n2 2 2\n0 1 0\n2 0 1 7 3\n0 1 5\n1 0 10\n1 1 2\n2 2 1 0 2\n1 0 1\n1 1 5\n2 0 2 4 1\n1 1 0\n",
            7,
        ),
        ("uai", &uai, -5),
    ] {
        // By extension, by content (which the triples of bqp cannot be), and as told.
        let name = format!("m.{format}");
        let folder = Folder::with(&name, text).and("m", text);
        for source in [&*name, if format == "bqp" { "m --format bqp" } else { "m" }] {
            let answer = folder.answer(&format!("solve {source} -o a.json"));
            assert!(
                (answer["objective"].as_f64().unwrap() - f64::from(optimum)).abs() < 1e-9,
                "{text}: {answer}"
            );
            assert_eq!(answer["format"], format);
            assert_eq!(folder.answer("check m a.json")["objective"], answer["objective"]);
        }
    }
}

#[test]
fn files_that_dimod_wrote_have_the_energies_that_dimod_computes() {
    let expected: Value = serde_json::from_slice(
        &std::fs::read(repository("tests/fixtures/dimod/energies.json")).unwrap(),
    )
    .unwrap();
    for (file, samples) in expected.as_object().unwrap() {
        let input = Input::read(
            repository(&format!("tests/fixtures/dimod/{file}")),
            &ReadOptions::default(),
        )
        .unwrap();
        assert!(samples.as_array().unwrap().len() >= 4);
        for sample in samples.as_array().unwrap() {
            let answer = SavedAnswer::parse(file, sample.to_string())
                .unwrap()
                .check(&input.instance)
                .unwrap();
            assert!(
                (answer.objective.to_f64() - sample["objective"].as_f64().unwrap()).abs() < 1e-9
            );
        }
    }
}

#[test]
fn quirks_of_real_files_are_read_rightly() {
    for (name, text, objective, assignment) in [
        ("m.cnf", "p cnf 3 2\n 1 -2\n 0 2 0\n%\n0\n\n", json!(0), json!({"1": 1, "2": 1, "3": 0})),
        ("m.cnf", "p cnf 1 3\n1 -1 0\n0\n1 0\n", json!(1), json!({"1": 1})),
        ("m.lp", "Maximize 3 x + 2\nBinary x\nEnd", json!(5), json!({"x": 1})),
        (
            "m.lp",
            "Maximize\n obj: [ x\n * y ]\n / 2\nBinary\n x y\nEnd",
            json!(0.5),
            json!({"x": 1, "y": 1}),
        ),
        (
            "m.lp",
            "min\n -e1 - 2 x[1,2] + [ 4 y ^ 2 ]/2\nst\n c: e1 + x[1,2] <= 1\nbounds\n y = 1\n 0 <= e1 <= 1\ngen\n e1\nbin\n x[1,2] y\nend",
            json!(0),
            json!({"e1": 0, "x[1,2]": 1, "y": 1}),
        ),
        (
            "m.opb",
            "* #variable= 3\nmin: +1 x1 +2 x2;\n-1 x1 -1 x2 >=-1;",
            json!(0),
            json!({"x1": 0, "x2": 0, "x3": 0}),
        ),
        ("m.opb", "max: 1 a 2 b;\n+2 a +2 b = 2 ;", json!(2), json!({"a": 0, "b": 1})),
        ("m.coo", "# vartype: SPIN\n3 3 1\n3 8 -1e-3\n", json!(-1.001), json!({"3": -1, "8": -1})),
        (
            "m.wcsp",
            "s 3 2 2 9\n2 2 2\n-2 0 1 9 1\n0 1 2\n2 2 1 9 -1\n",
            json!(4),
            json!({"0": 0, "1": 1, "2": 0}),
        ),
        (
            "m.poly",
            "poly 1\nbinary x\n-1e17 x\n-10000000000000001.0 x\n",
            json!(-110000000000000001i64),
            json!({"x": 1}),
        ),
        ("m.LG", "MARKOV 1 3 1 1 0 3 -inf -2 -7", json!(2), json!({"0": 1})),
        (
            "m.poly",
            "poly 1\ngroup ch : 1 6 11\n-1 ch=6\n-2 ch=11\nforbid ch=11",
            json!(-1),
            json!({"ch": 6}),
        ),
    ] {
        let folder = Folder::with(name, text);
        let answer = folder.answer(&format!("solve {name} -o a.json"));
        assert_eq!(
            (&answer["objective"], &answer["assignment"]),
            (&objective, &assignment),
            "{text}"
        );
        assert_eq!(folder.answer(&format!("check {name} a.json"))["objective"], objective);
    }
}

#[test]
fn a_sparse_table_of_astronomical_size_is_never_written_out() {
    let (scope, ones, zeros) =
        ((0..60).map(|i| format!("{i} ")).collect::<String>(), "1 ".repeat(60), "0 ".repeat(60));
    let text = format!("big 60 2 1 9\n{}\n60 {scope} 9 2\n{ones} 2\n{zeros} 3\n", "2 ".repeat(60));
    assert_eq!(Folder::with("m.wcsp", text).answer("solve m.wcsp --trials 64")["feasible"], true);
}

#[test]
fn the_direction_of_a_qubo_is_the_users_to_give_and_check_remembers_it() {
    let folder =
        Folder::with("m.qubo", "p qubo 0 2 2 0\n0 0 3\n1 1 -2\n").and("m.cnf", "p cnf 1 1\n1 0\n");
    assert_eq!(folder.answer("solve m.qubo")["objective"], -2);
    assert_eq!(folder.answer("solve m.qubo --maximize -o a.json")["objective"], 3);
    assert_eq!(folder.answer("check m.qubo a.json")["objective"], 3);
    folder.run("solve m.cnf --maximize").refused(1, &["direction of its own"]);
    folder.run("cut m.cnf").refused(1, &["polychoice solve"]);
}

#[test]
fn a_wrong_clause_count_is_reported_and_cuts_nothing_short() {
    for count in [1, 3] {
        let outcome = Folder::with("m.cnf", format!("p cnf 1 {count}\n1 0\n-1 0\n"))
            .run("solve m.cnf --json");
        assert_eq!(outcome.json(0)["objective"], 1);
        assert!(outcome.stderr.contains(&format!(
            "line 1: the header announces {count} clauses, but the file has 2"
        )));
    }
}

#[test]
fn a_bad_model_gets_its_file_line_and_cause_named() {
    for (name, text, line, cause) in [
        ("m", "3 1\n1 2 5\n", 1, "--format bqp"),
        ("m.opb", "min: +1 x1 -2 x1*x2;\n", 1, "`x1*x2` is no name"),
        ("m.poly", "poly 2\n", 1, "version 1"),
        ("m.poly", "poly 1\ngroup a :\n", 2, "has no choices"),
        ("m.poly", "poly 1\ngroup a : x y\n\n2 a=z\n", 4, "`a` has no choice `z`"),
        ("m.poly", "poly 1\nbinary a\n2 a b\n", 3, "no group `b`"),
        ("m.poly", "poly 1\nbinary a\nnan a\n", 3, "not a finite number"),
        ("m.poly", "poly 1\nbinary a b\ntable a b : 1 2\n3 4 5\n", 4, "should end before `5`"),
        ("m.qubo", "p qubo 0 2 0 2\n0 1 1\n1 0 2\n", 3, "already on line 2"),
        ("m.qubo", "p qubo 0 2 1 1\n0 1 1\n", 1, "announces 1 diagonal"),
        ("m.bqp", "2 1\n1 3 1\n", 2, "variable 3 is out of the range 1 to 2"),
        ("m.coo", "# vartype=BINARY\n0 1 x\n", 2, "`x` is not a number"),
        ("m.cnf", "p cnf 2 1\n1 3 0\n", 2, "variable 3"),
        ("m.opb", "min: +1 x1\n+1 x1 +1 x2 = 1;\n", 2, "`;` missing"),
        ("m.opb", "min: +1 x1;\n+1 x1 +1 x2 = 1\n", 2, "no `;`"),
        (
            "m.lp",
            "Min\n x +\n y + z\nst\n y + 2 z >= 1\n 2 y + z >= 1\nBin\n x\nEnd",
            3,
            "`y` is continuous",
        ),
        ("m.wcsp", "s 1 2 0 9\n0\n", 2, "no choices"),
        ("m.wcsp", "s 1 2 0 9\n-5\n", 2, "interval"),
        ("m.wcsp", "s 2 2 1 9\n2 2\n2 0 1 -1 salldiff var 1\n", 3, "`salldiff`"),
        ("m.wcsp", "s 1 2 1 9\n2\n1 0 0 1\n2 1\n", 4, "value 2"),
        ("m.uai", "MARKOV\n1\n2\n1\n1 0\n3\n1 1 1\n", 6, "needs 2 values"),
        ("m.uai", "MARKOV\n1\n2\n1\n1 0\n2\n1 -1\n", 7, "negative"),
    ] {
        let place = format!("{name}: line {line}:");
        Folder::with(name, text)
            .run(&format!("solve {name}"))
            .refused(1, &[&place, cause, "help:"]);
    }
}
