//! Choosing among contenders by counted work.
//!
//! ```text
//! give each contender a budget, to estimate its whole work from random parts of its tree
//! if the least estimate is small, run that contender for real: if it ends in time, it has won
//! if the least estimate is large, and the race has cost a fair share of it, that contender has won
//! otherwise go round again with a larger budget
//! ```
//!
//! Estimates of narrow, deep trees err on the low side, which is why small ones are put to the test.
//! A trial that ends is not wasted, since its rows are kept.

use super::learner::Learner;
use super::{Method, Offer, Promise, Prospect, Request, Source};
use crate::control::{Control, metered, spent, unmetered};
use crate::error::Result;
use crate::kernel::Entry;
use crate::problem::Problem;
use crate::reduce::WayBack;
use crate::reduce::greatest::ToGreatest;
use crate::walk::estimate::Estimator;
use crate::walk::output::{Entries, Output, Stored};
use crate::walk::replay::Replay;
use crate::walk::{AnyTree, Mode, Tree, with_tree};
use std::sync::Arc;

/// In the units of `spend`. The benchmarks `conditions` and `classify` set these.
const FIRST_BUDGET: u64 = 1_500_000;
const LAST_BUDGET: u64 = 100_000_000;
const GROWTH: u64 = 4;
/// The race ends when it has cost one part in this many of the winner's estimate.
const SHARE: f64 = 25.0;
/// A contender with a smaller estimate is run for real. Shards gain nothing from its rows.
const LONGEST_TRIAL: f64 = 300e6;
const LONGEST_TRIAL_OF_A_PART: f64 = 10e6;
/// The last contender streams its list, so another must be this many times as quick, or as a
/// favourite the second.
const HANDICAP: f64 = 1.5;
const FAVOUR: f64 = 0.2;
const SHORT_JOB: f64 = 10e6;
/// Estimates of many vectors that differ by this factor are compared by their work for each vector.
const MANY_VECTORS: f64 = 10e3;
const DISAGREEMENT: f64 = 4.0;
const FEW_VECTORS: u64 = 1000;
/// A leader that needs this much work in all, and this much for a vector, may be failing to prune.
const LONG_JOB: f64 = 1e12;
const COSTLY_VECTOR: u64 = 1_000_000_000;
/// A rival without an estimate beats it by giving so many vectors for the work of one.
const OUTPACING: u64 = 10;
const MOST_TRIAL_ENTRIES: usize = 8 << 20;
/// More entries than these would take several passes to sort.
pub(crate) const MOST_SORTED_ENTRIES: usize = 128 << 20;

/// A contender's tree, whatever its type of entry.
trait Runner {
    /// Spends up to `budget` on a better estimate. Returns the vectors and the work, if it has any.
    fn estimate(&mut self, budget: u64) -> Option<(f64, f64)>;

    /// Some of the rows that the estimate has met, and their number.
    fn examples(&self) -> (Entries<'_>, usize);

    /// Walks the whole tree in order, unless that takes more than `budget`.
    fn trial(&self, budget: u64) -> Option<Outcome>;

    /// Whether a walk in order gives so many vectors within `budget`.
    fn reaches(&self, vectors: u64, budget: u64) -> bool;
}

enum Outcome {
    Listed(AnyTree),
    /// The walk is yielding too many rows to keep, so it is no slower than it seemed.
    Fruitful,
}

impl<T: Stored> Runner for (Arc<dyn Tree<T>>, Estimator<T>) {
    fn estimate(&mut self, budget: u64) -> Option<(f64, f64)> {
        self.1.improve(budget);
        self.1.estimate.as_ref().map(|known| (known.vectors, known.work))
    }

    fn examples(&self) -> (Entries<'_>, usize) {
        let rows = self.1.estimate.as_ref().map_or(&[][..], |known| &known.examples);
        (T::entries(rows), rows.len() / self.0.degree().max(1))
    }

