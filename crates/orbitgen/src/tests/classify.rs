//! The methods that classify, against the walk in lexicographic order.

use super::arbitrary::{check, groups};
use super::conditions::comparisons;
use super::strategies::agrees_with_its_twin;
use super::support::{group, shuffled};
use crate::random::Random;
use crate::strategy::Strategy as Method;
use crate::{Batch, BigUint, Constraints, Control, Group, Order, Vectors};
use proptest::prelude::*;
use std::cell::Cell;

fn listed(vectors: &Vectors, method: &str) -> Vec<Vec<u32>> {
    vectors.by_method(method).iter(Order::Lex).unwrap().collect()
}

fn can_run(vectors: &Vectors, method: &str) -> bool {
    let request = crate::plan::Request::default();
    crate::plan::verdicts(&vectors.problem, &request).unwrap().contains(&(method, None))
}

/// Returns the number of vectors that were compared.
pub fn agrees_with_the_solver(group: &Group, asked: &Constraints, method: &str) -> usize {
    let vectors = group.vectors(asked).unwrap();
    if !can_run(&vectors, method) {
        return 0;
    }
    let expected = listed(&vectors, "solver");
    assert_eq!(listed(&vectors, method), expected, "{method}: {asked:?}");
    expected.len()
}

#[test]
fn points_obey_random_conditions_under_random_groups() {
    let total = Cell::new(0);
    check(
        400,
        (groups(1..=7), comparisons(), 1..=3u32, 0..5u64),
        |(group, all, largest, least)| {
            let asked = Constraints::new().max_part(largest).sums(least..=least + 4);
            let asked =
                all.iter().fold(asked, |asked, each| asked.every(&each.text(group.degree())));
            total.set(total.get() + agrees_with_the_solver(&group, &asked, "points"));
            Ok(())
        },
    );
    assert!(total.get() > 1000);
}

#[test]
fn points_classify_in_spaces_and_grow_connected_graphs() {
    let (bits, any) = (|| Constraints::new().max_part(1), Constraints::new);
    for (name, asked) in [
        ("projective:2,7", bits().every("sum(x[line]) <= 2")),
        ("projective:2,4", bits().every("1 <= sum(x[line]) <= 3")),
        ("projective:3,2", any().sum(10).min_distance(3)),
        ("affine:3,3", bits().every("x1*x2*x3 = 0").sums(5..)),
        ("affine:2,3", any().max_part(2).every("x1*x2*x3 = 0").content(&[5, 2, 2])),
        ("hamming:6,2", any().sums(5..).min_distance(3)),
        ("graphs:8", bits().sums(..=9).connected()),
        ("graphs:5", any().max_part(3).sums(..=7).connected()),
        ("graphs:8", bits().degrees(&[3])),
        ("digraphs:4", bits().connected()),
        ("relations:3", bits().connected()),
        ("matrices:3,4", bits().connected()),
    ] {
        assert!(agrees_with_the_solver(&group(name), &asked, "points") > 0, "{name}");
    }
}

#[test]
fn tables_obey_random_conditions_in_any_order_of_the_points() {
    let names =
        ["matrices:3,4", "matrices:4,3", "graphs:6", "signs:4,4", "arrays:5,3,2", "arrays:4,2,3"];
    let total = Cell::new(0);
    let inputs = (prop::sample::select(names.to_vec()), comparisons(), any::<u64>());
    check(120, inputs, |(name, all, seed)| {
        let (mut group, mut asked) = (group(name), Constraints::new());
        if group.alphabet().is_none() {
            group = shuffled(&mut Random::new(seed), &group);
            asked = asked.max_part(1 + u32::from(seed % 4 == 0)).sums(seed % 3..=8);
        }
        if seed % 5 > 0 {
            asked = asked.every(&all[0].text(group.degree()));
        }
        total.set(total.get() + agrees_with_the_solver(&group, &asked, "tables"));
        Ok(())
    });
    assert!(total.get() > 1000);
}

