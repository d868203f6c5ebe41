//! Looking ahead: all lines that could still come, once they are few enough to list.
//!
//! A son inherits its father's list, less what its own line rules out. In a matrix all later lines
//! share one list, and must be a clique in it. In a graph each vertex has its own.

use super::line::{Bound, Line, bit, compare, line_of, retain, symbol};
use super::rules::Rules;
use super::shape::Kind;
use super::solutions::{Solutions, Wanted};
use crate::control::spend;
use crate::kernel::{Kernel, dispatch};
use crate::search::clique::Graph;
use crate::strategy::Strategy;
use std::ops::ControlFlow;

/// The benchmark `classify` set all of these.
const MOST_LINES: usize = 150_000;
const MOST_ROWS_OF_A_GRAPH: usize = 30_000;
const STEPS_FOR_A_LINE: u64 = 40;
const MOST_FOR_A_CLIQUE: usize = 700;
const FEWEST_IN_A_CLIQUE: usize = 5;
const CLIQUE_BUDGET: u64 = 400_000;

/// Lines in decreasing order, each as the words of its symbols from 1 on. The first list is for the next line.
pub(super) type Lists = Vec<Vec<u64>>;

/// The known lines, in both spellings.
pub(super) struct Known<'a> {
    pub rules: &'a Rules,
    pub kernel: Kernel,
    pub lines: &'a [Line],
    pub table: &'a [u8],
}

