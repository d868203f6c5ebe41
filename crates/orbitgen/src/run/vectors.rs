//! Sets of canonical vectors: a problem, the part of it that is meant, and what is asked of the planner.

use super::Purpose;
use super::bookmark::Bookmark;
use super::place::Frontier;
use crate::canon::form;
use crate::constraint::asked::Constraints;
use crate::control::{Control, locked};
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::plan::{self, Promise, Request, Source};
use crate::problem::Problem;
use crate::setting::Setting::{After, AnyForm, Filter, GradedOrder, LexOrder, MaxPart, Staircase};
use crate::walk::interval::{self, Interval};
use std::fmt;
use std::sync::{Arc, Mutex};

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
    pub(crate) problem: Arc<Problem>,
    /// Index and count, each a part of the one before.
    pub(super) shards: Vec<(u64, u64)>,
    /// Whether they are cut as the first release cut them.
    pub(super) has_first_cut: bool,
    /// The part of the order, or else of a method's tree, that the shards are cut from.
    pub(super) within: Option<Arc<[Interval]>>,
    pub(super) frontier: Option<Arc<Frontier>>,
    /// Where the first walk of the part begins, if not at its start.
    pub(super) resumption: Option<Arc<Frontier>>,
    pub(super) after: Option<Vec<u32>>,
    pub(super) bookmark: Option<Bookmark>,
    /// Whether the engine may choose the vector that stands for each orbit.
    pub(crate) is_any_form: bool,
    /// The most vectors that the reader is going to take.
    pub(super) limit: Option<u64>,
    /// The method that must run.
    pub(crate) method: Option<String>,
    pub(super) plans: Arc<Plans>,
}

/// The plans that have been made for the problem. All its parts share them.
#[derive(Default)]
pub(super) struct Plans(Mutex<Vec<(Request, Source)>>);

impl fmt::Debug for Plans {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Plans")
    }
}

impl Vectors {
    pub(crate) fn new(group: &Group, constraints: &Constraints) -> Result<Self> {
        Problem::new(group, constraints).map(Self::whole)
    }

    pub(crate) fn whole(problem: Problem) -> Self {
        let (shards, within, frontier, resumption, after, bookmark, limit, method, plans) =
            Default::default();
        let (problem, has_first_cut, is_any_form) = (Arc::new(problem), false, false);
        Self {
            problem,
            shards,
            has_first_cut,
            within,
            frontier,
            resumption,
            after,
            bookmark,
            is_any_form,
            limit,
            method,
            plans,
        }
    }

    /// The same of another problem.
    pub(crate) fn of_problem(&self, problem: Arc<Problem>) -> Self {
        Self { problem, plans: Arc::default(), ..self.clone() }
    }

    pub(crate) fn in_greatest_form(&self) -> Self {
        Self { is_any_form: false, ..self.clone() }
    }

    /// The same part, as intervals of the order. They stay the same if the problem is narrowed.
    pub(crate) fn pinned(&self, control: &Control) -> Result<Self> {
        if self.after.is_some() || self.bookmark.is_some() || self.frontier().is_some() {
            refuse!("this needs a whole set or a shard of one, and not the rest of a list");
        }
        if !self.is_part() {
            return Ok(self.clone());
        }
        self.problem.check_finite()?;
        match super::parts::intervals(self, control)? {
            Some(intervals) => self.within(intervals),
            None => Ok(self.clone()),
        }
    }

    /// The group whose orbits these vectors represent: a subgroup, after [`Constraints::stabilize`].
    pub fn group(&self) -> &Group {
        &self.problem.group
    }

    /// Whether the constraints bound the sum.
    pub fn is_finite(&self) -> bool {
        self.problem.domain.is_finite()
    }

    /// A bound on the entries.
    pub fn largest_entry(&self) -> u32 {
        self.problem.largest_entry()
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
    /// [`after`](Self::after) are not considered. In any form, it need not be canonical.
    pub fn contains(&self, vector: &[u32]) -> bool {
        let Problem { group, domain, .. } = &*self.problem;
        vector.len() == group.degree()
            && domain.contains(vector)
            && (self.is_any_form || form::is_canonical(group, vector).unwrap_or(false))
    }

    /// Part `index` of `count`, from 0. The parts are disjoint and cover the set. Within one
    /// version they are the same on every machine, in every order and for any number of threads.
    /// A set [in any form](Self::in_any_form) is cut in another way than one of greatest vectors.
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
        Self { has_first_cut: true, ..self.clone() }
    }

    /// The vectors in these increasing intervals, in place of any shards.
    pub fn within(&self, intervals: Vec<Interval>) -> Result<Self> {
        interval::check(&intervals, self.problem.degree())?;
        Ok(Self {
            shards: Vec::new(),
            within: Some(intervals.into()),
            frontier: None,
            ..self.clone()
        })
    }

    /// Makes a listing go on from a frontier that this very set reached, in the same order.
    pub fn continued(&self, frontier: Frontier) -> Result<Self> {
        frontier.check(&self.problem)?;
        Ok(Self { resumption: Some(Arc::new(frontier)), ..self.clone() })
    }

    /// One of the parts that [`frontiers`](Self::frontiers) gave, in place of any shards.
    pub fn below(&self, frontier: Frontier) -> Result<Self> {
        frontier.check(&self.problem)?;
        Ok(Self {
            shards: Vec::new(),
            within: None,
            frontier: Some(Arc::new(frontier)),
            ..self.clone()
        })
    }

