//! A stabiliser chain laid out for searching.

use crate::group::chain::Chain;
use crate::kernel::row::{Positions, Row};
use std::sync::{Arc, OnceLock};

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
        Arc::new(Self { degree, steps: steps.collect(), identity, chain: Arc::clone(chain) })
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
