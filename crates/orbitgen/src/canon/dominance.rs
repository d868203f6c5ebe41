//! For a whole batch at once: does some rearrangement of one vector beat another?
//!
//! This is the search of `sliced`, with the images taken from a second batch. The two vectors
//! differ, so it has no automorphisms to prune by, and gives up lanes that take long.
//! With one batch for both, it tells which vectors only the identity fixes.

use crate::canon::sliced::{Verdict, compare};
use crate::canon::tables::Tables;
use crate::kernel::planes::{Plane, is_empty};
use crate::kernel::row::Row;
use fearless_simd::{Simd, prelude::*, u64x8};
use std::sync::Arc;

/// The batch may take this many branches, and this many more for each lane.
const BRANCHES: u64 = 2000;
const BRANCHES_PER_LANE: u64 = 2000;

#[derive(Clone)]
pub(super) struct Dominance<R> {
    tables: Arc<Tables<R>>,
    /// For each depth: the element, its tied lanes and its next branch.
    path: Vec<(R, Plane, usize)>,
}

impl<R: Row> Dominance<R> {
    pub fn new(tables: Arc<Tables<R>>) -> Self {
        Self {
            path: vec![(tables.identity.clone(), Plane::default(), 0); tables.steps.len() + 1],
            tables,
        }
    }

    /// "Canonical" lanes are those where no image of `rivals` is greater than `own`.
    #[inline(always)]
    pub fn test<S: Simd>(
        &mut self,
        simd: S,
        batches: [&[Plane]; 2],
        bits: usize,
        lanes: Plane,
    ) -> Verdict {
        match bits {
            1 => self.search::<S, 1, false>(simd, batches, 1, lanes),
            bits => self.search::<S, 0, false>(simd, batches, bits, lanes),
        }
    }

    /// Canonical vectors that are proved to have a trivial stabiliser.
    #[inline(always)]
    pub fn rigid<S: Simd>(
        &mut self,
        simd: S,
        planes: &[Plane],
        bits: usize,
        lanes: Plane,
    ) -> Plane {
        match bits {
            1 => self.search::<S, 1, true>(simd, [planes; 2], 1, lanes).canonical,
            bits => self.search::<S, 0, true>(simd, [planes; 2], bits, lanes).canonical,
        }
    }

    #[inline(always)]
    fn search<S: Simd, const BITS: usize, const RIGID: bool>(
        &mut self,
        simd: S,
        [rivals, own]: [&[Plane]; 2],
        bits: usize,
        lanes: Plane,
    ) -> Verdict {
        let (Self { tables, path }, bits) = (self, if BITS == 0 { bits } else { BITS });
        let (rival, own) =
            (|at: usize| &rivals[at * bits..][..bits], |at: usize| &own[at * bits..][..bits]);
        let (mut beaten, mut tied) = (u64x8::splat(simd, 0), lanes.load(simd));
        for position in 0..tables.steps.first().map_or(tables.degree, |step| step.point) {
            tied = compare(simd, rival(position), own(position), tied, &mut beaten);
        }
        // A lane that ties to the end has an image equal to its own vector, and so none greater
        // that the plain test has not seen.
        let (mut open, mut depth, mut branch, mut branches) = (tied, 0, 0, 0);
        let mut met = u64x8::splat(simd, 0);
        let most = BRANCHES + BRANCHES_PER_LANE * u64::from(lanes.count());
        while let Some(step) = tables.steps.get(depth).filter(|_| branches < most) {
            if branch == step.orbit.list.len() || is_empty(tied) {
                let Some(parent) = depth.checked_sub(1) else { break };
                (depth, branch, tied) = (parent, path[parent].2, path[parent].1.load(simd) & open);
                continue;
            }
            let [node, child, ..] = &mut path[depth..] else { unreachable!("a level has a child") };
            let source = node.0.at(step.orbit.list[branch].into());
            let mut equal = compare(simd, rival(source), own(step.point), tied, &mut beaten);
            (branch, branches) = (branch + 1, branches + 1);
            if is_empty(equal) {
                continue;
            }
            let transversal = tables.branch(step, branch - 1);
            for position in step.point + 1..step.end {
                equal = compare(
                    simd,
                    rival(node.0.at(transversal.at(position))),
                    own(position),
                    equal,
                    &mut beaten,
                );
                if (position - step.point).is_multiple_of(4) && is_empty(equal) {
                    break;
                }
            }
            if RIGID && step.end == tables.degree {
                // The first tie to the end is the identity's, and any other is an automorphism.
                beaten |= equal & met;
                (met, equal) = (met | equal, u64x8::splat(simd, 0));
            }
            open &= !if step.end == tables.degree { beaten | equal } else { beaten };
            (equal, tied) = (equal & open, tied & open);
            if !is_empty(equal) {
                (node.1, node.2) = (Plane::of(tied), branch);
                child.0.gather_from(simd, &node.0, transversal, step.end);
                (depth, branch, tied) = (depth + 1, 0, equal);
            }
        }
        let undecided = if branches < most { u64x8::splat(simd, 0) } else { open & !beaten };
        let canonical = Plane::of(lanes.load(simd) & !(beaten | undecided));
        Verdict { canonical, undecided: Plane::of(undecided), branches }
    }
}
