//! The canonical test for simple graphs of up to 64 vertices, with a word for each vertex.
//!
//! The vector lists, for each vertex in turn, its edges to the earlier ones. So the search chooses
//! vertices one by one. Chosen vertices that are twins so far, such as a clique or the leaves of a
//! star, stay in one *cell*, and the vertices chosen later sort it. A clique is then met once, and
//! not in every order.
//!
//! ```text
//! at depth k: narrow the unused vertices, cell by cell, to those whose edges tie with vertex k's
//!             a vertex with more edges into a cell, at the first difference, beats the graph
//!     for each that ties: sort the cells by its edges, and go down
//! ```
//!
//! On entry to a depth, every order of the chosen vertices within their cells gives the graph's own
//! first vertices. A set becomes a cell only by increasing vertices, and so only once.

use super::bit_grid::{MOST, first, members};
use crate::group::geometry::{Proved, Shape};
use crate::strategy::Strategy;

/// With fewer vertices, the chain's search is as quick.
const FEWEST_VERTICES: usize = 6;
/// No automorphism but twins prunes here, so a long search is left to the chain's.
const MOST_NODES: u64 = 20_000;

#[derive(Clone)]
pub(crate) struct BitGraph {
    vertices: usize,
    /// The vertices up to the last that has an edge.
    height: usize,
    edges: [u64; MOST],
    /// For each vertex, its twins before it. They are chosen in their own order.
    twins: [u64; MOST],
    /// For each depth, the places where a cell starts, and those of them whose cell it splits.
    starts: [u64; MOST + 1],
    splits: [u64; MOST],
    /// The chosen vertices.
    order: [u8; MOST],
    pub nodes: u64,
}

fn pair(first: usize, second: usize) -> usize {
    first.max(second) * (first.max(second) - 1) / 2 + first.min(second)
}

impl BitGraph {
    /// The test, if the group is exactly that of a graph's pairs in colex order.
    pub fn of(proved: &Proved) -> Option<Self> {
        let vertices = proved.layout.stars.len();
        let is_simple = matches!(proved.shape, Shape::Graph { is_directed: false });
        let fits = is_simple
            && (FEWEST_VERTICES..=MOST).contains(&vertices)
            && proved.by_vertices(pair(0, vertices)).is_sorted();
        (fits && Strategy::BitGraph.is_chosen(true)).then_some(Self {
            vertices,
            height: 0,
            edges: [0; MOST],
            twins: [0; MOST],
            starts: [0; MOST + 1],
            splits: [0; MOST],
            order: [0; MOST],
            nodes: 0,
        })
    }

    /// `None` if an entry is above 1, or the search is given up.
    pub fn is_canonical(&mut self, vector: &[u32]) -> Option<bool> {
        self.nodes = 0;
        if vector.iter().fold(0, |all, entry| all | entry) > 1 {
            return None;
        }
        Strategy::BitGraph.ran();
        self.read(vector);
        if !self.follow_own_order() {
            return Some(false);
        }
        let is_unbeaten = self.explore(0, first(self.height));
        (self.nodes <= MOST_NODES).then_some(is_unbeaten)
    }

    fn read(&mut self, vector: &[u32]) {
        (self.height, self.edges[0]) = (0, 0);
        for vertex in 1..self.vertices {
            let column = vector[pair(0, vertex)..][..vertex].iter().rev();
            self.edges[vertex] = column.fold(0, |word, &entry| word << 1 | u64::from(entry));
            for other in members(self.edges[vertex]) {
                self.edges[other] |= 1 << vertex;
                self.height = vertex + 1;
            }
        }
        for vertex in 0..self.height {
            let is_twin = |other: usize| {
                (self.edges[vertex] ^ self.edges[other]) & !(1 << vertex | 1 << other) == 0
            };
            self.twins[vertex] =
                (0..vertex).fold(0, |set, other| set | u64::from(is_twin(other)) << other);
        }
    }

    /// Finds the cells at each depth. False if a vertex's edges are not sorted within them.
    fn follow_own_order(&mut self) -> bool {
        for depth in 0..self.height {
            let (starts, column) = (self.starts[depth], self.edges[depth] & first(depth));
            let changes = (column ^ column << 1) & first(depth) & !starts;
            if changes & column != 0 {
                return false;
            }
            let start_of = |change: usize| 1 << (starts & first(change)).ilog2();
            self.splits[depth] = members(changes).fold(0, |all, change| all | start_of(change));
            let joins = depth > 0 && (column ^ self.edges[depth - 1]) & first(depth - 1) == 0;
            self.starts[depth + 1] = starts | changes | u64::from(!joins) << depth;
        }
        true
    }

    /// The places of the cell that starts at `start`.
    #[inline(always)]
    fn cell(&self, depth: usize, start: usize) -> std::ops::Range<usize> {
        start..((self.starts[depth] | 1 << depth) & !first(start + 1)).trailing_zeros() as usize
    }

    /// The `unused` vertices that tie at this depth, or `None` if one is greater.
    #[inline(always)]
    fn tied(&self, depth: usize, unused: u64) -> Option<u64> {
        let (own, splits) = (self.edges[depth], self.splits[depth]);
        let (mut tied, mut greater, mut place) = (unused, 0, 0);
        while place < depth && tied != 0 {
            if splits >> place & 1 == 0 {
                let edges = self.edges[usize::from(self.order[place]) % MOST];
                let wanted = (own >> place & 1).wrapping_neg();
                greater |= tied & edges & !wanted;
                (tied, place) = (tied & !(edges ^ wanted), place + 1);
                continue;
            }
            let cell = self.cell(depth, place);
            let count = (own >> place).trailing_ones();
            let set = self.order[cell.clone()].iter().fold(0u64, |set, vertex| set | 1 << vertex);
            for vertex in members(tied) {
                let found = (self.edges[vertex] & set).count_ones();
                greater |= u64::from(found > count);
                tied &= !(u64::from(found != count) << vertex);
            }
            place = cell.end;
        }
        (greater == 0).then_some(tied)
    }

    /// Puts the neighbours of `vertex` first in each cell that this depth splits.
    #[inline(always)]
    fn sort_cells(&mut self, depth: usize, vertex: usize) {
        for start in members(self.splits[depth]) {
            let mut next = start;
            for place in self.cell(depth, start) {
                if self.edges[vertex] >> self.order[place] & 1 == 1 {
                    self.order.swap(next, place);
                    next += 1;
                }
            }
        }
    }

    /// False if the graph is beaten, or the search is given up.
    fn explore(&mut self, depth: usize, unused: u64) -> bool {
        self.nodes += 1;
        let Some(tied) = self.tied(depth, unused).filter(|_| self.nodes <= MOST_NODES) else {
            return false;
        };
        if depth + 1 >= self.height {
            return true;
        }
        let joined = self.starts[depth + 1].ilog2() as usize;
        for vertex in members(tied) {
            if self.twins[vertex] & unused != 0 {
                continue;
            }
            self.sort_cells(depth, vertex);
            if self.order[joined..depth].iter().any(|&other| usize::from(other) > vertex) {
                continue;
            }
            self.order[depth] = vertex as u8;
            if !self.explore(depth + 1, unused & !(1 << vertex)) {
                return false;
            }
            // Sorting below may have moved it within the cell that it joined.
            if let Some(moved) =
                self.order[joined..depth].iter().position(|&each| usize::from(each) == vertex)
            {
                self.order.swap(joined + moved, depth);
            }
        }
        true
    }
}
