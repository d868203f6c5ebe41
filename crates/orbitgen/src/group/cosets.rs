//! The cosets of a subgroup.

use super::Group;
use crate::control::Control;
use crate::error::{Result, past_limit};
use crate::limits;
use crate::perm::Perm;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The lexicographically least element of each right coset, by a breadth-first search from the subgroup.
pub(crate) fn transversal(group: &Group, subgroup: &Group, control: &Control) -> Result<Vec<Perm>> {
    subgroup.check_subgroup_of(group)?;
    let (index, most) =
        (group.order() / subgroup.order(), limits::EXPANSION_CELLS / (group.degree() + 12));
    if index > most.into() {
        past_limit!("there are {index} cosets, and the limit for this degree is {most}");
    }
    let mut found = IndexSet::<Perm, FxBuildHasher>::default();
    found.insert(Perm::identity(group.degree()));
    let mut next = 0;
    while next < found.len() {
        control.check()?;
        for generator in group.generators() {
            found.insert(least_of_coset(subgroup, found[next].then(generator)));
        }
        next += 1;
    }
    Ok(found.into_iter().collect())
}

/// Each level of the chain makes the image of its point least, and leaves the earlier images alone.
fn least_of_coset(subgroup: &Group, mut element: Perm) -> Perm {
    for level in &subgroup.chain.levels {
        let orbit = level.orbit.iter().map(|&point| usize::from(point));
        let best = orbit.min_by_key(|&point| element.at(point)).expect("an orbit has a point");
        element = subgroup.chain.transversal(level.point, best).then(&element);
    }
    element
}
