//! The refiner for a set of coloured terms.
//!
//! A term is a sparse vector, so this serves polynomials, orbits of vectors and systems of sets.

use super::{Refiner, backtrack, mix, rebased};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use rustc_hash::FxHashMap;

/// Pairs of a point and its non-zero entry, by increasing point.
pub(crate) type Term = Vec<(u16, u32)>;

pub(crate) fn sparse(vector: &[u32]) -> Term {
    (0..).zip(vector.iter().copied()).filter(|&(_, entry)| entry != 0).collect()
}

/// Distinct terms, each with a colour.
#[derive(Default)]
pub(crate) struct Terms(pub FxHashMap<Term, usize>);

impl Terms {
    pub fn is_preserved_by(&self, perm: &Perm) -> bool {
        let mut image = Term::new();
        self.0.iter().all(|(term, colour)| {
            image.clear();
            image.extend(term.iter().map(|&(point, entry)| (perm.0[usize::from(point)], entry)));
            image.sort_unstable();
            self.0.get(&image) == Some(colour)
        })
    }

    /// The elements of `overgroup` that preserve the terms. Seeded samples rest on these generators.
    pub fn stabilizer(&self, overgroup: &Group, control: &Control) -> Result<Group> {
        backtrack::stabilizer(&self.packed(), overgroup, control)
    }

    /// The same group by any generators, or `None` if it takes far more than `most_nodes`. `known`
    /// must be a subgroup of it.
    pub fn try_stabilizer(
        &self,
        overgroup: &Group,
        known: Option<&Group>,
        most_nodes: u64,
        control: &Control,
    ) -> Result<Option<Group>> {
        rebased::stabilizer(&self.packed(), (overgroup, known), most_nodes, control)
    }

    fn packed(&self) -> Packed<'_> {
        let heads = self.0.iter().map(|(term, &colour)| (mix(colour as u64), term.len())).collect();
        let entries =
            self.0.keys().flatten().map(|&(point, entry)| (point, mix(entry.into()) | 1)).collect();
        Packed { terms: self, heads, entries }
    }
}

/// The terms again, contiguous: a colour and a length each, and all their entries.
struct Packed<'a> {
    terms: &'a Terms,
    heads: Vec<(u64, usize)>,
    entries: Vec<(u16, u64)>,
}

impl Refiner for Packed<'_> {
    /// Each term hashes its points' colours, then each point hashes its terms.
    fn refine(&self, colours: &[u64], finer: &mut [u64]) {
        let mut rest = &self.entries[..];
        for &(colour, length) in &self.heads {
            let term;
            (term, rest) = rest.split_at(length);
            let weigh = |sum: u64, &(point, entry): &(u16, u64)| {
                sum.wrapping_add(colours[usize::from(point)].wrapping_mul(entry))
            };
            let hash = mix(term.iter().fold(colour, weigh));
            for &(point, entry) in term {
                let colour = &mut finer[usize::from(point)];
                *colour = colour.wrapping_add(hash.wrapping_mul(entry));
            }
        }
    }

    fn is_preserved_by(&self, perm: &Perm) -> bool {
        self.terms.is_preserved_by(perm)
    }
}
