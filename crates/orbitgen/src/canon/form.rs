//! Forms: rules that pick the vector that stands for an orbit.

use super::canonizer::Canonizer;
use super::valued::ValueCanonizer;
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::valued::on_pairs;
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
pub(crate) trait Form: Clone + Send + Sync {
    /// An element σ for which σ·v stands for the orbit. The group must act on the vector.
    fn witness(&mut self, vector: &[u32]) -> Perm;
}

#[derive(Clone)]
pub(crate) enum Greatest {
    Positions(Canonizer),
    Values(ValueCanonizer),
}

impl Greatest {
    pub fn new(group: &Group) -> Result<Self> {
        match group.symmetry.values() {
            Some(valued) => ValueCanonizer::new(group, valued).map(Self::Values),
            None => group.canonizer().map(Self::Positions),
        }
    }

    pub fn stabilizer_order(&mut self, canonical: &[u32]) -> BigUint {
        match self {
            Self::Positions(plain) => plain.stabilizer_order(canonical),
            Self::Values(valued) => valued.stabilizer_order(canonical),
        }
    }

    fn stabilizer_generators(&mut self, canonical: &[u32]) -> Vec<Perm> {
        match self {
            Self::Positions(plain) => plain.stabilizer_generators(canonical),
            Self::Values(valued) => valued.stabilizer_generators(canonical),
        }
    }
}

impl Form for Greatest {
    fn witness(&mut self, vector: &[u32]) -> Perm {
        match self {
            Self::Positions(plain) => plain.best_element(vector).inverse(),
            Self::Values(valued) => valued.witness(vector),
        }
    }
}

/// The greatest vector, with the values in reverse.
#[derive(Clone)]
struct Least {
    reversed: Greatest,
    /// If the group moves values: the greatest of them, and their reversal on the pairs.
    reversal: Option<(u32, Perm)>,
}

impl Least {
    fn new(group: &Group) -> Result<Self> {
        let Some(size) = group.alphabet() else {
            return Ok(Self { reversed: Greatest::new(group)?, reversal: None });
        };
        let reversed = group.renamed(&Perm::identity(group.degree()), |value| size - 1 - value)?;
        let reversal = on_pairs(group.degree(), size, |at| at, |_, value| size - 1 - value);
        Ok(Self {
            reversed: Greatest::new(&reversed)?,
            reversal: Some((size as u32 - 1, reversal)),
        })
    }
}

impl Form for Least {
    fn witness(&mut self, vector: &[u32]) -> Perm {
        let top = self
            .reversal
            .as_ref()
            .map_or_else(|| vector.iter().copied().max().unwrap_or(0), |each| each.0);
        let witness =
            self.reversed.witness(&Vec::from_iter(vector.iter().map(|entry| top - entry)));
        self.reversal
            .iter()
            .fold(witness, |witness, (_, reversal)| reversal.then(&witness).then(reversal))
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
            witnesses_by(&mut Greatest::new(group)?, group, vectors, control)
        }
        Representative::Least => witnesses_by(&mut Least::new(group)?, group, vectors, control),
    }
}

pub(crate) fn witnesses_by<F: Form, V: AsRef<[u32]> + Sync>(
    form: &mut F,
    group: &Group,
    vectors: &[V],
    control: &Control,
) -> Result<Vec<Perm>> {
    let witness = |form: &mut F, vector: &V| {
        group.check_vector(vector.as_ref())?;
        control.check()?;
        control.watch(|| Ok(form.witness(vector.as_ref())))
    };
    let witnesses = if vectors.len() < 2 || control.threads() == 1 {
        vectors.iter().map(|vector| witness(form, vector)).collect()
    } else {
        let share = vectors.len().div_ceil(8 * control.threads());
        control.install(|| {
            vectors.par_iter().with_min_len(share).map_init(|| form.clone(), witness).collect()
        })
    };
    control.advance(vectors.len() as u64);
    witnesses
}

/// The search, a witness and the canonical vector.
fn solved(group: &Group, vector: &[u32]) -> Result<(Greatest, Perm, Vec<u32>)> {
    group.check_vector(vector)?;
    let mut form = Greatest::new(group)?;
    let witness = form.witness(vector);
    let canonical = group.symmetry.apply(&witness, vector);
    Ok((form, witness, canonical))
}

pub(crate) fn is_canonical(group: &Group, vector: &[u32]) -> Result<bool> {
    if group.alphabet().is_some() {
        return Ok(canonical(group, vector)? == vector);
    }
    group.check_vector(vector)?;
    Ok(group.canonizer()?.is_canonical(vector))
}

pub(crate) fn canonical(group: &Group, vector: &[u32]) -> Result<Vec<u32>> {
    Ok(solved(group, vector)?.2)
}

/// Seeded samples rest on these generators. For anything else, `any` is quicker.
pub(crate) fn stabilizer(group: &Group, vector: &[u32]) -> Result<Group> {
    let (mut form, witness, canonical) = solved(group, vector)?;
    let (back, generators) = (witness.inverse(), form.stabilizer_generators(&canonical));
    let generators = generators.iter().map(|each| witness.then(each).then(&back));
    group.with_elements(Group::new(witness.degree(), generators.collect())?)
}