impl Known<'_> {
    fn is_graph(&self) -> bool {
        self.rules.shape.kind == Kind::Graph
    }

    /// All bounds on a later line.
    pub fn bounds(&self, line: usize, is_next: bool) -> Vec<Bound> {
        let mut bounds = Vec::new();
        for known in (0..=self.lines.len()).rev() {
            self.rules.push_bounds(line, &self.lines[..known], self.table, &mut bounds);
        }
        self.rules.push_margins(self.lines.len(), self.table, is_next, &mut bounds);
        bounds
    }

    /// What the group and the known lines leave for a later line, whatever the conditions.
    pub fn wanted(&self, line: usize) -> Wanted<'_> {
        let (shape, count) = (&self.rules.shape, self.lines.len());
        let mut wanted = Wanted::default();
        if self.is_graph() {
            wanted.zeros = bit(line);
            for (other, own) in self.lines.iter().enumerate() {
                *if own[1] & bit(line) == 0 { &mut wanted.zeros } else { &mut wanted.ones } |=
                    bit(other);
            }
        } else if count > 0 {
            wanted.greatest = Some(&self.table[(count - 1) * shape.width..][..shape.width]);
        } else if shape.kind == Kind::Signs {
            wanted.ones = shape.all_columns();
        }
        wanted
    }

    /// `None` if they are too many.
    pub fn list(&self) -> Option<Lists> {
        let (shape, count) = (&self.rules.shape, self.lines.len());
        let (mut lists, mut room) =
            (Vec::new(), if self.is_graph() { MOST_ROWS_OF_A_GRAPH } else { MOST_LINES });
        for line in count..if self.is_graph() { shape.lines } else { count + 1 } {
            let (mut list, solutions) =
                (Vec::new(), Solutions::new(self.kernel, shape, &self.bounds(line, false)));
            let budget = STEPS_FOR_A_LINE * room as u64;
            let is_whole = solutions.for_each(&self.wanted(line), budget, &mut |entries| {
                list.extend(&line_of(entries)[1..shape.symbols]);
                room -= 1;
                if room == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if !is_whole {
                return None;
            }
            let is_barren = list.is_empty();
            lists.push(list);
            if is_barren {
                break;
            }
        }
        Some(lists)
    }

    /// The father's lists, after the last known line.
    pub fn inherited(&self, father: &Lists) -> Lists {
        let (count, stride) = (self.lines.len(), self.rules.shape.symbols - 1);
        let (last, mut lists) = (&self.lines[count - 1][1..=stride], Vec::new());
        for (line, own) in (count..).zip(&father[usize::from(self.is_graph())..]) {
            let mut list = if self.is_graph() {
                let arc = if last[0] & bit(line) == 0 { 0 } else { bit(count - 1) };
                own.iter().copied().filter(|row| row & bit(count - 1) == arc).collect()
            } else {
                own[stride * first_within(own, stride, last)..].to_vec()
            };
            let mut bounds = Vec::new();
            self.rules.push_bounds(line, self.lines, self.table, &mut bounds);
            self.rules.push_margins(count, self.table, false, &mut bounds);
            spend(50 + 3 * list.len() as u64);
            dispatch!(self.kernel.level, |_simd| retain(&mut list, stride, &bounds));
            let is_barren = list.is_empty();
            lists.push(list);
            if is_barren {
                break;
            }
        }
        lists
    }

    /// False only if the lists cannot give all the lines that are missing.
    pub fn may_suffice(&self, lists: &mut Lists) -> bool {
        if lists.iter().any(Vec::is_empty) {
            return false;
        }
        if self.is_graph() { self.agree(lists) } else { self.may_have_clique(&lists[0]) }
    }

    /// Where all rows of one vertex agree on an edge, the rows of its other end must too.
    fn agree(&self, lists: &mut Lists) -> bool {
        let count = self.lines.len();
        loop {
            let span = |list: &Vec<u64>| {
                list.iter().fold((u64::MAX, 0), |(all, any), row| (all & row, any | row))
            };
            let (spans, mut has_changed) = (Vec::from_iter(lists.iter().map(span)), false);
            for (vertex, list) in (count..).zip(lists.iter_mut()) {
                let (mut ones, mut zeros, length) = (0, 0, list.len());
                for (other, (all, any)) in (count..).zip(&spans) {
                    ones |= (all << vertex & bit(0)) >> other;
                    zeros |= (!any << vertex & bit(0)) >> other;
                }
                list.retain(|row| row & (ones | zeros) == ones);
                spend(30 + 2 * length as u64);
                if list.is_empty() {
                    return false;
                }
                has_changed |= list.len() < length;
            }
            if !has_changed {
                return true;
            }
        }
    }

    /// Only where no line can be repeated.
    fn may_have_clique(&self, list: &[u64]) -> bool {
        let (shape, count) = (&self.rules.shape, self.lines.len());
        let (stride, missing) = (shape.symbols - 1, shape.lines - count);
        let size = list.len() / stride;
        if missing < 2
            || size > MOST_FOR_A_CLIQUE
            || !Strategy::Cliques.is_chosen(missing >= FEWEST_IN_A_CLIQUE)
        {
            return true;
        }
        Strategy::Cliques.ran();
        let (mut graph, mut bounds) = (Graph::complete(size), Vec::new());
        let (mut lines, mut table) = (self.lines.to_vec(), self.table.to_vec());
        for (vertex, own) in list.chunks_exact(stride).enumerate() {
            let entries = &mut table[count * shape.width..][..shape.width];
            entries.iter_mut().enumerate().for_each(|(column, entry)| *entry = symbol(own, column));
            lines.truncate(count);
            lines.push(line_of(entries));
            bounds.clear();
            self.rules.push_bounds(count + 1, &lines, &table, &mut bounds);
            if bounds.iter().all(|bound| bound.holds(own)) {
                return true;
            }
            if size < missing {
                continue;
            }
            spend(4 * (size - vertex) as u64);
            dispatch!(self.kernel.level, |_simd| {
                for (other, masks) in list.chunks_exact(stride).enumerate().skip(vertex + 1) {
                    if !bounds.iter().all(|bound| bound.holds(masks)) {
                        graph.separate(vertex, other);
                    }
                }
            });
        }
        graph.has_clique(missing, CLIQUE_BUDGET) != Some(false)
    }
}

/// The number of lines in a list that are greater than `line`.
pub(super) fn first_within(list: &[u64], stride: usize, line: &[u64]) -> usize {
    let (mut low, mut high) = (0, list.len() / stride);
    while low < high {
        let middle = low.midpoint(high);
        if compare(&list[middle * stride..][..stride], line).is_gt() {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}
