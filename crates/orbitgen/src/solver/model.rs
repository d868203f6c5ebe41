//! Choosing a propagator for each condition, by its shape.

use super::Check;
use super::exact::Exact;
use super::lex::{Comparison, Lex};
use super::margins::Margins;
use super::nogoods::{self, Nogoods};
use super::packing::Packing;
use super::store::{CELLS_PER_ENTRY, Store};
use super::sums::{self, Sums};
use crate::condition::family::Family;
use crate::condition::{Condition, Test};
use crate::control::poll_at;
use crate::strategy::Strategy;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Bounds on a sum also narrow entries far ahead, so nogoods replace them only if they are this few.
const NOGOODS_FOR_A_SUM: usize = 2;
const NOGOODS_FOR_THE_REST: usize = 64;

type Table = Option<Arc<[nogoods::Nogood]>>;

pub(crate) struct Model {
    /// The store at the start.
    pub(super) cells: Vec<i64>,
    /// The position of each point in the order of filling.
    positions: Vec<usize>,
    pub(super) sums: Sums,
    pub(super) lex: Lex,
    pub(super) nogoods: Nogoods,
    checks: Vec<Arc<dyn Check>>,
    pub(super) checks_at: Vec<Vec<Arc<dyn Check>>>,
    pub(super) reviews: Vec<Arc<dyn Check>>,
    /// The cell of the sum's slack below its upper bound, if the sum is watched.
    pub spare_sum: Option<usize>,
    /// The cell of its lower bound.
    least_sum: usize,
    is_void: bool,
}

/// A model that still takes propagators.
pub(crate) struct Builder {
    pub model: Model,
    nogoods: Vec<nogoods::Nogood>,
    tables: FxHashMap<(Condition, Vec<(u64, u64)>), Table>,
    plain_sums: Vec<(Vec<usize>, (u64, u64))>,
}

impl Model {
    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn start(&self, store: &mut Store, sums: (u64, u64)) -> bool {
        self.lex.wake_all(store);
        store.set(self.least_sum, sums.0.min(i64::MAX as u64) as i64);
        !self.is_void
            && self.sums.start(store, self.spare_sum.map(|_| sums))
            && self.nogoods.start(self, store)
            && self.checks.iter().all(|check| check.start(self, store))
    }
}

impl Builder {
    /// `points` is the order of filling, and `ranges` has the bounds in that order.
    pub fn new(points: &[usize], ranges: &[(u32, u32)], watches_sum: bool) -> Self {
        let mut positions = vec![0; points.len()];
        points.iter().enumerate().for_each(|(position, &point)| positions[point] = position);
        // One more entry, always 0, stands in where a term has no second factor.
        let entries = ranges.iter().chain([&(0, 0)]);
        let mut cells: Vec<i64> =
            entries.flat_map(|&(low, high)| [low.into(), high.into(), 0]).collect();
        let mut sums = Sums::new(points.len());
        let spare_sum = watches_sum.then(|| sums.add_total(&mut cells));
        cells.push(0);
        let model = Model {
            least_sum: cells.len() - 1,
            cells,
            positions,
            sums,
            lex: Lex::new(points.len()),
            nogoods: Nogoods::default(),
            checks: Vec::new(),
            checks_at: vec![Vec::new(); points.len()],
            reviews: Vec::new(),
            spare_sum,
            is_void: ranges.iter().any(|(low, high)| low > high),
        };
        Self { model, nogoods: Vec::new(), tables: FxHashMap::default(), plain_sums: Vec::new() }
    }

    pub fn position(&self, point: usize) -> usize {
        self.model.positions[point]
    }

    fn range(&self, position: usize) -> (u64, u64) {
        let cells = &self.model.cells[CELLS_PER_ENTRY * position..];
        (cells[0] as u64, cells[1] as u64)
    }

    /// Returns the first of some new cells.
    pub fn add_cells(&mut self, values: impl IntoIterator<Item = i64>) -> usize {
        let first = self.model.cells.len();
        self.model.cells.extend(values);
        first
    }

    pub fn watch(&mut self, check: &Arc<dyn Check>, positions: impl IntoIterator<Item = usize>) {
        self.model.checks.push(Arc::clone(check));
        positions.into_iter().for_each(|each| self.model.checks_at[each].push(Arc::clone(check)));
    }

    pub fn add_review(&mut self, check: Arc<dyn Check>) {
        self.model.reviews.push(check);
    }

    /// At the first of these comparisons that is no tie, the vector's own entry is the greater.
    pub fn add_lex(&mut self, pairs: Vec<Comparison>) {
        self.model.lex.add(&mut self.model.cells, pairs);
    }

    pub fn add_family(&mut self, family: &Family) {
        let place = |points: &[u16]| {
            Vec::from_iter(points.iter().map(|&point| self.position(point.into())))
        };
        let placements: Vec<Vec<usize>> =
            family.placements.iter().map(|points| place(points)).collect();
        let hull = |variable: usize| {
            let ranges = placements.iter().map(|positions| self.range(positions[variable]));
            ranges.fold((u64::MAX, 0), |(low, high), range| (range.0.min(low), range.1.max(high)))
        };
        let ranges: Vec<(u64, u64)> = (0..placements[0].len()).map(hull).collect();
        let shape = family.shape.without_powers(|variable| ranges[variable].1 <= 1);
        match shape.verdict(|variable| ranges[variable]) {
            _ if self.model.is_void => {}
            Some(holds) => self.model.is_void = !holds,
            None => self.add_shape(shape, ranges, placements),
        }
    }

    fn add_shape(
        &mut self,
        shape: Condition,
        ranges: Vec<(u64, u64)>,
        placements: Vec<Vec<usize>>,
    ) {
        let plan = sums::Plan::of(&shape, &ranges).filter(|_| Strategy::Sums.is_chosen(true));
        let is_sum = matches!(shape.test, Test::Within(..))
            && shape.terms.iter().all(|term| term.0.len() <= 2);
        let most = if is_sum { NOGOODS_FOR_A_SUM } else { NOGOODS_FOR_THE_REST };
        let table = self.tables.entry((shape.clone(), ranges));
        let table =
            table.or_insert_with_key(|(shape, ranges)| nogoods::table(shape, ranges, most)).clone();
        let shape = Arc::new(shape);
        for (positions, step) in placements.into_iter().zip(0..) {
            poll_at(step);
            if let Some(table) = &table {
                self.nogoods.extend(table.iter().map(|nogood| nogoods::placed(nogood, &positions)));
            } else if let Some(plan) = &plan {
                self.model.sums.add(&mut self.model.cells, plan, &positions);
                let own =
                    || shape.variables().into_iter().map(|variable| positions[variable]).collect();
                self.plain_sums.extend(shape.as_plain_sum().map(|bounds| (own(), bounds)));
            } else {
                let check: Arc<dyn Check> = Arc::new(Exact::new(&shape, &positions));
                self.watch(&check, positions);
            }
        }
    }

    pub fn finish(mut self) -> Model {
        if let Some(margins) = Margins::new(&self.plain_sums, self.model.len()) {
            self.add_review(Arc::new(margins));
        }
        let (length, least_sum) = (self.model.len(), self.model.least_sum);
        if self.model.spare_sum.is_some()
            && (0..length).all(|position| self.range(position).1 <= 1)
            && let Some(packing) = Packing::new(length, least_sum, &self.nogoods, &self.plain_sums)
        {
            self.add_review(Arc::new(packing));
        }
        self.model.nogoods = Nogoods::new(self.nogoods, self.model.len(), &mut self.model.cells);
        self.model
    }
}
