//! Seeded random numbers that are the same on every machine and in every release.

use crate::perm::Perm;
use crate::sorting::Sorting;
use num_bigint::BigUint;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// Only ChaCha's raw words are used: library distributions may change between versions.
pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        Self(ChaCha8Rng::from_seed(key))
    }

    /// Exactly uniform in `0..bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        let mask = (bound as u64).next_power_of_two() - 1;
        loop {
            let draw = self.0.next_u64() & mask;
            if draw < bound as u64 {
                return draw as usize;
            }
        }
    }

    /// Exactly uniform in `0..bound`.
    pub fn below_big(&mut self, bound: &BigUint) -> BigUint {
        let words = bound.bits().div_ceil(32);
        loop {
            let digits = (0..words).map(|_| self.0.next_u32()).collect();
            let draw = BigUint::new(digits) >> (32 * words - bound.bits());
            if draw < *bound {
                return draw;
            }
        }
    }

    /// A generator of its own, seeded by this one.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.next_u64())
    }

    /// A number that exceeds t with a probability of about 2^(−t). It is the exponent and mantissa of a
    /// random float, since logarithms are rounded differently on different machines.
    pub fn halvings(&mut self) -> f64 {
        let word = self.0.next_u64() | 1;
        let mantissa = (word << word.leading_zeros() << 1) as f64 / 2f64.powi(64);
        // A parabola through the ends is within 0.008 of log2(1 + mantissa).
        f64::from(word.leading_zeros() + 1) - mantissa * (1.3466 - 0.3466 * mantissa)
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }
}

/// Roughly uniform elements of a generated group, by product replacement.
/// They only ever steer a search: no result rests on their distribution.
pub(crate) struct Mixer {
    pool: Vec<Perm>,
    product: Perm,
    random: Random,
}

impl Mixer {
    /// `generators` must not be empty.
    pub fn new(generators: &[Perm]) -> Self {
        const POOL: usize = 8;
        let mut random = Random::new(0);
        let product = Perm::identity(generators[0].degree());
        let mut pool = vec![product.clone(); POOL];
        for (index, generator) in
            generators.iter().cycle().take(generators.len().max(POOL)).enumerate()
        {
            let slot = if index < POOL { index } else { random.below(POOL) };
            pool[slot] = pool[slot].then(generator);
        }
        let mut mixer = Self { pool, product, random };
        for _ in 0..5 * POOL {
            mixer.element();
        }
        mixer
    }

    /// From a swap and a long cycle, words must be much longer before they are random.
    pub fn warmed(generators: &[Perm]) -> Self {
        const STEPS: usize = 400;
        let mut mixer = Self::new(generators);
        (0..STEPS).for_each(|_| _ = mixer.element());
        mixer
    }

    pub fn element(&mut self) -> Perm {
        let size = self.pool.len();
        let changed = self.random.below(size);
        let other = (changed + 1 + self.random.below(size - 1)) % size;
        self.pool[changed] = self.pool[changed].then(&self.pool[other]);
        self.product = self.product.then(&self.pool[changed]);
        self.product.clone()
    }
}

/// Uniform draws from a stream of weighted items, made in one pass.
pub(crate) struct Tickets {
    /// Each with its sample, decreasing.
    waiting: Vec<(BigUint, usize)>,
    passed: BigUint,
}

impl Tickets {
    /// A ticket for each sample. The weights of the stream must add up to `total`.
    pub fn draw(
        random: &mut Random,
        total: &BigUint,
        samples: impl Iterator<Item = usize>,
    ) -> Self {
        Self::new(samples.map(|sample| (random.below_big(total), sample)).collect())
    }

    /// Tickets that are already drawn, each with its sample.
    pub fn new(mut waiting: Vec<(BigUint, usize)>) -> Self {
        waiting.order_by(|first, second| second.cmp(first));
        Self { waiting, passed: BigUint::ZERO }
    }

    /// The samples that the next item wins.
    pub fn pass(&mut self, weight: &BigUint) -> impl Iterator<Item = usize> {
        self.passed += weight;
        std::iter::from_fn(|| {
            self.waiting.pop_if(|(ticket, _)| *ticket < self.passed).map(|(_, sample)| sample)
        })
    }
}
