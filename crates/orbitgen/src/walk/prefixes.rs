//! The tree of canonical prefixes, which every method in lexicographic order walks in its own way.
//!
//! A prefix of a canonical vector, padded with zeros, is canonical. A node is a prefix with a range
//! for its next entry, which is an interval of the order. So these methods can take over one
//! another's frontiers, and a list can start after any vector.

use super::Task;
use super::first_cut::FirstCut;
use super::interval::{self, Interval};
use super::rules::Rules;
use super::stack::Stack;
use crate::canon::tester::Tester;
use crate::control::Control;
use crate::error::Result;
use crate::kernel::Entry;
use crate::problem::Problem;
use std::sync::{Arc, OnceLock};

pub(crate) struct Prefixes {
    pub problem: Arc<Problem>,
    pub rules: Arc<Rules>,
    tester: OnceLock<Tester>,
}

impl Prefixes {
    pub fn new(problem: &Arc<Problem>, rules: Rules) -> Self {
        Self { problem: Arc::clone(problem), rules: Arc::new(rules), tester: OnceLock::new() }
    }

    pub fn tester(&self) -> &Tester {
        self.tester.get_or_init(|| Tester::new(self.problem.kernel, &self.rules.group.chain))
    }

    /// The walk's sums for the user's.
    pub fn shifted(&self, (low, high): (u64, u64)) -> (u64, u64) {
        (low.saturating_sub(self.rules.base_sum), high.saturating_sub(self.rules.base_sum))
    }

    pub fn root<T: Entry>(&self) -> Task<T> {
        let (domain, degree) = (&self.problem.domain, self.rules.degree());
        let stack =
            if domain.is_evidently_empty() { Stack::new(degree) } else { Stack::root(degree) };
        Task { sums: self.shifted(domain.sums), stack }
    }

    pub fn nodes_of(&self, intervals: &[Interval]) -> Stack<u32> {
        self.reachable(interval::to_stack(intervals, &self.rules, &mut self.tester().clone()))
    }

    pub fn intervals_of<T: Entry>(&self, stack: &Stack<T>) -> Vec<Interval> {
        interval::from_stack(&stack.converted(), &self.rules)
    }

    fn first_cut(&self, sums: (u64, u64)) -> FirstCut<'_> {
        FirstCut::new(&self.rules, &self.problem.domain, self.tester(), sums)
    }

    /// A shard by the [first cut](super::first_cut).
    pub fn shard<T: Entry>(
        &self,
        task: Task<T>,
        (index, count): (u64, u64),
        control: &Control,
    ) -> Result<Task<T>> {
        let stack =
            self.first_cut(task.sums).shard(task.stack.converted(), index, count, control)?;
        Ok(Task { stack: self.reachable(stack).converted(), ..task })
    }

    pub fn refined<T: Entry>(
        &self,
        task: Task<T>,
        wanted: usize,
        control: &Control,
    ) -> Result<Task<T>> {
        let stack = self.first_cut(task.sums).refined(task.stack.converted(), wanted, control)?;
        Ok(Task { stack: self.reachable(stack).converted(), ..task })
    }

    /// The nodes in which values first appear in decreasing order, where they must. Intervals and
    /// the first cut know nothing of that rule.
    fn reachable(&self, all: Stack<u32>) -> Stack<u32> {
        let Some(top) = self.rules.first_value else { return all };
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
}
