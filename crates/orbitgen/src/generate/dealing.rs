//! Dealing many small nodes out to shards, so that their sizes even out.
//!
//! A shard on its own divides the shards into a few parts, again and again: each time it refines
//! its nodes until they are many, deals them out, and keeps one part. A coordinator refines once.

use super::stack::Stack;
use crate::error::Result;
use crate::search::mix;

const MOST_NODE_BYTES: usize = 16 << 20;

/// How many nodes may be asked for, if `wanted` would take too much memory.
pub(super) fn affordable(stack: &Stack<u32>, wanted: usize) -> usize {
    wanted.min(MOST_NODE_BYTES / (stack.width * 128))
}

/// Neighbours go to different shards. Strict turns would follow the tree's own pattern.
fn owner(turn: usize, count: u64) -> u64 {
    let (round, place) = (turn as u64 / count, turn as u64 % count);
    ((u128::from(place) + u128::from(mix(round ^ count << 32))) % u128::from(count)) as u64
}

/// All `count` shards of these nodes.
pub(super) fn all_shards(nodes: &Stack<u32>, count: usize) -> Vec<Stack<u32>> {
    let mut shards = vec![nodes.emptied(); count];
    for (turn, &node) in nodes.nodes.iter().enumerate() {
        shards[owner(turn, count as u64) as usize].push(node, nodes.row(turn));
    }
    shards
}

/// Shard `index` of `count` of `stack`, by stages of up to `most_parts`. For so many parts,
/// `refined` gives nodes that hold the same vectors, in increasing order.
pub(super) fn shard(
    mut stack: Stack<u32>,
    (mut index, mut count): (u64, u64),
    most_parts: u64,
    mut refined: impl FnMut(&Stack<u32>, usize) -> Result<Stack<u32>>,
) -> Result<Stack<u32>> {
    while count > 1 {
        let parts = count.min(most_parts);
        let all = refined(&stack, parts as usize)?;
        stack.truncate(0);
        // A shard's number gives its part, so a part gets nodes in proportion to its shards.
        for turn in (0..all.len()).filter(|&turn| owner(turn, count) % parts == index % parts) {
            stack.push(all.nodes[turn], all.row(turn));
        }
        (index, count) = (index / parts, count / parts + u64::from(index % parts < count % parts));
    }
    Ok(stack)
}
