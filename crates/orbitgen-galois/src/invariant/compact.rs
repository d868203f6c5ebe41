//! A primitive invariant of any group in any overgroup, as a short program.

use super::circuit::{Circuit, Node};
use super::orbit_sum::{orbit_sum, orbit_sums, written_out};
use super::program::Program;
use super::relative::relative_invariant;
use crate::group::action::Action;
use crate::group::level::Level;
use crate::group::tower::Tower;
use crate::group::{order, symmetric};
use crate::ring::Ring;
use fastrand::Rng;
use orbitgen::{Constraints, Control, Error, Goal, Group, Order, Result};
use std::fmt;

/// On more points, the group's structure is not analysed, and the invariant of least degree is used.
const MOST_POINTS: usize = 128;
/// Orbit sums of degree 2 find the blocks. Up to this many points, those of degree 3 are few enough to try too.
const FEW_POINTS: usize = 32;

/// A polynomial in a form that is evaluated, and never expanded: sums and products of earlier results.
///
/// It prints as assignments to `t1`, `t2`, …, and at last to `F`.
///
/// ```
/// use orbitgen::{Control, Group};
/// use orbitgen_galois::CompactInvariant;
///
/// let invariant = CompactInvariant::new(&Group::parse("alternating:3")?, None, &Control::new())?;
/// assert_eq!(invariant.polynomial_degree(), 3);
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CompactInvariant {
    program: Program,
    variables: usize,
    degree: u64,
}

impl CompactInvariant {
    /// A polynomial whose stabiliser in `overgroup`, by default the symmetric group, is `group`. It is built from the
    /// groups' blocks to be quick to evaluate, and its degree need not be the least.
    pub fn new(group: &Group, overgroup: Option<&Group>, control: &Control) -> Result<Self> {
        let variables = group.degree();
        let mut remaining = overgroup.cloned().map_or_else(|| symmetric(variables), Ok)?;
        group.check_in(&remaining)?;
        if variables > MOST_POINTS {
            let least = group.primitive_invariant(Some(&remaining), Goal::LeastDegree, control)?;
            return Self::of_orbit_sums(group, least.orbit_sums(), control);
        }
        let (circuit, mut parts) = (Circuit::default(), Vec::new());
        while remaining.order() > group.order() {
            let (more, smaller) = match low_orbit_sum(&circuit, group, &remaining, control)? {
                Some(found) => found,
                None => by_levels(&circuit, group, &remaining, control)?,
            };
            parts.extend(more);
            remaining = smaller;
        }
        // A permutation fixes a polynomial only if it fixes its part of each degree. So the parts, which are
        // homogeneous, are given different degrees by powers of x1 + … + xn.
        parts.sort_by_key(|&part| circuit.degree(part));
        let (total, mut last) =
            (circuit.sum((0..variables).map(|index| circuit.variable(index))), 0);
        for part in &mut parts {
            let lift = (last + 1u64).saturating_sub(circuit.degree(*part));
            *part = circuit.monomial([(*part, 1), (total, lift as u32)]);
            last = circuit.degree(*part);
        }
        let whole = if parts.is_empty() { circuit.product([]) } else { circuit.sum(parts) };
        Ok(Self::of_node(&circuit, whole, variables))
    }

    /// The sum of these orbit sums, each given as a coefficient and a monomial, as by
    /// [`PrimitiveInvariant::orbit_sums`](orbitgen::PrimitiveInvariant::orbit_sums). Their partial sums are shared.
    pub fn of_orbit_sums<'a>(
        group: &Group,
        sums: impl IntoIterator<Item = (u64, &'a [u32])>,
        control: &Control,
    ) -> Result<Self> {
        let (circuit, mut terms) = (Circuit::default(), Vec::new());
        for (coefficient, monomial) in sums {
            let coefficient = i32::try_from(coefficient)
                .map_err(|_| Error::Limit("a coefficient must be below 2^31".into()))?;
            terms.push((orbit_sum(&circuit, group, monomial, control)?, coefficient.into()));
        }
        Ok(Self::of_node(&circuit, circuit.combination(terms), group.degree()))
    }

