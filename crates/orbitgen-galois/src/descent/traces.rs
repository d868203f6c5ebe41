//! A quick test that rules out nearly every set of terms that the Galois group does not preserve.
//!
//! If the group preserves a set of terms, the sum of their values is an integer of known size. So is the sum of their
//! traces, which is d times as much. Divided by p^k, it is then close to a whole number, and that can be tested by adding
//! one word for each term. A set that fails is ruled out for certain. One that is not preserved has, under a generic
//! transformation of the roots, an irrational sum, and passes about once in 2¹⁰⁶ times.

use crate::group::action::Action;
use crate::group::term::Term;
use crate::numbers::magnitude::Magnitudes;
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

pub(super) struct Traces {
    values: Rc<Values>,
    at: FxHashMap<usize, Padic>,
    frobenius: Perm,
    weights: FxHashMap<Term, u128>,
}

impl Traces {
    /// For terms in these points, up to this degree.
    pub fn new(
        roots: &mut Roots,
        action: &Action,
        points: &[usize],
        degree: u32,
        control: &Control,
    ) -> Result<Self> {
        let program = action
            .circuit
            .program(&Vec::from_iter(points.iter().map(|&point| action.values[point])));
        let transform = Tschirnhaus::generic(roots.count());
        let bounds = roots.bounds_under(&transform);
        let bound =
            program.evaluate(&Magnitudes, |root| bounds[root]).into_iter().fold(0.0, f64::max);
        let values = roots.values(&transform, f64::from(degree) * bound + MARGIN, control)?;
        let at = points
            .iter()
            .copied()
            .zip(program.evaluate(&values.ring, |root| values.at[root].clone()))
            .collect();
        Ok(Self { values, at, frobenius: action.carried[0].clone(), weights: FxHashMap::default() })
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
