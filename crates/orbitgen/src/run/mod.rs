//! Running a plan: threads, shards, sorting and resuming, the same for every method.

mod bands;
pub(crate) mod batch;
pub(crate) mod bookmark;
mod chain;
pub(crate) mod counting;
mod direct;
pub(crate) mod explain;
pub(crate) mod iter;
pub(crate) mod parts;
pub(crate) mod place;
mod probe;
pub(crate) mod sampling;
mod sorted;
mod tasks;
mod threads;
pub(crate) mod vectors;

use crate::control::{Control, Forecaster, locked};
use crate::error::Result;
use crate::plan::race::MOST_SORTED_ENTRIES;
use crate::plan::{Promise, Source};
use crate::reduce::greatest::ToGreatest;
use crate::strategy::Strategy;
use crate::walk::output::Stored;
use crate::walk::{AnyTree, Mode, Tree, with_tree};
use batch::Batch;
use direct::{Places, Run, Tasks};
use place::{Frontier, Place};
use sorted::{End, Pass};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use vectors::{Order, Vectors};

/// A bookmark holds all that has been gathered, so a search that gives them gathers only this much.
const MOST_BOOKMARKED_ENTRIES: usize = 1 << 20;
const SORTED_BATCH: usize = 1024;

/// What [`Vectors::for_each_delivery`] gives.
pub enum Delivery<'a, R> {
    /// What was made of a batch.
    Batch(R),
    /// All batches before this place have been given, and none after it. Working out a place takes
    /// some time, so call the function only to save it.
    Reached(&'a dyn Fn() -> Place),
}

