//! The plain action: the points are the positions, and entry σ(i) of σ·v is entry i of v.

use super::Action;
use crate::error::Result;
use crate::perm::Perm;
use std::borrow::Cow;

pub(super) struct Positions;

impl Action for Positions {
    fn check(&self, _: &[u32]) -> Result<()> {
        Ok(())
    }

    fn encode<'v>(&self, vector: &'v [u32]) -> Cow<'v, [u32]> {
        vector.into()
    }

    fn decode(&self, points: &[u32]) -> Vec<u32> {
        points.to_vec()
    }

    fn apply(&self, element: &Perm, vector: &[u32]) -> Vec<u32> {
        element.act(vector)
    }
}
