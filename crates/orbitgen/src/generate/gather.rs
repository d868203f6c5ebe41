//! Graded order for tight conditions.
//!
//! Graded order walks once for each sum. Under tight conditions each of those walks costs nearly as
//! much as one for all sums, and there are few results. So one walk gathers them, and they are
//! sorted. Only if they turn out to be many does the list go sum by sum.

use super::batch::Batch;
use super::bookmark::{Bookmark, Stage};
use super::engine::Purpose;
use super::run::AnyRun;
use super::{Order, Vectors};
use crate::control::Control;
use crate::error::Result;
use crate::strategy::Strategy;
use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// A bookmark holds all that is gathered, so it must stay small.
const MOST_ENTRIES: usize = 1 << 20;
const BOOKMARK_INTERVAL: Duration = Duration::from_millis(200);

pub(super) enum Gathered {
    All(Vec<Vec<u32>>),
    TooMany,
    Stopped,
}

pub(super) fn applies(vectors: &Vectors, order: Order) -> bool {
    let domain = &vectors.domain;
    let is_under_way = vectors.bookmark.as_ref().map(|bookmark| bookmark.sum.is_none());
    let pays = || Strategy::Gathering.is_chosen(domain.sums.0 < domain.sums.1);
    order == Order::Graded
        && domain.is_solved()
        && domain.is_finite()
        && is_under_way.unwrap_or_else(pays)
}

fn rank(vector: &[u32]) -> (u64, Reverse<&[u32]>) {
    (vector.iter().map(|&entry| u64::from(entry)).sum(), Reverse(vector))
}

/// `reached` hears of the progress, and may stop it.
pub(super) fn gather(
    vectors: &Vectors,
    control: &Control,
    mut reached: impl FnMut(Bookmark) -> ControlFlow<()>,
) -> Result<Gathered> {
    Strategy::Gathering.ran();
    let mut found = vectors.bookmark.iter().flat_map(|each| each.found.clone()).collect::<Vec<_>>();
    let (mut ending, mut told, done) = (None, Instant::now(), control.done());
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
                control.go_back_to(done);
            }
            if ending.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    )?;
    found.retain(|vector| vectors.after.iter().all(|after| rank(vector) > rank(after)));
    found.sort_unstable_by(|first, second| rank(first).cmp(&rank(second)));
    Ok(ending.unwrap_or(Gathered::All(found)))
}
