//! Generators by ranks. In each degree, Molien's series gives the dimension, products of earlier
//! generators span a part, and orbit sums fill the rest. Invariants are their values at random points.

use super::candidates::candidates;
use super::echelon::{BATCH_ROWS, Echelon};
use super::secondaries::{Secondaries, product_values};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::kernel::modular::Field;
use crate::random::Random;
use rayon::prelude::*;

/// With this many more points than dimensions, they all but surely tell all invariants apart.
const SPARE_POINTS: usize = 4;

/// For each variable and each exponent, the values at the points.
struct Powers(Vec<Vec<Vec<f64>>>);

impl Powers {
    fn new(field: Field, variables: usize, points: usize, top: usize) -> Self {
        let mut random = Random::new(field.prime);
        let mut powers = |_| {
            let values = Vec::from_iter(
                (0..points).map(|_| field.reduce(random.below(field.prime as usize) as f64)),
            );
            let next = |power: &Vec<f64>| {
                Some(Vec::from_iter(
                    power.iter().zip(&values).map(|(power, value)| field.reduce(power * value)),
                ))
            };
            std::iter::successors(Some(vec![1.0; points]), next).take(top + 1).collect()
        };
        Self((0..variables).map(&mut powers).collect())
    }

    fn orbit_sum(
        &self,
        group: &Group,
        field: Field,
        monomial: &[u32],
        control: &Control,
    ) -> Result<Vec<f64>> {
        group.check_expansion(&crate::canon::any::orbit_size(group, monomial)?)?;
        let (mut sums, mut term) = (vec![0.0; self.0[0][0].len()], Vec::new());
        control.watch(|| {
            group.for_each_image(monomial, |image| {
                let mut factors = image
                    .iter()
                    .zip(&self.0)
                    .filter(|(power, _)| **power > 0)
                    .map(|(&power, all)| &all[power as usize]);
                term.clone_from(factors.next().unwrap_or(&self.0[0][0]));
                factors.for_each(|factor| field.multiply(&mut term, factor));
                sums.iter_mut().zip(&term).for_each(|(sum, term)| *sum += term);
            });
            Ok(())
        })?;
        Ok(sums.into_iter().map(|sum| field.reduce(sum)).collect())
    }
}

/// `dimensions` has those of the degrees from 0 on. `None` if modulo this prime a rank falls short.
pub(super) fn generators(
    group: &Group,
    field: Field,
    dimensions: &[usize],
    control: &Control,
) -> Result<Option<Vec<Vec<u32>>>> {
    let (top, points) =
        (dimensions.len() - 1, dimensions.iter().max().unwrap_or(&0) + SPARE_POINTS);
    let powers = Powers::new(field, group.degree(), points, top);
    let (mut found, mut values) =
        (Secondaries { irreducible: Vec::new(), by_degree: vec![vec![Vec::new()]] }, Vec::new());
    for (degree, &full) in dimensions.iter().enumerate().skip(1) {
        control.set_stage(format!(
            "generators: degree {degree} of {top}, with {} so far",
            values.len()
        ));
        let (mut space, mut kept) = (Echelon::new(field, full + SPARE_POINTS), Vec::new());
        let mut products = found.products_of_degree(degree);
        while space.rank < full
            && let batch = Vec::from_iter(products.by_ref().take(BATCH_ROWS))
            && !batch.is_empty()
        {
            control.check()?;
            let rows =
                Vec::from_iter(batch.iter().map(|product| product_values(field, product, &values)));
            kept.extend(space.extend(&rows, full).into_iter().map(|index| batch[index].clone()));
        }
        drop(products);
        let mut monomials = candidates(group, degree, control)?;
        while space.rank < full {
            let batch =
                Vec::from_iter(monomials.by_ref().take(BATCH_ROWS.min(2 * (full - space.rank))));
            if batch.is_empty() {
                return Ok(None);
            }
            let rows =
                batch.par_iter().map(|monomial| powers.orbit_sum(group, field, monomial, control));
            let mut rows = rows.collect::<Result<Vec<_>>>()?;
            for index in space.extend(&rows, full) {
                kept.push(vec![values.len()]);
                values.push(std::mem::take(&mut rows[index]));
                found.irreducible.push(batch[index].clone());
            }
        }
        found.by_degree.push(kept);
    }
    Ok(Some(found.irreducible))
}
