//! The transitive groups of degree up to 31, numbered as in GAP.
//!
//! The classification is by Conway, Hulpke and McKay and the sources they quote (to degree 15),
//! and by Hulpke (to degree 31). `tools/export_catalog.py` writes the data:
//!
//! - 31 little-endian `u32`: the number of groups of each degree;
//! - a `u32` for each run of 64 groups of one degree: the offset of its first record;
//! - the records: a byte that counts the generators, then five bits for each image, from 0,
//!   least significant bit first, padded to a whole byte.

use super::Group;
use crate::error::{Result, refuse};
use crate::perm::Perm;

static DATA: &[u8] = include_bytes!("../../data/transitive.bin");
pub(crate) const DEGREES: usize = 31;
const GROUPS_PER_RUN: usize = 64;

fn word(index: usize) -> usize {
    DATA[4 * index..][..4].iter().rev().fold(0, |word, &byte| word << 8 | usize::from(byte))
}

fn runs_up_to(degree: usize) -> usize {
    (0..degree).map(|index| word(index).div_ceil(GROUPS_PER_RUN)).sum()
}

impl Group {
    /// How many transitive groups of this degree there are, up to conjugacy.
    pub fn transitive_count(degree: usize) -> Result<usize> {
        if !(1..=DEGREES).contains(&degree) {
            refuse!("the catalog of transitive groups covers degrees 1 to {DEGREES}, not {degree}");
        }
        Ok(word(degree - 1))
    }

    /// The same set of permutations as GAP's `TransitiveGroup(degree, number)`.
    pub fn transitive(degree: usize, number: usize) -> Result<Self> {
        let count = Self::transitive_count(degree)?;
        if !(1..=count).contains(&number) {
            refuse!(
                "there is no {degree}T{number}: the transitive groups of degree {degree} are numbered 1 to {count}"
            );
        }
        let run = runs_up_to(degree - 1) + (number - 1) / GROUPS_PER_RUN;
        let mut record = &DATA[4 * (DEGREES + runs_up_to(DEGREES)) + word(DEGREES + run)..];
        for _ in 0..(number - 1) % GROUPS_PER_RUN {
            record = &record[1 + (5 * usize::from(record[0]) * degree).div_ceil(8)..];
        }
        let bit = |index: usize| usize::from(record[1 + index / 8] >> (index % 8) & 1);
        let image = |index: usize| (0..5).map(|place| bit(5 * index + place) << place).sum();
        let generator = |which: usize| Perm::from_fn(degree, |point| image(which * degree + point));
        Self::new(degree, (0..usize::from(record[0])).map(generator).collect())
    }
}
