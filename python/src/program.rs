//! A program of PuLP or Pyomo, as the Python half packs it.

use polychoice::{Instance, Number, ProgramBuilder};
use pyo3::prelude::*;

use crate::convert::{numbers, raise, sense, words};
use crate::sums::{Bounds, Numbers, PackedBounds};

/// Its first sum is the objective, and the others are the rows.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Program<'py> {
    maximize: bool,
    names: Vec<String>,
    /// For each variable three doubles: its bounds, and 1 if it is an integer.
    domains: Vec<u8>,
    /// The terms in each sum, the factors in each term, and the variable of each factor.
    lengths: Vec<u8>,
    degrees: Vec<u8>,
    factors: Vec<u8>,
    weights: Numbers<'py>,
    row_names: Vec<String>,
    bounds: PackedBounds<'py>,
    ordered_sets: Vec<(String, Vec<usize>)>,
}

impl Program<'_> {
    pub fn into_instance(self, py: Python<'_>) -> PyResult<Instance> {
        let (weights, bounds) = (self.weights.read()?, Bounds::new(self.bounds)?);
        let Self {
            maximize,
            names,
            domains,
            lengths,
            degrees,
            factors,
            row_names,
            ordered_sets,
            ..
        } = self;
        let build = || {
            let mut program = ProgramBuilder::new(sense(maximize));
            let domains = Vec::from_iter(numbers(&domains, false).map(Number::to_f64));
            for (name, &[lower, upper, integer]) in names.iter().zip(domains.as_chunks().0) {
                program.add_variable(name, [lower, upper], integer != 0.0)?;
            }
            let factors = Vec::from_iter(words(&factors).map(|it| it as usize));
            let (mut rest, mut lengths) = (&factors[..], words(&lengths).map(|it| it as usize));
            let mut terms = weights.into_iter().zip(words(&degrees)).map(|(weight, degree)| {
                (weight, rest.split_off(..degree as usize).unwrap_or_default().iter().copied())
            });
            for (weight, variables) in terms.by_ref().take(lengths.next().unwrap_or(0)) {
                program.add_cost(weight, variables)?;
            }
            for (row, (name, length)) in row_names.into_iter().zip(lengths).enumerate() {
                program.add_row(name, bounds.of(row), terms.by_ref().take(length))?;
            }
            for (name, members) in ordered_sets {
                program.add_ordered_set(name, &members)?;
            }
            Ok(program.finish(false)?.0.into())
        };
        py.detach(build).map_err(raise)
    }
}
