//! 0/1 matrices with a few rows, a row at a time.
//!
//! The tree is the plain walk's, without the nodes inside a row, so it takes any of that walk's
//! stacks and gives the same vectors in the same order.
//!
//! ```text
//! take the top node; its whole rows are the father
//! list, decreasing, the next rows that are in the node's interval, are no greater than the father's
//!       last, are sorted within its cells, and can reach the sum
//! test them together; those that pass are results or new nodes
//! ```

mod search;

use super::output::Output;
use super::prefixes::Prefixes;
use super::rules::Rules;
use super::stack::{Node, Stack};
use super::unpacker::Unpacker;
use super::{Mode, Task, Tree, Walk};
use crate::control::{Control, spend};
use crate::error::Result;
use crate::group::geometry;
use crate::kernel::{BLOCK, Entry, Kernel, dispatch};
use crate::numbers::factorial;
use crate::problem::Problem;
use crate::strategy::Strategy;
use fearless_simd::{Simd, i8x32, i16x32, i32x16, prelude::*};
use num_bigint::BigUint;
use search::{MOST_COLUMNS, MOST_ROWS, RowTest};
use std::sync::Arc;

const FEWEST_CELLS: usize = 16;
/// In sparser matrices the rows tie in many orders, which only the chain's search prunes.
const FEWEST_ONES_IN_A_ROW: u64 = 2;
const NODES_IN_A_ROUND: usize = 256;
const RESULTS_IN_A_ROUND: usize = 1024;
/// A father with more candidates is taken in several turns.
const MOST_CANDIDATES: usize = 1024;
/// The work of a father, and of each of its candidates, as in the benchmark `nauty`.
const FATHER_WORK: u64 = 300;
const CANDIDATE_WORK: u64 = 15;
/// A list shorter than about two to this power is cut as the orderly walk's is.
const FEWEST_BITS_CUT_BY_ROWS: usize = 22;
/// With more columns, a row multiplies the nodes so much that a few fathers would hold them all.
const MOST_COLUMNS_CUT_BY_ROWS: usize = 10;

/// The rows and columns that a set's vectors are made of.
#[derive(Clone)]
pub(crate) struct Shape {
    height: usize,
    width: usize,
    /// The point of each cell, row by row.
    pub points: Vec<usize>,
}

impl Shape {
    /// If any form will do, the longer side gives the columns. The error says why there is no shape.
    pub fn of(problem: &Problem, is_any_form: bool) -> std::result::Result<Self, &'static str> {
        let domain = &problem.domain;
        if domain.values.iter().any(|own| own.low != 0 || own.high != 1)
            || domain.constraints.iter().any(|each| each.pruner().is_some())
            || domain.is_evidently_empty()
        {
            return Err("it needs entries that are each free to be 0 or 1");
        }
        let too_large = "it needs at most 8 rows and 32 columns";
        if domain.degree() > MOST_ROWS * MOST_COLUMNS {
            return Err(too_large);
        }
        let proved = problem.group.graph_or_matrix().map(|proved| &proved.shape);
        let Some(geometry::Shape::Matrix { cells, columns }) = proved else {
            return Err("the group is not that of the rows and columns of a matrix");
        };
        let own = Self { height: cells.len() / columns, width: *columns, points: cells.clone() };
        let shape = if is_any_form && own.height > own.width { own.transposed() } else { own };
        if shape.height > MOST_ROWS || shape.width > MOST_COLUMNS {
            return Err(too_large);
        }
        Ok(shape)
    }

    /// Whether it is quicker than the orderly walk.
    pub fn pays(&self, problem: &Problem) -> bool {
        self.points.len() >= FEWEST_CELLS
            && problem.domain.sums.1 >= FEWEST_ONES_IN_A_ROW * self.height as u64
    }

    /// Whether a father has too few rows to fill the lanes.
    pub fn is_narrow(&self) -> bool {
        self.width < self.height && self.width <= 6
    }

    fn transposed(&self) -> Self {
        let point = |at: usize| self.points[at % self.height * self.width + at / self.height];
        Self {
            height: self.width,
            width: self.height,
            points: (0..self.points.len()).map(point).collect(),
        }
    }

    fn all_columns(&self) -> u32 {
        u32::MAX >> (32 - self.width)
    }
}

pub(crate) struct Rows {
    shape: Shape,
    problem: Arc<Problem>,
    /// `None` unless the cells are the points in their order.
    prefixes: Option<Prefixes>,
}

