//! The plain action: the points are the positions, and entry σ(i) of σ·v is entry i of v.

use super::Action;
use crate::error::Result;
use crate::group::Group;
use std::borrow::Cow;

pub(super) struct Positions;

impl Action for Positions {
    fn encode<'v>(&self, group: &Group, vector: &'v [u32]) -> Result<Cow<'v, [u32]>> {
        group.check_length(vector).map(|()| vector.into())
    }

    fn decode(&self, _: &Group, points: Vec<u32>) -> Vec<u32> {
        points
    }
}
