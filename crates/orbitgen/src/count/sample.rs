//! Random canonical vectors from the generating functions.

use super::Formula;
use super::burnside::Burnside;
use super::dixon_wilf::Sampler;
use super::shape::Placed;
use super::sharing;
use super::tally::Counter;
use super::transfer::Transfer;
use super::weights::Weights;
use crate::constraint::contents::Content;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::group::families;
use crate::problem::Problem;
use crate::random::Random;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use num_traits::Zero;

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

impl Formula {
    /// Vectors from random orbits, in no particular form; none if there are no orbits.
    pub fn draw(
        self,
        problem: &Problem,
        size: usize,
        mut random: Random,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        if self == Self::Transfer {
            return control.watch(|| {
                Transfer::new(problem, false)?.draw(size, &mut random, sampling, control)
            });
        }
        problem.draw(size, random, sampling, control)
    }
}

impl Problem {
    fn draw(
        &self,
        size: usize,
        mut random: Random,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        if let Some(valued) = self.group.symmetry.values() {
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
}
