//! The constraints' pruners, as the walk sees them: by its positions and its values.

use super::rules::Rules;
use crate::constraint::Pruner;
use crate::kernel::Entry;
use std::sync::Arc;

/// Follows one prefix of a row. Neighbours in the tree share most of theirs, so moving is cheap.
pub(crate) struct Guard {
    rules: Arc<Rules>,
    pruners: Vec<Box<dyn Pruner>>,
    prefix: Vec<u32>,
    /// False if the fixed points before the first position are already refused.
    is_viable: bool,
    caps: Vec<u32>,
}

/// A clone starts from the empty prefix.
impl Clone for Guard {
    fn clone(&self) -> Self {
        Self::new(&self.rules)
    }
}

impl Guard {
    pub fn new(rules: &Arc<Rules>) -> Self {
        let mut pruners: Vec<_> =
            rules.constraints.iter().filter_map(|each| each.pruner()).collect();
        let is_viable = pruners
            .iter_mut()
            .all(|pruner| (0..rules.point(0)).all(|point| pruner.push(point, rules.base[point])));
        Self {
            rules: Arc::clone(rules),
            pruners,
            prefix: Vec::new(),
            is_viable,
            caps: rules.base.clone(),
        }
    }

    /// Moves to `prefix`. False if nothing completes it.
    #[inline]
    pub fn enter<T: Entry>(&mut self, prefix: &[T]) -> bool {
        let shared =
            self.prefix.iter().zip(prefix).take_while(|(old, new)| **old == new.value()).count();
        self.truncate(shared);
        self.is_viable && prefix[shared..].iter().all(|entry| self.push(entry.value()))
    }

    /// The greatest value up to `bound` that the next entry may take, or else a smaller one to try.
    #[inline]
    pub fn greatest(&self, bound: u32) -> Option<u32> {
        let point = self.rules.points[self.prefix.len()];
        let base = self.rules.base[point];
        let bound = base.saturating_add(bound);
        self.pruners
            .iter()
            .try_fold(bound, |bound, pruner| pruner.greatest(point, bound))?
            .checked_sub(base)
    }

    /// Appends an entry, and the fixed points after it. If that is refused, nothing changes.
    #[inline]
    pub fn push(&mut self, entry: u32) -> bool {
        let (rules, position) = (&*self.rules, self.prefix.len());
        let (point, next) = (rules.points[position], rules.point(position + 1));
        let is_taken = self.pruners.iter_mut().all(|pruner| {
            pruner.push(point, rules.base[point] + entry)
                && (point + 1..next).all(|fixed| pruner.push(fixed, rules.base[fixed]))
        });
        if is_taken {
            self.prefix.push(entry);
        } else {
            self.pruners.iter_mut().for_each(|pruner| pruner.truncate(point));
        }
        is_taken
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        if length < self.prefix.len() {
            self.prefix.truncate(length);
            self.pruners.iter_mut().for_each(|pruner| pruner.truncate(self.rules.points[length]));
        }
    }

    /// False if no completion stays under `caps`, which has a bound for each later position.
    #[inline]
    pub fn fits_under(&mut self, caps: &[u32]) -> bool {
        let (rules, start) = (&*self.rules, self.prefix.len());
        for (&point, &cap) in rules.points[start..].iter().zip(&caps[start..]) {
            self.caps[point] = rules.base[point].saturating_add(cap);
        }
        self.pruners.iter_mut().all(|pruner| pruner.fits_under(rules.point(start), &self.caps))
    }
}
