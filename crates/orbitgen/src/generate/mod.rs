//! Sets of canonical vectors, and the walk that lists them.

mod batch;
mod children;
mod constraints;
pub(crate) mod domain;
mod first_cut;
mod interval;
mod listing;
mod rules;
mod stack;
pub(crate) mod symmetry;
mod tail;
mod threads;
mod walk;

pub use batch::{Batch, Entries};
pub use constraints::Constraints;
pub use interval::Interval;
pub use listing::Iter;

use crate::error::refuse;
use crate::kernel::Kernel;
use crate::setting::Setting::{After, Content, Filter, MaxPart, Stabilize, Staircase, Sum, Upper};
use crate::{Group, Result};
use constraints::Reading;
use domain::Domain;

/// The order of a listing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Increasing sum, then decreasing lexicographic. This is Sage's order.
    #[default]
    Graded,
    /// Decreasing lexicographic.
    Lex,
    /// Whatever is fastest.
    Any,
}

/// The canonical vectors of a group that satisfy some constraints. Nothing is computed until asked.
#[derive(Clone, Debug)]
pub struct Vectors {
    pub(crate) group: Group,
    pub(crate) domain: Domain,
    /// Whether the group moves some vectors out of the domain.
    pub(crate) is_filtered: bool,
    /// Index and count, each a part of the one before.
    pub(crate) shards: Vec<(u64, u64)>,
    /// The part of the order that the shards are cut from, if not all of it.
    pub(crate) within: Option<std::sync::Arc<[Interval]>>,
    pub(crate) after: Option<Vec<u32>>,
    pub(crate) kernel: Kernel,
}

impl Group {
    /// One vector from each orbit that satisfies `constraints`.
    ///
    /// Constraints that the group does not preserve are refused, unless they say
    /// [`stabilize`](Constraints::stabilize) or [`filter`](Constraints::filter).
    pub fn vectors(&self, constraints: &Constraints) -> Result<Vectors> {
        let domain = Domain::new(self.degree(), constraints)?;
        let asymmetry = domain.asymmetry(self).filter(|_| !domain.is_evidently_empty());
        let (group, is_filtered) = match (
            asymmetry,
            constraints.reading.or(constraints.staircase.then_some(Reading::Filter)),
        ) {
            (None, _) => (self.clone(), false),
            (Some(_), Some(Reading::Filter)) => (self.clone(), true),
            (Some(_), Some(Reading::Stabilize)) => (domain.stabilizer(self)?, false),
            (Some((first, second)), None) => refuse!(
                "the group does not preserve the constraints: points {} and {} are in one orbit, but are constrained differently. \
                 Use {Stabilize} for the subgroup that preserves them, or {Filter} to keep \
                 those of the group's canonical vectors that satisfy them",
                first + 1,
                second + 1
            ),
        };
        Ok(Vectors {
            group,
            domain,
            is_filtered,
            shards: Vec::new(),
            within: None,
            after: None,
            kernel: Kernel::chosen()?,
        })
    }
}

impl Vectors {
    /// The group whose orbits these vectors represent: a subgroup, after [`Constraints::stabilize`].
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// Whether the constraints bound the sum.
    pub fn is_finite(&self) -> bool {
        self.domain.is_finite()
    }

    /// A bound on the entries.
    pub fn largest_entry(&self) -> u32 {
        self.domain.largest_entry().min(u32::MAX.into()) as u32
    }

    /// The narrowest of 1, 2 and 4 bytes that holds every entry that the constraints allow.
    pub fn entry_bytes(&self) -> usize {
        match self.largest_entry() {
            ..=0xff => 1,
            0x100..=0xffff => 2,
            _ => 4,
        }
    }

    /// Whether `vector` is canonical and satisfies the constraints. Shards and
    /// [`after`](Self::after) are not considered.
    pub fn contains(&self, vector: &[u32]) -> bool {
        vector.len() == self.group.degree()
            && self.domain.contains(vector)
            && self.group.is_canonical(vector).unwrap_or(false)
    }

    /// Part `index` of `count`, from 0. The parts are disjoint and cover the set. Within one
    /// version they are the same on every machine, in every order and for any number of threads.
    pub fn shard(&self, index: u64, count: u64) -> Result<Self> {
        if index >= count {
            refuse!(
                "there is no shard {index}/{count}: shards count from 0, so the index must be less than their number"
            );
        }
        let mut part = self.clone();
        part.shards.extend((count > 1).then_some((index, count)));
        Ok(part)
    }

    /// The same set, with its shards cut as release 0.1.0 cut them. Unfinished runs of that
    /// release recorded no intervals, and need this.
    #[must_use]
    pub fn with_first_cut(&self) -> Self {
        self.clone()
    }

    /// The vectors in these increasing intervals, in place of any shards.
    pub fn within(&self, intervals: Vec<Interval>) -> Result<Self> {
        interval::check(&intervals, self.group.degree())?;
        Ok(Self { shards: Vec::new(), within: Some(intervals.into()), ..self.clone() })
    }

    pub(crate) fn is_part(&self) -> bool {
        !self.shards.is_empty() || self.within.is_some()
    }

    /// Makes listings start just after `vector`, without walking what comes before it.
    pub fn after(&self, vector: &[u32]) -> Result<Self> {
        let canonical = self.group.canonical(vector).map_err(|error| error.within(After))?;
        if canonical != vector {
            refuse!(
                "{After} needs a vector of the list, and this one is not canonical: its canonical form is {canonical:?}"
            );
        }
        if !self.domain.contains(vector) {
            refuse!(
                "{After} needs a vector of the list, and this one does not satisfy the constraints"
            );
        }
        Ok(Self { after: Some(canonical), ..self.clone() })
    }

    pub(crate) fn check_finite(&self) -> Result<()> {
        if !self.is_finite() {
            refuse!(
                "the set of vectors is infinite: bound it with {Sum}, {MaxPart}, {Upper}, {Content} or {Staircase}"
            );
        }
        Ok(())
    }
}
