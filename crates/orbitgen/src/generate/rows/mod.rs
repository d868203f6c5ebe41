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

pub(super) mod cut;
mod search;

use super::Vectors;
use super::batch::Output;
use super::spelling::Spelling;
use super::stack::{Node, Stack};
use super::walk::Task;
use crate::group::layout::Layout;
use crate::kernel::{BLOCK, Entry, Kernel, dispatch};
use crate::strategy::Strategy;
use fearless_simd::{Simd, i8x32, i16x32, i32x16, prelude::*};
use search::{MOST_COLUMNS, MOST_ROWS, Search};

const FEWEST_CELLS: usize = 16;
/// In sparser matrices the rows tie in many orders, which only the chain's search prunes.
const FEWEST_ONES_IN_A_ROW: u64 = 2;
const NODES_IN_A_ROUND: usize = 256;
const RESULTS_IN_A_ROUND: usize = 1024;
/// A father with more candidates is taken in several turns.
const MOST_CANDIDATES: usize = 1024;

/// The rows and columns that a set's vectors are made of.
#[derive(Clone)]
pub(super) struct Shape {
    height: usize,
    width: usize,
    /// The point of each cell, row by row.
    pub points: Vec<usize>,
}

impl Shape {
    /// Unless `is_any_form`, the points must be the cells in their order.
    pub fn of(vectors: &Vectors, is_any_form: bool) -> Option<Self> {
        let Vectors { group, domain, .. } = vectors;
        let is_binary = domain.values.iter().all(|own| own.low == 0 && own.high == 1)
            && domain.constraints.iter().all(|each| each.pruner().is_none());
        let is_plain = group.valued.is_none() && !domain.is_solved() && !vectors.is_filtered;
        (is_binary && is_plain && domain.degree() <= MOST_ROWS * MOST_COLUMNS).then_some(())?;
        Strategy::Rows.is_chosen(domain.degree() >= FEWEST_CELLS).then_some(())?;
        let (layout, classes) = Layout::of_whole(group)?;
        let (points, width) = layout.lines(&classes)?;
        let own = Self { height: points.len() / width, width, points };
        let shape = if is_any_form && own.height > own.width { own.transposed() } else { own };
        let fits = shape.height <= MOST_ROWS && shape.width <= MOST_COLUMNS;
        let pays = domain.sums.1 >= FEWEST_ONES_IN_A_ROW * shape.height as u64;
        (fits && (is_any_form || shape.points.is_sorted()) && Strategy::Rows.is_chosen(pays))
            .then_some(shape)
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

#[derive(Clone)]
pub(super) struct Rows<T> {
    shape: Shape,
    kernel: Kernel,
    spelling: Spelling<T>,
    /// The father's vector, and the rows that may follow it.
    father: Vec<[T; BLOCK]>,
    candidates: Vec<u32>,
}

/// The greatest word below those that start like `word` down to its one at `bit`, and have no one
/// after a zero in any cell. `ends` has the last column of each cell.
#[inline(always)]
fn without(word: u32, bit: u32, ends: u32) -> u32 {
    let lower = bit | (bit - 1);
    word & !lower | ((1 << ((ends & lower) | 1).ilog2()) - 1)
}

impl<T: Entry> Rows<T> {
    pub fn new(shape: &Shape, kernel: Kernel) -> Self {
        Strategy::Rows.ran();
        let letters = |row: &[usize]| row.iter().rev().map(|&point| [None, Some(point)]).collect();
        let (degree, lines) = (shape.points.len(), shape.points.chunks(shape.width));
        Self {
            shape: shape.clone(),
            kernel,
            spelling: Spelling::new(degree, &Vec::from_iter(lines.map(letters))),
            father: vec![[T::default(); BLOCK]; degree.div_ceil(BLOCK)],
            candidates: Vec::new(),
        }
    }

    pub fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) {
        self.visit(task, NODES_IN_A_ROUND, output);
    }

    /// Replaces the top node by its children, so many times. Results go out if they are next.
    fn visit(&mut self, task: &mut Task<T>, nodes: usize, output: &mut Output<T>) {
        macro_rules! in_lanes {
            ($vector:ident) => {
                dispatch!(self.kernel.level, |simd| {
                    let mut search = Search::<_, $vector<_>, _>::new(simd, |word| word as _);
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
        search: &mut Search<S, V, impl Fn(u32) -> V::Element>,
        Task { sums, stack }: &mut Task<T>,
        output: &mut Output<T>,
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
            own.iter().for_each(|&point| self.father.as_flattened_mut()[point] = T::default());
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
        search.retain_canonical(&mut self.candidates);
        if line + 1 == self.shape.height {
            return self.spelling.put_out((line, &self.candidates), &self.father, output);
        }
        for &word in self.candidates.iter().rev() {
            let sum = sum + u64::from(word.count_ones());
            self.push(stack, Node::open(sum, (line + 1) * self.shape.width), line, word);
        }
    }

    /// Moves the top node's vector into `father`. Also returns its rows as words.
    #[inline(always)]
    fn pop(&mut self, stack: &mut Stack<T>) -> (Node, [u32; MOST_ROWS]) {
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
    fn push_rest(&self, stack: &mut Stack<T>, (line, sum): (usize, u64), least: u32, last: u32) {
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
    fn push(&self, stack: &mut Stack<T>, node: Node, line: usize, word: u32) {
        let start = stack.blocks.len();
        stack.push(node, &self.father);
        self.spelling.write(line, word, &mut stack.blocks[start..]);
    }
}
