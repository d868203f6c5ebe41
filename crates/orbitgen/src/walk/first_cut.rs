//! The first way of cutting the tree into shards of nearly equal size. It is frozen.
//!
//! State of format 1 names a shard only by its number, and so does the state of an endless list.
//! Each must get the same vectors for ever, and the orderly walk still cuts this way. So this file has its own copy of how the tree
//! branches, and looks at no constraint but bounds, lists and contents. Other methods are cut by `cut.rs`.
//!
//! The shards are divided into a few parts, again and again. Each time the heaviest nodes are
//! split until there are many; they are then dealt to the parts, and only one part is kept.
//! So a shard repeats a small part of the work of the others, however many there are.
//! Only integer and correctly rounded arithmetic is used, so every machine cuts alike.

use super::rules::Rules;
use super::stack::{Node, Stack};
use crate::canon::tester::Tester;
use crate::constraint::domain::Domain;
use crate::control::Control;
use crate::error::Result;
use crate::kernel::planes::Candidate;
use crate::random::Random;
use crate::sorting::Sorting;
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
const MOST_CANDIDATES: usize = 512;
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

pub(crate) struct FirstCut<'a> {
    rules: &'a Rules,
    tester: Tester,
    sums: (u64, u64),
    domain: &'a Domain,
    /// Each content's counts, and for each position the contents that it is in.
    counts: Vec<Vec<usize>>,
    contents_at: Vec<Vec<usize>>,
    /// `ways[position][sum]`: the completions of a row, ignoring symmetry. Empty if too large.
    ways: Vec<Vec<f64>>,
}

