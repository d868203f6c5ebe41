//! The figures of Borie's paper, and its two bounds on wasted tests.

use orbitgen::paper::{self, Fate, Stats, Tree};
use orbitgen::{BigUint, Constraints, Control, Group, Order};

fn group(text: &str) -> Group {
    Group::parse(text).unwrap()
}

fn with_fate(tree: &Tree, fate: Fate) -> Vec<Vec<u32>> {
    let own = (tree.fate == fate).then(|| tree.vector.clone());
    own.into_iter().chain(tree.children.iter().flat_map(|child| with_fate(child, fate))).collect()
}

#[test]
fn figure_1() {
    let tree = paper::tree(&group("cyclic:3"), 3).unwrap();
    let words = |fate| {
        with_fate(&tree, fate)
            .iter()
            .map(|vector| vector.iter().map(u32::to_string).collect())
            .collect::<Vec<String>>()
            .join(" ")
    };
    assert_eq!(words(Fate::Canonical), "000 100 200 300 210 201 110 111");
    assert_eq!(words(Fate::Rejected), "120 101 010 001");
    assert_eq!(words(Fate::Untested), "102 020 030 021 011 012 002 003");
    assert!(
        tree.children.iter().all(|child| paper::father(&child.vector) == Some(tree.vector.clone()))
    );
    assert!(
        paper::is_canonical(&group("cyclic:3"), &[2, 0, 1]).unwrap()
            && !paper::is_canonical(&group("cyclic:3"), &[1, 2, 0]).unwrap()
    );
}

#[test]
fn the_tables_for_degree_5() {
    let rows =
        Stats::of_all(&["5T1", "5T2", "5T3", "5T4", "5T5"].map(group), &Control::new()).unwrap();
    let column = |field: fn(&Stats) -> u64| rows.iter().map(field).collect::<Vec<_>>();
    assert_eq!(column(|row| row.canonicals), [71, 68, 46, 41, 41]);
    assert_eq!(column(|row| row.tests), [81, 81, 67, 67, 67]);
    // The paper prints 691, but its own plot of the ratio shows 681.
    assert_eq!(column(|row| row.total_orbits), [401, 681, 1091, 1891, 1891]);
    // For the last two groups this column depends on the transversals.
    assert_eq!(column(|row| row.total_explored)[..3], [351, 393, 365]);
}

#[test]
fn the_numbers_of_graphs() {
    let count = |name| {
        group(name)
            .vectors(&Constraints::new().max_part(1))
            .unwrap()
            .count_by_walking(&Control::new())
            .unwrap()
    };
    assert_eq!(
        ["1T1", "3T2", "6T6", "10T12", "15T28", "21T38", "28T502"].map(count),
        [2, 4, 11, 34, 156, 1044, 12346]
    );
}

/// For each sum up to 9: the canonical vectors and the wasted tests so far, and the vectors of that
/// sum that are not canonical.
fn tallies(group: &Group) -> Vec<(u64, u64, u64)> {
    let all = Group::parse(&format!("trivial:{}", group.degree())).unwrap();
    let (mut canonical, mut wasted, mut tested) = (0, 0, 1);
    let tally = |sum| {
        let layer: Vec<Vec<u32>> = group
            .vectors(&Constraints::new().sum(sum))
            .unwrap()
            .iter(Order::Lex)
            .unwrap()
            .collect();
        (canonical, wasted) =
            (canonical + layer.len() as u64, wasted + tested - layer.len() as u64);
        tested = layer.iter().map(|vector| paper::children(vector).len() as u64).sum();
        (
            canonical,
            wasted,
            all.vectors(&Constraints::new().sum(sum))
                .unwrap()
                .count_by_walking(&Control::new())
                .unwrap()
                - layer.len() as u64,
        )
    };
    (0..=9).map(tally).collect()
}

#[test]
fn proposition_3_1_and_corollary_3_2() {
    let transitive = (1..=7).flat_map(|degree| {
        (1..=Group::transitive_count(degree).unwrap())
            .map(move |number| Group::transitive(degree, number).unwrap())
    });
    for group in transitive.chain(["trivial:3", "(1,2)(4)", "(3,4)", "(1,4)(2,3,5)"].map(group)) {
        let degree = group.degree() as u64;
        for (sum, (canonical, wasted, not_canonical)) in (0..).zip(tallies(&group)) {
            assert!(wasted <= not_canonical, "Proposition 3.1 for {group:?} at {sum}");
            assert!(
                wasted <= (degree - 1) * canonical,
                "Corollary 3.2, second bound, for {group:?} at {sum}"
            );
            assert!(
                BigUint::from(wasted * (degree + sum))
                    <= (group.order() - 1u8) * degree * canonical,
                "Corollary 3.2, first bound, for {group:?} at {sum}"
            );
        }
    }
}
