//! Permuting and comparing one vector. `Wide` is the plain twin of the byte-shuffle rows.

use fearless_simd::{Simd, prelude::*, u8x32, u8x64};
use std::cmp::Ordering;
use std::hash::Hash;

/// Positions to scan, increasing. The mask is only meaningful up to degree 64.
pub(crate) struct Positions {
    pub list: Vec<u16>,
    mask: u64,
}

impl Positions {
    pub fn new(list: &[u16]) -> Self {
        let mask = list.iter().filter(|&&point| point < 64).map(|point| 1 << point).sum();
        Self { list: list.to_vec(), mask }
    }
}

/// A vector of small values, or a permutation.
pub(crate) trait Row: Clone + Eq + Hash + Send + Sync + 'static {
    const LARGEST_VALUE: u32;

    fn from_fn(degree: usize, value: impl Fn(usize) -> usize) -> Self;
    fn at(&self, position: usize) -> usize;
    fn set(&mut self, position: usize, value: usize);
    /// Entry i becomes `from[by[i]]`.
    fn gather<S: Simd>(&mut self, simd: S, from: &Self, by: &Self);
    /// The same, but the entries before `start` may be left as they are.
    #[inline(always)]
    fn gather_from<S: Simd>(&mut self, simd: S, from: &Self, by: &Self, _start: usize) {
        self.gather(simd, from, by);
    }
    /// The first position where the rows differ, or one that is at least the degree.
    fn first_difference<S: Simd>(&self, simd: S, other: &Self) -> usize;
    /// How the greatest entry on `positions` compares with `value`, and a cursor on those equal to it.
    fn scan<S: Simd>(&self, simd: S, positions: &Positions, value: usize) -> (Ordering, u64);
    /// Advances a cursor from `scan`, and gives an index into `positions`.
    fn next_equal(&self, positions: &Positions, value: usize, cursor: &mut u64) -> Option<usize>;
}

macro_rules! byte_row {
    ($name:ident, $width:literal, $vector:ident) => {
        /// One register of bytes. Padding is the identity, so it survives `gather` unchanged.
        #[derive(Clone, PartialEq, Eq, Hash)]
        #[repr(align($width))]
        pub(crate) struct $name([u8; $width]);

        impl Row for $name {
            const LARGEST_VALUE: u32 = u8::MAX as u32;

            #[inline(always)]
            fn from_fn(degree: usize, value: impl Fn(usize) -> usize) -> Self {
                let mut row = Self(std::array::from_fn(|position| position as u8));
                row.0[..degree]
                    .iter_mut()
                    .enumerate()
                    .for_each(|(position, cell)| *cell = value(position) as u8);
                row
            }

            #[inline(always)]
            fn at(&self, position: usize) -> usize {
                self.0[position % $width].into()
            }

            #[inline(always)]
            fn set(&mut self, position: usize, value: usize) {
                self.0[position % $width] = value as u8;
            }

            #[inline(always)]
            fn gather<S: Simd>(&mut self, simd: S, from: &Self, by: &Self) {
                let indices = $vector::load_array_ref(simd, &by.0);
                $vector::load_array_ref(simd, &from.0)
                    .swizzle_dyn(indices)
                    .store_array(&mut self.0);
            }

            #[inline(always)]
            fn first_difference<S: Simd>(&self, simd: S, other: &Self) -> usize {
                let equal = $vector::load_array_ref(simd, &self.0)
                    .simd_eq($vector::load_array_ref(simd, &other.0));
                equal.to_bitmask().trailing_ones() as usize
            }

            #[inline(always)]
            fn scan<S: Simd>(
                &self,
                simd: S,
                positions: &Positions,
                value: usize,
            ) -> (Ordering, u64) {
                let (row, value) =
                    ($vector::load_array_ref(simd, &self.0), $vector::splat(simd, value as u8));
                let equal = row.simd_eq(value).to_bitmask() & positions.mask;
                if row.simd_gt(value).to_bitmask() & positions.mask != 0 {
                    return (Ordering::Greater, equal);
                }
                (if equal == 0 { Ordering::Less } else { Ordering::Equal }, equal)
            }

            #[inline(always)]
            fn next_equal(
                &self,
                positions: &Positions,
                _: usize,
                cursor: &mut u64,
            ) -> Option<usize> {
                let below = cursor.checked_sub(1)?;
                let index = (positions.mask & below & !*cursor).count_ones();
                *cursor &= below;
                Some(index as usize)
            }
        }
    };
}

byte_row!(Bytes32, 32, u8x32);
byte_row!(Bytes64, 64, u8x64);

/// Any degree.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Wide(Vec<u16>);

/// Written out because the derived `clone_from` would allocate.
impl Clone for Wide {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl Row for Wide {
    const LARGEST_VALUE: u32 = u16::MAX as u32;

    fn from_fn(degree: usize, value: impl Fn(usize) -> usize) -> Self {
        Self((0..degree).map(|position| value(position) as u16).collect())
    }

    #[inline(always)]
    fn at(&self, position: usize) -> usize {
        self.0[position].into()
    }

    #[inline(always)]
    fn set(&mut self, position: usize, value: usize) {
        self.0[position] = value as u16;
    }

    #[inline(always)]
    fn gather<S: Simd>(&mut self, simd: S, from: &Self, by: &Self) {
        self.gather_from(simd, from, by, 0);
    }

    #[inline(always)]
    fn gather_from<S: Simd>(&mut self, _: S, from: &Self, by: &Self, start: usize) {
        let (cells, from) = (self.0[start..].iter_mut(), &from.0[..]);
        cells.zip(&by.0[start..]).for_each(|(cell, &source)| *cell = from[usize::from(source)]);
    }

    #[inline(always)]
    fn first_difference<S: Simd>(&self, _: S, other: &Self) -> usize {
        let blocks = self.0.as_chunks::<8>().0.iter().zip(other.0.as_chunks::<8>().0);
        let start = 8 * blocks.take_while(|(ours, theirs)| ours == theirs).count();
        start
            + self.0[start..]
                .iter()
                .zip(&other.0[start..])
                .take_while(|(ours, theirs)| ours == theirs)
                .count()
    }

    #[inline(always)]
    fn scan<S: Simd>(&self, _: S, positions: &Positions, value: usize) -> (Ordering, u64) {
        let greatest = positions
            .list
            .iter()
            .fold(0, |greatest, &position| self.at(position.into()).max(greatest));
        (greatest.cmp(&value), 0)
    }

    #[inline(always)]
    fn next_equal(&self, positions: &Positions, value: usize, cursor: &mut u64) -> Option<usize> {
        let start = *cursor as usize;
        let index = start
            + positions.list[start..]
                .iter()
                .position(|&position| self.at(position.into()) == value)?;
        *cursor = index as u64 + 1;
        Some(index)
    }
}
