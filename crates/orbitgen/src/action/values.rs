//! The action on pairs of a position and a value: a vector is the set of its own pairs.

use super::Action;
use crate::error::{Result, refuse};
use crate::group::valued::Valued;
use crate::perm::Perm;
use std::borrow::Cow;

impl Action for Valued {
    fn check(&self, vector: &[u32]) -> Result<()> {
        let Some(position) = vector.iter().position(|&entry| entry as usize >= self.size) else {
            return Ok(());
        };
        let (entry, greatest) = (vector[position], self.size - 1);
        let remedy = if self.is_open {
            format!(": name it in their group, as the cycle ({entry})")
        } else {
            String::new()
        };
        refuse!(
            "entry {} is {entry}, but the symmetry has only the values 0 to {greatest}{remedy}",
            position + 1
        )
    }

    fn encode<'v>(&self, vector: &'v [u32]) -> Cow<'v, [u32]> {
        vector
            .iter()
            .flat_map(|&entry| (0..self.size as u32).map(move |value| u32::from(value == entry)))
            .collect()
    }

    fn decode(&self, points: &[u32]) -> Vec<u32> {
        points
            .chunks(self.size)
            .map(|marks| marks.iter().take_while(|&&mark| mark == 0).count() as u32)
            .collect()
    }

    fn apply(&self, element: &Perm, vector: &[u32]) -> Vec<u32> {
        self.act(element, vector)
    }
}
