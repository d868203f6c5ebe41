//! Parts of a list as data, for a coordinator that cuts once and hands them out.

use super::place::Frontier;
use super::vectors::{Order, Vectors};
use super::{Job, Purpose};
use crate::control::Control;
use crate::error::{Result, refuse};
use crate::limits;
use crate::plan::{Promise, Request};
use crate::walk::interval::Interval;
use crate::walk::output::Stored;
use crate::walk::{Task, Tree, cut, with_tree};
use std::sync::Arc;

/// Subtrees differ widely in size, so a part needs many.
const NODES_PER_PART: usize = 256;

impl Job {
    /// A job that is only cut, by a method that promises at least `promise` if that is given.
    fn for_cutting(vectors: &Vectors, promise: Option<Promise>, control: &Control) -> Result<Self> {
        let order = if vectors.is_any_form { Order::Any } else { Order::Lex };
        vectors.check_order(Order::Lex)?;
        let mut request =
            Request { is_part: true, limit: None, ..vectors.request(order, Purpose::List) };
        if let Some(wanted) = promise {
            (request.wanted, request.is_strict) = (wanted, true);
        }
        let source = vectors.source(&request, control)?;
        Ok(Self { vectors: vectors.clone(), order, purpose: Purpose::List, source })
    }

    fn split<T: Stored>(
        &self,
        tree: &Arc<dyn Tree<T>>,
        count: usize,
        control: &Control,
    ) -> Result<Vec<Task<T>>> {
        if !(1..=limits::PARTS).contains(&count) {
            refuse!(
                "a set is split into 1 to {} parts, not {count}; each can then be cut into shards",
                limits::PARTS
            );
        }
        let part = self.part(tree, control)?;
        let wanted = cut::affordable(&part.stack, NODES_PER_PART * count);
        let Task { sums, stack } =
            control.watch(|| Arc::clone(tree).refined(part, wanted, control))?;
        Ok(cut::deal(&stack, count).into_iter().map(|stack| Task { sums, stack }).collect())
    }
}

pub(crate) fn frontiers(
    vectors: &Vectors,
    count: usize,
    control: &Control,
) -> Result<Vec<Frontier>> {
    let job = Job::for_cutting(vectors, None, control)?;
    with_tree!(&job.source.tree, |tree| {
        let parts = job.split(tree, count, control)?;
        Ok(parts.iter().map(|part| Frontier::new(&vectors.problem, &job.source, part)).collect())
    })
}

pub(crate) fn split(
    vectors: &Vectors,
    count: usize,
    control: &Control,
) -> Result<Vec<Vec<Interval>>> {
    let job = Job::for_cutting(vectors, Some(Promise::Intervals), control)?;
    with_tree!(&job.source.tree, |tree| {
        let (parts, prefixes) =
            (job.split(tree, count, control)?, tree.prefixes().expect("it was promised"));
        Ok(parts.iter().map(|part| prefixes.intervals_of(&part.stack)).collect())
    })
}

pub(crate) fn intervals(vectors: &Vectors, control: &Control) -> Result<Option<Vec<Interval>>> {
    if !vectors.is_part() || !vectors.is_finite() {
        return Ok(None);
    }
    if !vectors.is_any_form && !Job::for_cutting(vectors, None, control)?.has_intervals() {
        // Such a method is only chosen for a short list, so each vector can be an interval.
        let alone = |mut prefix: Vec<u32>| {
            let last = prefix.pop().unwrap_or(0);
            Interval { prefix, low: last, high: last }
        };
        let whole = Vectors { after: None, ..vectors.clone() };
        let mut all = control
            .watch(|| Ok(Vec::from_iter(super::iter::iter(&whole, Order::Lex)?.map(alone))))?;
        all.reverse();
        return Ok(Some(all));
    }
    let job = Job::for_cutting(vectors, Some(Promise::Intervals), control)?;
    with_tree!(&job.source.tree, |tree| {
        Ok(Some(
            tree.prefixes().expect("it was promised").intervals_of(&job.part(tree, control)?.stack),
        ))
    })
}
