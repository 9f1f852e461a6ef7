//! Words separated by white space, with errors that say what was expected and where.

use std::ops::Range;
use std::str::SplitWhitespace;

use super::Line;
use crate::error::{Result, ensure, quoted};
use crate::{Error, Number, limits};

/// The words of one line, or of all that `lines` yields.
#[derive(Clone)]
pub(crate) struct Tokens<'a, L> {
    words: SplitWhitespace<'a>,
    lines: L,
    line: usize,
    /// What a missing word runs into.
    extent: &'static str,
}

impl<'a> Tokens<'a, std::iter::Empty<Line<'a>>> {
    pub(super) fn of_line(line: Line<'a>) -> Self {
        Self { words: line.words(), lines: std::iter::empty(), line: line.number, extent: "line" }
    }
}

impl<'a, L: Iterator<Item = Line<'a>>> Iterator for Tokens<'a, L> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            if let Some(word) = self.words.next() {
                return Some(word);
            }
            let line = self.lines.next()?;
            (self.words, self.line) = (line.words(), line.number);
        }
    }
}

impl<'a, L: Iterator<Item = Line<'a>>> Tokens<'a, L> {
    pub(crate) fn across(lines: L) -> Self {
        Self { words: "".split_whitespace(), lines, line: 1, extent: "file" }
    }

    /// The line of the last word.
    pub(crate) fn line(&self) -> usize {
        self.line
    }

    pub(crate) fn locate<T>(&self, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at_line(self.line))
    }

    pub(crate) fn word(&mut self, what: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| {
            Error::new(format!("the {} ends where {what} should follow", self.extent))
                .at_line(self.line)
        })
    }

    pub(crate) fn number(&mut self, what: &str) -> Result<Number> {
        let word = self.word(what)?;
        self.locate(word.parse().and_then(Number::checked))
    }

    /// The number of `what`, which is at most `limit`.
    pub(crate) fn quantity(&mut self, what: &str, limit: usize) -> Result<usize> {
        let word = self.next().map_or_else(|| self.word(&format!("the number of {what}")), Ok)?;
        self.locate(parse_count(word, what, limit))
    }

    /// A `what` numbered within `range`, counted from the range's start.
    pub(crate) fn index(&mut self, what: &str, range: Range<usize>) -> Result<usize> {
        let word = self.next().map_or_else(|| self.word(&format!("a {what}")), Ok)?;
        self.locate(parse_index(word, what, range))
    }

    /// Refuses anything that is left on the current line.
    pub(crate) fn end_line(self) -> Result<()> {
        Tokens { words: self.words, lines: std::iter::empty(), line: self.line, extent: "line" }
            .end()
    }

    /// Refuses anything that is left.
    pub(crate) fn end(&mut self) -> Result<()> {
        let Some(word) = self.next() else { return Ok(()) };
        let cause = format!("the {} should end before {}", self.extent, quoted(word));
        Err(Error::new(cause).at_line(self.line))
    }
}

/// A whole number, which numerical programs may write as `3.0` or `3e0`.
fn parse_whole(word: &str) -> Option<i128> {
    match word.parse() {
        Ok(Number::Integer(whole)) => Some(whole),
        _ => None,
    }
}

pub(crate) fn parse_count(word: &str, what: &str, limit: usize) -> Result<usize> {
    match parse_whole(word) {
        Some(count @ 0..) => limits::check(count, limit, what),
        _ => Err(Error::new(format!("{} is no number of {what}", quoted(word)))),
    }
}

pub(crate) fn parse_index(word: &str, what: &str, range: Range<usize>) -> Result<usize> {
    let quick = word.parse::<u32>().ok().map(i128::from);
    let index = quick.or_else(|| parse_whole(word));
    let index = index.ok_or_else(|| Error::new(format!("{} is no {what} number", quoted(word))))?;
    ensure!(!range.is_empty(), "{what} {index} is out of range: there are none");
    let (first, last) = (range.start as i128, range.end as i128 - 1);
    ensure!(
        (first..=last).contains(&index),
        "{what} {index} is out of the range {first} to {last}"
    );
    Ok((index - first) as usize)
}
