//! How the elements of a group act on a vector.
//!
//! Chains only ever permute points. Where values move too, the points are pairs of a position and
//! a value, and a vector is the set of its own pairs.

use super::valued::Valued;
use crate::error::{Result, refuse};
use crate::perm::Perm;
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum Symmetry {
    /// The points are the positions, and entry σ(i) of σ·v is entry i of v.
    Positions,
    Values(Arc<Valued>),
}

impl Symmetry {
    /// The group on pairs, if values move.
    pub fn values(&self) -> Option<&Arc<Valued>> {
        match self {
            Self::Positions => None,
            Self::Values(valued) => Some(valued),
        }
    }

    /// Refuses entries that the group does not act on.
    pub fn check(&self, vector: &[u32]) -> Result<()> {
        let Self::Values(valued) = self else { return Ok(()) };
        let Some(position) = vector.iter().position(|&entry| entry as usize >= valued.size) else {
            return Ok(());
        };
        let (entry, greatest) = (vector[position], valued.size - 1);
        let remedy = if valued.is_open {
            format!(": name it in their group, as the cycle ({entry})")
        } else {
            String::new()
        };
        refuse!(
            "entry {} is {entry}, but the symmetry has only the values 0 to {greatest}{remedy}",
            position + 1
        )
    }

    /// The entries of the points that the elements permute.
    pub fn encode<'v>(&self, vector: &'v [u32]) -> Cow<'v, [u32]> {
        match self {
            Self::Positions => vector.into(),
            Self::Values(valued) => valued.encode(vector).into(),
        }
    }

    /// The vector with this encoding.
    pub fn decode(&self, points: &[u32]) -> Vec<u32> {
        let Self::Values(valued) = self else { return points.to_vec() };
        let value = |marks: &[u32]| marks.iter().take_while(|&&mark| mark == 0).count() as u32;
        points.chunks(valued.size).map(value).collect()
    }

    /// σ·v. The group must act on the vector.
    pub fn apply(&self, element: &Perm, vector: &[u32]) -> Vec<u32> {
        match self {
            Self::Positions => element.act(vector),
            Self::Values(valued) => valued.act(element, vector),
        }
    }
}
