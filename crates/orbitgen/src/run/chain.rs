//! Samples by a Markov chain, for sets that no exact method reaches.
//!
//! Metropolis's rule makes a vector with breach b about 2^(−βb) times as likely as a solution. So all
//! solutions are equally likely in the limit, if the moves join them. For uniform orbits, each leg of
//! that chain is a proposal in turn, which is taken by the ratio of the stabilisers' orders.

use super::Purpose;
use super::vectors::{Order, Vectors};
use crate::canon::any;
use crate::control::{Control, poll_at};
use crate::count::sample::Sampling;
use crate::error::{Result, refuse};
use crate::moves::{Moves, Point};
use crate::random::Random;
use crate::setting::Setting::Approximate;
use std::ops::ControlFlow;

/// A leg meets this many solutions for each free entry, and a sample takes so many legs.
const VISITS_PER_ENTRY: usize = 4;
const LEGS: usize = 24;
/// β is tuned in so many rounds, so that about this share of the steps ends on a solution.
const TUNING_ROUNDS: usize = 300;
const SHARE_OF_SOLUTIONS: f64 = 0.1;
/// A leg is given up if it meets no solution in this many steps for each free entry.
const LONGEST_EXCURSION: usize = 200;

struct Chain<'a> {
    moves: Moves<'a>,
    random: Random,
    beta: f64,
    steps: u64,
}

impl Chain<'_> {
    fn step(&mut self, at: &mut Point) {
        self.steps += 1;
        poll_at(self.steps);
        // Standing still now and then keeps the chain from being periodic.
        if self.random.below(16) > 0
            && let Some(proposed) = self.moves.propose(at, &mut self.random)
        {
            self.moves.try_move(at, proposed, self.random.halvings() / self.beta);
        }
    }

    /// Leaves β as low as lets the chain come back to solutions, and `at` on the last that it met.
    fn tune(&mut self, at: &mut Point) {
        let (length, mut last) =
            (64 + 4 * self.moves.free.len(), Some(at.clone()).filter(Point::is_solution));
        for round in 0..TUNING_ROUNDS {
            let mut visits = 0;
            for _ in 0..length {
                self.step(at);
                if at.is_solution() {
                    if visits == 0 {
                        last = Some(at.clone());
                    }
                    visits += 1;
                }
            }
            // A chain that has lost its way goes back, and is held more tightly.
            if let Some(last) = last.as_ref().filter(|_| visits == 0) {
                (*at, self.beta) = (Point::clone(last), self.beta * 1.2);
            }
            let factor = if round < TUNING_ROUNDS / 2 { 1.05 } else { 1.01 };
            let is_lost = (visits as f64) < SHARE_OF_SOLUTIONS * length as f64;
            self.beta =
                (if is_lost { self.beta * factor } else { self.beta / factor }).clamp(0.5, 60.0);
        }
        if let Some(last) = last {
            *at = last;
        }
    }

    /// `None` if it strays too long from the solutions. The same path backwards would too, so giving up
    /// favours no vector.
    fn leg(&mut self, start: &Point) -> Option<Point> {
        let (mut at, free) = (start.clone(), self.moves.free.len());
        let mut visit = |_| {
            (0..LONGEST_EXCURSION * (free + 16)).any(|_| {
                self.step(&mut at);
                at.is_solution()
            })
        };
        (0..32 + VISITS_PER_ENTRY * free).all(&mut visit).then_some(at)
    }
}

/// The vectors are in no particular form. There are none if the set is empty.
pub(super) fn draw(
    vectors: &Vectors,
    size: usize,
    seed: u64,
    sampling: Sampling,
    control: &Control,
) -> Result<Vec<Vec<u32>>> {
    let problem = &*vectors.problem;
    if !vectors.is_whole() {
        refuse!("{Approximate} needs a whole set, and not a shard or the rest of one");
    }
    let moves = match Moves::new(problem) {
        Ok(moves) => moves,
        Err(reason) => refuse!("{Approximate} cannot sample this set, since {reason}"),
    };
    control.announce("chain".into(), None);
    let mut chain = Chain { moves, random: Random::new(seed), beta: 3.0, steps: 0 };
    let mut start = chain.moves.random_start(&mut chain.random);
    if chain.moves.free.is_empty() {
        return Ok(start
            .filter(Point::is_solution)
            .map(|own| vec![own.vector; size])
            .unwrap_or_default());
    }
    if let Some(at) = &mut start {
        chain.moves.repair(at, &mut chain.random);
        chain.tune(at);
    }
    let mut at = match start.filter(Point::is_solution) {
        Some(at) => at,
        None => {
            let Some(vector) = vectors.first(control)? else { return Ok(Vec::new()) };
            let mut at = chain.moves.start_at(vector);
            chain.tune(&mut at);
            at
        }
    };
    let order = |at: &Point| match sampling {
        Sampling::Uniform => any::symmetries(&problem.group, &at.vector).map(|own| own.order),
        Sampling::Weighted => Ok(1u8.into()),
    };
    let (mut stabilizer, mut drawn, mut has_moved) = (order(&at)?, Vec::new(), false);
    // The first few samples still remember the start, and are dropped.
    for number in 0..size + 4 {
        for _ in 0..LEGS {
            let Some(proposed) = chain.leg(&at) else { continue };
            has_moved |= proposed.vector != at.vector;
            let own = order(&proposed)?;
            // The start may have so many symmetries that no proposal would be taken.
            if number < 2 || chain.random.below_big(&stabilizer) < own {
                (at, stabilizer) = (proposed, own);
            }
        }
        drawn.extend((number >= 4).then(|| at.vector.clone()));
    }
    if !has_moved && has_several(vectors, control)? {
        refuse!(
            "the chain cannot leave its first vector: the constraints are too tight for {Approximate}"
        );
    }
    Ok(drawn)
}

fn has_several(vectors: &Vectors, control: &Control) -> Result<bool> {
    let mut count = 0;
    vectors.expecting(2).walk(
        (Order::Any, Purpose::Count),
        control,
        |batch| batch.len(),
        |more| {
            count += more;
            if count > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    )?;
    Ok(count > 1)
}
