//! The stabiliser chain on the base 0..n, and the structure found while building it.

use super::bound::quick_sims;
use super::partition::Partition;
use super::sims::Sims;
use super::twins::{Classes, evident_twins, is_evident_giant};
use crate::error::Result;
use crate::perm::Perm;
use num_bigint::BigUint;
use std::sync::{Arc, OnceLock};

/// A point that the stabiliser of all earlier points still moves.
pub(crate) struct Level {
    pub point: usize,
    /// Its increasing orbit under that stabiliser, so `orbit[0]` is `point`.
    pub orbit: Vec<u16>,
}

/// Where transversals come from. Only `Stored` keeps them in memory.
pub(crate) enum Structure {
    Stored(Sims),
    /// The alternating group on these points.
    Alternating(Vec<usize>),
    /// All permutations within the classes, and the quotient's between them.
    Twins(Classes, Arc<Chain>),
    /// The quotient alone, moving whole classes in order.
    Lifted(Classes, Arc<Chain>),
    /// Independent groups on disjoint sets of points.
    Product(Vec<(Vec<usize>, Arc<Chain>)>),
}

/// How a stored chain may be proved. The two give different transversals.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Proof {
    /// By sifting every Schreier generator.
    Full,
    /// Or by reaching a bound on the order.
    Any,
}

pub(crate) struct Chain {
    pub degree: usize,
    pub levels: Vec<Level>,
    /// It is `Twins`, with the largest classes, whenever the group has a transposition.
    pub structure: Structure,
    elements: OnceLock<Vec<Perm>>,
}

impl Chain {
    pub fn new(degree: usize, generators: &[Perm], proof: Proof) -> Result<Self> {
        let generators: Vec<Perm> =
            generators.iter().filter(|each| !each.is_identity()).cloned().collect();
        let mut twins = evident_twins(degree, &generators);
        let chain = Self::with_known_twins(degree, &generators, &mut twins, proof)?;
        let generators = chain.generators();
        let mut more_twins = false;
        // Classes in one orbit are conjugate, so the twins of its least point settle them all.
        for orbit in Partition::orbits(degree, &generators).classes() {
            for &other in &orbit[1..] {
                if twins.least(other) != orbit[0]
                    && chain.contains(&Perm::cycle(degree, &[orbit[0], other]))
                {
                    twins.join_invariantly(orbit[0], other, &generators);
                    more_twins = true;
                }
            }
        }
        if more_twins {
            Self::with_known_twins(degree, &generators, &mut twins, proof)
        } else {
            Ok(chain)
        }
    }

    fn with_known_twins(
        degree: usize,
        generators: &[Perm],
        twins: &mut Partition,
        proof: Proof,
    ) -> Result<Self> {
        let classes = Classes::new(degree, twins);
        if classes.members.len() < degree {
            let projected: Vec<Perm> =
                generators.iter().filter_map(|each| classes.project(each)).collect();
            let quotient = Self::new(classes.members.len(), &projected, proof)?;
            return Ok(Self::from_structure(degree, Structure::Twins(classes, Arc::new(quotient))));
        }
        let supports = independent_supports(degree, generators);
        if supports.len() > 1 {
            let factor = |points: Vec<usize>| {
                let inside = generators
                    .iter()
                    .filter(|each| points.iter().any(|&point| each.at(point) != point));
                let restricted: Vec<Perm> = inside.map(|each| each.restricted(&points)).collect();
                Self::new(points.len(), &restricted, proof).map(|chain| (points, Arc::new(chain)))
            };
            let factors = supports.into_iter().map(factor).collect::<Result<_>>()?;
            return Ok(Self::from_structure(degree, Structure::Product(factors)));
        }
        let mut orbits = Partition::orbits(degree, generators).classes();
        orbits.retain(|orbit| orbit.len() > 1);
        if let [orbit] = &orbits[..]
            && is_evident_giant(orbit.len(), generators)
        {
            if generators.iter().all(Perm::is_even) {
                return Ok(Self::from_structure(degree, Structure::Alternating(orbit.clone())));
            }
            twins.join_invariantly(orbit[0], orbit[1], generators);
            return Self::with_known_twins(degree, generators, twins, proof);
        }
        let quick = if proof == Proof::Any { quick_sims(degree, generators)? } else { None };
        let sims = quick.map_or_else(|| Sims::new(degree, generators), Ok)?;
        Ok(Self::from_structure(degree, Structure::Stored(sims)))
    }

