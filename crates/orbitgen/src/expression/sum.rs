//! Exact arithmetic on sparse polynomials, within a budget.

use crate::error::{Result, past_limit};
use crate::limits;
use crate::numbers::binomial;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

pub(crate) type Rational = num_rational::Ratio<BigInt>;

/// Pairs of a variable and its exponent, by increasing variable.
pub(crate) type Monomial = Vec<(u16, u32)>;

/// No coefficient is zero.
#[derive(Clone, Default)]
pub(crate) struct Sum(pub FxHashMap<Monomial, Rational>);

impl Sum {
    pub fn number(number: Rational) -> Self {
        let mut sum = Self::default();
        sum.add_term(Vec::new(), number);
        sum
    }

    pub fn of_integers(terms: impl Iterator<Item = (Monomial, BigInt)>) -> Self {
        let mut sum = Self::default();
        terms.for_each(|(monomial, coefficient)| sum.add_term(monomial, coefficient.into()));
        sum
    }

    /// The constant and the other terms. The coefficients must be whole.
    pub fn into_integers(mut self) -> (BigInt, Vec<(Monomial, BigInt)>) {
        let constant = self.0.remove(&Vec::new()).unwrap_or_default().into_raw().0;
        (
            constant,
            self.0.into_iter().map(|(monomial, factor)| (monomial, factor.into_raw().0)).collect(),
        )
    }

    pub fn variable(index: usize) -> Self {
        Self(FxHashMap::from_iter([(vec![(index as u16, 1)], Rational::one())]))
    }

    pub fn as_number(&self) -> Option<Rational> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().cloned().sum())
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: Rational) {
        match self.0.entry(monomial) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(place) => _ = place.insert(coefficient),
            Entry::Occupied(mut place) => {
                let total = place.get_mut();
                // Fractions are reduced at every step, which takes far longer than the sum.
                if total.is_integer() && coefficient.is_integer() {
                    *total = (total.numer() + coefficient.numer()).into();
                } else {
                    *total += coefficient;
                }
                if total.is_zero() {
                    place.remove();
                }
            }
        }
    }

    pub fn negated(mut self) -> Self {
        self.0.values_mut().for_each(|coefficient| *coefficient = -&*coefficient);
        self
    }

    fn coefficient_bits(&self) -> usize {
        let bits = |each: &Rational| each.numer().bits() + each.denom().bits() - 1;
        self.0.values().map(bits).max().unwrap_or(0) as usize
    }

    fn longest_term(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }
}

/// What multiplying one text out may cost.
pub(crate) struct Arithmetic {
    /// In products of two terms.
    pub budget: usize,
    /// The greatest degree of a term.
    pub degree: u64,
}

impl Arithmetic {
    pub fn spend(&mut self, work: usize) -> Result<()> {
        if work > self.budget {
            past_limit!("multiplying this out would take too many terms, which is past the limit");
        }
        self.budget -= work;
        Ok(())
    }

    pub fn plus(&mut self, mut total: Sum, more: Sum) -> Result<Sum> {
        self.spend(more.0.len())?;
        for (monomial, coefficient) in more.0 {
            total.add_term(monomial, coefficient);
        }
        if total.0.len() > limits::POLYNOMIAL_TERMS {
            let most = limits::POLYNOMIAL_TERMS;
            past_limit!("the polynomial has more than {most} terms, which is past the limit");
        }
        Ok(total)
    }

    fn monomial_product(&self, left: &Monomial, right: &Monomial) -> Result<Monomial> {
        let mut factors = [&left[..], right].concat();
        factors.sort_unstable();
        if factors.iter().map(|&(_, power)| u64::from(power)).sum::<u64>() > self.degree {
            past_limit!("a term has a degree above {}, which is the limit", self.degree);
        }
        let mut product = Monomial::with_capacity(factors.len());
        for (variable, power) in factors {
            match product.last_mut() {
                Some((last, total)) if *last == variable => match total.checked_add(power) {
                    Some(sum) => *total = sum,
                    None => past_limit!("an exponent is above {}, which is the limit", u32::MAX),
                },
                _ => product.push((variable, power)),
            }
        }
        Ok(product)
    }

    pub fn times(&mut self, first: &Sum, second: &Sum) -> Result<Sum> {
        let bits = first.coefficient_bits() + second.coefficient_bits();
        if bits > limits::COEFFICIENT_BITS + 1 {
            past_limit!("a coefficient has too many digits, which is past the limit");
        }
        let are_whole = first.0.values().chain(second.0.values()).all(Rational::is_integer);
        let digits_work =
            if are_whole { (bits / 2048).pow(2) } else { 1 + bits / 8 + (bits / 128).pow(2) };
        let each = 1 + (first.longest_term() + second.longest_term()) / 256 + digits_work;
        self.spend(first.0.len().saturating_mul(second.0.len()).saturating_mul(each))?;
        let mut product = Sum::default();
        for (left, left_coefficient) in &first.0 {
            for (right, right_coefficient) in &second.0 {
                let coefficient = if are_whole {
                    (left_coefficient.numer() * right_coefficient.numer()).into()
                } else {
                    left_coefficient * right_coefficient
                };
                product.add_term(self.monomial_product(left, right)?, coefficient);
            }
        }
        Ok(product)
    }

    pub fn power(&mut self, base: &Sum, exponent: u32) -> Result<Sum> {
        let mut power = Sum::number(Rational::one());
        if base.0.len() <= 1 {
            for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                power = self.times(&power, &power)?;
                if exponent >> bit & 1 == 1 {
                    power = self.times(&power, base)?;
                }
            }
            return Ok(power);
        }
        // No terms of the partial powers of a linear form merge, so their number is known beforehand.
        let is_linear = base.0.keys().all(|term| matches!(term[..], [] | [(_, 1)]));
        let terms = binomial(base.0.len() as u64 + u64::from(exponent), exponent.into());
        if exponent > 1000 || is_linear && terms > limits::POLYNOMIAL_WORK as u128 {
            past_limit!("this power would have too many terms, which is past the limit");
        }
        for _ in 0..exponent {
            power = self.times(&power, base)?;
        }
        Ok(power)
    }
}
