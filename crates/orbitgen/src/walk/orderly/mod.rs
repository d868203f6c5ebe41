//! Orderly generation (Read 1978; Faradžev 1978), as in the paper: a vector is kept if it is canonical.

mod children;
pub(crate) mod last_sum;
mod sifting;
mod tail;
mod walker;

use super::prefixes::Prefixes;
use super::rules::Rules;
use super::{Mode, Task, Tree, Walk};
use crate::canon::valued::sieve::Sieve;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::kernel::Entry;
use crate::numbers::factorial;
use crate::problem::Problem;
use crate::strategy::Strategy;
use sifting::Sifting;
use std::sync::Arc;
use walker::Walker;

pub(crate) struct Orderly {
    prefixes: Prefixes,
    /// For the elements that move values.
    sieve: Option<Sieve>,
}

/// The greatest value, if the group renames three or more in all ways.
pub(crate) fn greatest_of_alike_values(group: &Group) -> Option<u32> {
    let values = group.symmetry.values()?.independent.as_ref()?;
    let is_symmetric = values.degree() > 2 && values.order() == factorial(values.degree());
    (is_symmetric && Strategy::FirstAppearance.is_chosen(true)).then(|| values.degree() as u32 - 1)
}

impl Orderly {
    /// `None` if the group moves values in a way that this walk cannot follow cheaply.
    pub fn new(problem: &Arc<Problem>) -> Result<Option<Self>> {
        let Problem { group, domain, kernel, .. } = &**problem;
        let Some(valued) = group.symmetry.values() else {
            let prefixes = Prefixes::new(problem, Rules::new(group, domain)?);
            return Ok(Some(Self { prefixes, sieve: None }));
        };
        let mut rules = Rules::on_all_points(group, domain, (0..group.degree()).collect())?;
        rules.first_value = greatest_of_alike_values(group);
        if rules.first_value.is_some() {
            Strategy::FirstAppearance.ran();
            rules.plain_bound = 0;
        }
        // If the positions stay, the order of first appearance is the whole test.
        let is_settled = rules.first_value.is_some() && group.chain.levels.is_empty();
        let sieve = (!is_settled).then(|| Sieve::new(*kernel, group, valued));
        let is_cheap = sieve.as_ref().is_none_or(Sieve::is_sliced);
        Ok(is_cheap.then(|| Self { prefixes: Prefixes::new(problem, rules), sieve }))
    }
}

impl<T: Entry> Tree<T> for Orderly {
    fn root(&self) -> Task<T> {
        self.prefixes.root()
    }

    fn degree(&self) -> usize {
        self.prefixes.rules.degree()
    }

    fn walk(self: Arc<Self>, mode: Mode) -> Box<dyn Walk<T>> {
        let tester = self.prefixes.tester().for_walk(mode.revisits);
        let walker = Walker::new(&self.prefixes.rules, tester, mode.in_order);
        match &self.sieve {
            Some(sieve) => Box::new(Sifting::new(walker, sieve, self.prefixes.rules.degree())),
            None => Box::new(walker),
        }
    }

    fn prefixes(&self) -> Option<&Prefixes> {
        Some(&self.prefixes)
    }

    fn refined(
        self: Arc<Self>,
        task: Task<T>,
        wanted: usize,
        control: &Control,
    ) -> Result<Task<T>> {
        self.prefixes.refined(task, wanted, control)
    }

    fn shard(
        self: Arc<Self>,
        task: Task<T>,
        shard: (u64, u64),
        control: &Control,
    ) -> Result<Task<T>> {
        self.prefixes.shard(task, shard, control)
    }

    fn details(&self) -> Option<String> {
        Some(self.prefixes.tester().describe())
    }
}

impl AsRef<Rules> for Orderly {
    fn as_ref(&self) -> &Rules {
        &self.prefixes.rules
    }
}
