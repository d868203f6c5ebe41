//! Every method, crossed with every way to run it, at sizes where it is the planner's own choice.

use super::seams::EvenOnes;
use super::support::{group, shuffled};
use crate::constraint::Constraint;
use crate::random::Random;
use crate::{Batch, BigUint, Constraints, Control, Delivery, Order, Place, Vectors};
use std::collections::BTreeSet;
use std::ops::ControlFlow;

type List = Vec<Vec<u32>>;

/// The planner takes these only where the solver would be too slow to compare with. `tests/plans.rs` has such jobs.
const CHOSEN_FOR_LARGER_JOBS: [&str; 4] = ["sieve", "tables", "points", "learning"];

/// The method that each set gets in any form.
fn jobs() -> Vec<(&'static str, Vectors)> {
    let bits = || Constraints::new().max_part(1);
    let swapped = group("dihedral:16").with_values(&group("symmetric:2")).unwrap();
    let all = [
        ("complement", group("torus:6,6"), bits().sums(31..)),
        (
            "sieve",
            group("graphs:9"),
            bits().every("x[1,2]*x[1,3]*x[2,3] = 0").degrees_between(0, 4).maximal(),
        ),
        ("lines", group("matrices:2,9"), Constraints::new().max_part(2)),
        ("vertices", group("graphs:8"), bits()),
        ("vertices", group("graphs:9"), bits().every("x[1,2]*x[1,3]*x[2,3] = 0")),
        ("rows", group("matrices:6,6"), bits().sums(..=12)),
        ("lifting", group("16T473"), Constraints::new().sums(8..=9)),
        (
            "leaves",
            group("molecule:5,1,8"),
            Constraints::new()
                .max_part(3)
                .connected()
                .degrees(&[[4; 5].as_slice(), &[2], &[1; 8]].concat()),
        ),
        (
            "tables",
            group("matrices:7,9"),
            bits().row_sums(&[3]).every("sum(x[1,:]*x[2,:]) <= 1").every("sum(x[:,1]) <= 4"),
        ),
        ("points", group("projective:2,5"), bits().every("sum(x[line]) <= 3")),
        ("laws", group("operations:4"), Constraints::new().law("(a*b)*c = a*(b*c)")),
        ("learning", group("graphs:10"), bits().max_clique(2).max_independent(4)),
        ("reordered", shuffled(&mut Random::new(1), &group("digraphs:6")), bits().sums(..=8)),
        ("orderly", group("dihedral:18"), bits()),
        ("orderly", swapped, bits()),
        ("solver", group("cyclic:22"), bits().every("x1*x2*x3 = 0")),
    ];
    all.into_iter().map(|(name, group, asked)| (name, group.vectors(&asked).unwrap())).collect()
}

fn rows(batch: Batch<'_>) -> List {
    batch.vectors().collect()
}

fn listed(vectors: &Vectors, order: Order, threads: usize) -> List {
    let mut all = Vec::new();
    let consume = |more: List| {
        all.extend(more);
        ControlFlow::Continue(())
    };
    vectors.for_each_batch(order, &Control::new().with_threads(threads), rows, consume).unwrap();
    all
}

/// The list as a file would get it, if the run were killed at every `stride`th place and resumed.
fn with_breaks(vectors: &Vectors, order: Order, threads: usize, stride: usize) -> List {
    let (mut all, mut rest) = (List::new(), vectors.clone());
    loop {
        let (mut steps, mut stop, mut is_in_order) = (0, None, false);
        let consume = |delivery: Delivery<'_, List>| {
            steps += 1;
            match delivery {
                Delivery::Batch(more) => {
                    all.extend(more);
                    if is_in_order && steps > stride {
                        stop = Some(vectors.after(all.last().unwrap()));
                    }
                }
                Delivery::Reached(place) => match place() {
                    Place::Frontier(left) if steps > stride => {
                        stop = Some(vectors.continued(left.to_string().parse().unwrap()))
                    }
                    place => {
                        is_in_order = matches!(place, Place::InOrder { .. }) && order != Order::Any
                    }
                },
            }
            if stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        rest.for_each_delivery(order, &Control::new().with_threads(threads), rows, consume)
            .unwrap();
        let Some(next) = stop else { return all };
        rest = next.unwrap();
    }
}

