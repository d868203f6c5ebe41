//! Short lists that are found in a quicker way than their order allows, and then sorted.
//!
//! Graded order walks once for each sum. Under tight conditions each of those walks costs nearly as
//! much as one for all sums, and there are few results. So one walk gathers them, and they are
//! sorted. Only if they turn out to be many does the list go sum by sum.
//!
//! Likewise a few dense vectors are walked in the complement, and each is then made the greatest.

use super::batch::Batch;
use super::bookmark::{Bookmark, Stage};
use super::engine::Purpose;
use super::proxy::Proxy;
use super::run::AnyRun;
use super::{Order, Vectors};
use crate::canon::dense::Dense;
use crate::canon::form;
use crate::control::Control;
use crate::error::Result;
use crate::strategy::Strategy;
use rayon::prelude::*;
use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A bookmark holds all that is gathered, so it must stay small.
const MOST_ENTRIES: usize = 1 << 20;
const MOST_DENSE_ENTRIES: usize = 4 << 20;
const BOOKMARK_INTERVAL: Duration = Duration::from_millis(200);

pub(super) enum Gathered {
    All(Vec<Vec<u32>>),
    TooMany,
    Stopped,
}

pub(super) fn applies(vectors: &Vectors, order: Order) -> bool {
    let domain = &vectors.domain;
    if !domain.is_solved() {
        return Proxy::of_complement(vectors).is_ok_and(|dense| dense.is_some());
    }
    let is_under_way = vectors.bookmark.as_ref().map(|bookmark| bookmark.sum.is_none());
    let pays = || Strategy::Gathering.is_chosen(domain.sums.0 < domain.sums.1);
    order == Order::Graded && domain.is_finite() && is_under_way.unwrap_or_else(pays)
}

fn rank(vector: &[u32]) -> (u64, Reverse<&[u32]>) {
    (vector.iter().map(|&entry| u64::from(entry)).sum(), Reverse(vector))
}

/// `reached` hears of the progress, and may stop it.
pub(super) fn gather(
    vectors: &Vectors,
    order: Order,
    control: &Control,
    reached: impl FnMut(Bookmark) -> ControlFlow<()>,
) -> Result<Gathered> {
    let done = control.done();
    let mut gathered = match Proxy::of_complement(vectors)? {
        Some(dense) => gather_dense(vectors, &dense, control)?,
        None => gather_solutions(vectors, control, reached)?,
    };
    let compare = |first: &Vec<u32>, second: &Vec<u32>| {
        if order == Order::Graded { rank(first).cmp(&rank(second)) } else { second.cmp(first) }
    };
    if let Gathered::All(all) = &mut gathered {
        all.retain(|vector| vectors.after.iter().all(|after| compare(vector, after).is_gt()));
        all.sort_unstable_by(compare);
    } else {
        control.go_back_to(done);
    }
    Ok(gathered)
}

fn gather_dense(vectors: &Vectors, proxy: &Proxy, control: &Control) -> Result<Gathered> {
    let (degree, mut entries) = (vectors.domain.degree(), Vec::new());
    AnyRun::new(&proxy.vectors, Purpose::List(Order::Any), control)?.pipe(
        control,
        |batch| proxy.decode(batch),
        |stage| {
            if let Stage::Batch(more) = stage {
                entries.extend(more);
            }
            if entries.len() > MOST_DENSE_ENTRIES {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        },
    )?;
    if entries.len() > MOST_DENSE_ENTRIES {
        return Ok(Gathered::TooMany);
    }
    let (dense, has_failed) = (Dense::new(&vectors.group.chain), AtomicBool::new(false));
    let greatest = |vector: &[u8]| {
        let vector = Vec::from_iter(vector.iter().map(|&entry| u32::from(entry)));
        let top = vector.iter().copied().max().unwrap_or(0);
        control.check()?;
        control.watch(|| {
            let found =
                (!has_failed.load(Relaxed)).then(|| dense.canonical(&vector, top)).flatten();
            has_failed.fetch_or(found.is_none(), Relaxed);
            found.map_or_else(|| form::canonical(&vectors.group, &vector), Ok)
        })
    };
    control.install(|| entries.par_chunks(degree).map(greatest).collect()).map(Gathered::All)
}

fn gather_solutions(
    vectors: &Vectors,
    control: &Control,
    mut reached: impl FnMut(Bookmark) -> ControlFlow<()>,
) -> Result<Gathered> {
    Strategy::Gathering.ran();
    let mut found = vectors.bookmark.iter().flat_map(|each| each.found.clone()).collect::<Vec<_>>();
    let (mut ending, mut told) = (None, Instant::now());
    let run = AnyRun::new(
        &Vectors { after: None, ..vectors.clone() },
        Purpose::List(Order::Lex),
        control,
    )?;
    run.pipe(
        control,
        |batch: Batch<'_>| Vec::from_iter(batch.vectors()),
        |stage| {
            match stage {
                Stage::Batch(batch) => found.extend(batch),
                Stage::Reached(place) if told.elapsed() > BOOKMARK_INTERVAL => {
                    ending = reached(Bookmark { found: found.clone(), ..place })
                        .break_value()
                        .map(|()| Gathered::Stopped);
                    told = Instant::now();
                }
                Stage::Reached(_) => {}
            }
            if found.len() * (vectors.domain.degree() + 8) > MOST_ENTRIES {
                ending = Some(Gathered::TooMany);
            }
            if ending.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    )?;
    Ok(ending.unwrap_or(Gathered::All(found)))
}
