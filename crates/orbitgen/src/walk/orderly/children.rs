//! The children of a node that the constraints and the chain's inequalities allow.
//!
//! A child sets one later entry to its whole value at once. Children come in decreasing
//! lexicographic order, and the node's own row comes after them all.
//!
//! ```text
//! for each position p from the node's on, with zeros between:
//!     for each value v > 0 that the bounds, the sum and the guard allow at p, decreasing:
//!         write the child (p, v); if the batch is full, leave the rest in the node and pause
//!     if p cannot be zero, stop: there are no more children, and the row is no result
//! ```
//!
//! On entry the row is canonical, zero from the node's position on, and adds up to the node's sum.

use crate::kernel::Entry;
use crate::kernel::planes::Candidate;
use crate::strategy::Strategy;
use crate::walk::guard::Guard;
use crate::walk::rules::Rules;
use crate::walk::stack::Node;
use std::sync::Arc;

const MOST_ANCESTORS: usize = 6;
const MOST_QUICK_VALUES: usize = 3;

/// Scratch space for expanding nodes.
#[derive(Clone)]
pub(crate) struct Children {
    /// For the next node, the position from which all completions are tested at once, if any.
    pub tail: Option<usize>,
    /// An upper bound on each later entry, and on the sum from each position on.
    caps: Vec<u32>,
    room: Vec<u64>,
    /// Whether each position has so few ancestors that its cap is quick to find on its own.
    is_shallow: bool,
    guard: Guard,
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
    pub fn new(rules: &Arc<Rules>) -> Self {
        let degree = rules.degree();
        let parent =
            |&position: &usize| rules.slots.get(position).map(|slot| usize::from(slot.parent));
        let is_shallow = |position| {
            std::iter::successors(Some(position), parent).nth(MOST_ANCESTORS + 2).is_none()
        };
        Self {
            tail: None,
            is_shallow: Strategy::NearRoom.is_chosen((0..degree).all(is_shallow)),
            caps: vec![u32::MAX; degree + 1],
            room: vec![0; degree + 1],
            guard: Guard::new(rules),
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
        debug_assert!(row[start..].iter().all(|entry| entry.value() == 0));
        debug_assert_eq!(row.iter().map(|entry| u64::from(entry.value())).sum::<u64>(), node.sum);
        let Some(spare) = sums.1.checked_sub(node.sum) else { return Outcome::Spent };
        let needed = sums.0.saturating_sub(node.sum);
        let is_guarded = !rules.constraints.is_empty();
        // The room is known from this position on. Before it, there is enough.
        let mut known = start;
        if is_guarded || needed > 0 && !self.is_shallow {
            self.bound_the_rest(rules, start, row);
        } else if needed > 0 {
            known = self.bound_the_end(rules, start, row, needed);
        }
        if is_guarded && !(self.guard.enter(&row[..start]) && self.guard.fits_under(&self.caps)) {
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
            Some(tail) if needed == 0 || self.room[tail.max(known)] >= needed => Outcome::Tail,
            None if needed == 0 => Outcome::Result,
            _ => Outcome::Spent,
        };
        let most = spare.min(rules.plain_bound.into()) as usize;
        if (1..=MOST_QUICK_VALUES).contains(&most)
            && Strategy::QuickChildren.is_chosen(true)
            && node.is_whole()
            && *count + most * (rules.degree() - start) < batch.len()
        {
            // All values are written, and the count decides which stay, without a branch.
            let reach = if needed > 0 {
                known - start + self.room[known..].partition_point(|&room| room >= needed)
            } else {
                slots.len()
            };
            Strategy::QuickChildren.ran();
            let (mut end, slots) = (*count, (start..).zip(&slots[..reach.min(slots.len())]));
            if most == 1 {
                for (position, slot) in slots {
                    batch[end] = child(position, 1);
                    end += slot.bound(row).min(1) as usize;
                }
            } else {
                for (position, slot) in slots {
                    let value = slot.bound(row).min(most as u32);
                    let least = needed.saturating_sub(self.room[known.max(position + 1)]).max(1);
                    for (place, less) in batch[end..end + most].iter_mut().zip(0..) {
                        *place = child(position, value.wrapping_sub(less));
                    }
                    end += (u64::from(value) + 1).saturating_sub(least) as usize;
                }
            }
            *count = end;
            return last;
        }
        let (mut ceiling, mut floor) = (node.ceiling, node.floor);
        if let Some(top) = rules.first_value.filter(|_| start < rules.degree()) {
            let least = row[..start].iter().min().map(|least| least.value());
            floor = floor.max(least.map_or(top, |least| least.saturating_sub(1)));
        }
        for (position, slot) in (start..).zip(slots) {
            let Some(spare) = spare.checked_sub(slot.low_after) else { return Outcome::Spent };
            let mut value = u64::from(slot.bound(row).min(ceiling)).min(spare) as u32;
            let mut least = u64::from(slot.low.max(floor));
            if needed > 0 {
                least = least.max(needed.saturating_sub(self.room[known.max(position + 1)]));
                if slot.bounds_the_rest {
                    least = least.max(needed.div_ceil((rules.degree() - position) as u64));
                }
            }
            while u64::from(value) >= least.max(1) {
                if is_guarded {
                    let allowed = self.guard.greatest(value).unwrap_or(0);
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
            if least > 0 || is_guarded && !self.guard.push(0) {
                return Outcome::Spent;
            }
            ceiling = u32::MAX;
        }
        last
    }

    /// Finds the room from the end back, until it is `needed`. Returns the position that it reached.
    #[inline(always)]
    fn bound_the_end<T: Entry>(
        &mut self,
        rules: &Rules,
        start: usize,
        row: &[T],
        needed: u64,
    ) -> usize {
        Strategy::NearRoom.ran();
        let (mut position, mut total) = (rules.degree(), 0);
        while position > start && total < needed {
            position -= 1;
            let (mut ancestor, mut cap) = (position, u32::MAX);
            while let Some(slot) = rules.slots.get(ancestor).filter(|_| ancestor >= start) {
                (ancestor, cap) = (slot.parent.into(), cap.min(slot.high));
            }
            total += u64::from(row.get(ancestor).map_or(cap, |entry| entry.value().min(cap)));
            self.room[position] = total;
        }
        position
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
}
