//! 0/1 vectors by a SAT solver that learns from its dead ends, under any group.
//!
//! The conditions are its clauses. Properties and the group add more as it goes, whenever they are
//! broken. Whole vectors get the exact canonical test, so each orbit is found once. The pairs of a
//! graph are taken row by row, where the search for a greater image prunes best.
//!
//! A node is the values of the first `position` places, which the solver assumes. Its solutions are
//! sorted, so it does not matter when a node is split, nor what the solver had learnt before.

mod clauses;
mod rival;
mod theory;

use super::output::Output;
use super::stack::{Node, Stack};
use super::{Mode, Task, Tree, Walk};
use crate::constraint::feature::Feature;
use crate::control::{spend, spent, unmetered};
use crate::group::geometry::Shape;
use crate::perm::Perm;
use crate::problem::Problem;
use batsat::{Lit, Solver, SolverInterface, SolverOpts, lbool};
use clauses::Clauses;
use rival::Levels;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use theory::Theory;

const MOST_PLACES: usize = 2080;
/// The work of a walk's first round. It doubles up to the second figure, and then nodes are split.
const FIRST_ROUND: u64 = 2_000_000;
const LONGEST_ROUND: u64 = 16_000_000;
const CONFLICT_WORK: u64 = 3000;
/// The solver starts afresh when it has to remember this many solutions.
const MOST_SOLUTIONS: usize = 50_000;

enum Rivals {
    Chain(Levels),
    /// The ends of each place, and the place of each ordered pair.
    Graph {
        size: usize,
        ends: Vec<[usize; 2]>,
        places: Vec<usize>,
    },
}

pub(crate) struct Learning {
    problem: Arc<Problem>,
    /// The point at each place.
    points: Vec<usize>,
    /// For the pairs that properties speak of, in both orders.
    places_of_pairs: FxHashMap<[usize; 2], usize>,
    clauses: Clauses,
    rivals: Rivals,
}

/// How much a problem is like Ramsey's, where short reasons rule out nearly everything.
#[derive(PartialEq, Eq)]
pub(crate) enum Likeness {
    /// Nothing pulls against the forbidden parts, or there are none.
    Slight,
    /// Forbidden parts pull one way, and counts the other.
    Some,
    /// Forbidden parts pull both ways.
    Great,
}

impl Learning {
    /// The error says why it cannot serve.
    pub fn likeness(problem: &Problem) -> Result<Likeness, &'static str> {
        let (domain, degree) = (&problem.domain, problem.degree());
        if domain.is_evidently_empty()
            || problem.largest_entry() != 1
            || !(1..=MOST_PLACES).contains(&degree)
        {
            return Err("it needs at most 2080 entries, each 0 or 1");
        }
        let (mut limits, mut counts) = ([false; 2], domain.sums_matter);
        let mut size =
            if domain.sums_matter || !domain.contents.is_empty() { degree * degree } else { 0 };
        for family in domain.families() {
            if let Some(table) = clauses::table(family) {
                size += family.placements.len() * table.iter().map(Vec::len).sum::<usize>();
                for (value, limit) in (0..).zip(&mut limits) {
                    *limit |= table
                        .iter()
                        .any(|nogood| nogood.len() > 2 && nogood.iter().all(|own| own.1 == value));
                }
            } else {
                let weight = clauses::weight(&family.shape)
                    .ok_or("a condition has too great coefficients")?;
                size += family.placements.len() * 8 * weight * weight;
                counts = true;
            }
        }
        if size > clauses::MOST_LITERALS
            || degree > clauses::HEAVIEST && (domain.sums_matter || !domain.contents.is_empty())
        {
            return Err("the conditions would be too many clauses");
        }
        for property in domain.properties.iter().flat_map(|own| &own.all) {
            limits =
                [false, true].map(|value| limits[usize::from(value)] || property.limits(value));
        }
        Ok(match limits {
            [true, true] => Likeness::Great,
            [true, _] | [_, true] if counts => Likeness::Some,
            _ => Likeness::Slight,
        })
    }

    /// The vertices of a simple graph that it takes row by row.
    fn graph_size(problem: &Problem) -> Option<usize> {
        let proved = problem.group.graph_or_matrix()?;
        let size = proved.layout.stars.len();
        (matches!(proved.shape, Shape::Graph { is_directed: false }) && size <= 64).then_some(size)
    }

    /// Whether its vectors are the greatest, in lexicographic order.
    pub fn is_in_order(problem: &Problem) -> bool {
        Self::graph_size(problem).is_none()
    }

    pub fn new(problem: &Arc<Problem>) -> Self {
        let mut points = Vec::from_iter(0..problem.degree());
        let rivals = match Self::graph_size(problem).zip(problem.group.graph_or_matrix()) {
            Some((size, proved)) => {
                let pair =
                    |point: usize| [0, 1].map(|end| usize::from(proved.layout.tuple(point)[end]));
                points.sort_by_key(|&point| {
                    (pair(point).into_iter().min(), pair(point).into_iter().max())
                });
                let (ends, mut places) =
                    (Vec::from_iter(points.iter().map(|&point| pair(point))), vec![0; size * size]);
                for (place, &[first, second]) in ends.iter().enumerate() {
                    (places[first * size + second], places[second * size + first]) = (place, place);
                }
                Rivals::Graph { size, ends, places }
            }
            None => Rivals::Chain(Levels::new(&problem.group.chain)),
        };
        let places =
            Vec::from_iter(Perm::from_fn(points.len(), |at| points[at]).inverse().images());
        let clauses = Clauses::new(problem, &places).expect("its likeness has been judged");
        let pairs = problem.domain.properties.iter().flat_map(|own| own.ends.iter().zip(&places));
        let places_of_pairs = pairs
            .flat_map(|(&[one, other], &place)| [([one, other], place), ([other, one], place)])
            .collect();
        Self { problem: Arc::clone(problem), points, places_of_pairs, clauses, rivals }
    }

    fn restored<T: Copy + Default>(&self, row: &[T]) -> Vec<T> {
        let mut vector = vec![T::default(); row.len()];
        self.points.iter().zip(row).for_each(|(&point, &entry)| vector[point] = entry);
        vector
    }

    /// For a vector that satisfies the clauses and the properties.
    fn is_solution(&self, vector: &[u32]) -> bool {
        let is_seen_to = |feature| matches!(feature, Feature::Conditions | Feature::Properties);
        self.problem
            .domain
            .constraints
            .iter()
            .all(|own| is_seen_to(own.feature()) || own.holds(vector))
    }
}

