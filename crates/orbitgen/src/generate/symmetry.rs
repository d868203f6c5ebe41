//! Whether a group preserves the constraints, and the subgroup that does.

use super::domain::{Content, Domain};
use crate::group::backtrack::Terms;
use crate::{Control, Group, Perm, Result};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Numbers the distinct items in order of first appearance.
pub(crate) fn colours<T: Hash + Eq>(items: impl IntoIterator<Item = T>) -> Vec<usize> {
    let mut seen = FxHashMap::default();
    let number = |item| {
        let next = seen.len();
        *seen.entry(item).or_insert(next)
    };
    items.into_iter().map(number).collect()
}

impl Domain {
    /// Two points that an element exchanges although their constraints differ.
    pub fn asymmetry(&self, group: &Group) -> Option<(usize, usize)> {
        let colours = colours(&self.values);
        group.generators().iter().find_map(|perm| {
            let by_values =
                perm.moved_points().find(|&point| colours[point] != colours[perm.at(point)]);
            let point = by_values.or_else(|| {
                self.contents.iter().find_map(|content| self.escaping_point(content, perm))
            })?;
            Some((point.min(perm.at(point)), point.max(perm.at(point))))
        })
    }

    /// A point that leaves `content`, unless `perm` takes it to another content with the same counts.
    fn escaping_point(&self, content: &Content, perm: &Perm) -> Option<usize> {
        let mut points: Vec<usize> = content.points.iter().map(|&point| perm.at(point)).collect();
        points.sort_unstable();
        if self.contents.binary_search(&Content { points, counts: content.counts.clone() }).is_ok()
        {
            return None;
        }
        content
            .points
            .iter()
            .copied()
            .find(|&point| content.points.binary_search(&perm.at(point)).is_err())
    }

    pub fn stabilizer(&self, group: &Group) -> Result<Group> {
        let by_values = group.stabilizer(
            &colours(&self.values).into_iter().map(|colour| colour as u32).collect::<Vec<_>>(),
        )?;
        // The entry of a term tells contents with different counts apart.
        let kinds = colours(self.contents.iter().map(|content| &content.counts));
        let term = |(content, kind): (&Content, usize)| {
            (content.points.iter().map(|&point| (point as u16, kind as u32 + 1)).collect(), 0)
        };
        Terms(self.contents.iter().zip(kinds).map(term).collect()).stabilizer(
            &by_values,
            None,
            &Control::new(),
        )
    }
}
