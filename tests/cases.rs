//! The small files of `tests/cases`: each gives its value or its message, and no damage to one
//! makes a reader panic.

use polychoice::{Content, Format, Input, ReadOptions, SavedAnswer};

use crate::support::*;

/// A row without a value is refused. What it `says` is in the message or in a warning.
#[test]
fn each_case_gives_its_value_or_its_message() {
    let folder = repository("tests/cases");
    let rows: Vec<(String, String, String, String)> =
        csv::Reader::from_path(folder.join("expected.csv"))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect();
    assert!(rows.len() > 70);
    for (file, arguments, value, says) in rows {
        let arguments = format!("{} --json", arguments.replace("{}", &file));
        let outcome = Outcome::from(
            std::process::Command::new(PROGRAM)
                .current_dir(&folder)
                .args(arguments.split(' '))
                .output()
                .unwrap(),
        );
        assert!(outcome.stderr.replace(&file, "").contains(&says), "{file}: {outcome:?}");
        match value.parse::<f64>() {
            Ok(value) => assert!(
                (outcome.json(0)["objective"].as_f64().unwrap() - value).abs() < 1e-9,
                "{file}: {outcome:?}"
            ),
            Err(_) => outcome.refused(1, &[&file]),
        }
    }
}

fn damaged(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    const PIECES: [&[u8]; 16] = [
        b"-",
        b"0",
        b"1e400",
        b"\n",
        b" ",
        b"\"",
        b"{",
        b"]",
        b"(",
        b",",
        b":",
        b"\xff",
        b"\xc3\xa9",
        b"#",
        b"\\",
        b"-1e27",
    ];
    let mut bytes = bytes.to_vec();
    for _ in 0..random.random_range(1..4) {
        let start = random.random_range(0..=bytes.len());
        let end = bytes.len().min(start + [0, 1, 1, 6, 9999][random.random_range(0..5)]);
        let piece = match random.random_range(0..4) {
            0 => Vec::new(),
            1 => vec![random.random(); (end - start).min(1)],
            2 => bytes[random.random_range(0..=start)..].iter().take(12).copied().collect(),
            _ => PIECES[random.random_range(0..PIECES.len())].to_vec(),
        };
        bytes.splice(start..end, piece);
    }
    bytes
}

#[test]
fn no_damage_makes_a_reader_panic() {
    let folders = ["tests/cases", "tests/fixtures/version1", "examples"].map(repository);
    let mut paths: Vec<_> = folders
        .iter()
        .flat_map(|it| it.read_dir().unwrap())
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.retain(|path| {
        path.is_file()
            && path.metadata().unwrap().len() < 3000
            && !path.ends_with("wide_domains.wcsp")
    });
    paths.sort();
    let (mut random, mut sound) = (random(0), 0);
    let graph = Input::parse("g.csv", "source,target\na,b\n", &{
        let mut options = ReadOptions::default();
        options.content = Some(Content::Graph);
        options
    });
    let rounds = std::env::var("DAMAGE_ROUNDS").map_or(150, |it| it.parse().unwrap());
    for (path, original) in
        paths.iter().map(|path| (path.to_str().unwrap(), std::fs::read(path).unwrap()))
    {
        for round in 0..rounds {
            let (bytes, mut options) = (damaged(&original, &mut random), ReadOptions::default());
            options.content =
                [None, Some(Content::Graph), Some(Content::Model), Some(Content::Points)]
                    [round % 4];
            options.format = Format::all()
                .nth(random.random_range(0..100))
                .filter(|_| options.content.is_none());
            let read = || {
                let _ = SavedAnswer::parse(path, bytes.clone())
                    .and_then(|saved| saved.check(&graph.as_ref().unwrap().instance));
                Input::parse(path, bytes.clone(), &options).is_ok()
            };
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(read));
            sound += usize::from(
                outcome.unwrap_or_else(|_| panic!("{path} {options:?}: {}", bytes.escape_ascii())),
            );
        }
    }
    assert!(sound > 500, "{sound}");
}
