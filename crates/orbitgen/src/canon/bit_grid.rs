//! The canonical test for 0/1 matrices of up to 64 rows and columns, with a word for each row.
//!
//! As in `grid`, rows are searched and columns stay in cells. Sorting a row within the cells only
//! needs the number of its ones in each, so a row ties when those counts are the target's.
//!
//! ```text
//! follow the matrix's own order of rows, and note the cells and counts at each depth
//! for each depth, deepest first, and each other row that ties there and is least in its orbit:
//!     search the orders that go on from it, until one is greater or one ties to the end
//! ```
//!
//! A tie to the end is an automorphism, and the rest of that branch repeats one that is done.
//!
//! With signs, rows and columns may also be complemented. The first row chosen settles the columns,
//! since it must become all ones. Row r + 32 is then the complement of row r.

use crate::control::poll_at;
use crate::group::partition::Partition;
use crate::strategy::Strategy;

pub(super) const MOST: usize = 64;
const SIGN: usize = MOST / 2;
/// Only the first branches are pruned by automorphisms, so a long search is left to `grid`, which
/// knows no signs.
const MOST_NODES: u64 = 200_000;

enum End {
    Beaten,
    Tied,
    GivenUp,
}

#[derive(Clone, Default)]
pub(super) struct BitGrid {
    /// Without the zero rows at the end.
    rows: Vec<u64>,
    /// For each row, the equal rows before it. They are chosen in their own order.
    equals: Vec<u64>,
    /// Where each depth starts in `cells` and `counts`.
    starts: Vec<usize>,
    cells: Vec<u64>,
    counts: Vec<u32>,
    chosen: Vec<usize>,
    /// With signs, all the columns; and those that the first row complements.
    signs: u64,
    flipped: u64,
    pub nodes: u64,
}

pub(super) fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (set != 0).then(|| set.trailing_zeros() as usize);
        set &= set.wrapping_sub(1);
        first
    })
}

/// The numbers below `count`.
pub(super) fn first(count: usize) -> u64 {
    u64::MAX.checked_shr(64 - count as u32).unwrap_or(0)
}

impl BitGrid {
    /// `None` if the search is given up.
    #[inline(always)]
    pub fn is_canonical(&mut self, matrix: &[u32], width: usize) -> Option<bool> {
        Strategy::BitGrid.ran();
        self.read(matrix, width, 0);
        self.test(width)
    }

    /// The same with signs, for at most 32 rows.
    #[inline(always)]
    pub fn is_canonical_with_signs(&mut self, matrix: &[u32], width: usize) -> Option<bool> {
        self.read(matrix, width, first(width));
        if self.rows.first().is_some_and(|&row| row != self.signs) {
            Some(false)
        } else {
            self.test(width)
        }
    }

    #[inline(always)]
    fn test(&mut self, width: usize) -> Option<bool> {
        if !self.follow_own_order(width) {
            return Some(false);
        }
        let (height, mut own) = (self.rows.len(), [0; MOST]);
        for depth in (0..height).rev() {
            let Some(tied) = self.tied(depth, first(height) & !first(depth)) else {
                return Some(false);
            };
            own[depth] =
                if depth == 0 && self.signs != 0 { first(height) } else { tied } & !(1 << depth);
        }
        let mut orbits = Partition::discrete(MOST);
        let sign = if self.signs == 0 { 0 } else { SIGN };
        for depth in (0..height).rev() {
            if depth == 0 {
                (0..height).for_each(|row| _ = orbits.join(row, row ^ sign));
            }
            for row in members(own[depth]) {
                match if orbits.least(row) == row { self.search(depth, row) } else { None } {
                    Some(End::Beaten) => return Some(false),
                    Some(End::GivenUp) => return None,
                    Some(End::Tied) => (depth..height).for_each(|each| {
                        orbits.join(each, self.chosen[each]);
                        orbits.join(each ^ sign, self.chosen[each] ^ sign);
                    }),
                    None => {}
                }
            }
        }
        Some(true)
    }

