//! Bounds on a polynomial whose values fit a word.
//!
//! Each side of a condition is an inequality: a sum of parts is at most a bound. One cell holds its
//! slack, which is the bound less the least value of each part. A part may rise by the slack and no
//! more, and that narrows its entries.

use super::model::Model;
use super::store::{CELLS_PER_ENTRY, Store, Wake};
use crate::condition::{Condition, Monomial, Test};
use crate::strategy::Strategy;
use num_bigint::BigInt;
use num_integer::Roots;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;
use std::ops::Range;

/// With terms that add up to less than this, no slack or product overflows.
const MOST: i64 = 1 << 60;

#[derive(Clone)]
enum Part {
    Linear {
        entry: usize,
        factor: i64,
    },
    /// All the terms in two entries that are 0 or 1, so that (x − y)² is bounded as a whole.
    /// It has the least value for each state of each: 0, open or 1.
    Pair {
        entries: [usize; 2],
        least: [[i64; 3]; 3],
    },
    /// Any other term. `cell` holds the least value that the slack has counted.
    Product {
        monomial: Monomial,
        factor: i64,
        cell: usize,
    },
}

/// The parts and the bound of each side of a shape.
pub(super) struct Plan(Vec<(Vec<Part>, i64)>);

impl Plan {
    pub fn of(shape: &Condition, ranges: &[(u64, u64)]) -> Option<Self> {
        let Test::Within(low, high) = &shape.test else { return None };
        if shape.magnitude(|variable| ranges[variable]) >= MOST.into() {
            return None;
        }
        let side = |sign: i64, bound: &BigInt| {
            let bound = (bound * sign).clamp((-MOST).into(), MOST.into()).to_i64()?;
            let terms =
                shape.terms.iter().map(|(each, factor)| Some((each, sign * factor.to_i64()?)));
            Some((parts(terms.collect::<Option<_>>()?, ranges), bound))
        };
        let sides =
            high.iter().map(|high| side(1, high)).chain(low.iter().map(|low| side(-1, low)));
        sides.collect::<Option<_>>().map(Self)
    }
}

fn parts(terms: Vec<(&Monomial, i64)>, ranges: &[(u64, u64)]) -> Vec<Part> {
    let (mut linear, mut others) = (BTreeMap::new(), Vec::new());
    for (monomial, factor) in terms {
        match monomial[..] {
            [(entry, 1)] => _ = linear.insert(usize::from(entry), factor),
            _ => others.push((monomial, factor)),
        }
    }
    let is_binary = |entry: u16| ranges[usize::from(entry)].1 <= 1;
    let mut part = |(monomial, factor): (&Monomial, i64)| match monomial[..] {
        [(first, 1), (second, 1)] if is_binary(first) && is_binary(second) => {
            let entries = [first, second].map(usize::from);
            let [a, b] = entries.map(|entry| linear.remove(&entry).unwrap_or(0));
            Part::Pair { entries, least: least_values([[0, b], [a, a + b + factor]]) }
        }
        _ => Part::Product { monomial: monomial.clone(), factor, cell: 0 },
    };
    let others: Vec<Part> = others.into_iter().map(&mut part).collect();
    linear.into_iter().map(|(entry, factor)| Part::Linear { entry, factor }).chain(others).collect()
}

fn least_values(values: [[i64; 2]; 2]) -> [[i64; 3]; 3] {
    let [zero, one] = values.map(|[zero, one]| [zero, zero.min(one), one]);
    [zero, [0, 1, 2].map(|state| zero[state].min(one[state])), one]
}

/// What a moving bound does to one slack.
#[derive(Clone, Copy)]
struct Watch {
    /// The rise of the part for each step of the bound, by the state of the other entry.
    rise: [i64; 3],
    /// Under this slack, some part of the sum may need narrowing.
    width: i64,
    slack: u32,
    other: u32,
    sum: u32,
    /// The part, if it must be looked at whether or not the slack falls.
    part: Option<u32>,
}

struct Sum {
    slack: usize,
    parts: Range<usize>,
}

pub(super) struct Sums {
    length: usize,
    sums: Vec<Sum>,
    /// Each with its sum.
    parts: Vec<(Part, usize)>,
    /// For the lower and then the upper bound of each entry.
    watches: Vec<Vec<Watch>>,
}

impl Sums {
    pub fn new(length: usize) -> Self {
        Self { length, sums: Vec::new(), parts: Vec::new(), watches: vec![Vec::new(); 2 * length] }
    }

