//! Sets of canonical vectors, and the walk that lists them.

pub(crate) mod batch;
pub(crate) mod bookmark;
mod children;
mod dealing;
mod ending;
mod engine;
mod first_cut;
mod gather;
mod guard;
pub(crate) mod interval;
mod lines;
pub(crate) mod listing;
mod plan;
mod proxy;
mod rows;
mod rules;
mod run;
mod sifting;
mod solved_cut;
mod solving;
mod spelling;
mod stack;
mod tail;
mod threads;
mod vertices;
mod walk;

use crate::canon::form;
use crate::constraint::asked::{Constraints, Reading};
use crate::constraint::domain::Domain;
use crate::constraint::reading;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::kernel::Kernel;
use crate::setting::Setting::{After, AnyForm, Content, Filter, MaxPart, Staircase, Sum, Upper};
use bookmark::Bookmark;
use interval::Interval;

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
///
/// ```
/// use orbitgen::{Constraints, Control, Group, Order, Sampling};
///
/// let cubic = Constraints::new().max_part(1).degrees(&[3]).connected();
/// let (graphs, control) = (Group::parse("graphs:8")?.vectors(&cubic)?, Control::new());
/// assert_eq!(graphs.count(&control)?, 5u8.into());
/// let drawn = graphs.sample(1, 42, Sampling::Uniform, &control)?;
/// assert!(graphs.iter(Order::Lex)?.any(|graph| graph == drawn[0]));
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Vectors {
    pub(crate) group: Group,
    pub(crate) domain: Domain,
    /// Whether the group moves some vectors out of the domain.
    pub(crate) is_filtered: bool,
    /// Index and count, each a part of the one before.
    pub(crate) shards: Vec<(u64, u64)>,
    /// Whether they are cut as the first release cut them.
    pub(crate) has_first_cut: bool,
    /// The part of the order that the shards are cut from, if not all of it.
    pub(crate) within: Option<std::sync::Arc<[Interval]>>,
    pub(crate) after: Option<Vec<u32>>,
    pub(crate) bookmark: Option<Bookmark>,
    /// Whether the engine may choose the vector that stands for each orbit.
    pub(crate) is_any_form: bool,
    /// Whether a filter was asked for, even if it removes nothing.
    pub(crate) asks_filter: bool,
    pub(crate) kernel: Kernel,
}

pub(crate) fn vectors(group: &Group, constraints: &Constraints) -> Result<Vectors> {
    let group = &group.widened(constraints.max_part.unwrap_or(0))?;
    let mut domain = Domain::new(group, constraints)?;
    let (group, is_filtered) = reading::settle(group, &domain, constraints.reading())?;
    let is_invariant = !is_filtered && group.valued.is_none();
    domain.narrow(&if is_invariant { group.orbits() } else { Vec::new() });
    let kernel = Kernel::chosen()?;
    domain.needs_solver = engine::needs_solver(kernel, &group);
    Ok(Vectors {
        group,
        domain,
        is_filtered,
        shards: Vec::new(),
        has_first_cut: false,
        within: None,
        after: None,
        bookmark: None,
        is_any_form: false,
        asks_filter: constraints.reading() == Some(Reading::Filter),
        kernel,
    })
}

pub(crate) fn contains(vectors: &Vectors, vector: &[u32]) -> bool {
    vector.len() == vectors.group.degree()
        && vectors.domain.contains(vector)
        && (vectors.is_any_form || form::is_canonical(&vectors.group, vector).unwrap_or(false))
}

pub(crate) fn shard(vectors: &Vectors, index: u64, count: u64) -> Result<Vectors> {
    if index >= count {
        refuse!(
            "there is no shard {index}/{count}: shards count from 0, so the index must be less than their number"
        );
    }
    let mut part = vectors.clone();
    part.shards.extend((count > 1).then_some((index, count)));
    Ok(part)
}

pub(crate) fn in_any_form(vectors: &Vectors) -> Result<Vectors> {
    if vectors.asks_filter {
        refuse!(
            "{AnyForm} cannot go with {Filter}, which {Staircase} implies: a filter chooses among the greatest vectors"
        );
    }
    if vectors.after.is_some() {
        refuse!("{AnyForm} cannot go with {After}: its lists have no order");
    }
    Ok(Vectors { is_any_form: true, ..vectors.clone() })
}

pub(crate) fn with_first_cut(vectors: &Vectors) -> Vectors {
    Vectors { has_first_cut: true, ..vectors.clone() }
}

pub(crate) fn within(vectors: &Vectors, intervals: Vec<Interval>) -> Result<Vectors> {
    interval::check(&intervals, vectors.group.degree())?;
    Ok(Vectors { shards: Vec::new(), within: Some(intervals.into()), ..vectors.clone() })
}

pub(crate) fn after(vectors: &Vectors, vector: &[u32]) -> Result<Vectors> {
    let canonical = form::canonical(&vectors.group, vector).map_err(|error| error.within(After))?;
    if canonical != vector {
        refuse!(
            "{After} needs a vector of the list, and this one is not canonical: its canonical form is {canonical:?}"
        );
    }
    if !vectors.domain.contains(vector) {
        refuse!(
            "{After} needs a vector of the list, and this one does not satisfy the constraints"
        );
    }
    Ok(Vectors { after: Some(canonical), ..vectors.clone() })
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

    pub(crate) fn is_part(&self) -> bool {
        !self.shards.is_empty() || self.within.is_some()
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
