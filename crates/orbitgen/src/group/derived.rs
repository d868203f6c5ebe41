//! The derived subgroup.

use super::Group;
use crate::error::Result;
use crate::perm::Perm;

/// The normal closure of the generators' commutators. Only an element that is new becomes a generator, so
/// each at least doubles the order.
pub(crate) fn derived_subgroup(group: &Group) -> Result<Group> {
    let generators = group.generators();
    let mut pending: Vec<Perm> = Vec::new();
    for (index, first) in generators.iter().enumerate() {
        let inverse = first.inverse();
        pending.extend(
            generators[..index].iter().map(|second| inverse.then(&first.conjugated(second))),
        );
    }
    let mut derived = Group::new(group.degree(), Vec::new())?;
    while let Some(element) = pending.pop() {
        if !derived.contains(&element) {
            pending.extend(generators.iter().map(|each| element.conjugated(each)));
            derived = Group::new(group.degree(), [derived.generators(), &[element]].concat())?;
        }
    }
    Ok(derived)
}
