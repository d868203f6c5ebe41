//! The values of expressions: polynomials, and slices of them.

use super::sum::{Rational, Sum};
use crate::error::{Result, refuse};
use std::collections::BTreeMap;

/// What the entries of a slice are named by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Index {
    Points,
    /// This many coordinates.
    Free(usize),
    /// Places within ranges, whose lengths are the digits of this number.
    Ranges(u128),
}

#[derive(Clone)]
pub(crate) enum Value {
    One(Sum),
    Slice(Index, BTreeMap<Vec<usize>, Sum>),
}

impl Value {
    pub fn as_number(&self) -> Option<Rational> {
        match self {
            Self::One(sum) => sum.as_number(),
            Self::Slice(..) => None,
        }
    }

    pub fn into_sums(self) -> Vec<Sum> {
        match self {
            Self::One(sum) => vec![sum],
            Self::Slice(_, entries) => entries.into_values().collect(),
        }
    }

    pub fn map(self, apply: &mut dyn FnMut(Sum) -> Result<Sum>) -> Result<Self> {
        match self {
            Self::One(sum) => Ok(Self::One(apply(sum)?)),
            Self::Slice(index, mut entries) => {
                for sum in entries.values_mut() {
                    *sum = apply(std::mem::take(sum))?;
                }
                Ok(Self::Slice(index, entries))
            }
        }
    }

    /// Entry by entry, over the indices that both have.
    pub fn zip(self, other: Self, apply: &mut dyn FnMut(Sum, Sum) -> Result<Sum>) -> Result<Self> {
        match (self, other) {
            (Self::One(left), Self::One(right)) => Ok(Self::One(apply(left, right)?)),
            (left, Self::One(right)) => left.map(&mut |left| apply(left, right.clone())),
            (Self::One(left), right) => right.map(&mut |right| apply(left.clone(), right)),
            (Self::Slice(index, left), Self::Slice(same, mut right)) if index == same => {
                let mut both = BTreeMap::new();
                for (key, left) in left {
                    if let Some(right) = right.remove(&key) {
                        both.insert(key, apply(left, right)?);
                    }
                }
                Ok(Self::Slice(index, both))
            }
            (Self::Slice(Index::Ranges(_), _), _) | (_, Self::Slice(Index::Ranges(_), _)) => {
                refuse!("a range can only be paired with a range of the same length")
            }
            _ => refuse!("these slices do not run over the same coordinates"),
        }
    }
}
