//! The group theory of the descent. Nothing here knows of a polynomial's roots.

pub(crate) mod action;
pub(crate) mod chain;
pub(crate) mod complements;
pub(crate) mod isomorphisms;
pub(crate) mod level;
pub(crate) mod piece;
pub(crate) mod primitive;
pub(crate) mod subspace;
pub(crate) mod term;
pub(crate) mod tower;

use dashu_int::UBig;
use indexmap::{IndexMap, IndexSet};
use orbitgen::{Group, Perm, Result};
use rustc_hash::FxBuildHasher;
use std::hash::Hash;

pub(crate) type Set<T> = IndexSet<T, FxBuildHasher>;
pub(crate) type Map<K, V> = IndexMap<K, V, FxBuildHasher>;

pub(crate) fn perm(images: &[usize]) -> Perm {
    Perm::from_images(images).expect("the images are those of a permutation")
}

pub(crate) fn order(group: &Group) -> UBig {
    UBig::from_le_bytes(&group.order().to_bytes_le())
}

pub(crate) fn symmetric(degree: usize) -> Result<Group> {
    let turn = Vec::from_iter((1..=degree).map(|point| point % degree));
    let swap = Vec::from_iter(
        (0..degree).map(|point| if point < 2 { (1 - point) % degree } else { point }),
    );
    Group::new(degree, Set::from_iter([perm(&turn), perm(&swap)]).into_iter().collect())
}

pub(crate) fn power(element: &Perm, exponent: usize) -> Perm {
    (0..exponent).fold(Perm::identity(element.degree()), |product, _| product.then(element))
}

/// The lengths of the cycles, increasing.
pub(crate) fn cycle_type(element: &Perm) -> Vec<usize> {
    let mut lengths = Vec::from_iter(element.cycles().iter().map(Vec::len));
    lengths.sort_unstable();
    lengths
}

/// The order of a permutation with cycles of these lengths.
pub(crate) fn element_order(lengths: &[usize]) -> usize {
    let multiple = |order: usize, &length: &usize| {
        (1..=length).map(|times| times * order).find(|each| each % length == 0)
    };
    lengths
        .iter()
        .fold(1, |order, length| multiple(order, length).expect("the product is a common multiple"))
}

/// The image of a set of points, increasing.
pub(crate) fn image(element: &Perm, set: &[usize]) -> Vec<usize> {
    let mut image = Vec::from_iter(set.iter().map(|&point| element.at(point)));
    image.sort_unstable();
    image
}

/// How `element` takes the points `from` to the points `to`, as a permutation of their places.
pub(crate) fn between(element: &Perm, from: &[usize], to: &[usize]) -> Perm {
    let place = |&point: &usize| to.iter().position(|&each| each == element.at(point));
    perm(&Vec::from_iter(
        from.iter().map(|point| place(point).expect("it maps the one list onto the other")),
    ))
}

/// All images of the seeds, or `None` if they are more than `most`.
pub(crate) fn orbit_within<T: Hash + Eq>(
    seeds: impl IntoIterator<Item = T>,
    generators: &[Perm],
    most: usize,
    act: impl Fn(&Perm, &T) -> T,
) -> Option<Set<T>> {
    let (mut found, mut next) = (Set::from_iter(seeds), 0);
    while next < found.len() {
        if found.len() > most {
            return None;
        }
        for generator in generators {
            found.insert(act(generator, &found[next]));
        }
        next += 1;
    }
    Some(found)
}

pub(crate) fn orbit<T: Hash + Eq>(
    seed: T,
    generators: &[Perm],
    act: impl Fn(&Perm, &T) -> T,
) -> Set<T> {
    orbit_within([seed], generators, usize::MAX, act).expect("there is no limit")
}

/// Each image of the seed with an element that takes the seed there, or `None` if they are more than `most`.
pub(crate) fn transversal<T: Hash + Eq>(
    (seed, degree): (T, usize),
    generators: &[Perm],
    most: usize,
    act: impl Fn(&Perm, &T) -> T,
) -> Option<Map<T, Perm>> {
    let (mut found, mut next) = (Map::from_iter([(seed, Perm::identity(degree))]), 0);
    while next < found.len() {
        if found.len() > most {
            return None;
        }
        for generator in generators {
            let (item, element) = found.get_index(next).expect("it is below the length");
            let image = act(generator, item);
            if !found.contains_key(&image) {
                found.insert(image, element.then(generator));
            }
        }
        next += 1;
    }
    Some(found)
}
