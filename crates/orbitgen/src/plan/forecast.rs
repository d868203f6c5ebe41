//! How many vectors a walk will give, and how long it will take.

use super::Source;
use crate::control::{Forecast, metered, spent};
use crate::walk::estimate::{Estimate, Estimator};
use crate::walk::output::{Output, Stored};
use crate::walk::{Mode, Task, Tree};
use num_bigint::BigUint;
use num_traits::{FromPrimitive, ToPrimitive};
use std::sync::Arc;
use std::time::Instant;

/// The pace is measured below nodes that have about this many vectors each.
const VECTORS_PER_NODE: f64 = 3000.0;
/// With fewer vectors than this in the timed run, the pace is taken from the work.
const FEWEST_TIMED_VECTORS: usize = 300;
/// In seconds for each entry: about what it costs to write a vector out.
const WRITING: f64 = 0.2e-9;

/// `count` is the exact number of vectors, if that is known. It takes about `effort` nanoseconds.
pub(crate) fn forecast<T: Stored>(
    source: &Source,
    tree: &Arc<dyn Tree<T>>,
    task: Task<T>,
    count: Option<BigUint>,
    effort: u64,
) -> Forecast {
    let (started, first_work) = (Instant::now(), spent());
    let mut estimator = Estimator::new(Arc::clone(tree), task.clone());
    // Counted work is only roughly time, so the effort is spent in growing steps, with an eye on the clock.
    let mut budget = effort / 16;
    while budget <= 4 * effort && started.elapsed().as_nanos() < u128::from(effort / 3) {
        estimator.improve(budget);
        budget *= 2;
    }
    let Some(estimate) = estimator.estimate else {
        return Forecast { is_exact: count.is_some(), vectors: count, ..Forecast::default() };
    };
    let by_work =
        estimate.work * started.elapsed().as_secs_f64() / (spent() - first_work).max(1) as f64;
    let is_exact = count.is_some() || estimate.is_exact;
    let vectors = count.or_else(|| BigUint::from_f64(estimate.vectors.round()));
    let number = vectors.as_ref().and_then(BigUint::to_f64).unwrap_or(0.0);
    let seconds = match pace(source, tree, task, &estimate, effort / 4) {
        Some(each) => number * each,
        None if estimate.vectors > 0.0 => by_work * (number / estimate.vectors).max(1.0),
        None => by_work,
    };
    let seconds =
        Some(seconds + number * WRITING * tree.degree() as f64).filter(|own| own.is_finite());
    Forecast { vectors, is_exact, seconds, work: Some(estimate.work) }
}

/// The seconds for each vector, in a real walk below some typical nodes.
fn pace<T: Stored>(
    source: &Source,
    tree: &Arc<dyn Tree<T>>,
    mut task: Task<T>,
    estimate: &Estimate<T>,
    effort: u64,
) -> Option<f64> {
    let is_typical = |(weight, _): &&(f64, _)| weight * VECTORS_PER_NODE >= estimate.vectors;
    let (mut walk, mut output) =
        (Arc::clone(tree).walk(Mode::default()), Output::new(tree.degree()));
    if estimate.vectors > VECTORS_PER_NODE {
        task.stack = estimate.levels.iter().find(is_typical)?.1.clone();
    }
    let (started, mut vectors) = (Instant::now(), 0);
    metered(effort, || {
        while task.stack.len() > 0 && started.elapsed().as_nanos() < u128::from(effort) {
            walk.advance(&mut task, &mut output);
            let count = output.len;
            source.restore(T::entries(output.take()), count);
            vectors += count;
        }
    });
    let is_whole = task.stack.len() == 0 && estimate.vectors <= VECTORS_PER_NODE && vectors > 0;
    (vectors >= FEWEST_TIMED_VECTORS || is_whole)
        .then(|| started.elapsed().as_secs_f64() / vectors as f64)
}
