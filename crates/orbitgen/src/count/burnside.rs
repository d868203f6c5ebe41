//! Counting and sampling under any group on pairs, from the vectors that each element fixes.
//!
//! A fixed vector is one cycle of pairs for each cycle of positions, of the same length. Contents
//! tie those choices together, and are followed in a table of what is left of them.

use super::cycle_types::CycleTypes;
use crate::constraint::domain::Domain;
use crate::control::{Control, poll};
use crate::error::{Result, past_limit};
use crate::group::valued::Valued;
use crate::limits;
use crate::perm::Perm;
use crate::random::{Random, Tickets};
use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashMap;

/// For each content and value, a number of entries.
type Counts = Vec<u16>;
/// The ways to leave each remainder of the contents.
type Ways = FxHashMap<Counts, BigUint>;

/// One way to fill a cycle of positions: what it takes from the contents, and its pairs.
type Filling = (Counts, Vec<usize>);

pub(super) struct Burnside<'a> {
    valued: &'a Valued,
    domain: &'a Domain,
    /// By what each filling of each cycle takes.
    known: FxHashMap<Vec<Vec<Counts>>, BigUint>,
}

fn less(left: &Counts, taken: &Counts) -> Option<Counts> {
    left.iter().zip(taken).map(|(left, taken)| left.checked_sub(*taken)).collect()
}

impl<'a> Burnside<'a> {
    pub fn new(valued: &'a Valued, domain: &'a Domain) -> Result<Self> {
        // The most frequent value of a content follows from the others.
        let remainders = |counts: &[usize]| {
            counts.iter().map(|&count| count as f64 + 1.0).product::<f64>()
                / counts.iter().max().map_or(1.0, |&most| most as f64 + 1.0)
        };
        if domain.contents.iter().map(|content| remainders(&content.counts)).product::<f64>()
            > limits::REMAINDERS as f64
        {
            past_limit!(
                "under a symmetry of the values, the contents can be left in more than {} ways, which is the limit",
                limits::REMAINDERS
            );
        }
        Ok(Self { valued, domain, known: FxHashMap::default() })
    }

