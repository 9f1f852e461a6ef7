//! Programs that another modelling library hands over. They become the model that their LP file would.

use std::ops::RangeInclusive;

use super::constraint::{Constraint, Relation, Term};
use super::program::Program;
use super::program_model::Place;
use crate::error::{Result, ensure, quoted};
use crate::{Group, Literal, Model, Number, ReadOptions, Sense};

/// Its variables are numbered as they are added. A term is a weight, and the variables that it multiplies.
#[doc(hidden)]
pub struct ProgramBuilder(Program);

/// What a variable of a program has become in its model.
#[doc(hidden)]
#[derive(Clone)]
pub enum Placed {
    Bit(Literal),
    Integer(Group, RangeInclusive<i64>),
    /// It is derived or continuous, and nothing further may depend on it.
    Settled,
}

impl ProgramBuilder {
    pub fn new(sense: Sense) -> Self {
        let mut program = Program::default();
        program.sense = sense;
        Self(program)
    }

    pub fn add_variable(
        &mut self,
        name: &str,
        bounds: [f64; 2],
        is_integer: bool,
    ) -> Result<usize> {
        ensure!(self.0.find(name).is_none(), "there is already a variable {}", quoted(name));
        ensure!(!bounds.iter().any(|it| it.is_nan()), "a bound of {} is no number", quoted(name));
        let number = self.0.variable(name, 0)?;
        let column = &mut self.0.columns[number];
        ([column.lower, column.upper], column.is_integer) = (bounds, is_integer);
        Ok(number)
    }

    fn term(&self, weight: Number, variables: impl IntoIterator<Item = usize>) -> Result<Term> {
        let mut factors = Vec::from_iter(variables.into_iter().map(|it| (it, false)));
        factors.sort_unstable();
        ensure!(factors.iter().all(|it| it.0 < self.0.columns.len()), "there is no such variable");
        Ok(Term { weight: weight.checked()?, factors })
    }

    pub fn add_cost(
        &mut self,
        weight: Number,
        variables: impl IntoIterator<Item = usize>,
    ) -> Result<()> {
        self.0.add_to_objective(self.term(weight, variables)?, 0)
    }

    pub fn add_row<V: IntoIterator<Item = usize>>(
        &mut self,
        name: String,
        bounds: [Option<Number>; 2],
        terms: impl IntoIterator<Item = (Number, V)>,
    ) -> Result<()> {
        let mut row = Constraint::new(Some(name), 0);
        for (relation, bound) in [Relation::AtLeast, Relation::AtMost].into_iter().zip(bounds) {
            bound.into_iter().for_each(|bound| row.set_bound(relation, bound));
        }
        row.terms =
            terms.into_iter().map(|(weight, it)| self.term(weight, it)).collect::<Result<_>>()?;
        self.0.add_constraint(row)
    }

    /// Demands that at most one of `members` is not 0.
    pub fn add_ordered_set(&mut self, name: String, members: &[usize]) -> Result<()> {
        let mut set = Constraint::ordered_set(Some(name), 0);
        set.terms =
            members.iter().map(|&it| self.term(Number::ONE, [it])).collect::<Result<_>>()?;
        self.0.add_constraint(set)
    }

    /// If more `is_to_be_added` to the model, it keeps values that only the costs rule out.
    pub fn finish(self, is_to_be_added: bool) -> Result<(Model, Vec<Placed>)> {
        let options = ReadOptions { is_to_be_changed: is_to_be_added, ..ReadOptions::default() };
        let (model, places) = self.0.into_placed_model(&options)?;
        let placed = |place| match place {
            Place::Bit(one) => Placed::Bit(one),
            Place::Integer(group, least) => {
                Placed::Integer(group, least..=least + i64::from(model.sizes[group.index()] - 1))
            }
            Place::Constant(_) | Place::Derived(_) => Placed::Settled,
        };
        let places = places.into_iter().map(placed).collect();
        Ok((model, places))
    }
}
