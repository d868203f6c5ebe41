//! A matrix as a multiset of its lines, under the small group that moves the entries of a line.
//!
//! The greatest matrix has its rows in decreasing order. So with the kinds of row in that order,
//! counting rows keeps the order of matrices. Counting columns does not, but few rows are quickly
//! put in their best order afterwards.

use super::{Buffer, WayBack};
use crate::constraint::asked::Constraints;
use crate::constraint::values::Values;
use crate::error::Result;
use crate::group::Group;
use crate::group::chain::symmetric_generators;
use crate::group::geometry::Shape;
use crate::kernel::BLOCK;
use crate::kernel::{Kernel, gather};
use crate::perm::Perm;
use crate::problem::Problem;
use crate::walk::output::Entries;

/// With more kinds of line than this, the vectors of their counts are too long to gain anything.
const MOST_KINDS: usize = 256;
const MOST_ROWS_TO_ORDER: usize = 4;
/// Smaller matrices are listed before the tables would be made.
const FEWEST_CELLS: usize = 16;

pub(crate) struct Lines {
    /// The number of lines, and the entries of each.
    count: usize,
    width: usize,
    /// The number of values, and the greatest.
    base: usize,
    highest: u8,
    /// For each kind, what is written for it, repeated to fill a block: its line, or if there are
    /// `orders`, its entry in one row after another.
    patterns: Vec<[u8; BLOCK]>,
    /// If the lines are the columns of a greatest matrix: each order of the rows, on the kinds.
    orders: Vec<Perm>,
    /// Each point's place among the lines end to end, unless they are written in the vector's own order.
    places: Option<Perm>,
    is_greatest: bool,
    kernel: Kernel,
}

impl Lines {
    /// The lines may be the columns if any order will do. The error says why there are none.
    pub fn of(
        problem: &Problem,
        is_any_form: bool,
        is_any_order: bool,
    ) -> std::result::Result<Self, &'static str> {
        let domain = &problem.domain;
        let is_free =
            |own: &&Values| own.low < own.high && domain.values.iter().all(|each| each == *own);
        let Some(values) = domain
            .values
            .first()
            .filter(is_free)
            .filter(|own| !domain.sums_matter && own.high < 256)
        else {
            return Err("it needs entries that are each free in one range, whatever their sum");
        };
        let Some(Shape::Matrix { cells, columns }) =
            problem.group.graph_or_matrix().map(|own| &own.shape)
        else {
            return Err("the group is not that of the rows and columns of a matrix");
        };
        let (columns, highest) = (*columns, values.high as u8);
        let (rows, base) = (cells.len() / columns, (values.high - values.low) as usize + 1);
        let fits = |count: usize, width: usize| {
            count < 256 && base.checked_pow(width as u32).is_some_and(|kinds| kinds <= MOST_KINDS)
        };
        let is_wide = rows < columns;
        let may_reorder =
            !is_any_form && cells.is_sorted() && is_wide && rows <= MOST_ROWS_TO_ORDER;
        let is_reordered = may_reorder && (is_any_order || !fits(rows, columns));
        let is_turned =
            is_wide && !is_reordered && (is_any_form || !cells.is_sorted() || !fits(rows, columns));
        let (count, width) =
            if is_turned || is_reordered { (columns, rows) } else { (rows, columns) };
        if !fits(count, width) {
            return Err("it needs at most 256 kinds of row or column, and fewer than 256 of them");
        }
        let point =
            |at: usize| if is_turned { cells[at % rows * columns + at / rows] } else { cells[at] };
        let places =
            Some(Perm::from_fn(cells.len(), point).inverse()).filter(|own| !own.is_identity());
        let (kinds, is_greatest, kernel) =
            (base.pow(width as u32), places.is_none(), problem.kernel);
        let mut lines = Self {
            count,
            width,
            base,
            highest,
            patterns: vec![],
            orders: vec![],
            places,
            is_greatest,
            kernel,
        };
        if is_reordered {
            let entry = |at: usize| [lines.entry(at % kinds, at / kinds); BLOCK];
            lines.patterns = (0..kinds * width).map(entry).collect();
            lines.orders =
                all_orders(width).iter().map(|each| lines.on_kinds(each).inverse()).collect();
        } else {
            let line = |kind| std::array::from_fn(|at| lines.entry(kind, at % width));
            lines.patterns = (0..kinds).map(line).collect();
        }
        Ok(lines)
    }

    pub fn pays(problem: &Problem) -> bool {
        problem.degree() >= FEWEST_CELLS
    }

    /// Whether it gives the greatest matrices.
    pub fn is_greatest(&self) -> bool {
        self.is_greatest
    }

    /// Whether those come in lexicographic order.
    pub fn keeps_order(&self) -> bool {
        self.orders.is_empty()
    }

    /// The problem of the lines' counts.
    pub fn problem(&self, problem: &Problem) -> Result<Problem> {
        problem.reduced(&self.group()?, &Constraints::new().sum(self.count as u64))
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

    fn group(&self) -> Result<Group> {
        let generators = symmetric_generators(self.width, &Vec::from_iter(0..self.width));
        let moved = |each: &Perm| self.on_kinds(&Vec::from_iter(each.inverse().images()));
        Group::new(self.kinds(), generators.iter().map(moved).collect())
    }

    /// The matrices for a batch of `counts`, end to end.
    fn decode(&self, counts: &[u8]) -> Vec<u8> {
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

impl WayBack for Lines {
    fn restore(&self, entries: Entries<'_>, _: usize) -> Buffer {
        let Entries::Bytes(counts) = entries else {
            unreachable!("there are fewer than 256 lines")
        };
        let lines = self.decode(counts);
        Buffer::Bytes(
            self.places
                .iter()
                .fold(lines, |all, places| gather::rearranged(self.kernel, &all, &places.0)),
        )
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
