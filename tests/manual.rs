//! The manual's commands do what it says, and stored files stay readable.

use crate::support::*;

/// `line` without what varies from run to run: times, and the back end.
fn steady(line: &str) -> String {
    let words: Vec<_> = line.split(' ').collect();
    let is_time = |at: usize| words.get(at).is_some_and(|word| ["ms", "s"].contains(word));
    let is_back_end = |word: &str| ["avx512,", "avx2,", "portable,"].contains(&word);
    (0..words.len())
        .filter(|&at| !is_time(at) && !is_time(at + 1) && !is_back_end(words[at]))
        .map(|at| words[at])
        .collect()
}

/// Each `console` block is run in a folder with a copy of `examples/`. Where it shows output, that
/// must be the output.
#[test]
#[cfg(unix)]
fn console_blocks_run_as_written() {
    let pages = repository("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let path = format!(
        "{}:{}",
        std::path::Path::new(PROGRAM).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut commands = 0;
    for page in
        pages.chain([repository("README.md")]).filter(|page| page.extension().unwrap() == "md")
    {
        let (folder, text) = (Folder::new(), std::fs::read_to_string(&page).unwrap());
        assert!(
            folder
                .command("cp")
                .arg("-r")
                .arg(repository("examples"))
                .arg(".")
                .status()
                .unwrap()
                .success()
        );
        let blocks =
            text.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
        for (command, shown) in blocks
            .flat_map(|block| block.split("\n$ ").skip(1))
            .map(|it| it.split_once('\n').unwrap_or((it, "")))
        {
            let outcome = Outcome::from(
                folder
                    .command("sh")
                    .args(["-c", &format!("exec 2>&1; {command}")])
                    .env("PATH", &path)
                    .output()
                    .unwrap(),
            );
            assert_eq!(
                outcome.status,
                Some(i32::from(shown.starts_with("error"))),
                "{command}: {outcome:?}"
            );
            if !shown.is_empty() {
                assert_eq!(
                    outcome.stdout.lines().map(steady).collect::<Vec<_>>(),
                    shown.lines().map(steady).collect::<Vec<_>>(),
                    "{command}"
                );
            }
            commands += 1;
        }
    }
    assert!(commands >= 10);
}

#[rustfmt::skip]
#[allow(dead_code)]
#[path = "fixtures/version1/exported.rs"]
mod exported;

/// These files were stored by the first release. Never write them again.
#[test]
fn files_of_format_version_1_open_whole() {
    use polychoice_core::Problem;

    let stored =
        |name: &str| std::fs::read(repository("tests/fixtures/version1").join(name)).unwrap();
    let folder =
        Folder::with("model.poly", stored("model.poly")).and("answer.json", stored("answer.json"));
    assert_eq!(
        folder.answer("check model.poly answer.json"),
        json!({"objective": 13.5, "feasible": true})
    );
    let answer: Value = serde_json::from_slice(&stored("answer.json")).unwrap();
    assert_eq!(
        folder.answer("solve model.poly --start answer.json")["assignment"],
        answer["assignment"]
    );

    let input =
        polychoice::Input::parse("model.poly", stored("model.poly"), &Default::default()).unwrap();
    for x in assignments(&[3, 3, 4, 2, 2, 2, 2]) {
        let (from_source, from_model) =
            (exported::problem().unwrap().score(&x), input.instance.evaluate(x).unwrap());
        assert_eq!(from_source.is_feasible(), from_model.is_feasible());
        assert!(!from_model.is_feasible() || from_source.value == from_model.objective.to_f64());
    }
}

#[rustfmt::skip]
#[allow(dead_code)]
#[path = "fixtures/layout2/exported.rs"]
mod exported_rows;

/// These files were stored by the release that brought rows. Never write them again.
#[test]
fn files_with_rows_open_whole() {
    use polychoice_core::Problem;

    let stored =
        |name: &str| std::fs::read(repository("tests/fixtures/layout2").join(name)).unwrap();
    let folder =
        Folder::with("model.poly", stored("model.poly")).and("answer.json", stored("answer.json"));
    let answer: Value = serde_json::from_slice(&stored("answer.json")).unwrap();
    assert_eq!(folder.answer("check model.poly answer.json")["objective"], answer["objective"]);

    let input =
        polychoice::Input::parse("model.poly", stored("model.poly"), &Default::default()).unwrap();
    let problem = exported_rows::problem().unwrap();
    for x in assignments(&[3, 3, 3, 2, 2, 4]) {
        // The product in a row has a group of its own, after the model's.
        let scores = [0, 1].map(|product| problem.score(&[&x[..], &[product]].concat()));
        let from_source = scores.iter().find(|it| it.is_feasible()).map(|it| it.value as f64);
        let from_model = input.instance.evaluate(x).unwrap();
        assert_eq!(from_source, from_model.is_feasible().then(|| from_model.objective.to_f64()));
    }
}
