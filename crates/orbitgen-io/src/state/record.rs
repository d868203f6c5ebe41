//! The state that this release writes, in format 3. Format 2 is the same without a frontier.

use super::intervals::Packed;
use super::{Cut, Position, Run, Saved, Written};
use crate::format::Format;
use crate::job::Job;
use orbitgen::{Bookmark, Interval};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

pub(super) const FORMAT: u64 = 3;
const PLAIN_DATA: &str = "plain data always has a JSON form";

/// It is read with the job and intervals as values, and written with them as ready text.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Record<J, I> {
    format: u64,
    job: J,
    output: Output,
    bytes: u64,
    crc32: u32,
    vectors: u64,
    last: Option<Vec<u32>>,
    intervals: Option<I>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    search: Option<SavedBookmark>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    frontier: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SavedBookmark {
    sum: Option<u64>,
    passed: Option<Vec<u32>>,
    found: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Output {
    format: Format,
    orbit_size: bool,
}

/// What is the same at every checkpoint of a run. Its large parts become text only once.
pub(super) struct Writer {
    job: Box<RawValue>,
    output: Output,
    intervals: Option<Box<RawValue>>,
}

impl Writer {
    pub fn new(run: &Run) -> Self {
        Self {
            job: to_raw_value(&run.job).expect(PLAIN_DATA),
            output: Output { format: run.format, orbit_size: run.orbit_size },
            intervals: None,
        }
    }

    pub fn record_intervals(&mut self, intervals: &[Interval]) {
        self.intervals
            .get_or_insert_with(|| to_raw_value(&Packed::new(intervals)).expect(PLAIN_DATA));
    }

    pub fn text(&self, Written { bytes, crc32 }: Written, position: &Position) -> String {
        let record = Record {
            format: FORMAT,
            job: &self.job,
            output: self.output,
            bytes,
            crc32,
            vectors: position.vectors,
            last: position.last.clone(),
            intervals: self.intervals.as_ref(),
            search: position
                .bookmark
                .clone()
                .map(|Bookmark { sum, passed, found }| SavedBookmark { sum, passed, found }),
            frontier: position.frontier.as_ref().map(ToString::to_string),
        };
        serde_json::to_string(&record).expect(PLAIN_DATA) + "\n"
    }
}

/// `None` if the state is damaged.
pub(super) fn read(text: &[u8]) -> Option<Saved> {
    let record: Record<Job, Packed> = serde_json::from_slice(text).ok()?;
    let Output { format, orbit_size } = record.output;
    let cut = match record.intervals {
        Some(packed) => Cut::Recorded(packed.unpack(record.job.group.degree())?),
        None => Cut::Current,
    };
    Some(Saved {
        run: Run { job: record.job.normalized(), format, orbit_size },
        cut,
        written: Written { bytes: record.bytes, crc32: record.crc32 },
        position: Position {
            vectors: record.vectors,
            last: record.last,
            bookmark: record.search.map(|SavedBookmark { sum, passed, found }| Bookmark {
                sum,
                passed,
                found,
            }),
            frontier: record.frontier.map(|text| text.parse()).transpose().ok()?,
        },
    })
}
