//! The table of maximal subgroups of primitive groups, to degree 31.
//!
//! The *core* of a group is the last term of its derived series. For each primitive group P that is not solvable,
//! the table has the largest primitive subgroups that do not contain the core, up to conjugacy in P. Subgroups that do
//! contain it differ from P in abelian factors only, which the [complements](super::complements) deal with.
//!
//! `tools/export_primitive.py` computes the table with GAP. A line of `data/primitive.txt` has these fields, and
//! points count from 0:
//!
//! 1. the degree;
//! 2. the number of P in the catalog, or 0 for both the symmetric and the alternating group;
//! 3. the number of the subgroup in the catalog;
//! 4. a renaming of the points that takes the catalog's subgroup into the catalog's P;
//! 5. the exponents of a monomial, whose orbit under the subgroup no other element of P preserves;
//! 6. if P is 0, an element from each conjugacy class of the subgroup.

use super::term::Term;
use super::{Set, cycle_type, orbit, perm};
use orbitgen::{Group, Perm, Result};

static TABLE: &str = include_str!("../../data/primitive.txt");

/// Stands for the symmetric and the alternating group.
pub(crate) const GIANT: usize = 0;

pub(crate) struct Maximal {
    pub number: usize,
    pub names: Perm,
    monomial: Term,
    pub classes: Vec<Perm>,
}

impl Maximal {
    /// The subgroups of the group that has this number.
    pub fn all(degree: usize, parent: usize) -> Vec<Self> {
        let start = format!("{degree} {parent} ");
        TABLE.lines().filter_map(|line| line.strip_prefix(&start)).map(Self::read).collect()
    }

    fn read(fields: &str) -> Self {
        let numbers = |field: &str| {
            Vec::from_iter(
                field.split(',').map(|each| each.parse::<usize>().expect("the table has numbers")),
            )
        };
        let fields = Vec::from_iter(fields.split(' ').map(numbers));
        let factors = fields[2]
            .iter()
            .enumerate()
            .filter(|each| *each.1 > 0)
            .map(|(point, &exponent)| (point, exponent as u32));
        let classes = fields[3..].iter().map(|images| perm(images)).collect();
        Self {
            number: fields[0][0],
            names: perm(&fields[1]),
            monomial: Term::new(factors),
            classes,
        }
    }

    /// The catalog's copy.
    pub fn group(&self) -> Result<Group> {
        Group::transitive(self.names.degree(), self.number)
    }

    /// The orbit that marks the catalog's copy.
    pub fn terms(&self) -> Result<Set<Term>> {
        Ok(orbit(self.monomial, self.group()?.generators(), Term::moved))
    }

    /// For a subgroup of a giant: whether it has an element with cycles of these lengths.
    pub fn has_type(&self, lengths: &[usize]) -> bool {
        self.classes.iter().any(|each| cycle_type(each) == lengths)
    }
}
