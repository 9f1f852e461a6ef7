//! Matrices, graphs and networks in the forms that other tools write. The Python tests have those
//! tools write many more.

use polychoice::{ErrorKind, Input, ReadOptions};

use crate::support::*;

const PATH_AS_GRAPHML: &str = r#"<graphml><key id="k" for="edge" attr.name="Weight"><default>2</default></key><graph>
<edge source="a&amp;b" target="c"><data key="k"> 3 </data></edge><edge source="c" target="d"/></graph></graphml>"#;

#[test]
fn each_form_gives_its_value() {
    for (command, name, text, expected) in [
        ("solve", "q.csv", ",a,b\na,-1,3\nb,0,-2\n", json!(-2)),
        ("solve", "q.csv", "0,1\n-1,-3\n0,2\n", json!(-2)),
        ("solve --format matrix --vartype spin", "q.txt", "4 1 0\n1 0 0\n0 0 0\n", json!(2)),
        (
            "solve",
            "q.mtx",
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1\n2 1 -2\n",
            json!(-3),
        ),
        ("solve", "q.txt", "# offset = 1.5\n-1 0\n0 1\n", json!(0.5)),
        ("solve --format coo", "q.csv", "u;v;bias\na;a;-1,5\na;b;2\n", json!(-1.5)),
        ("cut", "g.csv", ",a,b,c,d\na,0,1,0,0\nb,0,0,2,0\nc,0,0,0,3\nd,0,0,0,0\n", json!(6)),
        ("cut", "g.csv", "0,a,b,2\n1,b,c,3\n", json!(5)),
        ("cut", "g.csv", "0,1,2\n1,2,5.0\n2,3,4.5\n", json!(9.5)),
        ("cut", "g.csv", "u,v\nv,w\nw,x\n", json!(3)),
        ("cut", "g.txt", "a b {\"note\": \"x, 'weight': 9\", \"WEIGHT\": 4}\n", json!(4)),
        ("cut", "g.xml", PATH_AS_GRAPHML, json!(5)),
        (
            "cut",
            "g.txt",
            "Creator \"me\" graph [ edge [ source 1 target 2 value 4 graphics [ weight 9 ] ] ]",
            json!(4),
        ),
        (
            "cut",
            "g.net",
            "*Vertices 3\n1 \"a b\"\n*Arcs\n1 2 2.5 c Blue\n*Edgeslist\n2 3\n",
            json!(3.5),
        ),
        ("cut", "g.net", "*Vertices 2\n*Matrix\n0 7\n7 0\n", json!(7)),
        (
            "solve",
            "m.cfn",
            "{problem:{name:p,mustbe:\"<5\"},variables:{a:2},functions:{f:{scope:[a],costs:[6,9]},g:{scope:[],costs:[-4]}}}",
            json!(2),
        ),
        (
            "solve",
            "m.cfn",
            "[[p >0.0] [a [x y] b [x y]] [f [[a] g] g [[b] 1.29 [y 2.51]] [[0 1] [0 0 0 inf]]]]",
            json!(3.7),
        ),
        (
            "solve",
            "m.uai",
            "MARKOV 1 2 1 1 0 2 1e400 0e-400",
            json!(-400.0 * std::f64::consts::LN_10),
        ),
    ] {
        let folder = Folder::with(name, text);
        assert_eq!(
            folder.answer(&format!("{command} {name} -o a.json"))["objective"],
            expected,
            "{text}"
        );
        assert_eq!(folder.answer(&format!("check {name} a.json"))["objective"], expected, "{text}");
    }
}

#[test]
fn refusals_name_the_cause_and_have_their_kind() {
    let nested = format!("<graphml>{}", "<a>".repeat(100_000));
    let laughs = "<!DOCTYPE g [<!ENTITY a \"aa\"><!ENTITY b SYSTEM \"file:///etc/passwd\">]><graphml><graph><node id=\"&b;\"/></graph></graphml>";
    let objects =
        b"\x93NUMPY\x01\x00\x37\x00{'descr': '|O', 'fortran_order': False, 'shape': (1,)}\n";
    for (name, contents, kind, cause) in [
        ("g.graphml", laughs.as_bytes(), ErrorKind::Unsupported, "never expanded"),
        ("g.graphml", nested.as_bytes(), ErrorKind::TooLarge, "levels"),
        (
            "g.graphml",
            &PATH_AS_GRAPHML.as_bytes()[..PATH_AS_GRAPHML.len() - 10],
            ErrorKind::Invalid,
            "line 2",
        ),
        ("q.npy", objects, ErrorKind::Unsupported, "pickled"),
        ("q.pkl", b"\x80\x04\x95", ErrorKind::Unsupported, "never loaded"),
        ("g.gexf", b"<gexf/>", ErrorKind::Unsupported, "GraphML"),
        (
            "m.cfn",
            b"{{p <9} {a 2} {{[a] type: salldiff params: {}}}}",
            ErrorKind::Unsupported,
            "`salldiff`",
        ),
        ("m.cfn", b"{{p <9}\n{a 2} {{[a] 0 [0 1\n0 2]}}}", ErrorKind::Invalid, "line 3: the tuple"),
        ("g.net", b"*Vertices 2\n*Edges\n1 3\n", ErrorKind::Invalid, "line 3"),
        ("g.rudy", b"9999999999 0\n", ErrorKind::TooLarge, "too many"),
    ] {
        let error = Input::parse(name, contents, &ReadOptions::default()).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{name}: {error}");
    }
    let missing = Input::read(Folder::new().path("none"), &ReadOptions::default()).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Io(std::io::ErrorKind::NotFound));
    Folder::with("g.txt", "0 1 0 0\n2 0 0 0\n0 0 0 1\n0 0 1 0\n")
        .run("cut g.txt")
        .refused(1, &["line 2", "weighs 1 one way and 2"]);
}

#[test]
fn generated_points_are_no_edge_list() {
    for arguments in ["sobol -n 9 -d 2", "halton -n 9 -d 3", "sobol -n 3 -d 3"] {
        let folder = Folder::new();
        folder.run(&format!("generate {arguments} -o p.csv"));
        folder.run("cut p.csv").refused(1, &["holds a point set"]);
        assert!(folder.run("export p.csv --lang rust").stdout.contains("Discrepancy"));
    }
}

#[test]
fn evidence_fixes_variables_in_either_form() {
    for evidence in ["1 0 1", "1\n1 0 1\n"] {
        let folder = Folder::with("m.uai", "MARKOV 1 2 1 1 0 2 0.9 0.1").and("e", evidence);
        assert_eq!(folder.answer("solve m.uai --evidence e")["assignment"], json!({"0": 1}));
    }
    Folder::with("m.uai", "MARKOV 1 2 0")
        .and("e", "1\n0 2")
        .run("solve m.uai --evidence e")
        .refused(1, &["e: line 2"]);
}

#[test]
fn a_table_of_an_answer_survives_a_spreadsheet() {
    let folder = Folder::with("g.csv", "source,target\nZoe\u{301},b\n")
        .and("a.csv", "sep=;\nMy cut;;\n\nnote;Part;Vertex\nx;1,0;Zo\u{e9}\n;0;b\n");
    assert_eq!(folder.answer("check g.csv a.csv")["objective"], 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_data_is_seen() {
    let folder = Folder::with("g", "50000000 0\n");
    let outcome = folder
        .command("sh")
        .args(["-c", &format!("ulimit -d 500000; {PROGRAM} cut g")])
        .output()
        .unwrap();
    Outcome::from(outcome).refused(1, &["not enough memory"]);
}
