//! Shards of a search with conditions.
//!
//! The shards are divided into a few parts, again and again. Each time the shallowest nodes are
//! expanded until there are many, and they are dealt out by chance. All is counted in steps of the
//! solver, so every machine cuts alike.

use super::solving::Solving;
use super::stack::Stack;
use crate::control::Control;
use crate::error::Result;
use crate::random::Random;
use std::collections::VecDeque;

const MOST_PARTS: u64 = 8;
/// Subtrees differ widely in size, so a part needs many.
const NODES_PER_PART: usize = 400;
const MOST_NODE_BYTES: usize = 16 << 20;
/// A narrow tree is cut as it stands after this many steps, or every shard would search all of it.
const MOST_STEPS: u64 = 500_000;
const CANDIDATES_PER_NODE: usize = 64;

/// Part `index` of `count` of `stack`.
pub(super) fn shard(
    walker: &mut Solving<u32>,
    mut stack: Stack<u32>,
    sums: (u64, u64),
    (mut index, mut count): (u64, u64),
    control: &Control,
) -> Result<Stack<u32>> {
    let mut random = Random::new(0);
    while count > 1 {
        let parts = count.min(MOST_PARTS);
        let most = MOST_NODE_BYTES / (stack.width * 128);
        let pieces =
            refined(walker, &stack, sums, most.min(NODES_PER_PART * parts as usize), control)?;
        stack.truncate(0);
        // A shard's number gives its part, so a part gets nodes in proportion to its shards.
        let mut owner = 0;
        for (piece, turn) in pieces.iter().zip(0..) {
            owner = if turn % count == 0 {
                random.below(count as usize) as u64
            } else {
                (owner + 1) % count
            };
            if owner % parts == index % parts {
                stack.push(piece.nodes[0], piece.row(0));
            }
        }
        (index, count) = (index / parts, count / parts + u64::from(index % parts < count % parts));
    }
    Ok(stack)
}

fn singly(stack: &Stack<u32>) -> impl Iterator<Item = Stack<u32>> {
    let single = |index| Stack {
        width: stack.width,
        nodes: vec![stack.nodes[index]],
        blocks: stack.row(index).to_vec(),
    };
    (0..stack.len()).map(single)
}

/// About `wanted` nodes that hold the same vectors, in increasing order.
fn refined(
    walker: &mut Solving<u32>,
    stack: &Stack<u32>,
    sums: (u64, u64),
    wanted: usize,
    control: &Control,
) -> Result<Vec<Stack<u32>>> {
    let (mut open, mut whole) = (VecDeque::from_iter(singly(stack)), Vec::new());
    let last_step = walker.steps + MOST_STEPS;
    while open.len() + whole.len() < wanted
        && walker.steps < last_step
        && let Some(mut piece) = open.pop_front()
    {
        control.check()?;
        if walker.is_whole(&piece.nodes[0]) {
            whole.push(piece);
        } else {
            walker.refine(&mut piece, sums, CANDIDATES_PER_NODE);
            open.extend(singly(&piece));
        }
    }
    whole.extend(open);
    whole.sort_by_cached_key(|piece| piece.least_vector(0));
    Ok(whole)
}
