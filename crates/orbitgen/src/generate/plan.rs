//! What the solving walk knows before it starts: the model, and where to test.

use super::rules::Rules;
use crate::constraint::domain::Domain;
use crate::constraint::own::OwnTest;
use crate::group::Group;
use crate::group::local::local_generators;
use crate::perm::Perm;
use crate::solver::Solver;
use crate::solver::lex::Comparison;
use crate::solver::model::{Builder, Model};
use crate::strategy::Strategy;
use std::sync::{Arc, Mutex, PoisonError};

/// A stride ends after choices worth this many bits: the first where the group has natural stops.
const BITS_BETWEEN_STOPS: u32 = 16;
const BITS_WITHOUT_STOPS: u32 = 6;

/// A bound on the entries, and whether the sum is watched.
type Key = (u32, bool);

pub(super) struct Plan {
    pub rules: Arc<Rules>,
    domain: Domain,
    /// Elements on pairs, with this many values. If the group moves none, there is one.
    elements: Vec<Perm>,
    size: usize,
    /// For each position, the first stop after it.
    pub stops: Vec<usize>,
    pub most_bits: u32,
    /// The last model that was built.
    model: Mutex<Option<(Key, Arc<Model>)>>,
}

impl Plan {
    /// `group` acts on the positions of the rules.
    pub fn new(rules: &Arc<Rules>, domain: &Domain, group: &Group) -> Self {
        let (degree, size) = (rules.degree(), group.alphabet().unwrap_or(1));
        let elements = local_generators(&group.on_points().chain).concat();
        let on_positions =
            |each: &Perm| Perm::from_fn(degree, |position| each.at(position * size) / size);
        let natural = natural_stops(&Vec::from_iter(elements.iter().map(on_positions)), degree);
        let stop =
            |position| natural.iter().copied().find(|&stop| stop > position).unwrap_or(degree);
        Self {
            rules: Arc::clone(rules),
            domain: domain.clone(),
            elements,
            size,
            stops: (0..degree).map(stop).collect(),
            most_bits: if natural.is_empty() { BITS_WITHOUT_STOPS } else { BITS_BETWEEN_STOPS },
            model: Mutex::default(),
        }
    }

    pub fn own_tests(&self) -> &[OwnTest] {
        &self.domain.own_tests
    }

    pub fn solver(&self, sums: (u64, u64)) -> Solver {
        // In an endless list the entries grow with the sum, and a model serves until it has doubled.
        let largest = match self.domain.is_finite() {
            true => self.domain.largest_entry(),
            false => sums.1.checked_next_power_of_two().unwrap_or(u64::MAX),
        };
        let implied = self.domain.implied_sums;
        let key = (largest.min(u32::MAX.into()) as u32, sums.0 > implied.0 || sums.1 < implied.1);
        let mut last = self.model.lock().unwrap_or_else(PoisonError::into_inner);
        last.take_if(|(old, _)| *old != key);
        let model = Arc::clone(&last.get_or_insert_with(|| (key, Arc::new(self.build(key)))).1);
        drop(last);
        Solver::new(&model, sums)
    }

    fn build(&self, (largest, watches_sum): Key) -> Model {
        let slots = &self.rules.slots;
        let ranges = Vec::from_iter(slots.iter().map(|slot| (slot.low, slot.high.min(largest))));
        let mut builder = Builder::new(&self.rules.points, &ranges, watches_sum);
        self.domain.constraints.iter().for_each(|each| each.post(&mut builder));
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
