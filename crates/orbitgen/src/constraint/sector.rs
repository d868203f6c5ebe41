//! A symmetry sector: the orbits on whose stabilisers a character is 1.
//!
//! The other orbits vanish when they are summed with the character's phases. For fermions, an element
//! also carries the sign of its reordering of the occupied sites. Both are homomorphisms on a stabiliser,
//! so its generators decide.

use super::Constraint;
use super::asked::Constraints;
use super::feature::Feature;
use crate::canon::any;
use crate::canon::fixers::{for_each_fixing, is_listed};
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::group::character::Character;
use crate::kernel::Kernel;
use crate::perm::Perm;
use crate::setting::Setting::{Fermions, MaxPart};
use crate::strategy::Strategy;

#[derive(Debug)]
pub(crate) struct Sector {
    group: Group,
    kernel: Kernel,
    pub character: Character,
    pub has_fermions: bool,
    /// If the group is small enough to list, the character's value on each element.
    pub values: Vec<u64>,
    /// Those of its elements that may take an orbit out, and their values.
    suspects: (Vec<Perm>, Vec<u64>),
}

/// Whether `element` puts these increasing points in an odd order.
pub(crate) fn is_odd_on(element: &Perm, points: impl Iterator<Item = usize>) -> bool {
    let (mut seen, mut inversions) = ([0u64; crate::limits::DEGREE / 64], 0);
    let words = element.degree().div_ceil(64);
    for image in points.map(|point| element.at(point)) {
        let later = seen[image / 64 + 1..words]
            .iter()
            .fold(seen[image / 64] >> (image % 64), |all, word| all ^ word);
        inversions ^= later;
        seen[image / 64] |= 1 << (image % 64);
    }
    inversions.count_ones() % 2 == 1
}

impl Sector {
    /// The character is given on the generators of `whole`, of which `group` is a subgroup. `None` if
    /// every orbit is in the sector, with the phase 1.
    pub fn new(
        whole: &Group,
        group: &Group,
        asked: &Constraints,
        largest: u64,
    ) -> Result<Option<Self>> {
        if asked.fermions && group.alphabet().is_some() {
            refuse!(
                "{Fermions} tells occupied sites from empty ones, so it takes no symmetry of the values"
            );
        }
        if asked.fermions && largest > 1 {
            refuse!(
                "{Fermions} needs the entries 0 and 1, since a site holds at most one: add {MaxPart} 1"
            );
        }
        let character = match &asked.character {
            Some(turns) => Character::new(whole, turns)?,
            None => Character::trivial(),
        };
        if character.is_trivial() && !asked.fermions {
            return Ok(None);
        }
        let elements = if is_listed(group) { group.on_points().chain.elements() } else { &[] };
        let values = Vec::from_iter(elements.iter().map(|element| character.at(element)));
        let all = elements.iter().cloned().zip(values.iter().copied()).skip(1);
        let suspects = all.filter(|own| asked.fermions || own.1 != 0).unzip();
        let (group, kernel, has_fermions) = (group.clone(), Kernel::chosen()?, asked.fermions);
        Ok(Some(Self { group, kernel, character, has_fermions, values, suspects }))
    }

    /// The value of an element on a vector, in the character's steps, where `value` is the character's own.
    pub fn with_sign<T: Copy + Into<u32>>(&self, value: u64, element: &Perm, vector: &[T]) -> u64 {
        let occupied = (0..vector.len()).filter(|&point| vector[point].into() > 0);
        let modulus = self.character.modulus;
        if self.has_fermions && is_odd_on(element, occupied) {
            (value + modulus / 2) % modulus
        } else {
            value
        }
    }
}

impl Constraint for Sector {
    fn feature(&self) -> Feature {
        Feature::Sector
    }

    fn holds(&self, vector: &[u32]) -> bool {
        let keeps =
            |element: &Perm| self.with_sign(self.character.at(element), element, vector) == 0;
        any::symmetries(&self.group, vector).is_ok_and(|own| own.generators.iter().all(keeps))
    }

    fn holds_for_each(&self, entries: &[u8], degree: usize) -> Option<Vec<bool>> {
        if self.values.is_empty() || !Strategy::SectorPlanes.is_chosen(true) {
            return None;
        }
        Strategy::SectorPlanes.ran();
        let (mut verdicts, (elements, values)) =
            (vec![true; entries.len() / degree], &self.suspects);
        for_each_fixing(&self.group, self.kernel, entries, elements, &mut |row, number| {
            verdicts[row] &= self.with_sign(
                values[number],
                &elements[number],
                &entries[row * degree..][..degree],
            ) == 0;
        });
        Some(verdicts)
    }

    /// Conjugate elements have the same value.
    fn asymmetry(&self, _: &Perm) -> Option<usize> {
        None
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        Ok(group.clone())
    }
}
