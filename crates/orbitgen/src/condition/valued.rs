//! The images of a condition under a group that moves values.
//!
//! Renaming values is no linear map, so images are compared by what they say. A short condition is
//! the set of ways to break it. A long one is a polynomial in the indicators "entry i is v", for v
//! above 0, which is unique and stays integral.

use super::{Condition, Monomial, Test};
use crate::error::{Result, past_limit};
use crate::expression::sum::{Arithmetic, Sum};
use crate::group::closure::{Closure, Turn};
use crate::limits;
use crate::perm::Perm;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;
use rustc_hash::FxHashSet;

/// A condition with at most this many combinations of values is a table. With two values the
/// polynomial is nearly as telling, and much shorter.
const MOST_COMBINATIONS: usize = 4096;
const MOST_BINARY_COMBINATIONS: usize = 16;
/// Up to this many values, the images of a product are still short.
const FEW_VALUES: usize = 4;
/// A term in big integers costs about as much as this many factors of a plain image.
const TERM_COST: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Meaning {
    /// Each has a pair for each variable. All is sorted.
    Breaches(Vec<Vec<u16>>),
    /// Its variables are pairs.
    Indicators(Condition),
}

impl Meaning {
    pub fn of(condition: &Condition, size: usize) -> Result<Self> {
        let variables = condition.variables();
        let most = if size > 2 { MOST_COMBINATIONS } else { MOST_BINARY_COMBINATIONS };
        let Some(combinations) =
            size.checked_pow(variables.len() as u32).filter(|&count| count <= most)
        else {
            return Ok(Self::Indicators(indicators(condition, size)?));
        };
        let breach = |number: usize| {
            let value = |index: usize| number / size.pow(index as u32) % size;
            let holds = condition
                .holds(|point| value(variables.partition_point(|&other| other < point)) as u32);
            (!holds).then(|| {
                (0..variables.len())
                    .map(|index| (variables[index] * size + value(index)) as u16)
                    .collect()
            })
        };
        let mut breaches: Vec<Vec<u16>> = (0..combinations).filter_map(breach).collect();
        breaches.sort_unstable();
        Ok(Self::Breaches(breaches))
    }

    pub fn moved(&self, element: &Perm, size: usize) -> Result<Self> {
        match self {
            Self::Indicators(condition) => Ok(Self::Indicators(moved(condition, element, size)?)),
            Self::Breaches(breaches) => {
                let mut breaches = breaches.clone();
                for breach in &mut breaches {
                    breach.iter_mut().for_each(|pair| *pair = element.0[usize::from(*pair)]);
                    breach.sort_unstable();
                }
                breaches.sort_unstable();
                Ok(Self::Breaches(breaches))
            }
        }
    }

    /// A meaning for each way to break it, if it is a table.
    pub fn parts(&self) -> Option<impl Iterator<Item = Self>> {
        let Self::Breaches(breaches) = self else { return None };
        Some(breaches.iter().map(|breach| Self::Breaches(vec![breach.clone()])))
    }

    fn cost(&self) -> usize {
        8 * TERM_COST
            + match self {
                Self::Breaches(breaches) => 4 * breaches.len(),
                Self::Indicators(condition) => TERM_COST * condition.terms.len(),
            }
    }
}

/// The condition and its images, each with its meaning. `room` is as for a plain orbit.
pub(crate) fn images(
    condition: &Condition,
    generators: &[Perm],
    size: usize,
    room: &mut usize,
) -> Result<Vec<(Meaning, Condition)>> {
    let mut closure = Closure::new(Meaning::of(condition, size)?, Turn::Oldest);
    let (mut conditions, mut meanings, mut failure) = (vec![condition.clone()], Vec::new(), Ok(()));
    while let Some(meaning) = closure.step(generators, |element, meaning| {
        meaning.moved(element, size).unwrap_or_else(|error| {
            failure = Err(error);
            meaning.clone()
        })
    }) {
        let cost = meaning.cost();
        meanings.push(meaning.clone());
        std::mem::replace(&mut failure, Ok(()))?;
        for (element, &image) in generators.iter().zip(&closure.images) {
            if image == conditions.len() {
                let Some(less) = room.checked_sub(cost) else {
                    past_limit!(
                        "the group gives a condition over {image} images, which is the limit for one of its length"
                    );
                };
                *room = less;
                conditions.push(restated(&conditions[meanings.len() - 1], element, size)?);
            }
        }
    }
    Ok(meanings.into_iter().zip(conditions).collect())
}

/// The same for the ways to break a condition, one by one, without those that are `seen`. With many
/// values, these are far fewer and shorter than the images of a product. `None` if they are not.
pub(crate) fn breach_images(
    condition: &Condition,
    (generators, size): (&[Perm], usize),
    seen: &mut FxHashSet<Meaning>,
    room: &mut usize,
) -> Result<Option<Vec<Condition>>> {
    let meaning = Meaning::of(condition, size)?;
    let is_long = size > FEW_VALUES && !condition.is_linear();
    let Some(parts) = meaning.parts().filter(|_| is_long) else { return Ok(None) };
    let (mut open, mut found) = (Vec::from_iter(parts), Vec::new());
    while let Some(part) = open.pop() {
        let Meaning::Breaches(breaches) = &part else { continue };
        if seen.contains(&part) {
            continue;
        }
        let Some(less) = room.checked_sub(8 + 2 * breaches[0].len()) else {
            past_limit!(
                "the group gives a condition over {} images, which is the limit for one of its length",
                found.len()
            );
        };
        *room = less;
        found.push(avoiding(&breaches[0], size));
        for element in generators {
            open.push(part.moved(element, size)?);
        }
        seen.insert(part);
    }
    Ok(Some(found))
}

