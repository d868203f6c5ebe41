//! The walk for conditions: propagate at every entry, and test canonicity once in a stride.
//!
//! ```text
//! take nodes from the top of the stack, until the batch is full or the round is long:
//!     move the solver to the node's prefix
//!     fill the next entries depth first, greatest value first, with all that is forced
//!     at the end of a stride, review the prefix and make it a candidate
//! test the batch, and put the survivors back in order, above what is left of the last node
//! ```
//!
//! A prefix of a canonical vector is canonical when padded with zeros, so a rejected candidate
//! takes its subtree with it. Nothing is assumed of a node's own prefix: each result is replayed
//! through the solver and tested whole.

use super::Solving;
use crate::canon::tester::Tester;
use crate::canon::valued::sieve::{Prefixes, Sieve};
use crate::constraint::own::Prune;
use crate::control::spend;
use crate::kernel::planes::{Candidate, LANES, Plane};
use crate::kernel::{BLOCK, Entry};
use crate::solver::Solver;
use crate::walk::guard::Guard;
use crate::walk::output::Output;
use crate::walk::stack::{Node, Stack};
use crate::walk::{Mode, Task, Walk};
use std::sync::Arc;

/// Values that one round may try. It keeps a barren search answering.
const STEPS_PER_ROUND: u64 = 50_000;
/// The work of trying a value, apart from the propagators that it wakes.
const STEP_WORK: u64 = 100;
/// A node that is refined for a cut gives at most this many.
const CANDIDATES_PER_NODE: usize = 64;
/// The stack grows by at most a batch for each stride. Batches shrink to keep it near this.
const STACK_BYTES: usize = 24 << 20;

/// An entry with values left to try, from `next` down to `floor`.
#[derive(Clone, Copy)]
struct Choice {
    position: usize,
    next: i64,
    floor: i64,
    /// What the choices of this stride are worth so far.
    bits: u32,
}

/// One thread's workspace.
pub(super) struct Walker<T> {
    tree: Arc<Solving>,
    tester: Tester,
    sieve: Option<Sieve>,
    in_order: bool,
    /// The solver, and the sums that it was made for.
    solver: Option<(Solver, (u64, u64))>,
    /// For the constraints that have pruners.
    guard: Option<Guard>,
    /// The solver's prefix, and anything after it.
    row: Vec<[T; BLOCK]>,
    choices: Vec<Choice>,
    batch: Stack<T>,
    /// The most candidates in a batch. It starts low, so that the first result comes soon.
    room: usize,
    /// Values tried so far.
    steps: u64,
}

/// The solver and the guard, on one prefix.
struct Prefix<'a, T> {
    solver: &'a mut Solver,
    guard: &'a mut Option<Guard>,
    row: &'a mut [T],
}

impl<T: Entry> Prefix<'_, T> {
    #[inline(always)]
    fn push(&mut self, value: u32) -> bool {
        let position = self.solver.len();
        if !self.solver.push(value) {
            return false;
        }
        self.row[position] = T::narrow(value);
        let is_taken = self.guard.as_mut().is_none_or(|guard| guard.push(value));
        if !is_taken {
            self.solver.truncate(position);
        }
        is_taken
    }

    #[inline(always)]
    fn truncate(&mut self, length: usize) {
        self.solver.truncate(length);
        self.guard.iter_mut().for_each(|guard| guard.truncate(length));
    }

    /// Moves to `entries`. False if nothing completes them.
    fn enter(&mut self, entries: &[T]) -> bool {
        let own = self.row[..self.solver.len()].iter();
        let shared = own.zip(entries).take_while(|(old, new)| old == new).count();
        self.truncate(shared);
        self.solver.is_viable && entries[shared..].iter().all(|entry| self.push(entry.value()))
    }

    /// Fills the entries that have one value left, up to `degree`.
    #[inline(always)]
    fn push_forced(&mut self, degree: usize) -> bool {
        while self.solver.len() < degree {
            let (low, high) = self.solver.range(self.solver.len());
            if low < high {
                break;
            }
            if !self.push(low) {
                return false;
            }
        }
        true
    }

    /// The choice at the next entry, within these bounds.
    #[inline(always)]
    fn choice(&self, floor: u32, ceiling: u32, bits: u32) -> Choice {
        let position = self.solver.len();
        let (low, high) = self.solver.range(position);
        let bits = bits + u32::BITS - (high - low).leading_zeros();
        Choice { position, next: high.min(ceiling).into(), floor: low.max(floor).into(), bits }
    }

    /// Goes back to a choice, and takes its next value off it.
    #[inline(always)]
    fn next_value(&mut self, choice: &mut Choice) -> Option<u32> {
        if choice.next < choice.floor {
            return None;
        }
        self.truncate(choice.position);
        let value = match &self.guard {
            Some(guard) => guard
                .greatest(choice.next as u32)
                .filter(|&value| i64::from(value) >= choice.floor)?,
            None => choice.next as u32,
        };
        choice.next = i64::from(value) - 1;
        Some(value)
    }

    /// Pushes a node with the first `node.position` entries.
    #[inline(always)]
    fn store(&self, node: Node, stack: &mut Stack<T>) {
        let (start, length) = (stack.blocks.len(), usize::from(node.position));
        stack.nodes.push(node);
        stack.blocks.extend_from_slice(self.row.as_chunks().0);
        stack.blocks[start..].as_flattened_mut()[length..].fill(T::default());
    }
}

