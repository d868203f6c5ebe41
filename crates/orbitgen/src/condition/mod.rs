//! Conditions: comparisons of polynomials in the entries. Their text, normal form and images.

mod entries;
pub(crate) mod family;
pub(crate) mod implied;
pub(crate) mod law;
pub(crate) mod parse;
mod span;
pub(crate) mod valued;
pub(crate) mod words;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use std::collections::BTreeMap;

pub(crate) use crate::expression::sum::Monomial;

/// What the value of a polynomial must be.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Test {
    /// At least the first and at most the second.
    Within(Option<BigInt>, Option<BigInt>),
    Differs(BigInt),
    Residue {
        modulus: BigInt,
        residue: BigInt,
        is_equal: bool,
    },
}

impl Test {
    pub fn accepts(&self, value: &BigInt) -> bool {
        match self {
            Self::Within(low, high) => {
                low.iter().all(|low| low <= value) && high.iter().all(|high| value <= high)
            }
            Self::Differs(other) => value != other,
            Self::Residue { modulus, residue, is_equal } => {
                (value.mod_floor(modulus) == *residue) == *is_equal
            }
        }
    }

    /// The test of p, for this test of `divisor` × p.
    fn divided(self, divisor: &BigInt) -> Self {
        match self {
            Self::Within(low, high) => Self::Within(
                low.map(|low| low.div_ceil(divisor)),
                high.map(|high| high.div_floor(divisor)),
            ),
            Self::Differs(other) if other.is_multiple_of(divisor) => Self::Differs(other / divisor),
            Self::Differs(_) => Self::Within(None, None),
            residue => residue,
        }
    }
}

/// A polynomial and its test, in a normal form: the monomials increase, none is constant, the
/// coefficients are coprime or else reduced by the modulus, and the sign is settled.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Condition {
    pub terms: Vec<(Monomial, BigInt)>,
    pub test: Test,
}

impl Condition {
    /// The monomials must differ, and none may be constant.
    pub fn new(mut terms: Vec<(Monomial, BigInt)>, mut test: Test) -> Self {
        if let Test::Residue { modulus, .. } = &test {
            terms.iter_mut().for_each(|(_, factor)| *factor = factor.mod_floor(modulus));
        } else {
            let divisor = terms.iter().fold(BigInt::ZERO, |divisor, term| divisor.gcd(&term.1));
            if !divisor.is_zero() {
                terms.iter_mut().for_each(|(_, factor)| *factor /= &divisor);
                test = test.divided(&divisor);
            }
        }
        terms.retain(|(_, factor)| !factor.is_zero());
        terms.sort_unstable();
        let condition = Self { terms, test };
        condition.negated().max(condition)
    }

    /// The entries at `points` add up to `total`.
    pub fn sum_of(points: &[usize], total: u64) -> Self {
        let terms = points.iter().map(|&point| (vec![(point as u16, 1)], 1.into()));
        Self::new(terms.collect(), Test::Within(Some(total.into()), Some(total.into())))
    }

    /// The entries at `points` add up to at most `most`.
    pub fn sum_up_to(points: &[usize], most: BigInt) -> Self {
        Self::new(Self::sum_of(points, 0).terms, Test::Within(None, Some(most)))
    }

    /// The same condition, stated of the polynomial's negative.
    fn negated(&self) -> Self {
        let minus = |number: &BigInt| match &self.test {
            Test::Residue { modulus, .. } => (-number).mod_floor(modulus),
            _ => -number,
        };
        let test = match &self.test {
            Test::Within(low, high) => {
                Test::Within(high.as_ref().map(minus), low.as_ref().map(minus))
            }
            Test::Differs(other) => Test::Differs(minus(other)),
            Test::Residue { modulus, residue, is_equal } => Test::Residue {
                modulus: modulus.clone(),
                residue: minus(residue),
                is_equal: *is_equal,
            },
        };
        let terms = self.terms.iter().map(|(monomial, factor)| (monomial.clone(), minus(factor)));
        Self { terms: terms.collect(), test }
    }

    /// `name` must be one to one.
    pub fn renamed(&self, name: impl Fn(usize) -> usize) -> Self {
        let term = |(monomial, factor): &(Monomial, BigInt)| {
            let rename = |&(variable, power): &(u16, u32)| (name(variable.into()) as u16, power);
            let mut monomial: Monomial = monomial.iter().map(rename).collect();
            monomial.sort_unstable();
            (monomial, factor.clone())
        };
        Self::new(self.terms.iter().map(term).collect(), self.test.clone())
    }

    /// The same condition for vectors in which the variables that `is_binary` names are 0 or 1.
    pub fn without_powers(&self, is_binary: impl Fn(usize) -> bool) -> Self {
        let mut terms = BTreeMap::<Monomial, BigInt>::new();
        let lower = |&(variable, power): &(u16, u32)| {
            (variable, if is_binary(variable.into()) { 1 } else { power })
        };
        for (monomial, factor) in &self.terms {
            *terms.entry(monomial.iter().map(lower).collect()).or_default() += factor;
        }
        Self::new(terms.into_iter().collect(), self.test.clone())
    }

    /// Increasing.
    pub fn variables(&self) -> Vec<usize> {
        let factors = self.terms.iter().flat_map(|(monomial, _)| monomial);
        let mut all: Vec<usize> = factors.map(|&(variable, _)| variable.into()).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    pub fn is_linear(&self) -> bool {
        self.terms.iter().all(|(monomial, _)| matches!(monomial[..], [(_, 1)]))
    }

    /// The bounds on the plain sum of its variables, if that is all it says.
    pub fn as_plain_sum(&self) -> Option<(u64, u64)> {
        let Test::Within(low, high) = &self.test else { return None };
        let clamp = |bound: &BigInt| {
            if bound.is_negative() { 0 } else { bound.to_u64().unwrap_or(u64::MAX) }
        };
        (self.is_linear() && self.terms.iter().all(|term| term.1 == 1.into()))
            .then(|| (low.as_ref().map_or(0, clamp), high.as_ref().map_or(u64::MAX, clamp)))
    }

    /// The definition.
    pub fn holds(&self, entry: impl Fn(usize) -> u32) -> bool {
        let small = self.terms.iter().try_fold(0i128, |sum, (monomial, factor)| {
            let term = monomial.iter().try_fold(factor.to_i128()?, |term, &(variable, power)| {
                term.checked_mul(i128::from(entry(variable.into())).checked_pow(power)?)
            });
            sum.checked_add(term?)
        });
        let power =
            |&(variable, power): &(u16, u32)| BigInt::from(entry(variable.into())).pow(power);
        let term = |(monomial, factor): &(Monomial, BigInt)| {
            factor * monomial.iter().map(power).product::<BigInt>()
        };
        self.test.accepts(&small.map_or_else(|| self.terms.iter().map(term).sum(), BigInt::from))
    }
}

/// The same conditions, sorted, with all bounds on one polynomial joined and truisms left out.
pub(crate) fn merged(mut conditions: Vec<Condition>) -> Vec<Condition> {
    conditions.retain(|each| each.verdict(|_| (0, span::NO_BOUND)) != Some(true));
    conditions.sort_unstable();
    conditions.dedup_by(|later, kept| match (&later.test, &mut kept.test) {
        _ if later.terms != kept.terms => false,
        (Test::Within(low, high), Test::Within(least, greatest)) => {
            *least = least.take().max(low.clone());
            *greatest = greatest.take().into_iter().chain(high.clone()).min();
            true
        }
        (later, kept) => later == kept,
    });
    conditions
}
