//! Vectors on their way out of the walk.

use super::rules::Rules;
use crate::canon::any;
use crate::canon::form::Greatest;
use crate::group::Group;
use crate::kernel::planes::{Candidate, LANES, Plane, Planes};
use crate::kernel::{BLOCK, Entry, Kernel, dispatch, joined};
use crate::strategy::Strategy;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::ops::Range;

const MOST_RIGID_ORDER_BITS: u64 = 17;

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
    /// False if the vectors may be in another form.
    pub(crate) is_greatest: bool,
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
        let batch = *self;
        (0..self.len).map(move |row| batch.vector(row))
    }

    fn vector(&self, row: usize) -> Vec<u32> {
        let own = row * self.degree()..(row + 1) * self.degree();
        match self.entries {
            Entries::Bytes(bytes) => bytes[own].iter().map(|&entry| entry.into()).collect(),
            Entries::Words(words) => words[own].to_vec(),
        }
    }

    /// The size of each vector's orbit.
    pub fn orbit_sizes(&self) -> Vec<BigUint> {
        let order = self.group.order();
        self.sizes(order.clone(), |stabilizer| &order / stabilizer)
    }

    /// The same in words, which is quicker. `None` if the group's order does not fit one.
    pub fn small_orbit_sizes(&self) -> Option<Vec<u64>> {
        let order = self.group.order().to_u64()?;
        Some(self.sizes(order, |stabilizer| order / stabilizer.to_u64().unwrap_or(order)))
    }

    fn sizes<T: Clone>(&self, order: T, index: impl Fn(BigUint) -> T) -> Vec<T> {
        let (group, mut sizes) = (self.group, Vec::with_capacity(self.len));
        let mut form = Greatest::new(group).expect("the walk has a kernel");
        for start in (0..self.len).step_by(LANES) {
            let rows = start..self.len.min(start + LANES);
            let rigid = self.rigid_lanes(&form, rows.clone());
            sizes.extend(rows.map(|row| {
                match self.is_greatest {
                    _ if rigid.has(row - start) => order.clone(),
                    true => index(form.stabilizer_order(&self.vector(row))),
                    false => index(
                        any::symmetries(group, &self.vector(row))
                            .expect("the group acts on its list")
                            .order,
                    ),
                }
            }));
        }
        sizes
    }

    /// Under a small group, most vectors are fixed by nothing, and one search shows that for a batch.
    fn rigid_lanes(&self, form: &Greatest, rows: Range<usize>) -> Plane {
        let pays = self.group.order().bits() <= MOST_RIGID_ORDER_BITS && rows.len() > 16;
        let (Greatest::Positions(plain), Entries::Bytes(bytes), Ok(kernel)) =
            (form, self.entries, Kernel::chosen())
        else {
            return Plane::default();
        };
        let (degree, width) = (self.degree(), self.degree().div_ceil(BLOCK));
        if !self.is_greatest || degree == 0 || !Strategy::Rigid.is_chosen(pays) {
            return Plane::default();
        }
        let (mut blocks, mut planes) = (vec![[0; BLOCK]; rows.len() * width], Planes::default());
        for (row, own) in blocks.chunks_mut(width).zip(bytes[rows.start * degree..].chunks(degree))
        {
            row.as_flattened_mut()[..degree].copy_from_slice(own);
        }
        let candidates = Candidate::rows(&blocks, width);
        dispatch!(kernel.level, |simd| planes.fill(simd, degree, &blocks, width, &candidates));
        plain.rigid_lanes(kernel, &planes, Plane::first(rows.len()))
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
        let (len, is_greatest) = (std::mem::take(&mut self.len), rules.is_greatest);
        if !rules.is_restored {
            return Batch {
                group,
                entries: T::entries(&self.rows[..len * self.degree]),
                len,
                is_greatest,
            };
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
        Batch { group, entries: T::entries(&self.restored), len, is_greatest }
    }
}
