//! The words of a cfn file. Quotes, commas and colons only separate them, and `[]` is `{}`.

use std::iter::Peekable;

use crate::error::{Result, quoted};
use crate::read::text::all_lines;
use crate::{Error, memory};

pub(super) struct Words<'a> {
    words: Peekable<Box<dyn Iterator<Item = (&'a str, usize)> + 'a>>,
    /// That of the last word.
    pub(super) line: usize,
}

fn split(mut text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |it: char| it.is_whitespace() || "\",:".contains(it);
    std::iter::from_fn(move || {
        text = text.trim_start_matches(is_gap);
        let end = text.find(|it| is_gap(it) || "{}[]".contains(it)).unwrap_or(text.len());
        let word;
        (word, text) = text.split_at_checked(end.max(1))?;
        match word {
            "[" => Some("{"),
            "]" => Some("}"),
            _ => (!word.starts_with("//")).then_some(word),
        }
    })
}

/// Whether `text` begins as a cfn file with tags does.
pub(in crate::read) fn has_signature(text: &str) -> bool {
    let mut words = Words::new(text);
    words.skip("{") && words.skip("problem") && words.skip("{")
}

impl<'a> Words<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let lines = all_lines(text).filter(|line| !line.text.starts_with('#'));
        let words: Box<dyn Iterator<Item = _>> =
            Box::new(lines.flat_map(|line| split(line.text).map(move |word| (word, line.number))));
        Self { words: words.peekable(), line: 1 }
    }

    pub(super) fn peek(&mut self) -> Option<&'a str> {
        self.words.peek().map(|it| it.0)
    }

    fn take_if(&mut self, is_wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let word;
        (word, self.line) = self.words.next_if(|it| is_wanted(it.0))?;
        Some(word)
    }

    pub(super) fn skip(&mut self, word: &str) -> bool {
        self.take_if(|it| it == word).is_some()
    }

    fn expected(&mut self, what: &str) -> Error {
        let found = self.take_if(|_| true).map_or("the end of the file".into(), quoted);
        Error::new(format!("{what} should come here, not {found}"))
    }

    /// A word that is no brace.
    pub(super) fn word(&mut self, what: &str) -> Result<&'a str> {
        self.take_if(|it| it != "{" && it != "}").ok_or_else(|| self.expected(what))
    }

    /// The next word, if it is neither a brace nor a number.
    pub(super) fn name(&mut self) -> Option<&'a str> {
        self.take_if(|it| {
            !it.starts_with(|first: char| first.is_ascii_digit() || "{}-+.".contains(first))
        })
    }

    /// An opening brace, after a `tag` that may be left out.
    pub(super) fn open(&mut self, tag: Option<&str>) -> Result<()> {
        tag.map(|tag| self.skip(tag));
        if self.skip("{") {
            Ok(())
        } else {
            Err(self.expected(&tag.map_or("`{`".into(), |tag| format!("`{tag}: {{`"))))
        }
    }

    pub(super) fn close(&mut self) -> Result<()> {
        if self.skip("}") { Ok(()) } else { Err(self.expected("`}`")) }
    }

    /// Whether a list has more items; if not, it is closed.
    pub(super) fn goes_on(&mut self) -> Result<bool> {
        match self.peek() {
            None | Some("}") => self.close().map(|()| false),
            _ => Ok(true),
        }
    }

    /// The rest of an open list of words.
    pub(super) fn list(&mut self) -> Result<Vec<&'a str>> {
        let mut list = Vec::new();
        while self.goes_on()? {
            memory::reserve(&mut list, 1, "a list")?;
            list.push(self.word("a name or a number")?);
        }
        Ok(list)
    }

    pub(super) fn end(&mut self) -> Result<()> {
        if self.peek().is_none() { Ok(()) } else { Err(self.expected("the end of the file")) }
    }
}
