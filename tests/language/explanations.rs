//! Costs by name, tight rows, comparisons, conflicts, and the plan in the report.

use polychoice::Options;

use super::random::{SIZES, Sample};
use super::read;
use crate::support::*;

const SHOP: &str = "poly 1\ngroup cut weld paint : north south\n\
    cost wages : 4 cut=north + 5 cut=south + 3 weld=north + 6 weld=south + 1 paint=south\n1 paint=north\n\
    row north : 4 cut=north + 3 weld=north + 2 paint=north <= 4\nrow south : 4 cut=south + 3 weld=south + 2 paint=south <= 9\n\
    soft 0.5 apart[0] : cut = weld\nsoft 0.25 apart[1] : weld = paint\nrow : weld=south <= 0 if paint=north\n";

#[test]
fn the_summary_the_json_and_check_split_the_objective_and_name_tight_rows() {
    let other = json!({"assignment": {"cut": "north", "weld": "south", "paint": "south"}});
    let folder = Folder::with("m.poly", SHOP).and("other.json", other.to_string());
    assert!(
        folder
            .run("solve m.poly -o best.json")
            .stdout
            .contains("costs    wages 9, apart 0.75, other 0\n")
    );
    let checked = folder.answer("check m.poly other.json");
    assert_eq!(
        (&checked["tight"], &checked["costs"][1]),
        (&json!(["north"]), &json!({"name": "apart", "value": 0.5}))
    );
    let compared = folder.run("check m.poly best.json other.json").stdout;
    let expected = "value    9.75 -> 11.5 (+1.75)\ncost     wages: 9 -> 11 (+2)\ncost     apart: 0.75 -> 0.5 (-0.25)\n\
                    moved    cut: south -> north\nmoved    weld: north -> south\n";
    assert!(compared.ends_with(expected), "{compared}");
    assert_eq!(
        folder.answer("check m.poly best.json other.json")["moves"][1],
        json!({"variable": "weld", "from": "north", "to": "south"})
    );
}

#[test]
fn a_conflict_cannot_hold_and_has_no_row_to_spare() {
    let (mut conflicts, mut proven) = (0, 0);
    for seed in 0..90 {
        let sample = Sample::new(seed, 7);
        if sample.optimum(|_| true).is_some() {
            continue;
        }
        let solution =
            read(&sample.text).solve(&Options::default().with_trials(8).with_diagnosis()).unwrap();
        let diagnosis = solution.diagnosis.unwrap();
        let rows: Vec<_> = sample
            .rows
            .iter()
            .filter(|row| diagnosis.conflict.iter().any(|it| it.contains(&row.text)))
            .collect();
        let can_hold = |spared: usize| {
            let others = || rows.iter().enumerate().filter(|it| it.0 != spared);
            assignments(&SIZES).iter().any(|at| others().all(|(_, row)| (row.value)(at) == 1.0))
        };
        assert!(
            !can_hold(rows.len()) && (0..rows.len()).all(can_hold),
            "{:?}\n{}",
            diagnosis.conflict,
            sample.text
        );
        (conflicts, proven) = (conflicts + 1, proven + u32::from(diagnosis.is_proven));
    }
    assert!(conflicts > 20 && proven == conflicts, "{proven} of {conflicts}");
}

#[test]
fn a_shortage_among_many_rows_is_proven_and_its_loosening_works() {
    // Three pools of twelve tasks on four hosts each. Only the second has too little room.
    let text = |spare: i64| {
        let mut text = String::from("poly 1\n");
        for pool in 0..3 {
            text += &format!(
                "group {}: 0..3\n",
                String::from_iter((0..12).map(|task| format!("t{pool}.{task} ")))
            );
            for host in 0..4 {
                let load = String::from_iter(
                    (0..12).map(|task| format!("+ {} t{pool}.{task}={host} ", 1 + task % 4)),
                );
                text += &format!(
                    "row h{pool}.{host} : {load} <= {}\n",
                    if pool == 1 { 7 + spare } else { 8 }
                );
            }
        }
        text
    };
    let folder = Folder::with("m.poly", text(0));
    let diagnosis = &folder.run("solve m.poly --trials 16 --json").json(3)["diagnosis"];
    assert_eq!(
        (&diagnosis["conflict"], &diagnosis["proven"]),
        (&json!(["row `h1.0`", "row `h1.1`", "row `h1.2`", "row `h1.3`"]), &json!(true))
    );
    let mut loosened = text(0);
    let mut more = 0;
    for change in diagnosis["loosening"].as_array().unwrap() {
        let name = change["constraint"].as_str().unwrap().split('`').nth(1).unwrap();
        let line = loosened.lines().find(|it| it.contains(name)).unwrap().to_owned();
        loosened = loosened.replace(&line, &line.replace("<= 7", &format!("<= {}", change["to"])));
        more += change["to"].as_i64().unwrap() - change["from"].as_i64().unwrap();
    }
    assert_eq!(
        (more, &Folder::with("m.poly", loosened).answer("solve m.poly")["feasible"]),
        (2, &json!(true))
    );
    assert!(
        folder
            .run("solve m.poly --trials 16")
            .stdout
            .contains("row `h1.3` (proven)\nto mend  raise the bound of row `h1.")
    );
    assert_eq!(
        folder.run("solve m.poly --trials 16 --json --no-diagnosis").json(3)["diagnosis"],
        Value::Null
    );
}

