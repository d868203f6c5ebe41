//! Cutting the tree into shards of nearly equal size.
//!
//! The range of shards is halved again and again. Before each halving the heaviest nodes are
//! split until there are many; they are then dealt to the two halves, and only one half is kept.
//! So a shard repeats a small part of the work of the others, however many there are.
//! Only integer and correctly rounded arithmetic is used, so every machine cuts alike.

use super::children::{Children, Outcome};
use super::rules::Rules;
use super::stack::{Node, Stack};
use crate::canon::tester::Tester;
use crate::kernel::planes::{Candidate, LANES};
use crate::{Control, Result};
use num_traits::ToPrimitive;

/// A node with more children at its position is cut into two ranges of values.
const MOST_VALUES: usize = 16;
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
        // The cutting should cost about a tenth of the shard.
        let affordable = share / 10.0 / f64::from(count.ilog2().max(1));
        let wanted =
            (affordable as usize).clamp(256, 1 << 14).min(MOST_NODE_BYTES / (stack.width * 128));
        while count > 1 {
            stack = self.refine(stack, wanted, control)?;
            let lower = count / 2;
            let in_lower = self.deal(&stack, lower as f64, (count - lower) as f64);
            stack = stack.filtered(|node| in_lower[node] == (index < lower));
            (index, count) =
                if index < lower { (index, lower) } else { (index - lower, count - lower) };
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
                if weight >= heaviest * 0.6 {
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

    /// Which nodes go to the first of two parts, whose sizes should be as `first` to `second`.
    fn deal(&self, stack: &Stack<u32>, first: f64, second: f64) -> Vec<bool> {
        let weights: Vec<f64> = stack.nodes.iter().map(|node| self.weight(node)).collect();
        let mut order: Vec<usize> = (0..stack.len()).collect();
        order.sort_by(|&left, &right| weights[right].total_cmp(&weights[left]));
        let (mut in_first, mut excess, mut coin) =
            (vec![false; stack.len()], 0.0, stack.len() as u64);
        for index in order {
            // Neighbours have like sizes and go to different parts. A coin says which goes where:
            // strict turns would follow the tree's own pattern of ones and zeros.
            coin = coin
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            let weight = weights[index].max(1e-9) / (first + second);
            in_first[index] = excess + weight * (second - first) / 2.0
                < weight * if coin >> 63 == 0 { 0.25 } else { -0.25 };
            excess += if in_first[index] { weight * second } else { -weight * first };
        }
        in_first
    }
}
