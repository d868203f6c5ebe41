//! What the SAT solver is told as it goes: forbidden parts, greater images, and whole vectors.
//!
//! It never finds a model. Each whole vector is refused, after the solutions among them are noted.

use super::rival::Rows;
use super::{Learning, Rivals};
use crate::canon::canonizer::Canonizer;
use crate::constraint::properties::partial::PartialGraph;
use crate::control::{poll, spend};
use crate::walk::tables::is_greatest_graph;
use batsat::{Lit, TheoryArg};
use std::collections::BTreeSet;
use std::sync::Arc;

/// The search for a greater image runs once in so many decisions, for so many steps, and on a whole
/// vector for so many. The benchmark `ramsey` set them, and the work of each thing.
const DECISIONS_BETWEEN_SEARCHES: u64 = 8;
const PARTIAL_STEPS: i64 = 2000;
const WHOLE_STEPS: i64 = 20_000;
const STEP_WORK: u64 = 40;
const LITERAL_WORK: u64 = 250;

pub(super) struct Theory {
    tree: Arc<Learning>,
    /// The literal that says that each place has a 1.
    pub ones: Vec<Lit>,
    /// They are false from the start, and pad every clause. batsat refuses an empty one, and takes
    /// a single literal as a new fact, without looking whether it was false from the start.
    never: [Lit; 2],
    values: Vec<Option<bool>>,
    graph: PartialGraph,
    rows: Rows,
    /// The places that have values, each with its position in the solver's trail.
    assigned: Vec<(usize, usize)>,
    /// How much of that trail has been seen, now and at the start of each level.
    seen: usize,
    levels: Vec<usize>,
    decisions: u64,
    /// Graphs have a test of their own.
    canonizer: Option<Canonizer>,
    /// Their clauses stay, so they are never found again.
    pub solutions: BTreeSet<Vec<u8>>,
}

impl Theory {
    pub fn new(tree: &Arc<Learning>, ones: Vec<Lit>, never: [Lit; 2]) -> Self {
        let properties = tree.problem.domain.properties.as_ref();
        Self {
            values: vec![None; ones.len()],
            graph: properties.map(|own| own.start.clone()).unwrap_or_default(),
            rows: Rows::new(if let Rivals::Graph { size, .. } = tree.rivals { size } else { 0 }),
            assigned: Vec::new(),
            seen: 0,
            levels: Vec::new(),
            decisions: 0,
            canonizer: matches!(tree.rivals, Rivals::Chain(_))
                .then(|| Canonizer::new(tree.problem.kernel, &tree.problem.group.chain)),
            solutions: BTreeSet::new(),
            tree: Arc::clone(tree),
            ones,
            never,
        }
    }

    fn toggle_rows(&mut self, place: usize, value: bool) {
        if let Rivals::Graph { ends, .. } = &self.tree.rivals {
            let ([first, second], rows) = (ends[place], &mut self.rows.known[usize::from(value)]);
            rows[first] ^= 1 << second;
            rows[second] ^= 1 << first;
        }
    }

    /// Says that these places cannot all keep their values.
    fn refuse(&self, places: impl IntoIterator<Item = usize>, solver: &mut TheoryArg<'_>) {
        let change = |place: usize| {
            if self.values[place] == Some(true) { !self.ones[place] } else { self.ones[place] }
        };
        let mut clause = Vec::from_iter(places.into_iter().map(change));
        clause.extend(self.never);
        solver.raise_conflict(&clause, true);
    }

    /// Takes in the new values. False if they complete a forbidden part.
    fn catch_up(&mut self, solver: &mut TheoryArg<'_>) -> bool {
        let tree = Arc::clone(&self.tree);
        while let Some(&literal) = solver.model().get(self.seen) {
            let (place, value) = (literal.var().idx() as usize, literal.sign());
            spend(LITERAL_WORK);
            if place < self.values.len() {
                if let Some(properties) = &tree.problem.domain.properties {
                    let pair = properties.ends[tree.points[place]];
                    if let Some(breach) = properties.learn(&mut self.graph, pair, value) {
                        self.graph.toggle(pair, value);
                        self.values[place] = Some(value);
                        self.refuse(
                            breach
                                .iter()
                                .filter_map(|ends| tree.places_of_pairs.get(ends).copied()),
                            solver,
                        );
                        self.values[place] = None;
                        return false;
                    }
                }
                self.values[place] = Some(value);
                self.toggle_rows(place, value);
                self.assigned.push((place, self.seen));
            }
            self.seen += 1;
        }
        true
    }

    fn is_greatest(&mut self, row: &[u32]) -> bool {
        match &mut self.canonizer {
            Some(canonizer) => canonizer.is_canonical(row),
            None => is_greatest_graph(self.tree.problem.kernel, &self.rows.known[1]),
        }
    }

    /// False if a greater image is found.
    fn may_be_greatest(&mut self, steps: i64, solver: &mut TheoryArg<'_>) -> bool {
        let mut budget = steps;
        let images = match &self.tree.rivals {
            Rivals::Chain(levels) => levels.rival(&self.values, &mut budget),
            Rivals::Graph { size, ends, places } => self.rows.rival(&mut budget).map(|vertices| {
                ends.iter()
                    .map(|&[first, second]| places[vertices[first] * size + vertices[second]])
                    .collect()
            }),
        };
        spend(STEP_WORK * (steps - budget) as u64);
        let Some(images) = images else { return true };
        let mut reasons = Vec::new();
        for (place, &image) in images.iter().enumerate().filter(|(place, image)| place != *image) {
            match (self.values[image], self.values[place]) {
                (Some(true), Some(false)) => {
                    self.refuse(reasons.into_iter().chain([image, place]), solver);
                    return false;
                }
                (Some(true), _) => reasons.push(image),
                (_, Some(false)) => reasons.push(place),
                _ => break,
            }
        }
        debug_assert!(false, "the element wins");
        true
    }
}

impl batsat::Theory for Theory {
    fn partial_check(&mut self, solver: &mut TheoryArg<'_>) {
        self.decisions += 1;
        if self.catch_up(solver) && self.decisions.is_multiple_of(DECISIONS_BETWEEN_SEARCHES) {
            poll();
            self.may_be_greatest(PARTIAL_STEPS, solver);
        }
    }

    fn final_check(&mut self, solver: &mut TheoryArg<'_>) {
        if !self.catch_up(solver) || !self.may_be_greatest(WHOLE_STEPS, solver) {
            return;
        }
        let row = Vec::from_iter(self.values.iter().map(|&value| u32::from(value == Some(true))));
        let vector = self.tree.restored(&row);
        if self.tree.is_solution(&vector) && self.is_greatest(&row) {
            self.solutions.insert(row.iter().map(|&entry| entry as u8).collect());
        }
        self.refuse(0..row.len(), solver);
    }

    fn create_level(&mut self) {
        self.levels.push(self.seen);
    }

    fn pop_levels(&mut self, count: usize) {
        let kept = self.levels.len() - count;
        self.seen = self.levels.get(kept).map_or(self.seen, |&seen| seen.min(self.seen));
        self.levels.truncate(kept);
        while let Some((place, _)) = self.assigned.pop_if(|(_, position)| *position >= self.seen) {
            let value = self.values[place].take() == Some(true);
            self.toggle_rows(place, value);
            if let Some(properties) = &self.tree.problem.domain.properties {
                self.graph.toggle(properties.ends[self.tree.points[place]], value);
            }
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, _: Lit) -> &[Lit] {
        unreachable!("it only raises conflicts")
    }
}