/// It stands for a value in [`Slots`]. So all that runs a walk is compiled once, for any type of value.
type Token = usize;
type Event<'a> = Delivery<'a, Token>;
type Map<'a> = &'a (dyn Fn(Batch<'_>) -> Token + Sync);
type Consume<'a> = &'a mut dyn FnMut(Event<'_>) -> ControlFlow<()>;

struct Slots<R>(Mutex<Vec<Option<R>>>);

impl<R> Default for Slots<R> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<R> Slots<R> {
    fn put(&self, value: R) -> Token {
        let mut slots = locked(&self.0);
        let token = slots.iter().position(Option::is_none).unwrap_or(slots.len());
        if token == slots.len() {
            slots.push(None);
        }
        slots[token] = Some(value);
        token
    }

    fn take(&self, token: Token) -> R {
        locked(&self.0)[token].take().expect("a token is used once")
    }
}

/// What the vectors of a listing are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    List,
    /// A list that tells its places.
    Resumable,
    /// The same, by bookmarks alone.
    Bookmarked,
    /// A list whose places are all frontiers, and which may be given up at any vector.
    Search,
    /// Only their sums matter.
    Sums,
    /// Only their number matters, so a batch's entries mean nothing.
    Count,
}

/// A set of vectors, and the way in which it is going to be listed.
#[derive(Clone)]
pub(crate) struct Job {
    vectors: Vectors,
    order: Order,
    purpose: Purpose,
    source: Source,
}

/// How the vectors get into the order that is wanted.
#[derive(PartialEq)]
enum Ordering {
    AsWalked,
    Sorted,
    /// Under tight conditions a walk for one sum costs nearly as much as one for all sums, and there
    /// are few results. So they are sorted, unless they turn out to be many.
    SortedIfFew,
}

impl Job {
    pub fn new(
        vectors: &Vectors,
        order: Order,
        purpose: Purpose,
        control: &Control,
    ) -> Result<Self> {
        vectors.check_order(order)?;
        let mut source = vectors.source(&vectors.request(order, purpose), control)?;
        if purpose == Purpose::Count && order == Order::Any {
            source.ways_back.clear();
        } else if source.promise == Promise::AnyForm
            && vectors.wanted(order, purpose) > Promise::AnyForm
        {
            source.ways_back.push(Arc::new(control.watch(|| ToGreatest::new(&vectors.problem))?));
            source.promise = Promise::Greatest;
        }
        Ok(Self { vectors: vectors.clone(), order, purpose, source })
    }

    fn has_intervals(&self) -> bool {
        self.source.promise == Promise::Intervals
            && !self.source.is_replay()
            && self.vectors.frontier().is_none()
    }

    fn ordering(&self) -> Ordering {
        let domain = &self.vectors.problem.domain;
        let is_under_way = self.vectors.bookmark.as_ref().map(|bookmark| bookmark.sum.is_none());
        match self.order {
            Order::Any => Ordering::AsWalked,
            Order::Lex if self.source.promise >= Promise::Lex && self.vectors.after.is_none() => {
                Ordering::AsWalked
            }
            _ if !self.has_intervals() => Ordering::Sorted,
            Order::Graded if domain.needs_solver() && domain.is_finite() => {
                let pays = || Strategy::Gathering.is_chosen(domain.sums.0 < domain.sums.1);
                if is_under_way.unwrap_or_else(pays) {
                    Ordering::SortedIfFew
                } else {
                    Ordering::AsWalked
                }
            }
            _ => Ordering::AsWalked,
        }
    }

    /// The run of the tree itself, and its tasks.
    fn start<T: Stored>(
        &self,
        tree: &Arc<dyn Tree<T>>,
        control: &Control,
    ) -> Result<(Run<T>, Tasks<T>)> {
        let (vectors, is_graded) = (&self.vectors, self.order == Order::Graded);
        let part = vectors.is_finite().then(|| self.part(tree, control)).transpose()?;
        let tells_places =
            matches!(self.purpose, Purpose::Resumable | Purpose::Bookmarked | Purpose::Search);
        let is_in_order = self.has_intervals() && self.purpose != Purpose::Search;
        let places = match (tree.prefixes().filter(|_| is_in_order), &part) {
            (Some(prefixes), _) if tells_places => Places::InOrder {
                intervals: part
                    .as_ref()
                    .filter(|_| vectors.is_part())
                    .map(|own| prefixes.intervals_of(&own.stack).into()),
                has_bookmarks: self.source.name() == "solver",
                is_graded,
            },
            (None, Some(part))
                if matches!(self.purpose, Purpose::Resumable | Purpose::Search)
                    && !self.source.is_replay() =>
            {
                Places::Frontiers(Frontier::new(&vectors.problem, &self.source, part))
            }
            _ => Places::Untold,
        };
        let tasks: Tasks<T> = match part {
            Some(part) if !is_graded => Box::new(std::iter::once(self.rest(tree, part))),
            part => self.by_sums(tree, part, control),
        };
        let mode = Mode { in_order: self.order != Order::Any || tells_places, revisits: is_graded };
        let (group, source) = (vectors.problem.group.clone(), self.source.clone());
        Ok((Run { group, source, tree: Arc::clone(tree), mode, places }, tasks))
    }

    fn pipe_directly(&self, control: &Control, map: Map<'_>, consume: Consume<'_>) -> Result<()> {
        if let AnyTree::Bytes(tree) = &self.source.tree
            && self.order == Order::Graded
            && self.has_bands()
        {
            return self.pipe_in_bands(tree, control, map, consume);
        }
        with_tree!(&self.source.tree, |tree| {
            let (run, tasks) = self.start(tree, control)?;
            run.pipe(tasks, control, map, consume)
        })
    }

    /// The walk whose vectors a pass sorts.
    fn unsorted(&self) -> Self {
        Self {
            vectors: Vectors { after: None, ..self.vectors.clone() },
            order: Order::Any,
            ..self.clone()
        }
    }

    /// Runs one pass of a sorted list. `walk` is then ready for the next.
    fn gather<T: Stored>(
        &self,
        (pass, walk): (&mut Pass<T>, &mut Self),
        control: &Control,
        reached: &mut dyn FnMut(&dyn Fn() -> Place) -> ControlFlow<()>,
    ) -> Result<End> {
        let may_give_up = self.ordering() == Ordering::SortedIfFew;
        if may_give_up {
            Strategy::Gathering.ran();
        }
        let most = if Strategy::Passes.is_chosen(false) { 0 } else { MOST_SORTED_ENTRIES };
        let (most, done) =
            (if may_give_up { MOST_BOOKMARKED_ENTRIES } else { most }, control.done());
        let end = pass.gather(walk, (most, may_give_up), control, reached)?;
        if end == End::Truncated {
            Strategy::Passes.ran();
            walk.vectors.resumption = None;
        }
        if end != End::Whole {
            control.go_back_to(done);
        }
        Ok(end)
    }

    /// What a list that has given up sorting does in its place. Its bookmark goes with what it had gathered.
    fn sum_by_sum(&self) -> Self {
        Self { vectors: Vectors { bookmark: None, ..self.vectors.clone() }, ..self.clone() }
    }

    fn pipe_sorted<T: Stored>(
        &self,
        control: &Control,
        map: Map<'_>,
        consume: Consume<'_>,
    ) -> Result<()> {
        let (mut pass, mut walk) = (Pass::<T>::new(self), self.unsorted());
        let group = &self.vectors.problem.group;
        loop {
            let end = self.gather((&mut pass, &mut walk), control, &mut |place| {
                consume(Delivery::Reached(place))
            })?;
            match end {
                End::Stopped => return Ok(()),
                End::GivenUp => return self.sum_by_sum().pipe_directly(control, map, consume),
                End::Whole | End::Truncated => {}
            }
            for start in (0..pass.count).step_by(SORTED_BATCH) {
                let len = SORTED_BATCH.min(pass.count - start);
                let entries =
                    T::entries(&pass.found[start * group.degree()..][..len * group.degree()]);
                let token =
                    control.watch(|| Ok(map(Batch { group, entries, len, is_greatest: true })))?;
                if consume(Delivery::Batch(token)).is_break() {
                    return Ok(());
                }
            }
            if end == End::Whole {
                return Ok(());
            }
            pass.begin_next();
        }
    }

    fn announce(&self, control: &Control) {
        let own = self.clone();
        let forecaster = Forecaster(Arc::new(move |effort, control| own.forecast(effort, control)));
        control.announce(self.description(), Some(forecaster));
    }

    fn pipe(&self, control: &Control, map: Map<'_>, consume: Consume<'_>) -> Result<()> {
        self.announce(control);
        let outcome = match self.ordering() {
            Ordering::AsWalked => self.pipe_directly(control, map, consume),
            _ if self.vectors.problem.has_bytes() => self.pipe_sorted::<u8>(control, map, consume),
            _ => self.pipe_sorted::<u32>(control, map, consume),
        };
        control.retire();
        outcome
    }

    /// Calls `map` on each batch, on several threads, and `consume` on its results, in order.
    pub fn run<R: Send>(
        &self,
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        mut consume: impl FnMut(Delivery<'_, R>) -> ControlFlow<()>,
    ) -> Result<()> {
        let results = Slots::default();
        self.pipe(control, &|batch| results.put(map(batch)), &mut |event| match event {
            Delivery::Batch(token) => consume(Delivery::Batch(results.take(token))),
            Delivery::Reached(place) => consume(Delivery::Reached(place)),
        })
    }
}
