//! Looking into a walk for some counted work, so that all machines see the same.

use super::vectors::{Order, Vectors};
use super::{Job, Purpose};
use crate::control::Control;
use crate::error::Result;
use crate::walk::estimate::Estimator;
use crate::walk::with_tree;
use std::ops::ControlFlow;
use std::sync::Arc;

impl Job {
    /// Estimates of the number of vectors and of the work, after about `budget` of work. `None` if
    /// that tells nothing.
    pub fn estimate(&self, budget: u64, control: &Control) -> Result<Option<(f64, f64)>> {
        with_tree!(&self.source.tree, |tree| {
            let mut estimator = Estimator::new(Arc::clone(tree), self.part(tree, control)?);
            control.watch(|| {
                estimator.improve(budget);
                Ok(())
            })?;
            Ok(estimator.estimate.map(|own| (own.vectors, own.work)))
        })
    }
}

impl Vectors {
    /// Some vector of some orbit, which is the same on every machine. `None` if the set is empty.
    pub(crate) fn first(&self, control: &Control) -> Result<Option<Vec<u32>>> {
        let (vectors, mut first) =
            (Self { is_any_form: !self.problem.is_filtered, ..self.expecting(1) }, None);
        let take = |vector| {
            first = vector;
            ControlFlow::Break(())
        };
        vectors.walk(
            (Order::Any, Purpose::Search),
            control,
            |batch| batch.vectors().next(),
            take,
        )?;
        Ok(first)
    }
}
