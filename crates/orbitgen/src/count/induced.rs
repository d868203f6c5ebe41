//! Groups that are symmetric groups, or direct products, in disguise: on pairs, subsets or a grid.
//!
//! The small actions are found from the generators, on blocks and on cliques. Classes are known
//! there, and are carried to the large action by the isomorphism.

use super::cosets::{Visit, for_each_weighted};
use crate::control::Control;
use crate::error::{Result, past_limit};
use crate::group::Group;
use crate::group::closure::{Closure, Turn};
use crate::group::geometry::layout::Layout;
use crate::group::partition::Partition;
use crate::group::sims::Sims;
use crate::limits;
use crate::numbers::{factorial, partition_count, partitions};
use crate::perm::Perm;
use crate::sorting::Sorting;
use num_bigint::BigUint;

/// Elements of a factor that is not a giant are collected, so it must be this small.
const LARGEST_PLAIN_FACTOR: u32 = 100_000;

pub(crate) struct Induced {
    factors: Vec<Group>,
    lift: Lift,
    degree: usize,
}

/// The isomorphism from the factors.
enum Lift {
    /// The factors' points are the vertices of a layout, under these names.
    Layout(Layout, Perm),
    /// The group on the factors' points, followed by its own.
    Sims(Sims),
}

/// The renaming that turns one list of generators into another, if it is found at once.
fn matching(from: &[Perm], to: &[Perm]) -> Option<Perm> {
    let degree = from[0].degree();
    let mut names = vec![0; degree];
    for orbit in Partition::orbits(degree, from).classes() {
        let pairs = |name: usize| {
            let (mut closure, mut all) = (Closure::new((orbit[0], name), Turn::Oldest), Vec::new());
            let moves = Vec::from_iter(from.iter().zip(to));
            while let Some(&pair) =
                closure.step(&moves, |(from, to), &(point, name)| (from.at(point), to.at(name)))
            {
                all.push(pair);
                if all.len() > orbit.len() {
                    return None;
                }
            }
            Some(all)
        };
        (0..to[0].degree())
            .find_map(pairs)?
            .into_iter()
            .for_each(|(point, name)| names[point] = name);
    }
    Perm::from_images(&names).ok().filter(|_| to[0].degree() == degree)
}

/// The images of a group's generators, and the group that they generate.
type Action = (Vec<Perm>, Group);

fn action(images: Vec<Perm>) -> Result<Action> {
    Group::new(images[0].degree(), images.clone()).map(|group| (images, group))
}

fn is_giant(group: &Group) -> bool {
    group.order() * 2u8 >= factorial(group.degree())
}

pub(super) fn side_by_side(first: &Perm, second: &Perm) -> Perm {
    let offset = first.degree();
    Perm::from_fn(offset + second.degree(), |point| {
        if point < offset { first.at(point) } else { offset + second.at(point - offset) }
    })
}

impl Induced {
    /// The group must not be trivial.
    pub fn find(group: &Group) -> Result<Option<Self>> {
        let mut actions = Vec::new();
        for orbit in group.orbits().iter().filter(|orbit| orbit.len() > 1).take(8) {
            let images: Vec<Perm> =
                group.generators().iter().map(|each| each.restricted(orbit)).collect();
            let constituent = group.restricted(orbit)?;
            for blocks in constituent.block_systems().iter().rev().take(8) {
                actions.push(smallest_action(action(
                    images.iter().filter_map(|each| blocks.project(each)).collect(),
                )?)?);
            }
            actions.push(smallest_action((images, constituent))?);
        }
        actions.retain(|(_, factor)| {
            is_giant(factor) || factor.order() <= LARGEST_PLAIN_FACTOR.into()
        });
        actions.order_by_key(|(_, factor)| std::cmp::Reverse((is_giant(factor), factor.order())));
        let (mut factors, mut order) = (Vec::new(), BigUint::from(1u8));
        let mut combined = vec![Perm::identity(0); group.generators().len()];
        for (images, factor) in actions {
            let joined: Vec<Perm> = combined
                .iter()
                .zip(&images)
                .map(|(first, second)| side_by_side(first, second))
                .collect();
            let product = &order * factor.order();
            if product <= group.order()
                && joined[0].degree() <= limits::DEGREE
                && action(joined.clone())?.1.order() == product
            {
                (combined, order) = (joined, product);
                factors.push(factor);
            }
        }
        if order != group.order() {
            return Ok(None);
        }
        let classes =
            factors.iter().filter(|factor| is_giant(factor)).fold(1usize, |classes, factor| {
                classes.saturating_mul(partition_count(factor.degree()))
            });
        if classes > limits::CLASSES {
            past_limit!(
                "the group has more than {} conjugacy classes to go through, which is the limit",
                limits::CLASSES
            );
        }
        let layout = Layout::find(group.degree(), group.generators(), false);
        let lift = match layout
            .and_then(|layout| Some((matching(&combined, &layout.generators)?, layout)))
        {
            Some((names, layout)) => Lift::Layout(layout, names),
            None => {
                let both = combined
                    .iter()
                    .zip(group.generators())
                    .map(|(small, large)| side_by_side(small, large));
                Lift::Sims(Sims::new(combined[0].degree() + group.degree(), &Vec::from_iter(both))?)
            }
        };
        Ok(Some(Self { factors, lift, degree: group.degree() }))
    }

