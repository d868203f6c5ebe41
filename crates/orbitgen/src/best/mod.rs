//! The best vectors of a set.
//!
//! ```text
//! find good orbits by local search, and a bound on the score
//! until a walk comes to its end: walk the vectors that beat the last wanted one, and keep the best
//! if ties matter: walk the vectors that tie with it, in order
//! ```
//!
//! Each walk is an ordinary list with one more condition, so the planner chooses its method. A walk that
//! finds better vectors is begun again with the stronger condition: the first after one find, the next
//! after two, and so on. All this depends on no clock and no number of threads.

mod annealing;
mod convex;
mod cutoff;
mod deletion;
pub(crate) mod objective;
pub(crate) mod optimum;
mod pool;
mod rounding;
mod squares;
mod start;
mod walks;

use crate::canon::form::{self, Representative};
use crate::control::Control;
use crate::error::{Result, past_limit, refuse};
use crate::random::Random;
use crate::run::place::Frontier;
use crate::run::vectors::{Order, Vectors};
use crate::sorting::Sorting;
use annealing::Length;
use deletion::Deletion;
use objective::{Objective, Score};
use optimum::{Optimization, Optimum, Wanted};
use pool::Pool;
use std::time::{Duration, Instant};

/// With a time limit, the walks first get one part in this many of it.
const FIRST_SHARE: u32 = 8;
/// Beyond so many entries, what the first walks do not settle is left to local search.
const MOST_ENTRIES_WORTH_A_PROOF: usize = 400;

/// Where a [`Search`] stands, as plain data that another process can go on from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Standing {
    /// The best vectors so far.
    pub best: Vec<Vec<u32>>,
    /// Once nothing beats the last of those, the vectors so far that tie with it.
    pub ties: Option<Vec<Vec<u32>>>,
    /// The number of walks that have been begun again.
    pub round: u32,
    /// The vectors that this walk has found.
    pub finds: u64,
    /// The score that this walk began with, in the search's own units.
    pub floor: Option<i128>,
    /// Whether this walk prunes by that, and where it stands.
    pub walk: Option<(bool, Frontier)>,
}

/// It is called often with a way to work out where the search stands. That takes time, so use it seldom.
type Checkpoint<'a> = &'a mut dyn FnMut(&dyn Fn() -> Standing) -> Result<()>;

/// A search for the best vectors that can be stopped, asked for the best so far, and taken up again.
/// [`Vectors::optimize`] is all of that in one call.
pub struct Search {
    vectors: Vectors,
    score: Score,
    asked: Optimization,
    pool: Pool,
    /// No vector has a greater score.
    bound: i128,
    /// Its `best` is empty, since those are in the pool.
    standing: Standing,
    is_begun: bool,
    has_tried_tables: bool,
    is_complete: bool,
    random: Random,
    deletion: Deletion,
}

impl Search {
    /// It refuses an objective that the group does not preserve, or that nothing bounds.
    pub fn new(
        vectors: &Vectors,
        objective: &Objective,
        asked: &Optimization,
        control: &Control,
    ) -> Result<Self> {
        let room = if let Wanted::Best(count) = asked.wanted { count } else { 1 };
        if room > vectors.group().expansion_limit() {
            past_limit!(
                "at most {} best vectors of this length are kept, which is the limit",
                vectors.group().expansion_limit()
            );
        }
        let score = control.watch(|| Score::new(objective, &vectors.problem))?;
        let mut vectors = vectors.pinned(control)?;
        if !vectors.is_finite() {
            let part =
                |control: &Control| start::finite_part(&vectors, &score, room.max(1), control);
            let Some(part) = control.within(asked.time.unwrap_or(Duration::MAX), part)? else {
                past_limit!(
                    "the set is infinite, and no vector of it was found within the limit of time"
                );
            };
            vectors = part;
        }
        vectors.check_order(Order::Lex)?;
        score.check_range(&vectors.problem)?;
        Ok(Self {
            bound: control.watch(|| Ok(start::bound(&vectors.problem, &score)))?,
            vectors,
            score,
            asked: *asked,
            pool: Pool { members: Default::default(), room },
            standing: Standing::default(),
            is_begun: false,
            has_tried_tables: false,
            is_complete: room == 0,
            random: Random::new(asked.seed),
            deletion: Deletion::default(),
        })
    }

    /// Where it stands.
    pub fn standing(&self) -> Standing {
        Standing {
            best: self.pool.members.iter().map(|own| own.1.clone()).collect(),
            ..self.standing.clone()
        }
    }

    /// Goes on from where a search of the same set, for the same objective and vectors, once stood.
    pub fn resume(&mut self, mut standing: Standing) -> Result<()> {
        let problem = &self.vectors.problem;
        // Only the greatest vector of an orbit need pass a filter.
        let is_member = |vector: &Vec<u32>| {
            let greatest = || {
                form::canonical(&problem.group, vector)
                    .is_ok_and(|own| problem.domain.contains(&own))
            };
            vector.len() == problem.degree() && (problem.domain.contains(vector) || greatest())
        };
        let is_whole = standing.ties.is_none() || standing.best.len() == self.pool.room;
        if !is_whole
            || standing.best.len() > self.pool.room
            || !standing.best.iter().chain(standing.ties.iter().flatten()).all(is_member)
        {
            refuse!("the saved vectors are not of this search");
        }
        self.pool.members = standing.best.drain(..).map(|own| (self.score.of(&own), own)).collect();
        self.is_begun = standing.walk.is_some() || standing.round > 0 || standing.ties.is_some();
        self.standing = standing;
        Ok(())
    }

