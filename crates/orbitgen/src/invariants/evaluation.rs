//! Invariants as their values at the permutations of (1, ω, …, ωⁿ⁻¹), after Borie and Thiéry,
//! *An evaluation approach to computing invariants rings of permutation groups* (arXiv:1110.3849).
//!
//! There every elementary symmetric polynomial vanishes but the last, which is constant. An
//! invariant has one value on each orbit of points. A homogeneous one is only scaled when a point
//! is multiplied by ω, so one point from each orbit of both actions together is enough.

use super::diagram::Diagram;
use super::roots::{self, Logarithms, RootSums};
use crate::canon::any;
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::{Result, past_limit};
use crate::group::Group;
use crate::kernel::Kernel;
use crate::kernel::modular::{Field, LARGEST_PRIME, MOST_PRODUCTS};
use crate::limits;
use crate::numbers::is_prime;
use crate::perm::Perm;
use crate::run::iter;
use crate::run::vectors::Order;
use crate::setting::Setting::Series;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// Up to this stabiliser, going through the group is quicker than remembering the orbit.
const LARGEST_STABILIZER_REPEATED: u64 = 16;

/// A diagram is made if the group has this many elements for each of its edges, up to a limit.
const TERMS_FOR_A_DIAGRAM: usize = 8;
const MOST_EDGES: usize = 2_000_000;

/// The fields with a root of unity of this order, largest first.
pub(crate) fn fields(kernel: Kernel, order: usize) -> impl Iterator<Item = Field> {
    let step = order.max(1) as u64;
    let primes = (1..LARGEST_PRIME / step).rev().map(move |multiple| multiple * step + 1);
    primes
        .filter(|&prime| prime > limits::DEGREE as u64 && is_prime(prime))
        .map(move |prime| Field::new(kernel, prime))
}

pub(crate) struct Points {
    pub group: Group,
    pub count: usize,
    /// For each variable, its exponent of ω at each point.
    logarithms: Vec<Vec<u32>>,
    /// The same in bytes, for few variables.
    bytes: Option<Logarithms>,
    /// For a group that is far larger than it.
    diagram: Option<Diagram>,
}

impl Points {
    pub fn new(group: &Group, control: &Control) -> Result<Self> {
        let (degree, mut canonizer) = (group.degree(), group.canonizer()?);
        let mut points = Self {
            group: group.clone(),
            count: 0,
            logarithms: vec![Vec::new(); degree],
            bytes: None,
            diagram: None,
        };
        for point in iter::of(group, &Constraints::new().content(&vec![1; degree]), Order::Lex)? {
            control.check()?;
            let scaled = |shift: u32| {
                point
                    .iter()
                    .map(|logarithm| (logarithm + shift) % degree as u32)
                    .collect::<Vec<_>>()
            };
            if (1..degree as u32).all(|shift| canonizer.canonical(&scaled(shift)) <= point) {
                points
                    .logarithms
                    .iter_mut()
                    .zip(&point)
                    .for_each(|(all, &logarithm)| all.push(logarithm));
                points.count += 1;
            }
        }
        let fits = degree <= roots::LARGEST_ORDER && Strategy::RootBytes.is_chosen(true);
        let order = group.order().to_usize().unwrap_or(usize::MAX);
        let most_edges = if Strategy::Diagram.is_chosen(false) {
            MOST_EDGES
        } else {
            (order / TERMS_FOR_A_DIAGRAM).min(MOST_EDGES)
        };
        let diagram =
            if degree <= MOST_PRODUCTS { Diagram::new(group, most_edges, control)? } else { None };
        Ok(Self { bytes: fits.then(|| Logarithms::new(&points.logarithms)), diagram, ..points })
    }

    /// The plain twin of `roots`. `powers` are those of ω, far enough.
    fn add_term(&self, term: &[u32], powers: &[f64], sums: &mut [f64]) {
        for (point, sum) in sums.iter_mut().enumerate() {
            *sum += powers[term
                .iter()
                .zip(&self.logarithms)
                .map(|(power, all)| power * all[point])
                .sum::<u32>() as usize];
        }
    }

