//! Rows on their way out of a walk.

use super::{AnyTree, Tree};
use crate::kernel::planes::Plane;
use crate::kernel::{BLOCK, Entry, joined};
use std::sync::Arc;

/// The entries of a batch, one vector after another.
#[derive(Clone, Copy, Debug)]
pub enum Entries<'a> {
    /// Used when the constraints keep every entry below 256.
    Bytes(&'a [u8]),
    /// Used otherwise.
    Words(&'a [u32]),
}

impl Entries<'_> {
    /// A copy of one of the vectors, which have this many entries.
    pub(crate) fn vector(self, row: usize, degree: usize) -> Vec<u32> {
        let own = row * degree..(row + 1) * degree;
        match self {
            Self::Bytes(bytes) => bytes[own].iter().map(|&entry| entry.into()).collect(),
            Self::Words(words) => words[own].to_vec(),
        }
    }

    /// Calls `visit` on each entry, in order.
    #[inline(always)]
    pub(crate) fn for_each(self, mut visit: impl FnMut(u32)) {
        match self {
            Self::Bytes(all) => all.iter().for_each(|&entry| visit(entry.into())),
            Self::Words(all) => all.iter().for_each(|&entry| visit(entry)),
        }
    }
}

/// An entry type that a batch can hold.
pub(crate) trait Stored: Entry {
    fn entries(entries: &[Self]) -> Entries<'_>;

    fn any_tree(tree: Arc<dyn Tree<Self>>) -> AnyTree;
}

impl Stored for u8 {
    fn entries(entries: &[Self]) -> Entries<'_> {
        Entries::Bytes(entries)
    }

    fn any_tree(tree: Arc<dyn Tree<Self>>) -> AnyTree {
        AnyTree::Bytes(tree)
    }
}

impl Stored for u32 {
    fn entries(entries: &[Self]) -> Entries<'_> {
        Entries::Words(entries)
    }

    fn any_tree(tree: Arc<dyn Tree<Self>>) -> AnyTree {
        AnyTree::Words(tree)
    }
}

/// Collects the walk's rows without their padding.
#[derive(Clone)]
pub(crate) struct Output<T> {
    degree: usize,
    pub len: usize,
    /// Longer than the rows need, so that each is written with its padding, in whole blocks.
    rows: Vec<T>,
}

impl<T: Entry> Output<T> {
    pub fn new(degree: usize) -> Self {
        Self { degree, len: 0, rows: Vec::new() }
    }

    #[inline(always)]
    pub fn push(&mut self, row: &[[T; BLOCK]]) {
        let start = self.len * self.degree;
        if self.rows.len() < start + row.len() * BLOCK {
            self.rows.resize(2 * (start + row.len() * BLOCK), T::default());
        }
        self.rows[start..start + row.len() * BLOCK].copy_from_slice(row.as_flattened());
        self.len += 1;
    }

    /// Adds `count` rows, and returns their entries and the length of one. The entries go on for a
    /// block more, and each row may spill into the next.
    #[inline(always)]
    pub fn claim(&mut self, count: usize) -> (&mut [T], usize) {
        let start = self.len * self.degree;
        self.len += count;
        if self.rows.len() < self.len * self.degree + BLOCK {
            self.rows.resize(2 * (self.len * self.degree + BLOCK), T::default());
        }
        (&mut self.rows[start..], self.degree)
    }

    /// Pushes `row` plus each of the `completions` that `lanes` names.
    #[inline(always)]
    pub fn push_completions(
        &mut self,
        row: &[[T; BLOCK]],
        completions: &[[T; BLOCK]],
        lanes: &Plane,
    ) {
        let ((entries, degree), mut start) = (self.claim(lanes.count() as usize), 0);
        lanes.for_each(
            #[inline(always)]
            |lane| {
                for (index, own) in row.iter().enumerate() {
                    let block = joined(own, &completions[lane * row.len() + index]);
                    entries[start + index * BLOCK..][..BLOCK].copy_from_slice(&block);
                }
                start += degree;
            },
        );
    }

    /// Empties the buffer.
    pub fn take(&mut self) -> &[T] {
        &self.rows[..std::mem::take(&mut self.len) * self.degree]
    }

    /// Empties a buffer whose rows are whole blocks.
    pub fn take_blocks(&mut self) -> &[[T; BLOCK]] {
        self.take().as_chunks().0
    }

    #[inline(always)]
    pub fn last_row(&mut self) -> &mut [T] {
        &mut self.rows[(self.len - 1) * self.degree..]
    }
}
