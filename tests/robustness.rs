//! Files as people have them, limits, signals and failing output.

use std::io::Write;
use std::time::Duration;

use crate::support::*;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut encoder =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn without_times(mut answer: Value) -> Value {
    ["seconds", "seconds_to_best"].into_iter().for_each(|key| answer[key] = Value::Null);
    answer
}

#[test]
fn encodings_line_ends_and_compression_change_nothing() {
    for (command, name, clean) in [
        ("cut", "g.rudy", "3 2\n1 2 4\n2 3 -1\n"),
        ("cut", "g.csv", "from,to,weight\nÅse,José,4\nJosé,Zoë,2\n"),
        ("solve", "m.poly", "poly 1\ngroup café : thé maté\n-2 café=maté\n"),
        ("solve", "m.lp", "Maximize\n 3 x + 2\nBinary\n x\nEnd\n"),
        ("solve", "m.wcnf", "p wcnf 2 2\n3 1 -2 0\n4 2 0\n"),
        ("discrepancy", "p.txt", "0.25 0.5\n0.75 0.125\n"),
    ] {
        let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{bom}{clean}").encode_utf16().flat_map(bytes).collect()
        };
        let expected =
            without_times(Folder::with(name, clean).answer(&format!("{command} {name}")));
        let variants: [Vec<u8>; 12] = [
            format!("\u{feff}{clean}").into(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
            clean.chars().map(|latin| latin as u8).collect(),
            clean.replace('\n', "\r\n").into(),
            clean.replace('\n', "\r").into(),
            clean.replace(' ', "\t ").replace('\n', " \n\n").into(),
            clean.trim_end().into(),
            gzip(clean.as_bytes()),
            xz(clean.as_bytes()),
            gzip(&utf16("\u{feff}", u16::to_le_bytes)),
        ];
        for variant in variants {
            let folder = Folder::with(name, &variant);
            assert_eq!(
                without_times(folder.answer(&format!("{command} {name}"))),
                expected,
                "{variant:?}"
            );
            assert_eq!(
                without_times(folder.pipe(&format!("{command} - --json"), &variant).json(0)),
                expected,
                "{variant:?}"
            );
        }
    }
}

#[test]
fn line_numbers_count_every_kind_of_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        Folder::with("g", ["3 2", "", "1 2 1", "2 9 1"].join(end))
            .run("cut g")
            .refused(1, &["line 4"]);
    }
}

#[test]
fn damaged_and_foreign_files_are_named_as_such() {
    let whole = gzip(hard_graph().as_bytes());
    for (contents, cause) in [
        (&whole[..200], "cannot be read"),
        (b"PK\x03\x04...", "workbook"),
        (b"3 1\n1 \0 1\n", "line 2: the file holds a NUL"),
    ] {
        Folder::with("g", contents).run("cut g").refused(1, &[cause]);
    }
}

#[test]
fn two_runs_give_the_same_answer_among_tied_optima() {
    let folder = Folder::new();
    folder.run("generate torus --rows 9 -o g");
    assert_eq!(
        without_times(folder.answer("cut g")),
        without_times(folder.answer("cut g --threads 3"))
    );
}

#[test]
fn the_input_is_never_overwritten_and_outputs_are_checked_first() {
    let folder = Folder::with("g", hard_graph());
    for (output, cause) in [
        ("-o g", "the input file"),
        ("--report ./g", "the input file"),
        ("-o no/a.json", "no/a.json"),
        ("-o .", "directory"),
    ] {
        // Had it begun to solve, this would take an hour.
        folder.run(&format!("cut g --time-limit 1h {output}")).refused(1, &[cause]);
    }
    folder.run("cut g --time-limit 1h -o a --report a").refused(2, &["same file"]);
    assert_eq!(folder.read("g"), hard_graph());
}

#[test]
fn a_failed_run_leaves_the_old_answer_and_no_litter() {
    let folder = Folder::with("g", "2 5\n").and("a.json", "old");
    folder.run("cut g -o a.json").refused(1, &["announces"]);
    assert_eq!((&*folder.read("a.json"), folder.path("").read_dir().unwrap().count()), ("old", 2));
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let mut child = Folder::new()
        .command(PROGRAM)
        .current_dir("/")
        .args(["generate", "torus", "--rows", "400"])
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let outcome = Outcome::from(child.wait_with_output().unwrap());
    assert_eq!((outcome.status, &*outcome.stderr), (Some(1), ""));
}

#[cfg(target_os = "linux")]
mod linux {
    use super::*;

    fn shell(folder: &Folder, script: &str) -> Outcome {
        folder
            .command("sh")
            .args(["-c", &script.replace("polychoice", PROGRAM)])
            .output()
            .unwrap()
            .into()
    }

