//! All completions of a row at once, for small groups.
//!
//! There most candidates are canonical, and making them costs more than testing them. The last
//! few positions of all completions with a given sum are fixed bit planes, so a whole subtree is
//! one test, with no node and no transposition.

use crate::canon::listed::Listed;
use crate::canon::tester::Tester;
use crate::group::chain::{Chain, Structure};
use crate::kernel::planes::{LANES, Plane};
use crate::kernel::{BLOCK, Entry};
use crate::strategy::Strategy;
use crate::walk::output::Output;
use crate::walk::rules::{Rules, Slot};
use crate::walk::stack::{Node, Stack};
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const LARGEST_DEGREE: usize = 2 * BLOCK;
const LARGEST_ORDER: usize = 2048;
/// There is a table of completions for each sum up to this.
const LARGEST_SUM: u64 = 255;
const FEWEST_COMPLETIONS: usize = 64;
/// The yield is judged after this many tests. If it is poor, the tail rests for some rounds.
const TRIAL_TESTS: usize = 64;
const RESTING_ROUNDS: usize = 200;
/// A walk that is over in this many rounds does not pay for the tables.
const FIRST_ROUND: usize = 4;

/// All ways to fill the positions from `start` on, in decreasing order.
#[derive(Clone)]
struct Completions<T> {
    start: usize,
    /// Rows that are zero before `start`.
    rows: Stack<T>,
    /// `bits` planes for each position from `start` on.
    planes: Vec<Plane>,
    bits: usize,
    /// For each position from `start` on that leaves enough lanes: those that are zero before it.
    lanes: Vec<Plane>,
}

#[derive(Clone)]
pub(crate) struct Tail<T> {
    slots: Vec<Slot>,
    order: usize,
    /// It is made with the first table.
    listed: Option<Listed>,
    chain: Arc<Chain>,
    /// With this much to spare and nothing needed, the sum no longer shapes the completions.
    ample_sum: u64,
    /// By the range of their sums, as indices into `tables`.
    by_sums: FxHashMap<(u64, u64), Option<usize>>,
    tables: Vec<Completions<T>>,
    planes: Vec<Plane>,
    tests: usize,
    /// The vectors found, less those that the ordinary walk would have found in the same time.
    surplus: isize,
    resting: usize,
}

/// Appends each way to fill `row` from `position` on with a sum in `sums`, in decreasing order.
fn complete_row(
    slots: &[Slot],
    row: &mut [u32],
    position: usize,
    sums: (u64, u64),
    all: &mut Vec<u32>,
) {
    let Some((slot, later)) = slots[position..].split_first().filter(|_| sums.1 > 0) else {
        return all.extend_from_slice(row);
    };
    let least = sums.0.saturating_sub(later.iter().map(|slot| u64::from(slot.high)).sum());
    for value in (least..=sums.1.min(slot.high.into())).rev() {
        row[position] = value as u32;
        complete_row(slots, row, position + 1, (sums.0.saturating_sub(value), sums.1 - value), all);
    }
    row[position] = 0;
}

/// The first position, but for 0, from which a batch holds all completions.
fn longest_tail(slots: &[Slot], sums: (u64, u64)) -> usize {
    let mut ways = vec![0; sums.1 as usize + 1];
    ways[0] = 1;
    let overflows = |slot: &Slot| {
        for sum in (1..ways.len()).rev() {
            let fewer = &ways[sum.saturating_sub(slot.high as usize)..=sum];
            ways[sum] = fewer.iter().sum::<usize>().min(LANES + 1);
        }
        ways[sums.0 as usize..].iter().sum::<usize>() > LANES
    };
    slots[1..].iter().rev().position(overflows).map_or(1, |fitting| slots.len() - fitting)
}

impl<T: Entry> Completions<T> {
    /// The longest tail that fits in a batch.
    fn new(slots: &[Slot], sums: (u64, u64)) -> Option<Self> {
        let (start, mut all) = (longest_tail(slots, sums), Vec::new());
        complete_row(slots, &mut vec![0; slots.len()], start, sums, &mut all);
        let bits = all.iter().max()?.checked_ilog2()? as usize + 1;
        if all.len() < FEWEST_COMPLETIONS * slots.len() {
            return None;
        }
        let (mut rows, mut planes) =
            (Stack::new(slots.len()), vec![Plane::default(); (slots.len() - start) * bits]);
        let mut lanes = vec![Plane::default(); slots.len() - start];
        for (lane, row) in all.chunks(slots.len()).enumerate() {
            rows.push_entries(Node::default(), row);
            for (planes, entry) in
                planes.chunks_mut(bits).zip(&row[start..]).filter(|each| *each.1 > 0)
            {
                planes
                    .iter_mut()
                    .rev()
                    .enumerate()
                    .filter(|(bit, _)| entry >> bit & 1 == 1)
                    .for_each(|(_, plane)| plane.insert(lane));
            }
            lanes
                .iter_mut()
                .take(1 + row[start..].iter().take_while(|&&entry| entry == 0).count())
                .for_each(|lanes| lanes.insert(lane));
        }
        lanes.retain(|lanes| lanes.count() as usize >= FEWEST_COMPLETIONS);
        Some(Self { start, rows, planes, bits, lanes })
    }
}

