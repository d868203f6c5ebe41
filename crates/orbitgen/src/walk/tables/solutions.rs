//! The lines that satisfy some bounds, in decreasing order.
//!
//! Columns are filled in turn. Each bound has a lane, and one vector comparison shows whether every
//! bound can still be met by the columns that are left.

use super::line::{Bound, bit};
use super::shape::{LONGEST, Shape};
use crate::control::{poll, spend};
use crate::kernel::{Kernel, dispatch};
use fearless_simd::{Simd, i16x16, prelude::*};
use std::ops::ControlFlow;

const LANES: usize = 16;
const STEP_WORK: u64 = 6;
const STEPS_BETWEEN_POLLS: u64 = 1 << 12;

type Lanes = [i16; LANES];

/// What is wanted of the lines, beside the bounds.
#[derive(Default)]
pub(super) struct Wanted<'a> {
    /// Columns that must have symbol 0, and symbol 1.
    pub zeros: u64,
    pub ones: u64,
    /// Columns whose symbol is at most that of the column before.
    pub joined: u64,
    /// No line is greater than this one.
    pub greatest: Option<&'a [u8]>,
}

pub(super) struct Solutions {
    kernel: Kernel,
    width: usize,
    symbols: usize,
    /// Whether symbols first appear in decreasing order, from the top.
    is_normalized: bool,
    blocks: usize,
    /// By column, symbol and block.
    weights: Vec<Lanes>,
    /// By column and block: the least and the greatest weight so far, after that column.
    ranges: Vec<[Lanes; 2]>,
}

impl Solutions {
    pub fn new(kernel: Kernel, shape: &Shape, bounds: &[Bound]) -> Self {
        let (width, symbols, blocks) = (shape.width, shape.symbols, bounds.len().div_ceil(LANES));
        let mut weights = vec![[0; LANES]; width * symbols * blocks];
        let mut ranges = vec![[[0; LANES]; 2]; width * blocks];
        for (number, bound) in bounds.iter().enumerate() {
            let (block, lane) = (number / LANES, number % LANES);
            for part in &bound.parts {
                let mut columns = part.columns;
                while columns != 0 {
                    let column = 63 - columns.trailing_zeros() as usize;
                    weights[(column * symbols + part.word + 1) * blocks + block][lane] =
                        part.weight as i16;
                    columns &= columns - 1;
                }
            }
            let last = &mut ranges[(width - 1) * blocks + block];
            (last[0][lane], last[1][lane]) = (bound.low as i16, bound.high as i16);
        }
        for at in (blocks..width * blocks).rev() {
            let (mut least, mut most) = ([0; LANES], [0; LANES]);
            for symbol in 1..symbols {
                let own = &weights[(at / blocks * symbols + symbol) * blocks + at % blocks];
                least = std::array::from_fn(|lane| own[lane].min(least[lane]));
                most = std::array::from_fn(|lane| own[lane].max(most[lane]));
            }
            let less =
                |own: &Lanes, rest: &Lanes| std::array::from_fn(|lane| own[lane] - rest[lane]);
            ranges[at - blocks] = [less(&ranges[at][0], &most), less(&ranges[at][1], &least)];
        }
        spend((width * (bounds.len() + 8 * blocks * symbols)) as u64);
        Self {
            kernel,
            width,
            symbols,
            is_normalized: shape.renames_symbols(),
            blocks,
            weights,
            ranges,
        }
    }

    /// Returns whether it came to the end, within `budget` steps.
    pub fn for_each(
        &self,
        wanted: &Wanted<'_>,
        budget: u64,
        visit: &mut dyn FnMut(&[u8]) -> ControlFlow<()>,
    ) -> bool {
        dispatch!(self.kernel.level, |simd| self.search(simd, wanted, budget, visit))
    }

    /// `entries[column]` is one more than the next symbol to try there. `unseen[column]` is the
    /// greatest symbol that no earlier column has, and `tied` columns agree with the greatest line.
    #[inline(always)]
    fn search<S: Simd>(
        &self,
        simd: S,
        wanted: &Wanted<'_>,
        budget: u64,
        visit: &mut dyn FnMut(&[u8]) -> ControlFlow<()>,
    ) -> bool {
        let (blocks, top) = (self.blocks, self.symbols as u8 - 1);
        let mut sums = vec![[0; LANES]; (self.width + 1) * blocks];
        let (mut entries, mut unseen) = ([0u8; LONGEST], [0u8; LONGEST + 1]);
        unseen[0] = if self.is_normalized { top } else { 0 };
        let (mut column, mut tied, mut is_entering, mut steps) = (0, 0, true, 0);
        loop {
            if std::mem::take(&mut is_entering) {
                let mut most = if wanted.zeros & bit(column) != 0 { 0 } else { top };
                if wanted.joined & bit(column) != 0 {
                    most = most.min(entries[column - 1]);
                }
                if let Some(greatest) = wanted.greatest.filter(|_| tied == column) {
                    most = most.min(greatest[column]);
                }
                entries[column] = most + 1;
            }
            if entries[column] <= unseen[column].max(u8::from(wanted.ones & bit(column) != 0)) {
                if column == 0 {
                    return true;
                }
                column -= 1;
                continue;
            }
            entries[column] -= 1;
            let symbol = entries[column];
            steps += 1;
            if steps % STEPS_BETWEEN_POLLS == 0 {
                spend(STEPS_BETWEEN_POLLS * (STEP_WORK + blocks as u64));
                poll();
                if steps > budget {
                    return false;
                }
            }
            tied = tied.min(column);
            let (before, after) = sums[column * blocks..].split_at_mut(blocks);
            let weights = &self.weights[(column * self.symbols + usize::from(symbol)) * blocks..];
            if !add_within(simd, before, weights, &self.ranges[column * blocks..], after) {
                continue;
            }
            if tied == column && wanted.greatest.is_some_and(|own| own[column] == symbol) {
                tied += 1;
            }
            unseen[column + 1] = unseen[column] - u8::from(symbol == unseen[column] && symbol > 0);
            if column + 1 < self.width {
                (column, is_entering) = (column + 1, true);
            } else if visit(&entries[..self.width]).is_break() {
                return false;
            }
        }
    }
}

#[inline(always)]
fn add_within<S: Simd>(
    simd: S,
    sums: &[Lanes],
    weights: &[Lanes],
    ranges: &[[Lanes; 2]],
    after: &mut [Lanes],
) -> bool {
    let load = |lanes: &Lanes| i16x16::load_array_ref(simd, lanes);
    for (((sum, weight), [low, high]), after) in sums.iter().zip(weights).zip(ranges).zip(after) {
        let own = load(sum) + load(weight);
        if (own.simd_lt(load(low)) | own.simd_gt(load(high))).any_true() {
            return false;
        }
        own.store_array(after);
    }
    true
}
