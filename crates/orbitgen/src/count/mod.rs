//! Counting and sampling orbits without listing them.

mod content;
mod cosets;
mod cycle_index;
mod cycle_types;
mod dixon_wilf;
mod induced;
mod molien;
mod sample;
pub(crate) mod series;
mod shape;
mod tally;
mod weights;

pub use cycle_index::CycleIndex;
pub use sample::Sampling;

use crate::generate::domain::Content;
use crate::{Batch, Control, Error, Result, Vectors};
use num_bigint::BigUint;
use num_traits::Zero;
use shape::Placed;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use tally::Counter;
use weights::Weights;

/// Up to this sum there are few orbits under a large group, however hard its cycle index is.
const SUM_QUICKER_TO_WALK: u64 = 3;
/// Up to this sum, a walk is still a fair substitute for a count that is past a limit.
const SUM_STILL_WALKABLE: u64 = 8;

/// The work on Molien's fraction grows as the fourth power of the degree.
const MOST_POINTS_OF_A_LARGE_SUM: usize = 128;
/// Past this many coefficients, a single content is counted from the cycle index.
const MOST_CELLS_FOR_ONE_CONTENT: usize = 1000;

impl Vectors {
    /// The exact number of vectors, by Pólya's theorem where that applies.
    ///
    /// ```
    /// use orbitgen::{Constraints, Control, Group};
    ///
    /// let graphs = Group::parse("graphs:12")?.vectors(&Constraints::new().max_part(1))?;
    /// assert_eq!(graphs.count(&Control::new())?, 165_091_172_592u64.into());
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn count(&self, control: &Control) -> Result<BigUint> {
        self.check_finite()?;
        let by_formula = if self.is_quicker_to_walk() {
            None
        } else {
            self.unless_walkable(self.count_by_formula(control))?.flatten()
        };
        by_formula.map_or_else(|| self.count_by_walking(control).map(BigUint::from), Ok)
    }

    /// The count, or `None` if only a walk can find it: under a filter, in a shard, after a
    /// vector, or where the group moves one content onto another.
    pub fn count_by_formula(&self, control: &Control) -> Result<Option<BigUint>> {
        self.check_finite()?;
        if !self.has_formula() {
            return Ok(None);
        }
        if let Some(content) = self.only_content_with_many_values() {
            match self.group.restricted(&content.points)?.cycle_index(control) {
                Err(Error::Limit(_)) => {}
                index => {
                    return content::orbits_with_content(&index?, &content.counts, control)
                        .map(Some);
                }
            }
        }
        if let Some(free) = self.points_of_a_large_sum() {
            let (base, (least, greatest)) = (self.domain.base_sum(), self.domain.sums);
            return self
                .group
                .restricted(&free)?
                .count_large_sums((least - base, greatest - base), control)
                .map(Some);
        }
        Ok(Some(
            self.polya_by_sum(self.domain.sums_matter, control)?
                .into_iter()
                .map(|(_, count)| count)
                .sum(),
        ))
    }

    /// The count for each sum that occurs, by increasing sum.
    pub fn count_by_sum(&self, control: &Control) -> Result<Vec<(u64, BigUint)>> {
        self.check_finite()?;
        let mut counts = if self.domain.sums.0 == self.domain.sums.1 {
            vec![(self.domain.sums.0, self.count(control)?)]
        } else if self.has_formula()
            && !self.is_quicker_to_walk()
            && let Some(counts) = self.unless_walkable(self.polya_by_sum(true, control))?
        {
            counts
        } else {
            self.count_by_sum_by_walking(control)?
                .into_iter()
                .map(|(sum, count)| (sum, count.into()))
                .collect()
        };
        counts.retain(|(_, count)| !count.is_zero());
        Ok(counts)
    }

