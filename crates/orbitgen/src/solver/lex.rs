//! A canonical vector is no less than its image under any one element.
//!
//! That compares the vector with itself at a list of pairs of positions. A cell holds the first
//! pair that is not known to tie, and only that pair is watched.

use super::model::Model;
use super::store::{Store, Wake};

/// In place of a pair: the vector is already greater.
const DONE: i64 = -1;

#[derive(Clone, Copy)]
struct Watch {
    cell: u32,
    pair: u32,
    element: u32,
}

pub(super) struct Lex {
    /// Each element's cell and pairs.
    elements: Vec<(usize, Vec<(u16, u16)>)>,
    watches: Vec<Vec<Watch>>,
}

impl Lex {
    pub fn new(length: usize) -> Self {
        Self { elements: Vec::new(), watches: vec![Vec::new(); length] }
    }

    pub fn add(&mut self, cells: &mut Vec<i64>, pairs: Vec<(u16, u16)>) {
        let (cell, element) = (cells.len(), self.elements.len() as u32);
        cells.push(0);
        for (&(own, image), pair) in pairs.iter().zip(0..) {
            for position in [own, image] {
                self.watches[usize::from(position)].push(Watch {
                    cell: cell as u32,
                    pair,
                    element,
                });
            }
        }
        self.elements.push((cell, pairs));
    }

    pub fn wake_all(&self, store: &mut Store) {
        store.queue.extend((0..self.elements.len() as u32).map(Wake::Lex));
    }

    #[inline(always)]
    pub fn wake(&self, store: &mut Store, position: usize) {
        for watch in &self.watches[position] {
            if store.get(watch.cell as usize) == i64::from(watch.pair) {
                store.queue.push(Wake::Lex(watch.element));
            }
        }
    }

    #[inline(always)]
    pub fn propagate(&self, model: &Model, store: &mut Store, element: usize) -> bool {
        let (cell, pairs) = &self.elements[element];
        let first = store.get(*cell);
        let mut next = first;
        while let Some(&(own, image)) = pairs.get(next as usize) {
            let (own, image) = (usize::from(own), usize::from(image));
            if store.low(own) > store.high(image) {
                next = DONE;
                break;
            }
            if !store.narrow(model, image, 0, store.high(own))
                || !store.narrow(model, own, store.low(image), i64::MAX)
            {
                return false;
            }
            if store.high(own) > store.low(image) {
                break;
            }
            next += 1;
        }
        if next != first {
            store.set(*cell, next);
        }
        true
    }
}
