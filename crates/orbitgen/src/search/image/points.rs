//! The tree for any group. A chosen point is moved to the least of its orbit, and the search goes on
//! in the stabiliser of that one.
//!
//! Points are coloured by the object, by the orbits that they have been moved into, and through some
//! families of sets that the group keeps.

use super::{Distinct, Symmetries, Tree, singled_out, trace};
use crate::group::Group;
use crate::group::closure::{Closure, Turn};
use crate::group::partition::Partition;
use crate::group::stabilizers::Stabilizers;
use crate::perm::Perm;
use crate::search::mix;
use crate::sorting::Sorting;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::sync::Arc;

/// Points in all the sets together. Each round of refinement goes through them twice.
const MOST_SET_POINTS: usize = 40_000;
/// A smaller group is searched sooner than its sets are found.
const LEAST_ORDER_BITS: u64 = 17;

/// What the group acts on.
#[derive(Clone)]
pub(crate) enum Object {
    Vector(Vec<u32>),
    /// By conjugation.
    Element(Perm),
}

#[derive(Clone)]
struct Node {
    group: usize,
    element: Perm,
    colours: Vec<u64>,
}

/// The orbits of one subgroup.
#[derive(Clone)]
struct Orbits {
    least: Vec<usize>,
    /// For each point, an element that takes it to the least of its orbit. Made orbit by orbit.
    returns: Vec<Option<Perm>>,
}

#[derive(Clone)]
pub(crate) struct Points {
    stabilizers: Stabilizers,
    orbits: FxHashMap<usize, Orbits>,
    /// Each with a hash of its family.
    sets: Arc<[(u64, Vec<u16>)]>,
    object: Object,
    /// For an element, the length of each point's cycle; and otherwise zeros.
    lengths: Vec<usize>,
    /// The cycles of an element.
    cycles: Vec<Vec<usize>>,
    path: Vec<Node>,
    distinct: Distinct,
}

/// What is outside the largest orbit of a stabiliser is often a block, a line or a hyperplane.
fn kept_sets(group: &Group) -> Vec<(u64, Vec<u16>)> {
    let (mut orbits, mut seeds) = (Partition::discrete(group.degree()), Vec::new());
    for level in group.chain.levels[1..].iter().rev() {
        for target in level.orbit.iter().map(|&target| usize::from(target)) {
            if orbits.least(target) != level.point {
                orbits.join_cycles(&group.chain.transversal(level.point, target));
            }
        }
        let mut classes = orbits.classes();
        let longest = classes.iter().map(Vec::len).max().unwrap_or(0);
        let largest = classes
            .swap_remove(classes.iter().rposition(|class| class.len() == longest).unwrap_or(0));
        let mut rest = classes.concat();
        rest.sort_unstable();
        seeds.push(if rest.len() <= largest.len() { rest } else { largest });
    }
    seeds.retain(|seed| seed.len() > 1);
    // The first stabilisers give blocks and lines, and the last give hyperplanes.
    seeds.drain(3.min(seeds.len())..seeds.len().saturating_sub(5).max(3.min(seeds.len())));
    let family = |seed: Vec<usize>| {
        let (size, mut closure, mut sets) =
            (seed.len(), Closure::new(seed, Turn::Oldest), Vec::new());
        while let Some(set) =
            closure.step(group.generators(), |each: &Perm, set: &Vec<usize>| each.image_of_set(set))
        {
            sets.push(Vec::from_iter(set.iter().map(|&point| point as u16)));
            if closure.len() * size > MOST_SET_POINTS / 2 {
                return None;
            }
        }
        Some(sets)
    };
    let mut families: Vec<Vec<Vec<u16>>> = seeds.into_iter().filter_map(family).collect();
    families.order_by_key(|sets| sets.len() * sets[0].len());
    let (mut all, mut room) = (Vec::new(), MOST_SET_POINTS);
    for (sets, number) in families.into_iter().zip(0..) {
        if let Some(less) = room.checked_sub(sets.len() * sets[0].len()) {
            room = less;
            all.extend(sets.into_iter().map(|set| (mix(number), set)));
        }
    }
    all
}

/// Gives each point a hash of all the colours around its cycle, read from that point on.
fn colour_along(cycle: &[usize], colours: &mut [u64]) {
    const BASE: u64 = 0x9e37_79b9_7f4a_7c15;
    let step = |hash: u64, colour: u64| hash.wrapping_mul(BASE).wrapping_add(colour);
    let mut hash = cycle.iter().fold(0, |hash, &point| step(hash, colours[point]));
    let wrap = 1u64.wrapping_sub(BASE.wrapping_pow(cycle.len() as u32));
    for &point in cycle {
        let colour = std::mem::replace(&mut colours[point], mix(hash));
        hash = step(hash, colour.wrapping_mul(wrap));
    }
}

impl Points {
    /// An element refines better than any sets, so only vectors get them.
    pub fn new(group: &Group, is_for_vectors: bool) -> Self {
        let has_sets = is_for_vectors && group.order().bits() > LEAST_ORDER_BITS;
        Self {
            stabilizers: Stabilizers::new(group),
            orbits: FxHashMap::default(),
            sets: if has_sets { kept_sets(group).into() } else { Arc::default() },
            object: Object::Vector(Vec::new()),
            lengths: vec![0; group.degree()],
            cycles: Vec::new(),
            path: Vec::new(),
            distinct: Distinct::default(),
        }
    }

