//! Conditions as bounds on one line, once the lines before it are known.

use super::line::{Bound, Line, Part, bit};
use super::shape::{Kind, LONGEST, MOST_SYMBOLS, Shape};
use crate::condition::family::Family;
use crate::condition::{Condition, Test};
use crate::control::spend;
use crate::group::families::colex_subsets;
use crate::numbers::binomial;
use crate::problem::Problem;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

const MOST_TERMS: usize = 400_000;
/// The terms of a bound are at most this in all, so that sums fit 16 bits.
const HEAVIEST: i64 = 8000;
/// A condition that lies within this many lines prunes early enough for the method to pay.
const FEW_LINES: usize = 3;

struct Term {
    factor: i32,
    /// Cells of known lines, each as often as its power.
    known: Vec<u16>,
    /// A column of the new line, and its power.
    new: Option<(usize, u32)>,
}

/// A condition in which no term has two cells of the new line.
struct Linear {
    terms: Vec<Term>,
    low: i32,
    high: i32,
}

pub(super) struct Rules {
    pub shape: Shape,
    /// For a line and a number of known lines, the conditions that need just those.
    linear: Vec<Vec<Linear>>,
    /// For each line, the other conditions that it completes, as a family and a placement.
    pub checks: Vec<Vec<(usize, usize)>>,
    strength: usize,
    /// The bounds on the sum of each column.
    column_sums: Option<(i32, i32)>,
    /// The number of linear conditions that tie a few lines together.
    pub ties: usize,
}

