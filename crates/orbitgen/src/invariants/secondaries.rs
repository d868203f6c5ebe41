//! Secondary invariants, degree by degree: products of what is known, then new orbit sums.

use super::candidates::candidates;
use super::echelon::{BATCH_ROWS, Echelon};
use super::evaluation::Points;
use crate::control::Control;
use crate::error::Result;
use crate::kernel::modular::Field;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// Indices of irreducible secondaries, increasing.
pub(crate) type Product = Vec<usize>;

#[derive(Default)]
pub(crate) struct Secondaries {
    /// Canonical monomials, by increasing degree.
    pub irreducible: Vec<Vec<u32>>,
    pub by_degree: Vec<Vec<Product>>,
}

pub(crate) fn degree_of(monomial: &[u32]) -> usize {
    monomial.iter().sum::<u32>() as usize
}

pub(crate) fn product_values(field: Field, product: &[usize], factors: &[Vec<f64>]) -> Vec<f64> {
    let mut values = factors[product[0]].clone();
    product[1..].iter().for_each(|&factor| field.multiply(&mut values, &factors[factor]));
    values
}

impl Secondaries {
    /// Finds `counts[d]` secondaries in each degree d. New irreducibles come from `given`, if there
    /// is such a list. `None` means that modulo this prime the rank falls short.
    pub fn find(
        points: &Points,
        field: Field,
        counts: &[usize],
        given: Option<&[Vec<u32>]>,
        control: &Control,
    ) -> Result<Option<Self>> {
        let variables = points.group.degree();
        // The last primary has a constant value, so degrees that agree modulo n share a row space.
        let mut spaces: Vec<Echelon> =
            (0..variables.min(counts.len())).map(|_| Echelon::new(field, points.count)).collect();
        spaces[0].extend(&[vec![1.0; points.count]], 1);
        let (mut found, mut values) =
            (Self { irreducible: Vec::new(), by_degree: vec![vec![Vec::new()]] }, Vec::new());
        for (degree, &count) in counts.iter().enumerate().skip(1) {
            let task = if given.is_some() {
                "checking with a second prime"
            } else {
                "secondary invariants"
            };
            control.set_stage(format!("{task}: degree {degree} of {}", counts.len() - 1));
            let space = &mut spaces[degree % variables];
            let (full, mut kept) = (space.rank + count, Vec::new());
            let mut products = found.products_of_degree(degree).filter(|_| count > 0);
            while space.rank < full
                && let batch = Vec::from_iter(
                    products.by_ref().take(BATCH_ROWS.min(2 * (full - space.rank) + 6)),
                )
                && !batch.is_empty()
            {
                control.check()?;
                let rows: Vec<Vec<f64>> =
                    batch.iter().map(|product| product_values(field, product, &values)).collect();
                kept.extend(
                    space.extend(&rows, full).into_iter().map(|index| batch[index].clone()),
                );
            }
            drop(products);
            let mut monomials: Box<dyn Iterator<Item = Vec<u32>>> = match given {
                _ if space.rank == full => Box::new(std::iter::empty()),
                Some(given) => {
                    Box::new(given.iter().filter(|monomial| degree_of(monomial) == degree).cloned())
                }
                None => Box::new(candidates(&points.group, degree, control)?),
            };
            while space.rank < full {
                let batch: Vec<Vec<u32>> =
                    monomials.by_ref().take(BATCH_ROWS.min(full - space.rank)).collect();
                if batch.is_empty() {
                    return Ok(None);
                }
                let mut rows = batch
                    .par_iter()
                    .map(|monomial| points.orbit_sum(field, monomial, None, control))
                    .collect::<Result<Vec<_>>>()?;
                for index in space.extend(&rows, full) {
                    kept.push(vec![values.len()]);
                    values.push(std::mem::take(&mut rows[index]));
                    found.irreducible.push(batch[index].clone());
                }
            }
            found.by_degree.push(kept);
        }
        Ok(Some(found))
    }

    /// The products worth trying, in the monomial order that compares the last factors first.
    /// A multiple of a product that depends on smaller ones does so too, so every divisor of a
    /// candidate must be a secondary.
    pub fn products_of_degree(&self, degree: usize) -> impl Iterator<Item = Product> {
        let known: FxHashSet<&[usize]> =
            self.by_degree.iter().flatten().map(Vec::as_slice).collect();
        let with_last = move |(last, monomial): (usize, &Vec<u32>)| {
            let starts = self.by_degree[degree - degree_of(monomial)]
                .iter()
                .take_while(move |start| start.last() <= Some(&last));
            starts.map(move |start| [start, &[last][..]].concat())
        };
        let has_known_divisors = move |product: &Product| {
            (0..product.len() - 1).all(|index| {
                known.contains(&[&product[..index], &product[index + 1..]].concat()[..])
            })
        };
        self.irreducible.iter().enumerate().flat_map(with_last).filter(has_known_divisors)
    }
}
