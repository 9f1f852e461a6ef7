//! The rows, indicators and special ordered sets of an LP file.

use super::Parser;
use super::tokens::{Lexeme, Token};
use crate::Number;
use crate::error::{Result, ensure, quoted};
use crate::read::model::constraint::{Constraint, Relation, Term};
use crate::read::model::negation::Implication;
use crate::read::model::program::unsupported;

impl Parser<'_> {
    /// `terms <= b` or `a <= terms <= b`, perhaps after a label and a condition `z = 1 ->`.
    pub(super) fn row(&mut self) -> Result<()> {
        let line = self.rest.first().map_or(self.line, |first| first.line);
        let mut row = Constraint::new(self.take_label(), line);
        row.condition = self.condition()?;
        if let Some((bound, relation)) = self.left_bound() {
            let mirrored =
                if relation == Relation::AtMost { Relation::AtLeast } else { Relation::AtMost };
            row.set_bound(if relation == Relation::Equal { relation } else { mirrored }, bound);
            row.terms = self.expression(false)?;
            if !matches!(self.peek(), Some(Token::Relation(_))) {
                return self.program.add_constraint(row);
            }
        } else {
            row.terms = self.expression(false)?;
        }
        let relation = self.take_relation().ok_or_else(|| self.expected("a sign or a relation"))?;
        row.set_bound(relation, self.bound_value()?);
        // Only a labelled row may follow on the same line.
        let goes_on = self.rest.first().is_some_and(|next| next.line == self.line)
            && self.rest.get(1).is_none_or(|second| second.token != Token::Symbol(':'));
        ensure!(!goes_on, "the right-hand side of a row must be a single number");
        self.program.add_constraint(row)
    }

    /// The variable and the value in `z = 1 ->`, `z = 1 <-` or `z = 1 <->`, if one comes next.
    fn condition(&mut self) -> Result<Option<(usize, bool)>> {
        let (implication, arrow_tokens) = match self.rest {
            [_, _, _, arrow, ..] if arrow.token == Token::Implies => (Implication::Forward, 1),
            [
                Lexeme { token: Token::Name, .. },
                Lexeme { text: "=", .. },
                _,
                Lexeme { text: "<", .. },
                shaft,
                ..,
            ] => match shaft.token {
                Token::Implies => (Implication::Both, 2),
                Token::Symbol('-') => (Implication::Backward, 2),
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let (variable, relation, value) =
            (self.variable()?, self.take_relation(), self.take_number());
        ensure!(
            relation == Some(Relation::Equal)
                && [Some(Number::ZERO), Some(Number::ONE)].contains(&value),
            "an indicator is `z = 0` or `z = 1`, and then an arrow"
        );
        self.rest = &self.rest[arrow_tokens..];
        self.implications.push((self.program.constraints.len(), implication));
        Ok(Some((variable, value == Some(Number::ONE))))
    }

    /// The number and the relation before the terms of a range, unless they begin a row without terms.
    fn left_bound(&mut self) -> Option<(Number, Relation)> {
        let (start, line) = (self.rest, self.line);
        let found = self.bound_value().ok().zip(self.take_relation());
        let same_line = self.rest.iter().take_while(|next| next.line == self.line);
        let is_range = found.is_some()
            && same_line.take(4).any(|next| matches!(next.token, Token::Name | Token::Symbol('[')));
        if !is_range {
            (self.rest, self.line) = (start, line);
        }
        found.filter(|_| is_range)
    }

    /// `name: S1:: x:1 y:2`, of whose members at most one is not 0.
    pub(super) fn set(&mut self) -> Result<()> {
        let is_kind = |rest: &[Lexeme]| {
            rest.get(1..3)
                .is_some_and(|marks| marks.iter().all(|it| it.token == Token::Symbol(':')))
        };
        let name = if is_kind(self.rest) { None } else { self.take_label() };
        match self.rest.first().filter(|_| is_kind(self.rest)) {
            Some(kind) if kind.text.eq_ignore_ascii_case("S1") => {
                (self.line, self.rest) = (kind.line, &self.rest[3..])
            }
            Some(kind) => {
                return Err(unsupported(
                    format!("an SOS of type {}", quoted(kind.text)),
                    kind.line,
                ));
            }
            None => return Err(self.expected("`S1::`")),
        }
        let mut set = Constraint::ordered_set(name, self.line);
        while let [_, Lexeme { token: Token::Symbol(':'), .. }, weight, ..] = self.rest
            && matches!(weight.token, Token::Number(_) | Token::Symbol('+' | '-'))
        {
            set.terms.push(Term { weight: Number::ONE, factors: vec![(self.variable()?, false)] });
            self.next();
            // The weights only order the members, which does not matter if one at most is chosen.
            self.bound_value()?;
        }
        self.program.add_constraint(set)
    }
}
