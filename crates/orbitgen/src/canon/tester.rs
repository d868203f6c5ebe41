//! The canonical test that the walk uses: a batch at a time, by a method chosen once.

use super::canonizer::Canonizer;
use super::sliced::{Sliced, Verdict};
use super::tables::Tables;
use crate::group::chain::{Chain, Structure};
use crate::kernel::planes::{Plane, Planes};
use crate::kernel::row::{Bytes32, Bytes64, Wide};
use crate::kernel::{BLOCK, Entry, Kernel, dispatch};
use std::sync::Arc;

/// The batch search touches every transversal, so it is not used where they would pass 64 MB.
const MOST_SLICED_CELLS: usize = 32 << 20;
/// A smaller batch does not pay for its transposition.
const FEWEST_LANES: usize = 4;
/// What the one-vector search costs before its first node, in nodes.
const SEARCH_OVERHEAD: u64 = 300;

#[derive(Clone)]
enum Method {
    /// Twins are the only symmetry, and candidates arrive sorted.
    Nothing,
    OneByOne,
    Small(Sliced<Bytes32>),
    Medium(Sliced<Bytes64>),
    Large(Sliced<Wide>),
}

/// Candidates must already decrease within each class of twins.
#[derive(Clone)]
pub(crate) struct Tester {
    kernel: Kernel,
    degree: usize,
    method: Method,
    planes: Planes,
    single: Canonizer,
    /// A running mean of what `single` has cost. A lane is given up once it has cost as much.
    patience: u64,
    vector: Vec<u32>,
}

impl Tester {
    pub fn new(kernel: Kernel, chain: &Arc<Chain>) -> Self {
        let core = chain.without_twins();
        let cells = core.degree * core.levels.iter().map(|level| level.orbit.len()).sum::<usize>();
        let method = match core.degree {
            _ if core.levels.is_empty() => Method::Nothing,
            _ if cells > MOST_SLICED_CELLS
                || matches!(core.structure, Structure::Alternating(_)) =>
            {
                Method::OneByOne
            }
            ..=32 => Method::Small(Sliced::new(Tables::new(&core))),
            33..=64 => Method::Medium(Sliced::new(Tables::new(&core))),
            _ => Method::Large(Sliced::new(Tables::new(&core))),
        };
        let single = Canonizer::new(kernel, &core);
        Self {
            kernel,
            degree: core.degree,
            method,
            planes: Planes::default(),
            single,
            patience: SEARCH_OVERHEAD,
            vector: Vec::new(),
        }
    }

    pub fn describe(&self) -> String {
        let method = match self.method {
            Method::Nothing => "inequalities alone",
            Method::OneByOne => "chain search, one vector at a time",
            _ => "bit-sliced chain search",
        };
        format!("kernel {}, strategy {method}", self.kernel.name)
    }

    /// Which of the rows that begin at the blocks `starts` are canonical. No entry passes `largest`.
    pub fn test<T: Entry>(&mut self, blocks: &[[T; BLOCK]], starts: &[u32], largest: u32) -> Plane {
        let all = Plane::first(starts.len());
        let mut verdict = match self.method {
            Method::Nothing => return all,
            Method::Small(_) | Method::Medium(_) | Method::Large(_)
                if starts.len() >= FEWEST_LANES =>
            {
                dispatch!(self.kernel.level, simd => self.planes.fill(simd, self.degree, blocks, starts, largest));
                self.test_planes(starts.len())
            }
            _ => Verdict { canonical: Plane::default(), undecided: all },
        };
        verdict.undecided.for_each(|lane| {
            self.vector.clear();
            self.vector.extend(
                blocks[starts[lane] as usize..].as_flattened()[..self.degree]
                    .iter()
                    .map(|entry| entry.value()),
            );
            if self.single.is_canonical(&self.vector) {
                verdict.canonical.insert(lane);
            }
            self.patience = (15 * self.patience + SEARCH_OVERHEAD + self.single.nodes()) / 16;
        });
        verdict.canonical
    }

    fn test_planes(&mut self, count: usize) -> Verdict {
        let (level, planes, patience) =
            (self.kernel.level, &self.planes, self.patience.min(1 << 30) as u32);
        match &mut self.method {
            Method::Small(sliced) => {
                dispatch!(level, simd => sliced.test(simd, planes, count, patience))
            }
            Method::Medium(sliced) => {
                dispatch!(level, simd => sliced.test(simd, planes, count, patience))
            }
            Method::Large(sliced) => {
                dispatch!(level, simd => sliced.test(simd, planes, count, patience))
            }
            Method::Nothing | Method::OneByOne => unreachable!("these methods have no planes"),
        }
    }
}
