//! Nonlinear pseudo-Boolean programs.

use super::constraint::{Constraint, Relation, Term};
use super::program::{Column, Program};
use crate::error::{Result, ensure, quoted};
use crate::read::text::{all_lines, parse_count};
use crate::{Error, Model, Number, ReadOptions, Sense, limits};

/// Splits a word where `;`, `:` or a relation touches its neighbour, as in `>=2;`.
fn pieces(mut word: &str) -> impl Iterator<Item = &str> {
    let is_relation = |character: char| "<=>\u{2264}\u{2265}\u{2260}!".contains(character);
    std::iter::from_fn(move || {
        let end = match word.chars().next()? {
            ';' | ':' => Some(1),
            first if is_relation(first) => word.find(|next| !is_relation(next)),
            _ => word.find(|next| is_relation(next) || next == ';' || next == ':'),
        };
        let piece;
        (piece, word) = word.split_at(end.unwrap_or(word.len()));
        Some(piece)
    })
}

/// A statement up to its `;`.
#[derive(Default)]
struct Statement {
    name: Option<String>,
    line: usize,
    goal: Option<Sense>,
    terms: Vec<Term>,
    relation: Option<Relation>,
    is_strict: bool,
    bound: Option<Number>,
    /// A sign that stands apart from its number.
    sign: Option<Number>,
}

impl Statement {
    fn take(&mut self, piece: &str, program: &mut Program, line: usize) -> Result<()> {
        let sign = self.sign.take();
        let signed = |number: Number| sign.map_or(number, |sign| sign * number);
        let relation = [
            ("<=", Relation::AtMost),
            ("<", Relation::AtMost),
            (">", Relation::AtLeast),
            ("=", Relation::Equal),
            (">=", Relation::AtLeast),
            ("\u{2264}", Relation::AtMost),
            ("\u{2265}", Relation::AtLeast),
        ]
        .into_iter()
        .find_map(|(symbol, relation)| (symbol == piece).then_some(relation));
        let is_name = piece
            .trim_start_matches('~')
            .starts_with(|first: char| first.is_alphabetic() || first == '_');
        ensure!(self.bound.is_none(), "a `;` should come before {}", quoted(piece));
        match piece {
            _ if piece.starts_with('@') && self.terms.is_empty() && sign.is_none() => {
                self.name = Some(piece[1..].into())
            }
            _ if relation.is_none() && piece.starts_with(['<', '=', '>', '!', '\u{2260}']) => {
                return Err(Error::new(format!(
                    "{} is none of the relations `<`, `<=`, `=`, `>=` and `>`",
                    quoted(piece)
                )));
            }
            "+" | "-" | "\u{2212}" if sign.is_none() => {
                self.sign = Some(if piece == "+" { Number::ONE } else { -Number::ONE })
            }
            _ if relation.is_some()
                && self.relation.is_none()
                && self.goal.is_none()
                && sign.is_none() =>
            {
                (self.relation, self.is_strict) = (relation, matches!(piece, "<" | ">"))
            }
            _ if relation.is_some() => {
                return Err(Error::new(format!(
                    "{} is out of place; is a `;` missing?",
                    quoted(piece)
                )));
            }
            _ if self.relation.is_some() => {
                self.bound = Some(signed(piece.parse::<Number>()?.checked()?))
            }
            _ if is_name => {
                let name = piece.trim_start_matches('~');
                ensure!(name.parse::<f64>().is_err(), "{} is not a finite number", quoted(name));
                ensure!(
                    !name.contains(['*', '+', '^', '~', '\u{2212}']),
                    "{} is no name: put spaces between factors and terms",
                    quoted(name)
                );
                let sign = sign.or(self.terms.is_empty().then_some(Number::ONE));
                self.terms.extend(sign.map(|weight| Term { weight, factors: Vec::new() }));
                let variable = program.variable(name, line)?;
                if let Some(term) = self.terms.last_mut() {
                    term.factors.push((variable, (piece.len() - name.len()) % 2 == 1));
                }
            }
            _ => self.terms.push(Term {
                weight: signed(piece.parse::<Number>()?.checked()?),
                factors: Vec::new(),
            }),
        }
        Ok(())
    }

