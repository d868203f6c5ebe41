//! Sums of roots of unity at many points, in bytes.
//!
//! A term's value at a point is ω to a sum of exponents, so it is one byte. Shuffles then look up
//! the three bytes of that power's residue, for 32 points at once.

use crate::kernel::dispatch;
use crate::kernel::modular::Field;
use crate::strategy::Strategy;
use fearless_simd::{Simd, prelude::*, u8x32, u16x16};

const WIDTH: usize = 32;
/// The byte lookup has a table of this length.
pub(super) const LARGEST_ORDER: usize = 32;
/// Sums of this many bytes fit sixteen bits.
const TERMS_AT_ONCE: usize = 256;

/// For each variable and each exponent below the order, the logarithm of that power at each point.
pub(super) struct Logarithms {
    order: usize,
    blocks: usize,
    /// Block by block.
    rows: Vec<[u8; WIDTH]>,
}

impl Logarithms {
    pub fn new(logarithms: &[Vec<u32>]) -> Self {
        let (order, points) = (logarithms.len(), logarithms.first().map_or(0, Vec::len));
        let blocks = points.div_ceil(WIDTH);
        let row = |index: usize| {
            let (block, variable, power) =
                (index / order / order, index / order % order, index % order);
            let at = |lane| {
                logarithms[variable]
                    .get(block * WIDTH + lane)
                    .map_or(0, |&own| own as usize * power % order) as u8
            };
            std::array::from_fn(at)
        };
        Self { order, blocks, rows: (0..blocks * order * order).map(row).collect() }
    }
}

pub(super) struct RootSums<'a> {
    logarithms: &'a Logarithms,
    field: Field,
    /// Each byte of the residues of the powers of ω.
    tables: [[u8; LARGEST_ORDER]; 3],
    /// The rows of the waiting terms, end to end, and how many each has.
    waiting: Vec<u16>,
    factors: usize,
    sums: Vec<u64>,
}

impl<'a> RootSums<'a> {
    /// For the images of `monomial`.
    pub fn new(logarithms: &'a Logarithms, field: Field, roots: &[f64], monomial: &[u32]) -> Self {
        Strategy::RootBytes.ran();
        let residue = |power: usize| {
            roots.get(power).map_or(0, |&root| (root as i64).rem_euclid(field.prime as i64))
        };
        let tables =
            [0, 8, 16].map(|shift| std::array::from_fn(|power| (residue(power) >> shift) as u8));
        let factors = monomial.iter().filter(|&&power| power > 0).count();
        Self {
            logarithms,
            field,
            tables,
            waiting: Vec::new(),
            factors,
            sums: vec![0; logarithms.blocks * WIDTH],
        }
    }

    #[inline]
    pub fn add(&mut self, image: &[u32]) {
        let order = self.logarithms.order as u32;
        let factors = image.iter().zip(0..).filter(|(power, _)| **power > 0);
        self.waiting.extend(factors.map(|(&power, variable)| {
            (variable * order + if power < order { power } else { power % order }) as u16
        }));
        if self.waiting.len() == TERMS_AT_ONCE * self.factors {
            self.flush();
        }
    }

    pub fn finish(mut self, points: usize) -> Vec<f64> {
        self.flush();
        self.sums[..points].iter().map(|sum| (sum % self.field.prime) as f64).collect()
    }

    fn flush(&mut self) {
        dispatch!(self.field.kernel.level, |simd| self.add_waiting(simd));
        self.waiting.clear();
    }

    #[inline(always)]
    fn add_waiting<S: Simd>(&mut self, simd: S) {
        let Logarithms { order, rows, .. } = self.logarithms;
        let (modulus, tables) = (
            u8x32::splat(simd, *order as u8),
            self.tables.map(|table| u8x32::load_array(simd, table)),
        );
        for (rows, sums) in rows.chunks(order * order).zip(self.sums.chunks_mut(WIDTH)) {
            // For each byte of the residues, the sums at the even points and at the odd.
            let mut totals = [[u16x16::splat(simd, 0); 2]; 3];
            for term in self.waiting.chunks(self.factors) {
                let mut exponent = u8x32::splat(simd, 0);
                for &row in term {
                    exponent += u8x32::load_array_ref(simd, &rows[usize::from(row)]);
                    exponent = exponent.min(exponent - modulus);
                }
                for (table, [even, odd]) in tables.iter().zip(&mut totals) {
                    let bytes: u16x16<S> = table.swizzle_dyn(exponent).bitcast();
                    (*even, *odd) = (*even + (bytes & 0xff), *odd + (bytes >> 8));
                }
            }
            for (halves, shift) in totals.into_iter().zip([0, 8, 16]) {
                let halves = halves.map(|half| half.to_array());
                sums.iter_mut()
                    .enumerate()
                    .for_each(|(lane, sum)| *sum += u64::from(halves[lane % 2][lane / 2]) << shift);
            }
        }
    }
}
