//! The roots of a polynomial as p-adic numbers, to whatever precision is asked for.
//!
//! The prime p does not divide the discriminant. So the roots differ modulo p, and Newton's method lifts each
//! of them. The Frobenius map permutes them, and that permutation is an element of the Galois group.

use super::finite::Field;
use super::integral::derivative;
use super::magnitude::{Magnitudes, tight_root_bound};
use super::padic::{Padic, Padics, digits_for};
use super::splitting::Extension;
use crate::group::perm;
use crate::invariant::program::Program;
use crate::ring::{Ring, horner};
use dashu_int::{IBig, UBig};
use fastrand::Rng;
use orbitgen::{Control, Perm, Result};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A polynomial T that is applied to every root. The numbers T(α) are algebraic integers that the Galois group
/// permutes as it does the roots, but they lack the roots' accidental relations.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Tschirnhaus(Vec<i64>);

impl Tschirnhaus {
    pub fn identity() -> Self {
        Self(vec![0, 1])
    }

    /// The identity, and then ones of growing degree, with small coefficients to keep the precision low.
    /// At last they are generic.
    pub fn attempt(number: usize, roots: usize) -> Self {
        if number == 0 {
            return Self::identity();
        }
        let (mut random, size) = (Rng::with_seed(number as u64), 2 + (number * number) as i64);
        let degree = (2 + number * number / 6).min(roots.max(3) - 1);
        Self((0..degree).map(|_| random.i64(-size..=size)).chain([1]).collect())
    }

    /// One with so many large random coefficients. With a coefficient for each root it is *generic*: the values T(α)
    /// can then be any numbers. So a polynomial in them that is not zero is not zero in the coefficients either, and
    /// it vanishes for a share of at most degree / 2⁶² of those.
    pub fn random(coefficients: usize) -> Self {
        let mut random = Rng::with_seed(0);
        Self((0..coefficients.max(2)).map(|_| random.i64(0..1 << 62)).collect())
    }

    fn apply<R: Ring>(&self, ring: &R, point: &R::Element) -> R::Element {
        horner(ring, self.0.iter().map(|&each| ring.integer(each)), point)
    }
}

/// A simple root of a polynomial, with the inverse of the derivative there.
#[derive(Clone)]
struct Newton {
    polynomial: Rc<[IBig]>,
    root: Padic,
    inverse: Padic,
}

impl Newton {
    fn new(extension: &Extension, polynomial: Rc<[IBig]>, root: &Vec<u64>) -> Self {
        let field = &extension.field;
        let slope = derivative(&polynomial)
            .into_iter()
            .map(|each| field.integer(field.prime.residue(&each) as i64));
        let widened = |element: &[u64]| element.iter().map(|&each| UBig::from(each)).collect();
        Self {
            root: widened(root),
            inverse: widened(&field.inverse(&horner(field, slope, root))),
            polynomial,
        }
    }

    /// On entry the root is right in `known`, and the inverse to at least half as many digits. On exit the root
    /// is right in `wanted`, which may have twice the digits of `known`, and the inverse in `known`.
    fn lift(&mut self, known: &Watched<'_>, wanted: &Watched<'_>) {
        let slope = horner(
            known,
            derivative(&self.polynomial).iter().map(|each| known.0.constant(each)),
            &self.root,
        );
        let correction = known.sub(&known.integer(2), &known.mul(&slope, &self.inverse));
        self.inverse = known.mul(&self.inverse, &correction);
        let value =
            horner(wanted, self.polynomial.iter().map(|each| wanted.0.constant(each)), &self.root);
        self.root = wanted.sub(&self.root, &wanted.mul(&value, &self.inverse));
    }
}

/// The values T(α) at one precision.
pub(crate) struct Values {
    pub ring: Padics,
    pub at: Vec<Padic>,
}

impl Values {
    /// The outputs of a program, whose variable i is the value of the root `root(i)`.
    pub fn evaluate(
        &self,
        program: &Program,
        root: impl Fn(usize) -> usize,
        control: &Control,
    ) -> Result<Vec<Padic>> {
        let outputs = program
            .evaluate(&Watched(&self.ring, control), |variable| self.at[root(variable)].clone());
        control.check().map(|()| outputs)
    }
}

/// Multiplies nothing once the computation is cancelled. That is never undone, so a check afterwards notices it.
struct Watched<'a>(&'a Padics, &'a Control);

impl Ring for Watched<'_> {
    type Element = Padic;

    fn integer(&self, value: i64) -> Padic {
        self.0.integer(value)
    }

    fn add(&self, left: &Padic, right: &Padic) -> Padic {
        self.0.add(left, right)
    }

    fn sub(&self, left: &Padic, right: &Padic) -> Padic {
        self.0.sub(left, right)
    }

    fn mul(&self, left: &Padic, right: &Padic) -> Padic {
        if self.1.check().is_ok() { self.0.mul(left, right) } else { self.0.integer(0) }
    }
}

