//! Cutting the tree into shards of nearly equal size.
//!
//! The shards are divided into a few parts, again and again. Each time the heaviest nodes are
//! split until there are many; they are then dealt to the parts, and only one part is kept.
//! So a shard repeats a small part of the work of the others, however many there are.
//! Only integer and correctly rounded arithmetic is used, so every machine cuts alike.

use super::children::{Children, Outcome};
use super::rules::Rules;
use super::stack::{Node, Stack};
use crate::canon::tester::Tester;
use crate::kernel::planes::{Candidate, LANES};
use crate::random::Random;
use crate::{Control, Result};
use num_traits::ToPrimitive;

/// A node with more children at its position is cut into two ranges of values.
const MOST_VALUES: usize = 16;
/// For a given balance, the cost goes as parts × stages², which is least near this many parts.
const MOST_PARTS: u64 = 8;
/// Nodes dealt to each part. The imbalance falls as the square root of their number.
const FEWEST_NODES_EACH: usize = 400;
const MOST_NODES_EACH: usize = 8000;
/// Between those bounds, one node for this many vectors of the shard.
const SHARE_PER_NODE: f64 = 2000.0;
const MOST_NODE_BYTES: usize = 16 << 20;
const HEAVIEST: f64 = 1e300;

pub(crate) struct Cutter<'a> {
    rules: &'a Rules,
    tester: Tester,
    sums: (u64, u64),
    children: Children,
    /// `ways[position][sum]`: the completions of a row, ignoring symmetry. Empty if too large.
    ways: Vec<Vec<f64>>,
}

impl<'a> Cutter<'a> {
    pub fn new(rules: &'a Rules, tester: &Tester, sums: (u64, u64)) -> Self {
        let mut ways = Vec::new();
        if sums.1.saturating_mul(sums.1).saturating_mul(rules.degree() as u64) < 1 << 24
            || sums.1 < 1 << 10 && rules.slots.iter().all(|slot| slot.high < 8)
        {
            ways.push((0..=sums.1).map(|sum| f64::from(sum >= sums.0)).collect::<Vec<f64>>());
            for slot in rules.slots.iter().rev() {
                let later = &ways[ways.len() - 1];
                let total = |sum: usize| {
                    later[sum..]
                        .iter()
                        .take(slot.high as usize + 1)
                        .skip(slot.low as usize)
                        .sum::<f64>()
                };
                ways.push((0..later.len()).map(|sum| total(sum).min(HEAVIEST)).collect());
            }
            ways.reverse();
        }
        Self { rules, tester: tester.clone(), sums, children: Children::new(rules.degree()), ways }
    }

    /// Part `index` of `count` of `stack`.
    pub fn shard(
        &mut self,
        mut stack: Stack<u32>,
        mut index: u64,
        mut count: u64,
        control: &Control,
    ) -> Result<Stack<u32>> {
        let order = self.rules.group.order().to_f64().unwrap_or(f64::MAX).min(HEAVIEST);
        let share = self.weight(&Node::open(0, 0)) / order / count as f64;
        let each = ((share / SHARE_PER_NODE) as usize).clamp(FEWEST_NODES_EACH, MOST_NODES_EACH);
        while count > 1 {
            let stages = (count - 1).ilog(MOST_PARTS) + 1;
            let parts = (2..=MOST_PARTS)
                .find(|parts| parts.saturating_pow(stages) >= count)
                .unwrap_or(MOST_PARTS);
            let wanted = (each * parts as usize).min(MOST_NODE_BYTES / (stack.width * 128));
            stack = self.refine(stack, wanted, control)?;
            let shards: Vec<u64> =
                (0..parts).map(|part| count / parts + u64::from(part < count % parts)).collect();
            let (owners, ours) = (self.deal(&stack, &shards), (index % parts) as usize);
            stack = stack.filtered(|node| owners[node] == ours);
            (index, count) = (index / parts, shards[ours]);
        }
        Ok(stack)
    }

    /// An estimate of the vectors below a node.
    fn weight(&self, node: &Node) -> f64 {
        let position = usize::from(node.position);
        let Some((slot, later)) = self.rules.slots[position..].split_first() else { return 1.0 };
        let spare = self.sums.1 - node.sum;
        let (low, high) =
            (u64::from(slot.low.max(node.floor)), spare.min(slot.high.min(node.ceiling).into()));
        if let Some(ways) = self.ways.get(position + 1) {
            return (low..=high)
                .map(|value| ways[(node.sum + value) as usize])
                .sum::<f64>()
                .min(HEAVIEST);
        }
        let spare = spare.saturating_sub(low) as f64;
        let free = later.iter().skip(usize::from(self.sums.0 == self.sums.1)).zip(1..);
        let rest = free
            .map(|(slot, index)| (f64::from(slot.high) + 1.0).min(spare / f64::from(index) + 1.0));
        rest.fold((high + 1).saturating_sub(low) as f64, |product, factor| {
            (product * factor).min(HEAVIEST)
        })
    }

