//! Optima against the plain list, with each aid to the search on and off.

use super::arbitrary::{check, groups};
use super::conditions::comparisons;
use super::support::{elements, group, random_constraints};
use super::values::actions;
use crate::random::Random;
use crate::strategy::Strategy as Method;
use crate::{
    Constraints, Control, Error, Group, Objective, Optimization, Optimum, Order, Search, Vectors,
};
use proptest::prelude::*;
use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::time::Duration;

type Terms = Vec<(i64, Vec<usize>)>;
type Ranked = Vec<(i64, Vec<u32>)>;

fn terms(longest: usize) -> impl Strategy<Value = Terms> {
    prop::collection::vec((-4..=4i64, prop::collection::vec(0..12usize, 1..=longest)), 1..4)
}

/// The text of a sum of orbit sums, and its terms as brute force finds them.
fn orbit_sums(own: &Group, terms: &Terms) -> (String, Terms) {
    let (mut texts, mut all, elements) = (Vec::new(), Vec::new(), elements(own));
    for (factor, points) in terms {
        let names = points.iter().map(|point| format!("x{}", point % own.degree() + 1));
        texts.push(format!("({factor})*orbit_sum({})", Vec::from_iter(names).join("*")));
        let image = |element: &crate::Perm| {
            let mut image =
                Vec::from_iter(points.iter().map(|point| element.at(point % own.degree())));
            image.sort_unstable();
            image
        };
        all.extend(
            BTreeSet::from_iter(elements.iter().map(image)).into_iter().map(|own| (*factor, own)),
        );
    }
    (texts.join(" + "), all)
}

fn value(terms: &Terms, vector: &[u32]) -> i64 {
    terms
        .iter()
        .map(|(factor, points)| {
            points.iter().fold(*factor, |all, &own| all * i64::from(vector[own]))
        })
        .sum()
}

fn ranked(vectors: &Vectors, value: impl Fn(&[u32]) -> i64) -> Ranked {
    let mut all =
        Ranked::from_iter(vectors.iter(Order::Lex).unwrap().map(|own| (value(&own), own)));
    all.sort_by_key(|own| Reverse(own.0));
    all
}

fn pairs(optimum: Optimum) -> Ranked {
    assert!(optimum.is_proved);
    optimum.values.iter().map(|own| own.to_f64().round() as i64).zip(optimum.vectors).collect()
}

/// Checks one best vector, all of them and the best few.
fn agrees(vectors: &Vectors, objective: &Objective, expected: &Ranked, count: usize) {
    let found =
        |asked: Optimization| pairs(vectors.optimize(objective, &asked, &Control::new()).unwrap());
    let optimal = &expected[..expected.partition_point(|own| own.0 == expected[0].0)];
    let one = found(Optimization::new());
    assert!(
        one.len() == optimal.len().min(1) && one.iter().all(|own| optimal.contains(own)),
        "{one:?} {optimal:?}"
    );
    assert_eq!(found(Optimization::new().all()), optimal);
    assert_eq!(found(Optimization::new().best(count)), expected[..count.min(expected.len())]);
}

/// Runs `work` with the aids that the bits of `choice` name, and adds up how often each ran.
fn with_aids(choice: u64, runs: &Cell<[u64; 4]>, work: &dyn Fn()) {
    fn nested(aids: &[Method], choice: u64, counts: &mut [u64], work: &dyn Fn()) {
        let Some((aid, rest)) = aids.split_first() else { return work() };
        let (own, later) = counts.split_at_mut(1);
        own[0] += aid.forced(choice % 2 == 1, || nested(rest, choice / 2, later, work)).1;
    }
    let mut counts = runs.get();
    nested(
        &[Method::Annealing, Method::BestByTables, Method::Cutoff, Method::Convex],
        choice,
        &mut counts,
        work,
    );
    runs.set(counts);
}

