//! The stabiliser of a refiner's structure in a group, by individualising and refining.
//!
//! ```text
//! for each level of the chain, deepest first:
//!     for each target of its point that has its colour and is not yet known to be in its orbit:
//!         search the coset that sends the point there, singling out and refining at each level,
//!         and drop a node whose colours differ from those on the identity's path
//!         if an element passes the exact test, it is a new generator
//! ```
//!
//! On entry to a level, the generators so far generate the answer's stabiliser of its point.

use super::{Refiner, mix};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::partition::{Partition, class_indices};
use crate::perm::Perm;
use std::cell::Cell;
use std::rc::Rc;

/// How a search goes about it.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub most_nodes: u64,
    /// Whether it only visits the elements that are first in their coset of the stabiliser found so
    /// far (Sims's test). That changes which generators it finds.
    pub is_ordered: bool,
}

/// The elements of `overgroup` that preserve the structure. Seeded samples rest on these generators.
pub(crate) fn stabilizer(
    refiner: &dyn Refiner,
    overgroup: &Group,
    control: &Control,
) -> Result<Group> {
    let manner = Manner { most_nodes: u64::MAX, is_ordered: false };
    Ok(attempt(refiner, overgroup, None, manner, control)?.expect("its nodes are not limited"))
}

/// The same, or `None` if the nodes run out. `known` must be a subgroup of it.
pub(super) fn attempt(
    refiner: &dyn Refiner,
    overgroup: &Group,
    known: Option<&Group>,
    manner: Manner,
    control: &Control,
) -> Result<Option<Group>> {
    if overgroup.generators().iter().all(|each| refiner.is_preserved_by(each)) {
        return Ok(Some(overgroup.clone()));
    }
    let degree = overgroup.degree();
    let mut search = Backtrack::new(refiner, overgroup, manner, control);
    let mut generators = known.map_or_else(Vec::new, |known| known.generators().to_vec());
    let mut orbits = Partition::discrete(degree);
    let known_levels = known.map_or(&[][..], |known| &known.chain.levels);
    for (depth, level) in overgroup.chain.levels.iter().enumerate().rev() {
        let known_orbit = known_levels
            .iter()
            .filter(|each| each.point == level.point)
            .flat_map(|each| &each.orbit);
        known_orbit.for_each(|&point| _ = orbits.join(level.point, point.into()));
        let colours = Rc::clone(&search.stages[depth].colours);
        for target in level.orbit[1..].iter().map(|&point| usize::from(point)) {
            if colours[target] == colours[level.point]
                && orbits.least(target) == target
                && let Some(element) = search.element_through(depth, target)?
            {
                orbits.join_cycles(&element);
                generators.push(element);
            }
        }
        if search.nodes_left.get() == 0 {
            return Ok(None);
        }
        let own = level.orbit[1..].iter().map(|&point| usize::from(point));
        for point in own.filter(|&point| orbits.least(point) == level.point) {
            search.stages[depth].orbit_size += 1;
            search.parents[point].get_or_insert(level.point);
        }
    }
    Group::new(degree, generators).map(Some)
}

type Colours = Rc<Vec<u64>>;

/// The state on the identity's path, just before a level's point is singled out.
struct Stage {
    colours: Colours,
    /// Rounds of refinement that made `colours` from the stage before; 0 if they are the same.
    rounds: usize,
    /// The size of the level's basic orbit in the answer, once that is known.
    orbit_size: usize,
}

struct Node {
    depth: usize,
    element: Perm,
    colours: Colours,
    targets: Vec<usize>,
}

struct Backtrack<'a> {
    refiner: &'a dyn Refiner,
    group: &'a Group,
    control: &'a Control,
    stages: Vec<Stage>,
    is_ordered: bool,
    nodes_left: Cell<u64>,
    /// For each point, that of the deepest finished level whose basic orbit in the answer holds it.
    parents: Vec<Option<usize>>,
}

fn signature(colours: &[u64]) -> u64 {
    colours.iter().fold(0, |sum, &colour| sum.wrapping_add(colour))
}

pub(super) fn distinct(colours: &[u64]) -> usize {
    colours.iter().collect::<rustc_hash::FxHashSet<_>>().len()
}

pub(super) fn orbit_colours(group: &Group) -> Vec<u64> {
    let orbits = class_indices(group.degree(), &group.orbits());
    orbits.into_iter().map(|orbit| mix(orbit as u64)).collect()
}

fn refined(refiner: &dyn Refiner, colours: &[u64]) -> Vec<u64> {
    let mut finer = colours.to_vec();
    refiner.refine(colours, &mut finer);
    finer.into_iter().map(mix).collect()
}

