//! Matrices under all permutations of their rows and columns.
//!
//! Once the order of the rows is chosen, the best order of the columns is found by sorting. So
//! only rows are searched, and columns stay in cells of those that the chosen rows cannot tell
//! apart. A search of the chain would try every ordering of each cell.

use super::bit_grid::{self, BitGrid};
use crate::control::poll_at;
use crate::group::chain::symmetric_generators;
use crate::group::geometry::{Proved, Shape};
use crate::group::partition::Partition;
use crate::kernel::row::{Row, Wide};
use crate::kernel::{Kernel, dispatch};
use crate::perm::Perm;
use crate::search::automorphisms::{Automorphisms, Live};
use crate::strategy::Strategy;
use std::cmp::{Ordering, Reverse};

/// With fewer columns their orderings are few, and the chain's search is quicker.
const FEWEST_COLUMNS: usize = 6;

/// A column, after the number of its cell.
type Column = (u16, u16);

#[derive(Clone)]
pub(crate) struct Grid {
    rows: usize,
    columns: usize,
    kernel: Kernel,
    bits: Box<BitGrid>,
    /// The work of the last search, in nodes of the chain's search.
    pub nodes: u64,
}

impl Grid {
    /// The shape, if the group is exactly that of a matrix stored row by row.
    pub fn of(kernel: Kernel, proved: &Proved) -> Option<Self> {
        let Shape::Matrix { cells, columns } = &proved.shape else { return None };
        let (rows, columns) = (cells.len() / columns, *columns);
        let pays = Strategy::Grid.is_chosen(true) && columns >= FEWEST_COLUMNS && cells.is_sorted();
        pays.then(|| Self { rows, columns, kernel, bits: Box::default(), nodes: 0 })
    }

    fn on_cells(&self, rows: &Perm, columns: &Perm) -> Perm {
        Perm::from_fn(self.rows * self.columns, |cell| {
            rows.at(cell / self.columns) * self.columns + columns.at(cell % self.columns)
        })
    }

    pub fn is_canonical(&mut self, matrix: &[u32]) -> bool {
        let fits = self.rows.max(self.columns) <= bit_grid::MOST
            && matrix.iter().fold(0, |all, entry| all | entry) <= 1;
        if fits && Strategy::BitGrid.is_chosen(true) {
            let verdict =
                dispatch!(self.kernel.level, |_simd| self.bits.is_canonical(matrix, self.columns));
            self.nodes = 2 * self.bits.nodes;
            if let Some(verdict) = verdict {
                return verdict;
            }
        }
        !self.search(matrix, true).is_beaten
    }

    pub fn best_element(&mut self, matrix: &[u32]) -> Perm {
        let (rows, columns) = self.search(matrix, false).best_orders;
        self.on_cells(&rows, &columns)
    }

    /// The factors of the order of a canonical matrix's stabiliser, and its generators.
    pub fn stabilizer(&mut self, matrix: &[u32]) -> (Vec<usize>, Vec<Perm>) {
        let search = self.search(matrix, true);
        let (rows, columns) = (Vec::from_iter(0..self.rows), Vec::from_iter(0..self.columns));
        let (mut factors, mut generators) = (
            search.orbit_sizes.clone(),
            Vec::from_iter(
                search.symmetries.iter().map(|(rows, columns)| self.on_cells(rows, columns)),
            ),
        );
        for run in rows.chunk_by(|&first, &second| search.row(first) == search.row(second)) {
            factors.extend(2..=run.len());
            generators.extend(
                symmetric_generators(self.rows, run)
                    .iter()
                    .map(|each| self.on_cells(each, &Perm::identity(self.columns))),
            );
        }
        for run in columns.chunk_by(|&first, &second| {
            matrix.chunks(self.columns).all(|row| row[first] == row[second])
        }) {
            factors.extend(2..=run.len());
            generators.extend(
                symmetric_generators(self.columns, run)
                    .iter()
                    .map(|each| self.on_cells(&Perm::identity(self.rows), each)),
            );
        }
        (factors, generators)
    }

    fn search<'a>(&mut self, matrix: &'a [u32], is_test: bool) -> GridSearch<'a> {
        Strategy::Grid.ran();
        let rows: Vec<&[u32]> = matrix.chunks(self.columns).collect();
        let mut search = GridSearch {
            matrix,
            width: self.columns,
            is_test,
            is_beaten: false,
            equal_before: (0..self.rows)
                .map(|row| rows[..row].iter().rposition(|other| *other == rows[row]))
                .collect(),
            chosen: Vec::new(),
            is_chosen: vec![false; self.rows],
            best: if is_test { matrix.to_vec() } else { Vec::new() },
            best_orders: (Perm::identity(self.rows), Perm::identity(self.columns)),
            automorphisms: Automorphisms::new(self.rows),
            symmetries: Vec::new(),
            orbits: Partition::discrete(self.rows),
            orbit_sizes: Vec::new(),
            is_fresh: true,
            work: 0,
        };
        search.explore(&Vec::from_iter((0..self.columns as u16).map(|column| (0, column))));
        self.nodes = search.work * self.columns as u64 / 4;
        search
    }
}

