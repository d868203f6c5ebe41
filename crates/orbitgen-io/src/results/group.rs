//! A group, as JSON.

use super::{Head, from_one, generators};
use orbitgen::{CycleIndex, Group, Perm};
use serde::Serialize;

/// A group's generators, orbits, chain and positions.
#[derive(Serialize)]
pub struct GroupResult<'a> {
    #[serde(flatten)]
    head: Head,
    generators: Vec<Vec<usize>>,
    orbits: Vec<Vec<usize>>,
    chain: Vec<Level>,
    positions: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycle_index: Option<Vec<CycleType<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conjugator: Option<Vec<usize>>,
}

#[derive(Serialize)]
struct Level {
    point: usize,
    orbit_size: usize,
}

#[derive(Serialize)]
struct CycleType<'a> {
    cycles: &'a [(usize, usize)],
    count: String,
}

fn cycle_types(index: &CycleIndex) -> Vec<CycleType<'_>> {
    let terms = index.terms().into_iter();
    terms.map(|(cycles, count)| CycleType { cycles, count: count.to_string() }).collect()
}

impl<'a> GroupResult<'a> {
    /// With the cycle index, if it is given.
    pub fn new(group: &Group, index: Option<&'a CycleIndex>) -> Self {
        let level = |orbit: Vec<usize>| Level { point: orbit[0] + 1, orbit_size: orbit.len() };
        Self {
            head: Head::new(group),
            generators: generators(group),
            orbits: group.orbits().into_iter().map(from_one).collect(),
            chain: group.basic_orbits().into_iter().map(level).collect(),
            positions: (0..group.degree()).map(|point| group.label(point)).collect(),
            cycle_index: index.map(cycle_types),
            name: None,
            conjugator: None,
        }
    }

    /// With the group's name in the catalog, and the renaming that made it from the group that was given.
    #[must_use]
    pub fn with(self, name: Option<String>, conjugator: Option<&Perm>) -> Self {
        Self { name, conjugator: conjugator.map(|names| from_one(names.images())), ..self }
    }
}

/// An element from each coset of a group in a larger one.
#[derive(Serialize)]
pub struct CosetsResult {
    #[serde(flatten)]
    head: Head,
    cosets: Vec<Vec<usize>>,
}

impl CosetsResult {
    /// For the cosets of this group.
    pub fn new(group: &Group, cosets: &[Perm]) -> Self {
        Self {
            head: Head::new(group),
            cosets: cosets.iter().map(|each| from_one(each.images())).collect(),
        }
    }
}
