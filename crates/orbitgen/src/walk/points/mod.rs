//! Vectors in any form under any group, a unit at a time (McKay, *Isomorph-free exhaustive generation*).
//!
//! ```text
//! at a vector: for one point of each orbit of its stabiliser, where the caps leave room
//!     raise that entry by one
//!     keep the son if a rule that the group respects would lower an entry in that point's orbit
//! ```
//!
//! The rule takes the point of the greatest colour, and a canonical form only breaks ties. Colours
//! also show that most stabilisers do not matter. A node is a vector, and `position` is its sum.

mod caps;
mod connection;
mod state;

use super::output::Output;
use super::stack::{Node, Stack};
use super::{Mode, Task, Tree, Walk};
use crate::canon::any::AnyForm;
use crate::constraint::feature::Feature;
use crate::constraint::values::Values;
use crate::control::{poll, spend, unmetered};
use crate::group::partition::Partition;
use crate::perm::Perm;
use crate::problem::Problem;
use crate::search::clique::MOST_VERTICES;
use crate::search::image::Symmetries;
use crate::strategy::Strategy;
use caps::Caps;
use connection::Connection;
use state::State;
use std::sync::Arc;

const MOST_UNITS: u64 = 4096;
/// The search for a clique may colour this many vertices. The benchmark `classify` set it.
const CLIQUE_BUDGET: u64 = 30_000;
/// With fewer units to go, the walk itself is as quick as that search.
const FEWEST_FOR_A_CLIQUE: u64 = 4;
/// The work of a canonical form, beyond what its search tells of, for each point.
const FORM_WORK: u64 = 40;

pub(crate) struct Augmentation {
    problem: Arc<Problem>,
    caps: Arc<Caps>,
    connection: Option<Connection>,
    form: AnyForm,
}

impl Augmentation {
    pub fn check(problem: &Problem) -> Result<(), &'static str> {
        let domain = &problem.domain;
        if domain.is_evidently_empty() || problem.degree() == 0 {
            return Err("the set is plainly empty, or has no entries");
        }
        if domain.base_sum() > 0 || !problem.has_bytes() || domain.sums.1 > MOST_UNITS {
            return Err("it needs entries from 0 to below 256, and a sum of at most 4096");
        }
        Ok(())
    }

    /// Whether anything keeps its tree small.
    pub fn can_prune(problem: &Problem) -> bool {
        // The way to a dense vector leads through all the half-full ones.
        let room: u64 = problem.domain.ends().1.into_iter().map(u64::from).sum();
        if 2 * problem.domain.sums.0 > room {
            return false;
        }
        problem.domain.connected.is_some()
            || problem.domain.properties.iter().flat_map(|own| &own.all).any(|own| own.limits(true))
            || Caps::can_prune(problem)
    }

    pub fn new(problem: &Arc<Problem>) -> Self {
        let connected = problem.domain.connected.as_ref();
        let stars = match (connected, problem.group.graph_or_matrix()) {
            (Some(connected), _) => connected.stars.clone(),
            (None, Some(proved)) => {
                let star = |own: &Vec<u16>| own.iter().map(|&point| point.into()).collect();
                proved.layout.stars.iter().map(star).collect()
            }
            (None, None) => Vec::new(),
        };
        Self {
            caps: Arc::new(Caps::new(problem, &stars)),
            connection: connected.and_then(|own| Connection::new(&own.ends, own.stars.len())),
            form: AnyForm::new(problem.kernel, &problem.group),
            problem: Arc::clone(problem),
        }
    }
}

impl Tree<u8> for Augmentation {
    fn root(&self) -> Task<u8> {
        Task { sums: (0, u64::MAX), stack: Stack::root(self.problem.degree()) }
    }

    fn degree(&self) -> usize {
        self.problem.degree()
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        let (state, form) = (State::new(&self.caps), unmetered(|| self.form.clone()));
        Box::new(PointsWalker { tree: self, state, form })
    }
}

