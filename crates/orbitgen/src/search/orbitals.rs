//! A refiner that also knows the group in which the search runs, by its orbits on ordered pairs.
//!
//! Without them, a structure that is rigid only together with the group's blocks refines nothing.

use super::{Refiner, mix};
use crate::group::Group;
use crate::group::orbitals::{MOST_POINTS, Orbitals};
use crate::perm::Perm;
use crate::sorting::Sorting;

pub(super) struct WithOrbitals<'a> {
    refiner: &'a dyn Refiner,
    /// A tail, a head, and the colour of their orbital.
    arcs: Vec<(usize, usize, u64)>,
}

impl<'a> WithOrbitals<'a> {
    /// The result refines rightly for the elements of `group` alone.
    pub fn new(refiner: &'a dyn Refiner, group: &Group) -> Self {
        let degree = if group.degree() <= MOST_POINTS { group.degree() } else { 0 };
        let mut orbitals = Orbitals::new(degree, group.generators()).classes();
        // The largest says nothing that the others do not.
        orbitals.order_by_key(Vec::len);
        orbitals.pop();
        let arcs = orbitals.iter().flat_map(|orbital| {
            orbital.iter().map(|pair| (pair / degree, pair % degree, mix(orbital[0] as u64)))
        });
        Self { refiner, arcs: arcs.filter(|(tail, head, _)| tail != head).collect() }
    }
}

impl Refiner for WithOrbitals<'_> {
    fn refine(&self, colours: &[u64], finer: &mut [u64]) {
        self.refiner.refine(colours, finer);
        for &(tail, head, colour) in &self.arcs {
            finer[head] = finer[head].wrapping_add(mix(colours[tail] ^ colour));
        }
    }

    fn is_preserved_by(&self, perm: &Perm) -> bool {
        self.refiner.is_preserved_by(perm)
    }
}
