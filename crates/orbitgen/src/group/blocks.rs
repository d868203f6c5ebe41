//! Block systems of a transitive group, and its actions on families of sets.

use super::Group;
use super::closure::{Closure, Turn};
use super::partition::Partition;
use super::twins::Classes;
use crate::error::Result;
use crate::perm::Perm;
use crate::sorting::Sorting;
use rustc_hash::{FxHashMap, FxHashSet};

/// Abelian groups have very many block systems. Missing one only loses a shortcut.
const MOST_SYSTEMS: usize = 64;

/// The group of one block, the group on the blocks, and each block's points in matching order.
type Wreath = (Group, Group, Vec<Vec<usize>>);

impl Group {
    /// Some proper block systems of a transitive group, the finest first.
    pub(crate) fn block_systems(&self) -> Vec<Classes> {
        let (degree, generators) = (self.degree(), self.generators());
        let suborbits = self.suborbits();
        let (mut found, mut seen) = (vec![Partition::discrete(degree)], FxHashSet::default());
        let mut systems = Vec::new();
        let mut next = 0;
        while next < found.len() && systems.len() < MOST_SYSTEMS {
            // Joining 0 to any point of one block gives the same system, so each is tried once.
            let mut tried = FxHashSet::from_iter([0]);
            for suborbit in suborbits.iter().skip(1) {
                if !tried.insert(found[next].least(suborbit[0])) {
                    continue;
                }
                let mut coarser = found[next].clone();
                coarser.join_invariantly(0, suborbit[0], generators);
                let blocks = Classes::new(degree, &mut coarser);
                if blocks.members.len() > 1
                    && systems.len() < MOST_SYSTEMS
                    && seen.insert(blocks.members[0].clone())
                {
                    systems.push(blocks);
                    found.push(coarser);
                }
            }
            next += 1;
        }
        systems.order_by_key(|blocks| blocks.members[0].len());
        systems
    }

    /// The orbits of the stabiliser of point 0.
    pub(crate) fn suborbits(&self) -> Vec<Vec<usize>> {
        // The transversals of the deeper levels generate it, and the later ones add few joins.
        let mut orbits = Partition::discrete(self.degree());
        for level in self.chain.levels.iter().rev().filter(|level| level.point > 0) {
            for target in level.orbit.iter().map(|&target| usize::from(target)) {
                if orbits.least(target) != orbits.least(level.point) {
                    orbits.join_cycles(&self.chain.transversal(level.point, target));
                }
            }
        }
        orbits.classes()
    }

    /// The images of the generators on the orbit of an increasing set, if it has at most `most` sets.
    pub(crate) fn action_on_images(
        generators: &[Perm],
        set: Vec<usize>,
        most: usize,
    ) -> Option<Vec<Perm>> {
        let (mut sets, mut images) =
            (Closure::new(set, Turn::Oldest), vec![Vec::new(); generators.len()]);
        let image = |generator: &Perm, set: &Vec<usize>| generator.image_of_set(set);
        while sets.step(generators, image).is_some() {
            images.iter_mut().zip(&sets.images).for_each(|(images, &image)| images.push(image));
            if sets.len() > most {
                return None;
            }
        }
        Some(images.iter().map(|images| Perm::from_fn(images.len(), |set| images[set])).collect())
    }

    /// Whether this transitive group is the whole wreath product over `blocks`.
    pub(crate) fn as_wreath(&self, blocks: &Classes) -> Result<Option<Wreath>> {
        let ((inner, layout), count) =
            (wreath_parts(self.generators(), blocks)?, blocks.members.len());
        let base_order = inner.order().pow(count as u32);
        if base_order > self.order() {
            return Ok(None);
        }
        let outer = Group::new(
            count,
            self.generators().iter().filter_map(|each| blocks.project(each)).collect(),
        )?;
        Ok((base_order * outer.order() == self.order()).then_some((inner, outer, layout)))
    }
}

/// The group of one block of a transitive group, and each block's points in matching order.
pub(crate) fn wreath_parts(
    generators: &[Perm],
    blocks: &Classes,
) -> Result<(Group, Vec<Vec<usize>>)> {
    let (count, size) = (blocks.members.len(), blocks.members[0].len());
    let mut layout = vec![Vec::new(); count];
    layout[0].clone_from(&blocks.members[0]);
    let (mut reached, mut inner) = (Closure::new(0, Turn::Newest), FxHashSet::default());
    let image = |each: &Perm, &block: &usize| blocks.class_of[each.at(blocks.members[block][0])];
    while let Some(&block) = reached.step(generators, image) {
        for generator in generators {
            let image: Vec<usize> =
                layout[block].iter().map(|&point| generator.at(point)).collect();
            let target = blocks.class_of[image[0]];
            if layout[target].is_empty() {
                layout[target] = image;
            } else {
                // A Schreier generator of the block's stabiliser.
                let place: FxHashMap<usize, usize> =
                    layout[target].iter().copied().zip(0..).collect();
                inner.insert(Perm::from_fn(size, |index| place[&image[index]]));
            }
        }
    }
    let mut inner = Vec::from_iter(inner);
    inner.order_by(Ord::cmp);
    let inner = Group::new(size, inner)?;
    Ok((inner, layout))
}
