//! The values and gradients of orbit sums at real points, by one schedule of products that can also be written as code.

use crate::canon::any;
use crate::control::{Control, poll_at};
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::kernel::{Kernel, dispatch};
use crate::search::terms::{Term, sparse};
use rustc_hash::FxHashMap;

/// Points that are evaluated together.
const LANES: usize = 16;

/// The numbers that a schedule works on are in *slots*. Slot 0 holds 1, and slot i holds the variable xᵢ. Each later slot holds
/// the product of an earlier one and a variable.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub variables: usize,
    /// The two slots that each of the later ones is the product of.
    pub products: Vec<[u32; 2]>,
    /// For each result, its terms: a coefficient, and two slots to multiply.
    pub sums: Vec<Vec<(u32, [u32; 2])>>,
}

impl Schedule {
    fn new(variables: usize, polynomials: &[Vec<(u32, Term)>]) -> Self {
        let mut schedule = Self { variables, products: Vec::new(), sums: Vec::new() };
        let linear =
            (0..variables).map(|variable| (vec![(variable as u16, 1)], variable as u32 + 1));
        let mut slots = FxHashMap::from_iter(linear.chain([(Term::new(), 0)]));
        for terms in polynomials {
            let sum = terms
                .iter()
                .map(|(coefficient, term)| (*coefficient, schedule.factors(term, &mut slots)))
                .collect();
            schedule.sums.push(sum);
        }
        schedule
    }

    /// Two slots whose product is the monomial. A variable is taken out whose cofactor has a slot already, if there is one.
    /// Otherwise the last is taken out, and so on, and the cofactors get slots from the smallest up.
    fn factors(&mut self, term: &Term, slots: &mut FxHashMap<Term, u32>) -> [u32; 2] {
        poll_at(slots.len() as u64);
        let (mut missing, mut rest) = (Vec::new(), term.clone());
        let mut factors = loop {
            if let Some(&slot) = slots.get(&rest) {
                break [slot, 0];
            }
            let known = |place: usize| {
                Some([*slots.get(&lowered(&rest, place))?, u32::from(rest[place].0) + 1])
            };
            if let Some(factors) = (0..rest.len()).find_map(known) {
                break factors;
            }
            let (cofactor, variable) = (lowered(&rest, rest.len() - 1), rest[rest.len() - 1].0);
            missing.push((cofactor.clone(), u32::from(variable) + 1));
            rest = cofactor;
        };
        for (cofactor, variable) in missing.into_iter().rev() {
            self.products.push(factors);
            factors = [(self.variables + self.products.len()) as u32, variable];
            slots.insert(cofactor, factors[0]);
        }
        factors
    }

    fn run(
        &self,
        kernel: Kernel,
        points: &[f64],
        results: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        let (variables, width) = (self.variables, self.sums.len());
        if points.len() * width != results.len() * variables
            || !points.len().is_multiple_of(variables)
        {
            refuse!(
                "a point has {variables} coordinates and {width} results, but there are {} and {} numbers",
                points.len(),
                results.len()
            );
        }
        if results.is_empty() {
            return Ok(());
        }
        let mut slots = vec![[1.0; LANES]; 1 + variables + self.products.len()];
        for (points, results) in
            points.chunks(LANES * variables).zip(results.chunks_mut(LANES * width))
        {
            control.check()?;
            for (lane, point) in points.chunks(variables).enumerate() {
                slots[1..]
                    .iter_mut()
                    .zip(point)
                    .for_each(|(slot, &coordinate)| slot[lane] = coordinate);
            }
            dispatch!(kernel.level, |_simd| self.run_lanes(&mut slots, results));
        }
        Ok(())
    }

    /// On entry the variables' slots hold a point in each lane. `results` has a row for each lane that is in use.
    #[inline(always)]
    fn run_lanes(&self, slots: &mut [[f64; LANES]], results: &mut [f64]) {
        for (slot, &[left, right]) in (1 + self.variables..).zip(&self.products) {
            let (mut product, factor) = (slots[left as usize], slots[right as usize]);
            for lane in 0..LANES {
                product[lane] *= factor[lane];
            }
            slots[slot] = product;
        }
        for (column, terms) in self.sums.iter().enumerate() {
            let mut sum = [0.0; LANES];
            for &(coefficient, [left, right]) in terms {
                let (left, right) = (&slots[left as usize], &slots[right as usize]);
                for lane in 0..LANES {
                    sum[lane] += f64::from(coefficient) * left[lane] * right[lane];
                }
            }
            for (row, value) in results.chunks_mut(self.sums.len()).zip(sum) {
                row[column] = value;
            }
        }
    }
}

/// The monomial with one power less of its factor at `place`.
fn lowered(term: &Term, place: usize) -> Term {
    let mut lower = term.clone();
    lower[place].1 -= 1;
    lower.retain(|factor| factor.1 > 0);
    lower
}

/// Some orbit sums, prepared for their values and gradients at many points.
///
/// ```
/// use orbitgen::{Control, Group};
///
/// let (water, control) = (Group::parse("molecule:2,1")?, Control::new());
/// let evaluator = water.evaluator(water.fundamental_invariants(None, &control)?.monomials())?;
/// let mut values = [0.0; 3];
/// evaluator.values(&[1.5, 1.0, 2.0], &mut values, &control)?;
/// assert_eq!(values, [1.5, 3.0, 5.0]);
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Evaluator {
    pub(crate) values: Schedule,
    pub(crate) gradients: Schedule,
    pub(crate) kernel: Kernel,
}

impl Evaluator {
    pub(crate) fn new(group: &Group, monomials: &[Vec<u32>]) -> Result<Self> {
        let variables = group.degree();
        group.check_expansion(
            &monomials
                .iter()
                .map(|monomial| any::orbit_size(group, monomial))
                .sum::<Result<_>>()?,
        )?;
        let (mut sums, mut derivatives) = (Vec::new(), Vec::new());
        for monomial in monomials {
            let (mut terms, mut slopes) = (Vec::new(), vec![Vec::new(); variables]);
            group.for_each_image(monomial, |image| terms.push((1, sparse(image))));
            for (_, term) in &terms {
                for (place, &(variable, exponent)) in term.iter().enumerate() {
                    slopes[usize::from(variable)].push((exponent, lowered(term, place)));
                }
            }
            sums.push(terms);
            derivatives.extend(slopes);
        }
        Ok(Self {
            values: Schedule::new(variables, &sums),
            gradients: Schedule::new(variables, &derivatives),
            kernel: Kernel::chosen()?,
        })
    }

    /// `points` has the coordinates of one point after another. For each, `values` gets the value of each orbit sum.
    pub fn values(&self, points: &[f64], values: &mut [f64], control: &Control) -> Result<()> {
        self.values.run(self.kernel, points, values, control)
    }

    /// For each point, `jacobians` gets a row for each orbit sum, with its derivative by each variable.
    pub fn gradients(
        &self,
        points: &[f64],
        jacobians: &mut [f64],
        control: &Control,
    ) -> Result<()> {
        self.gradients.run(self.kernel, points, jacobians, control)
    }
}
