//! Batches turned to bytes on the walk's threads, in memory that is used again, up to a limit.

use orbitgen::{Batch, Control, Delivery, Order, Result, Vectors};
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
        self.deliver(false, control, &fill, &mut |delivery| match delivery {
            Delivery::Batch(batch) => consume(batch),
            Delivery::Reached(_) => ControlFlow::Continue(()),
        })
    }

    /// The same, and if it `is_resumable`, with the places between batches.
    pub fn deliver<Extra: Send>(
        &self,
        is_resumable: bool,
        control: &Control,
        fill: &(dyn Fn(Batch<'_>, &mut Vec<u8>) -> Extra + Sync),
        consume: &mut dyn FnMut(Delivery<'_, Filled<'_, Extra>>) -> ControlFlow<()>,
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
        let mut hand_on = |delivery: Delivery<'_, (Extra, Vec<u8>, usize)>| match delivery {
            Delivery::Batch((extra, bytes, rows)) => {
                let kept = left.min(rows as u64) as usize;
                left -= kept as u64;
                consume(Delivery::Batch(Filled { bytes: &bytes, rows, kept, extra }))?;
                spare().push(bytes);
                if left == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            }
            Delivery::Reached(place) => consume(Delivery::Reached(place)),
        };
        let vectors =
            self.limit.map_or_else(|| self.vectors.clone(), |limit| self.vectors.expecting(limit));
        if is_resumable {
            vectors.for_each_delivery(self.order, control, map, hand_on)
        } else {
            vectors.for_each_batch(self.order, control, map, |made| hand_on(Delivery::Batch(made)))
        }
    }
}
