//! The conjugacy classes of any group, by a random walk that is proved complete.
//!
//! A class is known by the canonical image of its elements, and that search also gives the
//! centraliser, and so the size. The walk steps to a random element of the centraliser, which makes
//! all classes equally likely (Jerrum). It is done when the sizes add up to the order.

use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use crate::random::Random;
use crate::search::image::points::{Object, Points};
use crate::search::image::{self, Symmetries};
use indexmap::IndexMap;
use num_bigint::BigUint;
use rustc_hash::FxBuildHasher;

pub(super) struct Classes {
    tree: Points,
    order: BigUint,
    /// The elements in classes that are not yet known.
    missing: BigUint,
    /// By the canonical element of each class, its size and its centraliser's generators.
    known: IndexMap<Perm, (BigUint, Vec<Perm>), FxBuildHasher>,
    current: Perm,
    random: Random,
}

impl Classes {
    pub fn new(group: &Group) -> Self {
        let (order, current) = (group.order(), Perm::identity(group.degree()));
        let known =
            IndexMap::from_iter([(current.clone(), (1u8.into(), group.generators().to_vec()))]);
        Self {
            tree: Points::new(group, false),
            missing: &order - 1u8,
            order,
            known,
            current,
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
            let generators = &self.known[&self.current].1;
            let mut element = Perm::identity(self.current.degree());
            for _ in 0..20 + 4 * generators.len() + self.random.below(2) {
                element = element.then(self.random.pick(generators));
            }
            self.current = self.meet(&element);
        }
        Ok(self.known.iter().map(|(element, (size, _))| (element, size)))
    }

    /// Notes the class of an element, and returns its canonical one.
    fn meet(&mut self, element: &Perm) -> Perm {
        if self.known.contains_key(element) {
            return element.clone();
        }
        let mut centralizer = Symmetries::default();
        self.tree.start(Object::Element(element.clone()));
        let labelling = image::labelling(&mut self.tree, Some(&mut centralizer));
        let back = labelling.inverse();
        let conjugate = |each: &Perm| back.then(each).then(&labelling);
        self.known.entry(conjugate(element)).or_insert_with(|| {
            let size = &self.order / &centralizer.order;
            self.missing -= &size;
            (size, centralizer.generators.iter().map(conjugate).collect())
        });
        conjugate(element)
    }
}
