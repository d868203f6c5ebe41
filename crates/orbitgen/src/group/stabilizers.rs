//! Pointwise stabilisers along any sequence of points, made as they are needed.
//!
//! A stabiliser's order is known beforehand, so random elements are sifted only until the chain has
//! that order, which proves it.

use super::Group;
use super::chain::Chain;
use super::partition::Partition;
use super::sims::Sims;
use crate::perm::Perm;
use crate::random::{Mixer, Random};
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Past this many stored images, a search starts its tree afresh.
const MOST_CELLS: usize = 32 << 20;

/// Each point of the orbit of `point`, with an element that takes it there. The first is `point`.
fn returns(degree: usize, generators: &[Perm], point: usize) -> Vec<(usize, Perm)> {
    let (mut all, mut is_seen) = (vec![(point, Perm::identity(degree))], vec![false; degree]);
    let inverses = Vec::from_iter(generators.iter().map(|_| std::cell::OnceCell::new()));
    is_seen[point] = true;
    let mut next = 0;
    while next < all.len() {
        for (generator, inverse) in generators.iter().zip(&inverses) {
            let image = generator.at(all[next].0);
            if !std::mem::replace(&mut is_seen[image], true) {
                all.push((image, inverse.get_or_init(|| generator.inverse()).then(&all[next].1)));
            }
        }
        next += 1;
    }
    all
}

/// The orbits of the stabiliser of point 0 in a transitive group, or very rarely finer ones.
pub(super) struct Suborbits {
    pub classes: Vec<Vec<usize>>,
    /// For each point, an element that takes it to 0.
    pub returns: Vec<Perm>,
}

impl Suborbits {
    pub fn guess(degree: usize, generators: &[Perm]) -> Option<Self> {
        const ELEMENTS: usize = 12;
        if generators.is_empty() || Partition::orbits(degree, generators).classes().len() > 1 {
            return None;
        }
        let mut all = returns(degree, generators, 0);
        all.sort_unstable_by_key(|each| each.0);
        let (mut mixer, mut orbits) = (Mixer::warmed(generators), Partition::discrete(degree));
        for element in (0..ELEMENTS).map(|_| mixer.element()) {
            orbits.join_cycles(&element.then(&all[element.at(0)].1));
        }
        Some(Self {
            classes: orbits.classes(),
            returns: all.into_iter().map(|each| each.1).collect(),
        })
    }
}

#[derive(Clone)]
enum Elements {
    Chain(Arc<Chain>),
    Sims(Arc<Sims>),
}

#[derive(Clone)]
pub(crate) struct Subgroup {
    pub generators: Vec<Perm>,
    pub order: BigUint,
    degree: usize,
    elements: Elements,
}

impl Subgroup {
    /// Uniform.
    fn random_element(&self, random: &mut Random) -> Perm {
        match &self.elements {
            Elements::Sims(sims) => sims.random_element(random),
            Elements::Chain(chain) => {
                chain.levels.iter().fold(Perm::identity(self.degree), |element, level| {
                    chain
                        .transversal(level.point, (*random.pick(&level.orbit)).into())
                        .then(&element)
                })
            }
        }
    }

    /// See [`returns`].
    pub fn returns(&self, point: usize) -> Vec<(usize, Perm)> {
        returns(self.degree, &self.generators, point)
    }

    fn stabilizer(&self, point: usize) -> Self {
        let returns: FxHashMap<usize, Perm> = self.returns(point).into_iter().collect();
        let (order, mut random) = (&self.order / returns.len(), Random::new(0));
        let sims = Sims::of_known_order(self.degree, &order, &[], usize::MAX, || {
            let element = self.random_element(&mut random);
            element.then(&returns[&element.at(point)])
        });
        let sims = sims.ok().flatten().expect("a subgroup's chain is no larger than its group's");
        let generators = sims.strong_generators();
        Self { generators, order, degree: self.degree, elements: Elements::Sims(Arc::new(sims)) }
    }

    fn moves(&self, point: usize) -> bool {
        self.generators.iter().any(|each| each.at(point) != point)
    }
}

/// The subgroups met so far, by number. The whole group is number 0.
#[derive(Clone)]
pub(crate) struct Stabilizers {
    pub groups: Vec<Subgroup>,
    children: FxHashMap<(usize, usize), usize>,
    /// A pointwise stabiliser is determined by the points that it moves.
    by_support: FxHashMap<Vec<bool>, usize>,
    /// The images that this holds, and that its user has derived from it.
    pub cells: usize,
}

impl Stabilizers {
    pub fn new(group: &Group) -> Self {
        let whole = Subgroup {
            generators: group.generators().to_vec(),
            order: group.order(),
            degree: group.degree(),
            elements: Elements::Chain(Arc::clone(&group.chain)),
        };
        Self {
            groups: vec![whole],
            children: FxHashMap::default(),
            by_support: FxHashMap::default(),
            cells: 0,
        }
    }

    /// Forgets all subgroups if they have grown too many. Their numbers are then void.
    pub fn forgets(&mut self) -> bool {
        let is_full = self.cells > MOST_CELLS;
        if is_full {
            self.groups.truncate(1);
            (self.children, self.by_support, self.cells) = Default::default();
        }
        is_full
    }

    /// The stabiliser of `point` in subgroup `parent`.
    pub fn child(&mut self, parent: usize, point: usize) -> usize {
        if let Some(&known) = self.children.get(&(parent, point)) {
            return known;
        }
        if !self.groups[parent].moves(point) {
            return parent;
        }
        let child = self.groups[parent].stabilizer(point);
        let support = Vec::from_iter((0..child.degree).map(|point| child.moves(point)));
        let number = *self.by_support.entry(support).or_insert(self.groups.len());
        if number == self.groups.len() {
            let Elements::Sims(sims) = &child.elements else {
                unreachable!("a stabiliser has its own chain")
            };
            self.cells += sims.cells() + 64 * child.degree;
            self.groups.push(child);
        }
        self.children.insert((parent, point), number);
        number
    }
}
