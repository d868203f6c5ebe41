//! Seeded tests: the arithmetic against plain twins, the group theory against the catalog, and whole polynomials.

mod descent;
mod invariants;
mod numbers;
mod polynomials;

use crate::group::perm;
use fastrand::Rng;
use orbitgen::{Group, Perm};

fn group(text: &str) -> Group {
    Group::parse(text).unwrap()
}

fn random_perm(degree: usize, random: &mut Rng) -> Perm {
    let mut images = Vec::from_iter(0..degree);
    random.shuffle(&mut images);
    perm(&images)
}

/// A group of the catalog, with its points renamed.
fn random_transitive(degree: usize, random: &mut Rng) -> Group {
    let number = random.usize(1..=Group::transitive_count(degree).unwrap());
    Group::transitive(degree, number).unwrap().conjugated(&random_perm(degree, random)).unwrap()
}

/// How many cases a test tries: `usual`, times `ORBITGEN_EFFORT` if that is set.
fn cases(usual: usize) -> usize {
    usual * std::env::var("ORBITGEN_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}
