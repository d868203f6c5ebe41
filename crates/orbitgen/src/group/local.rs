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
