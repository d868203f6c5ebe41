//! Arithmetic modulo a prime, on whole numbers held in `f64`, where a fused multiply-add is the
//! quickest exact product.

use super::{Kernel, dispatch};
use fearless_simd::{Simd, prelude::*};

/// Residues stay within ±(p/2 + 1), so their products are below 2⁴³, and 2⁹ of them add up exactly.
pub(crate) const LARGEST_PRIME: u64 = 5_900_000;
pub(crate) const MOST_PRODUCTS: usize = 512;

/// The tile of the result that stays in registers: rows, and vectors in a row. With its operands
/// it takes 15 of AVX2's 16, and the compiler spills a tile that takes them all.
pub(crate) const TILE_ROWS: usize = 6;
const TILE_VECTORS: usize = 2;
/// Row lengths are multiples of this, which suits the tile of every kernel.
pub(crate) const TILE_COLUMNS: usize = 8 * TILE_VECTORS;

/// Adding and subtracting this rounds to a whole number.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub kernel: Kernel,
    pub prime: u64,
    modulus: f64,
    reciprocal: f64,
}

impl Field {
    pub fn new(kernel: Kernel, prime: u64) -> Self {
        Self { kernel, prime, modulus: prime as f64, reciprocal: 1.0 / prime as f64 }
    }

    /// A residue of a whole number below 2⁵². Multiples of the prime give exactly 0.
    #[inline(always)]
    pub fn reduce(self, value: f64) -> f64 {
        value - (value * self.reciprocal + ROUNDER - ROUNDER) * self.modulus
    }

    pub fn power(self, base: f64, exponent: u64) -> f64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1.0, |power, bit| {
            let square = self.reduce(power * power);
            if exponent >> bit & 1 == 1 { self.reduce(square * base) } else { square }
        })
    }

    /// The powers of a root of unity of this order, which must divide p − 1.
    pub fn roots_of_unity(self, order: usize) -> Vec<f64> {
        let powers = |root: f64| {
            std::iter::successors(Some(1.0), |power| Some(self.reduce(power * root)))
                .take(order)
                .collect::<Vec<f64>>()
        };
        let mut candidates = (2..self.prime)
            .map(|base| powers(self.power(base as f64, (self.prime - 1) / order as u64)));
        candidates
            .find(|powers| !powers[1..].contains(&1.0))
            .expect("the multiplicative group is cyclic")
    }

    pub fn multiply(self, row: &mut [f64], factors: &[f64]) {
        dispatch!(self.kernel.level, |_simd| row
            .iter_mut()
            .zip(factors)
            .for_each(|(value, factor)| *value = self.reduce(*value * factor)));
    }

    pub fn scale(self, row: &mut [f64], factor: f64) {
        dispatch!(self.kernel.level, |_simd| row
            .iter_mut()
            .for_each(|value| *value = self.reduce(*value * factor)));
    }

    /// Subtracts a multiple of `other`. This is the plain twin of `subtract_product`.
    pub fn subtract_multiple(self, row: &mut [f64], factor: f64, other: &[f64]) {
        dispatch!(self.kernel.level, |_simd| row
            .iter_mut()
            .zip(other)
            .for_each(|(value, other)| *value = self.reduce(*value - factor * other)));
    }

    /// Subtracts `factors` × `panels` from the last columns of `rows`, each `width` long.
    ///
    /// The rows come in whole tiles. `factors` has, for each tile, each step's factor for each row.
    /// `panels` has, for each `TILE_COLUMNS` columns, those columns of each step.
    pub fn subtract_product(
        self,
        rows: &mut [f64],
        width: usize,
        factors: &[[f64; TILE_ROWS]],
        panels: &[[f64; TILE_COLUMNS]],
    ) {
        let steps = factors.len() / (rows.len() / (TILE_ROWS * width));
        debug_assert!(steps <= MOST_PRODUCTS);
        let first = width - panels.len() / steps * TILE_COLUMNS;
        dispatch!(self.kernel.level, |simd| {
            for (index, panel) in panels.chunks_exact(steps).enumerate() {
                for (tile, factors) in
                    rows.chunks_exact_mut(TILE_ROWS * width).zip(factors.chunks_exact(steps))
                {
                    self.subtract_tile(
                        simd,
                        &mut tile[first + index * TILE_COLUMNS..],
                        width,
                        factors,
                        panel,
                    );
                }
            }
        });
    }

    #[inline(always)]
    fn subtract_tile<S: Simd>(
        self,
        simd: S,
        tile: &mut [f64],
        width: usize,
        factors: &[[f64; TILE_ROWS]],
        panel: &[[f64; TILE_COLUMNS]],
    ) {
        let lanes = S::f64s::LEN;
        for part in 0..TILE_COLUMNS / (TILE_VECTORS * lanes) {
            let start = part * TILE_VECTORS * lanes;
            let mut sums = [[S::f64s::splat(simd, 0.0); TILE_VECTORS]; TILE_ROWS];
            for (factors, step) in factors.iter().zip(panel) {
                let mut values = [S::f64s::splat(simd, 0.0); TILE_VECTORS];
                for (vector, values) in values.iter_mut().enumerate() {
                    *values = S::f64s::from_slice(simd, &step[start + vector * lanes..][..lanes]);
                }
                for row in 0..TILE_ROWS {
                    let factor = S::f64s::splat(simd, factors[row]);
                    for vector in 0..TILE_VECTORS {
                        sums[row][vector] = values[vector].mul_add(factor, sums[row][vector]);
                    }
                }
            }
            for (row, sums) in sums.into_iter().enumerate() {
                for (vector, sum) in sums.into_iter().enumerate() {
                    let cells = &mut tile[row * width + start + vector * lanes..][..lanes];
                    let values = S::f64s::from_slice(simd, cells) - sum;
                    (values - (values * self.reciprocal + ROUNDER - ROUNDER) * self.modulus)
                        .store_slice(cells);
                }
            }
        }
    }
}
