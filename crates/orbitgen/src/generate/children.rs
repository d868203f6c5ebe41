//! The children of a node that the constraints and the chain's inequalities allow.
//!
//! A child sets one later entry to its whole value at once. Children come in decreasing
//! lexicographic order, and the node's own row comes after them all.

use super::rules::Rules;
use super::stack::Node;
use crate::kernel::Entry;
use crate::kernel::planes::Candidate;

/// Scratch space for expanding nodes.
#[derive(Clone)]
pub(crate) struct Children {
    /// For the next node, the position from which all completions are tested at once, if any.
    pub tail: Option<usize>,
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
    /// The batch is full. The node now stands for what is left.
    Paused,
    /// The children are done, and the node's own row is not a result.
    Spent,
    /// The children are done, and the node's own row is a result.
    Result,
    /// The children before the tail are done, and those in it are left.
    Tail,
}

impl Children {
    pub fn new(degree: usize) -> Self {
        Self {
            tail: None,
            caps: vec![u32::MAX; degree + 1],
            room: vec![0; degree + 1],
            left: Vec::new(),
            reachable: Vec::new(),
        }
    }

    /// Writes the children into `batch` from index `count` on, until only its last slot is free.
    /// `sums` bounds the sum of a result, both ends included.
    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "inlined into the walk, whose locals these are")]
    pub fn expand<T: Entry>(
        &mut self,
        rules: &Rules,
        sums: (u64, u64),
        node: &mut Node,
        row: &[T],
        father: usize,
        batch: &mut [Candidate],
        count: &mut usize,
    ) -> Outcome {
        let start = usize::from(node.position);
        let Some(spare) = sums.1.checked_sub(node.sum) else { return Outcome::Spent };
        let needed = sums.0.saturating_sub(node.sum);
        let has_extras = !rules.extras.is_empty();
        if needed > 0 || has_extras {
            self.bound_the_rest(rules, start, row);
        }
        if !rules.counts.is_empty() && !self.count_prefix(rules, start, row) {
            return Outcome::Spent;
        }
        let child = |position: usize, value: u32| Candidate {
            father: father as u32,
            position: position as u16,
            value,
        };

        let tail = self.tail;
        let slots = &rules.slots[start..tail.unwrap_or(rules.degree())];
        let last = match tail {
            Some(tail) if needed == 0 || self.room[tail] >= needed => Outcome::Tail,
            None if needed == 0 => Outcome::Result,
            _ => Outcome::Spent,
        };
        if rules.is_binary
            && node.is_whole()
            && spare > 0
            && *count + rules.degree() - start < batch.len()
        {
            // Every position is written and the count decides whether it stays, without a branch.
            let reach = if needed > 0 {
                self.room[start..].partition_point(|&room| room >= needed)
            } else {
                slots.len()
            };
            let mut end = *count;
            for (position, slot) in (start..).zip(&slots[..reach.min(slots.len())]) {
                batch[end] = child(position, 1);
                end += slot.bound(row).min(1) as usize;
            }
            *count = end;
            return last;
        }
        let (mut ceiling, floor) = (node.ceiling, node.floor);
        for (position, slot) in (start..).zip(slots) {
            let Some(spare) = spare.checked_sub(slot.low_after) else { return Outcome::Spent };
            let mut value = u64::from(slot.bound(row).min(ceiling)).min(spare) as u32;
            let mut least = u64::from(slot.low.max(floor));
            if needed > 0 {
                least = least.max(needed.saturating_sub(self.room[position + 1]));
                if slot.bounds_the_rest {
                    least = least.max(needed.div_ceil((rules.degree() - position) as u64));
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
                if *count + 1 == batch.len() {
                    (node.position, node.ceiling) = (position as u16, value);
                    return Outcome::Paused;
                }
                batch[*count] = child(position, value);
                *count += 1;
                value -= 1;
            }
            if least > 0 || has_extras && !self.take(rules, position, 0) {
                return Outcome::Spent;
            }
            ceiling = u32::MAX;
        }
        last
    }

    #[inline(always)]
    fn bound_the_rest<T: Entry>(&mut self, rules: &Rules, start: usize, row: &[T]) {
        let degree = rules.degree();
        let (caps, room) = (&mut self.caps[..=degree], &mut self.room[..=degree]);
        for (position, slot) in (start..).zip(&rules.slots[start..]) {
            let parent = usize::from(slot.parent).min(degree);
            caps[position] =
                slot.high.min(if parent < start { row[parent].value() } else { caps[parent] });
        }
        let mut total = 0;
        for (room, &cap) in room[start..degree].iter_mut().zip(&caps[start..degree]).rev() {
            total += u64::from(cap);
            *room = total;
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
