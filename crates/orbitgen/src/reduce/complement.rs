//! Dense vectors are sparse in the complement, where each entry is what it lacks of the greatest value.

use super::{Buffer, WayBack, restated};
use crate::error::Result;
use crate::problem::Problem;
use crate::walk::output::Entries;

/// A vector is dense if it lacks at most one part in this many of being full, and has more than so
/// many entries. The topic `dense` of the benchmark set both.
const DENSITY: u64 = 6;
const FEWEST_POINTS: usize = 25;

pub(crate) struct Complement {
    top: u32,
}

impl Complement {
    /// `None` if the sum alone bounds some entry.
    pub fn of(problem: &Problem) -> Option<Self> {
        let top = problem.domain.values.iter().map(|values| values.high).max()?;
        Some(Self { top: top.try_into().ok()? })
    }

    /// Whether the sums are smaller in the complement.
    pub fn is_smaller(&self, problem: &Problem) -> bool {
        let (low, high) = problem.domain.sums;
        low + high > u64::from(self.top) * problem.degree() as u64
    }

    pub fn pays(&self, problem: &Problem) -> bool {
        let degree = problem.degree();
        let lacking = u64::from(self.top) * degree as u64 - problem.domain.sums.0;
        degree >= FEWEST_POINTS && lacking * DENSITY <= degree as u64
    }

    pub fn problem(&self, problem: &Problem) -> Result<Problem> {
        let (domain, top) = (&problem.domain, u64::from(self.top));
        let (full, points) = (top * problem.degree() as u64, Vec::from_iter(0..problem.degree()));
        let sums = (full - domain.sums.1, full - domain.sums.0);
        problem.reduced(&problem.group, &restated(domain, &points, |value| top - value, sums))
    }

    pub fn way_back(self, problem: &Problem) -> impl WayBack + use<> {
        Lacking { top: self.top, has_bytes: problem.has_bytes() }
    }
}

struct Lacking {
    top: u32,
    has_bytes: bool,
}

impl WayBack for Lacking {
    fn restore(&self, entries: Entries<'_>, _: usize) -> Buffer {
        match entries {
            Entries::Bytes(all) => {
                Buffer::new(all.iter().map(|&entry| self.top - u32::from(entry)), self.has_bytes)
            }
            Entries::Words(all) => {
                Buffer::new(all.iter().map(|entry| self.top - entry), self.has_bytes)
            }
        }
    }
}
