//! A growing row space modulo a prime, which tells which new rows are independent.
//!
//! Columns are reordered so that the pivots come first. The rows are kept in blocks, each the
//! identity on its own pivots and zero before them, so reducing a batch is one matrix product
//! for each block.

use crate::kernel::modular::{Field, TILE_COLUMNS, TILE_ROWS};
use rayon::prelude::*;

/// Rows reduced together, so that the stored blocks are read from memory once for all of them.
pub(crate) const BATCH_ROWS: usize = 96;
/// New rows are eliminated against one another in runs of at most this many, without blocking.
const PLAIN_ROWS: usize = 8;
/// A thread takes at least this many products at a time.
const LEAST_PARALLEL_WORK: usize = 4 << 20;

struct Block {
    pivots: std::ops::Range<usize>,
    /// The columns from the tile that holds the end of the pivots, as `subtract_product` wants them.
    panels: Vec<[f64; TILE_COLUMNS]>,
}

impl Block {
    fn new(pivots: std::ops::Range<usize>, rows: &[Vec<f64>]) -> Self {
        let tiles = pivots.end / TILE_COLUMNS..rows[0].len() / TILE_COLUMNS;
        Self {
            pivots,
            panels: tiles
                .flat_map(|tile| rows.iter().map(move |row| row.as_chunks().0[tile]))
                .collect(),
        }
    }

    fn swap_columns(&mut self, first: usize, second: usize) {
        let (rows, start) = (self.pivots.len(), self.pivots.end / TILE_COLUMNS);
        let cell = |row: usize, column: usize| {
            ((column / TILE_COLUMNS - start) * rows + row) * TILE_COLUMNS + column % TILE_COLUMNS
        };
        (0..rows).for_each(|row| {
            self.panels.as_flattened_mut().swap(cell(row, first), cell(row, second))
        });
    }

    /// Clears the block's pivot columns in `rows`, which come in whole tiles.
    fn reduce(&self, field: Field, rows: &mut [f64], width: usize) {
        let of_tile =
            |tile: &[f64], pivot: usize| std::array::from_fn(|row| tile[row * width + pivot]);
        let factors: Vec<[f64; TILE_ROWS]> = rows
            .chunks(TILE_ROWS * width)
            .flat_map(|tile| self.pivots.clone().map(move |pivot| of_tile(tile, pivot)))
            .collect();
        field.subtract_product(rows, width, &factors, &self.panels);
        rows.chunks_mut(width).for_each(|row| row[self.pivots.clone()].fill(0.0));
    }
}

pub(crate) struct Echelon {
    field: Field,
    /// Which of the caller's columns each of ours is. Padding comes last.
    columns: Vec<usize>,
    blocks: Vec<Block>,
    pub rank: usize,
}

impl Echelon {
    pub fn new(field: Field, columns: usize) -> Self {
        Self {
            field,
            columns: (0..columns.next_multiple_of(TILE_COLUMNS)).collect(),
            blocks: Vec::new(),
            rank: 0,
        }
    }

    /// Adds, in order, each row that is independent of all before it, until the rank is `most`.
    /// Returns their indices.
    pub fn extend(&mut self, rows: &[Vec<f64>], most: usize) -> Vec<usize> {
        let (field, width) = (self.field, self.columns.len());
        let ours = |row: &Vec<f64>| {
            self.columns.iter().map(|&column| row.get(column).copied().unwrap_or(0.0)).collect()
        };
        let mut rows: Vec<Vec<f64>> = rows.iter().map(ours).collect();
        let work = (self.rank * width).max(1);
        let share = rows
            .len()
            .div_ceil(rayon::current_num_threads())
            .max(LEAST_PARALLEL_WORK / work)
            .max(1);
        rows.par_chunks_mut(share).for_each(|rows| reduce_by(field, &self.blocks, rows));
        let (start, mut accepted) = (self.rank, Vec::new());
        let all = 0..rows.len();
        self.eliminate(&mut rows, all, most, &mut accepted);
        if !accepted.is_empty() {
            let kept: Vec<Vec<f64>> =
                accepted.iter().map(|&index| std::mem::take(&mut rows[index])).collect();
            self.blocks.push(Block::new(start..self.rank, &kept));
        }
        accepted
    }

    /// Brings the independent rows of `range` to the identity on their pivots, by halves.
    fn eliminate(
        &mut self,
        rows: &mut [Vec<f64>],
        range: std::ops::Range<usize>,
        most: usize,
        accepted: &mut Vec<usize>,
    ) {
        let (field, first_new) = (self.field, accepted.len());
        if range.len() <= PLAIN_ROWS {
            for index in range.clone() {
                let Some(pivot) = (self.rank..self.columns.len())
                    .find(|&column| self.rank < most && rows[index][column] != 0.0)
                else {
                    continue;
                };
                self.move_to_front(pivot, rows);
                let (mut row, pivot) = (std::mem::take(&mut rows[index]), self.rank);
                let inverse = field.power(row[pivot], field.prime - 2);
                field.scale(&mut row[pivot..], inverse);
                for other in accepted[first_new..].iter().copied().chain(index + 1..range.end) {
                    let factor = rows[other][pivot];
                    field.subtract_multiple(&mut rows[other][pivot..], factor, &row[pivot..]);
                }
                rows[index] = row;
                accepted.push(index);
                self.rank += 1;
            }
            return;
        }
        let middle = range.start + range.len() / 2;
        self.eliminate(rows, range.start..middle, most, accepted);
        let early = accepted[first_new..].to_vec();
        self.clear(rows, &early, &Vec::from_iter(middle..range.end));
        self.eliminate(rows, middle..range.end, most, accepted);
        self.clear(rows, &accepted[first_new + early.len()..], &early);
    }

    /// Clears the latest pivots, which are those of the rows `sources`, from the rows `targets`.
    fn clear(&self, rows: &mut [Vec<f64>], sources: &[usize], targets: &[usize]) {
        let take = |rows: &mut [Vec<f64>], indices: &[usize]| {
            indices.iter().map(|&index| std::mem::take(&mut rows[index])).collect::<Vec<_>>()
        };
        if !sources.is_empty() && !targets.is_empty() {
            let (pivot_rows, mut reduced) = (take(rows, sources), take(rows, targets));
            reduce_by(
                self.field,
                &[Block::new(self.rank - sources.len()..self.rank, &pivot_rows)],
                &mut reduced,
            );
            sources
                .iter()
                .chain(targets)
                .zip(pivot_rows.into_iter().chain(reduced))
                .for_each(|(&index, row)| rows[index] = row);
        }
    }

    fn move_to_front(&mut self, column: usize, rows: &mut [Vec<f64>]) {
        if column != self.rank {
            self.columns.swap(self.rank, column);
            rows.iter_mut().for_each(|row| row.swap(self.rank, column));
            self.blocks.iter_mut().for_each(|block| block.swap_columns(self.rank, column));
        }
    }
}

fn reduce_by(field: Field, blocks: &[Block], rows: &mut [Vec<f64>]) {
    let (width, mut tiles) = (rows[0].len(), rows.concat());
    tiles.resize(rows.len().next_multiple_of(TILE_ROWS) * width, 0.0);
    blocks.iter().for_each(|block| block.reduce(field, &mut tiles, width));
    rows.iter_mut()
        .zip(tiles.chunks(width))
        .for_each(|(row, reduced)| row.copy_from_slice(reduced));
}
