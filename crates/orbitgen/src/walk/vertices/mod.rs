//! Graphs, multigraphs and tournaments in any form, a vertex at a time.
//!
//! A node of the stack is a graph: its position counts the vertices, its sum the edges, and its
//! row holds the bytes of its arcs.

pub(crate) mod class;
mod extension;
mod forbidden;
mod graph;
mod weights;

use super::output::Output;
use super::stack::{Node, Stack};
use super::unpacker::Unpacker;
use super::{Mode, Task, Tree, Walk};
use crate::control::spend;
use crate::kernel::{BLOCK, Kernel, dispatch};
use crate::strategy::Strategy;
use class::Class;
use extension::Extension;
use fearless_simd::Simd;
use graph::{Graph, first};
use std::sync::Arc;
use weights::Weigher;

const FATHERS_IN_A_ROUND: usize = 32;
const RESULTS_IN_A_ROUND: usize = 512;
/// The work of a father, of each 64 sets of neighbours, and of a result, as in the benchmark `nauty`.
const FATHER_WORK: u64 = 800;
const WORD_WORK: u64 = 20;
const RESULT_WORK: u64 = 15;

impl Tree<u8> for Class {
    fn root(&self) -> Task<u8> {
        Task { sums: (0, u64::MAX), stack: Stack::root(self.degree) }
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        Box::new(VerticesWalker::new(&self, self.kernel))
    }
}

impl Walk<u8> for VerticesWalker {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        self.visit(task, FATHERS_IN_A_ROUND, output);
    }

    fn refine(&mut self, task: &mut Task<u8>) -> bool {
        let size = usize::from(task.stack.nodes[task.stack.len() - 1].position);
        let is_open = size + usize::from(self.class.weights.is_none()) < self.class.vertices;
        if is_open {
            self.visit(task, 1, &mut Output::new(self.class.degree));
        }
        is_open
    }
}

struct VerticesWalker {
    class: Arc<Class>,
    kernel: Kernel,
    unpacker: Unpacker,
    extension: Extension,
    weigher: Weigher,
    row: Vec<[u8; BLOCK]>,
}

impl VerticesWalker {
    fn new(class: &Arc<Class>, kernel: Kernel) -> Self {
        Strategy::Augmentation.ran();
        Self {
            class: Arc::clone(class),
            kernel,
            unpacker: Unpacker::new(class.degree, &class.bits),
            extension: Extension::default(),
            weigher: Weigher::default(),
            row: vec![[0; BLOCK]; class.degree.div_ceil(BLOCK)],
        }
    }

    fn visit(&mut self, task: &mut Task<u8>, fathers: usize, output: &mut Output<u8>) {
        let before = output.len;
        dispatch!(self.kernel.level, |simd| for _ in 0..fathers {
            if task.stack.len() > 0 && output.len < before + RESULTS_IN_A_ROUND {
                self.expand(simd, &mut task.stack, output);
            }
        });
        spend(RESULT_WORK * (output.len - before) as u64);
    }

    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, stack: &mut Stack<u8>, output: &mut Output<u8>) {
        let (father, edges) = self.pop(stack);
        let class = &*self.class;
        spend(FATHER_WORK + (WORD_WORK << father.size.saturating_sub(extension::IN_WORD)));
        if let Some(weights) = class.weights.as_ref().filter(|_| father.size == class.vertices) {
            return self.weigher.weigh(simd, &father, weights, &class.bits, output);
        }
        let Some(wanted) = class.wanted(father.size, edges) else { return };
        self.extension.extend(simd, &father, &wanted);
        let children = &self.extension.children[..];
        if father.size + 1 < class.vertices || class.weights.is_some() {
            for &heads in children {
                push(stack, &father.with(heads), edges + heads.count_ones() as usize);
            }
        } else if !children.is_empty() {
            self.row.fill([0; BLOCK]);
            for vertex in 1..father.size {
                let heads = father.arcs[vertex] & first(vertex);
                self.unpacker.write(vertex, heads.into(), &mut self.row);
            }
            self.unpacker.put_out((father.size, children), &self.row, output);
        }
    }

    #[inline(always)]
    fn pop(&self, stack: &mut Stack<u8>) -> (Graph, usize) {
        let top = stack.len() - 1;
        let (node, bytes) = (stack.nodes[top], stack.row(top)[0]);
        stack.truncate(top);
        let arcs = std::array::from_fn(|at| u16::from_le_bytes([bytes[2 * at], bytes[2 * at + 1]]));
        let is_tournament = self.class.is_tournament;
        (Graph { size: node.position.into(), is_tournament, arcs }, node.sum as usize)
    }
}

#[inline(always)]
fn push(stack: &mut Stack<u8>, graph: &Graph, edges: usize) {
    let byte = |at: usize| graph.arcs[at / 2].to_le_bytes()[at % 2];
    stack.nodes.push(Node::open(edges as u64, graph.size));
    stack.blocks.extend(std::iter::repeat_n(std::array::from_fn(byte), stack.width));
}
