//! Listing one vector at a time, on the calling thread.

use super::direct::Producer;
use super::sorted::{End, Pass};
use super::vectors::{Order, Vectors};
use super::{Job, Ordering, Purpose};
use crate::constraint::asked::Constraints;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::walk::with_tree;
use std::ops::ControlFlow;

const UNFAILING: &str = "only cancelling fails, and nobody has this control";

type Batches = Box<dyn Iterator<Item = Vec<Vec<u32>>> + Send>;

/// A lazy iterator over canonical vectors, from [`Vectors::iter`]. It uses the calling thread.
pub struct Iter(std::iter::Flatten<Batches>);

impl Iterator for Iter {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        self.0.next()
    }
}

/// The canonical vectors of `group` that satisfy `constraints`, one by one.
pub(crate) fn of(group: &Group, constraints: &Constraints, order: Order) -> Result<Iter> {
    iter(&Vectors::new(group, constraints)?, order)
}

pub(crate) fn iter(vectors: &Vectors, order: Order) -> Result<Iter> {
    let control = Control::new().with_threads(1);
    let job = Job::new(vectors, order, Purpose::List, &control)?;
    let batches = if job.ordering() == Ordering::AsWalked {
        as_walked(&job, control)?
    } else {
        sorted(job, control)?
    };
    Ok(Iter(batches.flatten()))
}

fn as_walked(job: &Job, control: Control) -> Result<Batches> {
    with_tree!(&job.source.tree, |tree| {
        let (run, mut tasks) = job.start(tree, &control)?;
        let (mut producer, mut current) = (Producer::new(run), tasks.next());
        Ok(Box::new(std::iter::from_fn(move || {
            while current.as_ref()?.stack.len() == 0 {
                current = tasks.next();
            }
            Some(
                producer
                    .next_batch(current.as_mut()?, &control)
                    .expect(UNFAILING)
                    .vectors()
                    .collect(),
            )
        })))
    })
}

fn sorted(job: Job, control: Control) -> Result<Batches> {
    // A frontier that does not fit is refused here, since the iterator can return no error.
    if job.vectors.frontier().is_some() {
        with_tree!(&job.source.tree, |tree| job.part(tree, &control).map(drop))?;
    }
    let (mut pass, mut walk, mut is_over) = (Pass::<u32>::new(&job), job.unsorted(), false);
    let next_pass = move || -> Option<Batches> {
        if std::mem::replace(&mut is_over, true) {
            return None;
        }
        let end = job
            .gather((&mut pass, &mut walk), &control, &mut |_| ControlFlow::Continue(()))
            .expect(UNFAILING);
        if end == End::GivenUp {
            return Some(as_walked(&job.sum_by_sum(), control.clone()).expect(UNFAILING));
        }
        let (found, degree) = (std::mem::take(&mut pass.found), job.vectors.problem.degree());
        let rows = (0..pass.count).map(move |row| vec![found[row * degree..][..degree].to_vec()]);
        is_over = end != End::Truncated;
        pass.begin_next();
        Some(Box::new(rows))
    };
    Ok(Box::new(std::iter::from_fn(next_pass).flatten()))
}
