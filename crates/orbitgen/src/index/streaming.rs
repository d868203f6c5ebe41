//! A few ranks, from one walk that holds nothing. It ends at the last that is wanted, so the list may be infinite.

use crate::canon::form::{self, Representative};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::run::batch::Batch;
use crate::run::vectors::{Order, Vectors};
use crate::run::{Purpose, counting};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::ControlFlow;
use std::time::Duration;

const COUNTING_TIME: Duration = Duration::from_millis(500);

pub(super) fn past_the_end(rank: u64, length: impl Display) -> Error {
    Error::Input(format!(
        "there is no rank {rank}: the list has {length} vectors, and ranks count from 0"
    ))
}

/// An order that does not depend on the threads.
fn fixed(order: Order) -> Order {
    if order == Order::Any { Order::Lex } else { order }
}

pub(crate) fn ranks<V: AsRef<[u32]> + Sync>(
    vectors: &Vectors,
    order: Order,
    given: &[V],
    control: &Control,
) -> Result<Vec<Option<u64>>> {
    let (group, domain) = (vectors.group(), &vectors.problem.domain);
    vectors.check_order(fixed(order))?;
    given.iter().try_for_each(|vector| group.check_length(vector.as_ref()))?;
    let is_acted_on = |&row: &usize| group.symmetry.check(given[row].as_ref()).is_ok();
    let acted_on = Vec::from_iter((0..given.len()).filter(is_acted_on));
    let own = Vec::from_iter(acted_on.iter().map(|&row| given[row].as_ref()));
    let witnesses = form::witnesses(group, &own, Representative::Greatest, control)?;
    let (mut rows, mut ranks) =
        (FxHashMap::<Vec<u32>, Vec<usize>>::default(), vec![None; given.len()]);
    for (row, (witness, vector)) in acted_on.into_iter().zip(witnesses.iter().zip(own)) {
        let greatest = group.symmetry.apply(witness, vector);
        if control.watch(|| Ok(domain.contains(&greatest)))? {
            rows.entry(greatest).or_default().push(row);
        }
    }
    if rows.is_empty() {
        return Ok(ranks);
    }
    let sum = |vector: &[u32]| vector.iter().map(|&entry| u64::from(entry)).sum::<u64>();
    let last_sum = rows
        .keys()
        .map(|own| sum(own))
        .max()
        .filter(|_| order == Order::Graded)
        .unwrap_or(u64::MAX);
    let search = |batch: Batch<'_>| {
        let (mut entries, degree) = (Vec::new(), batch.degree());
        batch.entries().for_each(|entry| entries.push(entry));
        let found = (0..batch.len())
            .filter_map(|row| Some((row as u64, rows.get(&entries[row * degree..][..degree])?)));
        (Vec::from_iter(found), batch.len() as u64, sum(&entries[..degree]))
    };
    let (mut passed, mut missing) = (0, rows.len());
    vectors.walk(
        (fixed(order), Purpose::List),
        control,
        search,
        |(found, length, first_sum)| {
            for (place, rows) in &found {
                rows.iter().for_each(|&row| ranks[row] = Some(passed + place));
            }
            (passed, missing) = (passed + length, missing - found.len());
            // A vector of the set may be missing from a shard of it.
            if missing == 0 || first_sum > last_sum {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        },
    )?;
    Ok(ranks)
}

pub(crate) fn at_ranks(
    vectors: &Vectors,
    order: Order,
    ranks: &[u64],
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    vectors.check_order(fixed(order))?;
    let Some(&last) = ranks.iter().max() else { return Ok(Vec::new()) };
    if vectors.is_finite()
        && let Some(length) = counting::count_without_walking(vectors, COUNTING_TIME, control)?
        && length <= last.into()
    {
        return Err(past_the_end(last, length));
    }
    let (mut found, mut passed) =
        (BTreeMap::from_iter(ranks.iter().map(|&rank| (rank, Vec::new()))), 0);
    let degree = vectors.group().degree();
    let copy = |batch: Batch<'_>| {
        let mut entries = Vec::with_capacity(batch.len() * degree);
        batch.entries().for_each(|entry| entries.push(entry));
        (entries, batch.len() as u64)
    };
    vectors.expecting(last.saturating_add(1)).walk(
        (fixed(order), Purpose::List),
        control,
        copy,
        |(entries, length)| {
            for (rank, vector) in found.range_mut(passed..passed + length) {
                *vector = entries[(rank - passed) as usize * degree..][..degree].to_vec();
            }
            passed += length;
            if passed > last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    )?;
    if passed <= last {
        return Err(past_the_end(last, passed));
    }
    Ok(ranks.iter().map(|rank| found[rank].clone()).collect())
}
