//! The tree for graphs, digraphs, hypergraphs and matrices: vertices are chosen, and coloured by
//! what their edges hold.

use super::{Distinct, Symmetries, Tree, singled_out, trace};
use crate::group::chain::symmetric_generators;
use crate::group::geometry::Proved;
use crate::group::geometry::layout::Layout;
use crate::numbers::factorial;
use crate::perm::Perm;
use crate::search::mix;
use std::sync::Arc;

/// An entry that is not the background.
#[derive(Clone, Copy)]
struct Edge {
    ends: [u16; 2],
    point: u16,
    value: u32,
    /// Odd.
    weight: u64,
}

#[derive(Clone)]
pub(crate) struct Vertices {
    pub layout: Arc<Layout>,
    /// The vertices, class by class, and the class of each.
    places: Vec<usize>,
    classes: Vec<u16>,
    vector: Vec<u32>,
    edges: Vec<Edge>,
    /// For each depth, a colour for each vertex.
    colours: Vec<Vec<u64>>,
    sums: Vec<u64>,
    distinct: Distinct,
    /// The vertices of the last node whose choices were asked for, by class and colour.
    sorted: Vec<(u16, u64, u16)>,
}

impl Vertices {
    pub fn new(Proved { layout, classes, .. }: &Proved) -> Self {
        let class_of = crate::group::partition::class_indices(layout.stars.len(), classes);
        let (vector, edges, colours, sums, distinct, sorted) = Default::default();
        let classes_by_vertex = class_of.into_iter().map(|class| class as u16).collect();
        Self {
            layout: Arc::clone(layout),
            places: classes.concat(),
            classes: classes_by_vertex,
            vector,
            edges,
            colours,
            sums,
            distinct,
            sorted,
        }
    }

    /// Makes the root the tree of this vector.
    pub fn start(&mut self, vector: &[u32]) {
        vector.clone_into(&mut self.vector);
        // A value that most entries have is left out. Which that is does not depend on their order.
        let ones = vector.iter().filter(|&&entry| entry == 1).count();
        let background = u32::from(2 * ones > vector.len());
        self.edges.clear();
        for (chunk, start) in vector.chunks(32).zip((0..).step_by(32)) {
            let mut marks = chunk
                .iter()
                .zip(0..)
                .fold(0u32, |marks, (&entry, at)| marks | u32::from(entry != background) << at);
            while marks != 0 {
                let point = start + marks.trailing_zeros() as usize;
                let (tuple, value) = (self.layout.tuple(point), vector[point]);
                let weight = (2 * u64::from(value) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                self.edges.push(Edge {
                    ends: [tuple[0], tuple[1]],
                    point: point as u16,
                    value,
                    weight,
                });
                marks &= marks - 1;
            }
        }
        self.colours.resize(self.colours.len().max(1), Vec::new());
        self.colours[0].clear();
        self.colours[0].extend(self.classes.iter().map(|&class| mix(class.into())));
        self.refine(0);
    }

    /// Each vertex hashes the colours at the other ends of its edges, until no cell splits.
    fn refine(&mut self, depth: usize) {
        let Self { layout, edges, sums, distinct, .. } = self;
        let colours = &mut self.colours[depth][..];
        let (mut cells, turn) = (0, if layout.is_ordered { 29 } else { 0 });
        while cells < colours.len() {
            sums.clear();
            sums.resize(colours.len(), 0);
            let mut add = |vertex: u16, hash: u64| {
                sums[usize::from(vertex)] = sums[usize::from(vertex)].wrapping_add(hash)
            };
            let colour = |vertex: u16| colours[usize::from(vertex)];
            if layout.arity == 2 {
                for &Edge { ends: [tail, head], weight, .. } in edges.iter() {
                    add(tail, colour(head).wrapping_mul(weight));
                    add(head, colour(tail).rotate_left(turn).wrapping_mul(weight));
                }
            } else {
                for edge in edges.iter() {
                    let tuple = layout.tuple(edge.point.into());
                    let hash = mix(tuple
                        .iter()
                        .fold(edge.weight, |sum, &vertex| sum.wrapping_add(colour(vertex))));
                    tuple.iter().for_each(|&vertex| add(vertex, hash));
                }
            }
            colours
                .iter_mut()
                .zip(&*sums)
                .for_each(|(colour, sum)| *colour = mix(colour.rotate_left(17).wrapping_add(*sum)));
            let count = distinct.count(colours);
            if std::mem::replace(&mut cells, count) >= count {
                break;
            }
        }
    }

    fn sort(&mut self, depth: usize) {
        self.sorted.clear();
        self.sorted.extend(
            self.classes
                .iter()
                .zip(&self.colours[depth])
                .zip(0..)
                .map(|((&class, &colour), vertex)| (class, colour, vertex)),
        );
        self.sorted.sort_unstable();
    }

    fn are_twins(&self, first: usize, second: usize) -> bool {
        let swap = |vertex: usize| {
            if vertex == first {
                second
            } else if vertex == second {
                first
            } else {
                vertex
            }
        };
        let mut points = self.layout.stars[first].iter().map(|&point| usize::from(point));
        points.all(|point| self.vector[point] == self.vector[self.layout.image(point, swap)])
    }
}

impl Tree for Vertices {
    fn size(&self) -> usize {
        self.classes.len()
    }

    /// The largest cell. A cell of twins needs no choice: any order of it will do.
    fn choices(&mut self, depth: usize, mut evident: Option<&mut Symmetries>) -> Vec<usize> {
        self.sort(depth);
        let (mut largest, mut has_twins) = (Vec::new(), false);
        for cell in self
            .sorted
            .chunk_by(|first, second| (first.0, first.1) == (second.0, second.1))
            .filter(|cell| cell.len() > 1)
        {
            let cell = Vec::from_iter(cell.iter().map(|each| usize::from(each.2)));
            if cell[1..].iter().all(|&other| self.are_twins(cell[0], other)) {
                has_twins = true;
                for (&vertex, rank) in cell.iter().zip(1..) {
                    self.colours[depth][vertex] =
                        mix(self.colours[depth][vertex].wrapping_add(rank));
                }
                if let Some(evident) = &mut evident {
                    evident.order *= factorial(cell.len());
                    evident.generators.extend(symmetric_generators(self.classes.len(), &cell));
                }
            } else if cell.len() > largest.len() {
                largest = cell;
            }
        }
        if has_twins && largest.is_empty() {
            self.sort(depth);
        }
        largest
    }

    fn descend(&mut self, depth: usize, choice: usize) -> u64 {
        self.colours.resize(self.colours.len().max(depth + 2), Vec::new());
        let [parent, child, ..] = &mut self.colours[depth..] else {
            unreachable!("there is room for a child")
        };
        child.clone_from(parent);
        child[choice] = singled_out(child[choice], depth);
        self.refine(depth + 1);
        trace(&self.colours[depth + 1])
    }

    fn labelling(&self, _: usize) -> Perm {
        let mut labelling = Perm::identity(self.size());
        self.sorted
            .iter()
            .zip(&self.places)
            .for_each(|(each, &place)| labelling.0[usize::from(each.2)] = place as u16);
        labelling
    }

    fn image(&self, labelling: &Perm) -> Vec<u64> {
        let moved = |edge: &Edge| {
            (self.layout.image(edge.point.into(), |vertex| labelling.at(vertex)) as u64) << 32
                | u64::from(edge.value)
        };
        let mut image: Vec<u64> = self.edges.iter().map(moved).collect();
        image.sort_unstable();
        image
    }
}
