//! Forms under a group small enough to list: each element is applied to 512 vectors at once.
//!
//! A vector is compared as a string of bits, called *slots*, and a plane holds one slot of every
//! vector. So an element's image is only another order of the planes. The best image so far is kept,
//! with the number of its element beside it.

use super::fixers::indicators;
use super::form::Representative;
use crate::group::Group;
use crate::kernel::planes::{LANES, Plane, Planes, is_empty};
use crate::kernel::{Kernel, dispatch};
use crate::limits::DEGREE;
use crate::perm::Perm;
use fearless_simd::Simd;

/// Slots that are compared between two looks at whether any lane is still tied.
const STRIDE: usize = 8;

pub(super) struct Listed {
    kernel: Kernel,
    degree: usize,
    alphabet: Option<usize>,
    is_least: bool,
    /// For each element, the position or pair that it takes to each one that is compared.
    sources: Vec<Vec<u16>>,
    /// Where values move, the elements themselves.
    elements: Vec<Perm>,
}

/// In each of the eight columns of words, bit j of word i changes places with bit i of word j.
#[inline(always)]
fn transpose<S: Simd>(simd: S, rows: &mut [Plane; 64]) {
    let (mut width, mut mask) = (32, u64::MAX >> 32);
    while width > 0 {
        for low in (0..64).filter(|row| row & width == 0) {
            let (first, second) = (rows[low].load(simd), rows[low + width].load(simd));
            let change = ((first >> width as u32) ^ second) & mask;
            (rows[low], rows[low + width]) =
                (Plane::of(first ^ (change << width as u32)), Plane::of(second ^ change));
        }
        width /= 2;
        mask ^= mask << width;
    }
}

impl Listed {
    pub fn new(kernel: Kernel, group: &Group, end: Representative) -> Self {
        let (degree, alphabet, is_least) =
            (group.degree(), group.alphabet(), end == Representative::Least);
        // Of an entry's values, the best comes first. The worst is what is left, and needs no slot.
        let compared: Vec<usize> = match alphabet {
            None => (0..degree).collect(),
            Some(size) => {
                let value = |rank: usize| if is_least { rank } else { size - 1 - rank };
                (0..degree)
                    .flat_map(|point| (0..size - 1).map(move |rank| point * size + value(rank)))
                    .collect()
            }
        };
        let all = group.on_points().chain.elements();
        let sources = all
            .iter()
            .map(Perm::inverse)
            .map(|back| compared.iter().map(|&own| back.0[own]).collect());
        let elements = if alphabet.is_some() { all.to_vec() } else { Vec::new() };
        Self { kernel, degree, alphabet, is_least, sources: sources.collect(), elements }
    }

    /// The greatest image's planes, and those of the first element that gives it, the lowest bit first.
    /// Each source has `bits` planes.
    #[inline(always)]
    fn best<S: Simd>(
        &self,
        simd: S,
        planes: &[Plane],
        bits: usize,
        best: &mut Vec<Plane>,
    ) -> [Plane; 64] {
        let own = |source: u16| &planes[usize::from(source) * bits..][..bits];
        best.clear();
        self.sources[0].iter().for_each(|&source| best.extend_from_slice(own(source)));
        let (mut numbers, none) = ([Plane::default(); 64], Plane::default().load(simd));
        let digits = (usize::BITS - self.sources.len().leading_zeros()) as usize;
        for (number, sources) in self.sources.iter().enumerate().skip(1) {
            let (mut tied, mut greater) = (!none, none);
            for (sources, best) in sources.chunks(STRIDE).zip(best.chunks(STRIDE * bits)) {
                for (&source, best) in sources.iter().zip(best.chunks_exact(bits)) {
                    for (image, best) in own(source).iter().zip(best) {
                        let differs = tied & (image.load(simd) ^ best.load(simd));
                        greater |= differs & image.load(simd);
                        tied ^= differs;
                    }
                }
                if is_empty(tied) {
                    break;
                }
            }
            if is_empty(greater) {
                continue;
            }
            for (&source, best) in sources.iter().zip(best.chunks_exact_mut(bits)) {
                for (image, best) in own(source).iter().zip(best) {
                    *best = Plane::of(
                        best.load(simd) ^ (greater & (image.load(simd) ^ best.load(simd))),
                    );
                }
            }
            for (digit, plane) in numbers[..digits].iter_mut().enumerate() {
                let old = plane.load(simd);
                *plane = Plane::of(if number >> digit & 1 == 1 {
                    old | greater
                } else {
                    old & !greater
                });
            }
        }
        numbers
    }

