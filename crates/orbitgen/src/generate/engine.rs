//! The parts of a walk, chosen once for a set of vectors, and the tasks that it starts with.

use super::batch::Output;
use super::ending::Ending;
use super::first_cut::FirstCut;
use super::plan::Plan;
use super::rows::{self, Rows, Shape};
use super::rules::Rules;
use super::sifting::Sifting;
use super::solving::Solving;
use super::stack::Stack;
use super::vertices::{Vertices, class::Class};
use super::walk::{Task, Walker};
use super::{Order, Vectors, dealing, interval, solved_cut};
use crate::canon::tester::Tester;
use crate::canon::valued::sieve::Sieve;
use crate::control::Control;
use crate::error::Result;
use crate::group::ordering::good_order;
use crate::group::{Group, families};
use crate::kernel::{Entry, Kernel};
use crate::numbers::factorial;
use crate::perm::Perm;
use crate::strategy::Strategy;
use std::sync::Arc;

const NODES_PER_SHARD: usize = 256;

pub(super) type Tasks<T> = Box<dyn Iterator<Item = Task<T>> + Send>;

/// What a walk is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    List(Order),
    /// Any vector of each orbit will do, in any order.
    AnyForm,
    /// The same, and its entries may be in any order too.
    Count,
}

#[derive(Clone)]
pub(super) enum AnyWalker<T: Entry> {
    Plain(Box<Walker<T>>),
    Sifting(Box<Sifting<T>>),
    Solving(Box<Solving<T>>),
    Rows(Box<Rows<T>>),
    Vertices(Box<Vertices<T>>),
}

impl<T: Entry> AnyWalker<T> {
    /// One round. Returns the number of values that a solver tried.
    pub fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) -> u64 {
        match self {
            Self::Plain(walker) => walker.advance(task, output),
            Self::Sifting(walker) => walker.advance(task, output),
            Self::Rows(walker) => walker.advance(task, output),
            Self::Vertices(walker) => walker.advance(task, output),
            Self::Solving(walker) => {
                let before = walker.steps;
                walker.advance(task, output);
                return walker.steps - before;
            }
        }
        0
    }

    /// Hands over the results that are held back.
    pub fn flush(&mut self, output: &mut Output<T>) {
        if let Self::Sifting(walker) = self {
            walker.flush(output);
        }
    }
}

/// What the vectors are known to be, where that gives them a walk of their own.
#[derive(Clone)]
pub(super) enum Special {
    Matrices(Shape),
    Graphs(Arc<Class>),
}

impl Special {
    pub fn of(vectors: &Vectors, purpose: Purpose) -> Option<Self> {
        let is_any_form = !matches!(purpose, Purpose::List(_)) && !vectors.is_part();
        let class = is_any_form.then(|| Class::of(vectors)).flatten();
        class
            .map(|class| Self::Graphs(class.into()))
            .or_else(|| Shape::of(vectors, is_any_form).map(Self::Matrices))
    }

    fn is_greatest(&self) -> bool {
        matches!(self, Self::Matrices(shape) if shape.points.is_sorted())
    }
}

#[derive(Clone)]
pub(super) struct Engine {
    vectors: Vectors,
    pub rules: Arc<Rules>,
    pub tester: Tester,
    sieve: Option<Sieve>,
    plan: Option<Arc<Plan>>,
    special: Option<Special>,
}

impl Engine {
    pub fn new(vectors: &Vectors, purpose: Purpose) -> Result<Self> {
        let (Vectors { domain, kernel, .. }, degree) = (vectors, vectors.group.degree());
        let special = Special::of(vectors, purpose);
        let is_free = !matches!(purpose, Purpose::List(_)) && special.is_none();
        let order = if is_free { order_for_any_form(vectors)? } else { None };
        let group = match &order {
            Some(order) => vectors
                .group
                .renamed(&Perm::from_fn(degree, |at| order[at]).inverse(), |value| value)?,
            None => vectors.group.clone(),
        };
        let mut rules = match &group.valued {
            None if !domain.is_solved() => Rules::new(&group, domain)?,
            valued => {
                let is_tied = valued.as_ref().is_some_and(|valued| valued.independent.is_none());
                let positions =
                    if is_tied { families::trivial(degree)? } else { group.positions() };
                Rules::plain(positions, domain, order.unwrap_or_else(|| (0..degree).collect()))?
            }
        };
        rules.growth =
            growth(&group).filter(|_| !domain.is_solved()).inspect(|_| Strategy::Growth.ran());
        rules.is_restored &= purpose != Purpose::Count || !domain.is_solved();
        rules.is_greatest &= special.as_ref().is_none_or(Special::is_greatest);
        rules.plain_bound *= u32::from(rules.growth.is_none());
        let is_complete = rules.growth.is_some() && group.chain.levels.is_empty();
        let sieve = group
            .valued
            .as_ref()
            .filter(|_| !is_complete)
            .map(|valued| Sieve::new(*kernel, &group, valued));
        let (tester, rules) = (Tester::new(*kernel, &rules.group.chain), Arc::new(rules));
        let plan = (domain.is_solved() && special.is_none())
            .then(|| Arc::new(Plan::new(&rules, domain, &group)));
        let tester =
            if purpose == Purpose::List(Order::Graded) { tester } else { tester.forgetful() };
        Ok(Self { vectors: vectors.clone(), rules, tester, sieve, plan, special })
    }

