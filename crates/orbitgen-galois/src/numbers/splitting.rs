//! The finite field in which a polynomial splits, and its roots there.

use super::finite::{Field, Prime, Quotient, distinct_roots, divide, gcd, trim};
use crate::ring::{Ring, power};
use fastrand::Rng;
use orbitgen::{Control, Result};

/// The field with p^d elements, as the polynomials in t modulo t^d − b·t − a. With so small a modulus,
/// reducing a product costs next to nothing at any precision.
pub(crate) struct Extension {
    pub field: Quotient,
    pub a: u64,
    pub b: u64,
}

impl Extension {
    /// About one trinomial in d is irreducible.
    pub fn new(prime: Prime, degree: usize) -> Self {
        let pairs = (1..).flat_map(|sum| (0..sum).map(move |b| (sum - b, b)));
        let mut fields = pairs.filter_map(|(a, b)| {
            let mut modulus = vec![0; degree + 1];
            (modulus[0], modulus[1]) = (prime.0 - a, prime.sub(&0, &b));
            modulus[degree] = 1;
            (distinct_roots(prime, &modulus) == degree).then(|| Self {
                field: Quotient::new(prime, modulus),
                a,
                b,
            })
        });
        fields.find(|each| each.field.factor_degrees() == [degree]).expect("the search has no end")
    }

    /// The roots of a monic polynomial over the prime field, which must split here into distinct factors.
    /// They come in cycles, in which each is the p-th power of the one before. Each cycle starts with its least
    /// root, and the cycles are in the order of those.
    ///
    /// The method is that of Cantor and Zassenhaus. For a random β, the trace of β·α + c is a square at about half
    /// of the roots α, so a power and a greatest common divisor split the polynomial.
    pub fn roots(&self, polynomial: &[u64], control: &Control) -> Result<Vec<Vec<Vec<u64>>>> {
        let (field, mut random) = (&self.field, Rng::with_seed(0));
        let algebra = Quotient::new(field.prime, polynomial.to_vec());
        let powers =
            std::iter::successors(Some(algebra.variable()), |last| Some(algebra.frobenius(last)));
        let powers = Vec::from_iter(powers.take(field.degree()));
        let mut pending =
            vec![Vec::from_iter(polynomial.iter().map(|&each| field.integer(each as i64)))];
        let mut cycles = Vec::new();
        while let Some(mut factor) = pending.pop() {
            control.check()?;
            if factor.len() == 2 {
                let cycle = self.conjugates(field.sub(&field.integer(0), &factor[0]));
                for root in &cycle {
                    pending.iter_mut().for_each(|other| self.remove_root(other, root));
                }
                cycles.push(cycle);
            } else if factor.len() > 2 {
                let part = self.random_factor(&factor, &powers, &mut random);
                let rest = divide(field, &mut factor, &part);
                pending.extend(if part.len() < rest.len() { [rest, part] } else { [part, rest] });
            }
        }
        cycles.sort_unstable();
        Ok(cycles)
    }

    fn conjugates(&self, element: Vec<u64>) -> Vec<Vec<u64>> {
        let next =
            |last: &Vec<u64>| Some(self.field.frobenius(last)).filter(|image| *image != element);
        let mut cycle = Vec::from_iter(std::iter::successors(Some(element.clone()), next));
        let least = (0..cycle.len()).min_by_key(|&place| &cycle[place]).unwrap_or(0);
        cycle.rotate_left(least);
        cycle
    }

    fn remove_root(&self, polynomial: &mut Vec<Vec<u64>>, root: &Vec<u64>) {
        let (field, mut rest) = (&self.field, polynomial.clone());
        let quotient =
            divide(field, &mut rest, &[field.sub(&field.integer(0), root), field.integer(1)]);
        if rest.is_empty() {
            *polynomial = quotient;
        }
    }

    /// `powers` has x, x^p, x^(p²), … modulo a multiple of `factor`.
    fn random_factor(
        &self,
        factor: &[Vec<u64>],
        powers: &[Vec<u64>],
        random: &mut Rng,
    ) -> Vec<Vec<u64>> {
        let (field, prime) = (&self.field, self.field.prime);
        let mut beta = Vec::from_iter((0..field.degree()).map(|_| random.u64(..prime.0)));
        let mut trace = vec![field.integer(0); powers[0].len()];
        trace[0][0] = random.u64(..prime.0);
        for row in powers {
            for (sum, &coefficient) in trace.iter_mut().zip(row) {
                *sum = field.add(sum, &field.mul(&field.integer(coefficient as i64), &beta));
            }
            beta = field.frobenius(&beta);
        }
        divide(field, &mut trace, factor);
        let residues = Residues { field, modulus: factor };
        let symbol = power(&residues, &trace, (prime.0 - 1) / 2);
        gcd(field, factor, &residues.sub(&symbol, &residues.integer(1)))
    }
}

/// The polynomials over a field, modulo a monic one that is not constant.
struct Residues<'a> {
    field: &'a Quotient,
    modulus: &'a [Vec<u64>],
}

impl Residues<'_> {
    fn zip(
        &self,
        left: &[Vec<u64>],
        right: &[Vec<u64>],
        apply: impl Fn(&Vec<u64>, &Vec<u64>) -> Vec<u64>,
    ) -> Vec<Vec<u64>> {
        let zero = self.field.integer(0);
        let term =
            |power| apply(left.get(power).unwrap_or(&zero), right.get(power).unwrap_or(&zero));
        let mut result = (0..left.len().max(right.len())).map(term).collect();
        trim(self.field, &mut result);
        result
    }
}

impl Ring for Residues<'_> {
    type Element = Vec<Vec<u64>>;

    fn integer(&self, value: i64) -> Self::Element {
        vec![self.field.integer(value)]
    }

    fn add(&self, left: &Self::Element, right: &Self::Element) -> Self::Element {
        self.zip(left, right, |left, right| self.field.add(left, right))
    }

    fn sub(&self, left: &Self::Element, right: &Self::Element) -> Self::Element {
        self.zip(left, right, |left, right| self.field.sub(left, right))
    }

    fn mul(&self, left: &Self::Element, right: &Self::Element) -> Self::Element {
        let field = self.field;
        let mut product = vec![field.integer(0); (left.len() + right.len()).saturating_sub(1)];
        for (shift, factor) in left.iter().enumerate().filter(|(_, each)| !field.is_zero(each)) {
            for (sum, coefficient) in product[shift..].iter_mut().zip(right) {
                *sum = field.add(sum, &field.mul(factor, coefficient));
            }
        }
        divide(field, &mut product, self.modulus);
        product
    }
}
