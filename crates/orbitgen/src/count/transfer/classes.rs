//! The elements whose fixed vectors Burnside's lemma needs: as few as is cheap to find.

use crate::control::{Control, poll};
use crate::count::classes::Classes;
use crate::count::induced::Induced;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use indexmap::IndexMap;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;

/// A group with at most this many images in all its elements is listed.
const MOST_LISTED_IMAGES: usize = 20 << 20;
const MOST_LISTED_ORDER: usize = 20_000;

/// Elements, each with the total `weight` of those that fix as many vectors as it does. Conjugates must
/// have the same weight. The identity is left out, and so is a total of 0.
pub(super) fn representatives(
    group: &Group,
    weight: &dyn Fn(&Perm) -> i64,
    control: &Control,
) -> Result<Vec<(Perm, BigInt)>> {
    let mut all = Vec::new();
    if group.order() <= MOST_LISTED_ORDER.min(MOST_LISTED_IMAGES / group.degree()).into() {
        all = by_cycles(group, weight);
    } else if let Some(induced) = Induced::find(group)? {
        induced.for_each_weighted(control, &mut |element, size| {
            all.push((element.clone(), BigInt::from(size.clone()) * weight(element)))
        })?;
    } else {
        let mut classes = Classes::new(group);
        all.extend(classes.complete(control)?.map(|(element, size)| {
            (element.clone(), BigInt::from(size.clone()) * weight(element))
        }));
    }
    all.retain(|(element, total)| !element.is_identity() && total.bits() > 0);
    Ok(all)
}

/// For each point, the least point of its cycle.
fn cycle_names(element: &Perm) -> Vec<u16> {
    poll();
    let mut names = vec![0; element.degree()];
    element.for_each_cycle(|start, length| {
        let points = std::iter::successors(Some(start), |&point| Some(element.at(point)));
        points.take(length).for_each(|point| names[point] = start as u16);
    });
    names
}

/// What an element fixes depends only on the sets of its cycles, and conjugates fix equally many.
fn by_cycles(group: &Group, weight: &dyn Fn(&Perm) -> i64) -> Vec<(Perm, BigInt)> {
    let mut kinds = IndexMap::<Vec<u16>, (&Perm, i64), FxBuildHasher>::default();
    for element in group.chain.elements() {
        kinds.entry(cycle_names(element)).or_insert((element, 0)).1 += weight(element);
    }
    let (mut is_met, mut all) = (vec![false; kinds.len()], Vec::new());
    for first in 0..kinds.len() {
        let (mut open, mut size) = (vec![first], 0);
        while let Some(kind) = open.pop() {
            if std::mem::replace(&mut is_met[kind], true) {
                continue;
            }
            let (element, count) = kinds[kind];
            size += count;
            let conjugate = |by: &Perm| cycle_names(&by.inverse().then(element).then(by));
            open.extend(
                group.generators().iter().filter_map(|by| kinds.get_index_of(&conjugate(by))),
            );
        }
        if size != 0 {
            all.push((kinds[first].0.clone(), size.into()));
        }
    }
    all
}