    fn reaches(&self, vectors: u64, budget: u64) -> bool {
        let (mut task, mut output) = (self.0.root(), Output::new(self.0.degree()));
        let walked = metered(budget, || {
            let mut walk = Arc::clone(&self.0).walk(Mode { in_order: true, revisits: false });
            while task.stack.len() > 0 && (output.len as u64) < vectors {
                crate::control::poll();
                walk.advance(&mut task, &mut output);
                walk.flush(&mut output);
            }
        });
        walked.is_some() && output.len as u64 >= vectors
    }

    fn trial(&self, budget: u64) -> Option<Outcome> {
        let (degree, mut task) = (self.0.degree(), self.0.root());
        let mut output = Output::new(degree);
        metered(budget, || {
            let mut walk = Arc::clone(&self.0).walk(Mode { in_order: true, revisits: false });
            while task.stack.len() > 0 && output.len * degree <= MOST_TRIAL_ENTRIES {
                crate::control::poll();
                walk.advance(&mut task, &mut output);
            }
            walk.flush(&mut output);
        })?;
        if task.stack.len() > 0 {
            return Some(Outcome::Fruitful);
        }
        let replay = Replay::new(output.len, degree, output.take().to_vec(), self.0.details());
        Some(Outcome::Listed(T::any_tree(Arc::new(replay))))
    }
}

struct Contender {
    source: Source,
    runner: Box<dyn Runner>,
    /// The work of the walk, as estimated or as far as a trial got.
    work: Option<f64>,
    least_work: f64,
    vectors: f64,
    /// The work of making one vector the greatest. `None` while that is too much to measure.
    relabelling: Option<f64>,
}

fn runner<T: Stored + Entry>(tree: &Arc<dyn Tree<T>>) -> Box<dyn Runner> {
    Box::new((Arc::clone(tree), Estimator::new(Arc::clone(tree), tree.root())))
}

impl Contender {
    fn new(source: Source) -> Self {
        let runner = with_tree!(&source.tree, |tree| runner(tree));
        Self { source, runner, work: None, least_work: 0.0, vectors: 0.0, relabelling: Some(0.0) }
    }

    fn improve(&mut self, problem: &Problem, request: &Request, budget: u64) -> Result<()> {
        if let Some((vectors, work)) = self.runner.estimate(budget) {
            (self.vectors, self.work) = (vectors, Some(work));
        }
        let (rows, count) = self.runner.examples();
        if self.source.promise == Promise::AnyForm && request.wanted > Promise::AnyForm && count > 0
        {
            let (to_greatest, started) = (unmetered(|| ToGreatest::new(problem))?, spent());
            let restored = self.source.restore(rows, count);
            let vectors = restored.as_ref().map_or(rows, |own| own.entries());
            let outcome = metered(budget, || to_greatest.restore(vectors, count));
            self.relabelling = outcome.map(|_| (spent() - started) as f64 / count as f64);
        }
        Ok(())
    }

    /// Whether it has no estimate, but its real walk is far more fruitful than a leader with this
    /// work in all and for each vector. A costly test of canonicity starves an estimate.
    fn outpaces(&self, cost: f64, each: f64) -> bool {
        let is_doubtful = cost >= LONG_JOB && each >= COSTLY_VECTOR as f64;
        self.work.is_none() && is_doubtful && self.runner.reaches(OUTPACING, COSTLY_VECTOR)
    }

