//! Stabiliser refinement: the paper's Algorithm 2, over the cheapest monomials only.
//!
//! The stabiliser of a monomial's orbit depends only on how the exponents partition the
//! variables. So each partition is tried with 0 on its largest block, 1 on the next, and so on.
//! When no orbit up to some degree removes an element, it fixes every invariant up to that degree:
//! that is why the degree found is least.
//!
//! A partition helps only if the group has more orbits on it than the larger group has. Pólya's
//! theorem tells that without a list, so the search jumps over all others.

use super::orbit_stabilizer::orbit_stabilizer;
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::count::content::orbits_with_content;
use crate::count::cycle_index::{CycleIndex, cycle_index};
use crate::error::{Error, Result};
use crate::group::Group;
use crate::run::iter;
use crate::run::vectors::Order;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// Below this degree, listing is quicker than finding the cycle indices.
const LEAST_DEGREE_TO_JUMP: usize = 7;

/// Cycle indices, by the order of their groups, which form a chain. `None` if past the limit.
#[derive(Default)]
struct Census(FxHashMap<BigUint, Option<CycleIndex>>);

impl Census {
    fn orbits(
        &mut self,
        group: &Group,
        content: &[usize],
        control: &Control,
    ) -> Result<Option<BigUint>> {
        let index = match self.0.entry(group.order()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => match cycle_index(group, control) {
                Err(Error::Limit(_)) => new.insert(None),
                index => new.insert(Some(index?)),
            },
        };
        index.as_ref().map(|index| orbits_with_content(index, content, control)).transpose()
    }

    /// Whether the two groups are known to have the same orbits on this content.
    fn are_equal(
        &mut self,
        group: &Group,
        larger: &Group,
        content: &[usize],
        control: &Control,
    ) -> Result<bool> {
        let own = self.orbits(group, content, control)?;
        Ok(own.is_some() && own == self.orbits(larger, content, control)?)
    }
}

/// Each monomial that removed something, with the group that remained after it.
pub(crate) fn refine(
    group: &Group,
    overgroup: &Group,
    control: &Control,
) -> Result<Vec<(Vec<u32>, Group)>> {
    let (variables, order, mut own) = (group.degree(), group.order(), group.canonizer()?);
    let (mut steps, mut remaining) = (Vec::new(), overgroup.clone());
    if is_alternating(group) && remaining.order() > order {
        // An odd permutation fixes every monomial with two equal exponents.
        return Ok(vec![((0..variables as u32).rev().collect(), group.clone())]);
    }
    let mut census = Census::default();
    for degree in 1.. {
        let (mut index, mut larger) = (remaining.order() / &order, remaining.canonizer()?);
        if index == 1u8.into() {
            break;
        }
        for content in contents(variables, degree) {
            control.set_stage(format!(
                "degree {degree}, and a group of order {} remains",
                remaining.order()
            ));
            if Strategy::Jumping.is_chosen(degree >= LEAST_DEGREE_TO_JUMP)
                && census.are_equal(group, &remaining, &content, control)?
            {
                Strategy::Jumping.ran();
                continue;
            }
            for monomial in iter::of(group, &Constraints::new().content(&content), Order::Lex)? {
                control.check()?;
                let canonical = larger.canonical(&monomial);
                if canonical != monomial
                    || larger.stabilizer_order(&canonical)
                        != own.stabilizer_order(&monomial) * &index
                {
                    remaining = orbit_stabilizer(group, &monomial, &remaining, control)?;
                    (index, larger) = (remaining.order() / &order, remaining.canonizer()?);
                    steps.push((monomial, remaining.clone()));
                    if index == 1u8.into() {
                        return Ok(steps);
                    }
                    if degree >= LEAST_DEGREE_TO_JUMP
                        && census.are_equal(group, &remaining, &content, control)?
                    {
                        break;
                    }
                }
            }
        }
    }
    Ok(steps)
}

pub(crate) fn is_alternating(group: &Group) -> bool {
    group.order() * 2u8 == crate::numbers::factorial(group.degree())
}

/// The ways to make a monomial of this degree with at least as many 0s as 1s, 1s as 2s, and so on.
/// Those with the fewest variables, and so with the smallest orbits, come first.
fn contents(variables: usize, degree: usize) -> Vec<Vec<usize>> {
    fn extend(counts: &mut Vec<usize>, variables: usize, degree: usize, all: &mut Vec<Vec<usize>>) {
        let exponent = counts.len();
        if variables == 0 {
            return all.extend((degree == 0).then(|| counts.clone()));
        }
        // The variables that are left cannot cost more than one each of the next exponents.
        if degree < exponent * variables
            || degree > exponent * variables + variables * (variables - 1) / 2
        {
            return;
        }
        for count in (1..=counts.last().map_or(variables, |&last| last.min(variables))).rev() {
            counts.push(count);
            extend(counts, variables - count, degree - exponent * count, all);
            counts.pop();
        }
    }
    let mut all = Vec::new();
    extend(&mut Vec::new(), variables, degree, &mut all);
    all
}
