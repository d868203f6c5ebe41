//! Graphs and tournaments on up to 16 vertices, with a vector lane for each vertex.
//!
//! Automorphisms and certificates come from individualising and refining. A colour is the number
//! of vertices that have a lesser one. *Twins* are vertices that a transposition swaps: they always
//! share a colour, and are individualised together. Nothing else prunes, since on so few vertices
//! the rest of a group is small.

use fearless_simd::{Simd, prelude::*, u16x16};

pub(super) const MOST: usize = 16;
/// A colour takes the bits above these, and a hash of the neighbours' colours takes these.
const HASH_BITS: u32 = 11;

/// A number, or a set of vertices, for each vertex.
pub(super) type Words = [u16; MOST];

#[derive(Clone, Copy)]
pub(super) struct Graph {
    pub size: usize,
    pub is_tournament: bool,
    /// The heads of each vertex's arcs. An edge is two arcs.
    pub arcs: Words,
}

#[inline(always)]
pub(super) fn members(mut set: u16) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize % MOST);
        set &= set.wrapping_sub(1);
        member
    })
}

#[inline(always)]
pub(super) fn first(count: usize) -> u16 {
    ((1u32 << count) - 1) as u16
}

/// Scrambles each lane, so that a sum of lanes tells its terms apart.
#[inline(always)]
pub(super) fn mix<S: Simd>(words: u16x16<S>) -> u16x16<S> {
    let words = (words + 0x3d29) * 0x9e37;
    (words ^ words >> 7) * 0x85eb
}

impl Graph {
    /// The graph with one more vertex, which has arcs to `heads`.
    #[inline(always)]
    pub fn with(&self, heads: u16) -> Self {
        let tails = if self.is_tournament { !heads & first(self.size) } else { heads };
        let mut arcs = self.arcs;
        for (vertex, own) in arcs.iter_mut().enumerate() {
            *own |= (tails >> vertex & 1) << self.size;
        }
        arcs[self.size] = heads;
        Self { size: self.size + 1, arcs, ..*self }
    }

    /// A bit for each pair in colex order: whether the later vertex has an arc to the earlier.
    pub fn pairs(&self) -> u128 {
        let append = |all: u128, vertex: usize| {
            all << vertex | u128::from(self.arcs[vertex] & first(vertex))
        };
        (1..self.size).rev().fold(0, append)
    }

    /// The vertices that a path of edges joins to `vertex`.
    pub fn component(&self, vertex: usize) -> u16 {
        let (mut reached, mut done) = (1 << vertex, 0);
        while let Some(next) = members(reached & !done).next() {
            (reached, done) = (reached | self.arcs[next], done | 1 << next);
        }
        reached
    }
}

pub(super) struct Labeller<S: Simd> {
    simd: S,
    size: usize,
    /// For each vertex, all ones in the lanes that have an arc to it.
    towards: [u16x16<S>; MOST],
    /// Each vertex is among its own twins.
    pub twins: Words,
}

impl<S: Simd> Labeller<S> {
    #[inline(always)]
    pub fn new(simd: S, graph: &Graph) -> Self {
        let (zero, arcs) = (u16x16::splat(simd, 0), u16x16::load_array(simd, graph.arcs));
        let own = u16x16::from_fn(simd, |vertex| 1 << vertex);
        let (mut towards, mut twins) = ([zero; MOST], zero);
        for (vertex, towards) in towards.iter_mut().enumerate().take(graph.size) {
            let bit = u16x16::splat(simd, 1 << vertex);
            *towards = (arcs & bit).simd_eq(bit).select(!zero, zero);
            twins |= ((arcs ^ graph.arcs[vertex]) & !(own | bit)).simd_eq(zero).select(bit, zero);
        }
        let twins = if graph.is_tournament { own } else { twins }.to_array();
        Self { simd, size: graph.size, towards, twins }
    }

    /// For each vertex, the sum of the `weights` at the heads of its arcs.
    #[inline(always)]
    fn sums(&self, weights: Words) -> u16x16<S> {
        let mut sums = u16x16::splat(self.simd, 0);
        for vertex in 0..self.size {
            sums += self.towards[vertex % MOST] & weights[vertex % MOST];
        }
        sums
    }

