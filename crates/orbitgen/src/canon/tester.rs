//! The canonical test that the walk uses: a batch at a time, by a method chosen once.

use super::canonizer::Canonizer;
use super::sliced::{Sliced, Verdict};
use super::tables::Tables;
use crate::control::spend;
use crate::group::chain::{Chain, Structure};
use crate::kernel::planes::{Candidate, Plane, Planes};
use crate::kernel::row::{Bytes32, Bytes64, Wide};
use crate::kernel::{BLOCK, Entry, Kernel, dispatch};
use crate::strategy::Strategy;
use rustc_hash::FxHashMap;
use std::sync::{Arc, PoisonError, RwLock};

/// The batch search touches every transversal, so it is not used where they would pass 64 MB.
const MOST_SLICED_CELLS: usize = 32 << 20;
/// A smaller batch does not pay for its transposition.
const FEWEST_LANES: usize = 4;
/// Costs are counted in branches of the batch search, about 3 ns each. A node of the one-vector
/// search costs this many, and its start this many.
const NODE_COST: u64 = 5;
const START_COST: u64 = 200;
const BRANCH_WORK: u64 = 3;
/// A lane is given up once it has cost this much, and as much as a typical one-vector search.
const LEAST_PATIENCE: u64 = 1500;
/// After a batch that cost more than its lanes would have singly, this many are tested singly.
const RESTING_BATCHES: u32 = 16;

/// Graded order meets a prefix again for each sum, so the verdicts that took this many nodes are kept.
const NODES_WORTH_REMEMBERING: u64 = 100;
const MOST_ENTRIES_REMEMBERED: usize = 4 << 20;

type Verdicts = RwLock<FxHashMap<Vec<u32>, bool>>;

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
    pub kernel: Kernel,
    degree: usize,
    method: Method,
    planes: Planes,
    single: Canonizer,
    /// A running mean of what `single` costs on a candidate, hard or not.
    typical_cost: u64,
    resting: u32,
    vector: Vec<u32>,
    /// Shared by the threads.
    verdicts: Option<Arc<Verdicts>>,
}

impl Tester {
    pub fn new(kernel: Kernel, chain: &Arc<Chain>) -> Self {
        let core = chain.without_twins();
        let cells = core.degree * core.levels.iter().map(|level| level.orbit.len()).sum::<usize>();
        let pays =
            cells <= MOST_SLICED_CELLS && !matches!(core.structure, Structure::Alternating(_));
        let method = match core.degree {
            _ if core.levels.is_empty() => Method::Nothing,
            _ if !Strategy::Sliced.is_chosen(pays) => Method::OneByOne,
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
            typical_cost: START_COST,
            resting: 0,
            vector: Vec::new(),
            verdicts: Some(Arc::default()),
        }
    }

    /// A copy for one thread. Verdicts are only worth keeping if it meets prefixes again.
    pub fn for_walk(&self, revisits: bool) -> Self {
        Self { verdicts: self.verdicts.clone().filter(|_| revisits), ..self.clone() }
    }

    pub fn describe(&self) -> String {
        let method = match self.method {
            Method::Nothing => "inequalities alone",
            Method::OneByOne => "chain search, one vector at a time",
            _ => "bit-sliced chain search",
        };
        format!("canonical test by {method}")
    }

    /// Which candidates are canonical. Their fathers are rows of `width` blocks.
    pub fn test<T: Entry>(
        &mut self,
        blocks: &[[T; BLOCK]],
        width: usize,
        candidates: &[Candidate],
    ) -> Plane {
        if matches!(self.method, Method::Nothing) {
            return Plane::first(candidates.len());
        }
        if matches!(self.method, Method::OneByOne)
            || candidates.is_empty()
            || !Strategy::Sliced.is_chosen(candidates.len() >= FEWEST_LANES && self.resting == 0)
        {
            self.resting = self.resting.saturating_sub(1);
            let mut canonical = Plane::default();
            for (lane, &Candidate { father, position, value }) in candidates.iter().enumerate() {
                self.vector.clear();
                self.vector.extend(
                    blocks[father as usize * width..].as_flattened()[..self.degree]
                        .iter()
                        .map(|entry| entry.value()),
                );
                self.vector[usize::from(position)] = value;
                let (is_canonical, cost) = self.test_vector();
                if is_canonical {
                    canonical.insert(lane);
                }
                self.note_cost(cost, 256);
            }
            return canonical;
        }
        let mut planes = std::mem::take(&mut self.planes);
        dispatch!(self.kernel.level, |simd| planes.fill(
            simd,
            self.degree,
            blocks,
            width,
            candidates
        ));
        let canonical =
            self.test_planes(&planes.planes, planes.bits, Plane::first(candidates.len()));
        self.planes = planes;
        canonical
    }

