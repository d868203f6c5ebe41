//! The file of a given graph: graph6, sparse6, DIMACS or a list of edges.

use crate::error::{Result, refuse};
use crate::limits::check_degree;
use crate::notation::edges::{EdgeList, Edges};
use crate::notation::text::{excerpt, is_blank};
use crate::notation::vector::graph6::{Graph, Kind};

pub(super) fn read(text: &str) -> Result<Edges> {
    let lines = (1..).zip(text.lines().map(|line| line.trim_matches(is_blank)));
    let data = Vec::from_iter(
        lines.clone().filter(|(_, line)| !line.is_empty() && !line.starts_with('#')),
    );
    let Some(&(number, first)) = data.first() else { refuse!("there is no graph in this file") };
    if let Some(graph) = Graph::of(first) {
        return match data.get(1) {
            Some((next, _)) => {
                refuse!("line {next}: a file must hold one graph, and this goes on after it")
            }
            None => edges_of(&graph),
        };
    }
    if data.len() == 1 && !first.contains([' ', '\t', ',', ';']) {
        refuse!(
            "line {number} is neither graph6, sparse6 nor an edge: is it cut short or damaged?"
        );
    }
    let mut list = EdgeList::default();
    for (number, line) in lines.filter(|(_, line)| !line.is_empty()) {
        list.read_line(number, line).map_err(|error| error.within(format!("line {number}")))?;
    }
    let edges = list.finish()?;
    if edges.ends.is_empty() && !edges.is_size_stated {
        refuse!("there is no graph in this file");
    }
    Ok(edges)
}

/// The number of vertices and the edges of one graph in graph6 or sparse6. Vertices count from 0.
pub fn read_graph6(text: &str) -> Result<(usize, Vec<[usize; 2]>)> {
    let Some(graph) = Graph::of(text.trim_matches(is_blank)) else {
        refuse!("\"{}\" is not graph6: a triangle is Bw, and a 4-cycle Cl", excerpt(text))
    };
    edges_of(&graph).map(|edges| (edges.vertices, edges.ends))
}

fn edges_of(graph: &Graph<'_>) -> Result<Edges> {
    if graph.kind == Kind::Directed {
        refuse!("this is digraph6, and a given graph must have no directions");
    }
    let vertices = check_degree(graph.vertices as u128)?;
    let pairs = (0..vertices).flat_map(|head| (0..head).map(move |tail| [tail, head]));
    let ends = pairs
        .zip(graph.vector()?)
        .flat_map(|(ends, count)| std::iter::repeat_n(ends, count as usize));
    Ok(Edges { vertices, is_size_stated: true, ends: ends.collect(), remark: None })
}
