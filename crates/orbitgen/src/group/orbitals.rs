//! The orbits of a group on ordered pairs of points.

use crate::perm::Perm;

/// Above this degree, a round on the pairs costs a search more than it is likely to save.
pub(crate) const MOST_POINTS: usize = 128;

/// The orbitals, numbered in order of their least pairs. The pair (i, j) is `i * degree + j`.
pub(crate) struct Orbitals {
    pub of_pair: Vec<usize>,
    pub sizes: Vec<usize>,
}

impl Orbitals {
    pub fn new(degree: usize, generators: &[Perm]) -> Self {
        const UNSEEN: usize = usize::MAX;
        let (mut of_pair, mut sizes) = (vec![UNSEEN; degree * degree], Vec::new());
        let mut pending = Vec::new();
        for start in 0..degree * degree {
            if of_pair[start] != UNSEEN {
                continue;
            }
            of_pair[start] = sizes.len();
            pending.push((start / degree, start % degree));
            let mut size = 0;
            while let Some((tail, head)) = pending.pop() {
                size += 1;
                for generator in generators {
                    let (tail, head) = (generator.at(tail), generator.at(head));
                    if of_pair[tail * degree + head] == UNSEEN {
                        of_pair[tail * degree + head] = sizes.len();
                        pending.push((tail, head));
                    }
                }
            }
            sizes.push(size);
        }
        Self { of_pair, sizes }
    }

    /// The pairs of each orbital, increasing.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let mut classes = vec![Vec::new(); self.sizes.len()];
        for (pair, &orbital) in self.of_pair.iter().enumerate() {
            classes[orbital].push(pair);
        }
        classes
    }
}