struct GridSearch<'a> {
    matrix: &'a [u32],
    width: usize,
    is_test: bool,
    is_beaten: bool,
    /// Equal rows are only ever chosen in their own order.
    equal_before: Vec<Option<usize>>,
    chosen: Vec<usize>,
    is_chosen: Vec<bool>,
    /// The first rows of the greatest image so far.
    best: Vec<u32>,
    best_orders: (Perm, Perm),
    /// Whether the next leaf is the first with the best image.
    is_fresh: bool,
    automorphisms: Automorphisms<Wide>,
    symmetries: Vec<(Perm, Perm)>,
    orbits: Partition,
    orbit_sizes: Vec<usize>,
    work: u64,
}

impl<'a> GridSearch<'a> {
    fn row(&self, row: usize) -> &'a [u32] {
        &self.matrix[row * self.width..][..self.width]
    }

    /// Returns the depth at which the search goes on.
    fn explore(&mut self, columns: &[Column]) -> usize {
        let (depth, rows) = (self.chosen.len(), self.is_chosen.len());
        if depth == rows {
            return self.reach_leaf(columns);
        }
        let (mut greatest, mut image, mut tied) =
            (Vec::new(), Vec::with_capacity(self.width), Vec::new());
        for row in (0..rows).filter(|&row| {
            !self.is_chosen[row] && self.equal_before[row].is_none_or(|other| self.is_chosen[other])
        }) {
            image.clear();
            for cell in columns.chunk_by(|first, second| first.0 == second.0) {
                let start = image.len();
                image.extend(cell.iter().map(|&(_, column)| self.row(row)[usize::from(column)]));
                image[start..].sort_unstable_by_key(|&entry| Reverse(entry));
            }
            if image > greatest {
                greatest.clone_from(&image);
                tied.clear();
            }
            tied.extend((image == greatest).then_some(row));
            self.work += 1;
            poll_at(self.work);
        }
        match greatest[..].cmp(self.best.chunks(self.width).nth(depth).unwrap_or_default()) {
            Ordering::Less => return depth,
            Ordering::Equal => {}
            Ordering::Greater if self.is_test => self.is_beaten = true,
            Ordering::Greater => {
                self.best.truncate(depth * self.width);
                self.best.append(&mut greatest);
                self.is_fresh = true;
            }
        }
        let is_first_path = self.is_fresh;
        for &row in &tied {
            let live = self
                .chosen
                .iter()
                .fold(Live::MAX, |live, &earlier| self.automorphisms.fixing(live, earlier));
            if self.is_beaten || !self.automorphisms.is_least(live, row) {
                continue;
            }
            let (entries, mut finer) = (self.row(row), columns.to_vec());
            let key = |&(cell, column): &Column| (cell, Reverse(entries[usize::from(column)]));
            finer.sort_by_key(key);
            let cells = finer.chunk_by(|first, second| key(first) == key(second)).zip(0..);
            let finer: Vec<Column> = cells
                .flat_map(|(cell, number)| cell.iter().map(move |&(_, column)| (number, column)))
                .collect();
            self.chosen.push(row);
            self.is_chosen[row] = true;
            let resume = self.explore(&finer);
            self.is_chosen[row] = false;
            self.chosen.pop();
            if resume < depth {
                return resume;
            }
        }
        if is_first_path {
            self.orbit_sizes
                .push(tied.iter().filter(|&&row| self.orbits.least(row) == tied[0]).count());
        }
        depth
    }

    fn reach_leaf(&mut self, columns: &[Column]) -> usize {
        let rows = self.chosen.len();
        let orders = (
            Perm::from_fn(rows, |index| self.chosen[index]),
            Perm::from_fn(self.width, |index| columns[index].1.into()),
        );
        if std::mem::take(&mut self.is_fresh) {
            self.best_orders = orders;
            return rows;
        }
        let [from, to] = [&self.best_orders.0, &orders.0]
            .map(|order| Wide::from_fn(rows, |index| order.at(index)));
        self.automorphisms.add(&from, &to);
        self.orbits.join_cycles(&orders.0);
        let parting = orders
            .0
            .images()
            .zip(self.best_orders.0.images())
            .take_while(|(ours, best)| ours == best)
            .count();
        self.symmetries.push(orders);
        parting
    }
}
