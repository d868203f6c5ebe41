//! The learning method's part in a race.
//!
//! What a solver learns in one part of its tree shortens the others, so samples say nothing of its
//! work. It runs for real instead, beside the others' estimates, for as long as those find few vectors.

use super::Source;
use crate::control::{Control, spent};
use crate::error::Result;
use crate::walk::output::Output;
use crate::walk::replay::Replay;
use crate::walk::{AnyTree, Mode, Task, Walk};
use std::sync::Arc;

/// A tree is *barren* if a vector costs this much work. The benchmark `ramsey` set these.
const BARREN: f64 = 300e3;
/// The learner takes a job that it has not finished if a vector would cost the others this much.
const HOPELESS: f64 = 20e6;
/// A favourite runs for this many times the budget of a round, and takes jobs so much sooner.
const FAVOUR: u64 = 12;

pub(super) struct Learner {
    pub source: Source,
    walk: Box<dyn Walk<u8>>,
    task: Task<u8>,
    output: Output<u8>,
    work: u64,
    favour: u64,
}

impl Learner {
    /// `None` unless the source's entries are bytes.
    pub fn new(source: Source, is_favourite: bool) -> Option<Self> {
        let AnyTree::Bytes(tree) = &source.tree else { return None };
        let walk = Arc::clone(tree).walk(Mode { in_order: true, revisits: false });
        let (task, output) = (tree.root(), Output::new(tree.degree()));
        Some(Self {
            source,
            walk,
            task,
            output,
            work: 0,
            favour: if is_favourite { FAVOUR } else { 1 },
        })
    }

    /// Takes its turn in a round with this budget, where a vector costs the leader `each`. Returns
    /// whether it has come to the end.
    pub fn run(&mut self, budget: u64, each: f64, control: &Control) -> Result<bool> {
        let started = spent();
        while each >= BARREN
            && self.task.stack.len() > 0
            && spent() - started < budget * self.favour
            && !self.is_fruitful()
        {
            control.check()?;
            self.walk.advance(&mut self.task, &mut self.output);
        }
        self.work += spent() - started;
        Ok(self.task.stack.len() == 0)
    }

    fn is_fruitful(&self) -> bool {
        self.output.len > 100 && (self.work as f64) < BARREN * self.output.len as f64
    }

    pub fn takes_over(&self, each: f64) -> bool {
        each * self.favour as f64 >= HOPELESS && !self.is_fruitful()
    }

    /// After it has come to the end, a source that replays its vectors.
    pub fn replayed(mut self, degree: usize) -> Source {
        let replay = Replay::new(self.output.len, degree, self.output.take().to_vec(), None);
        Source {
            tree: AnyTree::Bytes(Arc::new(replay)),
            replayed_work: Some(self.work),
            ..self.source
        }
    }
}
