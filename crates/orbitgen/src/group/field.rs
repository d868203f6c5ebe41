//! Finite fields, by tables of logarithms.
//!
//! With Q = pᵏ, the element a₀ + a₁t + … is the number a₀ + a₁p + …. Here t is a root of the least
//! primitive polynomial, when its lower coefficients are read as such a number.

use crate::error::{Result, refuse};

pub(crate) struct Field {
    pub size: usize,
    prime: usize,
    /// Of a generator of the non-zero elements.
    powers: Vec<usize>,
    logarithms: Vec<usize>,
}

impl Field {
    /// The size must be within the limit on points.
    pub fn new(size: usize) -> Result<Self> {
        let prime = (2..=size).find(|&each| size.is_multiple_of(each));
        let Some(prime) = prime.filter(|&prime| prime.pow(size.ilog(prime)) == size) else {
            refuse!("there is no field with {size} elements: Q must be a prime power")
        };
        let mut field = Self { size, prime, powers: Vec::new(), logarithms: vec![0; size] };
        let powers = (1..size).find_map(|lower| field.powers_of_root(lower));
        field.powers = powers.expect("every finite field has a primitive polynomial");
        for (exponent, &power) in field.powers.iter().enumerate() {
            field.logarithms[power] = exponent;
        }
        Ok(field)
    }

    /// The powers of t modulo tᵏ + `lower`, if they are all the non-zero elements.
    fn powers_of_root(&self, lower: usize) -> Option<Vec<usize>> {
        let (mut powers, mut power) = (Vec::new(), 1);
        while powers.is_empty() || power != 1 && powers.len() < self.size {
            powers.push(power);
            let (carry, shifted) = (power * self.prime / self.size, power * self.prime % self.size);
            power = self.combined(shifted, lower, self.prime - carry);
        }
        (powers.len() == self.size - 1).then_some(powers)
    }

    /// `first` plus a whole multiple of `second`, digit by digit.
    fn combined(&self, first: usize, second: usize, multiple: usize) -> usize {
        let (mut sum, mut place) = (0, 1);
        while place < self.size {
            sum += (first / place + multiple * (second / place)) % self.prime * place;
            place *= self.prime;
        }
        sum
    }

    pub fn plus(&self, first: usize, second: usize) -> usize {
        self.combined(first, second, 1)
    }

    /// The element whose logarithm is `exponent` of that of `element`. Zero stays.
    fn by_logarithm(&self, element: usize, exponent: impl Fn(usize) -> usize) -> usize {
        if element == 0 {
            return 0;
        }
        self.powers[exponent(self.logarithms[element]) % self.powers.len()]
    }

    pub fn times(&self, first: usize, second: usize) -> usize {
        if second == 0 { 0 } else { self.by_logarithm(first, |own| own + self.logarithms[second]) }
    }

    pub fn inverse(&self, element: usize) -> usize {
        self.by_logarithm(element, |own| self.powers.len() - own)
    }

    pub fn times_generator(&self, element: usize) -> usize {
        self.by_logarithm(element, |own| own + 1)
    }

    pub fn frobenius(&self, element: usize) -> usize {
        self.by_logarithm(element, |own| own * self.prime)
    }

    pub fn dot(&self, first: &[usize], second: &[usize]) -> usize {
        first
            .iter()
            .zip(second)
            .fold(0, |sum, (&one, &other)| self.plus(sum, self.times(one, other)))
    }
}