impl Rows {
    pub fn new(problem: &Arc<Problem>, shape: Shape) -> Result<Self> {
        let mut prefixes = None;
        if shape.points.is_sorted() {
            prefixes = Some(Prefixes::new(problem, Rules::new(&problem.group, &problem.domain)?));
        }
        Ok(Self { shape, problem: Arc::clone(problem), prefixes })
    }

    /// The prefixes, if their cut suits this list better than whole rows do.
    fn finer_cut(&self) -> Option<&Prefixes> {
        let (height, width, domain) = (self.shape.height, self.shape.width, &self.problem.domain);
        let is_long = (factorial(height) * factorial(width)) << FEWEST_BITS_CUT_BY_ROWS
            <= BigUint::from(1u8) << (height * width);
        let suits = is_long
            && width <= MOST_COLUMNS_CUT_BY_ROWS
            && !domain.sums_matter
            && domain.contents.is_empty();
        self.prefixes.as_ref().filter(|_| !suits)
    }
}

impl Tree<u8> for Rows {
    fn root(&self) -> Task<u8> {
        Task { sums: self.problem.domain.sums, stack: Stack::root(self.degree()) }
    }

    fn degree(&self) -> usize {
        self.shape.points.len()
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        Box::new(RowsWalker::new(&self.shape, self.problem.kernel))
    }

    fn prefixes(&self) -> Option<&Prefixes> {
        self.prefixes.as_ref()
    }

    fn shard(
        self: Arc<Self>,
        task: Task<u8>,
        shard: (u64, u64),
        control: &Control,
    ) -> Result<Task<u8>> {
        match self.finer_cut() {
            Some(prefixes) => prefixes.shard(task, shard, control),
            None => super::cut::shard(&mut *self.walk(super::cut::MODE), task, shard, control),
        }
    }
}

impl Walk<u8> for RowsWalker {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        self.visit(task, NODES_IN_A_ROUND, output);
    }

    fn refine(&mut self, task: &mut Task<u8>) -> bool {
        let (degree, top) = (self.shape.points.len(), task.stack.nodes[task.stack.len() - 1]);
        let is_open = usize::from(top.position) + self.shape.width < degree;
        if is_open {
            self.visit(task, 1, &mut Output::new(degree));
        }
        is_open
    }
}

struct RowsWalker {
    shape: Shape,
    kernel: Kernel,
    unpacker: Unpacker,
    /// The father's vector, and the rows that may follow it.
    father: Vec<[u8; BLOCK]>,
    candidates: Vec<u32>,
}

/// The greatest word below those that start like `word` down to its one at `bit`, and have no one
/// after a zero in any cell. `ends` has the last column of each cell.
#[inline(always)]
fn without(word: u32, bit: u32, ends: u32) -> u32 {
    let lower = bit | (bit - 1);
    word & !lower | ((1 << ((ends & lower) | 1).ilog2()) - 1)
}

impl RowsWalker {
    fn new(shape: &Shape, kernel: Kernel) -> Self {
        Strategy::Rows.ran();
        let bits = |row: &[usize]| row.iter().rev().map(|&point| [None, Some(point)]).collect();
        let (degree, lines) = (shape.points.len(), shape.points.chunks(shape.width));
        Self {
            shape: shape.clone(),
            kernel,
            unpacker: Unpacker::new(degree, &Vec::from_iter(lines.map(bits))),
            father: vec![[0; BLOCK]; degree.div_ceil(BLOCK)],
            candidates: Vec::new(),
        }
    }

    /// Replaces the top node by its children, so many times. Results go out if they are next.
    fn visit(&mut self, task: &mut Task<u8>, nodes: usize, output: &mut Output<u8>) {
        macro_rules! in_lanes {
            ($vector:ident) => {
                dispatch!(self.kernel.level, |simd| {
                    let mut search = RowTest::<_, $vector<_>, _>::new(simd, |word| word as _);
                    let enough = output.len + RESULTS_IN_A_ROUND;
                    for _ in 0..nodes {
                        if task.stack.len() == 0 || output.len >= enough {
                            break;
                        }
                        self.expand(&mut search, task, output);
                    }
                })
            };
        }
        match self.shape.width {
            ..=8 => in_lanes!(i8x32),
            9..=16 => in_lanes!(i16x32),
            _ => in_lanes!(i32x16),
        }
    }

