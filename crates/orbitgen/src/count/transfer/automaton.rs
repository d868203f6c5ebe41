//! One condition as an automaton that reads the cycles of an element in some order.
//!
//! A state is the polynomial that is left when the cycles so far are put in. States that accept the
//! same continuations are then merged, so a state is exactly what the condition still needs.

use super::rules::{Cycle, Rule};
use crate::condition::words::WordTest;
use crate::control::poll_at;
use crate::sorting::Sorting;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// Nothing that follows can satisfy the conditions.
pub(super) const DEAD: u32 = u32::MAX;

/// What an automaton does on reading one cycle.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Reading {
    /// The cycle's place in the order.
    pub step: usize,
    /// For each state and each filling of the cycle, the next state.
    pub targets: Vec<u32>,
    /// Likewise, what is added to the objective. A condition has none.
    pub gains: Vec<i64>,
}

/// It starts in state 0, and after its last reading it is in state 0 or dead.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Automaton {
    pub readings: Vec<Reading>,
}

/// The factors of a term from some step on. Number 0 is the empty product.
#[derive(PartialEq, Eq, Hash)]
struct Tail {
    step: usize,
    /// The first factor's value, for each filling.
    values: Vec<i128>,
    /// The number of the tail without that factor.
    rest: usize,
    least: i128,
    greatest: i128,
}

/// Tails with their coefficients, in order.
type Polynomial = Vec<(usize, i128)>;

/// Stands for a condition that holds whatever follows.
const SATISFIED: &[(usize, i128)] = &[(usize::MAX, 0)];

struct Terms {
    tails: IndexSet<Tail, FxBuildHasher>,
    /// Each whole term, by the step of its first factor.
    whole: Polynomial,
}

impl Terms {
    fn new(rule: &Rule, steps: &[usize]) -> Self {
        let empty = Tail { step: usize::MAX, values: Vec::new(), rest: 0, least: 1, greatest: 1 };
        let (mut tails, mut whole) = (IndexSet::<_, FxBuildHasher>::from_iter([empty]), Vec::new());
        for term in &rule.terms {
            let mut factors = Vec::from_iter(&term.factors);
            factors.order_by(|first, second| steps[second.0].cmp(&steps[first.0]));
            let mut rest = 0;
            for (cycle, values) in factors {
                let least = tails[rest].least * values.iter().min().unwrap_or(&0);
                let greatest = tails[rest].greatest * values.iter().max().unwrap_or(&0);
                let tail =
                    Tail { step: steps[*cycle], values: values.clone(), rest, least, greatest };
                rest = tails.insert_full(tail).0;
            }
            whole.push((rest, term.coefficient));
        }
        whole.order_by_key(|term| tails[term.0].step);
        Self { tails, whole }
    }

    /// Factors are never negative.
    fn span(&self, terms: &[(usize, i128)]) -> (i128, i128) {
        terms.iter().fold((0, 0), |(least, greatest), &(tail, coefficient)| {
            let (one, other) =
                (coefficient * self.tails[tail].least, coefficient * self.tails[tail].greatest);
            (least + one.min(other), greatest + one.max(other))
        })
    }

    /// The sum of `terms`, with this filling at this step.
    fn put_in<'a>(
        &self,
        terms: impl Iterator<Item = &'a (usize, i128)>,
        (step, filling): (usize, usize),
        test: Option<WordTest>,
    ) -> Polynomial {
        let mut next = Vec::from_iter(terms.map(|&(tail, coefficient)| match &self.tails[tail] {
            own if own.step == step => (own.rest, coefficient * own.values[filling]),
            _ => (tail, coefficient),
        }));
        next.sort_unstable();
        next.dedup_by(|later, kept| {
            if later.0 == kept.0 {
                kept.1 += later.1;
            }
            later.0 == kept.0
        });
        if let Some(WordTest::Residue { modulus, .. }) = test {
            next.iter_mut().for_each(|term| term.1 = term.1.rem_euclid(modulus));
        }
        next.retain(|term| term.1 != 0);
        next
    }
}

