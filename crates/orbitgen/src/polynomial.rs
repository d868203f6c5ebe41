//! Sparse polynomials with exact rational coefficients, and a group's action on them.

use crate::canon::any;
use crate::control::Control;
use crate::control::{poll, poll_at};
use crate::error::{Result, refuse};
use crate::group::{Group, families};
use crate::perm::Perm;
use crate::search::terms::{Term, Terms, sparse};
use crate::sorting::Sorting;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;

pub(crate) use crate::expression::sum::Rational;

/// A polynomial in `x1`, `x2`, …. It prints as SymPy, Sage, Singular and Magma all read it.
///
/// ```
/// use orbitgen::{Group, Polynomial};
///
/// let average = Group::parse("(1,2)")?.reynolds(&Polynomial::parse("x1^2 x2")?)?;
/// assert_eq!(average.to_string(), "1/2*x1^2*x2 + 1/2*x1*x2^2");
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    /// No coefficient is zero.
    pub(crate) terms: FxHashMap<Term, Rational>,
    /// The variables that were named, even if they have cancelled.
    pub(crate) variables: usize,
}

impl PartialEq for Polynomial {
    fn eq(&self, other: &Self) -> bool {
        self.terms == other.terms
    }
}

impl Eq for Polynomial {}

impl Polynomial {
    /// The monomial with these exponents.
    pub fn monomial(exponents: &[u32]) -> Result<Self> {
        let variables = crate::limits::check_degree(exponents.len() as u128)?;
        Ok(Self { terms: FxHashMap::from_iter([(sparse(exponents), Rational::one())]), variables })
    }

    /// The number of terms.
    pub fn term_count(&self) -> usize {
        self.terms.len()
    }

    /// σ·p, in which each variable i has become the variable σ(i).
    pub fn permuted(&self, perm: &Perm) -> Result<Self> {
        self.check_variables(perm.degree())?;
        let image = |(term, coefficient): (&Term, &Rational)| {
            (sparse(&perm.act(&dense(term, perm.degree()))), coefficient.clone())
        };
        Ok(Self { terms: self.terms.iter().map(image).collect(), variables: perm.degree() })
    }

    /// The permutations of the variables that leave the polynomial as it is. `degree` counts the
    /// variables; by default the last one named does.
    pub fn stabilizer(&self, degree: Option<usize>, control: &Control) -> Result<Group> {
        let degree = degree.unwrap_or(self.variables);
        self.check_variables(degree)?;
        let colours = crate::group::partition::colours(self.terms.values());
        let terms = Terms(self.terms.keys().cloned().zip(colours).collect());
        let found = terms.try_stabilizer(&families::symmetric(degree)?, None, u64::MAX, control)?;
        Ok(found.expect("its nodes are not limited"))
    }

    fn check_variables(&self, degree: usize) -> Result<()> {
        if self.variables > degree {
            refuse!("the polynomial names x{}, but the degree is {degree}", self.variables);
        }
        Ok(())
    }
}

fn dense(term: &Term, degree: usize) -> Vec<u32> {
    let mut exponents = vec![0; degree];
    term.iter().for_each(|&(variable, exponent)| exponents[usize::from(variable)] = exponent);
    exponents
}

pub(crate) fn reynolds(group: &Group, polynomial: &Polynomial) -> Result<Polynomial> {
    group.spread(polynomial, true)
}

pub(crate) fn orbit_sums(group: &Group, polynomial: &Polynomial) -> Result<Polynomial> {
    group.spread(polynomial, false)
}

pub(crate) fn expanded_orbit_sums(
    group: &Group,
    monomials: &[Vec<u32>],
) -> Result<Vec<Polynomial>> {
    group.check_expansion(
        &monomials.iter().map(|monomial| any::orbit_size(group, monomial)).sum::<Result<_>>()?,
    )?;
    monomials.iter().map(|monomial| orbit_sums(group, &Polynomial::monomial(monomial)?)).collect()
}

impl Group {
    fn spread(&self, polynomial: &Polynomial, is_average: bool) -> Result<Polynomial> {
        polynomial.check_variables(self.degree())?;
        let (order, mut canonizer) = (self.order(), self.canonizer()?);
        let mut orbits: BTreeMap<Vec<u32>, Rational> = BTreeMap::new();
        for (term, coefficient) in &polynomial.terms {
            poll();
            *orbits.entry(canonizer.canonical(&dense(term, self.degree()))).or_default() +=
                coefficient;
        }
        orbits.retain(|_, coefficient| !coefficient.is_zero());
        let sizes: Vec<BigUint> =
            orbits.keys().map(|canonical| &order / canonizer.stabilizer_order(canonical)).collect();
        self.check_expansion(&sizes.iter().sum())?;
        let mut spread = Polynomial { variables: self.degree(), ..Polynomial::default() };
        for ((canonical, total), size) in orbits.into_iter().zip(sizes) {
            let coefficient = if is_average { total / BigInt::from(size) } else { total };
            self.for_each_image(&canonical, |image| {
                _ = spread.terms.insert(sparse(image), coefficient.clone())
            });
        }
        Ok(spread)
    }
}

/// Terms come by decreasing degree, then in decreasing lexicographic order.
impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.terms.is_empty() {
            return out.write_str("0");
        }
        fn key(term: &Term) -> impl Iterator<Item = (Reverse<u16>, u32)> {
            term.iter().map(|&(variable, exponent)| (Reverse(variable), exponent))
        }
        let degree =
            |term: &Term| term.iter().map(|&(_, exponent)| u64::from(exponent)).sum::<u64>();
        let mut terms: Vec<(u64, &Term, &Rational)> = self
            .terms
            .iter()
            .map(|(term, coefficient)| (degree(term), term, coefficient))
            .collect();
        terms.order_by(|first, second| {
            second.0.cmp(&first.0).then_with(|| key(second.1).cmp(key(first.1)))
        });
        for (index, (_, term, coefficient)) in terms.into_iter().enumerate() {
            poll_at(index as u64);
            out.write_str(
                [["", "-"], [" + ", " - "]][usize::from(index > 0)]
                    [usize::from(coefficient.is_negative())],
            )?;
            let mut separator = "";
            if term.is_empty() || !coefficient.abs().is_one() {
                write!(out, "{}", coefficient.abs())?;
                separator = "*";
            }
            for &(variable, exponent) in term {
                write!(out, "{}x{}", std::mem::replace(&mut separator, "*"), variable + 1)?;
                if exponent > 1 {
                    write!(out, "^{exponent}")?;
                }
            }
        }
        Ok(())
    }
}