impl Tree<u8> for Learning {
    fn root(&self) -> Task<u8> {
        Task { sums: (0, u64::MAX), stack: Stack::root(self.degree()) }
    }

    fn degree(&self) -> usize {
        self.points.len()
    }

    fn walk(self: Arc<Self>, _: Mode) -> Box<dyn Walk<u8>> {
        Box::new(LearningWalker { search: None, tree: self, round: FIRST_ROUND })
    }
}

/// Stops the solver once this thread has done so much work.
struct Deadline(u64);

impl batsat::Callbacks for Deadline {
    fn on_new_clause(&mut self, _: &[Lit], _: batsat::ClauseKind) {
        spend(CONFLICT_WORK);
    }

    fn stop(&self) -> bool {
        spent() >= self.0
    }
}

struct LearningWalker {
    tree: Arc<Learning>,
    search: Option<(Solver<Deadline>, Theory)>,
    round: u64,
}

fn start(tree: &Arc<Learning>) -> (Solver<Deadline>, Theory) {
    // Nearly every reason is of use in one corner only, so the solver keeps few, and moves on soon.
    // The benchmark `ramsey` set these.
    let options = SolverOpts {
        min_learnts_lim: 1000,
        learntsize_factor: 0.02,
        restart_first: 30,
        var_decay: 0.85,
        ..SolverOpts::default()
    };
    let mut solver = Solver::new(options, Deadline(0));
    let variables = Vec::from_iter((0..tree.clauses.variables + 2).map(|own| {
        // The greatest vectors begin with ones, so an entry is tried as 1 first.
        let first_try = if (own as usize) < tree.degree() { lbool::TRUE } else { lbool::UNDEF };
        Lit::new(solver.new_var(first_try, true), true)
    }));
    let (never, mut clause) =
        ([variables[variables.len() - 2], variables[variables.len() - 1]], Vec::new());
    never.iter().for_each(|&own| _ = solver.add_clause_reuse(&mut vec![!own]));
    for literals in tree.clauses.iter() {
        clause.clear();
        clause.extend(
            literals.iter().map(|&(own, value)| Lit::new(variables[own as usize].var(), value)),
        );
        clause.push(never[0]);
        solver.add_clause_reuse(&mut clause);
    }
    (solver, Theory::new(tree, variables[..tree.degree()].to_vec(), never))
}

impl LearningWalker {
    /// The solutions of the top node in increasing order, unless they take more than `work` to find.
    fn solve(&mut self, stack: &Stack<u8>, work: u64) -> Option<Vec<Vec<u8>>> {
        let top = stack.len() - 1;
        let prefix = &stack.row(top).as_flattened()[..stack.nodes[top].position.into()];
        let (solver, theory) = self.search.get_or_insert_with(|| unmetered(|| start(&self.tree)));
        let assume = |(&one, &value): (&Lit, &u8)| if value == 1 { one } else { !one };
        let assumptions = Vec::from_iter(theory.ones.iter().zip(prefix).map(assume));
        solver.cb_mut().0 = spent() + work;
        let is_done = solver.solve_limited_th(theory, &assumptions) == lbool::FALSE;
        let own =
            theory.solutions.range(prefix.to_vec()..).take_while(|row| row.starts_with(prefix));
        let found = is_done.then(|| own.cloned().collect());
        self.search.take_if(|(_, theory)| theory.solutions.len() > MOST_SOLUTIONS);
        found
    }

    fn split(&self, stack: &mut Stack<u8>) {
        let top = stack.len() - 1;
        let (mut row, length) = (stack.row(top).to_vec(), usize::from(stack.nodes[top].position));
        if length < self.tree.degree() {
            stack.truncate(top);
            for value in [0, 1] {
                row.as_flattened_mut()[length] = value;
                stack.push(Node::open(1, length + 1), &row);
            }
        }
    }
}

impl Walk<u8> for LearningWalker {
    fn advance(&mut self, Task { stack, .. }: &mut Task<u8>, output: &mut Output<u8>) {
        match self.solve(stack, self.round) {
            Some(found) => {
                stack.truncate(stack.len() - 1);
                for row in found.iter().rev() {
                    output.claim(1).0[..row.len()].copy_from_slice(&self.tree.restored(row));
                }
            }
            None if self.round < LONGEST_ROUND => self.round *= 2,
            None => self.split(stack),
        }
    }

    /// A node that is soon found to be empty is dropped, and one that is soon solved stays whole.
    fn refine(&mut self, Task { stack, .. }: &mut Task<u8>) -> bool {
        let is_whole = usize::from(stack.nodes[stack.len() - 1].position) == self.tree.degree();
        match self.solve(stack, FIRST_ROUND / 16) {
            Some(found) if found.is_empty() => stack.truncate(stack.len() - 1),
            Some(found) if found.len() == 1 => return false,
            _ if is_whole => return false,
            _ => self.split(stack),
        }
        true
    }
}
