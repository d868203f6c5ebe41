//! Galois groups, and invariants in compact form.

use crate::bridge::interruptible;
use crate::group::Group;
use crate::messages::raise;
use orbitgen::notation::{Listed, Univariate};
use orbitgen_galois::{CompactInvariant, Proof, Ring};
use orbitgen_io::results::{GaloisResult, write_json};
use pyo3::prelude::*;
use pyo3::types::PyInt;
use std::cell::RefCell;

/// The result as JSON, and the number of repeated roots. `is_ascending` is given for a list of coefficients.
#[pyfunction]
pub(crate) fn galois_group(
    py: Python<'_>,
    text: String,
    is_ascending: Option<bool>,
    prove: bool,
) -> PyResult<(Vec<u8>, usize)> {
    interruptible(py, 1, move |control| {
        let polynomial = match is_ascending {
            Some(true) => Univariate::from_list(&text, Listed::Ascending),
            Some(false) => Univariate::from_list(&text, Listed::Descending),
            None => Univariate::parse(&text),
        };
        let found = orbitgen_galois::galois_group(
            &polynomial?,
            if prove { Proof::Always } else { Proof::IfCheap },
            control,
        )?;
        let mut json = Vec::new();
        write_json(&GaloisResult::new(&found, control)?, &mut json)
            .expect("memory takes any bytes");
        Ok((json, found.repeated_roots()))
    })
}

#[pyclass(frozen, module = "orbitgen._native")]
pub(crate) struct Compact(CompactInvariant);

#[pymethods]
impl Compact {
    #[new]
    fn new(py: Python<'_>, group: &Group, overgroup: Option<&Group>) -> PyResult<Self> {
        let (group, overgroup) = (group.0.clone(), overgroup.map(|overgroup| overgroup.0.clone()));
        interruptible(py, 1, move |control| {
            control.watch(|| CompactInvariant::new(&group, overgroup.as_ref(), control).map(Self))
        })
    }

    #[staticmethod]
    fn of_orbit_sums(py: Python<'_>, group: &Group, sums: Vec<(u64, Vec<u32>)>) -> PyResult<Self> {
        let group = group.0.clone();
        interruptible(py, 1, move |control| {
            let sums = sums.iter().map(|(coefficient, monomial)| (*coefficient, &monomial[..]));
            control.watch(|| CompactInvariant::of_orbit_sums(&group, sums, control).map(Self))
        })
    }

    /// The degree, the operations, and the text.
    fn summary(&self) -> (u64, usize, String) {
        (self.0.polynomial_degree(), self.0.operations(), self.0.to_string())
    }

    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        point: Vec<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let objects = Objects { py, error: RefCell::new(None) };
        let value = self.0.evaluate(&objects, &point).map_err(raise)?;
        objects.error.into_inner().map_or(Ok(value), Err)
    }
}

/// Python's own arithmetic. After an exception, which is kept, nothing more is computed.
struct Objects<'py> {
    py: Python<'py>,
    error: RefCell<Option<PyErr>>,
}

impl<'py> Objects<'py> {
    fn attempt(
        &self,
        operation: impl FnOnce() -> PyResult<Bound<'py, PyAny>>,
    ) -> Bound<'py, PyAny> {
        if self.error.borrow().is_none() {
            match self.py.check_signals().and_then(|()| operation()) {
                Ok(value) => return value,
                Err(error) => *self.error.borrow_mut() = Some(error),
            }
        }
        self.integer(0)
    }
}

impl<'py> Ring for Objects<'py> {
    type Element = Bound<'py, PyAny>;

    fn integer(&self, value: i64) -> Self::Element {
        PyInt::new(self.py, value).into_any()
    }

    fn add(&self, left: &Self::Element, right: &Self::Element) -> Self::Element {
        self.attempt(|| left.add(right))
    }

    fn sub(&self, left: &Self::Element, right: &Self::Element) -> Self::Element {
        self.attempt(|| left.sub(right))
    }

    fn mul(&self, left: &Self::Element, right: &Self::Element) -> Self::Element {
        self.attempt(|| left.mul(right))
    }
}
