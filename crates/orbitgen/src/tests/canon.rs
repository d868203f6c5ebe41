use super::support::*;
use crate::canon::canonizer::Canonizer;
use crate::canon::tables::Tables;
use crate::canon::tester::Tester;
use crate::group::chain::Structure;
use crate::kernel::planes::Candidate;
use crate::kernel::row::{Bytes64, Row};
use crate::kernel::{BLOCK, Kernel};
use crate::paper::Algorithm1;
use crate::random::Random;
use crate::{Control, Group, Representative};
use std::collections::BTreeSet;

/// Both sides of every vector width.
const DEGREES: [usize; 17] = [1, 2, 3, 5, 6, 8, 12, 15, 16, 17, 31, 32, 33, 63, 64, 65, 130];

#[test]
fn forms_and_stabilizers_match_brute_force() {
    let mut random = Random::new(4);
    for degree in DEGREES.repeat(12) {
        let group = random_group(&mut random, degree, 3000);
        let all = elements(&group);
        for _ in 0..8 {
            let vector = random_vector(&mut random, degree);
            let orbit: BTreeSet<Vec<u32>> = all.iter().map(|each| each.act(&vector)).collect();
            let greatest = orbit.last().unwrap();
            for kernel in Kernel::available() {
                let mut canonizer = Canonizer::new(kernel, &group.chain);
                let element = canonizer.best_element(&vector);
                assert!(all.contains(&element));
                assert_eq!(element.pull(&vector), *greatest, "{group:?} {vector:?}");
                assert_eq!(canonizer.is_canonical(&vector), vector == *greatest);
                assert_eq!(
                    canonizer.stabilizer_order(greatest),
                    (all.len() / orbit.len()).into(),
                    "{group:?} {greatest:?}"
                );
            }
            assert_eq!(Algorithm1::new(&group).run(&vector, |_| {}), vector == *greatest);
            let fixing: BTreeSet<_> =
                all.iter().filter(|each| each.act(&vector) == vector).cloned().collect();
            assert_eq!(elements(&group.stabilizer(&vector).unwrap()), fixing);
            assert!(group.orbit(&vector).unwrap().iter().eq(orbit.iter().rev()));
            let least =
                group.witnesses(&[&vector], Representative::Least, &Control::new()).unwrap();
            assert_eq!(Some(&least[0].act(&vector)), orbit.first());
        }
    }
}

fn large_groups(random: &mut Random) -> Vec<Group> {
    let names = [
        "graphs:7",
        "graphs:9",
        "matrices:4,5",
        "matrices:6,6",
        "matrices:2,7",
        "matrices:4,7",
        "mathieu:12",
        "14T61",
        "hypercube:5",
        "alternating:16",
        "digraphs:6",
        "hypergraphs:7,3",
        "wreath(symmetric:3,symmetric:5)",
        "wreath(alternating:4,symmetric:4)",
        "product(alternating:16,cyclic:3)",
        "torus:9,9",
    ];
    let mut groups: Vec<Group> = names.map(group).into();
    groups.extend(
        groups
            .clone()
            .iter()
            .filter(|each| each.order() < 1_000_000u32.into())
            .map(|each| shuffled(random, each)),
    );
    groups.extend((12..=24).map(|degree| random_group(random, degree, 3_000_000)));
    groups
}

#[test]
fn pruning_agrees_with_algorithm_1_on_large_groups() {
    let mut random = Random::new(5);
    for group in large_groups(&mut random) {
        let oracle = Algorithm1::new(&group);
        for _ in 0..12 {
            let vector = random_vector(&mut random, group.degree());
            let canonical = group.canonical(&vector).unwrap();
            assert!(oracle.run(&canonical, |_| {}), "{group:?} {canonical:?}");
            assert_eq!(
                group.canonical(&random_element(&mut random, &group).act(&vector)).unwrap(),
                canonical
            );
            let stabilizer = group.stabilizer(&vector).unwrap();
            assert!(
                stabilizer
                    .generators()
                    .iter()
                    .all(|each| group.contains(each) && each.act(&vector) == vector)
            );
            let size = group.orbit_size(&vector).unwrap();
            assert_eq!(&size * stabilizer.order(), group.order());
            if size < 20_000u32.into() {
                assert_eq!(size, group.orbit(&vector).unwrap().len().into());
            }
        }
    }
}

