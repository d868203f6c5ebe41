//! The part of a tree that a set of vectors asks for: its shards, its sums, and where it starts.

use super::Job;
use super::direct::Tasks;
use crate::control::Control;
use crate::error::Result;
use crate::walk::orderly::last_sum::LastSum;
use crate::walk::output::Stored;
use crate::walk::prefixes::Prefixes;
use crate::walk::{Task, Tree};
use std::sync::Arc;

impl Job {
    /// The nodes under which the rest of this part of a finite list lies. It is cut once for all sums, so that
    /// a shard is the same set in every order.
    pub(super) fn part<T: Stored>(
        &self,
        tree: &Arc<dyn Tree<T>>,
        control: &Control,
    ) -> Result<Task<T>> {
        let mut task = tree.root();
        if let Some(frontier) = &self.vectors.resumption {
            return frontier.task(&self.source, &task);
        }
        if let Some(frontier) = &self.vectors.frontier {
            task = frontier.task(&self.source, &task)?;
        }
        control.watch(|| self.cut(tree, task, control))
    }

    fn cut<T: Stored>(
        &self,
        tree: &Arc<dyn Tree<T>>,
        mut task: Task<T>,
        control: &Control,
    ) -> Result<Task<T>> {
        let vectors = &self.vectors;
        if let Some((intervals, prefixes)) = vectors.within.as_ref().zip(tree.prefixes())
            && task.stack.len() > 0
        {
            task.stack = prefixes.nodes_of(intervals).converted();
        }
        // Nothing records the shards of an endless list, or those of the first release.
        let is_frozen = vectors.has_first_cut || !vectors.is_finite();
        for &shard in &vectors.shards {
            task = match tree.prefixes().filter(|_| is_frozen) {
                _ if task.stack.len() == 0 => task,
                Some(prefixes) => prefixes.shard(task, shard, control)?,
                None => Arc::clone(tree).shard(task, shard, control)?,
            };
        }
        Ok(task)
    }

    /// The sum of the first task, and the row that it starts after.
    pub(super) fn start_of(&self, prefixes: &Prefixes) -> (u64, Option<Vec<u32>>) {
        if let Some(bookmark) = &self.vectors.bookmark {
            return (bookmark.sum.unwrap_or(u64::MAX), bookmark.passed.clone());
        }
        let after = self.vectors.after.as_ref().map(|vector| prefixes.rules.reduce(vector));
        (after.iter().flatten().map(|&entry| u64::from(entry)).sum(), after)
    }

    /// What is left of `part`, as one task.
    pub(super) fn rest<T: Stored>(&self, tree: &Arc<dyn Tree<T>>, mut part: Task<T>) -> Task<T> {
        if let Some(row) = tree.prefixes().and_then(|prefixes| self.start_of(prefixes).1) {
            part.stack = part.stack.converted().after(&row).converted();
        }
        part
    }

    /// One task for each sum. `part` is `None` for an endless list, which is cut anew for each sum.
    pub(super) fn by_sums<T: Stored>(
        &self,
        tree: &Arc<dyn Tree<T>>,
        part: Option<Task<T>>,
        control: &Control,
    ) -> Tasks<T> {
        let prefixes = tree.prefixes().expect("only intervals go sum by sum");
        let ((first_sum, after), mut last_sum) =
            (self.start_of(prefixes), LastSum::new(prefixes, control));
        let ranges = self.vectors.problem.domain.possible_sums();
        let ranges = Vec::from_iter(ranges.into_iter().map(|each| prefixes.shifted(each)));
        let sums = ranges.into_iter().flat_map(move |(low, high)| low.max(first_sum)..=high);
        let (job, tree, control, base) =
            (self.clone(), Arc::clone(tree), control.clone(), prefixes.rules.base_sum);
        Box::new(sums.take_while(move |&sum| last_sum.reaches(sum)).map(move |sum| {
            control.note_sum(base + sum);
            let mut task = Task { sums: (sum, sum), ..part.clone().unwrap_or_else(|| tree.root()) };
            if part.is_none() {
                task =
                    job.cut(&tree, task, &Control::new()).expect("nobody can cancel this control");
            }
            if let Some(row) = after.as_ref().filter(|_| sum <= first_sum) {
                task.stack = task.stack.converted().after(row).converted();
            }
            task
        }))
    }
}
