//! The canonical test of a 0/1 matrix with one more row, with a vector lane for each such row.
//!
//! A row is a word whose highest bit is the first column. As in `canon/bit_grid.rs`, rows are
//! searched and columns stay in cells, and a row ties when it has the target's number of ones in
//! each cell. The lanes share their father, and so most of the search.
//!
//! ```text
//! at a depth: compare every unused row with the matrix's own, cell by cell, in all tied lanes
//!             greater: the lane is beaten
//!     for each row that ties in a lane that is not beaten: split the cells by it, and go down
//! ```
//!
//! On entry the father is canonical, and each new row is sorted within the father's cells. On entry
//! to a depth, the chosen rows sort to the matrix's own first rows in every tied lane.

use fearless_simd::{Simd, prelude::*};

/// Only equal rows prune the search, so it may try every order of these.
pub(super) const MOST_ROWS: usize = 8;
pub(super) const MOST_COLUMNS: usize = 32;

#[derive(Clone, Copy)]
struct Level<V, M> {
    /// The columns of each cell, in each lane.
    cells: [V; MOST_COLUMNS],
    /// The ones that the matrix's own row has in each cell.
    targets: [V; MOST_COLUMNS],
    cell_count: usize,
    /// The cells in which that row has a one, and those in which it has a zero.
    with_ones: u32,
    with_zeros: u32,
    /// For each row, the lanes in which it ties here.
    tied: [M; MOST_ROWS],
    unused: u32,
    untried: u32,
}

pub(super) struct RowTest<S: Simd, V: SimdInt<S>, N> {
    simd: S,
    /// Turns a row into a lane.
    narrow: N,
    levels: [Level<V, V::Mask>; MOST_ROWS],
    rows: [V; MOST_ROWS],
    /// The father's rows, and the cells that they leave.
    height: usize,
    cells: [u32; MOST_COLUMNS + 1],
}

impl<S: Simd, V: SimdInt<S>, N: Fn(u32) -> V::Element> RowTest<S, V, N> {
    #[inline(always)]
    pub fn new(simd: S, narrow: N) -> Self {
        let zero = V::splat(simd, narrow(0));
        let level = Level {
            cells: [zero; MOST_COLUMNS],
            targets: [zero; MOST_COLUMNS],
            cell_count: 0,
            with_ones: 0,
            with_zeros: 0,
            tied: [V::Mask::splat(simd, false); MOST_ROWS],
            unused: 0,
            untried: 0,
        };
        Self {
            simd,
            narrow,
            levels: [level; MOST_ROWS],
            rows: [zero; MOST_ROWS],
            height: 0,
            cells: [0; _],
        }
    }

    #[inline(always)]
    fn splat(&self, word: u32) -> V {
        V::splat(self.simd, (self.narrow)(word))
    }

    /// Follows the father's own order of rows. Returns the last column of each cell that it leaves.
    #[inline(always)]
    pub fn set_father(&mut self, rows: &[u32], all_columns: u32) -> u32 {
        let (mut count, mut finer) = (1, [0; MOST_COLUMNS + 1]);
        (self.height, self.cells[0], self.levels[0].cells[0]) =
            (rows.len(), all_columns, self.splat(all_columns));
        for (depth, &row) in rows.iter().enumerate() {
            let (mut next, mut with_ones, mut with_zeros) = (0, 0, 0);
            for index in 0..count {
                let (ones, zeros) = (self.cells[index] & row, self.cells[index] & !row);
                self.levels[depth].targets[index] = self.splat(ones.count_ones());
                finer[next] = ones;
                next += usize::from(ones != 0);
                finer[next] = zeros;
                next += usize::from(zeros != 0);
                with_ones |= u32::from(ones != 0) << index;
                with_zeros |= u32::from(zeros != 0) << index;
            }
            self.rows[depth] = self.splat(row);
            let level = &mut self.levels[depth];
            (level.cell_count, level.with_ones, level.with_zeros) = (count, with_ones, with_zeros);
            (self.cells, count) = (finer, next);
        }
        self.levels[self.height].cell_count = count;
        self.cells[..count].iter().fold(0, |ends, cell| ends | cell & cell.wrapping_neg())
    }

