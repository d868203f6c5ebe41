//! Depth-first search of the chain for one vector: its test, its canonical form, its stabiliser.
//!
//! A node at depth d is a coset g·G_d whose image v∘g ties with the best image on every position
//! that the coset settles. Three rules keep vectors with many equal entries cheap:
//!
//! - Two nodes with the same image differ by an automorphism, so the search jumps back to where
//!   their paths parted.
//! - Of the branches that known automorphisms exchange, one is enough.
//! - An image whose subtree has failed once is not searched again.
//!
//! ```text
//! target = the vector (for a test), or the image that a greedy descent reaches (for a form)
//! at a node: if the level's orbit holds an entry above the target's, the target is beaten
//!     for each branch that brings an equal entry, and that no rule above excludes:
//!         compare the positions that it settles with the target
//!         less: skip.  greater: the target is beaten.  equal: go down
//! when beaten, a test fails; a form descends greedily from there, to a new target
//! ```
//!
//! On entry to a node, its image is v∘element, and equals the target before the level's point.

use super::tables::Tables;
use crate::control::poll_at;
use crate::group::partition::Partition;
use crate::kernel::row::Row;
use crate::kernel::{Kernel, dispatch};
use crate::perm::Perm;
use crate::search::automorphisms::{Automorphisms, Live};
use crate::strategy::Strategy;
use fearless_simd::Simd;
use rustc_hash::FxHashSet;
use std::cmp::Ordering;
use std::sync::Arc;

/// Failed subtrees are remembered from this many nodes on: smaller ones are cheaper to redo.
const NODES_WORTH_REMEMBERING: u64 = 64;
const MOST_CELLS_REMEMBERED: usize = 4 << 20;

/// Nodes that a test may take before the search for a leading run has its turn, which is this much longer.
const FIRST_BUDGET: u64 = 500;
const RUN_BUDGET_FACTOR: u64 = 128;

#[derive(Clone)]
struct Node<R> {
    image: R,
    element: R,
    /// The branch being searched, as an index into the level's orbit.
    branch: usize,
    cursor: u64,
    /// The automorphisms that fix every point chosen above.
    live: Live,
    nodes_before: u64,
}

#[derive(Clone)]
pub(crate) struct Search<R> {
    kernel: Kernel,
    pub tables: Arc<Tables<R>>,
    path: Vec<Node<R>>,
    /// The path to the best image. A test leaves it unused: there it is all identities.
    best: Vec<Node<R>>,
    automorphisms: Automorphisms<R>,
    failed: Vec<FxHashSet<R>>,
    remembered: usize,
    /// Orbits of the automorphisms, kept only when a stabiliser is wanted.
    orbits: Option<Partition>,
    orbit_sizes: Vec<usize>,
    /// Nodes visited by the last search.
    pub nodes: u64,
}

impl<R: Row> Search<R> {
    /// The chain must have a level.
    pub fn new(kernel: Kernel, tables: Arc<Tables<R>>) -> Self {
        Self {
            kernel,
            path: Vec::new(),
            best: Vec::new(),
            automorphisms: Automorphisms::new(tables.degree),
            failed: vec![FxHashSet::default(); tables.steps.len() + 1],
            remembered: 0,
            orbits: None,
            orbit_sizes: Vec::new(),
            nodes: 0,
            tables,
        }
    }

    pub fn is_canonical(&mut self, vector: &[u32]) -> bool {
        // Each search is quick where the other is slow, so they take turns with growing budgets.
        let has_runs = vector.len() <= 64 && Strategy::LeadingRun.is_chosen(true);
        let (mut budget, mut spent) = (if has_runs { FIRST_BUDGET } else { u64::MAX }, 0);
        loop {
            let own_budget =
                if has_runs && Strategy::LeadingRun.is_chosen(false) { 0 } else { budget };
            let verdict = self.test(vector, own_budget).or_else(|| {
                let greatest = vector.iter().max();
                let Some(run) = self.tables.leading_run(
                    vector.iter().take_while(|&entry| Some(entry) == greatest).count(),
                ) else {
                    return self.test(vector, u64::MAX);
                };
                run.test(
                    self.kernel,
                    &self.path[0].image,
                    &mut self.nodes,
                    budget.saturating_mul(RUN_BUDGET_FACTOR),
                )
            });
            spent += self.nodes;
            if let Some(verdict) = verdict {
                self.nodes = spent;
                return verdict;
            }
            budget = budget.saturating_mul(8);
        }
    }

