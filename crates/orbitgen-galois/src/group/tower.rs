//! A normal series of a permutation group, in which every factor can be read off from points.
//!
//! Each orbit is cut into blocks, those into smaller blocks, and so on, until the group is primitive within each.
//! A primitive piece is then taken apart with the help of further points:
//!
//! | Piece | Further points | Its last level |
//! |---|---|---|
//! | affine, on p^r points with r > 1 | a class of parallel hyperplanes, and its images | the p hyperplanes of a class |
//! | affine, on p points | the cosets of the translations | the p points |
//! | any other | the cosets of the socle, such as the two orientations under Sₘ | the points, under the socle |
//!
//! The further points are treated in the same way first. The elements that fix all points of the first few
//! [levels](Level) form a normal subgroup, and after the last level only the identity is left. A tower of a group
//! is one of each of its subgroups too.

use super::action::Action;
use super::chain::Chain;
use super::level::{Level, Socles, Translations};
use super::piece::{Piece, is_giant};
use super::term::Term;
use super::{Set, image, orbit, perm};
use fastrand::Rng;
use orbitgen::{Error, Group, Perm, Result};

/// May replace the action's group by a subgroup that has the same blocks, and says whether it did. It is asked
/// about each primitive piece of blocks of variables, before that is taken apart.
pub(crate) type Narrowing<'a> = &'a mut dyn FnMut(&mut Action, &Piece) -> Result<bool>;

pub(crate) struct Tower {
    pub action: Action,
    pub levels: Vec<Level>,
    pub base: Vec<usize>,
    random: Rng,
}

impl Tower {
    pub fn new(action: Action, narrow: Narrowing<'_>) -> Result<Self> {
        let variables = Vec::from_iter(0..action.variables);
        let mut tower =
            Self { action, levels: Vec::new(), base: Vec::new(), random: Rng::with_seed(0) };
        tower.add_orbits(&[variables], narrow)?;
        Ok(tower)
    }

    /// The tower of a subgroup, down to a level of socles. That level is taken apart anew, since the subgroup may
    /// be far from simple there.
    pub fn refined(&self, level: &Socles, action: Action) -> Result<Self> {
        let earlier = self.levels.iter().filter(|each| each.depths().start < level.depths.start);
        let base = self.base[..level.depths.start].to_vec();
        let mut tower =
            Self { action, levels: earlier.cloned().collect(), base, random: Rng::with_seed(0) };
        tower.add_orbits(&level.fibres, &mut |_, _| Ok(false))?;
        Ok(tower)
    }

    /// The chain of the group of some `generators`, which has this order.
    pub fn chain(&self, generators: &[Perm], order: &dashu_int::UBig, random: &mut Rng) -> Chain {
        Chain::generated(&self.base, self.action.degree(), order, generators, random)
    }

    /// The level of the first base point at which a subgroup falls short of a group.
    pub fn first_difference(&self, group: &Chain, subgroup: &Chain) -> &Level {
        let differs = |&depth: &usize| {
            group.steps[depth].returns.len() != subgroup.steps[depth].returns.len()
        };
        let depth = (0..group.steps.len()).find(differs).expect("the subgroup is proper");
        self.levels
            .iter()
            .find(|level| level.depths().contains(&depth))
            .expect("each base point has a level")
    }

    /// The levels so far must fix the fibres as sets. The group need not be transitive on their points.
    fn add_orbits(&mut self, fibres: &[Vec<usize>], narrow: Narrowing<'_>) -> Result<()> {
        let mut seen = Set::default();
        for (fibre, &point) in
            fibres.iter().flat_map(|fibre| fibre.iter().map(move |point| (fibre, point)))
        {
            if !seen.contains(&point) {
                let own = orbit(point, &self.action.generators, |each, &point| each.at(point));
                self.add(
                    &Vec::from_iter(fibre.iter().copied().filter(|point| own.contains(point))),
                    narrow,
                )?;
                seen.extend(own);
            }
        }
        Ok(())
    }

    /// Adds levels until the points of all images of `fibre` are fixed. On entry those images are fixed as sets,
    /// and the group is transitive on their points.
    fn add(&mut self, fibre: &[usize], narrow: Narrowing<'_>) -> Result<()> {
        if fibre.len() == 1 {
            return Ok(());
        }
        let mut piece = Piece::new(&self.action.generators, fibre)?;
        if let Some(block) = piece.minimal_block() {
            let blocks = self.action.adjoin_sets(piece.points(&block), &piece.frames)?;
            self.add(&blocks.fibres[0], narrow)?;
            return self.add(&blocks.items[0], narrow);
        }
        while narrow(&mut self.action, &piece)? {
            piece = Piece::new(&self.action.generators, fibre)?;
        }
        match piece.translations() {
            Some(translations) if super::cycle_type(&translations[1]).len() == 1 => {
                self.add_line(&piece, &translations[1])
            }
            Some(translations) => self.add_space(&piece, &translations),
            None => self.add_socle(&piece),
        }
    }

