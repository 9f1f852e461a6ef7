//! Errors, numbers, labels and packed arrays, between the two languages.

use polychoice::{Error, ErrorKind, Label, Number, Sense, VariableValue};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat};

pub fn raise(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        ErrorKind::Io(kind) => std::io::Error::new(kind, error.to_string()).into(),
        ErrorKind::Internal => PyRuntimeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn unknown(what: &str, name: &str, known: &str) -> PyErr {
    PyValueError::new_err(format!("there is no {what} {name:?}: choose {known}"))
}

pub fn sense(maximize: bool) -> Sense {
    if maximize { Sense::Maximize } else { Sense::Minimize }
}

/// A Python `int` or `float`.
pub fn number(value: &Bound<'_, PyAny>) -> PyResult<Number> {
    if !value.is_instance_of::<PyFloat>()
        && let Ok(whole) = value.extract::<i64>().map(i128::from).or_else(|_| value.extract())
    {
        return Ok(whole.into());
    }
    value.extract::<f64>().map(Number::from)
}

pub fn from_number(py: Python<'_>, number: Number) -> PyResult<Py<PyAny>> {
    match number {
        Number::Integer(whole) => whole.into_py_any(py),
        Number::Real(real) => real.into_py_any(py),
    }
}

pub fn from_label(py: Python<'_>, label: Label) -> PyResult<Py<PyAny>> {
    match label {
        Label::Number(number) => number.into_py_any(py),
        Label::Text(text) => text.into_py_any(py),
    }
}

pub fn from_value(py: Python<'_>, value: VariableValue) -> PyResult<Py<PyAny>> {
    match value {
        VariableValue::Number(number) => from_number(py, number),
        text => text.to_string().into_py_any(py),
    }
}

/// The items of a NumPy array of `uint32`.
pub fn words(bytes: &[u8]) -> impl ExactSizeIterator<Item = u32> + Clone {
    bytes.as_chunks().0.iter().map(|&word| u32::from_ne_bytes(word))
}

pub fn from_words<'py>(py: Python<'py>, words: &[u32]) -> Bound<'py, PyBytes> {
    PyBytes::new(py, &words.iter().flat_map(|word| word.to_ne_bytes()).collect::<Vec<_>>())
}

/// The items of an array of `int64` if it is whole, and else of `float64`.
pub fn numbers(bytes: &[u8], is_whole: bool) -> impl ExactSizeIterator<Item = Number> {
    let number = move |&item| {
        if is_whole { i64::from_ne_bytes(item).into() } else { f64::from_ne_bytes(item).into() }
    };
    bytes.as_chunks().0.iter().map(number)
}
