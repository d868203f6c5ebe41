//! The sum of a 0/1 vector in which many pairs exclude one another is bounded by a clique.

use super::Check;
use super::nogoods::Nogood;
use super::store::Store;
use crate::search::clique::{Graph, MOST_VERTICES};
use crate::strategy::Strategy;

/// With fewer exclusions for each entry, the bound is no better than the number of open entries.
/// The benchmark `classify` set these.
const LEAST_EXCLUSIONS: usize = 6;
const FEWEST_FOR_A_CLIQUE: i64 = 4;
const BUDGET: u64 = 10_000;

pub(super) struct Packing {
    graph: Graph,
    length: usize,
    /// The cell of the least sum that is wanted.
    least_sum: usize,
}

impl Packing {
    /// The entries are 0 or 1. `sums` are the plain sums that conditions bound.
    pub fn new(
        length: usize,
        least_sum: usize,
        nogoods: &[Nogood],
        sums: &[(Vec<usize>, (u64, u64))],
    ) -> Option<Self> {
        if length > MOST_VERTICES {
            return None;
        }
        let (mut graph, mut exclusions) = (Graph::complete(length), 0);
        let mut separate = |first: usize, second: usize| {
            graph.separate(first, second);
            exclusions += 2;
        };
        for nogood in nogoods {
            if let [(first, 1), (second, 1)] = nogood[..] {
                separate(first.into(), second.into());
            }
        }
        for (positions, _) in sums.iter().filter(|(_, (_, most))| *most == 1) {
            for (index, &first) in positions.iter().enumerate() {
                positions[..index].iter().for_each(|&second| separate(first, second));
            }
        }
        let pays = exclusions >= LEAST_EXCLUSIONS * length;
        Strategy::Cliques.is_chosen(pays).then_some(Self { graph, length, least_sum })
    }
}

impl Check for Packing {
    fn review(&self, store: &Store, length: usize) -> bool {
        let needed =
            store.get(self.least_sum) - (0..self.length).map(|at| store.low(at)).sum::<i64>();
        if needed <= 0 || !Strategy::Cliques.is_chosen(needed >= FEWEST_FOR_A_CLIQUE) {
            return true;
        }
        Strategy::Cliques.ran();
        let open =
            Vec::from_iter((length..self.length).filter(|&at| store.low(at) < store.high(at)));
        self.graph.has_clique_among(&open, needed as usize, BUDGET) != Some(false)
    }
}