    #[inline(always)]
    fn expand<S: Simd, V: SimdInt<S>>(
        &mut self,
        search: &mut RowTest<S, V, impl Fn(u32) -> V::Element>,
        Task { sums, stack }: &mut Task<u8>,
        output: &mut Output<u8>,
    ) {
        let (node, words) = self.pop(stack);
        let (line, column) = (
            usize::from(node.position) / self.shape.width,
            usize::from(node.position) % self.shape.width,
        );
        if line == self.shape.height {
            if (sums.0..=sums.1).contains(&node.sum) {
                output.push(&self.father);
            }
            return;
        }
        let sum = node.sum - u64::from(words[line].count_ones());
        if node.floor > node.ceiling.min(1) || node.sum > sums.1 {
            return;
        }
        if column > 0 {
            let own = &self.shape.points[line * self.shape.width..][..column];
            own.iter().for_each(|&point| self.father.as_flattened_mut()[point] = 0);
        }
        let (bit, all) = (1 << (self.shape.width - 1 - column), self.shape.all_columns());
        let least = words[line] | (bit * node.floor);
        let greatest = words[line] | (bit * node.ceiling.min(1)) | (bit - 1);
        let (first_row, last_row) =
            if line == 0 { (all, all) } else { (words[0], words[line - 1]) };
        let most_ones = u64::from(first_row.count_ones()).min(sums.1 - sum);
        let later_ones = most_ones * (self.shape.height - 1 - line) as u64;
        let ones = (sums.0.saturating_sub(sum + later_ones), most_ones);
        let ends = search.set_father(&words[..line], all);
        match self.list_candidates((least.max(1), greatest.min(last_row)), ones, ends) {
            Some(last) => self.push_rest(stack, (line, sum), least, last),
            // After a row of zeros all rows are zero.
            None if least == 0 && sum >= sums.0 => {
                self.push(stack, Node::open(sum, self.shape.points.len()), line, 0)
            }
            None => {}
        }
        spend(FATHER_WORK + CANDIDATE_WORK * self.candidates.len() as u64);
        search.retain_canonical(&mut self.candidates);
        if line + 1 == self.shape.height {
            return self.unpacker.put_out((line, &self.candidates), &self.father, output);
        }
        for &word in self.candidates.iter().rev() {
            let sum = sum + u64::from(word.count_ones());
            self.push(stack, Node::open(sum, (line + 1) * self.shape.width), line, word);
        }
    }

    /// Moves the top node's vector into `father`. Also returns its rows as words.
    #[inline(always)]
    fn pop(&mut self, stack: &mut Stack<u8>) -> (Node, [u32; MOST_ROWS]) {
        let (top, mut words) = (stack.len() - 1, [0; MOST_ROWS]);
        let (node, width) = (stack.nodes[top], self.shape.width);
        self.father.copy_from_slice(stack.row(top));
        stack.truncate(top);
        let (entries, mut start) = (self.father.as_flattened(), 0);
        for word in &mut words {
            if start < usize::from(node.position)
                && usize::from(node.position) < self.shape.points.len()
            {
                for &point in &self.shape.points[start..start + width] {
                    *word = *word << 1 | entries[point].value();
                }
            }
            start += width;
        }
        (node, words)
    }

    /// Lists the sorted words within these bounds on themselves and on their ones. If they are too
    /// many, it returns the last that it listed.
    #[inline(always)]
    fn list_candidates(&mut self, words: (u32, u32), ones: (u64, u64), ends: u32) -> Option<u32> {
        let unsorted = words.1 & !((words.1 | ends) >> 1) & self.shape.all_columns() >> 1;
        let mut word =
            unsorted.checked_ilog2().map_or(words.1, |top| without(words.1, 1 << top, ends));
        self.candidates.clear();
        loop {
            while u64::from(word.count_ones()) > ones.1 {
                word &= word - 1;
            }
            if word < words.0 {
                return None;
            }
            if u64::from(word.count_ones()) >= ones.0 {
                self.candidates.push(word);
                if self.candidates.len() == MOST_CANDIDATES {
                    return Some(word);
                }
            }
            word = without(word, word & word.wrapping_neg(), ends);
        }
    }

    /// Pushes the nodes whose next row is at least `least` and below `last`: one for each one of `last`.
    fn push_rest(&self, stack: &mut Stack<u8>, (line, sum): (usize, u64), least: u32, last: u32) {
        for column in 0..self.shape.width {
            let bit = 1 << (self.shape.width - 1 - column);
            let start = last & !(bit | (bit - 1));
            if last & bit != 0 && start >= least {
                let node = Node::open(
                    sum + u64::from(start.count_ones()),
                    line * self.shape.width + column,
                );
                self.push(stack, Node { ceiling: 0, ..node }, line, start);
            }
        }
    }

    #[inline(always)]
    fn push(&self, stack: &mut Stack<u8>, node: Node, line: usize, word: u32) {
        let start = stack.blocks.len();
        stack.push(node, &self.father);
        self.unpacker.write(line, word, &mut stack.blocks[start..]);
    }
}
