//! What the vectors must satisfy: one trait, and a file for each kind.
//!
//! The walk, the shards, the counts and the samples see constraints only through these traits. A
//! new kind implements [`Constraint`], and [`Domain::new`](domain::Domain::new) adds it to the list.

pub(crate) mod asked;
mod bounds;
pub(crate) mod conditions;
pub(crate) mod connected;
pub(crate) mod contents;
pub(crate) mod domain;
pub(crate) mod feature;
pub(crate) mod laws;
mod lists;
mod maximal;
pub(crate) mod own;
pub(crate) mod properties;
pub(crate) mod reading;
pub(crate) mod sector;
mod spatial;
pub(crate) mod strength;
mod valued;
pub(crate) mod values;

use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use crate::solver::model::Builder;
use feature::Feature;
use std::fmt::Debug;

pub(crate) trait Constraint: Debug + Send + Sync {
    /// The definition. All else must agree with it.
    fn holds(&self, vector: &[u32]) -> bool;

    /// The same for vectors end to end, if it has a quicker way for a batch. The degree is positive.
    fn holds_for_each(&self, _entries: &[u8], _degree: usize) -> Option<Vec<bool>> {
        None
    }

    /// A point that `perm` moves to one that is constrained differently. `None` promises that
    /// `perm` maps the vectors that satisfy this constraint to one another.
    fn asymmetry(&self, perm: &Perm) -> Option<usize>;

    /// The elements of `group` that have no asymmetry.
    fn stabilizer(&self, group: &Group) -> Result<Group>;

    /// What the walk asks as it fills a vector. `None` promises that the solver sees to this
    /// constraint, or that every vector within the domain's bounds on entries and sums satisfies it.
    fn pruner(&self) -> Option<Box<dyn Pruner>> {
        None
    }

    /// Gives the solver its propagators, which also narrow entries far ahead.
    fn post(&self, _builder: &mut Builder) {}

    /// What kind it is. Only the general walks handle the default, so all other methods decline it.
    fn feature(&self) -> Feature {
        if self.pruner().is_some() { Feature::Pruned } else { Feature::Posted }
    }
}

/// A constraint's view of a prefix, which grows and shrinks one entry at a time. It starts empty.
///
/// Answers may be too hopeful while entries are missing, but never too strict. For the last entry
/// they are exact. Entries are always within the domain's bounds.
pub(crate) trait Pruner: Send {
    /// The greatest value up to `bound` that the next entry, at `point`, may take.
    fn greatest(&self, _point: usize, bound: u32) -> Option<u32> {
        Some(bound)
    }

    /// Appends the entry at `point`. If nothing can complete that prefix, it returns false and
    /// leaves the prefix as it was.
    fn push(&mut self, point: usize, value: u32) -> bool;

    /// Forgets the entries from `length` on.
    fn truncate(&mut self, length: usize);

    /// False if no completion stays under `caps`, which has a bound for each point from `next` on.
    fn fits_under(&mut self, _next: usize, _caps: &[u32]) -> bool {
        true
    }
}
