//! A set of vectors as a class of graphs that can be grown a vertex at a time.
//!
//! Conditions become nogoods, and each is applied when its last vertex arrives. The solutions are
//! invariant, so the first vertices of a solution pass, however it is labelled.

use super::extension::{Nogood, Wanted};
use super::graph::MOST;
use super::weights::Weights;
use crate::condition::family::Family;
use crate::constraint::domain::Domain;
use crate::generate::Vectors;
use crate::generate::spelling::Letter;
use crate::group::layout::Layout;
use crate::solver::nogoods;
use crate::strategy::Strategy;

/// Smaller graphs are listed before the tables would be made.
const FEWEST_POINTS: usize = 21;
/// Each father looks at all the nogoods of its new vertex.
const MOST_NOGOODS: usize = 100_000;

pub(in crate::generate) struct Class {
    pub(super) degree: usize,
    pub(super) vertices: usize,
    pub(super) is_tournament: bool,
    /// For each vertex, what its pair with each earlier one puts in the vector.
    pub(super) letters: Vec<Vec<Letter>>,
    /// In a multigraph, the graph only says which entries are not zero.
    pub(super) weights: Option<Weights>,
    /// For each vertex, bounds on the edges among it and the earlier ones.
    edges: Vec<(usize, usize)>,
    nogoods: Vec<Vec<Nogood>>,
    is_connected: bool,
}

/// Pairs in colex order, and whether the later vertex has an arc to the earlier.
type States = (u128, u128);

impl Class {
    pub fn of(vectors: &Vectors) -> Option<Self> {
        let domain = &vectors.domain;
        let highest = uniform_bound(vectors)?;
        // Only the solver sees that a sum leaves no room for the conditions.
        let pays = domain.degree() >= FEWEST_POINTS
            && !(domain.has_conditions() && domain.sums_matter)
            && (highest == 1 || domain.sums.1.pow(2) >= 4 * domain.degree() as u64);
        (Strategy::Augmentation.is_chosen(pays) && domain.degree() <= MOST * MOST).then_some(())?;
        let (layout, classes) = Layout::of_whole(&vectors.group)?;
        let vertices = layout.stars.len();
        let pairs = vertices * (vertices - 1) / 2;
        let has_all_pairs = domain.degree() == pairs << usize::from(layout.is_ordered);
        (layout.arity == 2 && classes.len() == 1 && vertices <= MOST && has_all_pairs)
            .then_some(())?;
        let is_connected = connectedness(domain, &layout)?;
        let nogoods = nogoods_of(domain, &layout, highest)?;
        let (low, high) = domain.sums;
        let is_dense = highest == 1 && !domain.has_conditions() && low + high > pairs as u64;
        let edges = match highest {
            _ if layout.is_ordered => {
                (low..=high).contains(&(pairs as u64)).then_some((0, u64::MAX))?
            }
            _ if is_dense => (pairs as u64 - high, pairs as u64 - low),
            _ => (low.div_ceil(highest), high),
        };
        let weights =
            if highest > 1 { Some(Weights::new(vertices, highest, domain.sums)?) } else { None };
        Some(Self {
            degree: domain.degree(),
            vertices,
            is_tournament: layout.is_ordered,
            letters: letters(&layout, is_dense),
            weights,
            edges: edge_bounds(vertices, edges, layout.is_ordered),
            nogoods,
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
            is_connected: self.is_connected && vertex + 1 == self.vertices,
        })
    }
}

/// The greatest entry, if the whole set is wanted and its entries are simply any up to that.
fn uniform_bound(vectors: &Vectors) -> Option<u64> {
    let Vectors { group, domain, .. } = vectors;
    let highest = domain.largest_entry();
    let is_free = domain.values.iter().all(|own| own.low == 0 && own.list.is_none())
        && domain.contents.iter().all(|own| own.points.len() == domain.degree() && highest == 1)
        && domain.constraints.iter().all(|each| each.is_described());
    let is_whole = !vectors.is_filtered && !vectors.is_part() && vectors.bookmark.is_none();
    let is_plain = group.valued.is_none() && !domain.is_evidently_empty() && domain.sums.1 < 256;
    (is_free && is_whole && is_plain && highest > 0).then_some(highest)
}

/// Whether the graphs must be connected. `None` if that speaks of other vertices than the layout's.
fn connectedness(domain: &Domain, layout: &Layout) -> Option<bool> {
    let Some(connected) = &domain.connected else { return Some(false) };
    let is_star = |own: &Vec<usize>| {
        let holds_all =
            |vertex: &u16| own.iter().all(|&point| layout.tuple(point).contains(vertex));
        own.len() == layout.stars[0].len() && layout.tuple(own[0]).iter().any(holds_all)
    };
    (connected.stars.len() == layout.stars.len() && connected.stars.iter().all(is_star))
        .then_some(true)
}

fn ends(layout: &Layout, point: usize) -> (usize, usize) {
    let (tail, head) = (usize::from(layout.tuple(point)[0]), usize::from(layout.tuple(point)[1]));
    (tail.min(head), tail.max(head))
}

/// Whether the point is an arc to a later vertex.
fn is_rising(layout: &Layout, point: usize) -> bool {
    layout.is_ordered && layout.tuple(point).is_sorted()
}

fn letters(layout: &Layout, is_complement: bool) -> Vec<Vec<Letter>> {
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
        (highest == 1 && !layout.stars.iter().all(meets)).then_some(())?;
        all.extend(on_points(family, MOST_NOGOODS - all.len())?);
    }
    let forbids_both = |value: u8| {
        let is_it = |nogood: &nogoods::Nogood| {
            matches!(nogood[..], [(first, one), (second, other)] if (one, other) == (value, value)
                && ends(layout, first.into()) == ends(layout, second.into()))
        };
        all.iter().any(is_it)
    };
    (!layout.is_ordered || forbids_both(0) && forbids_both(1)).then_some(())?;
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
