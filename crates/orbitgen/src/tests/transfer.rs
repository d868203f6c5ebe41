//! Counts and samples of sets that are not listed, and maximal vectors, against the plain list.

use super::arbitrary::{brute_force, check, groups};
use super::conditions::comparisons;
use super::support::{elements, group, random_constraints, shuffled};
use super::values::actions;
use crate::random::Random;
use crate::{BigUint, Constraints, Control, Group, Order, Sampling, Vectors};
use num_traits::ToPrimitive;
use proptest::prelude::*;
use std::cell::Cell;
use std::collections::BTreeMap;

fn listed(vectors: &Vectors) -> Vec<Vec<u32>> {
    vectors.iter(Order::Lex).unwrap().collect()
}

fn bits() -> Constraints {
    Constraints::new().max_part(1)
}

#[test]
fn tables_count_and_draw_what_the_walk_lists() {
    let (total, control) = (Cell::new(0), Control::new());
    let inputs = (prop_oneof![2 => groups(1..=9), 1 => actions()], comparisons(), any::<u64>());
    check(700, inputs, |(own, all, seed)| {
        let asked = match own.alphabet() {
            None => random_constraints(&mut Random::new(seed), &own, true).0,
            Some(_) => Constraints::new(),
        };
        let asked = all.iter().fold(asked, |asked, each| match seed % 3 {
            0 => asked.satisfying(&each.text(own.degree())).stabilize(),
            _ => asked.every(&each.text(own.degree())),
        });
        let Ok(vectors) = own.vectors(&asked) else { return Ok(()) };
        let (list, tables) = (listed(&vectors), vectors.by_method("transfer"));
        let Ok(count) = tables.count(&control) else { return Ok(()) };
        prop_assert_eq!(count, list.len().into());
        prop_assert!(control.method().unwrap() == "transfer" || list.is_empty());
        if own.alphabet().is_none() {
            let walked = vectors.count_by_sum_by_walking(&control).unwrap();
            let walked = Vec::from_iter(walked.into_iter().map(|(sum, count)| (sum, count.into())));
            prop_assert_eq!(tables.count_by_sum(&control).unwrap(), walked);
        }
        for sampling in [Sampling::Uniform, Sampling::Weighted] {
            let sample = tables.sample(5, seed, sampling, &control);
            prop_assert_eq!(sample.is_ok(), !list.is_empty());
            prop_assert!(sample.iter().flatten().all(|vector| list.contains(vector)));
        }
        total.set(total.get() + list.len());
        Ok(())
    });
    assert!(total.get() > 5000, "{}", total.get());
}

#[test]
fn tables_serve_large_groups_and_any_numbering() {
    let (control, independent) = (Control::new(), bits().every("x[1,1]*x[1,2] = 0"));
    let swapped = group("torus:3,4").with_values(&group("symmetric:3")).unwrap();
    for (own, asked) in [
        (group("matrices:5,6"), Constraints::new().row_sums(&[2]).column_sums(&[2, 2, 2, 2, 1, 1])),
        (group("graphs:8"), bits().degrees_between(2, 3)),
        (group("mathieu:12"), Constraints::new().max_part(2).satisfying("sum(x[:]^2) = 1 mod 5")),
        (swapped, Constraints::new().every("x1 != x2").content(&[4, 4, 4])),
        (group("torus:5,5"), independent.content(&[19, 6])),
    ] {
        let vectors = own.vectors(&asked).unwrap();
        let walked = vectors.count_by_walking(&control).unwrap();
        assert_eq!(vectors.by_method("transfer").count(&control).unwrap(), walked.into());
    }
    // The hard squares on a torus of 8 by 8, with two neighbours named in a shuffled numbering.
    let (torus, rename) =
        (group("torus:8,8"), super::support::random_perm(&mut Random::new(1), 64));
    let text = format!("x{}*x{} = 0", rename.at(0) + 1, rename.at(1) + 1);
    let vectors = super::arbitrary::renamed(&torus, &rename).vectors(&bits().every(&text)).unwrap();
    assert_eq!(vectors.count(&control).unwrap(), 417_103_976u32.into());
}

