//! Reading state of format 1, in which the command and Python each recorded a job in their own way.

use super::{Cut, Position, Run, Saved, Written};
use crate::format::Format;
use crate::job::{Allowed, Constraints, Content, Job, Order, generators};
use orbitgen::Group;
use serde::Deserialize;

#[derive(Deserialize)]
struct Record {
    #[serde(flatten, with = "generators")]
    group: Group,
    job: Options,
    bytes: Count,
    crc32: u32,
    vectors: Count,
    last: Option<Vec<u32>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Count {
    Number(u64),
    Digits(String),
}

#[derive(Deserialize)]
struct Options {
    constraints: Selection,
    order: Order,
    format: Format,
    orbit_size: bool,
    limit: Option<u64>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Selection {
    Command {
        flags: Box<Flags>,
        shard: Option<(u64, u64)>,
        after: Option<Vec<u32>>,
    },
    /// The keywords, as JSON inside a string.
    Python(String),
}

/// Points count from 1 here.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Flags {
    sum: (u64, Option<u64>),
    min_part: u32,
    max_part: Option<u32>,
    lower: Option<Vec<u32>>,
    upper: Option<Vec<u32>>,
    content: Vec<Content>,
    allow: Vec<Allowed>,
    staircase: bool,
    stabilize: bool,
    filter: bool,
}

impl Count {
    fn value(self) -> Option<u64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Digits(digits) => digits.parse().ok(),
        }
    }
}

impl Flags {
    fn constraints(mut self) -> Option<Constraints> {
        let of_contents = self.content.iter_mut().flat_map(|(points, _)| points);
        for point in of_contents.chain(self.allow.iter_mut().map(|(points, _)| points)).flatten() {
            *point = point.checked_sub(1)?;
        }
        Some(Constraints {
            least_sum: self.sum.0,
            greatest_sum: self.sum.1,
            min_part: self.min_part,
            max_part: self.max_part,
            lower: self.lower,
            upper: self.upper,
            content: self.content,
            allow: self.allow,
            staircase: self.staircase,
            stabilize: self.stabilize,
            filter: self.filter,
            ..Constraints::default()
        })
    }
}

impl Selection {
    fn job(self, group: Group) -> Option<Job> {
        match self {
            Self::Command { flags, shard, after } => {
                let whole = Job::new(group, flags.constraints()?);
                Some(Job { shards: shard.into_iter().collect(), after, ..whole })
            }
            Self::Python(keywords) => Job::from_keywords(group, &keywords).ok(),
        }
    }
}

/// `None` if the state is damaged.
pub(super) fn read(text: &[u8]) -> Option<Saved> {
    let record: Record = serde_json::from_slice(text).ok()?;
    let Options { constraints, order, format, orbit_size, limit } = record.job;
    let job = Job { order, limit, ..constraints.job(record.group)? };
    Some(Saved {
        run: Run { job: job.normalized(), format, orbit_size },
        cut: Cut::First,
        written: Written { bytes: record.bytes.value()?, crc32: record.crc32 },
        position: Position {
            vectors: record.vectors.value()?,
            last: record.last,
            ..Position::default()
        },
    })
}
