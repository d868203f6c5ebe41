//! The walk's second test, for a group that moves values. It gets the prefixes that no move of the
//! positions alone beats.

use super::renamings::{Kind, Renamings};
use super::search::PairSearch;
use crate::canon::bit_grid::{self, BitGrid};
use crate::canon::canonizer::Canonizer;
use crate::canon::dominance::Dominance;
use crate::canon::sliced::Verdict;
use crate::canon::tables::Tables;
use crate::group::Group;
use crate::group::chain::Structure;
use crate::group::valued::Valued;
use crate::kernel::planes::{Candidate, Plane, Planes};
use crate::kernel::row::{Bytes64, Wide};
use crate::kernel::{BLOCK, Entry, Kernel, dispatch};
use crate::perm::Perm;
use std::sync::Arc;

/// As for the plain test: transversals past this are not laid out.
const MOST_SLICED_CELLS: usize = 32 << 20;

/// A batch of prefixes: the candidates of some rows, and how many entries of each are known.
pub(crate) struct Prefixes<'a, T> {
    pub blocks: &'a [[T; BLOCK]],
    pub width: usize,
    pub candidates: &'a [Candidate],
    /// `None` if all are whole.
    pub lengths: Option<&'a [u16]>,
}

impl<T: Entry> Prefixes<'_, T> {
    fn entries(&self, lane: usize, degree: usize) -> Vec<u32> {
        let Candidate { father, position, value } = self.candidates[lane];
        let row = self.blocks[father as usize * self.width..].as_flattened();
        let length = self.lengths.map_or(degree, |lengths| lengths[lane].into());
        (0..length)
            .map(|at| if at == usize::from(position) { value } else { row[at].value() })
            .collect()
    }
}

#[derive(Clone)]
enum AnyDominance {
    Small(Dominance<Bytes64>),
    Large(Dominance<Wide>),
}

/// A renaming beats a prefix if an image of the renamed prefix, padded with the least value, is
/// greater than the prefix padded with the greatest.
#[derive(Clone)]
pub(crate) struct Renaming {
    /// Without the identity.
    renamings: Vec<Perm>,
    size: usize,
    dominance: Option<AnyDominance>,
    plain: Canonizer,
    planes: Planes,
    own: Vec<Plane>,
    rivals: Vec<Plane>,
}

#[derive(Clone)]
enum Method {
    Renaming(Box<Renaming>),
    Signs(usize, Box<BitGrid>, Arc<Renamings>, Canonizer),
    Search(Box<PairSearch>),
}

#[derive(Clone)]
pub(crate) struct Sieve {
    valued: Arc<Valued>,
    kernel: Kernel,
    method: Method,
}

impl Sieve {
    pub fn new(kernel: Kernel, group: &Group, valued: &Arc<Valued>) -> Self {
        let plain = || Canonizer::new(kernel, &group.chain);
        let method = match Renamings::of(valued) {
            Some(Renamings { kind: Kind::Renamings(all), .. }) => {
                Method::Renaming(Renaming::new(group, &all, plain()).into())
            }
            Some(renamings @ Renamings { kind: Kind::Signs { columns }, .. }) => {
                Method::Signs(columns, Box::default(), renamings.into(), plain())
            }
            None => Method::Search(PairSearch::new(valued).into()),
        };
        Self { valued: Arc::clone(valued), kernel, method }
    }

    /// Whether it tests whole batches at once, and so is cheap enough to follow the plain walk.
    pub fn is_sliced(&self) -> bool {
        matches!(&self.method, Method::Renaming(renaming) if renaming.dominance.is_some())
    }

    /// The `lanes` that may start a canonical vector.
    pub fn test<T: Entry>(&mut self, batch: &Prefixes<'_, T>, mut lanes: Plane) -> Plane {
        let (degree, mut kept) = (self.valued.length(), Plane::default());
        if let Method::Renaming(renaming) = &mut self.method
            && lanes.count() > 0
        {
            Verdict { canonical: kept, undecided: lanes, .. } =
                renaming.test(self.kernel, degree, batch, lanes);
        }
        lanes.for_each(|lane| {
            if self.accepts(&batch.entries(lane, degree)) {
                kept.insert(lane);
            }
        });
        kept
    }

    fn accepts(&mut self, prefix: &[u32]) -> bool {
        let degree = self.valued.length();
        match &mut self.method {
            Method::Renaming(renaming) => renaming.accepts(prefix, degree),
            Method::Search(search) => search.is_canonical(prefix),
            Method::Signs(columns, bits, renamings, plain) => {
                let rows = &prefix[..prefix.len() - prefix.len() % *columns];
                let fits =
                    *columns <= bit_grid::MOST && rows.len() / *columns <= bit_grid::MOST / 2;
                let quick = if fits {
                    dispatch!(self.kernel.level, |_simd| bits
                        .is_canonical_with_signs(rows, *columns))
                } else {
                    None
                };
                quick.unwrap_or_else(|| {
                    prefix.len() < degree
                        || self.valued.act(&renamings.witnesses(plain, prefix)[0], prefix) == prefix
                })
            }
        }
    }
}

