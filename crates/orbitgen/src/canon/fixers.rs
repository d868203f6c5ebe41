//! The orders of many stabilisers at once, under a group small enough to list.

use crate::group::Group;
use crate::kernel::planes::{LANES, Plane, Planes, is_empty};
use crate::kernel::{Kernel, dispatch};
use crate::perm::Perm;
use crate::strategy::Strategy;

/// In a larger group, a search gains more by sharing the start of many elements.
const LARGEST_ORDER: usize = 3000;
const MOST_CELLS: usize = 1 << 20;
/// Points compared between two looks at whether a lane is still fixed.
const STRIDE: usize = 8;

/// For each vector, the number of elements that fix it. `None` if the group is too large.
pub(crate) fn stabilizer_orders(group: &Group, kernel: Kernel, entries: &[u8]) -> Option<Vec<u32>> {
    let (points, degree) = (group.on_points(), group.degree());
    let is_small = group.order() <= LARGEST_ORDER.min(MOST_CELLS / points.degree().max(1)).into();
    if !is_small || degree == 0 || !Strategy::Fixers.is_chosen(entries.len() > 16 * degree) {
        return None;
    }
    Strategy::Fixers.ran();
    let (elements, mut planes) = (points.chain.elements(), Planes::default());
    let mut orders = vec![1; entries.len() / degree];
    for (entries, orders) in entries.chunks(LANES * degree).zip(orders.chunks_mut(LANES)) {
        dispatch!(kernel.level, |simd| planes.fill_rows(simd, degree, entries));
        match group.alphabet() {
            Some(size) => count(kernel, &elements[1..], (&indicators(&planes, size), 1), orders),
            None => count(kernel, &elements[1..], (&planes.planes, planes.bits), orders),
        }
    }
    Some(orders)
}

/// For each pair of a position and a value, the lanes that have it.
fn indicators(planes: &Planes, size: usize) -> Vec<Plane> {
    let mut all = Vec::with_capacity(planes.planes.len() / planes.bits * size);
    for own in planes.planes.chunks(planes.bits) {
        for value in 0..size {
            let mut lanes = Plane::first(if value >> planes.bits == 0 { LANES } else { 0 });
            for (bit, plane) in own.iter().rev().enumerate() {
                let flip = if value >> bit & 1 == 1 { 0 } else { u64::MAX };
                lanes = lanes.zip(plane, |lanes, plane| lanes & (plane ^ flip));
            }
            all.push(lanes);
        }
    }
    all
}

/// Neighbours in a list differ at their ends, so the comparison starts there.
fn count(kernel: Kernel, elements: &[Perm], (planes, bits): (&[Plane], usize), orders: &mut [u32]) {
    let lanes = Plane::first(orders.len());
    dispatch!(kernel.level, |simd| for element in elements {
        let (mut fixed, mut end) = (lanes.load(simd), element.degree());
        while end > 0 && !is_empty(fixed) {
            for point in end.saturating_sub(STRIDE)..end {
                for bit in 0..bits {
                    let image = planes[element.at(point) * bits + bit].load(simd);
                    fixed &= !(image ^ planes[point * bits + bit].load(simd));
                }
            }
            end = end.saturating_sub(STRIDE);
        }
        if !is_empty(fixed) {
            Plane::of(fixed).for_each(|lane| orders[lane] += 1);
        }
    });
}
