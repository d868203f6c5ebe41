//! The irreducible factors, by Zassenhaus's method: the roots of a factor are a union of Frobenius cycles.

use super::proof::integer_polynomial;
use super::traces::{Traces, vanishes};
use crate::group::action::Action;
use crate::group::term::Term;
use crate::invariant::circuit::Circuit;
use crate::numbers::integral::exact_quotient;
use crate::numbers::roots::{Roots, Tschirnhaus};
use dashu_int::IBig;
use orbitgen::{Control, Group, Result};

/// The factors of a monic polynomial with these roots, by increasing degree.
///
/// Unions of few cycles come first. Every factor passes the test of traces, so the first that is met has no smaller one
/// inside it. Each is confirmed by an exact division.
pub(crate) fn factors(
    polynomial: &[IBig],
    roots: &mut Roots,
    control: &Control,
) -> Result<Vec<Vec<IBig>>> {
    control.set_stage("factoring".into());
    let action = Action::new(
        &Group::new(roots.count(), Vec::new())?,
        vec![roots.frobenius.clone()],
        &Circuit::default(),
    );
    let mut traces = Traces::new(roots, &action, (0..roots.count()).collect(), 1, control)?.rough;
    let weighed = |cycle: Vec<usize>| {
        (traces.weight(Term::of_set(&cycle[..1])).wrapping_mul(cycle.len() as u128), cycle)
    };
    let mut cycles = Vec::from_iter(roots.frobenius.cycles().into_iter().map(weighed));
    let (mut rest, mut found, mut size) = (polynomial.to_vec(), Vec::new(), 1);
    'sizes: while 2 * size <= cycles.len() {
        for union in subsets(cycles.len(), size) {
            control.check()?;
            let members = || {
                cycles.iter().enumerate().filter(|each| union >> each.0 & 1 == 1).map(|each| each.1)
            };
            if !vanishes(members().fold(0, |sum, cycle| sum.wrapping_add(cycle.0))) {
                continue;
            }
            let leaders =
                Vec::from_iter(members().map(|cycle| (action.values[cycle.1[0]], cycle.1.len())));
            let factor = integer_polynomial(
                roots,
                &action.circuit,
                &leaders,
                &Tschirnhaus::identity(),
                control,
            )?;
            if let Some((factor, quotient)) = factor.and_then(|factor| {
                exact_quotient(&rest, &factor).map(|quotient| (factor, quotient))
            }) {
                found.push(factor);
                rest = quotient;
                cycles = cycles
                    .into_iter()
                    .enumerate()
                    .filter(|each| union >> each.0 & 1 == 0)
                    .map(|each| each.1)
                    .collect();
                continue 'sizes;
            }
        }
        size += 1;
    }
    found.push(rest);
    found.sort_by(|first, second| (first.len(), first).cmp(&(second.len(), second)));
    Ok(found)
}

/// The words of `count` bits with `size` ones. The next is found by moving the lowest run's top bit up, and the rest of
/// that run to the bottom.
fn subsets(count: usize, size: usize) -> impl Iterator<Item = u64> {
    let next = |&word: &u64| {
        let carried = word + (1 << word.trailing_zeros());
        Some(carried | (word ^ carried) >> (word.trailing_zeros() + 2))
    };
    std::iter::successors(Some((1 << size) - 1), next).take_while(move |word| word >> count == 0)
}
