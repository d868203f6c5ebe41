//! Exactly uniform orbits, by Dixon and Wilf's method: a pair of an element and a vector that it
//! fixes is drawn uniformly, and every orbit has equally many such pairs.

use super::cycle_types::CycleTypes;
use super::series::Series;
use super::tally::{Counter, Tally};
use crate::error::Result;
use crate::perm::Perm;
use crate::random::{Random, Tickets};
use crate::sorting::Sorting;
use num_bigint::BigUint;
use num_traits::Zero;
use std::collections::BTreeMap;

/// Entries in the order of a shape's points.
type Draw = Vec<u32>;

/// Spends `weight` from a ticket. True if the ticket falls within it.
pub(super) fn falls_within(ticket: &mut BigUint, weight: &BigUint) -> bool {
    let falls = *ticket < *weight;
    if !falls {
        *ticket -= weight;
    }
    falls
}

/// The terms of a series that are not 0.
fn terms(series: &Series) -> Vec<(usize, BigUint)> {
    series.iter().cloned().enumerate().filter(|(_, coefficient)| !coefficient.is_zero()).collect()
}

pub(crate) struct Sampler<'a> {
    pub counter: &'a Counter<'a>,
    pub random: &'a mut Random,
}

impl Sampler<'_> {
    /// For each target cell, a vector from a uniform orbit of that weight. There must be one.
    pub fn draw(&mut self, tally: &Tally, targets: &[usize]) -> Result<Vec<Draw>> {
        match tally {
            Tally::Point(runs) => {
                let counts_sum = self.counter.weights.counts_sum;
                let value = |&cell: &usize| {
                    let choices = runs.iter().filter_map(|run| {
                        match (cell.checked_sub(run.cell)? as u64, counts_sum) {
                            (step, true) => (step < run.length).then_some((run.first + step, 1)),
                            (step, false) => (step == 0).then_some((run.first, run.length)),
                        }
                    });
                    let mut ticket =
                        self.random.below(choices.clone().map(|(_, length)| length as usize).sum())
                            as u64;
                    let chosen = choices.clone().find(|&(_, length)| {
                        ticket.checked_sub(length).map(|less| ticket = less).is_none()
                    });
                    vec![(chosen.expect("the ticket is below the total").0 + ticket) as u32]
                };
                Ok(targets.iter().map(value).collect())
            }
            Tally::Product { parts, .. } => {
                let draws = self.draw_cycles(
                    &parts.iter().map(|part| (part, 1)).collect::<Vec<_>>(),
                    targets,
                )?;
                Ok(draws.into_iter().map(|parts| parts.concat()).collect())
            }
            Tally::Giant { part, multisets, is_alternating, .. } => {
                self.draw_giant(part, multisets, *is_alternating, targets)
            }
            Tally::Permuted { series, parts, types } => {
                self.draw_permuted(series, parts, types, targets)
            }
        }
    }

    /// The weight of one cycle's part, where `others` counts the ways to make up the rest of `target`.
    fn split(
        &self,
        ticket: &mut BigUint,
        target: usize,
        part: &[(usize, BigUint)],
        length: usize,
        others: &Series,
    ) -> Option<usize> {
        let space = &self.counter.weights.space;
        let mut possible = part.iter().take_while(|(cell, _)| cell * length <= target);
        let chosen = possible.find(|(cell, ways)| {
            space
                .quotient(target, *cell, length)
                .is_some_and(|rest| falls_within(ticket, &(ways * &others[rest])))
        });
        chosen.map(|&(cell, _)| cell)
    }

    /// For each target, a draw for each of the cycles, which are given by their part and length.
    fn draw_cycles(
        &mut self,
        cycles: &[(&Tally, usize)],
        targets: &[usize],
    ) -> Result<Vec<Vec<Draw>>> {
        let counter = self.counter;
        counter.weights.check_memory(cycles.len() + 4)?;
        let mut products = vec![counter.weights.space.one()];
        for (index, &(part, length)) in cycles.iter().enumerate() {
            products.push(counter.times(products[index].clone(), part, length)?);
        }
        let (mut left, mut draws) = (targets.to_vec(), vec![Vec::new(); targets.len()]);
        for (index, &(part, length)) in cycles.iter().enumerate().rev() {
            counter.control.check()?;
            let own = terms(&counter.series(part));
            let mut cells = Vec::new();
            for target in &mut left {
                let mut ticket = self.random.below_big(&products[index + 1][*target]);
                let cell = self
                    .split(&mut ticket, *target, &own, length, &products[index])
                    .expect("the ticket is below the total");
                *target -= cell * length;
                cells.push(cell);
            }
            draws
                .iter_mut()
                .zip(self.draw(part, &cells)?)
                .for_each(|(draws, draw)| draws.push(draw));
        }
        draws.iter_mut().for_each(|draws| draws.reverse());
        Ok(draws)
    }

    /// Newton's identity picks the cycle through the first copy, and so on (Nijenhuis and Wilf).
    fn draw_giant(
        &mut self,
        part: &Tally,
        multisets: &[Series],
        is_alternating: bool,
        targets: &[usize],
    ) -> Result<Vec<Draw>> {
        let (size, own) = (multisets.len() - 1, terms(&self.counter.series(part)));
        let (mut cells, mut arrangements) = (Vec::new(), Vec::new());
        for &target in targets {
            self.counter.control.check()?;
            let (first_cell, mut arrangement, mut left) = (cells.len(), Vec::new(), target);
            while arrangement.len() < size {
                let count = size - arrangement.len();
                let mut ticket = self.random.below_big(&(&multisets[count][left] * count));
                let cycle = (1..=count).find_map(|length| {
                    Some((
                        self.split(&mut ticket, left, &own, length, &multisets[count - length])?,
                        length,
                    ))
                });
                let (cell, length) = cycle.expect("the ticket is below the total");
                arrangement.extend(std::iter::repeat_n(cells.len(), length));
                cells.push(cell);
                left -= cell * length;
                if is_alternating && length == count && (size - (cells.len() - first_cell)) % 2 == 1
                {
                    cells.truncate(first_cell);
                    (arrangement, left) = (Vec::new(), target);
                }
            }
            // A class of the symmetric group may be two classes of the alternating one.
            if is_alternating && self.random.below(2) == 1 {
                arrangement.swap(0, size - 1);
            }
            arrangements.push(arrangement);
        }
        let draws = self.draw(part, &cells)?;
        Ok(arrangements
            .iter()
            .map(|arrangement| {
                arrangement.iter().flat_map(|&cycle| &draws[cycle]).copied().collect()
            })
            .collect())
    }

    fn draw_permuted(
        &mut self,
        series: &Series,
        parts: &[Tally],
        types: &CycleTypes,
        targets: &[usize],
    ) -> Result<Vec<Draw>> {
        let order = types.group.order();
        let mut drawn: BTreeMap<usize, Vec<(BigUint, usize)>> = BTreeMap::new();
        for (sample, &target) in targets.iter().enumerate() {
            let ticket = self.random.below_big(&(&series[target] * &order));
            drawn.entry(target).or_default().push((ticket, sample));
        }
        let mut waiting =
            Vec::from_iter(drawn.into_iter().map(|(target, drawn)| (target, Tickets::new(drawn))));
        let mut by_type: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        self.counter.for_each_type(parts, types, |index, fixed| {
            for (target, tickets) in &mut waiting {
                for sample in tickets.pass(&(&fixed[*target] * &types.types[index].1)) {
                    by_type.entry(index).or_default().push(sample);
                }
            }
        })?;
        by_type.values_mut().for_each(|samples| samples.sort_unstable());
        let elements = self.draw_elements(types, &by_type, targets.len())?;
        let mut vectors = vec![Vec::new(); targets.len()];
        for (&index, samples) in &by_type {
            let alike = |cycles: &super::cycle_types::Cycles| {
                std::iter::repeat_n(
                    (&parts[usize::from(cycles.orbit)], usize::from(cycles.length)),
                    cycles.count.into(),
                )
            };
            let cycles: Vec<(&Tally, usize)> =
                types.types[index].0.iter().flat_map(alike).collect();
            let draws = self.draw_cycles(
                &cycles,
                &samples.iter().map(|&sample| targets[sample]).collect::<Vec<_>>(),
            )?;
            for (&sample, draws) in samples.iter().zip(draws) {
                let mut cycles = elements[sample].cycles();
                cycles.order_by_key(|cycle| (cycle.len(), types.orbit_of[cycle[0]]));
                let cycle_of =
                    crate::group::partition::class_indices(types.group.degree(), &cycles);
                vectors[sample] =
                    cycle_of.iter().flat_map(|&cycle| &draws[cycle]).copied().collect();
            }
        }
        Ok(vectors)
    }

    /// For each sample, a conjugate of a uniform element of its type.
    fn draw_elements(
        &mut self,
        types: &CycleTypes,
        by_type: &BTreeMap<usize, Vec<usize>>,
        samples: usize,
    ) -> Result<Vec<Perm>> {
        let mut waiting = rustc_hash::FxHashMap::default();
        for (&index, samples) in by_type {
            let (cycles, count) = &types.types[index];
            waiting.insert(cycles, Tickets::draw(self.random, count, samples.iter().copied()));
        }
        let (mut elements, mut cycles) = (vec![Perm::identity(0); samples], Vec::new());
        types.for_each_weighted(self.counter.control, &mut |element, weight| {
            types.type_of(element, &mut cycles);
            if let Some(tickets) = waiting.get_mut(&cycles) {
                tickets.pass(weight).for_each(|sample| elements[sample] = element.clone());
            }
        })?;
        Ok(elements)
    }
}
