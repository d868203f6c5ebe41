//! No entry can be raised by one without breaking another constraint. The sum plays no part in that.

use super::Constraint;
use super::conditions::Conditions;
use super::feature::Feature;
use super::values::Values;
use crate::condition::family::Family;
use crate::condition::words::{Incidence, WordShape, incidences};
use crate::control::spend;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use crate::solver::Check;
use crate::solver::model::{Builder, Model};
use crate::solver::nogoods;
use crate::solver::store::Store;
use crate::strategy::Strategy;
use std::sync::Arc;

const CONDITION_WORK: u64 = 6;
const MOST_NOGOODS: usize = 16;

#[derive(Debug)]
pub(crate) struct Maximal {
    values: Vec<Values>,
    conditions: Option<Arc<Conditions>>,
    shapes: Vec<Option<WordShape>>,
    blockers: Option<Vec<Vec<(u128, u128)>>>,
    incidences: Vec<Vec<Incidence>>,
    /// The constraints that are asked about the whole raised vector.
    others: Vec<Arc<dyn Constraint>>,
}

/// For 0/1 vectors of up to 128 entries, the forbidden parts in which each point is 1. Each is a word of
/// its other points and a word of their entries. `None` if some condition has too many.
fn blockers(values: &[Values], families: &[Family]) -> Option<Vec<Vec<(u128, u128)>>> {
    if values.len() > 128
        || values.iter().any(|own| own.high > 1)
        || !Strategy::Blockers.is_chosen(true)
    {
        return None;
    }
    let mut all = vec![Vec::new(); values.len()];
    for Family { shape, placements } in families {
        let table = nogoods::table(
            &shape.without_powers(|_| true),
            &vec![(0, 1); placements[0].len()],
            MOST_NOGOODS,
        )?;
        for (points, nogood) in
            placements.iter().flat_map(|own| table.iter().map(move |nogood| (own, nogood)))
        {
            let point = |own: &(u16, u8)| usize::from(points[usize::from(own.0)]);
            let named = nogood.iter().fold(0, |word, own| word | 1u128 << point(own));
            let ones = nogood.iter().fold(0, |word, own| word | u128::from(own.1) << point(own));
            for own in nogood.iter().filter(|own| own.1 == 1).map(point) {
                all[own].push((named ^ 1 << own, ones ^ 1 << own));
            }
        }
    }
    Strategy::Blockers.ran();
    Some(all)
}

impl Maximal {
    /// `values` must not yet be narrowed by the sum.
    pub fn new(
        values: &[Values],
        conditions: Option<Arc<Conditions>>,
        constraints: &[Arc<dyn Constraint>],
    ) -> Self {
        let families = conditions.as_ref().map_or(&[][..], |all| &all.families);
        let is_other = |each: &&Arc<dyn Constraint>| {
            // A connected graph stays so when an entry is raised.
            !matches!(
                each.feature(),
                Feature::Bounds | Feature::Lists | Feature::Conditions | Feature::Connected
            )
        };
        Self {
            values: values.to_vec(),
            shapes: families.iter().map(WordShape::of).collect(),
            blockers: blockers(values, families),
            incidences: incidences(families, values.len()),
            others: constraints.iter().filter(is_other).cloned().collect(),
            conditions,
        }
    }

    fn families(&self) -> &[Family] {
        self.conditions.as_ref().map_or(&[], |all| &all.families)
    }

    /// Whether the bounds and conditions let this entry be raised. No entry is above `largest`.
    fn has_room(&self, point: usize, largest: u32, entry: impl Fn(usize) -> u32) -> bool {
        let Some(raised) = entry(point).checked_add(1) else { return false };
        if !self.values[point].contains(raised.into()) {
            return false;
        }
        let (families, mut work) = (self.families(), 0);
        let has_room = self.incidences[point].iter().all(|place| {
            let family = &families[place.family as usize];
            let points = &family.placements[place.placement as usize];
            let entry = |variable: usize| match usize::from(points[variable]) {
                own if own == point => raised,
                own => entry(own),
            };
            work += CONDITION_WORK * family.shape.terms.len() as u64;
            match &self.shapes[place.family as usize] {
                Some(shape) if u64::from(largest.max(raised)) <= shape.polynomial.largest_entry => {
                    shape.test.shortfall(shape.polynomial.value(entry)) == 0
                }
                _ => family.shape.holds(entry),
            }
        });
        spend(work);
        has_room
    }
}

impl Constraint for Arc<Maximal> {
    fn feature(&self) -> Feature {
        Feature::Maximal
    }

    /// The answer only has a meaning if the other constraints hold.
    fn holds(&self, vector: &[u32]) -> bool {
        let keeps_others = |point: usize| {
            let mut raised = vector.to_vec();
            raised[point] += 1;
            self.others.iter().all(|each| each.holds(&raised))
        };
        if let Some(blockers) = &self.blockers {
            let ones =
                vector.iter().rev().fold(0, |word, &entry| 2 * word + u128::from(entry == 1));
            spend(2 * vector.len() as u64);
            return !(0..vector.len()).any(|point| {
                vector[point] == 0
                    && !blockers[point].iter().any(|&(named, entries)| ones & named == entries)
                    && self.values[point].contains(1)
                    && (self.others.is_empty() || keeps_others(point))
            });
        }
        let largest = vector.iter().copied().max().unwrap_or(0);
        !(0..vector.len()).any(|point| {
            self.has_room(point, largest, |own| vector[own])
                && (self.others.is_empty() || keeps_others(point))
        })
    }

    /// An element that keeps the other constraints keeps this one.
    fn asymmetry(&self, _: &Perm) -> Option<usize> {
        None
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        Ok(group.clone())
    }

    fn post(&self, builder: &mut Builder) {
        let degree = self.values.len();
        let positions = Vec::from_iter((0..degree).map(|point| builder.position(point)));
        let mut settled = vec![Vec::new(); degree];
        for point in (0..degree).filter(|_| self.others.is_empty()) {
            let neighbours = self.incidences[point].iter().flat_map(|place| {
                &self.families()[place.family as usize].placements[place.placement as usize]
            });
            let last = neighbours.map(|&own| positions[usize::from(own)]).max();
            settled[last.unwrap_or(positions[point])].push(point);
        }
        let watched = Vec::from_iter((0..degree).filter(|&position| !settled[position].is_empty()));
        let check: Arc<dyn Check> =
            Arc::new(NoRoom { maximal: Arc::clone(self), positions, settled });
        builder.watch(&check, watched);
        if !self.others.is_empty() {
            builder.add_review(check);
        }
    }
}

struct NoRoom {
    maximal: Arc<Maximal>,
    positions: Vec<usize>,
    /// For each position, the points whose conditions are all filled once it is.
    settled: Vec<Vec<usize>>,
}

impl Check for NoRoom {
    fn fill(&self, _: &Model, store: &mut Store, position: usize) -> bool {
        let entry = |point: usize| store.low(self.positions[point]) as u32;
        let largest = (0..=position).map(|own| store.low(own) as u32).max().unwrap_or(0);
        !self.settled[position].iter().any(|&point| self.maximal.has_room(point, largest, entry))
    }

    fn review(&self, store: &Store, length: usize) -> bool {
        let entries = self.positions.iter().map(|&position| store.low(position) as u32);
        length < self.positions.len() || self.maximal.holds(&Vec::from_iter(entries))
    }
}
