//! The walks that prove a search for the best complete.

use super::cutoff::{self, Band};
use super::optimum::Wanted;
use super::squares::{self, Square};
use super::{Checkpoint, Search, Standing};
use crate::condition::words::WordPolynomial;
use crate::control::Control;
use crate::error::{Error, Result, past_limit};
use crate::run::batch::Batch;
use crate::run::place::Place;
use crate::run::vectors::{Order, Vectors};
use crate::run::{Delivery, Job, Purpose};
use crate::strategy::Strategy;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Each of the two ways to walk is estimated for this much work. A plain list that takes less than the
/// second figure is not worth pruning.
const ESTIMATE_WORK: u64 = 4_000_000;
const SHORT_LIST: f64 = 10e6;
/// Before a longer walk than this, larger tables are tried.
const WORTH_TABLES: f64 = 100e6;
/// The work of scoring a vector, for each entry and each term of an entry.
const SCORING_WORK: f64 = 8.0;
/// A longer plain list is hopeless, so pruning is tried whatever its estimate.
const LONGEST_PLAIN_LIST: f64 = 1e12;
/// Estimates of pruned trees err on the low side, by about this factor.
const HANDICAP: f64 = 3.0;

/// A plain list gains nothing from a higher floor, unless that makes pruning pay. So it waits for
/// this many times as many finds before it is begun again.
const PATIENCE_OF_A_PLAIN_LIST: u64 = 64;
/// Working out a place takes time.
const BETWEEN_PLACES: Duration = Duration::from_millis(100);

/// What to do after a vector.
type Take<'a> = &'a mut dyn FnMut(&mut Search, Vec<u32>) -> Result<ControlFlow<()>>;

impl Search {
    pub(super) fn prove(&mut self, control: &Control, checkpoint: Checkpoint<'_>) -> Result<()> {
        if !self.is_begun && !self.is_complete {
            self.begin(control)?;
            self.is_begun = true;
        }
        while !self.is_complete {
            self.tell(control);
            checkpoint(&|| self.standing())?;
            if self.standing.ties.is_some() {
                self.list_ties(control, checkpoint)?;
                self.is_complete = true;
            } else if self.improve(control, checkpoint)? {
                self.bound = self.pool.best().unwrap_or(self.bound);
                let needs_ties = match self.asked.wanted {
                    Wanted::One => false,
                    Wanted::All => true,
                    Wanted::Best(_) => !self.vectors.is_any_form,
                };
                self.is_complete = !needs_ties || self.pool.last().is_none();
                self.standing =
                    Standing { ties: (!self.is_complete).then(Vec::new), ..Standing::default() };
            } else {
                self.standing = Standing { round: self.standing.round + 1, ..Standing::default() };
            }
        }
        Ok(())
    }

