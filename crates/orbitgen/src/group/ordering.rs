//! An order of the points that suits the walk: prefixes are whole smaller objects, so that the first
//! entries already pin down much of the group.

use super::Group;
use super::geometry::{Proved, Shape};
use crate::error::Result;
use crate::sorting::Sorting;
use crate::strategy::Strategy;

/// A smaller group is searched quickly in any order.
const LEAST_ORDER_BITS: u64 = 8;

/// `None` if the points are best left as they are. With `pairs_rows`, the first two rows of a matrix
/// grow side by side.
pub(crate) fn good_order(group: &Group, pairs_rows: bool) -> Result<Option<Vec<usize>>> {
    if !Strategy::Reordering.is_chosen(group.order().bits() > LEAST_ORDER_BITS) {
        return Ok(None);
    }
    let points = match group.proved_geometry() {
        Some(Proved { shape: Shape::Matrix { cells, columns }, .. }) => {
            let mut places = Vec::from_iter(0..cells.len());
            if pairs_rows {
                places.order_by_key(|&at| ((at / columns).max(1), at % columns));
            }
            places.into_iter().map(|at| cells[at]).collect()
        }
        Some(proved) if proved.classes.len() == 1 => proved.by_vertices(group.degree()),
        Some(_) => return Ok(None),
        None => by_blocks(group)?,
    };
    Ok(Some(points).filter(|points| !points.is_sorted()))
}

/// A whole wreath product goes block by block.
fn by_blocks(group: &Group) -> Result<Vec<usize>> {
    if group.degree() > 1 && group.orbits().len() == 1 {
        for blocks in group.block_systems() {
            if let Some((inner, outer, layout)) = group.as_wreath(&blocks)? {
                let (inside, mut points) = (good_order(&inner, false)?, Vec::new());
                for block in
                    good_order(&outer, false)?.unwrap_or_else(|| (0..layout.len()).collect())
                {
                    let sorted = || blocks.members[block].clone();
                    points.extend(inside.as_ref().map_or_else(sorted, |order| {
                        order.iter().map(|&at| layout[block][at]).collect()
                    }));
                }
                return Ok(points);
            }
        }
    }
    Ok((0..group.degree()).collect())
}
