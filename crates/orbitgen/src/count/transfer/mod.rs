//! Counts, samples and optima under conditions of small width, by the method of transfer matrices.
//!
//! A vector that an element fixes is one *filling* for each of its cycles. The cycles are read in some
//! order, and the state between two of them is what the conditions still need. That gives a layered
//! graph whose paths are the fixed solutions. Burnside's lemma makes the number of orbits of their
//! numbers, and Dixon and Wilf's method makes uniform orbits of uniform paths.

mod automaton;
mod classes;
mod diagram;
mod order;
mod paths;
mod rules;

use super::sample::Sampling;
use crate::condition::words::{WordPolynomial, WordShape, WordTest};
use crate::constraint::feature::Feature::{
    self, Bounds, Conditions, Contents, Lists, ValueSymmetry,
};
use crate::control::{Control, poll_at};
use crate::error::{Error, Result};
use crate::limits;
use crate::perm::Perm;
use crate::problem::Problem;
use crate::random::{Random, Tickets};
use diagram::Diagram;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use paths::{Measure, Paths};
use rules::{Cycle, Cycles, Rule, Term};
use std::collections::BTreeMap;

pub(crate) const HANDLES: &[Feature] = &[Bounds, Lists, Contents, Conditions, ValueSymmetry];

/// The edges of a layer. Each order is tried with little room first, so that a poor one costs little.
const ROOMS: [usize; 4] = [1 << 12, 1 << 16, 1 << 20, 1 << 24];
/// An optimum has other methods, so its tables are only made if they are small.
const ROOMS_FOR_AN_OPTIMUM: [usize; 3] = [1 << 10, 1 << 14, 1 << 18];
const MOST_WORK_FOR_AN_OPTIMUM: usize = 1_000_000_000;
/// The fillings of all cycles, counted once for each term that reads them.
const MOST_FACTOR_VALUES: usize = 4 << 20;

pub(crate) struct Transfer<'a> {
    problem: &'a Problem,
    shapes: Vec<WordShape>,
    lows: Vec<u32>,
    highs: Vec<u32>,
    /// Whether the tables follow the sum.
    follows_sum: bool,
}

fn too_large() -> Error {
    let most = limits::TABLE_BYTES >> 20;
    Error::Limit(format!(
        "the tables for counting these conditions would pass their limit of {most} MB"
    ))
}

impl<'a> Transfer<'a> {
    /// Only the problem's bounds, lists, contents and conditions count. It must be finite.
    pub fn new(problem: &'a Problem, tells_sums: bool) -> Result<Self> {
        let (domain, largest) = (&problem.domain, problem.domain.largest_entry());
        let factors = domain.families().iter().map(|family| {
            family.placements.len()
                * family.shape.terms.iter().map(|term| term.0.len()).sum::<usize>()
        });
        let factors = factors.sum::<usize>() + problem.degree() * (1 + domain.contents.len());
        if (largest.saturating_add(1)).saturating_mul(factors as u64) > MOST_FACTOR_VALUES as u64 {
            return Err(too_large());
        }
        let shape =
            |family| WordShape::of(family).filter(|own| largest <= own.polynomial.largest_entry);
        let shapes =
            domain.families().iter().map(shape).collect::<Option<_>>().ok_or_else(too_large)?;
        let (lows, highs) = domain.ends();
        let follows_sum = tells_sums || domain.sums_matter || domain.content_is_a_sum();
        Ok(Self { problem, shapes, lows, highs, follows_sum })
    }

    /// `element` is one of the group's own, and so acts on pairs if values move.
    fn cycles(&self, element: &Perm) -> Cycles {
        let (degree, size) = (self.problem.degree(), self.problem.group.alphabet());
        let image = |point: usize, value: u32| match size {
            Some(size) => {
                let pair = element.at(point * size + value as usize);
                (pair / size, (pair % size) as u32)
            }
            None => (element.at(point), value),
        };
        let is_allowed = |&(point, value): &(usize, u32)| {
            value <= self.highs[point] && self.problem.domain.values[point].contains(value.into())
        };
        let mut cycles = Cycles { all: Vec::new(), places: vec![(0, 0); degree] };
        Perm::from_fn(degree, |point| image(point, 0).0).for_each_cycle(|start, length| {
            let round = |first: u32| {
                std::iter::successors(Some((start, first)), |own| Some(image(own.0, own.1)))
            };
            let closes = |&first: &u32| {
                round(first).take(length).all(|own| is_allowed(&own))
                    && round(first).nth(length) == Some((start, first))
            };
            let filling = |first| round(first).take(length).map(|own| own.1).collect();
            let fillings =
                (self.lows[start]..=self.highs[start]).filter(closes).map(filling).collect();
            let points = Vec::from_iter(round(0).take(length).map(|own| own.0));
            for (place, &point) in points.iter().enumerate() {
                cycles.places[point] = (cycles.all.len(), place);
            }
            cycles.all.push(Cycle { points, fillings });
        });
        cycles
    }

