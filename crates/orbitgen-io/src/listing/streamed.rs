//! A list on standard output, a pipe or a device: written once, from its start.

use super::Listing;
use crate::buffers::Walk;
use crate::destination::Destination;
use crate::format::Encoder;
use orbitgen::{Control, Delivery, Error, Result};
use std::ops::ControlFlow;

impl Listing<'_> {
    pub(super) fn write_stream(
        &self,
        stream: &mut Destination,
        encoder: &Encoder,
        control: &Control,
    ) -> Result<u64> {
        let walk =
            Walk { vectors: self.vectors, order: self.job.order.into(), limit: self.job.limit };
        let rows = if encoder.header_counts_rows() {
            length(&walk, self.job.after.is_some(), control)?
        } else {
            0
        };
        stream.write(&encoder.header(rows))?;
        self.encode((&walk, false), encoder, control, &mut |delivery| match delivery {
            Delivery::Batch(batch) => stream.write(batch.bytes),
            Delivery::Reached(_) => Ok(()),
        })
    }
}

/// The number of vectors, for a header that cannot be filled in later.
fn length(walk: &Walk<'_>, has_start: bool, control: &Control) -> Result<u64> {
    if walk.limit.is_none() && !has_start {
        match walk.vectors.count(control) {
            Ok(count) => {
                let message = "the list has more than 2^64 vectors, which is the limit of an array";
                return u64::try_from(count).map_err(|_| Error::Limit(message.into()));
            }
            // What can be listed can be counted by listing it.
            Err(Error::Limit(_)) => {}
            Err(error) => return Err(error),
        }
    }
    let mut total = 0;
    walk.for_each_buffer(
        control,
        |_, _| (),
        |batch| {
            total += batch.kept as u64;
            ControlFlow::Continue(())
        },
    )?;
    Ok(total)
}
