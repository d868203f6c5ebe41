//! Growing connected graphs so that their edges always form one piece.
//!
//! Such a graph can always lose a pendant edge, a repeated edge, or an edge on a cycle. A pendant
//! edge is taken first, so a tree is only ever made from smaller trees.

use super::state::State;
use crate::group::partition::Partition;

pub(super) struct Connection {
    ends: Vec<[usize; 2]>,
    vertices: usize,
}

impl Connection {
    /// `None` unless every point joins two vertices.
    pub fn new(ends: &[Vec<usize>], vertices: usize) -> Option<Self> {
        let ends = ends.iter().map(|own| own[..].try_into().ok()).collect::<Option<_>>()?;
        Some(Self { ends, vertices })
    }

    fn degrees(&self, state: &State) -> Vec<u32> {
        let mut degrees = vec![0; self.vertices];
        for &point in &state.support {
            self.ends[point].iter().for_each(|&end| degrees[end] += state.vector[point]);
        }
        degrees
    }

    /// Keeps the edges that touch the graph, and leave enough of `spare` to reach the other vertices.
    pub fn restrict(&self, state: &State, spare: u64, points: &mut Vec<usize>) {
        let degrees = self.degrees(state);
        let untouched = degrees.iter().filter(|&&degree| degree == 0).count() as u64;
        points.retain(|&point| {
            let fresh = self.ends[point].iter().filter(|&&end| degrees[end] == 0).count() as u64;
            (fresh < 2 || state.support.is_empty()) && untouched - fresh < spare
        });
    }

    /// The edges from which a unit may be taken.
    pub fn removable(&self, state: &State) -> Vec<usize> {
        let (degrees, edges) = (self.degrees(state), state.support.iter().copied());
        let is_pendant = |point: &usize| self.ends[*point].iter().any(|&end| degrees[end] == 1);
        let pendant = Vec::from_iter(edges.clone().filter(is_pendant));
        if !pendant.is_empty() {
            return pendant;
        }
        edges.filter(|&point| state.vector[point] > 1 || !self.is_bridge(state, point)).collect()
    }

    fn is_bridge(&self, state: &State, point: usize) -> bool {
        let mut pieces = Partition::discrete(self.vertices);
        for &other in state.support.iter().filter(|&&other| other != point) {
            pieces.join(self.ends[other][0], self.ends[other][1]);
        }
        pieces.join(self.ends[point][0], self.ends[point][1])
    }
}
