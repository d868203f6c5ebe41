//! Constraints resolved for one degree: what each point may hold.

use super::constraints::Constraints;
use crate::error::{past_limit, refuse};
use crate::setting::Setting::{self, Allow, Lower, Upper};
use crate::{Result, limits};
use std::sync::Arc;

/// No upper bound.
pub(crate) const UNBOUNDED: u64 = u64::MAX;

/// The values of one entry. Equal sets are equal as values of this type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Values {
    pub low: u64,
    pub high: u64,
    /// The values, increasing, if there are gaps between `low` and `high`.
    pub list: Option<Arc<[u32]>>,
}

impl Values {
    pub fn contains(&self, value: u64) -> bool {
        (self.low..=self.high).contains(&value)
            && self.list.as_ref().is_none_or(|list| list.binary_search(&(value as u32)).is_ok())
    }

    /// The values as disjoint, increasing intervals.
    pub fn intervals(&self) -> Vec<(u64, u64)> {
        let Some(list) = &self.list else { return vec![(self.low, self.high)] };
        list.chunk_by(|low, high| high - low == 1)
            .map(|run| (run[0].into(), run[run.len() - 1].into()))
            .collect()
    }

    /// `allowed` must increase.
    fn among(&self, allowed: &[u32]) -> Self {
        let kept: Arc<[u32]> =
            allowed.iter().copied().filter(|&value| self.contains(value.into())).collect();
        let (Some(&low), Some(&high)) = (kept.first(), kept.last()) else {
            return Self { low: 1, high: 0, list: None };
        };
        Self {
            low: low.into(),
            high: high.into(),
            list: ((high - low) as usize >= kept.len()).then_some(kept),
        }
    }
}

/// On `points`, which increase, the value k occurs `counts[k]` times. The last count is not 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Content {
    pub points: Vec<usize>,
    pub counts: Vec<usize>,
}

impl Content {
    pub fn sum(&self) -> u64 {
        self.counts.iter().zip(0..).map(|(&count, value)| count as u64 * value).sum()
    }

    pub fn values(&self) -> Vec<u32> {
        (0..).zip(&self.counts).filter(|&(_, &count)| count > 0).map(|(value, _)| value).collect()
    }

