//! Counts and samples: by a formula where the plan has one, and otherwise by walking.

use super::batch::Batch;
use super::vectors::{Order, Vectors};
use super::{Delivery, Job, Purpose};
use crate::canon::form::Representative;
use crate::canon::{any, form};
use crate::control::Control;
use crate::count::Formula;
use crate::count::sample::Sampling;
use crate::error::{Error, Result, past_limit, refuse};
use crate::plan;
use crate::problem::Problem;
use crate::random::{Random, Tickets};
use crate::reduce::counting::with_shorter_series;
use num_bigint::BigUint;
use num_traits::Zero;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// With more orbits than two to this power, a walk has no chance against the formula.
const WALKABLE_BITS: u64 = 28;
const FIRST_BUDGET: Duration = Duration::from_millis(60);
/// A walk gets this long to stand in for a formula that is past a limit.
const LAST_BUDGET: Duration = Duration::from_millis(500);
/// Up to this sum, it may take as long as it needs.
const SUM_STILL_WALKABLE: u64 = 8;
/// A count by sums that takes longer than this reports its least sums first.
const PATIENCE: Duration = Duration::from_millis(500);
/// Those may take one part in this many of the time that is forecast for the rest.
const SHARE_OF_EARLY_SUMS: f64 = 10.0;

/// One way to an answer.
type Way<'a, T> = &'a dyn Fn(&Control) -> Result<T>;

pub(crate) type Report<'a> = &'a mut dyn FnMut(u64, BigUint) -> ControlFlow<()>;

/// Whether the orbits may be few enough to walk: a bound on the vectors, over the order.
fn may_be_walkable(problem: &Problem) -> bool {
    let (values, spare) = (&problem.domain.values, problem.spare_sum() as f64);
    let by_entries: f64 =
        values.iter().map(|each| ((each.high - each.low) as f64 + 1.0).log2()).sum();
    let by_sum: f64 = (1..=values.len()).map(|index| (spare / index as f64 + 1.0).log2()).sum();
    by_entries.min(by_sum) < (problem.group.order().bits() + WALKABLE_BITS) as f64
}

impl Vectors {
    /// The plan's formula, if it has one for this set.
    fn formula(&self) -> Result<Option<Formula>> {
        self.problem.check_finite()?;
        Ok(plan::formula(&self.problem, &self.request(Order::Any, Purpose::Count)))
    }

    /// The quickest order for a walk to the end. What comes after a vector is meant in graded order.
    pub(crate) fn walking_order(&self) -> Result<Order> {
        let is_graded = self.after.is_some() || self.bookmark.is_some();
        self.problem.check_finite().map(|()| if is_graded { Order::Graded } else { Order::Any })
    }

