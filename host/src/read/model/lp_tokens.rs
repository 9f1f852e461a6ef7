//! The words and symbols of the CPLEX LP format.

use std::collections::HashMap;

use super::program::Relation;
use crate::error::Result;
use crate::read::text::all_lines;
use crate::{Number, Sense, memory};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Rows,
    Bounds,
    Binaries,
    Integers,
    Sets,
    Unsupported,
    End,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Token {
    Section(Section),
    Number(Number),
    Name,
    Relation(Relation),
    Symbol(char),
    Implies,
}

#[derive(Clone, Copy)]
pub(super) struct Lexeme<'a> {
    pub(super) token: Token,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

const KEYWORDS: [(&[&str], Section); 9] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(Sense::Maximize)),
    (
        &["subject to", "such that", "s.t.", "st.", "st", "lazy constraints", "user cuts"],
        Section::Rows,
    ),
    (&["bounds", "bound"], Section::Bounds),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (&["semi-continuous", "semis", "semi", "general constraints", "pwlobj"], Section::Unsupported),
    (&["generals", "general", "gen", "integers", "integer"], Section::Integers),
    (&["sos"], Section::Sets),
    (&["end"], Section::End),
];

/// The section that `text` opens, and the text after its keyword.
pub(super) fn section(text: &str) -> Option<(Section, &str)> {
    let after = |keyword: &str| {
        keyword.split(' ').try_fold(text, |rest, word| {
            let (found, rest) = rest.split_at_checked(word.len())?;
            let ends_here = rest.chars().next().is_none_or(char::is_whitespace);
            (found.eq_ignore_ascii_case(word) && ends_here).then(|| rest.trim_start())
        })
    };
    let found = KEYWORDS.iter().find_map(|(keywords, section)| {
        Some((*section, keywords.iter().find_map(|it| after(it))?))
    });
    // In `bin : x = 1` or `end <= 1` the word is a name.
    found.filter(|(section, rest)| {
        let goes_on = *section == Section::End && rest.starts_with(['+', '-']);
        !goes_on && !rest.starts_with([':', '<', '=', '>', '*', '^'])
    })
}

fn number_length(text: &str) -> usize {
    let digits = |from: usize| {
        text[from..]
            .find(|it: char| !it.is_ascii_digit() && it != '.')
            .map_or(text.len(), |at| from + at)
    };
    let mantissa = digits(0);
    let exponent = text[mantissa..]
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    match exponent {
        Some(rest) if rest.starts_with(|it: char| it.is_ascii_digit()) => {
            digits(text.len() - rest.len())
        }
        _ => mantissa,
    }
}

/// Brackets that touch a name are part of it, as in `x[1,2]`.
fn name_length(text: &str) -> usize {
    let mut depth = 0;
    let ends_name = |character: char| {
        depth += i32::from(character == '[') - i32::from(character == ']');
        depth < 0
            || character.is_whitespace()
            || character == '\\'
            || depth == 0 && "+-\u{2212}*^:<=>".contains(character)
    };
    text.find(ends_name).unwrap_or(text.len())
}

fn next_token(text: &str) -> Result<(Token, usize)> {
    let first = text.chars().next().unwrap_or(' ');
    Ok(match first {
        '0'..='9' | '.' => {
            let length = number_length(text);
            (Token::Number(text[..length].parse::<Number>()?.checked()?), length)
        }
        '<' | '=' | '>' => {
            let symbol = &text[..text.find(|it| !"<=>".contains(it)).unwrap_or(text.len())];
            let token = match symbol {
                "<" | "<=" | "=<" => Token::Relation(Relation::AtMost),
                ">" | ">=" | "=>" => Token::Relation(Relation::AtLeast),
                "=" | "==" => Token::Relation(Relation::Equal),
                _ => Token::Symbol(first),
            };
            (token, symbol.len())
        }
        '-' if text.starts_with("->") => (Token::Implies, 2),
        '\u{2212}' => (Token::Symbol('-'), first.len_utf8()),
        '+' | '-' | '*' | '^' | ':' | '[' | ']' | '/' => (Token::Symbol(first), 1),
        _ => (Token::Name, name_length(text)),
    })
}

/// Tells keywords from variables of the same spelling, which PuLP lists on lines of their own.
#[derive(Default)]
struct Homonyms<'a> {
    current: Option<Section>,
    /// The names so far that look like keywords, and whether each has been declared.
    names: HashMap<&'a str, bool>,
}

impl<'a> Homonyms<'a> {
    fn is_list(&self) -> bool {
        matches!(self.current, Some(Section::Binaries | Section::Integers))
    }

    fn is_name(&self, word: &str, after: &str) -> bool {
        let goes_on = after.starts_with(['+', '-']) || after.eq_ignore_ascii_case("free");
        self.names
            .get(word)
            .is_some_and(|&is_declared| if self.is_list() { !is_declared } else { goes_on })
    }

    fn note(&mut self, name: &'a str) {
        if name.len() <= 10 && section(name).is_some() {
            let is_list = self.is_list();
            *self.names.entry(name).or_default() |= is_list;
        }
    }
}

pub(super) fn lexemes(text: &str) -> Result<Vec<Lexeme<'_>>> {
    let (mut lexemes, mut homonyms, mut comment) = (Vec::new(), Homonyms::default(), None);
    for line in all_lines(text) {
        let mut rest = line.text;
        if let Some((section, after)) =
            section(rest.split('\\').next().unwrap_or_default()).filter(|_| comment.is_none())
        {
            let (keyword, tail) =
                rest.split_at(rest.find('\\').unwrap_or(rest.len()) - after.len());
            if !homonyms.is_name(keyword.trim(), after) {
                lexemes.push(Lexeme {
                    token: Token::Section(section),
                    text: keyword.trim(),
                    line: line.number,
                });
                (homonyms.current, rest) = (Some(section), tail);
            }
        }
        loop {
            if comment.is_some() {
                let Some((_, after)) = rest.split_once("*/") else { break };
                (comment, rest) = (None, after.trim_start());
            }
            if let Some(after) = rest.strip_prefix("/*") {
                (comment, rest) = (Some(line), after);
                continue;
            }
            if rest.is_empty() || rest.starts_with('\\') {
                break;
            }
            let (token, length) = line.locate(next_token(rest))?;
            if token == Token::Name && !rest[length..].trim_start().starts_with(':') {
                homonyms.note(&rest[..length]);
            }
            memory::reserve(&mut lexemes, 2, "the file's tokens")?;
            lexemes.push(Lexeme { token, text: &rest[..length], line: line.number });
            rest = rest[length..].trim_start();
        }
    }
    comment.map_or(Ok(lexemes), |line| Err(line.error("this comment has no `*/`")))
}
