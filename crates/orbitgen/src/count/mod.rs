//! Counting and sampling orbits without listing them.

mod burnside;
mod classes;
pub(crate) mod content;
mod cosets;
pub(crate) mod cycle_index;
mod cycle_types;
mod de_bruijn;
mod dixon_wilf;
mod grid;
mod induced;
mod layered;
pub(crate) mod molien;
pub(crate) mod sample;
pub(crate) mod series;
pub(crate) mod shape;
mod sharing;
mod tally;
mod weights;

use crate::constraint::contents::Content;
use crate::constraint::domain::Domain;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::generate::batch::Batch;
use crate::generate::{Vectors, listing};
use crate::group::valued::Valued;
use crate::strategy::Strategy;
use burnside::Burnside;
use num_bigint::BigUint;
use num_traits::Zero;
use shape::Placed;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Duration;
use tally::Counter;
use weights::Weights;

/// With more orbits than this, a walk has no chance against the formula.
const WALKABLE_BITS: u64 = 28;
const FIRST_BUDGET: Duration = Duration::from_millis(60);
/// A walk gets this long to stand in for a formula that is past a limit.
const LAST_BUDGET: Duration = Duration::from_millis(500);
/// Up to this sum, a walk is still a fair substitute for a count that is past a limit.
const SUM_STILL_WALKABLE: u64 = 8;

/// The work on Molien's fraction grows as the fourth power of the degree.
const MOST_POINTS_OF_A_LARGE_SUM: usize = 128;
/// Past this many coefficients, a single content is counted from the cycle index.
const MOST_CELLS_FOR_ONE_CONTENT: usize = 1000;

pub(crate) fn count(vectors: &Vectors, control: &Control) -> Result<BigUint> {
    vectors.check_finite()?;
    let walk = |control: &Control| listing::count_by_walking(vectors, control).map(BigUint::from);
    vectors.by_formula_or_walk(control, |control| count_by_formula(vectors, control), walk)
}

pub(crate) fn count_by_formula(vectors: &Vectors, control: &Control) -> Result<Option<BigUint>> {
    vectors.check_finite()?;
    if !vectors.has_formula() {
        return Ok(None);
    }
    if let Some(valued) = &vectors.group.valued {
        return control.watch(|| vectors.count_with_values(valued, control)).map(Some);
    }
    if let Some(content) = vectors.only_content_with_many_values() {
        match cycle_index::cycle_index(&vectors.group.restricted(&content.points)?, control) {
            Err(Error::Limit(_)) => {}
            index => {
                Strategy::OneContent.ran();
                return content::orbits_with_content(&index?, &content.counts, control).map(Some);
            }
        }
    }
    if let Some(free) = vectors.points_of_a_large_sum() {
        Strategy::LargeSum.ran();
        let (base, (least, greatest)) = (vectors.domain.base_sum(), vectors.domain.sums);
        return vectors
            .group
            .restricted(&free)?
            .count_large_sums((least - base, greatest - base), control)
            .map(Some);
    }
    Ok(Some(
        vectors
            .polya_by_sum(vectors.domain.sums_matter, control)?
            .into_iter()
            .map(|(_, count)| count)
            .sum(),
    ))
}

pub(crate) fn count_by_sum(vectors: &Vectors, control: &Control) -> Result<Vec<(u64, BigUint)>> {
    vectors.check_finite()?;
    let mut counts = if vectors.domain.sums.0 == vectors.domain.sums.1 {
        vec![(vectors.domain.sums.0, count(vectors, control)?)]
    } else {
        let has_formula = vectors.group.valued.is_none() && vectors.has_formula();
        let formula = |control: &Control| {
            has_formula.then(|| vectors.polya_by_sum(true, control)).transpose()
        };
        let walk = |control: &Control| {
            Ok(count_by_sum_by_walking(vectors, control)?
                .into_iter()
                .map(|(sum, count)| (sum, count.into()))
                .collect())
        };
        vectors.by_formula_or_walk(control, formula, walk)?
    };
    counts.retain(|(_, count)| !count.is_zero());
    Ok(counts)
}

pub(crate) fn count_by_sum_by_walking(
    vectors: &Vectors,
    control: &Control,
) -> Result<Vec<(u64, u64)>> {
    let mut counts = BTreeMap::new();
    let sums = |batch: Batch<'_>| {
        batch.vectors().map(|vector| vector.into_iter().map(u64::from).sum()).collect::<Vec<u64>>()
    };
    // Unless values move, all vectors of an orbit have the same sum.
    let walked = Vectors { is_any_form: vectors.group.valued.is_none(), ..vectors.clone() };
    listing::for_each_batch(&walked, vectors.walking_order()?, control, sums, |sums| {
        sums.chunk_by(|first, second| first == second)
            .for_each(|run| *counts.entry(run[0]).or_default() += run.len() as u64);
        ControlFlow::Continue(())
    })?;
    Ok(counts.into_iter().collect())
}

