//! Proving that the Galois group Γ preserves a set, from p-adic approximations.
//!
//! **Lemma.** Let G contain Γ and permute a set X of N polynomials, whose values θ_x at the roots have conjugates of absolute
//! value at most B. Let O be a subset of X. Let g be a monic polynomial over the integers whose complex roots have absolute
//! value at most B′, and which is congruent to the product of the y − θ_x over O modulo p^k. If p^k > (B + B′)^N, then every
//! root of g is some θ_x.
//!
//! *Proof.* The product R(y) of the y − θ_x over all of X has integer coefficients. At a p-adic root ρ of g, the product over O
//! is divisible by p^k, and so is R(ρ). Let q be an irreducible factor of g, of degree t. The product of R over the roots of q is
//! an integer that p^(kt) divides. Over the complex numbers it is at most (B + B′)^(Nt). So it is zero, and q divides R. ∎
//!
//! If the θ_x of O also differ modulo p from one another and from the rest, the roots of g are exactly those. Γ permutes the
//! roots of g, so it preserves O. With one polynomial in O, this is the usual bound for Stauduhar's test. With sets of roots in
//! X, N can be far below the index of O's stabiliser: 1,001 for PGL(2,13), whose index is 39,916,800.

use super::Descent;
use crate::group::action::Action;
use crate::group::term::Term;
use crate::group::{Set, orbit, orbit_within};
use crate::invariant::circuit::{Circuit, Node};
use crate::invariant::program::Program;
use crate::numbers::magnitude::{self, Magnitudes, root_bound};
use crate::numbers::roots::{Roots, Tschirnhaus};
use crate::ring::Ring;
use dashu_int::{IBig, UBig};
use orbitgen::{Control, Error, Perm, Result};

/// The estimated time that the proofs for one polynomial may take by default.
const USUAL_SECONDS: f64 = 8.0;
/// The bytes of the largest polynomial in a proof. The whole proof takes about four times as many.
const MOST_BYTES: f64 = 4e9;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Proved,
    /// The proof was left out.
    Probable,
    Refuted,
}

/// The time that is left for proofs. It is estimated and never measured, so that all machines give the same answer.
pub(crate) struct Budget {
    seconds: f64,
}

impl Budget {
    pub fn usual() -> Self {
        Self { seconds: USUAL_SECONDS }
    }

    pub fn unlimited() -> Self {
        Self { seconds: f64::INFINITY }
    }

    /// Once a proof is left out, the result is not proved anyway, and only the trifling ones are still done.
    fn allows(&mut self, seconds: f64) -> bool {
        let is_allowed = seconds <= self.seconds.max(0.05);
        self.seconds = if is_allowed { self.seconds - seconds } else { 0.0 };
        is_allowed
    }
}

/// The seconds for a product of two integers of so many bits. This fits timings from 2 to 100,000 words.
fn product_seconds(bits: f64) -> f64 {
    let words = bits / 64.0;
    1e-9 * (50.0 + (3.5 * words.powf(1.67)).min(650.0 * words))
}

/// The seconds for lifting the roots to so many bits, and for `products` more in their ring.
fn ring_seconds(roots: &Roots, bits: f64, products: f64) -> f64 {
    let (degree, count) = (roots.extension.field.degree() as f64, roots.count() as f64);
    let product =
        (degree * degree * product_seconds(bits)).min(product_seconds(2.0 * degree * bits));
    let lifting = 2.0 * count * (roots.frobenius.cycles().len() + 2) as f64;
    (lifting + products) * (product + 2.0 * degree * product_seconds(bits))
}

/// The product of y − θ over some Frobenius cycles, modulo a power of p above 2^`bits`. Each cycle is given by one polynomial
/// and its length.
fn padic_polynomial(
    roots: &mut Roots,
    (program, lengths): (&Program, &[usize]),
    (transform, bits): (&Tschirnhaus, f64),
    control: &Control,
) -> Result<Vec<IBig>> {
    let values = roots.values(transform, bits, control)?;
    let leaders = values.evaluate(program, |root| root, control)?;
    let local =
        |(leader, &length)| control.check().map(|()| values.ring.local_factor(leader, length));
    let factors = leaders.iter().zip(lengths).map(local).collect::<Result<Vec<Vec<UBig>>>>()?;
    Ok(values.ring.product(&factors, control)?.iter().map(|each| values.ring.lift(each)).collect())
}

/// The only polynomial over the integers that this product of y − θ can be. `None` if there is none.
///
/// The coefficients of a product of m factors are at most (1 + B)^m, and so at most (2B)^m.
pub(super) fn integer_polynomial(
    roots: &mut Roots,
    circuit: &Circuit,
    cycles: &[(Node, usize)],
    transform: &Tschirnhaus,
    control: &Control,
) -> Result<Option<Vec<IBig>>> {
    let (leaders, lengths): (Vec<Node>, Vec<usize>) = cycles.iter().copied().unzip();
    let program = circuit.program(&leaders);
    let bound = lengths.iter().sum::<usize>() as f64 * (roots.bound(&program, transform) + 1.0);
    let polynomial =
        padic_polynomial(roots, (&program, &lengths), (transform, bound + 64.0), control)?;
    Ok(polynomial.iter().all(|each| magnitude::bits(each) <= bound + 1.0).then_some(polynomial))
}

