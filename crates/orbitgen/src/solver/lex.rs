//! A canonical vector is no less than its image under any one element.
//!
//! That compares the vector with itself at a list of pairs of positions. A cell holds the first
//! pair that is not known to tie, and only that pair is watched.

use super::model::Model;
use super::store::{Store, Wake};
use std::cmp::Ordering;

/// In place of a pair: the vector is already greater.
const DONE: i64 = -1;

/// The entry at `own`, against the one that the element brings there from `image`.
pub(crate) struct Comparison {
    pub own: u16,
    pub image: u16,
    /// What the element does to that entry's value, if anything.
    pub renaming: Option<Box<[u16]>>,
}

#[derive(Clone, Copy)]
struct Watch {
    cell: u32,
    pair: u32,
    element: u32,
}

pub(super) struct Lex {
    /// Each element's cell and pairs.
    elements: Vec<(usize, Vec<Comparison>)>,
    watches: Vec<Vec<Watch>>,
}

impl Lex {
    pub fn new(length: usize) -> Self {
        Self { elements: Vec::new(), watches: vec![Vec::new(); length] }
    }

    pub fn add(&mut self, cells: &mut Vec<i64>, pairs: Vec<Comparison>) {
        let (cell, element) = (cells.len(), self.elements.len() as u32);
        cells.push(0);
        for (&Comparison { own, image, .. }, pair) in pairs.iter().zip(0..) {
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
        while let Some(Comparison { own, image, renaming }) = pairs.get(next as usize) {
            let (own, image) = (usize::from(*own), usize::from(*image));
            if let Some(renaming) = renaming {
                match compare_renamed(model, store, own, image, renaming) {
                    Some(Ordering::Less) => return false,
                    Some(Ordering::Equal) => next += 1,
                    Some(Ordering::Greater) => next = DONE,
                    None => break,
                }
                continue;
            }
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

/// Takes away the values that would make the entry the less, and says how it compares, if that is known.
fn compare_renamed(
    model: &Model,
    store: &mut Store,
    own: usize,
    image: usize,
    renaming: &[u16],
) -> Option<Ordering> {
    for value in store.low(image)..=store.high(image).min(63) {
        let most = if own == image { value } else { store.high(own) };
        if i64::from(renaming[value as usize]) > most && !store.ban(model, image, value) {
            return Some(Ordering::Less);
        }
    }
    if store.low(image) != store.high(image) {
        return None;
    }
    let rival = i64::from(renaming[store.low(image) as usize]);
    if !store.narrow(model, own, rival, i64::MAX) {
        return Some(Ordering::Less);
    }
    (store.low(own) > rival || store.high(own) == rival).then(|| store.low(own).cmp(&rival))
}
