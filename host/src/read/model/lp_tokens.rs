//! The words and symbols of the CPLEX LP format.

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
}

#[derive(Clone, Copy)]
pub(super) struct Lexeme<'a> {
    pub(super) token: Token,
    pub(super) text: &'a str,
    pub(super) line: usize,
}

const KEYWORDS: [(&[&str], Section); 8] = [
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(Sense::Maximize)),
    (&["subject to", "such that", "s.t.", "st.", "st"], Section::Rows),
    (&["bounds", "bound"], Section::Bounds),
    (&["binaries", "binary", "bin"], Section::Binaries),
    (
        &[
            "sos",
            "semi-continuous",
            "semis",
            "semi",
            "lazy constraints",
            "user cuts",
            "general constraints",
            "pwlobj",
        ],
        Section::Unsupported,
    ),
    (&["generals", "general", "gen", "integers", "integer"], Section::Integers),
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
    found.filter(|(_, rest)| !rest.starts_with([':', '<', '=', '>', '*', '^']))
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
        '\u{2212}' => (Token::Symbol('-'), first.len_utf8()),
        '+' | '-' | '*' | '^' | ':' | '[' | ']' | '/' => (Token::Symbol(first), 1),
        _ => (Token::Name, name_length(text)),
    })
}

pub(super) fn lexemes(text: &str) -> Result<Vec<Lexeme<'_>>> {
    let mut lexemes = Vec::new();
    for line in all_lines(text) {
        let mut rest = line.text.split('\\').next().unwrap_or_default();
        if let Some((section, after)) = section(rest) {
            lexemes.push(Lexeme {
                token: Token::Section(section),
                text: rest[..rest.len() - after.len()].trim(),
                line: line.number,
            });
            rest = after;
        }
        while !rest.is_empty() {
            let (token, length) = line.locate(next_token(rest))?;
            memory::reserve(&mut lexemes, 2, "the file's tokens")?;
            lexemes.push(Lexeme { token, text: &rest[..length], line: line.number });
            rest = rest[length..].trim_start();
        }
    }
    Ok(lexemes)
}
