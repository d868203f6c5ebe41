//! Twin points: those that the group can swap while fixing everything else.
//!
//! Being twins is an invariant equivalence, and G = (∏ Sym(class)) ⋊ Q, where Q permutes the
//! classes and keeps the order of the points inside each.

use super::partition::{Partition, class_indices};
use crate::perm::Perm;
use crate::random::Mixer;

/// Below this degree Schreier–Sims is quick on any group, and finds the twins itself.
const LEAST_DEGREE_FOR_RANDOM_TESTS: usize = 16;

/// An invariant partition of the points, whose classes are in order of their least points.
#[derive(Clone)]
pub(crate) struct Classes {
    pub members: Vec<Vec<usize>>,
    pub class_of: Vec<usize>,
}

impl Classes {
    pub fn new(degree: usize, partition: &mut Partition) -> Self {
        let members = partition.classes();
        Self { class_of: class_indices(degree, &members), members }
    }

    /// The action of `perm` on the classes, if it has one.
    pub fn project(&self, perm: &Perm) -> Option<Perm> {
        let target = |class: usize| self.class_of[perm.at(self.members[class][0])];
        let keeps_classes = (0..perm.degree()).all(|point| {
            let (class, image) = (self.class_of[point], self.class_of[perm.at(point)]);
            image == target(class) && self.members[image].len() == self.members[class].len()
        });
        keeps_classes.then(|| Perm::from_fn(self.members.len(), target))
    }

    /// The element of Q that permutes the classes as `perm` does.
    pub fn lift(&self, perm: &Perm) -> Perm {
        let mut lifted = Perm::identity(self.class_of.len());
        for (class, image) in self.members.iter().zip(perm.images()) {
            for (&point, &target) in class.iter().zip(&self.members[image]) {
                lifted.0[point] = target as u16;
            }
        }
        lifted
    }
}

/// Twins that are proved without a chain. There may be others.
pub(crate) fn evident_twins(degree: usize, generators: &[Perm]) -> Partition {
    let mut twins = Partition::discrete(degree);
    let mut look_at = |element: &Perm| {
        if let Some(point) = power_is_transposition(element) {
            twins.join_invariantly(point, element.at(point), generators);
        }
    };
    generators.iter().for_each(&mut look_at);
    if degree >= LEAST_DEGREE_FOR_RANDOM_TESTS && !generators.is_empty() {
        let mut mixer = Mixer::new(generators);
        (0..degree.min(1000)).for_each(|_| look_at(&mixer.element()));
    }
    twins
}

/// With one 2-cycle and all other cycles odd, an odd power is that transposition.
fn power_is_transposition(element: &Perm) -> Option<usize> {
    let (mut even_cycles, mut swapped) = (0, None);
    element.for_each_cycle(|start, length| {
        even_cycles += usize::from(length % 2 == 0);
        if length == 2 {
            swapped = Some(start);
        }
    });
    swapped.filter(|_| even_cycles == 1)
}

/// Whether a group, transitive on the `size` points it moves, is proved to contain their
/// alternating group. By Jordan's theorem it does if it has a cycle of prime length p with
/// size/2 < p < size − 2.
pub(crate) fn is_evident_giant(size: usize, generators: &[Perm]) -> bool {
    if size < LEAST_DEGREE_FOR_RANDOM_TESTS {
        return false;
    }
    let mut mixer = Mixer::new(generators);
    // In a giant, about ln 2 / ln size of the elements have such a cycle.
    (0..(4 * size).min(1000)).any(|_| {
        let mut found = false;
        mixer.element().for_each_cycle(|_, length| {
            found |=
                2 * length > size && length + 2 < size && crate::numbers::is_prime(length as u64);
        });
        found
    })
}
