//! What an element of a group does to a vector.
//!
//! Chains only ever permute points. An action spreads a vector over those points, so that permuting
//! them is the action.

mod positions;
mod values;

use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
use std::borrow::Cow;

/// Vectors have the group's length, and but for `check` are ones that it acts on.
pub(crate) trait Action: Sync {
    /// Refuses entries that the group does not act on.
    fn check(&self, vector: &[u32]) -> Result<()>;

    /// The entries of the points that the elements permute.
    fn encode<'v>(&self, vector: &'v [u32]) -> Cow<'v, [u32]>;

    /// The vector with this encoding.
    fn decode(&self, points: &[u32]) -> Vec<u32>;

    /// σ·v.
    fn apply(&self, element: &Perm, vector: &[u32]) -> Vec<u32>;
}

impl Group {
    pub(crate) fn action(&self) -> &dyn Action {
        self.valued.as_deref().map_or(&positions::Positions, |valued| valued)
    }

    pub(crate) fn check_vector(&self, vector: &[u32]) -> Result<()> {
        self.check_length(vector).and_then(|()| self.action().check(vector))
    }
}
