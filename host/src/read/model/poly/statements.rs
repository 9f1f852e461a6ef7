//! The statements that hold expressions: `row`, `soft`, `let`, `cost` and `goal`.

use super::factors::check_name;
use super::parser::{Item, Parser, Reading};
use super::scanner::{Named, Names, Scanner, Token, token};
use crate::error::{Result, ensure, quoted};
use crate::number::{Figure, Floats};
use crate::read::text::Line;
use crate::{Error, Model, Number, Row, Sense};

const MOST_WARNINGS: usize = 5;

/// All that statements add to.
pub(super) struct Reader<'w> {
    pub(super) model: Model,
    pub(super) names: Names,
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
        let mut attempt = |reading: Reading| {
            let scanner = Scanner { line: Line { text: body, ..line }, later: later.clone() };
            let mut parser = Parser::new(scanner, &mut self.model, &self.names, reading);
            let named = match keyword {
                "row" | "soft" => row(&mut parser, head, keyword == "soft").map(|()| None),
                _ => value(&mut parser, keyword, head),
            };
            parser.scanner.line.locate(named).map(|named| (named, parser.scanner.later))
        };
        let (named, rest) = match attempt(Figure::written) {
            Ok(read) => read,
            // If doubles make it readable, its fault was the number of its digits.
            Err(fault) => {
                let read =
                    attempt(|word| word.parse().map(|it| Figure::rounded(it, Floats::Unknown)))
                        .map_err(|_| fault)?;
                self.warnings.extend(self.warnings.len().lt(&MOST_WARNINGS).then(|| format!(
                    "line {}: the row has too many digits to add up exactly, so its numbers count as rounded",
                    line.number
                )));
                read
            }
        };
        self.names.extend(named);
        *later = rest;
        Ok(())
    }
}

fn end<'a>(parser: &mut Parser<'a, '_, impl Iterator<Item = Line<'a>>>) -> Result<()> {
    parser.scanner.line.tokens().end()
}

/// Its terms may run on over lines, up to the last relation.
fn row<'a>(
    parser: &mut Parser<'a, '_, impl Iterator<Item = Line<'a>>>,
    head: Line<'a>,
    is_soft: bool,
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
    // A row that is one `any` or `all` has no relation to wait for.
    let first = first_words.first().map_or("", |it| it.trim_start_matches('!'));
    parser.runs_on = !matches!(
        token(first, true, parser.model, &Names::new()),
        Ok((Token::Function("any" | "all"), _))
    );
    let left = parser.sum(false)?;
    let condition = match (parser.relation()?, left) {
        (Some(relation), left) => {
            parser.runs_on = is_range;
            let condition = parser.compare(left, relation).and_then(|it| match parser.runs_on {
                true => Err(parser.missing("`<=`")),
                false => Ok(it),
            });
            condition.map_err(|error| match is_range && parser.runs_on && parser.scanner.line.number > head.number {
                true => error.help_instead(format!("line {} begins a range, `a <= terms <= b`; for one bound, write `terms >= a`", head.number)),
                false => error,
            })?
        }
        (None, Item::Condition(condition))
            if !parser.runs_on
                || parser.scanner.word(false).is_some_and(|it| it.eq_ignore_ascii_case("if")) =>
        {
            condition
        }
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
    let condition =
        condition.map(|it| if value.term_count() <= 2 { value.clone().at_least(1) } else { it });
    Ok(name.filter(|_| keyword == "let").map(|name| (name.into(), (value, condition))))
}
