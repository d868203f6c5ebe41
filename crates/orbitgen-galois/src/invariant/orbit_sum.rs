//! The orbit sum of a monomial, with its partial sums shared.
//!
//! Let G_j be the stabiliser of the first j variables, in some order. The sum of a monomial's orbit under G_j is a sum of powers
//! of the next variable, each times such a sum under G_(j+1) in the later variables. Different starts often lead to the
//! same orbit, which is then summed once, as the minors are in the expansion of a determinant. The 25 million terms
//! of the invariant of 14T59 take a few thousand operations.

use super::circuit::{Circuit, Node};
use crate::group::{Map, Set, transversal};
use orbitgen::{BigUint, Control, Error, Group, PrimitiveInvariant, Result};

/// The operands that a compact invariant may have.
pub(crate) const MOST_OPERANDS: usize = 5_000_000;
/// Sharing needs a stabiliser for each variable. So an orbit with at most so many terms for each is written out.
const FEW_TERMS: usize = 50;

/// The orbit sums of an invariant, without their coefficients.
pub(crate) fn orbit_sums(
    circuit: &Circuit,
    invariant: &PrimitiveInvariant,
    control: &Control,
) -> Result<Vec<Node>> {
    invariant
        .orbit_sums()
        .map(|(_, monomial)| orbit_sum(circuit, invariant.group(), monomial, control))
        .collect()
}

pub(crate) fn orbit_sum(
    circuit: &Circuit,
    group: &Group,
    monomial: &[u32],
    control: &Control,
) -> Result<Node> {
    if group.orbit_size(monomial)? <= BigUint::from(FEW_TERMS * group.degree()) {
        return written_out(circuit, group, monomial);
    }
    shared(circuit, group, monomial, control)
}

pub(crate) fn written_out(circuit: &Circuit, group: &Group, monomial: &[u32]) -> Result<Node> {
    let term = |exponents: &Vec<u32>| {
        let factors = exponents.iter().enumerate().filter(|factor| *factor.1 > 0);
        circuit
            .monomial(factors.map(|(variable, &exponent)| (circuit.variable(variable), exponent)))
    };
    Ok(circuit.sum(group.orbit(monomial)?.iter().map(term)))
}

pub(crate) fn shared(
    circuit: &Circuit,
    group: &Group,
    monomial: &[u32],
    control: &Control,
) -> Result<Node> {
    let degree = group.degree();
    // For each variable and each orbit that is still to be summed there: its exponents, with the orbits that follow.
    let mut layers: Vec<Vec<Set<(u32, usize)>>> = Vec::new();
    let (mut stabilizer, mut orbits, mut edges) =
        (group.clone(), Set::from_iter([monomial.to_vec()]), circuit.size());
    let mut order: Vec<usize> = Vec::new();
    while order.len() < degree {
        // Taking the smallest orbit first finishes one block before it starts another, which keeps the layers narrow.
        let open = stabilizer.orbits().into_iter().filter(|orbit| !order.contains(&orbit[0]));
        let variable = open.min_by_key(Vec::len).expect("a variable is left")[0];
        order.push(variable);
        let moves: Map<usize, _> =
            transversal((variable, degree), stabilizer.generators(), usize::MAX, |each, &point| {
                each.at(point)
            })
            .expect("there is no limit");
        if moves.len() > 1 {
            stabilizer = stabilizer.stabilizer(&Vec::from_iter(
                (0..degree).map(|point| u32::from(point == variable)),
            ))?;
        }
        let (mut next, mut layer) = (Set::default(), Vec::new());
        for exponents in &orbits {
            control.check()?;
            let mut own = Set::default();
            for element in moves.values() {
                let mut rest = Vec::from_iter(element.images().map(|source| exponents[source]));
                let exponent = std::mem::take(&mut rest[variable]);
                own.insert((exponent, next.insert_full(stabilizer.any_form(&rest)?).0));
            }
            edges += 3 * own.len();
            if edges > MOST_OPERANDS {
                return Err(Error::Limit(format!(
                    "evaluating the invariant takes more than {MOST_OPERANDS} operations, which is the limit"
                )));
            }
            layer.push(own);
        }
        layers.push(layer);
        orbits = next;
    }
    let mut sums = vec![circuit.product([])];
    for (&variable, layer) in order.iter().zip(&layers).rev() {
        let term = |&(exponent, rest): &(u32, usize)| {
            circuit
                .product([circuit.monomial([(circuit.variable(variable), exponent)]), sums[rest]])
        };
        sums = layer.iter().map(|edges| circuit.sum(edges.iter().map(term))).collect();
    }
    Ok(sums[0])
}
