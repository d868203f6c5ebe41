//! What the points of a group are: pairs, arcs, subsets, or the cells of a table.
//!
//! Two things can be known of them. A family *declares* their [`Coordinates`], which give a meaning
//! to conditions such as `x[1,2] = 0` and to pictures. Apart from that, the generators may *prove*
//! that the group is all permutations of some vertices. The quick methods rest only on that proof,
//! so they serve the same group by any generators, with its points in any order.

pub(crate) mod coordinates;
pub(crate) mod layout;
pub(crate) mod space;

use super::Group;
use super::partition::Partition;
use crate::numbers::factorial;
use crate::sorting::Sorting;
use coordinates::Coordinates;
use layout::Layout;
use num_bigint::BigUint;
use space::Space;
use std::sync::{Arc, OnceLock};

#[derive(Default)]
pub(crate) struct Geometry {
    declared: Option<Coordinates>,
    space: Option<Space>,
    proved: OnceLock<Option<Proved>>,
}

/// The group permutes each class of vertices in all ways, and the points follow their vertices.
pub(crate) struct Proved {
    pub layout: Arc<Layout>,
    pub classes: Vec<Vec<usize>>,
    pub shape: Shape,
}

pub(crate) enum Shape {
    /// All pairs of one class of vertices, or all arcs.
    Graph { is_directed: bool },
    /// The point of each cell, row by row. The class of the first vertex gives the rows.
    Matrix { cells: Vec<usize>, columns: usize },
    /// Larger subsets, or pairs of several classes.
    Other,
}

impl Geometry {
    pub fn of_labels(labels: &[String]) -> Self {
        Self {
            declared: Coordinates::of_labels(labels),
            space: Space::of_labels(labels),
            proved: OnceLock::new(),
        }
    }
}

impl Proved {
    fn of(group: &Group) -> Option<Self> {
        let layout =
            Layout::find(group.degree(), group.generators_on_positions(), has_simple_order(group))?;
        let (vertices, degree) = (layout.stars.len(), group.degree());
        let classes = Partition::orbits(vertices, &layout.generators).classes();
        let order: BigUint = classes.iter().map(|class| factorial(class.len())).product();
        if order != group.chain.order() {
            return None;
        }
        let pairs = vertices * (vertices - 1) / if layout.is_ordered { 1 } else { 2 };
        let shape = match layout.lines(&classes) {
            Some((cells, columns)) => Shape::Matrix { cells, columns },
            None if layout.arity == 2 && classes.len() == 1 && degree == pairs => {
                Shape::Graph { is_directed: layout.is_ordered }
            }
            None => Shape::Other,
        };
        Some(Self { layout: Arc::new(layout), classes, shape })
    }

    /// The points of a graph, vertex by vertex: in the order of graph6, with arcs beside their reverses.
    pub fn by_vertices(&self, degree: usize) -> Vec<usize> {
        let mut points = Vec::from_iter(0..degree);
        points.order_by_key(|&point| {
            let mut tuple = self.layout.tuple(point).to_vec();
            tuple.order_by(|first, second| second.cmp(first));
            (tuple, self.layout.tuple(point)[0])
        });
        points
    }
}

/// Whether the order is that of one symmetric group, or of those on the rows and columns of a matrix.
/// Only then is a layout sought with the points in any order, which is dear.
fn has_simple_order(group: &Group) -> bool {
    let (degree, order) = (group.degree(), group.chain.order());
    let (mut factorials, mut size) = (BigUint::from(6u8), 3u32);
    while factorials < order {
        size += 1;
        factorials *= size;
    }
    let is_matrix = |rows: usize| {
        degree.is_multiple_of(rows) && order == factorial(rows) * factorial(degree / rows)
    };
    size > 3 && factorials == order || (2..=degree.isqrt()).any(is_matrix)
}

impl Group {
    /// The coordinates of the points, if a family or the labels give them some.
    pub fn coordinates(&self) -> Option<&Coordinates> {
        self.geometry.declared.as_ref()
    }

    pub(crate) fn space(&self) -> Option<&Space> {
        self.geometry.space.as_ref()
    }

    /// If the points are the vertices of a given graph, its edges in graph6 order. They count from 0.
    pub fn graph_edges(&self) -> Option<Vec<[usize; 2]>> {
        self.space().filter(|space| matches!(space, Space::Vertices(_)))?.neighbours()
    }

    /// The vertices that the group permutes in all ways, if there are such. Values play no part.
    pub(crate) fn proved_geometry(&self) -> Option<&Proved> {
        self.geometry.proved.get_or_init(|| Proved::of(self)).as_ref()
    }

    /// The same, but only if they make a graph or a matrix. It is quick to say that they do not.
    pub(crate) fn graph_or_matrix(&self) -> Option<&Proved> {
        if !has_simple_order(self) {
            return None;
        }
        self.proved_geometry().filter(|proved| !matches!(proved.shape, Shape::Other))
    }
}
