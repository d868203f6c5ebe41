//! Conditions as a constraint: those that the group carries everywhere, and those that it must keep.

use super::Constraint;
use super::asked::Constraints;
use super::feature::Feature;
use crate::condition::family::Family;
use crate::condition::parse::parse;
use crate::condition::valued::{self, Meaning};
use crate::condition::{Condition, Test, merged};
use crate::control::Control;
use crate::error::{Error, Result, refuse};
use crate::group::Group;
use crate::group::geometry::coordinates::{Coordinates, Points};
use crate::limits;
use crate::perm::Perm;
use crate::search::{Refiner, backtrack, mix};
use crate::setting::Setting::{self, ColumnSums, Degrees, RowSums};
use crate::solver::model::Builder;
use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashSet;
use std::hash::BuildHasher;

/// The conditions that the group carries, and how an error comes to name one of them.
type Every<'a> = (&'a [Condition], &'a dyn Fn(&Condition, Error) -> Error);

#[derive(Clone, Debug, Default)]
pub(crate) struct Conditions {
    pub families: Vec<Family>,
    /// Those that are not carried by the group. Sorted.
    local: Vec<Condition>,
    /// In their place, if the group moves values. Sorted.
    pub local_meanings: Vec<Meaning>,
}

impl Conditions {
    /// `None` if none is asked for.
    pub fn new(group: &Group, asked: &Constraints) -> Result<Option<Self>> {
        let spatial = [super::spatial::conditions(group, asked)?, asked.stated.clone()].concat();
        if spatial.is_empty()
            && asked.every.is_empty()
            && asked.local.is_empty()
            && asked.margins.is_empty()
            && asked.degree_range.is_none()
        {
            return Ok(None);
        }
        let coordinates = group.coordinates();
        let read = |texts: &[String]| {
            let each = texts.iter().map(|text| parse(text, group));
            each.collect::<Result<Vec<_>>>().map(|all| all.concat())
        };
        let (every, mut local) =
            (merged([spatial, read(&asked.every)?].concat()), read(&asked.local)?);
        for (setting, sums) in &asked.margins {
            local.extend(margins(group, coordinates, *setting, sums)?);
        }
        if let Some((least, greatest)) = asked.degree_range {
            let within =
                Test::Within(Some(least.into()), (greatest < u64::MAX).then(|| greatest.into()));
            let stars = margins(group, coordinates, Degrees, &[0])?.into_iter();
            local.extend(stars.map(|star| Condition::new(star.terms, within.clone())));
        }
        // The conditions have been merged, so the text of one is found again by its polynomial.
        let named = |condition: &Condition, error: Error| {
            let states_it = |text: &&String| {
                parse(text, group)
                    .is_ok_and(|all| all.iter().any(|own| own.terms == condition.terms))
            };
            match asked.every.iter().find(states_it) {
                Some(text) => {
                    error.within(format!("\"{}\"", text.chars().take(90).collect::<String>()))
                }
                None => error,
            }
        };
        match group.alphabet() {
            Some(size) => Self::with_values(group, size, (&every, &named), merged(local)).map(Some),
            None => Self::on_positions(group, (&every, &named), merged(local)).map(Some),
        }
    }

    fn with_values(
        group: &Group,
        size: usize,
        (every, named): Every<'_>,
        local: Vec<Condition>,
    ) -> Result<Self> {
        let (mut all, mut seen, mut room) =
            (Vec::new(), FxHashSet::default(), limits::CONDITION_FACTORS);
        for condition in every {
            let action = (group.generators(), size);
            if let Some(images) = valued::breach_images(condition, action, &mut seen, &mut room)
                .map_err(|error| named(condition, error))?
            {
                all.extend(images);
            } else if !seen.contains(&Meaning::of(condition, size)?) {
                let images = valued::images(condition, group.generators(), size, &mut room)
                    .map_err(|error| named(condition, error))?;
                all.extend(
                    images
                        .into_iter()
                        .filter_map(|(meaning, image)| seen.insert(meaning).then_some(image)),
                );
            }
        }
        let mut meanings =
            local.iter().map(|each| Meaning::of(each, size)).collect::<Result<Vec<_>>>()?;
        meanings.retain(|meaning| {
            let in_parts =
                meaning.parts().is_some_and(|mut all| all.all(|each| seen.contains(&each)));
            !in_parts && !seen.contains(meaning)
        });
        meanings.sort_unstable();
        let families = all.iter().chain(&local).map(Family::single).collect();
        Ok(Self { families, local: Vec::new(), local_meanings: meanings })
    }

