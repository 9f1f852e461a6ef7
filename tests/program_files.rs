//! Rows and integers in poly, opb, lp, mps and qap files.

use polychoice::{Input, ReadOptions};

use crate::support::*;

#[track_caller]
fn optimum(name: &str, text: &str) -> Value {
    let folder = Folder::with(name, text);
    let answer = folder.answer(&format!("solve {name} -o a.json"));
    assert_eq!(folder.answer(&format!("check {name} a.json"))["objective"], answer["objective"]);
    answer["objective"].clone()
}

fn lp(objective: &str, rows: &str, rest: &str) -> String {
    format!("Maximize\n {objective}\nSubject To\n {rows}\n{rest}\nEnd\n")
}

fn mps(columns: &str, rest: &str) -> String {
    format!(
        "NAME t\nROWS\n N cost\n L cap\nCOLUMNS\n m 'MARKER' 'INTORG'\n{columns}\n m 'MARKER' 'INTEND'\nRHS\n r cap 7\n{rest}\nENDATA\n"
    )
}

#[test]
fn each_format_states_rows_and_integers() {
    let poly =
        |body: &str| format!("poly 1\nmaximize\ninteger x y : -2..5\nbinary b\nspin s\n{body}\n");
    for (name, text, expected) in [
        ("m.poly", poly("3 x\n1 y\nrow : 2 x - y + 3 <= 7"), json!(17)),
        ("m.poly", poly("1 x y\nrow r : 1 <= x\n + y\n <= 5"), json!(6)),
        ("m.poly", poly("2 x\n1 y\ndifferent x y\nrow : x b -3 s >= 8"), json!(14)),
        ("m.poly", poly("3 x\nsoft 2.5 over : x + x=5 <= 1"), json!(4.5)),
        (
            "m.opb",
            "max: +3 a +2 b +2 c;\n@two +1 a +1 b <= 1;\n+1 a +1 c <= 1;\n+2 b c >= 1;".into(),
            json!(4),
        ),
        ("m.lp", lp("3 x + 2 y", "c: 2 x + y <= 7\n d: x - y >= 1", "General\n x y"), json!(11)),
        (
            "m.lp",
            lp("- x", "r: -3 <= x + y <= 4", "Bounds\n x free\n y <= 2\nGeneral\n x y"),
            json!(5),
        ),
        (
            "m.lp",
            lp(
                "6 x - [ 2 x ^ 2 ] / 2 + k",
                "q: [ x ^ 2 ] <= 5",
                "Bounds\n x <= 9\n k = 0.5\nGeneral\n x",
            ),
            json!(8.5),
        ),
        (
            "m.lp",
            lp("x + 4 z", "i: z = 1 -> x <= 2", "Bounds\n x <= 5\nGeneral\n x\nBinary\n z"),
            json!(6),
        ),
        (
            "m.lp",
            lp(
                "x + y",
                "c: x + y <= 9",
                "Bounds\n x <= 3\n y <= 4\nGeneral\n x y\nSOS\n s: S1:: x:1 y:2",
            ),
            json!(4),
        ),
        ("m.lp", lp("end + 2 st", "c: end + st <= 1", "Binaries\nend\nst"), json!(2)),
        ("m.mps", mps(" x cost -2 cap 3", "BOUNDS\n UP b x 9\nQMATRIX\n x x 1"), json!(-2)),
        (
            "m.mps",
            mps(
                " x cost -1 cap 1\n y cost -1 cap 1",
                "BOUNDS\n UP x 9\n UP y 9\nQMATRIX\n x y -1\n y x -1",
            ),
            json!(-19),
        ),
        ("m.qap", "3 99\n0 1 0\n0 0 2\n0 0 0\n\n0 5 1\n7 0 9\n3 2 0\n".into(), json!(5)),
    ] {
        assert_eq!(optimum(name, &text).as_f64(), expected.as_f64(), "{text}");
    }
}

