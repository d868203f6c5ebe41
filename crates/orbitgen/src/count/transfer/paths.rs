//! The paths of a diagram: their number, random ones, and the one with the greatest gain.
//!
//! A table has a cell for each state of a layer and each sum that may still be needed. The tables are
//! made from the last layer back. To follow a path forwards, only every √n-th is kept, and those
//! between are made again.

use super::automaton::DEAD;
use super::diagram::{Diagram, Layer};
use crate::control::{poll, poll_at};
use crate::count::dixon_wilf::falls_within;
use crate::limits;
use crate::random::Random;
use num_bigint::BigUint;
use num_traits::Zero;
use std::ops::Range;

/// A gain is stored with this added, so that 0 can mean that there is no path.
const NO_GAIN: u64 = 1 << 63;

/// What a cell holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    Number,
    GreatestGain,
}

pub(super) struct Paths {
    diagram: Diagram,
    measure: Measure,
    /// The words of a cell, the lowest first.
    words: usize,
    /// For each layer and the end, the sums that its cells are for.
    windows: Vec<Range<usize>>,
    /// For each layer, what each filling adds to the sum.
    weights: Vec<Vec<usize>>,
}

type Table = Vec<u64>;
/// For each filling it gets the cell that this leads to and its gain, and it picks one.
type Choose<'a> = &'a mut dyn FnMut(&[(&[u64], i64)]) -> usize;

/// Where a path stands, and the entries that it has met.
struct Walker {
    state: usize,
    sum: usize,
    vector: Vec<u32>,
}

/// No cell overflows, so a run of cells can be added as one long number.
#[inline]
fn add(total: &mut [u64], more: &[u64]) {
    let mut carry = 0u128;
    for (total, &more) in total.iter_mut().zip(more) {
        carry += u128::from(*total) + u128::from(more);
        *total = carry as u64;
        carry >>= 64;
    }
}

