//! Vectors on their way out of the walk.

use super::rules::Rules;
use crate::canon::form::Greatest;
use crate::group::Group;
use crate::kernel::planes::Plane;
use crate::kernel::{BLOCK, Entry};
use num_bigint::BigUint;

/// The entries of a batch, one vector after another.
#[derive(Clone, Copy, Debug)]
pub enum Entries<'a> {
    /// Used when the constraints keep every entry below 256.
    Bytes(&'a [u8]),
    /// Used otherwise.
    Words(&'a [u32]),
}

/// Some consecutive canonical vectors.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    pub(crate) group: &'a Group,
    pub(crate) entries: Entries<'a>,
    pub(crate) len: usize,
}

impl<'a> Batch<'a> {
    /// The number of vectors.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The length of each vector.
    pub fn degree(&self) -> usize {
        self.group.degree()
    }

    /// All the entries, without a copy.
    pub fn entries(&self) -> Entries<'a> {
        self.entries
    }

    /// A copy of each vector.
    pub fn vectors(&self) -> impl DoubleEndedIterator<Item = Vec<u32>> + use<'a> {
        let (entries, degree) = (self.entries, self.degree());
        (0..self.len).map(move |index| match entries {
            Entries::Bytes(bytes) => {
                bytes[index * degree..][..degree].iter().map(|&entry| entry.into()).collect()
            }
            Entries::Words(words) => words[index * degree..][..degree].to_vec(),
        })
    }

    /// The size of each vector's orbit.
    pub fn orbit_sizes(&self) -> Vec<BigUint> {
        let (order, mut canonizer) =
            (self.group.order(), Greatest::new(self.group).expect("the walk has a kernel"));
        self.vectors().map(|vector| &order / canonizer.stabilizer_order(&vector)).collect()
    }
}

/// An entry type that a batch can hold.
pub(crate) trait Stored: Entry {
    fn entries(entries: &[Self]) -> Entries<'_>;
}

impl Stored for u8 {
    fn entries(entries: &[Self]) -> Entries<'_> {
        Entries::Bytes(entries)
    }
}

impl Stored for u32 {
    fn entries(entries: &[Self]) -> Entries<'_> {
        Entries::Words(entries)
    }
}

/// Collects the walk's rows without their padding.
#[derive(Clone)]
pub(crate) struct Output<T> {
    degree: usize,
    pub len: usize,
    /// Longer than the rows need, so that each is written with its padding, in whole blocks.
    rows: Vec<T>,
    restored: Vec<T>,
}

impl<T: Entry> Output<T> {
    pub fn new(degree: usize) -> Self {
        Self { degree, len: 0, rows: Vec::new(), restored: Vec::new() }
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

    /// Pushes `row` plus each of the `completions` that `lanes` names.
    #[inline(always)]
    pub fn push_completions(
        &mut self,
        row: &[[T; BLOCK]],
        completions: &[[T; BLOCK]],
        lanes: &Plane,
    ) {
        let (degree, width, mut start) = (self.degree, row.len(), self.len * self.degree);
        self.len += lanes.count() as usize;
        if self.rows.len() < self.len * degree + width * BLOCK {
            self.rows.resize(2 * (self.len * degree + width * BLOCK), T::default());
        }
        let rows = &mut self.rows[..];
        lanes.for_each(
            #[inline(always)]
            |lane| {
                for (index, (own, completion)) in
                    row.iter().zip(&completions[lane * width..][..width]).enumerate()
                {
                    let block: [T; BLOCK] =
                        std::array::from_fn(|offset| own[offset] | completion[offset]);
                    rows[start + index * BLOCK..][..BLOCK].copy_from_slice(&block);
                }
                start += degree;
            },
        );
    }

    /// Empties a buffer whose rows are whole blocks.
    pub fn take_blocks(&mut self) -> &[[T; BLOCK]] {
        self.rows[..std::mem::take(&mut self.len) * self.degree].as_chunks().0
    }

    #[inline(always)]
    pub fn last_row(&mut self) -> &mut [T] {
        &mut self.rows[(self.len - 1) * self.degree..]
    }
}

impl<T: Stored> Output<T> {
    /// Empties the buffer into a batch of the user's vectors.
    pub fn take<'a>(&'a mut self, rules: &Rules, group: &'a Group) -> Batch<'a> {
        let len = std::mem::take(&mut self.len);
        if !rules.is_restored {
            return Batch { group, entries: T::entries(&self.rows[..len * self.degree]), len };
        }
        let base: Vec<T> = rules.base.iter().map(|&entry| T::narrow(entry)).collect();
        self.restored.clear();
        for index in 0..len {
            self.restored.extend_from_slice(&base);
            let vector = &mut self.restored[index * base.len()..];
            for (&point, entry) in rules.points.iter().zip(&self.rows[index * self.degree..]) {
                vector[point] = T::narrow(vector[point].value() + entry.value());
            }
        }
        Batch { group, entries: T::entries(&self.restored), len }
    }
}
