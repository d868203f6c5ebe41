//! The depth-first walk of the tree, a batch of candidates at a time.
//!
//! Every prefix of a canonical vector, padded with zeros, is canonical (Proposition 2.3 of the
//! paper), so a rejected candidate takes its whole subtree with it. A round expands nodes from
//! the top of the stack until a batch is full, tests it, and puts the survivors back in order.

use super::batch::Output;
use super::children::{Children, Outcome};
use super::rules::Rules;
use super::stack::{Node, Stack};
use crate::canon::tester::Tester;
use crate::kernel::planes::LANES;
use crate::kernel::{BLOCK, Entry};
use std::sync::Arc;

/// The stack grows by at most a batch for each non-zero entry. Batches shrink to keep it below this.
const STACK_BYTES: usize = 24 << 20;
/// Results wait in a batch behind untested candidates. This bounds how often they are copied.
const MOST_ROWS_IN_BATCH: usize = 3 * LANES;

/// A part of the tree, and the sums wanted from it.
pub(crate) struct Task<T> {
    pub sums: (u64, u64),
    pub stack: Stack<T>,
}

/// One thread's workspace.
#[derive(Clone)]
pub(crate) struct Walker<T> {
    rules: Arc<Rules>,
    tester: Tester,
    in_order: bool,
    children: Children,
    batch: Stack<T>,
    lanes: Vec<u32>,
}

impl<T: Entry> Walker<T> {
    pub fn new(rules: &Arc<Rules>, tester: &Tester, in_order: bool) -> Self {
        let batch = Stack::new(rules.degree());
        Self {
            rules: Arc::clone(rules),
            tester: tester.clone(),
            in_order,
            children: Children::default(),
            batch,
            lanes: Vec::new(),
        }
    }

    /// One round. The task is done when its stack is empty.
    pub fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) {
        let largest = self.fill_batch(task, output);
        let canonical = self.tester.test(&self.batch.blocks, &self.lanes, largest);
        let Self { batch, lanes, .. } = self;
        // From here on `lanes` lists the rows that go back on the stack.
        lanes.clear();
        let mut lane = 0;
        for (index, node) in batch.nodes.iter().enumerate() {
            let survives = !node.is_untested || canonical.has(lane);
            lane += usize::from(node.is_untested);
            if survives {
                if node.is_final && (!self.in_order || lanes.is_empty()) {
                    output.push(batch.row(index));
                } else {
                    lanes.push(index as u32);
                }
            }
        }
        for &index in lanes.iter().rev() {
            task.stack.push(
                Node { is_untested: false, ..batch.nodes[index as usize] },
                batch.row(index as usize),
            );
        }
    }

    /// Returns a bound on the batch's entries.
    fn fill_batch(&mut self, Task { sums, stack }: &mut Task<T>, output: &mut Output<T>) -> u32 {
        let Self { rules, batch, lanes, children, .. } = self;
        let depth = (rules.degree() as u64).min(sums.1).max(1) as usize;
        let most_rows = (STACK_BYTES / depth / (stack.width * size_of::<[T; BLOCK]>()))
            .clamp(2, MOST_ROWS_IN_BATCH);
        batch.truncate(0);
        lanes.clear();
        let (mut top, mut largest) = (stack.len(), 0);
        let stop = top.saturating_sub(4 * most_rows);
        while top > stop && batch.len() < most_rows {
            let (node, row) = (
                &mut stack.nodes[top - 1],
                &stack.blocks[(top - 1) * stack.width..][..stack.width],
            );
            let mut outcome = Outcome::Result;
            if !node.is_final {
                outcome = children.expand(
                    rules,
                    *sums,
                    node,
                    row.as_flattened(),
                    |child, position, value| {
                        if lanes.len() == LANES || batch.len() == most_rows {
                            return false;
                        }
                        let start = batch.blocks.len();
                        if child.is_untested {
                            lanes.push(start as u32);
                        }
                        batch.push(child, row);
                        batch.blocks[start + position / BLOCK][position % BLOCK] = T::narrow(value);
                        true
                    },
                );
            }
            match outcome {
                Outcome::Paused => break,
                Outcome::Spent => {}
                Outcome::Result if !self.in_order || batch.len() == 0 => output.push(row),
                Outcome::Result => batch.push(Node { is_final: true, ..*node }, row),
            }
            top -= 1;
        }
        stack.truncate(top);
        let mut greatest = [T::default(); BLOCK];
        for block in &batch.blocks {
            greatest
                .iter_mut()
                .zip(block)
                .for_each(|(greatest, &entry)| *greatest = entry.max(*greatest));
        }
        greatest.iter().for_each(|entry| largest = entry.value().max(largest));
        largest
    }
}
