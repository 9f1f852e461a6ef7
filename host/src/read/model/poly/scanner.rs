//! The words of an expression. A name may hold brackets and commas, so declared names come first.

use std::collections::HashMap;

use super::factors::literal;
use crate::error::{Result, quoted};
use crate::instance::Coding;
use crate::read::text::Line;
use crate::{Condition, Error, Expression, Group, Literal, Model, Number};

const SIGNS: [char; 5] = ['<', '>', '+', '-', '*'];
const MARKS: [char; 4] = ['(', ')', ',', ':'];
/// A name that touches a bracket or a comma may hold so many itself.
const MOST_MARKS: usize = 16;
pub(super) const FUNCTIONS: [&str; 8] =
    ["max", "min", "abs", "count", "any", "all", "lookup", "changes"];

/// What a `let` stands for: a value, and if it is one, its condition.
pub(super) type Named = (Expression, Option<Condition>);
pub(super) type Names = HashMap<String, Named>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token<'a> {
    Number(&'a str),
    Literal(Literal),
    /// A spin or an integer.
    Value(Group),
    /// A group of named choices.
    Group(Group),
    Named(&'a str),
    /// With its opening bracket.
    Function(&'static str),
    /// A sign, a relation, a mark, `!` or `if`.
    Symbol(&'a str),
    End,
}

#[derive(Clone)]
pub(super) struct Scanner<'a, L> {
    /// What is left of the present line.
    pub(super) line: Line<'a>,
    pub(super) later: L,
}

impl<'a, L: Iterator<Item = Line<'a>>> Scanner<'a, L> {
    /// The next word, which is on a later line only if it `may_cross`.
    pub(super) fn word(&mut self, may_cross: bool) -> Option<&'a str> {
        self.line.text = self.line.text.trim_start();
        if self.line.text.is_empty() && may_cross {
            self.line = self.later.next()?;
        }
        self.line.words().next()
    }

    pub(super) fn skip(&mut self, length: usize) {
        self.line.text = &self.line.text[length..];
    }
}

/// The token that `word` begins with, and its length. Where a term `may_begin`, a number is a weight,
/// and elsewhere one without a sign is a name.
pub(super) fn token<'a>(
    word: &'a str,
    may_begin: bool,
    model: &Model,
    names: &Names,
) -> Result<(Token<'a>, usize)> {
    if ["+", "-", "<=", "=", ">="].contains(&word) {
        return Ok((Token::Symbol(word), word.len()));
    }
    let atom = |text: &'a str| {
        let is_signed = text.starts_with(['+', '-', '\u{2212}']);
        let is_number = (may_begin || is_signed)
            && !text.starts_with(char::is_alphabetic)
            && text.parse::<Number>().is_ok();
        if is_number { Some(Token::Number(text)) } else { factor(text, model, names) }
    };
    if let Some(whole) = atom(word) {
        return Ok((whole, word.len()));
    }
    let ends: Vec<_> = word.match_indices(MARKS).map(|it| it.0).take(MOST_MARKS).collect();
    let mut inner = ends.iter().rev().filter(|&&end| !word[end..].starts_with('('));
    if let Some(found) = inner.find_map(|&end| Some((atom(&word[..end])?, end))) {
        return Ok(found);
    }
    let head = &word[..ends.first().copied().unwrap_or(word.len())];
    let is_call = word[head.len()..].starts_with('(');
    match FUNCTIONS.into_iter().find(|it| it.eq_ignore_ascii_case(head)) {
        Some(function) if is_call => Ok((Token::Function(function), head.len() + 1)),
        Some(function) => {
            Err(Error::new(format!("a `(` should follow `{function}`, without a space")))
        }
        _ if word.starts_with(MARKS) => Ok((Token::Symbol(&word[..1]), 1)),
        _ if ["<", ">", "!=", "=="].contains(&word) => Ok((Token::Symbol(word), word.len())),
        _ if head.eq_ignore_ascii_case("if") => Ok((Token::Symbol("if"), 2)),
        _ if head.strip_prefix('!').is_some_and(|rest| is_call || names.contains_key(rest)) => {
            Ok((Token::Symbol("!"), 1))
        }
        _ if is_call && !head.contains(SIGNS) => {
            Err(Error::new(format!("{} is neither a variable nor a function", quoted(word)))
                .help(format!("the functions are {}", FUNCTIONS.join(", "))))
        }
        _ if head.contains(SIGNS) => Err(refusal(head, model)
            .help_instead("put spaces around each sign and relation, and no `*` between factors")),
        _ => Err(refusal(head, model)),
    }
}

fn refusal(word: &str, model: &Model) -> Error {
    literal(word, model)
        .err()
        .unwrap_or_else(|| Error::new(format!("{} cannot stand here", quoted(word))))
}

fn factor<'a>(text: &'a str, model: &Model, names: &Names) -> Option<Token<'a>> {
    if text.contains(['=', '!']) {
        return literal(text, model).ok().map(Token::Literal);
    }
    if names.contains_key(text) {
        return Some(Token::Named(text));
    }
    let group = model.group(text).ok()?;
    Some(match model.coding_of(group).ok()? {
        (Coding::Spin | Coding::From(_), _) => Token::Value(group),
        (Coding::Index, 2) => Token::Literal(group.is(1)),
        _ => Token::Group(group),
    })
}
