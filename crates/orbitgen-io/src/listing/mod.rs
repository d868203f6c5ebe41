//! Writing a list: straight to a stream, with checkpoints to a file, or as one picture.

mod checkpointed;
mod gallery;
mod streamed;

use crate::buffers::{Filled, Walk};
use crate::destination::Destination;
use crate::format::{Encoder, Format};
use crate::job::Job;
use orbitgen::{Batch, Control, Delivery, Error, Result, Vectors};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

/// A list to write.
pub struct Listing<'a> {
    /// What is listed.
    pub job: &'a Job,
    /// What [`Job::vectors`] gave, which may have taken a search.
    pub vectors: &'a Vectors,
    /// How the vectors are written.
    pub format: Format,
    /// Whether each has its orbit's size.
    pub orbit_size: bool,
    /// The file, or else standard output.
    pub path: Option<&'a Path>,
    /// Whether to go on from an unfinished run.
    pub resume: bool,
}

/// Why a list was not written.
#[derive(Debug)]
pub enum ListingError {
    /// Only an ordinary file can be resumed. Each front end has its own words for that.
    NotResumable,
    /// Any other cause.
    Other(Error),
}

impl From<Error> for ListingError {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

/// What the user should hear of, though the run goes on.
#[derive(Debug, PartialEq, Eq)]
pub enum Notice {
    /// An unfinished run of this file is written over.
    StartingAfresh(PathBuf),
    /// The run resumes with a test of the user's own whose code has changed.
    EditedTest,
}

impl Listing<'_> {
    /// Writes the list, and returns the number of vectors in it.
    pub fn write(
        &self,
        control: &Control,
        mut notify: impl FnMut(Notice),
    ) -> std::result::Result<u64, ListingError> {
        let encoder = Encoder::new(self.format, &self.job.group, self.vectors, self.orbit_size)?;
        self.vectors.check_order(self.job.order.into())?;
        if self.format == Format::Svg {
            return Ok(self.write_gallery(&encoder, control)?);
        }
        let mut destination = Destination::open(self.path)?;
        Ok(match destination.part() {
            Some(part) => self.write_file(part, &encoder, control, &mut notify)?,
            None if self.resume => return Err(ListingError::NotResumable),
            None => self.write_stream(&mut destination, &encoder, control)?,
        })
    }

    /// Gives `write` each run of bytes, and if it `is_resumable`, the places between them. Returns
    /// the number of vectors.
    fn encode(
        &self,
        (walk, is_resumable): (&Walk<'_>, bool),
        encoder: &Encoder,
        control: &Control,
        write: &mut dyn FnMut(Delivery<'_, Encoded<'_>>) -> Result<()>,
    ) -> Result<u64> {
        let fill = |batch: Batch<'_>, bytes: &mut Vec<u8>| {
            encoder.encode_batch(batch, bytes);
            batch.vectors().next_back()
        };
        let (mut outcome, mut count) = (Ok(()), 0);
        walk.deliver(is_resumable, control, &fill, &mut |delivery| {
            outcome = write(match delivery {
                Delivery::Batch(Filled { mut bytes, rows, kept, extra }) => {
                    if kept < rows {
                        bytes = &bytes[..encoder.length_of(bytes, kept)];
                    }
                    count += kept as u64;
                    Delivery::Batch(Encoded { bytes, vectors: kept as u64, last: extra })
                }
                Delivery::Reached(place) => Delivery::Reached(place),
            });
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome.map(|()| count)
    }
}

/// A batch as it is written.
struct Encoded<'a> {
    bytes: &'a [u8],
    vectors: u64,
    /// The batch's last vector. At the limit, it may be one that is not written.
    last: Option<Vec<u32>>,
}
