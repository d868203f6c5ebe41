//! What a search for the best finds without a walk: bounds, and good vectors.

use super::Search;
use super::annealing::{Annealing, Length};
use super::convex::Convex;
use super::cutoff;
use super::objective::Score;
use super::squares;
use crate::constraint::feature::Feature;
use crate::control::Control;
use crate::count::transfer::{self, Transfer};
use crate::error::{Error, Result, refuse};
use crate::moves::Moves;
use crate::problem::Problem;
use crate::random::Random;
use crate::run::Purpose;
use crate::run::vectors::{Order, Vectors};
use crate::setting::Setting::{Content, MaxPart, Sum, Upper};
use crate::strategy::Strategy;
use rayon::prelude::*;
use std::ops::ControlFlow;
use std::sync::Arc;

/// The first local search has this much work for each squared entry, up to the second figure, in so
/// many runs.
const WORK_PER_PAIR: u64 = 8_000;
const MOST_FIRST_WORK: u64 = 40_000_000;
const FIRST_RUNS: u64 = 2;
const MOST_SCORES: usize = 1024;
/// A sum of squares on more entries than this gets further runs, each twice as long as the last.
const MOST_ENTRIES_TO_WALK: usize = 32;
const DOUBLINGS: u32 = 5;

/// An infinite set may still have best vectors, if the score falls without end as any entry grows. Then
/// its first vectors bound the entries of the best.
pub(super) fn finite_part(
    vectors: &Vectors,
    score: &Score,
    wanted: usize,
    control: &Control,
) -> Result<Vectors> {
    let (problem, terms) = (&*vectors.problem, &score.polynomial.terms);
    let falls_with = |point: usize| {
        terms.iter().any(|term| matches!(term.0[..], [(own, _)] if usize::from(own) == point))
    };
    let is_bounded =
        |point: usize| problem.domain.values[point].high <= u32::MAX.into() || falls_with(point);
    let mut part = None;
    if terms.iter().all(|term| term.1 < 0) && (0..problem.degree()).all(is_bounded) {
        let mut first = Vec::new();
        vectors.walk(
            (Order::Graded, Purpose::List),
            control,
            |batch| Vec::from_iter(batch.vectors()),
            |more| {
                first.extend(more);
                if first.len() < wanted {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        )?;
        first.truncate(wanted);
        if first.iter().flatten().all(|&entry| u64::from(entry) <= score.polynomial.largest_entry) {
            let floor = first.iter().map(|own| score.of(own)).min().unwrap_or(0);
            part =
                cutoff::within(problem, score, (floor, None)).filter(|own| own.domain.is_finite());
        }
    }
    match part {
        Some(part) => Ok(vectors.of_problem(Arc::new(part))),
        None => refuse!(
            "nothing is seen to bound the objective, since the set is infinite: bound the entries with {Sum}, {MaxPart}, {Upper} or {Content}"
        ),
    }
}

/// No vector has a greater score.
pub(super) fn bound(problem: &Problem, score: &Score) -> i128 {
    let (domain, (lows, highs)) = (&problem.domain, problem.domain.ends());
    match score.sign_of_sum(problem.degree()) {
        _ if domain.is_evidently_empty() => i128::MIN / 2,
        _ if !score.squares.is_empty() => -squares::least(&score.squares),
        Some(sign) => (sign * i128::from(domain.sums.0)).max(sign * i128::from(domain.sums.1)),
        None if Convex::applies(&score.polynomial, domain) && Strategy::Convex.is_chosen(true) => {
            let convex =
                Convex::new(&score.polynomial, domain, &Vec::from_iter(0..problem.degree()), 0);
            convex.bound().min(score.polynomial.span(&lows, &highs).1)
        }
        None => score.polynomial.span(&lows, &highs).1,
    }
}

impl Search {
    /// `None` if local search cannot tell the vectors of the set.
    pub(super) fn moves<'a>(&self, problem: &'a Problem) -> Option<Moves<'a>> {
        let applies = self.vectors.is_whole() && !problem.domain.is_evidently_empty();
        Moves::new(problem).ok().filter(|_| applies && Strategy::Annealing.is_chosen(true))
    }

    /// The best solutions of one run.
    fn annealed(
        &self,
        moves: &Moves<'_>,
        length: Length,
        mut random: Random,
        control: &Control,
    ) -> Vec<Vec<u32>> {
        let best = || self.pool.members.last().map(|own| moves.start_at(own.1.clone()));
        let room = self.pool.room.min(MOST_SCORES);
        let mut annealing = Annealing {
            moves,
            score: &self.score,
            found: Default::default(),
            room,
            bound: self.bound,
        };
        if let Some(start) = moves.random_start(&mut random).or_else(best) {
            annealing.run(start, length, &mut random, control);
        }
        if room > 1 {
            annealing.look_around(&mut random);
        }
        annealing.found.into_values().rev().flatten().collect()
    }

    /// So many runs of local search, on the threads of `control` if they last until some time.
    pub(super) fn anneal(&mut self, length: Length, runs: usize, control: &Control) -> Result<()> {
        let problem = Arc::clone(&self.vectors.problem);
        let Some(moves) = self.moves(&problem) else { return Ok(()) };
        Strategy::Annealing.ran();
        control.announce("annealing".into(), None);
        let seeds = Vec::from_iter((0..runs).map(|_| self.random.fork()));
        let run = |random| self.annealed(&moves, length, random, control);
        let found: Vec<_> = match length {
            Length::Work(_) => {
                let mut found: Vec<Vec<Vec<u32>>> = Vec::new();
                for seed in seeds {
                    // If one vector is wanted, a run that reaches the bound leaves nothing for the next.
                    let best = found.last().and_then(|own| own.first());
                    if self.pool.room > 1 || best.is_none_or(|own| self.score.of(own) < self.bound)
                    {
                        found.push(run(seed));
                    }
                }
                found
            }
            Length::Until(_) => control.install(|| Ok(seeds.into_par_iter().map(run).collect()))?,
        };
        for vector in found.into_iter().flatten() {
            assert!(problem.domain.contains(&vector), "a move keeps all that it does not measure");
            // Even an interrupted search keeps what it has found.
            Control::new().watch(|| self.pool.offer(&self.score, &problem.group, vector))?;
        }
        self.tell(control);
        control.check()
    }

    /// A short local search, and then the tables if they are small.
    pub(super) fn begin(&mut self, control: &Control) -> Result<()> {
        let problem = Arc::clone(&self.vectors.problem);
        let work = (WORK_PER_PAIR * problem.degree().pow(2) as u64).min(MOST_FIRST_WORK);
        self.anneal(Length::Work(work / FIRST_RUNS), FIRST_RUNS as usize, control)?;
        // The bound on a sum of squares is often reached, which ends the search, while its walk prunes little.
        if !self.score.squares.is_empty() && problem.degree() > MOST_ENTRIES_TO_WALK {
            for doublings in 1..=DOUBLINGS {
                if self.floor().is_none_or(|floor| floor <= self.bound) {
                    self.anneal(Length::Work(work << doublings), 1, control)?;
                }
            }
        }
        self.has_tried_tables = self.try_tables(true, control)?;
        Ok(())
    }

    /// Whether the tables have given the best score.
    pub(super) fn try_tables(&mut self, is_brief: bool, control: &Control) -> Result<bool> {
        let problem = Arc::clone(&self.vectors.problem);
        let (least, greatest) =
            self.score.polynomial.span(&vec![0; problem.degree()], &problem.domain.ends().1);
        let is_handled = |own: &Feature| transfer::HANDLES.contains(own);
        let applies = self.vectors.is_whole()
            && self.score.squares.is_empty()
            && problem.features().iter().all(is_handled)
            && problem.degree() > 0
            && greatest - least < 1 << 62
            && self.floor().is_none_or(|floor| floor <= self.bound)
            && !problem.domain.is_evidently_empty();
        if !applies || !Strategy::BestByTables.is_chosen(true) {
            return Ok(false);
        }
        control.announce("transfer".into(), None);
        match control
            .watch(|| Transfer::new(&problem, false)?.best(&self.score.polynomial, is_brief))
        {
            Ok(Some(vector)) => {
                self.bound = self.score.of(&vector);
                self.pool.offer(&self.score, &problem.group, vector)?;
            }
            Ok(None) => self.bound = i128::MIN / 2,
            Err(Error::Limit(_)) => return Ok(false),
            Err(error) => return Err(error),
        }
        Strategy::BestByTables.ran();
        Ok(true)
    }
}
