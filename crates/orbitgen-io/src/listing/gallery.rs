//! A list as a gallery. It is short, so it keeps no checkpoints, and resuming draws it afresh.

use super::Listing;
use crate::buffers::Walk;
use crate::destination::Destination;
use crate::format::Encoder;
use crate::pictures::MOST_PICTURES;
use orbitgen::{Control, Entries, Result};

impl Listing<'_> {
    pub(super) fn write_gallery(&self, encoder: &Encoder, control: &Control) -> Result<u64> {
        let limit = Some(self.job.limit.unwrap_or(u64::MAX).min(MOST_PICTURES as u64 + 1));
        let (mut all, mut bytes) = (Vec::new(), Vec::new());
        Walk { vectors: self.vectors, order: self.job.order.into(), limit }
            .collect(control, &mut all)?;
        encoder.check_rows(all.len())?;
        let sized = all.iter().filter(|_| self.orbit_size);
        let sizes = control.watch(|| {
            sized.map(|each| self.vectors.group().orbit_size(each)).collect::<Result<Vec<_>>>()
        })?;
        encoder.encode(Entries::Words(&all.concat()), all.len(), &sizes, &mut bytes);
        Destination::fill(self.path, |destination| destination.write(&bytes))?;
        Ok(all.len() as u64)
    }
}
