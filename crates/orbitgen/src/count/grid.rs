//! Grids whose columns are permuted in every way, while a second group permutes the rows.
//!
//! Such a group has a class for each partition of the columns, which are too many to go through.
//! For one element on the rows, Newton's identities sum over all those classes at once.

use crate::error::Result;
use crate::group::Group;
use crate::group::twins::Classes;
use crate::numbers::factorial;

/// With fewer columns, going through the classes takes under a millisecond.
const FEWEST_COLUMNS: usize = 12;

/// The group on the rows, and the number of columns, if the transitive `group` is such a product.
pub(super) fn rows_and_columns(group: &Group) -> Result<Option<(Group, usize)>> {
    let systems = group.block_systems();
    for rows in &systems {
        let columns = rows.members[0].len();
        // Each column meets each row once, so the group lies in the product of its two actions.
        let crosses = |other: &Classes| {
            let mut met =
                other.members[0].iter().map(|&point| rows.class_of[point]).collect::<Vec<_>>();
            met.sort_unstable();
            met.dedup();
            other.members.len() == columns && met.len() == rows.members.len()
        };
        if columns >= FEWEST_COLUMNS && systems.iter().any(crosses) {
            let images = group.generators().iter().filter_map(|each| rows.project(each));
            let on_rows = Group::new(rows.members.len(), images.collect())?;
            let is_wider = columns >= rows.members.len();
            if on_rows.order() * factorial(columns) == group.order()
                && (is_wider || on_rows.order() < factorial(on_rows.degree()))
            {
                return Ok(Some((on_rows, columns)));
            }
        }
    }
    Ok(None)
}
