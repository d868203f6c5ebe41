//! Another method's tree, without the vectors that break one more constraint.

use super::WayBack;
use crate::constraint::Constraint;
use crate::control::spend;
use crate::walk::output::{Entries, Output};
use crate::walk::{Mode, Task, Tree, Walk};
use std::sync::Arc;

pub(crate) struct Sieve {
    pub tree: Arc<dyn Tree<u8>>,
    /// From the tree's rows to vectors of this many entries.
    pub ways_back: Vec<Arc<dyn WayBack>>,
    pub degree: usize,
    /// The group must preserve it.
    pub constraint: Arc<dyn Constraint>,
}

impl Tree<u8> for Sieve {
    fn root(&self) -> Task<u8> {
        self.tree.root()
    }

    fn degree(&self) -> usize {
        self.degree
    }

    fn walk(self: Arc<Self>, mode: Mode) -> Box<dyn Walk<u8>> {
        let (walk, rows) = (Arc::clone(&self.tree).walk(mode), Output::new(self.tree.degree()));
        Box::new(SieveWalker { sieve: self, walk, rows })
    }
}

struct SieveWalker {
    sieve: Arc<Sieve>,
    walk: Box<dyn Walk<u8>>,
    rows: Output<u8>,
}

impl SieveWalker {
    fn sift(&mut self, output: &mut Output<u8>) {
        let (count, degree) = (self.rows.len, self.sieve.degree);
        let (rows, mut restored) = (Entries::Bytes(self.rows.take()), None::<super::Buffer>);
        for way in self.sieve.ways_back.iter().filter(|_| count > 0) {
            restored =
                Some(way.restore(restored.as_ref().map_or(rows, |own| own.entries()), count));
        }
        let mut entries = Vec::with_capacity(count * degree);
        restored.as_ref().map_or(rows, |own| own.entries()).for_each(|entry| entries.push(entry));
        spend(entries.len() as u64);
        for vector in entries.chunks(degree).filter(|vector| self.sieve.constraint.holds(vector)) {
            let row = output.claim(1).0;
            row.iter_mut().zip(vector).for_each(|(byte, &entry)| *byte = entry as u8);
        }
    }
}

impl Walk<u8> for SieveWalker {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        self.walk.advance(task, &mut self.rows);
        self.sift(output);
    }

    fn flush(&mut self, output: &mut Output<u8>) {
        self.walk.flush(&mut self.rows);
        self.sift(output);
    }

    fn refine(&mut self, task: &mut Task<u8>) -> bool {
        self.walk.refine(task)
    }
}
