//! Constraints under a group that moves values: which elements on pairs keep them.

use super::asked::Constraints;
use super::domain::Domain;
use crate::condition::valued::Meaning;
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::group::valued::Valued;
use crate::perm::Perm;
use crate::search::terms::Terms;
use crate::search::{Refiner, backtrack};
use crate::setting::Setting::{Content, MaxPart, Sum};

/// Refuses what has no meaning under such a group.
pub(super) fn check(valued: &Valued, asked: &Constraints) -> Result<()> {
    if asked.least_sum > 0 || asked.greatest_sum.is_some() {
        refuse!(
            "a symmetry of the values does not keep sums, so {Sum} has no meaning here: use {Content}"
        );
    }
    let counted =
        asked.contents.iter().filter_map(|(_, counts)| counts.iter().rposition(|&count| count > 0));
    let allowed = asked.allowed.iter().flat_map(|(_, values)| values);
    let named = allowed
        .chain(asked.lower.iter().flatten())
        .chain([&asked.min_part])
        .map(|&value| value as usize);
    let is_bounded = asked.max_part.is_some_and(|bound| (bound as usize) < valued.size);
    if let Some(value) =
        named.chain(counted).max().filter(|&value| value >= valued.size && !is_bounded)
    {
        let remedy =
            if valued.is_open { format!(": for more, give {MaxPart}") } else { String::new() };
        refuse!(
            "the constraints name the value {value}, but the symmetry has only the values 0 to {}{remedy}",
            valued.size - 1
        );
    }
    Ok(())
}

/// A domain as coloured sets of pairs, and the meanings of its local conditions.
pub(crate) struct OnPairs<'a> {
    sets: Terms,
    meanings: &'a [Meaning],
    size: usize,
}

impl<'a> OnPairs<'a> {
    pub fn new(domain: &'a Domain, size: usize) -> Self {
        let mut sets = Terms::default();
        // The entry of a term tells the kinds of set apart.
        let mut add = |points: &[usize], value: usize, kind: usize| {
            let mut term = Vec::from_iter(
                points.iter().map(|&point| ((point * size + value) as u16, kind as u32)),
            );
            term.sort_unstable();
            sets.0.insert(term, 0);
        };
        for (point, values) in domain.values.iter().enumerate() {
            (0..size)
                .filter(|&value| !values.contains(value as u64))
                .for_each(|value| add(&[point], value, 1));
        }
        domain.connected.iter().flat_map(|each| &each.stars).for_each(|star| add(star, 0, 2));
        for content in &domain.contents {
            let counts = content.counts.iter().enumerate().filter(|(_, count)| **count > 0);
            counts.for_each(|(value, count)| add(&content.points, value, 2 + count));
        }
        Self {
            sets,
            meanings: domain.conditions.as_ref().map_or(&[], |all| &all.local_meanings),
            size,
        }
    }

    pub fn keeps_conditions(&self, element: &Perm) -> bool {
        let is_kept = |each: &Meaning| {
            each.moved(element, self.size)
                .is_ok_and(|image| self.meanings.binary_search(&image).is_ok())
        };
        self.meanings.iter().all(is_kept)
    }

    /// The elements of a group on pairs that keep the domain.
    pub fn stabilizer(&self, pairs: &Group) -> Result<Group> {
        backtrack::stabilizer(self, &self.sets.stabilizer(pairs, &Control::new())?, &Control::new())
    }
}

impl Refiner for OnPairs<'_> {
    fn refine(&self, _: &[u64], _: &mut [u64]) {}

    fn is_preserved_by(&self, element: &Perm) -> bool {
        self.sets.is_preserved_by(element) && self.keeps_conditions(element)
    }
}
