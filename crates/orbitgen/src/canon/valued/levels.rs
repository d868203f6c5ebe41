//! A stabiliser chain whose base is a vector's own pairs.
//!
//! A fixed base would have to name all values of the first position before the second, and so try
//! every renaming. Here each entry fixes only the value that it has, so under the symmetric group
//! values are renamed as they first appear.

use crate::group::stabilizers::Stabilizers;
use crate::group::valued::Valued;
use crate::perm::Perm;
use rustc_hash::FxHashMap;

/// What one subgroup can bring to one position.
#[derive(Clone)]
pub(super) struct Level {
    pub group: usize,
    /// The positions of its orbit, this one first.
    pub sources: Vec<usize>,
    /// For each pair: one more than the greatest value that it can become here, or 0. The last is
    /// for an entry that is not known.
    pub ranks: Vec<u16>,
    /// For each pair that has a rank, an element that makes it so: for each pair, the position of
    /// its image above that image. It is empty for the identity.
    pub moves: Vec<Box<[u32]>>,
    next: Vec<Option<usize>>,
}

#[derive(Clone)]
pub(super) struct Levels {
    pub tree: Stabilizers,
    pub all: Vec<Level>,
    numbers: FxHashMap<(usize, usize), usize>,
    size: usize,
    degree: usize,
}

impl Levels {
    pub fn new(valued: &Valued) -> Self {
        let (tree, degree) = (Stabilizers::new(&valued.pairs), valued.pairs.degree());
        Self { tree, all: Vec::new(), numbers: FxHashMap::default(), size: valued.size, degree }
    }

    /// The level of the first position. All earlier numbers may be void after this.
    pub fn first(&mut self) -> usize {
        if self.tree.forgets() {
            (self.all, self.numbers) = Default::default();
        }
        self.number(0, 0)
    }

    /// The level after `level`, once its position has this value. The position after the last has one too.
    #[inline]
    pub fn next(&mut self, level: usize, position: usize, value: u32) -> usize {
        self.all[level].next[value as usize].unwrap_or_else(|| {
            let group =
                self.tree.child(self.all[level].group, position * self.size + value as usize);
            let next = self.number(group, position + 1);
            *self.all[level].next[value as usize].insert(next)
        })
    }

    pub fn is_trivial(&self, level: usize) -> bool {
        self.tree.groups[self.all[level].group].generators.is_empty()
    }

    pub fn element(&self, level: usize, pair: usize) -> Perm {
        let table = &self.all[level].moves[pair];
        Perm::from_fn(self.degree, |pair| {
            table.get(pair).map_or(pair, |&image| image as u16 as usize)
        })
    }

    fn number(&mut self, group: usize, position: usize) -> usize {
        if let Some(&known) = self.numbers.get(&(group, position)) {
            return known;
        }
        let (size, degree) = (self.size, self.degree);
        let (mut ranks, mut moves) = (vec![0; degree + 1], vec![Box::default(); degree]);
        for own in (position * size..degree).take(size).rev() {
            let orbit =
                if ranks[own] == 0 { self.tree.groups[group].returns(own) } else { Vec::new() };
            for (pair, element) in orbit {
                ranks[pair] = (own % size + 1) as u16;
                if pair != own {
                    moves[pair] = element
                        .images()
                        .map(|image| ((image / size) << 16 | image) as u32)
                        .collect();
                    self.tree.cells += 2 * degree;
                }
            }
        }
        let sources =
            (position..degree / size).filter(|&source| ranks[source * size] > 0).collect();
        self.tree.cells += 10 * degree;
        self.all.push(Level { group, sources, ranks, moves, next: vec![None; size] });
        self.numbers.insert((group, position), self.all.len() - 1);
        self.all.len() - 1
    }
}
