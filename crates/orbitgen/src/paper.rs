//! The paper's tree and canonical test, exactly as printed, with its benchmark.
//!
//! These are slow and plain. They are the oracle for the fast engine.

use crate::canon::form;
use crate::control::Control;
use crate::error::{Result, past_limit};
use crate::group::Group;
use crate::perm::Perm;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rustc_hash::FxHashSet;

const METHOD: &str = "the paper's method";

/// The benchmark walks the staircase, which has n! vectors.
const LARGEST_STATS_DEGREE: usize = 12;
/// A picture of the tree stays legible up to this many nodes.
const MOST_TREE_NODES: u128 = 2000;
const LARGEST_TREE_DEGREE: usize = 32;

/// The vector with its last non-zero entry lowered by one. The zero vector has no father.
pub fn father(vector: &[u32]) -> Option<Vec<u32>> {
    let mut father = vector.to_vec();
    *father.iter_mut().rfind(|entry| **entry > 0)? -= 1;
    Some(father)
}

/// The vectors whose father is `vector`, in decreasing order.
///
/// ```
/// assert_eq!(orbitgen::paper::children(&[2, 1, 0]), [[2, 2, 0], [2, 1, 1]]);
/// ```
pub fn children(vector: &[u32]) -> Vec<Vec<u32>> {
    let last = vector.iter().rposition(|&entry| entry > 0).unwrap_or(0);
    let child = |position: usize| {
        let mut child = vector.to_vec();
        child[position] = child[position].checked_add(1)?;
        Some(child)
    };
    (last..vector.len()).filter_map(child).collect()
}

/// Algorithm 1: whether `vector` is the greatest of its orbit, by a breadth-first search of the chain.
pub fn is_canonical(group: &Group, vector: &[u32]) -> Result<bool> {
    group.check_plain(METHOD)?;
    group.check_length(vector)?;
    Ok(Algorithm1::new(group).run(vector, |_| {}))
}

pub(crate) struct Algorithm1 {
    /// For each point, coset representatives of its stabiliser; only the identity if it is fixed.
    transversals: Vec<Vec<Perm>>,
}

impl Algorithm1 {
    pub fn new(group: &Group) -> Self {
        let mut transversals = vec![vec![Perm::identity(group.degree())]; group.degree()];
        for level in &group.chain.levels {
            transversals[level.point] = level
                .orbit
                .iter()
                .map(|&target| group.chain.transversal(level.point, target.into()))
                .collect();
        }
        Self { transversals }
    }

    /// Shows `explore` every image that it generates.
    pub fn run(&self, vector: &[u32], mut explore: impl FnMut(&[u32])) -> bool {
        let mut todo = FxHashSet::from_iter([vector.to_vec()]);
        let mut child = vector.to_vec();
        for (i, transversal) in self.transversals.iter().enumerate() {
            let mut new_todo = FxHashSet::default();
            for w in &todo {
                for g in transversal {
                    child.iter_mut().zip(g.images()).for_each(|(entry, source)| *entry = w[source]);
                    explore(&child);
                    if vector[..=i] < child[..=i] {
                        return false;
                    }
                    if vector[..=i] == child[..=i] && !new_todo.contains(&child) {
                        new_todo.insert(child.clone());
                    }
                }
            }
            todo = new_todo;
        }
        true
    }
}

/// What the generation does with a vector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// Tested and kept.
    Canonical,
    /// Tested and rejected.
    Rejected,
    /// Never tested, because its father is not canonical.
    Untested,
}

/// A vector of the tree, with all its descendants up to some sum.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tree {
    /// The vector at the root.
    pub vector: Vec<u32>,
    /// What the generation does with it.
    pub fate: Fate,
    /// Its children, in decreasing order.
    pub children: Vec<Tree>,
}

/// The paper's Figure 1: every vector with a sum up to `sum`.
pub fn tree(group: &Group, sum: u64) -> Result<Tree> {
    group.check_plain(METHOD)?;
    fn grow(group: &Group, vector: Vec<u32>, is_tested: bool, depth: u64) -> Result<Tree> {
        let is_kept = is_tested && form::is_canonical(group, &vector)?;
        let fate = if is_kept {
            Fate::Canonical
        } else if is_tested {
            Fate::Rejected
        } else {
            Fate::Untested
        };
        let below = if depth == 0 { Vec::new() } else { children(&vector) };
        let children = below
            .into_iter()
            .map(|child| grow(group, child, is_kept, depth - 1))
            .collect::<Result<_>>()?;
        Ok(Tree { vector, fate, children })
    }
    let degree = group.degree();
    if degree > LARGEST_TREE_DEGREE
        || sum > 100
        || crate::numbers::binomial(sum + degree as u64, sum) > MOST_TREE_NODES
    {
        past_limit!(
            "the tree is too large to draw: the limit is {MOST_TREE_NODES} vectors, on {LARGEST_TREE_DEGREE} points, to the sum 100"
        );
    }
    grow(group, vec![0; degree], true, sum)
}

