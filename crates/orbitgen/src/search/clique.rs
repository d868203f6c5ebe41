//! Whether a graph has a clique of some size: branch and bound, with a greedy colouring as the bound
//! (Tomita and Seki; in bit sets, as by San Segundo).

use crate::control::{poll, spend};

pub(crate) const MOST_VERTICES: usize = 1024;
/// The work of colouring one vertex, for each word of a set.
const VERTEX_WORK: u64 = 2;

pub(crate) struct Graph {
    vertices: usize,
    words: usize,
    /// A bit for each pair of vertices that cannot both be taken.
    conflicts: Vec<u64>,
}

impl Graph {
    /// A graph in which all vertices are joined.
    pub fn complete(vertices: usize) -> Self {
        let words = [1, 2, 4, 16].into_iter().find(|words| 64 * words >= vertices);
        let words = words.expect("callers keep to the limit");
        Self { vertices, words, conflicts: vec![0; vertices * words] }
    }

    #[inline(always)]
    pub fn separate(&mut self, first: usize, second: usize) {
        self.conflicts[first * self.words + second / 64] |= 1 << (second % 64);
        self.conflicts[second * self.words + first / 64] |= 1 << (first % 64);
    }

    /// `None` if that is not known after colouring `budget` vertices.
    pub fn has_clique(&self, size: usize, budget: u64) -> Option<bool> {
        self.has_clique_among(&Vec::from_iter(0..self.vertices), size, budget)
    }

    pub fn has_clique_among(&self, vertices: &[usize], size: usize, budget: u64) -> Option<bool> {
        match self.words {
            1 => self.search::<1>(vertices, size, budget),
            2 => self.search::<2>(vertices, size, budget),
            4 => self.search::<4>(vertices, size, budget),
            _ => self.search::<16>(vertices, size, budget),
        }
    }

    fn search<const WORDS: usize>(
        &self,
        vertices: &[usize],
        size: usize,
        budget: u64,
    ) -> Option<bool> {
        let mut search = CliqueSearch::<WORDS> {
            conflicts: self.conflicts.as_chunks().0,
            branches: Vec::new(),
            steps: 0,
            budget,
        };
        let mut all = [0; WORDS];
        vertices.iter().for_each(|vertex| all[vertex / 64] |= 1 << (vertex % 64));
        let verdict = search.extend(all, size);
        spend(search.steps * VERTEX_WORK * WORDS.max(2) as u64);
        poll();
        verdict
    }
}

struct CliqueSearch<'a, const WORDS: usize> {
    conflicts: &'a [[u64; WORDS]],
    branches: Vec<u16>,
    steps: u64,
    budget: u64,
}

impl<const WORDS: usize> CliqueSearch<'_, WORDS> {
    /// A clique has at most one vertex of each colour. So one of `size` vertices among `open` has a
    /// vertex that `size` − 1 colours leave over, and only those are branched on.
    fn extend(&mut self, mut open: [u64; WORDS], size: usize) -> Option<bool> {
        if size == 0 {
            return Some(true);
        }
        let (start, mut left, mut colours) = (self.branches.len(), open, 0);
        while left.iter().any(|&word| word != 0) {
            colours += 1;
            let mut alike = left;
            for index in 0..WORDS {
                while alike[index] != 0 {
                    let vertex = 64 * index + alike[index].trailing_zeros() as usize;
                    left[index] &= !(1 << (vertex % 64));
                    alike
                        .iter_mut()
                        .zip(&self.conflicts[vertex])
                        .for_each(|(own, other)| *own &= other);
                    self.steps += 1;
                    if colours >= size {
                        self.branches.push(vertex as u16);
                    }
                }
            }
        }
        while self.branches.len() > start {
            if self.steps > self.budget {
                return None;
            }
            let vertex = usize::from(self.branches.pop()?);
            open[vertex / 64] &= !(1 << (vertex % 64));
            let joined = std::array::from_fn(|index| open[index] & !self.conflicts[vertex][index]);
            if self.extend(joined, size - 1)? {
                return Some(true);
            }
        }
        Some(false)
    }
}
