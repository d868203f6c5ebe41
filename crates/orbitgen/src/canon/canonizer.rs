//! Canonical forms and stabilisers, by the cheapest method that the group's structure allows.

use super::bit_graph::BitGraph;
use super::dominance::Dominance;
use super::grid::Grid;
use super::search::Search;
use super::tables::Tables;
use crate::error::Result;
use crate::group::Group;
use crate::group::chain::{Chain, Structure, alternating_generators, symmetric_generators};
use crate::kernel::planes::{Plane, Planes};
use crate::kernel::row::{Bytes32, Bytes64, Wide};
use crate::kernel::{Kernel, dispatch};
use crate::perm::Perm;
use crate::strategy::Strategy;
use num_bigint::BigUint;
use std::cmp::Reverse;
use std::sync::Arc;

/// Clones share their tables and have their own scratch space.
#[derive(Clone)]
pub(crate) enum Canonizer {
    Trivial,
    Search(Box<AnySearch>),
    Grid(Grid),
    /// A quicker test, and the search for all that it leaves.
    Graph(Box<BitGraph>, Box<Canonizer>),
    /// Sort; if all entries differ and the sort is odd, swap the last two.
    Alternating(Vec<usize>),
    /// The greatest vector is sorted within each class, and the sorted vectors of an orbit are
    /// one orbit of the order-keeping quotient.
    Twins(Arc<[Vec<usize>]>, Box<Canonizer>),
    Product(Vec<(Vec<usize>, Canonizer)>),
}

/// A search of the chain, with the narrowest rows that hold the degree.
#[derive(Clone)]
pub(crate) enum AnySearch {
    Small(Search<Bytes32>),
    Medium(Search<Bytes64>),
    Large(Search<Wide>),
}

/// Treats the three widths of search alike.
macro_rules! with_search {
    ($any:expr, |$search:ident| $body:expr) => {
        match $any {
            AnySearch::Small($search) => $body,
            AnySearch::Medium($search) => $body,
            AnySearch::Large($search) => $body,
        }
    };
}

/// The order of a stabiliser, as factors, and its generators if they are wanted.
#[derive(Default)]
struct Stabilizer {
    factors: Vec<usize>,
    generators: Option<Vec<Perm>>,
}

impl Group {
    pub(crate) fn canonizer(&self) -> Result<Canonizer> {
        let kernel = Kernel::chosen()?;
        Ok(self.tables(|| Canonizer::new(kernel, &self.chain)).clone())
    }
}

impl Canonizer {
    pub fn new(kernel: Kernel, chain: &Arc<Chain>) -> Self {
        match &chain.structure {
            _ if chain.levels.is_empty() => Self::Trivial,
            Structure::Alternating(points) => Self::Alternating(points.clone()),
            Structure::Twins(classes, _) => {
                let large = classes.members.iter().filter(|class| class.len() > 1);
                Self::Twins(
                    large.cloned().collect(),
                    Box::new(Self::new(kernel, &chain.without_twins())),
                )
            }
            Structure::Product(factors) => Self::Product(
                factors
                    .iter()
                    .map(|(points, factor)| (points.clone(), Self::new(kernel, factor)))
                    .collect(),
            ),
            _ => {
                let group = Group::from_chain(chain);
                let proved = group.graph_or_matrix();
                match (proved.and_then(|own| Grid::of(kernel, own)), proved.and_then(BitGraph::of))
                {
                    (Some(grid), _) => Self::Grid(grid),
                    (_, Some(graph)) => {
                        Self::Graph(graph.into(), Self::searching(kernel, chain).into())
                    }
                    _ => Self::searching(kernel, chain),
                }
            }
        }
    }

    /// The search that suits any group.
    pub fn searching(kernel: Kernel, chain: &Arc<Chain>) -> Self {
        Self::Search(Box::new(match chain.degree {
            ..=32 => AnySearch::Small(Search::new(kernel, Tables::new(chain))),
            33..=64 => AnySearch::Medium(Search::new(kernel, Tables::new(chain))),
            _ => AnySearch::Large(Search::new(kernel, Tables::new(chain))),
        }))
    }

    pub fn is_canonical(&mut self, vector: &[u32]) -> bool {
        match self {
            Self::Search(any) => with_search!(&mut **any, |search| search.is_canonical(vector)),
            Self::Trivial => true,
            Self::Grid(grid) => grid.is_canonical(vector),
            Self::Graph(graph, rest) => graph.is_canonical(vector).unwrap_or_else(|| {
                let is_canonical = rest.is_canonical(vector);
                graph.nodes += rest.nodes();
                is_canonical
            }),
            Self::Twins(classes, rest) => {
                classes.iter().all(|class| class.is_sorted_by_key(|&point| Reverse(vector[point])))
                    && rest.is_canonical(vector)
            }
            Self::Product(factors) => factors
                .iter_mut()
                .all(|(points, factor)| factor.is_canonical(&select(vector, points))),
            Self::Alternating(_) => self.canonical(vector) == vector,
        }
    }

    pub fn canonical(&mut self, vector: &[u32]) -> Vec<u32> {
        self.best_element(vector).pull(vector)
    }

