//! Primitive invariants: polynomials whose stabiliser is exactly a given group.

mod fewest_terms;
pub(crate) mod least_degree;
pub(crate) mod orbit_stabilizer;

use crate::canon::any;
use crate::control::Control;
use crate::error::Result;
use crate::expression::sum::Sum;
use crate::group::{Group, families};
use crate::perm::Perm;
use crate::polynomial::{self, Polynomial};
use crate::search::conjugate;
use crate::search::terms::sparse;
use num_bigint::BigUint;
use orbit_stabilizer::{optional_stabilizer, orbit_stabilizer};

/// What a primitive invariant should have least of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The least degree.
    #[default]
    LeastDegree,
    /// The fewest terms, whatever the degree.
    FewestTerms,
}

/// A sum of orbit sums whose stabiliser in the overgroup is the group.
///
/// ```
/// use orbitgen::{Control, Goal, Group};
///
/// let invariant = Group::parse("(1,2), (1,3)(2,4)")?.primitive_invariant(None, Goal::LeastDegree, &Control::new())?;
/// assert_eq!(invariant.expand()?.to_string(), "x1*x2 + x3*x4");
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PrimitiveInvariant {
    group: Group,
    overgroup: Group,
    monomials: Vec<Vec<u32>>,
    terms: BigUint,
    is_optimal: bool,
    steps: Vec<(Vec<u32>, Group)>,
    /// The least degree, and an element that shows it.
    obstruction: Option<(u64, Perm)>,
}

/// One step of the paper's Algorithm 2.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The canonical vector.
    pub monomial: Vec<u32>,
    /// The stabiliser of its orbit in the overgroup. `None` if the orbit or the search is too large.
    pub stabilizer: Option<Group>,
    /// The intersection of the stabilisers so far.
    pub remaining: Group,
}

pub(crate) fn primitive_invariant(
    group: &Group,
    overgroup: Option<&Group>,
    goal: Goal,
    control: &Control,
) -> Result<PrimitiveInvariant> {
    let overgroup = overgroup.cloned().map_or_else(|| families::symmetric(group.degree()), Ok)?;
    conjugate::check_subgroup(group, &overgroup)?;
    let mut steps = least_degree::refine(group, &overgroup, control)?;
    // What remained before the last step had kept every orbit of lower degree.
    let before = steps.len().checked_sub(2).map_or(&overgroup, |step| &steps[step].1);
    let outside = before.generators().iter().find(|each| !group.contains(each)).cloned();
    let obstruction =
        steps.last().map(|(last, _)| last.iter().copied().map(u64::from).sum()).zip(outside);
    let (mut monomials, mut is_optimal) = (group.needed(&steps, &overgroup, control)?, true);
    if goal == Goal::FewestTerms && !monomials.is_empty() {
        let search = fewest_terms::Search::run(group, &overgroup, monomials, control)?;
        (monomials, is_optimal, steps) = (search.best, search.is_complete, Vec::new());
        for monomial in &monomials {
            let remaining = steps.last().map_or(&overgroup, |(_, remaining)| remaining);
            steps.push((monomial.clone(), orbit_stabilizer(group, monomial, remaining, control)?));
        }
    }
    monomials.extend(monomials.is_empty().then(|| vec![0; group.degree()]));
    let terms =
        monomials.iter().map(|monomial| any::orbit_size(group, monomial)).sum::<Result<_>>()?;
    Ok(PrimitiveInvariant {
        group: group.clone(),
        overgroup,
        monomials,
        terms,
        is_optimal,
        steps,
        obstruction,
    })
}

impl Group {
    /// Drops each monomial, from the last but one backwards, that the others are soon seen to do without.
    fn needed(
        &self,
        steps: &[(Vec<u32>, Group)],
        overgroup: &Group,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let mut kept: Vec<Vec<u32>> = Vec::new();
        for (index, (monomial, _)) in steps.iter().enumerate().rev() {
            let before = index.checked_sub(1).map_or(overgroup, |earlier| &steps[earlier].1);
            let mut without = Some(before.clone());
            for later in &kept {
                let Some(remaining) = &without else { break };
                without = optional_stabilizer(self, later, remaining, control)?;
            }
            if without.is_none_or(|without| without.order() != self.order()) {
                kept.insert(0, monomial.clone());
            }
        }
        Ok(kept)
    }
}

impl PrimitiveInvariant {
    /// The group.
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// Each coefficient, with the canonical monomial of its orbit sum. The coefficients differ,
    /// or a permutation that exchanges two orbits could fix the sum.
    pub fn orbit_sums(&self) -> impl Iterator<Item = (u64, &[u32])> {
        (1..).zip(self.monomials.iter().map(Vec::as_slice))
    }

    /// The degree of the polynomial.
    pub fn polynomial_degree(&self) -> u64 {
        self.monomials
            .iter()
            .map(|monomial| monomial.iter().map(|&exponent| u64::from(exponent)).sum())
            .max()
            .unwrap_or(0)
    }

    /// An element of the overgroup, outside the group, that fixes every invariant of lower degree.
    /// That proves the degree least. `None` if the groups are equal, or the degree is not the least.
    pub fn obstruction(&self) -> Option<&Perm> {
        self.obstruction
            .as_ref()
            .filter(|(least, _)| *least == self.polynomial_degree())
            .map(|(_, element)| element)
    }

    /// The number of terms, once expanded.
    pub fn terms(&self) -> &BigUint {
        &self.terms
    }

    /// False if the search for the fewest terms was cut short, so that theirs is only an upper bound.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The polynomial, written out. One with too many terms is refused.
    pub fn expand(&self) -> Result<Polynomial> {
        let terms =
            self.orbit_sums().map(|(coefficient, monomial)| (sparse(monomial), coefficient.into()));
        let leaders =
            Polynomial { variables: self.group.degree(), terms: Sum::of_integers(terms).0 };
        polynomial::orbit_sums(&self.group, &leaders)
    }

    /// The steps of the refinement, from the zero vector on, with those that were later dropped.
    pub fn chain(&self, control: &Control) -> Result<Vec<Step>> {
        let overgroup = &self.overgroup;
        let mut chain = vec![Step {
            monomial: vec![0; self.group.degree()],
            stabilizer: Some(overgroup.clone()),
            remaining: overgroup.clone(),
        }];
        for (monomial, remaining) in &self.steps {
            let stabilizer = match chain.len() {
                1 => Some(remaining.clone()),
                _ => optional_stabilizer(&self.group, monomial, overgroup, control)?,
            };
            chain.push(Step {
                monomial: monomial.clone(),
                stabilizer,
                remaining: remaining.clone(),
            });
        }
        Ok(chain)
    }
}
