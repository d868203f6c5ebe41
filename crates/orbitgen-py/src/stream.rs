//! A listing that runs on its own threads, a little ahead of Python.

use crate::bridge::{Natural, Warner, receive};
use crate::messages::raise;
use crate::vectors::Vectors;
use numpy::{IntoPyArray, PyArray1};
use orbitgen::Control;
use orbitgen_io::{Background, Chunk, Chunking};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::sync::{Mutex, PoisonError};

type Arrays<'py> = (Bound<'py, PyArray1<u8>>, usize, Bound<'py, PyArray1<u64>>, Vec<Natural>);

#[pyclass(module = "orbitgen._native")]
pub(crate) struct Stream {
    /// The lock is never contended: it only lets Python move the stream between threads.
    chunks: Mutex<Option<(Background<Chunk>, Warner)>>,
    /// The process whose threads make the chunks.
    process: u32,
    watch: Option<Py<PyAny>>,
    degree: usize,
    entry_bytes: usize,
    /// The chunk that iteration is in, and its next row.
    current: (Chunk, usize),
}

impl Stream {
    pub fn start(
        vectors: &Vectors,
        chunking: Chunking,
        watch: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        // One thread already makes vectors faster than Python can take them one by one.
        let is_one_enough = chunking.rows.is_none() && vectors.threads == 0;
        let control = Control::new().with_threads(if is_one_enough { 1 } else { vectors.threads });
        let warner =
            Warner::new(&control, vectors.job.constraints.own_tests.is_empty() && watch.is_none());
        let chunks = chunking.start(&vectors.job, &vectors.set, control).map_err(raise)?;
        Ok(Self {
            chunks: Mutex::new(Some((chunks, warner))),
            process: std::process::id(),
            watch,
            degree: vectors.set.group().degree(),
            entry_bytes: vectors.set.entry_bytes(),
            current: Default::default(),
        })
    }

    fn receive(&mut self, py: Python<'_>) -> PyResult<Option<Chunk>> {
        let chunks = self.chunks.get_mut().unwrap_or_else(PoisonError::into_inner);
        match chunks.as_mut().filter(|_| self.process == std::process::id()) {
            Some((chunks, warner)) => receive(py, chunks, warner, self.watch.as_ref()),
            None => Err(PyRuntimeError::new_err(
                "this iterator was started before a fork, and its threads stayed in the parent: start it in the child",
            )),
        }
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        // In a child, a thread that no longer exists may hold the channel's lock.
        if self.process != std::process::id() {
            std::mem::forget(self.chunks.get_mut().map(Option::take));
        }
    }
}

#[pymethods]
impl Stream {
    fn __iter__(own: PyRef<'_, Self>) -> PyRef<'_, Self> {
        own
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        if self.current.1 == self.current.0.rows {
            let Some(chunk) = self.receive(py)? else { return Ok(None) };
            self.current = (chunk, 0);
        }
        let row = &self.current.0.bytes[self.current.1 * self.degree * self.entry_bytes..]
            [..self.degree * self.entry_bytes];
        self.current.1 += 1;
        match self.entry_bytes {
            1 => PyTuple::new(py, row.iter().map(|&entry| u32::from(entry))),
            2 => PyTuple::new(py, row.as_chunks().0.iter().map(|&entry| u16::from_le_bytes(entry))),
            _ => PyTuple::new(py, row.as_chunks().0.iter().map(|&entry| u32::from_le_bytes(entry))),
        }
        .map(Some)
    }

    /// The bytes of the next chunk, without a copy; its rows; and their orbit sizes, as an array or
    /// else as integers.
    fn next_chunk<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Arrays<'py>>> {
        Ok(self.receive(py)?.map(|chunk| {
            (
                chunk.bytes.into_pyarray(py),
                chunk.rows,
                chunk.small_sizes.into_pyarray(py),
                chunk.sizes.into_iter().map(Natural).collect(),
            )
        }))
    }
}
