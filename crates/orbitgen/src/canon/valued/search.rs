//! The search for any group on pairs. A vector is a set of pairs, one for each position.
//!
//! ```text
//! follow the vector's own pairs down the stabilisers, until one is trivial
//! for each position, last first, and each other pair that can become that entry:
//!     move it there, and go on depth first:
//!         a pair that can become a greater entry beats the vector
//!         a tie to the end is an automorphism, and ends this branch
//! ```
//!
//! On entry to a position, the image has the vector's own entries before it. A prefix is just a
//! smaller set, so the same search tests prefixes. A form is found by testing, and starting again
//! from each image that wins.

use super::levels::Levels;
use crate::control::poll_at;
use crate::group::partition::Partition;
use crate::group::valued::Valued;
use crate::kernel::row::{Row, Wide};
use crate::perm::Perm;
use crate::search::automorphisms::{Automorphisms, Live};
use num_bigint::BigUint;
use std::sync::Arc;

enum End {
    Beaten,
    /// The image that starts here in `images` is the vector itself.
    Tied(usize),
}

#[derive(Clone)]
pub(crate) struct PairSearch {
    valued: Arc<Valued>,
    length: usize,
    levels: Levels,
    /// The level of each position of the vector, as long as a group is left; and the level after.
    path: Vec<usize>,
    last: usize,
    /// The vector's entries.
    target: Vec<u32>,
    /// Rows of `length`, the first being the vector. An entry has the position that it came from,
    /// above its pair.
    images: Vec<u32>,
    /// The moves that lead to the current image, by level and pair.
    steps: Vec<(usize, usize)>,
    automorphisms: Automorphisms<Wide>,
    /// The orbit sizes and the generators of the stabiliser, if they are wanted.
    stabilizer: Option<(BigUint, Vec<Perm>)>,
    nodes: u64,
}

fn pair(entry: u32) -> usize {
    entry as u16 as usize
}

impl PairSearch {
    pub fn new(valued: &Arc<Valued>) -> Self {
        Self {
            valued: Arc::clone(valued),
            length: valued.length(),
            levels: Levels::new(valued),
            path: Vec::new(),
            last: 0,
            target: Vec::new(),
            images: Vec::new(),
            steps: Vec::new(),
            automorphisms: Automorphisms::new(valued.length()),
            stabilizer: None,
            nodes: 0,
        }
    }

    /// Whether some canonical vector may start with `prefix`. For a whole vector it is exact.
    pub fn is_canonical(&mut self, prefix: &[u32]) -> bool {
        self.start(prefix);
        if (0..self.path.len()).rev().any(|position| self.is_beaten_at(position, 0)) {
            return false;
        }
        let mut orbits = Partition::discrete(self.length);
        for top in (0..self.path.len()).rev() {
            for index in 1..self.levels.all[self.path[top]].sources.len() {
                let Some(entry) = self.tied_entry(top, 0, index) else { continue };
                self.steps.clear();
                let is_new = orbits.least(entry as usize >> 16) == entry as usize >> 16;
                match if is_new { self.branch(top, 0, entry, Live::MAX) } else { None } {
                    Some(End::Beaten) => return false,
                    Some(End::Tied(image)) => self.note_automorphism(image, &mut orbits),
                    None => {}
                }
            }
            if let Some((order, _)) = &mut self.stabilizer {
                *order *= (top..self.length).filter(|&other| orbits.least(other) == top).count();
            }
        }
        true
    }

    pub fn witness(&mut self, vector: &[u32]) -> Perm {
        let mut element = Perm::identity(self.valued.pairs.degree());
        loop {
            element = self.completed_greedily(element, vector);
            if self.is_canonical(&self.valued.act(&element, vector)) {
                return element;
            }
            element = element.then(&self.current_element());
        }
    }

    /// The order and generators of a canonical vector's stabiliser.
    pub fn stabilizer(&mut self, canonical: &[u32]) -> (BigUint, Vec<Perm>) {
        self.stabilizer = Some((1u8.into(), Vec::new()));
        assert!(self.is_canonical(canonical), "a stabiliser is read off a complete search");
        let (order, generators) = self.stabilizer.take().unwrap_or_default();
        let kernel = &self.levels.tree.groups[self.levels.all[self.last].group];
        (order * &kernel.order, [&generators[..], &kernel.generators].concat())
    }

    /// Brings the greatest entry that it can to each position in turn.
    fn completed_greedily(&mut self, mut element: Perm, vector: &[u32]) -> Perm {
        let (mut image, mut level, size) =
            (self.valued.act(&element, vector), self.levels.first(), self.valued.size);
        for position in 0..self.length {
            if self.levels.is_trivial(level) {
                break;
            }
            let own = &self.levels.all[level];
            let pairs =
                own.sources.iter().rev().map(|&source| source * size + image[source] as usize);
            let best =
                pairs.max_by_key(|&pair| own.ranks[pair]).expect("a position is in its own orbit");
            let step = self.levels.element(level, best);
            (image, element) = (self.valued.act(&step, &image), element.then(&step));
            level = self.levels.next(level, position, image[position]);
        }
        element
    }

