//! The group theory of the descent, with a known group in the place of the Galois group.

use super::{cases, group, random_perm, random_transitive};
use crate::group::action::Action;
use crate::group::chain::Chain;
use crate::group::complements::{Complements, Factor};
use crate::group::isomorphisms::{diagonals, elements, marking_terms, side_by_side};
use crate::group::level::Level;
use crate::group::piece::Piece;
use crate::group::primitive::{GIANT, Maximal};
use crate::group::term::Term;
use crate::group::tower::Tower;
use crate::group::{Set, cycle_type, orbit, symmetric};
use crate::invariant::circuit::Circuit;
use crate::invariant::relative::{of_least_degree, relative_invariant};
use fastrand::Rng;
use orbitgen::{Control, Group, Perm};

fn tower(group: &Group, carried: &[Perm]) -> Tower {
    Tower::new(Action::new(group, carried.to_vec(), &Circuit::default()), &mut |_, _| Ok(false))
        .unwrap()
}

fn stabilizer(group: &Group, terms: &Set<Term>) -> Group {
    let vectors = Vec::from_iter(terms.iter().map(|term| term.exponents(group.degree())));
    group.set_stabilizer(&vectors, &Control::new()).unwrap()
}

/// Those of a degree that the table names, and the two giants.
fn primitive_groups(degree: usize) -> Vec<Group> {
    let count = Group::transitive_count(degree).unwrap();
    let (mut numbers, mut next) = (Set::from_iter([GIANT]), 0);
    while next < numbers.len() {
        numbers.extend(Maximal::all(degree, numbers[next]).iter().map(|maximal| maximal.number));
        next += 1;
    }
    numbers
        .into_iter()
        .skip(1)
        .chain([count - 1, count])
        .map(|number| Group::transitive(degree, number).unwrap())
        .collect()
}

#[test]
fn each_subgroup_of_the_table_is_the_stabilizer_of_its_terms() {
    let (control, mut rows) = (Control::new(), 0);
    for degree in 5..=31 {
        for parent in 0..Group::transitive_count(degree).unwrap().min(2000) {
            let parent = if degree == 24 && parent == 1 { 24680 } else { parent };
            for maximal in Maximal::all(degree, parent) {
                let whole = if parent == GIANT {
                    symmetric(degree)
                } else {
                    Group::transitive(degree, parent)
                };
                let (own, terms) = (maximal.group().unwrap(), maximal.terms().unwrap());
                let whole = whole.unwrap().conjugated(&maximal.names.inverse()).unwrap();
                assert_eq!(stabilizer(&whole, &terms), own, "{degree}T{}", maximal.number);
                assert!(
                    Piece::new(own.generators(), &Vec::from_iter(0..degree))
                        .unwrap()
                        .minimal_block()
                        .is_none()
                );
                if parent == GIANT {
                    assert!(maximal.classes.iter().all(|each| own.contains(each)));
                    assert_eq!(
                        Set::from_iter(maximal.classes.iter().map(cycle_type)).len(),
                        own.cycle_index(&control).unwrap().terms().len()
                    );
                }
                rows += 1;
            }
        }
    }
    assert_eq!(rows, include_str!("../../data/primitive.txt").lines().count());
}

/// The levels must account for the whole group, and each must be what it says.
fn check_tower(whole: &Group, random: &mut Rng) {
    let tower = tower(whole, &[]);
    let mut chain = Chain::trivial(&tower.base, tower.action.degree());
    let mut mixer = crate::group::chain::Mixer::new(&tower.action.generators, random);
    (0..400).for_each(|_| _ = chain.absorb(mixer.element(random)));
    assert_eq!(chain.order(), tower.action.order, "{whole:?}");
    for level in &tower.levels {
        for element in chain.generators_between(level.depths().start, level.depths().end) {
            match level {
                Level::Abelian(level) => assert!(
                    level
                        .maps(&element)
                        .enumerate()
                        .all(|(fibre, map)| map.target == fibre && map.slope == 1)
                ),
                Level::Simple(level) => {
                    assert!(level.fibres.iter().all(|fibre| {
                        level.socle.contains(&crate::group::between(&element, fibre, fibre))
                    }));
                    assert!(
                        Piece::new(
                            level.socle.generators(),
                            &Vec::from_iter(0..level.socle.degree())
                        )
                        .unwrap()
                        .translations()
                        .is_none()
                    );
                }
            }
        }
    }
}

#[test]
fn towers_take_groups_apart() {
    let mut random = Rng::with_seed(1);
    for degree in 5..=31 {
        for whole in primitive_groups(degree) {
            check_tower(&whole.conjugated(&random_perm(degree, &mut random)).unwrap(), &mut random);
        }
    }
    for round in 0..cases(150) {
        check_tower(&random_transitive(2 + round % 30, &mut random), &mut random);
    }
}

/// The wreath product over the smallest blocks of `hidden`, if it is solvable within those.
fn cover(hidden: &Group) -> Group {
    let degree = hidden.degree();
    let (mut generators, mut fibre) = (hidden.generators().to_vec(), Vec::from_iter(0..degree));
    let whole = Piece::new(&generators, &fibre).unwrap();
    fibre = whole.minimal_block().unwrap_or(fibre);
    let piece = Piece::new(&generators, &fibre).unwrap();
    let is_solvable = piece.perfect_core().unwrap().order() == 1u8.into();
    if is_solvable {
        let inner =
            if fibre.len() <= 4 { symmetric(fibre.len()).unwrap() } else { piece.group.clone() };
        for generator in inner.generators() {
            let mut images = Vec::from_iter(0..degree);
            fibre
                .iter()
                .enumerate()
                .for_each(|(place, &point)| images[point] = fibre[generator.at(place)]);
            generators.push(crate::group::perm(&images));
        }
    }
    Group::new(degree, generators).unwrap()
}