    fn rules(&self, cycles: &Cycles) -> Vec<Rule> {
        let (domain, mut rules) = (&self.problem.domain, Vec::new());
        for (family, shape) in domain.families().iter().zip(&self.shapes) {
            for points in &family.placements {
                poll_at(rules.len() as u64);
                let point = |variable: u16| points[usize::from(variable)].into();
                let terms =
                    shape.polynomial.terms.iter().map(|own| cycles.term(&own.0, own.1, point));
                rules.push(Rule::new(terms.collect(), Some(shape.test)));
            }
        }
        for content in domain.contents.iter().filter(|_| !domain.content_is_a_sum()) {
            // Only the content's own values are allowed on its points, so the commonest follows.
            let mut values = content.values();
            let commonest =
                values.iter().copied().max_by_key(|&value| content.counts[value as usize]);
            values.retain(|&value| Some(value) != commonest);
            let rule = |&value: &u32| {
                cycles.occurrences(&content.points, value, content.counts[value as usize])
            };
            rules.extend(values.iter().map(rule));
        }
        rules
    }

    /// `None` if there is plainly no path.
    fn paths(
        &self,
        cycles: &Cycles,
        mut rules: Vec<Rule>,
        measure: Measure,
        rooms: &[usize],
    ) -> Result<Option<Paths>> {
        let fails = |rule: &Rule| {
            rule.cycles.is_empty() && rule.test.is_some_and(|test| test.shortfall(0) > 0)
        };
        if cycles.all.iter().any(|own| own.fillings.is_empty()) || rules.iter().any(fails) {
            return Ok(None);
        }
        rules.retain(|rule| !rule.cycles.is_empty());
        let (domain, orders) = (&self.problem.domain, order::orders(cycles.all.len(), &rules));
        let mut attempts =
            rooms.iter().flat_map(|&room| orders.iter().map(move |order| (order, room)));
        let diagram =
            attempts.find_map(|(order, room)| Diagram::new(&cycles.all, &rules, order, room));
        let sums = (domain.sums.0.saturating_sub(domain.base_sum()), self.problem.spare_sum());
        let sums = self.follows_sum.then_some(sums);
        diagram
            .and_then(|own| Paths::new(own, measure, &self.lows, sums))
            .map(Some)
            .ok_or_else(too_large)
    }

    fn fixed(&self, element: &Perm) -> Result<Option<Paths>> {
        if self.problem.domain.is_evidently_empty() {
            return Ok(None);
        }
        let cycles = self.cycles(element);
        self.paths(&cycles, self.rules(&cycles), Measure::Number, &ROOMS)
    }

    fn identity(&self) -> Perm {
        Perm::identity(self.problem.group.on_points().degree())
    }

    /// The orbits are at least so many, since none is larger than the group.
    pub fn fewest_orbits(&self) -> Result<BigUint> {
        let numbers = self.fixed(&self.identity())?.map(|own| own.numbers()).unwrap_or_default();
        Ok(numbers.into_iter().map(|own| own.1).sum::<BigUint>() / self.problem.group.order())
    }

    /// The weight of an element in Burnside's lemma. In a sector it is the character's value. Galois conjugates
    /// of an element fix the same vectors, so their values can be added up, to an integer.
    fn weight(&self, element: &Perm) -> i64 {
        self.problem.domain.sector.as_ref().map_or(1, |sector| sector.character.trace(element))
    }

    /// For each sum, the number of vectors that `element` fixes. For fermions, each counts with its sign.
    fn trace(&self, element: &Perm) -> Result<Vec<(u64, BigInt)>> {
        let signed = |paths: Option<Paths>| {
            Vec::from_iter(
                paths
                    .iter()
                    .flat_map(Paths::numbers)
                    .map(|(sum, number)| (sum, BigInt::from(number))),
            )
        };
        let mut numbers = signed(self.fixed(element)?);
        if self.problem.domain.sector.as_ref().is_some_and(|sector| sector.has_fermions)
            && !numbers.is_empty()
        {
            // The sign is −1 if an odd number of the even cycles are occupied.
            let cycles = self.cycles(element);
            let even = cycles.all.iter().filter(|cycle| cycle.points.len().is_multiple_of(2));
            let terms = even.map(|cycle| cycles.term(&vec![(0, 1)], 1, |_| cycle.points[0]));
            let mut rules = self.rules(&cycles);
            rules.push(Rule::new(
                terms.collect(),
                Some(WordTest::Residue { modulus: 2, residue: 1, is_equal: true }),
            ));
            let odd = signed(self.paths(&cycles, rules, Measure::Number, &ROOMS)?);
            numbers.iter_mut().zip(odd).for_each(|(own, odd)| own.1 -= 2 * odd.1);
        }
        Ok(numbers)
    }

