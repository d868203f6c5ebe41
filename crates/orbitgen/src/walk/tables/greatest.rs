//! Whether some first lines are the greatest arrangement of themselves, line by line.
//!
//! Columns are never searched. After some lines are placed, the columns that agree in all of them
//! form a *cell*, and the best that a further line can do is to be sorted within each cell.
//!
//! ```text
//! for each depth, from the last: keep the lines before it in place, and put another line there
//!     compare its counts in each cell with those of the line that was there
//!     greater: the answer is no.  less: try another.  equal: split the cells, and go on down
//! ```
//!
//! A branch that ties to the end gives an automorphism. It is then as good as the branch that moves
//! nothing, which has been searched already, so the rest of it is skipped.

use super::line::{Line, bit};
use super::shape::{Kind, LONGEST, MOST_SYMBOLS, Shape};
use crate::control::{poll, spend};
use crate::kernel::{Kernel, dispatch};
use std::cmp::Ordering;
use std::ops::ControlFlow::{self, Break, Continue};

const STEP_WORK: u64 = 8;
const STEPS_BETWEEN_POLLS: u64 = 1 << 12;

/// Why a branch is left early.
enum End {
    Greater,
    Automorphism,
    OutOfBudget,
}

/// The symbols, from the one that becomes the greatest.
type Renaming = [u8; MOST_SYMBOLS];

pub(super) struct GreatestTest {
    kernel: Kernel,
    kind: Kind,
    symbols: usize,
    pub lines: Vec<Line>,
    /// For each depth, the cells of the lines as they stand. In a graph, they lack the vertices before it.
    own_cells: Vec<Vec<u64>>,
    /// For each depth and cell, how often the line there has each symbol, from the greatest.
    counts: Vec<Vec<u8>>,
    cells: Vec<([u64; LONGEST], usize)>,
    /// The columns whose signs are changed.
    flipped: u64,
    steps: u64,
    budget: u64,
}

impl GreatestTest {
    pub fn new(kernel: Kernel, shape: &Shape) -> Self {
        let mut own_cells = vec![Vec::new(); shape.lines + 1];
        own_cells[0].push(shape.all_columns());
        Self {
            kernel,
            kind: shape.kind,
            symbols: shape.symbols,
            lines: Vec::new(),
            own_cells,
            counts: vec![Vec::new(); shape.lines],
            cells: vec![([0; LONGEST], 0); shape.lines + 1],
            flipped: 0,
            steps: 0,
            budget: 0,
        }
    }

    /// The columns that share a cell with the column before, for the next line.
    pub fn joined(&self) -> u64 {
        let depth = self.lines.len();
        let own = if self.kind == Kind::Graph { bit(depth) } else { 0 };
        self.own_cells[depth].iter().fold(0, |all, cell| all | cell & (cell & !own) >> 1)
    }

    /// The line must be sorted within the cells.
    pub fn push(&mut self, line: Line) {
        let depth = self.lines.len();
        let own = if self.kind == Kind::Graph { bit(depth) } else { 0 };
        let [cells, finer, ..] = &mut self.own_cells[depth..] else {
            unreachable!("there is room")
        };
        finer.clear();
        self.counts[depth].clear();
        for cell in cells.iter().map(|cell| cell & !own) {
            for part in line[..self.symbols].iter().rev().map(|mask| mask & cell) {
                self.counts[depth].push(part.count_ones() as u8);
                if part != 0 {
                    finer.push(part);
                }
            }
        }
        self.lines.push(line);
    }

    /// False only if a greater arrangement is found within `budget` steps.
    pub fn may_be_greatest(&mut self, budget: u64) -> bool {
        (self.steps, self.budget) = (0, budget);
        let verdict = self.search();
        spend(STEP_WORK * (self.steps % STEPS_BETWEEN_POLLS + 4 * self.lines.len() as u64));
        !matches!(verdict, Break(End::Greater))
    }

    fn search(&mut self) -> ControlFlow<End> {
        self.flipped = 0;
        for depth in (0..self.lines.len()).rev() {
            let (own, open) =
                (&self.own_cells[depth], u64::MAX >> depth & u64::MAX << (64 - self.lines.len()));
            self.cells[depth].0[..own.len()].copy_from_slice(own);
            self.cells[depth].1 = own.len();
            for line in (depth..self.lines.len()).rev() {
                if !self.is_choice(depth, line, open) {
                    continue;
                }
                if self.kind == Kind::Signs && depth == 0 {
                    self.flipped = self.lines[line][0];
                }
                self.place(depth, line, open, true)?;
            }
        }
        Continue(())
    }

    /// Of equal lines, the first will do. A vertex must be in the first cell.
    #[inline(always)]
    fn is_choice(&self, depth: usize, line: usize, open: u64) -> bool {
        if self.kind == Kind::Graph {
            return self.cells[depth].0[0] & bit(line) != 0;
        }
        let is_repeated =
            || self.lines[line - 1].iter().zip(&self.lines[line]).all(|(one, other)| one == other);
        line == 0
            || open & bit(line - 1) == 0
            || self.lines[line - 1][1] != self.lines[line][1]
            || !is_repeated()
    }

