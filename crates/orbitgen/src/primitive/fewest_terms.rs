//! A primitive invariant with the fewest terms: a cheapest set of orbits whose stabilisers meet in G.
//!
//! A monomial may be replaced by one whose blocks of equal exponents are the orbits of its own
//! stabiliser: its orbit keeps its size, and the orbit's stabiliser can only shrink. So only such
//! closed partitions are candidates, and splitting a block and closing again reaches them all.

use super::orbit_stabilizer::orbit_stabilizer;
use crate::canon::{any, form};
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::run::iter;
use crate::run::vectors::Order;
use crate::sorting::Sorting;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Up to this degree the search always runs to its end.
const LARGEST_DEGREE_WITHOUT_BUDGET: usize = 8;
/// Beyond it, the search stops after this much work, counted in stabilisers of vectors.
const BUDGET: u64 = 300_000;

struct Candidate {
    monomial: Vec<u32>,
    size: BigUint,
    stabilizer: Group,
}

pub(crate) struct Search<'a> {
    group: &'a Group,
    control: &'a Control,
    budget: u64,
    pub is_complete: bool,
    pub best: Vec<Vec<u32>>,
    best_size: BigUint,
}

/// Exponent 0 on the largest block, 1 on the next, and so on.
fn cheapest_monomial(degree: usize, mut blocks: Vec<Vec<usize>>) -> Vec<u32> {
    blocks.reverse();
    blocks.order_by_key(|block| std::cmp::Reverse(block.len()));
    crate::group::partition::class_indices(degree, &blocks)
        .into_iter()
        .map(|exponent| exponent as u32)
        .collect()
}

impl<'a> Search<'a> {
    /// Improves on `known`, a set of orbits that does the job.
    pub fn run(
        group: &'a Group,
        overgroup: &Group,
        known: Vec<Vec<u32>>,
        control: &'a Control,
    ) -> Result<Self> {
        let budget =
            if group.degree() <= LARGEST_DEGREE_WITHOUT_BUDGET { u64::MAX } else { BUDGET };
        let best_size =
            known.iter().map(|monomial| any::orbit_size(group, monomial)).sum::<Result<_>>()?;
        let mut search = Self { group, control, budget, is_complete: true, best: known, best_size };
        if search.best_size > group.order() {
            // A monomial with distinct exponents always does the job.
            (search.best, search.best_size) = (
                vec![form::canonical(group, &Vec::from_iter(0..group.degree() as u32))?],
                group.order(),
            );
        }
        if !super::least_degree::is_alternating(group) {
            let candidates = search.candidates(overgroup)?;
            search.budget = budget;
            search.cover(
                overgroup,
                &Vec::from_iter(&candidates),
                &mut Vec::new(),
                &BigUint::ZERO,
            )?;
        }
        Ok(search)
    }

    fn spend(&mut self, work: u64) -> Result<bool> {
        self.budget = self.budget.saturating_sub(work * (1 + self.group.degree() as u64 / 32));
        self.is_complete &= self.budget > 0;
        self.control.check().map(|()| self.budget > 0)
    }

    /// The orbits smaller than the best total, by size, without those that a smaller one makes useless.
    fn candidates(&mut self, overgroup: &Group) -> Result<Vec<Candidate>> {
        let (group, degree) = (self.group, self.group.degree());
        let mut pending =
            BTreeSet::from([(BigUint::from(1u8), cheapest_monomial(degree, group.orbits()))]);
        let (mut seen, mut kept): (_, Vec<Candidate>) = (FxHashSet::default(), Vec::new());
        while let Some((size, monomial)) =
            pending.pop_first().filter(|(size, _)| *size < self.best_size)
        {
            self.control
                .set_stage(format!("orbits of size {size}; the best total is {}", self.best_size));
            if !self.spend(10 + u64::try_from(&size).unwrap_or(BUDGET).min(BUDGET) / 8)? {
                break;
            }
            let stabilizer = orbit_stabilizer(group, &monomial, overgroup, self.control)?;
            if stabilizer.order() == group.order() {
                (self.best, self.best_size) = (vec![monomial], size);
                break;
            }
            let fixer = form::stabilizer(group, &monomial)?;
            for block in fixer.orbits().iter().filter(|block| block.len() > 1) {
                let bounds: Vec<u32> =
                    (0..degree).map(|point| block.contains(&point).into()).collect();
                for part in iter::of(
                    &fixer,
                    &Constraints::new().upper(&bounds).sums(1..=block.len() as u64 / 2),
                    Order::Graded,
                )? {
                    if !self.spend(1)? {
                        break;
                    }
                    let smaller = form::stabilizer(&fixer, &part)?;
                    let finer =
                        form::canonical(group, &cheapest_monomial(degree, smaller.orbits()))?;
                    pending.extend(
                        seen.insert(finer.clone())
                            .then(|| (group.order() / smaller.order(), finer)),
                    );
                }
            }
            let is_within =
                |small: &Group| small.generators().iter().all(|each| stabilizer.contains(each));
            if !is_within(overgroup) && !kept.iter().any(|other| is_within(&other.stabilizer)) {
                kept.push(Candidate { monomial, size, stabilizer });
            }
        }
        Ok(kept)
    }

    /// Branch and bound. Some orbit must remove a given element of what remains.
    fn cover(
        &mut self,
        remaining: &Group,
        candidates: &[&Candidate],
        chosen: &mut Vec<Vec<u32>>,
        total: &BigUint,
    ) -> Result<()> {
        let removers = |element: &&crate::perm::Perm| {
            candidates.iter().filter(|each| !each.stabilizer.contains(element)).count()
        };
        let Some(element) = remaining
            .generators()
            .iter()
            .filter(|each| !self.group.contains(each))
            .min_by_key(removers)
        else {
            (self.best, self.best_size) = (chosen.clone(), total.clone());
            return Ok(());
        };
        let mut others = candidates.to_vec();
        for candidate in candidates.iter().filter(|each| !each.stabilizer.contains(element)) {
            let total = total + &candidate.size;
            if total >= self.best_size
                || !self.spend(10 + u64::try_from(&candidate.size).unwrap_or(BUDGET) / 8)?
            {
                break;
            }
            others.retain(|other| !std::ptr::eq(*other, *candidate));
            let affordable: Vec<&Candidate> = others
                .iter()
                .copied()
                .filter(|other| &total + &other.size < self.best_size)
                .collect();
            chosen.push(candidate.monomial.clone());
            self.cover(
                &orbit_stabilizer(self.group, &candidate.monomial, remaining, self.control)?,
                &affordable,
                chosen,
                &total,
            )?;
            chosen.pop();
        }
        Ok(())
    }
}
