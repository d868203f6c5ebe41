//! From a polynomial to its group: repeated factors, the survey of primes, the irreducible factors, and the descents.

use crate::descent::{Budget, Descent, factors};
use crate::group::{perm, symmetric};
use crate::numbers::finite::{Field, Prime, distinct_roots};
use crate::numbers::integral::{Monic, discriminant, primitive_part, squarefree_part};
use crate::numbers::roots::Roots;
use crate::numbers::squares::is_square;
use crate::result::{Evidence, GaloisGroup, Residues, Step};
use crate::ring::Ring;
use crate::survey::{CycleTypes, Survey};
use dashu_int::IBig;
use orbitgen::notation::Univariate;
use orbitgen::{Control, Error, Group, Perm, Result};
use std::rc::Rc;

/// The most distinct roots that a polynomial may have. The catalog of transitive groups ends there.
pub const MAX_DEGREE: usize = 31;
/// Up to this degree, every step is proved whatever it costs.
const ALWAYS_PROVED: usize = 15;

/// How much time may go into proofs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// Up to degree 15 all is proved. Above that, a proof is left out if it is estimated to take more than a few
    /// seconds. The estimate does not depend on the machine.
    #[default]
    IfCheap,
    /// All is proved.
    Always,
}

/// The number of distinct roots. More than [`MAX_DEGREE`] are refused, which makes this a quick check of the input.
pub fn root_count(polynomial: &Univariate, control: &Control) -> Result<usize> {
    Ok(without_repeats(polynomial, control)?.len() - 1)
}

fn without_repeats(polynomial: &Univariate, control: &Control) -> Result<Vec<IBig>> {
    let whole = Vec::from_iter(
        polynomial
            .coefficients()
            .iter()
            .map(|each| IBig::from_le_bytes(&each.to_signed_bytes_le())),
    );
    let degree = whole.len() - 1;
    // Roots can merge modulo a prime, but cannot split.
    let prime = Prime::all()
        .find(|prime| prime.residue(&whole[degree]) != 0)
        .expect("the limit on coefficients leaves primes");
    let mut count = distinct_roots(prime, &prime.polynomial(&whole));
    let mut squarefree = Vec::new();
    if count <= MAX_DEGREE {
        squarefree = if count == degree {
            primitive_part(&whole)
        } else {
            squarefree_part(&primitive_part(&whole), control)?
        };
        count = squarefree.len() - 1;
    }
    if count > MAX_DEGREE {
        return Err(Error::Limit(format!(
            "the polynomial has degree {degree}, and the limit is {MAX_DEGREE} once repeated factors are dropped"
        )));
    }
    Ok(squarefree)
}

/// The Galois group of the splitting field, as permutations of the distinct roots.
pub fn galois_group(
    polynomial: &Univariate,
    proof: Proof,
    control: &Control,
) -> Result<GaloisGroup> {
    control.watch(|| {
        let monic = Monic::new(&without_repeats(polynomial, control)?);
        let degree = monic.coefficients.len() - 1;
        let budget = if proof == Proof::Always || degree <= ALWAYS_PROVED {
            Budget::unlimited()
        } else {
            Budget::usual()
        };
        let found = Computation { monic, budget, control }.run();
        control.set_stage(String::new());
        Ok(GaloisGroup { repeated_roots: polynomial.coefficients().len() - 1 - degree, ..found? })
    })
}

struct Computation<'a> {
    monic: Monic,
    budget: Budget,
    control: &'a Control,
}

