//! Lines as words, and linear bounds on them.

use super::shape::MOST_SYMBOLS;
use std::cmp::Ordering;

/// For each symbol, the columns that have it. The first column is the highest bit.
pub(super) type Line = [u64; MOST_SYMBOLS];

#[inline(always)]
pub(super) fn bit(column: usize) -> u64 {
    1 << (63 - column)
}

pub(super) fn line_of(entries: &[u8]) -> Line {
    let mut line = [0; MOST_SYMBOLS];
    (0..).zip(entries).for_each(|(column, &entry)| line[usize::from(entry)] |= bit(column));
    line
}

/// The symbol in a column. `masks` has the words of the symbols from 1 on, as lists keep them.
#[inline(always)]
pub(super) fn symbol(masks: &[u64], column: usize) -> u8 {
    masks.iter().position(|mask| mask & bit(column) != 0).map_or(0, |at| at as u8 + 1)
}

/// In lexicographic order.
pub(super) fn compare(first: &[u64], second: &[u64]) -> Ordering {
    match first.iter().zip(second).fold(0, |all, (one, other)| all | one ^ other) {
        0 => Ordering::Equal,
        differences => {
            let column = differences.leading_zeros() as usize;
            symbol(first, column).cmp(&symbol(second, column))
        }
    }
}

/// Whether no column of `joined` has a greater symbol than the one before it.
#[inline(always)]
pub(super) fn is_sorted(masks: &[u64], joined: u64) -> bool {
    let mut at_least = 0;
    masks.iter().rev().all(|mask| {
        at_least |= mask;
        at_least & joined & !(at_least >> 1) == 0
    })
}

/// Some columns, which weigh this much each if they have a symbol above 0.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// The symbol, less one.
    pub word: usize,
    pub columns: u64,
    pub weight: i32,
}

/// The weight of a line is from `low` to `high`.
#[derive(Clone)]
pub(super) struct Bound {
    pub parts: Vec<Part>,
    pub low: i32,
    pub high: i32,
}

impl Bound {
    #[inline(always)]
    pub fn holds(&self, masks: &[u64]) -> bool {
        let mut weight = 0;
        for part in &self.parts {
            weight += part.weight * (masks[part.word] & part.columns).count_ones() as i32;
        }
        self.low <= weight && weight <= self.high
    }
}

/// Keeps the lines of a list, `stride` words each, that satisfy every bound.
#[inline(always)]
pub(super) fn retain(list: &mut Vec<u64>, stride: usize, bounds: &[Bound]) {
    for bound in bounds {
        let mut kept = 0;
        if stride == 1 {
            for index in 0..list.len() {
                list[kept] = list[index];
                kept += usize::from(bound.holds(&[list[index]]));
            }
        } else {
            for start in (0..list.len()).step_by(stride) {
                if bound.holds(&list[start..start + stride]) {
                    list.copy_within(start..start + stride, kept);
                    kept += stride;
                }
            }
        }
        list.truncate(kept);
    }
}
