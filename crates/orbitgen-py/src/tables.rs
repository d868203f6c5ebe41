//! Arrays of vectors, and the index of a set.

use crate::bridge::{Natural, interruptible};
use crate::group::Group;
use crate::messages::raise;
use crate::vectors::Vectors;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use orbitgen::{Control, Representative, Table};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::sync::Arc;
use std::time::Duration;

/// A table of up to this many bytes is first tried without a thread of its own, for this long.
const SMALL_TABLE: usize = 1 << 14;
const QUICK_TIME: Duration = Duration::from_millis(50);

type Array<'py, T> = Bound<'py, PyArray1<T>>;
/// The elements' images end to end, and each row's choice among the elements.
type Witnesses<'py> = (Array<'py, u16>, Array<'py, u32>);

/// Rows end to end. Words of 64 bits are packed vectors.
#[derive(FromPyObject)]
pub(crate) enum Rows<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    Words(PyReadonlyArray1<'py, u32>),
    Packed(PyReadonlyArray1<'py, u64>),
}

impl Rows<'_> {
    /// Gives `work` a copy, since Python may change the array while the GIL is released.
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        threads: usize,
        work: impl Fn(Table, &Control) -> orbitgen::Result<T> + Send + Sync + 'static,
    ) -> PyResult<T> {
        let (table, bytes) = match self {
            Self::Bytes(all) => {
                (Table::Bytes(all.as_slice()?.to_vec()), size_of_val(all.as_slice()?))
            }
            Self::Words(all) => {
                (Table::Words(all.as_slice()?.to_vec()), size_of_val(all.as_slice()?))
            }
            Self::Packed(all) => {
                (Table::Packed(all.as_slice()?.to_vec()), size_of_val(all.as_slice()?))
            }
        };
        if bytes <= SMALL_TABLE {
            let control = Control::new().with_threads(1).with_time_limit(QUICK_TIME);
            match py.detach(|| work(table.clone(), &control)) {
                Err(orbitgen::Error::Interrupted) => {}
                outcome => return outcome.map_err(raise),
            }
        }
        interruptible(py, threads, move |control| work(table, control))
    }
}

fn array(py: Python<'_>, table: Table) -> PyResult<Bound<'_, PyAny>> {
    match table {
        Table::Bytes(all) => Ok(all.into_pyarray(py).into_any()),
        Table::Words(all) => Ok(all.into_pyarray(py).into_any()),
        Table::Packed(all) => Ok(all.into_pyarray(py).into_any()),
        _ => Err(PyRuntimeError::new_err("the library gave a table of an unknown kind")),
    }
}

/// `form` is "greatest", "least" or "any".
#[pyfunction]
pub(crate) fn forms<'py>(
    py: Python<'py>,
    group: &Group,
    rows: Rows<'py>,
    form: &str,
    has_witnesses: bool,
    threads: usize,
) -> PyResult<(Bound<'py, PyAny>, Witnesses<'py>)> {
    let end = match form {
        "any" => None,
        "least" => Some(Representative::Least),
        _ => Some(Representative::Greatest),
    };
    let group = group.0.clone();
    let (table, images, choices) = rows.run(py, threads, move |mut table, control| {
        if !has_witnesses {
            return group
                .canonicalize(&mut table, end, control)
                .map(|()| (table, Vec::new(), Vec::new()));
        }
        let witnesses = group.canonicalize_with_witnesses(&mut table, end, control)?;
        let images =
            witnesses.elements.iter().flat_map(|own| own.images().map(|image| image as u16));
        Ok((table, images.collect(), witnesses.choices))
    })?;
    Ok((array(py, table)?, (images.into_pyarray(py), choices.into_pyarray(py))))
}

/// An array, or a list if the order does not fit a word.
#[pyfunction]
pub(crate) fn orbit_sizes<'py>(
    py: Python<'py>,
    group: &Group,
    rows: Rows<'py>,
    threads: usize,
) -> PyResult<Bound<'py, PyAny>> {
    let group = group.0.clone();
    if group.order().bits() > 64 {
        let sizes =
            rows.run(py, threads, move |table, control| group.orbit_sizes(table, control))?;
        return Vec::from_iter(sizes.into_iter().map(Natural)).into_pyobject(py);
    }
    let sizes =
        rows.run(py, threads, move |table, control| group.small_orbit_sizes(table, control))?;
    Ok(sizes.unwrap_or_default().into_pyarray(py).into_any())
}

#[pyclass(frozen, module = "orbitgen._native")]
pub(crate) struct Index {
    index: Arc<orbitgen::Index>,
    threads: usize,
}

#[pymethods]
impl Index {
    /// With `words`, it is the index that gave them.
    #[new]
    fn new(
        py: Python<'_>,
        vectors: &Vectors,
        words: Option<PyReadonlyArray1<'_, u64>>,
    ) -> PyResult<Self> {
        let words = words.map(|own| own.as_slice().map(<[u64]>::to_vec)).transpose()?;
        let index = vectors.long(py, |Vectors { job, set, .. }, control| match words {
            Some(words) => orbitgen::Index::from_words(set, job.order.into(), words),
            None => set.index(job.order.into(), job.limit, control),
        })?;
        Ok(Self { index: Arc::new(index), threads: vectors.threads })
    }

    fn __len__(&self) -> usize {
        self.index.len()
    }

    fn bytes(&self) -> usize {
        self.index.bytes()
    }

    fn words<'py>(&self, py: Python<'py>) -> Array<'py, u64> {
        PyArray1::from_slice(py, self.index.words())
    }

    fn table<'py>(
        &self,
        py: Python<'py>,
        ranks: PyReadonlyArray1<'py, usize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let ranks = ranks.as_slice()?.to_vec();
        array(py, py.detach(|| self.index.table(&ranks)).map_err(raise)?)
    }

    /// `None` if the order does not fit a word.
    fn orbit_sizes<'py>(&self, py: Python<'py>) -> PyResult<Option<Array<'py, u64>>> {
        let index = Arc::clone(&self.index);
        let sizes =
            interruptible(py, self.threads, move |control| index.small_orbit_sizes(control))?;
        Ok(sizes.map(|own| own.into_pyarray(py)))
    }

    /// The ranks, and the real and imaginary part of each phase if those are wanted.
    fn locate<'py>(
        &self,
        py: Python<'py>,
        rows: Rows<'py>,
        has_phases: bool,
    ) -> PyResult<(Array<'py, i64>, Array<'py, f64>)> {
        let index = Arc::clone(&self.index);
        let (ranks, phases) = rows.run(py, self.threads, move |table, control| {
            if !has_phases {
                return Ok((index.ranks(table, control)?, Vec::new()));
            }
            index.locate(table, control).map(|own| (own.ranks, own.phases.into_flattened()))
        })?;
        Ok((ranks.into_pyarray(py), phases.into_pyarray(py)))
    }
}