#[test]
fn faults_and_what_is_not_supported_are_named_with_their_line() {
    let poly = |body: &str| format!("poly 1\nbinary a b\n{body}\n");
    for (name, text, parts) in [
        ("m.poly", poly("row : a + + b <= 1"), ["line 3", "a term should come"]),
        ("m.poly", poly("row : a + b\n+ c <= 1"), ["line 4", "no group `c`"]),
        ("m.poly", poly("row : a + b"), ["line 3", "`<=`"]),
        ("m.poly", poly("soft 0 : a <= 0"), ["line 3", "above 0"]),
        ("m.poly", poly("integer n : 0..5000000000"), ["line 3", "limit"]),
        ("m.lp", lp("x + y", "c: x + y >= 2", "Binary\n x"), ["line 2", "`y` is continuous"]),
        ("m.lp", lp("x", "c: x >= 2", "General\n x"), ["line 2", "`x` ranges from 2 to inf"]),
        ("m.lp", lp("x", "c: x <= 2 y", "Binary\n x y"), ["line 4", "single number"]),
        ("m.lp", lp("x", "c: x <= 1", "Binary\n x\nSOS\n s: S2:: x:1"), ["line 8", "`S2`"]),
        ("m.lp", lp("x /* open", "", "Binary\n x"), ["line 2", "no `*/`"]),
        (
            "m.lp",
            lp("x", "c: x <= 1", "Binary\n x\nScenario low\nBounds\n x <= 0"),
            ["line 7", "`Scenario`"],
        ),
        (
            "m.lp",
            "Minimize multi-objectives\n a: Priority=1\n x\nEnd".into(),
            ["line 1", "multi-objectives"],
        ),
        (
            "m.lp",
            lp("z", "z = 1 <-> k >= 1", "Bounds\n k = 0.5\nBinary\n z"),
            ["line 4", "continuous"],
        ),
        ("m.lp", "// plan\n-x1 + x2;\nc: x1 >= 1;".into(), ["line 2", "lp_solve"]),
        ("m.txt", "max: 3 x;\nx <= 4;\n\nint x;\n".into(), ["line 1", "lp_solve"]),
        ("m.opb", "+0.333333333333 a < 1;".into(), ["line 1", "decimals"]),
        (
            "m.mps",
            mps(" x cost 1", "") + "NAME t\nQUADOBJ\n x x 1\nENDATA",
            ["line 14", "follows `ENDATA`"],
        ),
        ("m.opb", "min: +1 x1-x2;".into(), ["line 1", "may be a sign"]),
        ("m.mps", mps(" x cost 1\n x cost 2", ""), ["line 8", "given twice"]),
        ("m.mps", mps(" x price 1", ""), ["line 7", "no row `price`"]),
        ("m.mps", mps(" x cost 1", "BOUNDS\n SC b x 4"), ["line 12", "`SC`"]),
        ("m.mps", mps(" x cost 1\n y cost 1", "QMATRIX\n x y 1"), ["line 13", "both triangles"]),
        ("m.mps", mps(" x cost 1", "GENCONS"), ["line 11", "`GENCONS`"]),
        ("m.mps", mps(" x cost 1", "").replace("ENDATA", ""), ["line 10", "cut short"]),
        ("m.qap", "2\n0 1 1 0\n0 1 1\n".into(), ["line 1", "8 numbers"]),
    ] {
        Folder::with(name, &text).run(&format!("solve {name}")).refused(1, &parts);
    }
}

#[test]
fn each_solver_is_read_as_it_writes() {
    let gurobi = |text: String| format!("\\ LP format - for model browsing.\n{text}");
    let three = " S1 cost -5 cap 1\n S2 cost -3 cap 1\n x cost -2 cap 1";
    for (name, text, expected) in [
        // Names that look like expressions, beside a difference that is one.
        (
            "m.lp",
            lp(
                "2 A->B + 3 a+b + 2024-k + [ 2 2024-k ^2 ] / 2",
                "1st-row: 2024-k - a+b <= 1\n r-2 : x-y >= 1",
                "Binaries\n A->B a+b x y\nGenerals\n 2024-k\nSOS\n s-1: S1 :: A->B:-1 a+b : -2.5",
            ),
            9,
        ),
        ("m.lp", gurobi(lp("x + 4 x-1", "c: x <= 1", "Bounds\n x-1 = 2\nBinaries\n x")), 9),
        // Names that look like keywords.
        ("m.lp", lp("x +\nint", "int + x <= 3", "Bins\n x\nInts\n int"), 3),
        ("m.lp", "max\n x\nsubject to:\n x <= 3\nGens\n x\nEnd\nsolved in 1.2.3 s\n".into(), 3),
        ("m.mps", mps(three, "SOS\n S1 a\n S2 1\n S1 2\n x 3"), -5),
        ("m.mps", mps(three, "SOS\n S1 1\n    S1 1\n    x 2\n S1 2\n    S2 1"), -8),
        ("m.mps", mps(three, "SOS\n S1 S1\n    S1 S1 1\n    S1 S2 2"), -7),
        ("m.mps", mps(" $x cost -1 $ all", "BOUNDS\n UP $b $x 4 $note\n BV $b $y\n BV $b 12"), -4),
        (
            "m.mps",
            mps(" x cost -1 few 1", "BOUNDS\n UP b x 4").replace("COLUMNS", "LAZYCONS 2\n L few\nCOLUMNS"),
            0,
        ),
        ("m.txt", mps(" x cost -1", "") + "IMPORTANCES\nx 2\n", -1),
        (
            "m.mps",
            "NAME\nROWS\n N  my cost\nCOLUMNS\n    x         my cost             -1   $ an empty column\nBOUNDS\n BV BND       x\nENDATA\n".into(),
            -1,
        ),
        ("m.opb", "min: +1 a +2 b +4 c;\n+0.5 a +0.25 b +1 c > 0.5;".into(), 3),
    ] {
        assert_eq!(optimum(name, &text), expected, "{text}");
    }
    let answer = Folder::with("m.mps", mps(" x cost 1", "BOUNDS\n BV b 12")).answer("solve m.mps");
    assert!(answer["assignment"].as_object().unwrap().keys().eq(["12", "x"]), "{answer}");
    let unknown = Folder::with("m.lp", lp("x + y", "c: x + y <= 5", "Binaries\n x\nWhole\n y"));
    assert!(
        unknown.run("solve m.lp").stderr.contains("line 7: took `Whole` for an unused variable")
    );
}

