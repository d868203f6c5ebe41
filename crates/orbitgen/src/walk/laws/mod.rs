//! Multiplication tables in any form, a cell at a time, under their laws.
//!
//! The cells are filled in growing squares, and the table that stands for an orbit is the least in
//! that order. After each choice the laws fill what they force, and the relabellings that were
//! waiting for those cells go on. Inside, the elements that the laws name come first.
//!
//! A node's row has the values of the first `position` cells, and the next is from `floor` to `ceiling`.

mod propagation;
mod rivals;

use super::output::Output;
use super::stack::{Node, Stack};
use super::{Mode, Task, Tree, Walk};
use crate::condition::law::{UNKNOWN, cell};
use crate::constraint::feature::Feature;
use crate::constraint::laws::Laws;
use crate::control::{spend, unmetered};
use crate::numbers::factorial;
use crate::problem::Problem;
use propagation::Propagation;
use rivals::Rivals;
use std::sync::Arc;

const NODES_IN_A_ROUND: usize = 32;
const NODE_WORK: u64 = 150;

pub(crate) struct Filling {
    problem: Arc<Problem>,
    laws: Arc<Laws>,
    /// The user's element for each of those inside.
    elements: Vec<usize>,
}

impl Filling {
    pub fn of(problem: &Arc<Problem>) -> Result<Self, &'static str> {
        let laws = problem.domain.laws.clone().ok_or("it needs laws")?;
        if problem.domain.is_evidently_empty()
            || problem.group.order() != factorial(laws.size - laws.constants.len())
        {
            return Err("it needs all relabellings of the elements that no law names");
        }
        let others = (0..laws.size).filter(|element| !laws.constants.contains(element));
        let elements = laws.constants.iter().copied().chain(others).collect();
        Ok(Self { problem: Arc::clone(problem), laws, elements })
    }
}

impl Tree<u8> for Filling {
    fn root(&self) -> Task<u8> {
        Task { sums: (0, u64::MAX), stack: Stack::root(self.degree()) }
    }

    fn degree(&self) -> usize {
        self.problem.degree()
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        let mut names = vec![0; self.laws.size];
        (0..).zip(&self.elements).for_each(|(name, &element)| names[element] = name);
        let search = unmetered(|| {
            let mut laws = Propagation::new(&self.laws, &names)?;
            let rivals =
                Rivals::new(self.laws.size as u8, self.laws.constants.len() as u8, &laws.table)?;
            laws.work = 0;
            Some(TableSearch { laws, rivals, prefix: Vec::new(), marks: Vec::new() })
        });
        Box::new(LawsWalker { vector: vec![0; self.degree()], tree: self, search })
    }
}

struct TableSearch {
    laws: Propagation,
    rivals: Rivals,
    prefix: Vec<u8>,
    /// For each cell of the prefix, the state before it.
    marks: Vec<((usize, usize), usize)>,
}

impl TableSearch {
    fn next_cell(&self) -> Option<usize> {
        self.rivals.order.get(self.prefix.len()).map(|&(row, column)| cell(row, column))
    }

    fn truncate(&mut self, length: usize) {
        if let Some(&(laws, rivals)) = self.marks.get(length) {
            self.laws.undo(laws);
            self.rivals.undo(rivals);
            self.prefix.truncate(length);
            self.marks.truncate(length);
        }
    }

    /// False if the laws or a rival rule that value out. Nothing changes then.
    fn push(&mut self, value: u8) -> bool {
        let Some(cell) = self.next_cell().filter(|&cell| self.laws.allows(cell, value)) else {
            return false;
        };
        let mark = self.laws.mark();
        self.marks.push((mark, self.rivals.mark()));
        self.prefix.push(value);
        let is_taken = self.laws.fill(cell, value)
            && self.rivals.wake(&self.laws.filled[mark.1..], &self.laws.table);
        if !is_taken {
            self.truncate(self.prefix.len() - 1);
        }
        is_taken
    }

    fn enter(&mut self, prefix: &[u8]) -> bool {
        let shared = self.prefix.iter().zip(prefix).take_while(|(old, new)| old == new).count();
        self.truncate(shared);
        prefix[shared..].iter().all(|&value| self.push(value))
    }

