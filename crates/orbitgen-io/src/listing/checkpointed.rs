//! A list in a file, which saves its position as it goes.

use super::{Encoded, Listing, Notice};
use crate::buffers::Walk;
use crate::destination::{PartFile, cannot_write};
use crate::format::Encoder;
use crate::job::Job;
use crate::state::{Checkpoints, Cut, Position, Run, StateFile};
use orbitgen::{Control, Delivery, Error, Interval, Place, Result, Setting, Vectors};
use std::io::Seek;
use std::time::{Duration, Instant};

const CHECKPOINT_INTERVAL: Duration = Duration::from_millis(500);
/// A large frontier is slow to save, so saving takes at most one part in this many of the time.
const SHARE_OF_SAVING: u32 = 20;

impl Listing<'_> {
    pub(super) fn write_file(
        &self,
        part: &PartFile,
        encoder: &Encoder,
        control: &Control,
        notify: &mut dyn FnMut(Notice),
    ) -> Result<u64> {
        self.check_ends(part)?;
        let (mut run, state) = (self.run(), StateFile::beside(part));
        if !self.resume && state.exists() {
            notify(Notice::StartingAfresh(part.target.clone()));
        }
        let saved =
            if self.resume { state.restore(&run, self.vectors.is_finite(), notify)? } else { None };
        let (start, cut) = match saved {
            Some(saved) => {
                run.job.order = saved.run.job.order;
                (saved.position, saved.cut)
            }
            None => start_afresh(&state, part, encoder)?,
        };
        let mut checkpoints = Checkpoints::new(&state, &run);
        let intervals = match cut {
            Cut::Current => None,
            Cut::First => self.vectors.with_first_cut().intervals(control)?,
            Cut::Recorded(intervals) => Some(intervals),
        };
        intervals.iter().for_each(|all| checkpoints.record_intervals(all));
        let rest = self.rest(intervals, &start)?;
        checkpoints.save(&start)?;
        let (before, limit) = (start.vectors, run.job.limit);
        let walk = Walk {
            vectors: &rest,
            order: run.job.order.into(),
            limit: limit.map(|limit| limit.saturating_sub(before)),
        };
        let due = Instant::now() + CHECKPOINT_INTERVAL;
        let mut appender =
            Appender { part, checkpoints, position: start, limit, is_in_order: false, due };
        let count = before
            + self
                .encode((&walk, true), encoder, control, &mut |delivery| appender.take(delivery))?;
        finish(&state, part, encoder, count).map(|()| count)
    }

    fn check_ends(&self, part: &PartFile) -> Result<()> {
        if self.vectors.is_finite() || self.job.limit.is_some() {
            return Ok(());
        }
        if part.length()? == 0 {
            part.remove();
        }
        Err(Error::Input(format!(
            "the list is infinite, so the file would never be whole: bound it with {}, {} or {}",
            Setting::Sum,
            Setting::MaxPart,
            Setting::Limit
        )))
    }

    fn run(&self) -> Run {
        let order = self.job.order_in_a_file();
        // After `stabilize` it is the subgroup that decides the list.
        let is_whole = self.job.constraints.speak_of_the_group();
        let group = if is_whole { &self.job.group } else { self.vectors.group() };
        let job = Job { group: group.clone(), order, ..self.job.clone() };
        Run { job: job.normalized(), format: self.format, orbit_size: self.orbit_size }
    }

    fn rest(&self, intervals: Option<Vec<Interval>>, start: &Position) -> Result<Vectors> {
        let mut rest = self.vectors.clone();
        if let Some(intervals) = intervals {
            rest = rest.within(intervals)?;
        }
        if let Some(last) = &start.last {
            rest = rest.after(last)?;
        }
        if let Some(bookmark) = &start.bookmark {
            rest = rest.resumed(bookmark.clone())?;
        }
        if let Some(frontier) = &start.frontier {
            rest = rest.continued(frontier.clone())?;
        }
        Ok(rest)
    }
}

/// Adds batches to the part, and saves the position from time to time.
struct Appender<'a> {
    part: &'a PartFile,
    checkpoints: Checkpoints<'a>,
    position: Position,
    limit: Option<u64>,
    /// Whether the list can go on after any vector. Otherwise it can only go on from a frontier.
    is_in_order: bool,
    due: Instant,
}

impl Appender<'_> {
    fn take(&mut self, delivery: Delivery<'_, Encoded<'_>>) -> Result<()> {
        let now = Instant::now();
        let is_first = !self.is_in_order && self.position.frontier.is_none();
        let mut is_due = now >= self.due;
        match delivery {
            Delivery::Batch(batch) => {
                self.part.write(batch.bytes)?;
                self.position.vectors += batch.vectors;
                if !self.is_in_order {
                    return Ok(());
                }
                (self.position.last, self.position.bookmark) = (batch.last, None);
            }
            // The first place tells of which kind they all are. The others only matter when they are saved.
            Delivery::Reached(place) if is_due || is_first => {
                let place = place();
                // A shard records its intervals at once, so that any release resumes the same part.
                is_due |= matches!(place, Place::InOrder { intervals: Some(_), .. });
                self.note(place)
            }
            Delivery::Reached(_) => return Ok(()),
        }
        if is_due && Some(self.position.vectors) != self.limit {
            self.checkpoints.save(&self.position)?;
            self.due = Instant::now() + CHECKPOINT_INTERVAL.max(SHARE_OF_SAVING * now.elapsed());
        }
        Ok(())
    }

    fn note(&mut self, place: Place) {
        match place {
            Place::InOrder { intervals, bookmark } => {
                intervals.iter().for_each(|all| self.checkpoints.record_intervals(all));
                self.position.bookmark = bookmark.or(self.position.bookmark.take());
                self.is_in_order = true;
            }
            Place::Frontier(frontier) => self.position.frontier = Some(frontier),
        }
    }
}

fn start_afresh(
    state: &StateFile<'_>,
    part: &PartFile,
    encoder: &Encoder,
) -> Result<(Position, Cut)> {
    state.remove();
    part.restart()?;
    part.write(&encoder.header(0))?;
    Ok((Position::default(), Cut::Current))
}

fn finish(state: &StateFile<'_>, part: &PartFile, encoder: &Encoder, rows: u64) -> Result<()> {
    if encoder.header_counts_rows() {
        // The checksum of a short file covers the header, which now changes.
        state.remove();
        (&part.file).rewind().map_err(cannot_write(&part.target))?;
        part.write(&encoder.header(rows))?;
    }
    part.finish()?;
    state.remove();
    Ok(())
}
