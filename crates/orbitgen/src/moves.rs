//! Small random changes of one vector, which local search and the Markov chain both make.
//!
//! A move keeps the bounds, lists, contents and the sum. Conditions may be broken on the way, and the
//! *breach* measures by how much. Each move is as likely to be proposed as its reverse.

use crate::condition::family::Family;
use crate::condition::words::{Incidence, WordShape, incidences};
use crate::constraint::Constraint;
use crate::constraint::feature::Feature::{
    self, Bounds, Conditions, Connected, Contents, Lists, Properties, ValueSymmetry,
};
use crate::control::{poll_at, spend};
use crate::group::partition::colours;
use crate::problem::Problem;
use crate::random::Random;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const HANDLES: &[Feature] =
    &[Bounds, Lists, Contents, Conditions, Connected, Properties, ValueSymmetry];
/// With more values than these, half of the changes are by one.
const FEW_VALUES: u32 = 4;
const MOVE_WORK: u64 = 25;
const REPAIR_WORK: u64 = 100_000_000;

/// Up to four distinct points, each with its new entry.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    changes: [(usize, u32); 4],
    length: usize,
}

impl Move {
    fn new(changes: &[(usize, u32)]) -> Self {
        let mut own = Self { changes: [(0, 0); 4], length: changes.len() };
        own.changes[..changes.len()].copy_from_slice(changes);
        own
    }

    pub fn changes(&self) -> &[(usize, u32)] {
        &self.changes[..self.length]
    }
}

/// Points that are each in two bounded sums, as the pairs of a graph with given degrees are, or the
/// cells of a matrix with margins. A *switch* raises two corners of a rectangle and lowers the other two,
/// which keeps all those sums.
#[derive(Default)]
struct Rectangles {
    /// The two sums of each point, in both orders.
    ends: Vec<[usize; 2]>,
    points: FxHashMap<[usize; 2], usize>,
}

impl Rectangles {
    fn new(problem: &Problem, movable: &[usize]) -> Self {
        let sums =
            problem.domain.families().iter().filter(|own| own.shape.as_plain_sum().is_some());
        let (mut sums_of, mut own) = (vec![Vec::new(); problem.degree()], Self::default());
        // Where a point is in more sums, those that must have one value are meant.
        let is_equation =
            |family: &&Family| family.shape.as_plain_sum().is_some_and(|(low, high)| low == high);
        let has_equations = sums.clone().any(|family| is_equation(&family));
        let chosen = sums.filter(|family| !has_equations || is_equation(family));
        for (number, points) in chosen.flat_map(|family| &family.placements).enumerate() {
            points.iter().for_each(|&point| sums_of[usize::from(point)].push(number));
        }
        for &point in movable {
            if let [one, other] = sums_of[point][..]
                && !own.points.contains_key(&[one, other])
            {
                own.ends.extend([[one, other], [other, one]]);
                own.points.extend([([one, other], point), ([other, one], point)]);
            }
        }
        own
    }

    fn switch(&self, vector: &[u32], random: &mut Random) -> Option<Move> {
        let ([first, second], [third, fourth]) =
            (*random.pick(&self.ends), *random.pick(&self.ends));
        if first == third || second == fourth {
            return None;
        }
        let corner = |ends: [usize; 2], step: i32| {
            let point = *self.points.get(&ends)?;
            Some((point, vector[point].checked_add_signed(step)?))
        };
        let lowered = [corner([first, second], -1)?, corner([third, fourth], -1)?];
        Some(Move::new(&[
            lowered[0],
            lowered[1],
            corner([first, fourth], 1)?,
            corner([third, second], 1)?,
        ]))
    }
}

pub(crate) struct Moves<'a> {
    problem: &'a Problem,
    lows: Vec<u32>,
    highs: Vec<u32>,
    /// The points with several values; then those of them that are in no content.
    pub free: Vec<usize>,
    loose: Vec<usize>,
    /// The free points that are in the same contents, and each point's class.
    classes: Vec<Vec<usize>>,
    class_of: Vec<usize>,
    rectangles: Rectangles,
    /// With the weight of a unit of shortfall, and the number of the family's first condition.
    shapes: Vec<(WordShape, f64, usize)>,
    incidences: Vec<Vec<Incidence>>,
    /// The constraints that can only be asked about a whole vector.
    others: Vec<Arc<dyn Constraint>>,
}

#[derive(Clone)]
pub(crate) struct Point {
    pub vector: Vec<u32>,
    sum: u64,
    /// The value of each condition's polynomial.
    values: Vec<i128>,
    broken: usize,
    /// Once the other constraints hold, no move may break them.
    keeps_others: bool,
}

impl Point {
    pub fn is_solution(&self) -> bool {
        self.broken == 0 && self.keeps_others
    }
}

