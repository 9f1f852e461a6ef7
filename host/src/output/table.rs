//! Answers as CSV, for spreadsheets.

use std::io::{self, Write};

use crate::instance::Kind;
use crate::{Content, Instance, Solution, VariableValue};

/// The first two headings of each kind of table.
pub(super) const HEADINGS: [(Content, [&str; 2]); 3] = [
    (Content::Graph, ["vertex", "part"]),
    (Content::Model, ["variable", "value"]),
    (Content::Points, ["axis", "corner"]),
];
/// The row after a corner's axes, which holds its [`box_kind`].
pub(super) const BOX_ROW: &str = "box";
/// Tells a spreadsheet that the rest of a cell is text.
pub(super) const TEXT_MARK: char = '\'';

pub(super) fn box_kind(closed: bool) -> &'static str {
    if closed { "closed" } else { "open" }
}

/// A label as a cell that a spreadsheet leaves alone.
///
/// Spreadsheets run what starts with `=`, `+`, `-` or `@`, and turn `007`, `1e5`, `MAR1` or `TRUE`
/// into numbers, dates and truth values.
fn cell(label: VariableValue) -> String {
    const WORDS: [&str; 14] = [
        "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec", "true",
        "false",
    ];
    let VariableValue::Text(text) = label else { return label.to_string() };
    let is_plain_number = text.parse::<u32>().is_ok_and(|number| number.to_string() == text);
    let lower = text.to_lowercase();
    let may_be_converted = |word: &&str| match word.len() {
        3 => lower.starts_with(word) && lower.ends_with(|last: char| last.is_ascii_digit()),
        _ => lower == *word,
    };
    let is_safe = is_plain_number
        || text.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && !WORDS.iter().any(may_be_converted);
    in_quotes_if_needed(if is_safe { text.to_owned() } else { format!("{TEXT_MARK}{text}") })
}

/// A spreadsheet may split a row at other marks than our comma. What followed one in a name would
/// become a cell of its own, and perhaps a formula.
fn in_quotes_if_needed(text: String) -> String {
    match text.contains(|it: char| it.is_whitespace() || ",;:|\"".contains(it)) {
        true => format!("\"{}\"", text.replace('"', "\"\"")),
        false => text,
    }
}

impl Solution {
    /// Writes a table with a row for each vertex, variable or axis, and a column for each answer.
    pub fn write_csv(&self, instance: &Instance, mut to: impl Write) -> io::Result<()> {
        let (_, [subject, value]) = match &*instance.0 {
            Kind::Cut(_) => HEADINGS[0],
            Kind::Model(_) | Kind::Dense(_) => HEADINGS[1],
            Kind::Points(_) => HEADINGS[2],
        };
        let mut columns: Vec<Box<dyn Iterator<Item = (String, String)>>> = Vec::new();
        for answer in self.answers() {
            columns.push(match instance.anchored_box(answer) {
                Some(region) => {
                    let axes = (1..)
                        .zip(region.corner)
                        .map(|(axis, x): (u32, f64)| (axis.to_string(), x.to_string()));
                    Box::new(axes.chain([(BOX_ROW.into(), box_kind(region.closed).into())]))
                }
                None => Box::new(
                    instance.values(answer).map(|(name, value)| (cell(name.into()), cell(value))),
                ),
            });
        }
        // Without a byte-order mark, Excel reads anything beyond ASCII in a legacy code page.
        let mut labels = self
            .answers()
            .flat_map(|answer| instance.values(answer))
            .flat_map(|(name, value)| [name.into(), value]);
        if labels.any(|label| matches!(label, VariableValue::Text(text) if !text.is_ascii())) {
            write!(to, "\u{feff}")?;
        }
        let mut writer =
            csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Never).from_writer(to);
        let later = (2..=columns.len()).map(|place| format!("{value} {place}"));
        writer.write_record([subject.to_owned(), value.to_owned()].into_iter().chain(later))?;
        while let Some(row) = columns.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>() {
            writer
                .write_record([&row[0].0].into_iter().chain(row.iter().map(|(_, value)| value)))?;
        }
        writer.flush()
    }
}