    /// `None` if it takes more than `budget` nodes.
    fn test(&mut self, vector: &[u32], budget: u64) -> Option<bool> {
        self.start(vector);
        dispatch!(self.kernel.level, |simd| self.run::<_, true>(simd, budget))
    }

    /// An element g for which v∘g is canonical.
    pub fn best_element(&mut self, vector: &[u32]) -> Perm {
        self.start(vector);
        if self.best.is_empty() {
            self.best = self.path.clone();
        }
        dispatch!(self.kernel.level, |simd| self.run::<_, false>(simd, u64::MAX));
        self.to_perm(&self.best[self.tables.steps.len()].element)
    }

    /// The basic orbit sizes of a canonical vector's stabiliser.
    pub fn stabilizer_sizes(&mut self, canonical: &[u32]) -> &[usize] {
        self.orbits = Some(Partition::discrete(self.tables.degree));
        self.orbit_sizes.clear();
        assert_eq!(
            self.test(canonical, u64::MAX),
            Some(true),
            "a stabiliser is read off a complete search"
        );
        self.orbits = None;
        &self.orbit_sizes
    }

    /// After `stabilizer_sizes`, generators of that stabiliser.
    pub fn automorphisms(&self) -> Vec<Perm> {
        self.automorphisms.found.iter().map(|each| self.to_perm(each)).collect()
    }

    fn to_perm(&self, row: &R) -> Perm {
        Perm::from_fn(self.tables.degree, |point| row.at(point))
    }

    fn start(&mut self, vector: &[u32]) {
        if self.path.is_empty() {
            let row = self.tables.identity.clone();
            let root = Node {
                image: row.clone(),
                element: row,
                branch: 0,
                cursor: 0,
                live: 0,
                nodes_before: 0,
            };
            self.path = vec![root; self.tables.steps.len() + 1];
        }
        let root = &mut self.path[0];
        if vector.iter().fold(0, |all, entry| all | entry) <= R::LARGEST_VALUE {
            vector
                .iter()
                .enumerate()
                .for_each(|(position, &entry)| root.image.set(position, entry as usize));
        } else {
            // Only the order of the entries matters, and their ranks always fit.
            let mut sorted = vector.to_vec();
            sorted.sort_unstable();
            root.image = R::from_fn(vector.len(), |position| {
                sorted.partition_point(|&entry| entry < vector[position])
            });
        }
        root.live = 0;
        self.nodes = 0;
        self.automorphisms.clear();
        if std::mem::take(&mut self.remembered) > 0 {
            self.failed.fill(FxHashSet::default());
        }
    }

