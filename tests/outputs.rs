//! Summaries, lists of answers, tables, reports and exported source.

use crate::support::*;

const HOSTILE: &str = "from,to\n=1+1,<script>alert(1)</script>\n007,=1+1\nMAR1,12\nÅse,\"a,b\"\n";

#[test]
fn top_lists_the_best_distinct_answers_in_order() {
    // Weights 1, 2 and 4 on a path give each cut a value of its own.
    let folder = Folder::with("path", "4 3\n1 2 1\n2 3 2\n3 4 4\n").and("hard", hard_graph());
    let values = |answer: &Value| {
        answer["top"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["objective"].as_i64().unwrap())
            .collect::<Vec<_>>()
    };
    assert_eq!(values(&folder.answer("cut path --top 99")), [7, 6, 5, 4, 3, 2, 1, 0]);
    let answer = folder.answer("cut hard -k 3 --top 5 --trials 64");
    let distinct: std::collections::HashSet<_> =
        answer["top"].as_array().unwrap().iter().map(|it| it["assignment"].to_string()).collect();
    assert!(
        distinct.len() == 5
            && values(&answer).is_sorted_by(|a, b| a >= b)
            && answer["objective"] == values(&answer)[0]
    );
}

#[test]
fn names_in_a_table_stay_text_in_a_spreadsheet() {
    let folder = Folder::with("g.csv", HOSTILE);
    folder.answer("cut g.csv --top 2 -o a.CSV");
    let table = folder.read("a.CSV");
    let names: Vec<_> = table.lines().map(|row| row.rsplitn(3, ',').last().unwrap()).collect();
    assert_eq!(
        names,
        [
            "\u{feff}vertex",
            "'=1+1",
            "'<script>alert(1)</script>",
            "'007",
            "'MAR1",
            "12",
            "Åse",
            "\"a,b\""
        ]
    );
}

