//! Constraints resolved for one degree: what each point may hold.

use super::Constraint;
use super::asked::Constraints;
use super::bounds::Bounds;
use super::conditions::Conditions;
use super::connected::Connected;
use super::contents::{Content, Contents};
use super::feature::Feature;
use super::laws::Laws;
use super::lists::Lists;
use super::maximal::Maximal;
use super::own::OwnTest;
use super::properties::Properties;
use super::sector::Sector;
use super::strength::Strength;
use super::values::{UNBOUNDED, Values};
use crate::condition::Condition;
use crate::condition::family::Family;
use crate::condition::implied;
use crate::condition::implied::NO_SUMS;
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::limits;
use crate::setting::Setting::{self, Allow, Lower, Upper};
use crate::sorting::Sorting;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub values: Vec<Values>,
    /// Each has two values or more, and no point whose value is fixed.
    pub contents: Vec<Content>,
    /// Bounds on the sum, both included, narrowed to what the other constraints allow.
    pub sums: (u64, u64),
    /// Whether the bounds on the sum exclude anything that the other constraints allow.
    pub sums_matter: bool,
    /// Everything that a vector must satisfy. The fields above only describe part of it.
    pub constraints: Vec<Arc<dyn Constraint>>,
    pub conditions: Option<Arc<Conditions>>,
    pub connected: Option<Arc<Connected>>,
    pub strength: Option<Arc<Strength>>,
    pub properties: Option<Arc<Properties>>,
    pub laws: Option<Arc<Laws>>,
    /// It depends on the group whose orbits are meant, so the problem adds it.
    pub sector: Option<Arc<Sector>>,
    pub own_tests: Vec<OwnTest>,
    /// The bounds on the sum that a solver keeps without being told.
    pub implied_sums: (u64, u64),
}

impl Domain {
    pub fn new(group: &Group, asked: &Constraints) -> Result<Self> {
        let degree = group.degree();
        if asked.greatest_sum.unwrap_or(0).max(asked.least_sum) > limits::SUM {
            past_limit!("the sum is above {}, which is the limit", limits::SUM);
        }
        let mut values = values_of(degree, asked)?;
        if let Some(valued) = group.symmetry.values() {
            super::valued::check(valued, asked)?;
            values
                .iter_mut()
                .for_each(|values| values.high = values.high.min(valued.size as u64 - 1));
        }
        let mut contents = contents_of(degree, asked)?;
        let strength =
            asked.strength.map(|own| Strength::new(group, own).map(Arc::new)).transpose()?;
        let properties = Properties::new(group, asked)?.map(Arc::new);
        let laws = Laws::new(group, asked)?.map(Arc::new);
        let feasible = settle(&mut values, &mut contents)
            && properties.as_ref().is_none_or(|own| !own.is_hopeless)
            && strength.as_ref().is_none_or(|own| own.index().is_some());
        let (least, greatest) = sum_bounds(&values, &contents);
        let base: u64 = values.iter().map(|values| values.low).sum();
        let sums = (
            asked.least_sum.max(least).max(base),
            asked.greatest_sum.map_or(greatest, |sum| sum.min(greatest)),
        );
        let sums = if feasible && sums.0 <= sums.1 { sums } else { NO_SUMS };
        let mut constraints: Vec<Arc<dyn Constraint>> = vec![Arc::new(Bounds::new(&values, sums))];
        constraints.extend(Lists::new(&values).map(|lists| Arc::new(lists) as _));
        constraints
            .extend(Contents::new(&contents, &values).map(|contents| Arc::new(contents) as _));
        let conditions = Conditions::new(group, asked)?.map(Arc::new);
        constraints.extend(conditions.clone().map(|conditions| conditions as _));
        let connected = asked.connected.then(|| Connected::new(group).map(Arc::new)).transpose()?;
        constraints.extend(connected.clone().map(|connected| connected as _));
        constraints.extend(strength.clone().map(|strength| strength as _));
        constraints.extend(properties.clone().map(|properties| Arc::new(properties) as _));
        constraints.extend(laws.clone().map(|laws| laws as _));
        if asked.maximal {
            check_maximal(group, asked)?;
            let maximal = Maximal::new(&values, conditions.clone(), &constraints);
            constraints.push(Arc::new(Arc::new(maximal)));
        }
        constraints.extend(asked.own_tests.iter().map(|test| Arc::new(test.clone()) as _));
        Ok(Self {
            implied_sums: sum_bounds(&values, &[]),
            values,
            contents,
            sums,
            sums_matter: sums != (least, greatest),
            constraints,
            conditions,
            connected,
            strength,
            properties,
            laws,
            sector: None,
            own_tests: asked.own_tests.clone(),
        })
    }