    fn add_helpers(&mut self, fibre: &[usize]) -> Result<()> {
        self.add(fibre, &mut |_, _| Ok(false))
    }

    /// An affine piece on a prime number of points, with one of its translations.
    fn add_line(&mut self, piece: &Piece, translation: &Perm) -> Result<()> {
        let places = &translation.cycles()[0];
        if piece.group.order() > piece.size().into() {
            let step = Term::new([(places[0], 2), (places[1], 1)]);
            self.add_cosets(piece, orbit(step, std::slice::from_ref(translation), Term::moved))?;
        }
        let fibres =
            piece.frames.iter().map(|frame| places.iter().map(|&place| frame[place]).collect());
        let level = Translations::new(fibres.collect(), self.base.len());
        self.base.extend(level.fibres.iter().map(|fibre| fibre[0]));
        self.levels.push(Level::Abelian(level));
        Ok(())
    }

    /// The piece is irreducible on its translations, so one orbit of hyperplanes tells all points apart.
    fn add_space(&mut self, piece: &Piece, translations: &Set<Perm>) -> Result<()> {
        let identity = Perm::identity(self.action.degree());
        let class = Vec::from_iter(
            piece
                .parallel_class(translations)
                .iter()
                .map(|plane| image(&identity, &piece.points(plane))),
        );
        let planes = self.action.adjoin_sets(class[0].clone(), &piece.frames)?;
        let point = |plane| {
            planes.first + planes.items.get_index_of(plane).expect("translations permute the class")
        };
        let classes = self.action.adjoin_sets(class.iter().map(point).collect(), &planes.fibres)?;
        self.add_helpers(&classes.fibres[0])?;
        self.add_helpers(&classes.items[0])
    }

    fn add_socle(&mut self, piece: &Piece) -> Result<()> {
        let socle = if is_giant(&piece.group) {
            Group::parse(&format!("alternating:{}", piece.size()))?
        } else {
            piece.perfect_core()?
        };
        let index = piece.group.order() / socle.order();
        if index == 2u8.into() && !piece.group.generators().iter().all(Perm::is_even) {
            self.add_orientations(piece)?;
        } else if index > 1u8.into() {
            let Some(terms) = piece.orbit_fixed_only_by(&socle, &mut self.random)? else {
                return Err(Error::Limit(
                    "no small monomial tells a part of the group from its socle".into(),
                ));
            };
            self.add_cosets(piece, terms)?;
        }
        let depths = self.base.len()..self.base.len() + piece.size() * piece.frames.len();
        self.base.extend(piece.frames.iter().flatten());
        self.levels.push(Level::Simple(Socles { fibres: piece.frames.clone(), socle, depths }));
        Ok(())
    }

    /// An orientation is an order of a fibre's points, up to even permutations. Its polynomial is the product of
    /// the differences.
    fn add_orientations(&mut self, piece: &Piece) -> Result<()> {
        let moved = |element: &Perm, order: &Vec<usize>| {
            let mut sorted = image(element, order);
            let places =
                order.iter().map(|&point| sorted.partition_point(|&each| each < element.at(point)));
            if !perm(&Vec::from_iter(places)).is_even() {
                sorted.swap(0, 1);
            }
            sorted
        };
        let value = |action: &Action, order: &Vec<usize>, _| {
            let pairs = (0..order.len())
                .flat_map(|later| (0..later).map(move |earlier| [order[earlier], order[later]]));
            action.circuit.product(pairs.map(|[left, right]| {
                action.circuit.difference(action.values[left], action.values[right])
            }))
        };
        let seed = moved(&Perm::identity(self.action.degree()), &piece.frames[0]);
        let orientations = self.action.adjoin(
            seed,
            moved,
            (&piece.frames, |order: &Vec<usize>| order[0]),
            value,
        )?;
        self.add_helpers(&orientations.fibres[0])
    }

    /// `terms` is a set whose stabiliser in the piece is a normal subgroup. Its images stand for the cosets.
    fn add_cosets(&mut self, piece: &Piece, terms: Set<Term>) -> Result<()> {
        let moved = |element: &Perm, terms: &Vec<Term>| {
            let mut images = Vec::from_iter(terms.iter().map(|term| Term::moved(element, term)));
            images.sort_unstable();
            images
        };
        let value = |action: &Action, terms: &Vec<Term>, power| {
            let factors = |term: &Term| {
                term.factors().map(|(point, exponent)| (action.values[point], exponent * power))
            };
            action.circuit.sum(terms.iter().map(|term| action.circuit.monomial(factors(term))))
        };
        let anchor = |terms: &Vec<Term>| terms[0].factors().next().expect("a term has a factor").0;
        let seed =
            Vec::from_iter(terms.iter().map(|term| term.renamed(|place| piece.frames[0][place])));
        let seed = moved(&Perm::identity(self.action.degree()), &seed);
        let cosets = self.action.adjoin(seed, moved, (&piece.frames, anchor), value)?;
        self.add_helpers(&cosets.fibres[0])
    }
}
