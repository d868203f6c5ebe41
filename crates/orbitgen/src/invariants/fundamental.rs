//! A minimal generating set of the ring.
//!
//! The irreducible secondaries are all needed. Beyond them, degree d needs one more generator
//! exactly when the primary e_d is no polynomial in the invariants of lower degree. At the point
//! made of the d-th roots of unity and zeros, every primary vanishes but e_d. With that point
//! added, evaluation is injective on the invariants of degree d modulo the lower primaries.

use super::echelon::{BATCH_ROWS, Echelon};
use super::evaluation::{Points, fields};
use super::secondaries::{Product, Secondaries, degree_of, product_values};
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::{Result, past_limit};
use crate::kernel::Kernel;
use crate::kernel::modular::Field;
use crate::run::iter;
use crate::run::vectors::Order;
use crate::setting::Setting::Fundamental;
use num_integer::Integer;
use std::collections::BTreeSet;

/// The squarefree orbit sum that stands in for the primary of this degree, if one is needed.
pub(crate) fn extra_generator(
    points: &Points,
    secondaries: &Secondaries,
    degree: usize,
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    let mut first_opinion = None;
    for field in fields(Kernel::chosen()?, points.group.degree().lcm(&degree)) {
        match (completion(points, secondaries, degree, field, control)?, first_opinion.take()) {
            // Full rank without it is a proof that none is needed.
            (Some(None), _) => return Ok(None),
            (Some(Some(_)), Some(confirmed)) => return Ok(Some(confirmed)),
            (opinion, earlier) => first_opinion = opinion.flatten().or(earlier),
        }
    }
    past_limit!("the degree is past the limit of {Fundamental}: there are not enough primes for it")
}

/// `None` if modulo this prime the rank falls short.
fn completion(
    points: &Points,
    secondaries: &Secondaries,
    degree: usize,
    field: Field,
    control: &Control,
) -> Result<Option<Option<Vec<u32>>>> {
    let mut extra = field.roots_of_unity(degree);
    extra.resize(points.group.degree(), 0.0);
    let evaluate = |monomial: &[u32]| points.orbit_sum(field, monomial, Some(&extra), control);
    let usable =
        secondaries.irreducible.iter().take_while(|monomial| degree_of(monomial) <= degree);
    let values = usable.map(|monomial| evaluate(monomial)).collect::<Result<Vec<_>>>()?;
    let of_degree = |degree: usize| secondaries.by_degree.get(degree).into_iter().flatten();
    let mut others = BTreeSet::new();
    for (factor, monomial) in secondaries.irreducible[..values.len()].iter().enumerate() {
        others.extend(of_degree(degree - degree_of(monomial)).map(|rest| {
            let mut product = [rest, &[factor][..]].concat();
            product.sort_unstable();
            product
        }));
    }
    of_degree(degree).for_each(|product| _ = others.remove(product));
    let products: Vec<&Product> = of_degree(degree).chain(&others).collect();
    let (mut space, full) = (Echelon::new(field, points.count + 1), of_degree(degree).count() + 1);
    for batch in products.chunks(BATCH_ROWS) {
        control.check()?;
        space.extend(
            &batch
                .iter()
                .map(|product| product_values(field, product, &values))
                .collect::<Vec<_>>(),
            full,
        );
        if space.rank == full {
            return Ok(Some(None));
        }
    }
    if space.rank + 1 == full {
        // The primary is the sum of these orbit sums.
        for monomial in
            iter::of(&points.group, &Constraints::new().max_part(1).sum(degree as u64), Order::Lex)?
        {
            if !space.extend(&[evaluate(&monomial)?], full).is_empty() {
                return Ok(Some(Some(monomial)));
            }
        }
    }
    Ok(None)
}
