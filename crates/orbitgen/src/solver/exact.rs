//! Any condition, in big integers. This is the plain twin of `sums` and `nogoods`.

use super::Check;
use super::model::Model;
use super::store::Store;
use crate::condition::{Condition, Test};
use std::sync::Arc;

pub(super) struct Exact {
    shape: Arc<Condition>,
    /// The position of each variable.
    positions: Vec<usize>,
    last: usize,
}

impl Exact {
    pub fn new(shape: &Arc<Condition>, positions: &[usize]) -> Self {
        let last = positions.iter().copied().max().unwrap_or(0);
        Self { shape: Arc::clone(shape), positions: positions.to_vec(), last }
    }
}

impl Check for Exact {
    /// Bounds narrow the next variable. Other tests say nothing before the last.
    fn fill(&self, model: &Model, store: &mut Store, position: usize) -> bool {
        let positions = &self.positions;
        if position == self.last {
            return self.shape.holds(|variable| store.low(positions[variable]) as u32);
        }
        if !matches!(self.shape.test, Test::Within(..)) {
            return true;
        }
        let later = (0..positions.len()).filter(|&variable| positions[variable] > position);
        let next = later.min_by_key(|&variable| positions[variable]).unwrap_or(0);
        let range =
            |each: usize| (store.low(positions[each]) as u64, store.high(positions[each]) as u64);
        let shaved = self.shape.shaved(next, range);
        shaved.is_some_and(|(low, high)| {
            store.narrow(model, positions[next], low as i64, high as i64)
        })
    }
}
