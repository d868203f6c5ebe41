//! Searches that know nothing of what they search for.
//!
//! `backtrack` finds the elements of a group that preserve whatever a [`Refiner`] stands for.
//! `image` finds a canonical image as well, and gets stabilisers and transporters from that.

pub(crate) mod automorphisms;
pub(crate) mod backtrack;
pub(crate) mod clique;
pub(crate) mod conjugate;
pub(crate) mod graphs;
pub(crate) mod identify;
pub(crate) mod image;
mod orbitals;
mod rebased;
pub(crate) mod terms;

use crate::perm::Perm;

/// A structure on the points, as the search sees it.
pub(crate) trait Refiner {
    /// Adds to the colour of each point what the structure says of it, given `colours`.
    /// A symmetry of the structure that carries one colouring to another must do the same to the
    /// results. Colours only prune, so a weak or unlucky answer costs time and nothing else.
    fn refine(&self, colours: &[u64], finer: &mut [u64]);

    /// The exact test.
    fn is_preserved_by(&self, perm: &Perm) -> bool;
}

/// SplitMix64's finaliser.
pub(crate) fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30)
        .wrapping_add(0x9e37_79b9_7f4a_7c15)
        .wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
