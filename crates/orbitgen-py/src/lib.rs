//! `orbitgen._native`: the private half of the Python package. It converts, calls and returns.

mod bridge;
mod evaluator;
mod galois;
mod gate;
mod grammar;
mod group;
mod messages;
mod own_test;
mod stream;
mod tables;
mod vectors;

use pyo3::prelude::*;
use std::ffi::OsString;

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| orbitgen_cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<group::Group>()?;
    module.add_class::<vectors::Vectors>()?;
    module.add_class::<grammar::Grammar>()?;
    module.add_class::<stream::Stream>()?;
    module.add_class::<tables::Index>()?;
    module.add_class::<evaluator::Evaluator>()?;
    module.add_class::<galois::Compact>()?;
    module.add_function(wrap_pyfunction!(galois::galois_group, module)?)?;
    module.add_function(wrap_pyfunction!(tables::forms, module)?)?;
    module.add_function(wrap_pyfunction!(tables::orbit_sizes, module)?)?;
    module.add_function(wrap_pyfunction!(gate::close, module)?)?;
    module.add_function(wrap_pyfunction!(gate::forget_threads, module)?)?;
    module.add_function(wrap_pyfunction!(group::stats, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