    /// Keeps the `new_rows` that make a canonical matrix.
    #[inline(always)]
    pub fn retain_canonical(&mut self, new_rows: &mut Vec<u32>) {
        let (count, mut kept) = (new_rows.len(), 0);
        new_rows.resize(count.next_multiple_of(V::LEN), 0);
        for start in (0..count).step_by(V::LEN) {
            let some = &new_rows[start..start + V::LEN];
            self.rows[self.height] = V::from_fn(self.simd, |lane| (self.narrow)(some[lane]));
            let lanes = u64::MAX >> (64 - (count - start).min(V::LEN));
            let mut canonical = self.unbeaten(V::Mask::from_bitmask(self.simd, lanes)).to_bitmask();
            while canonical != 0 {
                new_rows[kept] = new_rows[start + canonical.trailing_zeros() as usize];
                (kept, canonical) = (kept + 1, canonical & (canonical - 1));
            }
        }
        new_rows.truncate(kept);
    }

    #[inline(always)]
    fn unbeaten(&mut self, mut alive: V::Mask) -> V::Mask {
        let height = self.height % MOST_ROWS;
        for index in 0..self.levels[height].cell_count {
            let ones = self.rows[height] & self.splat(self.cells[index]);
            self.levels[height].targets[index % MOST_COLUMNS] = ones.count_ones();
        }
        let (mut depth, mut tied, mut unused) = (0, alive, (2 << height) - 1);
        loop {
            alive = self.compare(depth, unused, tied, alive);
            if depth == height {
                self.levels[depth].untried = 0;
            }
            let row = loop {
                let level = &mut self.levels[depth % MOST_ROWS];
                if level.untried == 0 {
                    let Some(above) = depth.checked_sub(1) else { return alive };
                    depth = above;
                    continue;
                }
                let row = level.untried.trailing_zeros() as usize % MOST_ROWS;
                level.untried &= level.untried - 1;
                (tied, unused) = (level.tied[row] & alive, level.unused & !(1 << row));
                if tied.any_true() {
                    break row;
                }
            };
            self.split(depth, self.rows[row]);
            depth += 1;
        }
    }

    /// Notes the rows that tie at this depth, and returns the lanes that are still `alive`.
    #[inline(always)]
    fn compare(
        &mut self,
        depth: usize,
        unused: u32,
        lanes: V::Mask,
        mut alive: V::Mask,
    ) -> V::Mask {
        let (level, mut left) = (&mut self.levels[depth % MOST_ROWS], unused);
        let (mut untried, mut before) = (0, None);
        while left != 0 {
            let index = left.trailing_zeros() as usize % MOST_ROWS;
            let row = self.rows[index];
            // Equal rows are neighbours, and are chosen in their own order.
            let mut tied = before.map_or(lanes, |before| lanes & !row.simd_eq(before));
            for cell in 0..level.cell_count {
                let ones = (row & level.cells[cell % MOST_COLUMNS]).count_ones();
                let target = level.targets[cell % MOST_COLUMNS];
                alive &= !(tied & ones.simd_gt(target));
                tied &= ones.simd_eq(target);
            }
            level.tied[index] = tied;
            untried |= u32::from(tied.any_true()) << index;
            (left, before) = (left & (left - 1), Some(row));
        }
        (level.unused, level.untried) = (unused, untried);
        alive
    }

    /// A row that ties leaves cells of the same sizes as the matrix's own row does.
    #[inline(always)]
    fn split(&mut self, depth: usize, row: V) {
        let [level, below, ..] = &mut self.levels[depth..] else { unreachable!("a row is left") };
        let mut next = 0;
        for index in 0..level.cell_count {
            let cell = level.cells[index % MOST_COLUMNS];
            below.cells[next % MOST_COLUMNS] = cell & row;
            next += (level.with_ones >> index & 1) as usize;
            if let Some(slot) = below.cells.get_mut(next) {
                *slot = cell & !row;
            }
            next += (level.with_zeros >> index & 1) as usize;
        }
    }
}
