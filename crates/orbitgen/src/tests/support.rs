//! Random groups and vectors, and the brute-force answers.

use crate::group::families;
use crate::random::Random;
use crate::{Constraints, Group, Perm};
use std::collections::BTreeSet;

pub fn group(text: &str) -> Group {
    Group::parse(text).unwrap()
}

pub fn random_perm(random: &mut Random, degree: usize) -> Perm {
    let mut perm = Perm::identity(degree);
    (1..degree).for_each(|point| perm.0.swap(point, random.below(point + 1)));
    perm
}

pub fn random_element(random: &mut Random, group: &Group) -> Perm {
    let chain = &group.chain;
    let step = |so_far: Perm, level: &crate::group::chain::Level| {
        chain.transversal(level.point, (*random.pick(&level.orbit)).into()).then(&so_far)
    };
    chain.levels.iter().fold(Perm::identity(group.degree()), step)
}

/// The same abstract action, with its points renamed at random.
pub fn shuffled(random: &mut Random, group: &Group) -> Group {
    let rename = random_perm(random, group.degree());
    Group::new(
        group.degree(),
        group.generators().iter().map(|each| rename.inverse().then(each).then(&rename)).collect(),
    )
    .unwrap()
}

/// A group of this degree and at most this order, transitive or not.
pub fn random_group(random: &mut Random, degree: usize, largest_order: u64) -> Group {
    loop {
        let mut whole = families::trivial(0).unwrap();
        while whole.degree() < degree {
            let left = degree - whole.degree();
            let size = if random.below(2) == 0 { left } else { 1 + random.below(left) };
            let part = match size {
                ..=31 => Group::transitive(
                    size,
                    1 + random.below(Group::transitive_count(size).unwrap()),
                ),
                _ => families::dihedral(size),
            };
            whole = families::product(&whole, &part.unwrap()).unwrap();
        }
        if random.below(2) == 0 {
            let generators =
                (0..1 + random.below(2)).map(|_| random_element(random, &whole)).collect();
            whole = Group::new(degree, generators).unwrap();
        }
        if whole.order() <= largest_order.into() {
            return if random.below(3) == 0 { whole } else { shuffled(random, &whole) };
        }
    }
}

/// Often with many equal entries, and sometimes with large ones.
pub fn random_vector(random: &mut Random, degree: usize) -> Vec<u32> {
    let (values, rarity, scale) =
        (2 + random.below(3), 1 + random.below(4), *random.pick(&[1, 1, 1, 5, 200, 70_000]));
    (0..degree)
        .map(|_| if random.below(rarity) == 0 { random.below(values) as u32 * scale } else { 0 })
        .collect()
}

/// Every element, by closing the generators under products.
pub fn elements(group: &Group) -> BTreeSet<Perm> {
    let mut pending = vec![Perm::identity(group.degree())];
    let mut all: BTreeSet<Perm> = pending.iter().cloned().collect();
    while let Some(element) = pending.pop() {
        pending.extend(
            group
                .generators()
                .iter()
                .map(|each| element.then(each))
                .filter(|next| all.insert(next.clone())),
        );
    }
    all
}

/// Every vector with entries up to `largest`, decreasing.
pub fn all_vectors(degree: usize, largest: u32) -> Vec<Vec<u32>> {
    let extend =
        |prefix: Vec<u32>| (0..=largest).rev().map(move |entry| [&prefix[..], &[entry]].concat());
    (0..degree)
        .fold(vec![Vec::new()], |prefixes, _| prefixes.into_iter().flat_map(extend).collect())
}

pub type Predicate = Box<dyn Fn(&[u32]) -> bool>;

/// Constraints with entries up to 3, and the same as plain predicates. With `preserved`, they
/// only name whole orbits.
pub fn random_constraints(
    random: &mut Random,
    group: &Group,
    preserved: bool,
) -> (Constraints, Vec<Predicate>) {
    let degree = group.degree();
    let largest = 1 + random.below(3) as u32;
    let mut asked = Constraints::new().max_part(largest);
    let mut checks: Vec<Predicate> =
        vec![Box::new(move |vector| vector.iter().all(|&entry| entry <= largest))];
    for _ in 0..random.below(4) {
        let parts =
            if preserved { group.orbits() } else { (0..degree).map(|point| vec![point]).collect() };
        let points: Vec<usize> =
            parts.into_iter().filter(|_| random.below(3) > 0).flatten().collect();
        match random.below(5) {
            0 | 1 => {
                let low = random.below(degree * largest as usize + 1) as u64;
                let sums = low..=low + *random.pick(&[0, 0, 1, 4]);
                asked = asked.sums(sums.clone());
                checks.push(Box::new(move |vector| {
                    sums.contains(&vector.iter().map(|&entry| u64::from(entry)).sum())
                }));
            }
            2 => {
                let values: Vec<u32> = (0..4).filter(|_| random.below(3) > 0).collect();
                asked = asked.allow(&points, &values);
                checks.push(Box::new(move |vector| {
                    points.iter().all(|&point| values.contains(&vector[point]))
                }));
            }
            3 => {
                let bounds: Vec<u32> =
                    (0..degree).map(|point| points.contains(&point).into()).collect();
                asked = asked.lower(&bounds);
                checks.push(Box::new(move |vector| {
                    vector.iter().zip(&bounds).all(|(entry, bound)| entry >= bound)
                }));
            }
            _ => {
                let mut counts = vec![0; largest as usize + 1];
                points.iter().for_each(|_| counts[random.below(largest as usize + 1)] += 1);
                asked = asked.content_on(&points, &counts);
                checks.push(Box::new(move |vector| {
                    counts.iter().zip(0..).all(|(&count, value)| {
                        points.iter().filter(|&&point| vector[point] == value).count() == count
                    })
                }));
            }
        }
    }
    (if preserved { asked } else { asked.filter() }, checks)
}

impl crate::Vectors {
    pub(crate) fn on_kernel(&self, kernel: crate::kernel::Kernel) -> Self {
        self.of_problem(crate::problem::Problem { kernel, ..(*self.problem).clone() }.into())
    }

    pub(crate) fn by_method(&self, name: &str) -> Self {
        let mut forced = self.clone();
        forced.method = Some(name.into());
        forced
    }

    /// With a constraint that no other code knows of.
    pub(crate) fn with_constraint(
        &self,
        constraint: impl crate::constraint::Constraint + 'static,
    ) -> Self {
        let mut problem = (*self.problem).clone();
        problem.domain.constraints.push(std::sync::Arc::new(constraint));
        self.of_problem(problem.into())
    }
}
