//! Upper bounds on absolute values, as logarithms to base 2.

use crate::ring::Ring;
use dashu_int::IBig;
use dashu_int::ops::{BitTest, UnsignedAbs};

/// Evaluating a polynomial here bounds its value at all complex numbers within the given bounds, by the
/// triangle inequality. Every result is rounded up by far more than the error of floating point.
pub(crate) struct Magnitudes;

fn rounded_up(bits: f64) -> f64 {
    bits * (1.0 + 1e-12) + 1e-12
}

impl Ring for Magnitudes {
    type Element = f64;

    fn integer(&self, value: i64) -> f64 {
        rounded_up((value.unsigned_abs().max(1) as f64).log2())
    }

    fn add(&self, left: &f64, right: &f64) -> f64 {
        rounded_up(left.max(*right) + (1.0 + (-(left - right).abs()).exp2()).log2())
    }

    fn sub(&self, left: &f64, right: &f64) -> f64 {
        self.add(left, right)
    }

    fn mul(&self, left: &f64, right: &f64) -> f64 {
        rounded_up(left + right)
    }
}

/// The number of bits of the absolute value, which bounds it.
pub(crate) fn bits(number: &IBig) -> f64 {
    number.unsigned_abs().bit_len() as f64
}

/// Bounds the complex roots of a monic polynomial. If |z| > 2·max |a_i|^(1/(n−i)), the terms a_i·z^i add up
/// to less than |z|^n·(1/2 + 1/4 + …), so z is no root (Fujiwara).
pub(crate) fn root_bound(monic: &[IBig]) -> f64 {
    let ratios =
        monic.iter().rev().enumerate().skip(1).map(|(drop, each)| bits(each) / drop as f64);
    rounded_up(1.0 + ratios.fold(0.0, f64::max))
}

/// The same, and tighter. Graeffe's polynomial g(x²) = ±f(x)·f(−x) has the squares of the roots, so each
/// such step halves what the bound loses. That loss is a few bits, so large roots are left alone.
pub(crate) fn tight_root_bound(monic: &[IBig]) -> f64 {
    const STEPS: i32 = 3;
    let plain = root_bound(monic);
    if plain > 64.0 {
        return plain;
    }
    let mut polynomial = monic.to_vec();
    for _ in 0..STEPS {
        let mut squared = vec![IBig::ZERO; polynomial.len()];
        for (i, left) in polynomial.iter().enumerate() {
            for (j, right) in polynomial.iter().enumerate().skip(i % 2).step_by(2) {
                if i % 2 == 0 {
                    squared[(i + j) / 2] += left * right;
                } else {
                    squared[(i + j) / 2] -= left * right;
                }
            }
        }
        polynomial = squared;
    }
    plain.min(rounded_up(root_bound(&polynomial) / 2f64.powi(STEPS)))
}
