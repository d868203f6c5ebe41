//! Shards of a long list of matrices.
//!
//! A row costs little to add, and multiplies the nodes. So they are expanded a row at a time.

use super::{Rows, Shape};
use crate::control::Control;
use crate::error::Result;
use crate::generate::batch::Output;
use crate::generate::dealing;
use crate::generate::stack::Stack;
use crate::generate::walk::Task;
use crate::kernel::Kernel;
use crate::numbers::factorial;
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

/// One shard of `stack`.
pub(in crate::generate) fn shard(
    (shape, kernel): (&Shape, Kernel),
    stack: Stack<u32>,
    shard: (u64, u64),
    control: &Control,
) -> Result<Stack<u32>> {
    let mut walker = Rows::new(shape, kernel);
    dealing::shard(stack, shard, MOST_PARTS, |stack, parts| {
        Ok(refined(&mut walker, stack.converted(), NODES_PER_PART * parts, control)?.converted())
    })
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
