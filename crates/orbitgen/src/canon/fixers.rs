//! The stabilisers of many vectors at once, under a group small enough to list.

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

/// Whether the group is small enough for each of its elements to be tried on a batch.
pub(crate) fn is_listed(group: &Group) -> bool {
    let most = LARGEST_ORDER.min(MOST_CELLS / group.on_points().degree().max(1));
    group.degree() > 0 && group.order() <= most.into()
}

/// For each vector, the number of elements that fix it. `None` if the group is too large.
pub(crate) fn stabilizer_orders(group: &Group, kernel: Kernel, entries: &[u8]) -> Option<Vec<u32>> {
    if !is_listed(group) || !Strategy::Fixers.is_chosen(entries.len() > 16 * group.degree()) {
        return None;
    }
    Strategy::Fixers.ran();
    let (elements, mut orders) =
        (group.on_points().chain.elements(), vec![1; entries.len() / group.degree()]);
    for_each_fixing(group, kernel, entries, &elements[1..], &mut |row, _| orders[row] += 1);
    Some(orders)
}

/// Calls `visit` on the numbers of each vector and of each of `elements` that fixes it.
pub(crate) fn for_each_fixing(
    group: &Group,
    kernel: Kernel,
    entries: &[u8],
    elements: &[Perm],
    visit: &mut dyn FnMut(usize, usize),
) {
    let (degree, mut planes) = (group.degree(), Planes::default());
    for (entries, first) in entries.chunks(LANES * degree).zip((0..).step_by(LANES)) {
        dispatch!(kernel.level, |simd| planes.fill_rows(simd, degree, entries));
        if let Some(size) = group.alphabet() {
            (planes.planes, planes.bits) = (indicators(&planes, size), 1);
        }
        find(
            kernel,
            elements,
            &planes,
            Plane::first(entries.len() / degree),
            &mut |lane, number| visit(first + lane, number),
        );
    }
}

/// For each pair of a position and a value, the lanes that have it.
pub(super) fn indicators(planes: &Planes, size: usize) -> Vec<Plane> {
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
fn find(
    kernel: Kernel,
    elements: &[Perm],
    planes: &Planes,
    lanes: Plane,
    visit: &mut dyn FnMut(usize, usize),
) {
    let (planes, bits) = (&planes.planes[..], planes.bits);
    dispatch!(kernel.level, |simd| for (number, element) in elements.iter().enumerate() {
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
            Plane::of(fixed).for_each(|lane| visit(lane, number));
        }
    });
}
