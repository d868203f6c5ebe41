//! Finding a renaming σ of the points that takes a group G into a group H.
//!
//! The search gives G's points their names one at a time. Let G_d be the stabiliser in G of the first d
//! points, and H_d that of their names in H. Three facts cut it down:
//!
//! - If σ works, so does σ followed by any element of H. So one name is tried from each orbit of H_d.
//! - σ takes G_d into H_d. So it takes each orbit of G_d on pairs into one such orbit of H_d.
//! - Each generator of G, as far as it is renamed, must agree with some element of H. When all points have
//!   names, that is the whole condition, so the other two facts only save time.
//!
//! Once every generator agrees with just one element of H, no search is left: see [`Search::completed`].

use super::mix;
use crate::control::{metered, poll, spend};
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::group::closure::{Closure, Turn};
use crate::group::orbitals::{MOST_POINTS, Orbitals};
use crate::group::partition::Partition;
use crate::group::stabilizers::Stabilizers;
use crate::perm::Perm;
use crate::setting::Setting;
use num_traits::Zero;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The work that a refusal may spend on its offer: about a second.
const OFFER_WORK: u64 = 1_000_000_000;
/// So many elements are sooner listed than searched.
const FEW_ELEMENTS: u32 = 200;

/// Refuses a group that is not a subgroup, and says whether a conjugate is.
pub(crate) fn check_subgroup(group: &Group, overgroup: &Group) -> Result<()> {
    let Err(refusal) = group.check_subgroup_of(overgroup) else { return Ok(()) };
    if group.degree() != overgroup.degree() || overgroup.alphabet().is_some() {
        return Err(refusal);
    }
    match metered(OFFER_WORK, || conjugator(group, overgroup)) {
        None => {
            refuse!("{refusal}. {} searches for a conjugate that is a subgroup", Setting::Conjugate)
        }
        Some(None) => refuse!("{refusal}. No conjugate of it is a subgroup either"),
        Some(Some(names)) => {
            let renamed = group.generators().iter().map(|each| each.conjugated(&names).to_string());
            refuse!(
                "{refusal}. Its conjugate '{}' is a subgroup: give that group, or use {}",
                Vec::from_iter(renamed).join(", "),
                Setting::Conjugate
            )
        }
    }
}

/// The groups must have one degree.
pub(crate) fn conjugator(group: &Group, overgroup: &Group) -> Option<Perm> {
    let is_even = |group: &Group| group.generators().iter().all(Perm::is_even);
    if group.generators().iter().all(|each| overgroup.contains(each)) {
        return Some(Perm::identity(group.degree()));
    }
    if !(overgroup.order() % group.order()).is_zero() || is_even(overgroup) && !is_even(group) {
        return None;
    }
    Search::new(group, overgroup).run()
}

/// The pointwise stabilisers of one group, with what is derived from each.
struct Side {
    degree: usize,
    stabilizers: Stabilizers,
    orbitals: FxHashMap<usize, Rc<Orbitals>>,
    returns: FxHashMap<(usize, usize), Rc<FxHashMap<usize, Perm>>>,
}

impl Side {
    fn new(group: &Group) -> Self {
        let stabilizers = Stabilizers::new(group);
        Self {
            degree: group.degree(),
            stabilizers,
            orbitals: Default::default(),
            returns: Default::default(),
        }
    }

    fn child(&mut self, subgroup: usize, point: usize) -> usize {
        let before = self.stabilizers.cells;
        let child = self.stabilizers.child(subgroup, point);
        spend(50 * (self.stabilizers.cells - before) as u64);
        child
    }

    /// Empty if the degree is too large.
    fn orbitals(&mut self, subgroup: usize) -> Rc<Orbitals> {
        let degree = if self.degree <= MOST_POINTS { self.degree } else { 0 };
        let generators = &self.stabilizers.groups[subgroup].generators;
        let make = || Rc::new(Orbitals::new(degree, generators));
        Rc::clone(self.orbitals.entry(subgroup).or_insert_with(make))
    }

    /// For each point in the orbit of `point`, an element that takes it to `point`.
    fn returns(&mut self, subgroup: usize, point: usize) -> Rc<FxHashMap<usize, Perm>> {
        let make =
            || Rc::new(self.stabilizers.groups[subgroup].returns(point).into_iter().collect());
        Rc::clone(self.returns.entry((subgroup, point)).or_insert_with(make))
    }
}

/// What is known of the element of H that one generator becomes.
#[derive(Clone)]
struct Partial {
    /// The inverse of some element of H that agrees with the renamed generator so far.
    inverse: Perm,
    /// The stabiliser in H of the points whose images are known.
    freedom: usize,
}

/// Which orbital of H_d each orbital of G_d goes into.
#[derive(Clone)]
struct Matching {
    own: Rc<Orbitals>,
    other: Rc<Orbitals>,
    targets: Vec<Option<usize>>,
    /// The pairs of each orbital of H_d that no orbital of G_d has claimed.
    room: Vec<usize>,
}

