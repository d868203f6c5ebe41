//! Arrays, designs, sign matrices and regular graphs, a whole line at a time (Kaski and Östergård,
//! *Classification algorithms for codes and designs*, chapters 4, 6 and 7).
//!
//! The table that stands for an orbit is the greatest, line by line, and its first lines are then the
//! greatest too. So the walk adds each line that the conditions allow, and drops a start that can be
//! rearranged into a greater one. Only a whole table needs that test in full.
//!
//! A node is its first `position` lines. If `floor` is 1, its row has one line more, and the node
//! has only the sons that come after that line.

mod candidates;
mod greatest;
mod line;
mod rules;
mod shape;
mod solutions;

use super::output::Output;
use super::stack::{Node, Stack};
use super::{Mode, Task, Tree, Walk};
use crate::constraint::feature::Feature;
use crate::control::spend;
use crate::kernel::Kernel;
use crate::problem::Problem;
use crate::strategy::Strategy;
use candidates::{Known, Lists, first_within};
use greatest::GreatestTest;
use line::{is_sorted, line_of, symbol};
use rules::Rules;
use shape::{Kind, Shape};
use solutions::{Solutions, Wanted};
use std::ops::ControlFlow;
use std::sync::Arc;

/// A round tries this many lines, which bounds its time and the growth of the stack.
const LINES_IN_A_ROUND: usize = 512;
/// Steps of the test when a line is added, and again when its node is found to be worth walking.
/// The benchmark `classify` set both.
const FIRST_BUDGET: u64 = 300;
const SECOND_BUDGET: u64 = 100_000;

/// Whether a graph is the greatest labelling of itself, row by row. Bit j of row i is the edge ij.
pub(super) fn is_greatest_graph(kernel: Kernel, rows: &[u64]) -> bool {
    let size = rows.len();
    let shape =
        Shape { kind: Kind::Graph, lines: size, width: size, symbols: 2, points: Vec::new() };
    let mut test = GreatestTest::new(kernel, &shape);
    for row in rows {
        let line = line_of(&Vec::from_iter((0..size).map(|column| (row >> column & 1) as u8)));
        if !is_sorted(&line[1..2], test.joined()) {
            return false;
        }
        test.push(line);
    }
    test.may_be_greatest(u64::MAX)
}

pub(crate) struct Tables {
    problem: Arc<Problem>,
    rules: Rules,
}

impl Tables {
    /// Of the table and its transpose, it takes the one whose lines the conditions tie together.
    pub fn of(problem: &Arc<Problem>) -> Result<Self, &'static str> {
        let all = Shape::all(problem)?.into_iter().map(|shape| Rules::new(problem, shape));
        let best =
            all.min_by_key(|own| own.as_ref().map_or(2, |rules| usize::from(rules.ties == 0)));
        Ok(Self { problem: Arc::clone(problem), rules: best.expect("there is a shape")? })
    }

    /// Whether the conditions tie lines together, or bound a line beside properties, so that few lines can follow some others.
    pub fn pays(&self) -> bool {
        let domain = &self.problem.domain;
        self.rules.ties > 0 || domain.properties.is_some() && domain.conditions.is_some()
    }

    pub fn is_in_order(&self) -> bool {
        self.rules.shape.is_in_order()
    }
}

impl Tree<u8> for Tables {
    fn root(&self) -> Task<u8> {
        Task { sums: (0, u64::MAX), stack: Stack::root(self.degree()) }
    }

    fn degree(&self) -> usize {
        self.problem.degree()
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        let shape = &self.rules.shape;
        Box::new(TablesWalker {
            test: GreatestTest::new(self.problem.kernel, shape),
            table: vec![0; shape.points.len()],
            lists: vec![None],
            failures: vec![0; shape.lines + 1],
            vector: vec![0; self.degree()],
            tree: self,
        })
    }
}

/// It keeps the lines of the last node, since the next one mostly starts with them.
struct TablesWalker {
    tree: Arc<Tables>,
    test: GreatestTest,
    table: Vec<u8>,
    /// For each number of those lines, what can follow them, if that has been listed.
    lists: Vec<Option<Lists>>,
    /// For each number of lines, how many nodes in a row have had no list.
    failures: Vec<u64>,
    vector: Vec<u32>,
}

