//! Problems with as many orbits, for which Pólya's series is shorter.

use super::complement::Complement;
use super::restated;
use crate::error::Result;
use crate::group::Group;
use crate::group::chain::symmetric_generators;
use crate::problem::Problem;
use crate::strategy::Strategy;

/// Fewer vertices than this have so few cycle types that nothing is gained.
const MANY_VERTICES: usize = 20;

/// The problem must be one that Pólya's theorem counts.
pub(crate) fn with_shorter_series(problem: &Problem) -> Result<Problem> {
    let mut problem = problem.clone();
    if problem.domain.is_evidently_empty() || !problem.domain.contents.is_empty() {
        return Ok(problem);
    }
    if let Some(complement) = Complement::of(&problem)
        && problem.domain.sums_matter
        && complement.is_smaller(&problem)
        && Strategy::ShortSeries.is_chosen(true)
    {
        Strategy::ShortSeries.ran();
        problem = complement.problem(&problem)?;
    }
    Ok(on_fewer_vertices(&problem)?.unwrap_or(problem))
}

/// A hypergraph with few edges touches few vertices, which may as well be the first ones.
fn on_fewer_vertices(problem: &Problem) -> Result<Option<Problem>> {
    let (domain, degree) = (&problem.domain, problem.degree());
    let is_sparse = domain.sums.1.saturating_mul(2) < degree as u64;
    if !is_sparse || domain.values.iter().any(|each| each.low > 0 || *each != domain.values[0]) {
        return Ok(None);
    }
    let Some(proved) = problem.group.proved_geometry().filter(|own| own.classes.len() == 1) else {
        return Ok(None);
    };
    let (layout, all) = (&proved.layout, proved.layout.stars.len());
    let touched = layout.arity * (domain.sums.1 as usize).max(2);
    if touched >= all || !Strategy::ShortSeries.is_chosen(all >= MANY_VERTICES) {
        return Ok(None);
    }
    Strategy::ShortSeries.ran();
    let is_kept =
        |point: &usize| layout.tuple(*point).iter().all(|&own| usize::from(own) < touched);
    let points = Vec::from_iter((0..degree).filter(is_kept));
    let on_vertices = symmetric_generators(all, &Vec::from_iter(0..touched));
    let generators = on_vertices.iter().map(|each| layout.lift(each).restricted(&points));
    let group = Group::new(points.len(), generators.collect())?;
    let mut fewer = domain.clone();
    fewer.values.truncate(points.len());
    let asked = restated(&fewer, &Vec::from_iter(0..points.len()), |value| value, domain.sums);
    problem.reduced(&group, &asked).map(Some)
}
