//! Groups on at most 32 points, whose elements each fit a register.

use crate::kernel::{BLOCK, Kernel, dispatch};
use fearless_simd::{Simd, prelude::*, u8x32};

/// The image of each point. Points past the degree are fixed.
pub(super) type Images = [u8; BLOCK];

pub(super) const IDENTITY: Images = {
    let (mut images, mut point) = ([0; BLOCK], 0);
    while point < BLOCK {
        images[point] = point as u8;
        point += 1;
    }
    images
};

/// Entry i of the result is entry `places[i]` of `row`. For elements: first `places`, then `row`.
#[inline(always)]
pub(super) fn gathered<S: Simd>(simd: S, row: &Images, places: &Images) -> Images {
    u8x32::load_array_ref(simd, row).swizzle_dyn(u8x32::load_array_ref(simd, places)).to_array()
}

/// 32 for the identity.
#[inline(always)]
pub(super) fn first_moved(element: &Images) -> usize {
    let half = |images: &Images, half: usize| u128::from_le_bytes(images.as_chunks().0[half]);
    let fixed = |at: usize| (half(element, at) ^ half(&IDENTITY, at)).trailing_zeros() as usize / 8;
    if fixed(0) < BLOCK / 2 { fixed(0) } else { BLOCK / 2 + fixed(1) }
}

/// A set of points, with point 0 in the highest bit: sets then compare as their vectors do.
pub(super) type Set = u32;

#[inline(always)]
pub(super) fn bit(point: usize) -> Set {
    1 << (BLOCK - 1 - point)
}

/// In increasing order.
#[inline(always)]
pub(super) fn points(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if set == 0 {
            return None;
        }
        let point = set.leading_zeros() as usize;
        set ^= bit(point);
        Some(point)
    })
}

/// The orbits within an invariant set, in order of their least points.
pub(super) fn orbits(generators: &[Images], mut set: Set) -> Vec<Set> {
    let mut orbits = Vec::new();
    while let Some(first) = points(set).next() {
        let (mut orbit, mut open) = (bit(first), bit(first));
        while let Some(point) = points(open).next() {
            let images = generators.iter().fold(0, |all, each| all | bit(each[point].into()));
            open = (open ^ bit(point)) | (images & !orbit);
            orbit |= images;
        }
        set &= !orbit;
        orbits.push(orbit);
    }
    orbits
}

/// A stabiliser chain on the base 0, 1, 2, …, made by Knuth's form of the Schreier–Sims method.
pub(super) struct Table {
    orbits: [Set; BLOCK],
    /// For a level and a point of its orbit, an element that takes the level's point there, and its inverse.
    steps: Box<[[(Images, Images); BLOCK]]>,
    generators: [Vec<Images>; BLOCK],
    /// Elements that are still to be sifted, each with the level whose group it must lie in.
    pending: Vec<(usize, Images)>,
}

impl Table {
    pub fn new() -> Self {
        let steps = vec![[(IDENTITY, IDENTITY); BLOCK]; BLOCK].into();
        Self { orbits: [0; BLOCK], steps, generators: Default::default(), pending: Vec::new() }
    }

    /// Becomes the chain of the group that `generators` generate.
    pub fn fill(&mut self, kernel: Kernel, generators: &[Images]) {
        self.orbits = std::array::from_fn(bit);
        self.generators.iter_mut().for_each(Vec::clear);
        self.pending.clear();
        self.pending.extend(generators.iter().map(|&each| (0, each)));
        dispatch!(kernel.level, |simd| while let Some((level, element)) = self.pending.pop() {
            self.insert(simd, level, element);
        });
    }

    #[inline(always)]
    fn contains<S: Simd>(&self, simd: S, mut element: Images) -> bool {
        let identity = u8x32::load_array(simd, IDENTITY);
        loop {
            let fixed = u8x32::load_array(simd, element).simd_eq(identity).to_bitmask();
            let level = fixed.trailing_ones() as usize;
            if level >= BLOCK {
                return true;
            }
            let image = usize::from(element[level]) % BLOCK;
            if self.orbits[level] & bit(image) == 0 {
                return false;
            }
            element = gathered(simd, &self.steps[level][image].1, &element);
        }
    }

    /// Makes `element` a generator of `level`, unless it sifts. Each product of a step and a
    /// generator of that level is then either a new step, or gives a Schreier generator for the next.
    #[inline(always)]
    fn insert<S: Simd>(&mut self, simd: S, level: usize, element: Images) {
        if self.contains(simd, element) {
            return;
        }
        self.generators[level].push(element);
        let (old, mut open) = (self.orbits[level], self.orbits[level]);
        while let Some(point) = points(open).next() {
            open ^= bit(point);
            let all = &self.generators[level];
            let first = if old & bit(point) == 0 { 0 } else { all.len() - 1 };
            for generator in &all[first..] {
                let product = gathered(simd, generator, &self.steps[level][point].0);
                let image = usize::from(product[level]);
                if self.orbits[level] & bit(image) == 0 {
                    self.orbits[level] |= bit(image);
                    open |= bit(image);
                    self.steps[level][image] = (product, inverse(&product));
                    continue;
                }
                let rest = gathered(simd, &self.steps[level][image].1, &product);
                if first_moved(&rest) < BLOCK {
                    self.pending.push((level + 1, rest));
                }
            }
        }
    }

    /// The least element that takes a level's point to each other point of its orbit, from the last
    /// level up. They depend on the group alone, so they serve as its name.
    pub fn least_steps(&self, kernel: Kernel) -> Vec<Images> {
        let moving = Vec::from_iter((0..BLOCK).filter(|&level| self.orbits[level] != bit(level)));
        let mut all = Vec::new();
        dispatch!(kernel.level, |simd| for (index, &level) in moving.iter().enumerate().rev() {
            for point in points(self.orbits[level] ^ bit(level)) {
                let mut least = self.steps[level][point].0;
                for &later in &moving[index + 1..] {
                    let best = points(self.orbits[later]).min_by_key(|&other| least[other]);
                    least = gathered(simd, &least, &self.steps[later][best.unwrap_or(later)].0);
                }
                all.push(least);
            }
        });
        all
    }
}

#[inline(always)]
fn inverse(element: &Images) -> Images {
    let mut inverse = IDENTITY;
    for (point, &image) in element.iter().enumerate() {
        inverse[usize::from(image) % BLOCK] = point as u8;
    }
    inverse
}

/// The steps of [`Table::least_steps`], level by level.
pub(super) fn levels(steps: &[Images]) -> impl Iterator<Item = &[Images]> {
    steps.chunk_by(|first, second| first_moved(first) == first_moved(second))
}
