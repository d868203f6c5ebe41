//! The method that learns, and the properties of graphs under every method.

use super::arbitrary::{check, groups};
use super::classify::agrees_with_the_solver;
use super::conditions::comparisons;
use super::support::{group, shuffled};
use crate::random::Random;
use crate::{Constraints, Control, Order};
use proptest::prelude::*;
use std::cell::Cell;

#[test]
fn learning_obeys_random_conditions_under_random_groups() {
    let total = Cell::new(0);
    let inputs = (groups(1..=10), comparisons(), 0..4u64, any::<u64>());
    check(600, inputs, |(mut own, all, least, seed)| {
        if seed % 3 == 0 {
            own = shuffled(&mut Random::new(seed), &group(&format!("graphs:{}", 4 + seed % 4)));
        }
        let asked = Constraints::new().max_part(1).sums(least..=least + seed % 30);
        let all = all.iter().take((seed / 7 % 3) as usize);
        let asked = all.fold(asked, |asked, each| asked.every(&each.text(own.degree())));
        total.set(total.get() + agrees_with_the_solver(&own, &asked, "learning"));
        Ok(())
    });
    assert!(total.get() > 5000);
}

/// The text of a condition that no copy of a pattern has all its pairs right.
fn no_copy(size: usize, edges: &[[usize; 2]], is_induced: bool) -> String {
    let pairs = (0..size).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
    let factor = |pair: [usize; 2]| match format!("x[{},{}]", pair[0] + 1, pair[1] + 1) {
        entry if edges.contains(&pair) => entry,
        entry if is_induced => format!("(1 - {entry})"),
        _ => "1".into(),
    };
    format!("1*{} = 0", Vec::from_iter(pairs.map(factor).chain(["1".into()])).join("*"))
}

fn cycle(size: usize) -> Vec<[usize; 2]> {
    (1..size).map(|vertex| [vertex - 1, vertex]).chain([[0, size - 1]]).collect()
}

#[test]
fn a_property_means_what_its_conditions_do_under_every_method() {
    let (graphs, total) = (group("graphs:7"), Cell::new(0));
    let part = (0..6u32, 1..=5usize, any::<u16>());
    check(60, prop::collection::vec(part, 1..3), |parts| {
        let (mut asked, mut spelled) =
            (Constraints::new().max_part(1), Constraints::new().max_part(1));
        for (kind, size, bits) in parts {
            let pairs = Vec::from_iter(
                (0..size).flat_map(|later| (0..later).map(move |earlier| [earlier, later])),
            );
            let edges = Vec::from_iter(
                (0..).zip(&pairs).filter(|(at, _)| bits >> at & 1 == 1).map(|each| *each.1),
            );
            let no_cycle = |length: usize| no_copy(length, &cycle(length), false);
            let texts;
            (asked, texts) = match kind {
                0 => (asked.girth(size + 2), (3..size + 2).map(no_cycle).collect()),
                1 => (asked.bipartite(), [3, 5, 7].map(no_cycle).to_vec()),
                2 => (asked.max_clique(size - 1), vec![no_copy(size, &pairs, false)]),
                3 => (asked.max_independent(size - 1), vec![no_copy(size, &[], true)]),
                4 => (asked.forbid(size, &edges), vec![no_copy(size, &edges, false)]),
                _ => (asked.forbid_induced(size, &edges), vec![no_copy(size, &edges, true)]),
            };
            spelled = texts.iter().fold(spelled, |all, text| all.every(text));
        }
        let list = |own: &Constraints| {
            Vec::from_iter(
                graphs.vectors(own).unwrap().by_method("solver").iter(Order::Lex).unwrap(),
            )
        };
        prop_assert_eq!(list(&asked), list(&spelled));
        for method in ["vertices", "learning", "tables", "points"] {
            total.set(total.get() + agrees_with_the_solver(&graphs, &asked, method));
        }
        Ok(())
    });
    assert!(total.get() > 5000);
}

#[test]
fn ramsey_graphs_and_cages_have_their_published_numbers() {
    let bits = || Constraints::new().max_part(1);
    for (vertices, asked, count) in [
        (17, bits().max_clique(2).max_independent(5), 7u32),
        (17, bits().every("0 < x1+x2+x3+x4+x5+x6 < 6"), 1),
        (14, bits().degrees(&[3]).girth(6), 1),
        (19, bits().degrees(&[4]).girth(5), 1),
        (8, bits().degrees_between(2, 3).bipartite(), 12),
    ] {
        let graphs = group(&format!("graphs:{vertices}")).vectors(&asked).unwrap();
        assert_eq!(graphs.count(&Control::new()).unwrap(), count.into(), "{asked:?}");
    }
}
