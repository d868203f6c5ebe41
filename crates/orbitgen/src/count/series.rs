//! Truncated power series in several variables, with natural numbers as coefficients.

use num_bigint::BigUint;
use num_traits::Zero;

/// From this many terms on both sides, one product of huge integers beats the schoolbook method.
const KRONECKER_TERMS: usize = 48;

/// Coefficients by cell. A cell numbers a monomial, the first exponent running fastest.
pub(crate) type Series = Vec<BigUint>;

/// The monomials that are kept: exponent i is below `sizes[i]`. There is at least one variable.
pub(crate) struct Space {
    pub sizes: Vec<usize>,
}

impl Space {
    pub fn cells(&self) -> usize {
        self.sizes.iter().product()
    }

    pub fn zero(&self) -> Series {
        vec![BigUint::ZERO; self.cells()]
    }

    pub fn one(&self) -> Series {
        let mut one = self.zero();
        one[0] = 1u8.into();
        one
    }

    fn exponents(&self, mut cell: usize) -> impl Iterator<Item = usize> {
        self.sizes.iter().map(move |size| {
            let exponent = cell % size;
            cell /= size;
            exponent
        })
    }

    /// The cell of `whole` over the `power` of `part`, if that is a monomial.
    pub fn quotient(&self, whole: usize, part: usize, power: usize) -> Option<usize> {
        let rest = whole.checked_sub(part * power)?;
        self.exponents(whole)
            .zip(self.exponents(part))
            .all(|(whole, part)| part * power <= whole)
            .then_some(rest)
    }

    /// Calls `apply` on each coefficient of `source` that is not 0, and on the one of `target`
    /// that it meets when multiplied by the `power` of the monomial `cell`.
    pub fn shifted(
        &self,
        target: &mut Series,
        source: &Series,
        cell: usize,
        power: usize,
        mut apply: impl FnMut(&mut BigUint, &BigUint),
    ) {
        let Some(last) = self.quotient(self.cells() - 1, cell, power) else { return };
        let width = last % self.sizes[0] + 1;
        for row in
            (0..=last).step_by(self.sizes[0]).filter(|&row| self.quotient(last, row, 1).is_some())
        {
            let pairs = target[row + cell * power..].iter_mut().zip(&source[row..row + width]);
            pairs
                .filter(|(_, source)| !source.is_zero())
                .for_each(|(target, source)| apply(target, source));
        }
    }

    /// Divides by 1 − tᵏ, where t is the first variable and k is `step`.
    pub fn accumulate(&self, series: &mut Series, step: usize) {
        for row in series.chunks_mut(self.sizes[0]) {
            for cell in step..row.len() {
                let (earlier, later) = row.split_at_mut(cell);
                later[0] += &earlier[cell - step];
            }
        }
    }

    /// Multiplies by 1 − tᵏ. No coefficient of the product may be negative.
    pub fn difference(&self, series: &mut Series, step: usize) {
        for row in series.chunks_mut(self.sizes[0]) {
            for cell in (step..row.len()).rev() {
                let (earlier, later) = row.split_at_mut(cell);
                later[0] -= &earlier[cell - step];
            }
        }
    }

    /// `series` times `factor`, with each variable of `factor` raised to `power`.
    pub fn times(&self, series: &Series, factor: &Series, power: usize) -> Series {
        let terms =
            |series: &[BigUint]| series.iter().filter(|coefficient| !coefficient.is_zero()).count();
        let reachable = &factor[..factor.len().div_ceil(power)];
        if self.sizes.len() == 1 && terms(series).min(terms(reachable)) >= KRONECKER_TERMS {
            return kronecker(series, reachable, power);
        }
        if power == 1 && terms(series) < terms(factor) {
            self.schoolbook(factor, series, 1)
        } else {
            self.schoolbook(series, factor, power)
        }
    }

    pub fn schoolbook(&self, series: &Series, factor: &Series, power: usize) -> Series {
        let mut product = self.zero();
        for (cell, coefficient) in
            factor.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero())
        {
            self.shifted(&mut product, series, cell, power, |target, source| {
                *target += source * coefficient
            });
        }
        product
    }
}

/// Evaluates both at a power of two so large that no coefficient overlaps the next.
fn kronecker(series: &[BigUint], factor: &[BigUint], power: usize) -> Series {
    let bits = |series: &[BigUint]| series.iter().map(BigUint::bits).max().unwrap_or(0) as usize;
    let words = (bits(series) + bits(factor) + series.len().ilog2() as usize + 1).div_ceil(32);
    let pack = |series: &[BigUint], stride: usize| {
        let mut digits = vec![0; series.len() * stride];
        for (slot, coefficient) in digits.chunks_mut(stride).zip(series) {
            slot.iter_mut()
                .zip(coefficient.iter_u32_digits())
                .for_each(|(slot, digit)| *slot = digit);
        }
        BigUint::new(digits)
    };
    let mut digits = (pack(series, words) * pack(factor, words * power)).to_u32_digits();
    digits.resize(series.len() * words, 0);
    digits.chunks(words).map(BigUint::from_slice).collect()
}