#[test]
fn optima_are_those_of_the_plain_list() {
    let (runs, small) =
        (Cell::new([0; 4]), groups(1..=9).prop_filter("small", |own| own.order() < 400u32.into()));
    let inputs =
        (small, comparisons(), prop_oneof![2 => terms(2), 1 => terms(3)], any::<u64>(), 1..8usize);
    check(500, inputs, |(own, all, terms, seed, count)| {
        let asked = random_constraints(&mut Random::new(seed), &own, seed % 5 > 0).0;
        let all = all.iter().take((seed / 16 % 3) as usize);
        let vectors = own
            .vectors(&all.fold(asked, |asked, each| asked.every(&each.text(own.degree()))))
            .unwrap();
        let (text, terms) = orbit_sums(&own, &terms);
        let expected = ranked(&vectors, |vector| value(&terms, vector));
        let objective = Objective::maximize(&text, &own).unwrap();
        with_aids(seed >> 8, &runs, &|| agrees(&vectors, &objective, &expected, count));
        Ok(())
    });
    assert!(runs.get().iter().all(|&own| own > 20), "{:?}", runs.get());
}

#[test]
fn optima_under_symmetries_of_the_values_are_those_of_the_plain_list() {
    let runs = Cell::new([0; 4]);
    check(150, (actions(), any::<u64>()), |(own, seed)| {
        // The number of images of one vector's first entries that a vector has is invariant.
        let (size, length) = (own.alphabet().unwrap(), own.degree().min(2));
        let first =
            Vec::from_iter((0..length).map(|point| point * size + (seed as usize >> point) % size));
        let images = BTreeSet::from_iter(
            elements(own.on_points()).iter().map(|each| each.image_of_set(&first)),
        );
        let indicator = |pair: &usize| {
            let others = (0..size as i64).filter(|&other| other != (pair % size) as i64);
            let factor = |other| {
                format!("*(x{} - {other})/({})", pair / size + 1, (pair % size) as i64 - other)
            };
            String::from_iter(others.map(factor))
        };
        let text = Vec::from_iter(
            images.iter().map(|set| format!("1{}", String::from_iter(set.iter().map(indicator)))),
        );
        let vectors = own.vectors(&Constraints::new()).unwrap();
        let has = |vector: &[u32], set: &[usize]| {
            set.iter().all(|pair| vector[pair / size] as usize == pair % size)
        };
        let expected =
            ranked(&vectors, |vector| images.iter().filter(|set| has(vector, set)).count() as i64);
        let objective = Objective::maximize(&text.join(" + "), &own).unwrap();
        with_aids(seed >> 8, &runs, &|| agrees(&vectors, &objective, &expected, 3));
        Ok(())
    });
    assert!(runs.get()[..3].iter().all(|&own| own > 10), "{:?}", runs.get());
}

#[test]
fn floats_tie_within_the_tolerance_and_the_convex_bound_loses_nothing() {
    let runs = Cell::new([0; 4]);
    let small = groups(8..=12).prop_filter("small", |own| own.order() < 400u32.into());
    check(80, (small, terms(2), 1..=2u32, any::<u64>()), |(own, terms, largest, seed)| {
        let (degree, terms) = (own.degree(), orbit_sums(&own, &terms).1);
        let (mut matrix, mut linear) = (vec![0.0; degree * degree], vec![0.0; degree]);
        for (factor, points) in &terms {
            match points[..] {
                [point] => linear[point] += 0.1 * *factor as f64,
                _ => [[0, 1], [1, 0]].iter().for_each(|at| {
                    matrix[points[at[0]] * degree + points[at[1]]] += 0.05 * *factor as f64
                }),
            }
        }
        let vectors =
            own.vectors(&Constraints::new().max_part(largest).sums(4..=4 + seed % 2)).unwrap();
        let expected = ranked(&vectors, |vector| -value(&terms, vector));
        let objective = Objective::minimize_quadratic(&matrix, &linear).unwrap();
        with_aids(12 + seed % 4, &runs, &|| {
            let found = vectors
                .optimize(&objective, &Optimization::new().best(5), &Control::new())
                .unwrap();
            let values = found.values.iter().map(|own| (-10.0 * own.to_f64()).round() as i64);
            assert_eq!(
                Ranked::from_iter(values.zip(found.vectors)),
                expected[..expected.len().min(5)]
            );
        });
        Ok(())
    });
    assert!(runs.get()[3] > 20, "{:?}", runs.get());
}