impl Matching {
    fn new(own: Rc<Orbitals>, other: Rc<Orbitals>) -> Self {
        Self { targets: vec![None; own.sizes.len()], room: other.sizes.clone(), own, other }
    }

    /// Records that `pair` is renamed to `image`. False if that cannot be.
    fn admits(&mut self, pair: usize, image: usize, is_onto: bool) -> bool {
        let (orbital, target) = (self.own.of_pair[pair], self.other.of_pair[image]);
        if let Some(known) = self.targets[orbital] {
            return known == target;
        }
        let size = self.own.sizes[orbital];
        if size > self.room[target] || is_onto && size != self.other.sizes[target] {
            return false;
        }
        self.targets[orbital] = Some(target);
        self.room[target] -= size;
        true
    }
}

/// A node of the search, at which the first points of the base have names.
#[derive(Clone)]
struct Node {
    names: Vec<usize>,
    /// G_d and H_d.
    subgroups: (usize, usize),
    partials: Vec<Partial>,
    matchings: Vec<Matching>,
}

struct Search<'a> {
    generators: &'a [Perm],
    inverses: Vec<Perm>,
    base: Vec<usize>,
    /// The place of each point in the base.
    places: Vec<usize>,
    /// Whether the orders are equal, so that every stabiliser is mapped onto the other.
    is_onto: bool,
    own: Side,
    other: Side,
}

fn cycle_type(perm: &Perm) -> Vec<usize> {
    let mut counts = vec![0; perm.degree() + 1];
    perm.for_each_cycle(|_, length| counts[length] += 1);
    counts
}

/// An order of the points in which the generators' arcs are completed early, so that they prune.
fn base(degree: usize, generators: &[Perm], inverses: &[Perm]) -> Vec<usize> {
    let mut scores = vec![Some(0); degree];
    for generator in generators {
        generator.moved_points().for_each(|point| scores[point] = Some(1));
    }
    let mut base = Vec::new();
    while let Some(point) = (0..degree)
        .rev()
        .filter(|&point| scores[point].is_some())
        .max_by_key(|&point| scores[point])
    {
        base.push(point);
        scores[point] = None;
        for neighbour in generators.iter().chain(inverses).map(|each| each.at(point)) {
            scores[neighbour] = scores[neighbour].map(|score| score + 1);
        }
    }
    base
}

impl<'a> Search<'a> {
    fn new(group: &'a Group, overgroup: &Group) -> Self {
        let generators = group.generators();
        let inverses = Vec::from_iter(generators.iter().map(Perm::inverse));
        let base = base(group.degree(), generators, &inverses);
        let places = Perm::from_fn(base.len(), |place| base[place]).inverse().images().collect();
        let is_onto = group.order() == overgroup.order();
        Self {
            generators,
            inverses,
            base,
            places,
            is_onto,
            own: Side::new(group),
            other: Side::new(overgroup),
        }
    }

    /// Depth first. Each node on the path is kept with the names that it has yet to try for its next point.
    fn run(mut self) -> Option<Perm> {
        let degree = self.base.len();
        let partial = Partial { inverse: Perm::identity(degree), freedom: 0 };
        let mut root = Node {
            names: Vec::new(),
            subgroups: (0, 0),
            partials: vec![partial; self.generators.len()],
            matchings: Vec::new(),
        };
        if !self.adds_matching(&mut root) {
            return None;
        }
        let mut path = vec![(self.choices(&root), root)];
        while let Some((choices, node)) = path.last_mut() {
            poll();
            let Some(name) = choices.pop() else {
                path.pop();
                continue;
            };
            let Some(child) = self.child(node, name) else { continue };
            if !child.partials.iter().all(|partial| self.is_determined(partial)) {
                path.push((self.choices(&child), child));
            } else if let Some(names) = self.completed(&child) {
                return Some(names);
            }
        }
        None
    }

    fn is_determined(&self, partial: &Partial) -> bool {
        self.other.stabilizers.groups[partial.freedom].generators.is_empty()
    }

    /// False if few elements of H are left for this generator, and none has its cycle type.
    fn may_become(&self, generator: usize, partial: &Partial) -> bool {
        let freedom = &self.other.stabilizers.groups[partial.freedom];
        if freedom.order > FEW_ELEMENTS.into() {
            return true;
        }
        let wanted = cycle_type(&self.generators[generator]);
        let mut coset = Closure::new(partial.inverse.clone(), Turn::Oldest);
        while let Some(element) =
            coset.step(&freedom.generators, |step, element| element.then(step))
        {
            spend(20 * wanted.len() as u64);
            if cycle_type(element) == wanted {
                return true;
            }
        }
        false
    }

