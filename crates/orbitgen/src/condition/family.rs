//! One condition in many places: its images under a group.

use super::{Condition, Monomial};
use crate::error::{Result, past_limit};
use crate::group::closure::{Closure, Turn};
use crate::perm::Perm;
use indexmap::IndexSet;
use num_bigint::BigInt;
use rustc_hash::FxBuildHasher;
use std::hash::{Hash, Hasher};

#[derive(Clone, Debug)]
pub(crate) struct Family {
    /// On the variables 0, 1, 2, ….
    pub shape: Condition,
    /// For each image, the point of each variable.
    pub placements: Vec<Box<[u16]>>,
}

/// Placements are equal when they state the same condition.
#[derive(Clone)]
struct Image {
    key: Box<[u64]>,
    points: Box<[u16]>,
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl Eq for Image {}

impl Hash for Image {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

/// Names a shape's terms by small numbers, so that an image needs no big integer.
struct Keys<'a> {
    shape: &'a Condition,
    /// A number for each term's coefficient; then for its negative, if the test allows that sign too.
    factors: Vec<Vec<u64>>,
    monomials: IndexSet<Monomial, FxBuildHasher>,
    scratch: Monomial,
}

impl<'a> Keys<'a> {
    fn new(shape: &'a Condition) -> Self {
        let (negated, mut seen) = (shape.negated(), IndexSet::<BigInt, FxBuildHasher>::default());
        let mut number = |term: &(Monomial, BigInt)| seen.insert_full(term.1.clone()).0 as u64;
        let signs = [shape, &negated].into_iter().filter(|each| each.test == shape.test);
        let factors = signs.map(|each| each.terms.iter().map(&mut number).collect()).collect();
        Self { shape, factors, monomials: IndexSet::default(), scratch: Vec::new() }
    }

    fn monomial(&mut self, monomial: &Monomial, points: &[u16]) -> u64 {
        if let [(variable, 1)] = monomial[..] {
            return points[usize::from(variable)].into();
        }
        self.scratch.clear();
        self.scratch
            .extend(monomial.iter().map(|&(each, power)| (points[usize::from(each)], power)));
        self.scratch.sort_unstable();
        let known = self.monomials.get_index_of(&self.scratch);
        (1 << 16)
            + known.unwrap_or_else(|| self.monomials.insert_full(self.scratch.clone()).0) as u64
    }

    fn image(&mut self, points: Box<[u16]>) -> Image {
        let terms = &self.shape.terms;
        let monomials: Vec<u64> =
            terms.iter().map(|term| self.monomial(&term.0, &points)).collect();
        let key = |factors: &Vec<u64>| {
            let pairs = monomials.iter().zip(factors);
            let mut key: Box<[u64]> =
                pairs.map(|(monomial, factor)| monomial << 32 | factor).collect();
            key.sort_unstable();
            key
        };
        Image { key: self.factors.iter().map(key).min().unwrap_or_default(), points }
    }
}

impl Family {
    /// The condition alone.
    pub fn single(condition: &Condition) -> Self {
        let points = condition.variables();
        let shape = condition.renamed(|point| points.partition_point(|&other| other < point));
        Self { shape, placements: vec![points.iter().map(|&point| point as u16).collect()] }
    }

    /// The condition and its images. `room` is how many factors they may still have in all.
    pub fn orbit(condition: &Condition, generators: &[Perm], room: &mut usize) -> Result<Self> {
        let Self { shape, mut placements } = Self::single(condition);
        // An image costs about as much as this many more factors.
        let size = 8 + shape.terms.iter().map(|term| term.0.len()).sum::<usize>();
        let mut keys = Keys::new(&shape);
        let mut closure = Closure::new(keys.image(placements.remove(0)), Turn::Oldest);
        let mut apply = |perm: &Perm, image: &Image| {
            keys.image(image.points.iter().map(|&point| perm.0[usize::from(point)]).collect())
        };
        while let Some(image) = closure.step(generators, &mut apply) {
            placements.push(image.points.clone());
            if closure.len() * size > *room {
                past_limit!(
                    "the group gives a condition over {} images, which is the limit for one of its length",
                    *room / size
                );
            }
        }
        *room -= placements.len() * size;
        Ok(Self { shape, placements })
    }

    pub fn holds(&self, vector: &[u32]) -> bool {
        let holds =
            |points: &[u16]| self.shape.holds(|variable| vector[usize::from(points[variable])]);
        self.placements.iter().all(|points| holds(points))
    }

    /// Whether `condition` is one of the images.
    pub fn contains(&self, condition: &Condition) -> bool {
        let own = condition.variables();
        let is_it = |points: &[u16]| {
            points.iter().all(|&point| own.binary_search(&point.into()).is_ok())
                && self.shape.renamed(|variable| points[variable].into()) == *condition
        };
        self.shape.terms.len() == condition.terms.len()
            && self.placements.iter().any(|points| is_it(points))
    }
}