    /// One walk for vectors that beat the last wanted one. False if it should be begun again.
    fn improve(&mut self, control: &Control, checkpoint: Checkpoint<'_>) -> Result<bool> {
        while self.standing.walk.is_none() && self.extend(control)? {
            self.tell(control);
        }
        if self.floor().unwrap_or(i128::MIN / 4) > self.bound {
            return Ok(true);
        }
        // Local search may have raised the floor since this walk was paused. It goes on with its own.
        if self.standing.walk.is_none() {
            (self.standing.floor, self.standing.finds) = (self.floor(), 0);
        }
        let (problem, floor) = (Arc::clone(&self.vectors.problem), self.standing.floor);
        let is_any_form =
            !problem.is_filtered && problem.domain.own_tests.is_empty() && self.vectors.is_whole();
        let mut all = self.vectors.clone();
        all.is_any_form = is_any_form;
        let Some((vectors, is_cut)) =
            self.listing(all, floor.map(|own| (own, None)), Order::Any, control)?
        else {
            return Ok(true);
        };
        if !self.has_tried_tables && self.standing.walk.is_none() {
            let estimate = Job::new(&vectors, Order::Any, Purpose::Search, control)?
                .estimate(ESTIMATE_WORK, control)?;
            if estimate.is_none_or(|(_, work)| work > WORTH_TABLES) {
                let is_solved = self.try_tables(false, control)?;
                self.has_tried_tables = true;
                if is_solved {
                    return Ok(false);
                }
            }
        }
        let mut take = |search: &mut Self, vector| {
            let best = search.pool.best();
            search.pool.offer(&search.score, &problem.group, vector)?;
            if search.pool.best() > best {
                search.tell(control);
            }
            search.standing.finds += 1;
            let patience = if is_cut || floor.is_none() { 1 } else { PATIENCE_OF_A_PLAIN_LIST };
            let is_due = search.standing.finds >= patience << search.standing.round.min(40);
            let is_over = search.floor() > floor && (is_due || search.floor() > Some(search.bound));
            Ok(if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        };
        let band = (floor.unwrap_or(i128::MIN), None);
        self.walk((&vectors, is_cut, Order::Any), band, control, checkpoint, &mut take)
    }

    /// Whether the floor is raised by a best graph on one vertex fewer, with a vertex added.
    fn extend(&mut self, control: &Control) -> Result<bool> {
        let (problem, floor) = (Arc::clone(&self.vectors.problem), self.floor());
        let applies =
            self.vectors.is_whole() && self.score.sign_of_sum(problem.degree()) == Some(1);
        let better = floor
            .filter(|_| applies)
            .and_then(|own| cutoff::within(&problem, &self.score, (own, None)));
        if let Some(better) = better
            && let Some(vector) = self.deletion.tightened(better, true, control)?.1
        {
            self.pool.offer(&self.score, &problem.group, vector)?;
        }
        Ok(self.floor() > floor)
    }

    fn list_ties(&mut self, control: &Control, checkpoint: Checkpoint<'_>) -> Result<()> {
        let (Some(last), slack) = (self.pool.last(), self.score.slack) else { return Ok(()) };
        let better = self.pool.members.iter().filter(|own| own.0 > last + slack).count();
        let (most, band) =
            (self.vectors.group().expansion_limit(), (last - slack, Some(last + slack)));
        let (all, wanted) = match self.asked.wanted {
            Wanted::Best(count) => {
                (self.vectors.expecting((count - better) as u64), count - better)
            }
            _ => (self.vectors.clone(), usize::MAX),
        };
        // All ties are sorted in the end, but a few must be the first in order.
        let order = if wanted == usize::MAX { Order::Any } else { Order::Lex };
        if self.standing.walk.is_none() {
            self.standing.ties = Some(Vec::new());
        }
        let Some((vectors, is_cut)) = self.listing(all, Some(band), order, control)? else {
            return Ok(());
        };
        let mut take = |search: &mut Self, vector| {
            let ties = search.standing.ties.get_or_insert_default();
            ties.push(vector);
            if ties.len() > most {
                past_limit!(
                    "over {most} orbits are optimal, which is the limit; list them with their value as a condition"
                );
            }
            Ok(if ties.len() == wanted {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        };
        self.walk((&vectors, is_cut, order), band, control, checkpoint, &mut take).map(drop)
    }

    /// The list that has the vectors of `all` in the band, and whether it is pruned by that. `None` if
    /// there are plainly none.
    fn listing(
        &mut self,
        all: Vectors,
        band: Option<Band>,
        order: Order,
        control: &Control,
    ) -> Result<Option<(Vectors, bool)>> {
        let (Some(band), saved) = (band, self.standing.walk.as_ref().map(|own| own.0)) else {
            return Ok(Some((all, false)));
        };
        let estimate = |vectors: &Vectors| {
            let job = Job::new(vectors, order, Purpose::Search, control)?;
            let degree = vectors.problem.degree().max(1);
            let terms = self.score.terms.len()
                + self.score.squares.iter().map(|own| own.terms.len()).sum::<usize>();
            let each = SCORING_WORK * (degree + 2 * terms / degree) as f64;
            Ok::<_, Error>(
                job.estimate(ESTIMATE_WORK, control)?.map(|(count, work)| work + count * each),
            )
        };
        let sign = self.score.sign_of_sum(all.problem.degree());
        let is_open = saved.is_none() && sign.is_none() && !Strategy::Cutoff.is_chosen(false);
        let plain = if is_open { estimate(&all)?.unwrap_or(f64::MAX) } else { f64::MAX };
        if saved == Some(false)
            || saved.is_none() && !Strategy::Cutoff.is_chosen(plain > SHORT_LIST)
        {
            return Ok(Some((all, false)));
        }
        let Some(mut problem) =
            control.watch(|| Ok(cutoff::within(&all.problem, &self.score, band)))?
        else {
            return Ok(None);
        };
        if sign == Some(1) {
            problem = self.deletion.tightened(problem, false, control)?.0;
        }
        if problem.domain.is_evidently_empty() {
            return Ok(None);
        }
        let cut = all.of_problem(Arc::new(problem));
        if plain < LONGEST_PLAIN_LIST && estimate(&cut)?.is_some_and(|work| HANDICAP * work > plain)
        {
            return Ok(Some((all, false)));
        }
        Strategy::Cutoff.ran();
        Ok(Some((cut, true)))
    }

    /// Gives `take` each vector in the band, from where the walk stands. True if it comes to its end.
    fn walk(
        &mut self,
        (vectors, is_cut, order): (&Vectors, bool, Order),
        (floor, ceiling): Band,
        control: &Control,
        checkpoint: Checkpoint<'_>,
        take: Take<'_>,
    ) -> Result<bool> {
        let vectors = match &self.standing.walk {
            Some((_, frontier)) => &vectors.continued(frontier.clone())?,
            None => vectors,
        };
        let (polynomial, squares) = (self.score.polynomial.clone(), self.score.squares.clone());
        let band = floor..=ceiling.unwrap_or(i128::MAX);
        let sift = |batch: Batch<'_>| scored_within(batch, (&polynomial, &squares), &band);
        // What has been taken since the last place is taken again by a walk that goes on from there.
        let counts =
            |standing: &Standing| (standing.finds, standing.ties.as_ref().map_or(0, Vec::len));
        let (mut at_place, mut last_place) = (counts(&self.standing), None::<Instant>);
        let mut outcome = Ok(ControlFlow::Continue(()));
        let ended =
            Job::new(vectors, order, Purpose::Search, control)?.run(control, sift, |delivery| {
                outcome = match delivery {
                    Delivery::Batch(found) => {
                        let mut outcomes = found.into_iter().map(|vector| take(self, vector));
                        let stop =
                            outcomes.find(|own| !matches!(own, Ok(ControlFlow::Continue(()))));
                        stop.unwrap_or(Ok(ControlFlow::Continue(())))
                    }
                    Delivery::Reached(place)
                        if last_place.is_none_or(|own| own.elapsed() >= BETWEEN_PLACES) =>
                    {
                        if let Place::Frontier(frontier) = place() {
                            (self.standing.walk, at_place) =
                                (Some((is_cut, frontier)), counts(&self.standing));
                        }
                        let saved = checkpoint(&|| self.standing());
                        last_place = Some(Instant::now());
                        saved.map(ControlFlow::Continue)
                    }
                    Delivery::Reached(_) => Ok(ControlFlow::Continue(())),
                };
                *outcome.as_ref().unwrap_or(&ControlFlow::Break(()))
            });
        if ended.is_err() {
            self.standing.finds = at_place.0;
            self.standing.ties.iter_mut().for_each(|ties| ties.truncate(at_place.1));
        }
        ended.and(outcome).map(|flow| flow.is_continue())
    }
}

/// Neighbours in a list differ in few entries, so each score is found from the one before.
fn scored_within(
    batch: Batch<'_>,
    (polynomial, squares): (&WordPolynomial, &[Square]),
    band: &RangeInclusive<i128>,
) -> Vec<Vec<u32>> {
    let (mut entries, degree) = (Vec::new(), batch.degree());
    batch.entries().for_each(|entry| entries.push(entry));
    let (mut vector, mut score, mut found) = (vec![0; degree], 0, Vec::new());
    let mut bases = vec![0; squares.len()];
    for row in 0..batch.len() {
        for (point, &entry) in entries[row * degree..][..degree].iter().enumerate() {
            if entry != vector[point] {
                score += polynomial.change(point, entry, |own| vector[own]);
                for (base, square) in bases.iter_mut().zip(squares) {
                    *base += square.polynomial.change(point, entry, |own| vector[own]);
                }
                vector[point] = entry;
            }
        }
        if band.contains(&(score - squares::total(squares, &bases))) {
            found.push(vector.clone());
        }
    }
    found
}
