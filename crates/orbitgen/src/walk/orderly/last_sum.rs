//! Where a graded list ends although its constraints bound no sum.
//!
//! Under a filter, the unbounded entries may be large in no canonical vector. Let b be the greatest
//! finite bound, and n the degree. Being canonical depends only on how entries compare, so the values
//! above b can be moved freely while they keep their order. If any vector of the list has one, then
//! some vector has a sum above nb and at most n(b+n). If none has, the list ends at the sum nb.

use super::walker::Walker;
use crate::constraint::values::UNBOUNDED;
use crate::control::Control;
use crate::walk::output::Output;
use crate::walk::prefixes::Prefixes;
use crate::walk::stack::Stack;
use crate::walk::{Task, Walk};

pub(crate) struct LastSum {
    /// No vector has a greater sum, by the chain's inequalities and the limit on entries.
    greatest_sum: u64,
    /// The search that is still to be made, when the list comes to its sums.
    probe: Option<(Walker<u32>, Task<u32>, Output<u32>)>,
    control: Control,
}

impl LastSum {
    pub fn new(prefixes: &Prefixes, control: &Control) -> Self {
        let (rules, problem) = (&prefixes.rules, &prefixes.problem);
        let mut caps: Vec<u64> = Vec::new();
        for slot in &rules.slots {
            let inherited = caps.get(usize::from(slot.parent)).copied().unwrap_or(UNBOUNDED);
            caps.push(inherited.min(slot.high.into()));
        }
        let bounds = rules.points.iter().zip(&rules.slots).map(|(&point, slot)| {
            if problem.domain.values[point].high == UNBOUNDED { slot.low } else { slot.high }
        });
        let (bound, degree) = (u64::from(bounds.max().unwrap_or(0)), rules.degree());
        let sums = (degree as u64 * bound + 1, degree as u64 * (bound + degree as u64));
        let probe =
            (problem.is_filtered && !problem.domain.is_finite() && !problem.domain.needs_solver())
                .then(|| {
                    (
                        Walker::new(rules, prefixes.tester().for_walk(false), true),
                        Task { sums, stack: Stack::root(degree) },
                        Output::new(degree),
                    )
                });
        Self { greatest_sum: caps.iter().sum(), probe, control: control.clone() }
    }

    /// False if no vector has this sum or a greater one. Sums are the walk's, and must increase.
    pub fn reaches(&mut self, sum: u64) -> bool {
        if sum <= self.greatest_sum
            && let Some((mut walker, mut task, mut found)) =
                self.probe.take_if(|(_, task, _)| sum >= task.sums.0)
        {
            // If the list is cancelled, it will say so itself.
            while found.len == 0 && task.stack.len() > 0 && self.control.check().is_ok() {
                walker.advance(&mut task, &mut found);
            }
            return found.len > 0 || task.stack.len() > 0;
        }
        sum <= self.greatest_sum
    }
}