#[test]
fn tables_that_would_be_too_wide_are_declined() {
    let control = Control::new();
    let codes = group("hamming:7,2").vectors(&Constraints::new().sum(16).min_distance(3)).unwrap();
    let error = codes.by_method("transfer").count(&control).unwrap_err();
    assert!(matches!(error, crate::Error::Limit(_)), "{error}");
    assert_eq!(codes.count(&control).unwrap(), 1u8.into());
}

#[test]
fn connected_objects_are_counted_from_all() {
    let control = Control::new();
    for (name, asked) in [
        ("graphs:7", bits()),
        ("graphs:6", Constraints::new().sums(6..=8)),
        ("graphs:6", Constraints::new().allow(&Vec::from_iter(0..15), &[0, 2, 3])),
        ("graphs:8", Constraints::new().content(&[20, 8])),
        ("digraphs:4", bits()),
        ("hypergraphs:6,3", bits()),
        ("matrices:4,6", bits()),
        ("matrices:3,3", Constraints::new().max_part(2).sums(..=9)),
    ] {
        let vectors = group(name).vectors(&asked.connected()).unwrap();
        let (walked, formula) =
            (vectors.count_by_sum_by_walking(&control).unwrap(), vectors.by_method("euler"));
        let walked =
            Vec::from_iter(walked.into_iter().map(|(sum, count)| (sum, BigUint::from(count))));
        assert_eq!(
            formula.count(&control).unwrap(),
            walked.iter().map(|own| &own.1).sum(),
            "{name}"
        );
        assert_eq!(formula.count_by_sum(&control).unwrap(), walked, "{name}");
    }
    // Otter's number of trees.
    let trees = group("graphs:20").vectors(&bits().sum(19).connected()).unwrap();
    assert_eq!(trees.count(&control).unwrap(), 823_065u32.into());
}

/// By how many standard deviations the statistic is above its mean.
fn chi_square_excess(
    vectors: &Vectors,
    sampling: Sampling,
    draw: impl Fn(usize) -> Vec<Vec<u32>>,
) -> f64 {
    let weight = |vector: &Vec<u32>| match sampling {
        Sampling::Uniform => 1.0,
        Sampling::Weighted => vectors.group().orbit_size(vector).unwrap().to_f64().unwrap(),
    };
    let mut seen = BTreeMap::from_iter(listed(vectors).into_iter().map(|own| (own, 0.0)));
    let (total, size) = (seen.keys().map(weight).sum::<f64>(), 60 * seen.len());
    draw(size).iter().for_each(|vector| *seen.get_mut(vector).unwrap() += 1.0);
    let term = |(vector, count): (&Vec<u32>, &f64)| {
        let expected = size as f64 * weight(vector) / total;
        (count - expected).powi(2) / expected
    };
    let freedom = seen.len() as f64 - 1.0;
    (seen.iter().map(term).sum::<f64>() - freedom) / (2.0 * freedom).sqrt()
}

