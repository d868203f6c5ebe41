//! The ways to match two permutations, or two simple groups.

use super::term::Term;
use super::{Set, cycle_type, element_order, orbit, perm};
use fastrand::Rng;
use orbitgen::{Control, Group, Perm, Result};

/// Every renaming that turns `from` into `to`. They match cycles of equal lengths, each with a rotation.
pub(crate) fn conjugators(
    from: &Perm,
    to: &Perm,
    visit: &mut dyn FnMut(Perm) -> Result<()>,
) -> Result<()> {
    fn extend(
        sources: &[Vec<usize>],
        targets: &mut [Vec<usize>],
        names: &mut [usize],
        visit: &mut dyn FnMut(Perm) -> Result<()>,
    ) -> Result<()> {
        let Some((source, later)) = sources.split_first() else { return visit(perm(names)) };
        for chosen in 0..targets.len() {
            if targets[chosen].len() != source.len() {
                continue;
            }
            targets.swap(0, chosen);
            for _ in 0..source.len() {
                targets[0].rotate_left(1);
                source.iter().zip(&targets[0]).for_each(|(&point, &name)| names[point] = name);
                extend(later, &mut targets[1..], names, visit)?;
            }
            targets.swap(0, chosen);
        }
        Ok(())
    }
    if cycle_type(from) != cycle_type(to) {
        return Ok(());
    }
    extend(&from.cycles(), &mut to.cycles(), &mut vec![0; from.degree()], visit)
}

pub(crate) fn elements(group: &Group, control: &Control) -> Result<Vec<Perm>> {
    group.cosets(&Group::new(group.degree(), Vec::new())?, control)
}

/// `left` on the first points, and `right` on the others.
pub(crate) fn side_by_side(left: &Perm, right: &Perm) -> Perm {
    perm(&Vec::from_iter(left.images().chain(right.images().map(|image| left.degree() + image))))
}

/// The graph of each isomorphism between two simple groups of one order, up to conjugacy in the second. Each is
/// given by two generators, which act on the points of both groups side by side.
///
/// Two elements generate the first group. Their images are sought among all elements of the second. They define an
/// isomorphism exactly if the graph is no larger than either group.
pub(crate) fn diagonals(
    first: &Group,
    second: &Group,
    control: &Control,
) -> Result<Vec<[Perm; 2]>> {
    let (own, other, mut random) =
        (elements(first, control)?, elements(second, control)?, Rng::with_seed(0));
    let [a, b] = loop {
        let pair = [(); 2].map(|()| own[random.usize(..own.len())].clone());
        if Group::new(first.degree(), pair.to_vec())?.order() == first.order() {
            break pair;
        }
    };
    let order = |element: &Perm| element_order(&cycle_type(element));
    let orders = |a: &Perm, b: &Perm| {
        [b.clone(), a.then(b), a.then(a).then(b), a.inverse().then(&a.conjugated(b))]
            .map(|word| order(&word))
    };
    let (wanted, mut met, mut found) = (orders(&a, &b), Set::default(), Vec::new());
    for image in other.iter().filter(|each| order(each) == order(&a)) {
        if met.contains(image) {
            continue;
        }
        met.extend(orbit(image.clone(), second.generators(), |each, own| own.conjugated(each)));
        let centralizer =
            Vec::from_iter(other.iter().filter(|each| image.conjugated(each) == *image));
        let mut taken = Set::default();
        for partner in
            other.iter().filter(|each| order(each) == wanted[0] && orders(image, each) == wanted)
        {
            control.check()?;
            let graph = [side_by_side(&a, image), side_by_side(&b, partner)];
            if !taken.contains(partner)
                && Group::new(graph[0].degree(), graph.to_vec())?.order() == first.order()
            {
                taken.extend(centralizer.iter().map(|each| partner.conjugated(each)));
                found.push(graph);
            }
        }
    }
    Ok(found)
}

/// A set of terms that marks a diagonal subgroup of a product of two groups. `split` is the first group's degree.
///
/// A term is a set of points on each side. Those of one shape that have the shortest orbits are a set that depends on
/// the diagonal alone, so whatever normalises the diagonal preserves it. The shape is the smallest for which the
/// second group does not.
pub(crate) fn marking_terms(diagonal: &[Perm; 2], split: usize) -> Set<Term> {
    let degree = diagonal[0].degree();
    let second = diagonal
        .each_ref()
        .map(|each| perm(&Vec::from_iter((0..split).chain(each.images().skip(split)))));
    let sides = |size| (subsets(0..split, size), subsets(split..degree, size));
    let (lefts, rights): (Vec<_>, Vec<_>) = (1..=4).map(sides).unzip();
    let mut shapes =
        Vec::from_iter(lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right))));
    shapes.sort_by_key(|(left, right)| left.len() * right.len());
    let shortest = shapes.into_iter().map(|(left, right)| {
        let (mut seen, mut orbits) = (Set::default(), Vec::new());
        for term in left.iter().flat_map(|left| {
            right.iter().map(move |right| Term::of_set(&[&left[..], right].concat()))
        }) {
            if !seen.contains(&term) {
                orbits.push(orbit(term, diagonal, Term::moved));
                seen.extend(orbits[orbits.len() - 1].iter().copied());
            }
        }
        let least = orbits.iter().map(Set::len).min();
        Set::from_iter(orbits.into_iter().filter(|each| Some(each.len()) == least).flatten())
    });
    let is_moved = |terms: &Set<Term>| {
        second.iter().any(|each| terms.iter().any(|term| !terms.contains(&Term::moved(each, term))))
    };
    shortest
        .into_iter()
        .find(is_moved)
        .expect("up to degree 31, sets of four points mark every diagonal")
}

fn subsets(points: std::ops::Range<usize>, size: usize) -> Vec<Vec<usize>> {
    if size == 0 {
        return vec![Vec::new()];
    }
    let with_last = |last: usize| {
        subsets(points.start..last, size - 1)
            .into_iter()
            .map(move |earlier| [earlier, vec![last]].concat())
    };
    points.clone().flat_map(with_last).collect()
}
