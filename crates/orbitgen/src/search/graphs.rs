//! The automorphisms of a given graph.

use super::terms::Terms;
use crate::control::Control;
use crate::error::{Result, past_limit, refuse};
use crate::group::geometry::space::Space;
use crate::group::{Group, families};
use crate::limits::{self, check_degree};
use crate::perm::Perm;
use rustc_hash::FxHashMap;

/// The group on the vertices, each of which has a colour. An edge may be listed in both directions.
pub(crate) fn automorphisms(colours: &[usize], edges: &[[usize; 2]]) -> Result<Group> {
    let vertices = check_degree(colours.len() as u128)?;
    let mut neighbours = vec![Vec::new(); vertices];
    for &[tail, head] in edges {
        if tail.max(head) >= vertices {
            refuse!("an edge ends outside the {vertices} vertices of its graph");
        }
        if tail == head {
            refuse!("vertex {} has a loop, and a given graph must be simple", tail + 1);
        }
        neighbours[tail].push(head);
    }
    for (tail, own) in neighbours.iter_mut().enumerate() {
        own.sort_unstable();
        if let Some(pair) = own.windows(2).find(|pair| pair[0] == pair[1]) {
            refuse!(
                "the edge {}-{} is repeated, and a given graph must be simple",
                tail + 1,
                pair[0] + 1
            );
        }
    }
    edges.iter().for_each(|&[tail, head]| neighbours[head].push(tail));
    for own in &mut neighbours {
        own.sort_unstable();
        own.dedup();
    }
    let terms = terms(colours, &neighbours);
    let found = terms.try_stabilizer(
        &families::symmetric(vertices)?,
        None,
        limits::GRAPH_NODES,
        &Control::new(),
    )?;
    let Some(group) = found else {
        past_limit!(
            "the search for this graph's automorphisms has passed {} steps, which is the limit",
            limits::GRAPH_NODES
        )
    };
    group.with_labels(&Space::Vertices(neighbours).labels()?)
}

/// A dense graph has the automorphisms of its complement, which has fewer edges.
fn terms(colours: &[usize], neighbours: &[Vec<usize>]) -> Terms {
    let is_dense = 2 * neighbours.iter().map(Vec::len).sum::<usize>() > colours.len().pow(2);
    let mut terms = Terms::default();
    for (vertex, own) in neighbours.iter().enumerate() {
        terms.0.insert(vec![(vertex as u16, 1)], colours[vertex]);
        for other in (0..vertex).filter(|other| own.binary_search(other).is_ok() != is_dense) {
            terms.0.insert(vec![(other as u16, 1), (vertex as u16, 1)], 0);
        }
    }
    terms
}

/// The same elements on the edges, in graph6 order.
pub(crate) fn on_edges(group: &Group) -> Result<Group> {
    let Some(edges) = group.graph_edges() else {
        refuse!("only the group of a given graph's vertices has edges to act on")
    };
    check_degree(edges.len() as u128)?;
    let numbers: FxHashMap<[usize; 2], usize> = edges.iter().copied().zip(0..).collect();
    let mut generators = Vec::new();
    for each in group.generators_on_positions() {
        let image = |ends: &[usize; 2]| {
            let [tail, head] = ends.map(|end| each.at(end));
            numbers.get(&[tail.min(head), tail.max(head)]).copied()
        };
        let Some(images) = edges.iter().map(image).collect::<Option<Vec<_>>>() else {
            refuse!("{each} is no automorphism of the graph that the labels describe")
        };
        generators.push(Perm::from_images(&images)?);
    }
    Group::new(edges.len(), generators)?.with_labels(&Space::Edges(edges).labels()?)
}
