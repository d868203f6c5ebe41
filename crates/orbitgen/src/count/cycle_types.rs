//! How many elements of a group have each cycle type.

use super::cosets::{Visit, for_each_weighted};
use super::induced::Induced;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::partition::class_indices;
use crate::perm::Perm;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// Below this order, looking for structure costs more than it saves.
pub(crate) const LEAST_ORDER_WORTH_ANALYSING: u32 = 100_000;

/// Cycles that are alike: their length, the orbit they lie in, and their number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cycles {
    pub length: u16,
    pub orbit: u16,
    pub count: u16,
}

pub(crate) struct CycleTypes {
    pub group: Group,
    pub orbits: Vec<Vec<usize>>,
    pub orbit_of: Vec<usize>,
    /// Each type, with its number of elements. Both lists increase.
    pub types: Vec<(Vec<Cycles>, BigUint)>,
    induced: Option<Induced>,
}

impl CycleTypes {
    pub fn new(group: &Group, control: &Control) -> Result<Self> {
        let induced =
            if Strategy::Induced.is_chosen(group.order() >= LEAST_ORDER_WORTH_ANALYSING.into()) {
                Induced::find(group)?
            } else {
                None
            };
        let orbits = group.orbits();
        let mut all = Self {
            group: group.clone(),
            orbit_of: class_indices(group.degree(), &orbits),
            orbits,
            types: Vec::new(),
            induced,
        };
        let (mut counts, mut cycles) = (FxHashMap::<Vec<Cycles>, BigUint>::default(), Vec::new());
        all.for_each_weighted(control, &mut |element, weight| {
            all.type_of(element, &mut cycles);
            match counts.get_mut(&cycles) {
                Some(count) => *count += weight,
                None => _ = counts.insert(cycles.clone(), weight.clone()),
            }
        })?;
        all.types.extend(counts);
        all.types.sort();
        assert_eq!(
            all.types.iter().map(|(_, count)| count).sum::<BigUint>(),
            group.order(),
            "every element has one cycle type"
        );
        Ok(all)
    }

    /// Visits elements that stand for all, up to conjugacy, always in the same order.
    pub fn for_each_weighted(&self, control: &Control, visit: Visit<'_>) -> Result<()> {
        match &self.induced {
            Some(induced) => {
                Strategy::Induced.ran();
                induced.for_each_weighted(control, visit)
            }
            None => for_each_weighted(&self.group, control, visit),
        }
    }

    pub fn type_of(&self, element: &Perm, cycles: &mut Vec<Cycles>) {
        cycles.clear();
        element.for_each_cycle(|start, length| {
            let (length, orbit) = (length as u16, self.orbit_of[start] as u16);
            match cycles.iter_mut().rfind(|alike| (alike.length, alike.orbit) == (length, orbit)) {
                Some(alike) => alike.count += 1,
                None => cycles.push(Cycles { length, orbit, count: 1 }),
            }
        });
        cycles.sort_unstable();
    }
}
