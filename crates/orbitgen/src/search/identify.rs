//! The number of a transitive group in the catalog.
//!
//! A fingerprint that no renaming of the points can change leaves a few candidates, and a search for
//! a conjugator chooses among them. The catalog is complete, so the last candidate needs no search.
//!
//! `data/fingerprints.bin` has a little-endian `u32` for each group, in the catalog's order. After a change
//! of the fingerprint, `ORBITGEN_REWRITE=1 ./test catalog` writes it anew.

use super::conjugate::conjugator;
use super::mix;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::group::derived::derived_subgroup;
use crate::group::orbitals::Orbitals;
use crate::group::stabilizers::Stabilizers;
use crate::perm::Perm;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

static FINGERPRINTS: &[u8] = include_bytes!("../../data/fingerprints.bin");

pub(crate) fn identify(group: &Group) -> Result<usize> {
    let (degree, orbits) = (group.degree(), group.orbits().len());
    let count = Group::transitive_count(degree)?;
    if orbits > 1 {
        refuse!(
            "the group is not transitive: it has {orbits} orbits, and the catalog names only groups with one"
        );
    }
    let before: usize = (1..degree).map(Group::transitive_count).sum::<Result<_>>()?;
    let own = fingerprint(group)?.to_le_bytes();
    let stored = FINGERPRINTS[4 * before..][..4 * count].chunks(4);
    let candidates =
        Vec::from_iter((1..).zip(stored).filter(|each| each.1 == own).map(|each| each.0));
    let (&last, others) = candidates.split_last().expect("the catalog has every transitive group");
    for &number in others {
        let candidate = Group::transitive(degree, number)?;
        if candidate.order() == group.order() && conjugator(group, &candidate).is_some() {
            return Ok(number);
        }
    }
    Ok(last)
}

/// A hash of how the group, its derived subgroup and their point stabilisers act on pairs.
pub(crate) fn fingerprint(group: &Group) -> Result<u32> {
    let degree = group.degree();
    let mut pairs = Pairs { degree, colours: vec![0; degree * degree] };
    let subgroups = [group.clone(), derived_subgroup(group)?];
    for subgroup in &subgroups {
        pairs.refine(subgroup.generators(), &subgroup.order());
    }
    // The group is transitive and both subgroups are normal, so any point gives the same hash.
    pairs.colours[0] = mix(pairs.colours[0]);
    for subgroup in &subgroups {
        let mut stabilizers = Stabilizers::new(subgroup);
        let fixer = stabilizers.child(0, 0);
        pairs.refine(&stabilizers.groups[fixer].generators, &stabilizers.groups[fixer].order);
    }
    Ok(pairs.colours.iter().fold(0u64, |sum, &colour| sum.wrapping_add(colour)) as u32)
}

/// A colour for each ordered pair of points, which depends on no numbering.
struct Pairs {
    degree: usize,
    colours: Vec<u64>,
}

impl Pairs {
    /// Adds what a subgroup says of each pair: the size of its orbital, whether that is symmetric, and how
    /// the paths of two steps between its points fall into orbitals.
    fn refine(&mut self, generators: &[Perm], order: &BigUint) {
        let (degree, orbitals) = (self.degree, Orbitals::new(self.degree, generators));
        let is_even = generators.iter().all(Perm::is_even);
        let whole =
            order.iter_u64_digits().fold(u64::from(is_even), |hash, digit| mix(hash ^ mix(digit)));
        for (pair, colour) in self.colours.iter_mut().enumerate() {
            let (own, reverse) =
                (orbitals.of_pair[pair], orbitals.of_pair[pair % degree * degree + pair / degree]);
            let kind = u64::from(own == reverse) + u64::from(pair / degree == pair % degree);
            *colour = mix(mix(*colour ^ whole) ^ (4 * orbitals.sizes[own] as u64 + kind));
        }
        let mut refined = self.colours.clone();
        for (pair, colour) in refined.iter_mut().enumerate() {
            let (tail, head) = (pair / degree, pair % degree);
            let mut seen: FxHashMap<_, u64> = FxHashMap::default();
            for middle in 0..degree {
                let (first, second) = (tail * degree + middle, middle * degree + head);
                let path = mix(mix(self.colours[first]) ^ self.colours[second]);
                let count = seen
                    .entry((orbitals.of_pair[first], orbitals.of_pair[second], path))
                    .or_default();
                *count += 1;
                *colour = colour.wrapping_add(mix(path ^ *count));
            }
        }
        self.colours = refined;
    }
}
