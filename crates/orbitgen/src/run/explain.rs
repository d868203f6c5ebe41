//! Telling how a list would be made, and what it would take.

use super::vectors::{Order, Vectors};
use super::{Job, Ordering, Purpose};
use crate::control::{Control, Forecast};
use crate::count;
use crate::error::{Error, Result};
use crate::plan::forecast::forecast;
use crate::plan::{self, Promise};
use crate::walk::with_tree;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::time::Duration;

/// In nanoseconds. With the planner's own race, a plan then takes at most about two seconds.
const EFFORT: u64 = 1_000_000_000;

/// How a list would be made, from [`Vectors::plan`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The names of all methods that could make it, the chosen one first. They may change between releases.
    pub methods: Vec<String>,
    /// The name of each other method, and why it could not.
    pub declined: Vec<(String, String)>,
    /// How the chosen one would run, in words.
    pub description: String,
    /// What it would take.
    pub forecast: Forecast,
}

impl Job {
    pub(crate) fn description(&self) -> String {
        let mut words = self.source.description();
        if self.source.promise == Promise::Greatest && self.source.name() != "lines" {
            words += ", each vector made the greatest";
        }
        if self.ordering() == Ordering::Sorted && !self.source.is_replay() {
            words += ", sorted";
        }
        format!("{words}, kernel {}", self.vectors.problem.kernel.name)
    }

    fn exact_count(&self, patience: Duration, control: &Control) -> Result<Option<BigUint>> {
        let problem = &self.vectors.problem;
        let Some(formula) = count::formula_for(problem).filter(|_| self.vectors.is_whole()) else {
            return Ok(None);
        };
        match control.within(patience, |control| formula.count(problem, control)) {
            Err(Error::Limit(_)) => Ok(None),
            outcome => outcome,
        }
    }

    /// For what is left of the list. It takes about `effort` nanoseconds.
    pub(super) fn forecast(&self, effort: u64, control: &Control) -> Result<Forecast> {
        let vectors = &self.vectors;
        if !vectors.is_finite() {
            return Ok(Forecast::default());
        }
        let count = self.exact_count(Duration::from_nanos(effort / 2), control)?;
        let mut found = with_tree!(&self.source.tree, |tree| {
            let mut task = self.part(tree, control)?;
            if self.order != Order::Graded || self.ordering() != Ordering::AsWalked {
                task = self.rest(tree, task);
            } else if let Some(prefixes) = tree.prefixes() {
                task.sums.0 = task.sums.0.max(self.start_of(prefixes).0).min(task.sums.1);
            }
            control.watch(|| Ok(forecast(&self.source, tree, task, count, effort)))?
        });
        if let Some((limit, all)) = vectors.limit.zip(found.vectors.clone())
            && all > limit.into()
        {
            if self.ordering() == Ordering::AsWalked {
                let share = limit as f64 / all.to_f64().unwrap_or(f64::MAX);
                (found.seconds, found.work) =
                    (found.seconds.map(|all| all * share), found.work.map(|all| all * share));
            }
            found.vectors = Some(limit.into());
        }
        Ok(found)
    }
}

pub(crate) fn plan(vectors: &Vectors, order: Order, control: &Control) -> Result<Plan> {
    let job = Job::new(vectors, order, Purpose::List, control)?;
    let request = vectors.request(order, Purpose::List);
    let (mut methods, mut declined) = (vec![job.source.name().to_owned()], Vec::new());
    for (name, reason) in control.watch(|| plan::verdicts(&vectors.problem, &request))? {
        match reason {
            Some(reason) => declined.push((name.to_owned(), reason)),
            None if name != job.source.name() => methods.push(name.to_owned()),
            None => {}
        }
    }
    let mut forecast = job.forecast(EFFORT, control)?;
    if let Some(work) = job.source.replayed_work {
        forecast.seconds = forecast.seconds.map(|seconds| seconds + work as f64 * 1e-9);
    }
    Ok(Plan { methods, declined, description: job.description(), forecast })
}