    /// Adds the bounds that follow from the conditions. The solutions must be invariant under a
    /// group with these `orbits`.
    pub fn narrow(&mut self, orbits: &[Vec<usize>]) {
        let Some(conditions) = self.conditions.clone().filter(|_| !self.is_evidently_empty())
        else {
            return;
        };
        let mut ranges =
            Vec::from_iter(self.values.iter().map(|each| (each.low, each.high.min(self.sums.1))));
        if !implied::narrow(&mut ranges, &conditions.families, orbits) {
            return self.sums = NO_SUMS;
        }
        self.values.iter_mut().zip(&ranges).for_each(|(values, range)| values.high = range.1);
        self.implied_sums = implied::sums(&ranges, &conditions.families);
        let sums = (self.sums.0.max(self.implied_sums.0), self.sums.1.min(self.implied_sums.1));
        self.sums = if sums.0 <= sums.1 { sums } else { NO_SUMS };
    }

    /// The same, for the sums in this part of its range.
    pub fn with_sums(&self, sums: (u64, u64)) -> Self {
        let mut part =
            Self { sums, sums_matter: self.sums_matter || sums != self.sums, ..self.clone() };
        part.constraints[0] = Arc::new(Bounds::new(&self.values, sums));
        part
    }

    /// The same with some entries given. The group no longer preserves it.
    pub fn with_entries(&self, entries: &[Option<u32>]) -> Self {
        let mut own = self.clone();
        for (values, entry) in own.values.iter_mut().zip(entries) {
            if let Some(entry) = entry {
                *values = values.among(&[*entry]);
            }
        }
        own.with_sums(self.sums)
    }

    /// The same with more conditions, which the group must preserve.
    pub fn with_conditions(&self, more: &[Condition]) -> Self {
        let mut conditions = self.conditions.as_deref().cloned().unwrap_or_default();
        conditions.families.extend(more.iter().map(Family::single));
        let (conditions, mut own) = (Arc::new(conditions), self.without(Feature::Conditions));
        own.constraints.insert(1, conditions.clone());
        Self { conditions: Some(conditions), ..own }
    }

    /// Without the constraints of one kind. Of the fields, only `sector` follows.
    pub fn without(&self, feature: Feature) -> Self {
        let mut own = self.clone();
        own.constraints.retain(|each| each.feature() != feature);
        own.sector.take_if(|_| feature == Feature::Sector);
        own
    }

    /// Only the bounds, lists and contents.
    pub fn plain(&self) -> Self {
        let mut constraints = self.constraints.clone();
        constraints.retain(|own| {
            matches!(own.feature(), Feature::Bounds | Feature::Lists | Feature::Contents)
        });
        constraints[0] = Arc::new(Bounds::new(&self.values, self.sums));
        let (conditions, connected, strength, properties, laws, sector, own_tests) =
            Default::default();
        Self {
            sums_matter: self.sums != sum_bounds(&self.values, &self.contents),
            implied_sums: sum_bounds(&self.values, &[]),
            constraints,
            conditions,
            connected,
            strength,
            properties,
            laws,
            sector,
            own_tests,
            ..self.clone()
        }
    }

