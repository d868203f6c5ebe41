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
pub fn agrees_with_its_twin<S: Strategy, T: PartialEq + Debug>(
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
        group.vectors(asked).unwrap().on_kernel(kernel).iter(Order::Lex).unwrap().collect()
    };
    Kernel::available().into_iter().map(list).collect()
}

#[test]
fn the_walks_strategies_give_what_brute_force_gives() {
    for method in [Method::Sliced, Method::QuickChildren, Method::Tail] {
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
fn a_listed_group_tests_completions_as_its_chain_does() {
    let names = ["cyclic:17", "dihedral:20", "dihedral:41", "torus:4,4", "16T193", "cyclic:64"];
    let inputs = (prop::sample::select(names.to_vec()), 1..=3u32, 3..5u64, any::<u64>());
    agrees_with_its_twin(Method::Listed, 24, inputs, |&(name, largest, sum, seed)| {
        let shuffled =
            super::support::shuffled(&mut crate::random::Random::new(seed), &group(name));
        let sum = if shuffled.degree() > 20 { sum } else { 2 * sum };
        let asked = Constraints::new().max_part(largest).sums(sum - seed % 2..=sum);
        Method::Tail.forced(true, || on_every_kernel(&shuffled, &asked)).0
    });
}

#[test]
fn the_quick_ways_to_children_heed_the_sum() {
    for method in [Method::NearRoom, Method::QuickChildren] {
        agrees_with_its_twin(
            method,
            60,
            (groups(2..=9), 1..=4u32, 1..12u64),
            |(group, largest, sum)| {
                on_every_kernel(
                    group,
                    &Constraints::new().max_part(*largest).sums(*sum..=sum + sum % 2),
                )
            },
        );
    }
}

#[test]
fn wide_matrices_from_their_columns_are_the_greatest() {
    let shapes = [(2, 37, 1), (3, 9, 1), (4, 6, 1), (2, 7, 2), (3, 4, 2), (2, 4, 4), (9, 2, 2)];
    agrees_with_its_twin(
        Method::Lines,
        24,
        prop::sample::select(shapes.to_vec()),
        |(rows, columns, largest)| {
            let asked = Constraints::new().max_part(*largest);
            let vectors = group(&format!("matrices:{rows},{columns}")).vectors(&asked).unwrap();
            let (control, join) =
                (Control::new().with_threads(1), |first, second| [first, second].concat());
            let list =
                || vectors.map_reduce(&control, |batch| Vec::from_iter(batch.vectors()), join);
            let mut all = Method::Rows.forced(false, list).0.unwrap().unwrap();
            all.sort_unstable();
            all
        },
    );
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
    let grids = ["matrices:2,12", "matrices:13,3", "cartesian(cyclic:4,symmetric:12)"];
    agrees_with_its_twin(
        Method::Columns,
        6,
        (prop::sample::select(grids.to_vec()), 0..30u64),
        |&(name, sum)| {
            let swapped = group(name).with_values(&group("cyclic:3")).unwrap();
            (
                count(&group(name), Constraints::new().max_part(2).sums(sum..)),
                count(&swapped, Constraints::new()),
            )
        },
    );
    let disguised = prop::sample::select(&["graphs:6", "matrices:3,5"][..]);
    agrees_with_its_twin(Method::Induced, 10, (disguised, perm(15)), |(name, rename)| {
        count(&renamed(&group(name), rename), Constraints::new().max_part(2))
    });
}

#[test]
fn cosets_give_the_stabiliser_that_the_backtrack_search_gives() {
    let inputs = groups(2..=7)
        .prop_flat_map(|group| (prop::collection::vec(0..3u32, group.degree()), Just(group)));
    for method in [Method::Cosets, Method::Rebasing] {
        agrees_with_its_twin(method, 120, &inputs, |(vector, small)| {
            let whole = group(&format!("symmetric:{}", small.degree()));
            let first = small.generators().iter().take(1).cloned();
            let cyclic = Group::new(small.degree(), Vec::from_iter(first)).unwrap();
            [(small, &whole), (&cyclic, small)]
                .map(|(inner, outer)| orbit_stabilizer(inner, vector, outer, &Control::new()))
                .map(Result::unwrap)
        });
    }
}

/// What a set lists, on each kernel: the greatest form of each vector of any form, sorted.
fn orbits_in_any_form(vectors: &Vectors) -> Vec<Vec<Vec<u32>>> {
    let control = Control::new().with_threads(1);
    let list = |kernel| {
        let own = vectors.in_any_form().unwrap().on_kernel(kernel);
        let greatest = |batch: crate::Batch| {
            Vec::from_iter(batch.vectors().map(|each| vectors.group().canonical(&each).unwrap()))
        };
        let all = own.map_reduce(&control, greatest, |first, second| [first, second].concat());
        let mut all = all.unwrap().unwrap_or_default();
        all.sort_unstable();
        assert_eq!(own.count_by_walking(&control).unwrap(), all.len() as u64);
        all
    };
    Kernel::available().into_iter().map(list).collect()
}

#[test]
fn graphs_grown_by_vertices_meet_each_orbit_once() {
    let inputs = (4..=7usize, 1..=3u32, 0..22u64, 0..4u64)
        .prop_flat_map(|shape| (Just(shape), prop::option::of(perm(shape.0 * (shape.0 - 1) / 2))));
    agrees_with_its_twin(Method::Augmentation, 60, inputs, |(shape, rename)| {
        let &(vertices, largest, sum, more) = shape;
        let graphs = group(&format!("graphs:{vertices}"));
        let graphs = rename.iter().fold(graphs, |graphs, rename| renamed(&graphs, rename));
        let sum = if largest > 1 { sum / 3 } else { sum };
        let asked = Constraints::new().max_part(largest).sums(sum..=sum + more);
        orbits_in_any_form(&graphs.vectors(&asked).unwrap())
    });
}

#[test]
fn graphs_grown_by_vertices_obey_their_conditions() {
    let classes = [
        ("graphs:7", "x[1,2] + x[1,3] + x[2,3] <= 2"),
        ("graphs:8", "x[1,2]*x[2,3]*x[3,4]*x[1,4] = 0"),
        ("graphs:8", "x[1,2] + x[1,3] + x[2,3] != 2"),
        ("graphs:7", "x[1,2]*x[2,3]*x[3,4] <= x[1,3] + x[2,4] + x[1,4]"),
        ("graphs:6", "x[1,2] <= 1"),
        ("digraphs:7", "x[1,2] != x[2,1]"),
        ("digraphs:4", "x[1,2] + x[2,1] <= 1"),
        ("digraphs:6", "x[1,2] + x[2,1] + 2*x[1,2]*x[2,3]*x[3,1]*x[4,1]*x[4,2]*x[4,3] = 1"),
    ];
    let inputs =
        (prop::sample::select(classes.to_vec()), any::<bool>(), prop::option::of(4..22u64));
    agrees_with_its_twin(
        Method::Augmentation,
        40,
        inputs,
        |&((name, every), is_connected, most)| {
            let asked = Constraints::new().max_part(1).every(every).sums(0..=most.unwrap_or(99));
            let asked = if is_connected { asked.connected() } else { asked };
            orbits_in_any_form(&group(name).vectors(&asked).unwrap())
        },
    );
}

#[test]
fn matrices_grown_by_rows_are_those_of_the_plain_walk() {
    let shapes = [(2, 3), (4, 4), (5, 3), (3, 9), (8, 2), (4, 5), (2, 17)];
    let inputs = (prop::sample::select(shapes.to_vec()), 0..20u64, 0..50u64, any::<u64>());
    agrees_with_its_twin(Method::Rows, 24, inputs, |&((rows, columns), sum, more, seed)| {
        let matrices = group(&format!("matrices:{rows},{columns}"));
        let asked = Constraints::new().max_part(1).sums(sum..=sum + more);
        let vectors = matrices.vectors(&asked).unwrap();
        let list = |part: Vectors| Vec::from_iter(part.iter(Order::Graded).unwrap());
        let all = list(vectors.clone());
        let middle = all.get(seed as usize % all.len().max(1));
        let shuffled = super::support::shuffled(&mut crate::random::Random::new(seed), &matrices);
        (
            on_every_kernel(&matrices, &asked),
            middle.map(|vector| list(vectors.after(vector).unwrap())),
            list(vectors.shard(seed % 3, 3).unwrap()),
            (all.len() < 600).then(|| orbits_in_any_form(&shuffled.vectors(&asked).unwrap())),
            all,
        )
    });
}

#[test]
fn a_father_with_very_many_rows_takes_them_in_turns() {
    let asked = Constraints::new().max_part(1);
    let first_ones = || {
        let vectors = group("matrices:5,14").vectors(&asked).unwrap();
        let start = [
            "11111111000000",
            "11110000111100",
            "11001100110011",
            "10101010101010",
            "01100110011001",
        ];
        let start = Vec::from_iter(start.concat().bytes().map(|digit| u32::from(digit - b'0')));
        let rest = vectors.after(&vectors.group().canonical(&start).unwrap()).unwrap();
        Vec::from_iter(rest.iter(Order::Lex).unwrap().take(20_000))
    };
    let (fast, runs) = Method::Rows.forced(true, first_ones);
    assert!(runs > 0 && fast == Method::Rows.forced(false, first_ones).0);
}

#[test]
fn shards_cut_by_rows_hold_each_matrix_once() {
    let vectors = group("matrices:7,7").vectors(&Constraints::new().max_part(1)).unwrap();
    let control = Control::new();
    let size = |index| vectors.shard(index, 37).unwrap().count_by_walking(&control).unwrap();
    let sizes = Vec::from_iter((0..37).map(size));
    assert_eq!(sizes.iter().sum::<u64>(), 33_642_660);
    assert!(sizes.iter().all(|size| size * 37 < 33_642_660 * 3 / 2), "{sizes:?}");
}

fn degrees(monomials: &[Vec<u32>]) -> Vec<u32> {
    monomials.iter().map(|each| each.iter().sum()).collect()
}

#[test]
fn the_ideal_spanning_and_the_secondaries_find_generators_of_the_same_degrees() {
    let control = Control::new().with_threads(1);
    for method in [Method::Ideal, Method::NormalForms] {
        agrees_with_its_twin(method, 30, groups(3..=5), |group| {
            let found = group.fundamental_invariants(None, &control).unwrap();
            let expected = group.invariants(&control).unwrap().fundamental(&control).unwrap();
            assert!(found.is_complete());
            assert_eq!(degrees(found.monomials()), degrees(&expected));
            degrees(&expected)
        });
    }
}

#[test]
fn a_list_that_stops_early_is_never_called_complete() {
    let control = Control::new().with_threads(1);
    check(40, (groups(2..=6), 0..8usize), |(group, top)| {
        let all = group.fundamental_invariants(None, &control).unwrap();
        let some = group.fundamental_invariants(Some(top), &control).unwrap();
        let mut expected = degrees(all.monomials());
        expected.retain(|&degree| degree as usize <= top);
        prop_assert!(!some.is_complete() || expected.len() == all.monomials().len());
        prop_assert_eq!(degrees(some.monomials()), expected);
        Ok(())
    });
}

#[test]
fn orbit_sums_have_the_same_values_however_they_are_added() {
    let control = Control::new().with_threads(1);
    for method in [Method::RootBytes, Method::Diagram] {
        agrees_with_its_twin(method, 30, groups(3..=6), |group| {
            group.invariants(&control).unwrap().irreducible().to_vec()
        });
    }
}

#[test]
fn jumping_over_contents_keeps_the_least_degree_and_its_obstruction() {
    let control = Control::new().with_threads(1);
    agrees_with_its_twin(Method::Jumping, 60, groups(2..=7), |group| {
        let found = group.primitive_invariant(None, crate::Goal::LeastDegree, &control).unwrap();
        let least = found.polynomial_degree();
        assert_eq!(found.obstruction().is_some(), least > 0);
        for outside in found.obstruction().iter() {
            let generators = [group.generators(), &[(*outside).clone()]].concat();
            let larger = Group::new(group.degree(), generators).unwrap();
            let count = |each: &Group, top| {
                each.vectors(&Constraints::new().sums(0..=top)).unwrap().count(&control).unwrap()
            };
            assert_eq!(count(&larger, least - 1), count(group, least - 1));
            assert!(count(&larger, least) < count(group, least));
        }
        least
    });
}

#[test]
fn one_cut_gives_parts_that_hold_each_vector_once() {
    let control = Control::new().with_threads(1);
    check(60, (groups(2..=8), 1..9usize, 0..3), |(group, count, kind)| {
        let asked = Constraints::new().max_part(2);
        let vectors = match kind {
            0 => group.vectors(&asked.sums(2..=7)),
            1 => group.vectors(&asked.every("x1 + x2 != 3")),
            _ => group.with_values(&self::group("symmetric:3")).unwrap().vectors(&asked),
        };
        let (vectors, mut all) = (vectors.unwrap(), Vec::new());
        for part in vectors.split(count, &control).unwrap() {
            all.extend(vectors.within(part).unwrap().iter(Order::Any).unwrap());
        }
        all.sort_unstable_by(|first, second| second.cmp(first));
        prop_assert_eq!(all, Vec::from_iter(vectors.iter(Order::Lex).unwrap()));
        Ok(())
    });
}
