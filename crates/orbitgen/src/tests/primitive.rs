use super::support::*;
use crate::group::families;
use crate::primitive::orbit_stabilizer::{by_backtrack, by_cosets, orbit_stabilizer};
use crate::random::Random;
use crate::{Constraints, Control, Goal, Group, Order, Perm};
use std::collections::{BTreeMap, BTreeSet};

fn preserving(elements: &[Perm], group: &Group, monomial: &[u32]) -> Vec<Perm> {
    let orbit = BTreeSet::from_iter(group.orbit(monomial).unwrap());
    elements
        .iter()
        .filter(|each| orbit.iter().all(|vector| orbit.contains(&each.act(vector))))
        .cloned()
        .collect()
}

/// A random group, and the symmetric group or a random group between the two.
fn pair(random: &mut Random, degree: usize) -> (Group, Group) {
    let group = random_group(random, degree, u64::MAX);
    let between =
        Group::new(degree, [group.generators(), &[random_perm(random, degree)]].concat()).unwrap();
    (group, if random.below(2) == 0 { between } else { families::symmetric(degree).unwrap() })
}

#[test]
fn the_stabilizer_is_the_group_and_no_lower_degree_would_do() {
    let mut random = Random::new(15);
    for round in 0..210 {
        let (group, overgroup) = pair(&mut random, 1 + round % 7);
        let (all, own) = (Vec::from_iter(elements(&overgroup)), Vec::from_iter(elements(&group)));
        let invariant = group
            .primitive_invariant(Some(&overgroup), Goal::LeastDegree, &Control::new())
            .unwrap();
        let polynomial = invariant.expand().unwrap();
        let fixing = |skipped: u64| {
            invariant
                .orbit_sums()
                .filter(|&(index, _)| index != skipped)
                .fold(all.clone(), |left, (_, monomial)| preserving(&left, &group, monomial))
        };
        assert_eq!(fixing(0), own, "{group:?}");
        assert!(
            all == own || invariant.orbit_sums().all(|(index, _)| fixing(index) != own),
            "{group:?}: an orbit sum is not needed"
        );
        assert_eq!(*invariant.terms(), polynomial.term_count().into());
        let stabilizer = polynomial.stabilizer(None, &Control::new()).unwrap();
        assert!(all.iter().filter(|each| stabilizer.contains(each)).eq(&own), "{group:?}");
        assert!(
            stabilizer
                .generators()
                .iter()
                .all(|each| polynomial.permuted(each).unwrap() == polynomial)
        );
        let lower = group
            .vectors(&Constraints::new().sums(..invariant.polynomial_degree()))
            .unwrap()
            .iter(Order::Graded)
            .unwrap();
        // One element stands for its coset, which keeps this quick for the alternating group.
        let is_first = |each: &&Perm| {
            !group.contains(each) && own.iter().all(|inner| inner.then(each) >= **each)
        };
        let outside = lower
            .fold(Vec::from_iter(all.iter().filter(is_first).cloned()), |left, monomial| {
                preserving(&left, &group, &monomial)
            });
        assert!(all == own || !outside.is_empty(), "{group:?}: a lower degree would do");
        assert_eq!(invariant.chain(&Control::new()).unwrap().last().unwrap().remaining, group);
    }
}

#[test]
fn fewest_terms_match_an_exhaustive_search() {
    let mut random = Random::new(16);
    for round in 0..80 {
        let (group, overgroup) = pair(&mut random, 2 + round % 4);
        // The cheapest way to each intersection of stabilisers, over every monomial that can matter.
        let mut cheapest = BTreeMap::from([(Vec::from_iter(elements(&overgroup)), 0)]);
        for monomial in group
            .vectors(&Constraints::new().max_part(group.degree() as u32 - 1))
            .unwrap()
            .iter(Order::Lex)
            .unwrap()
        {
            let size = group.orbit(&monomial).unwrap().len();
            for (left, cost) in cheapest.clone() {
                let known =
                    cheapest.entry(preserving(&left, &group, &monomial)).or_insert(usize::MAX);
                *known = (cost + size).min(*known);
            }
        }
        let invariant = group
            .primitive_invariant(Some(&overgroup), Goal::FewestTerms, &Control::new())
            .unwrap();
        assert_eq!(
            *invariant.terms(),
            cheapest[&Vec::from_iter(elements(&group))].max(1).into(),
            "{group:?} in {overgroup:?}"
        );
        assert!(invariant.is_optimal());
        assert_eq!(invariant.chain(&Control::new()).unwrap().last().unwrap().remaining, group);
    }
}

#[test]
fn the_ways_to_an_orbits_stabilizer_agree() {
    let (mut random, control) = (Random::new(17), Control::new());
    for round in 0..120 {
        let overgroup = random_group(&mut random, 8 + round % 7, 300_000);
        let group = Group::new(
            overgroup.degree(),
            (0..2).map(|_| random_element(&mut random, &overgroup)).collect(),
        )
        .unwrap();
        let vector: Vec<u32> =
            (0..group.degree()).map(|_| random.below(2 + round % 5) as u32).collect();
        let expected = by_backtrack(&group, &vector, &overgroup, u64::MAX, &control).unwrap();
        assert_eq!(by_cosets(&group, &vector, &overgroup, &control).unwrap(), expected);
        assert_eq!(orbit_stabilizer(&group, &vector, &overgroup, &control).unwrap(), expected);
    }
}
