//! What makes long lists quick, beside its plain twin.

use super::arbitrary::groups;
use super::strategies::agrees_with_its_twin;
use super::support::{group, shuffled};
use crate::random::Random;
use crate::strategy::Strategy as Method;
use crate::{Batch, Constraints, Control, Order, Vectors};
use proptest::prelude::*;
use std::ops::ControlFlow;

/// What `map` makes of the whole list, on this thread.
fn mapped<T: Send>(
    vectors: &Vectors,
    order: Order,
    map: impl Fn(Batch<'_>) -> Vec<T> + Sync,
) -> Vec<T> {
    let mut all = Vec::new();
    let consume = |more| {
        all.extend(more);
        ControlFlow::Continue(())
    };
    vectors.for_each_batch(order, &Control::new().with_threads(1), map, consume).unwrap();
    all
}

fn orbits_in_any_form(vectors: &Vectors) -> Vec<Vec<u32>> {
    let rows = mapped(&vectors.in_any_form().unwrap(), Order::Any, |all| all.vectors().collect());
    let mut all = Vec::from_iter(rows.iter().map(|row| vectors.group().canonical(row).unwrap()));
    all.sort_unstable();
    all
}

#[test]
fn lifting_finds_each_orbit_once() {
    let inputs = (groups(1..=9), 0..2u32, 0..6u32, 0..9u64, 0..3u64);
    agrees_with_its_twin(Method::Lifting, 80, inputs, |(group, low, more, sum, spread)| {
        let sum = sum + u64::from(*low) * group.degree() as u64;
        let asked = Constraints::new().min_part(*low).max_part(low + more).sums(sum..=sum + spread);
        orbits_in_any_form(&group.vectors(&asked).unwrap())
    });
}

#[test]
fn lifting_counts_as_polya_does_under_large_groups() {
    let jobs = [
        ("30T4628", 11),
        ("24T18678", 10),
        ("hypercube:5", 7),
        ("trivial:5", 40),
        ("cyclic:32", 5),
    ];
    for (seed, (name, sum)) in (0..).zip(jobs) {
        let group = shuffled(&mut Random::new(seed), &group(name));
        let (vectors, control) =
            (group.vectors(&Constraints::new().sum(sum)).unwrap(), Control::new());
        let walked = vectors.by_method("lifting").count_by_walking(&control).unwrap();
        assert_eq!(vectors.count_by_formula(&control).unwrap(), Some(walked.into()), "{name}");
    }
}

#[test]
fn bands_keep_the_graded_order() {
    let names = ["dihedral:9", "cyclic:33", "graphs:6", "matrices:3,4", "trivial:3", "torus:6,6"];
    let inputs = (prop::sample::select(names.to_vec()), 0..2u32, 1..5u32, 2..5u64);
    agrees_with_its_twin(Method::Bands, 30, inputs, |&(name, low, more, sum)| {
        let group = group(name);
        let most = sum + u64::from(low) * group.degree() as u64;
        let asked = Constraints::new().min_part(low).max_part(low + more).sums(..=most);
        mapped(&group.vectors(&asked).unwrap(), Order::Graded, |all| all.vectors().collect())
    });
}

#[test]
fn listed_elements_give_the_orbit_sizes_of_the_search() {
    let inputs = (groups(2..=8), 1..4u32, any::<bool>());
    agrees_with_its_twin(Method::Fixers, 60, inputs, |(positions, largest, moves_values)| {
        let values =
            group(&format!("{}:{}", if *moves_values { "cyclic" } else { "trivial" }, largest + 1));
        let vectors =
            positions.with_values(&values).unwrap().vectors(&Constraints::new().max_part(*largest));
        mapped(&vectors.unwrap(), Order::Lex, |all| all.orbit_sizes())
    });
}

#[test]
fn a_shorter_series_gives_the_same_count() {
    let names = ["graphs:9", "digraphs:7", "hypergraphs:8,3", "dihedral:12", "matrices:3,5"];
    let inputs = (prop::sample::select(names.to_vec()), 1..3u32, 0..4u64, any::<bool>());
    agrees_with_its_twin(Method::ShortSeries, 40, inputs, |&(name, largest, sum, is_dense)| {
        let group = group(name);
        let full = u64::from(largest) * group.degree() as u64;
        let sums = if is_dense { full - sum..=full } else { sum / 2..=sum };
        let vectors = group.vectors(&Constraints::new().max_part(largest).sums(sums)).unwrap();
        vectors.count_by_formula(&Control::new()).unwrap().unwrap()
    });
}

#[test]
fn a_product_under_many_values_holds_in_the_whole_orbit() {
    let group = group("cyclic:4").with_values(&group("dihedral:5")).unwrap();
    for bound in [12, 24, 36, 48] {
        let holds = |vector: &Vec<u32>| vector[0] * vector[1] * vector[2] <= bound;
        let all = group.vectors(&Constraints::new()).unwrap().iter(Order::Lex).unwrap();
        let expected = all.filter(|vector| group.orbit(vector).unwrap().iter().all(holds));
        let asked = Constraints::new().every(&format!("x1*x2*x3 <= {bound}"));
        assert!(group.vectors(&asked).unwrap().iter(Order::Lex).unwrap().eq(expected), "{bound}");
    }
}