    fn end(self, program: &mut Program) -> Result<()> {
        match (self.goal, self.relation.zip(self.bound)) {
            _ if self.sign.is_some() => Err(Error::new("a sign has no number")),
            (Some(sense), _) => {
                program.sense = sense;
                self.terms
                    .into_iter()
                    .try_for_each(|term| program.add_to_objective(term, self.line))
            }
            (None, Some((relation, bound))) => {
                let mut row =
                    Constraint { terms: self.terms, ..Constraint::new(self.name, self.line) };
                match self.is_strict {
                    true => row.set_strict_bound(relation, bound)?,
                    false => row.set_bound(relation, bound),
                }
                program.add_constraint(row)
            }
            _ => Err(Error::new("a constraint needs a relation and a right-hand side")),
        }
    }
}

pub(in crate::read) fn read(text: &str, options: &ReadOptions) -> Result<Model> {
    let mut program = Program::default();
    declare_numbered(text, &mut program)?;
    let lines = all_lines(text).filter(|line| !line.text.starts_with(['*', '#']));
    let mut pieces = lines
        .flat_map(|line| line.words().flat_map(pieces).map(move |piece| (line, piece)))
        .peekable();
    let (mut open, mut has_objective) = (None::<Statement>, false);
    while let Some((line, piece)) = pieces.next() {
        let is_label = pieces.next_if(|next| next.1 == ":").is_some();
        line.locate(match (&mut open, piece) {
            (None, _) if is_label => {
                let goals = [("min", Sense::Minimize), ("max", Sense::Maximize)];
                let goal = goals
                    .into_iter()
                    .find(|goal| goal.0.eq_ignore_ascii_case(piece))
                    .map(|goal| goal.1);
                open = Some(Statement { line: line.number, goal, ..Statement::default() });
                match (goal, std::mem::replace(&mut has_objective, true)) {
                    (None, _) => {
                        Err(Error::new(format!("{} is neither `min:` nor `max:`", quoted(piece))))
                    }
                    (_, true) => Err(Error::new("the file has a second objective")),
                    _ => Ok(()),
                }
            }
            _ if is_label => Err(Error::new(format!("a `;` should come before {}", quoted(piece)))),
            (_, ";") => open.take().map_or(Ok(()), |statement| statement.end(&mut program)),
            _ => open
                .get_or_insert_with(|| Statement { line: line.number, ..Statement::default() })
                .take(piece, &mut program, line.number),
        })?;
    }
    match open {
        Some(statement) => {
            Err(Error::new("this statement has no `;` at its end").at_line(statement.line))
        }
        None => {
            refuse_swallowed_signs(&program)?;
            program.columns.iter_mut().for_each(Column::make_binary);
            program.into_model(options)
        }
    }
}

/// A name may hold a hyphen, but in `x1-2` or `x1-x2` that is a minus sign.
fn refuse_swallowed_signs(program: &Program) -> Result<()> {
    let is_operand = |part: &str| {
        part.is_empty()
            || part.parse::<f64>().is_ok()
            || program.find(part).is_some()
            || is_numbered(part)
    };
    let is_doubtful = |column: &&Column| {
        column.name.contains('-')
            && !column.name.contains(['[', '('])
            && column.name.split('-').any(is_operand)
    };
    program.columns.iter().find(is_doubtful).map_or(Ok(()), |column| {
        Err(Error::new(format!("the `-` in {} may be a sign", quoted(&column.name)))
            .at_line(column.line)
            .help("put a space before a sign, and write `_` in a name"))
    })
}

fn is_numbered(name: &str) -> bool {
    name.strip_prefix('x')
        .is_some_and(|number| number.parse::<usize>().is_ok_and(|number| number > 0))
}

/// The first comment may announce variables `x1` to `xn`, of which some are never used.
fn declare_numbered(text: &str, program: &mut Program) -> Result<()> {
    let hint =
        all_lines(text).take_while(|line| line.text.is_empty() || line.text.starts_with('*'));
    let hint = hint
        .filter_map(|line| {
            Some((line, line.text.split_once("#variable=")?.1.split_whitespace().next()?))
        })
        .next();
    let Some((line, count)) = hint else { return Ok(()) };
    let count = line.locate(parse_count(count, "variables", limits::GROUPS))?;
    let body = all_lines(text)
        .filter(|line| !line.text.starts_with('*'))
        .flat_map(|line| line.words().flat_map(pieces));
    let mut names = body
        .map(|piece| piece.trim_start_matches('~'))
        .filter(|piece| piece.starts_with(char::is_alphabetic));
    if names.all(|name| {
        is_numbered(name) || name.eq_ignore_ascii_case("min") || name.eq_ignore_ascii_case("max")
    }) {
        line.locate(Model::expect_variables(count))?;
        (1..=count).try_for_each(|number| {
            program.variable(&format!("x{number}"), line.number).map(drop)
        })?;
    }
    Ok(())
}
