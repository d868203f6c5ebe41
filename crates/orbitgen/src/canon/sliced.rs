//! One search of the chain for a whole batch of candidates.
//!
//! Each node carries the lanes whose image still ties with their own vector. Neighbours in the
//! generation tree share most of their entries, and so most of their nodes. A lane that keeps
//! the search busy on its own is given up, for a search that prunes with its automorphisms.
//!
//! ```text
//! for each level `top`, deepest first, and each branch of it but the identity:
//!     search that coset depth first, with the lanes that are still open:
//!         compare the positions that a branch settles, image against vector, in all lanes
//!         greater: the lane is beaten.  less: it leaves this node.  equal: it goes down
//!         equal to the end: an automorphism, and the lane is done with this coset
//! ```
//!
//! On entry to a level, no element of the subgroup below it beats an open lane. On entry to a
//! node, its tied lanes agree with their images on every position before the level's point.

use super::tables::Tables;
use crate::kernel::planes::{LANES, Plane, is_empty};
use crate::kernel::row::Row;
use crate::strategy::Strategy;
use fearless_simd::{Simd, prelude::*, u64x8};
use std::sync::Arc;

/// Branches between two looks at which lanes are causing the work.
const SAMPLING_INTERVAL: u32 = 2048;

/// Finding the local levels costs about this many branches for each level and each point.
const BRANCHES_TO_ANALYSE: u64 = 4000;

/// Lanes in neither set are not canonical.
pub(crate) struct Verdict {
    pub canonical: Plane,
    pub undecided: Plane,
    /// The work that the search took.
    pub branches: u64,
}

#[derive(Clone)]
struct Node<R> {
    element: R,
    tied: Plane,
    next_branch: usize,
}

#[derive(Clone)]
pub(crate) struct Sliced<R> {
    tables: Arc<Tables<R>>,
    path: Vec<Node<R>>,
    /// For each position, the lanes that are constant from there on.
    flat: Vec<Plane>,
    /// Each lane's share of the branches so far.
    charges: Vec<u32>,
    /// See `Tables::local_levels`. It is empty until the work done has paid for finding out.
    is_local: Vec<bool>,
    total_branches: u64,
}

impl<R: Row> Sliced<R> {
    pub fn new(tables: Arc<Tables<R>>) -> Self {
        let root =
            Node { element: tables.identity.clone(), tied: Plane::default(), next_branch: 0 };
        Self {
            path: vec![root; tables.steps.len() + 1],
            flat: vec![Plane::first(LANES); tables.degree + 1],
            charges: vec![0; LANES],
            is_local: Vec::new(),
            total_branches: 0,
            tables,
        }
    }

    /// Tests the `lanes`, and gives up those whose share passes `patience` branches.
    #[inline(always)]
    pub fn test<S: Simd>(
        &mut self,
        simd: S,
        planes: &[Plane],
        bits: usize,
        lanes: Plane,
        patience: u32,
    ) -> Verdict {
        match bits {
            1 => self.search::<S, 1>(simd, planes, 1, lanes, patience),
            2 => self.search::<S, 2>(simd, planes, 2, lanes, patience),
            3 => self.search::<S, 3>(simd, planes, 3, lanes, patience),
            4 => self.search::<S, 4>(simd, planes, 4, lanes, patience),
            bits => self.search::<S, 0>(simd, planes, bits, lanes, patience),
        }
    }

