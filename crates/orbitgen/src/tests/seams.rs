//! A new constraint is obeyed everywhere, intervals are the shard, and panics are not swallowed.

use super::arbitrary::{brute_force, check, groups};
use super::support::{group, random_constraints};
use crate::constraint::{Constraint, Pruner};
use crate::random::Random;
use crate::{Constraints, Control, Group, Interval, Order, Perm, Result, Sampling, Vectors};
use proptest::prelude::*;
use std::ops::ControlFlow;

/// An even number of entries are 1. No other code knows of it.
#[derive(Debug)]
pub struct EvenOnes(pub usize);

struct Prefix(EvenOnes, Vec<u32>);

impl Constraint for EvenOnes {
    fn holds(&self, vector: &[u32]) -> bool {
        vector.iter().filter(|&&entry| entry == 1).count() % 2 == 0
    }

    fn asymmetry(&self, _: &Perm) -> Option<usize> {
        None
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        Ok(group.clone())
    }

    fn pruner(&self) -> Option<Box<dyn Pruner>> {
        Some(Box::new(Prefix(Self(self.0), Vec::new())))
    }
}

impl Pruner for Prefix {
    fn push(&mut self, point: usize, value: u32) -> bool {
        assert_eq!(point, self.1.len());
        self.1.push(value);
        let is_taken = self.1.len() < self.0.0 || self.0.holds(&self.1);
        self.1.truncate(point + usize::from(is_taken));
        is_taken
    }

    fn truncate(&mut self, length: usize) {
        self.1.truncate(length);
    }
}

fn listed(vectors: &Vectors, order: Order) -> Vec<Vec<u32>> {
    vectors.iter(order).unwrap().collect()
}

fn small_groups() -> impl Strategy<Value = Group> {
    groups(1..=6).prop_filter("small", |group| group.order() < 200u32.into())
}

#[test]
fn lists_shards_counts_and_samples_obey_a_new_constraint() {
    check(200, (small_groups(), any::<u64>()), |(group, seed)| {
        let (asked, checks) = random_constraints(&mut Random::new(seed), &group, true);
        let (vectors, control) = (group.vectors(&asked).unwrap(), Control::new());
        let even = EvenOnes(group.degree());
        let expected = brute_force(&group, 3, |vector| {
            even.holds(vector) && checks.iter().all(|check| check(vector))
        });
        let vectors = vectors.with_constraint(even);
        prop_assert_eq!(&listed(&vectors, Order::Lex), &expected);
        prop_assert_eq!(vectors.count(&control).unwrap(), expected.len().into());
        let shard_size = |index| listed(&vectors.shard(index, 3).unwrap(), Order::Any).len();
        prop_assert_eq!((0..3).map(shard_size).sum::<usize>(), expected.len());
        let sample = vectors.sample(5, seed, Sampling::Uniform, &control);
        prop_assert_eq!(sample.is_ok(), !expected.is_empty());
        prop_assert!(sample.iter().flatten().all(|vector| expected.contains(vector)));
        Ok(())
    });
}

#[test]
fn a_shards_intervals_give_that_shard() {
    check(400, (small_groups(), any::<u64>(), 2..5u64), |(group, seed, count)| {
        let (asked, _) = random_constraints(&mut Random::new(seed), &group, seed % 2 == 0);
        let whole = group.vectors(&asked).unwrap();
        let shard = whole.shard(seed % count, count).unwrap();
        let again = whole.within(shard.intervals(&Control::new()).unwrap().unwrap()).unwrap();
        for order in [Order::Lex, Order::Graded] {
            prop_assert_eq!(listed(&again, order), listed(&shard, order));
        }
        Ok(())
    });
}

#[test]
fn any_interval_gives_exactly_the_vectors_in_it() {
    let inputs =
        (small_groups(), any::<u64>(), prop::collection::vec(0..3u32, 0..4), 0..3u32, 0..3u32);
    check(1000, inputs, |(group, seed, mut prefix, low, more)| {
        let (asked, _) = random_constraints(&mut Random::new(seed), &group, seed % 2 == 0);
        let whole = group.vectors(&asked).unwrap();
        prefix.truncate(group.degree() - 1);
        let mut expected = listed(&whole, Order::Lex);
        expected.retain(|vector| {
            vector.starts_with(&prefix) && (low..=low + more).contains(&vector[prefix.len()])
        });
        let part = whole.within(vec![Interval { prefix, low, high: low + more }]).unwrap();
        prop_assert_eq!(listed(&part, Order::Lex), expected);
        Ok(())
    });
}

#[test]
fn intervals_that_overlap_are_refused() {
    let whole = group("cyclic:3").vectors(&Constraints::new().max_part(2)).unwrap();
    let interval = |prefix: &[u32], low, high| Interval { prefix: prefix.to_vec(), low, high };
    assert!(whole.within(vec![interval(&[], 0, 1), interval(&[2], 0, 0)]).is_ok());
    assert!(whole.within(vec![interval(&[], 0, 2), interval(&[2], 0, 0)]).is_err());
    assert!(whole.within(vec![interval(&[1, 1, 1], 0, 0)]).is_err());
}

#[test]
#[should_panic(expected = "in a worker")]
fn a_workers_panic_reaches_the_caller() {
    let (vectors, caller) = (
        group("cyclic:40").vectors(&Constraints::new().max_part(1)).unwrap(),
        std::thread::current().id(),
    );
    let map = |_: crate::Batch| assert!(std::thread::current().id() == caller, "in a worker");
    let _ = vectors.for_each_batch(Order::Any, &Control::new().with_threads(2), map, |()| {
        ControlFlow::Continue(())
    });
}