    /// Takes each row to its form, and returns the number of its witness.
    pub fn apply_to_bytes(&self, rows: &mut [u8]) -> Vec<u32> {
        let (mut planes, mut best, degree) = (Planes::default(), Vec::new(), self.degree);
        let (mut choices, mut old) = (Vec::with_capacity(rows.len() / degree), [0; DEGREE]);
        for rows in rows.chunks_mut(LANES * degree) {
            let numbers = dispatch!(self.kernel.level, |simd| {
                planes.fill_rows(simd, degree, rows);
                if let Some(size) = self.alphabet {
                    (planes.planes, planes.bits) = (indicators(&planes, size), 1);
                } else if self.is_least {
                    planes
                        .planes
                        .iter_mut()
                        .for_each(|plane| *plane = Plane::of(!plane.load(simd)));
                }
                let mut numbers = self.best(simd, &planes.planes, planes.bits, &mut best);
                transpose(simd, &mut numbers);
                numbers
            });
            for (lane, row) in rows.chunks_exact_mut(degree).enumerate() {
                let number = numbers[lane % 64].0[lane / 64] as usize;
                choices.push(number as u32);
                old[..degree].copy_from_slice(row);
                self.act(number, &old, row);
            }
        }
        choices
    }

    /// The vector is padded, so that no index needs a check.
    #[inline(always)]
    fn act(&self, number: usize, vector: &[u8; DEGREE], image: &mut [u8]) {
        let Some(size) = self.alphabet else {
            let sources = self.sources[number].iter();
            return image
                .iter_mut()
                .zip(sources)
                .for_each(|(entry, &source)| *entry = vector[usize::from(source) % DEGREE]);
        };
        for (pairs, &value) in self.elements[number].0.chunks_exact(size).zip(vector) {
            let pair = pairs[usize::from(value)];
            image[usize::from(pair / size as u16)] = (pair % size as u16) as u8;
        }
    }

    /// The same for a word for each row. There are at most two values.
    pub fn apply_to_packed(&self, words: &mut [u64]) -> Vec<u32> {
        let (mut planes, mut best, mut choices) =
            (Vec::new(), Vec::new(), Vec::with_capacity(words.len()));
        dispatch!(self.kernel.level, |simd| for words in words.chunks_mut(LANES) {
            let mut rows = [Plane::default(); 64];
            for (row, words) in rows.iter_mut().zip(words.chunks(8)) {
                row.0[..words.len()].copy_from_slice(words);
            }
            transpose(simd, &mut rows);
            planes.clear();
            for &ones in rows[..self.degree].iter().rev() {
                let zeros = Plane::of(!ones.load(simd));
                match self.alphabet {
                    Some(size) => planes.extend_from_slice(&[zeros, ones][..size]),
                    None => planes.push(if self.is_least { zeros } else { ones }),
                }
            }
            let mut numbers = self.best(simd, &planes, 1, &mut best);
            for (row, best) in rows[..self.degree].iter_mut().rev().zip(&best) {
                *row = if self.is_least { Plane::of(!best.load(simd)) } else { *best };
            }
            transpose(simd, &mut rows);
            transpose(simd, &mut numbers);
            for (lane, word) in words.iter_mut().enumerate() {
                *word = rows[lane / 8].0[lane % 8];
                choices.push(numbers[lane / 8].0[lane % 8] as u32);
            }
        });
        choices
    }
}
