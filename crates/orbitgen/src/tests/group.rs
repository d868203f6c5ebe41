use super::support::*;
use crate::numbers::factorial;
use crate::random::Random;
use crate::search::terms::{Terms, sparse};
use crate::{BigUint, Control, Group, Perm};

#[test]
fn order_and_membership_match_the_closure() {
    let mut random = Random::new(1);
    for round in 0..400 {
        let group = random_group(&mut random, round % 13, 3000);
        let all = elements(&group);
        assert_eq!(group.order(), all.len().into(), "{group:?}");
        assert!(all.iter().all(|each| group.contains(each)), "{group:?}");
        assert_eq!(elements(&Group::new(group.degree(), group.chain.generators()).unwrap()), all);
        for _ in 0..20 {
            let perm = random_perm(&mut random, group.degree());
            assert_eq!(group.contains(&perm), all.contains(&perm), "{perm} in {group:?}");
            assert!(all.contains(&random_element(&mut random, &group)));
        }
    }
}

#[test]
fn families_have_their_orders_whatever_the_generators() {
    let orders: [(&str, BigUint); 16] = [
        ("symmetric:200", factorial(200)),
        ("alternating:61", factorial(61) / 2u8),
        ("alternating:60", factorial(60) / 2u8),
        ("mathieu:11", 7920u32.into()),
        ("mathieu:22", 443_520u32.into()),
        ("mathieu:23", 10_200_960u32.into()),
        ("mathieu:24", 244_823_040u32.into()),
        ("graphs:12", factorial(12)),
        ("digraphs:5", factorial(5)),
        ("matrices:5,7", factorial(5) * factorial(7)),
        ("hypercube:6", factorial(6) * 64u8),
        ("torus:4,4,3", (8u32 * 8 * 2 * 6).into()),
        ("grid:3,4", 4u8.into()),
        ("wreath(symmetric:10,symmetric:10)", factorial(10).pow(11)),
        ("product(alternating:20,wreath(cyclic:3,dihedral:5))", factorial(20) / 2u8 * 2430u32),
        ("14T61", factorial(7).pow(2) * 2u8),
    ];
    let mut random = Random::new(2);
    for (name, order) in orders {
        let named = group(name);
        assert_eq!(named.order(), order, "{name}");
        let others = (0..12).map(|_| random_element(&mut random, &named)).collect();
        assert_eq!(Group::new(named.degree(), others).unwrap(), named, "{name}");
    }
}

#[test]
fn the_catalog_is_whole_and_transitive() {
    let counts: Vec<usize> =
        (1..=31).map(|degree| Group::transitive_count(degree).unwrap()).collect();
    assert_eq!(counts.iter().sum::<usize>(), 40_238);
    for (degree, count) in (1..).zip(counts) {
        for number in (1..=count).step_by(37).chain([count]) {
            assert_eq!(Group::transitive(degree, number).unwrap().orbits().len(), 1);
        }
        assert_eq!(Group::transitive(degree, count).unwrap().order(), factorial(degree));
    }
}

#[test]
fn backtrack_finds_every_symmetry_of_a_set_of_terms() {
    let mut random = Random::new(3);
    for round in 0..400 {
        let overgroup = random_group(&mut random, 1 + round % 9, 6000);
        let known =
            Group::new(overgroup.degree(), vec![random_element(&mut random, &overgroup)]).unwrap();
        let mut terms = Terms::default();
        for _ in 0..random.below(4) {
            let colour = random.below(2);
            let orbit = known.orbit(&random_vector(&mut random, known.degree())).unwrap();
            terms.0.extend(orbit.iter().map(|vector| (sparse(vector), colour)));
        }
        let expected: Vec<Perm> =
            elements(&overgroup).into_iter().filter(|each| terms.is_preserved_by(each)).collect();
        let (known, control) = (Some(&known).filter(|_| round % 2 == 0), Control::new());
        let patient = terms.try_stabilizer(&overgroup, known, u64::MAX, &control).unwrap();
        for found in [patient.unwrap(), terms.stabilizer(&overgroup, &control).unwrap()] {
            assert_eq!(Vec::from_iter(elements(&found)), expected, "{overgroup:?}");
        }
    }
}
