//! The tree of canonical prefixes, narrowed by a solver: its model, and where prefixes are tested.

mod walker;

use super::prefixes::Prefixes;
use super::rules::Rules;
use super::{Mode, Task, Tree, Walk};
use crate::canon::valued::sieve::Sieve;
use crate::control::{locked, unmetered};
use crate::error::Result;
use crate::group::local::local_generators;
use crate::kernel::Entry;
use crate::perm::Perm;
use crate::problem::Problem;
use crate::solver::Solver;
use crate::solver::lex::Comparison;
use crate::solver::model::{Builder, Model};
use crate::strategy::Strategy;
use std::sync::{Arc, Mutex};

/// A *stride* is the entries that are filled between two canonical tests. It ends at a natural stop
/// of the group, or after choices worth this many bits. The benchmark `conditions` set both.
const BITS_BETWEEN_STOPS: u32 = 16;
const BITS_WITHOUT_STOPS: u32 = 6;

/// A bound on the entries, and whether the sum is watched.
type Key = (u32, bool);

pub(crate) struct Solving {
    prefixes: Prefixes,
    /// For the elements that move values.
    sieve: Option<Sieve>,
    /// Elements on pairs, with this many values. If the group moves none, there is one.
    elements: Vec<Perm>,
    size: usize,
    /// For each position, the first stop after it.
    stops: Vec<usize>,
    most_bits: u32,
    /// The last model that was built.
    model: Mutex<Option<(Key, Arc<Model>)>>,
}

impl<T: Entry> Tree<T> for Solving {
    fn root(&self) -> Task<T> {
        self.prefixes.root()
    }

    fn degree(&self) -> usize {
        self.prefixes.rules.degree()
    }

    fn walk(self: Arc<Self>, mode: Mode) -> Box<dyn Walk<T>> {
        Box::new(walker::Walker::new(self, mode))
    }

    fn prefixes(&self) -> Option<&Prefixes> {
        Some(&self.prefixes).filter(|own| own.rules.points.is_sorted())
    }

    fn details(&self) -> Option<String> {
        Some(self.prefixes.tester().describe())
    }
}

impl AsRef<Rules> for Solving {
    fn as_ref(&self) -> &Rules {
        &self.prefixes.rules
    }
}

impl Solving {
    /// It fills the points in this order.
    pub fn new(problem: &Arc<Problem>, points: Vec<usize>) -> Result<Self> {
        let (degree, size) = (problem.degree(), problem.group.alphabet().unwrap_or(1));
        let group = if points.is_sorted() {
            problem.group.clone()
        } else {
            problem
                .group
                .renamed(&Perm::from_fn(degree, |at| points[at]).inverse(), |value| value)?
        };
        let rules = Rules::on_all_points(&group, &problem.domain, points)?;
        let elements = local_generators(&group.on_points().chain).concat();
        let on_positions =
            |each: &Perm| Perm::from_fn(degree, |position| each.at(position * size) / size);
        let natural = natural_stops(&Vec::from_iter(elements.iter().map(on_positions)), degree);
        let stop =
            |position| natural.iter().copied().find(|&stop| stop > position).unwrap_or(degree);
        Ok(Self {
            prefixes: Prefixes::new(problem, rules),
            sieve: group.symmetry.values().map(|valued| Sieve::new(problem.kernel, &group, valued)),
            elements,
            size,
            stops: (0..degree).map(stop).collect(),
            most_bits: if natural.is_empty() { BITS_WITHOUT_STOPS } else { BITS_BETWEEN_STOPS },
            model: Mutex::default(),
        })
    }

    fn solver(&self, sums: (u64, u64)) -> Solver {
        let domain = &self.prefixes.problem.domain;
        // In an endless list the entries grow with the sum, and a model serves until it has doubled.
        let largest = if domain.is_finite() {
            domain.largest_entry()
        } else {
            sums.1.checked_next_power_of_two().unwrap_or(u64::MAX)
        };
        let implied = domain.implied_sums;
        let key = (largest.min(u32::MAX.into()) as u32, sums.0 > implied.0 || sums.1 < implied.1);
        let mut last = locked(&self.model);
        last.take_if(|(old, _)| *old != key);
        // Only the first walk builds the model, so that work must not count towards any choice.
        let model = Arc::clone(
            &last.get_or_insert_with(|| (key, Arc::new(unmetered(|| self.build(key))))).1,
        );
        drop(last);
        Solver::new(&model, sums)
    }

    fn build(&self, (largest, watches_sum): Key) -> Model {
        let Rules { slots, points, .. } = &*self.prefixes.rules;
        let ranges = Vec::from_iter(slots.iter().map(|slot| (slot.low, slot.high.min(largest))));
        let mut builder = Builder::new(points, &ranges, watches_sum);
        self.prefixes.problem.domain.constraints.iter().for_each(|each| each.post(&mut builder));
        // The chain's inequalities keep twins in order, which the canonical test relies on.
        for (slot, position) in slots.iter().zip(0..).filter(|(slot, _)| slot.parent != u16::MAX) {
            builder.add_lex(vec![Comparison { own: slot.parent, image: position, renaming: None }]);
        }
        for element in self.elements.iter().filter(|_| Strategy::LexLeaders.is_chosen(true)) {
            Strategy::LexLeaders.ran();
            let inverse = Some(element.inverse()).filter(|inverse| inverse != element);
            inverse
                .iter()
                .chain([element])
                .for_each(|each| builder.add_lex(comparisons(each, self.size)));
        }
        builder.finish()
    }
}

/// Where v and g·v are compared, in order. The second half of a swap ties if the first did.
fn comparisons(element: &Perm, size: usize) -> Vec<Comparison> {
    let inverse = element.inverse();
    let comparison = |own: usize| {
        let image = inverse.at(own * size) / size;
        let pairs = image * size..(image + 1) * size;
        let renaming: Box<[u16]> =
            pairs.clone().map(|pair| (element.at(pair) % size) as u16).collect();
        let renaming = Some(renaming).filter(|values| !values.is_sorted());
        let is_echo = image < own && pairs.clone().all(|pair| element.at(pair) == inverse.at(pair));
        let is_idle = is_echo || image == own && renaming.is_none();
        (!is_idle).then_some(Comparison { own: own as u16, image: image as u16, renaming })
    };
    (0..element.degree() / size).filter_map(comparison).collect()
}

/// The lengths of prefix that fewer elements break than the lengths beside them: the ends of a
/// matrix's rows, or of a graph's vertices. A canonical test tells the most there.
fn natural_stops(elements: &[Perm], degree: usize) -> Vec<usize> {
    let mut broken = vec![0; degree + 1];
    for element in elements {
        let mut reach = 0;
        for (point, image) in element.images().enumerate() {
            reach = reach.max(image);
            broken[point + 1] += usize::from(reach > point);
        }
    }
    (1..degree).filter(|&stop| broken[stop] < broken[stop - 1].min(broken[stop + 1])).collect()
}