    pub fn walker<T: Entry>(&self, in_order: bool) -> AnyWalker<T> {
        let plain = || Walker::new(&self.rules, &self.tester, in_order);
        let kernel = self.vectors.kernel;
        match (&self.special, &self.plan, &self.sieve) {
            (Some(Special::Matrices(shape)), ..) => {
                AnyWalker::Rows(Rows::new(shape, kernel).into())
            }
            (Some(Special::Graphs(class)), ..) => {
                AnyWalker::Vertices(Vertices::new(class, kernel).into())
            }
            (None, Some(plan), sieve) => {
                AnyWalker::Solving(Solving::new(plan, &self.tester, sieve, in_order).into())
            }
            (None, None, Some(sieve)) => {
                AnyWalker::Sifting(Sifting::new(plain(), sieve, self.rules.degree()).into())
            }
            (None, None, None) => AnyWalker::Plain(plain().into()),
        }
    }

    /// The walk's sums for the user's.
    pub fn shifted(&self, (low, high): (u64, u64)) -> (u64, u64) {
        (low.saturating_sub(self.rules.base_sum), high.saturating_sub(self.rules.base_sum))
    }

    /// The nodes under which this part of the list lies.
    pub fn roots(&self, sums: (u64, u64), control: &Control) -> Result<Stack<u32>> {
        Ok(self.reachable(self.cut(sums, control)?))
    }

    /// The roots of `count` parts of this finite list, from one cut.
    pub fn split(&self, count: usize, control: &Control) -> Result<Vec<Stack<u32>>> {
        let Self { vectors, rules, tester, sieve, plan, .. } = self;
        let sums = self.shifted(vectors.domain.sums);
        let roots = self.roots(sums, control)?;
        let wanted = dealing::affordable(&roots, NODES_PER_SHARD.saturating_mul(count));
        let nodes = control.watch(|| match plan {
            Some(plan) => {
                let mut walker = Solving::new(plan, tester, sieve, true);
                solved_cut::refined(&mut walker, &roots, sums, wanted, control)
            }
            None => {
                FirstCut::new(rules, &vectors.domain, tester, sums).refined(roots, wanted, control)
            }
        })?;
        Ok(dealing::all_shards(&self.reachable(nodes), count))
    }

    /// A cut knows nothing of the order in which values first appear.
    fn reachable(&self, all: Stack<u32>) -> Stack<u32> {
        let Some(top) = self.rules.growth else { return all };
        let mut kept = all.emptied();
        for (index, &node) in all.nodes.iter().enumerate() {
            let mut prefix = all.row(index).as_flattened()[..node.position.into()].iter();
            let step = |floor: u32, &entry: &u32| {
                (entry >= floor).then(|| floor.min(entry.saturating_sub(1)))
            };
            if prefix.try_fold(top, step).is_some() {
                kept.push(node, all.row(index));
            }
        }
        kept
    }

