//! The language of conditions: what it means, what follows from it, and what is refused.

use orbitgen::{Constraints, Control, Error, Group, Order, Setting};

fn vectors(group: &str, asked: Constraints) -> orbitgen::Result<orbitgen::Vectors> {
    Group::parse(group)?.vectors(&asked)
}

fn list(group: &str, asked: Constraints) -> Vec<Vec<u32>> {
    vectors(group, asked).unwrap().iter(Order::Graded).unwrap().collect()
}

fn every(text: &str) -> Constraints {
    Constraints::new().every(text)
}

#[test]
fn other_words_give_the_same_list() {
    for (group, text, same) in [
        ("graphs:5", "sum(x[1,:]) = 2", "x1 + x2 + x4 + x7 == 2"),
        ("graphs:5", "x[2,1] * x[3,1] = 0", "-x_1**2·x[2] ≥ 0"),
        ("graphs:5", "sum(x[1,:]*x[2,:]) <= 1", "x2*x3 + x4*x5 + x7*x8 < 2"),
        ("graphs:4", "sum(x[:,:]) = 6", "2sum(x[:]) = 2*3"),
        ("digraphs:3", "x[1,:] <= x[:,1]", "x[1,2] = x[2,1]"),
        ("hypergraphs:5,3", "sum(x[1,2,:]) != 1", "(x[3,2,1] + x[1,2,4] + x[1,2,5] - 1)^2 > 0"),
        ("torus:2,2,2", "1 <= sum(x[:,1,1]) < 2", "x1 + x5 = 1"),
        ("cyclic:4", "x1 - x2 = 2 mod 3", "x2 + 5x1 = -2 mod 3"),
        ("cyclic:4", "10^40*x1 + x2 <= 10^40", "x1*x2 + x1*(x1 - 1) = 0"),
    ] {
        let found = list(group, every(text).max_part(2));
        assert_eq!(found, list(group, every(same).max_part(2)), "{text}");
        assert!(found.len() < list(group, Constraints::new().max_part(2)).len(), "{text}");
    }
}

#[test]
fn large_values_are_exact_and_quick() {
    let top = Constraints::new().min_part(3_999_999_999).max_part(4_000_000_000);
    assert_eq!(list("cyclic:4", top.every("x1*x2*x3*x4 = 4000000000^4")), [[4_000_000_000; 4]]);
    assert_eq!(list("trivial:1", every("x1^5 = 3999999999^5")), [[3_999_999_999]]);
    assert_eq!(list("trivial:1", every("x1^2 = 10^18")), [[1_000_000_000]]);
}

#[test]
fn bounds_follow_from_the_conditions() {
    assert_eq!(list("symmetric:2", every("x1^2 + x2^2 = 25")), [[5, 0], [4, 3]]);
    assert_eq!(list("trivial:2", every("x1 < x2 < 2")), [[0, 1]]);
    assert_eq!(list("cyclic:3", every("x1 < x2")), Vec::<Vec<u32>>::new());
    assert_eq!(list("graphs:8", Constraints::new().degrees(&[3]).connected()).len(), 20);
    let endless = vectors("cyclic:4", every("x1 = x3")).unwrap();
    assert!(endless.count(&Control::new()).unwrap_err().to_string().contains("infinite"));
    assert_eq!(endless.iter(Order::Graded).unwrap().nth(3), Some(vec![1, 1, 1, 1]));
    let first = |part: orbitgen::Vectors| {
        part.iter(Order::Graded).unwrap().take_while(|each| each.iter().sum::<u32>() < 40).count()
    };
    assert_eq!(
        (0..2).map(|index| first(endless.shard(index, 2).unwrap())).sum::<usize>(),
        first(endless)
    );
}

#[test]
fn bad_conditions_are_refused_with_their_cause() {
    for (group, text, cause) in [
        ("cyclic:4", "x1 + * x2 = 1", "column 6"),
        ("cyclic:4", "x1 + x2", "comparison"),
        ("cyclic:4", "", "column 1"),
        ("cyclic:4", "x1 x2 = 1", "column 4"),
        ("cyclic:4", "(x1 = 1", "\")\""),
        ("cyclic:4", "x0 = 1", "x0"),
        ("cyclic:4", "x5 = 1", "x5"),
        ("cyclic:4", "y1 = 1", "\"y1\""),
        ("cyclic:4", "x1 = 0.5", "whole"),
        ("cyclic:4", "x1^x2 = 1", "exponent"),
        ("cyclic:4", "x1 < 1 mod 2", "only with"),
        ("cyclic:4", "x1 = 1 mod 0", "positive"),
        ("cyclic:4", "x[1,2] = 1", "coordinates"),
        ("graphs:4", "x[1,5] = 1", "from 1 to 4"),
        ("graphs:4", "x[2,2] = 1", "x[2,2]"),
        ("graphs:4", "x[1,2,3] = 1", "2 coordinates"),
        ("graphs:4", "x[:] = x[1,:]", "slices"),
        ("graphs:30", "sum(x[:])^9 = 1", "limit"),
        ("cyclic:4", "x1^99999 = 1", "limit"),
        ("cyclic:4", "9^9^9 = x1", "limit"),
        ("cyclic:4", &"(".repeat(10_000), "limit"),
        ("symmetric:40", "x1 + 2x2 + 3x3 + 4x4 + 5x5 = 9", "images"),
    ] {
        let message = vectors(group, every(text)).expect_err(text).to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    let asymmetric = vectors("cyclic:4", Constraints::new().satisfying("x1 + x3 = 2")).unwrap_err();
    assert_eq!(asymmetric.settings(), [Setting::Every, Setting::Stabilize, Setting::Filter]);
    for (group, asked) in [
        ("matrices:3,3", Constraints::new().degrees(&[1])),
        ("graphs:4", Constraints::new().degrees(&[1, 1])),
        ("graphs:4", Constraints::new().row_sums(&[1])),
        ("cyclic:4", Constraints::new().connected()),
    ] {
        assert!(matches!(vectors(group, asked), Err(Error::Input(_))), "{group}");
    }
}

#[test]
fn a_users_test_prunes_the_tree() {
    // Filtering the 2^200 vectors would never end.
    let over_two = |prefix: &[u32]| prefix.iter().sum::<u32>() > 2;
    let pruned = list("dihedral:200", Constraints::new().max_part(1).prune(over_two));
    assert_eq!(pruned, list("dihedral:200", Constraints::new().max_part(1).sums(..=2)));
}
