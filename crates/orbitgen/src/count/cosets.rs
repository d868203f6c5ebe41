//! Elements of any group up to conjugacy, without listing the group or testing conjugacy.
//!
//! An element is built along its cycles: the image of a, then the image of that image, and so
//! on. The stabiliser of all the points named so far conjugates the remaining choices into one
//! another, so one choice from each of its orbits is followed, with the orbit's size as weight.

use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::partition::Partition;
use crate::group::sims::Sims;
use crate::perm::Perm;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Going through a coset of this size costs about as much as one more stabiliser chain.
const LARGEST_COSET_LISTED: u64 = 200;
const MOST_CELLS_CACHED: usize = 32 << 20;

/// Receives an element, and how many of its conjugates it stands for.
pub(crate) type Visit<'a> = &'a mut dyn FnMut(&Perm, &BigUint);

/// The stabiliser of a point in a group.
struct Descent {
    /// An element that takes the point to each point of its orbit.
    transversal: Vec<Perm>,
    generators: Vec<Perm>,
    /// For each point, the least of its orbit under the stabiliser, and that orbit's size.
    orbits: Vec<(usize, usize)>,
    /// If the stabiliser is small, the transversals of its chain.
    levels: Option<Vec<Vec<Perm>>>,
}

impl Descent {
    fn new(degree: usize, generators: &[Perm], point: usize) -> Result<Self> {
        let swap =
            if point == 0 { Perm::identity(degree) } else { Perm::cycle(degree, &[0, point]) };
        let swapped = |perm: &Perm| swap.then(perm).then(&swap);
        let sims = Sims::new(degree, &generators.iter().map(swapped).collect::<Vec<_>>())?;
        let level = |base: usize| {
            sims.orbit(base)
                .iter()
                .map(|&target| swapped(&sims.transversal(base, target.into())))
                .collect::<Vec<_>>()
        };
        let deeper = (1..degree).filter(|&base| !sims.orbit(base).is_empty());
        let order = deeper
            .clone()
            .fold(1u64, |order, base| order.saturating_mul(sims.orbit(base).len() as u64));
        let generators: Vec<Perm> = sims.generators(1).iter().map(swapped).collect();
        let mut orbits = vec![(0, 0); degree];
        for orbit in Partition::orbits(degree, &generators).classes() {
            orbit.iter().for_each(|&point| orbits[point] = (orbit[0], orbit.len()));
        }
        Ok(Self {
            transversal: level(0),
            generators,
            orbits,
            levels: (order <= LARGEST_COSET_LISTED).then(|| deeper.map(level).collect()),
        })
    }
}

struct Explorer<'a> {
    control: &'a Control,
    visit: Visit<'a>,
    /// By the points that the larger group fixes, which determine it, and the next point.
    cache: FxHashMap<(Vec<bool>, usize), Rc<Descent>>,
    cached_cells: usize,
}

/// The weights add up to the order, and each class gets its size.
pub(crate) fn for_each_weighted(group: &Group, control: &Control, visit: Visit<'_>) -> Result<()> {
    let identity = Perm::identity(group.degree());
    let Some(first) = group.chain.levels.first() else {
        visit(&identity, &1u8.into());
        return Ok(());
    };
    let top = Descent::new(group.degree(), group.generators(), first.point)?;
    Explorer { control, visit, cache: FxHashMap::default(), cached_cells: 0 }.explore(
        &top,
        first.point,
        &identity,
        &1u8.into(),
    )
}

impl Explorer<'_> {
    /// Invariant: conjugation by the stabiliser of `point` preserves the coset of `element`.
    fn explore(
        &mut self,
        descent: &Descent,
        point: usize,
        element: &Perm,
        weight: &BigUint,
    ) -> Result<()> {
        self.control.check()?;
        for step in &descent.transversal {
            let image = element.at(step.at(point));
            let (least, size) = descent.orbits[image];
            if least != image {
                continue;
            }
            let (element, weight) = (step.then(element), weight * size);
            if let Some(levels) = &descent.levels {
                self.list(levels, &element, &weight);
                continue;
            }
            // Where the cycle has closed, any point may start the next. A short orbit branches least.
            let shortest = || {
                descent
                    .orbits
                    .iter()
                    .filter(|orbit| orbit.1 > 1)
                    .min_by_key(|orbit| orbit.1)
                    .map_or(0, |orbit| orbit.0)
            };
            let next = if size > 1 { image } else { shortest() };
            let deeper = self.descend(descent, next)?;
            self.explore(&deeper, next, &element, &weight)?;
        }
        Ok(())
    }

    fn descend(&mut self, from: &Descent, point: usize) -> Result<Rc<Descent>> {
        let key = (from.orbits.iter().map(|orbit| orbit.1 == 1).collect(), point);
        if let Some(known) = self.cache.get(&key) {
            return Ok(Rc::clone(known));
        }
        let degree = from.orbits.len();
        let descent = Rc::new(Descent::new(degree, &from.generators, point)?);
        self.cached_cells += (degree + 16) * (descent.transversal.len() + 32);
        if self.cached_cells > MOST_CELLS_CACHED {
            (self.cache, self.cached_cells) = Default::default();
        }
        self.cache.insert(key, Rc::clone(&descent));
        Ok(descent)
    }

    fn list(&mut self, levels: &[Vec<Perm>], element: &Perm, weight: &BigUint) {
        match levels.split_first() {
            None => (self.visit)(element, weight),
            Some((level, deeper)) => {
                level.iter().for_each(|step| self.list(deeper, &step.then(element), weight))
            }
        }
    }
}
