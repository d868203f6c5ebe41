//! A stabiliser chain laid out for searching.

use super::leading_run::LeadingRun;
use crate::canon::form;
use crate::group::Group;
use crate::group::chain::Chain;
use crate::kernel::row::{Positions, Row};
use std::sync::{Arc, OnceLock};

const LONGEST_RUN: usize = 21;

/// One level. Choosing its branch settles the positions `point..end` of an image.
pub(crate) struct Step<R> {
    pub point: usize,
    pub end: usize,
    pub orbit: Positions,
    moves: Vec<OnceLock<R>>,
}

pub(crate) struct Tables<R> {
    pub degree: usize,
    pub steps: Vec<Step<R>>,
    pub identity: R,
    chain: Arc<Chain>,
    /// By the length of the run.
    leading_runs: Vec<OnceLock<Option<LeadingRun<R>>>>,
}

impl<R: Row> Tables<R> {
    pub fn new(chain: &Arc<Chain>) -> Arc<Self> {
        let degree = chain.degree;
        let ends = chain.levels.iter().skip(1).map(|level| level.point).chain([degree]);
        let steps = chain.levels.iter().zip(ends).map(|(level, end)| Step {
            point: level.point,
            end,
            orbit: Positions::new(&level.orbit),
            moves: level.orbit.iter().map(|_| OnceLock::new()).collect(),
        });
        let identity = R::from_fn(degree, |point| point);
        let leading_runs = (0..degree.min(LONGEST_RUN + 1)).map(|_| OnceLock::new()).collect();
        Arc::new(Self {
            degree,
            steps: steps.collect(),
            identity,
            chain: Arc::clone(chain),
            leading_runs,
        })
    }

    /// For each level, whether the elements that move nothing outside its orbit are transitive on
    /// it. If so, every branch of an image that is constant there repeats the first.
    pub fn local_levels(&self) -> Vec<bool> {
        let group = Group::from_chain(&self.chain);
        let is_local = |step: &Step<R>| {
            let mut outside = Vec::from_iter(1..=self.degree as u32);
            step.orbit.list.iter().for_each(|&point| outside[usize::from(point)] = 0);
            let inside = form::stabilizer(&group, &outside);
            inside.is_ok_and(|inside| {
                inside.orbits().iter().any(|orbit| orbit.len() == step.orbit.list.len())
            })
        };
        self.steps.iter().map(is_local).collect()
    }

    /// The best search for a vector whose first `length` entries are its greatest.
    pub fn leading_run(&self, length: usize) -> Option<&LeadingRun<R>> {
        let runs = self.leading_runs.iter().enumerate().take(length + 1).skip(2);
        let made = runs.filter_map(|(length, run)| {
            run.get_or_init(|| LeadingRun::new(&self.chain, length).ok().flatten()).as_ref()
        });
        made.max_by(|first, second| first.gain.total_cmp(&second.gain))
    }

    /// The transversal element of a branch. It is made on first use: a large chain has millions.
    #[inline(always)]
    pub fn branch<'a>(&self, step: &'a Step<R>, index: usize) -> &'a R {
        step.moves[index].get_or_init(|| {
            let perm = self.chain.transversal(step.point, step.orbit.list[index].into());
            R::from_fn(self.degree, |point| perm.at(point))
        })
    }
}