    /// `BITS` repeats `bits` where that is worth unrolling, and is otherwise 0.
    #[inline(always)]
    fn search<S: Simd, const BITS: usize>(
        &mut self,
        simd: S,
        planes: &[Plane],
        bits: usize,
        lanes: Plane,
        patience: u32,
    ) -> Verdict {
        let bits = if BITS == 0 { bits } else { BITS };
        let Self { tables, path, flat, charges, is_local, total_branches } = self;
        debug_assert_eq!(planes.len(), tables.degree * bits);
        Strategy::Sliced.ran();
        let has_paid =
            *total_branches > BRANCHES_TO_ANALYSE * (tables.steps.len() * tables.degree) as u64;
        if is_local.is_empty() && Strategy::LocalLevels.is_chosen(has_paid) {
            *is_local = tables.local_levels();
        }
        let entry = |position: usize| &planes[position * bits..][..bits];
        let mut beaten = u64x8::splat(simd, 0);
        for position in (1..tables.degree).rev() {
            let mut unused = beaten;
            flat[position - 1] = Plane::of(compare(
                simd,
                entry(position - 1),
                entry(position),
                flat[position].load(simd),
                &mut unused,
            ));
        }

        let mut undecided = Plane::default();
        let mut open = lanes.load(simd);
        let (mut branches, mut next_sample) = (0, u64::from(SAMPLING_INTERVAL));
        // Deepest level first: once a branch shows an automorphism, the rest of that branch
        // repeats the subgroup below, which is already searched.
        for (top, top_step) in tables.steps.iter().enumerate().rev() {
            path[top].element.clone_from(&tables.identity);
            for top_branch in 1..top_step.orbit.list.len() {
                let mut active = open & !flat[top_step.point].load(simd);
                let (mut depth, mut branch, mut tied) = (top, top_branch, active);
                'branch: loop {
                    let step = &tables.steps[depth];
                    let [node, child, ..] = &mut path[depth..] else {
                        unreachable!("a level has a child")
                    };
                    let last = if depth == top { top_branch + 1 } else { step.orbit.list.len() };
                    let own = entry(step.point);
                    debug_assert!(step.point.checked_sub(1).is_none_or(|before| {
                        let image = entry(node.element.at(before));
                        is_empty(tied ^ compare(simd, image, entry(before), tied, &mut { beaten }))
                    }));
                    while branch < last {
                        if branch == 1 && depth > top && is_local.get(depth) == Some(&true) {
                            let (first, mut constant, mut unused) =
                                (entry(node.element.at(step.point)), tied, beaten);
                            for &position in &step.orbit.list[1..] {
                                constant = compare(
                                    simd,
                                    entry(node.element.at(position.into())),
                                    first,
                                    constant,
                                    &mut unused,
                                );
                            }
                            Strategy::LocalLevels.ran();
                            tied &= !constant;
                            if is_empty(tied) {
                                break;
                            }
                        }
                        let source = node.element.at(step.orbit.list[branch].into());
                        let mut equal = compare(simd, entry(source), own, tied, &mut beaten);
                        (branch, branches) = (branch + 1, branches + 1);
                        if is_empty(equal) {
                            continue;
                        }
                        // A branch that ties costs about three that do not.
                        branches += 2;
                        if branches >= next_sample {
                            if next_sample == u64::from(SAMPLING_INTERVAL) {
                                charges.fill(0);
                            }
                            next_sample = branches + u64::from(SAMPLING_INTERVAL);
                            charge(charges, Plane::of(equal), patience, &mut undecided);
                            active &= !undecided.load(simd);
                        }
                        let transversal = tables.branch(step, branch - 1);
                        for position in step.point + 1..step.end {
                            let source = node.element.at(transversal.at(position));
                            equal =
                                compare(simd, entry(source), entry(position), equal, &mut beaten);
                            if (position - step.point).is_multiple_of(4usize.div_ceil(bits))
                                && is_empty(equal)
                            {
                                break;
                            }
                        }
                        // A tie up to a constant tail is a tie to the end: an automorphism.
                        active &= !(beaten | (equal & flat[step.end].load(simd)));
                        equal &= active;
                        tied &= active;
                        if !is_empty(equal) {
                            (node.tied, node.next_branch) = (Plane::of(tied), branch);
                            child.element.gather_from(
                                simd,
                                &node.element,
                                transversal,
                                step.end - 1,
                            );
                            (depth, branch, tied) = (depth + 1, 0, equal);
                            continue 'branch;
                        }
                    }
                    loop {
                        if depth <= top + 1 {
                            break 'branch;
                        }
                        depth -= 1;
                        (branch, tied) =
                            (path[depth].next_branch, path[depth].tied.load(simd) & active);
                        if !is_empty(tied) {
                            break;
                        }
                    }
                }
                open &= !(beaten | undecided.load(simd));
            }
        }
        *total_branches += branches;
        Verdict {
            branches,
            canonical: Plane::of(open),
            undecided: Plane::of(undecided.load(simd) & !beaten),
        }
    }
}

/// Of the `tied` lanes, returns those where the entries are equal, and adds to `beaten` those
/// where `image` is greater.
#[inline(always)]
pub(super) fn compare<S: Simd>(
    simd: S,
    image: &[Plane],
    own: &[Plane],
    mut tied: u64x8<S>,
    beaten: &mut u64x8<S>,
) -> u64x8<S> {
    for (image, own) in image.iter().zip(own) {
        let (image, own) = (image.load(simd), own.load(simd));
        *beaten |= tied & image & !own;
        tied &= !(image ^ own);
    }
    tied
}

#[inline(always)]
fn charge(charges: &mut [u32], busy: Plane, patience: u32, undecided: &mut Plane) {
    let share = SAMPLING_INTERVAL.div_ceil(busy.count());
    busy.for_each(|lane| {
        charges[lane] += share;
        if Strategy::GivingUp.is_chosen(charges[lane] > patience) {
            Strategy::GivingUp.ran();
            undecided.insert(lane);
        }
    });
}
