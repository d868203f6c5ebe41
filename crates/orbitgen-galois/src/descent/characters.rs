//! The subgroups of index 2, of which there can be thousands, all at once.

use super::Descent;
use super::layers::MARGIN;
use super::proof::integer_polynomial;
use crate::group::action::Action;
use crate::group::chain::Chain;
use crate::group::tower::Tower;
use crate::group::{Set, between, orbit};
use crate::invariant::circuit::Node;
use crate::invariant::program::Program;
use crate::invariant::relative::relative_invariant;
use crate::numbers::finite::Field;
use crate::numbers::integral::discriminant;
use crate::numbers::roots::Tschirnhaus;
use crate::numbers::squares::Independent;
use crate::result::Evidence;
use crate::ring::Ring;
use dashu_int::IBig;
use orbitgen::{Error, Perm, Result};

/// What is kept of G/N, which is a quotient of Γ already and only grows.
pub(super) struct Quotient {
    /// So many random elements have been enough to generate it.
    pub generators: usize,
    /// The kernels of a basis of its characters of order 2, and the squares of polynomials that have those characters.
    kernels: Vec<Chain>,
    squares: Independent,
}

impl Quotient {
    pub fn new() -> Self {
        Self { generators: 3, kernels: Vec::new(), squares: Independent::new() }
    }
}

impl Descent<'_> {
    /// Tries all complements to a factor of order 2 at once, given one of them and an element of N outside M.
    ///
    /// They are the kernels of the characters χ·ψ, where χ is that of the given one and ψ is any of G/N. A polynomial that
    /// changes sign as a character does has an integer as the square of its value. Γ lies in the kernel exactly if that
    /// integer is a square, and the product of two such polynomials belongs to the product of the characters.
    pub(super) fn try_characters(
        &mut self,
        tower: &Tower,
        group: &Chain,
        (kernel, outside): (Chain, &Perm),
        quotient: &mut Quotient,
    ) -> Result<Option<Chain>> {
        let invariant = relative_invariant(tower, group, &kernel, self.control)?;
        let square = match signed_orbit(&tower.action, (&kernel, outside), invariant) {
            Some(points) => self.discriminant(&tower.action, &points)?,
            None => self.square(&tower.action.circuit.program(&[invariant]))?,
        };
        let Some(others) = quotient.squares.relation_or_insert(square) else {
            quotient.kernels.push(kernel);
            return Ok(None);
        };
        let kernels =
            Vec::from_iter(others.iter().map(|&index| &quotient.kernels[index]).chain([&kernel]));
        let smaller = Chain::of_order(&tower.base, group.degree, &kernel.order(), || {
            let element = group.random_element(&mut self.random);
            let is_odd =
                kernels.iter().filter(|kernel| !kernel.contains(&element)).count() % 2 == 1;
            if is_odd { element.then(outside) } else { element }
        });
        self.record(&tower.action, &smaller.generators(), Evidence::Square, true)?;
        Ok(Some(smaller))
    }

    /// The first transformation of the roots under which the outputs of a program are as wanted, modulo p.
    fn transform_where(
        &self,
        program: &Program,
        is_wanted: impl Fn(Vec<Vec<u64>>) -> bool,
    ) -> Result<Tschirnhaus> {
        let mut attempt = 0;
        loop {
            self.control.check()?;
            let transform = Tschirnhaus::attempt(attempt, self.roots.count());
            let residues = self.roots.residues_under(&transform);
            if is_wanted(
                program.evaluate(&self.roots.extension.field, |root| residues[root].clone()),
            ) {
                return Ok(transform);
            }
            attempt += 1;
        }
    }

    /// The square of a polynomial's value, for some transformation of the roots that makes it not zero. G fixes the square,
    /// so it is an integer, and any modulus above twice its bound determines it.
    fn square(&mut self, program: &Program) -> Result<IBig> {
        let transform = self
            .transform_where(program, |values| !self.roots.extension.field.is_zero(&values[0]))?;
        let bound = 2.0 * self.roots.bound(program, &transform);
        let values = self.roots.values(&transform, bound + MARGIN, self.control)?;
        let value = values.evaluate(program, |root| root, self.control)?.remove(0);
        values.ring.small_integer(&values.ring.mul(&value, &value), bound).ok_or_else(contradiction)
    }

    /// The same for the product of the differences between the points of an orbit. Their polynomial needs far less precision
    /// than that product, and its discriminant is found without the roots.
    fn discriminant(&mut self, action: &Action, points: &[usize]) -> Result<IBig> {
        let program = action
            .circuit
            .program(&Vec::from_iter(points.iter().map(|&point| action.values[point])));
        let transform =
            self.transform_where(&program, |values| Set::from_iter(values).len() == points.len())?;
        let cycles = between(&action.carried[0], points, points).cycles();
        let leaders = Vec::from_iter(
            cycles.iter().map(|cycle| (action.values[points[cycle[0]]], cycle.len())),
        );
        let polynomial =
            integer_polynomial(self.roots, &action.circuit, &leaders, &transform, self.control)?;
        discriminant(&polynomial.ok_or_else(contradiction)?, self.control)
    }
}

/// Only a group that does not contain the Galois group can have an invariant that is not an integer.
fn contradiction() -> Error {
    Error::Limit(
        "a step that was not proved has turned out wrong: ask for a proof of every step".into(),
    )
}

/// An orbit on which the sign is the character with this kernel, if its product of differences does not have a much
/// higher degree than `invariant`.
fn signed_orbit(
    action: &Action,
    (kernel, outside): (&Chain, &Perm),
    invariant: Node,
) -> Option<Vec<usize>> {
    let (inside, mut seen) = (kernel.generators(), Set::default());
    let all = [&inside[..], std::slice::from_ref(outside)].concat();
    for point in 0..action.degree() {
        if seen.contains(&point) {
            continue;
        }
        let points = Vec::from_iter(orbit(point, &all, |each, &point| each.at(point)));
        let degree = (points.len() * (points.len() - 1) / 2) as u64
            * action.circuit.degree(action.values[point]);
        let is_even = |element| between(element, &points, &points).is_even();
        if points.len() > 2
            && degree <= 3 * action.circuit.degree(invariant)
            && !is_even(outside)
            && inside.iter().all(is_even)
        {
            return Some(points);
        }
        seen.extend(points);
    }
    None
}