    /// Calls `consume` on what `map` makes of each batch.
    pub(crate) fn walk<R: Send>(
        &self,
        (order, purpose): (Order, Purpose),
        control: &Control,
        map: impl Fn(Batch<'_>) -> R + Sync,
        mut consume: impl FnMut(R) -> ControlFlow<()>,
    ) -> Result<()> {
        Job::new(self, order, purpose, control)?.run(control, map, |step| match step {
            Delivery::Batch(value) => consume(value),
            Delivery::Reached(_) => ControlFlow::Continue(()),
        })
    }

    /// Either may be far quicker, so they get growing budgets in turn. Both give the same answer,
    /// so the clock may decide.
    fn by_formula_or_walk<T>(
        &self,
        (name, formula): (&str, Way<'_, T>),
        walk: Way<'_, T>,
        control: &Control,
    ) -> Result<T> {
        let problem = &self.problem;
        let is_race = self.method.is_none()
            && !problem.domain.is_evidently_empty()
            && may_be_walkable(problem);
        let (mut budget, done) =
            (if is_race { FIRST_BUDGET } else { Duration::MAX }, control.done());
        loop {
            control.announce(name.into(), None);
            match control.within(budget, formula) {
                Ok(Some(counted)) => return Ok(counted),
                Ok(None) => {}
                Err(Error::Limit(_)) if problem.spare_sum() <= SUM_STILL_WALKABLE => {
                    return walk(control);
                }
                Err(error @ Error::Limit(_)) if is_race => {
                    return control.within(LAST_BUDGET, walk).ok().flatten().ok_or(error);
                }
                Err(error) => return Err(error),
            }
            match control.within(budget, walk) {
                Ok(Some(counted)) => return Ok(counted),
                // The formula may count entries that are too large to list.
                Err(Error::Limit(_)) => budget = Duration::MAX,
                outcome => budget = outcome.map(|_| budget.saturating_mul(4))?,
            }
            control.go_back_to(done);
        }
    }
}

pub(crate) fn count(vectors: &Vectors, control: &Control) -> Result<BigUint> {
    let walk = |control: &Control| count_by_walking(vectors, control).map(BigUint::from);
    let Some(formula) = vectors.formula()? else { return walk(control) };
    vectors.by_formula_or_walk(
        (formula.name(), &|control| count_with(formula, &vectors.problem, control)),
        &walk,
        control,
    )
}

fn count_with(formula: Formula, problem: &Problem, control: &Control) -> Result<BigUint> {
    if formula == Formula::Polya {
        return formula.count(&control.watch(|| with_shorter_series(problem))?, control);
    }
    formula.count(problem, control)
}

pub(crate) fn count_by_formula(vectors: &Vectors, control: &Control) -> Result<Option<BigUint>> {
    vectors.problem.check_finite()?;
    let formula = crate::count::formula_for(&vectors.problem).filter(|_| vectors.is_whole());
    formula.map(|formula| count_with(formula, &vectors.problem, control)).transpose()
}

pub(crate) fn count_by_walking(vectors: &Vectors, control: &Control) -> Result<u64> {
    let mut count = 0;
    vectors.walk(
        (vectors.walking_order()?, Purpose::Count),
        control,
        |batch| batch.len() as u64,
        |more| {
            count += more;
            ControlFlow::Continue(())
        },
    )?;
    Ok(count)
}

/// Reports the count of each sum that occurs, by increasing sum.
pub(crate) fn for_each_sum(
    vectors: &Vectors,
    may_use_formula: bool,
    control: &Control,
    report: Report<'_>,
) -> Result<()> {
    let (problem, sums) = (&vectors.problem, vectors.problem.domain.sums);
    problem.check_finite()?;
    let formula = if may_use_formula { vectors.formula()? } else { None };
    let counts = match formula {
        Some(_) if sums.0 == sums.1 => vec![(sums.0, count(vectors, control)?)],
        Some(formula) if formula.tells_sums() => vectors.by_formula_or_walk(
            (formula.name(), &|control| formula.count_by_sum(problem, control)),
            &|control| sums_by_walking(vectors, control),
            control,
        )?,
        _ => return for_each_sum_by_walking(vectors, control, report),
    };
    let _ = counts
        .into_iter()
        .filter(|(_, count)| !count.is_zero())
        .try_for_each(|(sum, count)| report(sum, count));
    Ok(())
}

/// One walk for all sums is the quickest, but tells nothing until it ends. So in a long job the
/// least sums are counted one by one, for as long as that is cheap beside the rest.
fn for_each_sum_by_walking(vectors: &Vectors, control: &Control, report: Report<'_>) -> Result<()> {
    let (problem, (mut low, high)) = (&vectors.problem, vectors.problem.domain.sums);
    let with_sums = |sums| vectors.of_problem(Arc::new(problem.with_sums(sums)));
    let is_separable = vectors.is_whole()
        && problem.group.alphabet().is_none()
        && low < high
        && vectors.method.is_none();
    let mut counts = None;
    if is_separable {
        let whole = Job::new(vectors, Order::Any, Purpose::Sums, control)?;
        counts = control.within(PATIENCE, |control| sums_by_walking(vectors, control))?;
        let seconds = match counts {
            None => {
                whole.forecast(PATIENCE.as_nanos() as u64 / 4, control)?.seconds.unwrap_or(f64::MAX)
            }
            Some(_) => 0.0,
        };
        let allowed =
            Duration::try_from_secs_f64(seconds / SHARE_OF_EARLY_SUMS).unwrap_or(Duration::MAX);
        let started = Instant::now();
        while low < high
            && let Some(left) =
                allowed.checked_sub(started.elapsed()).filter(|left| !left.is_zero())
        {
            control.note_sum(low);
            whole.announce(control);
            let Some(count) = control
                .within(left, |control| count_by_walking(&with_sums((low, low)), control))?
            else {
                break;
            };
            if count > 0 && report(low, count.into()).is_break() {
                return Ok(());
            }
            low += 1;
        }
    }
    let counts = match counts {
        Some(counts) => counts,
        None if low == problem.domain.sums.0 => sums_by_walking(vectors, control)?,
        None => sums_by_walking(&with_sums((low, high)), control)?,
    };
    let _ = counts.into_iter().try_for_each(|(sum, count)| report(sum, count));
    Ok(())
}

pub(crate) fn sums_by_walking<N: From<u64>>(
    vectors: &Vectors,
    control: &Control,
) -> Result<Vec<(u64, N)>> {
    let mut counts = BTreeMap::<u64, u64>::new();
    vectors.walk(
        (vectors.walking_order()?, Purpose::Sums),
        control,
        |batch| batch.sums(),
        |sums| {
            for run in sums.chunk_by(|first, second| first == second) {
                *counts.entry(run[0]).or_default() += run.len() as u64;
            }
            ControlFlow::Continue(())
        },
    )?;
    Ok(counts.into_iter().map(|(sum, count)| (sum, count.into())).collect())
}

pub(crate) fn sample(
    vectors: &Vectors,
    size: usize,
    seed: u64,
    sampling: Sampling,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let Problem { group, domain, .. } = &*vectors.problem;
    vectors.check_order(Order::Lex)?;
    if size > group.expansion_limit() {
        past_limit!(
            "a sample on {} points may have {} vectors, which is the limit; draw several, with different seeds",
            group.degree(),
            group.expansion_limit()
        );
    }
    if size == 0 {
        return Ok(Vec::new());
    }
    let drawn = match vectors.formula()? {
        _ if domain.is_evidently_empty() => Vec::new(),
        Some(formula) => {
            control.announce(formula.name().into(), None);
            formula.draw(&vectors.problem, size, Random::new(seed), sampling, control)?
        }
        None => draw_by_walking(vectors, size, Random::new(seed), sampling, control)?,
    };
    if drawn.is_empty() {
        refuse!("no vector satisfies the constraints, so there is nothing to sample");
    }
    // A test of the user's own speaks of the greatest vector, and another might fail it.
    let witnesses = if vectors.is_any_form && domain.own_tests.is_empty() {
        any::witnesses(group, &drawn, control)?
    } else {
        form::witnesses(group, &drawn, Representative::Greatest, control)?
    };
    Ok(witnesses
        .iter()
        .zip(drawn)
        .map(|(witness, vector)| group.symmetry.apply(witness, &vector))
        .collect())
}

/// One walk adds up the weights, and a second picks out the vectors. Their order is fixed, so a
/// seed gives the same sample by any method.
fn draw_by_walking(
    vectors: &Vectors,
    size: usize,
    mut random: Random,
    sampling: Sampling,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let order = if vectors.after.is_some() { Order::Graded } else { Order::Lex };
    let walk = |visit: &mut dyn FnMut(Vec<u32>, BigUint)| {
        let weigh = |batch: Batch<'_>| {
            let weights = match sampling {
                Sampling::Weighted => batch.orbit_sizes(),
                Sampling::Uniform => vec![1u8.into(); batch.len()],
            };
            batch.vectors().zip(weights).collect::<Vec<_>>()
        };
        vectors.walk((order, Purpose::List), control, weigh, |weighed| {
            weighed.into_iter().for_each(|(vector, weight)| visit(vector, weight));
            ControlFlow::Continue(())
        })
    };
    let mut total = BigUint::ZERO;
    walk(&mut |_, weight| total += weight)?;
    if total.is_zero() {
        return Ok(Vec::new());
    }
    let (mut tickets, mut drawn) =
        (Tickets::draw(&mut random, &total, 0..size), vec![Vec::new(); size]);
    walk(&mut |vector, weight| {
        tickets.pass(&weight).for_each(|sample| drawn[sample].clone_from(&vector))
    })?;
    Ok(drawn)
}