    /// Splits cells while that helps. Also returns the vertices whose cell holds more than twins.
    #[inline(always)]
    fn refine(&self, colours: Words) -> (Words, u16) {
        let (simd, zero) = (self.simd, u16x16::splat(self.simd, 0));
        let mut colours = u16x16::load_array(simd, colours);
        loop {
            let keys =
                colours << HASH_BITS | self.sums(mix(colours).to_array()) >> (16 - HASH_BITS);
            let (mut finer, mut cells, each) = (zero, zero, keys.to_array());
            for vertex in 0..self.size {
                let key = u16x16::splat(simd, each[vertex % MOST]);
                finer -= key.simd_lt(keys).select(!zero, zero);
                cells |= key.simd_eq(keys).select(!zero, zero) & (1 << vertex);
            }
            let closed = cells.simd_eq(u16x16::load_array(simd, self.twins)).to_bitmask();
            let open = !closed as u16 & first(self.size);
            if open == 0 || finer.simd_eq(colours).all_true() {
                return (finer.to_array(), open);
            }
            colours = finer;
        }
    }

    /// All vertices alike. Lanes that are no vertex come last.
    #[inline(always)]
    fn plain(&self) -> Words {
        let size = u16x16::splat(self.simd, self.size as u16);
        let is_vertex = u16x16::from_fn(self.simd, |lane| lane as u16).simd_lt(size);
        is_vertex.select(u16x16::splat(self.simd, 0), size).to_array()
    }

    /// Puts `vertex` and its twins before the rest of their cell.
    #[inline(always)]
    fn individualised(&self, colours: Words, vertex: usize) -> Words {
        let (all, twins) = (u16x16::load_array(self.simd, colours), self.twins[vertex]);
        let is_other = (u16x16::from_fn(self.simd, |lane| 1 << lane) & twins).simd_eq(0);
        let later = all + twins.count_ones() as u16;
        (all.simd_eq(colours[vertex]) & is_other).select(later, all).to_array()
    }

    /// The next labelling below the `pending` colourings. Twins are labelled in their own order.
    #[inline(always)]
    fn next_leaf(&self, pending: &mut Vec<Words>) -> Option<Words> {
        loop {
            let (colours, open) = self.refine(pending.pop()?);
            let Some(cell) = members(open).map(|vertex| colours[vertex]).min() else {
                let earlier =
                    u16x16::from_fn(self.simd, first) & u16x16::load_array(self.simd, self.twins);
                return Some(
                    (earlier.count_ones() + u16x16::load_array(self.simd, colours)).to_array(),
                );
            };
            for vertex in members(open) {
                if colours[vertex] == cell && self.twins[vertex] & first(vertex) == 0 {
                    pending.push(self.individualised(colours, vertex));
                }
            }
        }
    }

    /// The arcs under these labels.
    #[inline(always)]
    fn certificate(&self, labels: &Words) -> Words {
        let (mut bits, mut certificate) = ([0; MOST], [0; MOST]);
        (0..self.size).for_each(|vertex| bits[vertex] = 1 << (labels[vertex] % 16));
        let arcs = self.sums(bits).to_array();
        (0..self.size)
            .for_each(|vertex| certificate[usize::from(labels[vertex]) % MOST] = arcs[vertex]);
        certificate
    }

    /// Two vertices have the same one exactly if they are in one orbit.
    #[inline(always)]
    pub fn rooted_certificate(&self, vertex: usize, pending: &mut Vec<Words>) -> Words {
        pending.push(self.individualised(self.plain(), vertex));
        let mut best = [0; MOST];
        while let Some(labels) = self.next_leaf(pending) {
            best = best.max(self.certificate(&labels));
        }
        best
    }

    /// The automorphisms that keep twins in their order, without the identity.
    #[inline(always)]
    pub fn automorphisms(&self, pending: &mut Vec<Words>, found: &mut Vec<Words>) {
        found.clear();
        pending.push(self.plain());
        let mut model = None;
        while let Some(labels) = self.next_leaf(pending) {
            match model {
                None if pending.is_empty() => {}
                None => {
                    let mut vertices = [0; MOST];
                    (0..self.size)
                        .for_each(|vertex| vertices[usize::from(labels[vertex])] = vertex as u16);
                    model = Some((vertices, self.certificate(&labels)));
                }
                Some((vertices, certificate)) if certificate == self.certificate(&labels) => {
                    found.push(labels.map(|label| vertices[usize::from(label) % MOST]));
                }
                Some(_) => {}
            }
        }
    }
}
