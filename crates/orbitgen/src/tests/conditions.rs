//! Random groups with random conditions, against brute force that evaluates them by itself.

use super::arbitrary::{brute_force, check, groups};
use super::support::{elements, group, random_constraints};
use crate::kernel::Kernel;
use crate::random::Random;
use crate::strategy::Strategy as Method;
use crate::{Bookmark, Constraints, Control, Group, Order, Sampling, Stage, Vectors};
use proptest::prelude::*;
use std::cell::Cell;
use std::cmp::Reverse;
use std::ops::ControlFlow;

/// Terms of a coefficient and some factors, compared with a number.
#[derive(Clone, Debug)]
pub struct Comparison {
    terms: Vec<(i64, Vec<usize>)>,
    sign: &'static str,
    bound: i64,
    modulus: Option<i64>,
}

impl Comparison {
    pub fn text(&self, degree: usize) -> String {
        let term = |(factor, points): &(i64, Vec<usize>)| {
            points.iter().fold(format!("({factor})"), |text, point| {
                format!("{text}*x{}", point % degree + 1)
            })
        };
        let modulus = self.modulus.map_or(String::new(), |modulus| format!(" mod {modulus}"));
        let left = Vec::from_iter(self.terms.iter().map(term)).join(" + ");
        format!("{left} {} {}{modulus}", self.sign, self.bound)
    }

    pub fn holds(&self, vector: &[u32]) -> bool {
        let term = |(factor, points): &(i64, Vec<usize>)| {
            points
                .iter()
                .fold(*factor, |term, point| term * i64::from(vector[point % vector.len()]))
        };
        let difference = self.terms.iter().map(term).sum::<i64>() - self.bound;
        let difference = self.modulus.map_or(difference, |modulus| difference % modulus);
        match self.sign {
            "=" => difference == 0,
            "!=" => difference != 0,
            "<" => difference < 0,
            "<=" => difference <= 0,
            ">" => difference > 0,
            _ => difference >= 0,
        }
    }
}

pub fn comparisons() -> impl Strategy<Value = Vec<Comparison>> {
    let term = (
        -3..=3i64,
        prop::collection::vec(0..8usize, 1..=3).prop_union(prop::collection::vec(0..8usize, 1..=1)),
    );
    let signs = prop::sample::select(&["=", "!=", "<", "<=", "<=", ">", ">=", ">="][..]);
    let one = (prop::collection::vec(term, 1..6), signs, -3..=4i64, prop::option::of(1..5i64));
    let comparison = one.prop_map(|(terms, sign, bound, modulus)| Comparison {
        terms,
        sign,
        bound,
        modulus: modulus.filter(|_| matches!(sign, "=" | "!=")),
    });
    prop::collection::vec(comparison, 1..3)
}

fn small_groups() -> impl Strategy<Value = Group> {
    groups(1..=6).prop_filter("small", |group| group.order() < 130u32.into())
}

fn listed(vectors: &Vectors, order: Order) -> Vec<Vec<u32>> {
    // A set keeps its plans, which were made under whatever was forced then.
    vectors.of_problem(vectors.problem.clone()).iter(order).unwrap().collect()
}

fn graded(mut list: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    list.sort_by_key(|vector| (vector.iter().sum::<u32>(), Reverse(vector.clone())));
    list
}

/// The set whose orbits satisfy the conditions everywhere, and what brute force lists for it.
fn everywhere(group: &Group, all: &[Comparison], largest: u32) -> (Vectors, Vec<Vec<u32>>) {
    let asked = Constraints::new().max_part(largest);
    let asked = all.iter().fold(asked, |asked, each| asked.every(&each.text(group.degree())));
    let elements = elements(group);
    let holds = |vector: &[u32]| {
        elements.iter().all(|perm| all.iter().all(|each| each.holds(&perm.act(vector))))
    };
    (group.vectors(&asked).unwrap(), brute_force(group, largest, holds))
}

