//! What the properties of a class forbid the neighbours of a graph's next vertex.

use super::graph::{Graph, Words, first, members};
use crate::constraint::properties::Property;
use crate::constraint::properties::partial::{PartialGraph, any_clique};

#[derive(Clone, Default)]
pub(super) struct Forbidden {
    /// For each vertex, those that cannot be neighbours together with it.
    pub conflicts: Words,
    /// Some vertices, and those of them that cannot be the only neighbours among them.
    pub sets: Vec<(u16, u16)>,
    graph: PartialGraph,
}

/// The vertices at distance 1, 2, … from `vertex`.
fn layers(graph: &Graph, vertex: usize) -> impl Iterator<Item = u16> + '_ {
    let (mut seen, mut layer) = (1 << vertex, 1 << vertex);
    std::iter::from_fn(move || {
        layer = members(layer).fold(0, |all, own| all | graph.arcs[own]) & !seen;
        seen |= layer;
        (layer != 0).then_some(layer)
    })
}

impl Forbidden {
    pub fn find(&mut self, father: &Graph, properties: &[Property]) {
        let (size, rows) = (father.size, &father.arcs[..father.size]);
        self.conflicts = Words::default();
        self.sets.clear();
        self.graph.rows.iter_mut().for_each(Vec::clear);
        for (vertex, &row) in rows.iter().enumerate() {
            self.graph.rows[0].push((first(size) & !row & !(1 << vertex)).into());
            self.graph.rows[1].push(row.into());
        }
        for property in properties {
            let (conflicts, sets) = (self.conflicts[..size].iter_mut().enumerate(), &mut self.sets);
            match *property {
                Property::Girth(girth) => conflicts.for_each(|(vertex, own)| {
                    *own = layers(father, vertex)
                        .take(girth.saturating_sub(3))
                        .fold(*own, |all, layer| all | layer)
                }),
                Property::Bipartite => conflicts.for_each(|(vertex, own)| {
                    *own = layers(father, vertex).step_by(2).fold(*own, |all, layer| all | layer)
                }),
                Property::NoClique { size: 3, of_edges: true } => {
                    conflicts.for_each(|(vertex, own)| *own |= rows[vertex])
                }
                Property::NoClique { size: whole, of_edges } => {
                    let rows = &self.graph.rows[usize::from(of_edges)];
                    any_clique(rows, (0, first(size).into()), whole - 1, &mut |clique| {
                        sets.push((clique as u16, if of_edges { clique as u16 } else { 0 }));
                        false
                    });
                }
                Property::NoPattern(ref pattern) => {
                    pattern.for_each_completion(&self.graph, &mut |named, joined| {
                        sets.push((named as u16, joined as u16))
                    });
                    sets.sort_unstable();
                    sets.dedup();
                }
            }
        }
        crate::control::spend(20 * (size + self.sets.len()) as u64);
    }
}