    /// Goes past the cells that are filled already.
    fn skip_filled(&mut self) {
        while let Some(value) =
            self.next_cell().map(|cell| self.laws.table[cell]).filter(|&own| own != UNKNOWN)
        {
            self.marks.push((self.laws.mark(), self.rivals.mark()));
            self.prefix.push(value);
        }
    }

    /// Elements that have not been mentioned are alike, so only the first of them is tried.
    fn greatest_value(&self, laws: &Laws) -> u32 {
        let (row, column) = self.rivals.order[self.prefix.len()];
        let mentioned = self.prefix.iter().fold(row.max(column), |most, &own| most.max(own));
        (u32::from(mentioned) + 1).max(laws.constants.len() as u32).min(laws.size as u32 - 1)
    }
}

struct LawsWalker {
    tree: Arc<Filling>,
    /// `None` if the laws cannot hold.
    search: Option<TableSearch>,
    vector: Vec<u32>,
}

impl Walk<u8> for LawsWalker {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        for _ in 0..NODES_IN_A_ROUND {
            if task.stack.len() > 0 && !self.expand(&mut task.stack, false) {
                self.put_out(&mut task.stack, output);
            }
        }
    }

    fn refine(&mut self, task: &mut Task<u8>) -> bool {
        self.expand(&mut task.stack, true)
    }
}

impl LawsWalker {
    /// Replaces the top node by its first son and the rest, or by all its sons. False if it is a whole table.
    fn expand(&mut self, stack: &mut Stack<u8>, takes_all: bool) -> bool {
        let top = stack.len() - 1;
        let (node, length) = (stack.nodes[top], usize::from(stack.nodes[top].position));
        if length == self.tree.degree() {
            return false;
        }
        let prefix = &stack.row(top).as_flattened()[..length];
        let search = self.search.as_mut().and_then(|search| search.enter(prefix).then_some(search));
        stack.truncate(top);
        let Some(search) = search else { return true };
        let (ceiling, mut sons) =
            (node.ceiling.min(search.greatest_value(&self.tree.laws)), stack.emptied());
        let store = |node: Node, prefix: &[u8], stack: &mut Stack<u8>| {
            let start = stack.blocks.len();
            stack.push_entries(node, &[]);
            stack.blocks[start..].as_flattened_mut()[..prefix.len()].copy_from_slice(prefix);
        };
        for value in node.floor..=ceiling {
            search.truncate(length);
            if !search.push(value as u8) {
                continue;
            }
            search.skip_filled();
            let son = Node::open(1, search.prefix.len());
            if takes_all {
                store(son, &search.prefix, &mut sons);
                continue;
            }
            if value < ceiling {
                store(Node { floor: value + 1, ..node }, &search.prefix[..length], stack);
            }
            store(son, &search.prefix, stack);
            break;
        }
        while sons.len() > 0 {
            stack.take_top(&mut sons);
        }
        spend(
            NODE_WORK
                + std::mem::take(&mut search.laws.work)
                + std::mem::take(&mut search.rivals.work),
        );
        true
    }

    fn put_out(&mut self, stack: &mut Stack<u8>, output: &mut Output<u8>) {
        let (top, tree) = (stack.len() - 1, &*self.tree);
        let prefix = &stack.row(top).as_flattened()[..tree.degree()];
        let search = self.search.as_mut().and_then(|search| search.enter(prefix).then_some(search));
        stack.truncate(top);
        let Some(search) = search else { return };
        for (&(row, column), &value) in search.rivals.order.iter().zip(&search.prefix) {
            let [row, column, value] =
                [row, column, value].map(|own| tree.elements[usize::from(own)]);
            self.vector[row * tree.laws.size + column] = value as u32;
        }
        let mut others =
            tree.problem.domain.constraints.iter().filter(|own| own.feature() != Feature::Laws);
        if others.all(|own| own.holds(&self.vector)) && search.rivals.is_least(&search.laws.table) {
            let row = output.claim(1).0;
            row.iter_mut().zip(&self.vector).for_each(|(entry, &value)| *entry = value as u8);
        }
    }
}