#[test]
fn every_order_kernel_shard_count_and_sample_obeys_random_conditions() {
    check(
        500,
        (small_groups(), comparisons(), 1..=3u32, any::<u64>()),
        |(group, all, largest, seed)| {
            let ((vectors, expected), control) =
                (everywhere(&group, &all, largest), Control::new());
            for kernel in Kernel::available() {
                prop_assert_eq!(&listed(&vectors.on_kernel(kernel), Order::Lex), &expected);
            }
            prop_assert_eq!(vectors.count(&control).unwrap(), expected.len().into());
            let parts = (0..3).map(|index| vectors.shard(index, 3).unwrap());
            let again = parts
                .map(|part| vectors.within(part.intervals(&control).unwrap().unwrap()).unwrap());
            let by_sum = graded(expected.clone());
            prop_assert_eq!(
                &graded(again.flat_map(|part| listed(&part, Order::Any)).collect()),
                &by_sum
            );
            prop_assert_eq!(&listed(&vectors, Order::Graded), &by_sum);
            let sample = vectors.sample(3, seed, Sampling::Uniform, &control);
            prop_assert_eq!(sample.is_ok(), !expected.is_empty());
            for vector in sample.iter().flatten() {
                for (order, list) in [(Order::Lex, &expected), (Order::Graded, &by_sum)] {
                    let rest = &list[list.iter().position(|each| each == vector).unwrap() + 1..];
                    prop_assert_eq!(listed(&vectors.after(vector).unwrap(), order), rest);
                }
            }
            Ok(())
        },
    );
}

#[test]
fn local_conditions_combine_with_the_other_constraints() {
    check(600, (small_groups(), comparisons(), any::<u64>()), |(group, all, seed)| {
        let (asked, checks) = random_constraints(&mut Random::new(seed), &group, seed % 2 == 0);
        let asked =
            all.iter().fold(asked, |asked, each| asked.satisfying(&each.text(group.degree())));
        let holds = |vector: &[u32]| {
            all.iter().all(|each| each.holds(vector)) && checks.iter().all(|check| check(vector))
        };
        let filtered = group.vectors(&asked.clone().filter()).unwrap();
        prop_assert_eq!(listed(&filtered, Order::Graded), graded(brute_force(&group, 3, holds)));
        let kept = group.vectors(&asked.stabilize()).unwrap();
        let list = listed(&kept, Order::Lex);
        prop_assert_eq!(&list, &brute_force(kept.group(), 3, holds));
        let generators = kept.group().generators();
        prop_assert!(
            list.iter().all(|vector| generators.iter().all(|perm| holds(&perm.act(vector))))
        );
        Ok(())
    });
}

#[test]
fn each_propagator_agrees_with_plain_evaluation() {
    for method in [Method::Sums, Method::Nogoods, Method::LexLeaders, Method::Gathering] {
        let total = Cell::new(0);
        check(200, (small_groups(), comparisons(), 1..=2u32), |(group, all, largest)| {
            let (vectors, expected) = everywhere(&group, &all, largest);
            for is_on in [true, false] {
                let (list, runs) = method.forced(is_on, || listed(&vectors, Order::Graded));
                prop_assert_eq!(list, graded(expected.clone()));
                prop_assert!(is_on || runs == 0);
                total.set(total.get() + runs);
            }
            Ok(())
        });
        assert!(total.get() > 0, "{method:?} never ran");
    }
}

/// The group's vectors that `asked` keeps, without any pruning.
fn by_filtering(vectors: &Vectors, largest: u32) -> Vec<Vec<u32>> {
    let all = vectors.group().vectors(&Constraints::new().max_part(largest)).unwrap();
    all.iter(Order::Lex).unwrap().filter(|vector| vectors.problem.domain.contains(vector)).collect()
}

#[test]
fn margins_and_connectedness_prune_nothing_that_a_filter_keeps() {
    let names =
        prop::sample::select(&["graphs:6", "hypergraphs:5,3", "digraphs:4", "matrices:3,4"][..]);
    let total = Cell::new(0);
    check(
        200,
        (names, prop::collection::vec(1..4u64, 8), any::<[bool; 3]>()),
        |(name, sums, choices)| {
            let [is_uniform, is_connected, is_sparse] = choices;
            let some =
                |start: usize, count: usize| &sums[start..][..if is_uniform { 1 } else { count }];
            let asked = Constraints::new().max_part(1);
            let asked = match name {
                _ if is_connected && is_sparse => asked.sums(..=sums[0] + 3),
                "graphs:6" => asked.degrees(some(0, 6)),
                "hypergraphs:5,3" => asked.degrees(some(0, 5)),
                "digraphs:4" => asked.row_sums(some(0, 4)).column_sums(some(4, 4)),
                _ => asked.row_sums(some(0, 3)).column_sums(some(3, 4)),
            };
            let vectors =
                group(name).vectors(&if is_connected { asked.connected() } else { asked }).unwrap();
            let (list, runs) = Method::Margins.forced(true, || listed(&vectors, Order::Lex));
            total.set(total.get() + runs);
            prop_assert_eq!(&list, &by_filtering(&vectors, 1));
            prop_assert_eq!(
                Method::Margins.forced(false, || listed(&vectors, Order::Lex)),
                (list, 0)
            );
            Ok(())
        },
    );
    assert!(total.get() > 0);
}