    /// The work until the request is served. It is infinite while that is not known.
    /// `most_vectors` is the greatest estimate of any contender.
    fn cost(&self, problem: &Problem, request: &Request, most_vectors: f64) -> f64 {
        let Some(work) = self.work else { return f64::INFINITY };
        // What cannot be measured costs at least what the last try did.
        let relabelling = self.relabelling.unwrap_or(work.max(LAST_BUDGET as f64));
        // An estimate that has missed most of the vectors has missed most of the work too.
        let is_low =
            most_vectors > MANY_VECTORS.max(DISAGREEMENT * self.vectors) && self.vectors > 0.0;
        let missed = if is_low { most_vectors / self.vectors } else { 1.0 };
        let whole = (missed * work).max(self.least_work) + missed * self.vectors * relabelling;
        let is_sorted = request.wanted >= Promise::Lex && self.source.promise < request.wanted;
        if is_sorted {
            return whole
                * (self.vectors * problem.degree() as f64 / MOST_SORTED_ENTRIES as f64)
                    .ceil()
                    .max(1.0);
        }
        whole * request.limit.map_or(1.0, |limit| ((limit + 1) as f64 / self.vectors).min(1.0))
    }
}

/// `offers` has at least two, and the one to beat is the last.
pub(super) fn race(
    problem: &Problem,
    request: &Request,
    offers: Vec<(&Method, Offer)>,
    control: &Control,
) -> Result<Source> {
    let (mut contenders, mut handicaps, count) = (Vec::new(), Vec::new(), offers.len());
    let (mut learner, mut waiting) = (None, None);
    for (number, (method, offer)) in (1..).zip(offers) {
        if let Prospect::Learner { is_favourite } = offer.prospect {
            waiting = Some((method, offer, is_favourite));
            continue;
        }
        handicaps.push(match offer.prospect {
            Prospect::Favourite => FAVOUR,
            _ if number == count => 1.0,
            _ => HANDICAP,
        });
        contenders.push(Contender::new(unmetered(|| method.build(offer, request, control))?));
    }
    let (started, mut budget) = (spent(), FIRST_BUDGET);
    // Estimates of a whole tree say little of when its first vectors come, so that is tried.
    let few = request.limit.filter(|&limit| {
        limit <= FEW_VECTORS && !request.is_part && request.wanted <= Promise::Lex
    });
    loop {
        let last = contenders.len() - 1;
        if few.is_some_and(|limit| contenders[last].runner.reaches(limit, budget)) {
            return Ok(contenders.swap_remove(last).source);
        }
        contenders.iter_mut().try_for_each(|each| each.improve(problem, request, budget))?;
        let most_vectors = contenders.iter().fold(0.0, |most, own| own.vectors.max(most));
        let cost = |index: usize| {
            handicaps[index] * contenders[index].cost(problem, request, most_vectors)
        };
        let best = (0..contenders.len())
            .rev()
            .min_by(|&first, &second| cost(first).total_cmp(&cost(second)))
            .unwrap_or(0);
        let (cost, leader) = (cost(best), &mut contenders[best]);
        let each = cost / leader.vectors.max(1.0);
        // Its clauses take time to make, so a short job is over before they are.
        if cost > SHORT_JOB
            && let Some((method, offer, is_favourite)) = waiting.take()
        {
            learner =
                Learner::new(unmetered(|| method.build(offer, request, control))?, is_favourite);
        }
        if let Some(mut own) = learner.take() {
            match own.run(budget, each, control)? {
                true if request.is_part => return Ok(own.source),
                true => return Ok(own.replayed(problem.degree())),
                false => learner = Some(own),
            }
        }
        let is_cut_short = request.limit.is_some_and(|limit| (limit as f64) < leader.vectors);
        let longest = if request.is_part { LONGEST_TRIAL_OF_A_PART } else { LONGEST_TRIAL };
        if cost <= longest && !is_cut_short {
            let allowed = 2.0 * leader.work.unwrap_or(0.0).max(leader.least_work) + budget as f64;
            let before = spent();
            match leader.runner.trial(allowed as u64) {
                Some(Outcome::Listed(tree)) if !request.is_part => {
                    return Ok(Source {
                        tree,
                        replayed_work: Some(spent() - before),
                        ..contenders.swap_remove(best).source
                    });
                }
                Some(_) => return Ok(contenders.swap_remove(best).source),
                None => leader.least_work = 2.0 * allowed,
            }
        } else if cost <= SHARE * (spent() - started) as f64 || budget >= LAST_BUDGET {
            if let Some(learner) = learner.filter(|own| own.takes_over(each)) {
                return Ok(learner.source);
            }
            let winner = if contenders[last].outpaces(cost, each) { last } else { best };
            return Ok(contenders.swap_remove(winner).source);
        }
        budget = LAST_BUDGET.min(budget * GROWTH);
    }
}