impl Walk<u8> for TablesWalker {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        self.refine(task);
        let stack = &mut task.stack;
        while stack.nodes.last().is_some_and(|node| node.is_final) {
            output.push(stack.row(stack.len() - 1));
            stack.truncate(stack.len() - 1);
        }
    }

    fn refine(&mut self, Task { stack, .. }: &mut Task<u8>) -> bool {
        let (top, tree) = (stack.len() - 1, Arc::clone(&self.tree));
        let (node, shape) = (stack.nodes[top], &tree.rules.shape);
        if node.is_final {
            return false;
        }
        let (row, depth) = (stack.row(top).as_flattened(), usize::from(node.position));
        let entries =
            Vec::from_iter(shape.points.iter().map(|point| point.map_or(0, |own| row[own])));
        spend(2 * entries.len() as u64);
        stack.truncate(top);
        if !self.go_to(&entries[..depth * shape.width])
            || node.floor == 0 && !self.test.may_be_greatest(SECOND_BUDGET)
        {
            return true;
        }
        let passed = (node.floor == 1).then(|| &entries[depth * shape.width..][..shape.width]);
        let lines = self.next_lines(passed);
        if lines.len() == LINES_IN_A_ROUND * shape.width {
            self.write(depth, &lines[lines.len() - shape.width..]);
            stack.push_entries(Node { floor: 1, ..node }, &self.vector);
        }
        for line in lines.chunks(shape.width).rev() {
            if self.accepts(line) {
                let is_final = depth + 1 == shape.lines;
                stack.push_entries(Node { is_final, ..Node::open(1, depth + 1) }, &self.vector);
            }
        }
        true
    }
}

