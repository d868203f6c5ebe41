//! What a group does within one of the sets that it permutes.

use super::term::{MOST_FACTORS, Term};
use super::{
    Set, between, cycle_type, element_order, image, orbit, orbit_within, order, power, transversal,
};
use dashu_int::UBig;
use fastrand::Rng;
use orbitgen::{Group, Perm, Result};

/// The search for a translation gives up here. Up to degree 31, no affine group has so many elements.
const MOST_ELEMENTS: usize = 400_000;

/// The group that the stabiliser of a fibre induces on that fibre.
pub(crate) struct Piece {
    /// The fibres, each ordered as an element takes the first one to it. So on the places in any of them, the
    /// induced group is the same.
    pub frames: Vec<Vec<usize>>,
    /// On those places.
    pub group: Group,
}

impl Piece {
    /// The generators must permute the images of `fibre` as blocks.
    pub fn new(generators: &[Perm], fibre: &[usize]) -> Result<Self> {
        let seed = (image(&Perm::identity(generators[0].degree()), fibre), generators[0].degree());
        let moves = transversal(seed, generators, usize::MAX, |each, set| image(each, set))
            .expect("there is no limit");
        let frames = Vec::from_iter(
            moves
                .values()
                .map(|element| Vec::from_iter(fibre.iter().map(|&point| element.at(point)))),
        );
        // Schreier's generators.
        let mut induced = Set::default();
        for (frame, generator) in
            frames.iter().flat_map(|frame| generators.iter().map(move |each| (frame, each)))
        {
            let target = frames.iter().find(|target| target.contains(&generator.at(frame[0])));
            induced.insert(between(generator, frame, target.expect("the fibres are permuted")));
        }
        Ok(Self { frames, group: Group::new(fibre.len(), induced.into_iter().collect())? })
    }

    pub fn size(&self) -> usize {
        self.group.degree()
    }

    /// The points at these places of the first fibre.
    pub fn points(&self, places: &[usize]) -> Vec<usize> {
        places.iter().map(|&place| self.frames[0][place]).collect()
    }

    /// A smallest block that is neither a point nor the whole fibre.
    pub fn minimal_block(&self) -> Option<Vec<usize>> {
        let blocks = (1..self.size()).map(|other| smallest_block(&self.group, other));
        blocks.min_by_key(Vec::len).filter(|block| block.len() < self.size())
    }

    /// For a primitive piece of affine type, its translations: the elements of its abelian normal subgroup.
    ///
    /// All elements are tried in turn. If a power of one has conjugates that commute, those generate an abelian
    /// normal subgroup, and a primitive group has at most one.
    pub fn translations(&self) -> Option<Set<Perm>> {
        let (size, generators) = (self.size(), self.group.generators());
        let prime = (2..=size).find(|divisor| size % divisor == 0)?;
        let powers = std::iter::successors(Some(1), |each| Some(each * prime))
            .take_while(|&each| each < size);
        let affine_order =
            powers.clone().fold(UBig::from(size), |order, each| order * (size - each));
        if powers.last()? * prime != size || !(affine_order % order(&self.group)).is_zero() {
            return None;
        }
        let (mut elements, mut next) = (Set::from_iter(generators.iter().cloned()), 0);
        while next < elements.len().min(MOST_ELEMENTS) {
            let element = elements[next].clone();
            let candidate = power(&element, element_order(&cycle_type(&element)) / prime);
            let class = orbit_within([candidate.clone()], generators, size, |each, own| {
                own.conjugated(each)
            });
            if let Some(class) =
                class.filter(|class| class.iter().all(|each| each.conjugated(&candidate) == *each))
                && !candidate.is_identity()
            {
                return Some(orbit(Perm::identity(size), &Vec::from_iter(class), |each, own| {
                    own.then(each)
                }));
            }
            elements.extend(generators.iter().map(|each| element.then(each)));
            next += 1;
        }
        None
    }

