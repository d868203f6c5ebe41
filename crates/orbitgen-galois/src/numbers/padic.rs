//! The unramified extension of the p-adic integers, modulo a power of p.

use super::splitting::Extension;
use crate::ring::Ring;
use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, RemEuclid};
use dashu_int::{IBig, UBig};
use orbitgen::{Control, Result};

/// Each p-adic digit is worth at least so many bits, since the primes are above 2²⁷.
const DIGIT_BITS: f64 = 27.0;
/// Longer polynomials are multiplied in pieces of so many bits. That bounds the scratch memory, and the time
/// between two looks at Ctrl-C.
const PIECE_BITS: usize = 1 << 28;

/// The coefficients of 1, t, …, t^(d−1), each below the modulus.
pub(crate) type Padic = Vec<UBig>;

/// The polynomials in t modulo t^d − b·t − a and modulo p^k.
pub(crate) struct Padics {
    degree: usize,
    trinomial: (u64, u64),
    modulus: UBig,
    divisor: ConstDivisor,
    /// The traces of t^i for i < 2d − 1 that are not zero, each with its i.
    traces: Vec<(usize, u64)>,
}

/// The number of digits k that makes p^k greater than 2^`bits`.
pub(crate) fn digits_for(bits: f64) -> usize {
    (bits / DIGIT_BITS) as usize + 1
}

/// The coefficients of a product, not reduced. Long ones are packed into two integers, whose product the
/// library of integers finds by a quick method (Kronecker's substitution).
pub(crate) fn convolution(left: &[UBig], right: &[UBig]) -> Vec<UBig> {
    let longest = |all: &[UBig]| all.iter().map(UBig::bit_len).max().unwrap_or(0);
    let (shorter, bits) = (left.len().min(right.len()), longest(left) + longest(right));
    // Packing doubles the length of each coefficient, which only a long product makes up for.
    if shorter < 10 && (shorter < 3 || bits < 200_000) {
        return plain_convolution(left, right);
    }
    let slot = (bits + shorter.ilog2() as usize + 1).next_multiple_of(64);
    let packed = UBig::from_chunks(left.iter(), slot) * UBig::from_chunks(right.iter(), slot);
    let mut product = packed.to_chunks(slot).into_vec();
    product.resize(left.len() + right.len() - 1, UBig::ZERO);
    product
}

pub(crate) fn plain_convolution(left: &[UBig], right: &[UBig]) -> Vec<UBig> {
    let mut product = vec![UBig::ZERO; left.len() + right.len() - 1];
    for (shift, factor) in left.iter().enumerate().filter(|(_, each)| !each.is_zero()) {
        for (sum, coefficient) in product[shift..].iter_mut().zip(right) {
            *sum += factor * coefficient;
        }
    }
    product
}

