//! The conjugacy classes of any group, by a random walk that is proved complete.
//!
//! A class is known by the canonical image of its elements, and that search also gives the
//! centraliser, and so the size. Each step tries a random element of a known class's centraliser,
//! which makes all classes about equally likely (Jerrum). It is done when the sizes add up to the order.

use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use crate::random::Random;
use crate::search::image::points::{Object, Points};
use crate::search::image::{self, Symmetries};
use crate::search::mix;
use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

/// An outline that keeps giving known classes is searched only once in so many times.
const STRIDE: usize = 4;

pub(super) struct Classes {
    tree: Points,
    order: BigUint,
    /// The elements in classes that are not yet known.
    missing: BigUint,
    /// By the canonical element of each class, its size and its centraliser's generators.
    known: IndexMap<Perm, (BigUint, Vec<Perm>), FxBuildHasher>,
    random: Random,
    /// For each point, its block in a system that the group keeps, if there is one.
    block_of: Option<Vec<usize>>,
    /// How often each outline has been met since it last gave a new class.
    repeats: FxHashMap<u64, usize>,
}

impl Classes {
    pub fn new(group: &Group) -> Self {
        let (order, identity) = (group.order(), Perm::identity(group.degree()));
        let known = IndexMap::from_iter([(identity, (1u8.into(), group.generators().to_vec()))]);
        let blocks = (group.orbits().len() == 1).then(|| group.block_systems().into_iter().next());
        Self {
            block_of: blocks.flatten().map(|blocks| blocks.class_of),
            repeats: FxHashMap::default(),
            tree: Points::new(group, false),
            missing: &order - 1u8,
            order,
            known,
            random: Random::new(0),
        }
    }

    /// An element and the size of each class. After an interruption it goes on where it was.
    pub fn complete(
        &mut self,
        control: &Control,
    ) -> Result<impl Iterator<Item = (&Perm, &BigUint)>> {
        while self.missing != BigUint::ZERO {
            control.check()?;
            let (_, centralizer) = &self.known[self.random.below(self.known.len())];
            // The slots of product replacement, which soon hold random elements even of a cyclic group.
            let mut slots =
                Vec::from_iter(centralizer.iter().cycle().take(centralizer.len() + 3).cloned());
            let mut element = Perm::identity(slots[0].degree());
            for _ in 0..30 + 4 * slots.len() {
                let (target, step) =
                    (self.random.below(slots.len()), 1 + self.random.below(slots.len() - 1));
                slots[target] = slots[target].then(&slots[(target + step) % slots.len()]);
                element = element.then(&slots[target]);
            }
            // The small classes are mostly those of powers.
            let mut power = element.clone();
            while self.meet(&power) {
                power = power.then(&element);
            }
            self.meet(&element.then(&element));
        }
        Ok(self.known.iter().map(|(element, (size, _))| (element, size)))
    }

    /// A hash of the lengths of the cycles, on the points and on the blocks. Conjugates share it.
    /// Without blocks, too many classes would share one for it to help.
    fn outline(&self, element: &Perm) -> Option<u64> {
        let (block_of, mut hash) = (self.block_of.as_ref()?, 0u64);
        element.for_each_cycle(|start, length| {
            let later =
                std::iter::successors(Some(start), |&point| Some(element.at(point))).skip(1);
            let away = later.take_while(|&point| block_of[point] != block_of[start]);
            hash = hash.wrapping_add(mix(mix(length as u64) ^ away.count() as u64));
        });
        Some(hash)
    }

    /// Notes the class of an element, unless it is all too likely to be known. True if it is new.
    fn meet(&mut self, element: &Perm) -> bool {
        let (before, outline) = (self.known.len(), self.outline(element));
        let repeats = outline.map_or(0, |outline| {
            *self.repeats.entry(outline).and_modify(|count| *count += 1).or_default()
        });
        if repeats > 1 && self.random.below(STRIDE) > 0 || self.known.contains_key(element) {
            return false;
        }
        let mut centralizer = Symmetries::default();
        self.tree.start(Object::Element(element.clone()));
        let labelling = image::labelling(&mut self.tree, Some(&mut centralizer));
        let back = labelling.inverse();
        let conjugate = |each: &Perm| back.then(each).then(&labelling);
        self.known.entry(conjugate(element)).or_insert_with(|| {
            let size = &self.order / &centralizer.order;
            self.missing -= &size;
            self.repeats.extend(outline.map(|outline| (outline, 0)));
            (size, centralizer.generators.iter().map(conjugate).collect())
        });
        self.known.len() > before
    }
}