/// The roots of some monic polynomials, numbered polynomial by polynomial and cycle by cycle.
pub(crate) struct Roots {
    pub extension: Rc<Extension>,
    pub frobenius: Perm,
    /// The roots modulo p.
    pub residues: Vec<Vec<u64>>,
    /// For each root, a bound on all the complex roots of its polynomial.
    bounds: Vec<f64>,
    /// The first root of each cycle, and the cycle's length.
    leaders: Vec<(Newton, usize)>,
    /// The image of t under the Frobenius map, as a root of the trinomial.
    twist: Newton,
    digits: usize,
    kept: FxHashMap<(Tschirnhaus, usize), Rc<Values>>,
}

impl Roots {
    pub fn new(
        extension: &Rc<Extension>,
        polynomials: &[Vec<IBig>],
        control: &Control,
    ) -> Result<Self> {
        let field = &extension.field;
        let (mut images, mut residues, mut bounds, mut leaders) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for polynomial in polynomials {
            let shared: Rc<[IBig]> = polynomial[..].into();
            for cycle in extension.roots(&field.prime.polynomial(polynomial), control)? {
                images.extend((1..=cycle.len()).map(|next| residues.len() + next % cycle.len()));
                leaders.push((Newton::new(extension, Rc::clone(&shared), &cycle[0]), cycle.len()));
                residues.extend(cycle);
            }
            bounds.resize(residues.len(), tight_root_bound(polynomial));
        }
        let mut trinomial = vec![IBig::ZERO; field.degree() + 1];
        (trinomial[0], trinomial[1]) = (-IBig::from(extension.a), -IBig::from(extension.b));
        trinomial[field.degree()] = IBig::ONE;
        let twist = Newton::new(extension, trinomial.into(), &field.frobenius(&field.variable()));
        let (extension, frobenius) = (Rc::clone(extension), perm(&images));
        Ok(Self {
            extension,
            frobenius,
            residues,
            bounds,
            leaders,
            twist,
            digits: 1,
            kept: FxHashMap::default(),
        })
    }

    pub fn count(&self) -> usize {
        self.residues.len()
    }

    /// The values T(α) modulo p.
    pub fn residues_under(&self, transform: &Tschirnhaus) -> Vec<Vec<u64>> {
        self.residues.iter().map(|root| transform.apply(&self.extension.field, root)).collect()
    }

    /// Bounds on the values T(α), and on all their conjugates.
    pub fn bounds_under(&self, transform: &Tschirnhaus) -> Vec<f64> {
        if *transform == Tschirnhaus::identity() {
            return self.bounds.clone();
        }
        self.bounds.iter().map(|bound| transform.apply(&Magnitudes, bound)).collect()
    }

    /// A bound on all outputs of a program at the values T(α), in whatever order the roots of each polynomial come.
    pub fn bound(&self, program: &Program, transform: &Tschirnhaus) -> f64 {
        let bounds = self.bounds_under(transform);
        program.evaluate(&Magnitudes, |root| bounds[root]).into_iter().fold(0.0, f64::max)
    }

    /// The values T(α), modulo a power of p that is greater than 2^`bits`.
    pub fn values(
        &mut self,
        transform: &Tschirnhaus,
        bits: f64,
        control: &Control,
    ) -> Result<Rc<Values>> {
        // Rounding up by at most an eighth lets most requests share their values.
        let least = digits_for(bits);
        let key =
            (transform.clone(), least.next_multiple_of(2.max(least.next_power_of_two() / 16)));
        if let Some(known) = self.kept.get(&key) {
            return Ok(Rc::clone(known));
        }
        self.lift(key.1, control)?;
        let (ring, mut at) = (Padics::new(&self.extension, key.1), Vec::new());
        let twist = ring.reduced(&self.twist.root);
        let powers =
            std::iter::successors(Some(ring.integer(1)), |last| Some(ring.mul(last, &twist)));
        let frobenius = Vec::from_iter(powers.take(ring.degree()));
        for (leader, length) in &self.leaders {
            at.push(transform.apply(&ring, &ring.reduced(&leader.root)));
            for _ in 1..*length {
                control.check()?;
                at.push(ring.combination(&at[at.len() - 1], &frobenius));
            }
        }
        let values = Rc::new(Values { ring, at });
        self.kept.insert(key, Rc::clone(&values));
        Ok(values)
    }

    fn lift(&mut self, digits: usize, control: &Control) -> Result<()> {
        if digits <= self.digits {
            return Ok(());
        }
        self.lift(digits.div_ceil(2), control)?;
        let [known, wanted] =
            [self.digits, digits].map(|digits| Padics::new(&self.extension, digits));
        for root in self.leaders.iter_mut().map(|leader| &mut leader.0).chain([&mut self.twist]) {
            control.check()?;
            root.lift(&Watched(&known, control), &Watched(&wanted, control));
        }
        self.digits = digits;
        control.check()
    }
}