#[test]
fn deleting_a_vertex_keeps_the_extremal_graphs_and_matrices() {
    let bits = || Constraints::new().max_part(1);
    let no_square = "sum(x[1,:]*x[2,:]) <= 1";
    for (name, asked) in [
        ("graphs:8", bits().every(no_square)),
        ("graphs:9", bits().girth(5).connected()),
        ("graphs:8", bits().max_clique(3).max_independent(2)),
        ("graphs:7", bits().every("x[1,2] + x[1,3] + x[2,3] != 2").degrees_between(0, 3)),
        ("graphs:5", Constraints::new().every("x[1,2] + x[1,3] + x[2,3] <= 4")),
        ("matrices:5,6", bits().every(no_square)),
    ] {
        let (own, sum) = (group(name), |vector: &[u32]| vector.iter().sum::<u32>().into());
        let (vectors, objective) =
            (own.vectors(&asked).unwrap(), Objective::maximize("sum(x[:])", &own).unwrap());
        let work = || {
            Method::BestByTables
                .forced(false, || agrees(&vectors, &objective, &ranked(&vectors, sum), 30))
        };
        assert!(Method::Deletion.forced(true, work).1 > 0, "{name}");
    }
}

fn frustrated() -> (Vectors, Objective) {
    let ring = group("dihedral:26");
    let text = "3*orbit_sum(x1*x2) + 2*orbit_sum(x1*x6) - orbit_sum(x1*x2*x12) + orbit_sum(x1*x9)";
    (
        ring.vectors(&Constraints::new().content(&[13, 13])).unwrap(),
        Objective::minimize(text, &ring).unwrap(),
    )
}

#[test]
fn shards_and_broken_runs_find_what_one_run_does() {
    let ((vectors, objective), asked, control) =
        (frustrated(), Optimization::new().best(6), Control::new());
    let expected = pairs(vectors.optimize(&objective, &asked, &control).unwrap());
    let of_shard = |index| {
        pairs(vectors.shard(index, 3).unwrap().optimize(&objective, &asked, &control).unwrap())
    };
    let mut all = Ranked::from_iter((0..3).flat_map(of_shard));
    all.sort_by_key(|own| (own.0, Reverse(own.1.clone())));
    assert_eq!(all[..6], expected);

    let (mut saved, mut breaks) = (None, 0);
    let found = loop {
        let mut search = Search::new(&vectors, &objective, &asked, &control).unwrap();
        saved.take().into_iter().for_each(|standing| search.resume(standing).unwrap());
        // Each run is stopped a little later than the one before.
        let mut calls = 0;
        let outcome = search.run(&control, &mut |standing| {
            (calls, saved) = (calls + 1, Some(standing()));
            if calls > breaks { Err(Error::Interrupted) } else { Ok(()) }
        });
        if outcome.is_ok() {
            break search.optimum(&control).unwrap();
        }
        assert!(!search.optimum(&control).unwrap().is_proved);
        breaks += 1;
    };
    assert!(breaks > 1);
    assert_eq!(pairs(found), expected);
}

