//! The backtrack search with a base that suits its structure.
//!
//! Refinement may see nothing in a block until points of other blocks are singled out. With the
//! base 1, …, n, the search would then try every order of that block.

use super::Refiner;
use super::backtrack::{Manner, attempt, distinct, orbit_colours, singled_out, stable};
use super::orbitals::WithOrbitals;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use crate::sorting::Sorting;
use crate::strategy::Strategy;
use std::cmp::Reverse;

/// Nodes for each point that the search gets with the usual base.
const PATIENCE: u64 = 25;
const CELLS_TO_TRY: usize = 3;

/// The elements of `overgroup` that preserve the structure. `known` must be a subgroup of them.
/// `None` if that takes over `most_nodes` with either base.
pub(super) fn stabilizer(
    refiner: &dyn Refiner,
    (overgroup, known): (&Group, Option<&Group>),
    most_nodes: u64,
    control: &Control,
) -> Result<Option<Group>> {
    let patience = match () {
        () if Strategy::Rebasing.is_chosen(false) => 0,
        () if Strategy::Rebasing.is_chosen(true) => PATIENCE * overgroup.degree() as u64,
        () => u64::MAX,
    };
    let usual = Manner { most_nodes: patience, is_ordered: false };
    if let Some(found) = attempt(refiner, overgroup, known, usual, control)? {
        return Ok(Some(found));
    }
    Strategy::Rebasing.ran();
    let refiner = &WithOrbitals::new(refiner, overgroup);
    let points = good_base(refiner, overgroup, control)?;
    let renamed = Renamed { refiner, places: points.inverse(), points };
    let rename = |group: &Group| group.renamed(&renamed.places, |value| value);
    let (overgroup, known) = (rename(overgroup)?, known.map(rename).transpose()?);
    let ordered = Manner { most_nodes, is_ordered: true };
    let found = attempt(&renamed, &overgroup, known.as_ref(), ordered, control)?;
    found.map(|found| found.renamed(&renamed.points, |value| value)).transpose()
}

/// Each next point is the one that splits the most cells, from among the largest.
fn good_base(refiner: &dyn Refiner, group: &Group, control: &Control) -> Result<Perm> {
    let (mut colours, mut base) = (stable(refiner, orbit_colours(group)).0, Vec::new());
    loop {
        control.check()?;
        let mut points = Vec::from_iter(0..group.degree());
        points.order_by_key(|&point| colours[point]);
        let mut cells =
            Vec::from_iter(points.chunk_by(|&one, &other| colours[one] == colours[other]));
        cells.order_by_key(|cell| (Reverse(cell.len()), cell[0]));
        let tried = cells.iter().take(CELLS_TO_TRY).filter(|cell| cell.len() > 1);
        let outcomes =
            tried.map(|cell| (cell[0], stable(refiner, singled_out(&colours, cell[0])).0));
        let Some((point, finer)) = outcomes.min_by_key(|(_, finer)| Reverse(distinct(finer)))
        else {
            points.retain(|point| !base.contains(point));
            points.sort_unstable();
            return Perm::from_images(&[base, points].concat());
        };
        base.push(point);
        colours = finer;
    }
}

/// A structure whose points have new names: their places in a base.
struct Renamed<'a> {
    refiner: &'a dyn Refiner,
    points: Perm,
    places: Perm,
}

impl Refiner for Renamed<'_> {
    fn refine(&self, colours: &[u64], finer: &mut [u64]) {
        let of_points = |all: &[u64]| Vec::from_iter(self.places.images().map(|place| all[place]));
        let mut own = of_points(finer);
        self.refiner.refine(&of_points(colours), &mut own);
        self.places.images().zip(own).for_each(|(place, colour)| finer[place] = colour);
    }

    fn is_preserved_by(&self, perm: &Perm) -> bool {
        self.refiner.is_preserved_by(&self.places.then(perm).then(&self.points))
    }
}