    /// The same, found by visiting every vector.
    pub fn count_by_sum_by_walking(&self, control: &Control) -> Result<Vec<(u64, u64)>> {
        let mut counts = BTreeMap::new();
        let sums = |batch: Batch<'_>| {
            batch
                .vectors()
                .map(|vector| vector.into_iter().map(u64::from).sum())
                .collect::<Vec<u64>>()
        };
        self.for_each_batch(self.walking_order()?, control, sums, |sums| {
            sums.chunk_by(|first, second| first == second)
                .for_each(|run| *counts.entry(run[0]).or_default() += run.len() as u64);
            ControlFlow::Continue(())
        })?;
        Ok(counts.into_iter().collect())
    }

    fn has_formula(&self) -> bool {
        let stays = |points: &[usize]| {
            self.group.generators().iter().all(|each| {
                points.iter().all(|&point| points.binary_search(&each.at(point)).is_ok())
            })
        };
        !self.is_filtered
            && !self.is_part()
            && self.after.is_none()
            && self.domain.contents.iter().all(|content| stays(&content.points))
    }

    fn spare_sum(&self) -> u64 {
        self.domain.sums.1.saturating_sub(self.domain.base_sum())
    }

    fn is_quicker_to_walk(&self) -> bool {
        self.spare_sum() <= SUM_QUICKER_TO_WALK
            && self.group.order().bits() > 24
            && self.group.orbits().len() <= 4
    }

    fn unless_walkable<T>(&self, counted: Result<T>) -> Result<Option<T>> {
        match counted {
            Err(Error::Limit(_)) if self.spare_sum() <= SUM_STILL_WALKABLE => Ok(None),
            other => other.map(Some),
        }
    }

    /// The content, if nothing else constrains its points and all other points are fixed.
    fn only_content_with_many_values(&self) -> Option<&Content> {
        let ([content], values) = (&self.domain.contents[..], &self.domain.values) else {
            return None;
        };
        let own = content.values();
        let cells =
            content.counts.iter().fold(1usize, |cells, count| cells.saturating_mul(count + 1))
                / (content.counts.iter().max()? + 1);
        let free = (0..values.len()).filter(|&point| values[point].low < values[point].high);
        let is_alone = free.eq(content.points.iter().copied())
            && content
                .points
                .iter()
                .all(|&point| own.iter().all(|&value| values[point].contains(value.into())));
        (is_alone
            && !self.domain.is_evidently_empty()
            && own.len() > 2
            && cells > MOST_CELLS_FOR_ONE_CONTENT)
            .then_some(content)
    }

    /// The points that are not fixed, if only the sum bounds them and it dwarfs Molien's fraction.
    fn points_of_a_large_sum(&self) -> Option<Vec<usize>> {
        let (values, spare) = (&self.domain.values, self.spare_sum());
        let free: Vec<usize> =
            (0..values.len()).filter(|&point| values[point].low < values[point].high).collect();
        let is_unbounded = |&point: &usize| {
            values[point].list.is_none() && values[point].high - values[point].low >= spare
        };
        (free.len() <= MOST_POINTS_OF_A_LARGE_SUM
            && spare > 1000 + 40 * (free.len() as u64).pow(2)
            && self.domain.contents.is_empty()
            && free.iter().all(is_unbounded))
        .then_some(free)
    }

    /// Without `counts_sum` there is one total, filed under the least sum.
    pub(crate) fn polya_by_sum(
        &self,
        counts_sum: bool,
        control: &Control,
    ) -> Result<Vec<(u64, BigUint)>> {
        if self.domain.is_evidently_empty() {
            return Ok(Vec::new());
        }
        let counter = Counter {
            weights: Weights::new(&self.domain, counts_sum)?,
            control,
            is_for_sampling: false,
        };
        let tally = counter.tally(&Placed::of(&self.group, control)?.shape)?;
        let series = counter.series(&tally);
        Ok(counter.weights.targets().map(|(sum, cell)| (sum, series[cell].clone())).collect())
    }
}