    fn all_counts(&self) -> Counts {
        let padded = |counts: &'a Vec<usize>| {
            (0..self.valued.size).map(|value| counts.get(value).map_or(0, |&count| count as u16))
        };
        self.domain.contents.iter().flat_map(|content| padded(&content.counts)).collect()
    }

    fn taken(&self, pairs: &[usize]) -> Counts {
        let (size, contents) = (self.valued.size, &self.domain.contents);
        let mut counts = vec![0; contents.len() * size];
        for (content, counts) in contents.iter().zip(counts.chunks_mut(size)) {
            let inside =
                pairs.iter().filter(|&pair| content.points.binary_search(&(pair / size)).is_ok());
            inside.for_each(|pair| counts[pair % size] += 1);
        }
        counts
    }

    /// For each cycle of positions, its fillings.
    fn fillings(&self, element: &Perm) -> Vec<Vec<Filling>> {
        let size = self.valued.size;
        let positions =
            Perm::from_fn(self.valued.length(), |position| element.at(position * size) / size);
        let is_allowed =
            |pair: &usize| self.domain.values[pair / size].contains((pair % size) as u64);
        let mut all = Vec::new();
        positions.for_each_cycle(|start, length| {
            let filling = |first: usize| {
                let pairs = Vec::from_iter(
                    std::iter::successors(Some(first), |&pair| Some(element.at(pair))).take(length),
                );
                (element.at(pairs[length - 1]) == first && pairs.iter().all(is_allowed))
                    .then(|| (self.taken(&pairs), pairs))
            };
            all.push((start * size..(start + 1) * size).filter_map(filling).collect());
        });
        all
    }

    fn after_cycle(ways: &Ways, fillings: &[Filling]) -> Ways {
        poll();
        let mut next = Ways::default();
        for (left, count) in ways {
            let rests = fillings.iter().filter_map(|(taken, _)| less(left, taken));
            rests.for_each(|rest| *next.entry(rest).or_default() += count);
        }
        next
    }

    fn fixed(&mut self, element: &Perm) -> BigUint {
        let cycles = self.fillings(element);
        if self.domain.contents.is_empty() {
            return cycles.iter().map(Vec::len).product();
        }
        let mut key = Vec::from_iter(
            cycles.iter().map(|cycle| Vec::from_iter(cycle.iter().map(|each| each.0.clone()))),
        );
        key.iter_mut().for_each(|cycle| cycle.sort_unstable());
        key.sort_unstable();
        let start = Ways::from_iter([(self.all_counts(), 1u8.into())]);
        let count = || {
            cycles.iter().fold(start, |ways, cycle| Self::after_cycle(&ways, cycle)).values().sum()
        };
        self.known.entry(key).or_insert_with(count).clone()
    }

    /// Some uniform vectors of those that `element` fixes. It must fix one.
    fn draw_fixed(&self, element: &Perm, count: usize, random: &mut Random) -> Vec<Vec<u32>> {
        let (cycles, size) = (self.fillings(element), self.valued.size);
        let mut tables = vec![Ways::from_iter([(self.all_counts(), 1u8.into())])];
        cycles
            .iter()
            .for_each(|cycle| tables.push(Self::after_cycle(&tables[tables.len() - 1], cycle)));
        let draw = |_| {
            let (mut left, mut vector) =
                (vec![0; self.all_counts().len()], vec![0; self.valued.length()]);
            for (index, cycle) in cycles.iter().enumerate().rev() {
                let mut ticket = random.below_big(&tables[index + 1][&left]);
                let earlier = |(taken, _): &Filling| {
                    Vec::from_iter(left.iter().zip(taken).map(|(left, taken)| left + taken))
                };
                let is_chosen = |each: &&Filling| {
                    tables[index]
                        .get(&earlier(each))
                        .is_some_and(|ways| super::dixon_wilf::falls_within(&mut ticket, ways))
                };
                let chosen = cycle.iter().find(is_chosen).expect("the ticket is below the total");
                chosen.1.iter().for_each(|pair| vector[pair / size] = (pair % size) as u32);
                left = earlier(chosen);
            }
            vector
        };
        (0..count).map(draw).collect()
    }

    fn total(&mut self, types: &CycleTypes, control: &Control) -> Result<BigUint> {
        let mut total = BigUint::ZERO;
        types.for_each_weighted(control, &mut |element, weight| {
            total += self.fixed(element) * weight
        })?;
        Ok(total)
    }

    pub fn count(&mut self, control: &Control) -> Result<BigUint> {
        Ok(self.total(&CycleTypes::new(&self.valued.pairs, control)?, control)?
            / self.valued.pairs.order())
    }

    /// Uniform vectors; none if there are none.
    pub fn draw_vectors(&mut self, size: usize, random: &mut Random) -> Vec<Vec<u32>> {
        let identity = Perm::identity(self.valued.pairs.degree());
        if self.fixed(&identity).is_zero() {
            Vec::new()
        } else {
            self.draw_fixed(&identity, size, random)
        }
    }

    /// Vectors from uniform orbits, by Dixon and Wilf's method; none if there are none.
    pub fn draw_orbits(
        &mut self,
        size: usize,
        random: &mut Random,
        control: &Control,
    ) -> Result<Vec<Vec<u32>>> {
        let types = CycleTypes::new(&self.valued.pairs, control)?;
        let total = self.total(&types, control)?;
        if total.is_zero() {
            return Ok(Vec::new());
        }
        let (mut tickets, mut vectors) =
            (Tickets::draw(random, &total, 0..size), vec![Vec::new(); size]);
        types.for_each_weighted(control, &mut |element, weight| {
            let samples: Vec<usize> = tickets.pass(&(self.fixed(element) * weight)).collect();
            if !samples.is_empty() {
                let drawn = self.draw_fixed(element, samples.len(), random);
                samples
                    .into_iter()
                    .zip(drawn)
                    .for_each(|(sample, vector)| vectors[sample] = vector);
            }
        })?;
        Ok(vectors)
    }
}
