//! Stabiliser chains along a given base, for groups whose order is known.
//!
//! Random elements are sifted until the chain has that order, which proves it. The library's chains have a
//! fixed base and plain permutations, while the search for complements needs elements that carry a label.

use dashu_int::UBig;
use fastrand::Rng;
use orbitgen::Perm;

/// A permutation, perhaps with a label that follows it through products.
pub(crate) trait Element: Clone {
    fn perm(&self) -> &Perm;
    fn then(&self, next: &Self) -> Self;
    fn inverse(&self) -> Self;
}

impl Element for Perm {
    fn perm(&self) -> &Perm {
        self
    }

    fn then(&self, next: &Self) -> Self {
        Perm::then(self, next)
    }

    fn inverse(&self) -> Self {
        Perm::inverse(self)
    }
}

/// One base point, and its orbit under the stabiliser of those before it.
#[derive(Clone)]
pub(crate) struct Step<E> {
    pub point: usize,
    /// The other points of the orbit, each with an element that takes it to the base point.
    pub returns: Vec<(usize, E)>,
}

impl<E: Element> Step<E> {
    pub fn return_from(&self, point: usize) -> Option<&E> {
        self.returns.iter().find(|each| each.0 == point).map(|each| &each.1)
    }

    /// Adds the image of the orbit's point number `place` under a generator, given with its inverse.
    fn follow(&mut self, place: usize, (generator, inverse): (&E, &E)) {
        let source = place.checked_sub(1).map(|place| &self.returns[place]);
        let image = generator.perm().at(source.map_or(self.point, |source| source.0));
        if image != self.point && self.return_from(image).is_none() {
            let back = source.map_or_else(|| inverse.clone(), |source| inverse.then(&source.1));
            self.returns.push((image, back));
        }
    }
}

/// If the base is not faithful, this is the chain of the quotient by the base's stabiliser.
#[derive(Clone)]
pub(crate) struct Chain<E = Perm> {
    pub steps: Vec<Step<E>>,
    pub degree: usize,
    /// Each with the depth of the first base point that it moves, and its inverse.
    generators: Vec<(usize, E, E)>,
}

impl<E: Element> Chain<E> {
    pub fn trivial(base: &[usize], degree: usize) -> Self {
        let steps = base.iter().map(|&point| Step { point, returns: Vec::new() }).collect();
        Self { steps, degree, generators: Vec::new() }
    }

    /// `element` must give random elements of a group that has this order on the base.
    pub fn of_order(
        base: &[usize],
        degree: usize,
        order: &UBig,
        mut element: impl FnMut() -> E,
    ) -> Self {
        let mut chain = Self::trivial(base, degree);
        while chain.order() < *order {
            while chain.absorb(element()).is_some() {}
        }
        chain
    }

    pub fn order(&self) -> UBig {
        self.order_above(self.steps.len())
    }

    /// The order of the action on the first `depth` base points.
    pub fn order_above(&self, depth: usize) -> UBig {
        self.steps[..depth].iter().fold(UBig::ONE, |order, step| order * (step.returns.len() + 1))
    }

    /// What is left of `element` after the chain has undone what it can, and the depth at which it stopped.
    fn sift(&self, mut element: E) -> (usize, E) {
        for (depth, step) in self.steps.iter().enumerate() {
            let image = element.perm().at(step.point);
            if image != step.point {
                let Some(back) = step.return_from(image) else { return (depth, element) };
                element = element.then(back);
            }
        }
        (self.steps.len(), element)
    }

    /// Whether some element of the group agrees with `element` on the base.
    pub fn contains(&self, element: &E) -> bool {
        self.sift(element.clone()).0 == self.steps.len()
    }

    /// Makes the chain contain `element`. If it did so already, returns what is left, which fixes the base.
    pub fn absorb(&mut self, element: E) -> Option<E> {
        let (depth, residue) = self.sift(element);
        if depth == self.steps.len() {
            return Some(residue);
        }
        let inverse = residue.inverse();
        self.generators.push((depth, residue, inverse));
        for (own, step) in self.steps.iter_mut().enumerate().take(depth + 1) {
            // The old points are closed under the old generators.
            let (old, mut place) = (step.returns.len(), 0);
            while place <= step.returns.len() {
                let first = if place <= old { self.generators.len() - 1 } else { 0 };
                for (_, generator, inverse) in
                    self.generators[first..].iter().filter(|each| each.0 >= own)
                {
                    step.follow(place, (generator, inverse));
                }
                place += 1;
            }
        }
        None
    }
}

impl Chain {
    /// `generators` must generate a group that has this order on the base.
    pub fn generated(
        base: &[usize],
        degree: usize,
        order: &UBig,
        generators: &[Perm],
        random: &mut Rng,
    ) -> Self {
        if generators.is_empty() {
            return Self::trivial(base, degree);
        }
        let mut mixer = Mixer::new(generators, random);
        Self::of_order(base, degree, order, || mixer.element(random))
    }

    pub fn base(&self) -> Vec<usize> {
        self.steps.iter().map(|step| step.point).collect()
    }

    /// Generators of the stabiliser of the first `from` base points, modulo that of the first `to`.
    pub fn generators_between(&self, from: usize, to: usize) -> Vec<Perm> {
        self.generators
            .iter()
            .filter(|each| (from..to).contains(&each.0))
            .map(|each| each.1.clone())
            .collect()
    }

    pub fn generators(&self) -> Vec<Perm> {
        self.generators_between(0, self.steps.len())
    }

    /// Uniform.
    pub fn random_element(&self, random: &mut Rng) -> Perm {
        let mut element = Perm::identity(self.degree);
        for step in &self.steps {
            if let Some((_, back)) = step.returns.get(random.usize(..=step.returns.len())) {
                element = element.then(back);
            }
        }
        element
    }
}

/// Roughly uniform elements of a generated group, by product replacement.
pub(crate) struct Mixer<E> {
    pool: Vec<E>,
    product: E,
}

impl<E: Element> Mixer<E> {
    /// `generators` must not be empty.
    pub fn new(generators: &[E], random: &mut Rng) -> Self {
        let pool = Vec::from_iter(generators.iter().cycle().take(generators.len() + 5).cloned());
        let mut mixer = Self { pool, product: generators[0].clone() };
        for _ in 0..2 * mixer.pool.len() {
            mixer.element(random);
        }
        mixer
    }

    pub fn element(&mut self, random: &mut Rng) -> E {
        let size = self.pool.len();
        let changed = random.usize(..size);
        let other = (changed + random.usize(1..size)) % size;
        self.pool[changed] = self.pool[changed].then(&self.pool[other]);
        self.product = self.product.then(&self.pool[changed]);
        self.product.clone()
    }
}