impl Rules {
    pub fn new(problem: &Problem, shape: Shape) -> Result<Self, &'static str> {
        let size = |family: &Family| family.placements.len() * family.shape.terms.len();
        if problem.domain.families().iter().map(size).sum::<usize>() > MOST_TERMS {
            return Err("the conditions have too many terms");
        }
        let strength = problem.domain.strength.as_ref();
        let is_column = |own: &[Option<usize>], columns| {
            own.iter().flatten().all(|at| at % columns == own[0].unwrap_or(0) % columns)
        };
        if strength.is_some_and(|own| {
            shape.kind != Kind::Symbols || !is_column(&shape.points[..shape.width], own.columns)
        }) {
            return Err("a strength needs the whole group of the arrays");
        }
        let mut cells = vec![Vec::new(); problem.degree()];
        for (cell, point) in shape.points.iter().enumerate() {
            point.iter().for_each(|&point| cells[point].push(cell));
        }
        let mut rules = Self {
            linear: (0..shape.lines.pow(2)).map(|_| Vec::new()).collect(),
            checks: vec![Vec::new(); shape.lines],
            strength: strength.map_or(0, |own| own.strength),
            column_sums: None,
            ties: usize::from(strength.is_some()),
            shape,
        };
        for (number, family) in problem.domain.families().iter().enumerate() {
            let own = family.shape.without_powers(|_| rules.shape.symbols == 2);
            for (index, points) in family.placements.iter().enumerate() {
                let placed =
                    Vec::from_iter(points.iter().map(|&point| &cells[usize::from(point)][..]));
                rules.add(&own, &placed, (number, index));
            }
        }
        Ok(rules)
    }

    /// `cells` has the cells of each variable, in increasing order. In a graph there are two.
    fn add(&mut self, condition: &Condition, cells: &[&[usize]], name: (usize, usize)) {
        let Shape { width, lines, kind, .. } = self.shape;
        let last = cells.iter().map(|own| own[0] / width).max().unwrap_or(0);
        let is_in = |own: &[usize], line: usize| own.iter().any(|cell| cell / width == line);
        let mut is_stated = false;
        for line in last..if kind == Kind::Graph { lines } else { last + 1 } {
            let others = cells.iter().filter(|own| !is_in(own, line)).map(|own| own[0] / width);
            let mut others = Vec::from_iter(others);
            others.sort_unstable();
            others.dedup();
            let known = others.last().map_or(0, |last| last + 1);
            let is_met = cells.iter().any(|own| is_in(own, line));
            if is_met && let Some(linear) = self.linear_in(condition, cells, (line, known)) {
                self.ties +=
                    usize::from((1..FEW_LINES).contains(&others.len()) && cells.len() >= width);
                self.linear[line * lines + known].push(linear);
                is_stated |= line == last;
            }
        }
        if !is_stated {
            self.checks[last].push(name);
        }
        let is_column =
            cells.len() == lines && cells.iter().all(|own| own[0] % width == cells[0][0] % width);
        if let Some((low, high)) = condition
            .as_plain_sum()
            .filter(|_| is_column && kind == Kind::Plain && condition.terms.len() == lines)
        {
            self.column_sums =
                Some((low.min(HEAVIEST as u64) as i32, high.min(HEAVIEST as u64) as i32));
        }
    }

    fn linear_in(
        &self,
        condition: &Condition,
        cells: &[&[usize]],
        (line, known): (usize, usize),
    ) -> Option<Linear> {
        let Test::Within(low, high) = &condition.test else { return None };
        let (width, top) = (self.shape.width, self.shape.symbols as i64 - 1);
        let (mut terms, mut heaviest) = (Vec::new(), 0i64);
        for (monomial, factor) in &condition.terms {
            let mut term = Term { factor: factor.to_i16()?.into(), known: Vec::new(), new: None };
            for &(variable, power) in monomial {
                let own = cells[usize::from(variable)];
                match own.iter().find(|&cell| cell / width == line) {
                    Some(_) if own[0] / width >= known && term.new.is_some() => return None,
                    Some(cell) if own[0] / width >= known => term.new = Some((cell % width, power)),
                    _ => term.known.extend(std::iter::repeat_n(own[0] as u16, power as usize)),
                }
            }
            let degree = monomial.iter().map(|factor| factor.1).sum();
            heaviest += top.checked_pow(degree).filter(|&own| own <= HEAVIEST)?
                * i64::from(term.factor.abs());
            terms.push(term);
        }
        let most = HEAVIEST as i32 + 1;
        let bound = |own: &Option<BigInt>, default| match own {
            Some(number) => number.to_i32().map(|own| own.clamp(-most, most)),
            None => Some(default),
        };
        (heaviest <= HEAVIEST).then_some(Linear {
            terms,
            low: bound(low, -most)?,
            high: bound(high, most)?,
        })
    }

    /// Appends the bounds on `line` that need just the `known` lines. `table` has their entries.
    pub fn push_bounds(&self, line: usize, known: &[Line], table: &[u8], bounds: &mut Vec<Bound>) {
        for linear in &self.linear[line * self.shape.lines + known.len()] {
            bounds.push(self.substituted(linear, table));
        }
        if self.strength > 0 {
            self.push_strength(known, bounds);
        }
    }

    fn substituted(&self, linear: &Linear, table: &[u8]) -> Bound {
        let (mut weights, mut constant) = ([[0; LONGEST]; MOST_SYMBOLS - 1], 0);
        let weights = &mut weights[..self.shape.symbols - 1];
        for term in &linear.terms {
            let factor = term
                .known
                .iter()
                .fold(term.factor, |own, &cell| own * i32::from(table[usize::from(cell)]));
            match term.new {
                None => constant += factor,
                Some((column, power)) => (1i32..)
                    .zip(&mut *weights)
                    .for_each(|(symbol, own)| own[column] += factor * symbol.pow(power)),
            }
        }
        spend(100 + 6 * linear.terms.len() as u64);
        let mut parts = Vec::<Part>::new();
        for (word, own) in weights.iter().enumerate() {
            for (column, &weight) in
                own[..self.shape.width].iter().enumerate().filter(|each| *each.1 != 0)
            {
                match parts.iter_mut().find(|part| part.word == word && part.weight == weight) {
                    Some(part) => part.columns |= bit(column),
                    None => parts.push(Part { word, columns: bit(column), weight }),
                }
            }
        }
        Bound { parts, low: linear.low - constant, high: linear.high - constant }
    }

    /// Where the last known line and some others show one tuple, each symbol occurs equally often.
    fn push_strength(&self, known: &[Line], bounds: &mut Vec<Bound>) {
        let (symbols, size) = (self.shape.symbols, known.len().min(self.strength - 1));
        let (last, earlier) = match known.split_last() {
            Some(_) if size == 0 => return,
            Some((last, earlier)) => (last[..symbols].to_vec(), earlier),
            None => (vec![self.shape.all_columns()], known),
        };
        let others = size.saturating_sub(1);
        for subset in colex_subsets(binomial(earlier.len() as u64, others as u64) as usize, others)
        {
            let split = |sets: Vec<u64>, &line: &usize| {
                sets.iter()
                    .flat_map(|set| earlier[line][..symbols].iter().map(move |own| set & own))
                    .collect()
            };
            for columns in subset.iter().fold(last.clone(), split) {
                let (index, part) = (columns.count_ones() as i32 / symbols as i32, |word| Part {
                    word,
                    columns,
                    weight: 1,
                });
                bounds.extend((0..symbols - 1).map(|word| Bound {
                    parts: vec![part(word)],
                    low: index,
                    high: index,
                }));
                if symbols > 2 {
                    let rest = index * (symbols as i32 - 1);
                    bounds.push(Bound {
                        parts: (0..symbols - 1).map(part).collect(),
                        low: rest,
                        high: rest,
                    });
                }
                spend(30 * symbols as u64);
            }
        }
    }

    /// Appends what the sums of the columns ask of every later line, or else of the next.
    pub fn push_margins(&self, known: usize, table: &[u8], is_next: bool, bounds: &mut Vec<Bound>) {
        let Some((low, high)) = self.column_sums else { return };
        let (width, top) = (self.shape.width, self.shape.symbols as i32 - 1);
        let mut is_first_open = is_next;
        for column in 0..width {
            let load: i32 = (0..known).map(|line| i32::from(table[line * width + column])).sum();
            let mut least = low - load - top * (self.shape.lines - known - 1) as i32;
            // The lines decrease, so if the next leaves out the first open column, all others do.
            if load < high && std::mem::take(&mut is_first_open) && load < low {
                least = least.max(1);
            }
            if least > 0 || high - load < top {
                let part =
                    |word: usize| Part { word, columns: bit(column), weight: word as i32 + 1 };
                bounds.push(Bound {
                    parts: (0..top as usize).map(part).collect(),
                    low: least,
                    high: high - load,
                });
            }
        }
    }
}
