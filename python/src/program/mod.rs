//! A program of PuLP or Pyomo, as the Python half lists it.

mod tidying;

use std::collections::HashMap;
use std::ops::Range;

use polychoice::{Instance, Number, ProgramBuilder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::convert::{number, raise, sense};

/// A bound, if there is one.
type Limit<'py> = Option<Bound<'py, PyAny>>;

/// Its first sum is the objective, and the others are the rows.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Lists<'py> {
    maximize: bool,
    names: Vec<String>,
    /// For each variable its bounds, and whether it is an integer.
    domains: Vec<(Limit<'py>, Limit<'py>, bool)>,
    /// For each sum, the terms up to its end, and its bounds.
    ends: Vec<usize>,
    lower: Vec<Limit<'py>>,
    upper: Vec<Limit<'py>>,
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
    /// Whole ones are exact, as the weights are.
    bounds: [Number; 2],
}

struct Program {
    variables: Vec<Variable>,
    factors: Vec<usize>,
    costs: Vec<Term>,
    rows: Vec<Row>,
    ordered_sets: Vec<(String, Vec<usize>)>,
}

/// The number that `value` is, if it `is_allowed`. The error names it as `what`.
fn checked(
    value: &Bound<PyAny>,
    is_allowed: fn(f64) -> bool,
    what: impl Fn() -> String,
) -> PyResult<Number> {
    number(value).ok().filter(|it| is_allowed(it.to_f64())).ok_or_else(|| {
        PyValueError::new_err(format!(
            "{} must be a finite number, not {:.40}",
            what(),
            format!("{value:?}")
        ))
    })
}

/// The bounds of the variable or row called `name`. Either may be infinite.
fn interval(name: &str, lower: &Limit, upper: &Limit) -> PyResult<[Number; 2]> {
    let read = |limit: &Limit, none: f64| match limit {
        Some(it) => checked(it, |it| !it.is_nan(), || format!("a bound of `{name}`")),
        None => Ok(none.into()),
    };
    Ok([read(lower, f64::NEG_INFINITY)?, read(upper, f64::INFINITY)?])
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
        let mut terms = |places: Range<usize>, row: Option<&str>| {
            let what = || match row {
                Some(name) => format!("a coefficient of `{name}`"),
                None => "a coefficient of the objective".into(),
            };
            let term = |place: usize| {
                let (weight, first) =
                    (checked(&self.weights[place], f64::is_finite, what)?, next_factor);
                next_factor += self.other_degrees.get(&place).unwrap_or(&1);
                Ok(Term { weight, factors: first..next_factor })
            };
            places.map(term).collect::<PyResult<Vec<_>>>()
        };
        let (costs, mut rows, mut variables) =
            (terms(0..self.ends[0], None)?, Vec::new(), Vec::new());
        for (name, sum) in self.row_names.into_iter().zip(1..) {
            let bounds = interval(&name, &self.lower[sum], &self.upper[sum])?;
            rows.push(Row {
                terms: terms(self.ends[sum - 1]..self.ends[sum], Some(&name))?,
                name,
                bounds,
            });
        }
        for (name, (lower, upper, is_integer)) in self.names.into_iter().zip(self.domains) {
            let bounds = interval(&name, &lower, &upper)?.map(Number::to_f64);
            variables.push(Variable { name, bounds, is_integer });
        }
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
            let bounds = bounds.map(|it| it.to_f64().is_finite().then_some(it));
            builder.add_row(name, bounds, terms.into_iter().map(product))?;
        }
        for (name, members) in self.ordered_sets {
            builder.add_ordered_set(name, &members)?;
        }
        Ok(())
    }
}
