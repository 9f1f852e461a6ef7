//! The `row` and `soft` statements of the `poly` format.

use super::poly::factors;
use crate::error::{Result, ensure, quoted};
use crate::read::text::{Line, Tokens};
use crate::{Error, Model, Number, Row};

const RELATIONS: [&str; 3] = ["<=", "=", ">="];

/// `text` follows the keyword. The terms may run on over the `later` lines, up to the last bound.
pub(super) fn row<'a>(
    line: Line<'a>,
    text: &'a str,
    is_soft: bool,
    later: &mut impl Iterator<Item = Line<'a>>,
    model: &mut Model,
) -> Result<()> {
    let (head, body) = text
        .split_once(':')
        .ok_or_else(|| Error::new("a `:` should come before the terms of a row"))?;
    let mut head = Line { text: head, ..line }.tokens();
    let price = is_soft.then(|| head.number("the price")).transpose()?;
    let mut row = head.next().map_or_else(Row::new, Row::named);
    head.end()?;
    (row.line, row.price) = (Some(line.number), price);

    let is_number = |word: &str| word.parse::<Number>().is_ok();
    let is_range = match body.split_whitespace().take(4).collect::<Vec<_>>()[..] {
        [_, _, bound] if is_number(bound) => false,
        [lower, "<=", ..] => is_number(lower),
        _ => false,
    };
    let mut tokens = Tokens::across([Line { text: body, ..line }].into_iter().chain(later));
    if is_range {
        row.lower = Some(tokens.number("the lower bound")?);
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
            _ => {
                tokens.locate(add_term(&mut row, sign.take(), &std::mem::take(&mut term), model))?
            }
        }
        match word {
            _ if is_signed => term.push(word),
            "+" | "-" => sign = Some(if word == "+" { Number::ONE } else { -Number::ONE }),
            _ => break word,
        }
    };
    ensure!(!is_range || relation == "<=", "a range is written `a <= terms <= b`");
    let bound = tokens.number("the bound")?;
    tokens.end_line()?;
    model.add_row(match relation {
        "<=" => row.at_most(bound),
        ">=" => row.at_least(bound),
        _ => row.equal_to(bound),
    })
}

fn add_term(row: &mut Row, sign: Option<Number>, words: &[&str], model: &Model) -> Result<()> {
    let weight = words[0].parse::<Number>().ok();
    let (values, literals) = factors(words[usize::from(weight.is_some())..].iter().copied(), model)
        .map_err(|error| error.help("put spaces around each sign and relation"))?;
    row.add_value_term(
        sign.unwrap_or(Number::ONE) * weight.unwrap_or(Number::ONE),
        &values,
        &literals,
    );
    Ok(())
}
