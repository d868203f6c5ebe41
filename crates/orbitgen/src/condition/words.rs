//! Polynomials and conditions in machine words, to be evaluated again and again as single entries change.

use super::family::Family;
use super::{Monomial, Test};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// Values stay below two to this power, so that a few of them can be added without a check.
const VALUE_BITS: u64 = 120;
const OPEN_END: i128 = 1 << (VALUE_BITS + 2);

/// A [`Test`] of a value that fits a word.
#[derive(Clone, Copy, Debug)]
pub(crate) enum WordTest {
    Within(i128, i128),
    Differs(i128),
    Residue { modulus: i128, residue: i128, is_equal: bool },
}

impl WordTest {
    /// `None` if the modulus is too large.
    pub fn new(test: &Test) -> Option<Self> {
        let clamped = |bound: &BigInt| {
            bound.clone().clamp((-OPEN_END).into(), OPEN_END.into()).to_i128().unwrap_or_default()
        };
        Some(match test {
            Test::Within(low, high) => Self::Within(
                low.as_ref().map_or(-OPEN_END, clamped),
                high.as_ref().map_or(OPEN_END, clamped),
            ),
            Test::Differs(other) => Self::Differs(clamped(other)),
            Test::Residue { modulus, residue, is_equal } => Self::Residue {
                modulus: modulus.to_i128()?,
                residue: residue.to_i128()?,
                is_equal: *is_equal,
            },
        })
    }

    /// How far a value is from passing: 0 if it does.
    #[inline]
    pub fn shortfall(self, value: i128) -> i128 {
        match self {
            Self::Within(low, high) => (low - value).max(value - high).max(0),
            Self::Differs(other) => (value == other).into(),
            Self::Residue { modulus, residue, is_equal } => {
                ((value.rem_euclid(modulus) == residue) != is_equal).into()
            }
        }
    }

    /// Whether all values from `low` to `high` pass, or all fail. A single value always tells.
    pub fn verdict(self, low: i128, high: i128) -> Option<bool> {
        match self {
            _ if low == high => Some(self.shortfall(low) == 0),
            Self::Within(least, most) if high < least || most < low => Some(false),
            Self::Within(least, most) if least <= low && high <= most => Some(true),
            Self::Differs(other) if other < low || high < other => Some(true),
            _ => None,
        }
    }
}

/// The terms in which one variable occurs.
#[derive(Clone, Debug, Default)]
struct Occurrences {
    linear: i128,
    /// Its products with one other variable.
    products: Vec<(u16, i128)>,
    /// The numbers of all other terms.
    others: Vec<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct WordPolynomial {
    pub terms: Vec<(Monomial, i128)>,
    /// Its arithmetic is exact for entries up to this.
    pub largest_entry: u64,
    occurrences: Vec<Occurrences>,
}

#[inline]
fn product(monomial: &Monomial, entry: impl Fn(usize) -> u32) -> i128 {
    let mut product = 1;
    for &(variable, power) in monomial {
        match entry(variable.into()) {
            0 => return 0,
            1 => {}
            value => product *= i128::from(value).pow(power),
        }
    }
    product
}

impl WordPolynomial {
    /// `None` if the coefficients are too large.
    pub fn new(terms: &[(Monomial, BigInt)], variables: usize) -> Option<Self> {
        let total: BigInt = terms.iter().map(|term| term.1.abs()).sum();
        let spare_bits = VALUE_BITS.checked_sub(total.bits())?;
        let degree = |monomial: &Monomial| monomial.iter().map(|own| u64::from(own.1)).sum::<u64>();
        let degree = terms.iter().map(|term| degree(&term.0)).max().unwrap_or(0).max(1);
        let terms =
            terms.iter().map(|(monomial, factor)| Some((monomial.clone(), factor.to_i128()?)));
        let terms: Vec<(Monomial, i128)> = terms.collect::<Option<_>>()?;
        let mut occurrences = vec![Occurrences::default(); variables];
        for (number, (monomial, factor)) in (0..).zip(&terms) {
            match monomial[..] {
                [(variable, 1)] => occurrences[usize::from(variable)].linear += factor,
                [(first, 1), (second, 1)] => {
                    occurrences[usize::from(first)].products.push((second, *factor));
                    occurrences[usize::from(second)].products.push((first, *factor));
                }
                _ => monomial
                    .iter()
                    .for_each(|own| occurrences[usize::from(own.0)].others.push(number)),
            }
        }
        Some(Self { terms, largest_entry: 1 << (spare_bits / degree).min(32), occurrences })
    }

    #[inline]
    pub fn value(&self, entry: impl Fn(usize) -> u32) -> i128 {
        self.terms.iter().map(|(monomial, factor)| factor * product(monomial, &entry)).sum()
    }

    /// What is added to the value when `variable` becomes `new`.
    #[inline]
    pub fn change(&self, variable: usize, new: u32, entry: impl Fn(usize) -> u32) -> i128 {
        let Occurrences { linear, products, others } = &self.occurrences[variable];
        let slope =
            products.iter().map(|&(other, factor)| factor * i128::from(entry(other.into())));
        let mut change =
            (linear + slope.sum::<i128>()) * (i128::from(new) - i128::from(entry(variable)));
        for &number in others {
            let (monomial, factor) = &self.terms[number as usize];
            let after = product(monomial, |own| if own == variable { new } else { entry(own) });
            change += factor * (after - product(monomial, &entry));
        }
        change
    }

    /// About how many steps [`change`](Self::change) takes.
    pub fn work_of_change(&self, variable: usize) -> u64 {
        let own = &self.occurrences[variable];
        (4 + own.products.len() + 8 * own.others.len()) as u64
    }

    /// Bounds on the value, term by term, if each entry is between its two.
    pub fn span(&self, lows: &[u32], highs: &[u32]) -> (i128, i128) {
        self.terms.iter().fold((0, 0), |(least, most), (monomial, factor)| {
            let [one, other] =
                [lows, highs].map(|ends| factor * product(monomial, |own| ends[own]));
            (least + one.min(other), most + one.max(other))
        })
    }
}

/// The shape of a [`Family`].
#[derive(Debug)]
pub(crate) struct WordShape {
    pub polynomial: WordPolynomial,
    pub test: WordTest,
}

impl WordShape {
    /// `None` if its numbers are too large.
    pub fn of(family: &Family) -> Option<Self> {
        Some(Self {
            polynomial: WordPolynomial::new(&family.shape.terms, family.placements[0].len())?,
            test: WordTest::new(&family.shape.test)?,
        })
    }
}

/// Where a point stands in a condition.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Incidence {
    pub family: u32,
    pub placement: u32,
    pub variable: u16,
}

/// For each point, the conditions that speak of it.
pub(crate) fn incidences(families: &[Family], degree: usize) -> Vec<Vec<Incidence>> {
    let mut all = vec![Vec::new(); degree];
    for (family, own) in (0..).zip(families) {
        for (placement, points) in (0..).zip(&own.placements) {
            for (variable, &point) in (0..).zip(points) {
                all[usize::from(point)].push(Incidence { family, placement, variable });
            }
        }
    }
    all
}
