//! Least degrees for a large sum, from the same question on one vertex fewer.
//!
//! Suppose that no solution keeps a sum of s − d + 1 when a vertex is deleted. Then in a solution
//! with a sum of s or more, every vertex has a degree of at least d. That is what makes extremal graph
//! problems tractable. The same holds for the rows and columns of a matrix. The best graphs also
//! tend to be a best smaller one with a vertex added, so that is tried first.
//!
//! What is left of a solution satisfies the conditions that do not speak of the vertex, the upper bounds
//! on increasing polynomials without their lost terms, and all properties.

use crate::condition::implied::NO_SUMS;
use crate::condition::{Condition, Test};
use crate::constraint::asked::Constraints;
use crate::control::{Control, metered};
use crate::error::{Error, Result};
use crate::group::geometry::{Proved, Shape};
use crate::group::{Group, families};
use crate::problem::Problem;
use crate::run::vectors::Vectors;
use crate::strategy::Strategy;
use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

/// A problem on fewer points is walked at once.
const FEWEST_POINTS: usize = 36;
/// Of a condition's images, so many different ways to meet the deleted vertex are kept.
const MOST_REMAINDERS: usize = 64;

const EXTENSION_WORK: u64 = 20_000_000;

/// The vertices of a graph, or the rows or the columns of a matrix.
struct Side {
    stars: Vec<Vec<usize>>,
    /// The group without the last of them, and the sizes that it has.
    smaller: Group,
    sizes: [usize; 2],
    /// Where each point is in that, unless it is deleted.
    places: Vec<Option<usize>>,
}

/// For each size, what is known of the sums that a solution keeps on so many vertices.
#[derive(Default)]
pub(super) struct Deletion(FxHashMap<[usize; 2], Known>);

struct Known {
    best: Option<Vec<u32>>,
    /// No part of a solution has this sum or a greater one.
    unreached: u64,
}

fn sides(proved: &Proved, degree: usize) -> Result<Vec<Side>> {
    let (layout, vertices) = (&proved.layout, proved.layout.stars.len());
    match &proved.shape {
        Shape::Graph { is_directed: false } => {
            let place = |point: usize| {
                let [one, other] = [0, 1].map(|end| usize::from(layout.tuple(point)[end]));
                let (earlier, later) = (one.min(other), one.max(other));
                (later + 1 < vertices).then(|| later * (later - 1) / 2 + earlier)
            };
            Ok(vec![Side {
                stars: layout
                    .stars
                    .iter()
                    .map(|star| star.iter().map(|&point| point.into()).collect())
                    .collect(),
                smaller: families::hypergraphs(vertices - 1, 2)?,
                sizes: [vertices - 1, 0],
                places: (0..degree).map(place).collect(),
            }])
        }
        Shape::Matrix { cells, columns } if (3..=degree / 3).contains(columns) => {
            let (rows, columns) = (degree / columns, *columns);
            let side = |stars, sizes: [usize; 2]| {
                let mut places = vec![None; degree];
                for place in 0..sizes[0] * sizes[1] {
                    places[cells[place / sizes[1] * columns + place % sizes[1]]] = Some(place);
                }
                Ok(Side { stars, smaller: families::matrices(sizes[0], sizes[1])?, sizes, places })
            };
            let column = |first: usize| cells[first..].iter().step_by(columns).copied().collect();
            let by_rows =
                side(cells.chunks(columns).map(<[usize]>::to_vec).collect(), [rows - 1, columns]);
            [by_rows, side((0..columns).map(column).collect(), [rows, columns - 1])]
                .into_iter()
                .collect()
        }
        _ => Ok(Vec::new()),
    }
}

/// What a condition says of the points that have a place.
fn remainder(condition: &Condition, place: impl Fn(usize) -> Option<usize>) -> Option<Condition> {
    let mut terms = condition.terms.clone();
    terms.retain(|term| term.0.iter().all(|own| place(own.0.into()).is_some()));
    let all_are =
        |is_positive: bool| condition.terms.iter().all(|term| term.1.is_positive() == is_positive);
    let test = match &condition.test {
        test if terms.len() == condition.terms.len() => test.clone(),
        Test::Within(_, high @ Some(_)) if all_are(true) => Test::Within(None, high.clone()),
        Test::Within(low @ Some(_), _) if all_are(false) => Test::Within(low.clone(), None),
        _ => return None,
    };
    let own = Condition { terms, test };
    (!own.terms.is_empty()).then(|| own.renamed(|variable| place(variable).unwrap_or(0)))
}

