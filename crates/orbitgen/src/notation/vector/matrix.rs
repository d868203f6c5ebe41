//! Vectors that are given as a matrix, or as the edges of a graph.

use super::graph6::graph6_vertices;
use super::shape;
use crate::error::{Result, refuse};
use crate::group::Group;
use crate::group::geometry::coordinates::Points;
use crate::notation::edges::Edges;

/// What a matrix can stand for under some group.
#[derive(Clone, Copy)]
pub(super) enum Matrix {
    /// The entries, row by row.
    Cells { rows: usize, columns: usize },
    /// The adjacency matrix of a graph or a digraph without loops.
    Adjacency { vertices: usize, is_directed: bool },
}

impl Matrix {
    pub fn of(group: &Group) -> Option<Self> {
        let degree = group.degree();
        if let Some(cells) = group.coordinates().filter(|all| all.kind == Points::Cells) {
            let columns = cells.extent(cells.arity() - 1);
            return degree
                .is_multiple_of(columns)
                .then(|| Self::Cells { rows: degree / columns, columns });
        }
        let is_directed = shape::kept_graphs(group)?;
        let vertices = graph6_vertices(if is_directed { degree / 2 } else { degree })?;
        Some(Self::Adjacency { vertices, is_directed })
    }

    /// The numbers of rows and of columns.
    pub fn size(self) -> (usize, usize) {
        match self {
            Self::Cells { rows, columns } => (rows, columns),
            Self::Adjacency { vertices, .. } => (vertices, vertices),
        }
    }

    /// Each row must have the right length.
    pub fn vector(self, rows: &[Vec<u32>]) -> Result<Vec<u32>> {
        let (height, width) = self.size();
        if rows.len() != height {
            refuse!(
                "this matrix has {} rows, but the group needs {height} of {width} entries",
                rows.len()
            );
        }
        let Self::Adjacency { vertices, is_directed } = self else { return Ok(rows.concat()) };
        let mut vector = Vec::new();
        for tail in 0..vertices {
            if rows[tail][tail] != 0 {
                refuse!("vertex {} has a loop, for which the vectors have no entry", tail + 1);
            }
            if is_directed {
                vector.extend(
                    (0..vertices).filter(|&head| head != tail).map(|head| rows[tail][head]),
                );
            } else if let Some(head) = (0..tail).find(|&head| rows[tail][head] != rows[head][tail])
            {
                refuse!(
                    "the matrix is not symmetric at row {} and column {}: for arcs, use digraphs:{vertices}",
                    tail + 1,
                    head + 1
                );
            } else {
                vector.extend(&rows[tail][..tail]);
            }
        }
        Ok(vector)
    }

    /// An edge that is listed again is a multiple one, but not if it is only listed backwards.
    pub fn of_edges(self, edges: &Edges) -> Result<Vec<u32>> {
        let Self::Adjacency { vertices, is_directed } = self else {
            refuse!("this is a graph, but the group acts on the cells of a table");
        };
        if edges.vertices > vertices || edges.is_size_stated && edges.vertices < vertices {
            refuse!("this graph has {} vertices, but the group needs {vertices}", edges.vertices);
        }
        let mut rows = vec![vec![0; vertices]; vertices];
        edges.ends.iter().for_each(|&[tail, head]| rows[tail][head] += 1);
        if !is_directed {
            for &[tail, head] in &edges.ends {
                let multiplicity = rows[tail][head].max(rows[head][tail]);
                (rows[tail][head], rows[head][tail]) = (multiplicity, multiplicity);
            }
        }
        self.vector(&rows)
    }
}
