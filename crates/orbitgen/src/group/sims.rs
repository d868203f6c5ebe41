//! The Schreier–Sims algorithm on the base 0..n, with stored transversals.
//!
//! Each level keeps its own few generators, as in Knuth's *Efficient representation of perm
//! groups* (1991). Random words only choose them well: every Schreier generator is then sifted,
//! so the chain is proved.

use crate::control::poll;
use crate::error::{Result, past_limit};
use crate::limits;
use crate::perm::Perm;
use crate::random::Random;
use num_bigint::BigUint;
use std::sync::Arc;

const ABSENT: u16 = u16::MAX;

/// Random stabiliser elements tried before the systematic ones. Two mostly generate the next level.
const RANDOM_WORDS: usize = 2;

#[derive(Default)]
struct Level {
    /// Each generator, with how many orbit points its Schreier generators are checked for.
    generators: Vec<(Arc<Perm>, usize)>,
    /// Empty while the orbit is the base point alone.
    orbit: Vec<u16>,
    place_in_orbit: Vec<u16>,
    /// `returns[k]` sends `orbit[k]` to the base point.
    returns: Vec<Perm>,
    words_left: usize,
}

pub(crate) struct Sims {
    levels: Vec<Level>,
    cells: usize,
}

impl Sims {
    pub fn new(degree: usize, generators: &[Perm]) -> Result<Self> {
        let mut sims = Self { levels: (0..degree).map(|_| Level::default()).collect(), cells: 0 };
        let mut random = Random::new(0);
        // A short list goes in at once: proving the chain of each subgroup on the way costs more.
        let (first, rest) = generators.split_at(generators.len().min(8));
        for generator in first {
            sims.insert(0, generator.clone())?;
        }
        sims.complete(&mut random)?;
        for generator in rest {
            if !sims.contains(generator) {
                sims.insert(0, generator.clone())?;
                sims.complete(&mut random)?;
            }
        }
        Ok(sims)
    }

    /// The chain of a group whose order is at most `bound`, from random elements of it and perhaps its
    /// `generators`. Reaching the bound proves it. `None` if `patience` elements in a row add nothing.
    /// Its orbits lie within the true ones, so if it passes the limit, the whole chain does.
    pub fn of_known_order(
        degree: usize,
        bound: &BigUint,
        generators: &[Perm],
        patience: usize,
        mut element: impl FnMut() -> Perm,
    ) -> Result<Option<Self>> {
        let mut sims = Self { levels: (0..degree).map(|_| Level::default()).collect(), cells: 0 };
        generators.iter().try_for_each(|each| sims.insert(0, each.clone()).map(drop))?;
        let (mut reached, mut idle) = (sims.order(), 0);
        while reached < *bound {
            poll();
            if idle == patience {
                let before = std::mem::replace(&mut reached, sims.close_orbits()?);
                if reached == before {
                    return Ok(None);
                }
                idle = 0;
                continue;
            }
            idle += 1;
            let Some((point, residue)) = sims.residue(0, element()) else { continue };
            reached /= sims.levels[point].orbit.len().max(1);
            sims.levels[point].generators.push((Arc::new(residue), 0));
            sims.grow_orbit(point)?;
            (reached, idle) = (reached * sims.levels[point].orbit.len(), 0);
        }
        Ok(Some(sims))
    }

    fn order(&self) -> BigUint {
        self.levels.iter().map(|level| level.orbit.len().max(1)).product()
    }

    /// Closes each orbit under the deeper levels' generators too, and returns the order reached.
    /// Random elements seldom find an orbit's last point, but a deeper generator mostly moves it.
    fn close_orbits(&mut self) -> Result<BigUint> {
        let mut deeper: Vec<Arc<Perm>> = Vec::new();
        for point in (0..self.levels.len()).rev() {
            while let Some(leaving) = deeper.iter().find(|each| self.levels[point].is_left_by(each))
            {
                self.levels[point].generators.push((Arc::clone(leaving), 0));
                self.grow_orbit(point)?;
            }
            let own = self.levels[point].generators.iter().map(|(each, _)| each);
            deeper.extend(own.filter(|each| each.at(point) != point).cloned());
        }
        Ok(self.order())
    }

    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The generators of all levels.
    pub fn strong_generators(&self) -> Vec<Perm> {
        self.levels
            .iter()
            .flat_map(|level| &level.generators)
            .map(|(each, _)| Perm::clone(each))
            .collect()
    }

    /// Uniform.
    pub fn random_element(&self, random: &mut Random) -> Perm {
        let moving = self.levels.iter().filter(|level| !level.orbit.is_empty());
        moving.fold(Perm::identity(self.levels.len()), |all, level| {
            all.then(random.pick(&level.returns))
        })
    }

    pub fn contains(&self, perm: &Perm) -> bool {
        self.sifts(0, perm.clone())
    }

    /// Generators of the stabiliser of the points before `point`.
    pub fn generators(&self, point: usize) -> Vec<Perm> {
        let top = self.levels.iter().skip(point).take(1).flat_map(|level| &level.generators);
        top.map(|(generator, _)| Perm::clone(generator)).collect()
    }

