//! Rows and integers in poly, opb, lp, mps and qap files.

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
        ("m.poly", poly("integer n : 0..2000000"), ["line 3", "limit"]),
        ("m.lp", lp("x + y", "c: x + y <= 2", "Binary\n x"), ["line 2", "`y` is continuous"]),
        ("m.lp", lp("x", "c: x >= 2", "General\n x"), ["line 2", "`x` ranges from 2 to inf"]),
        ("m.lp", lp("x", "c: x <= 2 y", "Binary\n x y"), ["line 4", "single number"]),
        ("m.lp", lp("x", "c: x <= 1", "Binary\n x\nSOS\n s: S2:: x:1"), ["line 8", "`S2`"]),
        ("m.lp", lp("x /* open", "", "Binary\n x"), ["line 2", "no `*/`"]),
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
fn metis_vertex_weights_count_in_the_balance() {
    let path = "4 3 010\n3 2\n1 1 3\n1 2 4\n1 3\n";
    let answer = Folder::with("g.graph", path).answer("cut g.graph --minimize --imbalance 0");
    assert!(answer["objective"] == 1 && answer["assignment"]["1"] != answer["assignment"]["2"]);
    let folder = Folder::with("g.graph", "2 1 010 2\n1 1 2\n1 1 1\n");
    assert_eq!(folder.answer("cut g.graph")["objective"], 1);
    folder.run("cut g.graph --imbalance 0").refused(1, &["line 1", "only one weight"]);
}
