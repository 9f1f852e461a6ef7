//! No bytes may make a reader panic. The first byte picks a format, recognition, or the reader of
//! answers; what is read is exported too, which takes it through to the core's tables.

#![no_main]

use polychoice::{Content, Format, Input, Language, ReadOptions, SavedAnswer};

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
    }
});