    #[inline(always)]
    fn read(&mut self, matrix: &[u32], width: usize, signs: u64) {
        let word = |row: &[u32]| {
            row.iter().zip(0..).fold(0, |word, (&entry, at)| word | u64::from(entry) << at)
        };
        self.rows.clear();
        self.rows.extend(matrix.chunks(width).map(word));
        self.rows.truncate(
            self.rows.iter().rposition(|&row| row | signs != 0).map_or(0, |last| last + 1),
        );
        let rows = &self.rows;
        let equals = |row: usize| {
            (0..row).fold(0, |set, other| set | u64::from(rows[other] == rows[row]) << other)
        };
        self.equals.clear();
        self.equals.extend((0..rows.len()).map(equals));
        self.chosen.resize(rows.len(), 0);
        (self.signs, self.flipped, self.nodes) = (signs, 0, 0);
    }

    /// The row itself, of a row that may be complemented.
    #[inline(always)]
    fn unsigned(&self, row: usize) -> usize {
        if self.signs == 0 { row } else { row % SIGN }
    }

    #[inline(always)]
    fn bits(&self, row: usize) -> u64 {
        self.rows[self.unsigned(row)] ^ self.flipped ^ if row >= SIGN { self.signs } else { 0 }
    }

    /// False if a row is not sorted within the cells.
    #[inline(always)]
    fn follow_own_order(&mut self, width: usize) -> bool {
        let Self { rows, starts, cells, counts, .. } = self;
        starts.clear();
        cells.clear();
        counts.clear();
        starts.push(0);
        cells.push(first(width));
        for &row in rows.iter() {
            let own = starts[starts.len() - 1]..cells.len();
            starts.push(cells.len());
            for index in own {
                let (ones, zeros) = (cells[index] & row, cells[index] & !row);
                if zeros != 0 && ones > zeros & zeros.wrapping_neg() {
                    return false;
                }
                counts.push(ones.count_ones());
                cells.extend([ones, zeros].into_iter().filter(|&part| part != 0));
            }
        }
        true
    }

    /// The `unused` rows that tie at this depth, or `None` if one is greater.
    #[inline(always)]
    fn tied(&self, depth: usize, unused: u64) -> Option<u64> {
        let own = self.starts[depth]..self.starts[depth + 1];
        let (cells, counts, mut tied) = (&self.cells[own.clone()], &self.counts[own], 0);
        let offered = if self.signs == 0 { unused } else { unused | unused << SIGN };
        for row in members(offered).filter(|&row| self.equals[self.unsigned(row)] & unused == 0) {
            let bits = self.bits(row);
            let pairs =
                cells.iter().zip(counts).map(|(cell, &count)| ((cell & bits).count_ones(), count));
            match pairs.into_iter().find(|(found, count)| found != count) {
                Some((found, count)) if found > count => return None,
                Some(_) => {}
                None => tied |= 1 << row,
            }
        }
        Some(tied)
    }

    /// Makes the cells of the next depth. The row must tie.
    #[inline(always)]
    fn split(&mut self, depth: usize, row: usize) {
        let (bits, mut next) = (self.bits(row), self.starts[depth + 1]);
        for index in self.starts[depth]..self.starts[depth + 1] {
            for part in [self.cells[index] & bits, self.cells[index] & !bits] {
                if part != 0 {
                    self.cells[next] = part;
                    next += 1;
                }
            }
        }
    }

    /// The orders that have the matrix's own rows before `top`, and then `row`. On entry the cells
    /// down to `top` are still those of the matrix's own order.
    #[inline(always)]
    fn search(&mut self, top: usize, row: usize) -> Option<End> {
        let (height, mut left) = (self.rows.len(), [0u64; MOST]);
        let (mut depth, mut unused) = (top, first(height) & !first(top));
        left[top] = 1 << row;
        if top == 0 && self.signs != 0 {
            self.flipped = self.rows[row] ^ self.signs;
        }
        loop {
            let Some(row) = members(left[depth]).next() else {
                depth = (depth > top).then(|| depth - 1)?;
                unused |= 1 << self.unsigned(self.chosen[depth]);
                continue;
            };
            (left[depth], self.chosen[depth], self.nodes) =
                (left[depth] & !(1 << row), row, self.nodes + 1);
            if depth + 1 == height || self.nodes > MOST_NODES && self.signs == 0 {
                return Some(if depth + 1 == height { End::Tied } else { End::GivenUp });
            }
            poll_at(self.nodes);
            self.split(depth, row);
            (depth, unused) = (depth + 1, unused & !(1 << self.unsigned(row)));
            let Some(tied) = self.tied(depth, unused) else { return Some(End::Beaten) };
            left[depth] = tied;
        }
    }
}
