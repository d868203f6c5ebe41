//! The depth-first walk of the tree, a batch of candidates at a time.
//!
//! Every prefix of a canonical vector, padded with zeros, is canonical (Proposition 2.3 of the
//! paper), so a rejected candidate takes its whole subtree with it. A round expands nodes from
//! the top of the stack until a batch is full, tests it, and puts the survivors back in order.

use super::children::{Children, Outcome};
use super::tail::Tail;
use crate::canon::tester::Tester;
use crate::canon::valued::sieve::{Prefixes, Sieve};
use crate::control::spend;
use crate::kernel::planes::{Candidate, LANES, Plane};
use crate::kernel::{BLOCK, Entry};
use crate::strategy::Strategy;
use crate::walk::output::Output;
use crate::walk::rules::Rules;
use crate::walk::stack::{Node, Stack};
use crate::walk::{Task, Walk};
use std::sync::Arc;

/// The stack grows by at most a batch for each non-zero entry. Batches shrink to keep it below this.
const STACK_BYTES: usize = 24 << 20;
/// Results wait behind the candidates that come before them. This bounds how often they are copied.
const MOST_WAITING: usize = 2 * LANES;
/// The work of making a candidate or a result, and of a round, as in the benchmark `nauty`.
const VECTOR_WORK: u64 = 4;
const ROUND_WORK: u64 = 200;
const UNSIFTED_POSITIONS: usize = 7;

/// One thread's workspace.
pub(super) struct Walker<T> {
    rules: Arc<Rules>,
    tester: Tester,
    sieve: Option<Sieve>,
    in_order: bool,
    /// The most candidates in a batch. It starts low, or the way down to the first result in order
    /// would test a full batch at every depth.
    ramp: usize,
    children: Children,
    tail: Option<Tail<T>>,
    /// The batch. Its rows are the fathers', which are still on the stack.
    candidates: Box<[Candidate; LANES + 1]>,
    /// What is left of expanded nodes, each with its row and the number of candidates before it.
    waiting: Vec<(Node, usize, usize)>,
    survivors: Stack<T>,
}

impl<T: Entry> Walk<T> for Walker<T> {
    fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) {
        // Rows of one block are the common case, and a known width makes their copies single moves.
        match task.stack.width {
            1 => self.round(task, output, 1),
            2 => self.round(task, output, 2),
            width => self.round(task, output, width),
        }
    }
}

impl<T: Entry> Walker<T> {
    pub fn new(rules: &Arc<Rules>, tester: Tester, in_order: bool) -> Self {
        Self {
            rules: Arc::clone(rules),
            tester,
            sieve: None,
            in_order,
            ramp: if in_order { 2 } else { LANES },
            children: Children::new(rules),
            tail: Tail::new(rules),
            candidates: Box::new([Candidate::default(); LANES + 1]),
            waiting: Vec::new(),
            survivors: Stack::new(rules.degree()),
        }
    }

    /// The same walk, which also prunes the prefixes that a change of the values beats.
    pub fn sieved(self, sieve: &Sieve) -> Self {
        Self { sieve: Some(sieve.clone()), ..self }
    }

    /// A prefix near the end has too few results below it to pay for the test.
    fn sift(&mut self, stack: &Stack<T>, count: usize, lanes: Plane) -> Plane {
        let Some(sieve) = &mut self.sieve else { return lanes };
        let (candidates, mut early) = (&self.candidates[..count], Plane::default());
        lanes.for_each(|lane| {
            if usize::from(candidates[lane].position) + UNSIFTED_POSITIONS < self.rules.degree() {
                early.insert(lane);
            }
        });
        if early.count() == 0 {
            return lanes;
        }
        let lengths = Vec::from_iter(candidates.iter().map(|each| each.position + 1));
        let batch = Prefixes {
            blocks: &stack.blocks,
            width: stack.width,
            candidates,
            lengths: Some(&lengths),
        };
        sieve
            .test(&batch, early)
            .zip(&lanes.zip(&early, |all, early| all & !early), |kept, late| kept | late)
    }

