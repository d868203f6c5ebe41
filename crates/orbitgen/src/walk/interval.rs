//! Parts of a list as plain data, which mean the same in every release.

use super::rules::Rules;
use super::stack::{Node, Stack};
use crate::canon::tester::Tester;
use crate::error::{Result, refuse};
use crate::kernel::planes::{Candidate, LANES};

/// The vectors that start with `prefix`, and whose next entry is from `low` to `high`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The first entries. There is at least one entry after them, unless the vectors have none.
    pub prefix: Vec<u32>,
    /// The least value of the next entry.
    pub low: u32,
    /// Its greatest value.
    pub high: u32,
}

impl Interval {
    /// Whether all of its vectors are less than all of `other`'s.
    fn precedes(&self, other: &Self) -> bool {
        let shared = self.prefix.len().min(other.prefix.len());
        let greatest = self.prefix.get(shared).unwrap_or(&self.high);
        let least = other.prefix.get(shared).unwrap_or(&other.low);
        (&self.prefix[..shared], greatest) < (&other.prefix[..shared], least)
    }

    /// The same vectors as a node and its row. `None` if the bounds leave none.
    fn to_node(&self, rules: &Rules) -> Option<(Node, Vec<u32>)> {
        let next = self.prefix.len();
        let position = rules.points.partition_point(|&point| point < next);
        let mut expected = rules.base[..next].to_vec();
        let mut row = Vec::new();
        for (&point, slot) in rules.points[..position].iter().zip(&rules.slots) {
            let entry = self.prefix[point].checked_sub(rules.base[point])?;
            row.push((slot.low..=slot.bound(&row)).contains(&entry).then_some(entry)?);
            expected[point] = self.prefix[point];
        }
        let mut node = Node::open(row.iter().map(|&entry| u64::from(entry)).sum(), position);
        let base = rules.base.get(next).copied().unwrap_or(self.low);
        if rules.points.get(position) == Some(&next) {
            node.floor = self.low.saturating_sub(base);
            node.ceiling =
                if self.high == u32::MAX { u32::MAX } else { self.high.checked_sub(base)? };
        } else if !(self.low..=self.high).contains(&base) {
            return None;
        }
        (expected == self.prefix).then_some((node, row))
    }
}

/// Refuses intervals that do not increase, or that are not for vectors of this length.
pub(crate) fn check(intervals: &[Interval], length: usize) -> Result<()> {
    if intervals.iter().any(|each| each.prefix.len() >= length.max(1) || each.low > each.high) {
        refuse!("an interval is empty, or its prefix is too long for vectors of {length} entries");
    }
    if !intervals.is_sorted_by(Interval::precedes) {
        refuse!("the intervals must be disjoint, and in increasing order");
    }
    Ok(())
}

/// The interval of each node.
pub(crate) fn from_stack(stack: &Stack<u32>, rules: &Rules) -> Vec<Interval> {
    let interval = |(index, node): (usize, &Node)| {
        let mut prefix = rules.restore(stack.row(index).as_flattened());
        match rules.points.get(usize::from(node.position)) {
            Some(&point) => {
                prefix.truncate(point);
                let base = rules.base[point];
                Interval { prefix, low: base + node.floor, high: base.saturating_add(node.ceiling) }
            }
            None => {
                let last = prefix.pop().unwrap_or(0);
                Interval { prefix, low: last, high: last }
            }
        }
    };
    stack.nodes.iter().enumerate().map(interval).collect()
}

/// The nodes of increasing intervals. Those that the walk would never reach are left out.
pub(crate) fn to_stack(intervals: &[Interval], rules: &Rules, tester: &mut Tester) -> Stack<u32> {
    let mut stack = Stack::new(rules.degree());
    for chunk in intervals.chunks(LANES) {
        let mut nodes = Stack::<u32>::new(rules.degree());
        for (node, row) in chunk.iter().filter_map(|each| each.to_node(rules)) {
            nodes.push_entries(node, &row);
        }
        let candidates = Candidate::rows(&nodes.blocks, nodes.width);
        let canonical = tester.test(&nodes.blocks, nodes.width, &candidates);
        canonical.for_each(|row| stack.push(nodes.nodes[row], nodes.row(row)));
    }
    stack
}
