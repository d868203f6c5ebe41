//! A Galois group, and how it was found.

use orbitgen::{Control, Group, Result};

/// The Galois group of a polynomial, as permutations of its distinct roots.
#[derive(Clone, Debug)]
pub struct GaloisGroup {
    pub(crate) group: Group,
    pub(crate) number: Option<usize>,
    pub(crate) steps: Vec<Step>,
    pub(crate) prime: u64,
    pub(crate) roots: Option<Residues>,
    pub(crate) repeated_roots: usize,
}

/// The roots modulo the prime p, in the field of the polynomials in t modulo `modulus`. All polynomials are lists of
/// coefficients below p, with the constant first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Residues {
    /// It is monic and irreducible.
    pub modulus: Vec<u64>,
    /// The root that each point of the group stands for.
    pub roots: Vec<Vec<u64>>,
}

/// One step down from the symmetric group.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The group that is then known to contain the Galois group.
    pub group: Group,
    /// What showed that.
    pub evidence: Evidence,
    /// Whether that was proved, if the earlier steps are right.
    pub is_proved: bool,
}

impl Step {
    /// The name of its group, as [`GaloisGroup::name`] gives it.
    pub fn name(&self, control: &Control) -> Result<String> {
        let number =
            if self.group.orbits().len() == 1 { Some(self.group.identify(control)?) } else { None };
        Ok(name(&self.group, number))
    }
}

fn name(group: &Group, number: Option<usize>) -> String {
    number.map_or_else(|| "intransitive".into(), |number| format!("{}T{number}", group.degree()))
}

/// What shows that the Galois group lies in a subgroup.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// The polynomial has factors.
    Factors,
    /// The field of a root has a subfield, so the roots fall into blocks.
    Subfield,
    /// A resolvent on sets of roots has a factor.
    Sets,
    /// A number such as the discriminant is a square.
    Square,
    /// A resolvent has a simple rational root.
    Resolvent,
}

impl Evidence {
    /// One word in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Factors => "factors",
            Self::Subfield => "subfield",
            Self::Sets => "sets",
            Self::Square => "square",
            Self::Resolvent => "resolvent",
        }
    }
}

impl GaloisGroup {
    /// The group. Its orbits are the roots of the irreducible factors.
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The group's number in the [catalog](Group::transitive), if it is transitive.
    pub fn number(&self) -> Option<usize> {
        self.number
    }

    /// A name such as `12T28`, or `intransitive`.
    pub fn name(&self) -> String {
        name(&self.group, self.number)
    }

    /// Whether every step is proved. If not, the result is *probable*: it is right if the steps without a proof are.
    pub fn is_proved(&self) -> bool {
        self.steps.iter().all(|step| step.is_proved)
    }

    /// The descent from the symmetric group.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The prime of the p-adic roots, or else the last one modulo which the polynomial was factored.
    pub fn prime(&self) -> u64 {
        self.prime
    }

    /// The numbering of the roots. `None` if cycle types alone showed a symmetric or alternating group, which is the
    /// same in every numbering.
    pub fn roots(&self) -> Option<&Residues> {
        self.roots.as_ref()
    }

    /// By how much the degree fell when repeated factors were dropped.
    pub fn repeated_roots(&self) -> usize {
        self.repeated_roots
    }
}
