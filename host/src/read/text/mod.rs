//! The one text layer under all readers: bytes, encodings, lines, tokens and tables.

mod bytes;
mod cells;
mod decode;
mod table;
mod tokens;

use std::ops::Range;

pub(crate) use bytes::{
    decompress, expansion_limit, load, read_at_most, too_expanded, unpacked, unreadable,
};
pub(crate) use cells::{
    attributes, join_quoted_lines, quoted_cells, split_outside_brackets, weight_attribute,
    without_attributes, words_and_tuples,
};
pub(crate) use decode::decode;
pub(crate) use table::{Row, Table};
pub(crate) use tokens::{Tokens, parse_count, parse_index};

use crate::error::Result;
use crate::{Error, Number};

pub(crate) type Triple = (usize, usize, Number);

/// A line of a file, trimmed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line<'a> {
    /// Counted from 1.
    pub(crate) number: usize,
    pub(crate) text: &'a str,
}

impl<'a> Line<'a> {
    pub(crate) fn error(self, cause: impl std::fmt::Display) -> Error {
        Error::new(cause).at_line(self.number)
    }

    /// Gives this line's number to an error that has none.
    pub(crate) fn locate<T>(self, result: Result<T>) -> Result<T> {
        result.map_err(|error| error.at_line(self.number))
    }

    pub(crate) fn tokens(self) -> Tokens<'a, std::iter::Empty<Self>> {
        Tokens::of_line(self)
    }

    pub(crate) fn words(self) -> std::str::SplitWhitespace<'a> {
        self.text.split_whitespace()
    }

    /// The line as `i j w`, if it is that in few and plain digits. That is far quicker than its tokens.
    #[inline]
    fn plain_triple(self) -> Option<(usize, usize, i32)> {
        const MOST_DIGITS: usize = 9;
        fn digits(bytes: &[u8]) -> Option<(i32, &[u8])> {
            let (mut count, mut value) = (0, 0i32);
            while let Some(digit @ b'0'..=b'9') = bytes.get(count) {
                (count, value) =
                    (count + 1, value.wrapping_mul(10).wrapping_add((digit - b'0').into()));
            }
            (1..=MOST_DIGITS).contains(&count).then(|| (value, &bytes[count..]))
        }
        fn index(bytes: &[u8]) -> Option<(usize, &[u8])> {
            let (index, [b' ' | b'\t', rest @ ..]) = digits(bytes)? else { return None };
            Some((index as usize, rest.trim_ascii_start()))
        }
        let (i, rest) = index(self.text.as_bytes())?;
        let (j, rest) = index(rest)?;
        let is_negative = rest.first() == Some(&b'-');
        let (size, []) = digits(&rest[usize::from(is_negative)..])? else { return None };
        Some((i, j, if is_negative { -size } else { size }))
    }

    /// Two of `what`, which are numbered within `range` and counted from its start, and a weight.
    #[inline]
    pub(crate) fn triple(self, what: &str, range: Range<usize>) -> Result<Triple> {
        if let Some((i, j, weight)) = self.plain_triple()
            && range.contains(&i)
            && range.contains(&j)
        {
            return Ok((i - range.start, j - range.start, weight.into()));
        }
        let mut tokens = self.tokens();
        let triple = (
            tokens.index(what, range.clone())?,
            tokens.index(what, range)?,
            tokens.number("a weight")?,
        );
        tokens.end().map(|()| triple)
    }

    /// Whether the line begins with these words, in any letter case.
    pub(crate) fn starts_with(self, expected: &[&str]) -> bool {
        let mut words = self.words();
        expected
            .iter()
            .all(|word| words.next().is_some_and(|found| found.eq_ignore_ascii_case(word)))
    }

    /// The line without a comment that `mark` starts, at its beginning or after a space.
    pub(crate) fn before(self, mark: char) -> Self {
        let starts_word =
            |&at: &usize| self.text[..at].chars().next_back().is_none_or(char::is_whitespace);
        let end = self.text.match_indices(mark).map(|(at, _)| at).find(starts_word);
        Self { text: end.map_or(self.text, |end| self.text[..end].trim_end()), ..self }
    }
}

/// Every line of `text`, blank ones too.
pub(crate) fn all_lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let (mut rest, mut number) = (text, 0);
    std::iter::from_fn(move || {
        (!rest.is_empty()).then_some(())?;
        let (line, after) = rest.split_at(line_length(rest.as_bytes()));
        (rest, number) = (after.get(1..).unwrap_or_default(), number + 1);
        let is_trimmed = [line.bytes().next(), line.bytes().next_back()]
            .iter()
            .flatten()
            .all(u8::is_ascii_graphic);
        Some(Line { number, text: if is_trimmed { line } else { line.trim() } })
    })
}

/// Most lines are so short that the library's search takes longer to start than this does to end.
#[inline]
fn line_length(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, tail) = bytes.as_chunks();
    for (place, &word) in words.iter().enumerate() {
        // The lowest bit that is set marks the first byte that has become 0.
        let word = u64::from_le_bytes(word) ^ (ONES * u64::from(b'\n'));
        if let ends @ 1.. = word.wrapping_sub(ONES) & !word & (ONES << 7) {
            return 8 * place + ends.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + tail.iter().take_while(|&&byte| byte != b'\n').count()
}

/// The lines that are neither blank nor begin with one of `comment_marks`. A `#` that begins a
/// word starts a comment in every format.
pub(crate) fn lines<'a>(
    text: &'a str,
    comment_marks: &'static [char],
) -> impl Iterator<Item = Line<'a>> + Clone {
    let has_comments = text.contains('#');
    (all_lines(text).map(move |line| if has_comments { line.before('#') } else { line }))
        .filter(move |line| !line.text.is_empty() && !line.text.starts_with(comment_marks))
}

/// The first of `lines`, which should hold `header`.
pub(crate) fn header<'a>(
    lines: &mut impl Iterator<Item = Line<'a>>,
    header: &str,
) -> Result<Line<'a>> {
    lines.next().ok_or_else(|| Error::new(format!("the file has no header `{header}`")).at_line(1))
}

/// Holds the entries of a file to the number that its header announces.
pub(crate) struct Announced {
    header_line: usize,
    expected: usize,
    seen: usize,
    what: &'static str,
}

impl Announced {
    pub(crate) fn new(header: Line, expected: usize, what: &'static str) -> Self {
        Self { header_line: header.number, expected, seen: 0, what }
    }

    /// Counts the entry on `line`.
    pub(crate) fn count(&mut self, line: usize) -> Result<()> {
        let Self { header_line, expected, what, .. } = *self;
        self.seen += 1;
        if self.seen <= expected {
            return Ok(());
        }
        Err(Error::new(format!(
            "there are more {what} than the {expected} that line {header_line} announces"
        ))
        .at_line(line)
        .help("correct the count in the header, or remove the extra lines"))
    }

    pub(crate) fn finish(self) -> Result<()> {
        let Self { header_line, expected, seen, what } = self;
        if seen == expected {
            return Ok(());
        }
        Err(Error::new(format!("the header announces {expected} {what}, but the file has {seen}"))
            .at_line(header_line)
            .help("the file may be cut short; if it is whole, correct the count"))
    }
}