impl<'a> FirstCut<'a> {
    pub fn new(rules: &'a Rules, domain: &'a Domain, tester: &Tester, sums: (u64, u64)) -> Self {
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
        let is_in_the_sum = matches!(&domain.contents[..],
            [only] if only.points.len() == rules.degree() && only.values().len() == 2);
        let contents = if is_in_the_sum { &[] } else { &domain.contents[..] };
        let holding = |point| {
            (0..contents.len())
                .filter(|&index| contents[index].points.binary_search(point).is_ok())
                .collect()
        };
        Self {
            rules,
            tester: tester.clone(),
            sums,
            domain,
            counts: contents.iter().map(|content| content.counts.clone()).collect(),
            contents_at: rules.points.iter().map(holding).collect(),
            ways,
        }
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
        let within_sums = stack.nodes.iter().zip(0..).filter(|(node, _)| node.sum <= self.sums.1);
        let mut pieces: Vec<Piece> =
            within_sums.map(|(&node, row)| self.piece(node, row)).collect();
        let mut rows = stack;
        while count > 1 {
            let parts = (2..=MOST_PARTS)
                .find(|parts| parts.saturating_pow(stages(count)) >= count)
                .unwrap_or(MOST_PARTS);
            let wanted = (each * parts as usize).min(MOST_NODE_BYTES / (rows.width * 128));
            pieces = self.refine(pieces, &mut rows, wanted, control)?;
            pieces.order_by_key(|piece| piece.least_vector(&rows));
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

    /// About `wanted` nodes that hold the vectors of `rows`, in increasing order.
    pub fn refined(
        &mut self,
        mut rows: Stack<u32>,
        wanted: usize,
        control: &Control,
    ) -> Result<Stack<u32>> {
        let within_sums = rows.nodes.iter().zip(0..).filter(|(node, _)| node.sum <= self.sums.1);
        let pieces = within_sums.map(|(&node, row)| self.piece(node, row)).collect();
        let (mut pieces, mut all) =
            (self.refine(pieces, &mut rows, wanted, control)?, rows.emptied());
        pieces.order_by_key(|piece| piece.least_vector(&rows));
        pieces.iter().for_each(|piece| all.push(piece.node, rows.row(piece.row)));
        Ok(all)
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
            while candidates.len() + MOST_VALUES
                <= MOST_CANDIDATES.min(wanted - size + 4 * MOST_VALUES)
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
        let (mut here, next) = self.branches(&node, rows.row(row).as_flattened());
        here.iter_mut().for_each(|child| child.father = row as u32);
        if here.len() > MOST_VALUES {
            let middle = node.floor + (here[0].value - node.floor) / 2;
            let halves = [
                Node { ceiling: middle, ..node },
                Node { floor: middle + 1, ceiling: here[0].value, ..node },
            ];
            return pieces.extend(halves.map(|half| self.piece(half, row)));
        }
        candidates.extend(here);
        pieces.extend(next.map(|next| self.piece(Node::open(node.sum, next), row)));
    }

    /// The children at the node's position, up to one more than `MOST_VALUES`; and where the piece
    /// with a zero there starts: at the next position that has a child, or at the end.
    fn branches(&self, node: &Node, row: &[u32]) -> (Vec<Candidate>, Option<usize>) {
        let (start, degree, mut here) =
            (usize::from(node.position), self.rules.degree(), Vec::new());
        let (spare, needed) = (self.sums.1 - node.sum, self.sums.0.saturating_sub(node.sum));
        let caps = self.caps(start, row);
        let Some(mut left) = self.counts_left(start, row, &caps) else { return (here, None) };
        let mut room: u64 = caps[start..].iter().map(|&cap| u64::from(cap)).sum();
        for (position, slot) in self.rules.slots.iter().enumerate().skip(start) {
            room -= u64::from(caps[position]);
            let Some(spare) = spare.checked_sub(slot.low_after) else { return (here, None) };
            let ceiling = if position == start { node.ceiling } else { u32::MAX };
            let greatest = u64::from(slot.bound(row).min(ceiling)).min(spare) as u32;
            let share =
                if slot.bounds_the_rest { needed.div_ceil((degree - position) as u64) } else { 0 };
            let least =
                u64::from(slot.low.max(node.floor)).max(needed.saturating_sub(room)).max(share);
            let values = self
                .values(position, greatest, &left)
                .take_while(|&value| u64::from(value) >= least.max(1));
            if position == start {
                let child = |value| Candidate { father: 0, position: node.position, value };
                here.extend(values.take(MOST_VALUES + 1).map(child));
            } else if values.take(1).count() > 0 {
                return (here, Some(position));
            }
            if least > 0 || !self.take(position, 0, &mut left) {
                return (here, None);
            }
        }
        (here, (needed == 0).then_some(degree))
    }

    /// What the chain's inequalities allow from `start` on.
    fn caps(&self, start: usize, row: &[u32]) -> Vec<u32> {
        let mut caps = row[..start].to_vec();
        for slot in &self.rules.slots[start..] {
            caps.push(slot.bound(&caps));
        }
        caps
    }

    /// The contents less the row. `None` if a value that is left has no place to go.
    fn counts_left(&self, start: usize, row: &[u32], caps: &[u32]) -> Option<Vec<Vec<usize>>> {
        let mut left = self.counts.clone();
        if !(0..start).all(|position| self.take(position, row[position], &mut left)) {
            return None;
        }
        let mut reachable = vec![None; left.len()];
        for (position, contents) in self.contents_at.iter().enumerate().skip(start) {
            let cap = Some((self.base(position) + caps[position]) as usize);
            contents.iter().for_each(|&content| reachable[content] = reachable[content].max(cap));
        }
        let fits =
            |(counts, cap): (&Vec<usize>, _)| counts.iter().rposition(|&count| count > 0) <= cap;
        left.iter().zip(reachable).all(fits).then_some(left)
    }

    /// The values up to `greatest` that the lists and contents allow, decreasing.
    fn values<'s>(
        &'s self,
        position: usize,
        greatest: u32,
        left: &'s [Vec<usize>],
    ) -> impl Iterator<Item = u32> + 's {
        let base = self.base(position);
        let intervals = self.domain.values[self.rules.points[position]].intervals();
        let top = u64::from(base) + u64::from(greatest);
        let is_left = move |&value: &u64| {
            self.contents_at[position].iter().all(|&content| left[content][value as usize] > 0)
        };
        let listed =
            intervals.into_iter().rev().flat_map(move |(low, high)| (low..=high.min(top)).rev());
        listed.filter(is_left).map(move |value| (value - u64::from(base)) as u32)
    }

    fn take(&self, position: usize, entry: u32, left: &mut [Vec<usize>]) -> bool {
        self.contents_at[position].iter().all(|&content| {
            let count = &mut left[content][(self.base(position) + entry) as usize];
            count.checked_sub(1).map(|less| *count = less).is_some()
        })
    }

    fn base(&self, position: usize) -> u32 {
        self.rules.base[self.rules.points[position]]
    }
}

/// The part that each piece goes to. The weight of a part follows its number of shards.
fn deal(pieces: &[Piece], shards: &[u64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..pieces.len()).collect();
    order.order_by(|&first, &second| pieces[second].weight.total_cmp(&pieces[first].weight));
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
