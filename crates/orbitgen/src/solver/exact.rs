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

    /// Narrows the first variable from `position` on. Only bounds say anything before the last.
    fn narrow(&self, model: &Model, store: &mut Store, position: usize) -> bool {
        let positions = &self.positions;
        let later = (0..positions.len()).filter(|&variable| positions[variable] >= position);
        let Some(next) = later.min_by_key(|&variable| positions[variable]) else { return true };
        let range =
            |each: usize| (store.low(positions[each]) as u64, store.high(positions[each]) as u64);
        !matches!(self.shape.test, Test::Within(..))
            || self.shape.shaved(next, range).is_some_and(|(low, high)| {
                store.narrow(model, positions[next], low as i64, high as i64)
            })
    }
}

impl Check for Exact {
    fn start(&self, model: &Model, store: &mut Store) -> bool {
        self.narrow(model, store, 0)
    }

    fn fill(&self, model: &Model, store: &mut Store, position: usize) -> bool {
        if position < self.last {
            return self.narrow(model, store, position + 1);
        }
        self.shape.holds(|variable| store.low(self.positions[variable]) as u32)
    }
}