#[test]
fn a_search_that_runs_out_of_time_is_not_called_proved() {
    let (ring, control) = (group("cyclic:500"), Control::new());
    let text = "orbit_sum(x1*x2) + orbit_sum(x1*x38) + orbit_sum(x1*x101) + orbit_sum(x1*x213)";
    let (vectors, objective) = (
        ring.vectors(&Constraints::new().content(&[250, 250])).unwrap(),
        Objective::minimize(text, &ring).unwrap(),
    );
    let found = vectors
        .optimize(&objective, &Optimization::new().time(Duration::from_millis(300)), &control)
        .unwrap();
    assert!(!found.is_proved && vectors.contains(&found.vectors[0]));
    assert!(found.bound.unwrap() < found.values[0]);
}

#[test]
fn values_are_exact_and_wrong_objectives_are_refused() {
    let ring = group("cyclic:4");
    let best = |asked: Constraints, text: &str| {
        let objective = Objective::minimize(text, &ring)?;
        let found =
            ring.vectors(&asked)?.optimize(&objective, &Optimization::new(), &Control::new())?;
        Ok::<_, Error>(found.values[0].to_string())
    };
    let bits = || Constraints::new().max_part(1);
    assert_eq!(best(bits(), "0.2 - 0.055*sum(x[:])").unwrap(), "-0.02");
    assert_eq!(best(bits().sum(1), "sum(x[:]^2)/3").unwrap(), "1/3");
    assert_eq!(
        best(bits(), "-1.000000000000000000001*orbit_sum(x1*x2) + orbit_sum(x1)").unwrap(),
        "-0.000000000000000000004"
    );
    assert_eq!(best(Constraints::new().every("x1 + x2 >= 3"), "sum(x[:]^2)").unwrap(), "10");
    for (asked, text, cause) in [
        (bits(), "x1", "orbit_sum(x1)"),
        (Constraints::new(), "-sum(x[:])", "bound the entries"),
        (bits(), "x[:]", "slice"),
        (bits(), "sum(x[:]) > 1", "column 11"),
    ] {
        let error = best(asked, text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    let swapped = ring.with_values(&group("symmetric:2")).unwrap();
    let vectors = swapped.vectors(&Constraints::new()).unwrap();
    let sum = Objective::maximize("sum(x[:])", &swapped).unwrap();
    assert!(
        vectors
            .optimize(&sum, &Optimization::new(), &Control::new())
            .unwrap_err()
            .to_string()
            .contains("renames")
    );
}

#[test]
fn a_sum_of_squares_has_the_same_optima_if_it_is_not_multiplied_out() {
    let (runs, kept) = (Cell::new([0; 4]), Cell::new(0));
    let small = groups(1..=9).prop_filter("small", |own| own.order() < 400u32.into());
    let squares = prop::collection::vec((terms(2), 1..4i64, -9..30i64), 1..4);
    check(200, (small, squares, any::<u64>(), 1..6usize), |(own, squares, seed, count)| {
        let vectors =
            own.vectors(&random_constraints(&mut Random::new(seed), &own, true).0).unwrap();
        let sums = Vec::from_iter(squares.iter().map(|square| orbit_sums(&own, &square.0)));
        let written = squares
            .iter()
            .zip(&sums)
            .map(|((_, weight, target), sum)| format!("8*{weight}*({} - {target}/2)^2/2", sum.0));
        let text = Vec::from_iter(written).join(" + ");
        let total = |vector: &[u32]| -> i64 {
            squares
                .iter()
                .zip(&sums)
                .map(|((_, weight, target), sum)| {
                    weight * (2 * value(&sum.1, vector) - target).pow(2)
                })
                .sum()
        };
        let expected = Ranked::from_iter(
            ranked(&vectors, |vector| -total(vector)).into_iter().map(|own| (-own.0, own.1)),
        );
        let work = || {
            with_aids(seed, &runs, &|| {
                agrees(&vectors, &Objective::minimize(&text, &own).unwrap(), &expected, count)
            })
        };
        kept.set(kept.get() + Method::Squares.forced(true, work).1);
        Ok(())
    });
    assert!(kept.get() > 300, "{kept:?}");
}
