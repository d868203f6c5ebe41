//! Any form: one fixed vector of each orbit, and the stabiliser, without seeking the greatest.

use super::canonizer::{Canonizer, select, sorting};
use super::form::{self, Form};
use crate::control::Control;
use crate::error::Result;
use crate::group::Group;
use crate::group::chain::{Chain, Structure, symmetric_generators};
use crate::group::twins::Classes;
use crate::group::valued::Valued;
use crate::kernel::Kernel;
use crate::numbers::factorial;
use crate::perm::Perm;
use crate::search::image::points::{Object, Points};
use crate::search::image::vertices::Vertices;
use crate::search::image::{self, Symmetries};
use crate::strategy::Strategy;
use num_bigint::BigUint;
use std::sync::Arc;

#[derive(Clone)]
pub(crate) enum AnyForm {
    /// Trivial and alternating groups, whose greatest vector is only a sort.
    Sorting(Canonizer),
    /// Each class of twins is sorted, and is then one entry for the quotient.
    Twins(Classes, Box<AnyForm>),
    Product(Vec<(Vec<usize>, AnyForm)>),
    Vertices(Box<Vertices>),
    Points(Box<Points>),
    /// A vector is the set of its pairs.
    Pairs(Arc<Valued>, Box<AnyForm>),
    /// Each of a few renamings of the values, and the form under the positions.
    Renamings(Arc<Valued>, Arc<[Perm]>, Box<AnyForm>),
}

impl AnyForm {
    pub fn new(kernel: Kernel, group: &Group) -> Self {
        let Some(valued) = group.symmetry.values() else {
            return Self::on_positions(kernel, &group.chain);
        };
        match super::valued::few_renamings(valued) {
            Some(all) => Self::Renamings(
                Arc::clone(valued),
                all.into(),
                Self::on_positions(kernel, &group.chain).into(),
            ),
            None => Self::Pairs(
                Arc::clone(valued),
                Self::on_positions(kernel, &valued.pairs.chain).into(),
            ),
        }
    }

    fn on_positions(kernel: Kernel, chain: &Arc<Chain>) -> Self {
        match &chain.structure {
            _ if chain.levels.is_empty() => Self::Sorting(Canonizer::Trivial),
            Structure::Alternating(_) => Self::Sorting(Canonizer::new(kernel, chain)),
            Structure::Twins(classes, quotient) => {
                Self::Twins(classes.clone(), Self::on_positions(kernel, quotient).into())
            }
            Structure::Product(factors) => Self::Product(
                factors
                    .iter()
                    .map(|(points, factor)| (points.clone(), Self::on_positions(kernel, factor)))
                    .collect(),
            ),
            _ => {
                let group = Group::from_chain(chain);
                match group.proved_geometry().filter(|_| Strategy::Vertices.is_chosen(true)) {
                    Some(proved) => Self::Vertices(Vertices::new(proved).into()),
                    None => Self::Points(Points::new(&group, true).into()),
                }
            }
        }
    }

