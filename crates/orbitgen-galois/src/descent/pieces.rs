//! Making a primitive piece of the group smaller, by the table of its maximal subgroups.
//!
//! The Galois group has the same blocks as the group, so it is primitive on each fibre too. If it lacks a simple factor
//! there, it lies in a subgroup from the table on every fibre, and preserves the union of their marking orbits.

use super::Descent;
use super::families::{is_preserved, renamed};
use crate::group::Set;
use crate::group::action::Action;
use crate::group::isomorphisms::conjugators;
use crate::group::piece::{Piece, is_giant};
use crate::group::primitive::{GIANT, Maximal};
use crate::survey::CycleTypes;
use orbitgen::{Group, Perm, Result};

impl Descent<'_> {
    /// Takes one step, if there is one. Returns whether the group has become smaller.
    pub(super) fn narrow(
        &mut self,
        action: &mut Action,
        piece: &Piece,
        types: &CycleTypes,
    ) -> Result<bool> {
        let size = piece.size();
        if size < 5 {
            return Ok(false);
        }
        self.control.set_stage(format!("trying the primitive groups of degree {size}"));
        if !is_giant(&piece.group) {
            return self.narrow_from_catalog(action, piece);
        }
        let (all, control) = (Maximal::all(size, GIANT), self.control);
        for maximal in if size == action.variables { &types.candidates } else { &all } {
            let terms = maximal.terms()?;
            // There are far too many conjugates to list. One contains the element exactly if the renaming takes an element
            // of the subgroup to it, and one from each conjugacy class is enough.
            let mut options = |element: &Perm| {
                let mut found = Set::default();
                for class in &maximal.classes {
                    conjugators(class, element, &mut |names| {
                        found.insert(renamed(&terms, &names));
                        control.check()
                    })?;
                }
                Ok(found)
            };
            if self.preserve_on_sites(action, &piece.frames, &mut options)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn narrow_from_catalog(&mut self, action: &mut Action, piece: &Piece) -> Result<bool> {
        let number = piece.group.identify(self.control)?;
        let all = Maximal::all(piece.size(), number);
        if all.is_empty() {
            return Ok(false);
        }
        let names =
            Group::transitive(piece.size(), number)?.conjugator_into(&piece.group, self.control)?;
        let names = names.expect("a group is conjugate to its copy in the catalog");
        for maximal in all {
            let names = maximal.names.then(&names);
            let terms = Set::from_iter(renamed(&maximal.terms()?, &names));
            let cosets = piece.group.cosets(&maximal.group()?.conjugated(&names)?, self.control)?;
            let mut options = |element: &Perm| {
                let fixed = cosets
                    .iter()
                    .filter(|coset| is_preserved(&terms, &element.conjugated(&coset.inverse())));
                Ok(fixed.map(|coset| renamed(&terms, coset)).collect())
            };
            if self.preserve_on_sites(action, &piece.frames, &mut options)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
