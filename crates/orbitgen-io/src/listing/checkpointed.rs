//! A list in a file, which saves its position as it goes.

use super::{Listing, Notice};
use crate::buffers::Walk;
use crate::destination::{PartFile, cannot_write};
use crate::format::Encoder;
use crate::job::{Job, Order};
use crate::state::{Checkpoints, Cut, Position, Run, StateFile};
use orbitgen::{Control, Error, Interval, Result, Setting, Vectors};
use std::io::Seek;
use std::time::{Duration, Instant};

const CHECKPOINT_INTERVAL: Duration = Duration::from_millis(500);

impl Listing<'_> {
    pub(super) fn write_file(
        &self,
        part: &PartFile,
        encoder: &Encoder,
        control: &Control,
        notify: &mut dyn FnMut(Notice),
    ) -> Result<u64> {
        self.check_ends(part)?;
        let (run, state) = (self.run(), StateFile::beside(part));
        if !self.resume && state.exists() {
            notify(Notice::StartingAfresh(part.target.clone()));
        }
        let saved =
            if self.resume { state.restore(&run, self.vectors.is_finite(), notify)? } else { None };
        let (start, cut) = saved.map_or_else(|| start_afresh(&state, part, encoder), Ok)?;
        let intervals = self.intervals(cut, control)?;
        let checkpoints = Checkpoints::new(&state, &run, intervals.as_deref());
        let rest = self.rest(intervals, &start)?;
        checkpoints.save(&start)?;
        let limit = run.job.limit.map(|limit| limit.saturating_sub(start.vectors));
        let walk = Walk { vectors: &rest, order: run.job.order.into(), limit };
        let count =
            self.encode(&walk, encoder, start, control, self.appender(part, &checkpoints))?;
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
        // A position is the last vector written, so a file needs an order.
        let order = if self.job.order == Order::Any { Order::Lex } else { self.job.order };
        // After `stabilize` it is the subgroup that decides the list.
        let is_whole = self.job.constraints.speak_of_the_group();
        let group = if is_whole { &self.job.group } else { self.vectors.group() };
        let job = Job { group: group.clone(), order, ..self.job.clone() };
        Run { job: job.normalized(), format: self.format, orbit_size: self.orbit_size }
    }

    fn intervals(&self, cut: Cut, control: &Control) -> Result<Option<Vec<Interval>>> {
        match cut {
            Cut::Current => self.vectors.intervals(control),
            Cut::First => self.vectors.with_first_cut().intervals(control),
            Cut::Recorded(intervals) => Ok(Some(intervals)),
        }
    }

    fn rest(&self, intervals: Option<Vec<Interval>>, start: &Position) -> Result<Vectors> {
        let all = self.vectors.clone();
        let part = intervals.into_iter().try_fold(all, |all, intervals| all.within(intervals))?;
        let rest = start.last.iter().try_fold(part, |part, last| part.after(last))?;
        start.bookmark.iter().try_fold(rest, |rest, place| rest.resumed(place.clone()))
    }

    fn appender(
        &self,
        part: &PartFile,
        checkpoints: &Checkpoints<'_>,
    ) -> impl FnMut(&[u8], &Position) -> Result<()> {
        let mut saved = Instant::now();
        move |bytes, position| {
            part.write(bytes)?;
            // At the limit, the position's last vector may be one that was not written.
            if saved.elapsed() > CHECKPOINT_INTERVAL && Some(position.vectors) != self.job.limit {
                checkpoints.save(position)?;
                saved = Instant::now();
            }
            Ok(())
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
