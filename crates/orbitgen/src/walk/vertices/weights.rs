//! The multigraphs on a simple graph: positive weights on its edges, up to its automorphisms.
//!
//! All graphs with so many edges share one bit-sliced table of weights. Most have few
//! automorphisms, so the table is compared with its image under each of them.

use super::graph::{Graph, Labeller, MOST, Words, first, members};
use crate::kernel::planes::{Candidate, LANES, Plane, Planes, is_empty};
use crate::kernel::{BLOCK, Entry};
use crate::walk::output::Output;
use crate::walk::unpacker::Bit;
use fearless_simd::{Simd, prelude::*, u8x32};
use std::sync::OnceLock;

/// All the automorphisms of a graph are listed.
const MOST_VERTICES: usize = 10;
const MOST_ROWS: u64 = 1 << 19;

/// The weight of each edge. The last byte is always zero.
type Row = [u8; BLOCK];

struct Table {
    rows: Vec<Row>,
    batches: Vec<Planes>,
}

pub(super) struct Weights {
    highest: u64,
    sums: (u64, u64),
    /// For each number of edges.
    tables: [OnceLock<Table>; BLOCK],
}

impl Weights {
    /// `None` if the tables would be too large.
    pub fn new(vertices: usize, highest: u64, sums: (u64, u64)) -> Option<Self> {
        let edges = sums.1.min((vertices * (vertices - 1) / 2) as u64);
        if vertices > MOST_VERTICES || edges >= BLOCK as u64 {
            return None;
        }
        let (mut ways, mut rows) = (vec![0u64; sums.1 as usize + 1], 0u64);
        ways[0] = 1;
        for _ in 0..edges {
            for sum in (0..ways.len()).rev() {
                let fewer = &ways[sum.saturating_sub(highest as usize)..sum];
                ways[sum] = fewer.iter().sum::<u64>().min(MOST_ROWS + 1);
            }
            rows += ways[sums.0 as usize..].iter().sum::<u64>();
        }
        (rows <= MOST_ROWS).then(|| Self { highest, sums, tables: Default::default() })
    }

    /// Appends the rows that have the weights of `row` from `edges` on, which add up to `sum`.
    fn complete(&self, mut row: Row, edges: u64, sum: u64, rows: &mut Vec<Row>) {
        let Some(left) = edges.checked_sub(1) else { return rows.push(row) };
        let least = self.sums.0.saturating_sub(sum + left * self.highest).max(1);
        for weight in least..=self.highest.min(self.sums.1 - sum - left) {
            row[left as usize] = weight as u8;
            self.complete(row, left, sum + weight, rows);
        }
    }

    fn table<S: Simd>(&self, simd: S, edges: usize) -> &Table {
        self.tables[edges].get_or_init(|| {
            let mut rows = Vec::new();
            self.complete([0; BLOCK], edges as u64, 0, &mut rows);
            let sliced = |some: &[Row]| {
                let (mut planes, candidates) = (Planes::default(), Candidate::rows(some, 1));
                simd.vectorize(
                    #[inline(always)]
                    || planes.fill(simd, edges.max(1), some, 1, &candidates),
                );
                planes
            };
            Table { batches: rows.chunks(LANES).map(sliced).collect(), rows }
        })
    }
}

#[derive(Clone, Default)]
pub(super) struct Weigher {
    automorphisms: Vec<Words>,
    pending: Vec<Words>,
    /// Each automorphism's edges that move, with their images, end to end; and where each one's end.
    moves: Vec<(u8, u8)>,
    ends: Vec<usize>,
    /// For each entry of a vector, its place in a row.
    places: Vec<Row>,
}

impl Weigher {
    /// Puts out one multigraph of each orbit whose edges are those of `graph`.
    #[inline(always)]
    pub fn weigh<S: Simd, T: Entry>(
        &mut self,
        simd: S,
        graph: &Graph,
        weights: &Weights,
        bits: &[Vec<Bit>],
        output: &mut Output<T>,
    ) {
        let earlier =
            |vertex| members(graph.arcs[vertex] & first(vertex)).map(move |other| (other, vertex));
        let edges = Vec::from_iter((0..graph.size).flat_map(earlier));
        self.find_automorphisms(&Labeller::new(simd, graph), graph);
        self.find_moves(&edges);
        self.places.clear();
        self.places
            .resize((graph.size * (graph.size - 1) / 2).div_ceil(BLOCK), [BLOCK as u8 - 1; BLOCK]);
        for (&(other, vertex), place) in edges.iter().zip(0..) {
            bits[vertex][other]
                .iter()
                .flatten()
                .for_each(|&point| self.places.as_flattened_mut()[point] = place);
        }
        let table = weights.table(simd, edges.len());
        for (rows, batch) in table.rows.chunks(LANES).zip(&table.batches) {
            let greatest = self.greatest(simd, batch, Plane::first(rows.len()));
            let ((entries, degree), mut start) = (output.claim(greatest.count() as usize), 0);
            greatest.for_each(
                #[inline(always)]
                |lane| {
                    for (index, places) in self.places.iter().enumerate() {
                        let places = u8x32::load_array_ref(simd, places);
                        let block =
                            u8x32::load_array_ref(simd, &rows[lane]).swizzle_dyn(places).to_array();
                        for (entry, weight) in
                            entries[start + index * BLOCK..][..BLOCK].iter_mut().zip(block)
                        {
                            *entry = T::narrow(weight.into());
                        }
                    }
                    start += degree;
                },
            );
        }
    }

    /// Finds them all, but for the orders of the vertices that have no edge.
    #[inline(always)]
    fn find_automorphisms<S: Simd>(&mut self, labeller: &Labeller<S>, graph: &Graph) {
        let all = &mut self.automorphisms;
        labeller.automorphisms(&mut self.pending, all);
        all.push(std::array::from_fn(|vertex| vertex as u16));
        for vertex in (0..graph.size).filter(|&vertex| graph.arcs[vertex] != 0) {
            let count = all.len();
            for twin in members(labeller.twins[vertex] & first(vertex)) {
                all.extend_from_within(..count);
                all.iter_mut().rev().take(count).for_each(|element| element.swap(twin, vertex));
            }
        }
    }

    fn find_moves(&mut self, edges: &[(usize, usize)]) {
        let mut numbers = [[0; MOST]; MOST];
        for (&(one, other), number) in edges.iter().zip(0..) {
            (numbers[one][other], numbers[other][one]) = (number, number);
        }
        self.moves.clear();
        self.ends.clear();
        for element in &self.automorphisms {
            let image = |&(one, other): &(usize, usize)| {
                numbers[usize::from(element[one])][usize::from(element[other])]
            };
            self.moves
                .extend((0..).zip(edges.iter().map(image)).filter(|(edge, image)| edge != image));
            self.ends.push(self.moves.len());
        }
    }

    /// The `lanes` whose weights are no less than any of their images.
    #[inline(always)]
    fn greatest<S: Simd>(&self, simd: S, batch: &Planes, lanes: Plane) -> Plane {
        let (mut alive, mut start) = (lanes.load(simd), 0);
        let planes = |edge: u8| &batch.planes[usize::from(edge) * batch.bits..][..batch.bits];
        for &end in &self.ends {
            let mut tied = alive;
            for &(edge, image) in &self.moves[start..end] {
                if is_empty(tied) {
                    break;
                }
                for (own, other) in planes(edge).iter().zip(planes(image)) {
                    let (own, other) = (own.load(simd), other.load(simd));
                    alive &= !(tied & other & !own);
                    tied &= !(own ^ other);
                }
            }
            start = end;
        }
        Plane::of(alive)
    }
}
