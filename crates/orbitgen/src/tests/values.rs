//! Random actions on positions and values, tied or not, against brute force and the one-hot encoding.

use super::arbitrary::{check, groups, perm};
use super::conditions::comparisons;
use super::support::{all_vectors, elements, group};
use crate::group::valued::on_pairs;
use crate::kernel::Kernel;
use crate::strategy::Strategy as Method;
use crate::{Constraints, Control, Group, Order, Perm, Representative, Sampling, Vectors};
use proptest::prelude::*;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

pub fn actions() -> impl Strategy<Value = Group> {
    let independent = (groups(1..=5), groups(1..=4))
        .prop_map(|(positions, values)| positions.with_values(&values).unwrap());
    let tied = (1..=4usize, 1..=3usize).prop_flat_map(|(length, size)| {
        let element = (perm(length), prop::collection::vec(perm(size), length));
        prop::collection::vec(element, 1..3).prop_map(move |all| {
            let on_pairs = |(places, values): &(Perm, Vec<Perm>)| {
                on_pairs(length, size, |at| places.at(at), |at, value| values[at].at(value))
            };
            Group::new(length * size, all.iter().map(on_pairs).collect())
                .unwrap()
                .with_alphabet(size)
                .unwrap()
        })
    });
    let named =
        prop::sample::select(&["functions:4", "signs:2,3", "signs:3,3"][..]).prop_map(group);
    prop_oneof![4 => independent, 4 => tied, 1 => named]
        .prop_filter("small", |group| group.order() < 1200u32.into())
}

/// Each orbit, by its greatest vector.
fn orbits(group: &Group) -> BTreeMap<Vec<u32>, BTreeSet<Vec<u32>>> {
    let (all, size) = (elements(group.on_points()), group.alphabet().unwrap());
    let (mut orbits, mut seen) = (BTreeMap::new(), BTreeSet::new());
    for vector in all_vectors(group.degree(), size as u32 - 1) {
        if !seen.contains(&vector) {
            let orbit: BTreeSet<_> =
                all.iter().map(|each| group.act(each, &vector).unwrap()).collect();
            seen.extend(orbit.clone());
            orbits.insert(orbit.last().unwrap().clone(), orbit);
        }
    }
    orbits
}

fn listed(vectors: &Vectors, order: Order) -> Vec<Vec<u32>> {
    vectors.iter(order).unwrap().collect()
}

/// Every way to list and count gives `expected`, which decreases.
fn agrees(vectors: &Vectors, expected: &[Vec<u32>]) -> Result<(), TestCaseError> {
    let (control, mut graded) = (Control::new(), expected.to_vec());
    for kernel in Kernel::available() {
        prop_assert_eq!(listed(&vectors.on_kernel(kernel), Order::Lex), expected);
    }
    graded.sort_by_key(|vector| vector.iter().sum::<u32>());
    prop_assert_eq!(&listed(vectors, Order::Graded), &graded);
    prop_assert_eq!(vectors.count(&control).unwrap(), expected.len().into());
    prop_assert_eq!(vectors.count_by_walking(&control).unwrap(), expected.len() as u64);
    let mut parts = Vec::from_iter(
        (0..3).flat_map(|index| listed(&vectors.shard(index, 3).unwrap(), Order::Any)),
    );
    parts.sort_by_key(|vector| Reverse(vector.clone()));
    prop_assert_eq!(parts, expected);
    if let Some(middle) = graded.get(graded.len() / 2) {
        prop_assert_eq!(
            listed(&vectors.after(middle).unwrap(), Order::Graded),
            &graded[graded.len() / 2 + 1..]
        );
        let sample = vectors.sample(4, 1, Sampling::Uniform, &control).unwrap();
        prop_assert!(sample.iter().all(|vector| expected.contains(vector)));
    }
    Ok(())
}

#[test]
fn lists_and_counts_agree_with_brute_force_by_every_method() {
    for method in [Method::Renamings, Method::FirstAppearance, Method::DeBruijn] {
        let total = Cell::new(0);
        check(120, actions(), |group| {
            let expected = Vec::from_iter(orbits(&group).into_keys().rev());
            for is_on in [true, false] {
                let (outcome, runs) = method.forced(is_on, || {
                    agrees(&group.vectors(&Constraints::new()).unwrap(), &expected)
                });
                outcome?;
                prop_assert!(is_on || runs == 0);
                total.set(total.get() + runs);
            }
            Ok(())
        });
        assert!(total.get() > 0, "{method:?} never ran");
    }
}