impl TablesWalker {
    fn known(&self) -> Known<'_> {
        let (rules, kernel) = (&self.tree.rules, self.tree.problem.kernel);
        Known { rules, kernel, lines: &self.test.lines, table: &self.table }
    }

    /// Takes on these lines. False if it is found that nothing completes them.
    fn go_to(&mut self, entries: &[u8]) -> bool {
        let (width, all) = (self.tree.rules.shape.width, self.tree.rules.shape.lines);
        let same = entries
            .chunks(width)
            .zip(&self.test.lines)
            .take_while(|(own, line)| line_of(own) == **line);
        let shared = same.count();
        self.test.lines.truncate(shared);
        self.lists.truncate(shared + 1);
        self.table[..entries.len()].copy_from_slice(entries);
        for depth in shared + 1..=entries.len() / width {
            self.test.push(line_of(&entries[(depth - 1) * width..][..width]));
            let mut lists =
                self.lists[depth - 1].as_ref().map(|father| self.known().inherited(father));
            // Where lists have been too long, they are tried ever more seldom.
            self.failures[depth] += 1;
            if lists.is_none()
                && Strategy::Candidates
                    .is_chosen(depth + 2 < all && self.failures[depth].is_power_of_two())
            {
                Strategy::Candidates.ran();
                lists = self.known().list();
            }
            if let Some(lists) = &mut lists {
                self.failures[depth] = 0;
                if !self.known().may_suffice(lists) {
                    self.test.lines.pop();
                    return false;
                }
            }
            self.lists.push(lists);
        }
        let depth = self.test.lines.len();
        (0..depth).for_each(|line| self.write(line, &entries[line * width..][..width]));
        true
    }

    /// The first few lines that can come next, end to end. They are less than `passed`.
    fn next_lines(&self, passed: Option<&[u8]>) -> Vec<u8> {
        let (known, shape, depth) = (self.known(), &self.tree.rules.shape, self.test.lines.len());
        let (bounds, joined, mut found) =
            (known.bounds(depth, true), self.test.joined(), Vec::new());
        let mut visit = |entries: &[u8]| {
            if Some(entries) != passed {
                found.extend_from_slice(entries);
            }
            if found.len() < LINES_IN_A_ROUND * shape.width {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        if let Some(lists) = &self.lists[depth] {
            let (list, stride) = (&lists[0], shape.symbols - 1);
            let first =
                passed.map_or(0, |own| first_within(list, stride, &line_of(own)[1..=stride]));
            spend(list.len() as u64);
            let fits = |own: &&[u64]| {
                is_sorted(own, joined) && bounds.iter().all(|bound| bound.holds(own))
            };
            let entries =
                |own: &[u64]| Vec::from_iter((0..shape.width).map(|column| symbol(own, column)));
            _ = list
                .chunks_exact(stride)
                .skip(first)
                .filter(fits)
                .try_for_each(|own| visit(&entries(own)));
        } else {
            let wanted = known.wanted(depth);
            let wanted = Wanted { joined, greatest: passed.or(wanted.greatest), ..wanted };
            Solutions::new(known.kernel, shape, &bounds).for_each(&wanted, u64::MAX, &mut visit);
        }
        found
    }

    fn write(&mut self, line: usize, entries: &[u8]) {
        let points = &self.tree.rules.shape.points[line * entries.len()..];
        for (point, &entry) in points.iter().zip(entries) {
            point.iter().for_each(|&own| self.vector[own] = entry.into());
        }
    }

    /// Writes a next line into the vector, and says whether to keep it.
    fn accepts(&mut self, entries: &[u8]) -> bool {
        let (tree, depth) = (Arc::clone(&self.tree), self.test.lines.len());
        let is_last = depth + 1 == tree.rules.shape.lines;
        self.write(depth, entries);
        spend(100);
        if !self.is_within_sums(depth + 1) {
            return false;
        }
        let holds = |&(family, placement): &(usize, usize)| {
            let family = &tree.problem.domain.families()[family];
            spend(20 * family.shape.terms.len() as u64);
            family.shape.holds(|own| self.vector[usize::from(family.placements[placement][own])])
        };
        let is_seen_to = |feature| matches!(feature, Feature::Conditions | Feature::Strength);
        let mut others =
            tree.problem.domain.constraints.iter().filter(|own| !is_seen_to(own.feature()));
        if !tree.rules.checks[depth].iter().all(holds)
            || is_last && !others.all(|own| own.holds(&self.vector))
        {
            return false;
        }
        if !self.has_properties(depth + 1) {
            return false;
        }
        self.test.push(line_of(entries));
        let is_kept = self.test.may_be_greatest(if is_last { u64::MAX } else { FIRST_BUDGET });
        self.test.lines.pop();
        is_kept
    }

    /// Whether the first `count` lines have no forbidden part.
    fn has_properties(&self, count: usize) -> bool {
        let (shape, Some(properties)) =
            (&self.tree.rules.shape, &self.tree.problem.domain.properties)
        else {
            return true;
        };
        let mut graph = properties.start.clone();
        shape.points.chunks(shape.width).take(count).enumerate().all(|(line, points)| {
            points[if shape.kind == Kind::Graph { line } else { 0 }..].iter().flatten().all(
                |&point| {
                    let (pair, is_edge) = (properties.ends[point], self.vector[point] > 0);
                    if line + 1 < count {
                        graph.toggle(pair, is_edge);
                        return true;
                    }
                    properties.learn(&mut graph, pair, is_edge).is_none()
                },
            )
        })
    }

    /// Also clears the points that the first `count` lines do not have.
    fn is_within_sums(&mut self, count: usize) -> bool {
        let (shape, mut reach) = (&self.tree.rules.shape, 0);
        for (line, points) in shape.points.chunks(shape.width).enumerate().skip(count) {
            for &point in
                points[if shape.kind == Kind::Graph { line } else { 0 }..].iter().flatten()
            {
                self.vector[point] = 0;
                reach += shape.symbols as u64 - 1;
            }
        }
        let (sum, (low, high)) = (
            self.vector.iter().map(|&own| u64::from(own)).sum::<u64>(),
            self.tree.problem.domain.sums,
        );
        sum <= high && sum + reach >= low
    }
}