    #[test]
    fn absurd_sizes_are_refused_within_a_gibibyte() {
        let bomb = gzip(&vec![b' '; 1 << 24]).repeat(400);
        let wide_table = format!(
            "MARKOV 60 {} 1 60 {}",
            "2 ".repeat(60),
            (0..60).map(|i| format!("{i} ")).collect::<String>()
        );
        for (command, contents, cause) in [
            ("cut f", &b"1000000000000 1\n1 2 1\n"[..], "too many"),
            ("cut f", b"150000000 0\n", "not enough memory"),
            ("cut f -k 9000", b"p edge 100000 0\n", ""),
            ("solve f", b"p cnf 99999999 1\n1 0\n", "not enough memory"),
            ("solve f", b"h 199999999 0\n", "not enough memory"),
            ("solve f", b"s 1 9 1 9\n9\n1 0 0 999999999\n", "not enough memory"),
            ("solve f", wide_table.as_bytes(), "1152921504606846976 cells"),
            ("cut f", &bomb, "not enough memory"),
            ("cut f", &bomb[..bomb.len() / 50], "expands past its limit"),
        ] {
            let outcome = shell(
                &Folder::with("f", contents),
                &format!("ulimit -v 1048576; polychoice {command}"),
            );
            match cause {
                // Without edges there is nothing to keep in memory.
                "" => assert_eq!(outcome.status, Some(0), "{outcome:?}"),
                _ => outcome.refused(1, &["f: ", cause]),
            }
        }
    }

    #[test]
    fn lanes_are_reduced_when_memory_is_short() {
        let folder = Folder::new();
        folder.run("generate torus --rows 100 --signed -o g");
        let command = "polychoice cut g -k 1200 --sweeps 1 --trials 1 --threads 1 --json";
        assert_eq!(
            shell(&folder, &format!("ulimit -v 800000; {command}")).json(0)["simd"],
            "scalar"
        );
    }

    #[test]
    fn a_full_disk_is_an_error() {
        let folder = Folder::with("g", "2 1\n1 2 1\n");
        shell(&folder, "polychoice cut g >/dev/full")
            .refused(1, &["cannot write the output", "No space"]);
        assert!(folder.run("cut g -o /dev/full").stderr.contains("cannot write /dev/full"));
    }

    #[test]
    fn links_to_the_input_are_the_input() {
        let folder = Folder::with("g", "2 1\n1 2 1\n");
        for script in [
            "ln -s g soft; polychoice cut g -o soft",
            "ln g hard; polychoice cut g -o hard",
            "polychoice cut - -o g <g",
        ] {
            shell(&folder, script).refused(1, &["the input file"]);
        }
    }

    fn signal(process: u32) {
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill -INT {process}")])
                .status()
                .unwrap()
                .success()
        );
    }

    fn wait_until(process: u32, file: &str, holds: impl Fn(&str) -> bool) {
        while !holds(&std::fs::read_to_string(format!("/proc/{process}/{file}")).unwrap()) {
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// Its signal handler and its search each start a thread.
    fn is_solving(status: &str) -> bool {
        status.lines().any(|line| {
            line.strip_prefix("Threads:")
                .is_some_and(|count| count.trim().parse::<u32>().unwrap() > 2)
        })
    }

    #[test]
    fn ctrl_c_in_the_first_trial_writes_a_valid_answer() {
        let folder = Folder::with("g", hard_graph());
        let child = folder
            .command(PROGRAM)
            .args("cut g --sweeps 4000000000 -o a.json --json".split(' '))
            .spawn()
            .unwrap();
        wait_until(child.id(), "status", is_solving);
        signal(child.id());
        let answer = Outcome::from(child.wait_with_output().unwrap()).json(130);
        assert_eq!((&answer["stop_reason"], &answer["trials"]), (&json!("interrupted"), &json!(0)));
        assert_eq!(folder.answer("check g a.json")["objective"], answer["objective"]);
    }

    #[test]
    fn a_second_ctrl_c_quits_at_once() {
        let folder = Folder::with("g", hard_graph());
        // Nobody reads this pipe, so the first Ctrl-C leaves the program stuck on its answer.
        shell(&folder, "mkfifo stuck");
        let mut child = folder
            .command(PROGRAM)
            .args("cut g --time-limit 1h -o stuck".split(' '))
            .spawn()
            .unwrap();
        wait_until(child.id(), "status", is_solving);
        signal(child.id());
        wait_until(child.id(), "status", |status| !is_solving(status));
        assert!(child.try_wait().unwrap().is_none());
        signal(child.id());
        assert_eq!(child.wait().unwrap().code(), Some(130));
    }
}

#[test]
fn a_time_limit_ends_even_the_first_trial_with_a_valid_answer() {
    let folder = Folder::with("g", hard_graph());
    let answer = folder.answer("cut g --sweeps 4000000000 --time-limit 100ms -o a.json");
    assert_eq!((&answer["stop_reason"], &answer["trials"]), (&json!("time"), &json!(0)));
    assert!(answer["objective"].as_i64() > Some(0));
    assert_eq!(folder.answer("check g a.json")["objective"], answer["objective"]);
}
