//! Exact samples: by a formula, by tables, by rejection, or by walking.
//!
//! A seed must keep its sample, so the choice among these rests on no clock. Under conditions, a set
//! that is small enough to walk is always walked.

use super::batch::Batch;
use super::vectors::{Order, Vectors};
use super::{Purpose, chain};
use crate::canon::form::Representative;
use crate::canon::{any, form};
use crate::constraint::feature::Feature;
use crate::constraint::reading;
use crate::control::Control;
use crate::count::sample::Sampling;
use crate::count::{Formula, formula_for};
use crate::error::{Error, Result, past_limit, refuse};
use crate::group::families;
use crate::limits;
use crate::problem::Problem;
use crate::random::{Random, Tickets};
use num_bigint::BigUint;
use num_traits::Zero;
use std::ops::ControlFlow;

/// Rejection is used if at least so many of a pilot's draws pass.
const PILOT: usize = 512;
const FEWEST_PASSES: usize = 4;
const ENTRIES_IN_A_ROUND: usize = 4 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Draw {
    pub size: usize,
    pub seed: u64,
    pub sampling: Sampling,
    pub is_approximate: bool,
}

pub(crate) fn sample(vectors: &Vectors, draw: Draw, control: &Control) -> Result<Vec<Vec<u32>>> {
    let Problem { group, domain, .. } = &*vectors.problem;
    vectors.check_order(Order::Lex)?;
    if draw.size > group.expansion_limit() {
        past_limit!(
            "a sample on {} points may have {} vectors, which is the limit; draw several, with different seeds",
            group.degree(),
            group.expansion_limit()
        );
    }
    if draw.size == 0 {
        return Ok(Vec::new());
    }
    // The tables only count a sector.
    let drawn = match vectors.formula()?.filter(|_| domain.sector.is_none()) {
        _ if domain.is_evidently_empty() => Vec::new(),
        _ if draw.is_approximate => {
            control.watch(|| chain::draw(vectors, draw.size, draw.seed, draw.sampling, control))?
        }
        Some(formula @ (Formula::Polya | Formula::Burnside)) => {
            by_formula(formula, vectors, draw, control)?
        }
        Some(formula @ Formula::Transfer) if vectors.method.is_some() => {
            by_formula(formula, vectors, draw, control)?
        }
        formula => under_conditions(vectors, formula == Some(Formula::Transfer), draw, control)?,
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

fn by_formula(
    formula: Formula,
    vectors: &Vectors,
    draw: Draw,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    control.announce(formula.name().into(), None);
    formula.draw(&vectors.problem, draw.size, Random::new(draw.seed), draw.sampling, control)
}

/// `None` if the work is past a limit.
fn unless_too_large<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Limit(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn under_conditions(
    vectors: &Vectors,
    has_tables: bool,
    draw: Draw,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let is_forced = vectors.method.as_deref() == Some("rejection");
    if vectors.is_whole()
        && (vectors.method.is_none() || is_forced)
        && let Some(Some(drawn)) =
            unless_too_large(by_rejection(&vectors.problem, is_forced, draw, control))?
    {
        return Ok(drawn);
    }
    let (mut total, mut count) = (None, None);
    if has_tables {
        count = vectors
            .by_tables(&|control| Formula::Transfer.count(&vectors.problem, control), control)?;
    }
    if count.is_none() {
        let (orbits, weight) = totals_by_walking(vectors, draw.sampling, control)?;
        (count, total) = (Some(orbits.into()), Some(weight));
    }
    if has_tables && count > Some(limits::WALKED_SAMPLE.into()) {
        match by_formula(Formula::Transfer, vectors, draw, control) {
            Err(Error::Limit(cause)) => {
                control.remark(format!("{cause}, so the vectors are walked"))
            }
            outcome => return outcome,
        }
    }
    let total = match (total, count) {
        (Some(total), _) => total,
        (None, Some(count)) if draw.sampling == Sampling::Uniform => count,
        _ => totals_by_walking(vectors, draw.sampling, control)?.1,
    };
    if total.is_zero() {
        return Ok(Vec::new());
    }
    // The order of the walk is fixed, so a seed gives the same sample by any method of listing.
    let mut tickets = Tickets::draw(&mut Random::new(draw.seed), &total, 0..draw.size);
    let mut drawn = vec![Vec::new(); draw.size];
    for_each_weighed(vectors, draw.sampling, control, &mut |vector, weight| {
        tickets.pass(&weight).for_each(|sample| drawn[sample].clone_from(&vector))
    })?;
    Ok(drawn)
}

/// Draws without the conditions, and keeps what passes. `None` if few do, or if the set is small enough
/// to walk. The pilots that decide this have their own seed, so that the sample stays exactly uniform.
fn by_rejection(
    problem: &Problem,
    is_forced: bool,
    draw: Draw,
    control: &Control,
) -> Result<Option<Vec<Vec<u32>>>> {
    if problem.features().iter().any(|own| matches!(own, Feature::OwnTest | Feature::Filter)) {
        return Ok(None);
    }
    let plain = Problem { domain: problem.domain.plain(), ..problem.clone() };
    let labelled = Problem { group: families::trivial(problem.degree())?, ..plain.clone() };
    let is_invariant = reading::settle(&plain.group, &plain.domain, None).is_ok();
    let Some((formula, for_labelled)) =
        formula_for(&plain).zip(formula_for(&labelled)).filter(|_| is_invariant)
    else {
        return Ok(None);
    };
    let passing = |formula: Formula, from: &Problem, size: usize, random: Random| {
        let drawn = formula.draw(from, size, random, draw.sampling, control)?.into_iter();
        control.watch(|| Ok(Vec::from_iter(drawn.filter(|vector| problem.domain.contains(vector)))))
    };
    // No orbit is larger than the group, so this errs on the side of walking.
    let orbits = for_labelled.count(&labelled, control)? / problem.group.order();
    let is_large =
        |passes: usize| is_forced || &orbits * passes / PILOT > limits::WALKED_SAMPLE.into();
    if !is_large(PILOT) {
        return Ok(None);
    }
    let passes = passing(for_labelled, &labelled, PILOT, Random::new(0))?.len();
    if passes < FEWEST_PASSES || !is_large(passes) {
        return Ok(None);
    }
    // Orbits with many symmetries may pass less often than labelled vectors do.
    if passing(formula, &plain, 8 * PILOT / passes, Random::new(0))?.is_empty() {
        return Ok(None);
    }
    control.announce("rejection".into(), None);
    let (mut random, mut drawn) = (Random::new(draw.seed), Vec::new());
    while drawn.len() < draw.size {
        let wanted = (draw.size - drawn.len() + 4) * PILOT / passes;
        let size = wanted.min(ENTRIES_IN_A_ROUND / problem.degree().max(16));
        drawn.extend(passing(formula, &plain, size, random.fork())?);
    }
    drawn.truncate(draw.size);
    Ok(Some(drawn))
}

/// The number of orbits, and their total weight.
fn totals_by_walking(
    vectors: &Vectors,
    sampling: Sampling,
    control: &Control,
) -> Result<(u64, BigUint)> {
    let (mut orbits, mut total) = (0, BigUint::ZERO);
    for_each_weighed(vectors, sampling, control, &mut |_, weight| {
        orbits += 1;
        total += weight;
    })?;
    Ok((orbits, total))
}

fn for_each_weighed(
    vectors: &Vectors,
    sampling: Sampling,
    control: &Control,
    visit: &mut dyn FnMut(Vec<u32>, BigUint),
) -> Result<()> {
    let order = if vectors.after.is_some() { Order::Graded } else { Order::Lex };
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
}
