//! Canonical images, by individualising and refining (McKay and Piperno; Jefferson, Jonauskyte,
//! Pfeiffer and Waldecker). The image is some fixed one, and not the greatest.
//!
//! A [`Tree`] makes choices that an element of the group carries along with the object, and sums
//! each up in a *trace* that no element changes. The search knows nothing else of it.
//!
//! ```text
//! at a node: find each choice's trace, and keep the choices with the greatest
//!     skip those that a known automorphism takes to an earlier one
//!     go down, unless the traces so far are neither the first leaf's nor as great as the best's
//! at a leaf: equal to the first or the best, it gives an automorphism: go back to where they part
//!            greater than the best, it is the best
//! ```
//!
//! Traces are hashes and only steer. Leaves are compared by their whole images, so the result is exact.

pub(crate) mod points;
pub(crate) mod vertices;

use super::automorphisms::{Automorphisms, Live};
use crate::control::{poll, spend};
use crate::group::partition::Partition;
use crate::kernel::row::{Row, Wide};
use crate::perm::Perm;
use num_bigint::BigUint;
use std::cell::OnceCell;
use std::cmp::Ordering;

/// The work of refining a colouring, for each thing that can be chosen.
const DESCENT_WORK: u64 = 40;

pub(crate) trait Tree {
    /// The number of things that can be chosen.
    fn size(&self) -> usize;

    /// The choices at the current node of this depth, increasing; none at a leaf. It reports the
    /// automorphisms that it can see without a search, if they are wanted.
    fn choices(&mut self, depth: usize, evident: Option<&mut Symmetries>) -> Vec<usize>;

    /// Makes a child the current node of the next depth, and returns its trace.
    fn descend(&mut self, depth: usize, choice: usize) -> u64;

    /// At a leaf, the element that makes its image.
    fn labelling(&self, depth: usize) -> Perm;

    /// That image, in any fixed spelling.
    fn image(&self, labelling: &Perm) -> Vec<u64>;
}

/// A stabiliser.
#[derive(Clone)]
pub(crate) struct Symmetries {
    pub order: BigUint,
    pub generators: Vec<Perm>,
}

impl Default for Symmetries {
    fn default() -> Self {
        Self { order: 1u8.into(), generators: Vec::new() }
    }
}

#[derive(Clone)]
struct Leaf {
    path: Vec<usize>,
    traces: Vec<u64>,
    labelling: Perm,
    image: OnceCell<Vec<u64>>,
}

struct ImageSearch<'a, T> {
    tree: &'a mut T,
    path: Vec<usize>,
    traces: Vec<u64>,
    /// The first leaf, and the best if that is another.
    leaves: Vec<Leaf>,
    automorphisms: Automorphisms<Wide>,
    orbits: Partition,
    symmetries: Option<&'a mut Symmetries>,
}

/// The element that makes the canonical image of the tree's object. Its stabiliser is added to `symmetries`.
pub(crate) fn labelling(tree: &mut impl Tree, symmetries: Option<&mut Symmetries>) -> Perm {
    let size = tree.size();
    let (automorphisms, orbits) = (Automorphisms::new(size), Partition::discrete(size));
    let mut search = ImageSearch {
        tree,
        path: Vec::new(),
        traces: Vec::new(),
        leaves: Vec::new(),
        automorphisms,
        orbits,
        symmetries,
    };
    search.explore();
    search.leaves.pop().expect("the first path ends in a leaf").labelling
}