    /// Splits the heaviest nodes until there are `wanted`, or none can be split.
    fn refine(
        &mut self,
        mut stack: Stack<u32>,
        wanted: usize,
        control: &Control,
    ) -> Result<Stack<u32>> {
        let degree = self.rules.degree();
        while stack.len() < wanted {
            control.check()?;
            let weight = |node: &Node| {
                if usize::from(node.position) < degree { self.weight(node) } else { -1.0 }
            };
            let weights: Vec<f64> = stack.nodes.iter().map(weight).collect();
            let heaviest = weights.iter().copied().fold(-1.0, f64::max);
            if heaviest < 0.0 {
                break;
            }
            let (mut finer, mut untested) = (Stack::new(degree), Vec::new());
            for (index, &weight) in weights.iter().enumerate() {
                if weight >= heaviest * 0.6 && finer.len() + (stack.len() - index) < 2 * wanted {
                    self.split(&stack, index, &mut finer, &mut untested);
                } else {
                    finer.push(stack.nodes[index], stack.row(index));
                }
            }
            stack = self.canonical_part(finer, &untested);
        }
        Ok(stack)
    }

    /// Replaces a node by one for each value at its position, least first. New rows are added to `untested`.
    fn split(
        &mut self,
        stack: &Stack<u32>,
        index: usize,
        finer: &mut Stack<u32>,
        untested: &mut Vec<Candidate>,
    ) {
        let (node, row) = (stack.nodes[index], stack.row(index));
        let (mut batch, mut count) = ([Candidate::default(); MOST_VALUES + 2], 0);
        let outcome = self.children.expand(
            self.rules,
            self.sums,
            &mut node.clone(),
            row.as_flattened(),
            index,
            &mut batch,
            &mut count,
        );
        let here =
            &batch[..batch[..count].partition_point(|child| child.position == node.position)];
        if here.len() > MOST_VALUES {
            let middle = node.floor + (here[0].value - node.floor) / 2;
            finer.push(Node { ceiling: middle, ..node }, row);
            return finer.push(Node { floor: middle + 1, ceiling: here[0].value, ..node }, row);
        }
        let next = usize::from(node.position) + 1;
        if outcome == Outcome::Result || here.len() < count {
            finer.push(Node::open(node.sum, next), row);
        }
        for child in here.iter().rev() {
            untested.push(Candidate { father: finer.len() as u32, ..*child });
            finer.push(Node::open(node.sum + u64::from(child.value), next), row);
        }
    }

    /// Completes the rows of the `untested` nodes, and drops those that are not canonical.
    fn canonical_part(&mut self, mut stack: Stack<u32>, untested: &[Candidate]) -> Stack<u32> {
        let mut is_kept = vec![true; stack.len()];
        for batch in untested.chunks(LANES) {
            let canonical = self.tester.test(&stack.blocks, stack.width, batch);
            for (lane, child) in batch.iter().enumerate() {
                is_kept[child.father as usize] = canonical.has(lane);
                stack.blocks[child.father as usize * stack.width..].as_flattened_mut()
                    [usize::from(child.position)] = child.value;
            }
        }
        stack.filtered(|index| is_kept[index])
    }

    /// The part that each node goes to. The weight of a part follows its number of shards.
    fn deal(&self, stack: &Stack<u32>, shards: &[u64]) -> Vec<usize> {
        let mut nodes: Vec<(f64, usize)> =
            stack.nodes.iter().map(|node| self.weight(node).max(1e-9)).zip(0..).collect();
        nodes.sort_by(|first, second| second.0.total_cmp(&first.0));
        let (mut owners, mut loads, mut random) =
            (vec![0; stack.len()], vec![0.0; shards.len()], Random::new(0));
        for (weight, node) in nodes {
            // Neighbours have like sizes and go to different parts. Chance says which goes where:
            // strict turns would follow the tree's own pattern of ones and zeros.
            let mut after = |part: usize| {
                (loads[part] + weight * (0.25 + random.below(256) as f64 / 512.0))
                    / shards[part] as f64
            };
            let lightest = (0..shards.len())
                .map(|part| (after(part), part))
                .min_by(|first, second| first.0.total_cmp(&second.0));
            owners[node] = lightest.map_or(0, |(_, part)| part);
            loads[owners[node]] += weight;
        }
        owners
    }
}
