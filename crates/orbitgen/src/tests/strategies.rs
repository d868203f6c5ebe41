//! Each strategy, forced on and off: it runs when told to, and never changes an answer.

use super::arbitrary::{brute_force, check, groups, named_with_vector, perm, renamed};
use super::support::group;
use crate::canon::canonizer::Canonizer;
use crate::kernel::Kernel;
use crate::primitive::orbit_stabilizer::orbit_stabilizer;
use crate::strategy::Strategy as Method;
use crate::{Constraints, Control, Group, Order, Vectors};
use proptest::prelude::*;
use std::cell::Cell;
use std::fmt::Debug;

/// `work` gives the same with `method` on and off. Some input must make it run, and none when off.
fn agrees_with_its_twin<S: Strategy, T: PartialEq + Debug>(
    method: Method,
    cases: u32,
    inputs: S,
    work: impl Fn(&S::Value) -> T,
) {
    let total = Cell::new(0);
    check(cases, inputs, |input| {
        let (fast, runs) = method.forced(true, || work(&input));
        let (plain, stray_runs) = method.forced(false, || work(&input));
        total.set(total.get() + runs);
        prop_assert_eq!(stray_runs, 0);
        prop_assert_eq!(fast, plain);
        Ok(())
    });
    assert!(total.get() > 0, "{method:?} never ran");
}

fn on_every_kernel(group: &Group, asked: &Constraints) -> Vec<Vec<Vec<u32>>> {
    let list = |kernel| {
        Vectors { kernel, ..group.vectors(asked).unwrap() }.iter(Order::Lex).unwrap().collect()
    };
    Kernel::available().into_iter().map(list).collect()
}

#[test]
fn the_walks_strategies_give_what_brute_force_gives() {
    for method in [Method::Sliced, Method::BinaryChildren, Method::Tail] {
        let inputs = (groups(2..=8), 1..=2u32)
            .prop_filter("small", |(group, _)| group.order() < 500u32.into());
        agrees_with_its_twin(method, 60, inputs, |(group, largest)| {
            let lists = on_every_kernel(group, &Constraints::new().max_part(*largest));
            let expected = brute_force(group, *largest, |_| true);
            assert!(lists.iter().all(|list| *list == expected));
            lists
        });
    }
}

#[test]
fn the_batch_search_may_give_up_lanes_and_skip_local_levels() {
    let names = &["wreath(alternating:4,symmetric:4)", "graphs:8", "mathieu:12", "24T24570"][..];
    for method in [Method::GivingUp, Method::LocalLevels] {
        agrees_with_its_twin(method, 16, (prop::sample::select(names), 4..10u64), |(name, sum)| {
            on_every_kernel(&group(name), &Constraints::new().max_part(1).sum(*sum))
        });
    }
}

#[test]
fn the_one_vector_tests_agree() {
    for (method, names) in [
        (Method::LeadingRun, &["mathieu:12", "mathieu:22", "graphs:7"][..]),
        (Method::Grid, &["matrices:3,6", "matrices:5,7"]),
    ] {
        agrees_with_its_twin(method, 80, named_with_vector(names, 1), |(name, vector)| {
            let mut canonizer = Canonizer::new(Kernel::chosen().unwrap(), &group(name).chain);
            let canonical = canonizer.canonical(vector);
            let mut near_miss = canonical.clone();
            near_miss[vector.len() - 2..].reverse();
            ([&canonical, &near_miss].map(|each| canonizer.is_canonical(each)), canonical)
        });
    }
}

#[test]
fn the_counts_strategies_agree() {
    let count = |group: &Group, asked: Constraints| {
        group.vectors(&asked).unwrap().count_by_formula(&Control::new()).unwrap()
    };
    agrees_with_its_twin(Method::LargeSum, 40, (groups(1..=7), 1..60u64), |(group, sum)| {
        count(group, Constraints::new().sum(*sum))
    });
    let with_values = groups(3..=9)
        .prop_flat_map(|group| (prop::collection::vec(0..4usize, group.degree()), Just(group)));
    agrees_with_its_twin(Method::OneContent, 40, with_values, |(values, group)| {
        let counts = [0, 1, 2, 3].map(|value| values.iter().filter(|&&each| each == value).count());
        count(group, Constraints::new().content(&counts))
    });
    let disguised = prop::sample::select(&["graphs:6", "matrices:3,5"][..]);
    agrees_with_its_twin(Method::Induced, 10, (disguised, perm(15)), |(name, rename)| {
        count(&renamed(&group(name), rename), Constraints::new().max_part(2))
    });
}

#[test]
fn cosets_give_the_stabiliser_that_the_backtrack_search_gives() {
    let inputs = groups(2..=6)
        .prop_flat_map(|group| (prop::collection::vec(0..3u32, group.degree()), Just(group)));
    agrees_with_its_twin(Method::Cosets, 60, inputs, |(vector, small)| {
        let whole = group(&format!("symmetric:{}", small.degree()));
        orbit_stabilizer(small, vector, &whole, &Control::new()).unwrap()
    });
}
