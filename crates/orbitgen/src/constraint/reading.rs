//! What "one vector for each orbit" means where the group does not preserve the constraints.

use super::Constraint;
use super::asked::Reading;
use super::domain::Domain;
use super::valued::OnPairs;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::search::Refiner;
use crate::setting::Setting::{Every, Filter, Stabilize};

/// The group whose orbits are meant, and whether it moves some vectors out of the domain.
pub(crate) fn settle(
    group: &Group,
    domain: &Domain,
    reading: Option<Reading>,
) -> Result<(Group, bool)> {
    let on_pairs = group.alphabet().map(|size| OnPairs::new(domain, size));
    let fault = match &on_pairs {
        _ if domain.is_evidently_empty() => None,
        Some(on_pairs) => fault_with_values(group, on_pairs),
        None => fault_on_positions(group, domain),
    };
    match (fault, reading, on_pairs) {
        (None, ..) => Ok((group.clone(), false)),
        (_, Some(Reading::Filter), _) => Ok((group.clone(), true)),
        (_, Some(Reading::Stabilize), None) => Ok((domain.stabilizer(group)?, false)),
        (_, Some(Reading::Stabilize), Some(on_pairs)) => {
            Ok((group.with_elements(on_pairs.stabilizer(group.on_points())?)?, false))
        }
        (Some(fault), None, _) => refuse!(
            "the group does not preserve {fault}{Stabilize} for the subgroup that preserves them, \
             or {Filter} to keep those of the group's canonical vectors that satisfy them"
        ),
    }
}

fn fault_in_conditions() -> String {
    format!(
        "the conditions: it makes one that is not among them. Use {Every} to carry each condition over the group, "
    )
}

fn fault_on_positions(group: &Group, domain: &Domain) -> Option<String> {
    let (first, second) = domain.asymmetry(group)?;
    let breaks =
        |all: &dyn Constraint| group.generators().iter().any(|each| all.asymmetry(each).is_some());
    Some(if domain.conditions.as_deref().is_some_and(|all| breaks(all)) {
        fault_in_conditions()
    } else {
        format!(
            "the constraints: points {} and {} are in one orbit, but are constrained differently. Use ",
            first + 1,
            second + 1
        )
    })
}

fn fault_with_values(group: &Group, on_pairs: &OnPairs<'_>) -> Option<String> {
    let element = group.generators().iter().find(|each| !on_pairs.is_preserved_by(each))?;
    Some(if on_pairs.keeps_conditions(element) {
        "the constraints: it exchanges values or positions that are constrained differently. Use "
            .into()
    } else {
        fault_in_conditions()
    })
}
