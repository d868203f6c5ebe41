//! Reductions: a problem with the same orbits that is quicker to walk, and the way back from it.

pub(crate) mod complement;
pub(crate) mod counting;
pub(crate) mod embedding;
pub(crate) mod greatest;
pub(crate) mod leaves;
pub(crate) mod lines;
pub(crate) mod sieve;

use crate::constraint::asked::Constraints;
use crate::constraint::domain::Domain;
use crate::constraint::values::Values;
use crate::perm::Perm;
use crate::walk::output::Entries;

/// Entries that are owned, one vector after another.
pub(crate) enum Buffer {
    Bytes(Vec<u8>),
    Words(Vec<u32>),
}

impl Buffer {
    pub fn new(entries: impl Iterator<Item = u32>, has_bytes: bool) -> Self {
        if has_bytes {
            Self::Bytes(entries.map(|entry| entry as u8).collect())
        } else {
            Self::Words(entries.collect())
        }
    }

    pub fn entries(&self) -> Entries<'_> {
        match self {
            Self::Bytes(all) => Entries::Bytes(all),
            Self::Words(all) => Entries::Words(all),
        }
    }
}

/// Turns the vectors of a reduced problem into those of the problem before it.
pub(crate) trait WayBack: Send + Sync {
    fn restore(&self, entries: Entries<'_>, vectors: usize) -> Buffer;
}

/// The bounds, lists and contents of `domain` on the points in this order, with each value v as `value(v)`.
fn restated(
    domain: &Domain,
    points: &[usize],
    value: impl Fn(u64) -> u64,
    sums: (u64, u64),
) -> Constraints {
    let place = Perm::from_fn(points.len(), |at| points[at]).inverse();
    let ends = |values: &Values| {
        [values.low, values.high].map(|end| value(end.min(u32::MAX.into())) as u32)
    };
    let ends = Vec::from_iter(points.iter().map(|&point| ends(&domain.values[point])));
    let mut asked = Constraints::new()
        .sums(sums.0..=sums.1)
        .lower(&Vec::from_iter(ends.iter().map(|[low, high]| *low.min(high))))
        .upper(&Vec::from_iter(ends.iter().map(|[low, high]| *low.max(high))));
    for (point, values) in domain.values.iter().enumerate() {
        if let Some(list) = &values.list {
            let allowed = Vec::from_iter(list.iter().map(|&each| value(each.into()) as u32));
            asked = asked.allow(&[place.at(point)], &allowed);
        }
    }
    for content in &domain.contents {
        let mut counts = Vec::new();
        for (own, &count) in (0..).zip(&content.counts).filter(|(_, count)| **count > 0) {
            counts.resize(counts.len().max(value(own) as usize + 1), 0);
            counts[value(own) as usize] = count;
        }
        let places = Vec::from_iter(content.points.iter().map(|&point| place.at(point)));
        asked = asked.content_on(&places, &counts);
    }
    asked
}
