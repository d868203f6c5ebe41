//! Listing an orbit, at the cost of the orbit and not of the group.

use crate::canon::any;
use crate::control::poll_at;
use crate::error::{Result, past_limit};
use crate::group::Group;
use crate::group::chain::Structure;
use crate::group::closure::{Closure, Turn};
use crate::limits;
use crate::numbers::previous_arrangement;
use num_bigint::BigUint;
use std::cmp::Reverse;

/// What a stored vector costs beyond its entries, counted in entries.
const VECTOR_OVERHEAD: usize = 12;

pub(crate) fn orbit(group: &Group, vector: &[u32]) -> Result<Vec<Vec<u32>>> {
    group.check_expansion(&any::orbit_size(group, vector)?)?;
    let mut orbit = Vec::new();
    let action = &group.symmetry;
    group
        .on_points()
        .for_each_image(&action.encode(vector), |image| orbit.push(action.decode(image)));
    orbit.sort_unstable_by(|first, second| second.cmp(first));
    Ok(orbit)
}

impl Group {
    /// The most vectors of this degree that are ever written out at once.
    pub(crate) fn expansion_limit(&self) -> usize {
        limits::EXPANSION_CELLS / (self.degree() + VECTOR_OVERHEAD)
    }

    pub(crate) fn check_expansion(&self, size: &BigUint) -> Result<()> {
        let limit = self.expansion_limit();
        if *size > limit.into() {
            past_limit!(
                "the expansion has {size} terms or vectors, and the limit on {} points is {limit}",
                self.degree()
            );
        }
        Ok(())
    }

    /// Visits each vector of the orbit once. Only those sorted within twin classes are stored.
    pub(crate) fn for_each_image(&self, vector: &[u32], mut visit: impl FnMut(&[u32])) {
        let classes: Vec<&Vec<usize>> = match &self.chain.structure {
            Structure::Twins(classes, _) => {
                classes.members.iter().filter(|class| class.len() > 1).collect()
            }
            _ => Vec::new(),
        };
        let (mut entries, mut visited) = (Vec::new(), 0);
        let mut visit = |image: &[u32]| {
            visited += 1;
            poll_at(visited);
            visit(image)
        };
        let mut rearrange =
            |vector: &mut [u32], class: &[usize], step: &dyn Fn(&mut [u32]) -> bool| {
                entries.clear();
                entries.extend(class.iter().map(|&point| vector[point]));
                let moved = step(&mut entries);
                class.iter().zip(&entries).for_each(|(&point, &entry)| vector[point] = entry);
                moved
            };
        let mut start = vector.to_vec();
        for class in &classes {
            rearrange(&mut start, class, &|entries| {
                entries.sort_unstable_by_key(|&entry| Reverse(entry));
                true
            });
        }
        let generators = self.chain.without_twins().generators();
        let mut sorted = Closure::new(start, Turn::Newest);
        while let Some(mut image) =
            sorted.step(&generators, |each, vector| each.pull(vector)).cloned()
        {
            visit(&image);
            while classes.iter().any(|class| rearrange(&mut image, class, &previous_arrangement)) {
                visit(&image);
            }
        }
    }
}
