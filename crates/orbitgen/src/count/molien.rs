//! Molien's series, which counts the orbits of unbounded vectors by their sum, as a fraction.

use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::problem::Problem;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

/// Multiplies a truncated series by (1−t)(1−t²)…(1−tⁿ).
fn times_denominator(series: &mut [BigInt], degree: usize) {
    for step in 1..=degree {
        for cell in (step..series.len()).rev() {
            let (earlier, later) = series.split_at_mut(cell);
            later[0] -= &earlier[cell - step];
        }
    }
}

pub(crate) fn hilbert_numerator(group: &Group, control: &Control) -> Result<Vec<BigUint>> {
    let degree = group.degree();
    let top = degree * degree.saturating_sub(1) / 2;
    if group.order() == crate::numbers::factorial(degree) {
        return Ok(vec![1u8.into()]);
    }
    let counts = Problem::new(group, &Constraints::new().sums(..=top as u64))?
        .polya_by_sum(true, control)?;
    let mut series: Vec<BigInt> = counts.into_iter().map(|(_, count)| count.into()).collect();
    times_denominator(&mut series, degree);
    series.truncate(
        series.iter().rposition(|coefficient| !coefficient.is_zero()).map_or(0, |last| last + 1),
    );
    Ok(series
        .into_iter()
        .map(|count| count.try_into().expect("the ring is a free module, so these count a basis"))
        .collect())
}

impl Group {
    /// The orbits of vectors with a sum in this range, in time logarithmic in the sum.
    pub(crate) fn count_large_sums(
        &self,
        (least, greatest): (u64, u64),
        control: &Control,
    ) -> Result<BigUint> {
        let degree = self.degree();
        let numerator: Vec<BigInt> =
            hilbert_numerator(self, control)?.into_iter().map(BigInt::from).collect();
        // One more factor 1−t turns counts into running totals.
        let mut denominator = vec![BigInt::ZERO; degree * (degree + 1) / 2 + 2];
        (denominator[0], denominator[1]) = (1.into(), (-1).into());
        times_denominator(&mut denominator, degree);
        let up_to = |sum: u64| coefficient(numerator.clone(), denominator.clone(), sum, control);
        let below = least.checked_sub(1).map(up_to).transpose()?.unwrap_or_default();
        Ok((up_to(greatest)? - below).into_parts().1)
    }
}

/// One coefficient of P/Q, where Q(0) = 1, by Bostan and Mori's halving: Q(t)·Q(−t) is even.
fn coefficient(
    mut numerator: Vec<BigInt>,
    mut denominator: Vec<BigInt>,
    mut exponent: u64,
    control: &Control,
) -> Result<BigInt> {
    while exponent > 0 {
        let half_of_product = |polynomial: &[BigInt], parity: usize| -> Result<Vec<BigInt>> {
            let mut half = vec![BigInt::ZERO; (polynomial.len() + denominator.len()) / 2];
            for (first, factor) in
                denominator.iter().enumerate().filter(|(_, factor)| !factor.is_zero())
            {
                control.check()?;
                let factor = if first % 2 == 0 { factor.clone() } else { -factor };
                polynomial
                    .iter()
                    .enumerate()
                    .skip((first + parity) % 2)
                    .step_by(2)
                    .for_each(|(second, term)| half[(first + second) / 2] += term * &factor);
            }
            Ok(half)
        };
        (numerator, denominator) = (
            half_of_product(&numerator, (exponent % 2) as usize)?,
            half_of_product(&denominator, 0)?,
        );
        exponent /= 2;
    }
    Ok(numerator.swap_remove(0))
}