#[test]
fn a_conflict_in_a_program_names_what_reading_took_from_other_rows() {
    let text = "Minimize\n obj: n + z\nSubject To\n low: n >= 5\n cap: 2 n + b <= 9\n end: z - n >= 0\nGenerals\n n\nBinaries\n b\nEnd\n";
    let conflict =
        Folder::with("m.lp", text).run("solve m.lp --json").json(3)["diagnosis"]["conflict"]
            .clone();
    assert_eq!(
        conflict,
        json!(["row `cap`", "the range 5..5 of `n`, from row `low` and row `cap`"])
    );
    let text = "Minimize\n obj: T\nSubject To\n load: 4 a + 3 b - T <= 0\n deadline: T <= 0\n do: a + b >= 1\nBinaries\n a b\nEnd\n";
    let diagnosis =
        Folder::with("m.lp", text).run("solve m.lp --json").json(3)["diagnosis"].clone();
    assert_eq!(
        diagnosis["conflict"],
        json!(["row `load`", "row `do`", "the range 0..0 of `T`, from row `deadline`"])
    );
    assert!(diagnosis["loosening"].as_array().unwrap().iter().all(|it| it["to"].is_number()));
}

#[test]
fn a_loosening_is_in_the_words_of_its_row() {
    for (rows, advice) in [
        ("row a : n > 9", "lower the bound of row `a` from 9 to 8"),
        ("row a : 0.5 n < 0", "raise the bound of row `a` from 0 to 0.1"),
        ("row a : any(n > 9, m > 9)", "drop row `a`"),
        ("row : n - n != 0", "drop the row on line 3"),
    ] {
        let summary = Folder::with("m.poly", format!("poly 1\ninteger n m : 0..9\n{rows}\n"))
            .run("solve m.poly")
            .stdout;
        assert!(summary.contains(&format!("to mend  {advice}\n")), "{summary}");
    }
}

#[test]
fn a_loosening_moves_bounds_rather_than_drop_what_is_forbidden() {
    for rule in
        ["row : a != b\nfix b=y", "forbid a=y", "table a : 0 x", "row : any(a=x, b=y)\nfix b=x"]
    {
        let text = format!("poly 1\ngroup a b : x y\n{rule}\nrow room : 9 a=x + b=x + b=y <= 1\n");
        let summary = Folder::with("m.poly", text).run("solve m.poly").stdout;
        assert!(
            summary.contains("to mend  raise the bound of row `room` from 1 to 10\n"),
            "{summary}"
        );
    }
}

#[test]
fn an_infeasible_run_says_why_it_ended_and_gives_no_bound() {
    let total = "row total : 5 a=x + 2 a=y + 5 b=x + 2 b=y + 5 c=x + 2 c=y";
    let folder = Folder::with("never.poly", format!("poly 1\ngroup a b c : x y\n{total} <= 5\n"))
        .and(
            "torn.poly",
            format!("poly 1\ngroup a b c : x y\n{total} <= 8\nrow : a=x + b=x >= 1\n"),
        );
    let never = folder.run("solve never.poly");
    assert!(
        never.stderr.contains("a first guess is given") && never.stdout.contains("from 5 to 6")
    );
    assert_eq!(folder.run("solve torn.poly --json").json(3)["stop_reason"], "exhausted");
    assert!(folder.run("solve torn.poly").stdout.contains("(no answer is feasible)"));

    let load =
        |host| String::from_iter((0..40).map(|it| format!("+ {} t{it}={host} ", 1 + it % 4)));
    let text = format!(
        "poly 1\ngroup {}: 0 1\n1 t0=0\nrow wide : {} <= 60\nrow one : {} <= 40\nrow two : {} <= 40\n",
        String::from_iter((0..40).map(|it| format!("t{it} "))),
        load(0),
        load(0),
        load(1)
    );
    let folder = Folder::with("m.poly", text);
    let short = folder.run("solve m.poly --trials 16 --json --report r.html").json(3);
    assert_eq!((&short["diagnosis"]["proven"], &short["bound"]), (&json!(true), &Value::Null));
    let page = folder.read("r.html");
    assert!(page.contains(" of 40, over</b>") && !page.contains(" of 60<"), "{page}");
}

#[test]
fn the_report_draws_loads_and_grids_with_their_labels() {
    let page = |name: &str, text: &str| {
        let folder = Folder::with(name, text);
        assert_eq!(folder.run(&format!("solve {name} --report r.html")).status, Some(0));
        folder.read("r.html")
    };
    let shop = page("m.poly", SHOP);
    assert!(
        shop.contains("title=\"weld: 3\">weld</span></div></div><span>3 of 4</span>")
            && shop.contains("<td>wages<td>9")
    );
    assert!(page("m.poly", "poly 1\nbinary a b\n-0.1 a\n-0.2 b\n").contains("<dd>-0.3 ("));
    let roster = page(
        "m.poly",
        "poly 1\ngroup s[<Ada>,mon] s[<Ada>,tue] s[Ben,mon] s[Ben,tue] : off on\n-1 s[Ben,tue]=on\n",
    );
    assert!(
        roster.contains("<tr><th><th>mon<th>tue<tr><th>&lt;Ada&gt;<td")
            && roster.contains("\">on</table>"),
        "{roster}"
    );
    let bits = "Minimize\n obj: x_a_1 + x_b_2\nSubject To\n x_a_1 + x_a_2 = 1\n x_b_1 + x_b_2 = 1\n 3 x_a_2 + 2 x_b_2 <= 4\nBinaries\n x_a_1 x_a_2 x_b_1 x_b_2\nEnd\n";
    assert!(page("m.lp", bits).contains("title=\"a: 3\">a</span></div></div><span>3 of 4</span>"));
}
