//! A set of vectors as a class of graphs that can be grown a vertex at a time.
//!
//! Conditions become nogoods, and each is applied when its last vertex arrives. The solutions are
//! invariant, so the first vertices of a solution pass, however it is labelled.

use super::extension::{Nogood, Wanted};
use super::graph::MOST;
use super::weights::Weights;
use crate::condition::family::Family;
use crate::constraint::connected::Connected;
use crate::constraint::domain::Domain;
use crate::constraint::properties::Property;
use crate::group::geometry::Shape;
use crate::group::geometry::layout::Layout;
use crate::kernel::Kernel;
use crate::problem::Problem;
use crate::solver::nogoods;
use crate::walk::unpacker::Bit;

/// Smaller graphs are listed before the tables would be made.
const FEWEST_POINTS: usize = 21;
/// Each father looks at all the nogoods of its new vertex.
const MOST_NOGOODS: usize = 100_000;

pub(crate) struct Class {
    pub(super) kernel: Kernel,
    pub(super) degree: usize,
    pub(super) vertices: usize,
    pub(super) is_tournament: bool,
    /// For each vertex, what its pair with each earlier one puts in the vector.
    pub(super) bits: Vec<Vec<Bit>>,
    /// In a multigraph, the graph only says which entries are not zero.
    pub(super) weights: Option<Weights>,
    /// For each vertex, bounds on the edges among it and the earlier ones.
    edges: Vec<(usize, usize)>,
    nogoods: Vec<Vec<Nogood>>,
    is_connected: bool,
    properties: Vec<Property>,
}

/// Pairs in colex order, and whether the later vertex has an arc to the earlier.
type States = (u128, u128);

impl Class {
    /// Whether it is quicker than the walks in lexicographic order.
    pub fn pays(problem: &Problem) -> bool {
        let domain = &problem.domain;
        // Only the solver sees that a sum leaves no room for the conditions.
        domain.degree() >= FEWEST_POINTS
            && !(domain.needs_solver() && domain.sums_matter)
            && (domain.largest_entry() == 1
                || domain.sums.1.saturating_pow(2) >= 4 * domain.degree() as u64)
    }

    /// The error says why the vectors are no such class.
    pub fn of(problem: &Problem) -> Result<Self, &'static str> {
        let domain = &problem.domain;
        let proved =
            problem.group.graph_or_matrix().filter(|own| matches!(own.shape, Shape::Graph { .. }));
        let layout =
            &*proved.ok_or("the group is not that of the pairs or arcs of a graph")?.layout;
        let vertices = layout.stars.len();
        if vertices > MOST {
            return Err("it needs at most 16 vertices");
        }
        let highest = uniform_bound(domain)
            .ok_or("it needs entries that are each free up to one bound, with a sum below 256")?;
        let pairs = vertices * (vertices - 1) / 2;
        let is_connected = connectedness(domain, layout)
            .ok_or("connectedness speaks of other vertices than the group's")?;
        let properties = domain.properties.as_ref();
        if properties.is_some_and(|own| {
            highest > 1 || layout.is_ordered || !has_stars(&own.vertices, layout)
        }) {
            return Err("it takes the properties of simple graphs on the group's own vertices");
        }
        let nogoods = nogoods_of(domain, layout, highest).ok_or(
            "it needs conditions that forbid a few small parts of a graph or a tournament",
        )?;
        let (low, high) = domain.sums;
        let is_dense = highest == 1 && !domain.needs_solver() && low + high > pairs as u64;
        let edges = match highest {
            _ if layout.is_ordered && (low..=high).contains(&(pairs as u64)) => (0, u64::MAX),
            _ if layout.is_ordered => return Err("no tournament has such a sum"),
            _ if is_dense => (pairs as u64 - high, pairs as u64 - low),
            _ => (low.div_ceil(highest), high),
        };
        let mut weights = None;
        if highest > 1 {
            weights = Some(
                Weights::new(vertices, highest, domain.sums)
                    .ok_or("each graph would have too many weightings")?,
            );
        }
        Ok(Self {
            kernel: problem.kernel,
            degree: domain.degree(),
            vertices,
            is_tournament: layout.is_ordered,
            bits: bits(layout, is_dense),
            weights,
            edges: edge_bounds(vertices, edges, layout.is_ordered),
            nogoods,
            properties: properties.map(|own| own.all.clone()).unwrap_or_default(),
            is_connected: is_connected && !layout.is_ordered,
        })
    }

    /// What a graph with so many vertices and edges needs of the next vertex.
    #[inline(always)]
    pub(super) fn wanted(&self, vertex: usize, edges: usize) -> Option<Wanted<'_>> {
        let (low, high) = self.edges[vertex];
        Some(Wanted {
            degrees: low.saturating_sub(edges)..=high.checked_sub(edges)?.min(vertex),
            nogoods: &self.nogoods[vertex],
            properties: &self.properties,
            is_connected: self.is_connected && vertex + 1 == self.vertices,
        })
    }
}