impl<T: Tree> ImageSearch<'_, T> {
    /// Returns the depth at which the search goes on. On the first path, all automorphisms found so
    /// far fix the choices above.
    fn explore(&mut self) -> usize {
        let (depth, is_first) = (self.path.len(), self.leaves.is_empty());
        let mut choices =
            self.tree.choices(depth, self.symmetries.as_deref_mut().filter(|_| is_first));
        if choices.is_empty() {
            return self.reach_leaf();
        }
        choices.retain(|&choice| self.is_needed(choice, is_first));
        let traces =
            Vec::from_iter(choices.iter().rev().map(|&choice| self.tree.descend(depth, choice)));
        self.traces.push(traces.iter().copied().max().unwrap_or(0));
        spend((choices.len() * self.tree.size()) as u64 * DESCENT_WORK);
        if choices.len() > 1 {
            poll();
        }
        let (mut resume, mut current) = (depth, choices.first().copied());
        let mut greatest = traces.iter().rev().map(|&trace| trace == self.traces[depth]);
        choices.retain(|_| greatest.next() == Some(true));
        for &choice in &choices {
            if resume == depth && self.may_matter() && self.is_needed(choice, is_first) {
                if current.replace(choice) != Some(choice) {
                    self.tree.descend(depth, choice);
                }
                self.path.push(choice);
                resume = self.explore().min(depth);
                self.path.pop();
            }
        }
        self.traces.pop();
        if let Some(symmetries) = self.symmetries.as_mut().filter(|_| is_first) {
            symmetries.order *=
                choices.iter().filter(|&&choice| self.orbits.least(choice) == choices[0]).count();
        }
        resume
    }

    fn is_needed(&mut self, choice: usize, is_first: bool) -> bool {
        if is_first {
            return self.orbits.least(choice) == choice;
        }
        let live = self
            .path
            .iter()
            .fold(Live::MAX, |live, &chosen| self.automorphisms.fixing(live, chosen));
        self.automorphisms.is_least(live, choice)
    }

    fn may_matter(&self) -> bool {
        let (Some(first), Some(best)) = (self.leaves.first(), self.leaves.last()) else {
            return true;
        };
        first.traces.starts_with(&self.traces)
            || self.traces[..] >= best.traces[..best.traces.len().min(self.traces.len())]
    }

    fn reach_leaf(&mut self) -> usize {
        let (depth, tree) = (self.path.len(), &*self.tree);
        let leaf = Leaf {
            path: self.path.clone(),
            traces: self.traces.clone(),
            labelling: tree.labelling(depth),
            image: OnceCell::new(),
        };
        let mut order = Ordering::Greater;
        for known in &self.leaves {
            let images = || {
                [&leaf, known].map(|each| each.image.get_or_init(|| tree.image(&each.labelling)))
            };
            order = leaf.traces.cmp(&known.traces).then_with(|| images()[0].cmp(images()[1]));
            if order.is_eq() {
                let automorphism = known.labelling.then(&leaf.labelling.inverse());
                if known
                    .path
                    .iter()
                    .map(|&chosen| automorphism.at(chosen))
                    .eq(leaf.path.iter().copied())
                {
                    let parting = known
                        .path
                        .iter()
                        .zip(&leaf.path)
                        .take_while(|(first, second)| first == second)
                        .count();
                    self.note(automorphism);
                    return parting;
                }
            }
        }
        if order.is_gt() {
            self.leaves.truncate(1);
            self.leaves.push(leaf);
        }
        depth
    }

    fn note(&mut self, automorphism: Perm) {
        let size = automorphism.degree();
        self.orbits.join_cycles(&automorphism);
        self.automorphisms.add(
            &Wide::from_fn(size, |each| each),
            &Wide::from_fn(size, |each| automorphism.at(each)),
        );
        self.symmetries.iter_mut().for_each(|all| all.generators.push(automorphism.clone()));
    }
}

/// Counts different hashes, in a table that is never cleared.
#[derive(Clone, Default)]
struct Distinct {
    slots: Vec<(u64, u64)>,
    round: u64,
}

impl Distinct {
    fn count(&mut self, colours: &[u64]) -> usize {
        let size = (4 * colours.len()).next_power_of_two();
        self.slots.resize(size, (0, 0));
        self.round += 1;
        let mut is_new = |colour: u64| {
            let mut index = colour as usize & (size - 1);
            while self.slots[index].0 == self.round && self.slots[index].1 != colour {
                index = (index + 1) & (size - 1);
            }
            std::mem::replace(&mut self.slots[index], (self.round, colour)).0 != self.round
        };
        colours.iter().filter(|&&colour| is_new(colour)).count()
    }
}

fn trace(colours: &[u64]) -> u64 {
    colours.iter().fold(0, |sum, &colour| sum.wrapping_add(colour))
}

fn singled_out(colour: u64, depth: usize) -> u64 {
    super::mix(!colour ^ depth as u64)
}
