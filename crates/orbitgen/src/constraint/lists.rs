//! Lists of allowed values that have gaps.

use super::feature::Feature;
use super::values::Values;
use super::{Constraint, Pruner};
use crate::canon::form;
use crate::error::Result;
use crate::group::Group;
use crate::group::partition::colours;
use crate::perm::Perm;
use std::sync::Arc;

/// For each point its values, increasing, if they have gaps.
#[derive(Clone, Debug)]
pub(super) struct Lists(Arc<[Option<Arc<[u32]>>]>);

impl Lists {
    pub fn new(values: &[Values]) -> Option<Self> {
        let lists = values.iter().map(|values| values.list.clone());
        lists.clone().any(|list| list.is_some()).then(|| Self(lists.collect()))
    }

    fn allows(&self, point: usize, value: u32) -> bool {
        self.greatest(point, value) == Some(value)
    }
}

impl Constraint for Lists {
    fn feature(&self) -> Feature {
        Feature::Lists
    }

    fn holds(&self, vector: &[u32]) -> bool {
        vector.iter().enumerate().all(|(point, &entry)| self.allows(point, entry))
    }

    fn asymmetry(&self, perm: &Perm) -> Option<usize> {
        perm.moved_points().find(|&point| self.0[point] != self.0[perm.at(point)])
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        let colours = colours(self.0.iter()).into_iter().map(|colour| colour as u32);
        form::stabilizer(group, &colours.collect::<Vec<_>>())
    }

    fn pruner(&self) -> Option<Box<dyn Pruner>> {
        Some(Box::new(self.clone()))
    }
}

impl Pruner for Lists {
    fn greatest(&self, point: usize, bound: u32) -> Option<u32> {
        let Some(list) = &self.0[point] else { return Some(bound) };
        list[..list.partition_point(|&value| value <= bound)].last().copied()
    }

    fn push(&mut self, point: usize, value: u32) -> bool {
        self.allows(point, value)
    }

    fn truncate(&mut self, _: usize) {}
}