#[test]
fn batch_tests_agree_with_algorithm_1_under_every_kernel() {
    let mut random = Random::new(6);
    let mut groups = large_groups(&mut random);
    groups.extend(
        DEGREES.repeat(3).into_iter().map(|degree| random_group(&mut random, degree, 10_000)),
    );
    for group in groups {
        let (degree, oracle) = (group.degree(), Algorithm1::new(&group));
        // Canonical vectors and their near misses: a random vector is rejected at once.
        let mut vectors = Vec::new();
        for _ in 0..40 {
            let mut vector = group.canonical(&random_vector(&mut random, degree)).unwrap();
            vector[degree - 1 - random.below(degree.div_ceil(2))] += random.below(2) as u32;
            vectors.push(vector);
        }
        if let Structure::Twins(classes, _) = &group.chain.structure {
            vectors.retain(|vector| {
                classes.members.iter().all(|class| {
                    class.is_sorted_by(|&first, &second| vector[first] >= vector[second])
                })
            });
        }
        for largest in [1, 3, 7, 15, 255, u32::MAX] {
            let batch: Vec<&Vec<u32>> = vectors
                .iter()
                .filter(|vector| vector.iter().all(|&entry| entry <= largest))
                .collect();
            let expected: Vec<bool> =
                batch.iter().map(|vector| oracle.run(vector, |_| {})).collect();
            let width = degree.div_ceil(BLOCK);
            let mut blocks = vec![[0; BLOCK]; batch.len() * width];
            batch.iter().zip(blocks.chunks_mut(width)).for_each(|(vector, row)| {
                row.as_flattened_mut()[..degree - 1].copy_from_slice(&vector[..degree - 1])
            });
            let rows: Vec<usize> = (0..if batch.is_empty() { 0 } else { 1 + random.below(512) })
                .map(|_| random.below(batch.len()))
                .collect();
            let last = degree - 1;
            let candidates: Vec<Candidate> = rows
                .iter()
                .map(|&row| Candidate {
                    father: row as u32,
                    position: last as u16,
                    value: batch[row][last],
                })
                .collect();
            for kernel in Kernel::available() {
                let verdict = Tester::new(kernel, &group.chain).test(&blocks, width, &candidates);
                assert!(
                    rows.iter().enumerate().all(|(lane, &row)| verdict.has(lane) == expected[row]),
                    "{} {group:?}",
                    kernel.name
                );
            }
        }
    }
}

#[test]
fn the_search_for_a_leading_run_agrees_with_the_plain_one() {
    let mut random = Random::new(18);
    let mut compared = [0, 0];
    for group in large_groups(&mut random)
        .into_iter()
        .chain([group("mathieu:24"), group("mathieu:22")])
        .filter(|group| group.degree() <= 64)
    {
        let (degree, tables) = (group.degree(), Tables::<Bytes64>::new(&group.chain));
        for _ in 0..25 {
            let dense: Vec<u32> = (0..degree).map(|_| random.below(4).min(2) as u32).collect();
            let mut vector = group.canonical(&dense).unwrap();
            vector.swap(degree - 1 - random.below(degree / 2), degree - 1);
            let length = vector.iter().take_while(|&&entry| entry == 2).count();
            let Some(run) = tables.leading_run(length - random.below(2).min(length)) else {
                continue;
            };
            let expected = group.canonical(&vector).unwrap() == vector;
            let row = Bytes64::from_fn(degree, |position| vector[position] as usize);
            if let Some(verdict) =
                run.test(*random.pick(&Kernel::available()), &row, &mut 0, 3_000_000)
            {
                assert_eq!(verdict, expected, "{group:?} {vector:?}");
                compared[usize::from(verdict)] += 1;
            }
        }
    }
    assert!(compared.iter().all(|&count| count > 50), "{compared:?}");
}

#[test]
fn matrices_agree_with_the_search_of_their_chain() {
    let mut random = Random::new(19);
    for name in ["matrices:2,6", "matrices:3,8", "matrices:6,6", "matrices:9,7"] {
        let group = group(name);
        assert!(matches!(group.canonizer().unwrap(), Canonizer::Grid(_)));
        let mut plain = Canonizer::searching(Kernel::available()[0], &group.chain);
        for _ in 0..150 {
            let vector = random_vector(&mut random, group.degree());
            let canonical = plain.canonical(&vector);
            assert_eq!(group.canonical(&vector).unwrap(), canonical);
            assert_eq!(group.is_canonical(&vector).unwrap(), vector == canonical);
            assert_eq!(
                group.stabilizer(&canonical).unwrap(),
                Group::new(group.degree(), plain.stabilizer_generators(&canonical)).unwrap()
            );
            assert_eq!(
                group.orbit_size(&vector).unwrap(),
                group.order() / plain.stabilizer_order(&canonical)
            );
        }
    }
}
