//! The best orbits so far.

use super::objective::Score;
use crate::canon::any;
use crate::error::Result;
use crate::group::Group;
use std::collections::BTreeSet;

pub(super) struct Pool {
    /// Scores and vectors, increasing. Where there is room for several, the vectors are in any form.
    pub members: BTreeSet<(i128, Vec<u32>)>,
    pub room: usize,
}

impl Pool {
    /// The score of the last one that is wanted, if there are so many.
    pub fn last(&self) -> Option<i128> {
        self.members.first().filter(|_| self.members.len() == self.room).map(|own| own.0)
    }

    pub fn best(&self) -> Option<i128> {
        self.members.last().map(|own| own.0)
    }

    pub fn offer(&mut self, score: &Score, group: &Group, mut vector: Vec<u32>) -> Result<()> {
        if self.last().is_some_and(|last| score.of(&vector) <= last) {
            return Ok(());
        }
        if self.room > 1 {
            vector = group.symmetry.apply(&any::witness(group, &vector)?, &vector);
        }
        self.members.insert((score.of(&vector), vector));
        if self.members.len() > self.room {
            self.members.pop_first();
        }
        Ok(())
    }
}