fn tied_tables() -> Vec<(&'static str, Constraints)> {
    let (bits, any) = (|| Constraints::new().max_part(1), Constraints::new);
    vec![
        ("arrays:12,4,2", any().strength(2)),
        ("arrays:12,6,2", any().strength(2)),
        ("arrays:16,5,2", any().strength(3)),
        ("arrays:18,3,3", any().strength(2)),
        ("arrays:16,3,4", any().strength(2)),
        ("arrays:6,4,3", any().strength(1)),
        ("signs:12,12", any().every("sum((x[1,:] - x[2,:])^2) = 6")),
        ("signs:6,7", any().every("3 <= sum((x[1,:] - x[2,:])^2) <= 4")),
        ("matrices:7,14", bits().row_sums(&[6]).column_sums(&[3]).every("sum(x[1,:]*x[2,:]) = 2")),
        ("matrices:8,7", bits().column_sums(&[3]).every("sum(x[:,1]*x[:,2]) <= 1")),
        (
            "matrices:4,4",
            any().max_part(3).row_sums(&[3]).column_sums(&[3]).every("sum(x[1,:]*x[2,:]) <= 2"),
        ),
        ("graphs:16", bits().degrees(&[6]).every("sum(x[1,:]*x[2,:]) = 2")),
        ("graphs:9", bits().every("x[1,2] + sum(x[1,:]*x[2,:]) <= 1").connected()),
    ]
}

#[test]
fn tables_classify_arrays_designs_and_graphs() {
    for (name, asked) in tied_tables() {
        assert!(agrees_with_the_solver(&group(name), &asked, "tables") > 0, "{name}");
    }
}

#[test]
fn looking_ahead_loses_nothing() {
    let mut jobs =
        Vec::from_iter(tied_tables().into_iter().map(|(name, asked)| (name, asked, "tables")));
    for method in ["points", "solver"] {
        jobs.push(("hamming:6,2", Constraints::new().sums(6..).min_distance(3), method));
        jobs.push((
            "projective:2,7",
            Constraints::new().max_part(1).sum(8).every("sum(x[line]) <= 2"),
            method,
        ));
    }
    let work = |(name, asked, method): &(&str, Constraints, &str)| {
        listed(&group(name).vectors(asked).unwrap(), method)
    };
    for strategy in [Method::Cliques, Method::Candidates] {
        agrees_with_its_twin(strategy, 40, prop::sample::select(jobs.clone()), work);
    }
}

#[test]
fn molecules_are_the_same_with_their_leaves() {
    for (name, degrees) in [
        ("molecule:4,1,6", [[4; 4].as_slice(), &[2], &[1; 6]].concat()),
        ("molecule:3,2,4", [[4; 3].as_slice(), &[1; 6]].concat()),
        ("graphs:8", [[3; 4].as_slice(), &[1; 4]].concat()),
    ] {
        let asked = Constraints::new().max_part(3).connected().degrees(&degrees);
        assert!(agrees_with_the_solver(&group(name), &asked, "leaves") > 0, "{name}");
    }
}

#[test]
fn orbit_sizes_add_up_to_the_labelled_solutions() {
    let labelled = |name: &str, asked: Constraints, method: &str| {
        let vectors = group(name).vectors(&asked).unwrap().by_method(method).in_any_form().unwrap();
        let sizes = |batch: Batch<'_>| batch.orbit_sizes().into_iter().sum::<BigUint>();
        vectors.map_reduce(&Control::new(), sizes, |first, second| first + second).unwrap().unwrap()
    };
    let bits = || Constraints::new().max_part(1);
    // Each further point of an arc avoids the secants of the earlier ones, and up to five, their number is known.
    let q = 11u64;
    let ordered = (q * q + q + 1) * (q * q + q) * q * q * (q - 1).pow(2) * (q - 2) * (q - 3);
    let arcs = bits().sum(5).every("sum(x[line]) <= 2");
    assert_eq!(labelled("projective:2,11", arcs, "points"), (ordered / 120).into());
    // Cayley's formula.
    assert_eq!(labelled("graphs:11", bits().sum(10).connected(), "points"), 11u64.pow(9).into());
    // There are 161,280 Latin squares of order 5, and the rows of the array come in any order.
    let squares = crate::numbers::factorial(25) * 161_280u32;
    assert_eq!(labelled("arrays:25,3,5", Constraints::new().strength(2), "tables"), squares);
}