#[test]
fn a_table_quotes_every_separator_and_keeps_spaces_in_names() {
    let names = ["a;=1", "a\t=1", "a|b", "a:b", "a b", "a ", "a  ", "a\"b", "a\nb", "a"];
    let escaped = |name: &str| name.replace('"', "&quot;").replace('\n', "&#10;");
    let edge = |(name, weight): (&&str, u32)| {
        format!(
            r#"<edge source="{}" target=" hub"><data key="weight">{weight}</data></edge>"#,
            escaped(name)
        )
    };
    let edges: String = names.iter().zip(1..).map(edge).collect();
    let folder = Folder::with(
        "g.graphml",
        format!(r#"<graphml><key id="weight"/><graph>{edges}</graph></graphml>"#),
    );
    folder.answer("cut g.graphml -o a.csv");
    let table = folder.read("a.csv");
    for name in &names[..names.len() - 1] {
        assert!(
            table.contains(&format!("\n\"{}\",", name.replace('"', "\"\""))),
            "{name:?} in {table}"
        );
    }
    assert_eq!(folder.answer("check g.graphml a.csv")["objective"], 55);
}

#[test]
fn a_table_checks_and_starts_like_the_json_answer() {
    let folder = Folder::with("g.csv", format!("{HOSTILE}'x,\" y\"\n007,MAR1\nMAR1,=1+1\n"))
        .and("m.poly", "poly 1\ngroup a : +1 TRUE\nspin s\n3 a=+1\n2 s\n")
        .and("p", "0.5 0.25\n0.125 0.7\n");
    for (command, file) in [("cut -k 3", "g.csv"), ("solve", "m.poly"), ("discrepancy", "p")] {
        let value =
            folder.answer(&format!("{command} {file} --top 2 -o a.csv"))["objective"].clone();
        assert_eq!(folder.answer(&format!("check {file} a.csv"))["objective"], value, "{file}");
        let restarted =
            folder.answer(&format!("{command} {file} --sweeps 1 --trials 1 --start a.csv"));
        assert_eq!(restarted["objective"], value, "{file}");
    }
}

#[test]
fn a_table_still_checks_after_a_spreadsheet_has_saved_it() {
    let check = |file: &str, table: &str| {
        let folder =
            Folder::with("g", "3 2\n1 2 4\n2 3 1\n").and("p", "0.5 0.25\n").and("a.csv", table);
        folder.run(&format!("check {file} a.csv --json"))
    };
    assert_eq!(
        check("g", "\u{feff}\r\n\"Vertex\";\"Part\"\r\n3;1\r\n1; 0\r\n2;1\r\n;\r\n").json(0)["objective"],
        4
    );
    assert_eq!(check("p", "axis;corner\n1;0,5\n2;0,25\nbox;closed").json(0)["objective"], 0.875);
    for (file, table, place, cause) in [
        ("g", "vertex,part\n1,0\n2,1\n1,1\n", "line 4", "`1` has two values"),
        ("g", "\nvertex,part\n1,0\n\n2\n", "line 5", "`2` has no value"),
        ("g", "1,0\n2,1\n3,0\n", "line 1", "neither a JSON answer nor a table"),
        ("p", "axis,corner\n2,0.5\n", "line 2", "axis 1 should come next"),
        ("p", "axis,corner\n1,0.5\n2,0.5\nbox,ajar\n", "line 4", "open or closed"),
    ] {
        check(file, table).refused(1, &["a.csv", place, cause]);
    }
}

#[test]
fn a_report_is_self_contained_and_escapes_names() {
    let folder = Folder::with("<b>.csv", HOSTILE)
        .and("hard", hard_graph())
        .and("m.poly", "poly 1\ngroup <i> : <u> &\n1 <i>=&\n")
        .and("p", "0.5 0.25\n0.125 0.75\n");
    for (command, expected) in [
        ("cut <b>.csv", "&lt;script&gt;alert(1)"),
        ("cut hard --trials 16", "How many trials ended"),
        (
            "solve m.poly",
            "<b>&lt;u&gt;</b><div style=\"--shade:#0072b2\"><span class=\"chip\">&lt;i&gt;",
        ),
        ("discrepancy p", "The worst box holds"),
    ] {
        folder.answer(&format!("{command} --report r.html"));
        let page = folder.read("r.html");
        assert!(page.contains(expected), "{page}");
        assert!(
            !["<script", "<b>.csv", "<i>", "http", "NaN", "inf "]
                .iter()
                .any(|it| page.contains(it)),
            "{page}"
        );
    }
}

#[test]
fn off_a_terminal_there_is_a_plain_summary_and_nothing_else() {
    let folder = Folder::new();
    folder.run("generate random -n 100 -m 900 -o g");
    let outcome = folder.run("cut g --time-limit 0.3");
    let keys: Vec<_> = outcome.stdout.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(
        (keys, &*outcome.stderr),
        (vec!["read", "problem", "value", "answer", "stopped"], "")
    );
    assert!(
        outcome.stdout.contains("as rudy")
            && outcome.stdout.contains("the time limit passed")
            && !outcome.stdout.contains('\x1b')
    );
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let folder = Folder::new();
    for command in ["", "cut", "solve", "discrepancy", "check", "export", "generate"] {
        assert!(folder.run(&format!("{command} --help")).stdout.contains("Example"), "{command}");
    }
    assert!(
        ["bash", "zsh", "fish"]
            .iter()
            .all(|shell| folder.run(&format!("completions {shell}")).stdout.contains("time-limit"))
    );
}

#[test]
fn export_states_its_memory_and_refuses_what_it_cannot_write() {
    let folder = Folder::with("big", "2 1\n1 2 9007199254740993\n");
    folder.run("generate random -n 100 -m 300 -o g");
    let outcome = folder.run("export g -k 3 --lang c");
    assert!(
        outcome.stderr.contains("flash: 5216 bytes") && outcome.stderr.contains("RAM: 4808 bytes"),
        "{outcome:?}"
    );
    assert!(outcome.stdout.contains("(POLYCHOICE_SOLVER_BYTES + 4040)"));
    folder.run("export g --lang c --name a;b").refused(1, &["`a;b`"]);
    folder.run("export big --lang rust").refused(1, &["2^53"]);
}