    fn of_node(circuit: &Circuit, node: Node, variables: usize) -> Self {
        Self { program: circuit.program(&[node]), variables, degree: circuit.degree(node) }
    }

    /// The value at a point, which has an element of `ring` for each variable.
    pub fn evaluate<R: Ring>(&self, ring: &R, point: &[R::Element]) -> Result<R::Element> {
        if point.len() != self.variables {
            let message = format!(
                "the point has {} coordinates, but the invariant has {} variables",
                point.len(),
                self.variables
            );
            return Err(Error::Input(message));
        }
        Ok(self.program.evaluate(ring, |index| point[index].clone()).remove(0))
    }

    /// The degree of the polynomial.
    pub fn polynomial_degree(&self) -> u64 {
        self.degree
    }

    /// The additions and multiplications of one evaluation.
    pub fn operations(&self) -> usize {
        let (additions, multiplications) = self.program.operations();
        additions + multiplications
    }
}

impl fmt::Display for CompactInvariant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.program.lines().join("\n"))
    }
}

/// Some homogeneous invariants of the group, and the smaller overgroup that fixes them all.
type Progress = (Vec<Node>, Group);

/// The smallest orbit sum of the lowest degree that `overgroup` does not fix, if that degree is low.
fn low_orbit_sum(
    circuit: &Circuit,
    group: &Group,
    overgroup: &Group,
    control: &Control,
) -> Result<Option<Progress>> {
    let top = if group.degree() <= FEW_POINTS { 3 } else { 2 };
    for degree in 1..=top {
        let mut best = None;
        for monomial in group.vectors(&Constraints::new().sum(degree))?.iter(Order::Graded)? {
            control.check()?;
            let size = group.orbit_size(&monomial)?;
            if best.as_ref().is_none_or(|(least, _)| size < *least)
                && size < overgroup.orbit_size(&monomial)?
            {
                best = Some((size, monomial));
            }
        }
        if let Some((_, monomial)) = best {
            let smaller = overgroup.set_stabilizer(&group.orbit(&monomial)?, control)?;
            return Ok(Some((vec![written_out(circuit, group, &monomial)?], smaller)));
        }
    }
    Ok(None)
}

/// Finds the first level of the overgroup's tower in which the group falls short. If that is abelian, the group lies
/// in a maximal subgroup that falls short there too. Otherwise orbit sums settle the whole level.
fn by_levels(
    circuit: &Circuit,
    group: &Group,
    overgroup: &Group,
    control: &Control,
) -> Result<Progress> {
    let least = |between: &Group| {
        let sums = orbit_sums(
            circuit,
            &between.primitive_invariant(Some(overgroup), Goal::LeastDegree, control)?,
            control,
        )?;
        Ok((sums, between.clone()))
    };
    let tower = match Tower::new(
        Action::new(overgroup, group.generators().to_vec(), circuit),
        &mut |_, _| Ok(false),
    ) {
        Err(Error::Limit(_)) => return least(group),
        tower => tower?,
    };
    let (action, random) = (&tower.action, &mut Rng::with_seed(0));
    let (larger, own) = (
        tower.chain(&action.generators, &action.order, random),
        tower.chain(&action.carried, &order(group), random),
    );
    let level = tower.first_difference(&larger, &own);
    let mut generators =
        [own.generators(), larger.generators_between(level.depths().end, tower.base.len())]
            .concat();
    let Level::Abelian(level) = level else { return least(&action.on_variables(&generators)?) };
    let bounds = [&larger, &own].map(|chain| level.module(chain).annihilator());
    let Some(forms) =
        level.minimal_submodule((&bounds[0], &bounds[1]), &own.generators(), control)?
    else {
        return least(&action.on_variables(&generators)?);
    };
    generators.extend(forms.annihilator().rows.iter().map(|vector| level.element(&larger, vector)));
    let maximal = action.on_variables(&generators)?;
    let chain = tower.chain(&generators, &order(&maximal), random);
    Ok((vec![relative_invariant(&tower, &larger, &chain, control)?], maximal))
}