    /// Searches until it is complete, or its time is up. If `control` stops it, it can still tell
    /// its [`optimum`](Self::optimum), and be run again.
    pub fn run(&mut self, control: &Control, checkpoint: Checkpoint<'_>) -> Result<()> {
        let Some(time) = self.asked.time.filter(|time| *time < Duration::from_secs(1 << 32)) else {
            return self.prove(control, checkpoint);
        };
        let (end, problem) = (Instant::now() + time, self.vectors.problem.clone());
        let left = || end.saturating_duration_since(Instant::now());
        if self.moves(&problem).is_some() {
            control.within(time / FIRST_SHARE, |control| self.prove(control, checkpoint))?;
            let length =
                if problem.degree() > MOST_ENTRIES_WORTH_A_PROOF { left() } else { left() / 2 };
            // A long run is the best on many entries, and several short ones are on few.
            for share in [16, 16, 8, 4, 2] {
                if !self.is_complete && self.standing.ties.is_none() {
                    self.anneal(
                        Length::Until(Instant::now() + length / share),
                        control.threads(),
                        control,
                    )?;
                    checkpoint(&|| self.standing())?;
                }
            }
        }
        control.within(left().max(time / 100), |control| self.prove(control, checkpoint)).map(drop)
    }

    /// The score that beats the last wanted vector. `None` while there are not so many.
    fn floor(&self) -> Option<i128> {
        self.pool.last().map(|last| last + self.score.slack + 1)
    }

    fn tell(&self, control: &Control) {
        let shown = |score: i128| match self.score.value(score) {
            value if self.score.slack > 0 => value.to_f64().to_string(),
            value => value.to_string(),
        };
        let best = self.pool.best().map_or("none yet".into(), shown);
        control.set_stage(format!("best {best}, bound {}", shown(self.bound)));
    }

    /// The best so far. Unless the set is in any form, they are made the greatest of their orbits. Under a
    /// time limit, that may take half as long again, or two seconds.
    pub fn optimum(&self, control: &Control) -> Result<Optimum> {
        let patience =
            self.asked.time.map_or(Duration::MAX, |time| (time / 2).max(Duration::from_secs(2)));
        self.optimum_within(patience, control)
    }

    /// The same, but if the greatest vectors take longer than `patience`, others stand for their orbits.
    pub fn optimum_within(&self, patience: Duration, control: &Control) -> Result<Optimum> {
        // A test of the user's own speaks of the greatest vector, and another might fail it.
        if self.vectors.is_any_form && self.vectors.problem.domain.own_tests.is_empty() {
            return self.ranked(false, control);
        }
        control
            .set_stage(format!("{}; finding the greatest vector of each orbit", control.stage()));
        match control.within(patience, |control| self.ranked(true, control))? {
            Some(optimum) => Ok(optimum),
            None => Ok(Optimum { has_other_form: true, ..self.ranked(false, control)? }),
        }
    }

    fn ranked(&self, is_greatest: bool, control: &Control) -> Result<Optimum> {
        let (group, slack) = (self.vectors.group(), self.score.slack);
        let is_listed = |score: i128| {
            let is_tie = self.pool.last().is_some_and(|last| score <= last + slack);
            // A list of ties in any form may have another vector of the same orbit.
            let has_ties = |ties: &Vec<_>| self.is_complete || !is_greatest && !ties.is_empty();
            is_tie && self.standing.ties.as_ref().is_some_and(has_ties)
        };
        let mut all = Vec::from_iter(
            self.pool.members.iter().filter(|own| !is_listed(own.0)).map(|own| own.1.clone()),
        );
        if is_greatest {
            let witnesses = form::witnesses(group, &all, Representative::Greatest, control)?;
            all = witnesses
                .iter()
                .zip(all)
                .map(|(witness, own)| group.symmetry.apply(witness, &own))
                .collect();
        }
        all.extend(self.standing.ties.iter().flatten().cloned());
        let mut all = Vec::from_iter(all.into_iter().map(|own| (self.score.of(&own), own)));
        all.order_by(|first, second| second.cmp(first));
        all.dedup();
        for ties in all.chunk_by_mut(|first, second| first.0 - second.0 <= slack) {
            ties.order_by(|first, second| second.1.cmp(&first.1));
        }
        if self.asked.wanted != Wanted::All {
            all.truncate(self.pool.room);
        }
        let is_empty = self.is_complete && all.is_empty();
        Ok(Optimum {
            values: all.iter().map(|own| self.score.value(own.0)).collect(),
            vectors: all.into_iter().map(|own| own.1).collect(),
            is_proved: self.is_complete,
            has_other_form: false,
            bound: (!is_empty).then(|| self.score.value(self.bound)),
            tolerance: self.score.tolerance(),
        })
    }
}