    fn cut(&self, sums: (u64, u64), control: &Control) -> Result<Stack<u32>> {
        let Self { vectors, rules, tester, sieve, plan, special } = self;
        let roots = match &vectors.within {
            Some(intervals) => interval::to_stack(intervals, rules, &mut tester.clone()),
            None => Stack::root(rules.degree()),
        };
        let mut shards = vectors.shards.iter().copied();
        if let Some(Special::Matrices(shape)) = special
            && shape.is_cut_by_rows()
            && !vectors.domain.sums_matter
            && vectors.domain.contents.is_empty()
            && !vectors.has_first_cut
        {
            let cut =
                |stack, shard| rows::cut::shard((shape, vectors.kernel), stack, shard, control);
            return shards.try_fold(roots, cut);
        }
        match plan.as_ref().filter(|_| vectors.is_finite()) {
            _ if vectors.shards.is_empty() => Ok(roots),
            Some(plan) => {
                let mut walker = Solving::new(plan, tester, sieve, true);
                let cut =
                    |stack, shard| solved_cut::shard(&mut walker, stack, sums, shard, control);
                control.watch(|| shards.try_fold(roots, cut))
            }
            None => {
                let mut cut = FirstCut::new(rules, &vectors.domain, tester, sums);
                shards.try_fold(roots, |stack, (index, count)| {
                    cut.shard(stack, index, count, control)
                })
            }
        }
    }

    /// The sum of the first task, and the vector that it starts after.
    fn start(&self) -> (u64, Option<Vec<u32>>) {
        if let Some(bookmark) = &self.vectors.bookmark {
            return (bookmark.sum.unwrap_or(u64::MAX), bookmark.passed.clone());
        }
        let after = self.vectors.after.as_ref().map(|vector| self.rules.reduce(vector));
        (after.iter().flatten().map(|&entry| u64::from(entry)).sum(), after)
    }

    /// One task for each sum if `is_graded`, and otherwise one for all.
    pub fn tasks<T: Entry>(self, is_graded: bool, control: &Control) -> Result<Tasks<T>> {
        let domain = &self.vectors.domain;
        if domain.is_evidently_empty() {
            return Ok(Box::new(std::iter::empty()));
        }
        let (all_sums, (first_sum, after)) = (self.shifted(domain.sums), self.start());
        // A finite set is cut once, so that a shard is the same set in every order.
        let whole = domain.is_finite().then(|| self.roots(all_sums, control)).transpose()?;
        let ranges: Box<dyn Iterator<Item = (u64, u64)> + Send> = if is_graded {
            let mut ending = Ending::new(&self.vectors, &self.rules, &self.tester, control);
            let intervals =
                Vec::from_iter(domain.possible_sums().into_iter().map(|each| self.shifted(each)));
            let sums = intervals.into_iter().flat_map(move |(low, high)| low.max(first_sum)..=high);
            Box::new(sums.take_while(move |&sum| ending.reaches(sum)).map(|sum| (sum, sum)))
        } else {
            Box::new(std::iter::once(all_sums))
        };
        Ok(Box::new(ranges.map(move |sums| {
            let stack = whole.clone().unwrap_or_else(|| {
                self.roots(sums, &Control::new()).expect("nobody can cancel this control")
            });
            match &after {
                Some(vector) if sums.0 <= first_sum => {
                    Task { sums, stack: stack.after(vector).converted() }
                }
                _ => Task { sums, stack: stack.converted() },
            }
        })))
    }
}

/// The greatest value, if the group renames three or more in all ways.
fn growth(group: &Group) -> Option<u32> {
    let values = group.valued.as_ref()?.independent.as_ref()?;
    let is_symmetric = values.degree() > 2 && values.order() == factorial(values.degree());
    (is_symmetric && Strategy::Growth.is_chosen(true)).then(|| values.degree() as u32 - 1)
}

/// Whether the group moves values in a way that the plain walk cannot follow cheaply.
pub(super) fn needs_solver(kernel: Kernel, group: &Group) -> bool {
    let is_sorted_out = group.chain.levels.is_empty() && growth(group).is_some();
    group
        .valued
        .as_ref()
        .is_some_and(|valued| !is_sorted_out && !Sieve::new(kernel, group, valued).is_sliced())
}

/// A better order of the points, if nothing depends on their order nor on which vector of an orbit is met.
fn order_for_any_form(vectors: &Vectors) -> Result<Option<Vec<usize>>> {
    let Vectors { group, domain, .. } = vectors;
    let is_free = domain.is_solved()
        && !vectors.is_filtered
        && !vectors.is_part()
        && vectors.bookmark.is_none()
        && domain.own_tests.is_empty()
        && domain.constraints.iter().all(|each| each.pruner().is_none());
    // Where values can be renamed freely, one row tells nothing, so two grow side by side.
    let pairs_rows = growth(group).is_some_and(|top| top > 3);
    if is_free { good_order(&group.positions(), pairs_rows) } else { Ok(None) }
}
