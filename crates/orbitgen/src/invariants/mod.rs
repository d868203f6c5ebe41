//! Rings of invariants in characteristic 0. `docs/invariants.md` says what is proved.

mod candidates;
mod diagram;
pub(crate) mod echelon;
pub(crate) mod emit;
mod evaluation;
pub(crate) mod evaluator;
mod fundamental;
pub(crate) mod generators;
mod ideal;
mod reduction;
mod roots;
mod secondaries;
mod spanning;

use crate::control::Control;
use crate::count::molien;
use crate::error::{Result, past_limit};
use crate::group::Group;
use crate::kernel::Kernel;
use crate::limits;
use crate::numbers::factorial;
use crate::setting::Setting::{Generators, Series};
use crate::sorting::Sorting;
use evaluation::{Points, fields};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use secondaries::{Secondaries, degree_of};

/// From this degree on, the alternating group's one secondary is of higher degree than every primary.
const LEAST_GIANT_DEGREE: usize = 5;

/// The ring of invariants, as a free module over the elementary symmetric polynomials.
/// A monomial is a canonical exponent vector, and stands for its orbit sum.
///
/// ```
/// let ring = orbitgen::Group::parse("cyclic:3")?.invariants(&Default::default())?;
/// assert_eq!(ring.irreducible(), [[2, 1, 0]]);
/// assert_eq!(ring.secondaries().collect::<Vec<_>>(), [&[][..], &[0]]);
/// # Ok::<(), orbitgen::Error>(())
/// ```
pub struct InvariantRing {
    group: Group,
    numerator: Vec<BigUint>,
    secondaries: Secondaries,
    /// `None` for symmetric and alternating groups, whose rings are classical.
    points: Option<Points>,
}

pub(crate) fn invariants(group: &Group, control: &Control) -> Result<InvariantRing> {
    let index = factorial(group.degree()) / group.order();
    if index > limits::SECONDARIES.into() {
        let digits = index.to_string();
        let count =
            if digits.len() > 60 { format!("about 10^{}", digits.len() - 1) } else { digits };
        past_limit!(
            "the group has {count} secondary invariants, and the limit is {}; {Series} gives the Hilbert series alone, and {Generators} the fundamental invariants",
            limits::SECONDARIES
        );
    }
    let numerator = molien::hilbert_numerator(group, control)?;
    let counts: Vec<usize> = numerator
        .iter()
        .map(|count| count.to_usize().expect("the counts add up to the index"))
        .collect();
    let mut ring = InvariantRing {
        group: group.clone(),
        numerator,
        secondaries: Secondaries::default(),
        points: None,
    };
    if counts.len() == 1 || index == 2u8.into() && group.degree() >= LEAST_GIANT_DEGREE {
        ring.secondaries.by_degree = vec![vec![Vec::new()]];
        if counts.len() > 1 {
            ring.secondaries.irreducible.push((0..group.degree() as u32).rev().collect());
            ring.secondaries.by_degree.push(vec![vec![0]]);
        }
        return Ok(ring);
    }
    let (points, mut fields) =
        (Points::new(group, control)?, fields(Kernel::chosen()?, group.degree()));
    ring.secondaries = control.install(|| {
        while let (Some(first), Some(second)) = (fields.next(), fields.next()) {
            // A basis modulo one prime is a basis. The second confirms that no irreducible is a product.
            let Some(found) = Secondaries::find(&points, first, &counts, None, control)? else {
                continue;
            };
            let last = found.irreducible.last().map_or(0, |monomial| degree_of(monomial));
            let again = Secondaries::find(
                &points,
                second,
                &counts[..=last],
                Some(&found.irreducible),
                control,
            )?;
            if again.is_some_and(|again| again.irreducible == found.irreducible) {
                return Ok(found);
            }
        }
        past_limit!("the degree is past the limit: there are not enough primes for it")
    })?;
    Ok(InvariantRing { points: Some(points), ..ring })
}

impl InvariantRing {
    /// The group.
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The number of secondaries of each degree: see [`Group::hilbert_numerator`].
    pub fn numerator(&self) -> &[BigUint] {
        &self.numerator
    }

    /// A minimal family of which all secondaries are products, by increasing degree.
    pub fn irreducible(&self) -> &[Vec<u32>] {
        &self.secondaries.irreducible
    }

    /// All n!/|G| secondaries by increasing degree, each as the indices of its irreducible factors.
    pub fn secondaries(&self) -> impl Iterator<Item = &[usize]> {
        self.secondaries.by_degree.iter().flatten().map(Vec::as_slice)
    }

    /// A minimal set of generators of the ring, by increasing degree.
    pub fn fundamental(&self, control: &Control) -> Result<Vec<Vec<u32>>> {
        let variables = self.group.degree();
        let mut generators = self.irreducible().to_vec();
        control.install(|| {
            for degree in 1..=variables {
                control
                    .set_stage(format!("fundamental invariants: degree {degree} of {variables}"));
                generators.extend(match &self.points {
                    Some(points) => {
                        fundamental::extra_generator(points, &self.secondaries, degree, control)?
                    }
                    None => {
                        Some((0..variables).map(|variable| u32::from(variable < degree)).collect())
                    }
                });
            }
            Ok(())
        })?;
        generators.order_by_key(|monomial| degree_of(monomial));
        Ok(generators)
    }
}
