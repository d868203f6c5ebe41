//! Another method's tree, without the rows whose vectors break one more constraint.

use super::{Buffer, WayBack};
use crate::constraint::Constraint;
use crate::control::{Control, spend};
use crate::error::Result;
use crate::walk::output::{Entries, Output, Stored};
use crate::walk::prefixes::Prefixes;
use crate::walk::{AnyTree, Mode, Task, Tree, Walk};
use std::sync::Arc;

/// A constraint may judge a batch at once, so rows wait until they are this many.
const ROWS_IN_A_BATCH: usize = 512;

pub(crate) struct Sieve<T> {
    tree: Arc<dyn Tree<T>>,
    /// From the tree's rows to vectors of this many entries.
    ways_back: Vec<Arc<dyn WayBack>>,
    degree: usize,
    constraint: Arc<dyn Constraint>,
}

impl<T: Stored> Sieve<T> {
    /// It has the same nodes and the same order. The group must preserve the constraint.
    pub fn around(
        tree: &Arc<dyn Tree<T>>,
        ways_back: &[Arc<dyn WayBack>],
        degree: usize,
        constraint: Arc<dyn Constraint>,
    ) -> AnyTree {
        T::any_tree(Arc::new(Self {
            tree: Arc::clone(tree),
            ways_back: ways_back.to_vec(),
            degree,
            constraint,
        }))
    }

    fn verdicts(&self, rows: Entries<'_>, count: usize) -> Vec<bool> {
        let mut restored = None::<Buffer>;
        for way in &self.ways_back {
            restored = Some(way.restore(restored.as_ref().map_or(rows, Buffer::entries), count));
        }
        let (vectors, degree) = (restored.as_ref().map_or(rows, Buffer::entries), self.degree);
        spend((count * degree / 4) as u64);
        if let Entries::Bytes(bytes) = vectors
            && degree > 0
            && let Some(verdicts) = self.constraint.holds_for_each(bytes, degree)
        {
            return verdicts;
        }
        let mut entries = Vec::with_capacity(count * degree);
        vectors.for_each(|entry| entries.push(entry));
        (0..count).map(|row| self.constraint.holds(&entries[row * degree..][..degree])).collect()
    }
}

impl<T: Stored> Tree<T> for Sieve<T> {
    fn root(&self) -> Task<T> {
        self.tree.root()
    }

    fn degree(&self) -> usize {
        self.tree.degree()
    }

    fn walk(self: Arc<Self>, mode: Mode) -> Box<dyn Walk<T>> {
        let (walk, rows) = (Arc::clone(&self.tree).walk(mode), Output::new(self.tree.degree()));
        Box::new(SieveWalker { sieve: self, walk, rows })
    }

    fn prefixes(&self) -> Option<&Prefixes> {
        self.tree.prefixes()
    }

    fn refined(
        self: Arc<Self>,
        task: Task<T>,
        wanted: usize,
        control: &Control,
    ) -> Result<Task<T>> {
        Arc::clone(&self.tree).refined(task, wanted, control)
    }

    fn shard(
        self: Arc<Self>,
        task: Task<T>,
        shard: (u64, u64),
        control: &Control,
    ) -> Result<Task<T>> {
        Arc::clone(&self.tree).shard(task, shard, control)
    }

    fn details(&self) -> Option<String> {
        self.tree.details()
    }
}

struct SieveWalker<T> {
    sieve: Arc<Sieve<T>>,
    walk: Box<dyn Walk<T>>,
    rows: Output<T>,
}

impl<T: Stored> SieveWalker<T> {
    fn sift(&mut self, output: &mut Output<T>) {
        let (count, rows) = (self.rows.len, self.rows.take());
        let mut start = 0;
        for run in self.sieve.verdicts(T::entries(rows), count).chunk_by(bool::eq) {
            if run[0] {
                let (kept, degree) = output.claim(run.len());
                kept[..run.len() * degree]
                    .copy_from_slice(&rows[start * degree..][..run.len() * degree]);
            }
            start += run.len();
        }
    }
}

impl<T: Stored> Walk<T> for SieveWalker<T> {
    fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) {
        self.walk.advance(task, &mut self.rows);
        if self.rows.len >= ROWS_IN_A_BATCH {
            self.sift(output);
        }
    }

    fn flush(&mut self, output: &mut Output<T>) {
        self.walk.flush(&mut self.rows);
        if self.rows.len > 0 {
            self.sift(output);
        }
    }

    fn refine(&mut self, task: &mut Task<T>) -> bool {
        self.walk.refine(task)
    }
}
