//! Batches turned to bytes on the walk's threads, in memory that is used again, up to a limit.

use orbitgen::{Batch, Control, Order, Result, Stage, Vectors};
use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

/// The first `limit` vectors of a set.
pub(crate) struct Walk<'a> {
    pub vectors: &'a Vectors,
    pub order: Order,
    pub limit: Option<u64>,
}

/// One batch as bytes.
pub(crate) struct Filled<'a, Extra> {
    pub bytes: &'a [u8],
    pub rows: usize,
    /// How many of the rows are within the limit.
    pub kept: usize,
    pub extra: Extra,
}

impl Walk<'_> {
    /// Adds the vectors to `all`, which keeps them if the walk is stopped. For short lists.
    pub fn collect(&self, control: &Control, all: &mut Vec<Vec<u32>>) -> Result<()> {
        let most = self.limit.map_or(usize::MAX, |limit| limit as usize);
        let fill = |batch: Batch<'_>, _: &mut Vec<u8>| Vec::from_iter(batch.vectors().take(most));
        self.for_each_buffer(control, fill, |batch| {
            all.extend(batch.extra.into_iter().take(batch.kept));
            ControlFlow::Continue(())
        })
    }

    /// `fill` gets an empty buffer, on any thread. `consume` gets what it made, in order.
    pub fn for_each_buffer<Extra: Send>(
        &self,
        control: &Control,
        fill: impl Fn(Batch<'_>, &mut Vec<u8>) -> Extra + Sync,
        mut consume: impl FnMut(Filled<'_, Extra>) -> ControlFlow<()>,
    ) -> Result<()> {
        self.for_each_stage(control, fill, |stage| match stage {
            Stage::Batch(batch) => consume(batch),
            Stage::Reached(_) => ControlFlow::Continue(()),
        })
    }

    /// The same, with the places that a search reaches between batches.
    pub fn for_each_stage<Extra: Send>(
        &self,
        control: &Control,
        fill: impl Fn(Batch<'_>, &mut Vec<u8>) -> Extra + Sync,
        mut consume: impl FnMut(Stage<Filled<'_, Extra>>) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut left = self.limit.unwrap_or(u64::MAX);
        if left == 0 {
            return Ok(());
        }
        // Fresh memory for each batch would cost a page fault for every 4 KB written.
        let pool = Mutex::new(Vec::<Vec<u8>>::new());
        let spare = || pool.lock().unwrap_or_else(PoisonError::into_inner);
        let map = |batch: Batch<'_>| {
            let mut bytes = spare().pop().unwrap_or_default();
            bytes.clear();
            (fill(batch, &mut bytes), bytes, batch.len())
        };
        self.vectors.for_each_stage(self.order, control, map, |stage| {
            let (extra, bytes, rows) = match stage {
                Stage::Batch(filled) => filled,
                Stage::Reached(place) => return consume(Stage::Reached(place)),
            };
            let kept = left.min(rows as u64) as usize;
            left -= kept as u64;
            consume(Stage::Batch(Filled { bytes: &bytes, rows, kept, extra }))?;
            spare().push(bytes);
            if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })
    }
}
