//! What the factors modulo many primes say, and the choice of a prime for the roots.
//!
//! By Dedekind's theorem, the degrees of the factors modulo a prime that does not divide the discriminant are the
//! lengths of the cycles of an element of the Galois group.

use crate::group::element_order;
use crate::group::primitive::{GIANT, Maximal};
use crate::numbers::finite::{Prime, Quotient, distinct_roots};
use crate::numbers::splitting::Extension;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use orbitgen::{Control, Result};

/// The bounds on the number of primes. Between them, a costlier best prime is worth a longer search.
const FEWEST_PRIMES: usize = 20;
const MOST_PRIMES: usize = 400;
/// Coefficients can be chosen so that many primes in a row are bad, but each takes over so many bits.
const BITS_OF_A_PRIME: usize = 25;
/// After so many even elements, computing the discriminant is likely to be needed.
const EVEN_PRIMES: usize = 8;
/// Sums of products in a larger field would overflow.
const MOST_DEGREE: usize = 400;

/// What is known of one polynomial's group.
pub(crate) struct CycleTypes {
    degree: usize,
    /// Bit k is set if every element so far has cycles that add up to k, so that a factor might have that degree.
    factor_degrees: u64,
    /// Whether some element has a cycle of prime length above half the degree. No blocks can be preserved then.
    pub has_long_cycle: bool,
    pub has_odd_element: bool,
    /// The maximal primitive groups, besides the giants, that have all the cycle types so far.
    pub candidates: Vec<Maximal>,
}

impl CycleTypes {
    fn new(degree: usize) -> Self {
        let candidates = Maximal::all(degree, GIANT);
        Self {
            degree,
            factor_degrees: u64::MAX,
            has_long_cycle: degree == 1,
            has_odd_element: false,
            candidates,
        }
    }

    fn add(&mut self, lengths: &[usize]) {
        let is_prime = |length: usize| {
            length > 1 && (2..length).all(|divisor| !length.is_multiple_of(divisor))
        };
        self.factor_degrees &= lengths.iter().fold(1, |sums, length| sums | sums << length);
        self.has_long_cycle |=
            lengths.iter().any(|&length| 2 * length > self.degree && is_prime(length));
        self.has_odd_element |= (self.degree - lengths.len()) % 2 == 1;
        self.candidates.retain(|group| group.has_type(lengths));
    }

    pub fn is_irreducible(&self) -> bool {
        self.factor_degrees == 1 | 1 << self.degree
    }

    /// Whether the group contains the alternating group, provided that it is transitive.
    pub fn is_giant(&self) -> bool {
        self.has_long_cycle && self.candidates.is_empty()
    }
}

pub(crate) struct Survey {
    /// For each polynomial.
    pub types: Vec<CycleTypes>,
    /// The last prime that was tried.
    pub last: Prime,
    /// The cheapest prime so far: its cost, itself, and the order of its Frobenius element.
    best: Option<(f64, Prime, usize)>,
}

impl Survey {
    /// `factors` are monic, and `whole` is their product. No prime is used that divides `scale`.
    pub fn new(
        whole: &[IBig],
        factors: &[Vec<IBig>],
        scale: &UBig,
        control: &Control,
    ) -> Result<Self> {
        let types = factors.iter().map(|factor| CycleTypes::new(factor.len() - 1)).collect();
        let mut survey = Self { types, last: Prime(0), best: None };
        let is_good = |prime: &Prime| {
            scale % prime.0 != 0
                && distinct_roots(*prime, &prime.polynomial(whole)) == whole.len() - 1
        };
        let bits: usize = whole.iter().map(BitTest::bit_len).sum();
        let most = MOST_PRIMES + bits / BITS_OF_A_PRIME;
        for (count, prime) in (1..).zip(Prime::all().filter(is_good)) {
            control.check()?;
            let degrees = |factor: &Vec<IBig>| {
                Quotient::new(prime, prime.polynomial(factor)).factor_degrees()
            };
            survey.add(prime, &Vec::from_iter(factors.iter().map(degrees)));
            let is_done = match (&survey.types[..], survey.best) {
                ([only], _) if only.is_irreducible() && only.is_giant() => {
                    only.has_odd_element || count >= EVEN_PRIMES
                }
                (_, Some((cost, ..))) => count >= (cost as usize).clamp(FEWEST_PRIMES, most),
                (_, None) => false,
            };
            if is_done {
                break;
            }
        }
        Ok(survey)
    }

    /// A product of roots costs the square of the element's order. The searches for blocks and for sets go through at
    /// most as many candidates as the element has conjugators to itself, and mostly through far fewer.
    fn add(&mut self, prime: Prime, cycles: &[Vec<usize>]) {
        self.types.iter_mut().zip(cycles).for_each(|(types, lengths)| types.add(lengths));
        let order = element_order(&cycles.concat());
        let centralizers: f64 = cycles.iter().map(|lengths| centralizer_order(lengths)).sum();
        let cost = (order * order) as f64 * (1.0 + centralizers / 500.0).sqrt();
        if order <= MOST_DEGREE && self.best.is_none_or(|best| cost < best.0) {
            self.best = Some((cost, prime, order));
        }
        self.last = prime;
    }

    /// The field for the roots. The survey must not have ended on a giant.
    pub fn extension(&self) -> Extension {
        let (_, prime, order) = self.best.expect("the survey goes on until it has a prime");
        Extension::new(prime, order)
    }
}

/// In the symmetric group, for an element with these lengths of cycles, which are sorted.
fn centralizer_order(lengths: &[usize]) -> f64 {
    let equal = lengths.chunk_by(|first, second| first == second);
    equal
        .flat_map(|run| (1..).zip(run))
        .map(|(count, length): (usize, _)| (count * length) as f64)
        .product()
}