/// `None` if nothing would be left of the constraints.
fn smaller(problem: &Problem, side: &Side) -> Result<Option<Problem>> {
    let mut asked = Constraints::new().max_part(problem.largest_entry());
    for family in problem.domain.families() {
        let mut ways = FxHashSet::default();
        for points in &family.placements {
            let place = |variable: usize| side.places[usize::from(points[variable])];
            let kept = Vec::from_iter((0..points.len()).map(|variable| place(variable).is_some()));
            let is_whole = !kept.contains(&false);
            if (is_whole || ways.len() < MOST_REMAINDERS) && ways.insert(kept) {
                asked.stated.extend(remainder(&family.shape, place));
            }
        }
    }
    if let Some(properties) = problem
        .domain
        .properties
        .as_ref()
        .filter(|own| own.vertices.stars.len() == side.stars.len())
    {
        asked.forbidden.extend(properties.asked.iter().filter(|_| side.sizes[1] == 0).cloned());
    }
    if asked.stated.is_empty() && asked.forbidden.is_empty() {
        return Ok(None);
    }
    match problem.reduced(&side.smaller, &asked) {
        Err(Error::Limit(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// A solution that has `known` as its smaller part, if there is one.
fn extension(
    problem: &Problem,
    side: &Side,
    known: &[u32],
    control: &Control,
) -> Result<Option<Vec<u32>>> {
    let entries = Vec::from_iter(side.places.iter().map(|place| place.map(|own| known[own])));
    let domain = problem.domain.with_entries(&entries);
    if !domain.own_tests.is_empty() || domain.values.iter().any(|own| own.low > own.high) {
        return Ok(None);
    }
    let group = families::trivial(problem.degree())?;
    let mut vectors = Vectors::whole(Problem { group, domain, ..problem.clone() });
    vectors.method = Some("solver".into());
    let control = control.clone().with_threads(1);
    Ok(metered(EXTENSION_WORK, || vectors.first(&control)).transpose()?.flatten())
}

impl Deletion {
    /// The same problem, with the least degrees that its least sum implies. Also a solution, if the
    /// best that is known on one vertex fewer can be extended to one. With `wants_one`, that ends the work.
    pub fn tightened(
        &mut self,
        problem: Problem,
        wants_one: bool,
        control: &Control,
    ) -> Result<(Problem, Option<Vec<u32>>)> {
        let domain = &problem.domain;
        let applies =
            !problem.is_filtered && problem.group.alphabet().is_none() && domain.needs_solver();
        let is_chosen = applies && Strategy::Deletion.is_chosen(problem.degree() >= FEWEST_POINTS);
        let Some(proved) =
            problem.group.graph_or_matrix().filter(|_| is_chosen && problem.degree() > 6)
        else {
            return Ok((problem, None));
        };
        let (least_sum, mut conditions, mut found) = (domain.sums.0, Vec::new(), None);
        for side in sides(proved, problem.degree())? {
            let Some(smaller) = smaller(&problem, &side)? else { continue };
            Strategy::Deletion.ran();
            let mean =
                u128::from(least_sum) * side.stars[0].len() as u128 / problem.degree() as u128;
            let mut degree = (mean as u64 + 1).min(least_sum);
            loop {
                if let Some(known) = self.0.get(&side.sizes).and_then(|own| own.best.as_ref()) {
                    degree = degree.min(least_sum.saturating_sub(sum_of(known)));
                    found = if found.is_some() {
                        found
                    } else {
                        extension(&problem, &side, known, control)?
                    };
                }
                let is_enough = degree == 0 || found.is_some() && wants_one;
                if is_enough
                    || !self.reaches(&smaller, side.sizes, least_sum - degree + 1, control)?
                {
                    break;
                }
            }
            if found.is_some() && wants_one {
                return Ok((problem, found));
            }
            // Deleting a vertex of least degree loses at most the mean.
            if u128::from(degree) > mean {
                return Ok((problem.with_sums(NO_SUMS), None));
            }
            let test = Test::Within(Some(degree.into()), None);
            let at_least =
                |star: &Vec<usize>| Condition::new(Condition::sum_of(star, 0).terms, test.clone());
            conditions.extend(side.stars.iter().filter(|_| degree > 0).map(at_least));
        }
        if conditions.is_empty() {
            return Ok((problem, found));
        }
        Ok((Problem { domain: domain.with_conditions(&conditions), ..problem }, found))
    }

    /// Whether the smaller problem has a vector with this sum, which is above any that is known.
    fn reaches(
        &mut self,
        smaller: &Problem,
        sizes: [usize; 2],
        sum: u64,
        control: &Control,
    ) -> Result<bool> {
        let (least, greatest) = smaller.domain.sums;
        let unreached =
            self.0.entry(sizes).or_insert(Known { best: None, unreached: u64::MAX }).unreached;
        if sum >= unreached || sum.max(least) > greatest {
            return Ok(false);
        }
        let large = smaller.with_sums((sum.max(least), greatest));
        let first = match self.tightened(large, true, control)? {
            (_, Some(vector)) => Some(vector),
            (large, None) if large.domain.is_evidently_empty() => None,
            (large, None) => Vectors::whole(large).first(control)?,
        };
        let (known, is_reached) =
            (self.0.get_mut(&sizes).expect("it was entered above"), first.is_some());
        match first {
            Some(vector) => known.best = Some(vector),
            None => known.unreached = sum,
        }
        Ok(is_reached)
    }
}

fn sum_of(vector: &[u32]) -> u64 {
    vector.iter().map(|&entry| u64::from(entry)).sum()
}
