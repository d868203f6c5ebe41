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
use std::collections::BinaryHeap;

/// A node with more children at its position is cut into two ranges of values.
const MOST_VALUES: usize = 16;
/// For a given balance, the cost goes as parts × stages², which is least near this many parts.
const MOST_PARTS: u64 = 8;
/// Nodes dealt to each part. The imbalance falls as the square root of their number.
const NODES_PER_SQUARED_STAGE: usize = 28;
const MOST_NODES_EACH: usize = 8000;
/// Between those bounds, one node for this many vectors of the shard.
const SHARE_PER_NODE: f64 = 20_000.0;
const MOST_NODE_BYTES: usize = 16 << 20;
const HEAVIEST: f64 = 1e300;

/// A node, with an estimate of the vectors below it. Pieces may share a row.
#[derive(Clone, Copy)]
struct Piece {
    node: Node,
    row: usize,
    weight: f64,
}

impl Piece {
    /// Pieces are disjoint intervals, so this sorts them.
    fn least_vector(&self, rows: &Stack<u32>) -> Vec<u32> {
        let mut vector = rows.row(self.row).as_flattened().to_vec();
        vector
            .iter_mut()
            .skip(self.node.position.into())
            .take(1)
            .for_each(|entry| *entry = self.node.floor);
        vector
    }
}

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
        stack: Stack<u32>,
        mut index: u64,
        mut count: u64,
        control: &Control,
    ) -> Result<Stack<u32>> {
        let stages = |count: u64| (count - 1).ilog(MOST_PARTS) + 1;
        let order = self.rules.group.order().to_f64().unwrap_or(f64::MAX).min(HEAVIEST);
        let share = self.weight(&Node::open(0, 0)) / order / count as f64;
        let fewest = NODES_PER_SQUARED_STAGE * (stages(count).clamp(3, 8) as usize).pow(2);
        let each = ((share / SHARE_PER_NODE) as usize).clamp(fewest, MOST_NODES_EACH);
        let mut pieces: Vec<Piece> =
            stack.nodes.iter().zip(0..).map(|(&node, row)| self.piece(node, row)).collect();
        let mut rows = stack;
        while count > 1 {
            let parts = (2..=MOST_PARTS)
                .find(|parts| parts.saturating_pow(stages(count)) >= count)
                .unwrap_or(MOST_PARTS);
            let wanted = (each * parts as usize).min(MOST_NODE_BYTES / (rows.width * 128));
            pieces = self.refine(pieces, &mut rows, wanted, control)?;
            pieces.sort_by_cached_key(|piece| piece.least_vector(&rows));
            let shards: Vec<u64> =
                (0..parts).map(|part| count / parts + u64::from(part < count % parts)).collect();
            let (owners, ours) = (deal(&pieces, &shards), (index % parts) as usize);
            let mut kept = Stack::new(self.rules.degree());
            pieces = pieces
                .iter()
                .zip(owners)
                .filter(|&(_, owner)| owner == ours)
                .zip(0..)
                .map(|((piece, _), row)| {
                    kept.push(piece.node, rows.row(piece.row));
                    Piece { row, ..*piece }
                })
                .collect();
            (rows, index, count) = (kept, index / parts, shards[ours]);
        }
        Ok(rows)
    }

    fn piece(&self, node: Node, row: usize) -> Piece {
        Piece { weight: self.weight(&node).max(f64::MIN_POSITIVE), node, row }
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

    /// Splits the heaviest pieces until there are `wanted`, or none can be split.
    fn refine(
        &mut self,
        mut pieces: Vec<Piece>,
        rows: &mut Stack<u32>,
        wanted: usize,
        control: &Control,
    ) -> Result<Vec<Piece>> {
        // Positive floats are ordered as their bits are.
        let (mut heap, mut whole, mut queued) = (BinaryHeap::new(), Vec::new(), 0);
        loop {
            for (index, piece) in pieces.iter().enumerate().skip(queued) {
                if usize::from(piece.node.position) < self.rules.degree() {
                    heap.push((piece.weight.to_bits(), index))
                } else {
                    whole.push(index)
                }
            }
            let size = heap.len() + whole.len();
            let Some(&(heaviest, _)) = heap.peek().filter(|_| size < wanted) else {
                whole.extend(heap.into_iter().map(|(_, index)| index));
                return Ok(whole.into_iter().map(|index| pieces[index]).collect());
            };
            control.check()?;
            let (lightest, mut candidates, mut fathers) =
                ((f64::from_bits(heaviest) / 1.7).to_bits(), Vec::new(), Vec::new());
            queued = pieces.len();
            while candidates.len() + MOST_VALUES <= LANES.min(wanted - size + 4 * MOST_VALUES)
                && let Some((_, index)) =
                    heap.peek().copied().filter(|&(weight, _)| weight >= lightest)
            {
                heap.pop();
                self.split(pieces[index], rows, &mut pieces, &mut candidates);
                fathers.resize(candidates.len(), pieces[index].node.sum);
            }
            self.tester.test(&rows.blocks, rows.width, &candidates).for_each(|lane| {
                let (Candidate { father, position, value }, start) =
                    (candidates[lane], rows.blocks.len());
                let node = Node::open(fathers[lane] + u64::from(value), usize::from(position) + 1);
                pieces.push(self.piece(node, rows.len()));
                rows.nodes.push(node);
                rows.blocks.extend_from_within(
                    father as usize * rows.width..(father as usize + 1) * rows.width,
                );
                rows.blocks[start..].as_flattened_mut()[usize::from(position)] = value;
            });
        }
    }

    /// Makes a piece for each value at the piece's position. Those with a new row are candidates.
    fn split(
        &mut self,
        Piece { node, row, .. }: Piece,
        rows: &Stack<u32>,
        pieces: &mut Vec<Piece>,
        candidates: &mut Vec<Candidate>,
    ) {
        let (mut batch, mut count) = ([Candidate::default(); MOST_VALUES + 2], 0);
        let outcome = self.children.expand(
            self.rules,
            self.sums,
            &mut node.clone(),
            rows.row(row).as_flattened(),
            row,
            &mut batch,
            &mut count,
        );
        let here =
            &batch[..batch[..count].partition_point(|child| child.position == node.position)];
        if here.len() > MOST_VALUES {
            let middle = node.floor + (here[0].value - node.floor) / 2;
            let halves = [
                Node { ceiling: middle, ..node },
                Node { floor: middle + 1, ceiling: here[0].value, ..node },
            ];
            return pieces.extend(halves.map(|half| self.piece(half, row)));
        }
        candidates.extend(here);
        // The piece with a zero here starts at the next position that has a child.
        let next = batch[here.len()..count].first().map(|child| child.position.into());
        let next = next.or((outcome == Outcome::Result).then_some(self.rules.degree()));
        pieces.extend(next.map(|next| self.piece(Node::open(node.sum, next), row)));
    }
}

/// The part that each piece goes to. The weight of a part follows its number of shards.
fn deal(pieces: &[Piece], shards: &[u64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    order.sort_by(|&first, &second| pieces[second].weight.total_cmp(&pieces[first].weight));
    let (mut owners, mut loads, mut random) =
        (vec![0; pieces.len()], vec![0.0; shards.len()], Random::new(0));
    for index in order {
        // Neighbours have like sizes and go to different parts. Chance says which goes where:
        // strict turns would follow the tree's own pattern of ones and zeros.
        let (weight, first) = (pieces[index].weight, random.below(shards.len()));
        let after = |part: usize| (loads[part] + weight / 2.0) / shards[part] as f64;
        let parts = (first..shards.len()).chain(0..first);
        owners[index] = parts
            .reduce(|best, part| {
                if after(part) + weight / 4.0 / (shards[part] as f64) < after(best) {
                    part
                } else {
                    best
                }
            })
            .unwrap_or(0);
        loads[owners[index]] += weight;
    }
    owners
}
