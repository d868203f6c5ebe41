//! A quadratic form in floats, as one with exact coefficients that the group preserves.
//!
//! The *size* of a form is the sum of its terms' greatest absolute values. The coefficients are averaged
//! over the group and rounded to 2⁻⁵⁶ of the size. All later arithmetic on them is exact.

use crate::error::{Result, past_limit, refuse};
use crate::expression::sum::{Rational, Sum};
use crate::group::partition::Partition;
use crate::limits;
use crate::problem::Problem;
use num_bigint::BigInt;

const GRID_BITS: i32 = 56;
/// As a share of the size: values this close are equal. It covers the rounding of every term.
const TOLERANCE: f64 = 1e-9;
/// As a share of the greatest coefficient: by how much those that should be equal may differ.
const NOISE: f64 = 1e-9;

fn greatest(numbers: &[f64]) -> f64 {
    numbers.iter().fold(0.0, |greatest, own| own.abs().max(greatest))
}

pub(super) fn check(matrix: &[f64], linear: &[f64]) -> Result<()> {
    let size = linear.len();
    if matrix.len() != size * size {
        refuse!(
            "the matrix has {} entries, but a vector of {size} needs {size} rows of {size}",
            matrix.len()
        );
    }
    if matrix.iter().chain(linear).any(|own| own.is_nan() || own.abs() > 1e200) {
        refuse!("the objective has a coefficient that is no number, or is above 1e200");
    }
    let noise = NOISE * greatest(matrix);
    let differs =
        |&cell: &usize| (matrix[cell] - matrix[cell % size * size + cell / size]).abs() > noise;
    if let Some(cell) = (0..matrix.len()).find(differs) {
        refuse!(
            "the matrix is not symmetric, in row {} and column {}",
            cell / size + 1,
            cell % size + 1
        );
    }
    if matrix.iter().filter(|own| **own != 0.0).count() > 2 * limits::POLYNOMIAL_TERMS {
        past_limit!(
            "the objective has more than {} terms, which is the limit",
            limits::POLYNOMIAL_TERMS
        );
    }
    Ok(())
}

/// The form, and the tolerance of its values.
pub(super) fn rounded(
    matrix: &[f64],
    linear: &[f64],
    problem: &Problem,
) -> Result<(Sum, Rational)> {
    problem.check_finite()?;
    let (degree, highs) = (problem.degree(), problem.highs_of_images());
    // The coefficient of xᵢxⱼ, for j ≤ i, is in a triangle, and that of xᵢ in one more row of it.
    let cell =
        |one: usize, other: usize| one.max(other) * (one.max(other) + 1) / 2 + one.min(other);
    let pairs = || {
        (0..=degree)
            .flat_map(|later| (0..degree.min(later + 1)).map(move |earlier| (later, earlier)))
    };
    let coefficient = |(later, earlier): (usize, usize)| {
        let (square, is_binary) = (matrix[earlier * degree + earlier], highs[earlier] <= 1);
        if later == degree {
            linear[earlier] + if is_binary { square } else { 0.0 }
        } else if later == earlier {
            if is_binary { 0.0 } else { square }
        } else {
            matrix[later * degree + earlier] + matrix[earlier * degree + later]
        }
    };
    let mut coefficients = Vec::from_iter(pairs().map(coefficient));
    // Where values move in step with the positions, the positions alone are no symmetry.
    if problem.group.symmetry.values().is_none_or(|own| own.independent.is_some()) {
        let mut orbits = Partition::discrete(coefficients.len());
        for element in problem.group.generators_on_positions() {
            let image = |point: usize| if point < degree { element.at(point) } else { point };
            pairs().for_each(|(one, other)| {
                _ = orbits.join(cell(one, other), cell(image(one), image(other)))
            });
        }
        let noise = NOISE * greatest(matrix).max(greatest(linear));
        if let Some(odd) = average(&mut coefficients, &mut orbits, noise) {
            let name = |index: usize| match pairs().nth(index).unwrap_or_default() {
                (later, earlier) if later == degree => format!("x{}", earlier + 1),
                (later, earlier) => format!("x{}*x{}", earlier + 1, later + 1),
            };
            refuse!(
                "the group does not preserve the objective: it takes {} to {}, whose coefficient differs by more than \
                 {NOISE:e} of the greatest. Average the form over the group, as orbit_sum does for a text",
                name(orbits.least(odd)),
                name(odd)
            );
        }
    }
    let reach = |point: usize| highs.get(point).map_or(1.0, |&high| f64::from(high.max(1)));
    let reaches =
        || pairs().map(|(later, earlier)| reach(later) * reach(earlier)).zip(&coefficients);
    let size = reaches().map(|(reach, own)| reach * own.abs()).sum::<f64>().max(1e-250);
    // The exponent is read off, since logarithms are rounded differently on different machines.
    let exponent = (size.to_bits() >> 52) as i32 - 1022 - GRID_BITS;
    let (unit, scale) = (Rational::from(BigInt::from(2)).pow(exponent), 2f64.powi(-exponent));
    let mut sum = Sum::default();
    for ((later, earlier), own) in pairs().zip(&coefficients).filter(|(_, own)| **own != 0.0) {
        let monomial = match (earlier as u16, later as u16) {
            (point, _) if later == degree => vec![(point, 1)],
            (point, other) if point == other => vec![(point, 2)],
            (point, other) => vec![(point, 1), (other, 1)],
        };
        sum.add_term(monomial, &unit * BigInt::from((own * scale).round() as i64));
    }
    let rounding: f64 = reaches().filter(|(_, own)| **own != 0.0).map(|(reach, _)| reach).sum();
    Ok((sum, &unit * BigInt::from((TOLERANCE * size * scale).max(rounding) as i128)))
}

/// Replaces each number by the mean of its orbit. Returns one that is over `noise` from the first of its orbit.
fn average(numbers: &mut [f64], orbits: &mut Partition, noise: f64) -> Option<usize> {
    // Only the deviations are added up, so that equal numbers stay exactly as they are.
    let mut totals = vec![(0.0, 0.0); numbers.len()];
    for index in 0..numbers.len() {
        let first = orbits.least(index);
        let deviation = numbers[index] - numbers[first];
        if deviation.abs() > noise {
            return Some(index);
        }
        totals[first] = (totals[first].0 + deviation, totals[first].1 + 1.0);
    }
    for index in (0..numbers.len()).rev() {
        let first = orbits.least(index);
        numbers[index] = numbers[first] + totals[first].0 / totals[first].1;
    }
    None
}
