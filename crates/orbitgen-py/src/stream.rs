//! A listing that runs on its own threads, a little ahead of Python.

use crate::bridge::{Natural, raise, receive};
use crate::vectors::Vectors;
use numpy::{IntoPyArray, PyArray1};
use orbitgen::{Batch, BigUint, Control, Entries};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};

/// A chunk's memory is claimed in advance up to this size, and grows from there.
const MOST_BYTES_RESERVED: usize = 64 << 20;

/// Vectors end to end, in the machine's byte order, and their orbit sizes if they are wanted.
#[derive(Default)]
struct Chunk {
    bytes: Vec<u8>,
    rows: usize,
    sizes: Vec<BigUint>,
}

type Arrays<'py> = (Bound<'py, PyArray1<u8>>, usize, Vec<Natural>);

#[pyclass(module = "orbitgen._native")]
pub(crate) struct Stream {
    /// The lock is never contended: it only lets Python move the stream between threads.
    receiver: Mutex<Receiver<orbitgen::Result<Chunk>>>,
    control: Control,
    degree: usize,
    entry_bytes: usize,
    /// The chunk that iteration is in, and its next row.
    current: (Chunk, usize),
}

/// Sends chunks of `size` rows, or of whatever size they come in.
fn produce(
    vectors: &Vectors,
    size: Option<usize>,
    with_sizes: bool,
    control: &Control,
    sender: &SyncSender<orbitgen::Result<Chunk>>,
) -> orbitgen::Result<()> {
    let (entry_bytes, spare_buffers) = (vectors.set.entry_bytes(), Mutex::new(Vec::new()));
    let row_bytes = entry_bytes * vectors.set.group().degree();
    let copy = |batch: Batch<'_>| {
        let mut bytes: Vec<u8> =
            spare_buffers.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
        bytes.clear();
        match batch.entries() {
            Entries::Bytes(entries) => bytes.extend_from_slice(entries),
            Entries::Words(entries) if entry_bytes == 2 => {
                bytes.extend(entries.iter().flat_map(|&entry| (entry as u16).to_ne_bytes()))
            }
            Entries::Words(entries) => {
                bytes.extend(entries.iter().flat_map(|entry| entry.to_ne_bytes()))
            }
        }
        Chunk {
            bytes,
            rows: batch.len(),
            sizes: if with_sizes { batch.orbit_sizes() } else { Vec::new() },
        }
    };
    let (mut filling, mut left) = (Chunk::default(), vectors.limit.unwrap_or(u64::MAX));
    let regroup = |batch: Chunk| {
        let (rows, mut done, mut sizes) =
            (left.min(batch.rows as u64) as usize, 0, batch.sizes.into_iter());
        left -= rows as u64;
        while done < rows {
            let wanted = size.unwrap_or(rows) - filling.rows;
            let taken = wanted.min(rows - done);
            filling.bytes.reserve(if filling.rows == 0 {
                wanted.saturating_mul(row_bytes).min(MOST_BYTES_RESERVED)
            } else {
                0
            });
            filling.bytes.extend_from_slice(&batch.bytes[done * row_bytes..][..taken * row_bytes]);
            filling.sizes.extend(sizes.by_ref().take(taken));
            (filling.rows, done) = (filling.rows + taken, done + taken);
            if taken == wanted && sender.send(Ok(std::mem::take(&mut filling))).is_err() {
                return ControlFlow::Break(());
            }
        }
        let _ = spare_buffers.lock().map(|mut spare| spare.push(batch.bytes));
        if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    vectors.set.for_each_batch(vectors.order, control, copy, regroup)?;
    if filling.rows > 0 {
        filling.bytes.shrink_to_fit();
        let _ = sender.send(Ok(filling));
    }
    Ok(())
}

impl Stream {
    pub fn start(vectors: Vectors, size: Option<usize>, with_sizes: bool) -> PyResult<Self> {
        // One thread already makes vectors faster than Python can take them one by one.
        let control = Control::new().with_threads(if size.is_none() && vectors.threads == 0 {
            1
        } else {
            vectors.threads
        });
        let (degree, entry_bytes, theirs) =
            (vectors.set.group().degree(), vectors.set.entry_bytes(), control.clone());
        let (sender, receiver) = mpsc::sync_channel(1);
        std::thread::Builder::new().spawn(move || {
            if let Err(error) = produce(&vectors, size, with_sizes, &theirs, &sender) {
                let _ = sender.send(Err(error));
            }
        })?;
        Ok(Self {
            receiver: Mutex::new(receiver),
            control,
            degree,
            entry_bytes,
            current: Default::default(),
        })
    }

    fn receive(&mut self, py: Python<'_>) -> PyResult<Option<Chunk>> {
        receive(py, self.receiver.get_mut().unwrap_or_else(PoisonError::into_inner))?
            .transpose()
            .map_err(raise)
    }
}

impl Drop for Stream {
    fn drop(&mut self) {
        self.control.cancel();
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
            2 => PyTuple::new(py, row.as_chunks().0.iter().map(|&entry| u16::from_ne_bytes(entry))),
            _ => PyTuple::new(py, row.as_chunks().0.iter().map(|&entry| u32::from_ne_bytes(entry))),
        }
        .map(Some)
    }

    /// The bytes of the next chunk, without a copy; its rows; and their orbit sizes.
    fn next_chunk<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Arrays<'py>>> {
        Ok(self.receive(py)?.map(|chunk| {
            (
                chunk.bytes.into_pyarray(py),
                chunk.rows,
                chunk.sizes.into_iter().map(Natural).collect(),
            )
        }))
    }
}
