//! A minimal set of generators, without the secondaries.
//!
//! Two methods suit opposite groups. Under a small group, little is left of the polynomial ring
//! modulo the invariants (`ideal`), and its vanishing proves the list complete. Under a large group
//! the invariants themselves are few (`spanning`).

use super::evaluation::fields;
use super::ideal::{self, Ending};
use super::secondaries::degree_of;
use super::spanning;
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::count::shape::direct_factors;
use crate::error::{Result, past_limit};
use crate::group::{Group, families};
use crate::kernel::Kernel;
use crate::kernel::modular::Field;
use crate::limits;
use crate::numbers::factorial;
use crate::run::counting;
use crate::run::vectors::Vectors;
use crate::setting::Setting::MaxDegree;
use crate::sorting::Sorting;
use crate::strategy::Strategy;
use num_traits::ToPrimitive;

/// Up to this dimension, elimination takes about a second.
const EASY_DIMENSION: usize = 2000;
/// Terms in a matrix of the ideal, where spanning is easy, and where the secondaries are few.
const TERMS_BESIDE_SPANNING: usize = 1 << 20;
const TERMS_BESIDE_SECONDARIES: usize = 4 << 20;
const FEW_SECONDARIES: u32 = 10_000;

/// Generators of a ring of invariants, of which none can be left out.
///
/// ```
/// let graphs = orbitgen::Group::parse("graphs:4")?;
/// let generators = graphs.fundamental_invariants(None, &Default::default())?;
/// assert_eq!((generators.monomials().len(), generators.is_complete()), (9, true));
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GeneratingSet {
    monomials: Vec<Vec<u32>>,
    is_complete: bool,
}

impl GeneratingSet {
    /// Canonical exponent vectors, by increasing degree. Each stands for its orbit sum.
    pub fn monomials(&self) -> &[Vec<u32>] {
        &self.monomials
    }

    /// Whether they are proved to generate the whole ring.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }
}

struct Task<'a> {
    group: &'a Group,
    /// The greatest degree that is sought.
    top: usize,
    control: &'a Control,
}

pub(crate) fn generators(
    group: &Group,
    max_degree: Option<usize>,
    control: &Control,
) -> Result<GeneratingSet> {
    if let Some(factors) = direct_factors(group)?.filter(|factors| factors.len() > 1) {
        return of_product(group.degree(), &factors, max_degree, control);
    }
    // The bounds of Noether and of Göbel.
    let variables = group.degree();
    let bound = group
        .order()
        .to_usize()
        .unwrap_or(usize::MAX)
        .min(variables.max(variables * variables.saturating_sub(1) / 2));
    let task = Task { group, top: max_degree.unwrap_or(bound).min(bound), control };
    let mut found = control.install(|| control.watch(|| task.run()))?;
    found.is_complete |= task.top == bound;
    Ok(found)
}

/// The ring of a direct product is the tensor product of its factors' rings, so its generators are
/// theirs, and the variables that no factor moves.
fn of_product(
    variables: usize,
    factors: &[(Vec<usize>, Group)],
    max_degree: Option<usize>,
    control: &Control,
) -> Result<GeneratingSet> {
    let is_fixed = |point: &usize| factors.iter().all(|(points, _)| !points.contains(point));
    let fixed = Vec::from_iter((0..variables).filter(is_fixed));
    let mut whole = GeneratingSet { monomials: Vec::new(), is_complete: true };
    let unmoved = fixed.iter().map(|&point| Ok((vec![point], families::trivial(1)?)));
    for (points, factor) in factors.iter().chain(&unmoved.collect::<Result<Vec<_>>>()?) {
        let own = generators(factor, max_degree, control)?;
        whole.is_complete &= own.is_complete;
        for exponents in own.monomials {
            let mut monomial = vec![0; variables];
            points.iter().zip(exponents).for_each(|(&point, exponent)| monomial[point] = exponent);
            whole.monomials.push(monomial);
        }
    }
    whole
        .monomials
        .order_by(|first, second| degree_of(first).cmp(&degree_of(second)).then(second.cmp(first)));
    Ok(whole)
}

