//! What an element of a group does to a vector.
//!
//! Chains and searches only ever permute points. An action spreads a vector over those points, so
//! that permuting them is the action and the order of vectors is kept.

mod positions;

use crate::error::Result;
use crate::group::Group;
use std::borrow::Cow;

pub(crate) trait Action: Sync {
    /// The entries of the group's points. Refuses a vector that the group does not act on.
    fn encode<'v>(&self, group: &Group, vector: &'v [u32]) -> Result<Cow<'v, [u32]>>;

    /// The vector with this encoding.
    fn decode(&self, group: &Group, points: Vec<u32>) -> Vec<u32>;
}

impl Group {
    fn action(&self) -> &'static dyn Action {
        &positions::Positions
    }

    pub(crate) fn encode<'v>(&self, vector: &'v [u32]) -> Result<Cow<'v, [u32]>> {
        self.action().encode(self, vector)
    }

    pub(crate) fn decode(&self, points: Vec<u32>) -> Vec<u32> {
        self.action().decode(self, points)
    }
}
