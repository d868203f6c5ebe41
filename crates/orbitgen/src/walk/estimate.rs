//! How large a tree is, from a random part of it (Knuth 1975; with strata, as in Chen 1992).
//!
//! ```text
//! keep a population of nodes, each with the number of nodes that it stands for
//! take those of the least depth; thin out each stratum, and give the survivors its whole weight
//! let the walk advance each survivor alone; its results, work and new nodes inherit its weight
//! ```
//!
//! Thinning keeps the expected weight of every node, so both estimates are unbiased. The random
//! numbers are fixed and the work is counted, so every machine finds the same.

use super::output::Output;
use super::stack::{Node, Stack};
use super::{Mode, Task, Tree, Walk};
use crate::control::{self, spent};
use crate::kernel::Entry;
use crate::random::Random;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each round keeps this many times as many nodes of a depth as the round before.
const GROWTH: usize = 3;
const FIRST_WIDTH: usize = 2;
/// This many of the results are kept, for whoever wants to know what they are like.
const EXAMPLES: usize = 8;

#[derive(Clone)]
pub(crate) struct Estimate<T> {
    pub vectors: f64,
    /// In the units of [`control::spend`].
    pub work: f64,
    /// Whether no node was left out, so that these are the true figures.
    pub is_exact: bool,
    /// The nodes that were kept at each depth, and how many they stand for.
    pub levels: Vec<(f64, Stack<T>)>,
    /// Some results, end to end.
    pub examples: Vec<T>,
}

/// The nodes of one depth with one sum. Their subtrees are more alike than others.
struct Stratum<T> {
    stack: Stack<T>,
    weights: Vec<f64>,
}

/// Ever wider rounds of sampling, which can be paid for bit by bit.
pub(crate) struct Estimator<T> {
    tree: Arc<dyn Tree<T>>,
    task: Task<T>,
    width: usize,
    /// The work of the last round, or what has been spent in vain on the next.
    last_cost: u64,
    /// The rounds so far, each counted by its width.
    pub estimate: Option<Estimate<T>>,
    widths: f64,
}

impl<T: Entry> Estimator<T> {
    pub fn new(tree: Arc<dyn Tree<T>>, task: Task<T>) -> Self {
        Self { tree, task, width: FIRST_WIDTH, last_cost: 0, estimate: None, widths: 0.0 }
    }

    /// Runs the rounds that are likely to fit in `budget`.
    pub fn improve(&mut self, budget: u64) {
        let (end, mut walk) = (spent() + budget, None);
        while !self.estimate.as_ref().is_some_and(|known| known.is_exact)
            && spent() + 2 * self.last_cost < end
        {
            let started = spent();
            let round = control::metered(end - started, || {
                let walk = walk.get_or_insert_with(|| Arc::clone(&self.tree).walk(Mode::default()));
                self.round(&mut **walk)
            });
            self.last_cost = spent() - started;
            let Some(round) = round else { return };
            self.add(round);
            self.width *= GROWTH;
        }
    }

    fn add(&mut self, mut round: Estimate<T>) {
        let share = self.width as f64 / (self.widths + self.width as f64);
        if let Some(earlier) = self.estimate.take().filter(|_| !round.is_exact) {
            round.vectors = share * round.vectors + (1.0 - share) * earlier.vectors;
            round.work = share * round.work + (1.0 - share) * earlier.work;
        }
        (self.estimate, self.widths) = (Some(round), self.widths + self.width as f64);
    }

    fn round(&self, walk: &mut dyn Walk<T>) -> Estimate<T> {
        let (mut random, degree) = (Random::new(self.width as u64), self.tree.degree());
        let mut found = Estimate {
            vectors: 0.0,
            work: 0.0,
            is_exact: true,
            levels: Vec::new(),
            examples: Vec::new(),
        };
        let (mut depths, mut output) = (BTreeMap::new(), Output::new(degree));
        let mut single = self.task.clone();
        file(&mut depths, &mut single.stack, 1.0);
        while let Some((_, strata)) = depths.pop_first() {
            let (mut level, room) =
                ((0.0, single.stack.emptied()), self.width.div_ceil(strata.len()));
            for stratum in strata.values() {
                found.is_exact &= stratum.weights.len() <= room;
                for (index, weight) in thinned(&stratum.weights, room, &mut random) {
                    let started = spent();
                    for stack in [&mut single.stack, &mut level.1] {
                        stack.push(stratum.stack.nodes[index], stratum.stack.row(index));
                    }
                    walk.advance(&mut single, &mut output);
                    walk.flush(&mut output);
                    control::spend(20 * single.stack.len() as u64);
                    found.vectors += weight * output.len as f64;
                    found.work += weight * (spent() - started) as f64;
                    found.examples.extend(output.take().iter().take(degree));
                    level.0 += weight;
                    file(&mut depths, &mut single.stack, weight);
                }
            }
            found.levels.push(level);
        }
        let stride = (found.examples.len() / degree.max(1)).div_ceil(EXAMPLES).max(1);
        found.examples =
            found.examples.chunks(degree.max(1)).step_by(stride).flatten().copied().collect();
        found
    }
}

type Depths<T> = BTreeMap<u16, BTreeMap<u32, Stratum<T>>>;

/// Moves the nodes of `stack` into their strata.
fn file<T: Entry>(depths: &mut Depths<T>, stack: &mut Stack<T>, weight: f64) {
    for (index, &node) in stack.nodes.iter().enumerate() {
        let Node { position, mut sum, .. } = node;
        // Not every method keeps the sum in its nodes.
        if sum == 0 {
            sum =
                stack.row(index).as_flattened().iter().map(|entry| u64::from(entry.value())).sum();
        }
        // Large sums share a stratum with those that are within a few percent of them.
        let key = if sum < 64 {
            sum as u32
        } else {
            64 * (sum.ilog2() - 5) + (sum >> (sum.ilog2() - 3)) as u32
        };
        let empty = || Stratum { stack: stack.emptied(), weights: Vec::new() };
        let stratum = depths.entry(position).or_default().entry(key).or_insert_with(empty);
        stratum.stack.push(node, stack.row(index));
        stratum.weights.push(weight);
    }
    stack.truncate(0);
}

/// At most `room` of the nodes, with weights whose expected values are the given ones. They are
/// those that a comb with evenly spaced teeth hits, when the weights are laid end to end.
fn thinned(weights: &[f64], room: usize, random: &mut Random) -> Vec<(usize, f64)> {
    if weights.len() <= room {
        return weights.iter().copied().enumerate().collect();
    }
    let step = weights.iter().sum::<f64>() / room as f64;
    let (mut reached, mut kept) = (random.below(1 << 20) as f64 / f64::from(1 << 20), Vec::new());
    for (index, weight) in weights.iter().enumerate() {
        reached += weight / step;
        if reached >= 1.0 {
            kept.push((index, step * reached.floor()));
            reached = reached.fract();
        }
    }
    kept
}