    fn on_positions(
        group: &Group,
        (every, named): Every<'_>,
        mut local: Vec<Condition>,
    ) -> Result<Self> {
        let (mut families, mut room) = (Vec::<Family>::new(), limits::CONDITION_FACTORS);
        let is_new =
            |families: &[Family], new: &Condition| !families.iter().any(|old| old.contains(new));
        for condition in every {
            if is_new(&families, condition) {
                families.push(
                    Family::orbit(condition, group.generators(), &mut room)
                        .map_err(|error| named(condition, error))?,
                );
            }
        }
        local.retain(|condition| is_new(&families, condition));
        families.extend(local.iter().map(Family::single));
        Ok(Self { families, local, local_meanings: Vec::new() })
    }
}

/// That each vertex, row or column has its sum.
fn margins(
    group: &Group,
    coordinates: Option<&Coordinates>,
    setting: Setting,
    sums: &[u64],
) -> Result<Vec<Condition>> {
    let fits = |all: &&Coordinates| match all.kind {
        Points::Subsets => setting == Degrees,
        _ => setting != Degrees && all.arity() == 2,
    };
    let lines = match coordinates.filter(fits) {
        Some(all) => all.lines(usize::from(setting == ColumnSums)),
        None if group.degree() == 0 => vec![Vec::new()],
        None if setting == Degrees => refuse!(
            "{Degrees} needs pairs or subsets, as under graphs:N or hypergraphs:N,K. For digraphs and matrices, use {RowSums} and {ColumnSums}"
        ),
        None => refuse!(
            "{setting} needs rows and columns, as under matrices:R,C or digraphs:N. For graphs, use {Degrees}"
        ),
    };
    if sums.len() != 1 && sums.len() != lines.len() {
        refuse!("{setting} has {} numbers: give one for all, or {}", sums.len(), lines.len());
    }
    Ok(lines
        .iter()
        .zip(sums.iter().cycle())
        .map(|(line, &sum)| Condition::sum_of(line, sum))
        .collect())
}

impl Constraint for Conditions {
    fn feature(&self) -> Feature {
        Feature::Conditions
    }

    fn holds(&self, vector: &[u32]) -> bool {
        self.families.iter().all(|family| family.holds(vector))
    }

    fn asymmetry(&self, perm: &Perm) -> Option<usize> {
        let is_lost = |each: &&Condition| {
            self.local.binary_search(&each.renamed(|point| perm.at(point))).is_err()
        };
        self.local
            .iter()
            .find(is_lost)?
            .variables()
            .into_iter()
            .find(|&point| perm.at(point) != point)
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        let weights = self.local.iter().map(weights).collect();
        backtrack::stabilizer(&Weighted { conditions: self, weights }, group, &Control::new())
    }

    fn post(&self, builder: &mut Builder) {
        self.families.iter().for_each(|family| builder.add_family(family));
    }
}

/// A hash of the test, and one of each coefficient. Renaming may change the sign, so they ignore it.
fn weights(condition: &Condition) -> (u64, Vec<u64>) {
    let hash = |number: &BigInt| {
        mix(rustc_hash::FxBuildHasher.hash_one(match &condition.test {
            Test::Residue { modulus, .. } => number * number % modulus,
            _ => number.abs(),
        }))
    };
    let test = match &condition.test {
        Test::Within(low, high) => low.iter().chain(high).map(hash).fold(0, u64::wrapping_add),
        Test::Differs(number) | Test::Residue { residue: number, .. } => !hash(number),
    };
    (test, condition.terms.iter().map(|term| hash(&term.1)).collect())
}

struct Weighted<'a> {
    conditions: &'a Conditions,
    weights: Vec<(u64, Vec<u64>)>,
}

impl Refiner for Weighted<'_> {
    /// Terms hash their points, conditions their terms, and points what they are in.
    fn refine(&self, colours: &[u64], finer: &mut [u64]) {
        for (condition, (test, factors)) in self.conditions.local.iter().zip(&self.weights) {
            let add = |sum: u64, &(point, power): &(u16, u32)| {
                sum.wrapping_add(mix(colours[usize::from(point)] ^ u64::from(power)))
            };
            let terms = condition.terms.iter().zip(factors);
            let hashes = terms
                .map(|((monomial, _), &factor)| (monomial, mix(monomial.iter().fold(factor, add))));
            let whole = mix(hashes.clone().fold(*test, |sum, (_, hash)| sum.wrapping_add(hash)));
            for (monomial, hash) in hashes {
                for &(point, power) in monomial {
                    let colour = &mut finer[usize::from(point)];
                    *colour = colour.wrapping_add(mix(whole ^ hash.wrapping_add(power.into())));
                }
            }
        }
    }

    fn is_preserved_by(&self, perm: &Perm) -> bool {
        self.conditions.asymmetry(perm).is_none()
    }
}
