//! What conditions say of every vector below a solution.
//!
//! A *cap* bounds a weighted sum of entries, or of whether they are non-zero. Lowering an entry keeps
//! a vector under its caps. They are derived by rules that take no notice of the points' names, so
//! the group permutes them, and they can colour the points too.

use crate::condition::{Condition, Test};
use crate::problem::Problem;
use crate::search::mix;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

/// The 0/1 vectors of a condition on this many entries are all tried.
const MOST_TABULATED: usize = 10;
const NO_LIMIT: i64 = i64::MAX / 4;

#[derive(Clone)]
pub(super) struct Cap {
    /// Points and their weights.
    pub members: Vec<(u16, u32)>,
    pub most: i64,
    /// What a solution needs. This alone does not pass to lower vectors.
    pub least: i64,
    pub counts_support: bool,
    /// The same for caps that the group exchanges.
    pub kind: u64,
}

pub(super) struct Caps {
    pub all: Vec<Cap>,
    /// For each point, its caps and its weight in each.
    pub of_point: Vec<Vec<(u32, u32)>>,
    /// The families that say more than their caps.
    pub inexact: Vec<usize>,
    /// The caps that ask for a least load.
    pub demanding: Vec<usize>,
}

impl Cap {
    fn on_support(variables: impl Iterator<Item = u16>) -> Self {
        let members = Vec::from_iter(variables.map(|variable| (variable, 1)));
        Self { most: members.len() as i64 - 1, members, least: 0, counts_support: true, kind: 0 }
    }
}

/// The bounds and coefficients of a condition whose terms all have one sign, made positive.
fn as_increasing(shape: &Condition) -> Option<(i64, i64, Vec<u32>)> {
    let Test::Within(low, high) = &shape.test else { return None };
    let is_negative = shape.terms.first()?.1.is_negative();
    let signed = |number: &BigInt| if is_negative { -number } else { number.clone() };
    let (low, high) = if is_negative { (high, low) } else { (low, high) };
    let bound = |own: &Option<BigInt>, default| match own {
        Some(number) => signed(number).to_i32().map(i64::from),
        None => Some(default),
    };
    let weights = shape.terms.iter().map(|term| signed(&term.1).to_u16().map(u32::from));
    Some((bound(low, 0)?, bound(high, NO_LIMIT)?, weights.collect::<Option<_>>()?))
}

/// The caps on a shape's variables, and whether they say all that it does.
fn caps_of(shape: &Condition, is_binary: bool) -> (Vec<Cap>, bool) {
    let shape = &shape.without_powers(|_| is_binary);
    if let Some((least, most, weights)) = as_increasing(shape) {
        let monomials = shape.terms.iter().map(|term| &term.0);
        if shape.is_linear() {
            let members = monomials.map(|own| own[0].0).zip(weights).collect();
            return (vec![Cap { members, most, least, counts_support: false, kind: 0 }], true);
        }
        if most == 0 {
            let caps = monomials.map(|own| Cap::on_support(own.iter().map(|factor| factor.0)));
            return (caps.collect(), least <= 0);
        }
    }
    let variables = shape.variables();
    if !is_binary || variables.len() > MOST_TABULATED {
        return (Vec::new(), false);
    }
    let holds = |set: usize| {
        shape.holds(|own| (set >> variables.partition_point(|&other| other < own) & 1) as u32)
    };
    let table = Vec::from_iter((0..1 << variables.len()).map(holds));
    let (mut is_below, bits) = (table.clone(), || 0..variables.len());
    for set in (0..table.len()).rev() {
        is_below[set] |= bits().any(|bit| is_below[set | 1 << bit]);
    }
    let members = |set: usize| bits().filter(move |bit| set >> bit & 1 == 1);
    let is_least =
        |&set: &usize| !is_below[set] && members(set).all(|bit| is_below[set ^ 1 << bit]);
    let cap = |set: usize| Cap::on_support(members(set).map(|bit| variables[bit] as u16));
    ((0..table.len()).filter(is_least).map(cap).collect(), table == is_below)
}

impl Caps {
    /// Whether some condition gives an upper bound on several entries.
    pub fn can_prune(problem: &Problem) -> bool {
        let caps = |shape| caps_of(shape, problem.largest_entry() <= 1).0;
        let mut all = problem.domain.families().iter().flat_map(|family| caps(&family.shape));
        all.any(|cap| cap.most < NO_LIMIT && cap.members.len() > 1)
    }

    /// `stars` are further sets that the group permutes. They only colour.
    pub fn new(problem: &Problem, stars: &[Vec<usize>]) -> Self {
        let (mut all, mut inexact) = (Vec::new(), Vec::new());
        for (number, family) in problem.domain.families().iter().enumerate() {
            let (caps, is_exact) = caps_of(&family.shape, problem.largest_entry() <= 1);
            if !is_exact {
                inexact.push(number);
            }
            // A family of several conditions is a whole orbit, so its number tells caps apart.
            let orbit = if family.placements.len() > 1 { number as u64 + 1 } else { 0 };
            for (points, cap) in
                family.placements.iter().flat_map(|own| caps.iter().map(move |cap| (own, cap)))
            {
                let placed =
                    |&(variable, weight): &(u16, u32)| (points[usize::from(variable)], weight);
                let kind = mix(mix(orbit << 32 ^ cap.most as u64) ^ cap.least as u64);
                all.push(Cap { members: cap.members.iter().map(placed).collect(), kind, ..*cap });
            }
        }
        for star in stars {
            let members = star.iter().map(|&point| (point as u16, 1)).collect();
            all.push(Cap { members, most: NO_LIMIT, least: 0, counts_support: false, kind: 1 });
        }
        let mut of_point = vec![Vec::new(); problem.degree()];
        for (number, cap) in (0..).zip(&all) {
            for &(point, weight) in &cap.members {
                of_point[usize::from(point)].push((number, weight));
            }
        }
        let is_demanding = |&number: &usize| all[number].least > 0 || all[number].most < 0;
        let demanding = (0..all.len()).filter(is_demanding).collect();
        Self { all, of_point, inexact, demanding }
    }
}
