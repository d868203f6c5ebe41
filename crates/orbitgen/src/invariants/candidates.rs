//! The order in which the monomials of one degree are tried as new invariants. All come in the end.

use crate::canon::canonizer::Canonizer;
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::Result;
use crate::group::{Group, families};
use crate::primitive::least_degree::refine;
use crate::random::Random;
use crate::run::iter;
use crate::run::vectors::Order;
use crate::sorting::Sorting;
use num_bigint::BigUint;

/// From this order on, an orbit sum costs more to evaluate than to test, so small orbits go first.
const LEAST_ORDER_TO_SORT: u32 = 2000;
const MONOMIALS_SORTED: usize = 4096;
/// After so many typical monomials, it is time for a few rare ones, sifted from so many.
const TYPICAL: usize = 128;
const RARE: usize = 64;
const MONOMIALS_SIFTED: usize = 4_000_000;

/// The canonical monomials of a degree: first those under the staircase, which nearly always suffice.
pub(super) fn candidates(
    group: &Group,
    degree: usize,
    control: &Control,
) -> Result<impl Iterator<Item = Vec<u32>> + use<>> {
    let of_degree = Constraints::new().sum(degree as u64);
    let under_staircase = || iter::of(group, &of_degree.clone().staircase(), Order::Lex);
    let (mut staircase, mut first, mut later, mut rare) =
        (under_staircase()?, Vec::new(), Vec::new(), None);
    if group.order() >= LEAST_ORDER_TO_SORT.into() {
        let mut canonizer = group.canonizer()?;
        first.extend(staircase.by_ref().take(MONOMIALS_SORTED));
        let cheap = small_then_random(&mut first, &group.order(), &mut canonizer);
        later = first.split_off(first.len().min(cheap + TYPICAL));
        let (all, group, control) = (under_staircase()?, group.clone(), control.clone());
        // They only come early, so they may be left out. An interruption shows at the next check.
        rare = Some(
            std::iter::once_with(move || rare_monomials(&group, all, &control).unwrap_or_default())
                .flatten(),
        );
    }
    let is_above = |monomial: &Vec<u32>| {
        monomial.iter().rev().zip(0..).any(|(&exponent, step)| exponent > step)
    };
    let above = iter::of(group, &of_degree, Order::Lex)?.filter(is_above);
    Ok(first
        .into_iter()
        .chain(rare.into_iter().flatten())
        .chain(later)
        .chain(staircase)
        .chain(above))
}

/// Like monomials fail alike. Once the small orbits have cost as much as a few typical ones, the
/// rest come in random order. Returns the number of the small ones.
fn small_then_random(
    monomials: &mut [Vec<u32>],
    order: &BigUint,
    canonizer: &mut Canonizer,
) -> usize {
    let mut size = |monomial: &Vec<u32>| order / canonizer.stabilizer_order(monomial);
    monomials.order_by_key(&mut size);
    let mut budget = monomials.get(monomials.len() / 2).map(&mut size).unwrap_or_default() * 4u8;
    let is_affordable = |size: &BigUint| (*size <= budget).then(|| budget -= size).is_some();
    let (cheap, mut random) =
        (monomials.iter().map(size).take_while(is_affordable).count(), Random::new(0));
    for index in cheap..monomials.len() {
        monomials.swap(index, cheap + random.below(index + 1 - cheap));
    }
    cheap
}

/// Most orbit sums are also those of a slightly larger group, and cannot give a discriminant. These
/// are not, for each group that a primitive invariant leaves on its way. Their exponents leave no
/// gap, since such monomials span the secondaries (Göbel).
fn rare_monomials(
    group: &Group,
    all: impl Iterator<Item = Vec<u32>>,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let is_special = |monomial: &Vec<u32>| {
        monomial.iter().all(|&each| each == 0 || monomial.contains(&(each - 1)))
    };
    let special = Vec::from_iter(all.take(MONOMIALS_SIFTED).filter(is_special));
    let (mut own, mut rare) = (group.canonizer()?, Vec::new());
    for (_, larger) in
        refine(group, &families::symmetric(group.degree())?, control)?.iter().rev().skip(1)
    {
        let (index, mut larger) = (larger.order() / group.order(), larger.canonizer()?);
        let mut splits = |monomial: &[u32]| {
            let canonical = larger.canonical(monomial);
            larger.stabilizer_order(&canonical) != own.stabilizer_order(monomial) * &index
        };
        rare.extend(special.iter().filter(|monomial| splits(monomial)).take(RARE).cloned());
        control.check()?;
    }
    Ok(rare)
}
