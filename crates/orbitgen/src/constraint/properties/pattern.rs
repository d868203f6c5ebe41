//! A small graph that is forbidden, as a subgraph or as an induced one.

use super::partial::{Breach, PartialGraph, Vertices, members};
use crate::error::{Result, past_limit, refuse};
use crate::limits;
use crate::search::graphs::automorphisms;
use rustc_hash::FxHashSet;

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub size: usize,
    is_induced: bool,
    /// For each orbit of ordered pairs, the pattern renumbered to start with one of them.
    by_pairs: Vec<Vec<Vertices>>,
    /// For each orbit of vertices, the pattern renumbered to end with one of them.
    by_last: Vec<Vec<Vertices>>,
}

/// The rows in an order that has `first` and `last` at its ends, and keeps each vertex near the earlier ones.
fn renumbered(rows: &[Vertices], first: &[usize], last: &[usize]) -> Vec<Vertices> {
    let mut order = first.to_vec();
    loop {
        let open = (0..rows.len()).filter(|own| !order.contains(own) && !last.contains(own));
        let ties = |&own: &usize| {
            (
                order.iter().filter(|&&other| rows[own] >> other & 1 == 1).count(),
                rows[own].count_ones(),
            )
        };
        let Some(next) = open.max_by_key(ties) else { break };
        order.push(next);
    }
    order.extend(last);
    let row = |&own: &usize| {
        (0..).zip(&order).fold(0, |row, (at, &other)| row | (rows[own] >> other & 1) << at)
    };
    order.iter().map(row).collect()
}

impl Pattern {
    pub fn new(size: usize, edges: &[[usize; 2]], is_induced: bool) -> Result<Self> {
        if size > limits::PATTERN_VERTICES {
            past_limit!(
                "a forbidden graph has more than {} vertices, which is the limit",
                limits::PATTERN_VERTICES
            );
        }
        if size == 0 {
            refuse!("a forbidden graph needs a vertex");
        }
        let (group, mut graph) = (automorphisms(&vec![0; size], edges)?, PartialGraph::new(size));
        group.graph_edges().into_iter().flatten().for_each(|ends| graph.toggle(ends, true));
        let (rows, mut seen, mut by_pairs) = (&graph.rows[1], FxHashSet::default(), Vec::new());
        for pair in
            (0..size * size).map(|own| [own / size, own % size]).filter(|pair| pair[0] != pair[1])
        {
            if !(is_induced || rows[pair[0]] >> pair[1] & 1 == 1) || !seen.insert(pair) {
                continue;
            }
            let mut open = vec![pair];
            while let Some(own) = open.pop() {
                let images = group.generators().iter().map(|each| own.map(|end| each.at(end)));
                open.extend(images.filter(|&image| seen.insert(image)));
            }
            by_pairs.push(renumbered(rows, &pair, &[]));
        }
        let by_last =
            group.orbits().iter().map(|orbit| renumbered(rows, &[], &orbit[..1])).collect();
        Ok(Self { size, is_induced, by_pairs, by_last })
    }

    /// Whether it asks nothing of any pair, so that every large enough graph has it.
    pub fn is_everywhere(&self) -> bool {
        self.by_pairs.is_empty()
    }

    pub fn needs(&self, is_edge: bool) -> bool {
        self.by_pairs.iter().any(|rows| (rows[0] & 2 != 0) == is_edge)
    }

    /// A copy that has this pair.
    pub(super) fn through(
        &self,
        graph: &PartialGraph,
        pair: [usize; 2],
        is_edge: bool,
    ) -> Option<Breach> {
        self.by_pairs.iter().filter(|rows| (rows[0] & 2 != 0) == is_edge).find_map(|rows| {
            let mut images = pair.to_vec();
            if !self.any_copy(rows, graph, &mut images, &mut |_| true) {
                return None;
            }
            let pairs = (0..self.size).flat_map(|later| (0..later).map(move |own| [own, later]));
            let named =
                pairs.filter(|&[own, later]| self.is_induced || rows[later] >> own & 1 == 1);
            Some(named.map(|ends| ends.map(|end| images[end])).collect())
        })
    }

    /// For each copy that one more vertex would complete: the vertices whose pair with it matters, and
    /// those that must be its neighbours.
    pub fn for_each_completion(
        &self,
        graph: &PartialGraph,
        visit: &mut dyn FnMut(Vertices, Vertices),
    ) {
        for rows in &self.by_last {
            let (last, earlier) = (rows[self.size - 1], &rows[..self.size - 1]);
            self.any_copy(earlier, graph, &mut Vec::new(), &mut |images| {
                let joined = members(last).fold(0, |set, own| set | 1 << images[own]);
                visit(
                    if self.is_induced {
                        images.iter().fold(0, |set, own| set | 1 << own)
                    } else {
                        joined
                    },
                    joined,
                );
                false
            });
        }
    }

    /// Extends the `images` of the first vertices in every way, until `visit` returns true.
    fn any_copy(
        &self,
        rows: &[Vertices],
        graph: &PartialGraph,
        images: &mut Vec<usize>,
        visit: &mut dyn FnMut(&[usize]) -> bool,
    ) -> bool {
        let Some(row) = rows.get(images.len()) else { return visit(images) };
        let mut open =
            Vertices::MAX.checked_shr(Vertices::BITS - graph.rows[1].len() as u32).unwrap_or(0);
        for (earlier, &image) in images.iter().enumerate() {
            open &= match row >> earlier & 1 {
                1 => graph.rows[1][image],
                _ if self.is_induced => graph.rows[0][image],
                _ => !(1 << image),
            };
        }
        crate::control::spend(20);
        for image in members(open) {
            images.push(image);
            if self.any_copy(rows, graph, images, visit) {
                return true;
            }
            images.pop();
        }
        false
    }
}