/// Descends through the abelian levels as the real descent does, and checks the invariant of each step.
fn descend(whole: &Group, hidden: &Group, random: &mut Rng) -> usize {
    let (tower, control, mut steps) = (tower(whole, hidden.generators()), Control::new(), 0);
    let (circuit, mut count) = (&tower.action.circuit, 3);
    let mut chain = tower.chain(&tower.action.generators, &tower.action.order, random);
    for level in &tower.levels {
        let Level::Abelian(level) = level else { continue };
        let mut upper = level.module(&chain).annihilator();
        while let Some(factor) = Factor::below(level, upper, &chain, &control).unwrap() {
            let mut found = Vec::new();
            if let Some(complements) = Complements::new(&factor, &chain, &mut count, random) {
                let ((first, differences), cosets) =
                    (complements.solutions(), factor.elements(&chain));
                for solution in level.scalars.coset(first, &differences) {
                    let Some(subgroup) = complements.subgroup(&tower, &solution, random).unwrap()
                    else {
                        continue;
                    };
                    let holds = |coset: &&Perm| {
                        tower
                            .action
                            .carried
                            .iter()
                            .all(|each| subgroup.contains(&each.conjugated(&coset.inverse())))
                    };
                    found.extend(
                        cosets.iter().find(holds).map(|coset| (subgroup.clone(), coset.clone())),
                    );
                }
            }
            assert!(found.len() <= 1, "conjugate complements were listed twice");
            if let Some((subgroup, coset)) = found.pop() {
                let mut invariants =
                    vec![relative_invariant(&tower, &chain, &subgroup, &control).unwrap()];
                if whole.degree() <= 8 {
                    invariants
                        .push(of_least_degree(&tower.action, &chain, &subgroup, &control).unwrap());
                }
                for invariant in invariants {
                    assert!(
                        !circuit.is_moved_by(invariant, &subgroup.generators())
                            && circuit.is_moved_by(invariant, &chain.generators())
                    );
                    let square = circuit.monomial([(invariant, 2)]);
                    assert!(factor.size() > 2 || !circuit.is_moved_by(square, &chain.generators()));
                }
                let generators = Vec::from_iter(
                    subgroup.generators().iter().map(|each| each.conjugated(&coset)),
                );
                chain = tower.chain(&generators, &subgroup.order(), random);
                steps += 1;
            }
            upper = factor.lower;
        }
    }
    assert_eq!(tower.action.on_variables(&chain.generators()).unwrap(), *hidden, "in {whole:?}");
    steps
}

#[test]
fn complements_lead_down_to_any_group_of_the_catalog() {
    let (mut random, mut steps) = (Rng::with_seed(2), 0);
    for degree in [4, 6, 8, 9, 10, 12, 14, 15, 16, 18, 20, 21, 22, 24, 25, 27, 28, 30]
        .into_iter()
        .cycle()
        .take(cases(180))
    {
        let hidden = random_transitive(degree, &mut random);
        steps += descend(&cover(&hidden), &hidden, &mut random);
    }
    assert!(steps > 200, "{steps}");
}

#[test]
fn complements_lead_down_to_any_subgroup_of_a_solvable_group() {
    let mut random = Rng::with_seed(3);
    for name in [
        "wreath(symmetric:4,symmetric:3)",
        "product(9T26,wreath(symmetric:3,dihedral:4))",
        "product(8T36,7T4)",
        "wreath(5T3,symmetric:3)",
        "16T777",
    ] {
        let whole = group(name);
        let plain = tower(&whole, &[]);
        let chain = plain.chain(&plain.action.generators, &plain.action.order, &mut random);
        for round in 0..cases(12) {
            let generators =
                Vec::from_iter((0..1 + round % 2).map(|_| chain.random_element(&mut random)));
            descend(&whole, &plain.action.on_variables(&generators).unwrap(), &mut random);
        }
    }
}

/// The numbers of isomorphisms up to inner ones are the orders of the outer automorphism groups.
#[test]
fn every_diagonal_is_found_and_marked() {
    let (control, pairs) = (
        Control::new(),
        [
            ("5T4", "6T12", 2),
            ("6T12", "10T7", 2),
            ("6T15", "6T15", 4),
            ("6T15", "10T26", 4),
            ("7T5", "7T5", 2),
            ("7T5", "8T37", 2),
            ("7T6", "15T47", 2),
            ("9T27", "9T27", 3),
            ("11T5", "12T179", 2),
            ("11T6", "12T272", 1),
            ("8T49", "15T72", 2),
            ("8T49", "21T67", 0),
            ("13T7", "13T7", 2),
        ],
    );
    for (first, second, count) in pairs {
        let (first, second) = (group(first), group(second));
        assert_eq!(first.order(), second.order());
        let found = diagonals(&first, &second, &control).unwrap();
        assert_eq!(found.len(), count, "{first:?} {second:?}");
        let (split, twists) = (first.degree(), elements(&second, &control).unwrap());
        for diagonal in found {
            let terms = marking_terms(&diagonal, split);
            assert!(
                terms.iter().all(|&term| orbit(term, &diagonal, Term::moved).is_subset(&terms))
            );
            let fixes = |twist: &&Perm| {
                let element = side_by_side(&Perm::identity(split), twist);
                terms.iter().all(|term| terms.contains(&Term::moved(&element, term)))
            };
            assert_eq!(twists.iter().filter(fixes).count(), 1);
        }
    }
}
