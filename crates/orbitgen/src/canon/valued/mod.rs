//! The greatest vector, under a group that moves the values too.

mod levels;
mod renamings;
mod search;
pub(crate) mod sieve;

use super::canonizer::Canonizer;
use crate::error::Result;
use crate::group::Group;
use crate::group::valued::Valued;
use crate::perm::Perm;
use num_bigint::BigUint;
use renamings::Renamings;
pub(super) use renamings::few_renamings;
use search::PairSearch;
use std::sync::Arc;

/// Vectors must have passed `Group::check_vector`.
#[derive(Clone)]
pub(crate) enum ValueCanonizer {
    Renamings(Arc<Renamings>, Canonizer),
    Search(Box<PairSearch>),
}

impl ValueCanonizer {
    pub fn new(group: &Group, valued: &Arc<Valued>) -> Result<Self> {
        Ok(match Renamings::of(valued) {
            Some(renamings) => Self::Renamings(renamings.into(), group.canonizer()?),
            None => Self::Search(PairSearch::new(valued).into()),
        })
    }

    /// An element σ for which σ·v is canonical.
    pub fn witness(&mut self, vector: &[u32]) -> Perm {
        match self {
            Self::Renamings(renamings, plain) => renamings.witnesses(plain, vector).swap_remove(0),
            Self::Search(search) => search.witness(vector),
        }
    }

    pub fn stabilizer_order(&mut self, canonical: &[u32]) -> BigUint {
        match self {
            Self::Renamings(renamings, plain) => renamings.stabilizer_order(plain, canonical),
            Self::Search(search) => search.stabilizer(canonical).0,
        }
    }

    pub fn stabilizer_generators(&mut self, canonical: &[u32]) -> Vec<Perm> {
        match self {
            Self::Renamings(renamings, plain) => renamings.stabilizer_generators(plain, canonical),
            Self::Search(search) => search.stabilizer(canonical).1,
        }
    }
}