    fn from_structure(degree: usize, structure: Structure) -> Self {
        let mut orbits: Vec<Vec<u16>> = vec![Vec::new(); degree];
        let narrow =
            |points: &[usize]| points.iter().map(|&point| point as u16).collect::<Vec<u16>>();
        let mut relabel = |chain: &Chain, images: &dyn Fn(usize) -> Vec<u16>| {
            for level in &chain.levels {
                let orbit = level.orbit.iter().flat_map(|&point| images(point.into()));
                orbits[usize::from(images(level.point)[0])] = orbit.collect();
            }
        };
        match &structure {
            Structure::Stored(sims) => {
                (0..degree).for_each(|point| orbits[point] = sims.orbit(point).to_vec())
            }
            Structure::Alternating(points) => {
                (0..points.len() - 2)
                    .for_each(|index| orbits[points[index]] = narrow(&points[index..]));
            }
            Structure::Lifted(classes, quotient) => {
                relabel(quotient, &|class| narrow(&classes.members[class][..1]))
            }
            Structure::Product(factors) => {
                factors.iter().for_each(|(points, factor)| {
                    relabel(factor, &|index| vec![points[index] as u16])
                });
            }
            Structure::Twins(classes, quotient) => {
                relabel(quotient, &|class| narrow(&classes.members[class]));
                for class in &classes.members {
                    let first = usize::from(!orbits[class[0]].is_empty());
                    (first..class.len())
                        .for_each(|index| orbits[class[index]] = narrow(&class[index..]));
                }
            }
        }
        orbits.iter_mut().for_each(|orbit| orbit.sort_unstable());
        let moved = orbits.into_iter().enumerate().filter(|(_, orbit)| orbit.len() > 1);
        Self {
            elements: OnceLock::new(),
            degree,
            levels: moved.map(|(point, orbit)| Level { point, orbit }).collect(),
            structure,
        }
    }

    /// The subgroup that keeps the order of the points within each class of twins.
    pub fn without_twins(self: &Arc<Self>) -> Arc<Self> {
        let Structure::Twins(classes, quotient) = &self.structure else { return Arc::clone(self) };
        Arc::new(Self::from_structure(
            self.degree,
            Structure::Lifted(classes.clone(), Arc::clone(quotient)),
        ))
    }

    pub fn order(&self) -> BigUint {
        self.levels.iter().map(|level| level.orbit.len()).product()
    }

    /// An element that fixes the points before `point` and sends it to `target`, which must be
    /// in that level's orbit. It is the identity when the two are equal.
    pub fn transversal(&self, point: usize, target: usize) -> Perm {
        if point == target {
            return Perm::identity(self.degree);
        }
        match &self.structure {
            Structure::Stored(sims) => sims.transversal(point, target),
            Structure::Alternating(points) => {
                let later = points.iter().copied().find(|&other| other > point && other != target);
                Perm::cycle(self.degree, &[point, target, later.expect("a level has three points")])
            }
            Structure::Twins(classes, quotient) | Structure::Lifted(classes, quotient) => {
                let mut lifted = classes
                    .lift(&quotient.transversal(classes.class_of[point], classes.class_of[target]));
                let source = lifted
                    .images()
                    .position(|image| image == target)
                    .expect("a permutation is onto");
                lifted.0.swap(point, source);
                lifted
            }
            Structure::Product(factors) => factors
                .iter()
                .find_map(|(points, factor)| {
                    let (from, to) =
                        (points.binary_search(&point).ok()?, points.binary_search(&target).ok()?);
                    Some(factor.transversal(from, to).embedded(points, self.degree))
                })
                .expect("a moved point is in a factor"),
        }
    }

