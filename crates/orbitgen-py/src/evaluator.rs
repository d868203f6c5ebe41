//! The values and gradients of orbit sums.

use crate::bridge::interruptible;
use crate::group::Group;
use crate::messages::raise;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use orbitgen::{Control, Language};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// So many points are evaluated between two looks at Ctrl-C.
const POINTS_IN_A_STEP: usize = 2048;

#[pyclass(frozen, module = "orbitgen._native")]
pub(crate) struct Evaluator {
    own: orbitgen::Evaluator,
    variables: usize,
    sums: usize,
}

#[pymethods]
impl Evaluator {
    #[new]
    fn new(py: Python<'_>, group: &Group, monomials: Vec<Vec<u32>>) -> PyResult<Self> {
        let group = group.0.clone();
        interruptible(py, 1, move |control| {
            Ok(Self {
                own: control.watch(|| group.evaluator(&monomials))?,
                variables: group.degree(),
                sums: monomials.len(),
            })
        })
    }

    /// The points and the results are end to end. There must be a variable and an orbit sum.
    fn evaluate<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray1<'py, f64>,
        has_gradients: bool,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (points, control) = (points.as_slice()?, Control::new());
        let width = if has_gradients { self.sums * self.variables } else { self.sums };
        let evaluate = if has_gradients {
            orbitgen::Evaluator::gradients
        } else {
            orbitgen::Evaluator::values
        };
        let results = PyArray1::zeros(py, points.len() / self.variables * width, false);
        let mut borrowed = results.readwrite();
        let steps = borrowed.as_slice_mut()?.chunks_mut(POINTS_IN_A_STEP * width);
        for (points, results) in points.chunks(POINTS_IN_A_STEP * self.variables).zip(steps) {
            py.check_signals()?;
            // Python may change the points while the GIL is released, but it cannot reach the results yet.
            let points = points.to_vec();
            py.detach(|| evaluate(&self.own, &points, results, &control)).map_err(raise)?;
        }
        drop(borrowed);
        Ok(results)
    }

    fn source(&self, py: Python<'_>, language: &str) -> PyResult<String> {
        let language = match language.to_lowercase().as_str() {
            "c" => Language::C,
            "fortran" => Language::Fortran,
            "numpy" => Language::NumPy,
            _ => {
                return Err(PyValueError::new_err(format!(
                    "unknown language {language:?}: use c, fortran or numpy"
                )));
            }
        };
        Ok(py.detach(|| self.own.source(language)))
    }
}
