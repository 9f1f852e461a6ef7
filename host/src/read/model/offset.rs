//! A constant that a file states in a comment, since its format has no place for one.

use crate::error::{Result, quoted};
use crate::read::text::{Line, all_lines};
use crate::{Model, Number};

const NAMES: [&str; 8] = [
    "offset",
    "objectiveoffset",
    "energyoffset",
    "constantoffset",
    "objoffset",
    "constant",
    "objectiveconstant",
    "constantterm",
];

/// The number that follows one of the names in `comment`, and whether nothing else is said there.
fn stated(comment: &str) -> Option<(Number, bool)> {
    let words: Vec<_> = comment
        .split(|it: char| it.is_whitespace() || "=:,;()".contains(it))
        .filter(|it| !it.is_empty())
        .collect();
    (1..words.len()).find_map(|at| {
        let name = |count: usize| {
            words[at.saturating_sub(count)..at]
                .concat()
                .to_ascii_lowercase()
                .replace(['_', '-'], "")
        };
        let count = [2, 1].into_iter().find(|&count| NAMES.contains(&&*name(count)))?;
        let is_setting = comment.contains('=') && words.len() % 2 == 0;
        Some((words[at].parse().ok()?, is_setting || words.len() == at + 1 && at <= count))
    })
}

/// Adds the offset, if a comment plainly gives one and the format `has_no_constant`; else warns of it.
pub(in crate::read) fn add_stated(
    model: &mut Model,
    text: &str,
    has_no_constant: bool,
    warnings: &mut Vec<String>,
) -> Result<()> {
    fn comment(line: Line<'_>) -> Option<&str> {
        line.text.strip_prefix(['#', '%', '*', '\\']).or(line.text.strip_prefix("c "))
    }
    // It stands above the data or below it.
    let above = all_lines(text)
        .take(200)
        .filter_map(|line| Some((format!("line {}", line.number), comment(line)?)));
    let below = text.lines().rev().take(3).filter_map(|text| {
        Some(("at the end".into(), comment(Line { text: text.trim(), number: 0 })?))
    });
    let Some((place, comment, (offset, is_plain))) =
        above.chain(below).find_map(|(place, it)| Some((place, it.trim(), stated(it)?)))
    else {
        return Ok(());
    };
    if is_plain && has_no_constant {
        warnings.push(format!("{place}: the comment's offset of {offset} is added to every value"));
        model.add_term(offset, [])?;
    } else if offset != Number::ZERO {
        warnings
            .push(format!("{place}: {} is a comment, and no value includes it", quoted(comment)));
    }
    Ok(())
}