impl<'a> Moves<'a> {
    /// The error says why there are none. The problem must be finite.
    pub fn new(problem: &'a Problem) -> Result<Self, String> {
        if let Some(feature) = problem.features().iter().find(|each| !HANDLES.contains(each)) {
            return Err(format!("it does not handle {feature}"));
        }
        let (domain, degree) = (&problem.domain, problem.degree());
        let (mut shapes, mut first) = (Vec::new(), 0);
        for family in domain.families() {
            let shape = WordShape::of(family)
                .filter(|own| domain.largest_entry() <= own.polynomial.largest_entry);
            let shape = shape.ok_or("the values of a condition are too large")?;
            let greatest = shape.polynomial.terms.iter().map(|term| term.1.abs()).max();
            shapes.push((shape, 1.0 / greatest.unwrap_or(1) as f64, first));
            first += family.placements.len();
        }
        let (lows, highs) = domain.ends();
        let mut contents_of = vec![Vec::new(); degree];
        for (number, content) in domain.contents.iter().enumerate() {
            content.points.iter().for_each(|&point| contents_of[point].push(number));
        }
        let free = Vec::from_iter((0..degree).filter(|&point| lows[point] < highs[point]));
        let loose: Vec<usize> =
            free.iter().copied().filter(|&point| contents_of[point].is_empty()).collect();
        let (class_of, mut classes) = (colours(&contents_of), vec![Vec::new(); degree]);
        free.iter().for_each(|&point| classes[class_of[point]].push(point));
        let is_other =
            |each: &&Arc<dyn Constraint>| matches!(each.feature(), Connected | Properties);
        let others = domain.constraints.iter().filter(is_other).cloned().collect();
        let rectangles =
            Rectangles::new(problem, if domain.content_is_a_sum() { &free } else { &loose });
        let incidences = incidences(domain.families(), degree);
        Ok(Self {
            problem,
            lows,
            highs,
            free,
            loose,
            classes,
            class_of,
            rectangles,
            shapes,
            incidences,
            others,
        })
    }

    fn allows(&self, (point, value): (usize, u32)) -> bool {
        value <= self.highs[point] && self.problem.domain.values[point].contains(value.into())
    }

    /// A random vector with the contents and the least sum. `None` if the first try fails.
    pub fn random_start(&self, random: &mut Random) -> Option<Point> {
        let (domain, mut vector) = (&self.problem.domain, self.lows.clone());
        for content in &domain.contents {
            let mut points = content.points.clone();
            for (value, &count) in (0..).zip(&content.counts) {
                (0..count)
                    .for_each(|_| vector[points.swap_remove(random.below(points.len()))] = value);
            }
        }
        let mut needed =
            domain.sums.0.saturating_sub(vector.iter().map(|&own| u64::from(own)).sum());
        let mut open = self.loose.clone();
        while needed > 0 && !open.is_empty() {
            let place = random.below(open.len());
            let (point, share) = (open[place], (needed / open.len() as u64).max(1));
            let rise = share.min((self.highs[point] - vector[point]).into());
            (vector[point], needed) = (vector[point] + rise as u32, needed - rise);
            if vector[point] == self.highs[point] {
                open.swap_remove(place);
            }
        }
        let mut kept = domain
            .constraints
            .iter()
            .filter(|own| matches!(own.feature(), Bounds | Lists | Contents));
        let is_within = vector.iter().copied().enumerate().all(|own| self.allows(own));
        (is_within && kept.all(|own| own.holds(&vector))).then(|| self.start_at(vector))
    }

    /// The vector must have all that a move keeps.
    pub fn start_at(&self, vector: Vec<u32>) -> Point {
        let (mut values, mut broken) = (Vec::new(), 0);
        for (family, (shape, ..)) in self.problem.domain.families().iter().zip(&self.shapes) {
            for points in &family.placements {
                let value =
                    shape.polynomial.value(|variable| vector[usize::from(points[variable])]);
                broken += usize::from(shape.test.shortfall(value) > 0);
                values.push(value);
            }
        }
        let keeps_others = self.others.iter().all(|own| own.holds(&vector));
        Point {
            sum: vector.iter().map(|&own| u64::from(own)).sum(),
            vector,
            values,
            broken,
            keeps_others,
        }
    }

    fn other_value(&self, point: usize, old: u32, random: &mut Random) -> Option<u32> {
        let (low, high) = (self.lows[point], self.highs[point]);
        match &self.problem.domain.values[point].list {
            Some(list) => Some(*random.pick(list)),
            None if high - low == 1 => Some(low + high - old),
            None if high - low < FEW_VALUES || random.below(2) == 0 => {
                Some(low + random.below((high - low) as usize + 1) as u32)
            }
            None => old.checked_add_signed(*random.pick(&[-1, 1])),
        }
    }

