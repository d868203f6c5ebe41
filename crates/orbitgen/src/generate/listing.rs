//! Listing a set of vectors: as an iterator, in batches, or on all cores.

use super::batch::{Batch, Entries};
use super::bookmark::Stage;
use super::engine::{Engine, Purpose};
use super::gather::{self, Gathered};
use super::interval::{self, Interval};
use super::proxy::Proxy;
use super::run::AnyRun;
use super::{Order, Vectors};
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::limits;
use crate::setting::Setting::{After, GradedOrder, LexOrder, MaxPart};
use std::ops::ControlFlow;

const GATHERED_BATCH: usize = 1024;

/// A lazy iterator over canonical vectors, from [`Vectors::iter`]. It uses the calling thread.
pub struct Iter {
    run: Option<AnyRun>,
    /// A set that may yet be gathered whole, in place of the run.
    to_gather: Option<(Vectors, Order)>,
    ready: std::vec::IntoIter<Vec<u32>>,
}

impl Iterator for Iter {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        if let Some((vectors, order)) = self.to_gather.take()
            && let Ok(Gathered::All(all)) =
                gather::gather(&vectors, order, &Control::new().with_threads(1), |_| {
                    ControlFlow::Continue(())
                })
        {
            (self.run, self.ready) = (None, all.into_iter());
        }
        while self.ready.len() == 0 {
            self.ready = self.run.as_mut()?.next_vectors()?.into_iter();
        }
        self.ready.next()
    }
}

/// The canonical vectors of `group` that satisfy `constraints`, one by one.
pub(crate) fn of(group: &Group, constraints: &Constraints, order: Order) -> Result<Iter> {
    iter(&super::vectors(group, constraints)?, order)
}

pub(crate) fn iter(vectors: &Vectors, order: Order) -> Result<Iter> {
    check_order(vectors, order)?;
    let to_gather = gather::applies(vectors, order).then(|| (vectors.clone(), order));
    let run = vectors.run_after_gathering(order, to_gather.is_some(), &Control::new())?;
    Ok(Iter { run: Some(run), to_gather, ready: Vec::new().into_iter() })
}

pub(crate) fn for_each_stage<R: Send>(
    vectors: &Vectors,
    order: Order,
    control: &Control,
    map: impl Fn(Batch<'_>) -> R + Sync,
    mut consume: impl FnMut(Stage<R>) -> ControlFlow<()>,
) -> Result<()> {
    check_order(vectors, order)?;
    let is_any_form = vectors.is_any_form && order == Order::Any;
    if let Some(proxy) = control.watch(|| Proxy::find(vectors, (!is_any_form).then_some(order)))? {
        let decoded = |batch: Batch<'_>| {
            map(Batch {
                group: &vectors.group,
                entries: Entries::Bytes(&proxy.decode(batch)),
                len: batch.len(),
                is_greatest: !is_any_form,
            })
        };
        let purpose = if is_any_form { Purpose::AnyForm } else { Purpose::List(order) };
        return AnyRun::new(&proxy.vectors, purpose, control)?.pipe(control, decoded, consume);
    }
    if is_any_form {
        return AnyRun::new(vectors, Purpose::AnyForm, control)?.pipe(control, map, consume);
    }
    let gathers = gather::applies(vectors, order);
    if gathers {
        match gather::gather(vectors, order, control, |place| consume(Stage::Reached(place)))? {
            Gathered::TooMany => {}
            Gathered::Stopped => return Ok(()),
            Gathered::All(all) => {
                let _ = all
                    .chunks(GATHERED_BATCH)
                    .try_for_each(|some| consume(Stage::Batch(vectors.as_batch(some, &map))));
                return Ok(());
            }
        }
    }
    vectors.run_after_gathering(order, gathers, control)?.pipe(control, map, consume)
}

fn batches_only<R>(
    mut consume: impl FnMut(R) -> ControlFlow<()>,
) -> impl FnMut(Stage<R>) -> ControlFlow<()> {
    move |stage| {
        if let Stage::Batch(value) = stage { consume(value) } else { ControlFlow::Continue(()) }
    }
}

