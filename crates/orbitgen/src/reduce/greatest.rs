//! From any vector of each orbit to the greatest.

use super::{Buffer, WayBack};
use crate::canon::dense::Dense;
use crate::canon::form::{Form, Greatest};
use crate::control::{poll, spend};
use crate::error::Result;
use crate::group::Group;
use crate::problem::Problem;
use crate::walk::output::Entries;

/// The work that a search does before it counts any, for each entry.
const ENTRY_WORK: u64 = 60;
/// The search by levels is tried if at most one entry in this many is below the greatest.
const DENSITY: usize = 6;

pub(crate) struct ToGreatest {
    group: Group,
    search: Greatest,
    dense: Option<Dense>,
    has_bytes: bool,
}

impl ToGreatest {
    pub fn new(problem: &Problem) -> Result<Self> {
        let group = problem.group.clone();
        let dense = group.alphabet().is_none().then(|| Dense::new(&group.chain));
        Ok(Self { search: Greatest::new(&group)?, group, dense, has_bytes: problem.has_bytes() })
    }
}

impl WayBack for ToGreatest {
    fn restore(&self, entries: Entries<'_>, vectors: usize) -> Buffer {
        let (mut search, mut dense) = (self.search.clone(), self.dense.as_ref());
        let greatest = |row: usize| {
            let vector = entries.vector(row, self.group.degree());
            let top = vector.iter().copied().max().unwrap_or(0);
            poll();
            spend(ENTRY_WORK * vector.len() as u64);
            if vector.iter().filter(|&&entry| entry < top).count() * DENSITY <= vector.len() {
                if let Some(found) = dense.and_then(|dense| dense.canonical(&vector, top)) {
                    return found;
                }
                // The vectors of a batch are alike, so it would give up on the others too.
                dense = None;
            }
            self.group.symmetry.apply(&search.witness(&vector), &vector)
        };
        Buffer::new((0..vectors).flat_map(greatest), self.has_bytes)
    }
}