impl<T: Entry> Tail<T> {
    pub fn new(rules: &Rules) -> Option<Self> {
        let order = rules.group.order().to_usize().filter(|&order| order <= LARGEST_ORDER)?;
        let is_plain = rules.constraints.is_empty()
            && rules.first_value.is_none()
            && rules.slots.iter().all(|slot| slot.low == 0);
        let has_twins = matches!(rules.group.chain.structure, Structure::Twins(..));
        let (mut ample_sum, mut completions) = (0, 1);
        for high in rules.slots.iter().rev().map(|slot| u64::from(slot.high)) {
            ample_sum += if completions <= LANES as u64 { high } else { 0 };
            completions = completions.saturating_mul(high + 1);
        }
        let (by_sums, tables, planes) = Default::default();
        let tail = Self {
            slots: rules.slots.clone(),
            order,
            listed: None,
            chain: Arc::clone(&rules.group.chain),
            ample_sum,
            by_sums,
            tables,
            planes,
            tests: 0,
            surplus: 0,
            resting: FIRST_ROUND,
        };
        (is_plain && !has_twins && (2..=LARGEST_DEGREE).contains(&rules.degree())).then_some(tail)
    }

    /// Whether the tail is to be used in the next round.
    pub fn next_round(&mut self) -> bool {
        if self.tests >= TRIAL_TESTS {
            self.resting = if self.surplus < 0 { RESTING_ROUNDS } else { 0 };
            (self.tests, self.surplus) = (0, 0);
        }
        self.resting = self.resting.saturating_sub(1);
        self.resting == 0
    }

    /// The table that can finish `node`, and the position from which it does.
    #[inline(always)]
    pub fn plan(&mut self, node: &Node, sums: (u64, u64)) -> Option<(usize, usize)> {
        let sums = match (sums.0.saturating_sub(node.sum), sums.1.checked_sub(node.sum)?) {
            (0, spare) if spare >= self.ample_sum => (0, self.ample_sum),
            sums => sums,
        };
        if sums.1 > LARGEST_SUM {
            return None;
        }
        let table = (*self.by_sums.entry(sums).or_insert_with(|| {
            self.tables.push(Completions::new(&self.slots, sums)?);
            if self.tables.len() == 1 {
                self.listed = Listed::new(&self.chain);
            }
            Some(self.tables.len() - 1)
        }))?;
        let (completions, position) = (&self.tables[table], usize::from(node.position));
        match position.checked_sub(completions.start) {
            None => Some((table, completions.start)),
            Some(inside) => {
                (node.is_whole() && inside < completions.lanes.len()).then_some((table, position))
            }
        }
    }

    /// Writes the canonical completions of `row` that a plan names, in order.
    #[inline(always)]
    pub fn complete(
        &mut self,
        row: &[[T; BLOCK]],
        (table, position): (usize, usize),
        tester: &mut Tester,
        output: &mut Output<T>,
    ) {
        let (completions, entries) = (&self.tables[table], &row.as_flattened()[..self.slots.len()]);
        let own_bits =
            entries.iter().fold(T::default(), |all, &entry| all | entry).value().max(1).ilog2()
                as usize
                + 1;
        let bits = own_bits.max(completions.bits);
        self.planes.resize(entries.len() * bits, Plane::default());
        let (prefix, rest) = self.planes.split_at_mut(position * bits);
        for (planes, entry) in prefix.chunks_exact_mut(bits).zip(entries) {
            planes.iter_mut().rev().enumerate().for_each(|(bit, plane)| {
                plane.0 = [u64::from(entry.value() >> bit & 1).wrapping_neg(); 8]
            });
        }
        let given =
            completions.planes.chunks_exact(completions.bits).skip(position - completions.start);
        for (planes, given) in rest.chunks_exact_mut(bits).zip(given) {
            let (high, low) = planes.split_at_mut(bits - given.len());
            high.fill(Plane::default());
            low.iter_mut().zip(given).for_each(|(plane, given)| *plane = *given);
        }
        let lanes = completions.lanes[position - completions.start];
        let canonical = match self.listed.as_ref().filter(|_| bits <= 8) {
            Some(listed) => listed.test(tester.kernel, (entries, position), &self.planes, lanes),
            None => tester.test_planes(&self.planes, bits, lanes),
        };
        output.push_completions(row, &completions.rows.blocks, &canonical);
        Strategy::Tail.ran();
        self.tests += 1;
        self.surplus += canonical.count() as isize - (8 + self.order * (1 + bits) / 24) as isize;
    }
}
