//! The methods that list vectors. Each is a tree, with a walk that owns its frontier.
//!
//! A *frontier* is the part of a tree that is still to be visited: a [`Stack`] of nodes, whose
//! meaning is the method's own. Everything else is written once, on two promises.
//!
//! 1. The nodes are independent: any of them may be handed to another thread, process or machine.
//! 2. A walk in order gives the vectors of the top node first, in an order that depends only on
//!    that node. So a list has the same bytes wherever it was cut, stopped and resumed.

pub(crate) mod cut;
pub(crate) mod estimate;
mod first_cut;
mod guard;
pub(crate) mod interval;
pub(crate) mod laws;
pub(crate) mod learning;
pub(crate) mod lifting;
pub(crate) mod orderly;
pub(crate) mod output;
pub(crate) mod points;
pub(crate) mod prefixes;
pub(crate) mod replay;
pub(crate) mod rows;
pub(crate) mod rules;
pub(crate) mod solving;
pub(crate) mod stack;
pub(crate) mod tables;
mod unpacker;
pub(crate) mod vertices;

use crate::control::Control;
use crate::error::Result;
use crate::kernel::Entry;
use output::Output;
use prefixes::Prefixes;
use stack::Stack;
use std::sync::Arc;

/// A frontier, and the sums that are wanted from it.
#[derive(Clone)]
pub(crate) struct Task<T> {
    pub sums: (u64, u64),
    pub stack: Stack<T>,
}

/// How a walk is going to be used.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mode {
    /// Whether the vectors must come in the order of the nodes.
    pub in_order: bool,
    /// Whether it will meet the same nodes again, for other sums.
    pub revisits: bool,
}

/// What all threads share of a method, for one problem.
pub(crate) trait Tree<T: Entry>: Send + Sync {
    /// The whole tree.
    fn root(&self) -> Task<T>;

    /// The length of the rows that it puts out.
    fn degree(&self) -> usize;

    /// A workspace for one thread.
    fn walk(self: Arc<Self>, mode: Mode) -> Box<dyn Walk<T>>;

    /// If its nodes are intervals of the lexicographic order, what they are made of.
    fn prefixes(&self) -> Option<&Prefixes> {
        None
    }

    /// At least `wanted` nodes with the same vectors, if there are so many. Every machine finds the same.
    fn refined(
        self: Arc<Self>,
        task: Task<T>,
        wanted: usize,
        control: &Control,
    ) -> Result<Task<T>> {
        cut::refined(&mut *self.walk(cut::MODE), task, wanted, control)
    }

    /// Shard `index` of `count`. Every machine finds the same.
    fn shard(
        self: Arc<Self>,
        task: Task<T>,
        shard: (u64, u64),
        control: &Control,
    ) -> Result<Task<T>> {
        cut::shard(&mut *self.walk(cut::MODE), task, shard, control)
    }

    /// What a user may want to know of how it runs.
    fn details(&self) -> Option<String> {
        None
    }
}

/// One thread's workspace. It tells of its work by [`spend`](crate::control::spend).
pub(crate) trait Walk<T: Entry>: Send {
    /// Does a short round of work at the top of the frontier. The task is done when that is empty.
    fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>);

    /// Hands over the results that it holds back.
    fn flush(&mut self, _output: &mut Output<T>) {}

    /// Replaces the top node by finer ones, and puts out nothing. False if the node is too fine already.
    fn refine(&mut self, _task: &mut Task<T>) -> bool {
        false
    }
}

/// A tree with either type of entry.
#[derive(Clone)]
pub(crate) enum AnyTree {
    Bytes(Arc<dyn Tree<u8>>),
    Words(Arc<dyn Tree<u32>>),
}

/// Evaluates `$body` with `$tree` bound to the tree inside an [`AnyTree`].
macro_rules! with_tree {
    ($any:expr, |$tree:ident| $body:expr) => {
        match $any {
            $crate::walk::AnyTree::Bytes($tree) => $body,
            $crate::walk::AnyTree::Words($tree) => $body,
        }
    };
}

pub(crate) use with_tree;

impl AnyTree {
    /// For a method that serves both types.
    pub fn new<M: Tree<u8> + Tree<u32> + 'static>(method: M, has_bytes: bool) -> Self {
        if has_bytes { Self::Bytes(Arc::new(method)) } else { Self::Words(Arc::new(method)) }
    }
}
