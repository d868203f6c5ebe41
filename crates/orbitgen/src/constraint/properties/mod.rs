//! Properties of graphs that forbid some parts. Those parts are searched for, and never listed.

pub(crate) mod partial;
pub(crate) mod pattern;

use super::Constraint;
use super::asked::{Constraints, Forbidden};
use super::connected::Connected;
use super::feature::Feature;
use crate::control::{poll, spend};
use crate::error::{Result, past_limit, refuse};
use crate::group::Group;
use crate::group::geometry::coordinates::Points;
use crate::perm::Perm;
use crate::setting::Setting;
use crate::solver::Check;
use crate::solver::model::{Builder, Model};
use crate::solver::store::Store;
use partial::{Breach, MOST_VERTICES, PartialGraph, members};
use pattern::Pattern;
use std::sync::Arc;

const SEARCH_WORK: u64 = 100;

#[derive(Clone, Debug)]
pub(crate) enum Property {
    Girth(usize),
    Bipartite,
    /// No so many vertices are all joined, or all apart.
    NoClique {
        size: usize,
        of_edges: bool,
    },
    NoPattern(Pattern),
}

impl Property {
    /// It forbids the cycles of all lengths from 3 to below this.
    fn girth(&self) -> usize {
        match self {
            Self::Girth(girth) => *girth,
            Self::Bipartite | Self::NoClique { size: 3, of_edges: true } => 4,
            _ => 0,
        }
    }

    /// Whether it can be broken by making a pair an edge, or by making it none.
    pub fn limits(&self, is_edge: bool) -> bool {
        match self {
            Self::Girth(_) | Self::Bipartite => is_edge,
            Self::NoClique { of_edges, .. } => *of_edges == is_edge,
            Self::NoPattern(pattern) => pattern.needs(is_edge),
        }
    }
}

/// An entry that is not zero is an edge.
#[derive(Debug)]
pub(crate) struct Properties {
    pub all: Vec<Property>,
    /// The same, as they were asked for.
    pub asked: Vec<Forbidden>,
    /// The vertices, as the group must keep them.
    pub vertices: Connected,
    pub ends: Vec<[usize; 2]>,
    /// The pairs that are no points, and so never edges.
    pub start: PartialGraph,
    /// Whether every graph has a forbidden part.
    pub is_hopeless: bool,
}

impl Properties {
    /// `None` if none is asked for.
    pub fn new(group: &Group, asked: &Constraints) -> Result<Option<Self>> {
        let Some(first) = asked.forbidden.first() else { return Ok(None) };
        let setting = first.setting();
        let is_graph = group.coordinates().is_some_and(|all| {
            all.kind == Points::Subsets && all.arity() == 2 && all.tuples.len() == group.degree()
        });
        if !is_graph && group.degree() > 0 {
            refuse!("{setting} needs pairs of vertices, as under graphs:N or edges(@FILE)");
        }
        if group.alphabet().is_some() {
            refuse!(
                "{setting} tells edges from other pairs, so it takes no symmetry of the values"
            );
        }
        let vertices = Connected::new(group)?;
        let size = vertices.stars.len();
        if size > MOST_VERTICES {
            past_limit!(
                "{setting} is asked of more than {MOST_VERTICES} vertices, which is the limit"
            );
        }
        let ends = Vec::from_iter(vertices.ends.iter().map(|own| [own[0], own[1]]));
        let all = asked.forbidden.iter().map(Forbidden::property).collect::<Result<Vec<_>>>()?;
        let is_hopeless = all.iter().any(|property| match property {
            Property::NoClique { size, .. } => *size == 1,
            Property::NoPattern(pattern) => pattern.is_everywhere() && pattern.size <= size,
            _ => false,
        });
        let (mut points, mut start) = (PartialGraph::new(size), PartialGraph::new(size));
        ends.iter().for_each(|&pair| points.toggle(pair, true));
        let asked = asked.forbidden.clone();
        let mut own =
            Self { all, asked, vertices, ends, start: PartialGraph::default(), is_hopeless };
        for pair in (0..size).flat_map(|later| (0..later).map(move |earlier| [earlier, later])) {
            if points.rows[1][pair[0]] >> pair[1] & 1 == 0 && !own.is_hopeless {
                own.is_hopeless = own.learn(&mut start, pair, false).is_some();
            }
        }
        Ok(Some(Self { start, ..own }))
    }

    /// Makes a pair known, and returns a forbidden part that it completes.
    pub fn learn(
        &self,
        graph: &mut PartialGraph,
        pair: [usize; 2],
        is_edge: bool,
    ) -> Option<Breach> {
        graph.toggle(pair, is_edge);
        spend(SEARCH_WORK);
        self.all.iter().find_map(|property| graph.breach(property, pair, is_edge))
    }
}

