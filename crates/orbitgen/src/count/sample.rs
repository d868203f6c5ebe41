//! Random canonical vectors: from the generating functions, or else from a walk.

use super::burnside::Burnside;
use super::dixon_wilf::Sampler;
use super::shape::Placed;
use super::sharing;
use super::tally::Counter;
use super::weights::Weights;
use crate::canon::form::Representative;
use crate::canon::{any, form};
use crate::constraint::contents::Content;
use crate::control::Control;
use crate::error::{Error, Result, past_limit, refuse};
use crate::generate::batch::Batch;
use crate::generate::{Order, Vectors, listing};
use crate::group::families;
use crate::random::{Random, Tickets};
use crate::strategy::Strategy;
use num_bigint::BigUint;
use num_traits::Zero;
use std::ops::ControlFlow;

/// How likely each orbit is in a sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// All orbits are equally likely.
    #[default]
    Uniform,
    /// In proportion to its size, as the orbit of a uniform vector is.
    Weighted,
}

pub(crate) fn sample(
    vectors: &Vectors,
    size: usize,
    seed: u64,
    sampling: Sampling,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    listing::check_order(vectors, Order::Lex)?;
    if size > vectors.group.expansion_limit() {
        past_limit!(
            "a sample on {} points may have {} vectors, which is the limit; draw several, with different seeds",
            vectors.group.degree(),
            vectors.group.expansion_limit()
        );
    }
    let random = Random::new(seed);
    let drawn = match size {
        0 => return Ok(Vec::new()),
        _ if vectors.domain.is_evidently_empty() => Vec::new(),
        _ if vectors.has_formula() => vectors.draw(size, random, sampling, control)?,
        _ => vectors.draw_by_walking(size, random, sampling, control)?,
    };
    if drawn.is_empty() {
        refuse!("no vector satisfies the constraints, so there is nothing to sample");
    }
    // A test of the user's own speaks of the greatest vector, and another might fail it.
    let witnesses = if vectors.is_any_form && vectors.domain.own_tests.is_empty() {
        any::witnesses(&vectors.group, &drawn, control)?
    } else {
        form::witnesses(&vectors.group, &drawn, Representative::Greatest, control)?
    };
    Ok(witnesses
        .iter()
        .zip(drawn)
        .map(|(witness, vector)| vectors.group.action().apply(witness, &vector))
        .collect())
}

impl Vectors {
    /// Vectors from random orbits; none if there are no orbits.
    fn draw(
        &self,
        size: usize,
        mut random: Random,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        if let Some(valued) = &self.group.valued {
            let mut burnside = Burnside::new(valued, &self.domain)?;
            return control.watch(|| match sampling {
                Sampling::Uniform => burnside.draw_orbits(size, &mut random, control),
                Sampling::Weighted => Ok(burnside.draw_vectors(size, &mut random)),
            });
        }
        let by_series = (!Strategy::Sharing.is_chosen(false))
            .then(|| self.draw_from_series(size, &mut random, sampling, control));
        match (by_series, self.only_content()) {
            (None | Some(Err(Error::Limit(_))), Some(content)) => {
                self.draw_content(content, size, &mut random, sampling, control)
            }
            (outcome, _) => outcome
                .unwrap_or_else(|| self.draw_from_series(size, &mut random, sampling, control)),
        }
    }

    fn draw_content(
        &self,
        content: &Content,
        size: usize,
        random: &mut Random,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        Strategy::Sharing.ran();
        let group = match sampling {
            Sampling::Uniform => self.group.restricted(&content.points)?,
            Sampling::Weighted => families::trivial(content.points.len())?,
        };
        let whole = |own: Vec<u32>| {
            let mut vector =
                Vec::from_iter(self.domain.values.iter().map(|values| values.low as u32));
            content.points.iter().zip(own).for_each(|(&point, entry)| vector[point] = entry);
            vector
        };
        Ok(sharing::draw(&group, content, size, random, control)?.into_iter().map(whole).collect())
    }

    fn draw_from_series(
        &self,
        size: usize,
        random: &mut Random,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let counter = &Counter {
            weights: Weights::new(&self.domain, self.domain.sums_matter)?,
            control,
            is_for_sampling: true,
        };
        let placed = match sampling {
            Sampling::Uniform => Placed::of(&self.group, control)?,
            Sampling::Weighted => Placed::of(&families::trivial(self.group.degree())?, control)?,
        };
        let tally = counter.tally(&placed.shape)?;
        let (series, mut total) = (counter.series(&tally), BigUint::ZERO);
        let running = |(_, cell): (u64, usize)| {
            total += &series[cell];
            (total.clone(), cell)
        };
        let totals: Vec<(BigUint, usize)> = counter.weights.targets().map(running).collect();
        if total.is_zero() {
            return Ok(Vec::new());
        }
        let tickets = (0..size).map(|_| random.below_big(&total));
        let targets: Vec<usize> = tickets
            .map(|ticket| totals[totals.partition_point(|(total, _)| *total <= ticket)].1)
            .collect();
        let (mut sampler, layout) = (
            Sampler { counter, random },
            crate::perm::Perm::from_fn(placed.points.len(), |index| placed.points[index]),
        );
        let mut vectors = Vec::new();
        for targets in targets.chunks((4 << 20) / self.group.degree().max(16)) {
            vectors.extend(sampler.draw(&tally, targets)?.iter().map(|draw| layout.act(draw)));
        }
        Ok(vectors)
    }

    /// One walk adds up the weights, and a second picks out the vectors.
    fn draw_by_walking(
        &self,
        size: usize,
        mut random: Random,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let order = if self.after.is_some() { Order::Graded } else { Order::Lex };
        let walk = |visit: &mut dyn FnMut(Vec<u32>, BigUint)| {
            let weigh = |batch: Batch<'_>| {
                let weights = if sampling == Sampling::Weighted {
                    batch.orbit_sizes()
                } else {
                    vec![1u8.into(); batch.len()]
                };
                batch.vectors().zip(weights).collect::<Vec<_>>()
            };
            listing::for_each_batch(self, order, control, weigh, |weighed| {
                weighed.into_iter().for_each(|(vector, weight)| visit(vector, weight));
                ControlFlow::Continue(())
            })
        };
        let mut total = BigUint::ZERO;
        walk(&mut |_, weight| total += weight)?;
        if total.is_zero() {
            return Ok(Vec::new());
        }
        let (mut tickets, mut vectors) =
            (Tickets::draw(&mut random, &total, 0..size), vec![Vec::new(); size]);
        walk(&mut |vector, weight| {
            tickets.pass(&weight).for_each(|sample| vectors[sample].clone_from(&vector))
        })?;
        Ok(vectors)
    }
}