/// The paper's benchmark for one group. It covers the vectors under the staircase, with the zero
/// vector and without the top one, (n−1,…,1,0).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stats {
    /// The order of the group.
    pub order: BigUint,
    /// Its index in the symmetric group.
    pub index: BigUint,
    /// The canonical vectors.
    pub canonicals: u64,
    /// The vectors tested: the zero vector and the children of canonical ones.
    pub tests: u64,
    /// The sum of the orbit sizes of the tested vectors.
    pub total_orbits: u64,
    /// The distinct images that Algorithm 1 generates, summed over the canonical vectors.
    pub total_explored: u64,
}

impl Stats {
    /// Refuses a degree that is past the benchmark's limit.
    pub fn check_degree(degree: usize) -> Result<()> {
        if degree > LARGEST_STATS_DEGREE {
            past_limit!(
                "stats walks the whole staircase with Algorithm 1, so its limit is degree {LARGEST_STATS_DEGREE}"
            );
        }
        Ok(())
    }

    /// Runs the benchmark.
    pub fn new(group: &Group, control: &Control) -> Result<Self> {
        group.check_plain(METHOD)?;
        Self::check_degree(group.degree())?;
        let (degree, order) = (group.degree(), group.order());
        let index = crate::numbers::factorial(degree) / &order;
        let mut stats =
            Self { order, index, canonicals: 0, tests: 0, total_orbits: 0, total_explored: 0 };
        let top: Vec<u32> = (0..degree as u32).rev().collect();
        let (algorithm, mut canonizer) = (Algorithm1::new(group), group.canonizer()?);
        let (mut pending, mut explored) = (vec![vec![0; degree]], FxHashSet::default());
        while let Some(vector) = pending.pop() {
            control.check()?;
            explored.clear();
            // Four bits hold an entry, up to the largest degree.
            let is_kept = algorithm.run(&vector, |image| {
                _ = explored
                    .insert(image.iter().fold(0, |packed, &entry| packed << 4 | u64::from(entry)))
            });
            let canonical = if is_kept { vector.clone() } else { canonizer.canonical(&vector) };
            stats.tests += 1;
            stats.total_orbits += (&stats.order / canonizer.stabilizer_order(&canonical))
                .to_u64()
                .expect("an orbit has at most 12! vectors");
            if is_kept {
                stats.canonicals += 1;
                stats.total_explored += explored.len() as u64;
                pending.extend(children(&vector).into_iter().filter(|child| {
                    *child != top && child.iter().zip(&top).all(|(entry, bound)| entry <= bound)
                }));
            }
        }
        Ok(stats)
    }

    /// Runs the benchmark for several groups, on several threads.
    pub fn of_all(groups: &[Group], control: &Control) -> Result<Vec<Self>> {
        use rayon::prelude::*;
        groups.iter().map(Group::degree).try_for_each(Self::check_degree)?;
        let finished = std::sync::atomic::AtomicUsize::new(0);
        let run = |group| {
            let stats = Self::new(group, control);
            control.set_stage(format!(
                "{} of {} groups",
                finished.fetch_add(1, std::sync::atomic::Ordering::Relaxed) + 1,
                groups.len()
            ));
            stats
        };
        control.install(|| groups.par_iter().with_max_len(1).map(run).collect())
    }

    /// Wasted tests for each canonical vector.
    pub fn err(&self) -> f64 {
        (self.tests - self.canonicals) as f64 / self.canonicals as f64
    }

    /// The part of the orbits that Algorithm 1 explores.
    pub fn ratio(&self) -> f64 {
        self.total_explored as f64 / self.total_orbits as f64
    }

    /// Images explored for each canonical vector.
    pub fn complexity(&self) -> f64 {
        self.total_explored as f64 / self.canonicals as f64
    }
}
