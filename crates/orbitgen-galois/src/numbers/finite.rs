//! Prime fields, and polynomials over any finite field.

use crate::ring::{Ring, power};
use dashu_int::IBig;

/// The primes start here. They are large enough that two values seldom agree by chance, and small enough that
/// hundreds of products can be added in 64 bits.
const FIRST: u64 = 1 << 27;

pub(crate) trait Field: Ring<Element: PartialEq> {
    fn is_zero(&self, element: &Self::Element) -> bool;

    /// `element` must not be zero.
    fn inverse(&self, element: &Self::Element) -> Self::Element;
}

/// The integers modulo a prime below 2³².
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Prime(pub u64);

impl Prime {
    /// The primes that the computation uses, increasing.
    pub fn all() -> impl Iterator<Item = Self> {
        (FIRST + 1..2 * FIRST).step_by(2).map(Self).filter(|candidate| candidate.is_prime())
    }

    /// The test of Miller and Rabin. No odd composite below 3.2·10⁹ passes it for these four bases.
    fn is_prime(self) -> bool {
        let twos = (self.0 - 1).trailing_zeros();
        [2, 3, 5, 7].iter().all(|base| {
            let start = power(&self, base, (self.0 - 1) >> twos);
            let mut squares = std::iter::successors(Some(start), |each| Some(self.mul(each, each)))
                .take(twos as usize);
            start == 1 || squares.any(|square| square == self.0 - 1)
        })
    }

    pub fn residue(self, number: &IBig) -> u64 {
        self.integer(number % self.0 as i64)
    }

    pub fn polynomial(self, coefficients: &[IBig]) -> Vec<u64> {
        let mut reduced = coefficients.iter().map(|each| self.residue(each)).collect();
        trim(&self, &mut reduced);
        reduced
    }
}

impl Ring for Prime {
    type Element = u64;

    fn integer(&self, value: i64) -> u64 {
        value.rem_euclid(self.0 as i64) as u64
    }

    fn add(&self, left: &u64, right: &u64) -> u64 {
        let sum = left + right;
        if sum >= self.0 { sum - self.0 } else { sum }
    }

    fn sub(&self, left: &u64, right: &u64) -> u64 {
        self.add(left, &(self.0 - right))
    }

    fn mul(&self, left: &u64, right: &u64) -> u64 {
        left * right % self.0
    }
}

impl Field for Prime {
    fn is_zero(&self, element: &u64) -> bool {
        *element == 0
    }

    fn inverse(&self, element: &u64) -> u64 {
        power(self, element, self.0 - 2)
    }
}

pub(crate) fn trim<F: Field>(field: &F, polynomial: &mut Vec<F::Element>) {
    while polynomial.pop_if(|last| field.is_zero(last)).is_some() {}
}

/// Leaves the remainder in `rest`, and returns the quotient. The divisor must be monic.
pub(crate) fn divide<F: Field>(
    field: &F,
    rest: &mut Vec<F::Element>,
    monic: &[F::Element],
) -> Vec<F::Element> {
    let mut quotient = Vec::new();
    while rest.len() >= monic.len() {
        let top = rest.pop().expect("it is as long as the divisor");
        let shift = rest.len() + 1 - monic.len();
        for (left, coefficient) in rest[shift..].iter_mut().zip(monic) {
            *left = field.sub(left, &field.mul(&top, coefficient));
        }
        quotient.push(top);
    }
    trim(field, rest);
    quotient.reverse();
    quotient
}

/// The monic greatest common divisor of two polynomials, of which the first is not zero. Each step scales
/// the dividend, which is quicker than inverting the divisor's leading coefficient.
pub(crate) fn gcd<F: Field>(
    field: &F,
    first: &[F::Element],
    second: &[F::Element],
) -> Vec<F::Element> {
    let (mut first, mut second) = (first.to_vec(), second.to_vec());
    trim(field, &mut second);
    while let Some((leading, lower)) = second.split_last() {
        while first.len() >= second.len() {
            let top = first.pop().expect("it is as long as the divisor");
            let shift = first.len() - lower.len();
            first.iter_mut().for_each(|each| *each = field.mul(each, leading));
            for (left, coefficient) in first[shift..].iter_mut().zip(lower) {
                *left = field.sub(left, &field.mul(&top, coefficient));
            }
            trim(field, &mut first);
        }
        std::mem::swap(&mut first, &mut second);
    }
    if first.len() == 1 {
        return vec![field.integer(1)];
    }
    let inverse = field.inverse(&first[first.len() - 1]);
    first.iter().map(|each| field.mul(each, &inverse)).collect()
}

/// The number of distinct roots of a polynomial of degree below p, in the algebraic closure.
pub(crate) fn distinct_roots(prime: Prime, polynomial: &[u64]) -> usize {
    let derivative =
        Vec::from_iter((1..).zip(&polynomial[1..]).map(|(power, each)| prime.mul(&power, each)));
    polynomial.len() - gcd(&prime, polynomial, &derivative).len()
}

