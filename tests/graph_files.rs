//! Graph formats: what each means, and what each refuses.

use crate::support::*;

/// A triangle with weights 3, 1.5 and 2, and a tail of weight 4. Its greatest cut is 9.
#[test]
fn one_weighted_graph_in_every_format_has_one_optimum() {
    for (name, text) in [
        ("g", "4 4 \n1 2 3\n2 3 1.5\n# a comment\n\n3 1 2.\n3\t4 4e0"),
        ("g.graph", "% comment\n4 4 1\n2 3 3 2\n1 3 3 1.5\n1 2 2 1.5 4 4\n3 4\n"),
        ("g.metis", "4 4 111 2\n1 7 7 2 3 3 2\n1 7 7 1 3 3 1.5\n1 7 7 1 2 2 1.5 4 4\n1 7 7 3 4\n"),
        (
            "g",
            "%%MatrixMarket matrix coordinate real symmetric\n%\n\n4 4 5\n2 1 3\n3 2 1.5\n3 1 2\n4 3 4\n4 4 9\n",
        ),
        (
            "g",
            "%%MATRIXMARKET MATRIX COORDINATE REAL GENERAL\n4 4 6\n2 1 3\n1 2 3\n3 2 1.5\n3 1 2\n4 3 4\n1 4 0\n",
        ),
        ("g", "%%MatrixMarket matrix array real symmetric\n4 4\n0\n3\n2\n0\n0\n1.5\n0\n0\n4\n0\n"),
        ("g.txt", "0 1 3\n1 2 1.5\n2 0 2\n2 3 4\n"),
        (
            "g.txt",
            "0 1 {'weight': 3}\n1 2 {'weight': 1.5, 'x': 2}\n2 0 {'weight': np.float64(2.0)}\n2 3 {'weight': 4}\n",
        ),
        (
            "g.csv",
            "My graph,,\nsource,target,weight\na,b,3\nb,\"c, d\",1.5\n,,\n\"c, d\",a,2\n\"c, d\",e,4\n",
        ),
        ("g.csv", "Weight,Target,Type,Source\n3,a,U,b\n1.5,b,U,c\n2,c,U,a\n4,c,U,d\n"),
        ("g.csv", "sep=;\nvon;nach;Gewicht\na;b;3\nb;c;1,5\nc;a;2\nc;d;4\n"),
        ("g.tsv", "New York\tb\t3\nb\tc\t1,5\nc\tNew York\t2\nc\td\t4\n"),
        ("g.edges", "a b 3\nb a 3\nb c 1.5\nc b 1.5\nc a 2\na c 2\nc d 4\nd c 4\n"),
        ("g.csv", ",source,target,distance\n0,a,b,3\n1,b,c,1.5\n2,c,a,2\n3,c,d,4\n"),
        ("g.tsv", "\t0\t1\t2\n0\t5\t6\t3\n1\t6\t7\t1.5\n2\t7\t5\t2\n3\t7\t8\t4\n"),
        ("g.csv", "1.0,2.0,3 # note\n2,3,1.5\n# a, comment\n3,1,2\n3,4,4\n"),
        ("g.csv", "\"A, a\", \"B, b\", 3\n\"B, b\", c, 1.5\nc, \"A, a\", 2\nc, d, 4\n"),
        ("g.edges", "a b 1\nb a 2\nb c 1.5\nc a 2\nc d 4\n"),
    ] {
        let answer = Folder::with(name, text).answer(&format!("cut {name} --trials 16"));
        assert_eq!(answer["objective"].as_f64(), Some(9.0), "{text}");
        assert_eq!(answer["assignment"].as_object().unwrap().len(), 4, "{text}");
    }
}

#[test]
fn a_col_file_that_lists_edges_both_ways_counts_each_once() {
    let attacks = |a: i32, b: i32| {
        a != b
            && (a / 5 == b / 5 || a % 5 == b % 5 || (a / 5 - b / 5).abs() == (a % 5 - b % 5).abs())
    };
    let pairs = (0..25).flat_map(|a| (0..25).map(move |b| (a, b))).filter(|&(a, b)| attacks(a, b));
    let lines: String = pairs.map(|(a, b)| format!("e {} {}\n", a + 1, b + 1)).collect();
    let folder =
        Folder::with("queens.col", format!("c queens on a board of five\np edge 25 320\n{lines}"));
    assert_eq!(folder.answer("cut queens.col -k 5")["objective"], 160);
}

