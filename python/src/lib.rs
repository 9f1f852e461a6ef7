//! The native half of the Python package. It only converts: labels, arrays and pickling are the
//! business of the Python half, and all else that of the `polychoice` crate.

mod builder;
mod convert;
mod cp_sat;
mod instance;
mod program;
mod solution;
mod sums;

use pyo3::prelude::*;

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn run_program(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| polychoice::cli::main(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<builder::Builder>()?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<solution::Solution>()?;
    module.add_function(wrap_pyfunction!(run_program, module)?)
}
