//! Sectors, tables of forms, ranks and phases, against brute force.

use super::arbitrary::{check, groups};
use super::support::{all_vectors, group};
use super::values::actions;
use crate::strategy::Strategy as Method;
use crate::{Constraints, Control, Group, Order, Perm, Representative, Table};
use proptest::prelude::*;
use std::cell::Cell;
use std::collections::BTreeMap;

/// Turns are in steps, so many to the whole.
const STEPS: u64 = 12;

fn small_groups() -> impl Strategy<Value = Group> {
    prop_oneof![3 => groups(1..=7), 1 => actions()]
        .prop_filter("small", |own| own.order() < 400u32.into())
}

/// The value of each element, found by multiplying generators. `None` if two products disagree.
fn character(own: &Group, steps: &[u64]) -> Option<BTreeMap<Perm, u64>> {
    let (mut values, mut open) =
        (BTreeMap::new(), vec![(Perm::identity(own.on_points().degree()), 0)]);
    while let Some((element, value)) = open.pop() {
        match values.insert(element.clone(), value) {
            Some(earlier) if earlier != value => return None,
            Some(_) => {}
            None => open.extend(
                own.generators()
                    .iter()
                    .zip(steps)
                    .map(|(by, step)| (element.then(by), (value + step) % STEPS)),
            ),
        }
    }
    Some(values)
}

/// In steps: half a turn if the element reorders the occupied sites oddly.
fn sign(element: &Perm, vector: &[u32]) -> u64 {
    let images = Vec::from_iter(
        (0..vector.len()).filter(|&point| vector[point] > 0).map(|point| element.at(point)),
    );
    let inversions =
        (0..images.len()).map(|at| images[..at].iter().filter(|&&own| own > images[at]).count());
    inversions.sum::<usize>() as u64 % 2 * STEPS / 2
}

fn tables(vectors: &[Vec<u32>], has_two_values: bool) -> Vec<Table> {
    let packed =
        vectors.iter().map(|own| own.iter().fold(0, |word, &entry| 2 * word + u64::from(entry)));
    let bytes = Table::Bytes(vectors.iter().flatten().map(|&entry| entry as u8).collect());
    [bytes, Table::Words(vectors.concat())]
        .into_iter()
        .chain(has_two_values.then(|| Table::Packed(packed.collect())))
        .collect()
}

#[test]
fn bases_counts_ranks_and_phases_are_those_of_brute_force() {
    let (control, nontrivial) = (Control::new().with_threads(1), Cell::new(0));
    let steps =
        prop::collection::vec(prop::sample::select(&[0, 0, 6, 6, 6, 4, 8, 3, 9, 2, 1][..]), 12);
    check(1500, (small_groups(), steps, any::<u64>()), |(own, mut steps, seed)| {
        steps.truncate(own.generators().len());
        let has_fermions = own.alphabet().is_none() && seed % 3 == 0;
        let largest = own
            .alphabet()
            .map_or(if has_fermions || own.degree() > 5 { 1 } else { 2 }, |size| size as u32 - 1);
        let turns = Vec::from_iter(steps.iter().map(|&step| (step as i64, STEPS)));
        let mut asked = Constraints::new().max_part(largest).character(&turns);
        asked = if has_fermions { asked.fermions() } else { asked };
        let Some(values) = character(&own, &steps) else {
            prop_assert!(own.vectors(&asked).unwrap_err().to_string().contains("no character"));
            return Ok(());
        };
        let (all, act) = (all_vectors(own.degree(), largest), |by: &Perm, vector: &[u32]| {
            own.act(by, vector).unwrap()
        });
        let value = |by: &Perm, vector: &[u32]| {
            (values[by] + if has_fermions { sign(by, vector) } else { 0 }) % STEPS
        };
        let is_in_basis = |vector: &&Vec<u32>| {
            values.keys().all(|by| {
                act(by, vector) < **vector || act(by, vector) == **vector && value(by, vector) == 0
            })
        };
        let mut basis = Vec::from_iter(all.iter().filter(is_in_basis).cloned());
        let order = if seed % 2 == 0 { Order::Lex } else { Order::Graded };
        if order == Order::Graded {
            basis.sort_by_key(|vector| vector.iter().sum::<u32>());
        }
        let vectors = own.vectors(&asked).unwrap();
        let listed = |by_planes| {
            Method::SectorPlanes
                .forced(by_planes, || Vec::from_iter(vectors.iter(order).unwrap()))
                .0
        };
        prop_assert_eq!(&listed(true), &basis);
        prop_assert_eq!(&listed(false), &basis);
        if vectors.problem.domain.sector.is_some() {
            prop_assert_eq!(
                vectors.by_method("transfer").count(&control).unwrap(),
                basis.len().into()
            );
            nontrivial.set(nontrivial.get() + 1);
        }
        let place = |vector: &Vec<u32>| {
            let witness = values.keys().max_by_key(|by| act(by, vector)).unwrap();
            Some((
                basis.iter().position(|own| *own == act(witness, vector))? as u64,
                value(witness, vector),
            ))
        };
        let expected = Vec::from_iter(all.iter().map(place));
        prop_assert_eq!(
            vectors.ranks(order, &all, &control).unwrap(),
            Vec::from_iter(expected.iter().map(|own| Some(own.as_ref()?.0)))
        );
        prop_assert_eq!(
            &vectors.at_ranks(order, &Vec::from_iter(0..basis.len() as u64), &control).unwrap(),
            &basis
        );
        let index = Method::ListedForms
            .forced(seed % 5 > 0, || vectors.index(order, None, &control).unwrap())
            .0;
        for table in tables(&all, largest <= 1) {
            let places = index.locate(table, &control).unwrap();
            for ((rank, [real, imaginary]), expected) in
                places.ranks.into_iter().zip(places.phases).zip(&expected)
            {
                prop_assert_eq!(rank, expected.map_or(-1, |own| own.0 as i64));
                if let Some((_, steps)) = expected {
                    let angle = std::f64::consts::TAU * *steps as f64 / STEPS as f64;
                    prop_assert!((real - angle.cos()).hypot(imaginary - angle.sin()) < 1e-12);
                }
            }
        }
        Ok(())
    });
    assert!(nontrivial.get() > 200, "{}", nontrivial.get());
}

