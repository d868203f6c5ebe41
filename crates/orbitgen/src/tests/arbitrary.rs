//! Inputs that shrink, and a runner whose seed is fixed.

use super::support::{all_vectors, elements};
use crate::{Group, Perm};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestCaseResult, TestRng, TestRunner};
use std::ops::RangeInclusive;

/// Runs `test` on the same inputs every time, and panics with the smallest one that fails.
pub fn check<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    if let Err(failure) = TestRunner::new_with_rng(config, random).run(&inputs, test) {
        panic!("{failure}");
    }
}

/// Shrinks towards the identity.
pub fn perm(degree: usize) -> impl Strategy<Value = Perm> {
    Just(Vec::from_iter(0..degree))
        .prop_shuffle()
        .prop_map(|images| Perm::from_images(&images).unwrap())
}

pub fn renamed(group: &Group, rename: &Perm) -> Group {
    let conjugate = |each: &Perm| rename.inverse().then(each).then(rename);
    Group::new(group.degree(), group.generators().iter().map(conjugate).collect()).unwrap()
}

/// A subgroup of a transitive group of the catalog, with its points renamed.
pub fn groups(degrees: RangeInclusive<usize>) -> impl Strategy<Value = Group> {
    let of_degree = |degree| {
        let words = prop::collection::vec(prop::collection::vec(0..4usize, 1..6), 0..4);
        (1..=Group::transitive_count(degree).unwrap(), words, perm(degree))
    };
    degrees.prop_flat_map(of_degree).prop_map(|(number, words, rename)| {
        let degree = rename.degree();
        let whole = Group::transitive(degree, number).unwrap();
        let letter = |letter: &usize| whole.generators().iter().cycle().nth(*letter);
        let product = |word: &Vec<usize>| {
            word.iter().filter_map(letter).fold(Perm::identity(degree), |all, each| all.then(each))
        };
        renamed(&Group::new(degree, words.iter().map(product).collect()).unwrap(), &rename)
    })
}

/// One of these groups, with a vector of entries up to `largest`.
pub fn named_with_vector(
    names: &'static [&'static str],
    largest: u32,
) -> impl Strategy<Value = (&'static str, Vec<u32>)> {
    prop::sample::select(names).prop_flat_map(move |name| {
        (Just(name), prop::collection::vec(0..=largest, Group::parse(name).unwrap().degree()))
    })
}

/// The canonical vectors with entries up to `largest` that `keep` accepts, decreasing.
pub fn brute_force(group: &Group, largest: u32, keep: impl Fn(&[u32]) -> bool) -> Vec<Vec<u32>> {
    let (all, mut vectors) = (elements(group), all_vectors(group.degree(), largest));
    vectors.retain(|vector| keep(vector) && all.iter().all(|each| each.act(vector) <= *vector));
    vectors
}