    pub fn len(&self) -> usize {
        self.sums.len()
    }

    /// Makes the sum of all entries, and its negative, the first two. Returns the first's slack.
    pub fn add_total(&mut self, cells: &mut Vec<i64>) -> usize {
        for factor in [1, -1] {
            self.add_sum(
                cells,
                (0..self.length).map(|entry| Part::Linear { entry, factor }).collect(),
                0,
            );
        }
        self.sums[0].slack
    }

    pub fn add(&mut self, cells: &mut Vec<i64>, plan: &Plan, positions: &[usize]) {
        Strategy::Sums.ran();
        for (parts, bound) in &plan.0 {
            self.add_sum(cells, parts.iter().map(|part| part.placed(positions)).collect(), *bound);
        }
    }

    fn add_sum(&mut self, cells: &mut Vec<i64>, parts: Vec<Part>, bound: i64) {
        let (slack, sum, first) = (cells.len(), self.sums.len(), self.parts.len());
        let range =
            |entry: usize| (cells[CELLS_PER_ENTRY * entry], cells[CELLS_PER_ENTRY * entry + 1]);
        let spans: Vec<(i64, i64)> = parts.iter().map(|part| part.span(range)).collect();
        let width = spans.iter().map(|(least, greatest)| greatest - least).max().unwrap_or(0);
        cells.push(bound - spans.iter().map(|span| span.0).sum::<i64>());
        let (slack_cell, other) = (slack as u32, self.length as u32);
        let blank =
            Watch { rise: [0; 3], width, slack: slack_cell, other, sum: sum as u32, part: None };
        for (mut part, (least, _)) in parts.into_iter().zip(spans) {
            if let Part::Product { cell, .. } = &mut part {
                *cell = cells.len();
                cells.push(least);
            }
            self.watch(&part, blank);
            self.parts.push((part, sum));
        }
        self.sums.push(Sum { slack, parts: first..self.parts.len() });
    }

    fn watch(&mut self, part: &Part, blank: Watch) {
        let own = Watch { part: Some(self.parts.len() as u32), ..blank };
        match *part {
            Part::Linear { entry, factor } => self.watches[2 * entry + usize::from(factor < 0)]
                .push(Watch { rise: [factor.abs(); 3], ..blank }),
            Part::Pair { entries, least } => {
                let transposed = [0, 1, 2].map(|state| least.map(|row| row[state]));
                for (side, table) in [least, transposed].into_iter().enumerate() {
                    for (bound, row) in [table[2], table[0]].into_iter().enumerate() {
                        let rise = [0, 1, 2].map(|state| row[state] - table[1][state]);
                        // If the other entry still matters, it may now be forced.
                        let part = own.part.filter(|_| row[0] != row[2]);
                        let watch = Watch { rise, other: entries[1 - side] as u32, part, ..blank };
                        self.watches[2 * entries[side] + bound]
                            .extend((rise != [0; 3]).then_some(watch));
                    }
                }
            }
            Part::Product { ref monomial, factor, .. } => {
                for &(entry, _) in monomial {
                    let bound = 2 * usize::from(entry) + usize::from(factor < 0);
                    self.watches[bound].push(Watch { width: i64::MAX, ..own });
                }
            }
        }
    }

    /// Sets the bounds of the total, if it is watched, and makes every sum due.
    pub fn start(&self, store: &mut Store, total: Option<(u64, u64)>) -> bool {
        let clamp = |sum: u64| sum.min(MOST as u64) as i64;
        let bounds = total.into_iter().flat_map(|(low, high)| [clamp(high), -clamp(low)]);
        for (sum, bound) in self.sums.iter().zip(bounds) {
            store.set(sum.slack, store.get(sum.slack) + bound);
        }
        (0..self.len()).for_each(|sum| make_due(store, sum));
        self.sums.iter().all(|sum| store.get(sum.slack) >= 0)
    }

    /// Takes from the slacks, after a bound has moved inwards by `steps`.
    #[inline(always)]
    pub fn moved(&self, store: &mut Store, bound: usize, steps: i64) -> bool {
        for watch in &self.watches[bound] {
            let state = state(store, watch.other as usize);
            let (rise, cell) = (watch.rise[state] * steps, watch.slack as usize);
            let slack = store.get(cell) - rise;
            if rise > 0 {
                if slack < 0 {
                    return false;
                }
                store.set(cell, slack);
            }
            if slack < watch.width {
                match watch.part {
                    _ if rise > 0 => make_due(store, watch.sum as usize),
                    Some(part) if state == 1 || watch.width == i64::MAX => {
                        store.queue.push(Wake::Part(part))
                    }
                    _ => {}
                }
            }
        }
        true
    }

