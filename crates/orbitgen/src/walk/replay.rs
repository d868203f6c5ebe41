//! The rows of a walk that has already run. A node's sum is the number of the next row.

use super::output::Output;
use super::stack::Stack;
use super::{Mode, Task, Tree, Walk};
use crate::kernel::Entry;
use std::sync::Arc;

const ROWS_IN_A_ROUND: usize = 64;

pub(crate) struct Replay<T> {
    count: usize,
    degree: usize,
    rows: Vec<T>,
    /// Those of the walk.
    details: Option<String>,
}

impl<T> Replay<T> {
    pub fn new(count: usize, degree: usize, rows: Vec<T>, details: Option<String>) -> Self {
        Self { count, degree, rows, details }
    }
}

impl<T: Entry> Tree<T> for Replay<T> {
    fn root(&self) -> Task<T> {
        Task { sums: (0, u64::MAX), stack: Stack::root(0) }
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<T>> {
        Box::new(self)
    }

    fn details(&self) -> Option<String> {
        self.details.clone()
    }
}

impl<T: Entry> Walk<T> for Arc<Replay<T>> {
    fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) {
        let start = task.stack.nodes[0].sum as usize;
        let end = self.count.min(start + ROWS_IN_A_ROUND);
        let rows = &self.rows[start * self.degree..end * self.degree];
        output.claim(end - start).0[..rows.len()].copy_from_slice(rows);
        task.stack.nodes[0].sum = end as u64;
        if end == self.count {
            task.stack.truncate(0);
        }
    }
}
