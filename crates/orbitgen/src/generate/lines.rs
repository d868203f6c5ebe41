//! A matrix as a multiset of its lines, under the small group that moves the entries of a line.
//!
//! The greatest matrix has its rows in decreasing order. So with the kinds of row in that order,
//! counting rows keeps the order of matrices. Counting columns does not, but few rows are quickly
//! put in their best order afterwards.

use super::Order;
use crate::error::Result;
use crate::group::Group;
use crate::group::chain::symmetric_generators;
use crate::kernel::BLOCK;
use crate::perm::Perm;

/// With more kinds of line than this, the vectors of their counts are too long to gain anything.
const MOST_KINDS: usize = 256;
const MOST_ROWS_TO_ORDER: usize = 4;

pub(super) struct Lines {
    /// The number of lines, and the entries of each.
    pub count: usize,
    width: usize,
    /// The number of values, and the greatest.
    base: usize,
    highest: u8,
    /// For each kind, what is written for it, repeated to fill a block: its line, or if there are
    /// `orders`, its entry in one row after another.
    patterns: Vec<[u8; BLOCK]>,
    /// If the lines are the columns of a greatest matrix: each order of the rows, on the kinds.
    orders: Vec<Perm>,
    /// The points of the lines end to end, unless they are written in the vector's own order.
    pub points: Option<Vec<usize>>,
}

impl Lines {
    /// `cells` has the points row by row. Without an `order`, any form will do.
    pub fn new(
        (cells, columns): (Vec<usize>, usize),
        (lowest, highest): (u8, u8),
        order: Option<Order>,
    ) -> Option<Self> {
        let (rows, base) = (cells.len() / columns, usize::from(highest - lowest) + 1);
        (order.is_none() || cells.is_sorted()).then_some(())?;
        let is_reordered =
            order == Some(Order::Any) && rows <= MOST_ROWS_TO_ORDER && rows < columns;
        let is_turned = order.is_none() && rows < columns;
        let (count, width) =
            if is_turned || is_reordered { (columns, rows) } else { (rows, columns) };
        let kinds =
            base.checked_pow(width as u32).filter(|&kinds| kinds <= MOST_KINDS && count < 256)?;
        let turned = || (0..cells.len()).map(|at| cells[at % rows * columns + at / rows]).collect();
        let points = Some(if is_turned { turned() } else { cells }).filter(|all| !all.is_sorted());
        let mut lines =
            Self { count, width, base, highest, patterns: vec![], orders: vec![], points };
        if is_reordered {
            let entry = |at: usize| [lines.entry(at % kinds, at / kinds); BLOCK];
            lines.patterns = (0..kinds * width).map(entry).collect();
            lines.orders =
                all_orders(width).iter().map(|each| lines.on_kinds(each).inverse()).collect();
        } else {
            let line = |kind| std::array::from_fn(|at| lines.entry(kind, at % width));
            lines.patterns = (0..kinds).map(line).collect();
        }
        Some(lines)
    }

    fn kinds(&self) -> usize {
        self.base.pow(self.width as u32)
    }

    /// Digit k of a kind's number is what entry k lacks of the greatest value.
    fn entry(&self, kind: usize, place: usize) -> u8 {
        self.highest - (kind / self.base.pow((self.width - 1 - place) as u32) % self.base) as u8
    }

    /// Takes a kind to the one whose entry k is its own entry `places[k]`.
    fn on_kinds(&self, places: &[usize]) -> Perm {
        Perm::from_fn(self.kinds(), |kind| {
            let digits =
                places.iter().map(|&place| usize::from(self.highest - self.entry(kind, place)));
            digits.fold(0, |number, digit| number * self.base + digit)
        })
    }

    pub fn group(&self) -> Result<Group> {
        let generators = symmetric_generators(self.width, &Vec::from_iter(0..self.width));
        let moved = |each: &Perm| self.on_kinds(&Vec::from_iter(each.inverse().images()));
        Group::new(self.kinds(), generators.iter().map(moved).collect())
    }