impl Forbidden {
    fn setting(&self) -> Setting {
        match self {
            Self::Cycles { .. } => Setting::Girth,
            Self::OddCycles => Setting::Bipartite,
            Self::Cliques { of_edges: true, .. } => Setting::MaxClique,
            Self::Cliques { .. } => Setting::MaxIndependent,
            Self::Graph { is_induced: false, .. } => Setting::Forbid,
            Self::Graph { .. } => Setting::ForbidInduced,
        }
    }

    fn property(&self) -> Result<Property> {
        Ok(match *self {
            Self::Cycles { girth } => Property::Girth(girth),
            Self::OddCycles => Property::Bipartite,
            Self::Cliques { most, of_edges } => {
                Property::NoClique { size: most.saturating_add(1), of_edges }
            }
            Self::Graph { vertices, ref edges, is_induced } => {
                Property::NoPattern(Pattern::new(vertices, edges, is_induced)?)
            }
        })
    }
}

impl Constraint for Arc<Properties> {
    fn feature(&self) -> Feature {
        Feature::Properties
    }

    fn holds(&self, vector: &[u32]) -> bool {
        poll();
        let mut graph = self.start.clone();
        let mut pairs = self.ends.iter().zip(vector);
        !self.is_hopeless
            && pairs.all(|(&pair, &entry)| self.learn(&mut graph, pair, entry > 0).is_none())
    }

    fn asymmetry(&self, perm: &Perm) -> Option<usize> {
        self.vertices.asymmetry(perm)
    }

    fn stabilizer(&self, group: &Group) -> Result<Group> {
        self.vertices.stabilizer(group)
    }

    fn post(&self, builder: &mut Builder) {
        let mut ends = vec![[0; 2]; self.ends.len()];
        self.ends.iter().enumerate().for_each(|(point, &own)| ends[builder.position(point)] = own);
        let halves =
            self.start.rows.iter().flatten().flat_map(|&row| [row as i64, (row >> 64) as i64]);
        let rows = builder.add_cells(Vec::from_iter(halves));
        let size = self.vertices.stars.len();
        let mut positions = vec![None; size * size];
        for (position, &[one, other]) in ends.iter().enumerate() {
            (positions[one * size + other], positions[other * size + one]) =
                (Some(position), Some(position));
        }
        let girth = self.all.iter().map(Property::girth).max().unwrap_or(0).min(size + 1);
        let unbroken = Unbroken { properties: Arc::clone(self), ends, rows, positions, girth };
        let check: Arc<dyn Check> = Arc::new(unbroken);
        builder.watch(&check, 0..self.ends.len());
    }
}

/// The graph of a prefix is in the store, with two cells for each row.
struct Unbroken {
    properties: Arc<Properties>,
    ends: Vec<[usize; 2]>,
    rows: usize,
    /// The position of each ordered pair of vertices that is a point.
    positions: Vec<Option<usize>>,
    /// There is no cycle of a length from 3 to below this.
    girth: usize,
}

impl Unbroken {
    /// Empties the later pairs that would close a short cycle through the edge at `position`, which is not
    /// yet in `graph`. False if one of them must be an edge.
    fn empty_near_pairs(
        &self,
        model: &Model,
        store: &mut Store,
        graph: &PartialGraph,
        position: usize,
    ) -> bool {
        let Some(reach) = self.girth.checked_sub(3) else { return true };
        let [near, far] = self.ends[position].map(|vertex| graph.balls(vertex, reach));
        let mut inner = 0;
        for (&ball, &others) in near.iter().zip(far.iter().rev()) {
            for vertex in members(ball & !inner) {
                let row = &self.positions[vertex * graph.rows[1].len()..];
                let mut later =
                    members(others).filter_map(|other| row[other]).filter(|&own| own > position);
                if !later.all(|own| store.narrow(model, own, 0, 0)) {
                    return false;
                }
            }
            inner = ball;
        }
        true
    }
}

impl Check for Unbroken {
    fn fill(&self, model: &Model, store: &mut Store, position: usize) -> bool {
        let (size, pair, is_edge) =
            (self.properties.vertices.stars.len(), self.ends[position], store.low(position) > 0);
        let cell =
            |of_edges: bool, vertex: usize| self.rows + 2 * (usize::from(of_edges) * size + vertex);
        if self.properties.all.iter().any(|property| property.limits(is_edge)) {
            let row = |at: usize| {
                u128::from(store.get(at) as u64) | u128::from(store.get(at + 1) as u64) << 64
            };
            let rows =
                [false, true].map(|kind| (0..size).map(|vertex| row(cell(kind, vertex))).collect());
            let mut graph = PartialGraph { rows };
            if is_edge && !self.empty_near_pairs(model, store, &graph, position) {
                return false;
            }
            if self.properties.learn(&mut graph, pair, is_edge).is_some() {
                return false;
            }
        }
        for [own, other] in [pair, [pair[1], pair[0]]] {
            let at = cell(is_edge, own) + other / 64;
            store.set(at, store.get(at) | 1 << (other % 64));
        }
        true
    }
}