/// The greatest vectors, decreasing.
fn orbits(vectors: &Vectors, list: &List) -> List {
    let mut all = Vec::from_iter(list.iter().map(|each| vectors.group().canonical(each).unwrap()));
    all.sort_unstable_by(|first, second| second.cmp(first));
    all
}

fn sorted(mut list: List) -> List {
    list.sort_unstable_by(|first, second| second.cmp(first));
    list
}

fn total_size(vectors: &Vectors) -> BigUint {
    let sizes = |batch: Batch<'_>| batch.orbit_sizes().into_iter().sum::<BigUint>();
    vectors.map_reduce(&Control::new(), sizes, |first, second| first + second).unwrap().unwrap()
}

#[test]
fn every_method_serves_every_way_to_run() {
    let (control, mut seen) = (Control::new(), BTreeSet::new());
    for (name, whole) in jobs() {
        let expected = listed(&whole.by_method("solver"), Order::Lex, 1);
        let mut graded = expected.clone();
        graded.sort_by_key(|vector| vector.iter().sum::<u32>());
        let is_forced = CHOSEN_FOR_LARGER_JOBS.contains(&name);
        let chosen = if is_forced { whole.by_method(name) } else { whole.clone() };
        chosen.in_any_form().unwrap().count_by_walking(&control).unwrap();
        assert!(control.method().unwrap().starts_with(name), "{name}: {:?}", control.method());
        seen.insert(name);
        let greatest = whole.by_method(name);
        let any = greatest.in_any_form().unwrap();

        let unbroken = with_breaks(&any, Order::Any, 1, usize::MAX);
        assert!(orbits(&whole, &unbroken) == expected, "{name}");
        for threads in [1, 3] {
            assert!(
                sorted(listed(&any, Order::Any, threads)) == sorted(unbroken.clone()),
                "{name}"
            );
            assert!(with_breaks(&any, Order::Any, threads, 2) == unbroken, "{name}");
            assert!(with_breaks(&greatest, Order::Lex, threads, 3) == expected, "{name}");
        }
        assert!(listed(&greatest, Order::Graded, 2) == graded, "{name}");

        let shards = (0..5).map(|index| any.shard(index, 5).unwrap());
        let shards = Vec::from_iter(shards.map(|shard| with_breaks(&shard, Order::Any, 2, 2)));
        assert!(shards.iter().all(|shard| shard.len() < expected.len() / 2), "{name}");
        assert!(sorted(shards.concat()) == sorted(unbroken.clone()), "{name}");
        let parts = any.frontiers(3, &control).unwrap().into_iter();
        let parts = parts.flat_map(|part| listed(&any.below(part).unwrap(), Order::Any, 1));
        assert!(sorted(parts.collect()) == sorted(unbroken), "{name}");

        let size = |vector: &Vec<u32>| whole.group().orbit_size(vector).unwrap();
        assert_eq!(total_size(&any), expected.iter().map(size).sum(), "{name}");
    }
    assert_eq!(seen, crate::plan::method_names().collect());
}

#[test]
fn a_new_constraint_is_obeyed_or_declined_by_every_method() {
    for (name, whole) in jobs() {
        let (even, control) = (EvenOnes(whole.group().degree()), Control::new());
        let mut expected = listed(&whole, Order::Lex, 1);
        expected.retain(|vector| even.holds(vector));
        let vectors = whole.with_constraint(even);
        assert_eq!(vectors.count(&control).unwrap(), expected.len().into(), "{name}");
        let any = vectors.in_any_form().unwrap();
        assert!(orbits(&whole, &listed(&any, Order::Any, 2)) == expected, "{name}");
        match any.by_method(name).count_by_walking(&control) {
            Ok(count) => assert_eq!(count, expected.len() as u64, "{name}"),
            Err(error) => assert!(error.to_string().contains("this kind of constraint"), "{error}"),
        }
    }
}