#[test]
fn forms_orbits_and_stabilisers_agree_with_brute_force() {
    check(
        300,
        (actions(), any::<[prop::sample::Index; 2]>(), any::<bool>()),
        |(group, [which, member], renamings)| {
            let all = Vec::from_iter(orbits(&group).into_values().map(Vec::from_iter));
            let orbit = which.get(&all);
            let vector = member.get(orbit);
            let work = || {
                for (end, expected) in [
                    (Representative::Greatest, orbit.last()),
                    (Representative::Least, orbit.first()),
                ] {
                    let witness =
                        group.witnesses(&[vector], end, &Control::new()).unwrap().remove(0);
                    prop_assert!(group.contains(&witness));
                    prop_assert_eq!(&group.act(&witness, vector).unwrap(), expected.unwrap());
                }
                prop_assert!(group.orbit(vector).unwrap().iter().eq(orbit.iter().rev()));
                prop_assert_eq!(group.orbit_size(vector).unwrap(), orbit.len().into());
                let stabilizer = group.stabilizer(vector).unwrap();
                prop_assert_eq!(stabilizer.order() * orbit.len(), group.order());
                prop_assert_eq!(stabilizer.orbit(vector).unwrap(), [vector.clone()]);
                Ok(())
            };
            Method::Renamings.forced(renamings, work).0
        },
    );
}

#[test]
fn conditions_and_contents_agree_with_brute_force() {
    check(
        400,
        (actions(), comparisons(), prop::collection::vec(0..4usize, 9)),
        |(group, all, values)| {
            let holds = |vector: &Vec<u32>| all.iter().all(|each| each.holds(vector));
            let texts = || all.iter().map(|each| each.text(group.degree()));
            let mut everywhere = orbits(&group);
            everywhere.retain(|_, orbit| orbit.iter().all(holds));
            let every = texts().fold(Constraints::new(), |asked, text| asked.every(&text));
            agrees(&group.vectors(&every).unwrap(), &Vec::from_iter(everywhere.into_keys().rev()))?;

            let size = group.alphabet().unwrap();
            let content_of = |vector: &[usize]| {
                Vec::from_iter(
                    (0..size)
                        .map(|value| vector.iter().filter(|&&each| each % size == value).count()),
                )
            };
            let content = content_of(&values[..group.degree()]);
            let has_content = |vector: &Vec<u32>| {
                content_of(&Vec::from_iter(vector.iter().map(|&each| each as usize))) == content
            };
            let local = texts().fold(Constraints::new(), |asked, text| asked.satisfying(&text));
            for (asked, keep) in [
                (local, &holds as &dyn Fn(&Vec<u32>) -> bool),
                (Constraints::new().content(&content), &has_content),
            ] {
                for (asked, is_kept) in [(asked.clone().filter(), false), (asked.stabilize(), true)]
                {
                    let vectors = group.vectors(&asked).unwrap();
                    let mut found = orbits(vectors.group());
                    prop_assert!(
                        !is_kept
                            || found.iter().all(|(top, orbit)| orbit
                                .iter()
                                .all(|each| keep(each) == keep(top)))
                    );
                    found.retain(|top, _| keep(top));
                    agrees(&vectors, &Vec::from_iter(found.into_keys().rev()))?;
                }
            }
            Ok(())
        },
    );
}

#[test]
fn larger_lists_agree_with_the_one_hot_encoding() {
    for (positions, values) in [
        ("dihedral:14", "symmetric:2"),
        ("graphs:5", "cyclic:3"),
        ("cyclic:9", "symmetric:3"),
        ("signs:4,4", ""),
    ] {
        let valued = if values.is_empty() {
            group(positions)
        } else {
            group(positions).with_values(&group(values)).unwrap()
        };
        let (length, size) = (valued.degree(), valued.alphabet().unwrap());
        let reversed = valued.renamed(&Perm::identity(length), |value| size - 1 - value).unwrap();
        let block = |position: usize| Vec::from_iter(position * size..(position + 1) * size);
        let one_each = (0..length).fold(Constraints::new(), |asked, position| {
            asked.content_on(&block(position), &[size - 1, 1])
        });
        let decode = |marks: Vec<u32>| {
            Vec::from_iter(
                marks
                    .chunks(size)
                    .map(|own| own.iter().rev().position(|&mark| mark == 1).unwrap() as u32),
            )
        };
        let expected = listed(&reversed.on_points().vectors(&one_each).unwrap(), Order::Lex)
            .into_iter()
            .map(decode);
        agrees(&valued.vectors(&Constraints::new()).unwrap(), &Vec::from_iter(expected)).unwrap();
    }
}

#[test]
fn samples_are_uniform_or_weighted() {
    let necklaces = group("cyclic:6").with_values(&group("symmetric:3")).unwrap();
    for (group, asked) in [
        (group("functions:4"), Constraints::new()),
        (necklaces, Constraints::new().content(&[2, 2, 2])),
    ] {
        let vectors = group.vectors(&asked).unwrap();
        for sampling in [Sampling::Uniform, Sampling::Weighted] {
            let weight = |vector: &Vec<u32>| {
                if sampling == Sampling::Uniform {
                    1.0
                } else {
                    group.orbit(vector).unwrap().len() as f64
                }
            };
            let (list, sample) = (
                listed(&vectors, Order::Lex),
                vectors.sample(6000, 5, sampling, &Control::new()).unwrap(),
            );
            let total: f64 = list.iter().map(weight).sum();
            for vector in &list {
                let (found, mean) = (
                    sample.iter().filter(|each| *each == vector).count() as f64,
                    6000.0 * weight(vector) / total,
                );
                assert!((found - mean).abs() < 4.5 * mean.sqrt(), "{vector:?}: {found} for {mean}");
            }
        }
    }
}