    /// Makes the root the tree of this object.
    pub fn start(&mut self, object: Object) {
        if self.stabilizers.forgets() {
            self.orbits.clear();
        }
        self.cycles.clear();
        let colours = match &object {
            Object::Vector(vector) => Vec::from_iter(vector.iter().map(|&entry| mix(entry.into()))),
            Object::Element(element) => {
                self.cycles = element.cycles();
                for cycle in &self.cycles {
                    cycle.iter().for_each(|&point| self.lengths[point] = cycle.len());
                }
                self.lengths.iter().map(|&length| mix(length as u64)).collect()
            }
        };
        self.object = object;
        self.path = vec![Node { group: 0, element: Perm::identity(colours.len()), colours }];
        self.refine(true);
    }

    fn orbits(&mut self, group: usize, degree: usize) -> &mut Orbits {
        self.orbits.entry(group).or_insert_with(|| {
            let mut partition =
                Partition::orbits(degree, &self.stabilizers.groups[group].generators);
            Orbits {
                least: (0..degree).map(|point| partition.least(point)).collect(),
                returns: vec![None; degree],
            }
        })
    }

    /// Colours the last node. The sets are dear, so they wait for a choice that needs them.
    fn refine(&mut self, uses_sets: bool) {
        let mut node = self.path.pop().expect("there is a node to colour");
        let least = &self.orbits(node.group, node.colours.len()).least;
        for (colour, image) in node.colours.iter_mut().zip(node.element.images()) {
            *colour = mix(colour.wrapping_add(least[image] as u64));
        }
        self.cycles.iter().for_each(|cycle| colour_along(cycle, &mut node.colours));
        let has_more = uses_sets && !self.sets.is_empty();
        let mut cells = if has_more { self.distinct.count(&node.colours) } else { usize::MAX };
        while cells < node.colours.len() {
            node.colours = self.finer(&node.colours);
            let count = self.distinct.count(&node.colours);
            cells = if count > cells { count } else { usize::MAX };
        }
        self.path.push(node);
    }

    fn finer(&self, colours: &[u64]) -> Vec<u64> {
        let mut finer = Vec::from_iter(colours.iter().map(|colour| colour.rotate_left(17)));
        let mut add = |point: usize, hash: u64| finer[point] = finer[point].wrapping_add(hash);
        for (family, set) in self.sets.iter() {
            let hash = mix(set
                .iter()
                .fold(*family, |sum, &point| sum.wrapping_add(colours[usize::from(point)])));
            set.iter().for_each(|&point| add(point.into(), hash));
        }
        finer.into_iter().map(mix).collect()
    }

    /// The points whose orbit can still change the image.
    fn unsettled(&mut self, depth: usize) -> Vec<usize> {
        let (group, degree) = (self.path[depth].group, self.size());
        self.orbits(group, degree);
        let (least, element) = (&self.orbits[&group].least, &self.path[depth].element);
        let (mut first, mut is_open) = (vec![None; degree], vec![false; degree]);
        for (point, image) in element.images().enumerate() {
            let value = if let Object::Vector(vector) = &self.object {
                vector[point]
            } else {
                point as u32
            };
            is_open[least[image]] |= *first[least[image]].get_or_insert(value) != value;
        }
        (0..degree).filter(|&point| is_open[least[element.at(point)]]).collect()
    }
}

impl Tree for Points {
    fn size(&self) -> usize {
        self.path[0].colours.len()
    }

    /// The smallest cell; for an element, on its longest cycles, which pin down the most. At a leaf,
    /// all that is left of the group fixes the image.
    fn choices(&mut self, depth: usize, evident: Option<&mut Symmetries>) -> Vec<usize> {
        let points = self.unsettled(depth);
        let (Node { group, element, colours }, least) =
            (&self.path[depth], &self.orbits[&self.path[depth].group].least);
        let mut keyed = Vec::from_iter(
            points.into_iter().map(|point| ((least[element.at(point)], colours[point]), point)),
        );
        keyed.sort_unstable();
        let cell = keyed
            .chunk_by(|first, second| first.0 == second.0)
            .min_by_key(|cell| (cell.len() > 1, Reverse(self.lengths[cell[0].1]), cell.len()));
        if let (None, Some(evident)) = (cell, evident) {
            let (rest, back) = (&self.stabilizers.groups[*group], element.inverse());
            evident.order *= &rest.order;
            evident
                .generators
                .extend(rest.generators.iter().map(|each| element.then(each).then(&back)));
        }
        cell.into_iter().flatten().map(|each| each.1).collect()
    }

    fn descend(&mut self, depth: usize, choice: usize) -> u64 {
        self.path.truncate(depth + 1);
        let Node { group, element, mut colours } = self.path[depth].clone();
        let (orbits, image) =
            (self.orbits.get_mut(&group).expect("a node has its orbits"), element.at(choice));
        let least = orbits.least[image];
        if orbits.returns[image].is_none() {
            for (point, back) in self.stabilizers.groups[group].returns(least) {
                orbits.returns[point] = Some(back);
                self.stabilizers.cells += colours.len();
            }
        }
        let element =
            element.then(orbits.returns[image].as_ref().expect("its orbit has just been made"));
        let was_alone = colours.iter().filter(|&&colour| colour == colours[choice]).count() == 1;
        colours[choice] = singled_out(colours[choice], depth);
        self.path.push(Node { group: self.stabilizers.child(group, least), element, colours });
        self.refine(!was_alone);
        trace(&self.path[depth + 1].colours)
    }

    fn labelling(&self, depth: usize) -> Perm {
        self.path[depth].element.clone()
    }

    fn image(&self, labelling: &Perm) -> Vec<u64> {
        match &self.object {
            Object::Vector(vector) => labelling.act(vector).into_iter().map(u64::from).collect(),
            Object::Element(element) => labelling
                .inverse()
                .then(element)
                .then(labelling)
                .images()
                .map(|image| image as u64)
                .collect(),
        }
    }
}
