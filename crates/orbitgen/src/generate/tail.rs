//! All completions of a row at once, for small groups.
//!
//! There most candidates are canonical, and making them costs more than testing them. The last
//! few positions of all completions are fixed bit planes, so a whole subtree is one test, with no
//! node and no transposition.

use super::batch::Output;
use super::rules::Rules;
use crate::canon::tester::Tester;
use crate::group::chain::Structure;
use crate::kernel::planes::{LANES, Plane};
use crate::kernel::{BLOCK, Entry};
use num_traits::ToPrimitive;

const LARGEST_DEGREE: usize = 2 * BLOCK;
const FEWEST_COMPLETIONS: usize = 100;
/// The yield is judged after this many tests. If it is poor, the tail rests for some rounds.
const TRIAL_TESTS: usize = 64;
const RESTING_ROUNDS: usize = 200;

#[derive(Clone)]
pub(crate) struct Tail<T> {
    /// The first position of the tail.
    start: usize,
    bits: usize,
    /// The completions in decreasing order, as rows that are zero before `start`, and as planes.
    rows: Vec<[T; BLOCK]>,
    planes: Vec<Plane>,
    /// `below[s]` has the completions whose sum is less than s.
    below: Vec<Plane>,
    /// The vectors that a test must yield to beat the ordinary walk.
    break_even: usize,
    tests: usize,
    vectors: usize,
    resting: usize,
}

impl<T: Entry> Tail<T> {
    pub fn new(rules: &Rules) -> Option<Self> {
        let (degree, order) = (rules.degree(), rules.group.order().to_usize()?);
        let is_plain = rules.extras.is_empty()
            && rules.slots.iter().all(|slot| slot.low == 0 && slot.high < 16);
        if !is_plain
            || degree > LARGEST_DEGREE
            || order > 4 * LANES
            || matches!(rules.group.chain.structure, Structure::Twins(..))
        {
            return None;
        }
        let (mut start, mut completions) = (degree, vec![vec![0; degree]]);
        while let Some(slot) = rules.slots[..start]
            .last()
            .filter(|slot| completions.len() * (slot.high as usize + 1) <= LANES)
        {
            start -= 1;
            let with = |value: u32| {
                completions
                    .iter()
                    .map(move |rest| [&rest[..start], &[value], &rest[start + 1..]].concat())
            };
            completions = (0..=slot.high).rev().flat_map(with).collect();
        }
        if completions.len() < FEWEST_COMPLETIONS || start == 0 {
            return None;
        }
        let bits = rules.slots.iter().map(|slot| slot.high).max()?.ilog2() as usize + 1;
        let lanes_where = |holds: &dyn Fn(&[u32]) -> bool| {
            let mut plane = Plane::default();
            completions
                .iter()
                .enumerate()
                .filter(|(_, row)| holds(row))
                .for_each(|(lane, _)| plane.insert(lane));
            plane
        };
        let plane = |index: usize| {
            if index < start * bits {
                Plane::default()
            } else {
                lanes_where(&|row| row[index / bits] >> (bits - 1 - index % bits) & 1 == 1)
            }
        };
        let mut rows = super::stack::Stack::new(degree);
        completions.iter().for_each(|row| rows.push_entries(Default::default(), row));
        Some(Self {
            start,
            bits,
            rows: rows.blocks,
            planes: (0..degree * bits).map(plane).collect(),
            below: (0..=completions[0].iter().sum::<u32>() + 1)
                .map(|sum| lanes_where(&|row| row.iter().sum::<u32>() < sum))
                .collect(),
            break_even: 12 + order * bits / 10,
            tests: 0,
            vectors: 0,
            resting: 0,
        })
    }

    /// Where the tail starts, if it is to be used in the next round.
    pub fn next_round(&mut self) -> Option<usize> {
        if self.tests >= TRIAL_TESTS {
            self.resting =
                if self.vectors < self.tests * self.break_even { RESTING_ROUNDS } else { 0 };
            (self.tests, self.vectors) = (0, 0);
        }
        self.resting = self.resting.saturating_sub(1);
        (self.resting == 0).then_some(self.start)
    }

    /// Writes, in order, the canonical completions of `row` whose own sum is within `sums`.
    #[inline(always)]
    pub fn complete(
        &mut self,
        row: &[[T; BLOCK]],
        sums: (u64, u64),
        tester: &mut Tester,
        output: &mut Output<T>,
    ) {
        let below = |sum: u64| self.below[sum.min(self.below.len() as u64 - 1) as usize].0;
        let (too_small, small_enough) = (below(sums.0), below(sums.1.saturating_add(1)));
        let wanted = Plane(std::array::from_fn(|word| small_enough[word] & !too_small[word]));
        for (planes, entry) in
            self.planes.chunks_exact_mut(self.bits).zip(&row.as_flattened()[..self.start])
        {
            for (bit, plane) in planes.iter_mut().rev().enumerate() {
                plane.0 = [u64::from(entry.value() >> bit & 1).wrapping_neg(); 8];
            }
        }
        let canonical = tester.test_planes(&self.planes, self.bits, wanted);
        let before = output.len;
        output.push_completions(row, &self.rows, &canonical);
        (self.tests, self.vectors) = (self.tests + 1, self.vectors + output.len - before);
    }
}
