//! The words and symbols of the CPLEX LP format.

use crate::error::Result;
use crate::read::model::constraint::Relation;
use crate::read::text::Line;
use crate::{Number, Sense};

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
    /// Whether it stands alone at the margin, as keywords do.
    pub(super) is_heading: bool,
}

/// A keyword comes before those that it begins with.
#[rustfmt::skip]
const KEYWORDS: [(&[&str], Section); 9] = [
    (
        &[
            "minimize multi-objectives", "maximize multi-objectives", "semi-continuous", "semicontinuous",
            "semi-integers", "semi-integer", "semis", "semi", "s.c.", "s.i.", "partial integers", "p.i.",
            "general constraints", "general constraint", "gencons", "g.c.", "pwlobj", "pwl", "scenario",
        ],
        Section::Unsupported,
    ),
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(Sense::Maximize)),
    (
        &[
            "subject to", "subject to:", "such that", "such that:", "s.t.", "st.", "st",
            "lazy constraints", "user cuts",
        ],
        Section::Rows,
    ),
    (&["bounds", "bound"], Section::Bounds),
    (&["binaries", "binary", "bins", "bin"], Section::Binaries),
    (&["generals", "general", "gens", "gen", "integers", "integer", "ints", "int"], Section::Integers),
    (&["sos"], Section::Sets),
    (&["end"], Section::End),
];

impl Section {
    /// Whether it only lists variables.
    pub(super) fn is_list(self) -> bool {
        matches!(self, Self::Binaries | Self::Integers)
    }
}

/// The section that `text` opens, and the text after its keyword.
pub(super) fn section(text: &str) -> Option<(Section, &str)> {
    let initial = text.bytes().next()?.to_ascii_lowercase();
    let after = |keyword: &str| {
        (keyword.bytes().next() == Some(initial)).then_some(())?;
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
        let takes_signs =
            matches!(section, Section::Objective(_) | Section::Rows | Section::Bounds);
        let goes_on = !takes_signs && rest.starts_with(['+', '-']);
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

pub(super) fn next_token(text: &str) -> Result<(Token, usize)> {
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

/// The section that `line` opens, its keyword, and the rest of the line.
pub(super) fn heading(line: Line<'_>) -> Option<(Section, &str, &str)> {
    let code = line.text.split('\\').next().unwrap_or_default();
    let (section, after) = section(code)?;
    let (keyword, rest) = line.text.split_at(code.len() - after.len());
    // Gurobi adds how lazy the rows are.
    let is_level = matches!(after.trim_end(), "1" | "2" | "3") && keyword.starts_with(['l', 'L']);
    Some((section, keyword.trim(), if is_level { "" } else { rest }))
}
