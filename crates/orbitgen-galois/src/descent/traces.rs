//! A quick test that rules out nearly every set of terms that the Galois group does not preserve.
//!
//! If the group preserves a set of terms, the sum of their values is an integer of known size. So is the sum of their
//! traces, which is d times as much. Divided by p^k, it is then close to a whole number, and that can be tested by adding
//! one word for each term. A set that fails is ruled out for certain. One that is not preserved has, under a generic
//! transformation of the roots, an irrational sum, and passes about once in 2¹⁰⁶ times.

use crate::group::Set;
use crate::group::action::Action;
use crate::group::term::Term;
use crate::numbers::padic::Padic;
use crate::numbers::roots::{Roots, Tschirnhaus, Values};
use crate::ring::Ring;
use orbitgen::{Control, Perm, Result};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A set has fewer terms than this. Rounding each weight down loses less than 1, and the true sum is less than 1 from a
/// multiple of 2¹²⁸. So the weights of a preserved set add up to less than this from zero.
const TOLERANCE: u128 = 1 << 21;
/// The 128 bits of a weight, and room for the number of terms times the degree d, which is below 2⁹.
const MARGIN: f64 = 128.0 + 21.0 + 9.0;

pub(super) fn vanishes(sum: u128) -> bool {
    sum.wrapping_add(TOLERANCE) < 2 * TOLERANCE
}

/// The precision that a search may spend on making its transformation generic.
const SEARCH_BITS: f64 = 1500.0;

/// The weights for a search among sets of terms.
///
/// A generic transformation multiplies the precision by the number of roots. So if the roots are large, the search uses one
/// of low degree, and only the sets that pass are weighed under a generic one.
pub(super) struct Traces {
    points: Vec<usize>,
    degree: u32,
    pub rough: Weights,
    generic: Option<Weights>,
}

impl Traces {
    /// For terms in these points, up to this degree.
    pub fn new(
        roots: &mut Roots,
        action: &Action,
        points: Vec<usize>,
        degree: u32,
        control: &Control,
    ) -> Result<Self> {
        let bits = roots.bounds_under(&Tschirnhaus::identity()).into_iter().fold(1.0, f64::max)
            * f64::from(degree);
        let coefficients = ((SEARCH_BITS / bits) as usize).max(3).min(roots.count());
        let rough = Weights::new(roots, action, (&points, degree), coefficients, control)?;
        Ok(Self { points, degree, rough, generic: None })
    }

    /// Whether a set that has passed the rough test passes under a generic transformation too.
    pub fn confirms(
        &mut self,
        family: &Set<Term>,
        roots: &mut Roots,
        action: &Action,
        control: &Control,
    ) -> Result<bool> {
        let count = roots.count();
        let generic = match &mut self.generic {
            _ if self.rough.coefficients == count => return Ok(true),
            Some(generic) => generic,
            unknown => unknown.insert(Weights::new(
                roots,
                action,
                (&self.points, self.degree),
                count,
                control,
            )?),
        };
        Ok(vanishes(generic.total(family, control)?))
    }
}

/// The weights of terms under one transformation of the roots.
pub(super) struct Weights {
    coefficients: usize,
    values: Rc<Values>,
    at: FxHashMap<usize, Padic>,
    frobenius: Perm,
    weights: FxHashMap<Term, u128>,
}

impl Weights {
    fn new(
        roots: &mut Roots,
        action: &Action,
        (points, degree): (&[usize], u32),
        coefficients: usize,
        control: &Control,
    ) -> Result<Self> {
        let program = action
            .circuit
            .program(&Vec::from_iter(points.iter().map(|&point| action.values[point])));
        let transform = Tschirnhaus::random(coefficients);
        let values = roots.values(
            &transform,
            f64::from(degree) * roots.bound(&program, &transform) + MARGIN,
            control,
        )?;
        let at =
            points.iter().copied().zip(values.evaluate(&program, |root| root, control)?).collect();
        Ok(Self {
            coefficients,
            values,
            at,
            frobenius: action.carried[0].clone(),
            weights: FxHashMap::default(),
        })
    }

    pub fn total<'a>(
        &mut self,
        terms: impl IntoIterator<Item = &'a Term>,
        control: &Control,
    ) -> Result<u128> {
        terms.into_iter().try_fold(0u128, |sum, &term| {
            control.check().map(|()| sum.wrapping_add(self.weight(term)))
        })
    }

    /// The trace of the term's value over p^k, in units of 2⁻¹²⁸. Its images under the Frobenius element share it.
    pub fn weight(&mut self, term: Term) -> u128 {
        if let Some(&known) = self.weights.get(&term) {
            return known;
        }
        let ring = &self.values.ring;
        let mut factors = term
            .factors()
            .flat_map(|(point, exponent)| std::iter::repeat_n(&self.at[&point], exponent as usize));
        let first = factors.next().expect("a term has a factor");
        let rest = factors
            .cloned()
            .reduce(|product, next| ring.mul(&product, &next))
            .unwrap_or_else(|| ring.integer(1));
        let (weight, mut image) = (ring.fraction(&ring.trace(first, &rest)), term);
        while self.weights.insert(image, weight).is_none() {
            image = Term::moved(&self.frobenius, &image);
        }
        weight
    }
}

/// Every way to choose a weight from each list so that the sum vanishes. The sums over the first lists are sorted, and
/// each sum over the others is looked up among them.
pub(super) fn vanishing_choices(lists: &[Vec<u128>]) -> Vec<Vec<usize>> {
    let count = |lists: &[Vec<u128>]| lists.iter().map(|list| list.len() as f64).product::<f64>();
    let split = (0..=lists.len())
        .find(|&split| count(&lists[..split]) >= count(&lists[split..]))
        .unwrap_or(0);
    let sums = |lists: &[Vec<u128>]| {
        let extended = |sums: Vec<u128>, list: &Vec<u128>| {
            list.iter().flat_map(|&own| sums.iter().map(move |sum| sum.wrapping_add(own))).collect()
        };
        Vec::from_iter(lists.iter().fold(vec![0], extended).into_iter().zip(0..))
    };
    let (mut firsts, mut found) = (sums(&lists[..split]), Vec::new());
    firsts.sort_unstable();
    for (sum, later) in sums(&lists[split..]) {
        let start =
            firsts.partition_point(|first| first.0 <= sum.wrapping_neg().wrapping_sub(TOLERANCE));
        let around = firsts[start..].iter().chain(&firsts[..start]);
        for &(_, earlier) in around.take_while(|first| vanishes(first.0.wrapping_add(sum))) {
            let mut index: usize = earlier + later * firsts.len();
            let digit = |list: &Vec<u128>| {
                let choice = index % list.len();
                index /= list.len();
                choice
            };
            found.push(lists.iter().map(digit).collect());
        }
    }
    found
}
