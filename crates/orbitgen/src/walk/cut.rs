//! Cutting any tree into shards: refine it into many small nodes, and deal those out.
//!
//! A shard on its own divides the shards into a few parts, again and again: each time it refines
//! its nodes until they are many, deals them out, and keeps one part. So it repeats only a little
//! of the others' work, however many there are. A coordinator refines once, and deals to all.
//! All decisions rest on counted work, so every machine cuts alike.

use super::stack::Stack;
use super::{Mode, Task, Walk};
use crate::control::{Control, spent};
use crate::error::Result;
use crate::kernel::{BLOCK, Entry};
use crate::search::mix;

pub(super) const MODE: Mode = Mode { in_order: true, revisits: false };

/// These three were set by the benchmark `shards`, for a cost and a balance within 1.5.
const MOST_PARTS: u64 = 8;
/// Subtrees differ widely in size, so a part needs many.
const NODES_PER_PART: usize = 400;
/// A level is left unfinished once it has this many times the nodes that are wanted.
const MOST_SURPLUS: usize = 16;
/// A narrow tree is cut as it stands after this much work, or every shard would search all of it.
const MOST_WORK: u64 = 100_000_000;
const MOST_NODE_BYTES: usize = 16 << 20;

/// How many nodes may be asked for, if `wanted` would take too much memory.
pub(crate) fn affordable<T>(stack: &Stack<T>, wanted: usize) -> usize {
    wanted.min(MOST_NODE_BYTES / (stack.width * BLOCK * size_of::<u32>()))
}

/// Neighbours go to different shards. Strict turns would follow the tree's own pattern.
fn owner(turn: usize, count: u64) -> u64 {
    let (round, place) = (turn as u64 / count, turn as u64 % count);
    ((u128::from(place) + u128::from(mix(round ^ count << 32))) % u128::from(count)) as u64
}

/// All `count` shards of these nodes.
pub(crate) fn deal<T: Entry>(nodes: &Stack<T>, count: usize) -> Vec<Stack<T>> {
    let mut shards = vec![nodes.emptied(); count];
    for (turn, &node) in nodes.nodes.iter().enumerate() {
        shards[owner(turn, count as u64) as usize].push(node, nodes.row(turn));
    }
    shards
}

/// Refines every node once, level after level, so that the nodes are of like size. Their order stays.
pub(super) fn refined<T: Entry>(
    walk: &mut dyn Walk<T>,
    mut task: Task<T>,
    wanted: usize,
    control: &Control,
) -> Result<Task<T>> {
    let (last_work, most) = (spent() + MOST_WORK, affordable(&task.stack, MOST_SURPLUS * wanted));
    let mut has_changed = true;
    while has_changed && task.stack.len() < wanted.min(most) {
        let coarse = task.stack.split_off(0);
        has_changed = false;
        for (index, &node) in coarse.nodes.iter().enumerate() {
            control.check()?;
            task.stack.push(node, coarse.row(index));
            if task.stack.len() < most && spent() < last_work {
                has_changed |= walk.refine(&mut task);
            }
        }
    }
    Ok(task)
}

pub(super) fn shard<T: Entry>(
    walk: &mut dyn Walk<T>,
    mut task: Task<T>,
    (mut index, mut count): (u64, u64),
    control: &Control,
) -> Result<Task<T>> {
    while count > 1 {
        let parts = count.min(MOST_PARTS);
        task = refined(walk, task, NODES_PER_PART * parts as usize, control)?;
        let all = task.stack.split_off(0);
        // A shard's number gives its part, so a part gets nodes in proportion to its shards.
        for turn in (0..all.len()).filter(|&turn| owner(turn, count) % parts == index % parts) {
            task.stack.push(all.nodes[turn], all.row(turn));
        }
        (index, count) = (index / parts, count / parts + u64::from(index % parts < count % parts));
    }
    Ok(task)
}
