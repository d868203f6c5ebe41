//! A ring of invariants, as JSON.

use super::Head;
use orbitgen::{BigUint, Group, InvariantRing, Result};
use serde::Serialize;

/// Orbit sums, by their canonical monomials and, if asked, written out.
#[derive(Serialize)]
pub struct OrbitSums(Vec<OrbitSum>);

#[derive(Serialize)]
struct OrbitSum {
    monomial: Vec<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    polynomial: Option<String>,
}

impl OrbitSums {
    /// With `expand`, each is written out.
    pub fn new(group: &Group, monomials: Vec<Vec<u32>>, expand: bool) -> Result<Self> {
        let expanded = expand.then(|| group.expanded_orbit_sums(&monomials)).transpose()?;
        let mut polynomials = expanded.iter().flatten().map(ToString::to_string);
        let sum = |monomial| OrbitSum { monomial, polynomial: polynomials.next() };
        Ok(Self(monomials.into_iter().map(sum).collect()))
    }

    /// Each one's monomial, and its polynomial if it is written out.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&[u32], Option<&str>)> {
        self.0.iter().map(|sum| (&sum.monomial[..], sum.polynomial.as_deref()))
    }
}

/// The numerator of a Hilbert series.
#[derive(Serialize)]
pub struct SeriesResult {
    #[serde(flatten)]
    head: Head,
    numerator: Vec<String>,
    secondary_count: String,
}

impl SeriesResult {
    /// `numerator` has the coefficients, from degree 0.
    pub fn new(group: &Group, numerator: &[BigUint]) -> Self {
        Self {
            head: Head::new(group),
            numerator: numerator.iter().map(ToString::to_string).collect(),
            secondary_count: numerator.iter().sum::<BigUint>().to_string(),
        }
    }
}

/// The series and the invariants of a ring.
#[derive(Serialize)]
pub struct RingResult<'a> {
    #[serde(flatten)]
    series: SeriesResult,
    #[serde(skip_serializing_if = "Option::is_none")]
    primaries: Option<Vec<&'a str>>,
    irreducible: &'a OrbitSums,
    secondaries: Vec<&'a [usize]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fundamental: Option<&'a OrbitSums>,
}

impl<'a> RingResult<'a> {
    /// The primaries only appear if they are written out.
    pub fn new(
        group: &Group,
        ring: &'a InvariantRing,
        primaries: Option<&'a OrbitSums>,
        irreducible: &'a OrbitSums,
        fundamental: Option<&'a OrbitSums>,
    ) -> Self {
        Self {
            series: SeriesResult::new(group, ring.numerator()),
            primaries: primaries.and_then(|sums| sums.iter().map(|(_, text)| text).collect()),
            irreducible,
            secondaries: ring.secondaries().collect(),
            fundamental,
        }
    }
}

/// The generators of a ring alone.
#[derive(Serialize)]
pub struct GeneratorsResult<'a> {
    #[serde(flatten)]
    head: Head,
    fundamental: &'a OrbitSums,
    complete: bool,
}

impl<'a> GeneratorsResult<'a> {
    /// `complete` says that they are proved to generate the whole ring.
    pub fn new(group: &Group, fundamental: &'a OrbitSums, complete: bool) -> Self {
        Self { head: Head::new(group), fundamental, complete }
    }
}
