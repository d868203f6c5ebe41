use super::support::*;
use crate::kernel::Kernel;
use crate::paper::{Algorithm1, children};
use crate::random::Random;
use crate::{Constraints, Control, Order, Vectors};
use std::ops::ControlFlow;

fn listed(vectors: &Vectors, order: Order) -> Vec<Vec<u32>> {
    vectors.iter(order).unwrap().collect()
}

fn threaded(vectors: &Vectors, order: Order, threads: usize) -> Vec<Vec<u32>> {
    let mut all = Vec::new();
    let keep = |batch: Vec<Vec<u32>>| {
        all.extend(batch);
        ControlFlow::Continue(())
    };
    vectors
        .for_each_batch(
            order,
            &Control::new().with_threads(threads),
            |batch| batch.vectors().collect(),
            keep,
        )
        .unwrap();
    all
}

fn decreasing(mut vectors: Vec<Vec<u32>>) -> Vec<Vec<u32>> {
    vectors.sort_by(|first, second| second.cmp(first));
    vectors
}

#[test]
fn every_order_shard_and_restart_matches_brute_force() {
    let mut random = Random::new(7);
    for round in 0..1500 {
        let group = random_group(&mut random, round % 8, 200);
        let (asked, checks) = random_constraints(&mut random, &group, round % 3 > 0);
        let all = elements(&group);
        let mut lex = all_vectors(group.degree(), 3);
        lex.retain(|vector| {
            checks.iter().all(|check| check(vector))
                && all.iter().all(|each| each.act(vector) <= *vector)
        });
        let mut graded = lex.clone();
        graded.sort_by_key(|vector| vector.iter().sum::<u32>());
        let vectors = group.vectors(&asked).unwrap().on_kernel(*random.pick(&Kernel::available()));
        assert_eq!(decreasing(listed(&vectors, Order::Any)), lex, "{group:?} {asked:?}");
        let count = 1 + random.below(5) as u64;
        let shards: Vec<Vectors> =
            (0..count).map(|index| vectors.shard(index, count).unwrap()).collect();
        assert_eq!(
            decreasing(shards.iter().flat_map(|shard| listed(shard, Order::Any)).collect()),
            lex,
            "{group:?} {asked:?}"
        );
        let in_shard = listed(&shards[0], Order::Any);
        for (order, expected) in [(Order::Lex, &lex), (Order::Graded, &graded)] {
            assert_eq!(listed(&vectors, order), *expected, "{group:?} {asked:?}");
            if !expected.is_empty() {
                let (done, rest) = expected.split_at(1 + random.below(expected.len()));
                assert_eq!(listed(&vectors.after(done.last().unwrap()).unwrap(), order), rest);
                let resumed = listed(&shards[0].after(done.last().unwrap()).unwrap(), order);
                assert!(
                    resumed.iter().eq(rest.iter().filter(|vector| in_shard.contains(vector))),
                    "{group:?} {asked:?}"
                );
            }
        }
    }
}

#[test]
fn the_walk_gives_the_papers_tree_at_every_width() {
    let mut random = Random::new(8);
    for (degree, sum) in [
        (9, 9),
        (12, 7),
        (16, 6),
        (17, 5),
        (24, 5),
        (31, 4),
        (32, 4),
        (33, 4),
        (64, 3),
        (65, 3),
        (130, 2),
    ]
    .repeat(2)
    {
        let group = random_group(&mut random, degree, 100_000);
        let oracle = Algorithm1::new(&group);
        let mut layer = vec![vec![0; degree]];
        for _ in 0..sum {
            layer = layer
                .iter()
                .flat_map(|vector| children(vector))
                .filter(|child| oracle.run(child, |_| {}))
                .collect();
        }
        for kernel in Kernel::available() {
            let vectors = group.vectors(&Constraints::new().sum(sum)).unwrap().on_kernel(kernel);
            assert!(listed(&vectors, Order::Graded) == layer, "{} {group:?}", kernel.name);
        }
    }
}

#[test]
fn threads_do_not_change_the_list() {
    let cases = [
        ("dihedral:23", Constraints::new().max_part(1)),
        ("cyclic:3", Constraints::new().sums(990..=1000)),
        ("graphs:6", Constraints::new().max_part(2)),
    ];
    for (name, asked) in cases {
        let vectors = group(name).vectors(&asked).unwrap();
        for order in [Order::Graded, Order::Lex] {
            assert!(threaded(&vectors, order, 5) == listed(&vectors, order), "{name}");
        }
        assert!(
            decreasing(threaded(&vectors, Order::Any, 3)) == listed(&vectors, Order::Lex),
            "{name}"
        );
    }
}