    /// The least and the greatest value of each entry, as far as its bounds and the sum tell.
    pub fn ends(&self) -> (Vec<u32>, Vec<u32>) {
        let spare = self.sums.1.saturating_sub(self.base_sum());
        let ends = |own: &Values| {
            (
                own.low as u32,
                own.high.min(own.low.saturating_add(spare)).min(u32::MAX.into()) as u32,
            )
        };
        self.values.iter().map(ends).unzip()
    }

    /// Whether there is one content, and it only says how many of all the entries are 1 and not 0.
    pub fn content_is_a_sum(&self) -> bool {
        matches!(&self.contents[..], [own] if own.counts.len() == 2 && own.points.len() == self.degree())
    }

    /// Whether some constraint is one that only a solver follows.
    pub fn needs_solver(&self) -> bool {
        self.constraints.iter().any(|each| each.feature().needs_solver())
    }

    pub fn families(&self) -> &[Family] {
        self.conditions.as_ref().map_or(&[], |all| &all.families)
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
        self.constraints.iter().all(|each| each.holds(vector))
    }

    /// Whether each content stays on its own points, rather than going to another with the same counts.
    pub fn keeps_each_content(&self, group: &Group) -> bool {
        let stays = |content: &Content| {
            group.generators().iter().all(|each| content.escaping_point(each).is_none())
        };
        self.contents.iter().all(stays)
    }

    /// Two points that an element exchanges although their constraints differ.
    pub fn asymmetry(&self, group: &Group) -> Option<(usize, usize)> {
        group.generators().iter().find_map(|perm| {
            let point = self.constraints.iter().find_map(|each| each.asymmetry(perm))?;
            Some((point.min(perm.at(point)), point.max(perm.at(point))))
        })
    }

    /// The elements that keep every constraint.
    pub fn stabilizer(&self, group: &Group) -> Result<Group> {
        // Seeded samples rest on these generators: the bounds always choose new ones, and the
        // others only where they must.
        let first = self.constraints[0].stabilizer(&group.with_first_chain()?)?;
        self.constraints[1..].iter().try_fold(first, |group, constraint| {
            let is_kept =
                group.generators().iter().all(|each| constraint.asymmetry(each).is_none());
            if is_kept { Ok(group) } else { constraint.stabilizer(&group.with_first_chain()?) }
        })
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

fn check_maximal(group: &Group, asked: &Constraints) -> Result<()> {
    if group.alphabet().is_some() {
        refuse!(
            "a symmetry of the values does not keep their order, so {} has no meaning here",
            Setting::Maximal
        );
    }
    if !asked.own_tests.is_empty() {
        refuse!(
            "{} cannot go with a test of your own, which only judges canonical vectors",
            Setting::Maximal
        );
    }
    Ok(())
}

fn values_of(degree: usize, asked: &Constraints) -> Result<Vec<Values>> {
    let high = asked.max_part.map_or(UNBOUNDED, u64::from);
    let mut values = vec![Values { low: asked.min_part.into(), high, list: None }; degree];
    for (name, bounds) in [(Lower, &asked.lower), (Upper, &asked.upper)] {
        if let Some(wrong) = bounds.iter().find(|bound| bound.len() != degree) {
            refuse!("{name} has {} entries, but the group acts on {degree} points", wrong.len());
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
    Ok(values)
}

fn contents_of(degree: usize, asked: &Constraints) -> Result<Vec<Content>> {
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
    Ok(contents)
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
            contents.order_by(Ord::cmp);
            contents.dedup();
            return true;
        }
    }
}

/// The least and greatest sum, from disjoint contents, largest first, and the bounds of the other points.
fn sum_bounds(values: &[Values], contents: &[Content]) -> (u64, u64) {
    let mut largest_first: Vec<&Content> = contents.iter().collect();
    largest_first.order_by_key(|content| std::cmp::Reverse(content.points.len()));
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
