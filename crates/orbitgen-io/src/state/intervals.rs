//! A shard's intervals in a state file. Neighbours share most of their prefixes, which is left out.

use orbitgen::Interval;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Packed {
    crc32: u32,
    /// The entries shared with the prefix before, the rest of the prefix, and the two ends.
    list: Vec<(usize, Vec<u32>, u32, u32)>,
}

fn checksum(intervals: &[Interval]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    for Interval { prefix, low, high } in intervals {
        let numbers = [prefix.len() as u32, *low, *high].into_iter().chain(prefix.iter().copied());
        hasher.update(&Vec::from_iter(numbers.flat_map(u32::to_le_bytes)));
    }
    hasher.finalize()
}

impl Packed {
    pub fn new(intervals: &[Interval]) -> Self {
        let before = std::iter::once(&[][..]).chain(intervals.iter().map(|each| &each.prefix[..]));
        let list = intervals.iter().zip(before).map(|(Interval { prefix, low, high }, before)| {
            let shared = prefix.iter().zip(before).take_while(|(own, other)| own == other).count();
            (shared, prefix[shared..].to_vec(), *low, *high)
        });
        Self { crc32: checksum(intervals), list: list.collect() }
    }

    /// `None` if they are damaged.
    pub fn unpack(self, degree: usize) -> Option<Vec<Interval>> {
        let mut intervals: Vec<Interval> = Vec::new();
        for (shared, rest, low, high) in self.list {
            let before = intervals.last().map_or(&[][..], |each| &each.prefix);
            let prefix = Some([before.get(..shared)?, &rest].concat());
            intervals.push(Interval {
                prefix: prefix.filter(|all| all.len() <= degree)?,
                low,
                high,
            });
        }
        (checksum(&intervals) == self.crc32).then_some(intervals)
    }
}
