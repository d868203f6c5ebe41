//! Backtrack search for the elements of a group that preserve a set of coloured terms.
//!
//! A term is a sparse vector, so this serves polynomials, orbits of vectors and systems of sets.
//! Searching inside a group gives the intersection with it. Points are told apart by hashes that
//! every symmetry respects; they only prune, and each element found is checked exactly.

use super::Group;
use super::partition::Partition;
use crate::{Control, Perm, Result};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Pairs of a point and its non-zero entry, by increasing point.
pub(crate) type Term = Vec<(u16, u32)>;

pub(crate) fn sparse(vector: &[u32]) -> Term {
    (0..).zip(vector.iter().copied()).filter(|&(_, entry)| entry != 0).collect()
}

/// Distinct terms, each with a colour.
#[derive(Default)]
pub(crate) struct Terms(pub FxHashMap<Term, usize>);

impl Terms {
    pub fn is_preserved_by(&self, perm: &Perm) -> bool {
        let mut image = Term::new();
        self.0.iter().all(|(term, colour)| {
            image.clear();
            image.extend(term.iter().map(|&(point, entry)| (perm.0[usize::from(point)], entry)));
            image.sort_unstable();
            self.0.get(&image) == Some(colour)
        })
    }

    /// The elements of `overgroup` that preserve the terms. `known` must be a subgroup of them.
    pub fn stabilizer(
        &self,
        overgroup: &Group,
        known: Option<&Group>,
        control: &Control,
    ) -> Result<Group> {
        if overgroup.generators().iter().all(|each| self.is_preserved_by(each)) {
            return Ok(overgroup.clone());
        }
        let degree = overgroup.degree();
        let mut search = Backtrack::new(self, overgroup, control);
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
            search.stages[depth].orbit_size = level
                .orbit
                .iter()
                .filter(|&&point| orbits.least(point.into()) == level.point)
                .count();
        }
        Group::new(degree, generators)
    }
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
    terms: &'a Terms,
    /// The terms again, contiguous: a colour and a length each, and all their entries.
    heads: Vec<(u64, usize)>,
    entries: Vec<(u16, u64)>,
    group: &'a Group,
    control: &'a Control,
    stages: Vec<Stage>,
}

/// SplitMix64's finaliser.
fn mix(value: u64) -> u64 {
    let value = (value ^ value >> 30)
        .wrapping_add(0x9e37_79b9_7f4a_7c15)
        .wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

fn signature(colours: &[u64]) -> u64 {
    colours.iter().fold(0, |sum, &colour| sum.wrapping_add(colour))
}

fn distinct(colours: &[u64]) -> usize {
    colours.iter().collect::<rustc_hash::FxHashSet<_>>().len()
}

impl<'a> Backtrack<'a> {
    fn new(terms: &'a Terms, group: &'a Group, control: &'a Control) -> Self {
        let heads =
            terms.0.iter().map(|(term, &colour)| (mix(colour as u64), term.len())).collect();
        let entries = terms
            .0
            .keys()
            .flatten()
            .map(|&(point, entry)| (point, mix(entry.into()) | 1))
            .collect();
        let mut search = Self { terms, heads, entries, group, control, stages: Vec::new() };
        let orbits = super::partition::class_indices(group.degree(), &group.orbits());
        search.push_stage(orbits.into_iter().map(|orbit| mix(orbit as u64)).collect());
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

    fn push_stage(&mut self, mut colours: Vec<u64>) {
        let (mut rounds, mut cells) = (0, 0);
        while std::mem::replace(&mut cells, distinct(&colours)) < cells {
            colours = self.refined(&colours);
            rounds += 1;
        }
        self.stages.push(Stage { colours: Rc::new(colours), rounds, orbit_size: 1 });
    }

    /// Each term hashes its points' colours, then each point hashes its terms.
    fn refined(&self, colours: &[u64]) -> Vec<u64> {
        let mut next = colours.to_vec();
        let mut rest = &self.entries[..];
        for &(colour, length) in &self.heads {
            let term;
            (term, rest) = rest.split_at(length);
            let weigh = |sum: u64, &(point, entry): &(u16, u64)| {
                sum.wrapping_add(colours[usize::from(point)].wrapping_mul(entry))
            };
            let hash = mix(term.iter().fold(colour, weigh));
            for &(point, entry) in term {
                let colour = &mut next[usize::from(point)];
                *colour = colour.wrapping_add(hash.wrapping_mul(entry));
            }
        }
        next.into_iter().map(mix).collect()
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
        while let Some(node) = path.last_mut() {
            self.control.check()?;
            let Some(target) = node.targets.pop() else {
                path.pop();
                continue;
            };
            let (point, depth) = (chain.levels[node.depth].point, node.depth + 1);
            let element = chain.transversal(point, target).then(&node.element);
            let (stage, next) = (&self.stages[depth], chain.levels.get(depth));
            let colours = match stage.rounds {
                0 => Rc::clone(&node.colours),
                rounds => Rc::new(
                    (0..rounds).fold(singled_out(&node.colours, element.at(point)), |last, _| {
                        self.refined(&last)
                    }),
                ),
            };
            let settled = point..next.map_or(chain.degree, |level| level.point);
            if signature(&colours) != signature(&stage.colours)
                || settled
                    .into_iter()
                    .any(|point| colours[element.at(point)] != stage.colours[point])
            {
                continue;
            }
            let Some(next) = next else {
                if self.terms.is_preserved_by(&element) {
                    return Ok(Some(element));
                }
                continue;
            };
            if stage.rounds > 0
                && let Some(guess) = matching(&stage.colours, &colours)
                && chain.contains(&guess)
                && (0..=point).all(|point| guess.at(point) == element.at(point))
                && self.terms.is_preserved_by(&guess)
            {
                return Ok(Some(guess));
            }
            let orbit = next.orbit.iter().map(|&target| usize::from(target));
            let mut targets: Vec<usize> = orbit
                .filter(|&target| colours[element.at(target)] == stage.colours[next.point])
                .collect();
            // The symmetries below this node are a coset, so if one target works, `orbit_size` do.
            targets.truncate((targets.len() + 1).saturating_sub(stage.orbit_size));
            targets.reverse();
            path.push(Node { depth, element, colours, targets });
        }
        Ok(None)
    }
}

fn singled_out(colours: &[u64], point: usize) -> Vec<u64> {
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