impl Padics {
    pub fn new(extension: &Extension, digits: usize) -> Self {
        let (degree, a, b) = (extension.field.degree(), extension.a, extension.b);
        let modulus = UBig::from(extension.field.prime.0).pow(digits);
        // Newton's identities for the roots of the trinomial.
        let mut traces = vec![0; 2 * degree - 1];
        traces[0] = degree as u64;
        if degree > 1 {
            traces[degree - 1] = (degree as u64 - 1) * b;
        }
        for power in degree..traces.len() {
            traces[power] = b * traces[power - degree + 1] + a * traces[power - degree];
        }
        let traces = traces.into_iter().enumerate().filter(|each| each.1 != 0).collect();
        Self {
            degree,
            trinomial: (a, b),
            divisor: ConstDivisor::new_with_reciprocal(modulus.clone()),
            modulus,
            traces,
        }
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn reduced(&self, element: &[UBig]) -> Padic {
        element.iter().map(|each| each % &self.divisor).collect()
    }

    pub fn residue(&self, number: &IBig) -> UBig {
        number.rem_euclid(self.modulus.as_ibig())
    }

    pub fn constant(&self, number: &IBig) -> Padic {
        let mut constant = vec![UBig::ZERO; self.degree];
        constant[0] = self.residue(number);
        constant
    }

    /// The integer of least absolute value that has this residue.
    pub fn lift(&self, residue: &UBig) -> IBig {
        if residue << 1 > self.modulus {
            IBig::from(residue.clone()) - &self.modulus
        } else {
            residue.clone().into()
        }
    }

    /// The integer of absolute value at most 2^`bound` that is congruent to `element`, if there is one.
    /// An integer with one bit more may pass too.
    pub fn small_integer(&self, element: &[UBig], bound: f64) -> Option<IBig> {
        let integer = self.lift(&element[0]);
        (element[1..].iter().all(UBig::is_zero) && super::magnitude::bits(&integer) <= bound + 1.0)
            .then_some(integer)
    }

    /// `residue / p^k`, rounded down to 128 bits after the point.
    pub fn fraction(&self, residue: &UBig) -> u128 {
        ((residue << 128) / &self.modulus).try_into().expect("a residue is below the modulus")
    }

    /// The sum of each row times its factor.
    pub fn combination(&self, factors: &[UBig], rows: &[Padic]) -> Padic {
        let column = |place: usize| {
            factors.iter().zip(rows).map(|(factor, row)| factor * &row[place]).sum::<UBig>()
        };
        (0..self.degree).map(|place| column(place) % &self.divisor).collect()
    }

    /// The trace of a product, which costs far less than the product.
    pub fn trace(&self, left: &[UBig], right: &[UBig]) -> UBig {
        let mut sum = UBig::ZERO;
        for &(power, trace) in &self.traces {
            let places = (power + 1).saturating_sub(self.degree)..self.degree.min(power + 1);
            sum += places.map(|place| &left[place] * &right[power - place]).sum::<UBig>() * trace;
        }
        sum % &self.divisor
    }

    /// `residue / small`, for a number that p does not divide.
    fn divided(&self, residue: UBig, small: usize) -> UBig {
        let small = small as u64;
        let (own, step) = (&residue % small, &self.modulus % small);
        let times = (0..small)
            .find(|times| (own + times * step) % small == 0)
            .expect("p does not divide it");
        (residue + &self.modulus * times) / small
    }

    /// The product of x − θ over the first `count` images θ of `element` under the Frobenius map, which
    /// must then come back to it. Its coefficients follow from the sums of powers, by Newton's identities.
    pub fn local_factor(&self, element: &Padic, count: usize) -> Vec<UBig> {
        let mut powers = vec![self.integer(1), element.clone()];
        while powers.len() <= count.div_ceil(2) {
            powers.push(self.mul(&powers[powers.len() - 1], element));
        }
        let sum = |power: usize| {
            self.divided(
                self.trace(&powers[power / 2], &powers[power.div_ceil(2)]),
                self.degree / count,
            )
        };
        let sums = Vec::from_iter((1..=count).map(sum));
        let mut descending = vec![UBig::ONE];
        for drop in 1..=count {
            let total =
                descending.iter().rev().zip(&sums).map(|(each, sum)| each * sum).sum::<UBig>();
            descending.push(self.divided(self.residue(&-IBig::from(total % &self.divisor)), drop));
        }
        descending.reverse();
        descending
    }

    /// The product of polynomials over the integers modulo p^k, by a balanced tree.
    pub fn product(&self, factors: &[Vec<UBig>], control: &Control) -> Result<Vec<UBig>> {
        if let [only] = factors {
            return Ok(only.clone());
        }
        let (left, right) = factors.split_at(factors.len() / 2);
        let (left, right) = (self.product(left, control)?, self.product(right, control)?);
        let piece = (PIECE_BITS / (2 * self.modulus.bit_len())).max(1);
        let mut product = vec![UBig::ZERO; left.len() + right.len() - 1];
        for (i, first) in left.chunks(piece).enumerate() {
            for (j, second) in right.chunks(piece).enumerate() {
                control.check()?;
                for (sum, term) in
                    product[(i + j) * piece..].iter_mut().zip(convolution(first, second))
                {
                    *sum = (&*sum + term) % &self.divisor;
                }
            }
        }
        Ok(product)
    }
}

impl Ring for Padics {
    type Element = Padic;

    fn integer(&self, value: i64) -> Padic {
        self.constant(&value.into())
    }

    fn add(&self, left: &Padic, right: &Padic) -> Padic {
        let reduced = |sum: UBig| if sum >= self.modulus { sum - &self.modulus } else { sum };
        left.iter().zip(right).map(|(left, right)| reduced(left + right)).collect()
    }

    fn sub(&self, left: &Padic, right: &Padic) -> Padic {
        let difference = |(left, right): (&UBig, &UBig)| {
            if left >= right { left - right } else { left + &self.modulus - right }
        };
        left.iter().zip(right).map(difference).collect()
    }

    fn mul(&self, left: &Padic, right: &Padic) -> Padic {
        let ((a, b), mut product) = (self.trinomial, convolution(left, right));
        for (power, high) in product.split_off(self.degree).into_iter().enumerate() {
            product[power + 1] += &high * b;
            product[power] += high * a;
        }
        product.into_iter().map(|each| each % &self.divisor).collect()
    }
}
