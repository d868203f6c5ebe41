//! The vectors whose score is in a band, as a problem of its own. Any method can then prune by it.

use super::convex::Convex;
use super::objective::Score;
use super::squares;
use crate::condition::family::Family;
use crate::condition::words::WordPolynomial;
use crate::condition::{Condition, Test};
use crate::constraint::Constraint;
use crate::constraint::domain::Domain;
use crate::constraint::feature::Feature;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use crate::problem::Problem;
use crate::solver::Check;
use crate::solver::model::Builder;
use crate::solver::store::Store;
use crate::strategy::Strategy;
use num_bigint::BigInt;
use num_integer::Integer;
use std::sync::Arc;

/// The solver's quick propagator takes values of up to so many bits.
const WORD_BITS: u64 = 58;

/// The least score, and the greatest if there is one.
pub(super) type Band = (i128, Option<i128>);

/// All vectors whose score is in the band, and perhaps a few more. `None` if there are plainly none.
pub(super) fn within(problem: &Problem, score: &Score, (floor, ceiling): Band) -> Option<Problem> {
    let domain = &problem.domain;
    if let Some(sign) = score.sign_of_sum(problem.degree()) {
        let (one, other) = (sign * floor, sign * ceiling.unwrap_or(i128::MAX));
        let least = one.min(other).max(domain.sums.0.into());
        let greatest = one.max(other).min(domain.sums.1.into());
        return (least <= greatest).then(|| problem.with_sums((least as u64, greatest as u64)));
    }
    if !score.squares.is_empty() {
        // Each square has what the floor leaves when the others are least.
        let spare = floor.saturating_neg().saturating_sub(squares::least(&score.squares));
        let bounds = score
            .squares
            .iter()
            .map(|square| square.at_most(spare.saturating_add(square.least()).min(1 << 121)));
        let mut own = domain.with_conditions(&bounds.collect::<Option<Vec<_>>>()?);
        own.narrow(&problem.orbits_of_solutions());
        return (!own.is_evidently_empty()).then(|| Problem { domain: own, ..problem.clone() });
    }
    if score.terms.is_empty() {
        return (floor <= 0 && ceiling.is_none_or(|own| own >= 0)).then(|| problem.clone());
    }
    let test = Test::Within(Some(floor.into()), ceiling.map(BigInt::from));
    let mut condition = Condition::new(score.terms.clone(), test);
    let (highs, mut is_invariant) = (domain.ends().1, score.is_invariant);
    let excess =
        condition.magnitude(|point| (0, highs[point].into())).bits().saturating_sub(WORD_BITS);
    if excess > 0 && domain.is_finite() {
        // No monomial is negative, so coefficients that are rounded up keep every solution.
        let shortened = |number: &BigInt| number.div_ceil(&(BigInt::from(1) << excess));
        let terms = score.terms.iter().map(|term| (term.0.clone(), shortened(&term.1)));
        condition =
            Condition::new(terms.collect(), Test::Within(Some(shortened(&floor.into())), None));
        is_invariant &= problem.group.alphabet().is_none();
    }
    let mut own = domain.clone();
    if is_invariant && !condition.terms.is_empty() {
        own = domain.with_conditions(std::slice::from_ref(&condition));
        own.narrow(&problem.orbits_of_solutions());
    }
    let has_convex = Convex::applies(&score.polynomial, &own)
        && own.is_finite()
        && Strategy::Convex.is_chosen(true);
    let convex = has_convex.then(|| (score.polynomial.clone(), own.plain()));
    own.constraints.push(Arc::new(Cutoff {
        floor,
        convex,
        condition: (!is_invariant).then_some(condition),
    }));
    (!own.is_evidently_empty()).then(|| Problem { domain: own, ..problem.clone() })
}

/// What only the solver is told. Whoever reads the list checks each score, so it need not be exact.
#[derive(Debug)]
struct Cutoff {
    floor: i128,
    convex: Option<(WordPolynomial, Domain)>,
    /// The band, if rounding keeps the group from preserving it.
    condition: Option<Condition>,
}

impl Constraint for Cutoff {
    /// Every method may pass over it, unless it holds the band itself.
    fn feature(&self) -> Feature {
        if self.condition.is_some() { Feature::Posted } else { Feature::Bounds }
    }

    fn holds(&self, _: &[u32]) -> bool {
        true
    }

    fn asymmetry(&self, _: &Perm) -> Option<usize> {
        None
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        Ok(group.clone())
    }

    fn post(&self, builder: &mut Builder) {
        self.condition.iter().for_each(|own| builder.add_family(&Family::single(own)));
        if let Some((polynomial, domain)) = &self.convex {
            Strategy::Convex.ran();
            let positions =
                Vec::from_iter((0..domain.degree()).map(|point| builder.position(point)));
            let convex = Convex::new(polynomial, domain, &positions, domain.degree());
            builder.add_review(Arc::new(Reach { convex, floor: self.floor }));
        }
    }
}

struct Reach {
    convex: Convex,
    floor: i128,
}

impl Check for Reach {
    fn review(&self, store: &Store, length: usize) -> bool {
        self.convex.may_reach((0..length).map(|position| store.low(position) as u32), self.floor)
    }
}
