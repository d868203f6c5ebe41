//! The constraints as the walk sees them: fixed orbits removed, and each orbit's least value
//! subtracted. Neither changes how two vectors of one orbit compare.

use crate::constraint::Constraint;
use crate::constraint::domain::Domain;
use crate::error::Result;
use crate::group::{Group, families};
use crate::kernel::Entry;
use std::sync::Arc;

/// A position that the walk fills.
#[derive(Clone)]
pub(crate) struct Slot {
    pub low: u32,
    pub high: u32,
    /// A canonical vector is no greater here than at this earlier position: the last level of the
    /// chain whose orbit holds this one. It is `u16::MAX` if there is none.
    pub parent: u16,
    /// Whether every later position has this one among its ancestors.
    pub bounds_the_rest: bool,
    /// The sum of `low` over the later positions.
    pub low_after: u64,
}

impl Slot {
    /// The most that a canonical row, complete before this position, may hold here.
    #[inline(always)]
    pub fn bound<T: Entry>(&self, row: &[T]) -> u32 {
        row.get(usize::from(self.parent)).map_or(self.high, |parent| parent.value().min(self.high))
    }
}

pub(crate) struct Rules {
    /// The group on the positions that are left.
    pub group: Group,
    pub slots: Vec<Slot>,
    /// The greatest entry, if each is simply any from 0 to its own bound. Otherwise 0.
    pub plain_bound: u32,
    /// If all values are alike, the greatest. A new value is then the greatest one that is unused.
    pub first_value: Option<u32>,
    /// Those that have a pruner.
    pub constraints: Vec<Arc<dyn Constraint>>,
    /// Where each position is in the user's vector.
    pub points: Vec<usize>,
    /// The user's vector for the walk's zero vector.
    pub base: Vec<u32>,
    pub base_sum: u64,
}

impl Rules {
    pub fn new(group: &Group, domain: &Domain) -> Result<Self> {
        let (mut base, mut points) = (vec![0; domain.degree()], Vec::new());
        for orbit in group.orbits() {
            let low = orbit.iter().map(|&point| domain.values[point].low).min().unwrap_or(0);
            orbit.iter().for_each(|&point| base[point] = low as u32);
            if orbit.iter().any(|&point| domain.values[point].high > low) {
                points.extend(orbit);
            }
        }
        points.sort_unstable();
        Self::on(group.restricted(&points)?, domain, points, base)
    }

    /// Every point with the user's own values, in this order. `group` acts on the places in it.
    /// Where it moves values in step with positions, the chain of the positions tells nothing.
    pub fn on_all_points(group: &Group, domain: &Domain, points: Vec<usize>) -> Result<Self> {
        let is_tied = group.symmetry.values().is_some_and(|valued| valued.independent.is_none());
        let positions = if is_tied { families::trivial(points.len())? } else { group.positions() };
        Self::on(positions, domain, points, vec![0; domain.degree()])
    }

    fn on(group: Group, domain: &Domain, points: Vec<usize>, base: Vec<u32>) -> Result<Self> {
        let slot = |&point: &usize| Slot {
            low: domain.values[point].low as u32 - base[point],
            high: (domain.values[point].high.min(u32::MAX.into()) as u32)
                .saturating_sub(base[point]),
            parent: u16::MAX,
            bounds_the_rest: false,
            low_after: 0,
        };
        let mut slots: Vec<Slot> = points.iter().map(slot).collect();
        for level in &group.chain.levels {
            level.orbit[1..]
                .iter()
                .for_each(|&later| slots[usize::from(later)].parent = level.point as u16);
            slots[level.point].bounds_the_rest = level.point + level.orbit.len() == points.len();
        }
        for position in (1..slots.len()).rev() {
            slots[position - 1].low_after =
                slots[position].low_after + u64::from(slots[position].low);
        }
        let base_sum = base.iter().map(|&entry| u64::from(entry)).sum();
        let prunes =
            |each: &&Arc<dyn Constraint>| !domain.is_evidently_empty() && each.pruner().is_some();
        let constraints: Vec<_> = domain.constraints.iter().filter(prunes).cloned().collect();
        let is_plain = constraints.is_empty() && slots.iter().all(|slot| slot.low == 0);
        let plain_bound =
            slots.iter().map(|slot| slot.high).max().filter(|_| is_plain).unwrap_or(0);
        Ok(Self {
            group,
            slots,
            plain_bound,
            first_value: None,
            constraints,
            points,
            base,
            base_sum,
        })
    }

    /// Where a position is in the user's vector. Past the last position, it is that vector's length.
    #[inline(always)]
    pub fn point(&self, position: usize) -> usize {
        self.points.get(position).copied().unwrap_or(self.base.len())
    }

    pub fn degree(&self) -> usize {
        self.slots.len()
    }

    /// The user's vector for a row of the walk.
    pub fn restore(&self, row: &[u32]) -> Vec<u32> {
        let mut vector = self.base.clone();
        self.points.iter().zip(row).for_each(|(&point, entry)| vector[point] += entry);
        vector
    }

    /// The walk's form of a vector that satisfies the constraints.
    pub fn reduce(&self, vector: &[u32]) -> Vec<u32> {
        self.points.iter().map(|&point| vector[point] - self.base[point]).collect()
    }
}
