//! What is asked of a search for the best, and what it gives.

use crate::expression::sum::Rational;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};
use std::fmt;
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Wanted {
    #[default]
    One,
    All,
    Best(usize),
}

/// Which of the best vectors are wanted, and how long the search may take. By default it is one best
/// vector, with a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Optimization {
    pub(super) wanted: Wanted,
    pub(super) time: Option<Duration>,
    pub(super) seed: u64,
}

impl Optimization {
    /// The default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Every optimal orbit, in decreasing lexicographic order.
    pub fn all(self) -> Self {
        Self { wanted: Wanted::All, ..self }
    }

    /// The `count` best orbits, the best first. Ties are in decreasing lexicographic order.
    pub fn best(self, count: usize) -> Self {
        Self { wanted: Wanted::Best(count), ..self }
    }

    /// Settles for the best that are found in about this time.
    pub fn time(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// The seed of the local search.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}

/// The outcome of a search for the best.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// The best first. If there are none and the search is complete, the set is empty.
    pub vectors: Vec<Vec<u32>>,
    /// The value of each.
    pub values: Vec<Value>,
    /// Whether the search is complete.
    pub is_proved: bool,
    /// Whether the greatest vectors were wanted, but time was too short to find them.
    pub has_other_form: bool,
    /// No vector has a better value. `None` if the set is empty.
    pub bound: Option<Value>,
    /// Values that differ by at most this count as equal. It is 0 unless the objective is in floats.
    pub tolerance: f64,
}

/// An exact value of an objective. It prints as an integer, as a decimal, or else as a fraction.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value(pub(super) Rational);

impl Value {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        // A quotient of over 64 bits, with its last set if any are cut off, is rounded as the fraction is.
        let (numerator, denominator) = (self.0.numer().magnitude(), self.0.denom().magnitude());
        let shift = (66 + denominator.bits()).saturating_sub(numerator.bits());
        let (mut quotient, rest) = (numerator << shift).div_rem(denominator);
        if rest.bits() > 0 {
            quotient.set_bit(0, true);
        }
        let [one, other] =
            [shift / 2, shift - shift / 2].map(|half| 0.5f64.powi(half.min(2000) as i32));
        let size = quotient.to_f64().unwrap_or(f64::INFINITY) * one * other;
        if self.0.is_negative() { -size } else { size }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let denominator = self.0.denom();
        let scale = |places: usize| BigInt::from(10).pow(places as u32);
        let is_enough = |&places: &usize| scale(places) % denominator == BigInt::ZERO;
        // A denominator 2^a 5^b needs max(a, b) places, which is less than its bits.
        let most = denominator.bits() as usize;
        if denominator.is_one() || !is_enough(&most) {
            return write!(out, "{}", self.0);
        }
        let places = (1..most).find(is_enough).unwrap_or(most);
        let digits =
            format!("{:0>1$}", self.0.numer().abs() * scale(places) / denominator, places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(out, "{}{whole}.{fraction}", if self.0.is_negative() { "-" } else { "" })
    }
}
