//! The residual tests of Erdős–Gallai and Gale–Ryser, for any sums that meet like degrees.
//!
//! If every entry is in two plain sums, the sums are the vertices of a graph and the entries are its
//! edges. Whatever a set S of vertices still needs must land on their neighbours, and a vertex v
//! takes no more than it has room for, nor than its open edges to S can carry:
//!
//! ```text
//! Σ need(s), over s in S  ≤  Σ min(room(v), open(v, S)), over all v
//! ```
//!
//! The sets tried are the neediest vertices of each side, and the least needy.

use super::Check;
use super::store::Store;
use crate::strategy::Strategy;

/// The work is on arrays of this length.
const MOST_VERTICES: usize = 128;

struct Vertex {
    /// The position and the other end of each edge.
    edges: Vec<(usize, usize)>,
    sums: (i64, i64),
}

pub(super) struct Margins {
    vertices: Vec<Vertex>,
    /// The two sides of a bipartite graph, or else all vertices.
    sides: Vec<Vec<usize>>,
    length: usize,
}

impl Margins {
    pub fn new(sums: &[(Vec<usize>, (u64, u64))], length: usize) -> Option<Self> {
        let mut ends = vec![Vec::new(); length];
        let mut vertices: Vec<Vertex> = Vec::new();
        // Further sums, such as the diagonals of a magic square, are left out.
        for (positions, (low, high)) in sums {
            if vertices.len() < MOST_VERTICES && positions.iter().all(|&each| ends[each].len() < 2)
            {
                positions.iter().for_each(|&each| ends[each].push(vertices.len()));
                let clamp = |sum: u64| sum.min(1 << 50) as i64;
                vertices.push(Vertex { edges: Vec::new(), sums: (clamp(*low), clamp(*high)) });
            }
        }
        for (position, ends) in ends.iter().enumerate().filter(|(_, ends)| !ends.is_empty()) {
            let &[first, second] = &ends[..] else { return None };
            vertices[first].edges.push((position, second));
            vertices[second].edges.push((position, first));
        }
        let pays = vertices.iter().any(|vertex| vertex.sums.0 > 0);
        (pays && Strategy::Margins.is_chosen(true)).then(|| Self {
            sides: sides(&vertices),
            vertices,
            length,
        })
    }

    /// Whether every start of `order` can have its needs met.
    fn can_serve<'a>(
        &self,
        store: &Store,
        order: impl Iterator<Item = &'a (i64, usize)>,
        mut room: [i64; MOST_VERTICES],
    ) -> bool {
        let mut surplus = 0;
        order.into_iter().all(|&(need, vertex)| {
            for &(position, other) in &self.vertices[vertex].edges {
                let taken = room[other].min(store.high(position) - store.low(position));
                room[other] -= taken;
                surplus += taken;
            }
            surplus -= need;
            surplus >= 0
        })
    }
}

fn sides(vertices: &[Vertex]) -> Vec<Vec<usize>> {
    let mut is_far = vec![false; vertices.len()];
    vertices[0].edges.iter().for_each(|&(_, other)| is_far[other] = true);
    let keeps_apart =
        |(vertex, &side): (&Vertex, &bool)| vertex.edges.iter().all(|edge| is_far[edge.1] != side);
    let is_bipartite = vertices.iter().zip(&is_far).all(keeps_apart);
    let (far, near) = (0..vertices.len()).partition(|&vertex| is_bipartite && is_far[vertex]);
    vec![near, far]
}

impl Check for Margins {
    fn review(&self, store: &Store, length: usize) -> bool {
        if length == self.length {
            return true;
        }
        Strategy::Margins.ran();
        let (mut needs, mut room) = ([0; MOST_VERTICES], [0; MOST_VERTICES]);
        for (index, Vertex { edges, sums }) in self.vertices.iter().enumerate() {
            let filled: i64 = edges.iter().map(|&(position, _)| store.low(position)).sum();
            (needs[index], room[index]) = (sums.0 - filled, sums.1 - filled);
        }
        self.sides.iter().all(|side| {
            let needy =
                side.iter().map(|&vertex| (needs[vertex], vertex)).filter(|each| each.0 > 0);
            let mut order: Vec<(i64, usize)> = needy.collect();
            order.sort_unstable();
            self.can_serve(store, order.iter().rev(), room)
                && self.can_serve(store, order.iter(), room)
        })
    }
}
