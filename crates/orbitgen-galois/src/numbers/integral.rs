//! Polynomials over the integers.

use super::magnitude::root_bound;
use dashu_int::ops::{DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, UBig};
use orbitgen::{Control, Result};

pub(crate) fn derivative(polynomial: &[IBig]) -> Vec<IBig> {
    polynomial.iter().enumerate().skip(1).map(|(power, each)| each * IBig::from(power)).collect()
}

fn trim(polynomial: &mut Vec<IBig>) {
    while polynomial.pop_if(|last| last.is_zero()).is_some() {}
}

/// The polynomial without the common factor of its coefficients. It must not be zero.
pub(crate) fn primitive_part(polynomial: &[IBig]) -> Vec<IBig> {
    let mut content = polynomial[polynomial.len() - 1].clone().unsigned_abs();
    for coefficient in polynomial {
        content = (&content).gcd(coefficient);
    }
    polynomial.iter().map(|each| each / &content).collect()
}

/// `dividend / divisor`, if that is a polynomial over the integers.
pub(crate) fn exact_quotient(dividend: &[IBig], divisor: &[IBig]) -> Option<Vec<IBig>> {
    let (mut rest, degree) = (dividend.to_vec(), divisor.len() - 1);
    let mut quotient = vec![IBig::ZERO; dividend.len().checked_sub(degree)?];
    for shift in (0..quotient.len()).rev() {
        quotient[shift] = (&rest[shift + degree]).div_rem(&divisor[degree]).0;
        for (left, coefficient) in rest[shift..].iter_mut().zip(divisor) {
            *left -= &quotient[shift] * coefficient;
        }
    }
    rest.iter().all(IBig::is_zero).then_some(quotient)
}

/// The remainder of lc^(δ+1)·`dividend`, where lc leads the divisor and δ is the difference of the degrees.
fn pseudo_remainder(dividend: &[IBig], divisor: &[IBig]) -> Vec<IBig> {
    let (mut rest, (leading, lower)) =
        (dividend.to_vec(), divisor.split_last().expect("the divisor is not zero"));
    while rest.len() >= divisor.len() {
        let top = rest.pop().expect("it is as long as the divisor");
        let shift = rest.len() - lower.len();
        rest.iter_mut().for_each(|each| *each *= leading);
        for (left, coefficient) in rest[shift..].iter_mut().zip(lower) {
            *left -= &top * coefficient;
        }
    }
    trim(&mut rest);
    rest
}

/// The product of the distinct irreducible factors, which is f / gcd(f, f′).
pub(crate) fn squarefree_part(polynomial: &[IBig], control: &Control) -> Result<Vec<IBig>> {
    let (mut common, mut next) = (polynomial.to_vec(), derivative(polynomial));
    while !next.is_empty() {
        control.check()?;
        let divisor = primitive_part(&next);
        next = pseudo_remainder(&common, &divisor);
        common = divisor;
    }
    Ok(exact_quotient(polynomial, &common).expect("a primitive factor divides over the integers"))
}

/// The discriminant of a monic polynomial without repeated factors, by Collins's subresultants. All the
/// divisions are exact.
pub(crate) fn discriminant(monic: &[IBig], control: &Control) -> Result<IBig> {
    let degree = monic.len() - 1;
    let (mut first, mut second) = (monic.to_vec(), derivative(monic));
    let (mut leading, mut scale) = (IBig::ONE, IBig::ONE);
    let mut is_negative = degree % 4 >= 2;
    while second.len() > 1 {
        control.check()?;
        let gap = first.len() - second.len();
        // Exchanging two polynomials of odd degrees changes the sign of their resultant.
        is_negative ^= first.len() % 2 == 0 && second.len() % 2 == 0;
        let divisor = &leading * scale.pow(gap);
        let rest = pseudo_remainder(&first, &second).iter().map(|each| each / &divisor).collect();
        first = std::mem::replace(&mut second, rest);
        leading = first[first.len() - 1].clone();
        scale = leading.pow(gap) / scale.pow(gap - 1);
    }
    let resultant = second[0].pow(first.len() - 1) / scale.pow(first.len().saturating_sub(2));
    Ok(if is_negative { -resultant } else { resultant })
}

/// A monic polynomial over the integers, whose roots are `scale`·α − `shift` for the roots α of a given one.
/// The two have the same Galois group.
pub(crate) struct Monic {
    pub coefficients: Vec<IBig>,
    pub scale: UBig,
    pub shift: IBig,
}

impl Monic {
    /// All precisions grow with the size of the roots, so the scale is kept small, and a shift is used if it
    /// makes them smaller.
    pub fn new(polynomial: &[IBig]) -> Self {
        let (degree, scale) = (polynomial.len() - 1, small_scale(polynomial));
        let scaled =
            |(power, each): (usize, &IBig)| each * scale.pow(degree - power) / &polynomial[degree];
        let coefficients = Vec::from_iter(polynomial.iter().enumerate().map(scaled));
        let mean = -&coefficients[degree - 1] / IBig::from(degree);
        let centred = shifted(&coefficients, &mean);
        if root_bound(&centred) < root_bound(&coefficients) {
            return Self { coefficients: centred, scale, shift: mean };
        }
        Self { coefficients, scale, shift: IBig::ZERO }
    }
}

/// A number c for which each c^i·a_(n−i)/a_n is whole. It divides a_n.
fn small_scale(polynomial: &[IBig]) -> UBig {
    let leading = polynomial[polynomial.len() - 1].clone().unsigned_abs();
    let mut scale = UBig::ONE;
    for (power, coefficient) in polynomial.iter().rev().enumerate().skip(1) {
        let denominator = &leading / (&leading).gcd(coefficient);
        let missing = &denominator / (&denominator).gcd(scale.pow(power));
        let root = missing.nth_root(power);
        scale *= if root.pow(power) == missing { root } else { missing };
        scale = scale.gcd(&leading);
    }
    scale
}

/// f(x + `shift`).
fn shifted(polynomial: &[IBig], shift: &IBig) -> Vec<IBig> {
    let mut coefficients = polynomial.to_vec();
    for settled in 0..coefficients.len() {
        for power in (settled..coefficients.len() - 1).rev() {
            let carried = shift * &coefficients[power + 1];
            coefficients[power] += carried;
        }
    }
    coefficients
}
