//! Counting one content with many values. Its generating function would have a variable for each,
//! but only one coefficient is wanted: the ways to share out each element's cycles.

use super::cycle_index::CycleIndex;
use crate::control::Control;
use crate::error::Result;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

/// The ways to reach each list of numbers of cycles that have no value yet.
pub(super) type Ways = FxHashMap<Vec<usize>, BigUint>;

/// The orbits of vectors in which the values occur `counts` times.
pub(crate) fn orbits_with_content(
    index: &CycleIndex,
    counts: &[usize],
    control: &Control,
) -> Result<BigUint> {
    let (mut total, mut order, mut counts) = (BigUint::ZERO, BigUint::ZERO, counts.to_vec());
    counts.sort_unstable();
    // The most frequent value takes the cycles that are left.
    counts.pop();
    for (cycles, elements) in index.terms() {
        let mut ways =
            Ways::from_iter([(cycles.iter().map(|&(_, count)| count).collect(), elements.clone())]);
        for &count in &counts {
            control.check()?;
            let mut next = Ways::default();
            ways.into_iter()
                .for_each(|(mut left, weight)| choose(cycles, &mut left, count, weight, &mut next));
            ways = next;
        }
        total += ways.values().sum::<BigUint>();
        order += elements;
    }
    Ok(total / order)
}

/// Gives `points` points one value, from the cycles that are `left` of the kinds `cycles`.
pub(super) fn choose(
    cycles: &[(usize, usize)],
    left: &mut [usize],
    points: usize,
    mut weight: BigUint,
    next: &mut Ways,
) {
    let Some((&(length, _), shorter)) = cycles.split_last() else {
        return *next.entry(left.to_vec()).or_default() += weight;
    };
    let (kind, available) = (shorter.len(), left[shorter.len()]);
    let room: usize = shorter.iter().zip(&*left).map(|(&(length, _), count)| length * count).sum();
    for taken in 0..=available.min(points / length) {
        if points - taken * length <= room {
            left[kind] = available - taken;
            choose(shorter, left, points - taken * length, weight.clone(), next);
        }
        weight = weight * (available - taken) / (taken + 1);
    }
    left[kind] = available;
}
