//! The cycles of an element, and conditions as they speak of those.

use crate::condition::Monomial;
use crate::condition::words::WordTest;
use std::collections::BTreeMap;

#[derive(Clone)]
pub(super) struct Cycle {
    pub points: Vec<usize>,
    /// Each has an entry for each point.
    pub fillings: Vec<Vec<u32>>,
}

pub(super) struct Term {
    pub coefficient: i128,
    /// Distinct cycles, each with the factor that each of its fillings gives.
    pub factors: Vec<(usize, Vec<i128>)>,
}

/// A condition, or without a test a part of the objective.
pub(super) struct Rule {
    pub terms: Vec<Term>,
    pub test: Option<WordTest>,
    /// Those of its terms, increasing.
    pub cycles: Vec<usize>,
}

impl Rule {
    pub fn new(mut terms: Vec<Term>, test: Option<WordTest>) -> Self {
        let mut cycles =
            Vec::from_iter(terms.iter().flat_map(|term| &term.factors).map(|own| own.0));
        cycles.sort_unstable();
        cycles.dedup();
        terms.retain(|term| !term.factors.is_empty());
        Self { terms, test, cycles }
    }
}

/// The cycles of one element.
pub(super) struct Cycles {
    pub all: Vec<Cycle>,
    /// For each point, its cycle and its place in that.
    pub places: Vec<(usize, usize)>,
}

impl Cycles {
    pub fn term(
        &self,
        monomial: &Monomial,
        coefficient: i128,
        point: impl Fn(u16) -> usize,
    ) -> Term {
        let mut factors = BTreeMap::new();
        for &(variable, power) in monomial {
            let (cycle, place) = self.places[point(variable)];
            let fillings = &self.all[cycle].fillings;
            let values = factors.entry(cycle).or_insert_with(|| vec![1; fillings.len()]);
            for (value, filling) in values.iter_mut().zip(fillings) {
                *value *= i128::from(filling[place]).pow(power);
            }
        }
        Term { coefficient, factors: factors.into_iter().collect() }
    }

    /// That `value` occurs `count` times on `points`.
    pub fn occurrences(&self, points: &[usize], value: u32, count: usize) -> Rule {
        let term = |&point: &usize| {
            let (cycle, place) = self.places[point];
            let values = self.all[cycle].fillings.iter().map(|own| (own[place] == value).into());
            Term { coefficient: 1, factors: vec![(cycle, values.collect())] }
        };
        Rule::new(
            points.iter().map(term).collect(),
            Some(WordTest::Within(count as i128, count as i128)),
        )
    }
}