#[test]
fn tables_have_the_forms_and_sizes_of_single_vectors() {
    let names = prop::sample::select(&["torus:8,8", "dihedral:70", "grid:5,7", "graphs:8"][..])
        .prop_map(group);
    let runs = Cell::new(0);
    check(
        120,
        (prop_oneof![small_groups(), names], 2..300u32, 1..700usize, any::<u64>()),
        |(own, values, count, seed)| {
            let (mut random, control) =
                (crate::random::Random::new(seed), Control::new().with_threads(2));
            let values = own.alphabet().unwrap_or(if seed % 2 == 0 { 2 } else { values as usize });
            let vector = |_| {
                Vec::from_iter(
                    (0..own.degree()).map(|_| (random.below(values) * random.below(2)) as u32),
                )
            };
            let vectors = Vec::from_iter((0..count).map(vector));
            let fitting = |all: &[Vec<u32>]| {
                tables(all, values <= 2 && own.degree() <= 64).split_off(usize::from(values > 256))
            };
            for end in [Some(Representative::Greatest), Some(Representative::Least), None] {
                let witnesses = match end {
                    Some(end) => own.witnesses(&vectors, end, &control).unwrap(),
                    None => own.any_witnesses(&vectors, &control).unwrap(),
                };
                let forms = Vec::from_iter(
                    witnesses.iter().zip(&vectors).map(|(by, vector)| own.act(by, vector).unwrap()),
                );
                for (mut table, expected) in fitting(&vectors).into_iter().zip(fitting(&forms)) {
                    let work =
                        || own.canonicalize_with_witnesses(&mut table, end, &control).unwrap();
                    let (found, ran) = Method::ListedForms.forced(true, work);
                    runs.set(runs.get() + ran);
                    prop_assert_eq!(table, expected);
                    for ((&choice, vector), form) in found.choices.iter().zip(&vectors).zip(&forms)
                    {
                        prop_assert_eq!(
                            &own.act(&found.elements[choice as usize], vector).unwrap(),
                            form
                        );
                    }
                }
            }
            let sizes =
                Vec::from_iter(vectors.iter().map(|vector| own.orbit_size(vector).unwrap()));
            for table in fitting(&vectors) {
                prop_assert_eq!(&own.orbit_sizes(table, &control).unwrap(), &sizes);
            }
            Ok(())
        },
    );
    assert!(runs.get() > 100, "{}", runs.get());
}

#[test]
fn a_large_group_has_sectors_under_every_way_to_run() {
    // The sign of the vertices' permutation: these are the graphs whose automorphisms are all even.
    let (graphs, control) = (group("subsets(symmetric:7,2)"), Control::new());
    let turns =
        Vec::from_iter(graphs.generators().iter().map(|own| (i64::from(!own.is_even()), 2)));
    for asked in [
        Constraints::new(),
        Constraints::new().every("x1*x2*x3 = 0"),
        Constraints::new().fermions(),
    ] {
        let vectors = graphs.vectors(&asked.max_part(1).character(&turns)).unwrap();
        let list = Vec::from_iter(vectors.iter(Order::Lex).unwrap());
        assert!(list.len() > 5 && list.len() < 1044);
        assert_eq!(vectors.by_method("transfer").count(&control).unwrap(), list.len().into());
        let any = vectors.in_any_form().unwrap();
        let shards =
            (0..3).map(|index| any.shard(index, 3).unwrap().count_by_walking(&control).unwrap());
        assert_eq!(shards.sum::<u64>(), list.len() as u64);
        assert_eq!(
            Vec::from_iter(vectors.after(&list[2]).unwrap().iter(Order::Lex).unwrap()),
            list[3..]
        );
    }
}