    /// All elements, the identity first. The group must be small.
    pub fn elements(&self) -> &[Perm] {
        self.elements.get_or_init(|| {
            let mut all = vec![Perm::identity(self.degree)];
            for level in self.levels.iter().rev() {
                let below = all.len();
                for &point in &level.orbit[1..] {
                    let step = self.transversal(level.point, point.into());
                    for index in 0..below {
                        all.push(all[index].then(&step));
                    }
                }
            }
            all
        })
    }

    pub fn contains(&self, perm: &Perm) -> bool {
        let inside = |points: &[usize], point: usize| points.binary_search(&point).is_ok();
        match &self.structure {
            Structure::Stored(sims) => sims.contains(perm),
            Structure::Alternating(points) => {
                perm.is_even() && perm.moved_points().all(|point| inside(points, point))
            }
            Structure::Twins(classes, quotient) => {
                classes.project(perm).is_some_and(|top| quotient.contains(&top))
            }
            Structure::Lifted(classes, quotient) => classes
                .project(perm)
                .is_some_and(|top| quotient.contains(&top) && classes.lift(&top) == *perm),
            Structure::Product(factors) => {
                let mut unexplained = perm.moved_points().count();
                factors.iter().all(|(points, factor)| {
                    let moved = points.iter().filter(|&&point| perm.at(point) != point).count();
                    unexplained -= moved;
                    moved == 0
                        || points.iter().all(|&point| inside(points, perm.at(point)))
                            && factor.contains(&perm.restricted(points))
                }) && unexplained == 0
            }
        }
    }

    /// A short generating set.
    pub fn generators(&self) -> Vec<Perm> {
        let degree = self.degree;
        match &self.structure {
            Structure::Stored(sims) => sims.generators(0),
            Structure::Alternating(points) => alternating_generators(degree, points),
            Structure::Lifted(classes, quotient) => {
                quotient.generators().iter().map(|top| classes.lift(top)).collect()
            }
            Structure::Twins(classes, quotient) => {
                let tops = quotient.generators();
                let orbits = Partition::orbits(quotient.degree, &tops).classes();
                let within = orbits
                    .iter()
                    .flat_map(|orbit| symmetric_generators(degree, &classes.members[orbit[0]]));
                within.chain(tops.iter().map(|top| classes.lift(top))).collect()
            }
            Structure::Product(factors) => factors
                .iter()
                .flat_map(|(points, factor)| {
                    factor.generators().into_iter().map(|each| each.embedded(points, degree))
                })
                .collect(),
        }
    }
}

pub(crate) fn symmetric_generators(degree: usize, points: &[usize]) -> Vec<Perm> {
    let mut lengths = vec![points.len(), 2];
    lengths.truncate(points.len().saturating_sub(1));
    lengths.into_iter().map(|length| Perm::cycle(degree, &points[..length])).collect()
}

pub(crate) fn alternating_generators(degree: usize, points: &[usize]) -> Vec<Perm> {
    match points.len() {
        0..=2 => Vec::new(),
        3 => vec![Perm::cycle(degree, points)],
        size => {
            vec![Perm::cycle(degree, &points[1 - size % 2..]), Perm::cycle(degree, &points[..3])]
        }
    }
}

/// The finest split of the moved points in which each generator moves one part only.
fn independent_supports(degree: usize, generators: &[Perm]) -> Vec<Vec<usize>> {
    let mut supports = Partition::discrete(degree);
    for generator in generators {
        generator.moved_points().reduce(|first, point| {
            supports.join(first, point);
            first
        });
    }
    supports.classes().into_iter().filter(|support| support.len() > 1).collect()
}