impl Task<'_> {
    fn run(&self) -> Result<GeneratingSet> {
        let index = factorial(self.group.degree()) / self.group.order();
        if index <= 2u8.into() {
            return self.by_secondaries();
        }
        let dimension = self.dimension(self.top).unwrap_or(usize::MAX);
        let most_terms = match dimension {
            ..=EASY_DIMENSION => TERMS_BESIDE_SPANNING,
            _ if index <= FEW_SECONDARIES.into() => TERMS_BESIDE_SECONDARIES,
            _ => limits::IDEAL_TERMS,
        };
        let most_terms = if Strategy::Ideal.is_chosen(true) { most_terms } else { 0 };
        let mut fields = fields(Kernel::chosen()?, 1);
        while let (Some(first), Some(second)) = (fields.next(), fields.next()) {
            let found = match ideal::generators(
                self.group,
                first,
                self.top,
                most_terms,
                self.control,
            )? {
                (monomials, Ending::Complete) => GeneratingSet { monomials, is_complete: true },
                (monomials, Ending::AtTheTop) => GeneratingSet { monomials, is_complete: false },
                _ if dimension > EASY_DIMENSION && index <= limits::SECONDARIES.into() => {
                    return self.by_secondaries();
                }
                _ if dimension <= limits::INVARIANT_DIMENSION => {
                    match self.by_spanning(first, self.top)? {
                        Some(monomials) => GeneratingSet { monomials, is_complete: false },
                        None => continue,
                    }
                }
                (_, Ending::TooLarge { degree }) => {
                    let is_within = |&top: &usize| {
                        self.dimension(top).is_some_and(|size| size <= limits::INVARIANT_DIMENSION)
                    };
                    let reach =
                        (degree..self.top).take_while(is_within).last().unwrap_or(degree - 1);
                    past_limit!(
                        "the generators are past the limit above degree {reach}: give {MaxDegree} {reach}, or less"
                    )
                }
            };
            if self.is_confirmed(&found.monomials, second, most_terms)? {
                return Ok(found);
            }
        }
        past_limit!("the ring is past the limit: there are not enough primes for it")
    }

    /// Of the invariants of one degree.
    fn dimension(&self, degree: usize) -> Option<usize> {
        let monomials = Vectors::new(self.group, &Constraints::new().sum(degree as u64)).ok()?;
        // A lower bound saves counting what is plainly too large.
        let all =
            crate::numbers::binomial((degree + self.group.degree() - 1) as u64, degree as u64);
        if self.group.order() * limits::INVARIANT_DIMENSION < all.into() {
            return None;
        }
        counting::count(&monomials, self.control).ok()?.to_usize()
    }

    fn by_spanning(&self, field: Field, top: usize) -> Result<Option<Vec<Vec<u32>>>> {
        let dimensions: Option<Vec<usize>> =
            (0..=top).map(|degree| self.dimension(degree)).collect();
        self.control.check()?;
        dimensions
            .map_or(Ok(None), |all| spanning::generators(self.group, field, &all, self.control))
    }

    fn by_secondaries(&self) -> Result<GeneratingSet> {
        let mut monomials =
            super::invariants(self.group, self.control)?.fundamental(self.control)?;
        let is_complete = monomials.iter().all(|each| degree_of(each) <= self.top);
        monomials.retain(|each| degree_of(each) <= self.top);
        Ok(GeneratingSet { monomials, is_complete })
    }

    /// A rank can fall modulo a prime, and then one generator too many is kept. So a second prime
    /// must find as many in each degree.
    fn is_confirmed(
        &self,
        monomials: &[Vec<u32>],
        field: Field,
        most_terms: usize,
    ) -> Result<bool> {
        let top = monomials.last().map_or(0, |last| degree_of(last));
        let is_easy = self.dimension(top).is_some_and(|size| size <= EASY_DIMENSION);
        let again = match is_easy {
            true => None,
            false => Some(ideal::generators(self.group, field, top, most_terms, self.control)?),
        };
        let again = match again {
            None | Some((_, Ending::TooLarge { .. })) => self.by_spanning(field, top)?,
            Some((again, _)) => Some(again),
        };
        let degrees = |all: &[Vec<u32>]| Vec::from_iter(all.iter().map(|each| degree_of(each)));
        Ok(again.is_some_and(|again| degrees(&again) == degrees(monomials)))
    }
}
