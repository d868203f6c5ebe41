//! Conditions as the few combinations of values that break them.
//!
//! Entries are filled in order, so all nogoods share one trie, sorted by position. A node is live
//! when the prefix has all the values above it, and then it waits on a stack for its own position
//! and value. So the work goes with the near misses, such as the paths that could close a cycle,
//! and not with the number of images.

use super::model::Model;
use super::store::Store;
use crate::condition::Condition;
use crate::strategy::Strategy;
use std::ops::Range;
use std::sync::Arc;

/// Pairs of an entry and a value below 64, which cannot all hold.
pub(crate) type Nogood = Vec<(u16, u8)>;

/// Terms that may be evaluated to find the nogoods of one shape.
const MOST_WORK: usize = 100_000;

/// The nogoods of a shape, if there are at most `most`.
pub(crate) fn table(
    shape: &Condition,
    ranges: &[(u64, u64)],
    most: usize,
) -> Option<Arc<[Nogood]>> {
    if !Strategy::Nogoods.is_chosen(true) || ranges.iter().any(|range| range.1 >= 64) {
        return None;
    }
    let mut search =
        NogoodSearch { shape, ranges, chosen: ranges.to_vec(), found: Vec::new(), most, work: 0 };
    search.explore(0).then(|| search.found.into())
}

pub(crate) fn placed(nogood: &Nogood, positions: &[usize]) -> Nogood {
    let place = |&(variable, value): &(u16, u8)| (positions[usize::from(variable)] as u16, value);
    let mut placed: Nogood = nogood.iter().map(place).collect();
    placed.sort_unstable();
    placed
}

struct NogoodSearch<'a> {
    shape: &'a Condition,
    ranges: &'a [(u64, u64)],
    chosen: Vec<(u64, u64)>,
    found: Vec<Nogood>,
    most: usize,
    work: usize,
}

impl NogoodSearch<'_> {
    fn verdict(&mut self, ranges: &[(u64, u64)]) -> Option<bool> {
        self.work += self.shape.terms.len().max(self.ranges.len());
        self.shape.verdict(|variable| ranges[variable])
    }

    /// Tries all values from variable `next` on. False if the search is given up.
    fn explore(&mut self, next: usize) -> bool {
        match self.verdict(&self.chosen.clone()) {
            _ if self.work > MOST_WORK => false,
            Some(true) => true,
            Some(false) => self.record(next),
            None => {
                let (low, high) = self.ranges[next];
                let is_done = (low..=high).all(|value| {
                    self.chosen[next] = (value, value);
                    self.explore(next + 1)
                });
                self.chosen[next] = (low, high);
                is_done
            }
        }
    }

    /// Keeps only the values that the failure needs.
    fn record(&mut self, length: usize) -> bool {
        let (mut ranges, mut nogood) = (self.chosen.clone(), Nogood::new());
        for variable in 0..length {
            ranges[variable] = self.ranges[variable];
            if self.verdict(&ranges) != Some(false) {
                ranges[variable] = self.chosen[variable];
                nogood.push((variable as u16, ranges[variable].0 as u8));
            }
        }
        if !self.found.contains(&nogood) {
            self.found.push(nogood);
        }
        self.found.len() <= self.most
    }
}

/// A value at a position, below a node of the trie.
#[derive(Clone, Copy)]
struct Edge {
    position: u16,
    value: u8,
    /// The cell that has the top of its stack.
    stack: u32,
    /// The node that it leads to, or `LAST` if it ends a nogood.
    node: u32,
}

const EDGE_WORK: u64 = 4;
const LAST: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Nogoods {
    /// The edges below node k start at `starts[k]`. The root is node 0.
    starts: Vec<u32>,
    edges: Vec<Edge>,
    /// For each position and value, the cell with the top of its stack, and its bottom.
    stacks: Vec<Vec<(u32, u32)>>,
}

impl Nogoods {
    /// None may be empty.
    pub fn new(mut all: Vec<Nogood>, length: usize, cells: &mut Vec<i64>) -> Self {
        all.sort_unstable();
        let mut trie = Self { stacks: vec![Vec::new(); length], ..Self::default() };
        // Breadth first: each node has the nogoods that pass through it, and its depth.
        let mut nodes: Vec<(&[Nogood], usize)> = vec![(&all, 0)];
        while let Some(&(through, depth)) = nodes.get(trie.starts.len()) {
            trie.starts.push(trie.edges.len() as u32);
            for same in through.chunk_by(|first, second| first[depth] == second[depth]) {
                Strategy::Nogoods.ran();
                let ((position, value), is_last) = (same[0][depth], same[0].len() == depth + 1);
                let node = if is_last { LAST } else { nodes.len() as u32 };
                trie.edges.push(Edge { position, value, stack: 0, node });
                nodes.extend((!is_last).then_some((same, depth + 1)));
            }
        }
        trie.starts.push(trie.edges.len() as u32);
        trie.lay_out_stacks(cells);
        trie
    }

    /// Gives each stack room for all the nodes that can wait on it.
    fn lay_out_stacks(&mut self, cells: &mut Vec<i64>) {
        for edge in self.edges.iter().filter(|edge| edge.node != LAST) {
            let stacks = &mut self.stacks[usize::from(edge.position)];
            stacks.resize(stacks.len().max(usize::from(edge.value) + 1), (0, 0));
            stacks[usize::from(edge.value)].1 += 1;
        }
        let mut bottom = 0;
        for stack in self.stacks.iter_mut().flatten() {
            (*stack, bottom) = ((cells.len() as u32, bottom), bottom + stack.1);
            cells.push(stack.1.into());
        }
        for edge in self.edges.iter_mut().filter(|edge| edge.node != LAST) {
            edge.stack = self.stacks[usize::from(edge.position)][usize::from(edge.value)].0;
        }
    }

    pub fn first_live(&self) -> Vec<u32> {
        vec![0; self.starts.len()]
    }

    pub fn start(&self, model: &Model, store: &mut Store) -> bool {
        self.reach(model, store, 0)
    }

    fn below(&self, node: usize) -> Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    #[inline(always)]
    pub fn fill(&self, model: &Model, store: &mut Store, position: usize, value: u32) -> bool {
        let Some(&(top, bottom)) = self.stacks[position].get(value as usize) else { return true };
        (bottom as usize..store.get(top as usize) as usize)
            .all(|index| self.reach(model, store, store.live[index] as usize))
    }

    /// The prefix has all the values down to `node`.
    #[inline(always)]
    fn reach(&self, model: &Model, store: &mut Store, node: usize) -> bool {
        store.work += EDGE_WORK * self.below(node).len() as u64;
        for edge in &self.edges[self.below(node)] {
            let (position, value) = (usize::from(edge.position), i64::from(edge.value));
            if value < store.low(position) || value > store.high(position) {
                continue;
            }
            if edge.node != LAST {
                let top = store.get(edge.stack as usize);
                store.live[top as usize] = edge.node;
                store.set(edge.stack as usize, top + 1);
            } else if !store.ban(model, position, value) {
                return false;
            }
        }
        true
    }
}