impl<T: Entry> Walker<T> {
    pub fn new(tree: Arc<Solving>, mode: Mode) -> Self {
        let (rules, batch) = (&tree.prefixes.rules, Stack::new(tree.prefixes.rules.degree()));
        Self {
            tester: tree.prefixes.tester().for_walk(mode.revisits),
            sieve: tree.sieve.clone(),
            in_order: mode.in_order,
            solver: None,
            guard: (!rules.constraints.is_empty()).then(|| Guard::new(rules)),
            row: vec![[T::default(); BLOCK]; batch.width],
            choices: Vec::new(),
            batch,
            room: 2,
            steps: 0,
            tree,
        }
    }
}

impl<T: Entry> Walk<T> for Walker<T> {
    fn advance(&mut self, Task { sums, stack }: &mut Task<T>, output: &mut Output<T>) {
        let strides = (self.tree.prefixes.rules.degree() / 4).max(1);
        let most = (STACK_BYTES / strides / size_of_val(&self.row[..])).clamp(2, LANES);
        self.room = most.min(self.room + self.room.div_ceil(4));
        while stack.nodes.last().is_some_and(|node| node.is_final) {
            output.push(stack.row(stack.len() - 1));
            stack.truncate(stack.len() - 1);
        }
        let survivors = self.round(stack, *sums, self.room);
        let mut waiting = Vec::new();
        survivors.for_each(|lane| {
            let is_whole = self.is_whole(&self.batch.nodes[lane]);
            if is_whole && (waiting.is_empty() || !self.in_order) {
                output.push(self.batch.row(lane));
            } else {
                waiting.push((Node { is_final: is_whole, ..self.batch.nodes[lane] }, lane));
            }
        });
        waiting.into_iter().rev().for_each(|(node, lane)| stack.push(node, self.batch.row(lane)));
    }

    fn refine(&mut self, task: &mut Task<T>) -> bool {
        let top = task.stack.len() - 1;
        if self.is_whole(&task.stack.nodes[top]) {
            return false;
        }
        let (mut own, mut lanes) = (task.stack.emptied(), Vec::new());
        own.take_top(&mut task.stack);
        self.round(&mut own, task.sums, CANDIDATES_PER_NODE).for_each(|lane| lanes.push(lane));
        task.stack.append(&own);
        lanes
            .into_iter()
            .rev()
            .for_each(|lane| task.stack.push(self.batch.nodes[lane], self.batch.row(lane)));
        true
    }
}

impl<T: Entry> Walker<T> {
    fn is_whole(&self, node: &Node) -> bool {
        usize::from(node.position) == self.tree.prefixes.rules.degree()
    }

