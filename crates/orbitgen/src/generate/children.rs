//! The children of a node that the constraints and the chain's inequalities allow.
//!
//! A child sets one later entry to its whole value at once. Children come in decreasing
//! lexicographic order, and the node's own row comes after them all.

use super::rules::Rules;
use super::stack::Node;
use crate::kernel::Entry;

/// Scratch space for expanding nodes.
#[derive(Clone, Default)]
pub(crate) struct Children {
    /// An upper bound on each later entry, and on the sum from each position on.
    caps: Vec<u32>,
    room: Vec<u64>,
    /// What is left of each content's counts.
    left: Vec<u16>,
    /// For each count, whether a later position can still take that value.
    reachable: Vec<bool>,
}

/// How an expansion ended.
#[derive(PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The receiver was full. The node now stands for what is left.
    Paused,
    /// The children are done, and the node's own row is not a result.
    Spent,
    /// The children are done, and the node's own row is a result.
    Result,
}

impl Children {
    /// Gives `receive` each child's node, position and value, until it refuses one.
    /// `sums` bounds the sum of a result, both ends included.
    #[inline(always)]
    pub fn expand<T: Entry>(
        &mut self,
        rules: &Rules,
        sums: (u64, u64),
        node: &mut Node,
        row: &[T],
        mut receive: impl FnMut(Node, usize, u32) -> bool,
    ) -> Outcome {
        let (degree, start) = (rules.degree(), usize::from(node.position));
        let Some(spare) = sums.1.checked_sub(node.sum) else { return Outcome::Spent };
        let needed = sums.0.saturating_sub(node.sum);
        let has_extras = !rules.extras.is_empty();
        if needed > 0 || has_extras {
            self.bound_the_rest(rules, start, row);
        }
        if !rules.counts.is_empty() && !self.count_prefix(rules, start, row) {
            return Outcome::Spent;
        }
        let (mut ceiling, floor) = (node.ceiling, node.floor);
        for (position, slot) in rules.slots.iter().enumerate().skip(start) {
            let Some(spare) = spare.checked_sub(slot.low_after) else { return Outcome::Spent };
            let parent = if usize::from(slot.parent) < degree {
                row[usize::from(slot.parent)].value()
            } else {
                u32::MAX
            };
            let mut value = u64::from(slot.high.min(parent).min(ceiling)).min(spare) as u32;
            let mut least = u64::from(slot.low.max(floor));
            if needed > 0 {
                least = least.max(needed.saturating_sub(self.room[position + 1]));
                if slot.bounds_the_rest {
                    least = least.max(needed.div_ceil((degree - position) as u64));
                }
            }
            while u64::from(value) >= least.max(1) {
                if has_extras {
                    let allowed = self.greatest_allowed(rules, position, value);
                    if allowed < value {
                        value = allowed;
                        continue;
                    }
                }
                let sum = node.sum + u64::from(value);
                let mut child = Node::open(sum, position + 1);
                child.is_final =
                    (position + 1 == degree || sum == sums.1) && rules.counts.is_empty();
                // A test only prunes a row that is no result, and one position has little to prune.
                child.is_untested = sum >= sums.0 || position + 2 < degree;
                if !receive(child, position, value) {
                    (node.position, node.ceiling) = (position as u16, value);
                    return Outcome::Paused;
                }
                value -= 1;
            }
            if least > 0 || has_extras && !self.take(rules, position, 0) {
                return Outcome::Spent;
            }
            ceiling = u32::MAX;
        }
        if needed == 0 { Outcome::Result } else { Outcome::Spent }
    }

    #[inline(always)]
    fn bound_the_rest<T: Entry>(&mut self, rules: &Rules, start: usize, row: &[T]) {
        let degree = rules.degree();
        if self.caps.is_empty() {
            (self.caps, self.room) = (vec![u32::MAX; degree + 1], vec![0; degree + 1]);
        }
        let (caps, room) = (&mut self.caps[..=degree], &mut self.room[..=degree]);
        for (position, slot) in rules.slots.iter().enumerate().skip(start) {
            let parent = usize::from(slot.parent);
            caps[position] =
                slot.high.min(if parent < start { row[parent].value() } else { caps[parent] });
        }
        let mut total = 0;
        for position in (start..degree).rev() {
            total += u64::from(caps[position]);
            room[position] = total;
        }
    }

    /// Deducts the row from the contents. False if a value that is left has no place to go.
    fn count_prefix<T: Entry>(&mut self, rules: &Rules, start: usize, row: &[T]) -> bool {
        self.left.clone_from(&rules.counts);
        for (extras, entry) in rules.extras[..start].iter().zip(row) {
            extras
                .counters
                .iter()
                .for_each(|counter| self.left[counter + entry.value() as usize] -= 1);
        }
        self.reachable.clear();
        self.reachable.resize(self.left.len(), false);
        for (extras, &cap) in rules.extras.iter().zip(&self.caps).skip(start) {
            extras
                .counters
                .iter()
                .for_each(|counter| self.reachable[counter + cap as usize] = true);
        }
        rules.contents.iter().all(|content| {
            let greatest_left = self.left[content.clone()].iter().rposition(|&count| count > 0);
            greatest_left
                <= self.reachable[content.clone()].iter().rposition(|&reachable| reachable)
        })
    }

    /// The greatest value up to `bound` that `position` may hold, or a smaller one to try next.
    #[inline(always)]
    fn greatest_allowed(&self, rules: &Rules, position: usize, bound: u32) -> u32 {
        let extras = &rules.extras[position];
        let listed = extras.list.as_ref().map_or(bound, |list| {
            list[..list.partition_point(|&value| value <= bound)].last().map_or(0, |&value| value)
        });
        let is_used_up =
            extras.counters.iter().any(|counter| self.left[counter + listed as usize] == 0);
        listed.saturating_sub(is_used_up.into())
    }

    #[inline(always)]
    fn take(&mut self, rules: &Rules, position: usize, value: usize) -> bool {
        rules.extras[position].counters.iter().all(|counter| {
            let left = &mut self.left[counter + value];
            left.checked_sub(1).map(|less| *left = less).is_some()
        })
    }
}