/// The polynomials over a prime field, modulo a monic one of degree n. An element has n coefficients.
pub(crate) struct Quotient {
    pub prime: Prime,
    pub modulus: Vec<u64>,
    /// The images of 1, x, x², … under the Frobenius map, which raises to the power p.
    frobenius: Vec<Vec<u64>>,
}

impl Quotient {
    pub fn new(prime: Prime, modulus: Vec<u64>) -> Self {
        let mut ring = Self { prime, modulus, frobenius: Vec::new() };
        let image = power(&ring, &ring.variable(), prime.0);
        let powers =
            std::iter::successors(Some(ring.integer(1)), |last| Some(ring.mul(last, &image)));
        ring.frobenius = powers.take(ring.degree()).collect();
        ring
    }

    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    pub fn variable(&self) -> Vec<u64> {
        let mut variable = vec![0; self.degree() + 1];
        variable[1] = 1;
        self.reduced(variable)
    }

    /// The coefficients may be sums of up to n products.
    fn reduced(&self, mut wide: Vec<u64>) -> Vec<u64> {
        let (prime, degree) = (self.prime.0, self.degree());
        while wide.len() > degree {
            let top = prime - wide.pop().expect("it is longer than the degree") % prime;
            let shift = wide.len() - degree;
            add_multiple(&mut wide[shift..], top, &self.modulus);
        }
        wide.iter_mut().for_each(|each| *each %= prime);
        wide
    }

    pub fn frobenius(&self, element: &[u64]) -> Vec<u64> {
        let mut image = vec![0; self.degree()];
        for (&coefficient, row) in element.iter().zip(&self.frobenius) {
            add_multiple(&mut image, coefficient, row);
        }
        self.reduced(image)
    }

    /// The degrees of the modulus's irreducible factors, increasing. It must have no repeated factor.
    /// Those of degree d divide x^(p^d) − x, and the smaller ones have been divided out by then.
    pub fn factor_degrees(&self) -> Vec<usize> {
        let (variable, mut degrees) = (self.variable(), Vec::new());
        let (mut rest, mut image) = (self.modulus.clone(), variable.clone());
        let mut degree = 1;
        while 2 * degree < rest.len() {
            image = self.frobenius(&image);
            let common = gcd(&self.prime, &rest, &self.sub(&image, &variable));
            if common.len() > 1 {
                degrees.extend(std::iter::repeat_n(degree, (common.len() - 1) / degree));
                rest = divide(&self.prime, &mut rest, &common);
            }
            degree += 1;
        }
        if rest.len() > 1 {
            degrees.push(rest.len() - 1);
        }
        degrees
    }
}

/// The factors fit 32 bits, and saying so lets the loop use vector instructions.
fn add_multiple(sums: &mut [u64], factor: u64, terms: &[u64]) {
    for (sum, &term) in sums.iter_mut().zip(terms) {
        *sum += u64::from(factor as u32) * u64::from(term as u32);
    }
}

impl Ring for Quotient {
    type Element = Vec<u64>;

    fn integer(&self, value: i64) -> Vec<u64> {
        let mut constant = vec![0; self.degree()];
        constant[0] = self.prime.integer(value);
        constant
    }

    fn add(&self, left: &Vec<u64>, right: &Vec<u64>) -> Vec<u64> {
        left.iter().zip(right).map(|(left, right)| self.prime.add(left, right)).collect()
    }

    fn sub(&self, left: &Vec<u64>, right: &Vec<u64>) -> Vec<u64> {
        left.iter().zip(right).map(|(left, right)| self.prime.sub(left, right)).collect()
    }

    fn mul(&self, left: &Vec<u64>, right: &Vec<u64>) -> Vec<u64> {
        let mut product = vec![0; 2 * self.degree() - 1];
        for (shift, &coefficient) in left.iter().enumerate() {
            add_multiple(&mut product[shift..], coefficient, right);
        }
        self.reduced(product)
    }
}

/// The modulus must be irreducible.
impl Field for Quotient {
    fn is_zero(&self, element: &Vec<u64>) -> bool {
        element.iter().all(|&coefficient| coefficient == 0)
    }

    /// The product of an element's other conjugates, divided by its norm.
    fn inverse(&self, element: &Vec<u64>) -> Vec<u64> {
        let (mut others, mut conjugate) = (self.integer(1), element.clone());
        for _ in 1..self.degree() {
            conjugate = self.frobenius(&conjugate);
            others = self.mul(&others, &conjugate);
        }
        let scale = self.prime.inverse(&self.mul(&others, element)[0]);
        others.iter().map(|each| self.prime.mul(each, &scale)).collect()
    }
}
