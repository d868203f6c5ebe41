//! All that changes as a vector is filled: one array of numbers, and a trail to undo it.

use super::model::Model;
use crate::control::poll_at;

/// An entry has three cells: its bounds, and a bit for each banned value below 64.
pub(super) const CELLS_PER_ENTRY: usize = 3;

/// Work that a change has made due.
#[derive(Clone, Copy)]
pub(super) enum Wake {
    Sum(u32),
    Part(u32),
    Lex(u32),
}

const PROPAGATOR_WORK: u64 = 25;

pub(crate) struct Store {
    /// What propagation has cost, in the units of `spend`.
    pub work: u64,
    cells: Vec<i64>,
    trail: Vec<(u32, i64)>,
    pub(super) queue: Vec<Wake>,
    /// For each sum, whether it is in the queue.
    pub(super) is_due: Vec<bool>,
    /// Nogoods in progress. Cells hold the lengths of its stacks.
    pub(super) live: Vec<u32>,
}

impl Store {
    pub(super) fn new(model: &Model) -> Self {
        Self {
            work: 0,
            cells: model.cells.clone(),
            trail: Vec::new(),
            queue: Vec::new(),
            is_due: vec![false; model.sums.len()],
            live: model.nogoods.first_live(),
        }
    }

    #[inline(always)]
    pub fn get(&self, cell: usize) -> i64 {
        self.cells[cell]
    }

    #[inline(always)]
    pub fn set(&mut self, cell: usize, value: i64) {
        self.trail.push((cell as u32, std::mem::replace(&mut self.cells[cell], value)));
    }

    #[inline(always)]
    pub fn low(&self, position: usize) -> i64 {
        self.cells[CELLS_PER_ENTRY * position]
    }

    #[inline(always)]
    pub fn high(&self, position: usize) -> i64 {
        self.cells[CELLS_PER_ENTRY * position + 1]
    }

    #[inline(always)]
    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Goes back to a mark, and drops the work that is due.
    #[inline(always)]
    pub(super) fn undo(&mut self, mark: usize) {
        for &(cell, value) in self.trail[mark..].iter().rev() {
            self.cells[cell as usize] = value;
        }
        self.trail.truncate(mark);
        while let Some(wake) = self.queue.pop() {
            if let Wake::Sum(sum) = wake {
                self.is_due[sum as usize] = false;
            }
        }
    }

    /// Keeps an entry from `low` to `high`. False if that leaves no solution.
    #[inline(always)]
    pub fn narrow(&mut self, model: &Model, position: usize, low: i64, high: i64) -> bool {
        low <= self.low(position) && self.high(position) <= high
            || self.move_bounds(model, position, low, high)
    }

    fn move_bounds(&mut self, model: &Model, position: usize, low: i64, high: i64) -> bool {
        let cell = CELLS_PER_ENTRY * position;
        let (old_low, old_high, banned) = (self.get(cell), self.get(cell + 1), self.get(cell + 2));
        let (mut low, mut high) = (low.max(old_low), high.min(old_high));
        if banned != 0 {
            let is_banned = |value: i64| (0..64).contains(&value) && banned >> value & 1 == 1;
            while low <= high && is_banned(low) {
                low += 1;
            }
            while low <= high && is_banned(high) {
                high -= 1;
            }
        }
        if low > high {
            return false;
        }
        model.lex.wake(self, position);
        (low == old_low || {
            self.set(cell, low);
            model.sums.moved(self, 2 * position, low - old_low)
        }) && (high == old_high || {
            self.set(cell + 1, high);
            model.sums.moved(self, 2 * position + 1, old_high - high)
        })
    }

    /// Takes a value below 64 from an entry. False if that leaves no solution.
    #[inline(always)]
    pub fn ban(&mut self, model: &Model, position: usize, value: i64) -> bool {
        let (low, high, cell) =
            (self.low(position), self.high(position), CELLS_PER_ENTRY * position + 2);
        if value == low {
            self.move_bounds(model, position, low + 1, high)
        } else if value == high {
            self.move_bounds(model, position, low, high - 1)
        } else {
            if low < value && value < high {
                self.set(cell, self.get(cell) | 1 << value);
            }
            true
        }
    }

    /// Does all the work that is due. False if that leaves no solution.
    #[inline(always)]
    pub(super) fn settle(&mut self, model: &Model) -> bool {
        let mut steps = 0;
        while let Some(wake) = self.queue.pop() {
            let is_viable = match wake {
                Wake::Sum(sum) => model.sums.propagate(model, self, sum as usize),
                Wake::Part(part) => model.sums.propagate_part(model, self, part as usize),
                Wake::Lex(element) => model.lex.propagate(model, self, element as usize),
            };
            if !is_viable {
                return false;
            }
            steps += 1;
            self.work += PROPAGATOR_WORK;
            poll_at(steps);
        }
        true
    }
}
