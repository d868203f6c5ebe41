//! Building polynomials from sums and products, so that equal parts are made once.

use super::program::{Gate, Program};
use crate::group::Set;
use crate::ring::Ring;
use fastrand::Rng;
use orbitgen::Perm;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ops::Neg;
use std::rc::Rc;

/// A polynomial of a [`Circuit`]. The sign is kept apart, so that a product of differences is one gate, in whatever
/// order its variables come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    gate: usize,
    sign: i64,
}

impl Neg for Node {
    type Output = Self;

    fn neg(self) -> Self {
        Self { sign: -self.sign, ..self }
    }
}

/// The integers modulo 2⁶¹ − 1. Polynomials that differ at a point of it differ.
struct Samples;

const MERSENNE: u64 = (1 << 61) - 1;

impl Ring for Samples {
    type Element = u64;

    fn integer(&self, value: i64) -> u64 {
        value.rem_euclid(MERSENNE as i64) as u64
    }

    fn add(&self, left: &u64, right: &u64) -> u64 {
        (left + right) % MERSENNE
    }

    fn sub(&self, left: &u64, right: &u64) -> u64 {
        (left + MERSENNE - right) % MERSENNE
    }

    fn mul(&self, left: &u64, right: &u64) -> u64 {
        let product = u128::from(*left) * u128::from(*right);
        self.add(&(product as u64 & MERSENNE), &((product >> 61) as u64))
    }
}

fn sample_of(variable: usize) -> u64 {
    Rng::with_seed(variable as u64).u64(..MERSENNE)
}

#[derive(Default)]
struct Gates {
    /// Each uses only earlier ones.
    gates: Set<Gate>,
    /// Their values at one random point.
    samples: Vec<u64>,
    degrees: Vec<u64>,
    operands: usize,
}

/// A store of polynomials that only grows. Clones share it.
#[derive(Clone, Default)]
pub(crate) struct Circuit(Rc<RefCell<Gates>>);

impl Circuit {
    fn node(&self, gate: Gate, sign: i64) -> Node {
        let own = &mut *self.0.borrow_mut();
        let (index, is_new) = own.gates.insert_full(gate);
        if is_new {
            let gate = &own.gates[index];
            own.samples.push(gate.evaluate(&Samples, sample_of, |operand| &own.samples[operand]));
            own.degrees.push(match gate {
                Gate::Variable(_) => 1,
                Gate::Sum(terms) => terms.iter().map(|term| own.degrees[term.0]).max().unwrap_or(0),
                Gate::Product(factors) => {
                    factors.iter().map(|factor| own.degrees[factor.0] * u64::from(factor.1)).sum()
                }
            });
            own.operands += gate.operands().count();
        }
        Node { gate: index, sign }
    }

    pub fn variable(&self, index: usize) -> Node {
        self.node(Gate::Variable(index), 1)
    }

    /// The sum of the terms, each times its coefficient.
    pub fn combination(&self, terms: impl IntoIterator<Item = (Node, i64)>) -> Node {
        let mut merged = BTreeMap::new();
        for (node, coefficient) in terms {
            *merged.entry(node.gate).or_insert(0) += node.sign * coefficient;
        }
        merged.retain(|_, coefficient| *coefficient != 0);
        let sign = merged.values().next().map_or(1, |first| first.signum());
        let terms = Vec::from_iter(
            merged.into_iter().map(|(gate, coefficient)| (gate, sign * coefficient)),
        );
        match terms[..] {
            [(gate, 1)] => Node { gate, sign },
            _ => self.node(Gate::Sum(terms), sign),
        }
    }

    pub fn sum(&self, terms: impl IntoIterator<Item = Node>) -> Node {
        self.combination(terms.into_iter().map(|term| (term, 1)))
    }

    /// `left − right`, or half of that if the two are opposite.
    pub fn difference(&self, left: Node, right: Node) -> Node {
        if left == -right { left } else { self.sum([left, -right]) }
    }

    /// The product of the factors, each to its power.
    pub fn monomial(&self, factors: impl IntoIterator<Item = (Node, u32)>) -> Node {
        let (mut merged, mut sign) = (BTreeMap::new(), 1);
        for (node, exponent) in factors {
            sign *= node.sign.pow(exponent);
            if exponent > 0 && self.0.borrow().gates[node.gate] != Gate::Product(Vec::new()) {
                *merged.entry(node.gate).or_insert(0) += exponent;
            }
        }
        let factors = Vec::from_iter(merged);
        match factors[..] {
            [(gate, 1)] => Node { gate, sign },
            _ => self.node(Gate::Product(factors), sign),
        }
    }

    pub fn product(&self, factors: impl IntoIterator<Item = Node>) -> Node {
        self.monomial(factors.into_iter().map(|factor| (factor, 1)))
    }

    /// The value at one random point. Polynomials with different samples differ.
    pub fn sample(&self, node: Node) -> u64 {
        Samples.mul(&self.0.borrow().samples[node.gate], &Samples.integer(node.sign))
    }

    /// The degree, if no terms cancel.
    pub fn degree(&self, node: Node) -> u64 {
        self.0.borrow().degrees[node.gate]
    }

    /// The operands of all gates.
    pub fn size(&self) -> usize {
        self.0.borrow().operands
    }

    /// The gates that these polynomials need.
    pub fn program(&self, outputs: &[Node]) -> Program {
        let own = self.0.borrow();
        let (mut needed, mut next) = (Set::from_iter(outputs.iter().map(|node| node.gate)), 0);
        while next < needed.len() {
            needed.extend(own.gates[needed[next]].operands());
            next += 1;
        }
        needed.sort_unstable();
        let places = FxHashMap::from_iter(needed.iter().copied().zip(0..));
        let gates = needed
            .iter()
            .map(|&gate| own.gates[gate].renumbered(|operand| places[&operand]))
            .collect();
        Program::new(gates, outputs.iter().map(|node| (places[&node.gate], node.sign)).collect())
    }

    /// The first output of a program, with each variable i replaced by `element.at(i)`.
    pub fn moved(&self, program: &Program, element: &Perm) -> Node {
        let mut nodes: Vec<Node> = Vec::new();
        for gate in &program.gates {
            nodes.push(match gate {
                Gate::Variable(index) => self.variable(element.at(*index)),
                Gate::Sum(terms) => {
                    self.combination(terms.iter().map(|term| (nodes[term.0], term.1)))
                }
                Gate::Product(factors) => {
                    self.monomial(factors.iter().map(|factor| (nodes[factor.0], factor.1)))
                }
            });
        }
        let (gate, sign) = program.outputs[0];
        Node { sign: sign * nodes[gate].sign, ..nodes[gate] }
    }

    /// True if one of the elements is seen to change the polynomial.
    pub fn is_moved_by(&self, node: Node, elements: &[Perm]) -> bool {
        let program = self.program(&[node]);
        elements.iter().any(|each| {
            program.evaluate(&Samples, |variable| sample_of(each.at(variable)))[0]
                != self.sample(node)
        })
    }
}
