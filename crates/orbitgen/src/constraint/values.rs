//! The values that one entry may take.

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
        list[..list.partition_point(|&value| u64::from(value) <= self.high)]
            .chunk_by(|low, high| high - low == 1)
            .map(|run| (run[0].into(), run[run.len() - 1].into()))
            .collect()
    }

    /// `allowed` must increase.
    pub fn among(&self, allowed: &[u32]) -> Self {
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
