//! Which products of some integers are squares.

use super::finite::Prime;
use crate::ring::power;
use dashu_int::IBig;
use dashu_int::ops::SquareRootRem;

pub(crate) fn is_square(number: &IBig) -> bool {
    number.as_ubig().is_some_and(|natural| natural.sqrt_rem().1.is_zero())
}

/// A bit for each prime, set if the number without its factors of that prime is not a square modulo it.
/// This is a homomorphism that is zero on squares.
fn symbols(number: &IBig, primes: &[Prime]) -> u64 {
    primes.iter().fold(0, |symbols, prime| {
        let mut unit = number.clone();
        while prime.residue(&unit) == 0 {
            unit /= prime.0;
        }
        symbols << 1 | u64::from(power(prime, &prime.residue(&unit), (prime.0 - 1) / 2) != 1)
    })
}

/// Numbers of which no product is a square. There may be up to 31 of them.
pub(crate) struct Independent {
    numbers: Vec<IBig>,
    primes: Vec<Prime>,
    /// An echelon basis of the numbers' symbols, each with the set of numbers whose product has them.
    rows: Vec<(u64, u64)>,
}

impl Independent {
    const PRIMES: usize = 40;

    pub fn new() -> Self {
        Self { numbers: Vec::new(), primes: Vec::new(), rows: Vec::new() }
    }

    /// The indices of the numbers whose product with `number` is a square. If there are none, `number` joins
    /// them. It must not be zero.
    ///
    /// The symbols leave at most one product in question, and a square root decides that. If it is no square,
    /// other primes are taken until they show as much.
    pub fn relation_or_insert(&mut self, number: IBig) -> Option<Vec<usize>> {
        self.numbers.push(number);
        let last = self.numbers.len() - 1;
        while let Some(product) = self.extend_rows() {
            let mut members = Vec::from_iter((0..=last).filter(|index| product >> index & 1 == 1));
            if is_square(&members.iter().map(|&index| &self.numbers[index]).product()) {
                // The earlier numbers are independent, so this product has the last one.
                members.pop();
                self.numbers.pop();
                return Some(members);
            }
            let used = self.primes.last().map_or(0, |prime| prime.0);
            self.primes =
                Prime::all().skip_while(|prime| prime.0 <= used).take(Self::PRIMES).collect();
            self.rows.clear();
        }
        None
    }

    /// Gives each number a row, or returns a set of them whose symbols cancel.
    fn extend_rows(&mut self) -> Option<u64> {
        for index in self.rows.len()..self.numbers.len() {
            let mut row = (symbols(&self.numbers[index], &self.primes), 1 << index);
            for &(symbols, product) in &self.rows {
                if row.0 ^ symbols < row.0 {
                    row = (row.0 ^ symbols, row.1 ^ product);
                }
            }
            if row.0 == 0 {
                return Some(row.1);
            }
            self.rows.push(row);
        }
        None
    }
}