    /// A class of parallel hyperplanes of an affine piece, from the smallest orbit of such classes.
    pub fn parallel_class(&self, translations: &Set<Perm>) -> Vec<Vec<usize>> {
        let size = self.size();
        let prime = element_order(&cycle_type(&translations[1]));
        // The places by their coordinates, which are the digits of the index.
        let mut places = vec![0];
        for translation in translations {
            if !places.contains(&translation.at(0)) {
                for index in 0..places.len() * (prime - 1) {
                    places.push(translation.at(places[index]));
                }
            }
        }
        let class = |form: usize| {
            let digits = |number: usize| {
                std::iter::successors(Some(number), |each| Some(each / prime))
                    .take_while(|&each| each > 0)
            };
            let mut class = vec![Vec::new(); prime];
            for (index, &place) in places.iter().enumerate() {
                class[digits(form)
                    .zip(digits(index))
                    .map(|(left, right)| left * right)
                    .sum::<usize>()
                    % prime]
                    .push(place);
            }
            class
        };
        let moved = |element: &Perm, class: &Vec<Vec<usize>>| {
            let mut images = Vec::from_iter(class.iter().map(|plane| image(element, plane)));
            images.sort_unstable();
            images
        };
        let classes = (1..size).map(|form| moved(&Perm::identity(size), &class(form)));
        classes
            .min_by_key(|class| orbit(class.clone(), self.group.generators(), moved).len())
            .expect("there is a hyperplane")
    }

    /// The last term of the derived series.
    pub fn perfect_core(&self) -> Result<Group> {
        let mut core = self.group.clone();
        loop {
            let derived = core.derived_subgroup()?;
            if derived.order() == core.order() {
                return Ok(core);
            }
            core = derived;
        }
    }

    /// A small orbit of a normal subgroup on terms, which no other element of the piece preserves.
    /// Terms with ever more factors are drawn at random, and the last ones have distinct exponents.
    pub fn orbit_fixed_only_by(
        &self,
        normal: &Group,
        random: &mut Rng,
    ) -> Result<Option<Set<Term>>> {
        const DRAWS: usize = 60;
        let (size, index) = (self.size(), self.group.order() / normal.order());
        for round in 2..=4 * MOST_FACTORS {
            let (factors, mut best) = (round.min(size).min(MOST_FACTORS), None);
            for draw in 0..DRAWS {
                let points = random.choose_multiple(0..size, factors);
                let mut exponents = Vec::from_iter((0..factors as u32).map(|place| match round {
                    ..=MOST_FACTORS => random.u32(1..=1 + draw as u32 % 3),
                    _ => place + 1,
                }));
                random.shuffle(&mut exponents);
                let term = Term::new(points.into_iter().zip(exponents));
                let own = normal.orbit_size(&term.exponents(size))?;
                let key = (own.clone(), term.factors().map(|factor| factor.1).sum::<u32>(), term);
                if best.as_ref().is_none_or(|best| key < *best)
                    && self.group.orbit_size(&term.exponents(size))? == own * &index
                {
                    best = Some(key);
                }
            }
            if let Some((_, _, term)) = best {
                return Ok(orbit_within([term], normal.generators(), MOST_ELEMENTS, Term::moved));
            }
        }
        Ok(None)
    }
}

/// Whether a group contains the alternating group on its points, and that is simple.
pub(crate) fn is_giant(group: &Group) -> bool {
    group.degree() >= 5 && order(group) >= (3..=group.degree()).map(UBig::from).product()
}

/// The smallest block of a transitive group that holds the points 0 and `other` (Atkinson).
fn smallest_block(group: &Group, other: usize) -> Vec<usize> {
    let (mut labels, mut pending) = (Vec::from_iter(0..group.degree()), vec![(0, other)]);
    while let Some((first, second)) = pending.pop() {
        let (kept, replaced) = (labels[first], labels[second]);
        if kept != replaced {
            labels.iter_mut().filter(|label| **label == replaced).for_each(|label| *label = kept);
            pending.extend(group.generators().iter().map(|each| (each.at(first), each.at(second))));
        }
    }
    (0..group.degree()).filter(|&point| labels[point] == labels[0]).collect()
}