    /// The orbit of `point` under the stabiliser of the points before it; empty if it is fixed.
    pub fn orbit(&self, point: usize) -> &[u16] {
        &self.levels[point].orbit
    }

    pub fn transversal(&self, point: usize, target: usize) -> Perm {
        let level = &self.levels[point];
        level.returns[usize::from(level.place_in_orbit[target])].inverse()
    }

    /// The inverse of the element that agrees with `start` on the first points.
    /// Those points must be a base, and the element must exist.
    pub fn inverse_extending(&self, start: &Perm) -> Perm {
        let mut inverse = Perm::identity(self.levels.len());
        for (point, (level, image)) in self.levels.iter().zip(start.images()).enumerate() {
            let image = inverse.at(image);
            if image != point {
                let back = &level.returns[usize::from(level.place_in_orbit[image])];
                inverse.0.iter_mut().for_each(|image| *image = back.0[usize::from(*image)]);
            }
        }
        inverse
    }

    fn sifts(&self, start: usize, perm: Perm) -> bool {
        self.residue(start, perm).is_none()
    }

    /// The level at which sifting stops, and what is left of `perm` there.
    fn residue(&self, start: usize, mut perm: Perm) -> Option<(usize, Perm)> {
        for (point, level) in self.levels.iter().enumerate().skip(start) {
            let image = perm.at(point);
            if image != point {
                let place = level.place_in_orbit.get(image).copied().unwrap_or(ABSENT);
                let Some(back) = level.returns.get(usize::from(place)) else {
                    return Some((point, perm));
                };
                // Earlier points are fixed by both.
                perm.0[point..].iter_mut().for_each(|image| *image = back.0[usize::from(*image)]);
            }
        }
        None
    }

    /// Adds a generator at `start`, and returns the deepest level that changed.
    fn insert(&mut self, start: usize, generator: Perm) -> Result<usize> {
        let generator = Arc::new(generator);
        for point in start..self.levels.len() {
            let level = &mut self.levels[point];
            // On a level without an orbit, a generator is its own only Schreier generator.
            let passes_down = level.orbit.is_empty() && generator.at(point) == point;
            level.generators.push((Arc::clone(&generator), usize::from(passes_down)));
            if !passes_down {
                self.grow_orbit(point)?;
                return Ok(point);
            }
        }
        Ok(start)
    }

    fn grow_orbit(&mut self, point: usize) -> Result<()> {
        let degree = self.levels.len();
        self.cells += self.levels[point].grow_orbit(point, degree);
        if self.cells > limits::CHAIN_CELLS {
            past_limit!(
                "the group's stabiliser chain needs more than {} MB, which is the limit",
                limits::CHAIN_CELLS >> 19
            );
        }
        Ok(())
    }

    /// Invariant: all levels deeper than `point` form a proved chain.
    fn complete(&mut self, random: &mut Random) -> Result<()> {
        let mut pending = self.levels.len();
        while let Some(point) = pending.checked_sub(1) {
            poll();
            match self.levels[point].next_stabilizer_element(point, random) {
                None => pending = point,
                Some(element) if self.sifts(point + 1, element.clone()) => {}
                Some(element) => pending = self.insert(point + 1, element)? + 1,
            }
        }
        Ok(())
    }
}

impl Level {
    fn is_left_by(&self, perm: &Perm) -> bool {
        self.orbit.iter().any(|&point| self.place_in_orbit[perm.at(point.into())] == ABSENT)
    }

    /// Returns the number of images that it has added.
    fn grow_orbit(&mut self, point: usize, degree: usize) -> usize {
        let before = self.orbit.len().max(1);
        if self.orbit.is_empty() {
            self.orbit.push(point as u16);
            self.place_in_orbit = vec![ABSENT; degree];
            self.place_in_orbit[point] = 0;
            self.returns.push(Perm::identity(degree));
        }
        self.words_left = RANDOM_WORDS;
        let inverses: Vec<Perm> = self.generators.iter().map(|(each, _)| each.inverse()).collect();
        let mut place = 0;
        while place < self.orbit.len() {
            for ((generator, _), inverse) in self.generators.iter().zip(&inverses) {
                let image = generator.at(usize::from(self.orbit[place]));
                if self.place_in_orbit[image] == ABSENT {
                    self.place_in_orbit[image] = self.orbit.len() as u16;
                    self.orbit.push(image as u16);
                    self.returns.push(inverse.then(&self.returns[place]));
                }
            }
            place += 1;
        }
        (self.orbit.len() - before) * degree
    }

    fn next_stabilizer_element(&mut self, point: usize, random: &mut Random) -> Option<Perm> {
        let element = if self.words_left > 0 {
            self.words_left -= 1;
            let mut word = random.pick(&self.returns).clone();
            for _ in 0..4 + self.generators.len().min(4) + random.below(2) {
                word = word.then(&random.pick(&self.generators).0).then(random.pick(&self.returns));
            }
            word
        } else {
            let size = self.orbit.len();
            let (generator, checked) =
                self.generators.iter_mut().find(|(_, checked)| *checked < size)?;
            *checked += 1;
            self.returns[*checked - 1].inverse().then(generator)
        };
        Some(element.then(&self.returns[usize::from(self.place_in_orbit[element.at(point)])]))
    }
}
