//! One graph as a list of its edges: DIMACS, or a pair of vertices on each line.

use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::notation::remark::{Remark, counted};
use crate::notation::text::row::{Row, comment_start};
use crate::notation::text::{excerpt, is_blank, is_numeric, whole_number};

/// The edges as they are read, line by line.
#[derive(Default)]
pub(crate) struct EdgeList {
    /// The ends as they are written, and the line of each edge.
    edges: Vec<([usize; 2], usize)>,
    /// The vertices and edges that DIMACS's `p` line states.
    stated: Option<(usize, u64)>,
    has_header: bool,
}

/// A graph whose vertices count from 0.
pub(crate) struct Edges {
    /// The number that the file states, or else as many as its edges need.
    pub vertices: usize,
    pub is_size_stated: bool,
    pub ends: Vec<[usize; 2]>,
    pub remark: Option<Remark>,
}

/// What the start of a text shows it to be.
#[derive(PartialEq)]
pub(crate) enum Evidence {
    Edges,
    Other,
    /// The line is a comment or could be a header.
    Nothing,
}

fn cells(line: &str) -> Vec<&str> {
    let is_dimacs_comment = line == "c" || line.starts_with("c ") || line.starts_with("c\t");
    let end = if is_dimacs_comment { 0 } else { comment_start(line).unwrap_or(line.len()) };
    // NetworkX writes each edge's attributes after it.
    let kept = line[..end].trim_end_matches(is_blank);
    Row::new(line, kept.strip_suffix("{}").unwrap_or(kept)).cells
}

pub(crate) fn evidence(line: &str) -> Evidence {
    match cells(line)[..] {
        [] => Evidence::Nothing,
        ["p", "edge" | "edges" | "col", ..] => Evidence::Edges,
        [tail, head] if is_numeric(tail) && is_numeric(head) => Evidence::Edges,
        [tail, head]
            if !is_numeric(tail) && !is_numeric(head) && !line.contains(['(', '[', '{']) =>
        {
            Evidence::Nothing
        }
        _ => Evidence::Other,
    }
}

impl EdgeList {
    pub fn read_line(&mut self, number: usize, line: &str) -> Result<()> {
        self.read(number, line).map_err(|error| error.within(format_args!("line {number}")))
    }

    fn read(&mut self, number: usize, line: &str) -> Result<()> {
        let natural = |cell: &str| whole_number(cell).map_err(|why| why.explain(cell));
        let vertex = |cell: &str| {
            natural(cell).and_then(|vertex| match usize::try_from(vertex) {
                Ok(vertex) if vertex <= limits::DEGREE => Ok(vertex),
                _ => Err(Error::Limit(format!(
                    "the graph has more than {} vertices, which is the limit",
                    limits::DEGREE
                ))),
            })
        };
        let is_at_start = self.edges.is_empty() && self.stated.is_none();
        match (&cells(line)[..], self.stated) {
            ([], _) => {}
            (["p", "edge" | "edges" | "col", vertices, edges], _) if is_at_start => {
                self.stated = Some((vertex(vertices)?, natural(edges)?));
            }
            (["e", tail, head], Some(_)) => {
                self.edges.push(([vertex(tail)?, vertex(head)?], number))
            }
            ([tail, head], None)
                if is_at_start && !self.has_header && !is_numeric(tail) && !is_numeric(head) =>
            {
                self.has_header = true;
            }
            ([tail, head], None) => self.edges.push(([vertex(tail)?, vertex(head)?], number)),
            (_, Some(_)) => refuse!(
                "\"{}\" is not an edge of DIMACS, which is e and two vertices",
                excerpt(line.trim())
            ),
            (_, None) => refuse!(
                "\"{}\" is not an edge: this is read as a list of edges, with two vertices on each line",
                excerpt(line.trim())
            ),
        }
        Ok(())
    }

    /// DIMACS counts from 1. So does a plain list, unless a 0 appears.
    pub fn finish(self) -> Result<Edges> {
        let vertices = || self.edges.iter().flat_map(|(ends, _)| *ends);
        let base = usize::from(self.stated.is_some() || vertices().all(|vertex| vertex > 0));
        let size = match self.stated {
            Some((size, _)) => size,
            None => vertices().max().map_or(0, |last| last + 1 - base),
        };
        limits::check_degree(size as u128)?;
        for &([tail, head], line) in &self.edges {
            if tail.min(head) < base || tail.max(head) >= size + base {
                refuse!("line {line}: the vertices of this graph are 1 to {size}");
            }
        }
        let listed = self.edges.len() as u64;
        // Some files list each edge in both directions, and count it once.
        let is_doubled = |stated: u64| {
            let all = rustc_hash::FxHashSet::from_iter(self.edges.iter().map(|(ends, _)| *ends));
            listed / 2 == stated && all.iter().all(|&[tail, head]| all.contains(&[head, tail]))
        };
        if let Some((_, stated)) = self.stated.filter(|&(_, own)| own != listed && !is_doubled(own))
        {
            refuse!("the file states {stated} edges, but it has {listed}: is it cut short?");
        }
        let remark = self.stated.is_none().then(|| {
            let edges = counted(self.edges.len(), "edge");
            Remark(format!(
                "read one graph from a list of {edges}, whose vertices count from {base}"
            ))
        });
        Ok(Edges {
            vertices: size,
            is_size_stated: self.stated.is_some(),
            ends: self.edges.iter().map(|(ends, _)| ends.map(|vertex| vertex - base)).collect(),
            remark,
        })
    }
}