/// Refines until no cell splits. Also returns the number of rounds.
pub(super) fn stable(refiner: &dyn Refiner, mut colours: Vec<u64>) -> (Vec<u64>, usize) {
    let (mut rounds, mut cells) = (0, 0);
    while std::mem::replace(&mut cells, distinct(&colours)) < cells {
        colours = refined(refiner, &colours);
        rounds += 1;
    }
    (colours, rounds)
}

impl<'a> Backtrack<'a> {
    fn new(
        refiner: &'a dyn Refiner,
        group: &'a Group,
        manner: Manner,
        control: &'a Control,
    ) -> Self {
        let mut search = Self {
            refiner,
            group,
            control,
            stages: Vec::new(),
            is_ordered: manner.is_ordered,
            nodes_left: manner.most_nodes.into(),
            parents: vec![None; group.degree()],
        };
        search.push_stage(orbit_colours(group));
        for (depth, level) in group.chain.levels.iter().enumerate() {
            let colours = Rc::clone(&search.stages[depth].colours);
            if colours.iter().filter(|&&colour| colour == colours[level.point]).count() == 1 {
                search.stages.push(Stage { colours, rounds: 0, orbit_size: 1 });
            } else {
                search.push_stage(singled_out(&colours, level.point));
            }
        }
        search
    }

    fn push_stage(&mut self, colours: Vec<u64>) {
        let (colours, rounds) = stable(self.refiner, colours);
        self.stages.push(Stage { colours: Rc::new(colours), rounds, orbit_size: 1 });
    }

    /// A symmetry that fixes the points before level `depth`'s and sends that one to `target`.
    fn element_through(&self, depth: usize, target: usize) -> Result<Option<Perm>> {
        let (chain, colours) = (&self.group.chain, Rc::clone(&self.stages[depth].colours));
        let mut path = vec![Node {
            depth,
            element: Perm::identity(chain.degree),
            colours,
            targets: vec![target],
        }];
        while let Some(node) = path.last_mut().filter(|_| self.nodes_left.get() > 0) {
            self.control.check()?;
            let Some(target) = node.targets.pop() else {
                path.pop();
                continue;
            };
            let (point, depth) = (chain.levels[node.depth].point, node.depth + 1);
            let element = chain.transversal(point, target).then(&node.element);
            let (stage, next) = (&self.stages[depth], chain.levels.get(depth));
            let settled = point..next.map_or(chain.degree, |level| level.point);
            let is_before_parent = |point: usize| {
                self.parents[point].is_some_and(|parent| element.at(point) < element.at(parent))
            };
            if self.is_ordered && settled.clone().any(is_before_parent) {
                continue;
            }
            self.nodes_left.set(self.nodes_left.get() - 1);
            let colours = match stage.rounds {
                0 => Rc::clone(&node.colours),
                rounds => Rc::new(
                    (0..rounds).fold(singled_out(&node.colours, element.at(point)), |last, _| {
                        refined(self.refiner, &last)
                    }),
                ),
            };
            if signature(&colours) != signature(&stage.colours)
                || settled
                    .into_iter()
                    .any(|point| colours[element.at(point)] != stage.colours[point])
            {
                continue;
            }
            let Some(next) = next else {
                if self.refiner.is_preserved_by(&element) {
                    return Ok(Some(element));
                }
                continue;
            };
            if stage.rounds > 0
                && let Some(guess) = matching(&stage.colours, &colours)
                && chain.contains(&guess)
                && (0..=point).all(|point| guess.at(point) == element.at(point))
                && self.refiner.is_preserved_by(&guess)
            {
                return Ok(Some(guess));
            }
            let orbit = next.orbit.iter().map(|&target| usize::from(target));
            let mut targets: Vec<usize> = orbit
                .filter(|&target| colours[element.at(target)] == stage.colours[next.point])
                .collect();
            if self.is_ordered {
                targets.sort_unstable_by_key(|&target| element.at(target));
            }
            // The symmetries below this node are a coset, so if one target works, `orbit_size` do.
            targets.truncate((targets.len() + 1).saturating_sub(stage.orbit_size));
            targets.reverse();
            path.push(Node { depth, element, colours, targets });
        }
        Ok(None)
    }
}

pub(super) fn singled_out(colours: &[u64], point: usize) -> Vec<u64> {
    let mut colours = colours.to_vec();
    colours[point] = mix(!colours[point]);
    colours
}

/// The permutation that matches colours and moves as few points as it can.
fn matching(from: &[u64], to: &[u64]) -> Option<Perm> {
    let mut sources: Vec<usize> =
        (0..from.len()).filter(|&point| from[point] != to[point]).collect();
    let mut targets = sources.clone();
    sources.sort_by_key(|&point| from[point]);
    targets.sort_by_key(|&point| to[point]);
    let mut perm = Perm::identity(from.len());
    for (source, target) in sources.into_iter().zip(targets) {
        perm.0[source] = (from[source] == to[target]).then_some(target as u16)?;
    }
    Some(perm)
}