    /// Some renaming that takes the generators to the elements that the node has determined. The name of one
    /// point gives those of its whole orbit. Orbits that can take the same names are isomorphic, so the
    /// first name that fits is as good as any other.
    fn completed(&self, node: &Node) -> Option<Perm> {
        let degree = self.base.len();
        let (mut names, mut is_used) = (vec![None; degree], vec![false; degree]);
        for point in 0..degree {
            if names[point].is_some() {
                continue;
            }
            let mut free = (0..degree).filter(|&name| !is_used[name]);
            for (point, name) in free.find_map(|name| self.renamed_orbit(node, point, name))? {
                (names[point], is_used[name]) = (Some(name), true);
            }
        }
        Some(Perm::from_fn(degree, |point| names[point].expect("every orbit has its names")))
    }

    /// The names of the orbit of `point`, if that point can be called `name`.
    fn renamed_orbit(
        &self,
        node: &Node,
        point: usize,
        name: usize,
    ) -> Option<FxHashMap<usize, usize>> {
        let (mut names, mut used) = (FxHashMap::default(), FxHashSet::default());
        let mut pending = vec![(point, name)];
        while let Some((point, name)) = pending.pop() {
            spend(20);
            match names.insert(point, name) {
                Some(known) if known == name => {}
                None if used.insert(name) => {
                    let steps = self.inverses.iter().zip(&node.partials);
                    pending
                        .extend(steps.map(|(own, other)| (own.at(point), other.inverse.at(name))));
                }
                _ => return None,
            }
        }
        Some(names)
    }

    /// The least unused point of each orbit of H_d that is large enough, decreasing.
    fn choices(&mut self, node: &Node) -> Vec<usize> {
        let (degree, point) = (self.base.len(), self.base[node.names.len()]);
        let needed = self.own.returns(node.subgroups.0, point).len();
        let generators = &self.other.stabilizers.groups[node.subgroups.1].generators;
        let mut orbits = Partition::orbits(degree, generators).classes();
        orbits.retain(|orbit| orbit.len() >= needed && !node.names.contains(&orbit[0]));
        orbits.iter().rev().map(|orbit| orbit[0]).collect()
    }

    fn child(&mut self, node: &Node, name: usize) -> Option<Node> {
        spend(1000 + 20 * (self.base.len() * (node.partials.len() + node.matchings.len())) as u64);
        let (mut child, place) = (node.clone(), node.names.len());
        child.names.push(name);
        for matching in &mut child.matchings {
            if !self.is_matched(matching, &child.names, place) {
                return None;
            }
        }
        let point = self.base[place];
        for (index, partial) in child.partials.iter_mut().enumerate() {
            let (image, source) =
                (self.generators[index].at(point), self.inverses[index].at(point));
            for (from, to) in [(point, image), (source, point)] {
                let name_of = |point: usize| child.names.get(self.places[point]).copied();
                if let (Some(from), Some(to)) = (name_of(from), name_of(to)) {
                    let back = self.other.returns(partial.freedom, from);
                    partial.inverse = partial.inverse.then(back.get(&partial.inverse.at(to))?);
                    partial.freedom = self.other.child(partial.freedom, from);
                }
            }
            if partial.freedom != node.partials[index].freedom && !self.may_become(index, partial) {
                return None;
            }
        }
        child.subgroups =
            (self.own.child(node.subgroups.0, point), self.other.child(node.subgroups.1, name));
        if child.subgroups.0 != node.subgroups.0 && !self.adds_matching(&mut child) {
            return None;
        }
        Some(child)
    }

    /// Starts to match the orbitals of the node's two stabilisers. False if they cannot be matched.
    fn adds_matching(&mut self, node: &mut Node) -> bool {
        let (own, other) = node.subgroups;
        let orders =
            (&self.own.stabilizers.groups[own].order, &self.other.stabilizers.groups[other].order);
        if !(orders.1 % orders.0).is_zero() {
            return false;
        }
        let mut matching = Matching::new(self.own.orbitals(own), self.other.orbitals(other));
        let shape = |orbitals: &Orbitals| {
            orbitals.sizes.iter().fold(0u64, |sum, &size| sum.wrapping_add(mix(size as u64)))
        };
        if self.is_onto && shape(&matching.own) != shape(&matching.other) {
            return false;
        }
        if !(0..node.names.len()).all(|place| self.is_matched(&mut matching, &node.names, place)) {
            return false;
        }
        node.matchings.push(matching);
        true
    }

    /// Whether the matching admits the pairs of the point at `place` with those up to it.
    fn is_matched(&self, matching: &mut Matching, names: &[usize], place: usize) -> bool {
        let (degree, point, name) = (self.base.len(), self.base[place], names[place]);
        matching.targets.is_empty()
            || self.base.iter().zip(&names[..=place]).all(|(&earlier, &its_name)| {
                matching.admits(point * degree + earlier, name * degree + its_name, self.is_onto)
                    && matching.admits(
                        earlier * degree + point,
                        its_name * degree + name,
                        self.is_onto,
                    )
            })
    }
}