#[test]
fn vertices_are_named_as_in_the_file() {
    for (name, text, names) in [
        ("g", "p edge 3 1\ne 1 2\n", &["1", "2", "3"][..]),
        ("g.graph", "4 1\n\n3\n2\n", &["1", "2", "3", "4"]),
        ("g", "0 7 {}\n7 x {}\n", &["0", "7", "x"]),
        ("g.csv", "from,to\nÅse,Bo\n", &["Bo", "Åse"]),
    ] {
        let answer = Folder::with(name, text).answer(&format!("cut {name}"));
        assert_eq!(answer["assignment"].as_object().unwrap().keys().collect::<Vec<_>>(), names);
    }
}

#[test]
fn guesses_about_an_edge_list_are_reported() {
    for (text, warning) in [
        ("caller,callee\na,b\nb,c\n", "line 1: took `caller,callee` for an edge"),
        ("source,target,year\na,b,2019\n", "took `year` for the weight"),
        ("source,target,year,count\na,b,2019,4\n", "all weights are 1"),
    ] {
        assert!(Folder::with("g.csv", text).run("cut g.csv").stderr.contains(warning), "{text}");
    }
}

#[test]
fn dropped_self_loops_are_reported() {
    let outcome =
        Folder::with("g.col", "p edge 2 3\ne 1 2\ne 2 2\ne 2 2\n").run("cut g.col --json");
    assert_eq!(outcome.json(0)["objective"], 1);
    assert!(outcome.stderr.contains("g.col: line 3: left out 2 self loops"), "{outcome:?}");
}

#[test]
fn a_bad_graph_gets_its_file_line_and_cause_named() {
    for (name, text, line, cause) in [
        ("g", "3 2\n1 2 1\n2 3 NaN\n", 3, "not a finite number"),
        ("g", "3 2\n1 2 1e999\n2 3 1\n", 2, "not a finite number"),
        ("g", "3 2\n1 2 1\n2 4 1\n", 3, "vertex 4 is out of the range 1 to 3"),
        ("g", "3 2\n0 2 1\n2 3 1\n", 2, "vertex 0"),
        ("g", "3 3\n1 2 1\n2 3 1\n", 1, "announces 3 edges, but the file has 2"),
        ("g", "3 1\n1 2 1\n2 3 1\n", 3, "more edges than the 1"),
        ("g", "3 2\n1 2 1\n2 3\n", 3, "a weight should follow"),
        ("g", "3 2\n1 2 1 8\n2 3 1\n", 2, "should end before `8`"),
        ("g", "3 2\n1 2\n2 3\n", 1, "--format"),
        ("g.col", "e 1 2\n", 1, "p edge"),
        ("g.col", "p edge 3 3\ne 1 2\ne 2 3\n", 1, "announces 3 edges"),
        ("g.col", "p edge 3 1\nz 1 2\n", 2, "begins no edge"),
        ("g.graph", "3 2\n2\n1 3\n\n", 3, "not the other way round"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", 3, "weighs 5 one way and 6 the other"),
        ("g.mtx", "%%MatrixMarket matrix coordinate complex general\n1 1 0\n", 1, "`complex`"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", 2, "square"),
        ("g.csv", "from,to\n#rust,go\nc,go\n", 2, "a comment or a row"),
        ("g.tsv", "from\tto\tweight\tyear\na\tb\t\t2019\nb\tc\t2\t2020\n", 2, "not a number"),
        ("g.txt", "4 3\n0 1\n1 2\n2 3\n", 1, "may be the header"),
        ("g.csv", "a,b,1\nb,c,heavy\nc,d,2\n", 2, "`heavy` is not a number"),
        ("g.csv", "a,b,1\nb,c\nc,d,2\n", 2, "2 cells"),
        ("g.csv", "a;b;1,5\nb;c;1.250\n", 2, "decimal commas"),
        ("g.txt", "a b 1,250\nb c 2\n", 1, "decimals or thousands"),
    ] {
        let place = format!("{name}: line {line}:");
        Folder::with(name, text).run(&format!("cut {name}")).refused(1, &[&place, cause, "help:"]);
    }
    Folder::with("g", " \n").run("cut g").refused(1, &["g: the file is empty"]);
    Folder::new().run("cut missing").refused(1, &["missing: cannot be read"]);
}

#[test]
fn a_matrix_with_a_bad_cell_is_still_a_matrix() {
    for (text, cause) in [
        ("0,1,2,3\n1,0,1,1\n2,nan,0,1\n3,1,1,0\n", "`nan`"),
        (",a,b,c,d\na,0,1,2,3\nb,1,0,#N/A,1\nc,2,1,0,1\nd,3,1,1,0\n", "`#N/A`"),
    ] {
        for command in ["cut", "solve"] {
            Folder::with("m.csv", text)
                .run(&format!("{command} m.csv"))
                .refused(1, &["m.csv: line 3:", cause]);
        }
    }
}