    /// Tries each `open` line at this depth.
    fn descend(&mut self, depth: usize, open: u64) -> ControlFlow<End> {
        if open == 0 {
            return Break(End::Automorphism);
        }
        // Only a kernel has the instruction that counts bits.
        dispatch!(self.kernel.level, |_simd| {
            let mut left = open;
            while left != 0 {
                let line = left.leading_zeros() as usize;
                left ^= bit(line);
                if self.is_choice(depth, line, open) {
                    self.place(depth, line, open, false)?;
                }
            }
            Continue(())
        })
    }

    /// Tries a line in all its renamings. Where the branch `is_first` to leave the lines as they
    /// stand, an automorphism ends only that renaming.
    #[inline(always)]
    fn place(&mut self, depth: usize, line: usize, open: u64, is_first: bool) -> ControlFlow<End> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_BETWEEN_POLLS) {
            spend(STEP_WORK * STEPS_BETWEEN_POLLS);
            poll();
        }
        if self.steps > self.budget {
            return Break(End::OutOfBudget);
        }
        if self.symbols > 2 {
            return self.place_symbols(depth, line, open, is_first);
        }
        let ones = self.lines[line][1] ^ self.flipped;
        if !is_first || line != depth {
            self.place_bits(depth, (line, ones), open, is_first)?;
        }
        if matches!(self.kind, Kind::Symbols | Kind::Signs) {
            self.place_bits(depth, (line, !ones), open, is_first)?;
        }
        Continue(())
    }

    #[inline(always)]
    fn place_bits(
        &mut self,
        depth: usize,
        (line, ones): (usize, u64),
        open: u64,
        is_first: bool,
    ) -> ControlFlow<End> {
        let [(cells, count), (finer, parts), ..] = &mut self.cells[depth..] else {
            unreachable!("there is room")
        };
        for (cell, own) in cells[..*count].iter().zip(self.counts[depth].as_chunks::<2>().0) {
            match ((cell & ones).count_ones() as u8).cmp(&own[0]) {
                Ordering::Greater => return Break(End::Greater),
                Ordering::Less => return Continue(()),
                Ordering::Equal => {}
            }
        }
        let own = if self.kind == Kind::Graph { bit(line) } else { 0 };
        *parts = 0;
        for cell in cells[..*count].iter().map(|cell| cell & !own) {
            for part in [cell & ones, cell & !ones].into_iter().filter(|&part| part != 0) {
                finer[*parts] = part;
                *parts += 1;
            }
        }
        self.go_on(depth, open ^ bit(line), is_first)
    }

    #[inline(always)]
    fn go_on(&mut self, depth: usize, open: u64, is_first: bool) -> ControlFlow<End> {
        match self.descend(depth + 1, open) {
            Break(End::Automorphism) if is_first => Continue(()),
            other => other,
        }
    }

    /// The best renaming sorts the symbols by their counts, cell by cell. `tied` has a bit for each
    /// place whose symbol has had the same counts as the one before.
    #[inline(always)]
    fn place_symbols(
        &mut self,
        depth: usize,
        line: usize,
        open: u64,
        is_first: bool,
    ) -> ControlFlow<End> {
        let (symbols, masks, (cells, count)) =
            (self.symbols, &self.lines[line], &self.cells[depth]);
        let mut order: Renaming =
            std::array::from_fn(|place| symbols.saturating_sub(place + 1) as u8);
        let mut tied: u32 = if self.kind == Kind::Plain { 0 } else { (1 << symbols) - 2 };
        for (cell, wanted) in cells[..*count].iter().zip(self.counts[depth].chunks_exact(symbols)) {
            let mut counts = [0; MOST_SYMBOLS];
            for mut place in 0..symbols {
                counts[place] = (masks[usize::from(order[place])] & cell).count_ones() as u8;
                while tied >> place & 1 == 1 && counts[place] > counts[place - 1] {
                    counts.swap(place, place - 1);
                    order.swap(place, place - 1);
                    place -= 1;
                }
            }
            for place in 0..symbols {
                match counts[place].cmp(&wanted[place]) {
                    Ordering::Greater => return Break(End::Greater),
                    Ordering::Less => return Continue(()),
                    Ordering::Equal if place > 0 && counts[place] != counts[place - 1] => {
                        tied &= !(1 << place)
                    }
                    Ordering::Equal => {}
                }
            }
        }
        self.steps += symbols as u64;
        self.rename(depth, (line, order), (0, tied), open, is_first)
    }

    /// Tries every order of the tied symbols from `place` on.
    fn rename(
        &mut self,
        depth: usize,
        (line, mut order): (usize, Renaming),
        (place, tied): (usize, u32),
        open: u64,
        is_first: bool,
    ) -> ControlFlow<End> {
        let masks = self.lines[line];
        if tied >> place >> 1 != 0 && masks[usize::from(order[place])] != 0 {
            for other in place..=place + (tied >> place >> 1).trailing_ones() as usize {
                order.swap(place, other);
                self.rename(depth, (line, order), (place + 1, tied), open, is_first)?;
            }
            return Continue(());
        }
        let [(cells, count), (finer, parts), ..] = &mut self.cells[depth..] else {
            unreachable!("there is room")
        };
        *parts = 0;
        for cell in &cells[..*count] {
            let own = order[..self.symbols].iter().map(|&symbol| cell & masks[usize::from(symbol)]);
            for part in own.filter(|&part| part != 0) {
                finer[*parts] = part;
                *parts += 1;
            }
        }
        self.go_on(depth, open ^ bit(line), is_first)
    }
}
