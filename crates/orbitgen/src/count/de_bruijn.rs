//! Counting under independent groups on the positions and the values, by de Bruijn's theorem.
//!
//! A cycle of k positions can start with any value that the k-th power of the renaming fixes. So for
//! each cycle type on the values, the cycle index of the positions is evaluated at those numbers,
//! here on its nested form.

use super::cycle_index::cycle_index_on;
use super::shape::{Placed, Shape};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use rustc_hash::{FxHashMap, FxHashSet};

/// The orbits of all vectors whose entries are the points of `values`.
pub(super) fn count(positions: &Group, values: &Group, control: &Control) -> Result<BigUint> {
    let (placed, mut total) = (Placed::for_counting(positions, control)?, BigInt::ZERO);
    let mut powers = FxHashSet::default();
    add_powers(&placed.shape, 1, &mut FxHashSet::default(), &mut powers);
    // A cycle of values whose length divides none of the powers is never fixed.
    let matters = Vec::from_iter(
        (0..=values.degree())
            .map(|length| powers.iter().any(|power| usize::is_multiple_of(*power, length))),
    );
    for (cycles, elements) in cycle_index_on(values, &matters, control)?.terms() {
        control.check()?;
        let mut fixed = Fixed { cycles, known: FxHashMap::default() };
        total += fixed.orbits(&placed.shape, 1) * BigInt::from(elements.clone());
    }
    Ok(total.magnitude() / values.order())
}

/// Collects the lengths of the cycles on positions, for a shape that lies on a cycle of `power` parts.
fn add_powers(
    shape: &Shape,
    power: usize,
    seen: &mut FxHashSet<(*const Shape, usize)>,
    powers: &mut FxHashSet<usize>,
) {
    if !seen.insert((shape, power)) {
        return;
    }
    let mut add = |part: &Shape, length: usize| add_powers(part, power * length, seen, powers);
    match shape {
        Shape::Point(_) => _ = powers.insert(power),
        Shape::Product(parts) => parts.iter().for_each(|part| add(part, 1)),
        Shape::Giant { part, copies, .. } => (1..=*copies).for_each(|length| add(part, length)),
        Shape::Permuted { parts, types } => {
            for alike in types.types.iter().flat_map(|(cycles, _)| cycles) {
                add(&parts[usize::from(alike.orbit)], alike.length.into());
            }
        }
        Shape::Grid { part, rows, columns } => {
            for alike in rows.types.iter().flat_map(|(cycles, _)| cycles) {
                (1..=*columns).for_each(|length| add(part, length.lcm(&alike.length.into())));
            }
        }
    }
}

/// The orbits of a shape that the powers of one renaming fix.
struct Fixed<'a> {
    cycles: &'a [(usize, usize)],
    known: FxHashMap<(*const Shape, usize), BigInt>,
}

impl Fixed<'_> {
    fn orbits(&mut self, shape: &Shape, power: usize) -> BigInt {
        if let Some(known) = self.known.get(&(shape as _, power)) {
            return known.clone();
        }
        let count = match shape {
            Shape::Point(_) => {
                let returning =
                    self.cycles.iter().filter(|(length, _)| usize::is_multiple_of(power, *length));
                return returning.map(|(length, count)| length * count).sum::<usize>().into();
            }
            Shape::Product(parts) => parts.iter().map(|part| self.orbits(part, power)).product(),
            Shape::Permuted { parts, types } => {
                let mut total = BigInt::ZERO;
                for (cycles, elements) in &types.types {
                    let each = cycles.iter().map(|alike| {
                        let part = &parts[usize::from(alike.orbit)];
                        self.orbits(part, power * usize::from(alike.length)).pow(alike.count.into())
                    });
                    total += each.product::<BigInt>() * BigInt::from(elements.clone());
                }
                total / BigInt::from(types.group.order())
            }
            Shape::Grid { part, rows, columns } => {
                let mut total = BigInt::ZERO;
                for (cycles, elements) in &rows.types {
                    let sums = Vec::from_iter((1..=*columns).map(|length| {
                        let each = cycles.iter().map(|alike| {
                            let (common, cells) = length.gcd_lcm(&alike.length.into());
                            self.orbits(part, power * cells)
                                .pow(common as u32 * u32::from(alike.count))
                        });
                        each.product::<BigInt>()
                    }));
                    total += selections(&sums, 1) * BigInt::from(elements.clone());
                }
                total / BigInt::from(rows.group.order())
            }
            Shape::Giant { part, copies, is_alternating } => {
                let sums =
                    Vec::from_iter((1..=*copies).map(|length| self.orbits(part, power * length)));
                selections(&sums, 1)
                    + if *is_alternating { selections(&sums, -1) } else { 0.into() }
            }
        };
        self.known.insert((shape, power), count.clone());
        count
    }
}

/// Newton's identities on these power sums: for multisets, or with the sign −1 for sets.
fn selections(sums: &[BigInt], sign: i8) -> BigInt {
    let mut all = vec![BigInt::from(1)];
    for size in 1..=sums.len() {
        crate::control::poll();
        let terms = sums.iter().zip(all.iter().rev()).zip([1, sign].into_iter().cycle());
        all.push(terms.map(|((sum, smaller), sign)| sum * smaller * sign).sum::<BigInt>() / size);
    }
    all.swap_remove(sums.len())
}
