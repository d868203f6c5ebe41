//! Vectors of small entries, kept as a word for each bit of each block of 32 entries.

use super::{BLOCK, Kernel, dispatch};
use fearless_simd::{mask8x32, prelude::*, u8x32};

#[derive(Clone, Copy)]
pub(crate) struct Packing {
    kernel: Kernel,
    degree: usize,
    bits: usize,
}

impl Packing {
    /// The degree is positive, and no entry is above `largest`.
    pub fn new(kernel: Kernel, degree: usize, largest: u8) -> Self {
        Self { kernel, degree, bits: largest.max(1).ilog2() as usize + 1 }
    }

    /// Words in a vector.
    pub fn words(self) -> usize {
        self.degree.div_ceil(BLOCK) * self.bits
    }

    /// Appends each vector to the list of its sum. The first list is for the sum `least`.
    pub fn pack(self, entries: &[u8], least: u64, lists: &mut [Vec<u32>]) {
        let padded = [entries, &[0; BLOCK]].concat();
        let (starts, mut words) = ((0..entries.len()).step_by(self.degree), vec![0; self.words()]);
        dispatch!(self.kernel.level, |simd| {
            let plane = |start: usize, bit: usize, length: usize| {
                let block = u8x32::from_slice(simd, &padded[start..start + BLOCK]);
                let zeros = (block & (1 << bit)).simd_eq(0).to_bitmask() as u32;
                !zeros & u32::MAX >> BLOCK.saturating_sub(length)
            };
            if words.len() == 1 {
                for start in starts {
                    let word = plane(start, 0, self.degree);
                    lists[word.count_ones() as usize - least as usize].push(word);
                }
                return;
            }
            for start in starts {
                let mut sum = 0;
                for (block, words) in words.chunks_exact_mut(self.bits).enumerate() {
                    for (bit, word) in words.iter_mut().enumerate() {
                        *word = plane(start + block * BLOCK, bit, self.degree - block * BLOCK);
                        sum += u64::from(word.count_ones()) << bit;
                    }
                }
                lists[(sum - least) as usize].extend(words.iter().copied());
            }
        });
    }

    /// Writes the vectors end to end. `entries` must have a block to spare.
    pub fn unpack(self, words: &[u32], entries: &mut [u8]) {
        dispatch!(self.kernel.level, |simd| {
            let plane = |word: u32, bit: usize| {
                mask8x32::from_bitmask(simd, word.into())
                    .select(u8x32::splat(simd, 1 << bit), u8x32::splat(simd, 0))
            };
            if self.words() == 1 {
                for (row, &word) in words.iter().enumerate() {
                    plane(word, 0).store_slice(&mut entries[row * self.degree..][..BLOCK]);
                }
                return;
            }
            for (row, words) in words.chunks_exact(self.words()).enumerate() {
                for (block, words) in words.chunks_exact(self.bits).enumerate() {
                    let mut all = u8x32::splat(simd, 0);
                    for (bit, &word) in words.iter().enumerate() {
                        all |= plane(word, bit);
                    }
                    all.store_slice(&mut entries[row * self.degree + block * BLOCK..][..BLOCK]);
                }
            }
        });
    }
}