struct PointsWalker {
    tree: Arc<Augmentation>,
    state: State,
    form: AnyForm,
}

impl Walk<u8> for PointsWalker {
    fn advance(&mut self, task: &mut Task<u8>, output: &mut Output<u8>) {
        self.refine(task);
        let stack = &mut task.stack;
        while stack.nodes.last().is_some_and(|node| node.is_final) {
            output.push(stack.row(stack.len() - 1));
            stack.truncate(stack.len() - 1);
        }
    }

    fn refine(&mut self, Task { stack, .. }: &mut Task<u8>) -> bool {
        let top = stack.len() - 1;
        if stack.nodes[top].is_final {
            return false;
        }
        let (sum, degree) = (stack.nodes[top].sum, self.tree.degree());
        for (point, &entry) in stack.row(top).as_flattened()[..degree].iter().enumerate() {
            if self.state.vector[point] != u32::from(entry) {
                self.state.set(point, entry.into());
            }
        }
        stack.truncate(top);
        let is_last = sum + 1 == self.tree.problem.domain.sums.1;
        for point in self.sons(sum).into_iter().rev() {
            self.state.set(point, self.state.vector[point] + 1);
            if !is_last || self.is_solution(sum + 1) {
                let node = Node { is_final: is_last, ..Node::open(sum + 1, sum as usize + 1) };
                stack.push_entries(node, &self.state.vector);
            }
            self.state.set(point, self.state.vector[point] - 1);
        }
        if self.is_solution(sum) {
            let node = Node { is_final: true, ..Node::open(sum, sum as usize) };
            stack.push_entries(node, &self.state.vector);
        }
        true
    }
}

impl PointsWalker {
    fn is_solution(&self, sum: u64) -> bool {
        let (problem, vector) = (&*self.tree.problem, &self.state.vector);
        if sum < problem.domain.sums.0 || !self.state.meets_demands() {
            return false;
        }
        let is_seen_to = |feature| matches!(feature, Feature::Bounds | Feature::Conditions);
        let mut others = problem.domain.constraints.iter().filter(|own| !is_seen_to(own.feature()));
        others.all(|own| own.holds(vector))
            && self.tree.caps.inexact.iter().all(|&number| {
                let family = &problem.domain.families()[number];
                spend(20 * (family.placements.len() * family.shape.terms.len()) as u64);
                family.holds(vector)
            })
    }

    /// The points that can be raised, unless it is plain that no solution lies above.
    fn open_points(&self, sum: u64) -> Vec<usize> {
        let (domain, state) = (&self.tree.problem.domain, &self.state);
        let (spare, needed) = (domain.sums.1 - sum, domain.sums.0.saturating_sub(sum));
        let room = |(point, values): (usize, &Values)| {
            state.room(point, (values.high - u64::from(state.vector[point])).min(spare) as u32)
        };
        let mut rooms = Vec::from_iter(domain.values.iter().enumerate().map(room));
        spend(self.tree.caps.of_point.iter().map(|own| 2 + own.len() as u64).sum());
        self.close_forbidden(&mut rooms);
        let mut points = Vec::from_iter((0..rooms.len()).filter(|&point| rooms[point] > 0));
        let reach: u64 = rooms.iter().map(|&room| u64::from(room)).sum();
        if reach < needed || !state.can_meet_demands(&rooms) {
            return Vec::new();
        }
        if reach == points.len() as u64
            && points.len() <= MOST_VERTICES
            && Strategy::Cliques.is_chosen(needed >= FEWEST_FOR_A_CLIQUE)
            && let Some(graph) = state.compatibility(&points)
        {
            Strategy::Cliques.ran();
            if graph.has_clique(needed as usize, CLIQUE_BUDGET) == Some(false) {
                return Vec::new();
            }
        }
        if let Some(connection) = &self.tree.connection {
            connection.restrict(state, spare, &mut points);
        }
        points
    }

