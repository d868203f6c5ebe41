//! Good vectors by simulated annealing. No result rests on them, but they let the walk prune from its start.
//!
//! The energy is the score's negative plus a price times the breach. The price rises while the search
//! is away from the solutions, and falls while it is among them.

use super::objective::Score;
use super::squares;
use crate::condition::words::WordPolynomial;
use crate::control::{Control, spend, spent};
use crate::moves::{Move, Moves, Point};
use crate::random::Random;
use std::collections::BTreeMap;
use std::time::Instant;

/// The temperature starts at this share of a typical change, and falls by the factor in each stage.
const FIRST_TEMPERATURE: f64 = 0.6;
const COOLING: f64 = 0.985;
const STAGES: u32 = 256;
const STEPS_BETWEEN_PRICES: u32 = 64;
const MOST_TIES: usize = 8;
const MOST_NEIGHBOURS: usize = 4096;

/// How long one run takes.
#[derive(Clone, Copy)]
pub(super) enum Length {
    Work(u64),
    Until(Instant),
}

pub(super) struct Annealing<'a> {
    pub moves: &'a Moves<'a>,
    pub score: &'a Score,
    /// A few solutions for each of the best scores so far. Those of one score are often of one orbit.
    pub found: BTreeMap<i128, Vec<Vec<u32>>>,
    /// How many scores are kept.
    pub room: usize,
    /// A score that cannot be beaten.
    pub bound: i128,
}

fn change(polynomial: &WordPolynomial, at: &Point, proposed: Move) -> i128 {
    let changes = proposed.changes();
    spend(2 * polynomial.work_of_change(changes[0].0));
    let mut change = polynomial.change(changes[0].0, changes[0].1, |point| at.vector[point]);
    for (done, &(point, new)) in changes.iter().enumerate().skip(1) {
        let entry = |point: usize| {
            changes[..done].iter().find(|own| own.0 == point).map_or(at.vector[point], |own| own.1)
        };
        change += polynomial.change(point, new, entry);
    }
    change
}

impl Annealing<'_> {
    /// What a move adds to the score. `bases` are those of its squares, and `moved` gets what they become.
    fn gain(&self, at: &Point, proposed: Move, bases: &[i128], moved: &mut [i128]) -> i128 {
        let mut gain = change(&self.score.polynomial, at, proposed);
        for ((square, &base), moved) in self.score.squares.iter().zip(bases).zip(moved) {
            *moved = base + change(&square.polynomial, at, proposed);
            gain += square.at(base) - square.at(*moved);
        }
        gain
    }

    /// The bases of the squares at a point, and room for those after a move.
    fn bases(&self, at: &Point) -> (Vec<i128>, Vec<i128>) {
        let bases = squares::bases(&self.score.squares, &at.vector);
        (bases.clone(), bases)
    }

    /// The score that a solution needs to be kept.
    fn floor(&self) -> i128 {
        self.found
            .first_key_value()
            .filter(|_| self.found.len() == self.room)
            .map_or(i128::MIN, |own| *own.0)
    }

    fn note(&mut self, at: &Point, score: i128) {
        if !at.is_solution() || score < self.floor() {
            return;
        }
        let ties = self.found.entry(score).or_default();
        if ties.len() < self.room.min(MOST_TIES) && !ties.contains(&at.vector) {
            ties.push(at.vector.clone());
        }
        if self.found.len() > self.room {
            self.found.pop_first();
        }
    }

    /// The next best are often one move from the best, and a cold run never goes there.
    pub fn look_around(&mut self, random: &mut Random) {
        let best = Vec::from_iter(
            self.found.iter().rev().take(3).map(|(score, ties)| (*score, ties[0].clone())),
        );
        for (score, vector) in best.into_iter().filter(|_| !self.moves.free.is_empty()) {
            let start = self.moves.start_at(vector);
            let (bases, mut moved) = self.bases(&start);
            for _ in 0..self.moves.free.len().pow(2).min(MOST_NEIGHBOURS) {
                let Some(proposed) = self.moves.propose(&start, random) else { continue };
                let score = score + self.gain(&start, proposed, &bases, &mut moved);
                if score >= self.floor() {
                    let mut at = start.clone();
                    if self.moves.try_move(&mut at, proposed, 0.0) {
                        self.note(&at, score);
                    }
                }
            }
        }
    }

    fn typical_change(&self, at: &Point, random: &mut Random) -> f64 {
        let (bases, mut moved) = self.bases(at);
        let tries = 256 + 4 * self.moves.free.len();
        let proposed = (0..tries).filter_map(|_| self.moves.propose(at, random)).take(256);
        let changes = Vec::from_iter(
            proposed
                .map(|own| self.gain(at, own, &bases, &mut moved).abs() as f64)
                .filter(|&own| own > 0.0),
        );
        if changes.is_empty() {
            // Many objectives are flat around a sparse vector.
            return self.score.polynomial.terms.iter().map(|term| term.1.abs()).max().unwrap_or(1)
                as f64;
        }
        changes.iter().sum::<f64>() / changes.len() as f64
    }

    /// One run from hot to cold. It ends early if `control` says so.
    pub fn run(&mut self, mut at: Point, length: Length, random: &mut Random, control: &Control) {
        let mut score = self.score.of(&at.vector);
        self.note(&at, score);
        if self.moves.free.is_empty() {
            return;
        }
        let (typical, first_work, started) =
            (self.typical_change(&at, random), spent(), Instant::now());
        let (mut temperature, mut price) = (FIRST_TEMPERATURE * typical, typical);
        let (mut bases, mut moved) = self.bases(&at);
        for stage in 1..=STAGES {
            let has_time = || match length {
                Length::Work(work) => {
                    spent() - first_work < work / u64::from(STAGES) * u64::from(stage)
                }
                Length::Until(end) => {
                    started.elapsed() < end.saturating_duration_since(started) / STAGES * stage
                }
            };
            while has_time() {
                if control.check().is_err() || self.floor() >= self.bound {
                    return;
                }
                let mut visits = 0;
                for _ in 0..STEPS_BETWEEN_PRICES {
                    if let Some(proposed) = self.moves.propose(&at, random) {
                        let gain = self.gain(&at, proposed, &bases, &mut moved);
                        let allowance = (gain as f64 + temperature * random.halvings()) / price;
                        // A solution has no breach to lose.
                        if (allowance >= 0.0 || !at.is_solution())
                            && self.moves.try_move(&mut at, proposed, allowance)
                        {
                            score += gain;
                            std::mem::swap(&mut bases, &mut moved);
                            self.note(&at, score);
                        }
                    }
                    visits += u32::from(at.is_solution());
                }
                price *= if 4 * visits < STEPS_BETWEEN_PRICES { 1.01 } else { 0.99 };
                price = price.clamp(0.1 * typical, 100.0 * typical);
            }
            temperature *= COOLING;
        }
    }
}