    /// The matrices for a batch of `counts`, end to end.
    pub fn decode(&self, counts: &[u8]) -> Vec<u8> {
        let (length, kinds) = (self.count * self.width, self.kinds());
        let matrices = counts.len() / kinds;
        let (mut all, mut ordered) = (vec![0; length * matrices + BLOCK], vec![0; kinds]);
        for (counts, start) in counts.chunks(kinds).zip((0..).step_by(length)) {
            if self.orders.is_empty() {
                spell_out(counts, &self.patterns, self.width, &mut all[start..]);
                continue;
            }
            let best = self.best_order(counts).images();
            ordered.iter_mut().zip(best).for_each(|(count, kind)| *count = counts[kind]);
            for (row, entries) in self.patterns.chunks(kinds).enumerate() {
                spell_out(&ordered, entries, 1, &mut all[start + row * self.count..]);
            }
        }
        all.truncate(length * matrices);
        all
    }

    /// The order of the rows that makes the matrix greatest, once its columns are sorted.
    ///
    /// The first rows are greater where more columns start with greater entries. Orders with the
    /// same first rows are neighbours, so one of each run stands for it.
    fn best_order(&self, counts: &[u8]) -> &Perm {
        let (mut tied, mut run, mut span) = (1u32, self.orders.len(), counts.len());
        for choices in (1..=self.width).rev() {
            (run, span) = (run / choices, span / self.base);
            let mut open = (0..choices).fold(0, |all, choice| all | tied << (choice * run));
            for start in (0..counts.len()).step_by(span) {
                if open.is_power_of_two() {
                    break;
                }
                let (mut most, mut left) = (0, std::mem::take(&mut open));
                while left != 0 {
                    let kinds = &self.orders[left.trailing_zeros() as usize].0[start..start + span];
                    let columns: u8 = kinds.iter().map(|&kind| counts[usize::from(kind)]).sum();
                    let own = if columns >= most { left & left.wrapping_neg() } else { 0 };
                    open = own | if columns <= most { open } else { 0 };
                    (most, left) = (most.max(columns), left & (left - 1));
                }
            }
            tied = open;
        }
        &self.orders[tied.trailing_zeros() as usize]
    }
}

/// In lexicographic order.
fn all_orders(size: usize) -> Vec<Vec<usize>> {
    let longer = |start: Vec<usize>| {
        let unused = Vec::from_iter((0..size).filter(|next| !start.contains(next)));
        unused.into_iter().map(move |next| [&start[..], &[next]].concat())
    };
    (0..size).fold(vec![Vec::new()], |starts, _| starts.into_iter().flat_map(longer).collect())
}

/// Writes whole blocks, so `lines` needs one to spare.
fn spell_out(counts: &[u8], patterns: &[[u8; BLOCK]], width: usize, lines: &mut [u8]) {
    let (mut start, step) = (0, BLOCK / width * width);
    let mut write = |count: u8, pattern: &[u8; BLOCK]| {
        let end = start + usize::from(count) * width;
        lines[start..start + BLOCK].copy_from_slice(pattern);
        while start + BLOCK < end {
            start += step;
            lines[start..start + BLOCK].copy_from_slice(pattern);
        }
        start = end;
    };
    // With few patterns it is quicker to write each, and overwrite it, than to pick those that occur.
    if counts.len() <= 16 {
        return counts.iter().zip(patterns).for_each(|(&count, pattern)| write(count, pattern));
    }
    for (counts, patterns) in counts.chunks(64).zip(patterns.chunks(64)) {
        let mut present = nonzero(counts);
        while present != 0 {
            let kind = present.trailing_zeros() as usize;
            write(counts[kind], &patterns[kind]);
            present &= present - 1;
        }
    }
}

/// A bit for each of up to 64 bytes that is not zero.
fn nonzero(bytes: &[u8]) -> u64 {
    const LOW: u64 = u64::from_ne_bytes([0x7f; 8]);
    let (words, rest) = bytes.as_chunks::<8>();
    let last = rest.iter().rev().fold(0, |bits, &byte| bits << 1 | u64::from(byte != 0));
    words.iter().rev().map(|&word| u64::from_le_bytes(word)).fold(last, |bits, word| {
        // The product gathers the top bit of each byte.
        let tops = (((word & LOW) + LOW) | word) & !LOW;
        bits << 8 | tops.wrapping_mul(0x0002_0408_1020_4081) >> 56
    })
}
