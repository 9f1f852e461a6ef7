//! Arrays of sums and of numbers, and the names of their cells, as the Python half packs them.

use polychoice::Number;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::convert::{number, numbers};

/// A variable or a formula, and a code: a choice, the value, a negated choice, or a formula's cell.
pub type Factor = (i64, i32);
/// The number that fills up a term of fewer factors.
const NONE: i64 = -1;

#[derive(FromPyObject)]
pub enum Numbers<'py> {
    /// With whether they are whole.
    Packed(Bound<'py, PyBytes>, bool),
    Listed(Vec<Bound<'py, PyAny>>),
}

impl Numbers<'_> {
    pub fn read(&self) -> PyResult<Vec<Number>> {
        match self {
            Self::Packed(bytes, is_whole) => Ok(numbers(bytes.as_bytes(), *is_whole).collect()),
            Self::Listed(items) => items.iter().map(number).collect(),
        }
    }
}

/// Where each sum's terms start, their weights, their factors' numbers and codes, and whether any
/// weight was a single.
pub type Packed<'a, 'py> = (&'a [u8], Numbers<'py>, &'a [u8], &'a [u8], bool);

pub struct Sums<'a> {
    starts: &'a [[u8; 8]],
    weights: Vec<Number>,
    numbers: &'a [[u8; 8]],
    codes: &'a [[u8; 4]],
    pub has_singles: bool,
}

impl<'a> Sums<'a> {
    pub fn new((starts, weights, numbers, codes, has_singles): Packed<'a, '_>) -> PyResult<Self> {
        let (starts, numbers, codes) =
            (starts.as_chunks().0, numbers.as_chunks().0, codes.as_chunks().0);
        Ok(Self { starts, weights: weights.read()?, numbers, codes, has_singles })
    }

    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// The weight and the factors of each term of one sum.
    pub fn terms(
        &self,
        sum: usize,
    ) -> impl Iterator<Item = (Number, impl Iterator<Item = Factor>)> {
        let [first, end] = [sum, sum + 1].map(|it| u64::from_ne_bytes(self.starts[it]) as usize);
        let degree = self.numbers.len() / self.weights.len().max(1);
        (first..end).map(move |term| {
            let factor = |at: usize| {
                (i64::from_ne_bytes(self.numbers[at]), i32::from_ne_bytes(self.codes[at]))
            };
            (
                self.weights[term],
                (term * degree..(term + 1) * degree).map(factor).filter(|it| it.0 != NONE),
            )
        })
    }
}

/// The lower and the upper bound of each sum, which may be infinite, and whether the comparison is negated.
pub type PackedBounds<'py> = (Option<Numbers<'py>>, Option<Numbers<'py>>, bool);

pub struct Bounds([Vec<Number>; 2], pub bool);

impl Bounds {
    pub fn new((lower, upper, is_negated): PackedBounds) -> PyResult<Self> {
        let read = |side: Option<Numbers>| side.map_or(Ok(Vec::new()), |it| it.read());
        Ok(Self([read(lower)?, read(upper)?], is_negated))
    }

    pub fn of(&self, sum: usize) -> [Option<Number>; 2] {
        self.0.each_ref().map(|side| side.get(sum).copied().filter(|it| it.to_f64().is_finite()))
    }
}

/// An array's name, and the labels along each axis.
#[derive(FromPyObject)]
pub struct Names(String, Vec<Vec<String>>);

impl Names {
    /// Such as `shift[Ada,3]`, written over `name`.
    pub fn write(&self, cell: usize, name: &mut String) {
        name.clone_from(&self.0);
        let mut stride: usize = self.1.iter().map(Vec::len).product();
        for (axis, labels) in self.1.iter().enumerate() {
            stride /= labels.len();
            name.push(if axis == 0 { '[' } else { ',' });
            name.push_str(&labels[cell / stride % labels.len()]);
        }
        name.extend((!self.1.is_empty()).then_some(']'));
    }

    pub fn of(&self, cell: usize) -> String {
        let mut name = String::new();
        self.write(cell, &mut name);
        name
    }
}
