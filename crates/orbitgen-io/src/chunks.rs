//! A list as pieces of memory of one size, for arrays and iterators.

use crate::background::Background;
use crate::buffers::{Filled, Walk};
use crate::format::raw;
use crate::job::Job;
use orbitgen::{Batch, BigUint, Control, Result, Vectors};
use std::ops::ControlFlow;

/// A chunk's memory is claimed in advance up to this size, and grows from there.
const MOST_BYTES_RESERVED: usize = 64 << 20;

/// Consecutive vectors of a list.
#[derive(Debug, Default)]
pub struct Chunk {
    /// The entries, as in the raw format.
    pub bytes: Vec<u8>,
    /// The number of vectors.
    pub rows: usize,
    /// Their orbits' sizes, if those are wanted and the group's order fits a word.
    pub small_sizes: Vec<u64>,
    /// The same if it does not.
    pub sizes: Vec<BigUint>,
}

/// How a list is cut into chunks.
#[derive(Clone, Copy, Debug)]
pub struct Chunking {
    /// The rows of each chunk but the last, or else as many as come at once.
    pub rows: Option<usize>,
    /// Whether chunks have their orbits' sizes.
    pub orbit_size: bool,
}

impl Chunking {
    /// Lists `vectors`, which are those of `job`, in the background.
    pub fn start(
        self,
        job: &Job,
        vectors: &Vectors,
        control: Control,
    ) -> Result<Background<Chunk>> {
        let (vectors, order, limit) = (vectors.clone(), job.order.into(), job.limit);
        vectors.check_order(order)?;
        Background::spawn(control, move |control, send| {
            self.produce(&Walk { vectors: &vectors, order, limit }, control, send)
        })
    }

    fn produce(
        self,
        walk: &Walk<'_>,
        control: &Control,
        send: &dyn Fn(Chunk) -> ControlFlow<()>,
    ) -> Result<()> {
        let (entry_bytes, mut filling) = (walk.vectors.entry_bytes(), Chunk::default());
        let fill = |batch: Batch<'_>, bytes: &mut Vec<u8>| {
            raw::push_entries(batch.entries(), entry_bytes, bytes);
            match if self.orbit_size { batch.small_orbit_sizes() } else { Some(Vec::new()) } {
                Some(small) => (small, Vec::new()),
                None => (Vec::new(), batch.orbit_sizes()),
            }
        };
        walk.for_each_buffer(control, fill, |batch| self.regroup(batch, &mut filling, send))?;
        if filling.rows > 0 {
            filling.bytes.shrink_to_fit();
            let _ = send(filling);
        }
        Ok(())
    }

    /// Moves the batch into `filling`, and sends that each time it is full.
    fn regroup(
        self,
        batch: Filled<'_, (Vec<u64>, Vec<BigUint>)>,
        filling: &mut Chunk,
        send: &dyn Fn(Chunk) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (row_bytes, full) =
            (batch.bytes.len() / batch.rows.max(1), self.rows.unwrap_or(batch.kept).max(1));
        let (mut done, mut small, mut sizes) =
            (0, batch.extra.0.into_iter(), batch.extra.1.into_iter());
        while done < batch.kept {
            if filling.rows == 0 {
                filling.bytes.reserve(full.saturating_mul(row_bytes).min(MOST_BYTES_RESERVED));
            }
            let taken = (full - filling.rows).min(batch.kept - done);
            filling.bytes.extend_from_slice(&batch.bytes[done * row_bytes..][..taken * row_bytes]);
            filling.small_sizes.extend(small.by_ref().take(taken));
            filling.sizes.extend(sizes.by_ref().take(taken));
            (filling.rows, done) = (filling.rows + taken, done + taken);
            if filling.rows == full {
                send(std::mem::take(filling))?;
            }
        }
        ControlFlow::Continue(())
    }
}
