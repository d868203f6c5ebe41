//! Connected graphs, digraphs, hypergraphs and matrices from all of them, by the inverse Euler transform.
//!
//! A graph is a multiset of connected ones. Let G and C count all graphs and the connected ones by
//! their vertices of two sorts, as series in q for the sum. With |v| vertices in all,
//!
//! ```text
//! |v| G[v] = Σ B[u] G[v − u] over 0 < u ≤ v,   where   B[u](q) = Σ |u/d| C[u/d](q^d) over d dividing u.
//! ```
//!
//! The first gives B, and the second then C. Only a matrix has vertices of the second sort.

use crate::constraint::asked::Constraints;
use crate::constraint::feature::Feature::{Bounds, Connected, Contents, Lists};
use crate::control::Control;
use crate::error::Result;
use crate::group::geometry::Shape;
use crate::group::{Group, families};
use crate::numbers::binomial;
use crate::problem::Problem;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

type Series = Vec<BigInt>;

#[derive(Clone, Copy)]
enum Kind {
    Subsets(usize),
    Arcs,
    Cells,
}

pub(super) struct Euler<'a> {
    problem: &'a Problem,
    kind: Kind,
    /// The vertices of each sort.
    sizes: [usize; 2],
}

impl<'a> Euler<'a> {
    /// `None` unless the problem is that of all connected objects of one of these kinds.
    pub fn of(problem: &'a Problem) -> Option<Self> {
        let (domain, connected) = (&problem.domain, problem.domain.connected.as_ref()?);
        let is_plain = problem
            .features()
            .iter()
            .all(|each| [Bounds, Lists, Contents, Connected].contains(each))
            && (domain.contents.is_empty() || domain.content_is_a_sum())
            && domain.values.iter().all(|own| own.low == 0 && *own == domain.values[0]);
        if !is_plain || domain.is_evidently_empty() {
            return None;
        }
        let proved = problem.group.proved_geometry()?;
        let (layout, vertices) = (&proved.layout, proved.layout.stars.len());
        let sorted = |mut stars: Vec<Vec<usize>>| {
            stars.iter_mut().for_each(|star| star.sort_unstable());
            stars.sort_unstable();
            stars
        };
        let stars =
            layout.stars.iter().map(|star| star.iter().map(|&point| point.into()).collect());
        if sorted(stars.collect()) != sorted(connected.stars.clone()) {
            return None;
        }
        let has_all_subsets = proved.classes.len() == 1
            && !layout.is_ordered
            && binomial(vertices as u64, layout.arity as u64) == problem.degree() as u128;
        let (kind, sizes) = match &proved.shape {
            Shape::Graph { is_directed: true } => (Kind::Arcs, [vertices, 0]),
            Shape::Matrix { columns, .. } => (Kind::Cells, [vertices - columns, *columns]),
            _ if has_all_subsets => (Kind::Subsets(layout.arity), [vertices, 0]),
            _ => return None,
        };
        Some(Self { problem, kind, sizes })
    }

    /// `None` if there is no point on so few vertices.
    fn group(&self, [first, second]: [usize; 2]) -> Option<Result<Group>> {
        match self.kind {
            Kind::Subsets(size) => (first >= size).then(|| families::hypergraphs(first, size)),
            Kind::Arcs => (first >= 2).then(|| families::digraphs(first)),
            Kind::Cells => (first * second > 0).then(|| families::matrices(first, second)),
        }
    }

    /// The series of all objects on these vertices. Without `by_sum`, q is 1.
    fn all(&self, sizes: [usize; 2], by_sum: bool, control: &Control) -> Result<Series> {
        let Some(group) = self.group(sizes).transpose()? else { return Ok(vec![1.into()]) };
        let domain = &self.problem.domain;
        let mut asked = Constraints::new();
        if let Ok(high) = u32::try_from(domain.values[0].high) {
            asked = asked.max_part(high);
        }
        if let Some(list) = &domain.values[0].list {
            asked = asked.allow(&Vec::from_iter(0..group.degree()), list);
        }
        if by_sum {
            asked = asked.sums(..=domain.sums.1);
        }
        let mut series = Vec::new();
        for (sum, count) in self.problem.reduced(&group, &asked)?.polya_by_sum(by_sum, control)? {
            series.resize(series.len().max(sum as usize + 1), BigInt::ZERO);
            series[sum as usize] = count.into();
        }
        Ok(series)
    }

    /// The number with each sum. Unless sums are told, only the total has a meaning.
    pub fn count(&self, tells_sums: bool, control: &Control) -> Result<Vec<(u64, BigUint)>> {
        let domain = &self.problem.domain;
        let by_sum = tells_sums || domain.sums_matter || !domain.contents.is_empty();
        let (least, greatest) = if by_sum { domain.sums } else { (0, 0) };
        let width = self.sizes[1] + 1;
        let index = |[first, second]: [usize; 2]| first * width + second;
        let below = |[first, second]: [usize; 2]| {
            (0..=first).flat_map(move |one| (0..=second).map(move |other| [one, other])).skip(1)
        };
        // The largest comes first, since it is the one that may be past a limit.
        let whole = self.all(self.sizes, by_sum, control)?;
        let mut all = vec![vec![BigInt::from(1)]];
        let (mut weighted, mut connected) = (vec![Series::new()], vec![Series::new()]);
        for own in below(self.sizes) {
            all.push(if own == self.sizes {
                whole.clone()
            } else {
                self.all(own, by_sum, control)?
            });
            let vertices = own[0] + own[1];
            let mut series = Vec::from_iter(all[index(own)].iter().map(|count| count * vertices));
            for part in below(own).filter(|&part| part != own) {
                control.check()?;
                subtract_product(
                    &mut series,
                    &weighted[index(part)],
                    &all[index(own) - index(part)],
                );
            }
            weighted.push(series.clone());
            for divisor in
                (2..=vertices).filter(|divisor| own.iter().all(|size| size % divisor == 0))
            {
                let smaller = &connected[index(own.map(|size| size / divisor))];
                for (total, count) in series.iter_mut().step_by(divisor).zip(smaller) {
                    *total -= count * (vertices / divisor);
                }
            }
            connected.push(series.into_iter().map(|total| total / vertices).collect());
        }
        let counts = (0..).zip(connected.pop().unwrap_or_default());
        let natural = |count: BigInt| count.try_into().expect("it is a number of orbits");
        Ok(counts
            .filter(|own| (least..=greatest).contains(&own.0))
            .map(|(sum, count)| (sum, natural(count)))
            .collect())
    }
}

/// Terms past the end of `total` are dropped.
fn subtract_product(total: &mut [BigInt], first: &Series, second: &Series) {
    for (power, factor) in first.iter().enumerate().filter(|(_, factor)| !factor.is_zero()) {
        total
            .iter_mut()
            .skip(power)
            .zip(second)
            .for_each(|(total, other)| *total -= factor * other);
    }
}
