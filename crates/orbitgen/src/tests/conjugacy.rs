use super::support::*;
use crate::random::Random;
use crate::search::identify::fingerprint;
use crate::{Control, Group, Perm};
use std::collections::BTreeSet;

fn is_inside(group: &Group, names: &Perm, overgroup: &Group) -> bool {
    group.generators().iter().all(|each| overgroup.contains(&each.conjugated(names)))
}

fn random_subgroup(random: &mut Random, group: &Group) -> Group {
    let generators = (0..1 + random.below(2)).map(|_| random_element(random, group)).collect();
    Group::new(group.degree(), generators).unwrap()
}

#[test]
fn a_conjugator_is_found_exactly_if_some_renaming_works() {
    let (mut random, mut found) = (Random::new(1), [0, 0]);
    for round in 0..600 {
        let degree = 1 + round % 7;
        let [own, overgroup] = [24, 5040].map(|order| random_group(&mut random, degree, order));
        let all = elements(&group(&format!("symmetric:{degree}")));
        let exists = all.iter().any(|names| is_inside(&own, names, &overgroup));
        let names = own.conjugator_into(&overgroup, &Control::new()).unwrap();
        assert_eq!(names.is_some(), exists, "{own:?} in {overgroup:?}");
        assert!(names.iter().all(|names| is_inside(&own, names, &overgroup)));
        found[usize::from(exists)] += 1;
    }
    assert!(found.iter().all(|&count| count > 100), "{found:?}");
}

#[test]
fn a_renamed_subgroup_is_taken_back_into_a_large_group() {
    let mut random = Random::new(2);
    for name in [
        "mathieu:24",
        "projective:4,2",
        "graphs:8",
        "24T20000",
        "16T1800",
        "hypercube:5",
        "torus:12,12",
    ] {
        let overgroup = group(name);
        for _ in 0..5 {
            let subgroup = random_subgroup(&mut random, &overgroup);
            let own = shuffled(&mut random, &subgroup);
            let names = own.conjugator_into(&overgroup, &Control::new()).unwrap().unwrap();
            assert!(is_inside(&own, &names, &overgroup), "{name}");
        }
    }
}

#[test]
fn cosets_and_derived_subgroups_match_their_definitions() {
    let mut random = Random::new(3);
    for round in 0..200 {
        let whole = random_group(&mut random, 1 + round % 9, 200);
        let (all, subgroup) = (elements(&whole), random_subgroup(&mut random, &whole));
        let cosets = whole.cosets(&subgroup, &Control::new()).unwrap();
        let inside = elements(&subgroup);
        let products = cosets.iter().flat_map(|coset| inside.iter().map(|each| each.then(coset)));
        assert_eq!(BTreeSet::from_iter(products), all);
        assert_eq!(cosets.len() * inside.len(), all.len());
        assert!(cosets[0].is_identity());
        let commutators = all
            .iter()
            .flat_map(|one| all.iter().map(|other| one.inverse().then(&one.conjugated(other))));
        let generators = Vec::from_iter(BTreeSet::from_iter(commutators));
        assert_eq!(
            whole.derived_subgroup().unwrap(),
            Group::new(whole.degree(), generators).unwrap()
        );
    }
}

fn identify_every(step: usize) {
    let mut random = Random::new(4);
    for degree in 1..=31 {
        let count = Group::transitive_count(degree).unwrap();
        for number in (1..=count).step_by(step.min(1 + count / 60)) {
            let renamed = shuffled(&mut random, &Group::transitive(degree, number).unwrap());
            assert_eq!(renamed.identify(&Control::new()).unwrap(), number, "degree {degree}");
        }
    }
}

#[test]
fn renamed_groups_of_the_catalog_are_identified() {
    identify_every(997);
}

#[test]
#[ignore = "takes minutes: ./test catalog"]
fn the_whole_catalog_has_its_fingerprints_and_is_identified() {
    let mut bytes = Vec::new();
    for degree in 1..=31 {
        for number in 1..=Group::transitive_count(degree).unwrap() {
            bytes.extend(
                fingerprint(&Group::transitive(degree, number).unwrap()).unwrap().to_le_bytes(),
            );
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/data/fingerprints.bin");
    if std::env::var_os("ORBITGEN_REWRITE").is_some() {
        std::fs::write(path, &bytes).unwrap();
    }
    assert!(
        bytes == include_bytes!("../../data/fingerprints.bin"),
        "the fingerprints differ from those that were compiled in"
    );
    identify_every(1);
}
