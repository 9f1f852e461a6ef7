//! The statements that hold expressions: `row`, `soft`, `let`, `cost` and `goal`.

use super::factors::check_name;
use super::parser::{Item, Parser, Reading};
use super::scanner::{Named, Names, Scanner};
use crate::error::{Result, ensure, quoted};
use crate::number::{Figure, Floats};
use crate::read::text::Line;
use crate::{Error, Expression, Model, Number, Row, Sense};

const MOST_WARNINGS: usize = 5;

/// All that statements add to.
pub(super) struct Reader<'w> {
    pub(super) model: Model,
    pub(super) names: Names,
    pub(super) has_counted_changes: bool,
    pub(super) warnings: &'w mut Vec<String>,
}

/// The direction that a `keyword` in lower case states.
pub(super) fn sense_of(keyword: &str) -> Option<Sense> {
    match keyword {
        "minimize" | "minimise" => Some(Sense::Minimize),
        "maximize" | "maximise" => Some(Sense::Maximize),
        _ => None,
    }
}

impl Reader<'_> {
    pub(super) fn warn(&mut self, line: Line, warning: &str) {
        let is_due = self.warnings.len() < MOST_WARNINGS;
        self.warnings.extend(is_due.then(|| format!("line {}: {warning}", line.number)));
    }

    /// `line` is what follows the `keyword`, and may run on over the `later` ones. With no keyword, it is a term.
    pub(super) fn statement<'a, L: Iterator<Item = Line<'a>> + Clone>(
        &mut self,
        keyword: &str,
        line: Line<'a>,
        later: &mut L,
    ) -> Result<()> {
        let (head, body) = match line.text.split_once(':') {
            _ if keyword.is_empty() => ("", line.text),
            Some(parts) => parts,
            None => {
                return Err(Error::new(format!(
                    "a `:` should come before the terms of a {}",
                    keyword.replace("soft", "row")
                )));
            }
        };
        let head = Line { text: head, ..line };
        let mut attempt = |reading: Reading, may_run_on: bool| {
            let scanner = Scanner { line: Line { text: body, ..line }, later: later.clone() };
            let mut parser = Parser::new(scanner, &mut self.model, &self.names, reading);
            let named = match keyword {
                "row" | "soft" => {
                    row(&mut parser, head, keyword == "soft", may_run_on).map(|()| None)
                }
                "" => term(&mut parser).map(|()| None),
                _ => value(&mut parser, keyword, head),
            };
            parser.scanner.line.locate(named).map(|named| (named, parser.scanner.later))
        };
        // A row that finds no relation on later lines may be whole without one, as `any(x, y)` is.
        let goes_on = |next: Line| {
            next.words().next().is_some_and(|it| ["+", "-", "<=", "=", ">="].contains(&it))
        };
        let may_end = !later.clone().next().is_some_and(goes_on);
        let exact = attempt(Figure::written, true).or_else(|fault| {
            may_end.then(|| attempt(Figure::written, false).ok()).flatten().ok_or(fault)
        });
        let (named, rest) = match exact {
            Ok(read) => read,
            // If doubles make it readable, its fault was the number of its digits.
            Err(fault) => {
                let as_double: Reading =
                    |word| word.parse().map(|it| Figure::rounded(it, Floats::Unknown));
                let read = attempt(as_double, true).map_err(|_| fault)?;
                self.warn(line, "the row has too many digits to add up exactly, so its numbers count as rounded");
                read
            }
        };
        self.has_counted_changes |=
            !self.model.earlier.is_empty() && body.to_ascii_lowercase().contains("changes(");
        self.names.extend(named);
        *later = rest;
        Ok(())
    }
}

fn end<'a>(parser: &mut Parser<'a, '_, impl Iterator<Item = Line<'a>>>) -> Result<()> {
    parser.scanner.line.tokens().end()
}

/// A line of the objective: one weight times factors.
fn term<'a>(parser: &mut Parser<'a, '_, impl Iterator<Item = Line<'a>>>) -> Result<()> {
    let mut product = Expression::default();
    parser.term(&mut product, false)?;
    end(parser).map_err(|error| {
        error.help("a line holds one term; a sum needs `cost :`, and a comparison `row :`")
    })?;
    parser.model.add_expression(product)
}

/// If it `may_run_on`, its terms do so over lines, up to the last relation.
fn row<'a>(
    parser: &mut Parser<'a, '_, impl Iterator<Item = Line<'a>>>,
    head: Line<'a>,
    is_soft: bool,
    may_run_on: bool,
) -> Result<()> {
    let mut words = head.tokens();
    let price = is_soft.then(|| words.number("the price")).transpose()?;
    let mut row = words.next().map_or_else(Row::new, Row::named);
    words.end()?;
    (row.demand.line, row.demand.price) = (head.number, price);

    let is_number = |word: &str| word.parse::<Number>().is_ok();
    let first_words: Vec<_> = parser.scanner.line.words().take(4).collect();
    let is_range = match first_words[..] {
        [_, _, bound] if is_number(bound) => false,
        [lower, "<=", ..] => is_number(lower),
        _ => false,
    };
    parser.runs_on = may_run_on;
    let left = parser.sum(false)?;
    let condition = match (parser.relation()?, left) {
        (Some(relation), left) => {
            parser.runs_on &= is_range;
            let condition = parser.compare(left, relation)?;
            if parser.runs_on {
                return Err(parser.missing("`<=`"));
            }
            condition
        }
        (None, Item::Condition(condition)) if !may_run_on => condition,
        (None, _) => return Err(parser.missing("`<=`, `=` or `>=`")),
    };
    parser.runs_on = false;
    row = row.stating(condition);
    while parser.take(&["if"])?.is_some() {
        row = row.only_if(parser.condition()?);
    }
    end(parser)?;
    head.locate(parser.model.add_row(row))
}

/// Returns what a `let` has named.
fn value<'a>(
    parser: &mut Parser<'a, '_, impl Iterator<Item = Line<'a>>>,
    keyword: &str,
    head: Line<'a>,
) -> Result<Option<(String, Named)>> {
    let mut words = head.tokens();
    let sense = (keyword == "goal").then(|| {
        let word = words.word("`minimize` or `maximize`")?;
        sense_of(&word.to_ascii_lowercase()).ok_or_else(|| {
            Error::new(format!("`minimize` or `maximize` should come before {}", quoted(word)))
        })
    });
    let sense = sense.transpose()?;
    let name =
        if ["let", "goal"].contains(&keyword) { Some(words.word("a name")?) } else { words.next() };
    words.end()?;
    let item = parser.comparison()?;
    let condition = if let Item::Condition(it) = &item { Some(it.clone()) } else { None };
    let value = parser.value(item)?;
    end(parser)?;
    let model = &mut *parser.model;
    head.locate(match (name, sense) {
        (Some(name), Some(sense)) => model.add_goal(name, sense, &value),
        (Some(name), _) if keyword == "let" => {
            check_name(name)?;
            ensure!(name.parse::<Number>().is_err(), "the name {} is a number", quoted(name));
            model.show(name, &value)
        }
        (Some(name), _) => model.add_cost(name, &value),
        (None, _) => model.add_expression(&value),
    })?;
    // Its uses share one derived value.
    let condition = condition
        .map(|it| if value.term_count() <= 2 { value.clone().at_least(1).logical() } else { it });
    Ok(name.filter(|_| keyword == "let").map(|name| (name.into(), (value, condition))))
}
