//! A test for vectors that start with a run of their greatest value, under highly transitive groups.
//!
//! The plain search tries every ordering of the points that fill the run. Let H be the stabiliser
//! of the run as a set. Here each coset gH is reached once, by its least element, and is then
//! searched with a chain of H on the later positions, which is where images differ.
//!
//! ```text
//! the levels are the group's within the run, then H's after it; search them depth first:
//!     within the run: follow a branch only if it brings the run's value, and its element can
//!         still be the least of its coset
//!     after the run: follow a branch while the image ties; a greater image ends the test
//!     an automorphism in a coset other than H shows that it repeats H: leave that coset
//! ```
//!
//! On entry the vector starts with `length` copies of its greatest entry, and the degree is at
//! most 64. On entry to a node, its image equals the vector before the level's point.

use super::tables::{Step, Tables};
use crate::canon::form;
use crate::control::poll_at;
use crate::error::Result;
use crate::group::Group;
use crate::group::chain::{Chain, Proof};
use crate::kernel::row::Row;
use crate::kernel::{Kernel, dispatch};
use crate::perm::Perm;
use crate::strategy::Strategy;
use fearless_simd::Simd;

use std::cmp::Ordering;
use std::sync::Arc;

/// A run that fewer orderings fill is left to the plain search.
const FEWEST_ORDERINGS: f64 = 20.0;
/// A longer run also leaves less to search in each coset: about this much less for each point.
const GAIN_PER_POINT: f64 = 8.0;

pub(crate) struct LeadingRun<R> {
    length: usize,
    /// How much smaller than the plain search this one is, roughly.
    pub gain: f64,
    /// The group's levels within the run, and then H's after it.
    outer: (Arc<Tables<R>>, usize),
    inner: Arc<Tables<R>>,
    /// In the least element of a coset, each position of the run has a greater image than this earlier one.
    floors: Vec<Option<usize>>,
    /// For each position of the run, how many later ones must so have a greater image.
    above: Vec<usize>,
}

impl<R: Row> LeadingRun<R> {
    pub fn new(chain: &Arc<Chain>, length: usize) -> Result<Option<Self>> {
        let degree = chain.degree;
        let stabilizer = form::stabilizer(
            &Group::from_chain(chain),
            &Vec::from_iter((0..degree).map(|point| u32::from(point < length))),
        )?;
        let (mut floors, mut above, mut orderings) = (vec![None; length], vec![0; length], 1.0);
        for level in stabilizer.chain.levels.iter().take_while(|level| level.point < length) {
            level.orbit[1..]
                .iter()
                .for_each(|&later| floors[usize::from(later)] = Some(level.point));
            above[level.point] = level.orbit.len() - 1;
            orderings *= level.orbit.len() as f64;
        }
        let after_run = |each: &Perm| {
            Perm::from_fn(degree, |point| if point < length { point } else { each.at(point) })
        };
        let inner = Chain::new(
            degree,
            &Vec::from_iter(stabilizer.generators().iter().map(after_run)),
            Proof::Full,
        )?;
        let outer =
            (Tables::new(chain), chain.levels.partition_point(|level| level.point < length));
        let gain = orderings * GAIN_PER_POINT.powi(length as i32);
        Ok((orderings >= FEWEST_ORDERINGS).then(|| Self {
            length,
            gain,
            outer,
            inner: Tables::new(&Arc::new(inner)),
            floors,
            above,
        }))
    }

    /// The images that the point of `step` may have in the least element of a coset, as a set of bits.
    #[inline(always)]
    fn possible_images(
        &self,
        step: &Step<R>,
        image: &R,
        element: &R,
        value: usize,
        mut cursor: u64,
    ) -> u64 {
        let mut images = 0u64;
        while let Some(branch) = image.next_equal(&step.orbit, value, &mut cursor) {
            images |= 1 << element.at(step.orbit.list[branch].into());
        }
        for _ in 0..self.above[step.point] {
            images &= u64::MAX >> 1 >> images.leading_zeros().min(63);
        }
        images & self.floors[step.point].map_or(u64::MAX, |floor| u64::MAX << element.at(floor))
    }

    /// Whether `vector` is canonical; `None` if `nodes` reaches `budget` first.
    pub fn test(&self, kernel: Kernel, vector: &R, nodes: &mut u64, budget: u64) -> Option<bool> {
        dispatch!(kernel.level, |simd| self.search(simd, vector, nodes, budget))
    }

    #[inline(always)]
    fn search<S: Simd>(&self, simd: S, vector: &R, nodes: &mut u64, budget: u64) -> Option<bool> {
        let (outer, cosets) = (&*self.outer.0, self.outer.1);
        debug_assert!(outer.degree <= 64);
        debug_assert!((0..outer.degree).all(|position| vector.at(position) <= vector.at(0)));
        debug_assert!((0..self.length).all(|position| vector.at(position) == vector.at(0)));
        Strategy::LeadingRun.ran();
        let outer_steps = outer.steps[..cosets].iter().map(|step| (outer, step));
        let steps: Vec<(&Tables<R>, &Step<R>)> =
            outer_steps.chain(self.inner.steps.iter().map(|step| (&*self.inner, step))).collect();
        let mut path = vec![(vector.clone(), outer.identity.clone(), 0, 0); steps.len() + 1];
        let (mut depth, mut is_entering, mut is_first_coset) = (0, true, true);
        let is_only_coset =
            (self.length..outer.degree).all(|position| vector.at(position) < vector.at(0));
        while *nodes < budget {
            let (tables, step) = steps[depth];
            let [(image, element, cursor, possible), child, ..] = &mut path[depth..] else {
                unreachable!("a level has a child")
            };
            let value = vector.at(step.point);
            if std::mem::take(&mut is_entering) {
                debug_assert!(image.first_difference(simd, vector) >= step.point);
                let greatest;
                (greatest, *cursor) = image.scan(simd, &step.orbit, value);
                if greatest == Ordering::Greater {
                    return Some(false);
                }
                if depth < cosets {
                    *possible = self.possible_images(step, image, element, value, *cursor);
                }
            }
            let end = steps.get(depth + 1).map_or(outer.degree, |(_, next)| next.point);
            while let Some(branch) = image.next_equal(&step.orbit, value, cursor) {
                if depth < cosets
                    && *possible >> element.at(step.orbit.list[branch].into()) & 1 == 0
                {
                    continue;
                }
                let transversal = tables.branch(step, branch);
                *nodes += 1;
                poll_at(*nodes);
                if depth < cosets {
                    child.1.gather(simd, element, transversal);
                    let is_least = |position: usize| {
                        self.floors[position]
                            .is_none_or(|floor| child.1.at(floor) < child.1.at(position))
                    };
                    if !(step.point + 1..end.min(self.length)).all(is_least) {
                        continue;
                    }
                }
                child.0.gather(simd, image, transversal);
                let difference = child.0.first_difference(simd, vector);
                if difference < end && child.0.at(difference) > vector.at(difference) {
                    return Some(false);
                }
                if difference >= outer.degree && !is_first_coset && depth + 1 >= cosets {
                    // The coset holds an automorphism, so it repeats the first.
                    if depth >= cosets {
                        depth = cosets;
                        break;
                    }
                } else if difference >= end && depth + 1 < steps.len() {
                    is_entering = true;
                    break;
                }
            }
            if is_entering {
                depth += 1;
            } else {
                is_first_coset &= depth > cosets;
                if is_only_coset && !is_first_coset {
                    return Some(true);
                }
                let Some(parent) = depth.checked_sub(1) else { return Some(true) };
                depth = parent;
            }
        }
        None
    }
}
