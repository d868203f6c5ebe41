//! Vectors that are written as one word: graphs and monomials.

use super::graph6::{Graph, Kind, graph6_vertices};
use crate::error::{Result, refuse};
use crate::notation::text::excerpt;

/// The graph as a vector of `degree` entries. The flags are what the group says of its points.
pub(super) fn of_graph(
    graph: &Graph<'_>,
    degree: usize,
    (is_directed, has_loops): (Option<bool>, bool),
) -> Result<Vec<u32>> {
    if graph.kind == Kind::Directed && has_loops && graph.vertices.checked_pow(2) == Some(degree) {
        return Ok(graph.cells());
    }
    if has_loops {
        refuse!(
            "this {} line has {} vertices, but a relation here is digraph6 on {}",
            graph.format(),
            graph.vertices,
            degree.isqrt()
        );
    }
    if graph.kind == Kind::Directed && is_directed == Some(false) {
        refuse!(
            "this is digraph6, but the group acts on pairs and not on arcs: use digraphs:{}",
            graph.vertices
        );
    }
    if graph.degree() != degree {
        let own = graph6_vertices(degree).filter(|_| graph.kind != Kind::Directed);
        refuse!(
            "this {} line has {} vertices, which need {} entries, but the group acts on {degree} points{}",
            graph.format(),
            graph.vertices,
            graph.degree(),
            own.map_or_else(String::new, |own| format!(": the pairs of {own} vertices"))
        );
    }
    graph.vector()
}

/// Whether a title could be a damaged copy of a word like the `first` of the data.
pub(super) fn resembles(title: &str, first: &str) -> bool {
    let (title_length, first) = (title.chars().count(), excerpt(first));
    !title.contains(' ')
        && (title.chars().next() == first.chars().next()
            || title_length.abs_diff(first.chars().count()) < 2 && !title.starts_with("graph")
            || !title.chars().all(|each| each.is_alphanumeric() || each == '_'))
}

/// `list --orbit-size` puts one tab, and then the size, after a vector that has no tabs itself.
pub(super) fn without_orbit_size(line: &str) -> &str {
    match line.split_once('\t') {
        Some((vector, size))
            if size.bytes().all(|byte| byte.is_ascii_digit())
                && !size.is_empty()
                && is_one_field(vector) =>
        {
            vector
        }
        _ => line,
    }
}

/// Whether this is a whole vector, and not the first entry of a row with tabs.
fn is_one_field(text: &str) -> bool {
    text.trim().contains(' ') && text.starts_with(|each: char| each.is_ascii_digit())
        || text.starts_with(|each| ('?'..='~').contains(&each) || each == '&')
}

/// `x1^2*x3`, or `1`.
pub(super) fn read_monomial(text: &str, degree: usize) -> Option<Vec<u32>> {
    let mut exponents = vec![0u32; degree];
    for factor in text.split('*').filter(|_| text != "1") {
        let (variable, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
        let total = exponents
            .get_mut(variable.strip_prefix('x')?.parse::<usize>().ok()?.checked_sub(1)?)?;
        *total = total.checked_add(exponent.parse().ok()?)?;
    }
    Some(exponents)
}
