//! The elements of an overgroup that map one orbit of a group to itself.

use crate::canon::any;
use crate::control::Control;
use crate::error::{Error, Result, past_limit};
use crate::group::Group;
use crate::group::closure::{Closure, Turn};
use crate::perm::Perm;
use crate::search::terms::{Terms, sparse};
use crate::sorting::Sorting;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// An orbit of this size is listed without a second thought.
const SMALL_ORBIT: u32 = 2000;
/// Trying a coset costs about as much as listing this many vectors.
const VECTORS_PER_COSET: u32 = 4;
const REFINED_TERMS_PER_COSET: u64 = 1000;
/// Terms that a search may refine, over all its nodes, if its answer can be done without.
const OPTIONAL_WORK: u64 = 100_000_000;
const MOST_COSETS: u32 = 500_000;

/// `overgroup` must contain `group`.
pub(crate) fn orbit_stabilizer(
    group: &Group,
    vector: &[u32],
    overgroup: &Group,
    control: &Control,
) -> Result<Group> {
    within_work(group, vector, overgroup, u64::MAX, control)
}

/// The same, or `None` if the orbit is too large or the search too long.
pub(crate) fn optional_stabilizer(
    group: &Group,
    vector: &[u32],
    overgroup: &Group,
    control: &Control,
) -> Result<Option<Group>> {
    match within_work(group, vector, overgroup, OPTIONAL_WORK, control) {
        Err(Error::Limit(_)) => Ok(None),
        found => found.map(Some),
    }
}

fn within_work(
    group: &Group,
    vector: &[u32],
    overgroup: &Group,
    most_work: u64,
    control: &Control,
) -> Result<Group> {
    let size = any::orbit_size(group, vector)?;
    let mut overgroup = overgroup.clone();
    // What preserves the orbit preserves the smaller orbits that merging values gives.
    let mut coarser =
        if size > SMALL_ORBIT.into() { coarsenings(group, vector, &size)? } else { Vec::new() };
    loop {
        if any::orbit_size(&overgroup, vector)? == size {
            return Ok(overgroup);
        }
        let index = overgroup.order() / group.order();
        let is_cheaper =
            |size: &BigUint| index <= MOST_COSETS.into() && &index * VECTORS_PER_COSET <= *size;
        match coarser.pop().filter(|(coarse_size, _)| {
            !is_cheaper(coarse_size) && *coarse_size <= group.expansion_limit().into()
        }) {
            Some((coarse_size, coarse)) if any::orbit_size(&overgroup, &coarse)? != coarse_size => {
                overgroup = by_backtrack(group, &coarse, &overgroup, most_work, control)?
            }
            Some(_) => {}
            None if Strategy::Cosets.is_chosen(is_cheaper(&size)) => {
                return by_cosets(group, vector, &overgroup, control);
            }
            None => {
                return group
                    .check_expansion(&size)
                    .and_then(|()| by_backtrack(group, vector, &overgroup, most_work, control));
            }
        }
    }
}

/// Vectors that keep only a few neighbouring values apart, with their orbit sizes, largest first.
fn coarsenings(group: &Group, vector: &[u32], size: &BigUint) -> Result<Vec<(BigUint, Vec<u32>)>> {
    let top = vector.iter().copied().max().unwrap_or(0);
    let mut coarser = Vec::new();
    for (low, high) in
        (0..=top.min(32)).flat_map(|low| (low..=top.min(low + 4)).map(move |high| (low, high)))
    {
        let kept = vector
            .iter()
            .map(|entry| if (low..=high).contains(entry) { entry - low + 1 } else { 0 })
            .collect();
        for coarse in
            [kept, vector.iter().map(|entry| entry.clamp(&low, &high) - low).collect::<Vec<u32>>()]
        {
            coarser.push((any::orbit_size(group, &coarse)?, coarse));
        }
    }
    coarser.retain(|(coarse_size, _)| coarse_size * 4u8 <= *size);
    coarser.order_by(|first, second| second.cmp(first));
    Ok(coarser)
}

pub(crate) fn by_backtrack(
    group: &Group,
    vector: &[u32],
    overgroup: &Group,
    most_work: u64,
    control: &Control,
) -> Result<Group> {
    let mut terms = Terms::default();
    group.for_each_image(vector, |image| _ = terms.0.insert(sparse(image), 0));
    // The search gives way to the cosets once it has cost as much as they would.
    let cosets = (overgroup.order() / group.order()).to_u64();
    let their_work = cosets
        .filter(|&all| all <= MOST_COSETS.into() && Strategy::Cosets.is_chosen(true))
        .map(|all| all * REFINED_TERMS_PER_COSET)
        .filter(|&work| work <= most_work);
    let most_nodes = their_work.unwrap_or(most_work) / terms.0.len() as u64;
    match terms.try_stabilizer(overgroup, Some(group), most_nodes, control)? {
        Some(found) => Ok(found),
        None if their_work.is_some() => by_cosets(group, vector, overgroup, control),
        None => past_limit!("the search for an orbit's stabiliser is past its limit"),
    }
}

/// Tries one element of each coset, and never lists the orbit.
pub(crate) fn by_cosets(
    group: &Group,
    vector: &[u32],
    overgroup: &Group,
    control: &Control,
) -> Result<Group> {
    let (degree, size, mut canonizer) =
        (group.degree(), any::orbit_size(group, vector)?, group.canonizer()?);
    let canonical = canonizer.canonical(vector);
    let mut probes = vec![vector.to_vec()];
    if !group.generators().is_empty() {
        let mut mixer = crate::random::Mixer::new(group.generators());
        probes.extend((0..8).map(|_| mixer.element().act(vector)));
    }
    // A coset is named by the canonical form of its elements' images.
    let start = canonizer.canonical(&Vec::from_iter(0..degree as u32));
    let (mut cosets, mut stabilizer, mut namer) =
        (Closure::new(start, Turn::Newest), group.clone(), canonizer.clone());
    let mut moved = |generator: &Perm, coset: &Vec<u32>| {
        namer.canonical(&Vec::from_iter(
            coset.iter().map(|&image| generator.at(image as usize) as u32),
        ))
    };
    Strategy::Cosets.ran();
    while let Some(coset) = cosets.step(overgroup.generators(), &mut moved) {
        control.check()?;
        let element = Perm::from_fn(degree, |point| coset[point] as usize);
        if probes.iter().all(|probe| canonizer.canonical(&element.pull(probe)) == canonical)
            && !stabilizer.contains(&element)
        {
            let larger = Group::new(degree, [stabilizer.generators(), &[element]].concat())?;
            if any::orbit_size(&larger, vector)? == size {
                stabilizer = larger;
            }
        }
    }
    Ok(stabilizer)
}
