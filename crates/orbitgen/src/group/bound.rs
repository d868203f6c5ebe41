//! The chain of a large group, without sifting every Schreier generator.
//!
//! A layout or a system of blocks bounds the order from above. Random elements give a chain that
//! bounds it from below, and when the two meet, the chain is proved.

use super::Group;
use super::blocks::wreath_parts;
use super::geometry::layout::Layout;
use super::partition::Partition;
use super::sims::Sims;
use super::stabilizers::Suborbits;
use super::twins::Classes;
use crate::error::Result;
use crate::perm::Perm;
use crate::random::Mixer;
use crate::strategy::Strategy;
use num_bigint::BigUint;

/// Below this degree, the full proof is quick.
pub(super) const LEAST_DEGREE: usize = 100;
/// More generators than this might not all get into the random mixer.
const MOST_GENERATORS: usize = 8;
/// After this many elements in a row that sift, the bound is taken to be too high.
const PATIENCE: usize = 40;

pub(super) fn quick_sims(degree: usize, generators: &[Perm]) -> Result<Option<Sims>> {
    if !(1..=MOST_GENERATORS).contains(&generators.len())
        || !Strategy::Bounding.is_chosen(degree >= LEAST_DEGREE)
    {
        return Ok(None);
    }
    let Some(bound) = bound(degree, generators)? else { return Ok(None) };
    let mut mixer = Mixer::warmed(generators);
    let sims = Sims::of_known_order(degree, &bound, generators, PATIENCE, || mixer.element())?;
    Ok(sims.inspect(|_| Strategy::Bounding.ran()))
}

fn bound(degree: usize, generators: &[Perm]) -> Result<Option<BigUint>> {
    let of_layout = |layout: Layout| {
        Group::new(layout.stars.len(), layout.generators).map(|group| Some(group.order()))
    };
    if let Some(layout) = Layout::find(degree, generators, false) {
        return of_layout(layout);
    }
    // A group with many suborbits has a short chain, which is soon proved in full.
    let Some(suborbits) =
        Suborbits::guess(degree, generators).filter(|all| all.classes.len() <= 64)
    else {
        return Ok(None);
    };
    if let Some(layout) =
        (suborbits.classes.len() <= 8).then(|| Layout::find(degree, generators, true)).flatten()
    {
        return of_layout(layout);
    }
    let system = |class: &Vec<usize>| {
        let mut blocks = Partition::discrete(degree);
        blocks.join_invariantly(0, class[0], generators);
        Classes::new(degree, &mut blocks)
    };
    let systems =
        suborbits.classes[1..].iter().map(system).filter(|blocks| blocks.members.len() > 1);
    let Some(blocks) = systems.min_by_key(|blocks| blocks.members.len()) else { return Ok(None) };
    let (inner, _) = wreath_parts(generators, &blocks)?;
    let outer = Group::new(
        blocks.members.len(),
        generators.iter().filter_map(|each| blocks.project(each)).collect(),
    )?;
    Ok(Some(inner.order().pow(blocks.members.len() as u32) * outer.order()))
}