    /// An element σ for which σ·v is the form. The vector's stabiliser is multiplied into `found`.
    pub fn solve(&mut self, vector: &[u32], mut found: Option<&mut Symmetries>) -> Perm {
        let mut part = found.is_some().then(Symmetries::default);
        match self {
            Self::Sorting(plain) => {
                let element = plain.best_element(vector);
                if let Some(part) = &mut part {
                    let canonical = element.pull(vector);
                    *part = Symmetries {
                        order: plain.stabilizer_order(&canonical),
                        generators: plain.stabilizer_generators(&canonical),
                    };
                }
                let witness = element.inverse();
                join(found, part, |each| witness.then(each).then(&element));
                witness
            }
            Self::Twins(classes, quotient) => {
                let sort = sorting(vector, &classes.members);
                let (sorted, back) = (sort.pull(vector), sort.inverse());
                let witness =
                    classes.lift(&quotient.solve(&ranks(&sorted, &classes.members), part.as_mut()));
                if let Some(found) = &mut found {
                    let runs = classes.members.iter().flat_map(|class| {
                        class.chunk_by(|&first, &second| sorted[first] == sorted[second])
                    });
                    for run in runs.filter(|run| run.len() > 1) {
                        found.order *= factorial(run.len());
                        found.generators.extend(symmetric_generators(
                            vector.len(),
                            &Vec::from_iter(run.iter().map(|&point| sort.at(point))),
                        ));
                    }
                }
                join(found, part, |each| back.then(&classes.lift(each)).then(&sort));
                back.then(&witness)
            }
            Self::Product(factors) => {
                factors.iter_mut().fold(Perm::identity(vector.len()), |all, (points, factor)| {
                    let mut part = part.clone();
                    let witness = factor.solve(&select(vector, points), part.as_mut());
                    join(found.as_deref_mut(), part, |each| each.embedded(points, vector.len()));
                    all.then(&witness.embedded(points, vector.len()))
                })
            }
            Self::Vertices(tree) => {
                Strategy::Vertices.ran();
                tree.start(vector);
                let labelling = image::labelling(&mut **tree, part.as_mut());
                join(found, part, |each| tree.layout.lift(each));
                tree.layout.lift(&labelling)
            }
            Self::Points(tree) => {
                tree.start(Object::Vector(vector.to_vec()));
                image::labelling(&mut **tree, found)
            }
            Self::Pairs(valued, pairs) => pairs.solve(&valued.encode(vector), found),
            Self::Renamings(valued, all, positions) => {
                let mut witness = |renaming: &Perm, part: Option<&mut Symmetries>| {
                    let renamed = Vec::from_iter(
                        vector.iter().map(|&value| renaming.at(value as usize) as u32),
                    );
                    let moved = positions.solve(&renamed, part);
                    (moved.act(&renamed), valued.both(&moved, renaming))
                };
                let own = witness(&all[0], part.as_mut());
                let others =
                    Vec::from_iter(all[1..].iter().map(|renaming| witness(renaming, None)));
                if let Some(found) = &mut found {
                    let equal = Vec::from_iter(
                        others
                            .iter()
                            .filter(|other| other.0 == own.0)
                            .map(|other| other.1.then(&own.1.inverse())),
                    );
                    found.order *= equal.len() + 1;
                    found.generators.extend(equal);
                }
                join(found, part, |each| valued.lift(each));
                others.into_iter().fold(own, Ord::max).1
            }
        }
    }
}

fn join(whole: Option<&mut Symmetries>, part: Option<Symmetries>, lift: impl Fn(&Perm) -> Perm) {
    if let Some((whole, part)) = whole.zip(part) {
        whole.order *= part.order;
        whole.generators.extend(part.generators.iter().map(lift));
    }
}

/// For each class, how many others hold less.
fn ranks(vector: &[u32], classes: &[Vec<usize>]) -> Vec<u32> {
    let contents = Vec::from_iter(classes.iter().map(|class| select(vector, class)));
    let mut sorted = Vec::from_iter(&contents);
    sorted.sort_unstable();
    contents.iter().map(|own| sorted.partition_point(|&other| other < own) as u32).collect()
}

impl Form for AnyForm {
    fn witness(&mut self, vector: &[u32]) -> Perm {
        self.solve(vector, None)
    }
}

/// Lends the group's search, which keeps the stabilisers that it has made.
fn with_search<T>(group: &Group, work: impl FnOnce(&mut AnyForm) -> Result<T>) -> Result<T> {
    let kernel = Kernel::chosen()?;
    group.with_workspace(|| AnyForm::new(kernel, group), work)
}

pub(crate) fn witnesses<V: AsRef<[u32]> + Sync>(
    group: &Group,
    vectors: &[V],
    control: &Control,
) -> Result<Vec<Perm>> {
    with_search(group, |search| form::witnesses_by(search, group, vectors, control))
}

pub(crate) fn witness(group: &Group, vector: &[u32]) -> Result<Perm> {
    group.check_vector(vector)?;
    with_search(group, |search| Ok(search.witness(vector)))
}

pub(crate) fn symmetries(group: &Group, vector: &[u32]) -> Result<Symmetries> {
    group.check_vector(vector)?;
    let mut found = Symmetries::default();
    with_search(group, |search| Ok(search.solve(vector, Some(&mut found)))).map(|_| found)
}

pub(crate) fn orbit_size(group: &Group, vector: &[u32]) -> Result<BigUint> {
    Ok(group.order() / symmetries(group, vector)?.order)
}

pub(crate) fn stabilizer(group: &Group, vector: &[u32]) -> Result<Group> {
    group.with_elements(Group::new(
        group.on_points().degree(),
        symmetries(group, vector)?.generators,
    )?)
}

pub(crate) fn transporter(group: &Group, from: &[u32], to: &[u32]) -> Result<Option<Perm>> {
    group.check_vector(from).and(group.check_vector(to))?;
    let element =
        with_search(group, |search| Ok(search.witness(from).then(&search.witness(to).inverse())))?;
    Ok((group.symmetry.apply(&element, from) == to).then_some(element))
}