    fn holds_for(&self, vector: &[u32]) -> bool {
        let mut left = self.counts.clone();
        self.points.iter().all(|&point| {
            left.get_mut(vector[point] as usize)
                .is_some_and(|left| left.checked_sub(1).map(|less| *left = less).is_some())
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub values: Vec<Values>,
    /// Each has two values or more, and no point whose value is fixed.
    pub contents: Vec<Content>,
    /// Bounds on the sum, both included, narrowed to what the other constraints allow.
    pub sums: (u64, u64),
    /// Whether the bounds on the sum exclude anything that the other constraints allow.
    pub sums_matter: bool,
}

impl Domain {
    pub fn new(degree: usize, asked: &Constraints) -> Result<Self> {
        if asked.greatest_sum.unwrap_or(0).max(asked.least_sum) > limits::SUM {
            past_limit!("the sum is above {}, which is the limit", limits::SUM);
        }
        let high = asked.max_part.map_or(UNBOUNDED, u64::from);
        let mut values = vec![Values { low: asked.min_part.into(), high, list: None }; degree];
        for (name, bounds) in [(Lower, &asked.lower), (Upper, &asked.upper)] {
            if let Some(wrong) = bounds.iter().find(|bound| bound.len() != degree) {
                refuse!(
                    "{name} has {} entries, but the group acts on {degree} points",
                    wrong.len()
                );
            }
        }
        for (point, values) in values.iter_mut().enumerate() {
            let stair = asked.staircase.then_some((degree - 1 - point) as u64);
            values.low =
                asked.lower.iter().map(|bounds| bounds[point].into()).fold(values.low, u64::max);
            values.high = asked
                .upper
                .iter()
                .map(|bounds| bounds[point].into())
                .chain(stair)
                .fold(values.high, u64::min);
        }
        for (points, allowed) in &asked.allowed {
            let mut allowed = allowed.clone();
            allowed.sort_unstable();
            allowed.dedup();
            restrict(&mut values, &checked_points(Allow, points, degree)?, &allowed);
        }
        let mut contents = Vec::new();
        for (points, counts) in &asked.contents {
            let points = points.as_ref().map_or_else(
                || Ok((0..degree).collect()),
                |points| checked_points(Setting::Content, points, degree),
            )?;
            let total: u128 = counts.iter().map(|&count| count as u128).sum();
            if total != points.len() as u128 {
                refuse!(
                    "the counts of {} add up to {total}, but it covers {} points",
                    Setting::Content,
                    points.len()
                );
            }
            contents.push(Content { points, counts: counts.clone() });
        }
        let feasible = settle(&mut values, &mut contents);
        let (least, greatest) = sum_bounds(&values, &contents);
        let base: u64 = values.iter().map(|values| values.low).sum();
        let sums = (
            asked.least_sum.max(least).max(base),
            asked.greatest_sum.map_or(greatest, |sum| sum.min(greatest)),
        );
        let sums = if feasible && sums.0 <= sums.1 { sums } else { (1, 0) };
        Ok(Self { values, contents, sums, sums_matter: sums != (least, greatest) })
    }

    pub fn degree(&self) -> usize {
        self.values.len()
    }

    /// True if it is plain that nothing satisfies the constraints.
    pub fn is_evidently_empty(&self) -> bool {
        self.sums.0 > self.sums.1
    }

    pub fn is_finite(&self) -> bool {
        self.sums.1 != UNBOUNDED
    }

    pub fn contains(&self, vector: &[u32]) -> bool {
        (self.sums.0..=self.sums.1).contains(&vector.iter().map(|&entry| u64::from(entry)).sum())
            && vector.iter().zip(&self.values).all(|(&entry, values)| values.contains(entry.into()))
            && self.contents.iter().all(|content| content.holds_for(vector))
    }

    /// The sum of the entries' lower bounds.
    pub fn base_sum(&self) -> u64 {
        self.values.iter().map(|values| values.low).sum()
    }

    /// A bound on the entries.
    pub fn largest_entry(&self) -> u64 {
        let spare = self.sums.1.saturating_sub(self.base_sum());
        let largest = |values: &Values| {
            let bound = values.high.min(values.low.saturating_add(spare));
            values
                .list
                .as_ref()
                .and_then(|list| list.iter().rfind(|&&value| u64::from(value) <= bound))
                .map_or(bound, |&value| value.into())
        };
        self.values.iter().map(largest).max().unwrap_or(0)
    }

    /// Increasing intervals that hold every sum that occurs.
    pub fn possible_sums(&self) -> Vec<(u64, u64)> {
        const MOST_PAIRS: usize = 1 << 16;
        let mut sums = vec![(0, 0)];
        for values in &self.values {
            let mut terms = values.intervals();
            if terms.len() * sums.len() > MOST_PAIRS {
                terms = vec![(values.low, values.high)];
            }
            let add = |&(low, high): &(u64, u64)| {
                sums.iter().map(move |sum: &(u64, u64)| (sum.0 + low, high.saturating_add(sum.1)))
            };
            let mut next: Vec<(u64, u64)> =
                terms.iter().flat_map(add).filter(|sum| sum.0 <= self.sums.1).collect();
            next.sort_unstable();
            next.dedup_by(|later, kept| {
                let touches = later.0 <= kept.1.saturating_add(1);
                kept.1 = if touches { kept.1.max(later.1) } else { kept.1 };
                touches
            });
            sums = next;
        }
        sums.into_iter()
            .map(|(low, high)| (low.max(self.sums.0), high.min(self.sums.1)))
            .filter(|(low, high)| low <= high)
            .collect()
    }
}

fn checked_points(setting: Setting, points: &[usize], degree: usize) -> Result<Vec<usize>> {
    if let Some(point) = points.iter().find(|&&point| point >= degree) {
        refuse!("{setting} names point {}, but the group's degree is {degree}", *point as u128 + 1);
    }
    let mut points = points.to_vec();
    points.sort_unstable();
    points.dedup();
    Ok(points)
}

fn restrict(values: &mut [Values], points: &[usize], allowed: &[u32]) {
    // Neighbouring points mostly have the same values, and then share one list.
    let mut last: Option<(Values, Values)> = None;
    for &point in points {
        let (before, after) = last
            .take()
            .filter(|(before, _)| *before == values[point])
            .unwrap_or_else(|| (values[point].clone(), values[point].among(allowed)));
        values[point] = after.clone();
        last = Some((before, after));
    }
}

/// Moves what the contents say about single points into `values`, and fixed points out of the
/// contents. Returns false on a contradiction.
fn settle(values: &mut [Values], contents: &mut Vec<Content>) -> bool {
    loop {
        contents.iter().for_each(|content| restrict(values, &content.points, &content.values()));
        if values.iter().any(|values| values.low > values.high) {
            return false;
        }
        let mut changed = false;
        for content in contents.iter_mut() {
            for point in
                content.points.extract_if(.., |point| values[*point].low == values[*point].high)
            {
                let Some(less) = content.counts[values[point].low as usize].checked_sub(1) else {
                    return false;
                };
                content.counts[values[point].low as usize] = less;
                changed = true;
            }
            content.counts.truncate(
                content.counts.iter().rposition(|&count| count > 0).map_or(0, |last| last + 1),
            );
        }
        contents.retain(|content| !content.points.is_empty());
        if !changed {
            contents.sort();
            contents.dedup();
            return true;
        }
    }
}

/// The least and greatest sum, from disjoint contents, largest first, and the bounds of the other points.
fn sum_bounds(values: &[Values], contents: &[Content]) -> (u64, u64) {
    let mut largest_first: Vec<&Content> = contents.iter().collect();
    largest_first.sort_by_key(|content| std::cmp::Reverse(content.points.len()));
    let (mut covered, mut fixed) = (vec![false; values.len()], 0);
    for content in largest_first {
        if content.points.iter().all(|&point| !covered[point]) {
            content.points.iter().for_each(|&point| covered[point] = true);
            fixed += content.sum();
        }
    }
    let others = values.iter().zip(covered).filter(|(_, covered)| !covered);
    others.fold((fixed, fixed), |(least, greatest), (values, _)| {
        (least + values.low, values.high.saturating_add(greatest))
    })
}
