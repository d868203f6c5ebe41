//! Propagation: what a prefix leaves for the later entries.
//!
//! A [`Model`] is fixed, and shared by the threads. A [`Solver`] fills the entries in order, and
//! after each one lets the model's propagators narrow the rest. Each kind has its file:
//!
//! | File | Propagates | Wakes when |
//! |---|---|---|
//! | `sums` | bounds on a polynomial whose values fit a word | any bound of an entry moves |
//! | `lex` | the vector is no less than its image under one element | likewise |
//! | `nogoods` | conditions that few combinations of values break | an entry is filled |
//! | a [`Check`]: `exact`, `margins`, `packing`, … | all else | an entry is filled, or the prefix is reviewed |
//!
//! All are sound on a prefix and exact on a whole vector.

mod exact;
pub(crate) mod lex;
mod margins;
pub(crate) mod model;
pub(crate) mod nogoods;
mod packing;
pub(crate) mod store;
mod sums;

use model::Model;
use std::sync::Arc;
use store::Store;

/// A propagator that is called seldom. Its state is in the store's cells.
pub(crate) trait Check: Send + Sync {
    /// Called before any entry is filled. False if there is no solution.
    fn start(&self, _model: &Model, _store: &mut Store) -> bool {
        true
    }

    /// Called when an entry that it watches is filled. False if nothing completes the prefix.
    fn fill(&self, _model: &Model, _store: &mut Store, _position: usize) -> bool {
        true
    }

    /// Called before a prefix of this length goes to the canonical test, which is dearer.
    fn review(&self, _store: &Store, _length: usize) -> bool {
        true
    }
}

pub(crate) struct Solver {
    model: Arc<Model>,
    store: Store,
    /// For each filled entry, the store's mark before it.
    marks: Vec<usize>,
    /// False if there is no solution at all.
    pub is_viable: bool,
}

impl Solver {
    /// `sums` bounds the sum, if the model watches it.
    pub fn new(model: &Arc<Model>, sums: (u64, u64)) -> Self {
        let mut store = Store::new(model);
        let is_viable = model.start(&mut store, sums) && store.settle(model);
        Self { model: Arc::clone(model), store, marks: Vec::new(), is_viable }
    }

    /// The number of filled entries.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.marks.len()
    }

    /// The bounds of an entry.
    #[inline(always)]
    pub fn range(&self, position: usize) -> (u32, u32) {
        (self.store.low(position) as u32, self.store.high(position) as u32)
    }

    /// Fills the next entry. If nothing completes that prefix, it returns false and changes nothing.
    #[inline(always)]
    pub fn push(&mut self, value: u32) -> bool {
        let (model, store, position) = (&*self.model, &mut self.store, self.marks.len());
        let mark = store.mark();
        let is_taken = store.narrow(model, position, value.into(), value.into())
            && model.nogoods.fill(model, store, position, value)
            && model.checks_at[position].iter().all(|check| check.fill(model, store, position))
            && store.settle(model);
        if is_taken {
            self.marks.push(mark)
        } else {
            store.undo(mark)
        }
        is_taken
    }

    /// Forgets the entries from `length` on.
    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        if let Some(&mark) = self.marks.get(length) {
            self.store.undo(mark);
            self.marks.truncate(length);
        }
    }

    /// The work of propagation since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.store.work)
    }

    /// The slower tests of the prefix.
    #[inline(always)]
    pub fn review(&self) -> bool {
        self.model.reviews.iter().all(|check| check.review(&self.store, self.len()))
    }
}