pub(crate) fn for_each_batch<R: Send>(
    vectors: &Vectors,
    order: Order,
    control: &Control,
    map: impl Fn(Batch<'_>) -> R + Sync,
    consume: impl FnMut(R) -> ControlFlow<()>,
) -> Result<()> {
    for_each_stage(vectors, order, control, map, batches_only(consume))
}

pub(crate) fn map_reduce<R: Send>(
    vectors: &Vectors,
    control: &Control,
    map: impl Fn(Batch<'_>) -> R + Sync,
    mut reduce: impl FnMut(R, R) -> R,
) -> Result<Option<R>> {
    let mut total = None;
    for_each_batch(vectors, vectors.walking_order()?, control, map, |value| {
        total = Some(match total.take() {
            Some(total) => reduce(total, value),
            None => value,
        });
        ControlFlow::Continue(())
    })?;
    Ok(total)
}

pub(crate) fn count_by_walking(vectors: &Vectors, control: &Control) -> Result<u64> {
    let (order, mut count) = (vectors.walking_order()?, 0);
    let add = |more| {
        count += more;
        ControlFlow::Continue(())
    };
    check_order(vectors, order)?;
    let length = |batch: Batch<'_>| batch.len() as u64;
    if order == Order::Any {
        let proxy = control.watch(|| Proxy::find(vectors, None))?;
        let walked = proxy.as_ref().map_or(vectors, |proxy| &proxy.vectors);
        AnyRun::new(walked, Purpose::Count, control)?.pipe(control, length, batches_only(add))?;
    } else {
        for_each_batch(vectors, order, control, length, add)?;
    }
    Ok(count)
}

pub(crate) fn strategy(vectors: &Vectors) -> Result<String> {
    let test = Engine::new(vectors, Purpose::List(Order::Lex))?.tester.describe();
    Ok(if vectors.domain.is_solved() { test + " after propagation" } else { test })
}

pub(crate) fn check_order(vectors: &Vectors, order: Order) -> Result<()> {
    if order != Order::Graded {
        vectors.check_finite()?;
    }
    if order == Order::Any && vectors.after.is_some() {
        refuse!("{After} needs an order: use {GradedOrder} or {LexOrder}");
    }
    let first_sum = vectors.domain.sums.0.saturating_sub(vectors.domain.base_sum());
    if if vectors.is_finite() { vectors.domain.largest_entry() } else { first_sum }
        > u32::MAX.into()
    {
        past_limit!("the sum allows entries above {}, which is the limit; add {MaxPart}", u32::MAX);
    }
    Ok(())
}

pub(crate) fn intervals(vectors: &Vectors, control: &Control) -> Result<Option<Vec<Interval>>> {
    if !vectors.is_part() || !vectors.is_finite() {
        return Ok(None);
    }
    if vectors.domain.is_evidently_empty() {
        return Ok(Some(Vec::new()));
    }
    let engine = Engine::new(vectors, Purpose::List(Order::Lex))?;
    let roots = engine.roots(engine.shifted(vectors.domain.sums), control)?;
    Ok(Some(interval::from_stack(&roots, &engine.rules)))
}

pub(crate) fn split(
    vectors: &Vectors,
    count: usize,
    control: &Control,
) -> Result<Vec<Vec<Interval>>> {
    check_order(vectors, Order::Lex)?;
    if !(1..=limits::PARTS).contains(&count) {
        refuse!(
            "a set is split into 1 to {} parts, not {count}; each can then be cut into shards",
            limits::PARTS
        );
    }
    if vectors.domain.is_evidently_empty() {
        return Ok(vec![Vec::new(); count]);
    }
    let engine = Engine::new(vectors, Purpose::List(Order::Lex))?;
    let parts = engine.split(count, control)?;
    Ok(parts.iter().map(|roots| interval::from_stack(roots, &engine.rules)).collect())
}

impl Vectors {
    /// The quickest order for a walk to the end. What comes after a vector is meant in graded order.
    pub(crate) fn walking_order(&self) -> Result<Order> {
        let is_graded = self.after.is_some() || self.bookmark.is_some();
        self.check_finite().map(|()| if is_graded { Order::Graded } else { Order::Any })
    }

    /// A gathering that is given up takes its bookmark with it.
    fn run_after_gathering(
        &self,
        order: Order,
        gathers: bool,
        control: &Control,
    ) -> Result<AnyRun> {
        let bookmark = self.bookmark.clone().filter(|_| !gathers);
        AnyRun::new(&Self { bookmark, ..self.clone() }, Purpose::List(order), control)
    }

    fn as_batch<R>(&self, all: &[Vec<u32>], map: impl Fn(Batch<'_>) -> R) -> R {
        let words = all.concat();
        let bytes: Vec<u8> = words.iter().map(|&entry| entry as u8).collect();
        let entries =
            if self.entry_bytes() == 1 { Entries::Bytes(&bytes) } else { Entries::Words(&words) };
        map(Batch { group: &self.group, entries, len: all.len(), is_greatest: true })
    }
}
