//! The canonical test and form. A vector is canonical when it is the greatest of its orbit.

mod automorphisms;
pub(crate) mod canonizer;
mod grid;
pub(crate) mod leading_run;
pub(crate) mod orbit;
mod search;
mod sliced;
pub(crate) mod tables;
pub(crate) mod tester;

use crate::error::refuse;
use crate::kernel::Kernel;
use crate::{Control, Group, Perm, Result};
use canonizer::Canonizer;
use num_bigint::BigUint;
use rayon::prelude::*;

/// Which end of each orbit represents it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Representative {
    /// The lexicographically greatest vector: the canonical one.
    #[default]
    Greatest,
    /// The lexicographically least vector.
    Least,
}

impl Group {
    pub(crate) fn canonizer(&self) -> Result<Canonizer> {
        let kernel = Kernel::chosen()?;
        Ok(self.canonizer.get_or_init(|| Canonizer::new(kernel, &self.chain)).clone())
    }

    /// Whether no element takes `vector` to a lexicographically greater one.
    pub fn is_canonical(&self, vector: &[u32]) -> Result<bool> {
        self.check_length(vector)?;
        Ok(self.canonizer()?.is_canonical(vector))
    }

    /// The greatest vector in the orbit of `vector`.
    ///
    /// ```
    /// let ring = orbitgen::Group::parse("cyclic:4")?;
    /// assert_eq!(ring.canonical(&[0, 1, 2, 3])?, [3, 0, 1, 2]);
    /// # Ok::<(), orbitgen::Error>(())
    /// ```
    pub fn canonical(&self, vector: &[u32]) -> Result<Vec<u32>> {
        self.check_length(vector)?;
        Ok(self.canonizer()?.canonical(vector))
    }

    /// For each vector v, an element σ for which [σ·v](Perm::act) represents its orbit.
    /// The work is shared between threads, and the answer does not depend on their number.
    pub fn witnesses<V: AsRef<[u32]> + Sync>(
        &self,
        vectors: &[V],
        end: Representative,
        control: &Control,
    ) -> Result<Vec<Perm>> {
        let witness = |canonizer: &mut Canonizer, vector: &V| {
            let vector = vector.as_ref();
            self.check_length(vector)?;
            control.check()?;
            let element = match end {
                Representative::Greatest => canonizer.best_element(vector),
                Representative::Least => {
                    let top = vector.iter().copied().max().unwrap_or(0);
                    canonizer
                        .best_element(&vector.iter().map(|entry| top - entry).collect::<Vec<_>>())
                }
            };
            Ok(element.inverse())
        };
        let mut canonizer = self.canonizer()?;
        let witnesses = if vectors.len() < 2 || control.threads() == 1 {
            vectors.iter().map(|vector| witness(&mut canonizer, vector)).collect()
        } else {
            control.install(|| vectors.par_iter().map_init(|| canonizer.clone(), witness).collect())
        };
        control.advance(vectors.len() as u64);
        witnesses
    }

    /// The size of the orbit of `vector`, without listing it.
    pub fn orbit_size(&self, vector: &[u32]) -> Result<BigUint> {
        let canonical = self.canonical(vector)?;
        Ok(self.order() / self.canonizer()?.stabilizer_order(&canonical))
    }

    /// The elements that fix `vector`.
    pub fn stabilizer(&self, vector: &[u32]) -> Result<Group> {
        self.check_length(vector)?;
        let mut canonizer = self.canonizer()?;
        let element = canonizer.best_element(vector);
        let (back, generators) =
            (element.inverse(), canonizer.stabilizer_generators(&element.pull(vector)));
        Group::new(
            self.degree(),
            generators.iter().map(|each| back.then(each).then(&element)).collect(),
        )
    }

    pub(crate) fn check_subgroup_of(&self, overgroup: &Group) -> Result<()> {
        if self.degree() != overgroup.degree() {
            refuse!(
                "the group is not a subgroup: it has degree {}, and the larger group has degree {}",
                self.degree(),
                overgroup.degree()
            );
        }
        match self.generators().iter().find(|each| !overgroup.contains(each)) {
            Some(outside) => refuse!(
                "the group is not a subgroup: its generator {outside} is not in the larger group"
            ),
            None => Ok(()),
        }
    }
}
