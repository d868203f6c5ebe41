//! A sum of squares of polynomials that is to be made least, such as the distance of some counts from their targets.
//!
//! Multiplied out, it has the square of the number of terms, and one changed entry touches very many. So the value of each
//! base is followed by itself. A bound on the sum bounds each base, which is a condition of the bases' own degree.

use crate::condition::words::WordPolynomial;
use crate::condition::{Condition, Monomial, Test};
use num_bigint::BigInt;

/// `weight`·(`slope`·P + `offset`)², for a polynomial P with whole coefficients. The weight and the slope are positive.
#[derive(Clone)]
pub(super) struct Square {
    pub weight: i128,
    pub slope: i128,
    pub offset: i128,
    pub terms: Vec<(Monomial, BigInt)>,
    pub polynomial: WordPolynomial,
}

impl Square {
    /// Its value, where P has the value `base`.
    pub fn at(&self, base: i128) -> i128 {
        self.weight * (self.slope * base + self.offset).pow(2)
    }

    /// Its least value, for any whole value of P.
    pub fn least(&self) -> i128 {
        let below = (-self.offset).div_euclid(self.slope);
        self.at(below).min(self.at(below + 1))
    }

    /// The condition that its value is at most `most`. `None` if it never is.
    pub fn at_most(&self, most: i128) -> Option<Condition> {
        let reach = most.checked_div_euclid(self.weight)?.checked_isqrt()?;
        let (low, high) = (
            -(reach + self.offset).div_euclid(self.slope),
            (reach - self.offset).div_euclid(self.slope),
        );
        (low <= high).then(|| {
            Condition::new(self.terms.clone(), Test::Within(Some(low.into()), Some(high.into())))
        })
    }
}

/// The value of each square's P.
pub(super) fn bases(squares: &[Square], vector: &[u32]) -> Vec<i128> {
    squares.iter().map(|square| square.polynomial.value(|point| vector[point])).collect()
}

pub(super) fn total(squares: &[Square], bases: &[i128]) -> i128 {
    squares.iter().zip(bases).map(|(square, &base)| square.at(base)).sum()
}

pub(super) fn least(squares: &[Square]) -> i128 {
    squares.iter().map(Square::least).sum()
}