    /// Leaves no room for an edge that would complete a forbidden part.
    fn close_forbidden(&self, rooms: &mut [u32]) {
        let Some(properties) = &self.tree.problem.domain.properties else { return };
        let mut graph = properties.start.clone();
        self.state.support.iter().for_each(|&point| graph.toggle(properties.ends[point], true));
        for (point, room) in rooms.iter_mut().enumerate().filter(|(_, room)| **room > 0) {
            if self.state.vector[point] == 0 {
                if properties.learn(&mut graph, properties.ends[point], true).is_some() {
                    *room = 0;
                }
                graph.toggle(properties.ends[point], true);
            }
        }
    }

    /// The points to raise, in increasing order. Each is the least of its orbit.
    fn sons(&mut self, sum: u64) -> Vec<usize> {
        let mut points = self.open_points(sum);
        let all_colours = self.state.fine_colours(&points);
        let colour =
            |own: &[usize], point: usize| all_colours[own.partition_point(|&other| other < point)];
        let all = points.clone();
        // Where many points look alike, the stabiliser is likely to spare most of the tests.
        let is_symmetric = 2 * distinct(all_colours.clone()) <= points.len() && !points.is_empty();
        if is_symmetric {
            self.keep_least_of_orbits(&mut points);
        }
        points.retain(|&point| {
            poll();
            self.state.set(point, self.state.vector[point] + 1);
            let is_kept = self.would_lower(point);
            self.state.set(point, self.state.vector[point] - 1);
            is_kept
        });
        if !is_symmetric
            && distinct(points.iter().map(|&point| colour(&all, point)).collect()) < points.len()
        {
            self.keep_least_of_orbits(&mut points);
        }
        points
    }

    /// The element that gives the vector its form, and the orbits of its stabiliser.
    fn solve(&mut self) -> (Perm, Partition) {
        let (mut found, degree) = (Symmetries::default(), self.tree.degree());
        let witness = self.form.solve(&self.state.vector, Some(&mut found));
        spend(FORM_WORK * degree as u64);
        (witness, Partition::orbits(degree, &found.generators))
    }

    fn keep_least_of_orbits(&mut self, points: &mut Vec<usize>) {
        let mut orbits = self.solve().1;
        points.retain(|&point| orbits.least(point) == point);
    }

    /// Whether the rule takes its unit from the orbit of `point`.
    fn would_lower(&mut self, point: usize) -> bool {
        let mut tied = match &self.tree.connection {
            Some(connection) => connection.removable(&self.state),
            None => self.state.support.clone(),
        };
        spend((tied.len() * (2 + self.tree.caps.of_point[point].len())) as u64);
        let rough = Vec::from_iter(tied.iter().map(|&own| self.state.rough_colour(own)));
        if let Some(verdict) = keep_greatest(&mut tied, &rough, point) {
            return verdict;
        }
        let fine = self.state.fine_colours(&tied);
        if let Some(verdict) = keep_greatest(&mut tied, &fine, point) {
            return verdict;
        }
        let (witness, mut orbits) = self.solve();
        let chosen = tied.into_iter().min_by_key(|&own| witness.at(own)).unwrap_or(point);
        orbits.least(chosen) == orbits.least(point)
    }
}

fn distinct(mut colours: Vec<u64>) -> usize {
    colours.sort_unstable();
    colours.dedup();
    colours.len()
}

/// Keeps the points of the greatest colour. Says whether the rule takes `point`, if that settles it.
fn keep_greatest(tied: &mut Vec<usize>, colours: &[u64], point: usize) -> Option<bool> {
    let (greatest, mut colours) = (colours.iter().max(), colours.iter());
    tied.retain(|_| colours.next() == greatest);
    match tied[..] {
        _ if !tied.contains(&point) => Some(false),
        [_] => Some(true),
        _ => None,
    }
}