#[test]
fn an_indicator_allows_just_what_its_arrow_says() {
    type Test = fn(i64) -> bool;
    let relations: [(&str, &str, Test); 3] =
        [("<=", "L", |sum| sum <= 2), (">=", "G", |sum| sum >= 2), ("=", "E", |sum| sum == 2)];
    for (symbol, kind, holds) in relations {
        for (arrow, word, value) in
            [("->", "IF", 1), ("<-", "OI", 1), ("<->", "FF", 1), ("<-", "OI", 0), ("<->", "FF", 0)]
        {
            let lp = lp(
                "z",
                &format!("i: z = {value} {arrow} 0.5 n - 1.5 b {symbol} 1"),
                "Bounds\n -1 <= n <= 6\nGenerals\n n\nBinaries\n z b",
            );
            let mps = format!(
                "ROWS\n N cost\n {kind} i\nCOLUMNS\n z cost 1\n n i 0.5\n b i -1.5\nRHS\n i 1\n\
                 BOUNDS\n BV z\n LI n -1\n UI n 6\n BV b\nINDICATORS\n {word} i z {value}\nENDATA\n"
            );
            for (name, text) in [("m.lp", lp), ("m.mps", mps)] {
                let instance =
                    Input::parse(name, text.clone(), &ReadOptions::default()).unwrap().instance;
                for choices in assignments(&[2, 8, 2]) {
                    let [z, n, b] =
                        [choices[0].into(), i64::from(choices[1]) - 1, choices[2].into()];
                    let (is_on, holds) = (z == value, holds(n - 3 * b));
                    let is_allowed =
                        (arrow == "<-" || !is_on || holds) && (arrow == "->" || is_on || !holds);
                    let assignment = instance.assignment([("z", z), ("n", n), ("b", b)]).unwrap();
                    let answer = instance.evaluate(assignment).unwrap();
                    assert_eq!(answer.is_feasible(), is_allowed, "{z} {n} {b} in {text}");
                }
            }
        }
    }
}

#[test]
fn only_an_mps_file_without_a_direction_takes_one() {
    let text = mps(" x cost 2", "");
    let folder =
        Folder::with("m.mps", &text).and("min.mps", text.replace("ROWS", "OBJSENSE MIN\nROWS"));
    assert_eq!(folder.answer("solve m.mps --maximize -o a.json")["objective"], 2);
    assert_eq!(folder.answer("check m.mps a.json")["objective"], 2);
    folder.run("solve min.mps --maximize").refused(1, &["direction of its own"]);
}

#[test]
fn metis_vertex_weights_count_in_the_balance() {
    let path = "4 3 010\n3 2\n1 1 3\n1 2 4\n1 3\n";
    let answer = Folder::with("g.graph", path).answer("cut g.graph --minimize --imbalance 0");
    assert!(answer["objective"] == 1 && answer["assignment"]["1"] != answer["assignment"]["2"]);
    let folder = Folder::with("g.graph", "2 1 010 2\n1 1 2\n1 1 1\n");
    assert_eq!(folder.answer("cut g.graph")["objective"], 1);
    folder.run("cut g.graph --imbalance 0").refused(1, &["line 1", "only one weight"]);
}
