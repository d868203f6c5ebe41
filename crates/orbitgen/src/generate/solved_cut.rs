//! Shards of a search with conditions.
//!
//! The shallowest nodes are expanded until there are many. All is counted in steps of the solver, so
//! every machine cuts alike.

use super::dealing;
use super::solving::Solving;
use super::stack::Stack;
use crate::control::Control;
use crate::error::Result;
use std::collections::VecDeque;

const MOST_PARTS: u64 = 8;
/// Subtrees differ widely in size, so a part needs many.
const NODES_PER_PART: usize = 400;
/// A narrow tree is cut as it stands after this many steps, or every shard would search all of it.
const MOST_STEPS: u64 = 500_000;
const CANDIDATES_PER_NODE: usize = 64;

/// One shard of `stack`.
pub(super) fn shard(
    walker: &mut Solving<u32>,
    stack: Stack<u32>,
    sums: (u64, u64),
    shard: (u64, u64),
    control: &Control,
) -> Result<Stack<u32>> {
    dealing::shard(stack, shard, MOST_PARTS, |stack, parts| {
        refined(walker, stack, sums, dealing::affordable(stack, NODES_PER_PART * parts), control)
    })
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
pub(super) fn refined(
    walker: &mut Solving<u32>,
    stack: &Stack<u32>,
    sums: (u64, u64),
    wanted: usize,
    control: &Control,
) -> Result<Stack<u32>> {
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
    let mut all = stack.emptied();
    whole.iter().for_each(|piece| all.push(piece.nodes[0], piece.row(0)));
    Ok(all)
}
