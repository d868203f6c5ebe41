//! The command's text for sums, points and contents. Points come back counting from 0.

use crate::messages::raise;
use orbitgen_io::{Allowed, Content, grammar};
use pyo3::prelude::*;

#[pyclass(frozen, module = "orbitgen._native")]
pub(crate) struct Grammar;

#[pymethods]
impl Grammar {
    #[classattr]
    const MOST_LISTED: u32 = grammar::MOST_LISTED;

    #[staticmethod]
    fn range(text: &str) -> PyResult<(u64, Option<u64>)> {
        grammar::range(text).map_err(raise)
    }

    #[staticmethod]
    fn turns(text: &str) -> PyResult<Vec<(i64, u64)>> {
        grammar::turns(text).map_err(raise)
    }

    #[staticmethod]
    fn values(text: &str) -> PyResult<Vec<u32>> {
        grammar::values(text).map_err(raise)
    }

    #[staticmethod]
    fn points(text: &str) -> PyResult<Vec<usize>> {
        grammar::points(text).map_err(raise)
    }

    #[staticmethod]
    fn counts(text: &str) -> PyResult<Vec<usize>> {
        grammar::counts(text).map_err(raise)
    }

    #[staticmethod]
    fn sums(text: &str) -> PyResult<Vec<u64>> {
        grammar::sums(text).map_err(raise)
    }

    #[staticmethod]
    fn conditions(text: &str) -> PyResult<Vec<String>> {
        orbitgen::notation::read_conditions(text).map_err(raise)
    }

    #[staticmethod]
    fn content(text: &str) -> PyResult<Content> {
        grammar::content(text).map_err(raise)
    }

    #[staticmethod]
    fn allowed(text: &str) -> PyResult<Allowed> {
        grammar::allowed(text).map_err(raise)
    }
}
