//! Any form, and the counts and chains that rest on the same search.

use super::arbitrary::{check, groups, perm, renamed};
use super::support::{group, random_element};
use super::values::actions;
use crate::canon::form;
use crate::random::Random;
use crate::strategy::Strategy as Method;
use crate::{Constraints, Control, Group, Order, Sampling};
use proptest::prelude::*;
use std::cell::Cell;

const NAMES: [&str; 14] = [
    "graphs:7",
    "digraphs:5",
    "hypergraphs:7,3",
    "matrices:4,6",
    "matrices:9,2",
    "mathieu:12",
    "mathieu:22",
    "hypercube:5",
    "torus:4,4",
    "wreath(cyclic:3,symmetric:6)",
    "wreath(symmetric:3,dihedral:5)",
    "product(graphs:5,alternating:6)",
    "subsets(product(symmetric:4,symmetric:3),2)",
    "cartesian(cyclic:4,symmetric:5)",
];

fn shuffled_named() -> impl Strategy<Value = Group> {
    prop::sample::select(&NAMES[..]).prop_map(group).prop_flat_map(|group| {
        (perm(group.degree()), any::<bool>()).prop_map(move |(rename, is_renamed)| {
            if is_renamed { renamed(&group, &rename) } else { group.clone() }
        })
    })
}

/// Mostly one value, and often fixed by an element, so that stabilisers are large.
fn symmetric_vector(group: &Group, random: &mut Random) -> Vec<u32> {
    let (values, rarity) = (group.alphabet().unwrap_or(2 + random.below(2)), 1 + random.below(6));
    let background = random.below(values);
    let element = random_element(random, &group.positions());
    let (mut vector, is_fixed) = (vec![0; group.degree()], random.below(2) == 0);
    for cycle in element.cycles() {
        let mut draw =
            || if random.below(rarity) == 0 { random.below(values) } else { background } as u32;
        let shared = draw();
        cycle.iter().for_each(|&point| vector[point] = if is_fixed { shared } else { draw() });
    }
    vector
}

#[test]
fn the_form_is_of_the_orbit_and_the_same_for_all_of_it() {
    let total = Cell::new(0);
    check(
        1500,
        (prop_oneof![shuffled_named(), groups(2..=16), actions()], any::<u64>(), any::<bool>()),
        |(group, seed, vertices)| {
            let random = &mut Random::new(seed);
            let vector = symmetric_vector(&group, random);
            let moved = group.act(&random_element(random, group.on_points()), &vector).unwrap();
            let fresh = group
                .with_elements(
                    Group::new(group.on_points().degree(), group.generators().to_vec()).unwrap(),
                )
                .unwrap();
            let (outcome, runs) = Method::Vertices.forced(vertices, || {
                let form = fresh.any_form(&vector).unwrap();
                prop_assert_eq!(&form, &fresh.any_form(&moved).unwrap());
                // So distinct orbits never share a form.
                prop_assert_eq!(group.canonical(&form).unwrap(), group.canonical(&vector).unwrap());
                let element = fresh.transporter(&vector, &moved).unwrap().unwrap();
                prop_assert!(
                    group.contains(&element) && group.act(&element, &vector).unwrap() == moved
                );
                let stabilizer = form::stabilizer(&group, &vector).unwrap();
                prop_assert_eq!(
                    fresh.orbit_size(&vector).unwrap() * stabilizer.order(),
                    group.order()
                );
                prop_assert_eq!(fresh.stabilizer(&vector).unwrap(), stabilizer);
                let other = symmetric_vector(&group, random);
                let is_same = group.canonical(&other).unwrap() == group.canonical(&vector).unwrap();
                prop_assert_eq!(fresh.transporter(&vector, &other).unwrap().is_some(), is_same);
                Ok(())
            });
            total.set(total.get() + runs);
            outcome
        },
    );
    assert!(total.get() > 0);
}

#[test]
fn regular_graphs_keep_apart() {
    let graphs = group("graphs:12");
    let cubic = graphs.vectors(&Constraints::new().max_part(1).degrees(&[3])).unwrap();
    let (mut forms, mut labelled) = (std::collections::BTreeSet::new(), crate::BigUint::ZERO);
    for graph in cubic.iter(Order::Any).unwrap() {
        labelled += graphs.orbit_size(&graph).unwrap();
        forms.insert(graphs.any_form(&graph).unwrap());
    }
    // A005638 and A002829 in the OEIS.
    assert_eq!((forms.len(), labelled), (94, 11_555_272_575u64.into()));
}

#[test]
fn layouts_are_found_in_any_order_of_the_points() {
    for (name, vertices) in [
        ("graphs:9", 9),
        ("digraphs:6", 6),
        ("hypergraphs:10,3", 10),
        ("matrices:4,7", 11),
        ("matrices:5,5", 10),
        ("matrices:30,30", 60),
    ] {
        let group = group(name);
        check(5, perm(group.degree()), |rename| {
            let shuffled = renamed(&group, &rename);
            prop_assert_eq!(
                shuffled.proved_geometry().map(|proved| proved.layout.stars.len()),
                Some(vertices),
                "{}",
                name
            );
            Ok(())
        });
    }
}

