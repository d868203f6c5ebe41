//! The cycle index, written out. Counting does not need this: it works on the nested form.

use super::shape::{Placed, Shape};
use crate::control::Control;
use crate::error::{Result, past_limit};
use crate::group::Group;
use crate::limits;
use crate::numbers::partition_count;
use crate::sorting::Sorting;
use num_bigint::BigUint;
use num_integer::Integer;
use std::collections::BTreeMap;
use std::fmt;

/// Pairs of a cycle length and the number of such cycles, by increasing length.
type CycleType = Vec<(usize, usize)>;

/// The number of elements with each cycle type. It prints as a polynomial in `p1`, `p2`, ….
///
/// ```
/// let index = orbitgen::Group::parse("cyclic:4")?.cycle_index(&Default::default())?;
/// assert_eq!(index.to_string(), "1/4*p1^4 + 1/4*p2^2 + 1/2*p4");
/// # Ok::<(), orbitgen::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CycleIndex(BTreeMap<CycleType, BigUint>);

pub(crate) fn cycle_index(group: &Group, control: &Control) -> Result<CycleIndex> {
    let matters = &vec![true; group.degree() + 1];
    let task = Task { matters, most_terms: limits::CYCLE_INDEX_TERMS, control };
    CycleIndex::of(&Placed::of(group, control)?.shape, &task)
}

/// The cycle index without the cycles whose lengths do not matter. If a length matters, so must
/// its divisors.
pub(super) fn cycle_index_on(
    group: &Group,
    matters: &[bool],
    control: &Control,
) -> Result<CycleIndex> {
    let task = Task { matters, most_terms: limits::CLASSES, control };
    CycleIndex::of(&Placed::of(group, control)?.shape, &task)
}

struct Task<'a> {
    /// For each length, whether its cycles are kept.
    matters: &'a [bool],
    most_terms: usize,
    control: &'a Control,
}

impl Task<'_> {
    fn check(&self, terms: usize) -> Result<()> {
        if terms > self.most_terms {
            past_limit!(
                "the cycle index has more than {} terms, which is the limit",
                self.most_terms
            );
        }
        self.control.check()
    }
}

impl CycleIndex {
    /// Each cycle type, as pairs of a length and a number of cycles, with its number of elements.
    /// The identity comes first.
    pub fn terms(&self) -> Vec<(&[(usize, usize)], &BigUint)> {
        let mut terms: Vec<_> = self.0.iter().map(|(cycles, count)| (&cycles[..], count)).collect();
        terms.order_by_key(|(cycles, _)| {
            Vec::from_iter(cycles.iter().map(|&(length, count)| (length, std::cmp::Reverse(count))))
        });
        terms
    }

    fn constant(count: BigUint) -> Self {
        Self([(Vec::new(), count)].into())
    }

    fn order(&self) -> BigUint {
        self.0.values().sum()
    }

    /// Adds the elements that are one of `others` beside a cycle of `length` copies of `part`.
    fn add_cycle(
        &mut self,
        others: &Self,
        part: &Self,
        length: usize,
        ways: &BigUint,
        task: &Task<'_>,
    ) -> Result<()> {
        // Only the product of the copies' elements around the cycle shows in the type.
        let ways = ways * part.order().pow(length as u32 - 1);
        for (inner, count) in &part.0 {
            let count = count * &ways;
            for (cycles, others) in &others.0 {
                let mut cycles: CycleType = inner
                    .iter()
                    .map(|&(inner, count)| (inner * length, count))
                    .filter(|&(length, _)| task.matters[length])
                    .chain(cycles.iter().copied())
                    .collect();
                cycles.sort_unstable();
                cycles.dedup_by(|later, kept| {
                    (later.0 == kept.0).then(|| kept.1 += later.1).is_some()
                });
                *self.0.entry(cycles).or_default() += others * &count;
            }
            task.check(self.0.len())?;
        }
        Ok(())
    }

    fn with_cycle(&self, part: &Self, length: usize, task: &Task<'_>) -> Result<Self> {
        let mut product = Self::default();
        product.add_cycle(self, part, length, &1u8.into(), task).map(|()| product)
    }

    fn of(shape: &Shape, task: &Task<'_>) -> Result<Self> {
        let one = Self::constant(1u8.into());
        match shape {
            Shape::Point(_) => Ok(Self([(vec![(1, 1)], 1u8.into())].into())),
            Shape::Product(parts) => parts
                .iter()
                .try_fold(one, |product, part| product.with_cycle(&Self::of(part, task)?, 1, task)),
            Shape::Permuted { parts, types } => {
                let parts =
                    parts.iter().map(|part| Self::of(part, task)).collect::<Result<Vec<_>>>()?;
                let mut total = Self::default();
                for (cycles, count) in &types.types {
                    let mut each = cycles
                        .iter()
                        .flat_map(|cycles| std::iter::repeat_n(cycles, cycles.count.into()));
                    let term = each.try_fold(one.clone(), |term, cycles| {
                        term.with_cycle(
                            &parts[usize::from(cycles.orbit)],
                            cycles.length.into(),
                            task,
                        )
                    })?;
                    total.add_cycle(&term, &one, 1, count, task)?;
                }
                Ok(total)
            }
            Shape::Grid { .. } => unreachable!("only shapes for counting have grids"),
            &Shape::Giant { ref part, copies, is_alternating } => {
                let longest = task.matters[1..=copies].iter().take_while(|&&each| each).count();
                task.check(partition_count(longest) / (1 + usize::from(is_alternating)))?;
                let part = Self::of(part, task)?;
                // By the parity of the permutation of the copies, and the cycle through the first.
                let mut smaller = vec![[one, Self::default()]];
                for size in 1..=copies {
                    let (mut next, mut ways) =
                        ([Self::default(), Self::default()], BigUint::from(1u8));
                    for length in 1..=size {
                        for (parity, others) in smaller[size - length].iter().enumerate() {
                            next[usize::from(is_alternating) * (parity + length - 1) % 2]
                                .add_cycle(others, &part, length, &ways, task)?;
                        }
                        ways *= size - length;
                    }
                    smaller.push(next);
                }
                Ok(std::mem::take(&mut smaller[copies][0]))
            }
        }
    }
}

impl fmt::Display for CycleIndex {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order = self.order();
        for (index, (cycles, count)) in self.terms().into_iter().enumerate() {
            let common = count.gcd(&order);
            let coefficient =
                (*count != order).then(|| format!("{}/{}", count / &common, &order / &common));
            let power = |&(length, count): &(usize, usize)| {
                if count == 1 { format!("p{length}") } else { format!("p{length}^{count}") }
            };
            let factors: Vec<String> =
                coefficient.into_iter().chain(cycles.iter().map(power)).collect();
            write!(
                out,
                "{}{}",
                if index == 0 { "" } else { " + " },
                if factors.is_empty() { "1".into() } else { factors.join("*") }
            )?;
        }
        Ok(())
    }
}