#[test]
fn each_sampler_under_conditions_passes_a_chi_square_test() {
    let control = Control::new();
    let swapped = group("dihedral:7").with_values(&group("symmetric:3")).unwrap();
    let sets: [(Group, Constraints); 6] = [
        (group("torus:4,4"), bits().every("x[1,1]*x[1,2] = 0")),
        (group("dihedral:8"), Constraints::new().sums(4..=5).every("x1 + x2 <= 2")),
        (group("matrices:2,3"), Constraints::new().row_sums(&[3])),
        (swapped, Constraints::new().every("(x1 - x2)^2 + (x2 - x3)^2 > 0")),
        (group("graphs:5"), bits().connected()),
        (group("matrices:3,3"), Constraints::new().row_sums(&[3]).column_sums(&[3])),
    ];
    for (own, asked) in sets {
        let vectors = own.vectors(&asked).unwrap();
        for sampling in [Sampling::Uniform, Sampling::Weighted] {
            for method in ["transfer", "rejection", "chain"] {
                // Too few matrices have given margins for rejection to take them.
                let is_declined = if own.degree() == 9 {
                    method == "rejection"
                } else {
                    method == "transfer" && vectors.problem.domain.connected.is_some()
                };
                if is_declined {
                    continue;
                }
                let draw = |size| {
                    let sample = match method {
                        "chain" => vectors.sample_approximately(size, 1, sampling, &control),
                        _ => vectors.by_method(method).sample(size, 1, sampling, &control),
                    };
                    assert_eq!(control.method().unwrap(), method);
                    sample.unwrap()
                };
                let excess = chi_square_excess(&vectors, sampling, draw);
                assert!(excess < 4.5, "{method} {sampling:?} {asked:?}: {excess}");
            }
        }
        // The test can fail: a weighted sample is not uniform.
        let weighted = |size| vectors.sample(size, 1, Sampling::Weighted, &control).unwrap();
        assert!(chi_square_excess(&vectors, Sampling::Uniform, weighted) > 4.5);
    }
}

#[test]
fn only_a_set_that_is_too_large_to_walk_is_sampled_without_a_list() {
    let control = Control::new();
    for (name, asked, method) in [
        ("cyclic:20", bits().every("x1*x2 = 0"), "solver"),
        ("cyclic:90", bits().every("x1*x2 = 0"), "transfer"),
        ("graphs:14", bits().connected(), "rejection"),
    ] {
        let vectors = group(name).vectors(&asked).unwrap();
        let sample = vectors.sample(3, 7, Sampling::Uniform, &control).unwrap();
        assert!(control.method().unwrap().starts_with(method), "{name}: {:?}", control.method());
        assert!(sample.iter().all(|vector| vectors.contains(vector)));
    }
}

#[test]
fn maximal_vectors_are_those_of_brute_force() {
    let (total, small) =
        (Cell::new(0), groups(1..=6).prop_filter("small", |own| own.order() < 130u32.into()));
    check(300, (small, comparisons(), 1..=3u32, 0..12u64), |(own, all, largest, most)| {
        let asked = Constraints::new().max_part(largest).sums(..=most).maximal();
        let asked = all.iter().fold(asked, |asked, each| asked.every(&each.text(own.degree())));
        let elements = elements(&own);
        let holds = |vector: &[u32]| {
            vector.iter().all(|&entry| entry <= largest)
                && elements.iter().all(|perm| all.iter().all(|each| each.holds(&perm.act(vector))))
        };
        let can_rise = |vector: &[u32], point: usize| {
            let mut raised = vector.to_vec();
            raised[point] += 1;
            holds(&raised)
        };
        let expected = brute_force(&own, largest, |vector| {
            u64::from(vector.iter().sum::<u32>()) <= most
                && holds(vector)
                && !(0..vector.len()).any(|point| can_rise(vector, point))
        });
        for method in ["solver", "sieve"] {
            prop_assert_eq!(&listed(&own.vectors(&asked).unwrap().by_method(method)), &expected);
        }
        let plainly = || listed(&own.vectors(&asked).unwrap().by_method("sieve"));
        prop_assert_eq!(&crate::strategy::Strategy::Blockers.forced(false, plainly).0, &expected);
        total.set(total.get() + expected.len());
        Ok(())
    });
    assert!(total.get() > 100, "{}", total.get());
    // The maximal triangle-free graphs on 9 vertices, by a property and in a shuffled numbering.
    let control = Control::new();
    let by_property = group("graphs:9").vectors(&bits().max_clique(2).maximal()).unwrap();
    for method in ["solver", "sieve"] {
        assert_eq!(by_property.by_method(method).count(&control).unwrap(), 16u8.into());
    }
    let free =
        shuffled(&mut Random::new(1), &group("graphs:6")).vectors(&bits().maximal()).unwrap();
    assert_eq!(listed(&free), [vec![1; 15]]);
}