    /// Makes a batch from the top of the stack, and returns the lanes that survive.
    fn round(&mut self, stack: &mut Stack<T>, sums: (u64, u64), room: usize) -> Plane {
        if self.solver.take_if(|(_, old)| *old != sums).is_some() {
            self.guard.iter_mut().for_each(|guard| guard.truncate(0));
        }
        self.batch.truncate(0);
        let (first_step, last_step) = (self.steps, self.steps + STEPS_PER_ROUND);
        while stack.len() > 0 && self.batch.len() < room && self.steps < last_step {
            self.expand(stack, sums, room, last_step);
        }
        let propagation = self.solver.as_mut().map_or(0, |(solver, _)| solver.take_work());
        spend(STEP_WORK * (self.steps - first_step) + propagation);
        let Stack { blocks, width, nodes } = &self.batch;
        let candidates = &Candidate::rows(blocks, *width);
        let mut canonical = self.tester.test(blocks, *width, candidates);
        if let Some(sieve) = &mut self.sieve {
            let lengths = Vec::from_iter(nodes.iter().map(|node| node.position));
            canonical = sieve.test(
                &Prefixes { blocks, width: *width, candidates, lengths: Some(&lengths) },
                canonical,
            );
        }
        self.tree
            .prefixes
            .problem
            .domain
            .own_tests
            .iter()
            .fold(canonical, |lanes, test| self.sift(lanes, &*test.0))
    }

    /// Takes the top node, and makes its candidates. If it must pause, it puts back what is left.
    fn expand(&mut self, stack: &mut Stack<T>, sums: (u64, u64), room: usize, last_step: u64) {
        let Self { tree, solver, guard, row, choices, batch, steps, .. } = self;
        let (solver, _) = solver.get_or_insert_with(|| (tree.solver(sums), sums));
        let mut prefix = Prefix { solver, guard, row: row.as_flattened_mut() };
        let (degree, top) = (tree.prefixes.rules.degree(), stack.len() - 1);
        let (node, start) = (stack.nodes[top], usize::from(stack.nodes[top].position));
        let is_viable = prefix.enter(&stack.row(top).as_flattened()[..start]);
        stack.truncate(top);
        *steps += 1;
        if !is_viable || start == degree {
            if is_viable && prefix.solver.review() {
                prefix.store(Node::open(0, degree), batch);
            }
            return;
        }
        choices.clear();
        choices.push(prefix.choice(node.floor, node.ceiling, 0));
        while let Some(choice) = choices.last_mut() {
            if batch.len() == room || *steps >= last_step {
                break;
            }
            let Some(value) = prefix.next_value(choice) else {
                choices.pop();
                continue;
            };
            *steps += 1;
            if !prefix.push(value) || !prefix.push_forced(degree) {
                continue;
            }
            let (length, bits) = (prefix.solver.len(), choice.bits);
            if length < tree.stops[start] && bits < tree.most_bits {
                choices.push(prefix.choice(0, u32::MAX, bits));
            } else if prefix.solver.review() {
                prefix.store(Node::open(0, length), batch);
            }
        }
        for choice in choices.iter().filter(|choice| choice.next >= choice.floor) {
            let (ceiling, floor) = (choice.next as u32, choice.floor as u32);
            prefix.store(Node { ceiling, floor, ..Node::open(0, choice.position) }, stack);
        }
    }

    /// The lanes that a user's test does not reject.
    fn sift(&self, lanes: Plane, test: &dyn Prune) -> Plane {
        let (mut indices, mut prefixes) = (Vec::new(), Vec::<Vec<u32>>::new());
        lanes.for_each(|lane| {
            let entries =
                &self.batch.row(lane).as_flattened()[..self.batch.nodes[lane].position.into()];
            prefixes.push(entries.iter().map(|entry| entry.value()).collect());
            indices.push(lane);
        });
        if indices.is_empty() {
            return lanes;
        }
        let rejected = test.rejects_each(&Vec::from_iter(prefixes.iter().map(Vec::as_slice)));
        assert_eq!(rejected.len(), indices.len(), "Prune::rejects_each must judge each prefix");
        let mut kept = Plane::default();
        indices
            .into_iter()
            .zip(rejected)
            .filter(|each| !each.1)
            .for_each(|each| kept.insert(each.0));
        kept
    }
}
