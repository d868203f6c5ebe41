//! Generators that move few points, found from the chain alone.
//!
//! For graphs they come out as the swaps of neighbouring vertices, and for matrices as those of
//! neighbouring rows and columns, whatever generators the group was given by.

use super::chain::Chain;
use super::partition::Partition;
use crate::control::poll;
use crate::perm::Perm;

/// For each level, the elements that join its orbit, given those of the deeper levels.
pub(crate) fn local_generators(chain: &Chain) -> Vec<Vec<Perm>> {
    let mut orbits = Partition::discrete(chain.degree);
    let mut all = vec![Vec::new(); chain.levels.len()];
    for (depth, level) in chain.levels.iter().enumerate().rev() {
        poll();
        for target in level.orbit.iter().map(|&target| usize::from(target)) {
            if orbits.least(target) != level.point {
                let element = quietest(chain, depth, chain.transversal(level.point, target));
                orbits.join_cycles(&element);
                all[depth].push(element);
            }
        }
    }
    all
}

/// Within the coset of `element`, fixes each deeper base point if it can, or else moves it least.
fn quietest(chain: &Chain, depth: usize, mut element: Perm) -> Perm {
    for level in &chain.levels[depth + 1..] {
        let sources = level.orbit.iter().map(|&point| usize::from(point));
        let best =
            sources.min_by_key(|&source| (element.at(source) != level.point, element.at(source)));
        if let Some(source) = best.filter(|&source| source != level.point) {
            element = chain.transversal(level.point, source).then(&element);
        }
    }
    element
}

/// An order of the points in which prefixes are whole smaller objects: for digraphs, vertex by
/// vertex. `None` if the chain already pins the points down in their own order, unless `is_keen`.
pub(crate) fn growing_order(chain: &Chain, is_keen: bool) -> Option<Vec<usize>> {
    chain.levels.first().filter(|first| first.orbit.len() == chain.degree)?;
    let generators = local_generators(chain);
    let freedom = freedom(chain.degree, &generators);
    // The last two levels pin their points together, as they do the last two rows of a matrix.
    if !is_keen && freedom.is_sorted_by_key(|&(levels, _)| levels.min(generators.len() - 1)) {
        return None;
    }
    let (mut orbits, mut waits) = (Partition::discrete(chain.degree), vec![0; chain.degree]);
    for element in generators.iter().flatten() {
        orbits.join_cycles(element);
        (0..chain.degree).for_each(|point| waits[point] += usize::from(orbits.least(point) != 0));
    }
    let mut points: Vec<usize> = (0..chain.degree).collect();
    points.sort_by_key(|&point| (waits[point], freedom[point].1));
    Some(points)
}

/// For each point, the number of levels that move it, and the sizes of its orbits there, added up.
fn freedom(degree: usize, generators: &[Vec<Perm>]) -> Vec<(usize, usize)> {
    let (mut orbits, mut freedom) = (Partition::discrete(degree), vec![(0, 0); degree]);
    for level in generators.iter().rev() {
        level.iter().for_each(|each| orbits.join_cycles(each));
        for orbit in orbits.classes().iter().filter(|orbit| orbit.len() > 1) {
            for &point in orbit {
                freedom[point] = (freedom[point].0 + 1, freedom[point].1 + orbit.len());
            }
        }
    }
    freedom
}
