//! All systems of blocks of a transitive Galois group, which are the subfields of the field of one root.
//!
//! The Frobenius element permutes the blocks. So the blocks of one of its orbits, say r of them, fill some of its cycles,
//! and each takes every r-th point of those (Klüners). All such partitions are listed, and each is tested as the set of
//! the pairs that lie in a block.

use super::Descent;
use super::traces::{Traces, vanishes};
use crate::group::action::Action;
use crate::group::term::Term;
use crate::group::{Set, orbit};
use crate::result::Evidence;
use orbitgen::{Control, Result};

impl Descent<'_> {
    /// The action must have no points but the roots.
    pub(super) fn preserve_blocks(&mut self, action: &mut Action) -> Result<()> {
        let count = action.variables;
        let sizes = Vec::from_iter((2..count).filter(|size| count.is_multiple_of(*size)));
        if sizes.is_empty() {
            return Ok(());
        }
        self.control.set_stage("finding the subfields".into());
        let mut traces = Traces::new(self.roots, action, (0..count).collect(), 2, self.control)?;
        let row = |later: usize| {
            Vec::from_iter(
                (0..later).map(|earlier| traces.rough.weight(Term::of_set(&[earlier, later]))),
            )
        };
        let weights = Vec::from_iter((0..count).map(row));
        let cycles = action.carried[0].cycles();
        for size in sizes {
            let mut search = Search {
                cycles: &cycles,
                weights: &weights,
                size,
                points: Vec::new(),
                found: Vec::new(),
                control: self.control,
            };
            search.start_block((1 << cycles.len()) - 1, 0)?;
            for points in search.found {
                let pairs = points.chunks(size).flat_map(|block| {
                    (0..size).flat_map(move |later| {
                        (0..later).map(move |earlier| [block[earlier], block[later]])
                    })
                });
                let family = Set::from_iter(
                    pairs.flat_map(|pair| orbit(Term::of_set(&pair), &action.carried, Term::moved)),
                );
                self.preserve(action, &family, &mut traces, Evidence::Subfield)?;
            }
        }
        Ok(())
    }
}

struct Search<'a> {
    cycles: &'a [Vec<usize>],
    /// For each root, the weight of its pair with each earlier root.
    weights: &'a [Vec<u128>],
    /// The size of a block.
    size: usize,
    /// One block from each orbit so far, one after the other. The last may be incomplete.
    points: Vec<usize>,
    found: Vec<Vec<usize>>,
    control: &'a Control,
}

impl Search<'_> {
    /// On entry the blocks so far are complete, their images fill the cycles that are not in `unused`, and `sum` is the
    /// weight of all pairs in those. The next block holds the first point of the first unused cycle.
    fn start_block(&mut self, unused: u32, sum: u128) -> Result<()> {
        if unused == 0 {
            if vanishes(sum) {
                self.found.push(self.points.clone());
            }
            return Ok(());
        }
        self.control.check()?;
        let first = unused.trailing_zeros() as usize;
        (1..=self.cycles[first].len())
            .try_for_each(|period| self.add((first, 0, period), unused, sum))
    }

    /// Adds to the last block every `period`-th point of a cycle from `offset` on, if they fit, and goes on from there.
    fn add(
        &mut self,
        (number, offset, period): (usize, usize, usize),
        unused: u32,
        mut sum: u128,
    ) -> Result<()> {
        let (cycle, before) = (&self.cycles[number], self.points.len());
        let start = before - before % self.size;
        if cycle.len() % period != 0 || before - start + cycle.len() / period > self.size {
            return Ok(());
        }
        for &point in cycle[offset..].iter().step_by(period) {
            for &other in &self.points[start..] {
                sum = sum.wrapping_add(
                    self.weights[point.max(other)][point.min(other)].wrapping_mul(period as u128),
                );
            }
            self.points.push(point);
        }
        let unused = unused & !(1 << number);
        if self.points.len() - start == self.size {
            self.start_block(unused, sum)?;
        } else {
            for next in (number + 1..self.cycles.len()).filter(|next| unused >> next & 1 == 1) {
                (0..period).try_for_each(|offset| self.add((next, offset, period), unused, sum))?;
            }
        }
        self.points.truncate(before);
        Ok(())
    }
}
