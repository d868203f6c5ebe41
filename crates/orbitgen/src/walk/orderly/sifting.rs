//! The plain walk under a few renamings of the values.
//!
//! The walk lists what the group on the positions leaves, and prunes the prefixes that a renaming
//! beats. Its results end in zeros that no prefix had, so they are sifted once more, a batch at a time.

use super::walker::Walker;
use crate::canon::valued::sieve::{Prefixes, Sieve};
use crate::kernel::planes::{Candidate, LANES, Plane};
use crate::kernel::{BLOCK, Entry};
use crate::walk::output::Output;
use crate::walk::{Task, Walk};

pub(super) struct Sifting<T> {
    walker: Walker<T>,
    sieve: Sieve,
    /// Blocks in a row.
    width: usize,
    /// The walk's results, with their padding.
    waiting: Output<T>,
}

impl<T: Entry> Sifting<T> {
    pub fn new(walker: Walker<T>, sieve: &Sieve, degree: usize) -> Self {
        let width = degree.div_ceil(BLOCK).max(1);
        Self {
            walker: walker.sieved(sieve),
            sieve: sieve.clone(),
            width,
            waiting: Output::new(width * BLOCK),
        }
    }
}

impl<T: Entry> Walk<T> for Sifting<T> {
    fn advance(&mut self, task: &mut Task<T>, output: &mut Output<T>) {
        self.walker.advance(task, &mut self.waiting);
        if self.waiting.len >= 4 * LANES {
            self.flush(output);
        }
    }

    fn flush(&mut self, output: &mut Output<T>) {
        let width = self.width;
        for blocks in self.waiting.take_blocks().chunks(LANES * width) {
            let candidates = Candidate::rows(blocks, width);
            let batch = Prefixes { blocks, width, candidates: &candidates, lengths: None };
            let kept = self.sieve.test(&batch, Plane::first(candidates.len()));
            kept.for_each(|lane| output.push(&blocks[lane * width..][..width]));
        }
    }
}
