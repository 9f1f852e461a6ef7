//! A program of PuLP or Pyomo, as the Python half lists it.

mod tidying;

use std::collections::HashMap;
use std::ops::Range;

use polychoice::{Instance, Number, ProgramBuilder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{number, raise, sense};

/// Its first sum is the objective, and the others are the rows.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Lists<'py> {
    maximize: bool,
    names: Vec<String>,
    /// For each variable its bounds, and whether it is an integer.
    domains: Vec<(Option<f64>, Option<f64>, bool)>,
    /// For each sum, the terms up to its end, and its bounds.
    ends: Vec<usize>,
    lower: Vec<Option<f64>>,
    upper: Vec<Option<f64>>,
    weights: Vec<Bound<'py, PyAny>>,
    /// The variables of all terms, end to end. A term has one, unless it is among the others.
    factors: Vec<usize>,
    other_degrees: HashMap<usize, usize>,
    row_names: Vec<String>,
    ordered_sets: Vec<(String, Vec<usize>)>,
}

struct Variable {
    name: String,
    bounds: [f64; 2],
    is_integer: bool,
}

struct Term {
    weight: Number,
    /// Its place among the program's.
    factors: Range<usize>,
}

struct Row {
    name: String,
    terms: Vec<Term>,
    bounds: [f64; 2],
}

struct Program {
    variables: Vec<Variable>,
    factors: Vec<usize>,
    costs: Vec<Term>,
    rows: Vec<Row>,
    ordered_sets: Vec<(String, Vec<usize>)>,
}

fn interval(lower: Option<f64>, upper: Option<f64>) -> [f64; 2] {
    [lower.unwrap_or(f64::NEG_INFINITY), upper.unwrap_or(f64::INFINITY)]
}

impl Lists<'_> {
    pub fn into_instance(self, py: Python<'_>) -> PyResult<Instance> {
        let (mut builder, mut program) = (ProgramBuilder::new(sense(self.maximize)), self.read()?);
        let build = || {
            program.tidy();
            program.add_to(&mut builder)?;
            Ok(builder.finish(false)?.0.into())
        };
        py.detach(build).map_err(raise)
    }

    fn read(self) -> PyResult<Program> {
        let mut next_factor = 0;
        let mut term = |place: usize| {
            let weight = number(&self.weights[place])?;
            if !weight.to_f64().is_finite() {
                let fault = format!("the coefficients must be finite, but one is {weight}");
                return Err(PyValueError::new_err(fault));
            }
            let first = next_factor;
            next_factor += self.other_degrees.get(&place).unwrap_or(&1);
            Ok(Term { weight, factors: first..next_factor })
        };
        let costs = (0..self.ends[0]).map(&mut term).collect::<PyResult<_>>()?;
        let mut rows = Vec::new();
        for (name, sum) in self.row_names.into_iter().zip(1..) {
            let bounds = interval(self.lower[sum], self.upper[sum]);
            if bounds.iter().any(|it| it.is_nan()) {
                return Err(PyValueError::new_err(format!("a bound of `{name}` is no number")));
            }
            let terms = (self.ends[sum - 1]..self.ends[sum]).map(&mut term);
            rows.push(Row { name, terms: terms.collect::<PyResult<_>>()?, bounds });
        }
        let variable = |(name, (lower, upper, is_integer))| Variable {
            name,
            bounds: interval(lower, upper),
            is_integer,
        };
        let variables = self.names.into_iter().zip(self.domains).map(variable).collect();
        Ok(Program {
            variables,
            factors: self.factors,
            costs,
            rows,
            ordered_sets: self.ordered_sets,
        })
    }
}

impl Program {
    fn add_to(self, builder: &mut ProgramBuilder) -> Result<(), polychoice::Error> {
        let product = |term: Term| (term.weight, self.factors[term.factors].iter().copied());
        for variable in &self.variables {
            builder.add_variable(&variable.name, variable.bounds, variable.is_integer)?;
        }
        for (weight, variables) in self.costs.into_iter().map(product) {
            builder.add_cost(weight, variables)?;
        }
        for Row { name, terms, bounds } in self.rows {
            let bounds = bounds.map(|it| it.is_finite().then(|| it.into()));
            builder.add_row(name, bounds, terms.into_iter().map(product))?;
        }
        for (name, members) in self.ordered_sets {
            builder.add_ordered_set(name, &members)?;
        }
        Ok(())
    }
}