    /// Calls `visit` on each class, with its weight and its trace by sum. The identity comes first, since it
    /// has the largest tables.
    fn for_each_class(
        &self,
        control: &Control,
        visit: &mut dyn FnMut(Perm, BigInt, Vec<(u64, BigInt)>),
    ) -> Result<()> {
        let numbers = self.trace(&self.identity())?;
        if numbers.iter().all(|(_, number)| number.is_zero()) {
            return Ok(());
        }
        visit(self.identity(), self.weight(&self.identity()).into(), numbers);
        let group = self.problem.group.on_points();
        for (element, weight) in classes::representatives(group, &|own| self.weight(own), control)?
        {
            control.check()?;
            let numbers = self.trace(&element)?;
            visit(element, weight, numbers);
        }
        Ok(())
    }

    /// The number of orbits with each sum. Unless sums are told, only the total has a meaning.
    pub fn count(&self, control: &Control) -> Result<Vec<(u64, BigUint)>> {
        let mut totals = BTreeMap::<u64, BigInt>::new();
        let is_by_sum = self.problem.group.alphabet().is_none();
        self.for_each_class(control, &mut |_, weight, numbers| {
            for (sum, number) in numbers {
                *totals.entry(if is_by_sum { sum } else { 0 }).or_default() += number * &weight;
            }
        })?;
        let divisor = BigInt::from(self.problem.group.order()) * self.weight(&self.identity());
        let orbits = |(sum, total): (u64, BigInt)| {
            assert!(
                (&total % &divisor).is_zero(),
                "by Burnside's lemma, the order divides the total"
            );
            (
                self.problem.domain.base_sum() + sum,
                (total / &divisor).try_into().expect("it is a number of orbits"),
            )
        };
        Ok(totals.into_iter().map(orbits).collect())
    }

    fn draw_fixed(
        &self,
        element: &Perm,
        size: usize,
        random: &mut Random,
    ) -> Result<Vec<Vec<u32>>> {
        match self.fixed(element)? {
            Some(paths) if paths.can_follow() => {
                Ok(paths.draw(self.problem.degree(), size, random))
            }
            Some(_) => Err(too_large()),
            None => Ok(Vec::new()),
        }
    }

    /// Vectors from random orbits, in no particular form; none if there are no orbits. It takes no sector.
    pub fn draw(
        &self,
        size: usize,
        random: &mut Random,
        sampling: Sampling,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        if sampling == Sampling::Weighted {
            return self.draw_fixed(&self.identity(), size, random);
        }
        let mut classes = Vec::new();
        self.for_each_class(control, &mut |element, size, numbers| {
            let total = size * numbers.into_iter().map(|own| own.1).sum::<BigInt>();
            classes.push((element, total.into_parts().1));
        })?;
        if classes.is_empty() {
            return Ok(Vec::new());
        }
        let mut tickets = Tickets::draw(random, &classes.iter().map(|own| &own.1).sum(), 0..size);
        let mut vectors = vec![Vec::new(); size];
        for (element, weight) in &classes {
            let samples = Vec::from_iter(tickets.pass(weight));
            if !samples.is_empty() {
                let drawn = self.draw_fixed(element, samples.len(), random)?;
                samples
                    .into_iter()
                    .zip(drawn)
                    .for_each(|(sample, vector)| vectors[sample] = vector);
            }
        }
        Ok(vectors)
    }

    /// A vector at which `objective` is greatest, if there is any vector. Its values must fit 62 bits.
    /// With `is_brief`, only the smallest tables are tried.
    pub fn best(&self, objective: &WordPolynomial, is_brief: bool) -> Result<Option<Vec<u32>>> {
        let factors: usize = objective.terms.iter().map(|term| term.0.len()).sum();
        if factors.saturating_mul(self.problem.largest_entry() as usize + 1)
            > MOST_FACTOR_VALUES / 16
        {
            return Err(too_large());
        }
        let cycles = self.cycles(&self.identity());
        // Terms on the same entries make one rule, since the diagram takes equal rules for one.
        let mut parts = BTreeMap::<Vec<u16>, Vec<Term>>::new();
        for (monomial, factor) in &objective.terms {
            let part = parts.entry(monomial.iter().map(|own| own.0).collect()).or_default();
            part.push(cycles.term(monomial, *factor, usize::from));
        }
        let mut rules = self.rules(&cycles);
        rules.extend(parts.into_values().map(|terms| Rule::new(terms, None)));
        let rooms = if is_brief { &ROOMS_FOR_AN_OPTIMUM[..1] } else { &ROOMS_FOR_AN_OPTIMUM[1..] };
        match self.paths(&cycles, rules, Measure::GreatestGain, rooms)? {
            Some(paths) if paths.can_follow() && paths.work() <= MOST_WORK_FOR_AN_OPTIMUM => {
                Ok(paths.best(self.problem.degree()))
            }
            Some(_) => Err(too_large()),
            None => Ok(None),
        }
    }
}
