//! Bounds on the entries and on their sum that follow from conditions.

use super::Test;
use super::family::Family;
use super::span::NO_BOUND;
use crate::control::poll_at;
use crate::sorting::Sorting;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

/// The empty range of sums.
pub(crate) const NO_SUMS: (u64, u64) = (1, 0);

/// Entries up to this are stored alike, and the walk narrows them more cheaply.
const SMALL: u64 = 255;
/// Bounds may creep for ever, as under x1 < x2 < x1. Rounds that close no open range are this few.
const IDLE_ROUNDS: usize = 3;

/// Lowers the upper ends of large ranges. The points of each of `orbits` must take the same values
/// among the solutions. False on a contradiction.
pub(crate) fn narrow(
    ranges: &mut [(u64, u64)],
    families: &[Family],
    orbits: &[Vec<usize>],
) -> bool {
    let open = |ranges: &[(u64, u64)]| ranges.iter().filter(|range| range.1 == NO_BOUND).count();
    let mut idle = 0;
    while idle < IDLE_ROUNDS {
        let before = ranges.to_vec();
        if !families.iter().all(|family| narrow_by(ranges, family)) {
            return false;
        }
        for orbit in orbits {
            let least = orbit.iter().map(|&point| ranges[point].1).min().unwrap_or(0);
            orbit.iter().for_each(|&point| ranges[point].1 = least);
        }
        if ranges.iter().any(|(low, high)| low > high) {
            return false;
        }
        idle = if before == ranges {
            IDLE_ROUNDS
        } else {
            idle + usize::from(open(&before) == open(ranges))
        };
    }
    true
}

fn narrow_by(ranges: &mut [(u64, u64)], Family { shape, placements }: &Family) -> bool {
    // Images mostly see the same ranges, and so give the same bounds.
    let mut last: (Vec<(u64, u64)>, Vec<u64>) = Default::default();
    for (points, step) in placements.iter().zip(0..) {
        poll_at(step);
        let own: Vec<(u64, u64)> = points.iter().map(|&point| ranges[usize::from(point)]).collect();
        if own != last.0 || own.is_empty() {
            let Some(highs) = highs(shape, &own) else { return false };
            last = (own, highs);
        }
        points.iter().zip(&last.1).for_each(|(&point, &high)| ranges[usize::from(point)].1 = high);
    }
    true
}

fn highs(shape: &super::Condition, ranges: &[(u64, u64)]) -> Option<Vec<u64>> {
    if let Some((_, total)) = shape.as_plain_sum().filter(|&(_, total)| total != NO_BOUND) {
        let spare = total.checked_sub(ranges.iter().map(|range| range.0).sum())?;
        return Some(ranges.iter().map(|&(low, high)| high.min(low + spare)).collect());
    }
    let high = |variable: usize| match ranges[variable].1 {
        high @ ..=SMALL => Some(high),
        _ => shape.shaved(variable, |each| ranges[each]).map(|range| range.1),
    };
    (0..ranges.len()).map(high).collect()
}

/// The sum of some linear conditions: a weight for each point, and bounds on the weighted sum.
struct Total {
    weights: Vec<BigInt>,
    low: Option<BigInt>,
    high: Option<BigInt>,
}

/// Some points, and bounds on the sum of their entries.
struct Cover {
    points: Vec<usize>,
    sums: (u64, u64),
}

impl Total {
    fn of<'a>(families: impl IntoIterator<Item = &'a Family>, length: usize) -> Self {
        let mut total =
            Self { weights: vec![0.into(); length], low: Some(0.into()), high: Some(0.into()) };
        for Family { shape, placements } in families {
            let Test::Within(low, high) = &shape.test else { continue };
            let add = |sum: Option<BigInt>, bound: &Option<BigInt>| {
                Some(sum? + bound.as_ref()? * placements.len())
            };
            (total.low, total.high) = (add(total.low, low), add(total.high, high));
            for points in placements {
                for (monomial, factor) in &shape.terms {
                    total.weights[usize::from(points[usize::from(monomial[0].0)])] += factor;
                }
            }
        }
        total
    }

    /// `None` unless the points that have a weight all have the same.
    fn cover(self) -> Option<Cover> {
        let points =
            Vec::from_iter((0..self.weights.len()).filter(|&point| !self.weights[point].is_zero()));
        let weight = points.first().map_or(1.into(), |&point| self.weights[point].clone());
        if !points.iter().all(|&point| self.weights[point] == weight) {
            return None;
        }
        let (low, high) =
            if weight.is_negative() { (self.high, self.low) } else { (self.low, self.high) };
        let (low, high) =
            (low.map(|low| low.div_ceil(&weight)), high.map(|high| high.div_floor(&weight)));
        let clamp = |bound: BigInt| bound.max(BigInt::ZERO).to_u64().unwrap_or(NO_BOUND);
        let sums = match high {
            Some(high) if high.is_negative() => NO_SUMS,
            high => (low.map_or(0, clamp), high.map_or(NO_BOUND, clamp)),
        };
        Some(Cover { points, sums })
    }
}

/// Bounds on the sum of a vector, by double counting: the degrees of a graph add up to twice its sum.
/// The first is above the second on a contradiction.
pub(crate) fn sums(ranges: &[(u64, u64)], families: &[Family]) -> (u64, u64) {
    let linear = || families.iter().filter(|family| family.shape.is_linear());
    let is_equation =
        |family: &&Family| family.shape.as_plain_sum().is_some_and(|(low, high)| low == high);
    let totals = linear().map(|family| Total::of([family], ranges.len()));
    let together = Total::of(linear().filter(is_equation), ranges.len());
    let mut covers: Vec<Cover> = totals.chain([together]).filter_map(Total::cover).collect();
    covers.order_by_key(|cover| {
        (cover.sums.0 != cover.sums.1, std::cmp::Reverse(cover.points.len()))
    });
    // Each of the first few starts a greedy choice of disjoint covers.
    let starts = (0..covers.len().clamp(1, 8)).map(|start| disjoint_sums(ranges, &covers[start..]));
    let is_void =
        |cover: &Cover| cover.sums.0 > cover.sums.1 || cover.points.is_empty() && cover.sums.0 > 0;
    let all = if covers.iter().any(is_void) { NO_SUMS } else { (0, NO_BOUND) };
    starts.fold(all, |(low, high), sums| (low.max(sums.0), high.min(sums.1)))
}

fn disjoint_sums(ranges: &[(u64, u64)], covers: &[Cover]) -> (u64, u64) {
    let add = |sum: (u64, u64), more: (u64, u64)| {
        (sum.0.saturating_add(more.0), sum.1.saturating_add(more.1))
    };
    let (mut is_covered, mut total) = (vec![false; ranges.len()], (0, 0));
    for Cover { points, sums } in covers {
        if points.iter().all(|&point| !is_covered[point]) {
            points.iter().for_each(|&point| is_covered[point] = true);
            let own = points.iter().map(|&point| ranges[point]).fold((0, 0), add);
            total = add(total, (own.0.max(sums.0), own.1.min(sums.1)));
        }
    }
    ranges
        .iter()
        .zip(is_covered)
        .filter(|(_, is_covered)| !is_covered)
        .map(|(&range, _)| range)
        .fold(total, add)
}
