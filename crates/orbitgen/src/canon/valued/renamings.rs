//! Groups in which a few changes of the values, each followed by all moves of the positions, reach
//! the greatest vector. The plain methods then do the rest.

use crate::canon::canonizer::Canonizer;
use crate::group::valued::{Valued, on_pairs};
use crate::perm::Perm;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use std::sync::Arc;

/// Each renaming costs one plain search. Past this many, searching the pairs is quicker.
const MOST_RENAMINGS: u32 = 24;

pub(crate) enum Kind {
    Renamings(Vec<Perm>),
    /// For each cell of a matrix of signs, the flips that fill its row and column with ones.
    /// The greatest matrix has such a first row and column.
    Signs {
        columns: usize,
    },
}

pub(crate) struct Renamings {
    valued: Arc<Valued>,
    pub kind: Kind,
}

/// All elements of an independent group on the values, if they are few. The first is the identity.
pub(crate) fn few_renamings(valued: &Valued) -> Option<Vec<Perm>> {
    let (values, mut all) = (
        valued.independent.as_ref().filter(|values| values.order() <= MOST_RENAMINGS.into())?,
        Vec::new(),
    );
    values.for_each_image(&Vec::from_iter(0..valued.size as u32), |images| {
        all.push(Perm::from_fn(valued.size, |value| images[value] as usize));
    });
    all.sort_unstable();
    Some(all)
}

impl Renamings {
    pub fn of(valued: &Arc<Valued>) -> Option<Self> {
        if !Strategy::Renamings.is_chosen(true) {
            return None;
        }
        let kind = match few_renamings(valued) {
            Some(all) => Kind::Renamings(all),
            None => Kind::Signs { columns: valued.sign_columns()? },
        };
        Strategy::Renamings.ran();
        Some(Self { valued: Arc::clone(valued), kind })
    }

    fn count(&self) -> usize {
        match &self.kind {
            Kind::Renamings(all) => all.len(),
            Kind::Signs { .. } => self.valued.length(),
        }
    }

    /// What twist number `twist` of this vector does to a value at a position.
    fn value(&self, twist: usize, vector: &[u32], position: usize, value: usize) -> usize {
        match self.kind {
            Kind::Renamings(ref all) => all[twist].at(value),
            Kind::Signs { columns } => {
                let across = twist - twist % columns + position % columns;
                let down = position - position % columns + twist % columns;
                value ^ (1 ^ vector[twist] ^ vector[across] ^ vector[down]) as usize
            }
        }
    }

    /// For each twist that reaches the greatest vector, an element that goes there through it.
    pub fn witnesses(&self, plain: &mut Canonizer, vector: &[u32]) -> Vec<Perm> {
        let (mut best, mut ways) = (Vec::new(), Vec::new());
        for twist in 0..self.count() {
            let twisted = |(position, &entry): (usize, &u32)| {
                self.value(twist, vector, position, entry as usize) as u32
            };
            let twisted: Vec<u32> = vector.iter().enumerate().map(twisted).collect();
            let element = plain.best_element(&twisted);
            let image = element.pull(&twisted);
            if image > best {
                ways.clear();
                best.clone_from(&image);
            }
            ways.extend((image == best).then(|| (twist, element.inverse())));
        }
        let whole = |(twist, positions): (usize, Perm)| {
            let value = |position, value| self.value(twist, vector, position, value);
            on_pairs(vector.len(), self.valued.size, |at| positions.at(at), value)
        };
        ways.into_iter().map(whole).collect()
    }

    pub fn stabilizer_order(&self, plain: &mut Canonizer, canonical: &[u32]) -> BigUint {
        let all = plain.stabilizer_order(canonical) * self.witnesses(plain, canonical).len();
        let Kind::Signs { columns } = self.kind else { return all };
        // The renamings at all cells whose row and column are full already are one and the same.
        let rows = canonical.chunks(columns).filter(|row| !row.contains(&0)).count();
        let is_full = |&column: &usize| canonical.chunks(columns).all(|row| row[column] == 1);
        all / (rows * (0..columns).filter(is_full).count())
    }

    pub fn stabilizer_generators(&self, plain: &mut Canonizer, canonical: &[u32]) -> Vec<Perm> {
        let moves = plain.stabilizer_generators(canonical);
        moves
            .iter()
            .map(|each| self.valued.lift(each))
            .chain(self.witnesses(plain, canonical))
            .collect()
    }
}
