//! How many elements of a group have each cycle type.

use super::classes::Classes;
use super::cosets::{Visit, for_each_weighted};
use super::induced::Induced;
use super::layered::Layers;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::partition::class_indices;
use crate::perm::Perm;
use crate::sorting::Sorting;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::time::Duration;

/// Below this order, looking for structure costs more than it saves.
pub(crate) const LEAST_ORDER_WORTH_ANALYSING: u32 = 100_000;

const FIRST_BUDGET: Duration = Duration::from_millis(40);

type Counts = FxHashMap<Vec<Cycles>, BigUint>;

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
        all.types.extend(all.counts(control)?);
        all.types.order_by(Ord::cmp);
        assert_eq!(
            all.types.iter().map(|(_, count)| count).sum::<BigUint>(),
            group.order(),
            "every element has one cycle type"
        );
        Ok(all)
    }

    fn add(&self, counts: &mut Counts, element: &Perm, weight: &BigUint, cycles: &mut Vec<Cycles>) {
        self.type_of(element, cycles);
        match counts.get_mut(cycles) {
            Some(count) => *count += weight,
            None => _ = counts.insert(cycles.clone(), weight.clone()),
        }
    }

    fn counts_by_elements(&self, control: &Control) -> Result<Counts> {
        let (mut counts, mut cycles) = Default::default();
        self.for_each_weighted(control, &mut |element, weight| {
            self.add(&mut counts, element, weight, &mut cycles)
        })?;
        Ok(counts)
    }

    fn counts_by_layers(&self, layers: &Layers, control: &Control) -> Result<Counts> {
        Strategy::Layers.ran();
        let alike = |run: &[u16]| Cycles { length: run[0], orbit: 0, count: run.len() as u16 };
        let all = layers.cycle_lengths(&self.group, control)?.into_iter();
        Ok(all
            .map(|(lengths, count)| (lengths.chunk_by(u16::eq).map(alike).collect(), count))
            .collect())
    }

    fn counts_by_classes(&self, classes: &mut Classes, control: &Control) -> Result<Counts> {
        Strategy::Classes.ran();
        let (mut counts, mut cycles) = Default::default();
        classes
            .complete(control)?
            .for_each(|(element, size)| self.add(&mut counts, element, size, &mut cycles));
        Ok(counts)
    }

    /// Each method is hopeless for some groups, so they get growing budgets in turn. All give the same.
    fn counts(&self, control: &Control) -> Result<Counts> {
        let is_forced = Strategy::Layers.is_chosen(false) || Strategy::Classes.is_chosen(false);
        if !is_forced
            && (self.induced.is_some() || self.group.order() < LEAST_ORDER_WORTH_ANALYSING.into())
        {
            return self.counts_by_elements(control);
        }
        let (mut budget, mut others) = (FIRST_BUDGET, None);
        loop {
            let own_budget = if is_forced && others.is_none() { Duration::ZERO } else { budget };
            if let Some(counts) = control.within(own_budget, |control| {
                control.check().and_then(|()| self.counts_by_elements(control))
            })? {
                return Ok(counts);
            }
            if others.is_none() {
                let may_have_layers = self.orbits.len() == 1 && Strategy::Layers.is_chosen(true);
                let layers = if may_have_layers { Layers::find(&self.group)? } else { None };
                others = Some((
                    layers,
                    Strategy::Classes.is_chosen(true).then(|| Classes::new(&self.group)),
                ));
            }
            let outcome = match &mut others {
                Some((Some(layers), _)) if !Strategy::Classes.is_chosen(false) => {
                    control.within(4 * budget, |control| self.counts_by_layers(layers, control))?
                }
                Some((_, Some(classes))) => control
                    .within(4 * budget, |control| self.counts_by_classes(classes, control))?,
                _ => None,
            };
            if let Some(counts) = outcome {
                return Ok(counts);
            }
            budget *= 3;
        }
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
