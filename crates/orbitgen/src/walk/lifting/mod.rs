//! Lifting: vectors in any form, a support at a time.
//!
//! A vector is 1 on its support, plus a vector on that support with a smaller sum. So the orbits
//! are found by listing the supports, and above each the smaller vectors under its stabiliser alone
//! (the homomorphism principle). Only supports are ever tested. The same few stabilisers come again
//! and again, so the short lists under them are made once, and then copied.
//!
//! In a node, `position` counts the supports that are chosen, the row is their sum, and `sum` has
//! what is left to place and the size of the next support. That support's number among the sets
//! of its size is from `floor` to `ceiling`.

mod action;
mod layers;
mod small;

use super::output::Output;
use super::stack::{Node, Stack};
use super::{Mode, Task, Tree, Walk};
use crate::control::spend;
use crate::kernel::{BLOCK, Kernel};
use crate::problem::Problem;
use crate::strategy::Strategy;
use layers::{Frame, Layer, Layers};
use num_traits::ToPrimitive;
use small::{Images, bit};
use std::sync::Arc;

/// The supports are all kept in memory.
const MOST_SUPPORTS: f64 = 4e6;
/// Lifting pays when a support has this many vectors, on average. The benchmark `catalog` set it.
const LEAST_VECTORS_OF_A_SUPPORT: f64 = 8.0;
const RESULTS_IN_A_ROUND: usize = 1024;
const SUPPORTS_IN_A_ROUND: usize = 64;
/// A node's `sum` is this many times what is left, plus the size.
const SIZES: u64 = 256;

pub(crate) struct Lifting {
    kernel: Kernel,
    degree: usize,
    generators: Vec<Images>,
    low: u8,
    /// The greatest entry and the sums, both counted from `low`.
    top: usize,
    sums: (u64, u64),
}

impl Lifting {
    pub fn of(problem: &Problem) -> Result<Self, &'static str> {
        let (domain, degree) = (&problem.domain, problem.degree());
        if !(1..=BLOCK).contains(&degree) || !problem.has_bytes() {
            return Err("it needs at most 32 entries, each below 256");
        }
        let values = &domain.values[0];
        if domain.is_evidently_empty() || domain.values.iter().any(|other| other != values) {
            return Err("it needs the same values at every point");
        }
        let base = domain.base_sum();
        let lifting = Self {
            kernel: problem.kernel,
            degree,
            generators: problem.group.generators().iter().map(action::images_of).collect(),
            low: values.low as u8,
            top: (u64::from(problem.largest_entry()) - values.low) as usize,
            sums: (domain.sums.0 - base, domain.sums.1 - base),
        };
        if lifting.supports() > MOST_SUPPORTS * problem.group.order().to_f64().unwrap_or(f64::MAX) {
            return Err("the supports are too many to keep");
        }
        Ok(lifting)
    }

    /// The sets that are small enough, without regard to the group.
    fn supports(&self) -> f64 {
        let (mut sets, mut all) = (1.0, 1.0);
        for size in 1..=self.sums.1.min(self.degree as u64) {
            sets *= (self.degree as u64 + 1 - size) as f64 / size as f64;
            all += sets;
        }
        all
    }

    pub fn pays(&self) -> bool {
        let mut counts = vec![0.0; self.sums.1 as usize + 1];
        counts[0] = 1.0;
        for _ in 0..self.degree {
            (1..counts.len()).for_each(|sum| counts[sum] += counts[sum - 1]);
            for sum in (self.top + 1..counts.len()).rev() {
                counts[sum] -= counts[sum - self.top - 1];
            }
        }
        let vectors: f64 = counts[self.sums.0 as usize..].iter().sum();
        vectors > LEAST_VECTORS_OF_A_SUPPORT * self.supports()
    }
}

/// A node for each size of support. The least is on top.
fn push_layer(layers: &Layers, layer: Layer, level: usize, row: Images, stack: &mut Stack<u8>) {
    for size in layers.sizes(layer).rev() {
        stack.push(Node::open(layer.sum as u64 * SIZES + size as u64, level), &[row]);
    }
}