    /// Which of the `lanes` are canonical, given `bits` planes for each position.
    pub fn test_planes(&mut self, planes: &[Plane], bits: usize, lanes: Plane) -> Plane {
        let (level, patience) =
            (self.kernel.level, LEAST_PATIENCE.max(self.typical_cost).min(1 << 30) as u32);
        let mut verdict = match &mut self.method {
            Method::Small(sliced) => {
                dispatch!(level, |simd| sliced.test(simd, planes, bits, lanes, patience))
            }
            Method::Medium(sliced) => {
                dispatch!(level, |simd| sliced.test(simd, planes, bits, lanes, patience))
            }
            Method::Large(sliced) => {
                dispatch!(level, |simd| sliced.test(simd, planes, bits, lanes, patience))
            }
            Method::Nothing => return lanes,
            Method::OneByOne => {
                Verdict { canonical: Plane::default(), undecided: lanes, branches: 0 }
            }
        };
        let (count, mut cost) = (u64::from(lanes.count()), verdict.branches);
        spend(BRANCH_WORK * cost);
        verdict.undecided.for_each(|lane| {
            let (is_canonical, own_cost) = self.test_lane(planes, bits, lane);
            if is_canonical {
                verdict.canonical.insert(lane);
            }
            cost += own_cost;
        });
        if cost > START_COST * count && count > 0 {
            // Lanes that were given up are no fair sample, so others are tried as well.
            let stride =
                (count as usize).div_ceil(2 + (cost / (START_COST * count)).min(14) as usize);
            for lane in (0..crate::kernel::planes::LANES)
                .filter(|&lane| lanes.has(lane))
                .skip(stride / 2)
                .step_by(stride)
            {
                let (_, cost) = self.test_lane(planes, bits, lane);
                self.note_cost(cost, 16);
            }
            if count > 64 && cost > self.typical_cost * count {
                self.resting = RESTING_BATCHES;
            }
        }
        verdict.canonical
    }

    fn test_lane(&mut self, planes: &[Plane], bits: usize, lane: usize) -> (bool, u64) {
        self.vector.clear();
        self.vector.extend(planes.chunks(bits).map(|planes| {
            planes.iter().fold(0, |entry, plane| entry << 1 | u32::from(plane.has(lane)))
        }));
        self.test_vector()
    }

    /// The verdict on `self.vector`, and what it cost.
    fn test_vector(&mut self) -> (bool, u64) {
        if let Some(verdicts) = &self.verdicts
            && let Some(&known) =
                verdicts.read().unwrap_or_else(PoisonError::into_inner).get(&self.vector)
        {
            return (known, START_COST);
        }
        let is_canonical = self.single.is_canonical(&self.vector);
        if let Some(verdicts) = &self.verdicts
            && self.single.nodes() >= NODES_WORTH_REMEMBERING
        {
            let mut verdicts = verdicts.write().unwrap_or_else(PoisonError::into_inner);
            if verdicts.len() * (self.degree + 16) > MOST_ENTRIES_REMEMBERED {
                verdicts.clear();
            }
            verdicts.insert(self.vector.clone(), is_canonical);
        }
        // The search has told of each whole few thousand nodes itself.
        spend(BRANCH_WORK * (START_COST + NODE_COST * (self.single.nodes() % 4096)));
        (is_canonical, START_COST + NODE_COST * self.single.nodes())
    }

    /// A cost counts for one part in `memory` of the mean.
    fn note_cost(&mut self, cost: u64, memory: u64) {
        self.typical_cost = ((memory - 1) * self.typical_cost + cost + memory / 2) / memory;
    }
}
