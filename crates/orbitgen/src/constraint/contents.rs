//! Contents: how often each value occurs on some points.

use super::feature::Feature;
use super::values::Values;
use super::{Constraint, Pruner};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::partition::colours;
use crate::perm::Perm;
use crate::search::terms::Terms;
use std::ops::Range;

/// On `points`, which increase, the value k occurs `counts[k]` times. The last count is not 0.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Content {
    pub points: Vec<usize>,
    pub counts: Vec<usize>,
}

impl Content {
    pub fn sum(&self) -> u64 {
        self.counts.iter().zip(0..).map(|(&count, value)| count as u64 * value).sum()
    }

    pub fn values(&self) -> Vec<u32> {
        (0..).zip(&self.counts).filter(|&(_, &count)| count > 0).map(|(value, _)| value).collect()
    }

    fn holds(&self, vector: &[u32]) -> bool {
        let mut left = self.counts.clone();
        self.points.iter().all(|&point| {
            left.get_mut(vector[point] as usize)
                .is_some_and(|left| left.checked_sub(1).map(|less| *left = less).is_some())
        })
    }

    pub fn escaping_point(&self, perm: &Perm) -> Option<usize> {
        self.points
            .iter()
            .copied()
            .find(|&point| self.points.binary_search(&perm.at(point)).is_err())
    }
}

/// All the contents together, since a group may exchange them.
#[derive(Debug)]
pub(super) struct Contents {
    /// Sorted.
    all: Vec<Content>,
    degree: usize,
    is_in_the_sum: bool,
}

impl Contents {
    pub fn new(all: &[Content], values: &[Values]) -> Option<Self> {
        // With two values on all the free points, the sum already says everything.
        let free = values.iter().filter(|values| values.low < values.high).count();
        let is_in_the_sum =
            matches!(all, [only] if only.points.len() == free && only.values().len() == 2);
        (!all.is_empty()).then(|| Self { all: all.to_vec(), degree: values.len(), is_in_the_sum })
    }
}

impl Constraint for Contents {
    fn feature(&self) -> Feature {
        Feature::Contents
    }

    fn holds(&self, vector: &[u32]) -> bool {
        self.all.iter().all(|content| content.holds(vector))
    }

    fn asymmetry(&self, perm: &Perm) -> Option<usize> {
        let is_lost = |content: &&Content| {
            let mut points: Vec<usize> =
                content.points.iter().map(|&point| perm.at(point)).collect();
            points.sort_unstable();
            self.all.binary_search(&Content { points, counts: content.counts.clone() }).is_err()
        };
        self.all.iter().find(is_lost)?.escaping_point(perm)
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        // The entry of a term tells contents with different counts apart.
        let kinds = colours(self.all.iter().map(|content| &content.counts));
        let term = |(content, kind): (&Content, usize)| {
            (content.points.iter().map(|&point| (point as u16, kind as u32 + 1)).collect(), 0)
        };
        Terms(self.all.iter().zip(kinds).map(term).collect()).stabilizer(group, &Control::new())
    }

    fn pruner(&self) -> Option<Box<dyn Pruner>> {
        (!self.is_in_the_sum).then(|| Box::new(Stock::new(self)) as _)
    }
}

/// What a prefix leaves of each content.
struct Stock {
    /// The counts of all contents, end to end.
    left: Vec<u16>,
    /// Each content's points, and its range in `left`.
    contents: Vec<(Vec<usize>, Range<usize>)>,
    /// For each point, where the count of the value 0 is for each content on it.
    counters: Vec<Vec<usize>>,
    prefix: Vec<u32>,
}

impl Stock {
    fn new(contents: &Contents) -> Self {
        let (left, prefix) = Default::default();
        let mut stock = Self {
            left,
            contents: Vec::new(),
            counters: vec![Vec::new(); contents.degree],
            prefix,
        };
        for content in &contents.all {
            let start = stock.left.len();
            stock.left.extend(content.counts.iter().map(|&count| count as u16));
            stock.contents.push((content.points.clone(), start..stock.left.len()));
            content.points.iter().for_each(|&point| stock.counters[point].push(start));
        }
        stock
    }

    fn has(&self, point: usize, value: u32) -> bool {
        self.counters[point].iter().all(|counter| self.left[counter + value as usize] > 0)
    }
}

impl Pruner for Stock {
    fn greatest(&self, point: usize, bound: u32) -> Option<u32> {
        (0..=bound).rev().find(|&value| self.has(point, value))
    }

    fn push(&mut self, point: usize, value: u32) -> bool {
        let has = self.has(point, value);
        if has {
            self.counters[point]
                .iter()
                .for_each(|counter| self.left[counter + value as usize] -= 1);
            self.prefix.push(value);
        }
        has
    }

    fn truncate(&mut self, length: usize) {
        for (counters, &value) in self.counters.iter().zip(&self.prefix).skip(length) {
            counters.iter().for_each(|counter| self.left[counter + value as usize] += 1);
        }
        self.prefix.truncate(length);
    }

    /// The greatest value that is left must have a place to go.
    fn fits_under(&mut self, next: usize, caps: &[u32]) -> bool {
        self.contents.iter().all(|(points, counts)| {
            self.left[counts.clone()].iter().rposition(|&count| count > 0).is_none_or(|value| {
                let mut later = points.iter().rev().take_while(|&&point| point >= next);
                later.any(|&point| caps[point] as usize >= value)
            })
        })
    }
}
