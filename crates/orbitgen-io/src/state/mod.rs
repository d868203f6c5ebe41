//! The state of an unfinished list, in `FILE.orbitgen-state`. `docs/long-runs.md` has the format.

mod file;
pub(crate) mod intervals;
mod legacy;
mod record;
pub(crate) mod search;

pub(crate) use file::{Checkpoints, StateFile};

use crate::format::Format;
use crate::job::{Job, Order};
use orbitgen::{Bookmark, Frontier, Interval};

/// Everything that decides the bytes of a list. The job is normalized.
pub(crate) struct Run {
    pub job: Job,
    pub format: Format,
    pub orbit_size: bool,
}

/// How far a list has been written.
#[derive(Default)]
pub(crate) struct Position {
    pub vectors: u64,
    /// The list goes on after this vector, if it has an order.
    pub last: Option<Vec<u32>>,
    /// How far a search has come since.
    pub bookmark: Option<Bookmark>,
    /// What is left of the tree, for a method that cannot go on from a vector.
    pub frontier: Option<Frontier>,
}

/// Which vectors a run's shard has.
pub(crate) enum Cut {
    /// Those that this release gives it.
    Current,
    /// Those that the first release gave it.
    First,
    Recorded(Vec<Interval>),
}

/// The good start of a part: its length, and the checksum of its end.
#[derive(Clone, Copy)]
struct Written {
    bytes: u64,
    crc32: u32,
}

/// What a state of any format says.
pub(crate) struct Saved {
    pub run: Run,
    pub cut: Cut,
    written: Written,
    pub position: Position,
}

impl Run {
    /// The name of the first thing in which two runs differ.
    fn difference(&self, other: &Self) -> Option<&'static str> {
        // Taken apart, so that a new field cannot be forgotten here.
        let Job { group, constraints, form, order, shards, after, limit } = &self.job;
        let job = &other.job;
        let has_labels =
            || (0..group.degree()).all(|point| group.label(point) == job.group.label(point));
        let agreements = [
            ("group", *group == job.group),
            ("labels", *group != job.group || !constraints.speak_of_coordinates() || has_labels()),
            (
                "generators",
                constraints.character.is_none() || group.generators() == job.group.generators(),
            ),
            ("own test", constraints.own_tests == job.constraints.own_tests),
            (
                "constraints",
                (constraints, shards, after) == (&job.constraints, &job.shards, &job.after),
            ),
            ("form", *form == job.form),
            // Release 0.1.0 wrote a list in any form in lexicographic order.
            ("order", *order == job.order || *order == Order::Any && job.order == Order::Lex),
            ("format", self.format == other.format),
            ("orbit_size", self.orbit_size == other.orbit_size),
            ("limit", *limit == job.limit),
        ];
        agreements.into_iter().find(|(_, agrees)| !agrees).map(|(name, _)| name)
    }
}