    fn start(&mut self, prefix: &[u32]) {
        let (size, unknown) = (self.valued.size as u32, self.valued.pairs.degree() as u32);
        prefix.clone_into(&mut self.target);
        self.images.clear();
        self.images.extend(
            prefix
                .iter()
                .zip(0..)
                .map(|(value, position)| position << 16 | (position * size + value)),
        );
        self.images.resize(self.length, unknown);
        self.steps.clear();
        self.automorphisms.clear();
        self.path.clear();
        self.last = self.levels.first();
        for (position, &value) in prefix.iter().enumerate() {
            if self.levels.is_trivial(self.last) {
                break;
            }
            self.path.push(self.last);
            self.last = self.levels.next(self.last, position, value);
        }
    }

    fn current_element(&self) -> Perm {
        let identity = Perm::identity(self.valued.pairs.degree());
        self.steps
            .iter()
            .fold(identity, |all, &(level, pair)| all.then(&self.levels.element(level, pair)))
    }

    fn note_automorphism(&mut self, image: usize, orbits: &mut Partition) {
        let origin = |at: usize| {
            if at < self.target.len() { self.images[image + at] as usize >> 16 } else { at }
        };
        let origins = Wide::from_fn(self.length, origin);
        (0..self.target.len()).for_each(|position| _ = orbits.join(position, origins.at(position)));
        self.automorphisms.add(&Wide::from_fn(self.length, |position| position), &origins);
        let element = self.stabilizer.is_some().then(|| self.current_element());
        self.stabilizer.iter_mut().for_each(|(_, generators)| generators.extend(element.clone()));
    }

    /// Whether a pair of this image can become a greater entry at `position`. If so, that is the last step.
    #[inline]
    fn is_beaten_at(&mut self, position: usize, image: usize) -> bool {
        let (level, own) =
            (&self.levels.all[self.path[position]], self.target[position] as u16 + 1);
        let mut pairs = level.sources.iter().map(|source| pair(self.images[image + source]));
        let winner = pairs.find(|&pair| level.ranks[pair] > own);
        self.steps.extend(winner.map(|pair| (self.path[position], pair)));
        winner.is_some()
    }

    /// The image's entry at one of the level's sources, if it can become the vector's own.
    #[inline]
    fn tied_entry(&self, position: usize, image: usize, index: usize) -> Option<u32> {
        let level = &self.levels.all[self.path[position]];
        let entry = self.images[image + level.sources[index]];
        (u32::from(level.ranks[pair(entry)]) == self.target[position] + 1).then_some(entry)
    }

    /// Moves `entry` to `position`, and searches on from there.
    fn branch(&mut self, position: usize, image: usize, entry: u32, live: Live) -> Option<End> {
        self.nodes += 1;
        poll_at(self.nodes);
        let (level, unknown) = (self.path[position], self.valued.pairs.degree() as u32);
        let (table, mut child) = (&self.levels.all[level].moves[pair(entry)], image);
        if !table.is_empty() {
            child += self.length;
            self.images.truncate(child);
            self.images.resize(child + self.length, unknown);
            let (old, new) = self.images[image..].split_at_mut(self.length);
            for (entry, &moved) in
                old.iter().filter_map(|&entry| Some((entry, table.get(pair(entry))?)))
            {
                new[moved as usize >> 16] = entry & !0xffff | moved & 0xffff;
            }
        }
        self.steps.push((level, pair(entry)));
        let end = self.explore(
            position + 1,
            child,
            self.automorphisms.fixing(live, entry as usize >> 16),
        );
        if end.is_none() {
            self.steps.pop();
        }
        end
    }

    fn explore(&mut self, position: usize, image: usize, live: Live) -> Option<End> {
        if position == self.path.len() {
            let pairs = |at: usize| (pair(self.images[image + at]), pair(self.images[at]));
            return match (position..self.target.len()).map(pairs).find(|(found, own)| found != own)
            {
                Some((found, own)) => {
                    (found > own && found < self.valued.pairs.degree()).then_some(End::Beaten)
                }
                None => Some(End::Tied(image)),
            };
        }
        if self.is_beaten_at(position, image) {
            return Some(End::Beaten);
        }
        (0..self.levels.all[self.path[position]].sources.len()).find_map(|index| {
            let entry = self.tied_entry(position, image, index)?;
            if !self.automorphisms.is_least(live, entry as usize >> 16) {
                return None;
            }
            self.branch(position, image, entry, live)
        })
    }
}
