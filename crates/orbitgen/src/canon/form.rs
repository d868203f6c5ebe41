//! Forms: rules that pick the vector that stands for an orbit.

use super::canonizer::Canonizer;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::perm::Perm;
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

/// Each thread works on a clone.
trait Form: Clone + Send + Sync {
    /// An element g for which v∘g stands for the orbit. The vector is already encoded.
    fn element(&mut self, points: &[u32]) -> Perm;
}

#[derive(Clone)]
struct Greatest(Canonizer);

impl Form for Greatest {
    fn element(&mut self, points: &[u32]) -> Perm {
        self.0.best_element(points)
    }
}

#[derive(Clone)]
struct Least(Canonizer);

impl Form for Least {
    fn element(&mut self, points: &[u32]) -> Perm {
        let top = points.iter().copied().max().unwrap_or(0);
        self.0.best_element(&points.iter().map(|entry| top - entry).collect::<Vec<_>>())
    }
}

pub(crate) fn witnesses<V: AsRef<[u32]> + Sync>(
    group: &Group,
    vectors: &[V],
    end: Representative,
    control: &Control,
) -> Result<Vec<Perm>> {
    match end {
        Representative::Greatest => {
            witnesses_by(Greatest(group.canonizer()?), group, vectors, control)
        }
        Representative::Least => witnesses_by(Least(group.canonizer()?), group, vectors, control),
    }
}

fn witnesses_by<F: Form, V: AsRef<[u32]> + Sync>(
    mut form: F,
    group: &Group,
    vectors: &[V],
    control: &Control,
) -> Result<Vec<Perm>> {
    let witness = |form: &mut F, vector: &V| {
        let points = group.encode(vector.as_ref())?;
        control.check()?;
        control.watch(|| Ok(form.element(&points).inverse()))
    };
    let witnesses = if vectors.len() < 2 || control.threads() == 1 {
        vectors.iter().map(|vector| witness(&mut form, vector)).collect()
    } else {
        control.install(|| vectors.par_iter().map_init(|| form.clone(), witness).collect())
    };
    control.advance(vectors.len() as u64);
    witnesses
}

pub(crate) fn is_canonical(group: &Group, vector: &[u32]) -> Result<bool> {
    let points = group.encode(vector)?;
    Ok(group.canonizer()?.is_canonical(&points))
}

pub(crate) fn canonical(group: &Group, vector: &[u32]) -> Result<Vec<u32>> {
    let points = group.encode(vector)?;
    Ok(group.decode(group.canonizer()?.canonical(&points)))
}

pub(crate) fn orbit_size(group: &Group, vector: &[u32]) -> Result<BigUint> {
    let (points, mut canonizer) = (group.encode(vector)?, group.canonizer()?);
    let canonical = canonizer.canonical(&points);
    Ok(group.order() / canonizer.stabilizer_order(&canonical))
}

pub(crate) fn stabilizer(group: &Group, vector: &[u32]) -> Result<Group> {
    let (points, mut canonizer) = (group.encode(vector)?, group.canonizer()?);
    let element = canonizer.best_element(&points);
    let (back, generators) =
        (element.inverse(), canonizer.stabilizer_generators(&element.pull(&points)));
    Group::new(
        group.degree(),
        generators.iter().map(|each| back.then(each).then(&element)).collect(),
    )
}
