//! The parts of a walk, chosen once for a set of vectors, and the tasks that it starts with.

use super::batch::Output;
use super::ending::Ending;
use super::first_cut::FirstCut;
use super::plan::Plan;
use super::rules::Rules;
use super::solving::Solving;
use super::stack::Stack;
use super::walk::{Task, Walker};
use super::{Order, Vectors, interval, solved_cut};
use crate::canon::tester::Tester;
use crate::control::Control;
use crate::error::Result;
use crate::group::local::growing_order;
use crate::kernel::Entry;
use crate::strategy::Strategy;
use std::sync::Arc;

pub(super) type Tasks<T> = Box<dyn Iterator<Item = Task<T>> + Send>;

/// What a walk is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    List(Order),
    /// Any vector of each orbit will do, in any order.
    Count,
}

#[derive(Clone)]
pub(super) enum AnyWalker<T: Entry> {
    Plain(Box<Walker<T>>),
    Solving(Box<Solving<T>>),
}

impl<T: Entry> AnyWalker<T> {
    /// One round. Returns the number of values that a solver tried.
    pub fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) -> u64 {
        match self {
            Self::Plain(walker) => {
                walker.advance(task, output);
                0
            }
            Self::Solving(walker) => {
                let before = walker.steps;
                walker.advance(task, output);
                walker.steps - before
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Engine {
    vectors: Vectors,
    pub rules: Arc<Rules>,
    pub tester: Tester,
    plan: Option<Arc<Plan>>,
}

impl Engine {
    pub fn new(vectors: &Vectors, purpose: Purpose) -> Result<Self> {
        let Vectors { group, domain, .. } = vectors;
        let rules = Arc::new(if !domain.is_solved() {
            Rules::new(group, domain)?
        } else if purpose == Purpose::Count
            && may_reorder(vectors)
            && let Some(order) = growing_order(&group.chain)
        {
            Strategy::Reordering.ran();
            Rules::plain(group, domain, order)?
        } else {
            Rules::plain(group, domain, (0..domain.degree()).collect())?
        });
        let plan = domain.is_solved().then(|| Arc::new(Plan::new(&rules, domain)));
        let tester = Tester::new(vectors.kernel, &rules.group.chain);
        let tester =
            if purpose == Purpose::List(Order::Graded) { tester } else { tester.forgetful() };
        Ok(Self { vectors: vectors.clone(), rules, tester, plan })
    }

    pub fn walker<T: Entry>(&self, in_order: bool) -> AnyWalker<T> {
        match &self.plan {
            Some(plan) => AnyWalker::Solving(Solving::new(plan, &self.tester, in_order).into()),
            None => AnyWalker::Plain(Walker::new(&self.rules, &self.tester, in_order).into()),
        }
    }

    /// The walk's sums for the user's.
    pub fn shifted(&self, (low, high): (u64, u64)) -> (u64, u64) {
        (low.saturating_sub(self.rules.base_sum), high.saturating_sub(self.rules.base_sum))
    }

    /// The nodes under which this part of the list lies.
    pub fn roots(&self, sums: (u64, u64), control: &Control) -> Result<Stack<u32>> {
        let Self { vectors, rules, tester, plan } = self;
        let roots = match &vectors.within {
            Some(intervals) => interval::to_stack(intervals, rules, &mut tester.clone()),
            None => Stack::root(rules.degree()),
        };
        let mut shards = vectors.shards.iter().copied();
        match plan.as_ref().filter(|_| vectors.is_finite()) {
            _ if vectors.shards.is_empty() => Ok(roots),
            Some(plan) => {
                let mut walker = Solving::new(plan, tester, true);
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

/// Whether nothing depends on which vector of an orbit is met, nor on the order of the points.
fn may_reorder(vectors: &Vectors) -> bool {
    let domain = &vectors.domain;
    !vectors.is_filtered
        && !vectors.is_part()
        && vectors.bookmark.is_none()
        && domain.own_tests.is_empty()
        && domain.constraints.iter().all(|each| each.pruner().is_none())
        && Strategy::Reordering.is_chosen(true)
}