    /// The values of a monomial's orbit sum, up to one factor that is not 0, at all points and then
    /// at `extra`, if that is given.
    pub fn orbit_sum(
        &self,
        field: Field,
        monomial: &[u32],
        extra: Option<&[f64]>,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let size = any::orbit_size(&self.group, monomial)?;
        let pays = |diagram: &&Diagram| Strategy::Diagram.is_chosen(size > diagram.edges.into());
        let Some(diagram) = self.diagram.as_ref().filter(pays) else {
            return self.term_by_term(field, monomial, &size, extra, control);
        };
        let roots = field.roots_of_unity(monomial.len());
        let powers = Vec::from_iter(
            roots
                .iter()
                .copied()
                .cycle()
                .take(roots.len() * monomial.iter().max().map_or(0, |&top| top as usize) + 1),
        );
        let power = |variable: usize, exponent: u32, point: usize| match (
            self.logarithms[variable].get(point),
            extra,
        ) {
            (None, Some(extra)) => field.power(extra[variable], exponent.into()),
            (logarithm, _) => powers[(logarithm.unwrap_or(&0) * exponent) as usize],
        };
        control
            .check()
            .map(|()| diagram.group_sum(field, monomial, self.count + extra.iter().len(), power))
    }

    fn term_by_term(
        &self,
        field: Field,
        monomial: &[u32],
        size: &BigUint,
        extra: Option<&[f64]>,
        control: &Control,
    ) -> Result<Vec<f64>> {
        let degree = self.group.degree();
        let roots = field.roots_of_unity(degree);
        let monomial_degree = monomial.iter().sum::<u32>() as usize;
        let powers: Vec<f64> =
            roots.iter().copied().cycle().take(monomial_degree * degree + 1).collect();
        let (mut sums, mut at_extra) = (vec![0.0; self.count], 0.0);
        let mut quick =
            self.bytes.as_ref().map(|bytes| RootSums::new(bytes, field, &roots, monomial));
        let mut add = |image: &[u32]| {
            match &mut quick {
                Some(quick) => quick.add(image),
                None => self.add_term(image, &powers, &mut sums),
            }
            if let Some(extra) = extra.filter(|extra| {
                image.iter().zip(*extra).all(|(&power, &value)| power == 0 || value != 0.0)
            }) {
                at_extra += image.iter().zip(extra).fold(1.0, |product, (&power, &value)| {
                    field.reduce(product * field.power(value, power.into()))
                });
            }
        };
        let (order, limit) = (self.group.order(), limits::ORBIT_SUM_TERMS.into());
        let stored = size
            .to_usize()
            .zip(self.group.chain.without_twins().order().to_usize())
            .map(|(size, without_twins)| size.min(without_twins));
        let fits = *size <= limit
            && (*size <= self.group.expansion_limit().into()
                || stored.is_some_and(|stored| stored <= self.group.expansion_limit()));
        if order <= limit && (order <= size * LARGEST_STABILIZER_REPEATED || !fits) {
            let chain = &self.group.chain;
            let level = |level: &crate::group::chain::Level| {
                level
                    .orbit
                    .iter()
                    .map(|&target| chain.transversal(level.point, target.into()))
                    .collect()
            };
            for_each_element(
                &chain.levels.iter().map(level).collect::<Vec<_>>(),
                monomial,
                control,
                &mut add,
            )?;
        } else if fits {
            self.group.for_each_image(monomial, add);
        } else {
            past_limit!(
                "an orbit sum has {size} terms, which is past the limit; {Series} gives the Hilbert series without them"
            );
        }
        let mut sums = quick.map_or(sums, |quick| quick.finish(self.count));
        sums.extend(extra.map(|_| at_extra));
        Ok(sums.into_iter().map(|sum| field.reduce(sum)).collect())
    }
}

/// Visits the image of `vector` under every element.
fn for_each_element(
    levels: &[Vec<Perm>],
    vector: &[u32],
    control: &Control,
    visit: &mut dyn FnMut(&[u32]),
) -> Result<()> {
    let Some((level, deeper)) = levels.split_first() else {
        visit(vector);
        return control.check();
    };
    let mut image = vector.to_vec();
    for step in level {
        image.iter_mut().zip(step.images()).for_each(|(entry, source)| *entry = vector[source]);
        if deeper.is_empty() {
            visit(&image)
        } else {
            for_each_element(deeper, &image, control, visit)?
        }
    }
    control.check()
}