impl Descent<'_> {
    /// Whether the value of a conjugate is exactly `integer`. It has `count` conjugates under G, all within 2^`bound`, and the
    /// integer is within twice that.
    pub(super) fn judge_value(
        &mut self,
        (program, coset, transform): (&Program, &Perm, &Tschirnhaus),
        integer: &IBig,
        (bound, count): (f64, usize),
    ) -> Result<Verdict> {
        let bits = count as f64 * Magnitudes.add(&bound, &magnitude::bits(integer));
        if !self.budget.allows(ring_seconds(self.roots, bits, program.operations().1 as f64)) {
            return Ok(Verdict::Probable);
        }
        self.control.set_stage(format!(
            "proving a step of index {count}, with {bits:.0} bits of precision"
        ));
        let values = self.roots.values(transform, bits, self.control)?;
        let value = values.evaluate(program, |root| coset.at(root), self.control)?.remove(0);
        Ok(if value == values.ring.constant(integer) { Verdict::Proved } else { Verdict::Refuted })
    }

    /// Whether Γ preserves a set of terms, which the Frobenius element does. To keep B small, a term stands here for the sum of
    /// its points' polynomials, each times its exponent.
    pub(super) fn judge_family(&mut self, action: &Action, family: &Set<Term>) -> Result<Verdict> {
        // Each bit of B makes a polynomial of |O|·N bits, and a second allows about 10⁷ of those.
        let most = (self.budget.seconds.max(0.05) * 1e7 / family.len() as f64) as usize;
        let Some(all) = orbit_within(family.iter().copied(), &action.generators, most, Term::moved)
        else {
            self.budget.seconds = 0.0;
            return Ok(Verdict::Probable);
        };
        let (circuit, transform) = (&action.circuit, self.separating(action, &all, family.len())?);
        let (mut seen, mut cycles) = (Set::default(), Vec::new());
        for &term in family {
            if !seen.contains(&term) {
                let cycle = orbit(term, &action.carried, Term::moved);
                cycles.push((
                    circuit.combination(
                        term.factors()
                            .map(|(point, exponent)| (action.values[point], exponent.into())),
                    ),
                    cycle.len(),
                ));
                seen.extend(cycle);
            }
        }
        let (leaders, lengths): (Vec<Node>, Vec<usize>) = cycles.iter().copied().unzip();
        // An element of G takes a polynomial to one of the same shape, in roots of the same factors. So this bounds all of X.
        let program = circuit.program(&leaders);
        let (bound, size) = (self.roots.bound(&program, &transform), family.len() as f64);
        let estimate = all.len() as f64 * (bound + size.log2() / 2.0);
        let tree =
            size.log2() * (product_seconds(size * estimate) + size * product_seconds(estimate));
        if !self.budget.allows(1.3 * (tree + ring_seconds(self.roots, estimate, size / 2.0))) {
            return Ok(Verdict::Probable);
        }
        if size * estimate / 8.0 > MOST_BYTES {
            let message = format!(
                "the proof needs a polynomial of {:.0} GB, and the limit is {} GB",
                size * estimate / 8e9,
                MOST_BYTES / 1e9
            );
            return Err(Error::Limit(message));
        }
        self.control.set_stage(format!(
            "proving a factor of degree {size} in a resolvent of degree {}",
            all.len()
        ));
        let Some(polynomial) =
            integer_polynomial(self.roots, circuit, &cycles, &transform, self.control)?
        else {
            return Ok(Verdict::Refuted);
        };
        let bits = all.len() as f64 * Magnitudes.add(&bound, &root_bound(&polynomial));
        // The congruence is known up to the precision that found the polynomial.
        let is_same = bits <= size * (bound + 1.0) + 64.0
            || padic_polynomial(
                self.roots,
                (&program, &lengths),
                (&transform, bits),
                self.control,
            )? == polynomial;
        Ok(if is_same { Verdict::Proved } else { Verdict::Refuted })
    }

    /// A transformation under which the first `count` terms have values modulo p that no other term has.
    fn separating(&self, action: &Action, terms: &Set<Term>, count: usize) -> Result<Tschirnhaus> {
        let points =
            Set::from_iter(terms.iter().flat_map(|term| term.factors().map(|factor| factor.0)));
        let program = action
            .circuit
            .program(&Vec::from_iter(points.iter().map(|&point| action.values[point])));
        let (field, mut attempt) = (&self.roots.extension.field, 0);
        loop {
            self.control.check()?;
            let transform = Tschirnhaus::attempt(attempt, self.roots.count());
            let residues = self.roots.residues_under(&transform);
            let at = program.evaluate(field, |root| residues[root].clone());
            let value = |term: &Term| {
                let parts = term
                    .factors()
                    .flat_map(|(point, exponent)| std::iter::repeat_n(point, exponent as usize));
                parts.fold(field.integer(0), |sum, point| {
                    field.add(&sum, &at[points.get_index_of(&point).expect("it is in a term")])
                })
            };
            let own = Set::from_iter(terms.iter().take(count).map(value));
            if own.len() == count
                && terms.iter().skip(count).all(|term| !own.contains(&value(term)))
            {
                return Ok(transform);
            }
            attempt += 1;
        }
    }
}
