//! Bounds on each entry and on the sum. The walk has them built in.

use super::Constraint;
use super::feature::Feature;
use super::values::Values;
use crate::canon::form;
use crate::error::Result;
use crate::group::Group;
use crate::group::partition::colours;
use crate::perm::Perm;

#[derive(Debug)]
pub(super) struct Bounds {
    ranges: Vec<(u64, u64)>,
    sums: (u64, u64),
    /// Points have one colour when they may hold the same values, gaps included.
    colours: Vec<u32>,
}

impl Bounds {
    pub fn new(values: &[Values], sums: (u64, u64)) -> Self {
        Self {
            ranges: values.iter().map(|values| (values.low, values.high)).collect(),
            sums,
            colours: colours(values).into_iter().map(|colour| colour as u32).collect(),
        }
    }
}

impl Constraint for Bounds {
    fn feature(&self) -> Feature {
        Feature::Bounds
    }

    fn holds(&self, vector: &[u32]) -> bool {
        let entries = || vector.iter().map(|&entry| u64::from(entry));
        (self.sums.0..=self.sums.1).contains(&entries().sum())
            && entries()
                .zip(&self.ranges)
                .all(|(entry, &(low, high))| (low..=high).contains(&entry))
    }

    fn asymmetry(&self, perm: &Perm) -> Option<usize> {
        perm.moved_points().find(|&point| self.colours[point] != self.colours[perm.at(point)])
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        form::stabilizer(group, &self.colours)
    }
}