    /// Makes listings start just after `vector`, without walking what comes before it.
    pub fn after(&self, vector: &[u32]) -> Result<Self> {
        let canonical =
            form::canonical(self.group(), vector).map_err(|error| error.within(After))?;
        if canonical != vector {
            refuse!(
                "{After} needs a vector of the list, and this one is not canonical: its canonical form is {canonical:?}"
            );
        }
        if !self.problem.domain.contains(vector) {
            refuse!(
                "{After} needs a vector of the list, and this one does not satisfy the constraints"
            );
        }
        Ok(Self { after: Some(canonical), ..self.clone() })
    }

    /// Makes a listing go on from a bookmark that this set gave, in the same order.
    pub fn resumed(&self, bookmark: Bookmark) -> Result<Self> {
        let fits = bookmark.passed.iter().all(|vector| vector.len() == self.problem.degree())
            && bookmark.found.iter().all(|vector| self.contains(vector));
        // Only a solver gives bookmarks, and without conditions it only runs where values move.
        if !fits
            || !self.problem.domain.needs_solver()
                && self.group().alphabet().is_none()
                && self.method.is_none()
        {
            refuse!("the bookmark is not of this set of vectors");
        }
        Ok(Self { bookmark: Some(bookmark), ..self.clone() })
    }

    /// Lets the engine choose the vector that stands for each orbit, which lifts the cost of finding
    /// the greatest. Samples are then in [any form](crate::Group::any_form), and a list in
    /// [`Order::Any`] has some vector of each orbit.
    pub fn in_any_form(&self) -> Result<Self> {
        if self.problem.asks_filter {
            refuse!(
                "{AnyForm} cannot go with {Filter}, which {Staircase} implies: a filter chooses among the greatest vectors"
            );
        }
        if self.after.is_some() {
            refuse!("{AnyForm} cannot go with {After}: its lists have no order");
        }
        Ok(Self { is_any_form: true, ..self.clone() })
    }

    /// Tells the planner that at most `limit` vectors will be read, so that it favours a method
    /// whose first vectors come soon. The set stays the same.
    #[must_use]
    pub fn expecting(&self, limit: u64) -> Self {
        Self { limit: Some(limit), ..self.clone() }
    }

    /// Fails as listing in this order would, but at once.
    pub fn check_order(&self, order: Order) -> Result<()> {
        let domain = &self.problem.domain;
        if order != Order::Graded {
            self.problem.check_finite()?;
        }
        if order == Order::Any && self.after.is_some() {
            refuse!("{After} needs an order: use {GradedOrder} or {LexOrder}");
        }
        let first_sum = domain.sums.0.saturating_sub(domain.base_sum());
        let largest = if self.is_finite() { domain.largest_entry() } else { first_sum };
        if largest > u32::MAX.into() {
            past_limit!(
                "the sum allows entries above {}, which is the limit; add {MaxPart}",
                u32::MAX
            );
        }
        Ok(())
    }

    pub(super) fn is_part(&self) -> bool {
        !self.shards.is_empty() || self.within.is_some() || self.frontier.is_some()
    }

    /// Either names the method.
    pub(super) fn frontier(&self) -> Option<&Frontier> {
        self.resumption.as_deref().or(self.frontier.as_deref())
    }

    /// Whether it is all that the problem has.
    pub(crate) fn is_whole(&self) -> bool {
        !self.is_part()
            && self.after.is_none()
            && self.bookmark.is_none()
            && self.resumption.is_none()
    }

    /// What a listing must be like.
    pub(super) fn wanted(&self, order: Order, purpose: Purpose) -> Promise {
        // Unless values move, all vectors of an orbit have the same sum.
        let takes_any_form = match purpose {
            Purpose::Count => true,
            Purpose::Sums => self.group().alphabet().is_none(),
            _ => self.is_any_form,
        };
        match order {
            Order::Graded => Promise::Intervals,
            Order::Lex => Promise::Lex,
            Order::Any if takes_any_form => Promise::AnyForm,
            Order::Any => Promise::Greatest,
        }
    }

    pub(super) fn request(&self, order: Order, purpose: Purpose) -> Request {
        let (wanted, is_part) = (self.wanted(order, purpose), !self.is_whole());
        let mut forced = Vec::from_iter(self.method.clone());
        let mut request = Request { wanted, is_part, limit: self.limit, ..Request::default() };
        if self.is_part() {
            // A shard must be the same set, whatever is done with it.
            request.wanted = if self.is_any_form { Promise::AnyForm } else { Promise::Intervals };
            request.limit = None;
        } else if is_part {
            request.wanted = Promise::Intervals;
        }
        let tells_bookmarks =
            purpose == Purpose::Bookmarked && order != Order::Any && !self.is_part();
        if self.within.is_some() || self.bookmark.is_some() || self.has_first_cut || tells_bookmarks
        {
            (request.wanted, request.is_strict, request.is_part) = (Promise::Intervals, true, true);
        }
        if let Some(frontier) = self.frontier() {
            (request.wanted, request.is_strict, forced) =
                (frontier.planned_for, false, frontier.method_names());
        } else if self.bookmark.is_some() && forced.is_empty() {
            forced.push("solver".into());
        }
        Request { forced, ..request }
    }

    /// The planner's choice, which is made once.
    pub(super) fn source(&self, request: &Request, control: &Control) -> Result<Source> {
        if let Some((_, source)) = locked(&self.plans.0).iter().find(|(known, _)| known == request)
        {
            return Ok(source.clone());
        }
        let source = control.watch(|| plan::plan(&self.problem, request, control))?;
        locked(&self.plans.0).push((request.clone(), source.clone()));
        Ok(source)
    }
}