fn number(cell: &[u64]) -> BigUint {
    BigUint::new(cell.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

impl Paths {
    /// `sums` bounds what the entries add up to above their `lows`; without it, sums are not followed.
    /// `None` if the tables would be too large.
    pub fn new(
        diagram: Diagram,
        measure: Measure,
        lows: &[u32],
        sums: Option<(u64, u64)>,
    ) -> Option<Self> {
        let weights = Vec::from_iter(diagram.layers.iter().map(|Layer { cycle, .. }| {
            let weight = |filling: &Vec<u32>| {
                let above = cycle
                    .points
                    .iter()
                    .zip(filling)
                    .map(|(&point, &own)| (own - lows[point]) as usize);
                if sums.is_some() { above.sum() } else { 0 }
            };
            Vec::from_iter(cycle.fillings.iter().map(weight))
        }));
        let heaviest =
            Vec::from_iter(weights.iter().map(|own| own.iter().copied().max().unwrap_or(0)));
        let (least, greatest) = sums.unwrap_or((0, 0));
        let (mut before, mut after, mut windows) = (0, heaviest.iter().sum::<usize>(), Vec::new());
        for own in heaviest.iter().chain([&0]) {
            let end = after.min(greatest as usize) + 1;
            windows.push((least as usize).saturating_sub(before).min(end)..end);
            (before, after) = (before + own, after - own);
        }
        let bits: f64 =
            diagram.layers.iter().map(|own| (own.cycle.fillings.len() as f64).log2()).sum();
        let words = if measure == Measure::Number { (bits + 1.0) as usize / 64 + 1 } else { 1 };
        let paths = Self { diagram, measure, words, windows, weights };
        (2 * paths.bytes().max().unwrap_or(0) <= limits::TABLE_BYTES / 2).then_some(paths)
    }

    /// Of each layer's table.
    fn bytes(&self) -> impl Iterator<Item = usize> {
        let layers = self.diagram.layers.iter().zip(&self.windows);
        layers.map(|(layer, window)| {
            (8 * self.words * layer.states()).saturating_mul(window.len()).min(usize::MAX >> 16)
        })
    }

    fn stride(&self) -> usize {
        self.diagram.layers.len().isqrt().max(1)
    }

    /// Whether there is memory to follow paths.
    pub fn can_follow(&self) -> bool {
        let bytes = Vec::from_iter(self.bytes());
        let kept: usize = bytes.iter().step_by(self.stride()).sum();
        let between = bytes.chunks(self.stride()).map(|own| own.iter().sum::<usize>()).max();
        kept + between.unwrap_or(0) <= limits::TABLE_BYTES / 2
    }

    /// The words that one pass adds or compares.
    pub fn work(&self) -> usize {
        self.bytes()
            .zip(&self.weights)
            .map(|(bytes, own)| (bytes / 8).saturating_mul(own.len()))
            .fold(0, usize::saturating_add)
    }

    fn last_table(&self) -> Table {
        let mut table = vec![0; self.windows[self.windows.len() - 1].len() * self.words];
        if let Some(word) = table.first_mut() {
            *word = if self.measure == Measure::Number { 1 } else { NO_GAIN };
        }
        table
    }

    fn table(&self, step: usize, next: &Table) -> Table {
        poll();
        let (layer, weights, words) = (&self.diagram.layers[step], &self.weights[step], self.words);
        let (window, later) = (&self.windows[step], &self.windows[step + 1]);
        let mut table = vec![0; layer.states() * window.len() * words];
        for (edge, &target) in layer.targets.iter().enumerate() {
            poll_at(edge as u64);
            let (state, weight) = (edge / weights.len(), weights[edge % weights.len()]);
            let sums = window.start.max(later.start + weight)..window.end.min(later.end + weight);
            if target == DEAD || sums.is_empty() {
                continue;
            }
            let own = &mut table[(state * window.len() + sums.start - window.start) * words..];
            let start = target as usize * later.len() + sums.start - weight - later.start;
            let more = &next[start * words..][..sums.len() * words];
            if self.measure == Measure::Number {
                add(own, more);
                continue;
            }
            let gain = layer.gains.get(edge).copied().unwrap_or(0);
            for (own, &more) in own.iter_mut().zip(more).filter(|(_, more)| **more > 0) {
                *own = more.wrapping_add_signed(gain).max(*own);
            }
        }
        table
    }

    /// The number of paths with each sum.
    pub fn numbers(&self) -> Vec<(u64, BigUint)> {
        let steps = (0..self.diagram.layers.len()).rev();
        let first = steps.fold(self.last_table(), |next, step| self.table(step, &next));
        self.windows[0]
            .clone()
            .zip(first.chunks(self.words))
            .map(|(sum, cell)| (sum as u64, number(cell)))
            .collect()
    }

    /// `start` gets the first table, and gives the sum of each path. Then `choose` picks each filling.
    fn follow(
        &self,
        degree: usize,
        start: &mut dyn FnMut(&Table) -> Vec<usize>,
        choose: Choose<'_>,
    ) -> Vec<Vec<u32>> {
        let (length, stride) = (self.diagram.layers.len(), self.stride());
        let (mut kept, mut table) = (Vec::new(), self.last_table());
        for step in (0..length).rev() {
            let earlier = self.table(step, &table);
            if step + 1 == length || (step + 1) % stride == 0 {
                kept.push(table);
            }
            table = earlier;
        }
        let walker = |sum| Walker { state: 0, sum, vector: vec![0; degree] };
        let mut walkers = Vec::from_iter(start(&table).into_iter().map(walker));
        for (first, last_table) in (0..length).step_by(stride).zip(kept.into_iter().rev()) {
            let (steps, mut tables) = (first..length.min(first + stride), vec![last_table]);
            for step in steps.clone().skip(1).rev() {
                tables.push(self.table(step, &tables[tables.len() - 1]));
            }
            for (step, next) in steps.zip(tables.iter().rev()) {
                poll();
                walkers.iter_mut().for_each(|walker| self.advance(walker, step, next, choose));
            }
        }
        walkers.into_iter().map(|walker| walker.vector).collect()
    }

    fn advance(&self, walker: &mut Walker, step: usize, next: &Table, choose: Choose<'_>) {
        let (layer, weights, later) =
            (&self.diagram.layers[step], &self.weights[step], &self.windows[step + 1]);
        let first_edge = walker.state * weights.len();
        let option = |(edge, &weight): (usize, &usize)| match walker.sum.checked_sub(weight) {
            Some(sum) if later.contains(&sum) && layer.targets[edge] != DEAD => {
                let cell = layer.targets[edge] as usize * later.len() + sum - later.start;
                (
                    &next[cell * self.words..][..self.words],
                    layer.gains.get(edge).copied().unwrap_or(0),
                )
            }
            _ => (&[0][..], 0),
        };
        let filling = choose(&Vec::from_iter((first_edge..).zip(weights).map(option)));
        (walker.state, walker.sum) =
            (layer.targets[first_edge + filling] as usize, walker.sum - weights[filling]);
        for (&point, &entry) in layer.cycle.points.iter().zip(&layer.cycle.fillings[filling]) {
            walker.vector[point] = entry;
        }
    }

    /// The vectors of uniform paths; none if there are none.
    pub fn draw(&self, degree: usize, size: usize, random: &mut Random) -> Vec<Vec<u32>> {
        fn pick<'a>(cells: impl Iterator<Item = &'a [u64]>, random: &mut Random) -> Option<usize> {
            let numbers = Vec::from_iter(cells.map(number));
            let total = Some(numbers.iter().sum::<BigUint>()).filter(|total| !total.is_zero())?;
            let mut ticket = random.below_big(&total);
            numbers.iter().position(|own| falls_within(&mut ticket, own))
        }
        let mut for_sums = random.fork();
        let mut start = |table: &Table| {
            let sum =
                |_| Some(self.windows[0].start + pick(table.chunks(self.words), &mut for_sums)?);
            (0..size).map_while(sum).collect()
        };
        self.follow(degree, &mut start, &mut |options| {
            pick(options.iter().map(|own| own.0), random)
                .expect("a path that is begun can be finished")
        })
    }

    /// The vector of a path with the greatest gain, if there is any path.
    pub fn best(&self, degree: usize) -> Option<Vec<u32>> {
        let mut start = |table: &Table| {
            let cells = self.windows[0].clone().zip(table).filter(|(_, cell)| **cell > 0);
            Vec::from_iter(cells.max_by_key(|(_, cell)| **cell).map(|(sum, _)| sum))
        };
        let mut choose = |options: &[(&[u64], i64)]| {
            let open = options.iter().enumerate().filter(|(_, (cell, _))| cell[0] > 0);
            let best = open.max_by_key(|(_, (cell, gain))| cell[0].wrapping_add_signed(*gain));
            best.expect("a path that is begun can be finished").0
        };
        self.follow(degree, &mut start, &mut choose).pop()
    }
}
