//! Writing a list, with checkpoints when it goes to a file.

use super::destination::{Destination, cannot_write};
use super::format::{Encoder, Format};
use super::state::{Position, State};
use orbitgen::{Batch, Control, Error, Order, Result, Vectors};
use serde_json::{Value, json};
use std::io::Seek;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

const CHECKPOINT_INTERVAL: Duration = Duration::from_millis(500);

/// A list to write.
pub struct Listing<'a> {
    /// The vectors, already cut to a shard or to those after some vector.
    pub vectors: &'a Vectors,
    /// The constraints, shard and start that gave those vectors, to tell this job from others.
    pub selection: Value,
    /// The order of the vectors.
    pub order: Order,
    /// How they are written.
    pub format: Format,
    /// Whether each has its orbit's size.
    pub orbit_size: bool,
    /// The most vectors to write.
    pub limit: Option<u64>,
    /// The file, or else standard output.
    pub path: Option<&'a Path>,
    /// Whether to go on from an unfinished run.
    pub resume: bool,
}

struct Encoded {
    bytes: Vec<u8>,
    rows: u64,
    last: Option<Vec<u32>>,
}

impl Listing<'_> {
    /// Writes the list, and returns the number of vectors in it.
    pub fn write(&self, control: &Control) -> Result<u64> {
        let encoder = Encoder::new(self.format, self.vectors, self.orbit_size)?;
        self.vectors.check_order(self.order)?;
        let mut destination = Destination::open(self.path)?;
        let is_endless = !self.vectors.is_finite() && self.limit.is_none();
        let Destination::File(part) = &destination else {
            if self.resume {
                return Err(Error::Input("--resume needs -o with an ordinary file".into()));
            }
            let rows = if self.format == Format::Npy { self.length(control)? } else { 0 };
            destination.write(&encoder.header(rows))?;
            let mut position = Position::default();
            return self
                .stream(self.vectors, self.order, &encoder, &mut position, control, |bytes, _| {
                    destination.write(bytes)
                })
                .map(|()| position.vectors);
        };
        if is_endless {
            let _ = part
                .file
                .metadata()
                .map(|about| (about.len() == 0).then(|| std::fs::remove_file(&part.path)));
            let message = "the list is infinite, so the file would never be whole: \
                           bound it with --sum, --max-part or --limit";
            return Err(Error::Input(message.into()));
        }
        // A position is the last vector written, so a file needs an order.
        let (order, name) = if self.order == Order::Graded {
            (Order::Graded, "graded")
        } else {
            (Order::Lex, "lex")
        };
        let job = json!({
            "constraints": self.selection, "order": name, "format": self.format.name(),
            "orbit_size": self.orbit_size, "limit": self.limit,
        });
        let state = State::new(part, self.vectors.group(), job);
        if !self.resume && state.exists() {
            crate::tell(format_args!(
                "starting {} afresh; --resume would have continued the unfinished run",
                part.target.display()
            ));
        }
        let mut position = match self.resume.then(|| state.restore(part)).transpose()?.flatten() {
            Some(position) => position,
            None => {
                state.remove();
                destination.restart()?;
                destination.write(&encoder.header(0))?;
                Position::default()
            }
        };
        let save = |destination: &Destination, position: &Position| match destination {
            Destination::File(part) => state.save(part, position),
            Destination::Stream(..) => Ok(()),
        };
        save(&destination, &position)?;
        let rest = position
            .last
            .as_ref()
            .map_or_else(|| Ok(self.vectors.clone()), |last| self.vectors.after(last))?;
        let mut saved = Instant::now();
        self.stream(&rest, order, &encoder, &mut position, control, |bytes, position| {
            destination.write(bytes)?;
            if saved.elapsed() > CHECKPOINT_INTERVAL && Some(position.vectors) != self.limit {
                save(&destination, position)?;
                saved = Instant::now();
            }
            Ok(())
        })?;
        if let (Format::Npy, Destination::File(part)) = (self.format, &mut destination) {
            // The checksum of a short file covers the header, which now changes.
            state.remove();
            part.file.rewind().map_err(cannot_write(&part.target))?;
            destination.write(&encoder.header(position.vectors))?;
        }
        destination.finish()?;
        state.remove();
        Ok(position.vectors)
    }

    /// The number of vectors, for a header that cannot be filled in later.
    fn length(&self, control: &Control) -> Result<u64> {
        let limit = self.limit.unwrap_or(u64::MAX);
        if self.limit.is_none() {
            return u64::try_from(
                self.vectors
                    .count_by_formula(control)?
                    .map_or_else(|| self.walked(limit, control).map(Into::into), Ok)?,
            )
            .map_err(|_| {
                Error::Limit(
                    "the list has more than 2^64 vectors, which is the limit of an array".into(),
                )
            });
        }
        self.walked(limit, control)
    }

    fn walked(&self, limit: u64, control: &Control) -> Result<u64> {
        let mut total = 0;
        self.vectors.for_each_batch(
            self.order,
            control,
            |batch| batch.len() as u64,
            |rows| {
                total += rows;
                if total < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        )?;
        Ok(total.min(limit))
    }

    /// Gives `write` each run of bytes, with the position after it.
    fn stream(
        &self,
        vectors: &Vectors,
        order: Order,
        encoder: &Encoder,
        position: &mut Position,
        control: &Control,
        mut write: impl FnMut(&[u8], &Position) -> Result<()>,
    ) -> Result<()> {
        let (limit, mut outcome) = (self.limit.unwrap_or(u64::MAX), Ok(()));
        if position.vectors >= limit {
            return Ok(());
        }
        // Fresh memory for each batch would cost a page fault for every 4 KB written.
        let spare_buffers = Mutex::new(Vec::new());
        let encode = |batch: Batch<'_>| {
            let sizes = if encoder.has_orbit_sizes { batch.orbit_sizes() } else { Vec::new() };
            let mut bytes =
                spare_buffers.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
            encoder.encode(batch.entries(), batch.len(), &sizes, &mut bytes);
            Encoded { bytes, rows: batch.len() as u64, last: batch.vectors().next_back() }
        };
        vectors.for_each_batch(order, control, encode, |Encoded { bytes, rows, last }| {
            let kept = rows.min(limit - position.vectors);
            *position = Position { vectors: position.vectors + kept, last };
            outcome = write(
                if kept == rows {
                    &bytes
                } else {
                    &bytes[..encoder.length_of(&bytes, kept as usize)]
                },
                position,
            );
            let _ = spare_buffers.lock().map(|mut spare| spare.push(bytes));
            if outcome.is_ok() && position.vectors < limit {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        })?;
        outcome
    }
}