#[test]
fn a_bound_on_the_order_gives_the_same_chain() {
    let total = Cell::new(0);
    check(200, prop_oneof![shuffled_named(), groups(4..=16)], |group| {
        let (quick, runs) = Method::Bounding
            .forced(true, || Group::new(group.degree(), group.generators().to_vec()).unwrap());
        total.set(total.get() + runs);
        prop_assert_eq!(quick.basic_orbits(), group.basic_orbits());
        prop_assert_eq!(quick, group);
        Ok(())
    });
    assert!(total.get() > 0);
}

#[test]
fn random_elements_reach_an_exact_bound() {
    for name in ["matrices:64,64", "matrices:40,50", "digraphs:64"] {
        let named = group(name);
        let (_, runs) = Method::Bounding
            .forced(true, || Group::new(named.degree(), named.generators().to_vec()).unwrap());
        assert!(runs > 0, "{name}");
    }
}

#[test]
fn classes_and_layers_give_the_cycle_index() {
    let transitive = (4..=14usize, any::<prop::sample::Index>()).prop_map(|(degree, number)| {
        Group::transitive(degree, 1 + number.index(Group::transitive_count(degree).unwrap()))
            .unwrap()
    });
    for method in [Method::Classes, Method::Layers] {
        let total = Cell::new(0);
        check(150, prop_oneof![transitive.clone(), groups(4..=12)], |group| {
            let index = || group.cycle_index(&Control::new()).unwrap();
            let (found, runs) = method.forced(true, index);
            total.set(total.get() + runs);
            prop_assert_eq!(found, index());
            Ok(())
        });
        assert!(total.get() > 0, "{method:?} never ran");
    }
}

#[test]
fn a_contents_table_gives_uniform_samples() {
    let vectors = group("dihedral:6").vectors(&Constraints::new().content(&[2, 0, 2, 2])).unwrap();
    let (sample, runs) = Method::Sharing
        .forced(true, || vectors.sample(5500, 3, Sampling::Uniform, &Control::new()).unwrap());
    assert_eq!(runs, 1);
    for vector in vectors.iter(Order::Lex).unwrap() {
        let found = sample.iter().filter(|each| **each == vector).count();
        assert!(found.abs_diff(500) < 95, "{vector:?}: {found}");
    }
}

#[test]
fn a_proxy_gives_each_orbit_once_and_keeps_the_greatest_form() {
    let names = [
        "graphs:5",
        "digraphs:4",
        "matrices:3,4",
        "matrices:5,2",
        "hypergraphs:5,3",
        "wreath(cyclic:3,symmetric:3)",
        "dihedral:9",
    ];
    let inputs = prop::sample::select(names.to_vec())
        .prop_map(group)
        .prop_flat_map(|group| (perm(group.degree()), Just(group), any::<u64>()));
    for method in [Method::Lines, Method::Complement, Method::Reordering] {
        let total = Cell::new(0);
        check(60, inputs.clone(), |(rename, group, seed)| {
            let (group, degree) =
                (if seed % 2 == 0 { renamed(&group, &rename) } else { group }, rename.degree());
            let asked = match seed / 2 % 4 {
                0 => Constraints::new().content(&[1, 0, 2, degree - 3]),
                1 => Constraints::new().max_part(2).sums(2 * degree as u64 - 4..),
                _ => Constraints::new().min_part(seed as u32 % 3).max_part(seed as u32 % 3 + 1),
            };
            let (vectors, control) =
                (group.vectors(&asked).unwrap(), Control::new().with_threads(1));
            let list = |vectors: &crate::Vectors, order| {
                let mut all = Vec::new();
                let extend = |more: Vec<_>| {
                    all.extend(more);
                    std::ops::ControlFlow::Continue(())
                };
                vectors
                    .for_each_batch(order, &control, |batch| batch.vectors().collect(), extend)
                    .unwrap();
                all
            };
            let work = || {
                let any = list(&vectors.in_any_form().unwrap(), Order::Any);
                let mut greatest =
                    Vec::from_iter(any.iter().map(|vector| group.canonical(vector).unwrap()));
                greatest.sort_unstable();
                (
                    greatest,
                    list(&vectors, Order::Lex),
                    list(&vectors, Order::Graded),
                    vectors.count_by_walking(&control).unwrap(),
                )
            };
            let ((fast, runs), (plain, strays)) =
                (method.forced(true, work), method.forced(false, work));
            total.set(total.get() + runs);
            prop_assert_eq!((fast, strays), (plain, 0));
            Ok(())
        });
        assert!(total.get() > 0, "{method:?} never ran");
    }
}

#[test]
fn a_batch_search_finds_the_orbits_that_are_as_large_as_the_group() {
    let total = Cell::new(0);
    check(100, (groups(3..=9), 1..=2u32), |(group, largest)| {
        let (vectors, control) = (
            group.vectors(&Constraints::new().max_part(largest)).unwrap(),
            Control::new().with_threads(1),
        );
        let agrees = |batch: crate::Batch| {
            let expected =
                Vec::from_iter(batch.vectors().map(|vector| group.orbit_size(&vector).unwrap()));
            batch.orbit_sizes() == expected
                && batch
                    .small_orbit_sizes()
                    .unwrap()
                    .into_iter()
                    .map(crate::BigUint::from)
                    .eq(expected)
        };
        let all_agree = || vectors.map_reduce(&control, agrees, |first, second| first && second);
        let (outcome, runs) =
            Method::Rigid.forced(true, || Method::Fixers.forced(false, all_agree).0);
        total.set(total.get() + runs);
        prop_assert_eq!(outcome.unwrap(), Some(true));
        Ok(())
    });
    assert!(total.get() > 0);
}
