//! Pólya's theorem: the generating function of the orbits of a shape.

use super::cycle_types::CycleTypes;
use super::series::Series;
use super::shape::Shape;
use super::weights::{Run, Weights};
use crate::control::Control;
use crate::error::Result;
use num_bigint::BigUint;
use num_integer::Integer;
use std::borrow::Cow;
use std::rc::Rc;

/// A shape with the series of its orbits, and of its parts'.
pub(crate) enum Tally {
    Point(Vec<Run>),
    /// `multisets[k]` counts the multisets of k orbits of the part. It is only kept for sampling.
    Giant {
        series: Series,
        part: Box<Tally>,
        multisets: Vec<Series>,
        is_alternating: bool,
    },
    Permuted {
        series: Series,
        parts: Vec<Tally>,
        types: Rc<CycleTypes>,
    },
    Product {
        series: Series,
        parts: Vec<Tally>,
    },
}

pub(crate) struct Counter<'a> {
    pub weights: Weights<'a>,
    pub control: &'a Control,
    pub is_for_sampling: bool,
}

impl Counter<'_> {
    pub fn series<'t>(&self, tally: &'t Tally) -> Cow<'t, Series> {
        match tally {
            Tally::Point(runs) => {
                Cow::Owned(self.weights.times_runs(self.weights.space.one(), runs, 1))
            }
            Tally::Giant { series, .. }
            | Tally::Permuted { series, .. }
            | Tally::Product { series, .. } => Cow::Borrowed(series),
        }
    }

    /// `series` times the series of one cycle of `length` parts.
    pub fn times(&self, series: Series, part: &Tally, length: usize) -> Result<Series> {
        self.control.check()?;
        Ok(match part {
            Tally::Point(runs) => self.weights.times_runs(series, runs, length),
            _ => self.weights.space.times(&series, &self.series(part), length),
        })
    }

    /// The same for `count` such cycles. A series of one cell is a number, and has a quick power.
    fn times_many(&self, series: Series, part: &Tally, length: u16, count: u16) -> Result<Series> {
        if let [number] = &series[..] {
            let cycle = self.times(self.weights.space.one(), part, length.into())?;
            return Ok(vec![number * cycle[0].pow(count.into())]);
        }
        (0..count).try_fold(series, |series, _| self.times(series, part, length.into()))
    }

    pub fn tally(&self, shape: &Shape) -> Result<Tally> {
        let all = |shapes: &[Rc<Shape>]| {
            self.weights.check_memory(
                shapes.iter().filter(|shape| !matches!(***shape, Shape::Point(_))).count(),
            )?;
            shapes.iter().map(|shape| self.tally(shape)).collect::<Result<Vec<_>>>()
        };
        Ok(match shape {
            Shape::Point(point) => Tally::Point(self.weights.runs(*point)),
            Shape::Product(shapes) => {
                let parts = all(shapes)?;
                Tally::Product {
                    series: parts.iter().try_fold(self.weights.space.one(), |series, part| {
                        self.times(series, part, 1)
                    })?,
                    parts,
                }
            }
            Shape::Permuted { parts, types } => {
                let (parts, mut series) = (all(parts)?, self.weights.space.zero());
                self.for_each_type(&parts, types, |index, fixed| {
                    series
                        .iter_mut()
                        .zip(fixed)
                        .for_each(|(total, fixed)| *total += fixed * &types.types[index].1);
                })?;
                let order = types.group.order();
                series.iter_mut().for_each(|total| *total /= &order);
                Tally::Permuted { series, parts, types: Rc::clone(types) }
            }
            // A sample never has a grid, so its parts are not kept.
            Shape::Grid { part, rows, columns } => Tally::Product {
                series: self.grid(&self.tally(part)?, rows, *columns)?,
                parts: Vec::new(),
            },
            &Shape::Giant { ref part, copies, is_alternating } => {
                let part = Box::new(self.tally(part)?);
                let multisets = self.selections(&part, copies, false)?;
                let mut series = multisets[multisets.len() - 1].clone();
                if is_alternating {
                    // A multiset without repeats is two orbits of the alternating group.
                    series
                        .iter_mut()
                        .zip(self.selections(&part, copies, true)?.pop().unwrap_or_default())
                        .for_each(|(total, sets)| *total += sets);
                }
                Tally::Giant {
                    series,
                    part,
                    multisets: if self.is_for_sampling { multisets } else { Vec::new() },
                    is_alternating,
                }
            }
        })
    }

    /// For each element on the rows, Newton's identities run over the length of the cycle through
    /// the last column. Cycles of k columns and of l rows make gcd(k, l) cycles of lcm(k, l) cells.
    fn grid(&self, part: &Tally, rows: &CycleTypes, columns: usize) -> Result<Series> {
        let space = &self.weights.space;
        self.weights.check_memory(columns + 4)?;
        let mut total = space.zero();
        for (cycles, elements) in &rows.types {
            let mut fixed = vec![space.one()];
            for width in 1..=columns {
                let mut sum = space.zero();
                for length in 1..=width {
                    let mut term = fixed[width - length].clone();
                    for alike in cycles {
                        let (common, cells) = length.gcd_lcm(&alike.length.into());
                        term =
                            self.times_many(term, part, cells as u16, common as u16 * alike.count)?;
                    }
                    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
                }
                fixed.push(sum.into_iter().map(|sum| sum / width).collect());
            }
            total
                .iter_mut()
                .zip(&fixed[columns])
                .for_each(|(total, fixed)| *total += fixed * elements);
        }
        let order = rows.group.order();
        Ok(total.into_iter().map(|total| total / &order).collect())
    }

    /// Gives the index of each cycle type, and the series of the vectors that such an element fixes.
    pub fn for_each_type(
        &self,
        parts: &[Tally],
        types: &CycleTypes,
        mut visit: impl FnMut(usize, &Series),
    ) -> Result<()> {
        // The types are sorted, so the product over the first cycles only ever needs more of them.
        let (mut start, mut started) = (self.weights.space.one(), None);
        for (index, (cycles, _)) in types.types.iter().enumerate() {
            let power = |series, cycles: &super::cycle_types::Cycles, count: u16| {
                self.times_many(series, &parts[usize::from(cycles.orbit)], cycles.length, count)
            };
            let first = cycles[0];
            start = match started.replace(first) {
                Some(last) if (last.length, last.orbit) == (first.length, first.orbit) => {
                    power(start, &first, first.count - last.count)?
                }
                _ => power(self.weights.space.one(), &first, first.count)?,
            };
            visit(
                index,
                &cycles[1..].iter().try_fold(start.clone(), |series, cycles| {
                    power(series, cycles, cycles.count)
                })?,
            );
        }
        Ok(())
    }

    /// The series of multisets of 0, 1, …, `size` orbits of `part`, or of sets if `are_distinct`.
    /// Unless it is for sampling, the list may lack all but the last.
    fn selections(&self, part: &Tally, size: usize, are_distinct: bool) -> Result<Vec<Series>> {
        let space = &self.weights.space;
        let runs = if let Tally::Point(runs) = part { &runs[..] } else { &[] };
        if let [run @ Run { cell: 0, .. }] = runs {
            return self.interval_selections(run.length, size, are_distinct);
        }
        self.weights.check_memory(size + 4)?;
        let mut all = vec![space.one()];
        if !runs.is_empty() && runs.iter().map(|run| run.length).sum::<u64>() <= size as u64 {
            // Admit the values one at a time.
            all.resize(size + 1, space.zero());
            for cell in runs.iter().flat_map(|run| {
                (0..run.length as usize)
                    .map(|step| run.cell + step * usize::from(self.weights.counts_sum))
            }) {
                for count in
                    (1..=size).map(|count| if are_distinct { size + 1 - count } else { count })
                {
                    self.control.check()?;
                    let (fewer, more) = all.split_at_mut(count);
                    space.shifted(&mut more[0], &fewer[count - 1], cell, 1, |target, source| {
                        *target += source
                    });
                }
            }
            return Ok(all);
        }
        // Newton's identities: m·h(m) = Σ p(k)·h(m−k), and the same with signs for sets.
        for count in 1..=size {
            let mut sums = [space.zero(), space.zero()];
            for length in 1..=count {
                let term = self.times(all[count - length].clone(), part, length)?;
                sums[usize::from(are_distinct && length % 2 == 0)]
                    .iter_mut()
                    .zip(term)
                    .for_each(|(sum, term)| *sum += term);
            }
            let [added, subtracted] = sums;
            all.push(
                added
                    .into_iter()
                    .zip(subtracted)
                    .map(|(added, subtracted)| (added - subtracted) / count)
                    .collect(),
            );
        }
        Ok(all)
    }

    /// Selections from an interval are counted by Gaussian binomial coefficients.
    fn interval_selections(
        &self,
        mut values: u64,
        size: usize,
        are_distinct: bool,
    ) -> Result<Vec<Series>> {
        let space = &self.weights.space;
        let mut series = space.one();
        if are_distinct {
            // Subtracting 0, 1, 2, … from a set leaves a multiset of fewer values.
            let least = if self.weights.counts_sum { size * (size - 1) / 2 } else { 0 };
            values = (values + 1).saturating_sub(size as u64);
            if values == 0 || least >= space.sizes[0] {
                return Ok(vec![space.zero()]);
            }
            series.swap(0, least);
        }
        self.weights.check_memory(if self.is_for_sampling { size } else { 0 })?;
        let mut all = Vec::new();
        for count in 1..=size {
            self.control.check()?;
            all.extend(self.is_for_sampling.then(|| series.clone()));
            let top = values - 1 + count as u64;
            if self.weights.counts_sum {
                space.accumulate(&mut series, count);
                space.difference(&mut series, top as usize);
            } else {
                series[0] = &series[0] * top / BigUint::from(count);
            }
        }
        all.push(series);
        Ok(all)
    }
}
