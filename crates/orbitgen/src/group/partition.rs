//! Partitions of the points: orbits and block systems.

use crate::perm::Perm;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// A union–find structure whose representatives are least points.
#[derive(Clone)]
pub(crate) struct Partition(Vec<usize>);

impl Partition {
    pub fn discrete(degree: usize) -> Self {
        Self((0..degree).collect())
    }

    pub fn orbits<'a>(degree: usize, generators: impl IntoIterator<Item = &'a Perm>) -> Self {
        let mut orbits = Self::discrete(degree);
        generators.into_iter().for_each(|generator| orbits.join_cycles(generator));
        orbits
    }

    pub fn least(&mut self, mut point: usize) -> usize {
        while self.0[point] != point {
            self.0[point] = self.0[self.0[point]];
            point = self.0[point];
        }
        point
    }

    /// Returns whether the two points were apart.
    pub fn join(&mut self, first: usize, second: usize) -> bool {
        let (first, second) = (self.least(first), self.least(second));
        self.0[first.max(second)] = first.min(second);
        first != second
    }

    pub fn join_cycles(&mut self, perm: &Perm) {
        for point in perm.moved_points() {
            self.join(point, perm.at(point));
        }
    }

    /// Joins two points, and whatever else keeps the partition invariant (Atkinson's algorithm).
    pub fn join_invariantly(&mut self, first: usize, second: usize, generators: &[Perm]) {
        let mut pending = vec![(first, second)];
        while let Some((first, second)) = pending.pop() {
            if self.join(first, second) {
                pending.extend(generators.iter().map(|each| (each.at(first), each.at(second))));
            }
        }
    }

    /// The classes, each increasing, in order of their least points.
    pub fn classes(&mut self) -> Vec<Vec<usize>> {
        let mut classes = vec![Vec::new(); self.0.len()];
        for point in 0..self.0.len() {
            classes[self.least(point)].push(point);
        }
        classes.retain(|class| !class.is_empty());
        classes
    }
}

/// For each point of `0..degree`, the index of its class.
pub(crate) fn class_indices(degree: usize, classes: &[Vec<usize>]) -> Vec<usize> {
    let mut indices = vec![0; degree];
    for (index, class) in classes.iter().enumerate() {
        class.iter().for_each(|&point| indices[point] = index);
    }
    indices
}

/// Numbers the distinct items in order of first appearance.
pub(crate) fn colours<T: Hash + Eq>(items: impl IntoIterator<Item = T>) -> Vec<usize> {
    let mut seen = FxHashMap::default();
    let number = |item| {
        let next = seen.len();
        *seen.entry(item).or_insert(next)
    };
    items.into_iter().map(number).collect()
}