/// Not all of these pairs: the sum of the (x − v)² is at least 1.
fn avoiding(pairs: &[u16], size: usize) -> Condition {
    let (mut terms, mut least) = (Vec::new(), BigInt::from(1));
    for &pair in pairs {
        let (point, value) = (pair / size as u16, i64::from(pair) % size as i64);
        terms.extend([(vec![(point, 2)], 1.into()), (vec![(point, 1)], (-2 * value).into())]);
        least -= value * value;
    }
    Condition::new(terms, Test::Within(Some(least), None))
}

/// The image of a condition, again as a polynomial in the entries.
fn restated(condition: &Condition, element: &Perm, size: usize) -> Result<Condition> {
    let keeps_values =
        |point: &usize| (0..size).all(|value| element.at(point * size + value) % size == value);
    if condition.variables().iter().all(keeps_values) {
        return Ok(condition.renamed(|point| element.at(point * size) / size));
    }
    interpolated(&moved(&indicators(condition, size)?, element, size)?, size)
}

fn power_as_indicators(point: usize, power: u32, size: usize) -> Sum {
    let term =
        |value: usize| (vec![((point * size + value) as u16, 1)], BigInt::from(value).pow(power));
    Sum::of_integers((1..size).map(term))
}

fn indicators(condition: &Condition, size: usize) -> Result<Condition> {
    substituted(condition, &1.into(), |point, power| power_as_indicators(point, power, size))
}

fn moved_indicator(pair: usize, element: &Perm, size: usize) -> Sum {
    match element.at(pair) {
        image if image % size > 0 => Sum::variable(image),
        zero => {
            let others =
                (zero + 1..zero + size).map(|other| (vec![(other as u16, 1)], BigInt::from(-1)));
            Sum::of_integers(others.chain([(Vec::new(), 1.into())]))
        }
    }
}

fn moved(indicators: &Condition, element: &Perm, size: usize) -> Result<Condition> {
    substituted(indicators, &1.into(), |pair, _| moved_indicator(pair, element, size))
}

/// A bound on how much `element` changes the value of a polynomial. It is 0 only if it changes none.
pub(crate) fn greatest_change(
    terms: &[(Monomial, BigInt)],
    element: &Perm,
    size: usize,
) -> Result<BigInt> {
    let (one, budget) = (&BigInt::from(1), 8 * limits::POLYNOMIAL_TERMS);
    let before =
        expanded(terms, one, budget, &|point, power| power_as_indicators(point, power, size))?;
    let own = before.clone().into_integers().1;
    let mut change = expanded(&own, one, budget, &|pair, _| moved_indicator(pair, element, size))?;
    before.negated().0.into_iter().for_each(|(monomial, factor)| change.add_term(monomial, factor));
    Ok(change.0.into_values().map(|factor| factor.to_integer().abs()).sum())
}

/// Lagrange's formula. (K−1)! times each indicator has integer coefficients.
fn interpolated(indicators: &Condition, size: usize) -> Result<Condition> {
    let scale: BigInt = (1..size).product();
    substituted(indicators, &scale, |pair, _| {
        let (point, value) = ((pair / size) as u16, (pair % size) as i64);
        let others = || (0..size as i64).filter(move |&other| other != value);
        let mut factors =
            vec![&scale / others().map(|other| BigInt::from(value - other)).product::<BigInt>()];
        for other in others() {
            factors.insert(0, 0.into());
            (1..factors.len()).for_each(|power| {
                factors[power - 1] = &factors[power - 1] - &factors[power] * other
            });
        }
        let monomial = |power: u32| Monomial::from_iter((power > 0).then_some((point, power)));
        Sum::of_integers((0..).map(monomial).zip(factors))
    })
}

fn longest(terms: &[(Monomial, BigInt)]) -> usize {
    terms.iter().map(|term| term.0.len()).max().unwrap_or(0)
}

/// `replace` gives `scale` times what stands for a power of a variable. The result is scaled as the
/// longest term is.
fn expanded(
    terms: &[(Monomial, BigInt)],
    scale: &BigInt,
    budget: usize,
    replace: &dyn Fn(usize, u32) -> Sum,
) -> Result<Sum> {
    let mut exact = Arithmetic { budget, degree: limits::CONDITION_DEGREE as u64 };
    let (mut total, longest) = (Sum::default(), longest(terms));
    for (monomial, factor) in terms {
        let start = Sum::number((factor * scale.pow((longest - monomial.len()) as u32)).into());
        let term = monomial.iter().try_fold(start, |term, &(variable, power)| {
            exact.times(&term, &replace(variable.into(), power))
        })?;
        total = exact.plus(total, term)?;
    }
    Ok(total)
}

fn substituted(
    condition: &Condition,
    scale: &BigInt,
    replace: impl Fn(usize, u32) -> Sum,
) -> Result<Condition> {
    let total = expanded(&condition.terms, scale, limits::CONDITION_WORK, &replace)
        .map_err(|error| error.within("a condition, with its values renamed"))?;
    let longest = longest(&condition.terms);
    let (scale, (constant, terms)) = (scale.pow(longest as u32), total.into_integers());
    let adjust = |bound: &BigInt| bound * &scale - &constant;
    let test = match &condition.test {
        Test::Within(low, high) => {
            Test::Within(low.as_ref().map(adjust), high.as_ref().map(adjust))
        }
        Test::Differs(other) => Test::Differs(adjust(other)),
        Test::Residue { modulus, residue, is_equal } => {
            let modulus = modulus * &scale;
            Test::Residue {
                residue: adjust(residue).mod_floor(&modulus),
                modulus,
                is_equal: *is_equal,
            }
        }
    };
    Ok(Condition::new(terms, test))
}
