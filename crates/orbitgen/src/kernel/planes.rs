//! Bit-sliced vectors: bit k of a plane belongs to candidate k, so one logic instruction
//! compares an entry of 512 candidates.

use super::{BLOCK, Entry};
use fearless_simd::{Simd, prelude::*, u8x32, u8x64, u64x4, u64x8};

/// Candidates in one batch.
pub(crate) const LANES: usize = 512;

/// A vector to test: a stored row, with one entry set.
#[derive(Clone, Copy, Default)]
pub(crate) struct Candidate {
    pub father: u32,
    pub position: u16,
    pub value: u32,
}

impl Candidate {
    /// Each row of `width` blocks, as it is.
    pub fn rows<T: Entry>(blocks: &[[T; BLOCK]], width: usize) -> Vec<Self> {
        let rows = blocks.chunks(width).zip(0..);
        rows.map(|(row, father)| Self { father, position: 0, value: row[0][0].value() }).collect()
    }
}

/// One bit for each lane.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
#[repr(align(64))]
pub(crate) struct Plane(pub [u64; 8]);

impl Plane {
    pub fn first(count: usize) -> Self {
        Self(std::array::from_fn(|word| {
            u64::MAX.checked_shr(64 - count.saturating_sub(64 * word).min(64) as u32).unwrap_or(0)
        }))
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> u64x8<S> {
        u64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn of<S: Simd>(lanes: u64x8<S>) -> Self {
        Self(lanes.to_array())
    }

    /// Word by word.
    #[inline(always)]
    pub fn zip(&self, other: &Self, apply: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| apply(self.0[word], other.0[word])))
    }

    #[inline(always)]
    pub fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

#[inline(always)]
pub(crate) fn is_empty<S: Simd>(lanes: u64x8<S>) -> bool {
    lanes.simd_eq(0).all_true()
}

/// A batch of vectors. The planes of a position are adjacent, most significant first.
#[derive(Clone, Default)]
pub(crate) struct Planes {
    pub bits: usize,
    pub planes: Vec<Plane>,
    untransposed: Vec<[[u8; BLOCK]; LANES / 8]>,
}

impl Planes {
    /// Lane k becomes candidate k. Rows have `width` blocks. Unused lanes hold anything.
    #[inline(always)]
    pub fn fill<S: Simd, T: Entry>(
        &mut self,
        simd: S,
        degree: usize,
        blocks: &[[T; BLOCK]],
        width: usize,
        candidates: &[Candidate],
    ) {
        let (low, high) = candidates
            .iter()
            .fold((u32::MAX, 0), |(low, high), each| (each.father.min(low), each.father.max(high)));
        let fathers = blocks[low as usize * width..(high as usize + 1) * width].as_flattened();
        let largest = candidates.iter().fold(
            fathers.iter().fold(T::default(), |largest, &entry| entry.max(largest)).value(),
            |bits, each| bits | each.value,
        );
        self.bits = largest.max(1).ilog2() as usize + 1;
        self.planes.resize(degree * self.bits, Plane::default());
        self.untransposed.resize(self.bits, [[0; BLOCK]; LANES / 8]);
        let offsets = u8x32::from_fn(simd, |offset| offset as u8);
        for column in 0..width {
            for low_bit in (0..self.bits).step_by(8) {
                for group in 0..candidates.len().div_ceil(8) {
                    let mut rows = [u64x4::splat(simd, 0); 8];
                    for (lane, row) in rows.iter_mut().enumerate() {
                        let candidate = candidates[(8 * group + lane).min(candidates.len() - 1)];
                        let mut bytes = [0; BLOCK];
                        for (byte, entry) in bytes
                            .iter_mut()
                            .zip(&blocks[candidate.father as usize * width + column])
                        {
                            *byte = (if size_of::<T>() == 1 {
                                entry.value()
                            } else {
                                entry.value() >> low_bit
                            }) as u8;
                        }
                        let offset = usize::from(candidate.position)
                            .wrapping_sub(column * BLOCK)
                            .min(BLOCK) as u8;
                        let entry = u8x32::splat(simd, (candidate.value >> low_bit) as u8);
                        *row = offsets
                            .simd_eq(offset)
                            .select(entry, u8x32::load_array(simd, bytes))
                            .bitcast();
                    }
                    self.pack(simd, &rows, low_bit, group);
                }
            }
            self.store(simd, column, degree);
        }
    }

    /// Lane k becomes vector k of `entries`, which has them end to end.
    #[inline(always)]
    pub fn fill_rows<S: Simd>(&mut self, simd: S, degree: usize, entries: &[u8]) {
        self.bits = entries.iter().fold(1, |all, entry| all | entry).ilog2() as usize + 1;
        self.planes.resize(degree * self.bits, Plane::default());
        self.untransposed.resize(self.bits, [[0; BLOCK]; LANES / 8]);
        for column in 0..degree.div_ceil(BLOCK) {
            for group in 0..(entries.len() / degree).div_ceil(8) {
                let mut rows = [u64x4::splat(simd, 0); 8];
                for (lane, row) in rows.iter_mut().enumerate() {
                    let rest = entries.get((8 * group + lane) * degree + column * BLOCK..);
                    let rest = rest.unwrap_or_default();
                    let block = rest.first_chunk().copied().unwrap_or_else(|| {
                        std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0))
                    });
                    *row = u8x32::load_array(simd, block).bitcast();
                }
                self.pack(simd, &rows, 0, group);
            }
            self.store(simd, column, degree);
        }
    }

    /// Gathers each of eight bits of eight rows, into a byte for each position.
    #[inline(always)]
    fn pack<S: Simd>(&mut self, simd: S, rows: &[u64x4<S>; 8], low_bit: usize, group: usize) {
        for bit in low_bit..self.bits.min(low_bit + 8) {
            let mut packed = u64x4::splat(simd, 0);
            for row in rows.iter().rev() {
                packed =
                    (packed + packed) | ((*row >> (bit - low_bit) as u32) & 0x0101_0101_0101_0101);
            }
            self.untransposed[bit][group] = packed.to_bytes().to_array();
        }
    }

    /// Turns those bytes into the planes of one block of positions.
    #[inline(always)]
    fn store<S: Simd>(&mut self, simd: S, column: usize, degree: usize) {
        for (bit, groups) in self.untransposed.iter().enumerate() {
            for (position, plane) in (column * BLOCK..degree).zip(&transpose(simd, groups)) {
                plane
                    .bitcast::<u64x8<S>>()
                    .store_array(&mut self.planes[(position + 1) * self.bits - 1 - bit].0);
            }
        }
    }
}

/// A perfect shuffle rotates the bits of a byte's index; six turn (group, position) into (position, group).
#[inline(always)]
fn transpose<S: Simd>(simd: S, groups: &[[u8; BLOCK]; LANES / 8]) -> [u8x64<S>; BLOCK] {
    let mut vectors = [u8x64::splat(simd, 0); BLOCK];
    for (vector, bytes) in vectors.iter_mut().zip(groups.as_flattened().as_chunks().0) {
        *vector = u8x64::load_array_ref(simd, bytes);
    }
    let mut shuffled = vectors;
    for _ in 0..3 {
        for index in 0..BLOCK / 2 {
            (shuffled[2 * index], shuffled[2 * index + 1]) =
                vectors[index].interleave(vectors[index + BLOCK / 2]);
        }
        for index in 0..BLOCK / 2 {
            (vectors[2 * index], vectors[2 * index + 1]) =
                shuffled[index].interleave(shuffled[index + BLOCK / 2]);
        }
    }
    vectors
}
