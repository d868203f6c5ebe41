//! Whether a group's points are the pairs of a graph or the arcs of a digraph.
//!
//! The degree nearly always tells. Where it fits both, as 6 does, the group's elements tell.

use super::graph6::graph6_vertices;
use crate::error::{Result, refuse};
use crate::group::geometry::coordinates::{Coordinates, Points};
use crate::group::{Group, families};

fn digraph6_vertices(degree: usize) -> Option<usize> {
    graph6_vertices(degree / 2).filter(|_| degree.is_multiple_of(2))
}

/// `Some(true)` if the points can only be arcs, and `Some(false)` if they can only be pairs.
pub(crate) fn is_directed(group: &Group) -> Option<bool> {
    let (on_pairs, on_arcs) = (graph6_vertices(group.degree()), digraph6_vertices(group.degree()));
    let (Some(pairs), Some(arcs)) = (on_pairs, on_arcs) else {
        return on_pairs.or(on_arcs).map(|_| on_arcs.is_some());
    };
    let keeps_arcs = lies_in(group, families::digraphs(arcs));
    (keeps_arcs != lies_in(group, families::hypergraphs(pairs, 2))).then_some(keeps_arcs)
}

/// Whether the points are those of `relations`.
pub(crate) fn has_loops(group: &Group) -> bool {
    let is_whole = |all: &Coordinates| all.extent(0).pow(2) == group.degree();
    group.coordinates().is_some_and(|all| all.kind == Points::Relations && is_whole(all))
}

fn lies_in(group: &Group, overgroup: Result<Group>) -> bool {
    overgroup.and_then(|all| group.positions().check_subgroup_of(&all)).is_ok()
}

/// As [`is_directed`], but only if every element does relabel the vertices.
pub(super) fn kept_graphs(group: &Group) -> Option<bool> {
    let is_directed = is_directed(group)?;
    let overgroup = match is_directed {
        true => families::digraphs(digraph6_vertices(group.degree())?),
        false => families::hypergraphs(graph6_vertices(group.degree())?, 2),
    };
    lies_in(group, overgroup).then_some(is_directed)
}

/// The number of vertices for writing this group's vectors as graph6, if they are graphs.
pub fn graph_order(group: &Group) -> Result<usize> {
    if has_loops(group) {
        refuse!("graph6 has neither directions nor loops: for relations, use digraph6");
    }
    match (graph6_vertices(group.degree()), is_directed(group)) {
        (_, Some(true)) => refuse!(
            "graph6 needs an entry for each pair of vertices, as under graphs:N, and these points are not pairs. For the arcs of digraphs, use digraph6"
        ),
        (Some(vertices), _) => Ok(vertices),
        _ => refuse!(
            "graph6 needs an entry for each pair of vertices, as under graphs:N, and {} is not a number of pairs",
            group.degree()
        ),
    }
}

/// The same for digraph6.
pub fn digraph_order(group: &Group) -> Result<usize> {
    if has_loops(group) {
        return Ok(group.degree().isqrt());
    }
    match digraph6_vertices(group.degree()).filter(|_| is_directed(group) != Some(false)) {
        Some(vertices) => Ok(vertices),
        None => refuse!(
            "digraph6 needs an entry for each arc, as under digraphs:N, and these points are not arcs. For the pairs of graphs, use graph6"
        ),
    }
}
