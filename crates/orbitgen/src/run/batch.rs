//! Vectors on their way out of the walk.

use crate::canon::any;
use crate::canon::fixers::stabilizer_orders;
use crate::canon::form::Greatest;
use crate::group::Group;
use crate::kernel::planes::{LANES, Plane, Planes};
use crate::kernel::{Kernel, dispatch};
use crate::strategy::Strategy;
use crate::walk::output::Entries;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::ops::Range;

const MOST_RIGID_ORDER_BITS: u64 = 17;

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
        self.entries.vector(row, self.degree())
    }

    /// The sum of each vector.
    pub(crate) fn sums(&self) -> Vec<u64> {
        let rows = (0..self.len).map(|row| row * self.degree()..(row + 1) * self.degree());
        match self.entries {
            Entries::Bytes(all) => rows
                .map(|row| all[row].iter().map(|&entry| u32::from(entry)).sum::<u32>().into())
                .collect(),
            Entries::Words(all) => {
                rows.map(|row| all[row].iter().map(|&entry| u64::from(entry)).sum()).collect()
            }
        }
    }

    /// The size of each vector's orbit.
    pub fn orbit_sizes(&self) -> Vec<BigUint> {
        if let Some(sizes) = self.small_orbit_sizes() {
            return sizes.into_iter().map(BigUint::from).collect();
        }
        let order = self.group.order();
        self.sizes(order.clone(), |stabilizer| &order / stabilizer)
    }

    /// The same in words, which is quicker. `None` if the group's order does not fit one.
    pub fn small_orbit_sizes(&self) -> Option<Vec<u64>> {
        let order = self.group.order().to_u64()?;
        if let (Entries::Bytes(bytes), Ok(kernel)) = (self.entries, Kernel::chosen())
            && let Some(orders) = stabilizer_orders(self.group, kernel, bytes)
        {
            let index = |own: u32| if own == 1 { order } else { order / u64::from(own) };
            return Some(orders.into_iter().map(index).collect());
        }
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
        let degree = self.degree();
        if !self.is_greatest || degree == 0 || !Strategy::Rigid.is_chosen(pays) {
            return Plane::default();
        }
        let (own, mut planes) = (&bytes[rows.start * degree..rows.end * degree], Planes::default());
        dispatch!(kernel.level, |simd| planes.fill_rows(simd, degree, own));
        plain.rigid_lanes(kernel, &planes, Plane::first(rows.len()))
    }
}
