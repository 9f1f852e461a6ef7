//! The sections `SOS` and `INDICATORS`.

use super::{Reader, Target, no_line, number};
use crate::error::{Result, ensure, quoted};
use crate::read::model::constraint::{Constraint, Term};
use crate::read::model::negation::Implication;
use crate::read::model::program::unsupported;
use crate::{Error, Number};

/// How far the first line of the open set is indented, and its last member.
#[derive(Clone, Copy)]
pub(super) struct Indents {
    heading: usize,
    member: Option<usize>,
}

impl Reader<'_> {
    /// Whether a line that begins with `S1` or `S2` is a member of the open set: a column, or that
    /// set, may have this name.
    fn is_member(&self, fields: &[&str], indent: usize) -> bool {
        let Some(Indents { heading, member }) = self.set_indents else { return false };
        let is_column = |name: &str| self.program.find(name).is_some();
        let set_name = self.program.constraints.last().and_then(|set| set.demand.name.as_deref());
        let is_in_place = indent > heading || member.is_none_or(|member| member == indent);
        match *fields {
            [name] => is_column(name) && indent > heading,
            [name, weight] => is_column(name) && number(weight).is_ok() && is_in_place,
            [set, name, weight] => {
                set_name == Some(set) && is_column(name) && number(weight).is_ok() && is_in_place
            }
            _ => false,
        }
    }

    pub(super) fn take_set_line(
        &mut self,
        fields: &[&str],
        indent: usize,
        line: usize,
    ) -> Result<()> {
        match *fields {
            ["S2", ..] if !self.is_member(fields, indent) => {
                Err(unsupported("an SOS of type 2", line))
            }
            ["S1", ref rest @ ..] if !self.is_member(fields, indent) => {
                let name = rest.iter().find(|word| **word != "SOS" || rest.len() == 1);
                self.set_indents = Some(Indents { heading: indent, member: None });
                self.program.add_constraint(Constraint::ordered_set(
                    name.map(|name| name.to_string()),
                    line,
                ))
            }
            [member] | [member, _] | [_, member, _] => {
                let column = self.column(member).or_else(|error| {
                    self.column(member.split(':').next().unwrap_or(member)).or(Err(error))
                })?;
                let (Some(indents), Some(set)) =
                    (&mut self.set_indents, self.program.constraints.last_mut())
                else {
                    return Err(Error::new(
                        "a line `S1 name` should come before the members of a set",
                    ));
                };
                indents.member = Some(indent);
                set.terms.push(Term { weight: Number::ONE, factors: vec![(column, false)] });
                Ok(())
            }
            _ => Err(no_line(fields)),
        }
    }

    pub(super) fn add_indicator(
        &mut self,
        kind: &str,
        row: &str,
        column: &str,
        value: &str,
    ) -> Result<()> {
        let implication = match kind {
            "IF" => Implication::Forward,
            "OI" => Implication::Backward,
            "FF" => Implication::Both,
            _ => {
                return Err(Error::new(format!(
                    "{} is no kind of indicator: IF, OI or FF",
                    quoted(kind)
                )));
            }
        };
        let (Target::Row(row), column) = (self.target(row)?, self.column(column)?) else {
            return Err(Error::new("an `N` row cannot have an indicator"));
        };
        let value = number(value)?;
        ensure!(
            value == Number::ZERO || value == Number::ONE,
            "an indicator is 0 or 1, not {value}"
        );
        let earlier =
            self.program.constraints[row].condition.replace((column, value == Number::ONE));
        ensure!(earlier.is_none(), "the row has an indicator already");
        self.implications.push((row, implication));
        Ok(())
    }
}