impl Automaton {
    /// `steps` has each cycle's place in `order`. `None` if a reading would have over `room` targets.
    pub fn new(
        rule: &Rule,
        (cycles, order, steps): (&[Cycle], &[usize], &[usize]),
        room: usize,
    ) -> Option<Self> {
        let terms = Terms::new(rule, steps);
        let mut own_steps = Vec::from_iter(rule.cycles.iter().map(|&cycle| steps[cycle]));
        own_steps.sort_unstable();
        let (mut waiting, mut later) = (&terms.whole[..], terms.span(&terms.whole));
        let mut states = IndexSet::<Polynomial, FxBuildHasher>::from_iter([Vec::new()]);
        let mut readings = Vec::new();
        for step in own_steps {
            let fillings = cycles[order[step]].fillings.len();
            let starting;
            (starting, waiting) =
                waiting.split_at(waiting.partition_point(|term| terms.tails[term.0].step <= step));
            later = (later.0 - terms.span(starting).0, later.1 - terms.span(starting).1);
            // A polynomial takes as much memory as some dozens of targets.
            let size = states.iter().map(|state| 4 + 2 * state.len()).sum::<usize>();
            if size * fillings > 2 * room {
                return None;
            }
            let mut next = IndexSet::<Polynomial, FxBuildHasher>::default();
            let mut reading = Reading { step, targets: Vec::new(), gains: Vec::new() };
            for (state, filling) in
                states.iter().flat_map(|own| (0..fillings).map(move |at| (own, at)))
            {
                poll_at(reading.targets.len() as u64);
                if state == SATISFIED {
                    reading.targets.push(next.insert_full(state.clone()).0 as u32);
                    continue;
                }
                let mut left =
                    terms.put_in(state.iter().chain(starting), (step, filling), rule.test);
                let (least, greatest) = terms.span(&left);
                let target = match rule
                    .test
                    .map(|test| test.verdict(least + later.0, greatest + later.1))
                {
                    Some(Some(false)) => DEAD,
                    Some(Some(true)) => next.insert_full(SATISFIED.to_vec()).0 as u32,
                    Some(None) => next.insert_full(left).0 as u32,
                    None => {
                        let has_constant = left.first().is_some_and(|term| term.0 == 0);
                        reading.gains.push(if has_constant { left.remove(0).1 as i64 } else { 0 });
                        next.insert_full(left).0 as u32
                    }
                };
                reading.targets.push(target);
            }
            readings.push(reading);
            states = next;
        }
        let mut automaton = Self { readings };
        if rule.test.is_some() {
            automaton.minimize(|step| cycles[order[step]].fillings.len());
        }
        Some(automaton)
    }

    /// From the last reading back, merges the states with equal rows of targets, and drops the hopeless.
    fn minimize(&mut self, fillings: impl Fn(usize) -> usize) {
        let mut merged = vec![0];
        for (number, reading) in self.readings.iter_mut().enumerate().rev() {
            for target in reading.targets.iter_mut().filter(|target| **target != DEAD) {
                *target = merged[*target as usize];
            }
            let mut rows = IndexSet::<&[u32], FxBuildHasher>::default();
            merged.clear();
            for row in reading.targets.chunks(fillings(reading.step)) {
                let is_hopeless = number > 0 && row.iter().all(|&target| target == DEAD);
                merged.push(if is_hopeless { DEAD } else { rows.insert_full(row).0 as u32 });
            }
            reading.targets = rows.into_iter().flatten().copied().collect();
        }
    }

    pub fn is_idle(&self) -> bool {
        self.readings.iter().all(|own| own.gains.is_empty() && !own.targets.contains(&DEAD))
    }

    /// The bits that its states need.
    pub fn bits(&self) -> u32 {
        let targets = self.readings.iter().flat_map(|own| &own.targets);
        let greatest = targets.filter(|&&target| target != DEAD).max();
        u32::BITS - greatest.unwrap_or(&0).leading_zeros()
    }
}
