//! Counting and sampling orbits without listing them.

mod burnside;
mod classes;
pub(crate) mod content;
mod cosets;
pub(crate) mod cycle_index;
mod cycle_types;
mod de_bruijn;
mod dixon_wilf;
mod euler;
mod grid;
mod induced;
mod layered;
pub(crate) mod molien;
pub(crate) mod sample;
pub(crate) mod series;
pub(crate) mod shape;
mod sharing;
mod tally;
pub(crate) mod transfer;
mod weights;

use crate::constraint::contents::Content;
use crate::constraint::domain::Domain;
use crate::constraint::feature::Feature::{self, Bounds, Contents, Lists, ValueSymmetry};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::group::valued::Valued;
use crate::problem::Problem;
use crate::strategy::Strategy;
use burnside::Burnside;
use euler::Euler;
use num_bigint::BigUint;
use shape::Placed;
use tally::Counter;
use transfer::Transfer;
use weights::Weights;

/// The work on Molien's fraction grows as the fourth power of the degree.
const MOST_POINTS_OF_A_LARGE_SUM: usize = 128;
/// Past this many coefficients, a single content is counted from the cycle index.
const MOST_CELLS_FOR_ONE_CONTENT: usize = 1000;

/// A way to count and sample without a walk.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Formula {
    /// Pólya's theorem, on the nested form of the group.
    Polya,
    /// Burnside's lemma on pairs of a position and a value, or de Bruijn's theorem.
    Burnside,
    /// The inverse Euler transform, for connected graphs. It only counts.
    Euler,
    /// Burnside's lemma with tables for the conditions, which may turn out to be too large.
    Transfer,
}

pub(crate) fn formula_for(problem: &Problem) -> Option<Formula> {
    let handles =
        |features: &[Feature]| problem.features().iter().all(|each| features.contains(each));
    // Each content has variables of its own in the series, so it must stay where it is.
    if handles(&[Bounds, Lists, Contents]) && problem.domain.keeps_each_content(&problem.group) {
        return Some(Formula::Polya);
    }
    let moves_values = problem.group.alphabet().is_some();
    (moves_values && handles(&[Bounds, Lists, Contents, ValueSymmetry]))
        .then_some(Formula::Burnside)
}

/// For a problem that has no [`formula_for`].
pub(crate) fn formula_under_conditions(problem: &Problem) -> Option<Formula> {
    if Euler::of(problem).is_some() {
        return Some(Formula::Euler);
    }
    let is_handled = problem
        .features()
        .iter()
        .all(|each| transfer::HANDLES.contains(each) || *each == Feature::Sector);
    (is_handled && problem.degree() > 0).then_some(Formula::Transfer)
}

impl Formula {
    pub fn name(self) -> &'static str {
        match self {
            Self::Polya => "polya",
            Self::Burnside => "burnside",
            Self::Euler => "euler",
            Self::Transfer => "transfer",
        }
    }

    pub fn tells_sums(self, problem: &Problem) -> bool {
        self != Self::Burnside && problem.group.alphabet().is_none()
    }

    fn under_conditions(
        self,
        problem: &Problem,
        tells_sums: bool,
        control: &Control,
    ) -> Result<Vec<(u64, BigUint)>> {
        control.watch(|| match Euler::of(problem).filter(|_| self == Self::Euler) {
            Some(euler) => euler.count(tells_sums, control),
            None => Transfer::new(problem, tells_sums)?.count(control),
        })
    }

    pub fn count(self, problem: &Problem, control: &Control) -> Result<BigUint> {
        if matches!(self, Self::Euler | Self::Transfer) {
            return Ok(self
                .under_conditions(problem, false, control)?
                .into_iter()
                .map(|own| own.1)
                .sum());
        }
        match problem.group.symmetry.values() {
            Some(valued) => control.watch(|| problem.count_with_values(valued, control)),
            None => problem.polya(control),
        }
    }

    /// Some of the sums may have no vectors.
    pub fn count_by_sum(self, problem: &Problem, control: &Control) -> Result<Vec<(u64, BigUint)>> {
        match self {
            Self::Polya => problem.polya_by_sum(true, control),
            _ => self.under_conditions(problem, true, control),
        }
    }
}

impl Problem {
    fn polya(&self, control: &Control) -> Result<BigUint> {
        if let Some(content) = self.only_content_with_many_values() {
            match cycle_index::cycle_index(&self.group.restricted(&content.points)?, control) {
                Err(Error::Limit(_)) => {}
                index => {
                    Strategy::OneContent.ran();
                    return content::orbits_with_content(&index?, &content.counts, control);
                }
            }
        }
        if let Some(free) = self.points_of_a_large_sum() {
            Strategy::LargeSum.ran();
            let (base, (least, greatest)) = (self.domain.base_sum(), self.domain.sums);
            return self
                .group
                .restricted(&free)?
                .count_large_sums((least - base, greatest - base), control);
        }
        Ok(self
            .polya_by_sum(self.domain.sums_matter, control)?
            .into_iter()
            .map(|(_, count)| count)
            .sum())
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

    pub(crate) fn spare_sum(&self) -> u64 {
        self.domain.sums.1.saturating_sub(self.domain.base_sum())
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