#[test]
fn a_count_may_reorder_the_points() {
    let asked = Constraints::new().max_part(1).every("x[1,2]*x[2,3] <= x[1,3]").connected();
    let (vectors, control) =
        (group("digraphs:5").vectors(&asked).unwrap(), Control::new().with_threads(1));
    let count = || vectors.count_by_sum(&control).unwrap();
    let ((fast, runs), (plain, strays)) =
        (Method::Reordering.forced(true, count), Method::Reordering.forced(false, count));
    assert_eq!((fast, runs, strays), (plain, 1, 0));
}

#[test]
fn a_search_goes_on_from_any_vector_that_it_has_passed() {
    let inputs = (small_groups(), comparisons(), prop::collection::vec(0..4u32, 6), 0..8u64);
    check(300, inputs, |(group, all, mut passed, sum)| {
        passed.truncate(group.degree());
        let (vectors, expected) = everywhere(&group, &all, 2);
        let from = |sum, found| {
            vectors.resumed(Bookmark { sum, passed: Some(passed.clone()), found }).unwrap()
        };
        let (later, found): (Vec<_>, Vec<_>) =
            expected.iter().cloned().partition(|vector| *vector < passed);
        prop_assert_eq!(listed(&from(None, Vec::new()), Order::Lex), later);
        prop_assert_eq!(listed(&from(None, found), Order::Graded), graded(expected.clone()));
        let mut rest = graded(expected);
        rest.retain(|vector| {
            (vector.iter().sum::<u32>().into(), Reverse(vector)) > (sum, Reverse(&passed))
        });
        prop_assert_eq!(listed(&from(Some(sum), Vec::new()), Order::Graded), rest);
        Ok(())
    });
}

#[test]
fn bookmarks_stand_between_the_batches() {
    let asked = Constraints::new().max_part(1).every("x[1,2] + x[1,3] + x[2,3] <= 2");
    let (vectors, control) =
        (group("graphs:11").vectors(&asked).unwrap(), Control::new().with_threads(2));
    for order in [Order::Lex, Order::Graded] {
        let (mut count, mut places) = (0, Vec::new());
        let note = |stage| {
            match stage {
                Stage::Batch(more) => count += more,
                Stage::Reached(place) => places.push((count, place)),
            }
            ControlFlow::Continue(())
        };
        vectors.for_each_stage(order, &control, |batch| batch.len(), note).unwrap();
        let (before, place) = places.swap_remove(places.len() * 2 / 3);
        assert!(before > 0 && count == 105_071);
        assert_eq!(before + listed(&vectors.resumed(place).unwrap(), order).len(), count);
    }
}

#[test]
fn the_tests_in_words_agree_with_the_chains_search() {
    let sparse = |length| {
        (1..8u32).prop_flat_map(move |tenths| {
            prop::collection::vec(
                prop::bool::weighted(f64::from(tenths) / 10.0).prop_map(u32::from),
                length,
            )
        })
    };
    for (method, name, length) in
        [(Method::BitGraph, "graphs:8", 28), (Method::BitGrid, "matrices:6,7", 42)]
    {
        let (group, total) = (group(name), Cell::new(0));
        check(400, (sparse(length), 0..length, 0..length), |(vector, first, second)| {
            let mut near_miss = group.canonical(&vector).unwrap();
            near_miss.swap(first, second.max(first));
            let expected = group.canonical(&near_miss).unwrap();
            let (verdicts, runs) = method.forced(true, || {
                [&expected, &near_miss].map(|each| group.is_canonical(each).unwrap())
            });
            total.set(total.get() + runs);
            prop_assert_eq!(verdicts, [true, expected == near_miss]);
            Ok(())
        });
        assert!(total.get() > 0, "{method:?} never ran");
    }
}
