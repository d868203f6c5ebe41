//! The values of expressions: polynomials, and slices of them.

use super::Monomial;
use crate::limits;
use num_bigint::BigInt;
use num_traits::Zero;
use std::collections::BTreeMap;

/// Why arithmetic was given up.
pub(super) enum Refusal {
    Wrong(String),
    PastLimit(String),
}

type Outcome<T> = Result<T, Refusal>;

/// No coefficient is zero.
#[derive(Clone, Default)]
pub(super) struct Sum(pub BTreeMap<Monomial, BigInt>);

/// Counts the terms that one condition makes.
#[derive(Default)]
pub(super) struct Work(usize);

impl Work {
    pub fn spend(&mut self, terms: usize) -> Outcome<()> {
        self.0 = self.0.saturating_add(terms);
        if self.0 > limits::CONDITION_WORK {
            let limit = limits::CONDITION_WORK;
            let cause = format!("multiplying it out takes over {limit} steps, which is the limit");
            return Err(Refusal::PastLimit(cause));
        }
        Ok(())
    }
}

fn product(left: &Monomial, right: &Monomial) -> Monomial {
    let mut all = [&left[..], right].concat();
    all.sort_unstable();
    all.dedup_by(|later, kept| (later.0 == kept.0).then(|| kept.1 += later.1).is_some());
    all
}

impl Sum {
    pub fn number(number: BigInt) -> Self {
        Self((!number.is_zero()).then(|| (Vec::new(), number)).into_iter().collect())
    }

    pub fn entry(point: usize) -> Self {
        Self([(vec![(point as u16, 1)], 1.into())].into())
    }

    fn add_term(&mut self, monomial: Monomial, factor: BigInt) {
        let total = self.0.remove(&monomial).unwrap_or_default() + factor;
        self.0.extend((!total.is_zero()).then_some((monomial, total)));
    }

    /// `sign` is 1 or −1.
    pub fn plus(mut self, sign: i8, other: &Self, work: &mut Work) -> Outcome<Self> {
        work.spend(other.0.len())?;
        other
            .0
            .iter()
            .for_each(|(monomial, factor)| self.add_term(monomial.clone(), factor * sign));
        Ok(self)
    }

    pub fn times(&self, other: &Self, work: &mut Work) -> Outcome<Self> {
        let mut result = Self::default();
        for (left, first) in &self.0 {
            for (right, second) in &other.0 {
                let (monomial, factor) = (product(left, right), first * second);
                work.spend(1 + monomial.len() / 8 + factor.bits() as usize / 256)?;
                check_size(&monomial, &factor)?;
                result.add_term(monomial, factor);
            }
        }
        Ok(result)
    }

    pub fn power(&self, exponent: u32, work: &mut Work) -> Outcome<Self> {
        let bits = (0..u32::BITS - exponent.leading_zeros()).rev();
        bits.into_iter().try_fold(Self::number(1.into()), |power, bit| {
            let square = power.times(&power, work)?;
            if exponent >> bit & 1 == 1 { square.times(self, work) } else { Ok(square) }
        })
    }
}

fn check_size(monomial: &Monomial, factor: &BigInt) -> Outcome<()> {
    let past = |what: String| Err(Refusal::PastLimit(format!("{what}, which is the limit")));
    if monomial.iter().map(|&(_, power)| power as usize).sum::<usize>() > limits::CONDITION_DEGREE {
        return past(format!("a term has a degree above {}", limits::CONDITION_DEGREE));
    }
    if factor.bits() as usize > limits::COEFFICIENT_BITS {
        return past(format!("a number has more than {} bits", limits::COEFFICIENT_BITS));
    }
    Ok(())
}

/// What the entries of a slice are named by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Index {
    Points,
    Colons(usize),
}

#[derive(Clone)]
pub(super) enum Value {
    One(Sum),
    Slice(Index, BTreeMap<Vec<usize>, Sum>),
}

impl Value {
    pub fn as_number(&self) -> Option<BigInt> {
        let Self::One(Sum(terms)) = self else { return None };
        terms.keys().all(Vec::is_empty).then(|| terms.values().sum())
    }

    pub fn into_sums(self) -> Vec<Sum> {
        match self {
            Self::One(sum) => vec![sum],
            Self::Slice(_, entries) => entries.into_values().collect(),
        }
    }

    pub fn map(self, mut apply: impl FnMut(Sum) -> Outcome<Sum>) -> Outcome<Self> {
        Ok(match self {
            Self::One(sum) => Self::One(apply(sum)?),
            Self::Slice(index, entries) => {
                let entries = entries.into_iter().map(|(key, sum)| Ok((key, apply(sum)?)));
                Self::Slice(index, entries.collect::<Outcome<_>>()?)
            }
        })
    }

    /// Entry by entry, over the indices that both have.
    pub fn zip(
        self,
        other: &Self,
        mut apply: impl FnMut(Sum, &Sum) -> Outcome<Sum>,
    ) -> Outcome<Self> {
        match (self, other) {
            (left, Self::One(right)) => left.map(|left| apply(left, right)),
            (Self::One(left), right) => right.clone().map(|right| apply(left.clone(), &right)),
            (Self::Slice(index, left), Self::Slice(same, right)) if index == *same => {
                let both = left.into_iter().filter_map(|(key, left)| {
                    Some(apply(left, right.get(&key)?).map(|sum| (key, sum)))
                });
                Ok(Self::Slice(index, both.collect::<Outcome<_>>()?))
            }
            _ => Err(Refusal::Wrong("these slices do not run over the same coordinates".into())),
        }
    }
}