    fn lifted(&self, small: &Perm) -> Perm {
        match &self.lift {
            Lift::Layout(layout, names) => layout.lift(&names.inverse().then(small).then(names)),
            Lift::Sims(sims) => {
                let whole = sims.inverse_extending(&small.inverse());
                Perm::from_fn(self.degree, |point| {
                    whole.at(small.degree() + point) - small.degree()
                })
            }
        }
    }

    pub fn for_each_weighted(&self, control: &Control, visit: Visit<'_>) -> Result<()> {
        let classes = self
            .factors
            .iter()
            .map(|factor| classes_of(factor, control))
            .collect::<Result<Vec<_>>>()?;
        self.combine(&classes, &Perm::identity(0), &1u8.into(), control, visit)
    }

    fn combine(
        &self,
        classes: &[Vec<(Perm, BigUint)>],
        start: &Perm,
        weight: &BigUint,
        control: &Control,
        visit: Visit<'_>,
    ) -> Result<()> {
        let Some((first, others)) = classes.split_first() else {
            visit(&self.lifted(start), weight);
            return control.check();
        };
        first.iter().try_for_each(|(element, size)| {
            self.combine(others, &side_by_side(start, element), &(weight * size), control, visit)
        })
    }
}

fn classes_of(factor: &Group, control: &Control) -> Result<Vec<(Perm, BigUint)>> {
    let (degree, mut classes) = (factor.degree(), Vec::new());
    if !is_giant(factor) {
        for_each_weighted(factor, control, &mut |element, weight| {
            classes.push((element.clone(), weight.clone()))
        })?;
        return Ok(classes);
    }
    let (all, swap) = (factorial(degree), Perm::cycle(degree, &[0, 1]));
    for lengths in partitions(degree) {
        let mut images = Vec::new();
        for &length in &lengths {
            let start = images.len();
            images.extend((start + 1..start + length).chain([start]));
        }
        let element = Perm::from_fn(degree, |point| images[point]);
        let centralizer = lengths
            .chunk_by(|first, second| first == second)
            .flat_map(|run| (1..=run.len()).map(move |count| count * run[0]));
        let size = &all / centralizer.product::<BigUint>();
        // With distinct odd lengths, a class of the symmetric group is two in the alternating one.
        if !factor.contains(&swap)
            && lengths.iter().all(|length| length % 2 == 1)
            && lengths.is_sorted_by(|first, second| first > second)
        {
            classes.push((swap.then(&element).then(&swap), &size / 2u8));
            classes.push((element, size / 2u8));
        } else if factor.contains(&element) {
            classes.push((element, size));
        }
    }
    Ok(classes)
}

/// Follows an action on k-subsets down to the one on points. Two k-subsets are neighbours when they
/// share k−1 members, and the largest cliques of neighbours are then the (k−1)-subsets.
fn smallest_action((images, group): Action) -> Result<Action> {
    if is_giant(&group) {
        return Ok((images, group));
    }
    let mut suborbits = group.suborbits();
    suborbits.order_by_key(Vec::len);
    for neighbours in suborbits.iter().filter(|suborbit| suborbit.len() > 2).take(3) {
        let clique_through = |third: usize| {
            let (mut clique, mut common, mut next) =
                (vec![0], neighbours.clone(), Some(neighbours[0]));
            while let Some(member) = next {
                let (moved, mut is_neighbour) =
                    (group.chain.transversal(0, member), vec![false; group.degree()]);
                neighbours.iter().for_each(|&point| is_neighbour[moved.at(point)] = true);
                common.retain(|&point| is_neighbour[point]);
                clique.push(member);
                next = common
                    .iter()
                    .copied()
                    .find(|&point| point == third)
                    .or(common.first().copied());
            }
            clique.sort_unstable();
            clique
        };
        let largest = neighbours
            .iter()
            .take(256)
            .map(|&third| clique_through(third))
            .max_by_key(Vec::len)
            .unwrap_or_default();
        if let Some(smaller) = Group::action_on_images(&images, largest, group.degree() - 1)
            .filter(|images| images[0].degree() > 1)
        {
            return smallest_action(action(smaller)?);
        }
    }
    Ok((images, group))
}