/// The greatest entry, if the entries are simply any up to that.
fn uniform_bound(domain: &Domain) -> Option<u64> {
    let highest = domain.largest_entry();
    let is_free = domain.values.iter().all(|own| own.low == 0 && own.list.is_none())
        && domain.contents.iter().all(|own| own.points.len() == domain.degree() && highest == 1);
    (is_free && !domain.is_evidently_empty() && domain.sums.1 < 256 && highest > 0)
        .then_some(highest)
}

/// Whether the graphs must be connected. `None` if that speaks of other vertices than the layout's.
fn connectedness(domain: &Domain, layout: &Layout) -> Option<bool> {
    let Some(connected) = &domain.connected else { return Some(false) };
    has_stars(connected, layout).then_some(true)
}

fn has_stars(connected: &Connected, layout: &Layout) -> bool {
    let is_star = |own: &Vec<usize>| {
        let holds_all =
            |vertex: &u16| own.iter().all(|&point| layout.tuple(point).contains(vertex));
        own.len() == layout.stars[0].len() && layout.tuple(own[0]).iter().any(holds_all)
    };
    connected.stars.len() == layout.stars.len() && connected.stars.iter().all(is_star)
}

fn ends(layout: &Layout, point: usize) -> (usize, usize) {
    let (tail, head) = (usize::from(layout.tuple(point)[0]), usize::from(layout.tuple(point)[1]));
    (tail.min(head), tail.max(head))
}

/// Whether the point is an arc to a later vertex.
fn is_rising(layout: &Layout, point: usize) -> bool {
    layout.is_ordered && layout.tuple(point).is_sorted()
}

fn bits(layout: &Layout, is_complement: bool) -> Vec<Vec<Bit>> {
    let mut all = Vec::from_iter((0..layout.stars.len()).map(|vertex| vec![[None; 2]; vertex]));
    for point in layout.stars.iter().flatten().map(|&point| usize::from(point)) {
        let (earlier, later) = ends(layout, point);
        all[later][earlier][usize::from(!is_complement && !is_rising(layout, point))] = Some(point);
    }
    all
}

/// A graph loses a vertex of greatest degree, which has at least the mean.
fn edge_bounds(vertices: usize, edges: (u64, u64), is_tournament: bool) -> Vec<(usize, usize)> {
    let most = edges.1.min((vertices * (vertices - 1) / 2) as u64) as usize;
    let mut bounds = vec![(edges.0 as usize, most); vertices];
    for vertex in (1..vertices).rev().filter(|_| !is_tournament) {
        let (low, high) = bounds[vertex];
        bounds[vertex - 1] = (low.saturating_sub(vertex), high * (vertex - 1) / (vertex + 1));
    }
    bounds
}

/// The nogoods of each vertex. `None` if some condition has too many, or only speaks of whole
/// graphs, or if the points are arcs and the conditions allow more than tournaments.
fn nogoods_of(domain: &Domain, layout: &Layout, highest: u64) -> Option<Vec<Vec<Nogood>>> {
    let mut all = Vec::new();
    for family in domain.conditions.iter().flat_map(|conditions| &conditions.families) {
        let meets = |star: &Vec<u16>| family.placements[0].iter().any(|point| star.contains(point));
        if highest != 1 || layout.stars.iter().all(meets) {
            return None;
        }
        all.extend(on_points(family, MOST_NOGOODS - all.len())?);
    }
    let forbids_both = |value: u8| {
        let is_it = |nogood: &nogoods::Nogood| {
            matches!(nogood[..], [(first, one), (second, other)] if (one, other) == (value, value)
                && ends(layout, first.into()) == ends(layout, second.into()))
        };
        all.iter().any(is_it)
    };
    if layout.is_ordered && !(forbids_both(0) && forbids_both(1)) {
        return None;
    }
    let mut lists = vec![Vec::new(); layout.stars.len()];
    for nogood in &all {
        let vertex = nogood.iter().map(|&(point, _)| ends(layout, point.into()).1).max()?;
        let states = on_pairs(layout, nogood);
        lists[vertex].extend(states.map(|(named, values)| Nogood::new(named, values, vertex)));
    }
    for list in &mut lists {
        list.sort_unstable();
        list.dedup();
    }
    Some(lists)
}

fn on_points(family: &Family, most: usize) -> Option<Vec<nogoods::Nogood>> {
    let (shape, ranges) =
        (family.shape.without_powers(|_| true), vec![(0, 1); family.placements[0].len()]);
    let table = nogoods::table(&shape, &ranges, most / family.placements.len())?;
    let placed = |points: &[u16]| {
        let points = Vec::from_iter(points.iter().map(|&point| usize::from(point)));
        Vec::from_iter(table.iter().map(|nogood| nogoods::placed(nogood, &points)))
    };
    Some(family.placements.iter().flat_map(|points| placed(points)).collect())
}

/// `None` if it names both arcs of a pair with one value, which no tournament has.
fn on_pairs(layout: &Layout, nogood: &nogoods::Nogood) -> Option<States> {
    nogood.iter().try_fold((0, 0), |(named, values): States, &(point, value)| {
        let (earlier, later) = ends(layout, point.into());
        let bit = 1 << (later * (later - 1) / 2 + earlier);
        let own = if (value == 1) == is_rising(layout, point.into()) { 0 } else { bit };
        (named & bit == 0 || values & bit == own).then_some((named | bit, values | own))
    })
}
