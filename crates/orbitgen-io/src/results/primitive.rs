//! A primitive invariant, as JSON.

use super::{Head, from_one, generators};
use orbitgen::{Group, Polynomial, PrimitiveInvariant, Step};
use orbitgen_galois::CompactInvariant;
use serde::Serialize;

/// A primitive invariant, and the steps that found it.
#[derive(Serialize)]
pub struct PrimitiveResult<'a> {
    #[serde(flatten)]
    head: Head,
    polynomial_degree: u64,
    terms: String,
    optimal: bool,
    orbit_sums: Vec<Multiple<'a>>,
    chain: Vec<Link<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    polynomial: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    obstruction: Option<Vec<usize>>,
}

#[derive(Serialize)]
struct Multiple<'a> {
    coefficient: u64,
    monomial: &'a [u32],
}

#[derive(Serialize)]
struct Link<'a> {
    monomial: &'a [u32],
    stabilizer: Option<Subgroup>,
    remaining: Subgroup,
}

#[derive(Serialize)]
struct Subgroup {
    order: String,
    generators: Vec<Vec<usize>>,
}

fn subgroup(group: &Group) -> Subgroup {
    Subgroup { order: group.order().to_string(), generators: generators(group) }
}

fn link(step: &Step) -> Link<'_> {
    let stabilizer = step.stabilizer.as_ref().map(subgroup);
    Link { monomial: &step.monomial, stabilizer, remaining: subgroup(&step.remaining) }
}

impl<'a> PrimitiveResult<'a> {
    /// With the invariant written out, if `polynomial` is given.
    pub fn new(
        invariant: &'a PrimitiveInvariant,
        chain: &'a [Step],
        polynomial: Option<&Polynomial>,
    ) -> Self {
        let multiple = |(coefficient, monomial)| Multiple { coefficient, monomial };
        Self {
            head: Head::new(invariant.group()),
            polynomial_degree: invariant.polynomial_degree(),
            terms: invariant.terms().to_string(),
            optimal: invariant.is_optimal(),
            orbit_sums: invariant.orbit_sums().map(multiple).collect(),
            chain: chain.iter().map(link).collect(),
            obstruction: invariant.obstruction().map(|each| from_one(each.images())),
            polynomial: polynomial.map(ToString::to_string),
        }
    }
}

/// A primitive invariant in compact form.
#[derive(Serialize)]
pub struct CompactResult {
    #[serde(flatten)]
    head: Head,
    polynomial_degree: u64,
    operations: usize,
    program: Vec<String>,
}

impl CompactResult {
    /// For an invariant of this group.
    pub fn new(group: &Group, invariant: &CompactInvariant) -> Self {
        Self {
            head: Head::new(group),
            polynomial_degree: invariant.polynomial_degree(),
            operations: invariant.operations(),
            program: invariant.to_string().lines().map(Into::into).collect(),
        }
    }
}