impl Vectors {
    fn has_formula(&self) -> bool {
        !self.is_filtered
            && !self.is_part()
            && self.after.is_none()
            && self.bookmark.is_none()
            && match self.group.valued {
                Some(_) => !self.domain.has_conditions(),
                None => self.domain.has_formula(&self.group),
            }
    }

    fn count_with_values(&self, valued: &Valued, control: &Control) -> Result<BigUint> {
        let Domain { values, contents, .. } = &self.domain;
        let is_plain = contents.is_empty() && values.windows(2).all(|pair| pair[0] == pair[1]);
        match valued.independent.as_ref().zip(values.first()) {
            _ if self.domain.is_evidently_empty() => Ok(BigUint::ZERO),
            Some((renamings, own)) if is_plain && Strategy::DeBruijn.is_chosen(true) => {
                Strategy::DeBruijn.ran();
                let allowed =
                    Vec::from_iter((0..valued.size).filter(|&value| own.contains(value as u64)));
                de_bruijn::count(&self.group.positions(), &renamings.restricted(&allowed)?, control)
            }
            _ => Burnside::new(valued, &self.domain)?.count(control),
        }
    }

    fn spare_sum(&self) -> u64 {
        self.domain.sums.1.saturating_sub(self.domain.base_sum())
    }

    /// Whether the orbits may be few enough to walk: a bound on the vectors, over the order.
    fn may_be_walkable(&self) -> bool {
        let (values, spare) = (&self.domain.values, self.spare_sum() as f64);
        let by_entries: f64 =
            values.iter().map(|each| ((each.high - each.low) as f64 + 1.0).log2()).sum();
        let by_sum: f64 = (1..=values.len()).map(|index| (spare / index as f64 + 1.0).log2()).sum();
        by_entries.min(by_sum) < (self.group.order().bits() + WALKABLE_BITS) as f64
    }

    /// Either may be far quicker, so they get growing budgets in turn. `formula` gives `None` if there is none.
    fn by_formula_or_walk<T>(
        &self,
        control: &Control,
        formula: impl Fn(&Control) -> Result<Option<T>>,
        walk: impl Fn(&Control) -> Result<T>,
    ) -> Result<T> {
        let is_race =
            self.has_formula() && !self.domain.is_evidently_empty() && self.may_be_walkable();
        let (mut budget, done) =
            (if is_race { FIRST_BUDGET } else { Duration::MAX }, control.done());
        loop {
            match control.within(budget, &formula) {
                Ok(Some(Some(counted))) => return Ok(counted),
                Ok(None) => {}
                Ok(Some(None)) => return walk(control),
                Err(Error::Limit(_)) if self.spare_sum() <= SUM_STILL_WALKABLE => {
                    return walk(control);
                }
                Err(error @ Error::Limit(_)) if is_race => {
                    return control.within(LAST_BUDGET, &walk).ok().flatten().ok_or(error);
                }
                Err(error) => return Err(error),
            }
            match control.within(budget, &walk) {
                Ok(Some(counted)) => return Ok(counted),
                // The formula may count entries that are too large to list.
                Err(Error::Limit(_)) => budget = Duration::MAX,
                outcome => budget = outcome.map(|_| budget.saturating_mul(4))?,
            }
            control.go_back_to(done);
        }
    }

    /// The content, if nothing else constrains its points and all other points are fixed.
    fn only_content(&self) -> Option<&Content> {
        let ([content], values) = (&self.domain.contents[..], &self.domain.values) else {
            return None;
        };
        let own = content.values();
        let free = (0..values.len()).filter(|&point| values[point].low < values[point].high);
        let is_alone = free.eq(content.points.iter().copied())
            && content
                .points
                .iter()
                .all(|&point| own.iter().all(|&value| values[point].contains(value.into())));
        (is_alone && !self.domain.is_evidently_empty() && own.len() > 2).then_some(content)
    }

    fn only_content_with_many_values(&self) -> Option<&Content> {
        let content = self.only_content()?;
        let cells =
            content.counts.iter().fold(1usize, |cells, count| cells.saturating_mul(count + 1))
                / (content.counts.iter().max()? + 1);
        Strategy::OneContent.is_chosen(cells > MOST_CELLS_FOR_ONE_CONTENT).then_some(content)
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
            && Strategy::LargeSum.is_chosen(spare > 1000 + 40 * (free.len() as u64).pow(2))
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
        let tally = counter.tally(&Placed::for_counting(&self.group, control)?.shape)?;
        let series = counter.series(&tally);
        Ok(counter.weights.targets().map(|(sum, cell)| (sum, series[cell].clone())).collect())
    }
}