impl Renaming {
    fn new(group: &Group, all: &[Perm], plain: Canonizer) -> Self {
        let chain = &group.chain;
        let cells =
            chain.degree * chain.levels.iter().map(|level| level.orbit.len()).sum::<usize>();
        let pays = cells <= MOST_SLICED_CELLS
            && !matches!(chain.structure, Structure::Twins(..) | Structure::Alternating(_));
        let dominance = pays.then(|| match chain.degree {
            ..=64 => AnyDominance::Small(Dominance::new(Tables::new(chain))),
            _ => AnyDominance::Large(Dominance::new(Tables::new(chain))),
        });
        let (planes, own, rivals) = Default::default();
        Self {
            renamings: all[1..].to_vec(),
            size: all[0].degree(),
            dominance,
            plain,
            planes,
            own,
            rivals,
        }
    }

    fn accepts(&mut self, prefix: &[u32], degree: usize) -> bool {
        self.renamings.iter().all(|renaming| {
            let mut rival =
                Vec::from_iter(prefix.iter().map(|&value| renaming.at(value as usize) as u32));
            rival.resize(degree, 0);
            self.plain.canonical(&rival)[..prefix.len()] <= *prefix
        })
    }

    fn test<T: Entry>(
        &mut self,
        kernel: Kernel,
        degree: usize,
        batch: &Prefixes<'_, T>,
        lanes: Plane,
    ) -> Verdict {
        let mut verdict = Verdict { canonical: Plane::default(), undecided: lanes, branches: 0 };
        if self.dominance.is_none() || degree == 0 {
            return verdict;
        }
        dispatch!(kernel.level, |simd| self.planes.fill(
            simd,
            degree,
            batch.blocks,
            batch.width,
            batch.candidates
        ));
        let (bits, known) =
            ((self.size - 1).max(1).ilog2() as usize + 1, known_lanes(degree, batch.lengths));
        self.lay_out(None, bits, &known);
        std::mem::swap(&mut self.own, &mut self.rivals);
        (verdict.canonical, verdict.undecided) = (lanes, Plane::default());
        for index in 0..self.renamings.len() {
            self.lay_out(Some(index), bits, &known);
            let (batches, lanes) = ([&self.rivals[..], &self.own], verdict.canonical);
            let next = match self.dominance.as_mut().expect("it was there above") {
                AnyDominance::Small(dominance) => {
                    dispatch!(kernel.level, |simd| dominance.test(simd, batches, bits, lanes))
                }
                AnyDominance::Large(dominance) => {
                    dispatch!(kernel.level, |simd| dominance.test(simd, batches, bits, lanes))
                }
            };
            verdict.canonical = next.canonical;
            verdict.undecided = verdict.undecided.zip(&next.undecided, |old, new| old | new);
        }
        verdict
    }

    /// Writes the batch into `rivals`: renamed and padded with zeros, or as it is and padded with ones.
    fn lay_out(&mut self, renaming: Option<usize>, bits: usize, known: &[Plane]) {
        let given = self.planes.bits;
        self.rivals.clear();
        for (entry, known) in self.planes.planes.chunks(given).zip(known) {
            let start = self.rivals.len();
            self.rivals.resize(
                start + bits,
                known.zip(known, |known, _| if renaming.is_some() { 0 } else { !known }),
            );
            for value in 0..self.size.min(1 << given) {
                let image = renaming.map_or(value, |index| self.renamings[index].at(value));
                let matching = |lanes: Plane, (bit, plane): (usize, &Plane)| {
                    let flip = (value as u64 >> bit & 1).wrapping_sub(1);
                    lanes.zip(plane, |lanes, plane| lanes & (plane ^ flip))
                };
                let lanes = entry.iter().rev().enumerate().fold(*known, matching);
                for (_, plane) in self.rivals[start..]
                    .iter_mut()
                    .rev()
                    .enumerate()
                    .filter(|(bit, _)| image >> bit & 1 == 1)
                {
                    *plane = plane.zip(&lanes, |old, new| old | new);
                }
            }
        }
    }
}

/// For each position, the lanes that have an entry there.
fn known_lanes(degree: usize, lengths: Option<&[u16]>) -> Vec<Plane> {
    let Some(lengths) = lengths else { return vec![Plane([u64::MAX; 8]); degree] };
    let mut known = vec![Plane::default(); degree];
    for (lane, &length) in lengths.iter().enumerate().filter(|(_, length)| **length > 0) {
        known[usize::from(length) - 1].insert(lane);
    }
    for position in (1..degree).rev() {
        known[position - 1] = known[position - 1].zip(&known[position], |own, later| own | later);
    }
    known
}
