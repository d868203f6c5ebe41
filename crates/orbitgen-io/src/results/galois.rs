//! A Galois group, as JSON.

use super::{Head, from_one, generators};
use orbitgen::{Control, Result};
use orbitgen_galois::GaloisGroup;
use serde::Serialize;

/// A Galois group, and the descent that found it.
#[derive(Serialize)]
pub struct GaloisResult<'a> {
    #[serde(flatten)]
    head: Head,
    name: String,
    proved: bool,
    generators: Vec<Vec<usize>>,
    orbits: Vec<Vec<usize>>,
    prime: u64,
    modulus: Option<&'a [u64]>,
    roots: Option<&'a [Vec<u64>]>,
    steps: Vec<Step>,
}

#[derive(Serialize)]
struct Step {
    name: String,
    order: String,
    generators: Vec<Vec<usize>>,
    evidence: &'static str,
    proved: bool,
}

impl<'a> GaloisResult<'a> {
    /// This looks up the name of each step's group.
    pub fn new(found: &'a GaloisGroup, control: &Control) -> Result<Self> {
        let step = |step: &orbitgen_galois::Step| {
            Ok(Step {
                name: step.name(control)?,
                order: step.group.order().to_string(),
                generators: generators(&step.group),
                evidence: step.evidence.name(),
                proved: step.is_proved,
            })
        };
        Ok(Self {
            head: Head::new(found.group()),
            name: found.name(),
            proved: found.is_proved(),
            generators: generators(found.group()),
            orbits: found.group().orbits().into_iter().map(from_one).collect(),
            prime: found.prime(),
            modulus: found.roots().map(|residues| &residues.modulus[..]),
            roots: found.roots().map(|residues| &residues.roots[..]),
            steps: found.steps().iter().map(step).collect::<Result<_>>()?,
        })
    }
}
