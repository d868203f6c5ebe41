//! Graphs, multigraphs and tournaments in any form, a vertex at a time.
//!
//! A node of the stack is a graph: its position counts the vertices, its sum the edges, and its
//! row holds the bytes of its arcs. So threads share this walk as they do the others, but its nodes
//! are no intervals, and it has no shards.

pub(super) mod class;
mod extension;
mod graph;
mod weights;

use super::batch::Output;
use super::spelling::Spelling;
use super::stack::{Node, Stack};
use super::walk::Task;
use crate::kernel::{BLOCK, Entry, Kernel, dispatch};
use crate::strategy::Strategy;
use class::Class;
use extension::Extension;
use fearless_simd::Simd;
use graph::{Graph, first};
use std::sync::Arc;
use weights::Weigher;

const FATHERS_IN_A_ROUND: usize = 32;
const RESULTS_IN_A_ROUND: usize = 512;

#[derive(Clone)]
pub(super) struct Vertices<T> {
    class: Arc<Class>,
    kernel: Kernel,
    spelling: Spelling<T>,
    extension: Extension,
    weigher: Weigher,
    row: Vec<[T; BLOCK]>,
}

impl<T: Entry> Vertices<T> {
    pub fn new(class: &Arc<Class>, kernel: Kernel) -> Self {
        Strategy::Augmentation.ran();
        Self {
            class: Arc::clone(class),
            kernel,
            spelling: Spelling::new(class.degree, &class.letters),
            extension: Extension::default(),
            weigher: Weigher::default(),
            row: vec![[T::default(); BLOCK]; class.degree.div_ceil(BLOCK)],
        }
    }

    pub fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) {
        let enough = output.len + RESULTS_IN_A_ROUND;
        dispatch!(self.kernel.level, |simd| for _ in 0..FATHERS_IN_A_ROUND {
            if task.stack.len() > 0 && output.len < enough {
                self.expand(simd, &mut task.stack, output);
            }
        });
    }

    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, stack: &mut Stack<T>, output: &mut Output<T>) {
        let (father, edges) = self.pop(stack);
        let class = &*self.class;
        if let Some(weights) = class.weights.as_ref().filter(|_| father.size == class.vertices) {
            return self.weigher.weigh(simd, &father, weights, &class.letters, output);
        }
        let Some(wanted) = class.wanted(father.size, edges) else { return };
        self.extension.extend(simd, &father, &wanted);
        let children = &self.extension.children[..];
        if father.size + 1 < class.vertices || class.weights.is_some() {
            for &heads in children {
                push(stack, &father.with(heads), edges + heads.count_ones() as usize);
            }
        } else if !children.is_empty() {
            self.row.fill([T::default(); BLOCK]);
            for vertex in 1..father.size {
                let heads = father.arcs[vertex] & first(vertex);
                self.spelling.write(vertex, heads.into(), &mut self.row);
            }
            self.spelling.put_out((father.size, children), &self.row, output);
        }
    }

    #[inline(always)]
    fn pop(&self, stack: &mut Stack<T>) -> (Graph, usize) {
        let top = stack.len() - 1;
        let (node, bytes) = (stack.nodes[top], stack.row(top)[0]);
        stack.truncate(top);
        let arcs = std::array::from_fn(|at| {
            (bytes[2 * at].value() | bytes[2 * at + 1].value() << 8) as u16
        });
        let is_tournament = self.class.is_tournament;
        (Graph { size: node.position.into(), is_tournament, arcs }, node.sum as usize)
    }
}

#[inline(always)]
fn push<T: Entry>(stack: &mut Stack<T>, graph: &Graph, edges: usize) {
    let byte = |at: usize| T::narrow(graph.arcs[at / 2].to_le_bytes()[at % 2].into());
    stack.nodes.push(Node::open(edges as u64, graph.size));
    stack.blocks.extend(std::iter::repeat_n(std::array::from_fn(byte), stack.width));
}
