//! Counts: by a formula where the plan has one, and otherwise by walking.

use super::batch::Batch;
use super::vectors::{Order, Vectors};
use super::{Delivery, Job, Purpose};
use crate::control::Control;
use crate::count::Formula;
use crate::count::transfer::Transfer;
use crate::error::{Error, Result};
use crate::plan;
use crate::problem::Problem;
use crate::reduce::counting::with_shorter_series;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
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

/// Tables get this long before a walk is looked into, and then one part in so many of its time.
const FIRST_TABLES: Duration = Duration::from_millis(4);
const SHARE_OF_TABLES: f64 = 5.0;
/// No walk under conditions is quicker than this.
const SECONDS_PER_ORBIT: f64 = 50e-9;
/// The work of estimating a walk. It grows until that tells something.
const FIRST_ESTIMATE: u64 = 3_000_000;
const LAST_ESTIMATE: u64 = 500_000_000;

/// One way to an answer.
pub(super) type Way<'a, T> = &'a dyn Fn(&Control) -> Result<T>;

pub(crate) type Report<'a> = &'a mut dyn FnMut(u64, BigUint) -> ControlFlow<()>;

fn seconds(number: f64) -> Duration {
    Duration::try_from_secs_f64(number).unwrap_or(Duration::MAX)
}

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
    pub(super) fn formula(&self) -> Result<Option<Formula>> {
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

    /// Tries the tables for conditions. `None` if they are too large, or if a walk seems quicker.
    pub(super) fn by_tables<T>(&self, tables: Way<'_, T>, control: &Control) -> Result<Option<T>> {
        control.announce(Formula::Transfer.name().into(), None);
        if self.method.is_some() {
            return tables(control).map(Some);
        }
        let fewest =
            control.within(FIRST_TABLES, |_| Transfer::new(&self.problem, false)?.fewest_orbits());
        let mut outcome = fewest.and_then(|orbits| match orbits.and_then(|own| own.to_f64()) {
            Some(orbits) => {
                control.within(FIRST_TABLES.max(seconds(orbits * SECONDS_PER_ORBIT)), tables)
            }
            None => Ok(None),
        });
        // The longer the walk seems, the longer the tables may take. Until anything is known of it,
        // they take turns with ever longer estimates.
        let mut effort = FIRST_ESTIMATE;
        while matches!(outcome, Ok(None)) {
            let estimate =
                Job::new(self, Order::Any, Purpose::Count, control)?.estimate(effort, control)?;
            let budget = match estimate {
                Some((_, work)) => seconds(work * 1e-9 / SHARE_OF_TABLES),
                None if effort < LAST_ESTIMATE => Duration::from_nanos(effort),
                None => Duration::MAX,
            };
            if budget > FIRST_TABLES {
                control.announce(Formula::Transfer.name().into(), None);
                outcome = control.within(budget, tables);
            }
            if estimate.is_some() {
                break;
            }
            effort *= 4;
        }
        let Err(Error::Limit(cause)) = outcome else { return outcome };
        control.remark(format!("{cause}, so the vectors are walked"));
        Ok(None)
    }

    /// Either may be far quicker, so they get growing budgets in turn. Both give the same answer,
    /// so the clock may decide.
    fn by_formula_or_walk<T>(
        &self,
        (kind, formula): (Formula, Way<'_, T>),
        walk: Way<'_, T>,
        control: &Control,
    ) -> Result<T> {
        if kind == Formula::Transfer {
            return self.by_tables(formula, control)?.map_or_else(|| walk(control), Ok);
        }
        let problem = &self.problem;
        let is_race = self.method.is_none()
            && !problem.domain.is_evidently_empty()
            && may_be_walkable(problem);
        let (mut budget, done) =
            (if is_race { FIRST_BUDGET } else { Duration::MAX }, control.done());
        loop {
            control.announce(kind.name().into(), None);
            match control.within(budget, formula) {
                Ok(Some(counted)) => return Ok(counted),
                Ok(None) => {}
                Err(Error::Limit(_))
                    if kind == Formula::Euler || problem.spare_sum() <= SUM_STILL_WALKABLE =>
                {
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
        (formula, &|control| count_with(formula, &vectors.problem, control)),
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

/// The count, if a formula gives it within `patience`.
pub(crate) fn count_without_walking(
    vectors: &Vectors,
    patience: Duration,
    control: &Control,
) -> Result<Option<BigUint>> {
    let Some(formula) = vectors.formula()? else { return Ok(None) };
    match control.within(patience, |control| count_with(formula, &vectors.problem, control)) {
        Err(Error::Limit(_)) => Ok(None),
        outcome => outcome,
    }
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
        Some(_) if sums.0 == sums.1 && !problem.domain.is_evidently_empty() => {
            vec![(sums.0, count(vectors, control)?)]
        }
        Some(Formula::Transfer) if Formula::Transfer.tells_sums(problem) => {
            match vectors
                .by_tables(&|control| Formula::Transfer.count_by_sum(problem, control), control)?
            {
                Some(counts) => counts,
                None => return for_each_sum_by_walking(vectors, control, report),
            }
        }
        Some(formula) if formula.tells_sums(problem) => vectors.by_formula_or_walk(
            (formula, &|control| formula.count_by_sum(problem, control)),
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
        let rest = match counts {
            None => {
                whole.forecast(PATIENCE.as_nanos() as u64 / 4, control)?.seconds.unwrap_or(f64::MAX)
            }
            Some(_) => 0.0,
        };
        let allowed = seconds(rest / SHARE_OF_EARLY_SUMS);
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
