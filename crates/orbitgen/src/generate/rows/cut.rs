//! Shards of a long list of matrices.
//!
//! A row costs little to add, and multiplies the nodes. So the nodes are expanded a row at a time
//! until they are many, and are dealt out in turn to a few parts, of which one is kept; and again.

use super::{Rows, Shape};
use crate::control::Control;
use crate::error::Result;
use crate::generate::batch::Output;
use crate::generate::stack::Stack;
use crate::generate::walk::Task;
use crate::kernel::Kernel;
use crate::numbers::factorial;
use crate::search::mix;
use num_bigint::BigUint;

/// A list shorter than about two to this power is cut as any other.
const FEWEST_BITS: usize = 22;
const MOST_PARTS: u64 = 16;
/// Subtrees differ widely in size, so a part needs many.
const NODES_PER_PART: usize = 600;
/// If a row multiplies the nodes by more than this, a few fathers would hold all that are wanted.
const MOST_COLUMNS: usize = 10;

impl Shape {
    /// Whether this cut suits the list of all such matrices.
    pub fn is_cut_by_rows(&self) -> bool {
        let order = factorial(self.height) * factorial(self.width);
        self.width <= MOST_COLUMNS
            && order << FEWEST_BITS <= BigUint::from(1u8) << self.points.len()
    }
}

/// Part `index` of `count` of `stack`.
pub(in crate::generate) fn shard(
    (shape, kernel): (&Shape, Kernel),
    mut stack: Stack<u32>,
    (mut index, mut count): (u64, u64),
    control: &Control,
) -> Result<Stack<u32>> {
    let mut walker = Rows::<u8>::new(shape, kernel);
    while count > 1 {
        let parts = count.min(MOST_PARTS);
        let all =
            refined(&mut walker, stack.converted(), NODES_PER_PART * parts as usize, control)?;
        let mut kept = Stack::new(shape.points.len());
        for (turn, &node) in (0..).zip(&all.nodes) {
            // Neighbours go to different shards. Strict turns would follow the tree's own pattern.
            let owner = (turn + mix(turn / count ^ count << 32) % count) % count;
            if owner % parts == index % parts {
                kept.push(node, all.row(turn as usize));
            }
        }
        stack = kept.converted();
        (index, count) = (index / parts, count / parts + u64::from(index % parts < count % parts));
    }
    Ok(stack)
}

/// At least `wanted` nodes that hold the same vectors, unless they all reach the last row before.
fn refined(
    walker: &mut Rows<u8>,
    mut stack: Stack<u8>,
    wanted: usize,
    control: &Control,
) -> Result<Stack<u8>> {
    let (degree, width) = (walker.shape.points.len(), walker.shape.width);
    let is_open = |position: u16| usize::from(position) + width < degree;
    while stack.len() < wanted && stack.nodes.iter().any(|node| is_open(node.position)) {
        control.check()?;
        let mut task = Task { sums: (0, degree as u64), stack: Stack::new(degree) };
        for (index, &node) in stack.nodes.iter().enumerate() {
            task.stack.push(node, stack.row(index));
            if is_open(node.position) {
                walker.visit(&mut task, 1, &mut Output::new(degree));
            }
        }
        stack = task.stack;
    }
    Ok(stack)
}