    /// With `TEST`, returns false at the first greater image. Otherwise finds the greatest.
    #[inline(always)]
    fn run<S: Simd, const TEST: bool>(&mut self, simd: S, budget: u64) -> Option<bool> {
        let tables = Arc::clone(&self.tables);
        let leaf = tables.steps.len();
        let mut target = self.path[0].image.clone();
        if !TEST {
            self.descend_greedily(simd, 0, &mut target);
        }
        // `path[..=shared]` is also the start of the best path.
        let (mut depth, mut shared, mut entering) = (0, 0, true);
        while self.nodes < budget {
            let step = &tables.steps[depth];
            if std::mem::take(&mut entering) {
                debug_assert!(self.path[depth].image.first_difference(simd, &target) >= step.point);
                debug_assert!(shared <= depth);
                let (mut greatest, mut cursor) =
                    self.path[depth].image.scan(simd, &step.orbit, target.at(step.point));
                if greatest == Ordering::Greater {
                    if TEST {
                        return Some(false);
                    }
                    self.descend_greedily(simd, depth, &mut target);
                    shared = depth;
                    (greatest, cursor) =
                        self.path[depth].image.scan(simd, &step.orbit, target.at(step.point));
                    debug_assert_eq!(greatest, Ordering::Equal);
                }
                (self.path[depth].cursor, self.path[depth].nodes_before) = (cursor, self.nodes);
            }
            let [node, child, ..] = &mut self.path[depth..] else {
                unreachable!("a level has a child")
            };
            let Some(branch) =
                node.image.next_equal(&step.orbit, target.at(step.point), &mut node.cursor)
            else {
                self.leave(depth, shared);
                let Some(parent) = depth.checked_sub(1) else { return Some(true) };
                (depth, shared) = (parent, shared.min(parent));
                continue;
            };
            let chosen = node.element.at(step.orbit.list[branch].into());
            let on_best =
                depth == shared && branch == if TEST { 0 } else { self.best[depth].branch };
            let is_needed = match &mut self.orbits {
                Some(orbits) if depth == shared => orbits.least(chosen) == chosen,
                _ => self.automorphisms.is_least(node.live, chosen),
            };
            if !on_best && !is_needed {
                continue;
            }
            self.nodes += 1;
            poll_at(self.nodes);
            let transversal = tables.branch(step, branch);
            child.image.gather(simd, &node.image, transversal);
            let difference = child.image.first_difference(simd, &target);
            if difference < step.end && child.image.at(difference) < target.at(difference) {
                continue;
            }
            if TEST && difference < step.end {
                return Some(false);
            }
            node.branch = branch;
            child.element.gather(simd, &node.element, transversal);
            child.live = self.automorphisms.fixing(node.live, chosen);
            if difference < step.end {
                self.descend_greedily(simd, depth + 1, &mut target);
                shared = depth + 1;
            } else if on_best {
                shared = depth + 1;
            } else if TEST && difference >= tables.degree
                || !TEST && child.image == self.best[depth + 1].image
            {
                let twin = if TEST { &tables.identity } else { &self.best[depth + 1].element };
                let automorphism = self.automorphisms.add(twin, &child.element);
                self.path[..=shared].iter_mut().for_each(|node| node.live |= automorphism);
                if let (Some(orbits), Some(found)) =
                    (&mut self.orbits, self.automorphisms.found.last())
                {
                    (0..tables.degree).for_each(|point| _ = orbits.join(point, found.at(point)));
                }
                depth = shared;
                continue;
            } else if !self.failed[depth + 1].is_empty()
                && self.failed[depth + 1].contains(&child.image)
            {
                continue;
            }
            if depth + 1 == leaf {
                shared = depth;
            } else {
                (depth, entering) = (depth + 1, true);
            }
        }
        None
    }

    #[inline(always)]
    fn leave(&mut self, depth: usize, shared: usize) {
        let node = &self.path[depth];
        if depth > shared {
            if self.nodes - node.nodes_before >= NODES_WORTH_REMEMBERING
                && self.remembered < MOST_CELLS_REMEMBERED
            {
                self.failed[depth].insert(node.image.clone());
                self.remembered += self.tables.degree.max(32);
            }
        } else if let Some(orbits) = &mut self.orbits {
            let step = &self.tables.steps[depth];
            self.orbit_sizes.push(
                step.orbit
                    .list
                    .iter()
                    .filter(|&&point| orbits.least(point.into()) == step.point)
                    .count(),
            );
        }
    }

    /// Makes the best path the current one down to `depth`, then the first greatest branch of each
    /// level. The search takes branches in the same order, so it visits this path first.
    #[inline(always)]
    fn descend_greedily<S: Simd>(&mut self, simd: S, depth: usize, target: &mut R) {
        for (best, node) in self.best.iter_mut().zip(&self.path[..=depth]) {
            best.image.clone_from(&node.image);
            best.element.clone_from(&node.element);
            best.branch = node.branch;
        }
        for (depth, step) in self.tables.steps.iter().enumerate().skip(depth) {
            let [node, child, ..] = &mut self.best[depth..] else {
                unreachable!("a level has a child")
            };
            let values = step.orbit.list.iter().map(|&position| node.image.at(position.into()));
            // The index is complemented so that the first of the greatest wins.
            let winner = values
                .enumerate()
                .fold(0, |winner, (index, value)| winner.max(value << 16 | !index & 0xffff));
            node.branch = !winner & 0xffff;
            let transversal = self.tables.branch(step, node.branch);
            child.image.gather(simd, &node.image, transversal);
            child.element.gather(simd, &node.element, transversal);
        }
        target.clone_from(&self.best[self.tables.steps.len()].image);
    }
}
