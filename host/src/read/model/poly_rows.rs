//! The `row` and `soft` statements of the `poly` format.

use super::poly_factors::factors;
use crate::error::{Result, ensure, quoted};
use crate::number::{Figure, Floats};
use crate::read::text::{Line, Tokens};
use crate::{Error, Model, Number, Row};

const RELATIONS: [&str; 3] = ["<=", "=", ">="];
const MOST_WARNINGS: usize = 5;

/// `text` follows the keyword. The terms may run on over the `later` lines, up to the last bound.
pub(super) fn row<'a>(
    line: Line<'a>,
    text: &'a str,
    is_soft: bool,
    later: &mut (impl Iterator<Item = Line<'a>> + Clone),
    model: &mut Model,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let mut ahead = later.clone();
    match read_row(line, text, is_soft, &mut ahead, model, Figure::written) {
        Ok(()) => *later = ahead,
        // If doubles make it readable, its fault was the number of its digits.
        Err(fault) => {
            let as_double =
                |word: &str| word.parse().map(|it| Figure::rounded(it, Floats::Unknown));
            read_row(line, text, is_soft, later, model, as_double).map_err(|_| fault)?;
            warnings.extend(warnings.len().lt(&MOST_WARNINGS).then(|| format!(
                "line {}: the row has too many digits to add up exactly, so its numbers count as rounded",
                line.number
            )));
        }
    }
    Ok(())
}

type Reading = fn(&str) -> Result<Figure>;

fn figure<'a>(
    tokens: &mut Tokens<'a, impl Iterator<Item = Line<'a>>>,
    what: &str,
    reading: Reading,
) -> Result<Figure> {
    let word = tokens.word(what)?;
    tokens.locate(reading(word))
}

fn read_row<'a>(
    line: Line<'a>,
    text: &'a str,
    is_soft: bool,
    later: &mut impl Iterator<Item = Line<'a>>,
    model: &mut Model,
    reading: Reading,
) -> Result<()> {
    let (head, body) = text
        .split_once(':')
        .ok_or_else(|| Error::new("a `:` should come before the terms of a row"))?;
    let mut head = Line { text: head, ..line }.tokens();
    let price = is_soft.then(|| head.number("the price")).transpose()?;
    let mut row = head.next().map_or_else(Row::new, Row::named);
    head.end()?;
    (row.demand.line, row.demand.price) = (line.number, price);

    let is_number = |word: &str| word.parse::<Number>().is_ok();
    let is_range = match body.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        [_, _, bound] if is_number(bound) => false,
        [lower, "<=", ..] => is_number(lower),
        _ => false,
    };
    let mut tokens = Tokens::across([Line { text: body, ..line }].into_iter().chain(later));
    if is_range {
        row.demand.lower = Some(figure(&mut tokens, "the lower bound", reading)?);
        tokens.next();
    }
    let (mut sign, mut term) = (None, Vec::new());
    let relation = loop {
        let word = tokens.word("`<=`, `=` or `>=`")?;
        let is_signed = word.starts_with(['+', '-', '\u{2212}']) && is_number(word);
        if !is_signed && !RELATIONS.contains(&word) && word != "+" && word != "-" {
            term.push(word);
            continue;
        }
        match (&term[..], is_signed) {
            ([], false) if sign.is_some() => {
                return tokens.locate(Err(Error::new(format!(
                    "a term should come before {}",
                    quoted(word)
                ))));
            }
            ([], _) => {}
            _ => tokens.locate(add_term(
                &mut row,
                sign.take(),
                &std::mem::take(&mut term),
                model,
                reading,
            ))?,
        }
        match word {
            _ if is_signed => term.push(word),
            "+" | "-" => sign = Some(word),
            _ => break word,
        }
    };
    ensure!(!is_range || relation == "<=", "a range is written `a <= terms <= b`");
    let bound = figure(&mut tokens, "the bound", reading)?;
    tokens.end_line()?;
    row.demand.lower = (relation != "<=").then_some(bound).or(row.demand.lower);
    row.demand.upper = (relation != ">=").then_some(bound);
    model.add_row(row)
}

fn add_term(
    row: &mut Row,
    sign: Option<&str>,
    words: &[&str],
    model: &Model,
    reading: Reading,
) -> Result<()> {
    let has_weight = words[0].parse::<Number>().is_ok();
    let weight = if has_weight { reading(words[0])? } else { Figure::exact(Number::ONE) };
    let (values, literals) = factors(words[usize::from(has_weight)..].iter().copied(), model)
        .map_err(|error| error.help("put spaces around each sign and relation"))?;
    row.add_figure(if sign == Some("-") { -weight } else { weight }, &values, literals);
    Ok(())
}
