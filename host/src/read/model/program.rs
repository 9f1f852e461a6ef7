//! Programs over binary variables, as opb and lp state them, and how their rows become groups.

use std::collections::{BTreeMap, HashMap};

use crate::error::{Result, quoted};
use crate::{Error, Literal, Model, Number, Sense, memory};

/// A weight times a product of variables, each of which may be negated.
pub(super) struct Term {
    pub(super) weight: Number,
    pub(super) factors: Vec<(usize, bool)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    AtMost,
    Equal,
    AtLeast,
}

#[derive(Default)]
pub(super) struct Program {
    pub(super) sense: Sense,
    /// Each variable's name, and the line on which it first occurs.
    pub(super) variables: Vec<(String, usize)>,
    index: HashMap<String, usize>,
    objective: Vec<(Term, usize)>,
    /// The variables of each group, and whether all of them may be 0.
    groups: Vec<(Vec<usize>, bool)>,
    /// The line of the row that put a variable in a group.
    grouped: HashMap<usize, usize>,
    pub(super) fixed: Vec<(usize, bool)>,
}

pub(super) fn unsupported(cause: impl std::fmt::Display, line: usize) -> Error {
    Error::new(format!("unsupported constraint: {cause}")).at_line(line).help(
        "polychoice supports only rows `x + y + ... = 1` and `x + y + ... <= 1` over binary variables, with no \
         variable in two rows; state other conditions as penalties, or as `forbid` lines in the poly format",
    )
}

impl Program {
    pub(super) fn variable(&mut self, name: &str, line: usize) -> Result<usize> {
        if let Some(&index) = self.index.get(name) {
            return Ok(index);
        }
        if self.variables.len() == self.variables.capacity() {
            Model::expect_variables(self.variables.len())?;
        }
        self.index.insert(name.to_owned(), self.variables.len());
        self.variables.push((name.to_owned(), line));
        Ok(self.variables.len() - 1)
    }

    pub(super) fn add_to_objective(&mut self, term: Term, line: usize) -> Result<()> {
        memory::reserve(&mut self.objective, 1, "the terms")?;
        self.objective.push((term, line));
        Ok(())
    }

    /// Takes a row that is, up to a common factor, `sum = 1` or `sum <= 1`, and refuses any other.
    pub(super) fn add_row(
        &mut self,
        terms: &[Term],
        relation: Relation,
        mut bound: Number,
        line: usize,
    ) -> Result<()> {
        let mut coefficients: BTreeMap<usize, Number> = BTreeMap::new();
        for &Term { weight, ref factors } in terms {
            let (variable, negated) = match factors[..] {
                [] => (None, true),
                [(variable, negated)] => (Some(variable), negated),
                _ => return Err(unsupported("it is not linear", line)),
            };
            bound = if negated { bound + -weight } else { bound };
            if let Some(sum) = variable.map(|variable| coefficients.entry(variable).or_default()) {
                *sum = *sum + if negated { -weight } else { weight };
            }
        }
        coefficients.retain(|_, coefficient| *coefficient != Number::ZERO);
        if coefficients.is_empty() || coefficients.values().any(|&coefficient| coefficient != bound)
        {
            return Err(unsupported(
                "its coefficients and its right-hand side are not all equal",
                line,
            ));
        }
        let or_none = match (relation, bound > Number::ZERO) {
            (Relation::Equal, _) => false,
            (Relation::AtMost, true) | (Relation::AtLeast, false) => true,
            _ => return Err(unsupported("it asks for at least one of its variables", line)),
        };
        for &variable in coefficients.keys() {
            if let Some(earlier) = self.grouped.insert(variable, line) {
                let name = quoted(&self.variables[variable].0);
                return Err(unsupported(
                    format!("{name} is already in the row on line {earlier}"),
                    line,
                ));
            }
        }
        self.groups.push((coefficients.into_keys().collect(), or_none));
        Ok(())
    }

    pub(super) fn into_model(self) -> Result<Model> {
        let mut model = Model::new(self.sense);
        let mut literals = vec![Literal::is(0, 0); self.variables.len()];
        for (members, or_none) in &self.groups {
            let names: Vec<&str> =
                members.iter().map(|&member| &*self.variables[member].0).collect();
            let group = model
                .add_one_hot(&names, *or_none)
                .map_err(|error| error.at_line(self.grouped[&members[0]]))?;
            members
                .iter()
                .zip(0..)
                .for_each(|(&member, choice)| literals[member] = group.is(choice));
        }
        for (variable, (name, _)) in self.variables.iter().enumerate() {
            if !self.grouped.contains_key(&variable) {
                literals[variable] = model.add_binary(name)?.is(1);
            }
        }
        let literal =
            |&(variable, negated): &(usize, bool)| Literal { negated, ..literals[variable] };
        for (term, line) in &self.objective {
            model
                .add_term(term.weight, term.factors.iter().map(literal))
                .map_err(|error| error.at_line(*line))?;
        }
        // A variable fixed to 1 forbids its negation, and one fixed to 0 forbids itself.
        self.fixed.iter().try_for_each(|fixed| model.forbid([literal(fixed)]))?;
        Ok(model)
    }
}
