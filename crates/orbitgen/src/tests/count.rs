use super::support::*;
use crate::count::series::Space;
use crate::random::Random;
use crate::{BigUint, Constraints, Control, Group, Order, Sampling, Vectors};
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// Each takes another way to its cycle index.
const STRUCTURED: [&str; 12] = [
    "graphs:9",
    "hypergraphs:9,3",
    "digraphs:9",
    "matrices:6,6",
    "cartesian(alternating:9,cyclic:3)",
    "subsets(alternating:9,2)",
    "alternating:16",
    "wreath(cyclic:3,symmetric:7)",
    "wreath(cyclic:2,alternating:16)",
    "wreath(dihedral:5,cyclic:5)",
    "product(mathieu:12,dihedral:7)",
    "mathieu:24",
];

fn assert_counts_match_the_walk(vectors: &Vectors) {
    let control = Control::new();
    let walked: Vec<(u64, BigUint)> = vectors
        .count_by_sum_by_walking(&control)
        .unwrap()
        .into_iter()
        .map(|(sum, count)| (sum, count.into()))
        .collect();
    assert_eq!(vectors.count_by_sum(&control).unwrap(), walked, "{vectors:?}");
    assert_eq!(
        vectors.count(&control).unwrap(),
        walked.into_iter().map(|(_, count)| count).sum(),
        "{vectors:?}"
    );
}

#[test]
fn count_is_the_length_of_the_list() {
    let mut random = Random::new(9);
    for round in 0..1500 {
        let group = random_group(&mut random, round % 10, u64::MAX);
        let (asked, _) = random_constraints(&mut random, &group, round % 7 > 0);
        assert_counts_match_the_walk(
            &group.vectors(&if round % 2 == 0 { asked.stabilize() } else { asked }).unwrap(),
        );
    }
}

#[test]
fn structure_is_found_from_any_generators() {
    let mut random = Random::new(10);
    let catalog: Vec<Group> =
        (12..=28).map(|degree| random_group(&mut random, degree, 1 << 34)).collect();
    for named in STRUCTURED.map(group).into_iter().chain(catalog) {
        let bare = Group::new(
            named.degree(),
            (0..10).map(|_| random_element(&mut random, &named)).collect(),
        )
        .unwrap();
        let bare = shuffled(&mut random, &bare);
        assert_counts_match_the_walk(&bare.vectors(&Constraints::new().sums(..=4)).unwrap());
        assert_eq!(
            bare.cycle_index(&Control::new()).unwrap(),
            named.cycle_index(&Control::new()).unwrap()
        );
    }
    for asked in [
        Constraints::new().sums(118..=122),
        Constraints::new().max_part(15).sum(120),
        Constraints::new().content(&[1; 16]),
    ] {
        let count = |name| group(name).vectors(&asked).unwrap().count(&Control::new()).unwrap();
        assert!(count("alternating:16") > count("symmetric:16"), "the staircase has two orbits");
    }
}

#[test]
fn cycle_index_counts_the_elements() {
    let mut random = Random::new(11);
    for round in 0..200 {
        let group = random_group(&mut random, round % 17, 20_000);
        let mut expected: BTreeMap<Vec<(usize, usize)>, BigUint> = BTreeMap::new();
        for element in elements(&group) {
            let mut cycles = BTreeMap::new();
            element.for_each_cycle(|_, length| *cycles.entry(length).or_default() += 1);
            *expected.entry(cycles.into_iter().collect()).or_default() += 1u8;
        }
        let index = group.cycle_index(&Control::new()).unwrap();
        assert_eq!(
            BTreeMap::from_iter(
                index.terms().into_iter().map(|(cycles, count)| (cycles.to_vec(), count.clone()))
            ),
            expected
        );
    }
}

#[test]
fn shortcuts_agree_with_plain_series() {
    let mut random = Random::new(12);
    for power in [1, 2, 3] {
        let (space, bound) =
            (Space { sizes: vec![200] }, BigUint::from(3u8).pow(40 * power as u32));
        let [first, second] =
            [0, 1].map(|_| (0..200).map(|_| random.below_big(&bound)).collect::<Vec<_>>());
        assert_eq!(space.times(&first, &second, power), space.schoolbook(&first, &second, power));
    }
    for (degree, counts) in
        [(12, &[1; 12][..]), (16, &[2, 1, 2, 0, 2, 2, 1, 2, 2, 2]), (24, &[4, 5, 5, 5, 5])]
            .repeat(3)
    {
        let vectors = random_group(&mut random, degree, 5000)
            .vectors(&Constraints::new().content(counts))
            .unwrap();
        assert_eq!(
            vectors.count(&Control::new()).unwrap(),
            vectors.problem.polya_by_sum(false, &Control::new()).unwrap()[0].1
        );
    }
    for degree in 1..8 {
        let vectors = random_group(&mut random, degree, u64::MAX)
            .vectors(&Constraints::new().min_part(1).sums(4990..=5000))
            .unwrap();
        let plain = vectors
            .problem
            .polya_by_sum(true, &Control::new())
            .unwrap()
            .into_iter()
            .map(|(_, count)| count);
        assert_eq!(vectors.count(&Control::new()).unwrap(), plain.sum());
    }
}

#[test]
fn samples_pass_a_chi_square_test() {
    let mut random = Random::new(13);
    let mut cases: Vec<Vectors> = STRUCTURED
        .iter()
        .map(|name| group(name).vectors(&Constraints::new().sums(3..=4)).unwrap())
        .collect();
    cases.push(group("alternating:16").vectors(&Constraints::new().content(&[1; 16])).unwrap());
    for round in 0..80 {
        let group = random_group(&mut random, 3 + round % 5, u64::MAX);
        cases.push(
            group.vectors(&random_constraints(&mut random, &group, round % 5 > 0).0).unwrap(),
        );
    }
    for (seed, vectors) in (0..).zip(cases) {
        let list: Vec<Vec<u32>> = vectors.iter(Order::Lex).unwrap().collect();
        for sampling in [Sampling::Uniform, Sampling::Weighted]
            .into_iter()
            .filter(|_| (2..400).contains(&list.len()))
        {
            let weight = |vector: &Vec<u32>| {
                if sampling == Sampling::Uniform {
                    1.0
                } else {
                    vectors.group().orbit_size(vector).unwrap().to_f64().unwrap()
                }
            };
            let (size, total) = (1000 + 20 * list.len(), list.iter().map(weight).sum::<f64>());
            let mut seen = vec![0.0; list.len()];
            for vector in vectors.sample(size, seed, sampling, &Control::new()).unwrap() {
                seen[list
                    .binary_search_by(|other| vector.cmp(other))
                    .expect("a sample is in the list")] += 1.0;
            }
            let cells = list
                .iter()
                .map(|vector| size as f64 * weight(vector) / total)
                .zip(seen)
                .filter(|&(expected, _)| expected >= 5.0);
            let (freedom, statistic) = cells.fold((0.0, 0.0), |(count, sum), (expected, seen)| {
                (count + 1.0, sum + (seen - expected).powi(2) / expected)
            });
            assert!(
                statistic < freedom + 5.0 * f64::sqrt(2.0 * freedom) + 6.0,
                "{statistic} on {freedom}: {sampling:?} {vectors:?}"
            );
        }
    }
}