#[test]
fn shards_cover_wide_and_endless_trees() {
    let wide = group("cyclic:3").vectors(&Constraints::new().sum(700)).unwrap();
    let parts = (0..7).flat_map(|index| (0..2).map(move |half| (index, half)));
    let all = parts.flat_map(|(index, half)| {
        listed(&wide.shard(index, 7).unwrap().shard(half, 2).unwrap(), Order::Lex)
    });
    assert!(decreasing(all.collect()) == listed(&wide, Order::Lex));

    let endless = group("dihedral:5").vectors(&Constraints::new()).unwrap();
    let start = |vectors: &Vectors| {
        vectors
            .iter(Order::Graded)
            .unwrap()
            .take_while(|vector| vector.iter().sum::<u32>() < 12)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        decreasing((0..3).flat_map(|index| start(&endless.shard(index, 3).unwrap())).collect()),
        decreasing(start(&endless))
    );
}

#[test]
fn stabilize_uses_exactly_the_elements_that_keep_the_constraints() {
    let square = group("dihedral:4");
    let halves = Constraints::new().content_on(&[0, 1], &[1, 1]).content_on(&[2, 3], &[1, 1]);
    assert!(square.vectors(&halves).unwrap_err().settings().contains(&crate::Setting::Stabilize));
    assert_eq!(
        *square.vectors(&halves.stabilize()).unwrap().group(),
        group("(1,2)(3,4), (1,3)(2,4)")
    );
    let pinned = Constraints::new().max_part(1).allow(&[0], &[0]).stabilize();
    assert_eq!(*square.vectors(&pinned).unwrap().group(), group("(2,4)"));
    let diagonals = Constraints::new().content_on(&[0, 2], &[1, 1]).content_on(&[1, 3], &[1, 1]);
    assert_eq!(listed(&square.vectors(&diagonals).unwrap(), Order::Lex), [[1, 1, 0, 0]]);
}

#[test]
fn tails_give_what_the_papers_tree_gives() {
    let mut random = Random::new(20);
    for (degree, largest, sum) in
        [(11, 1, 11), (15, 1, 9), (7, 2, 14), (6, 3, 10), (4, 15, 30), (33, 1, 3), (64, 1, 2)]
            .repeat(6)
    {
        let group = random_group(&mut random, degree, 200);
        let (oracle, least) = (Algorithm1::new(&group), random.below(sum));
        let mut layers = vec![vec![vec![0; degree]]];
        for index in 0..sum {
            let next = layers[index].iter().flat_map(|vector| children(vector));
            layers.push(
                next.filter(|child| {
                    child.iter().all(|&entry| entry <= largest) && oracle.run(child, |_| {})
                })
                .collect(),
            );
        }
        let asked = Constraints::new().max_part(largest).sums(least as u64..=sum as u64);
        let vectors = group.vectors(&asked).unwrap().on_kernel(*random.pick(&Kernel::available()));
        let (graded, lex) = (layers[least..].concat(), decreasing(layers[least..].concat()));
        assert!(
            listed(&vectors, Order::Graded) == graded && listed(&vectors, Order::Lex) == lex,
            "{group:?} {asked:?}"
        );
        assert!(
            decreasing(
                (0..3)
                    .flat_map(|index| listed(&vectors.shard(index, 3).unwrap(), Order::Any))
                    .collect()
            ) == lex
        );
        let cut = random.below(lex.len());
        assert!(
            listed(&vectors.after(&lex[cut]).unwrap(), Order::Lex) == lex[cut + 1..],
            "{group:?} {asked:?}"
        );
    }
}

#[test]
fn long_chains_list_exactly_the_canonical_vectors() {
    let mut random = Random::new(21);
    for name in ["30T4821", "30T4857", "24T24570", "wreath(alternating:4,dihedral:5)"] {
        let group = group(name);
        let (oracle, vectors) =
            (Algorithm1::new(&group), group.vectors(&Constraints::new().sum(10)).unwrap());
        let list = listed(&vectors, Order::Any);
        assert_eq!(vectors.count(&Control::new()).unwrap(), list.len().into(), "{name}");
        assert!((0..20).all(|_| oracle.run(&list[random.below(list.len())], |_| {})), "{name}");
    }
}