impl Tree<u8> for Lifting {
    fn root(&self) -> Task<u8> {
        let (mut stack, row) = (Stack::new(self.degree), Frame::whole(self.degree, self.low).base);
        for sum in (self.sums.0..=self.sums.1).rev() {
            for size in (sum.div_ceil(self.top.max(1) as u64)..=sum.min(self.degree as u64)).rev() {
                stack.push(Node::open(sum * SIZES + size, 0), &[row]);
            }
        }
        Task { sums: (0, u64::MAX), stack }
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        Strategy::Lifting.ran();
        let layers = Layers::new(self.kernel, self.degree, &self.generators);
        Box::new(LiftingWalker { tree: self, layers })
    }
}

struct LiftingWalker {
    tree: Arc<Lifting>,
    layers: Layers,
}

/// A node that has been taken off the stack.
struct Opened {
    /// Its ceiling is that of a set that exists.
    node: Node,
    size: usize,
    layer: Layer,
    frame: Frame,
}

impl LiftingWalker {
    /// Finds the top node's action again, from the supports in its row.
    fn open(&mut self, stack: &mut Stack<u8>) -> Opened {
        let (tree, last) = (&*self.tree, stack.len() - 1);
        let (mut node, row) = (stack.nodes[last], stack.row(last)[0]);
        stack.truncate(last);
        self.layers.forget_if_full();
        let (mut action, mut frame) = (0, Frame::whole(tree.degree, tree.low));
        for _ in 0..node.position {
            let raised = (0..tree.degree).filter(|&point| row[point] > frame.base[point]);
            let set = raised.fold(0, |set, point| set | bit(frame.places[point].into()));
            let (inner, places) = self.layers.restriction(action, set);
            (action, frame) = (inner, frame.inside(tree.kernel, set, &places));
        }
        spend(100 * (1 + u64::from(node.position)));
        let (sum, size) = ((node.sum / SIZES) as usize, (node.sum % SIZES) as usize);
        let top = sum.min(tree.top - usize::from(node.position));
        node.ceiling = node.ceiling.min(self.layers.actions[action].sets(size).len() as u32 - 1);
        Opened { node, size, layer: Layer { action, sum, top }, frame }
    }

    /// Pushes the nodes of the vectors above the first support of a node.
    fn descend(&mut self, Opened { node, size, layer, frame }: &Opened, stack: &mut Stack<u8>) {
        let set = self.layers.actions[layer.action].sets(*size)[node.floor as usize];
        let (action, _) = self.layers.restriction(layer.action, set);
        let above = Layer { action, sum: layer.sum - size, top: layer.top - 1 };
        push_layer(
            &self.layers,
            above,
            usize::from(node.position) + 1,
            frame.raised(self.tree.kernel, set),
            stack,
        );
    }
}

impl Walk<u8> for LiftingWalker {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        let (mut opened, enough) = (self.open(&mut task.stack), output.len + RESULTS_IN_A_ROUND);
        let mut is_short = true;
        for _ in 0..SUPPORTS_IN_A_ROUND {
            let sets = self.layers.actions[opened.layer.action].sets(opened.size);
            let set = sets[opened.node.floor as usize];
            is_short = self.layers.put_out(opened.layer, set, &opened.frame, output);
            if !is_short {
                break;
            }
            opened.node.floor += 1;
            if opened.node.floor > opened.node.ceiling || output.len >= enough {
                break;
            }
        }
        let floor = opened.node.floor + u32::from(!is_short);
        if floor <= opened.node.ceiling {
            task.stack.push(Node { floor, ..opened.node }, &[opened.frame.base]);
        }
        if !is_short {
            self.descend(&opened, &mut task.stack);
        }
    }

    fn refine(&mut self, task: &mut Task<u8>) -> bool {
        let opened = self.open(&mut task.stack);
        let (node, row) = (opened.node, [opened.frame.base]);
        if node.floor < node.ceiling {
            let middle = node.floor.midpoint(node.ceiling);
            task.stack.push(Node { floor: middle + 1, ..node }, &row);
            task.stack.push(Node { ceiling: middle, ..node }, &row);
        } else if opened.layer.sum > opened.size + 1 {
            self.descend(&opened, &mut task.stack);
        } else {
            task.stack.push(node, &row);
            return false;
        }
        true
    }
}
