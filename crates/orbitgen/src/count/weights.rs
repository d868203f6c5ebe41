//! The monomial that each value of each point contributes to a generating function.
//!
//! The first variable counts the sum above the lower bounds, if the sum matters. Each content has a
//! variable for each of its values but the most frequent, whose count the others imply.

use super::series::{Series, Space};
use crate::constraint::domain::Domain;
use crate::error::{Result, past_limit};
use crate::limits;

/// Consecutive values of one point. Their cells are consecutive too if the sum is counted, and
/// otherwise all the same.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub first: u64,
    pub length: u64,
    pub cell: usize,
}

pub(crate) struct Weights<'a> {
    domain: &'a Domain,
    pub space: Space,
    pub counts_sum: bool,
    /// For each content, the cell of each value's variable; 0 for the implied one.
    variables: Vec<Vec<usize>>,
    /// The cell where all contents are met, at the least sum.
    contents_cell: usize,
    /// A bound on the memory of one series.
    series_bytes: f64,
}

impl<'a> Weights<'a> {
    /// The domain must be finite, and not evidently empty.
    pub fn new(domain: &'a Domain, counts_sum: bool) -> Result<Self> {
        let spare = domain.sums.1 - domain.base_sum();
        let mut sizes =
            Vec::from_iter(counts_sum.then(|| usize::try_from(spare + 1).unwrap_or(usize::MAX)));
        let (mut variables, mut contents_cell) = (Vec::new(), 0usize);
        for content in &domain.contents {
            let implied = (0..content.counts.len()).max_by_key(|&value| content.counts[value]);
            let mut cells = vec![0; content.counts.len()];
            for (value, &count) in content
                .counts
                .iter()
                .enumerate()
                .filter(|&(value, &count)| count > 0 && Some(value) != implied)
            {
                cells[value] = sizes.iter().fold(1usize, |cells, &size| cells.saturating_mul(size));
                contents_cell = contents_cell.saturating_add(cells[value].saturating_mul(count));
                sizes.push(count + 1);
            }
            variables.push(cells);
        }
        sizes.extend(sizes.is_empty().then_some(1));
        let choices = |(index, values): (usize, &crate::constraint::values::Values)| {
            (values.high - values.low).min(spare / (index as u64 + 1) + 1).saturating_add(1)
        };
        let bits: f64 = domain
            .values
            .iter()
            .enumerate()
            .map(|point| f64::from(choices(point).ilog2() + 1))
            .sum();
        let series_bytes =
            sizes.iter().map(|&size| size as f64).product::<f64>() * (bits / 8.0 + 40.0);
        let weights = Self {
            domain,
            space: Space { sizes },
            counts_sum,
            variables,
            contents_cell,
            series_bytes,
        };
        weights.check_memory(6).map(|()| weights)
    }

    /// Refuses to hold this many series at once, if they would be too large.
    pub fn check_memory(&self, series: usize) -> Result<()> {
        if self.series_bytes * series as f64 > limits::SERIES_BYTES as f64 {
            past_limit!(
                "the generating functions would need more than {} MB, which is the limit: ask for a smaller sum, or a content with fewer values",
                limits::SERIES_BYTES >> 20
            );
        }
        Ok(())
    }

    /// The sums that the domain allows, each with its cell. Without a sum variable, there is one.
    pub fn targets(&self) -> impl Iterator<Item = (u64, usize)> {
        let (base, (least, greatest)) = (self.domain.base_sum(), self.domain.sums);
        (least..=if self.counts_sum { greatest } else { least }).map(move |sum| {
            (sum, self.contents_cell + if self.counts_sum { (sum - base) as usize } else { 0 })
        })
    }

    pub fn runs(&self, point: usize) -> Vec<Run> {
        let values = &self.domain.values[point];
        let contents = self.domain.contents.iter().zip(&self.variables);
        let variables: Vec<&Vec<usize>> = contents
            .filter(|(content, _)| content.points.binary_search(&point).is_ok())
            .map(|(_, cells)| cells)
            .collect();
        let highest =
            if self.counts_sum { values.low + self.space.sizes[0] as u64 - 1 } else { values.high };
        let run = |first: u64, last: u64| {
            let by_content: usize = variables.iter().map(|cells| cells[first as usize]).sum();
            Run {
                first,
                length: last - first + 1,
                cell: by_content + if self.counts_sum { (first - values.low) as usize } else { 0 },
            }
        };
        let intervals = values
            .intervals()
            .into_iter()
            .filter(|&(low, _)| low <= highest)
            .map(|(low, high)| (low, high.min(highest)));
        if variables.is_empty() {
            intervals.map(|(low, high)| run(low, high)).collect()
        } else {
            intervals.flat_map(|(low, high)| low..=high).map(|value| run(value, value)).collect()
        }
    }

    /// `series` times a point's own series, with each variable of that raised to `power`.
    pub fn times_runs(&self, mut series: Series, runs: &[Run], power: usize) -> Series {
        let space = &self.space;
        let spread = |series: &mut Series, run: &Run| {
            if self.counts_sum {
                space.accumulate(series, power);
                space.difference(series, run.length as usize * power);
            } else {
                series.iter_mut().for_each(|coefficient| *coefficient *= run.length);
            }
        };
        if let [run @ Run { cell: 0, .. }] = runs {
            spread(&mut series, run);
            return series;
        }
        let mut product = space.zero();
        for run in runs {
            let long = (run.length > 1).then(|| {
                let mut long = series.clone();
                spread(&mut long, run);
                long
            });
            space.shifted(
                &mut product,
                long.as_ref().unwrap_or(&series),
                run.cell,
                power,
                |target, source| *target += source,
            );
        }
        product
    }
}