impl Computation<'_> {
    fn run(mut self) -> Result<GaloisGroup> {
        let (whole, control) = (vec![self.monic.coefficients.clone()], self.control);
        let degree = whole[0].len() - 1;
        control.set_stage("factoring modulo primes".into());
        let survey = Survey::new(&whole[0], &whole, &self.monic.scale, control)?;
        let types = &survey.types[0];
        if types.is_irreducible() && types.is_giant() {
            let steps = giant(&whole[0], types, control)?;
            let (group, number) =
                (last_group(&steps, degree)?, Some(Group::transitive_count(degree)? - steps.len()));
            return Ok(GaloisGroup {
                group,
                number,
                steps,
                prime: survey.last.0,
                roots: None,
                repeated_roots: 0,
            });
        }
        let mut roots = Roots::new(&Rc::new(survey.extension()), &whole, control)?;
        let factors = if types.is_irreducible() {
            whole.clone()
        } else {
            factors(&whole[0], &mut roots, control)?
        };
        let steps = if factors.len() == 1 {
            Descent::new(&mut roots, &mut self.budget, control).transitive(types)?
        } else {
            let survey = Survey::new(&whole[0], &factors, &self.monic.scale, control)?;
            roots = Roots::new(&Rc::new(survey.extension()), &factors, control)?;
            self.intransitive(&factors, &survey.types, &mut roots)?
        };
        let group = last_group(&steps, degree)?;
        control.set_stage("identifying the group".into());
        let number = if factors.len() == 1 { Some(group.identify(control)?) } else { None };
        let (prime, roots) = (roots.extension.field.prime.0, Some(self.residues(&roots)));
        Ok(GaloisGroup { group, number, steps, prime, roots, repeated_roots: 0 })
    }

    /// Finds each factor's group, and then descends from the product of those.
    fn intransitive(
        &mut self,
        factors: &[Vec<IBig>],
        types: &[CycleTypes],
        roots: &mut Roots,
    ) -> Result<Vec<Step>> {
        let mut groups = factors
            .iter()
            .map(|factor| last_group(&[], factor.len() - 1))
            .collect::<Result<Vec<_>>>()?;
        let mut steps = vec![Step {
            group: direct_product(&groups)?,
            evidence: Evidence::Factors,
            is_proved: true,
        }];
        for (index, (factor, types)) in factors.iter().zip(types).enumerate() {
            let own = if types.is_giant() {
                giant(factor, types, self.control)?
            } else {
                // These roots have the same order as among those of all factors.
                let mut own =
                    Roots::new(&roots.extension, std::slice::from_ref(factor), self.control)?;
                Descent::new(&mut own, &mut self.budget, self.control).transitive(types)?
            };
            for step in own {
                groups[index] = step.group;
                steps.push(Step { group: direct_product(&groups)?, ..step });
            }
        }
        if factors.iter().filter(|factor| factor.len() > 2).count() > 1 {
            steps.extend(
                Descent::new(roots, &mut self.budget, self.control)
                    .subdirect(&direct_product(&groups)?)?,
            );
        }
        Ok(steps)
    }

    /// The roots of the polynomial that was given.
    fn residues(&self, roots: &Roots) -> Residues {
        let field = &roots.extension.field;
        let constant = |number: &IBig| field.integer(field.prime.residue(number) as i64);
        let (shift, scale) =
            (constant(&self.monic.shift), field.inverse(&constant(self.monic.scale.as_ibig())));
        let roots =
            roots.residues.iter().map(|root| field.mul(&field.add(root, &shift), &scale)).collect();
        Residues { modulus: field.modulus.clone(), roots }
    }
}

/// The descent for a group that contains the alternating group. It has one step or none.
fn giant(monic: &[IBig], types: &CycleTypes, control: &Control) -> Result<Vec<Step>> {
    let degree = monic.len() - 1;
    if degree < 3 || types.has_odd_element || !is_square(&discriminant(monic, control)?) {
        return Ok(Vec::new());
    }
    Ok(vec![Step {
        group: Group::parse(&format!("alternating:{degree}"))?,
        evidence: Evidence::Square,
        is_proved: true,
    }])
}

fn last_group(steps: &[Step], degree: usize) -> Result<Group> {
    steps.last().map_or_else(|| symmetric(degree), |step| Ok(step.group.clone()))
}

fn direct_product(groups: &[Group]) -> Result<Group> {
    let (degree, mut generators, mut first) =
        (groups.iter().map(Group::degree).sum(), Vec::<Perm>::new(), 0);
    for group in groups {
        for generator in group.generators() {
            let own = generator.images().map(|image| first + image);
            generators.push(perm(&Vec::from_iter(
                (0..first).chain(own).chain(first + group.degree()..degree),
            )));
        }
        first += group.degree();
    }
    Group::new(degree, generators)
}