    pub fn propagate(&self, model: &Model, store: &mut Store, sum: usize) -> bool {
        store.is_due[sum] = false;
        self.sums[sum].parts.clone().all(|part| self.propagate_part(model, store, part))
    }

    #[inline(always)]
    pub fn propagate_part(&self, model: &Model, store: &mut Store, part: usize) -> bool {
        let (part, sum) = &self.parts[part];
        let slack = store.get(self.sums[*sum].slack);
        match *part {
            Part::Linear { entry, factor } => {
                let (low, high) = (store.low(entry), store.high(entry));
                (high - low) * factor.abs() <= slack
                    || if factor > 0 {
                        store.narrow(model, entry, low, low + slack / factor)
                    } else {
                        store.narrow(model, entry, high + slack / factor, high)
                    }
            }
            Part::Pair { entries: [first, second], ref least } => {
                let (row, column) = (state(store, first), state(store, second));
                let most = least[row][column] + slack;
                let mut keep = |entry: usize, zero: i64, one: i64| {
                    store.narrow(model, entry, i64::from(zero > most), i64::from(one <= most))
                };
                (row != 1 || keep(first, least[0][column], least[2][column]))
                    && (column != 1 || keep(second, least[row][0], least[row][2]))
            }
            Part::Product { ref monomial, factor, cell } => {
                let least = part.span(|entry| (store.low(entry), store.high(entry))).0;
                let most = store.get(cell) + slack;
                if least > store.get(cell) {
                    store.set(cell, least);
                    store.set(self.sums[*sum].slack, most - least);
                    make_due(store, *sum);
                }
                least <= most && narrow_product(model, store, monomial, factor, most)
            }
        }
    }
}

/// 0 or 2 for an entry that is 0 or 1, and 1 while it is open.
#[inline(always)]
fn state(store: &Store, entry: usize) -> usize {
    (store.low(entry) + store.high(entry)) as usize
}

#[inline(always)]
fn make_due(store: &mut Store, sum: usize) {
    if !std::mem::replace(&mut store.is_due[sum], true) {
        store.queue.push(Wake::Sum(sum as u32));
    }
}

/// Keeps `factor` × `monomial` at most `most`.
fn narrow_product(
    model: &Model,
    store: &mut Store,
    monomial: &Monomial,
    factor: i64,
    most: i64,
) -> bool {
    monomial.iter().all(|&(entry, power)| {
        let end = |other: u16| {
            if factor > 0 { store.low(other.into()) } else { store.high(other.into()) }
        };
        let others = monomial.iter().filter(|other| other.0 != entry);
        let rest = others.fold(factor, |rest, &(other, power)| rest * end(other).pow(power));
        if rest > 0 {
            store.narrow(model, entry.into(), 0, (most.max(0) / rest).nth_root(power))
        } else if rest < 0 && most < 0 {
            store.narrow(model, entry.into(), ((most + 1) / rest).nth_root(power) + 1, i64::MAX)
        } else {
            true
        }
    })
}

impl Part {
    fn placed(&self, positions: &[usize]) -> Self {
        let mut part = self.clone();
        match &mut part {
            Self::Linear { entry, .. } => *entry = positions[*entry],
            Self::Pair { entries, .. } => *entries = entries.map(|entry| positions[entry]),
            Self::Product { monomial, .. } => monomial
                .iter_mut()
                .for_each(|(entry, _)| *entry = positions[usize::from(*entry)] as u16),
        }
        part
    }

    /// The least value, and a bound on the greatest.
    fn span(&self, range: impl Fn(usize) -> (i64, i64)) -> (i64, i64) {
        let (low, high) = match self {
            Self::Linear { entry, factor } => (range(*entry).0 * factor, range(*entry).1 * factor),
            Self::Pair { entries, least } => {
                let [row, column] = entries.map(|entry| (range(entry).0 + range(entry).1) as usize);
                (least[row][column], least.as_flattened().iter().copied().max().unwrap_or(0))
            }
            Self::Product { monomial, factor, .. } => {
                monomial.iter().fold((*factor, *factor), |(least, greatest), &(entry, power)| {
                    let (low, high) = range(entry.into());
                    (least * low.pow(power), greatest * high.pow(power))
                })
            }
        };
        (low.min(high), low.max(high))
    }
}