    /// `None` for a move that changes nothing or is not allowed. There must be a free point.
    pub fn propose(&self, at: &Point, random: &mut Random) -> Option<Move> {
        spend(MOVE_WORK);
        let (sums, vector) = (self.problem.domain.sums, &at.vector);
        let proposed = if !self.rectangles.ends.is_empty() && random.below(4) > 0 {
            self.rectangles.switch(vector, random)?
        } else if self.loose.is_empty() || random.below(3) == 0 {
            let first = *random.pick(&self.free);
            let second = *random.pick(&self.classes[self.class_of[first]]);
            Move::new(&[(first, vector[second]), (second, vector[first])])
        } else {
            let first = *random.pick(&self.loose);
            let new = self.other_value(first, vector[first], random)?;
            let sum = at.sum + u64::from(new) - u64::from(vector[first]);
            if sums.0 < sums.1 && random.below(4) > 0 {
                Some(Move::new(&[(first, new)])).filter(|_| (sums.0..=sums.1).contains(&sum))?
            } else {
                // Another entry makes up for the change.
                let second = Some(*random.pick(&self.loose)).filter(|&second| second != first)?;
                let rest = (u64::from(vector[second]) + at.sum).checked_sub(sum)?;
                Move::new(&[(first, new), (second, rest.try_into().ok()?)])
            }
        };
        let is_valid =
            |&(point, new): &(usize, u32)| new != vector[point] && self.allows((point, new));
        proposed.changes().iter().all(is_valid).then_some(proposed)
    }

    /// A random point of a broken condition, if there is one and it has any.
    fn point_of_a_breach(&self, at: &Point, random: &mut Random) -> Option<usize> {
        let mut broken = Vec::new();
        for (family, (shape, _, first)) in self.problem.domain.families().iter().zip(&self.shapes) {
            let own = family.placements.iter().zip(&at.values[*first..]);
            broken.extend(
                own.filter(|(points, value)| {
                    !points.is_empty() && shape.test.shortfall(**value) > 0
                })
                .map(|own| own.0),
            );
        }
        let points = *(!broken.is_empty()).then(|| random.pick(&broken))?;
        Some((*random.pick(points)).into())
    }

    /// Heads for a solution, by swaps between entries of broken conditions. Blind moves seldom find the
    /// last few of those. These swaps are not as likely as their reverses, so they only serve as a start.
    pub fn repair(&self, at: &mut Point, random: &mut Random) {
        for step in 0..REPAIR_WORK / (at.values.len() as u64 + 100) {
            poll_at(step);
            let Some((first, second)) =
                self.point_of_a_breach(at, random).zip(self.point_of_a_breach(at, random))
            else {
                return;
            };
            let second = if random.below(4) == 0 { *random.pick(&self.free) } else { second };
            let changes = [(first, at.vector[second]), (second, at.vector[first])];
            let is_allowed = self.class_of[first] == self.class_of[second]
                && changes.iter().all(|&own| self.allows(own));
            if is_allowed && at.vector[first] != at.vector[second] {
                self.try_move(at, Move::new(&changes), random.halvings() / 8.0);
            }
        }
    }

    /// Returns by how much the breach has grown.
    fn set(&self, at: &mut Point, (point, new): (usize, u32)) -> f64 {
        let (families, mut growth, mut work) = (self.problem.domain.families(), 0.0, 0);
        for place in &self.incidences[point] {
            let (shape, weight, first) = &self.shapes[place.family as usize];
            let points = &families[place.family as usize].placements[place.placement as usize];
            let entry = |variable: usize| at.vector[usize::from(points[variable])];
            let change = shape.polynomial.change(place.variable.into(), new, entry);
            work += 2 * shape.polynomial.work_of_change(place.variable.into());
            if change != 0 {
                let value = &mut at.values[first + place.placement as usize];
                let (before, after) =
                    (shape.test.shortfall(*value), shape.test.shortfall(*value + change));
                *value += change;
                if before != after {
                    at.broken = at.broken + usize::from(after > 0) - usize::from(before > 0);
                    growth += weight * (after - before) as f64;
                }
            }
        }
        spend(work);
        at.sum = at.sum + u64::from(new) - u64::from(std::mem::replace(&mut at.vector[point], new));
        growth
    }

    /// Makes the move, unless the breach grows by more than `allowance` or another constraint breaks.
    pub fn try_move(&self, at: &mut Point, proposed: Move, allowance: f64) -> bool {
        let mut back = proposed;
        back.changes.iter_mut().for_each(|own| own.1 = at.vector[own.0]);
        let growth: f64 = proposed.changes().iter().map(|&own| self.set(at, own)).sum();
        if growth <= allowance {
            spend((self.others.len() * 10 * at.vector.len()) as u64);
            let keeps_others = self.others.iter().all(|own| own.holds(&at.vector));
            if keeps_others || !at.keeps_others {
                at.keeps_others = keeps_others;
                return true;
            }
        }
        back.changes().iter().for_each(|&own| _ = self.set(at, own));
        false
    }
}