    #[inline(always)]
    fn round(&mut self, task: &mut Task<T>, output: &mut Output<T>, width: usize) {
        let before = output.len;
        let (count, unspent) = self.fill_batch(task, output, width);
        let canonical = self.tester.test(&task.stack.blocks, width, &self.candidates[..count]);
        let canonical = self.sift(&task.stack, count, canonical);
        self.collect(task, &canonical, output, width);
        self.ramp = LANES.min(if output.len > 0 {
            4 * self.ramp
        } else {
            self.ramp + usize::from(canonical.count() == 0)
        });
        spend(ROUND_WORK + VECTOR_WORK * (width * (count + output.len - before)) as u64);
        task.stack.truncate(unspent);
        task.stack.nodes.extend(self.survivors.nodes.iter().rev());
        for row in self.survivors.blocks.chunks_exact(width).rev() {
            task.stack.blocks.extend_from_slice(row);
        }
    }

    /// Returns the number of candidates, and of the nodes that stay on the stack.
    #[inline(always)]
    fn fill_batch(
        &mut self,
        Task { sums, stack }: &mut Task<T>,
        output: &mut Output<T>,
        width: usize,
    ) -> (usize, usize) {
        let Self { rules, candidates, waiting, children, tail, tester, .. } = self;
        let mut tail = tail
            .as_mut()
            .and_then(|tail| Strategy::Tail.is_chosen(tail.next_round()).then_some(tail));
        let depth = (rules.degree() as u64).min(sums.1).max(1) as usize;
        let room =
            (STACK_BYTES / depth / (3 * width * size_of::<[T; BLOCK]>())).clamp(2, self.ramp);
        waiting.clear();
        let (mut top, mut count, most_output) = (stack.len(), 0, output.len + 8 * room);
        while top > stack.len().saturating_sub(8 * room)
            && waiting.len() < MOST_WAITING * room / LANES
            && output.len < most_output
        {
            let (node, row) =
                (&mut stack.nodes[top - 1], &stack.blocks[(top - 1) * width..][..width]);
            let slots = &mut candidates[..=room];
            let plan =
                tail.as_mut().filter(|_| !node.is_final).and_then(|tail| tail.plan(node, *sums));
            children.tail = plan.map(|(_, start)| start);
            let outcome = if node.is_final {
                Outcome::Result
            } else {
                children.expand(rules, *sums, node, row.as_flattened(), top - 1, slots, &mut count)
            };
            match outcome {
                Outcome::Paused => break,
                Outcome::Spent => {}
                Outcome::Result if !self.in_order || count == 0 => output.push(row),
                Outcome::Result => waiting.push((Node { is_final: true, ..*node }, top - 1, count)),
                Outcome::Tail => match (&mut tail, plan) {
                    (Some(tail), Some(plan)) if !self.in_order || count == 0 => {
                        tail.complete(row, plan, tester, output)
                    }
                    _ => waiting.extend(
                        children.tail.map(|start| (Node::open(node.sum, start), top - 1, count)),
                    ),
                },
            }
            top -= 1;
        }
        (count, top)
    }

    /// Makes nodes of the canonical candidates, in order among the waiting results.
    #[inline(always)]
    fn collect(
        &mut self,
        Task { sums, stack }: &Task<T>,
        canonical: &Plane,
        output: &mut Output<T>,
        width: usize,
    ) {
        let Self { rules, candidates, survivors, in_order, .. } = self;
        let mut waiting = &self.waiting[..];
        let release = |&(node, index, _): &(Node, usize, usize),
                       survivors: &mut Stack<T>,
                       output: &mut Output<T>| {
            let row = &stack.blocks[index * width..][..width];
            if node.is_final && survivors.len() == 0 {
                output.push(row)
            } else {
                survivors.push(node, row)
            }
        };
        survivors.truncate(0);
        canonical.for_each(
            #[inline(always)]
            |lane| {
                while let [first, rest @ ..] = waiting
                    && first.2 <= lane
                {
                    release(first, survivors, output);
                    waiting = rest;
                }
                let Candidate { father, position, value } = candidates[lane];
                let (row, position) =
                    (&stack.blocks[father as usize * width..][..width], usize::from(position));
                let sum = stack.nodes[father as usize].sum + u64::from(value);
                let is_final = (position + 1 == rules.degree()
                    || sum == sums.1 && rules.first_value.is_none())
                    && rules.constraints.is_empty();
                let written = if is_final && (!*in_order || survivors.len() == 0) {
                    output.push(row);
                    output.last_row()
                } else {
                    let start = survivors.blocks.len();
                    survivors.push(Node { is_final, ..Node::open(sum, position + 1) }, row);
                    survivors.blocks[start..].as_flattened_mut()
                };
                written[position] = T::narrow(value);
            },
        );
        waiting.iter().for_each(|rest| release(rest, survivors, output));
    }
}
