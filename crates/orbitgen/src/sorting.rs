//! Sorting outside the hot loops.
//!
//! The standard library compiles a whole sort for each comparison, which adds up to a large part of
//! the build. These sort indices through one function, and then move the items.

use std::cmp::Ordering;

#[inline(never)]
fn sorted_indices(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..count);
    indices.sort_by(|&first, &second| compare(first, second));
    indices
}

/// Puts item `sources[i]` at place i.
fn arrange<T>(items: &mut [T], mut sources: Vec<usize>) {
    for start in 0..items.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            items.swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

/// Both are stable.
pub(crate) trait Sorting<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Each key is computed once.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sorting<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let sources =
            sorted_indices(self.len(), &|first, second| compare(&self[first], &self[second]));
        arrange(self, sources);
    }

    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys = Vec::from_iter(self.iter().map(key));
        arrange(self, sorted_indices(keys.len(), &|first, second| keys[first].cmp(&keys[second])));
    }
}