    /// An element g for which v∘g is canonical.
    pub fn best_element(&mut self, vector: &[u32]) -> Perm {
        match self {
            Self::Search(any) => with_search!(&mut **any, |search| search.best_element(vector)),
            Self::Trivial => Perm::identity(vector.len()),
            Self::Grid(grid) => grid.best_element(vector),
            Self::Graph(_, rest) => rest.best_element(vector),
            Self::Twins(classes, rest) => {
                let sort = sorting(vector, classes);
                rest.best_element(&sort.pull(vector)).then(&sort)
            }
            Self::Alternating(points) => {
                let mut sort = sorting(vector, std::slice::from_ref(points));
                if !sort.is_even() {
                    let tie = points
                        .windows(2)
                        .find(|pair| vector[sort.at(pair[0])] == vector[sort.at(pair[1])]);
                    let pair = tie.unwrap_or(&points[points.len() - 2..]);
                    sort.0.swap(pair[0], pair[1]);
                }
                sort
            }
            Self::Product(factors) => {
                let mut element = Perm::identity(vector.len());
                for (points, factor) in factors {
                    let best = factor.best_element(&select(vector, points));
                    points
                        .iter()
                        .zip(best.images())
                        .for_each(|(&point, image)| element.0[point] = points[image] as u16);
                }
                element
            }
        }
    }

    pub fn stabilizer_order(&mut self, canonical: &[u32]) -> BigUint {
        let mut stabilizer = Stabilizer::default();
        self.stabilize(canonical, &mut stabilizer);
        stabilizer.factors.into_iter().filter(|&factor| factor > 1).product()
    }

    pub fn stabilizer_generators(&mut self, canonical: &[u32]) -> Vec<Perm> {
        let mut stabilizer = Stabilizer { generators: Some(Vec::new()), ..Stabilizer::default() };
        self.stabilize(canonical, &mut stabilizer);
        stabilizer.generators.unwrap_or_default()
    }

    /// Of some canonical vectors, those that a batch search proves to have a trivial stabiliser.
    pub fn rigid_lanes(&self, kernel: Kernel, planes: &Planes, lanes: Plane) -> Plane {
        let Self::Search(any) = self else { return Plane::default() };
        Strategy::Rigid.ran();
        with_search!(&**any, |search| {
            let mut dominance = Dominance::new(Arc::clone(&search.tables));
            dispatch!(kernel.level, |simd| dominance.rigid(
                simd,
                &planes.planes,
                planes.bits,
                lanes
            ))
        })
    }

    /// What the last test cost, in search nodes.
    pub fn nodes(&self) -> u64 {
        match self {
            Self::Search(any) => with_search!(&**any, |search| search.nodes),
            Self::Grid(grid) => grid.nodes,
            Self::Graph(graph, _) => graph.nodes,
            Self::Twins(_, rest) => rest.nodes(),
            Self::Product(factors) => factors.iter().map(|(_, factor)| factor.nodes()).sum(),
            Self::Trivial | Self::Alternating(_) => 0,
        }
    }

    fn stabilize(&mut self, canonical: &[u32], found: &mut Stabilizer) {
        let degree = canonical.len();
        let same_entry = |first: &usize, second: &usize| canonical[*first] == canonical[*second];
        match self {
            Self::Search(any) => with_search!(&mut **any, |search| {
                found.factors.extend(search.stabilizer_sizes(canonical));
                found.extend(|| search.automorphisms());
            }),
            Self::Trivial => {}
            Self::Graph(_, rest) => rest.stabilize(canonical, found),
            Self::Grid(grid) => {
                let (factors, generators) = grid.stabilizer(canonical);
                found.factors.extend(factors);
                found.extend(|| generators);
            }
            Self::Twins(classes, rest) => {
                for run in classes.iter().flat_map(|class| class.chunk_by(same_entry)) {
                    found.factors.extend(2..=run.len());
                    found.extend(|| symmetric_generators(degree, run));
                }
                rest.stabilize(canonical, found);
            }
            Self::Alternating(points) => {
                // The even part of a product of symmetric groups: the first run has half its order.
                let mut first_swap = None;
                for run in points.chunk_by(same_entry).filter(|run| run.len() > 1) {
                    found.factors.extend(2 + usize::from(first_swap.is_none())..=run.len());
                    found.extend(|| alternating_generators(degree, run));
                    let swap = Perm::cycle(degree, &run[..2]);
                    match &first_swap {
                        Some(first) => found.extend(|| vec![swap.then(first)]),
                        None => first_swap = Some(swap),
                    }
                }
            }
            Self::Product(factors) => {
                for (points, factor) in factors {
                    let mut part = Stabilizer {
                        factors: Vec::new(),
                        generators: found.generators.as_ref().map(|_| Vec::new()),
                    };
                    factor.stabilize(&select(canonical, points), &mut part);
                    found.factors.append(&mut part.factors);
                    found.extend(|| {
                        part.generators
                            .iter()
                            .flatten()
                            .map(|each| each.embedded(points, degree))
                            .collect()
                    });
                }
            }
        }
    }
}

impl Stabilizer {
    fn extend(&mut self, more: impl FnOnce() -> Vec<Perm>) {
        if let Some(generators) = &mut self.generators {
            generators.extend(more());
        }
    }
}

pub(super) fn select(vector: &[u32], points: &[usize]) -> Vec<u32> {
    points.iter().map(|&point| vector[point]).collect()
}

/// The g for which v∘g decreases within each class.
pub(super) fn sorting(vector: &[u32], classes: &[Vec<usize>]) -> Perm {
    let mut sort = Perm::identity(vector.len());
    let mut sources = Vec::new();
    for class in classes {
        sources.clone_from(class);
        sources.sort_by_key(|&point| Reverse(vector[point]));
        class.iter().zip(&sources).for_each(|(&point, &source)| sort.0[point] = source as u16);
    }
    sort
}
