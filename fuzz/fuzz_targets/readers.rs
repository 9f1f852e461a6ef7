//! No bytes may make a reader or the search panic. The first byte picks a format, recognition, or the
//! reader of answers. What is read is exported and solved, and no method may refute another's claim.

#![no_main]

use std::time::Duration;

use polychoice::{
    Content, ErrorKind, Format, Input, Instance, Language, Method, Options, ReadOptions,
    SavedAnswer, Sense, Solution,
};

/// Honest headers may ask for gigabytes, which would only slow the fuzzer down.
fn has_large_number(bytes: &[u8]) -> bool {
    let is_middling =
        |word: &str| word.parse::<f64>().is_ok_and(|number| (2e3..2e9).contains(&number));
    String::from_utf8_lossy(bytes)
        .split(|it: char| !it.is_ascii_digit() && !".eE+".contains(it))
        .any(|word| {
            is_middling(word) || word.split(|it: char| !it.is_ascii_digit()).any(is_middling)
        })
}

fn check_answer(bytes: &[u8]) {
    let Ok(saved) = SavedAnswer::parse("answer", bytes) else { return };
    for (name, text) in [
        ("g.rudy", "2 1\n1 2 3"),
        ("m.opb", "min: +1 a; +1 a +1 b <= 1;"),
        ("p.points", "0.5 0.25"),
    ] {
        let mut options = ReadOptions::default();
        saved.complete(&mut options);
        let _ = Input::parse(name, text, &options).and_then(|input| saved.check(&input.instance));
    }
}

/// `None` if the method refuses the instance.
fn solve(instance: &Instance, options: Options) -> Option<Solution> {
    let options =
        options.with_trials(48).with_threads(1).with_time_limit(Duration::from_millis(30));
    let outcome = instance.solve(&options);
    let solution = outcome.inspect_err(|it| assert_ne!(it.kind(), ErrorKind::Internal)).ok()?;
    for answer in solution.answers() {
        assert_eq!(&instance.evaluate(answer.assignment.clone()).unwrap(), answer);
    }
    Some(solution)
}

fn check_claims(instance: &Instance, pick: usize) {
    let rivals = [
        Options::default().with_top(2),
        Options::default().with_method(Method::InertialTrials { sweeps: 10 }),
        Options::default().with_method(Method::IntegerTrials { sweeps: 10 }),
        Options::default().with_method(Method::IntegerSwapTrials { sweeps: 10 }),
        Options::default().with_method(Method::ChainTrials { sweeps: 10 }),
    ];
    let claim = solve(instance, Options::default());
    let rival = solve(instance, rivals[pick % rivals.len()].clone()).map(|it| it.best);
    let Some((claim, rival)) = claim.zip(rival.filter(|it| it.is_feasible())) else { return };
    assert_eq!(claim.impossible, None);
    let Some(bound) = claim.bound.map(|it| it.to_f64()) else { return };
    let sign = if instance.sense() == Sense::Minimize { 1.0 } else { -1.0 };
    let lead = sign * (bound - rival.objective.to_f64());
    assert!(lead <= 1e-9 * bound.abs().max(1.0), "{} beats {bound}", rival.objective);
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&pick, bytes)) = data.split_first().filter(|(_, bytes)| !has_large_number(bytes))
    else {
        return;
    };
    let (mut options, formats) = (ReadOptions::default(), Format::all().count());
    let pick = usize::from(pick) % (formats + 4);
    match pick.checked_sub(formats) {
        None => options.format = Format::all().nth(pick),
        Some(3) => return check_answer(bytes),
        Some(content) => {
            options.content =
                [Content::Graph, Content::Model, Content::Points].get(content).copied()
        }
    }
    if let Ok(input) = Input::parse("file", bytes, &options) {
        let _ = input.instance.export(Language::Rust, "model");
        check_claims(&input.instance, bytes.len());
    }
});
