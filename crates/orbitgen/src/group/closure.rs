//! The orbit of anything under some moves.

use crate::control::poll_at;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use std::collections::VecDeque;
use std::hash::Hash;

/// Which of the items that wait is moved next. Seeded samples rest on the numbering that it gives.
#[derive(Clone, Copy)]
pub(crate) enum Turn {
    Oldest,
    Newest,
}

/// An orbit as far as it is known. Items are numbered as they are found, the start being 0.
pub(crate) struct Closure<T> {
    items: IndexSet<T, FxBuildHasher>,
    waiting: VecDeque<usize>,
    turn: Turn,
    /// For the item that was moved last, the number of its image under each move.
    pub images: Vec<usize>,
}

impl<T: Hash + Eq> Closure<T> {
    pub fn new(start: T, turn: Turn) -> Self {
        Self { items: IndexSet::from_iter([start]), waiting: [0].into(), turn, images: Vec::new() }
    }

    /// Applies every move to one more item, and returns that item. `None` once the orbit is closed.
    pub fn step<M>(&mut self, moves: &[M], mut apply: impl FnMut(&M, &T) -> T) -> Option<&T> {
        let number = match self.turn {
            Turn::Oldest => self.waiting.pop_front(),
            Turn::Newest => self.waiting.pop_back(),
        }?;
        poll_at(number as u64);
        self.images.clear();
        for each in moves {
            let (image, is_new) = self.items.insert_full(apply(each, &self.items[number]));
            self.waiting.extend(is_new.then_some(image));
            self.images.push(image);
        }
        Some(&self.items[number])
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }
}
